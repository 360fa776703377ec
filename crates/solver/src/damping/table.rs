//! The damping, tabulated for the life of the process.
//!
//! Away from reheating it depends only on the stiff fluid and the extra radiation, and at the lowest frequencies on the late
//! universe. An entry is solved when it is first read, and is a pure function of its place.

use super::{
    Damped, Damping,
    nodes::{Effect, Nodes},
};
use crate::{
    fast::FastModes,
    precision::{
        DAMPING_TABLE_ENTRIES, DAMPING_TABLE_NODES, DAMPING_TABLE_STEPS, FROZEN_DECADES, MATTER_DAMPS_BELOW,
        UNFELT_REHEATING_STRESS,
    },
};
use sagenet_cosmology::{Background, Parameter, Parameters, internal::Internals};
use sagenet_vector::Instructions;
use std::sync::OnceLock;

/// log10 f of the nodes.
static PLACES: [f64; DAMPING_TABLE_NODES.2] = {
    let ((first, step, _), mut places, mut node) = (DAMPING_TABLE_NODES, [0.0; _], 0);
    while node < DAMPING_TABLE_NODES.2 {
        places[node] = first + step * node as f64;
        node += 1;
    }
    places
};

const LEAST_EXTRA_RADIATION: f64 = -1.0;

/// Along ln(1 + kappa10), and then along the extra radiation.
static TABLE: [[OnceLock<Option<Vec<Effect>>>; DAMPING_TABLE_ENTRIES[1]]; DAMPING_TABLE_ENTRIES[0]] =
    [const { [const { OnceLock::new() }; _] }; _];

fn entry(stiff: usize, extra: usize) -> Option<&'static [Effect]> {
    let solve = || {
        let values = Parameters::builder()
            .with(Parameter::R, 0.01)
            .with(Parameter::Kappa10, (stiff as f64 * DAMPING_TABLE_STEPS[0]).exp_m1())
            .with(Parameter::DnEff, LEAST_EXTRA_RADIATION);
        let start = Background::new(&values.build().ok()?).ok()?;
        let background = start.with_waves(extra as f64 * DAMPING_TABLE_STEPS[1]).ok()?;
        let instructions = Instructions::detect();
        let undamped = Box::new(FastModes::new(instructions, &background.into()));
        Some(Damped::new(instructions, undamped, Damping::FromNodes).solved(&PLACES, true))
    };
    TABLE[stiff][extra].get_or_init(solve).as_deref()
}

/// The four entries around a value on one axis, each with its weight in the cubic through them.
fn around(axis: usize, value: f64) -> Option<[(usize, f64); 4]> {
    let (place, last) = (value / DAMPING_TABLE_STEPS[axis], DAMPING_TABLE_ENTRIES[axis] - 1);
    let first = (place as usize).saturating_sub(1).min(last - 3);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|step| place - first as f64 - step);
    let weights = [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0];
    (0.0..=last as f64).contains(&place).then(|| std::array::from_fn(|step| (first + step, weights[step])))
}

/// The nodes that the table gives on a history, where the neutrinos' stress at a_re is this.
pub(super) fn nodes(background: &Background, stress_at_reheating: f64) -> Option<Nodes> {
    let point = background.parameters();
    let is_usual = |parameter: Parameter| parameter.default_value() == Some(point[parameter]);
    let (lowest, most_matter) = MATTER_DAMPS_BELOW;
    if !is_usual(Parameter::WStiff) && point[Parameter::Kappa10] > 0.0
        || background.densities().matter > most_matter
    {
        return None;
    }
    let has_the_usual_late_universe =
        [Parameter::OmegaBh2, Parameter::OmegaCh2, Parameter::H0].into_iter().all(is_usual);
    let first = if has_the_usual_late_universe { 0 } else { PLACES.partition_point(|&node| node < lowest) };
    let is_clear = |&node: &f64| {
        stress_at_reheating < UNFELT_REHEATING_STRESS || node < background.log10_f_standard() - FROZEN_DECADES
    };
    let places = PLACES.get(first..PLACES.partition_point(is_clear))?;

    let mut effects = vec![Effect { ln_factor: 0.0, shift: 0.0 }; places.len()];
    let along_the_radiation = around(1, background.delta_neff() - LEAST_EXTRA_RADIATION)?;
    for (stiff, across) in around(0, point[Parameter::Kappa10].ln_1p())? {
        for (extra, along) in along_the_radiation {
            for (sum, effect) in effects.iter_mut().zip(&entry(stiff, extra)?[first..]) {
                sum.ln_factor += across * along * effect.ln_factor;
                sum.shift += across * along * effect.shift;
            }
        }
    }
    Some(Nodes::new(places, effects, background.delta_neff_gw()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_what_the_modes_of_each_history_give() {
        let cases: [&[(&str, f64)]; 6] = [
            &[],
            &[("kappa10", 0.37), ("DN_eff", 0.21), ("T_re", 1e3)],
            &[("kappa10", 530.0), ("DN_eff", 4.4), ("T_re", 0.07), ("DN_re", 9.0)],
            &[("kappa10", 7.0), ("DN_eff", -0.8), ("T_re", 2e-3), ("DN_re", 9.0)],
            &[("Omega_ch2", 0.22), ("H0", 50.0), ("DN_eff", 1.3)],
            &[("Omega_ch2", 0.01), ("w_stiff", 0.5)],
        ];
        for case in cases {
            let point = Parameters::from_names(case.iter().copied().chain([("r", 0.01)])).unwrap();
            let (background, instructions) = (Background::new(&point).unwrap(), Instructions::detect());
            let undamped = Box::new(FastModes::new(instructions, &background.into()));
            let mut damped = Damped::new(instructions, undamped, Damping::FromNodes);
            let tabulated = nodes(&background, damped.stress_at_reheating()).unwrap();
            let places: Vec<f64> = (0..90).map(|step| -18.7 + 0.1037 * f64::from(step)).collect();
            let pairs = places.iter().zip(damped.solved(&places, true));
            let misses: Vec<f64> = pairs
                .filter_map(|(&at, exact)| Some((tabulated.at(at)?.ln_factor - exact.ln_factor).abs()))
                .collect();
            assert!(misses.len() > 30 && misses.iter().all(|&miss| miss < 1e-3), "{case:?}: {misses:?}");
        }
    }
}
