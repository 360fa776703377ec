//! Helium and deuterium from nucleosynthesis, with extra radiation and a stiff fluid.
//!
//! `data/bbn_primat.csv` holds the results of PRIMAT 0.3.3 (Pitrou et al. 2018) with its default small
//! network and a neutron lifetime of 878.4 s.

use crate::{
    Citation, DataSet, Measurement, ObservationError, Overlay, PerfectFit, Reading,
    data_set::{CHI2_AT_95, exclusion_of},
};
use sagenet_cosmology::{
    Parameter, Parameters, Waves,
    constants::DELTA_NEFF_LIMIT,
    internal::{interval_of, rounded},
};
use std::sync::LazyLock;

/// Each measurement with its error and the theory's, as in stiffGWpy's fits.
const HELIUM: [f64; 3] = [0.245, 0.003, 0.0003];
const DEUTERIUM: [f64; 3] = [2.547e-5, 0.025e-5, 0.04e-5];

/// Below this the neutrinos never reach equilibrium.
const LEAST_T_RE_GEV: f64 = 4e-3;

/// The table has the stiff over the photon density at this temperature.
const T_KAPPA1_GEV: f64 = 1e-3;

const AXES: [&str; 4] =
    ["Omega_bh2", "DN_eff + Delta N_eff,GW", "the stiff over the photon density at 1 MeV", "w_stiff"];

/// The coordinates in which the abundances' logarithms are smooth. 7.4 species weigh as much as the standard plasma.
fn smooth([baryons, extra, kappa1, w]: [f64; 4]) -> [f64; 4] {
    [baryons.ln(), (extra + 7.4).ln(), kappa1.ln_1p(), w]
}

struct Table {
    bounds: [[f64; 2]; 4],
    knots: [Vec<f64>; 4],
    /// ln Y_p and ln D/H, with the last axis changing fastest.
    values: Vec<[f64; 2]>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let row = |line: &str| {
        line.split(',').map(|cell| cell.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    let rows: Vec<[f64; 6]> = include_str!("../data/bbn_primat.csv").lines().filter_map(row).collect();
    let knots = std::array::from_fn(|axis| {
        let mut knots: Vec<f64> =
            rows.iter().map(|row| smooth([row[0], row[1], row[2], row[3]])[axis]).collect();
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        knots
    });
    let bounds = std::array::from_fn(|axis| [rows[0][axis], rows[rows.len() - 1][axis]]);
    Table { bounds, knots, values: rows.iter().map(|row| [row[4].ln(), row[5].ln()]).collect() }
});

/// The first of the four knots around `x`, and their weights in the cubic through them.
fn cubic(knots: &[f64], x: f64) -> (usize, [f64; 4]) {
    let first = interval_of(knots, x).saturating_sub(1).min(knots.len() - 4);
    let near = &knots[first..first + 4];
    let weight = |own: usize, [a, b, c]: [usize; 3]| {
        (x - near[a]) * (x - near[b]) * (x - near[c])
            / ((near[own] - near[a]) * (near[own] - near[b]) * (near[own] - near[c]))
    };
    (first, [weight(0, [1, 2, 3]), weight(1, [2, 3, 0]), weight(2, [3, 0, 1]), weight(3, [0, 1, 2])])
}

/// With extra radiation alone, at the default baryon density.
struct Standard {
    best_ln_likelihood: f64,
    /// The most that is allowed at 95%.
    delta_neff_limit: f64,
}

static STANDARD: LazyLock<Standard> = LazyLock::new(|| {
    let at = |step: u32| {
        let point = Parameters::from_names([("r", 1.0), ("DN_eff", 2e-3 * f64::from(step))]).ok()?;
        Some((point[Parameter::DnEff], Bbn.ln_likelihood(&Waves::none(&point)).ok()?))
    };
    let scan: Vec<(f64, f64)> = (0..500).filter_map(at).collect();
    let best_ln_likelihood = scan.iter().map(|one| one.1).fold(f64::NEG_INFINITY, f64::max);
    let last = scan.iter().rfind(|one| 2.0 * (best_ln_likelihood - one.1) < CHI2_AT_95[0]);
    Standard { best_ln_likelihood, delta_neff_limit: last.map_or(f64::NAN, |one| one.0) }
});

/// What nucleosynthesis leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Abundances {
    /// Y_p, the share of nucleons in helium-4.
    pub helium: f64,
    /// D/H.
    pub deuterium: f64,
}

/// Gaussians on Y_p = 0.245 +- 0.003 and D/H = (2.547 +- 0.025)e-5, with the theory's errors added.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bbn;

impl Bbn {
    /// The likelihood.
    pub fn new() -> Self {
        Self
    }

    fn place(waves: &Waves<'_>) -> [f64; 4] {
        let point = waves.parameters();
        let extra = point[Parameter::DnEff] + waves.summary().delta_neff_gw;
        [point[Parameter::OmegaBh2], extra, point.kappa_at(T_KAPPA1_GEV), point[Parameter::WStiff]]
    }

    /// Whether reheating ends under 4 MeV, or the stiff fluid is past the table, where Y_p is above 0.3. So it is for more
    /// extra radiation than the table has, which only waves without backreaction can bring.
    pub fn rules_out(&self, waves: &Waves<'_>) -> bool {
        Self::rules_out_at(Self::place(waves), waves.parameters()[Parameter::TRe])
    }

    fn rules_out_at(place: [f64; 4], t_re: f64) -> bool {
        t_re < LEAST_T_RE_GEV * (1.0 - 1e-12)
            || place[2] > TABLE.bounds[2][1]
            || place[1] > TABLE.bounds[1][1].max(DELTA_NEFF_LIMIT)
    }

    /// The abundances, unless the point is outside the table or reheats too late for it.
    pub fn abundances(&self, waves: &Waves<'_>) -> Result<Abundances, ObservationError> {
        Self::abundances_at(Self::place(waves), waves.parameters()[Parameter::TRe])
    }

    fn abundances_at(place: [f64; 4], t_re: f64) -> Result<Abundances, ObservationError> {
        let table = &*TABLE;
        let outside = |name: &str, value: f64, range: String| {
            ObservationError::OutsideTable(format!(
                "{name} = {} is outside the BBN table ({range}): keep within that, or leave BBN out",
                rounded(value)
            ))
        };
        if t_re < LEAST_T_RE_GEV * (1.0 - 1e-12) {
            return Err(outside("T_re", t_re, format!("{LEAST_T_RE_GEV} GeV or more")));
        }
        // w_stiff cannot leave the table.
        for ((name, value), [least, most]) in AXES.into_iter().zip(place).zip(table.bounds).take(3) {
            if !(least..=most).contains(&value) {
                return Err(outside(name, value, format!("{least} to {most}")));
            }
        }
        let place = smooth(place);
        let near: [_; 4] = std::array::from_fn(|axis| cubic(&table.knots[axis], place[axis]));
        let mut ln = [0.0; 2];
        // At a knot of w, such as 1, the other three weigh nothing.
        let (lengths, along_w) = (table.knots.each_ref().map(Vec::len), near[3].1);
        let counted = along_w.iter().position(|&weight| weight == 1.0).map_or(0..4, |only| only..only + 1);
        for pair in 0..16 {
            let steps = [pair / 4, pair % 4];
            let row = ((near[0].0 + steps[0]) * lengths[1] + near[1].0 + steps[1]) * lengths[2] + near[2].0;
            let (block, mut sum) = (&table.values[row * lengths[3] + near[3].0..], [0.0; 2]);
            for w in counted.clone() {
                for (stiff, weight) in near[2].1.iter().enumerate() {
                    let (values, weight) = (block[stiff * lengths[3] + w], weight * along_w[w]);
                    sum = [sum[0] + weight * values[0], sum[1] + weight * values[1]];
                }
            }
            let weight = near[0].1[steps[0]] * near[1].1[steps[1]];
            ln = [ln[0] + weight * sum[0], ln[1] + weight * sum[1]];
        }
        Ok(Abundances { helium: ln[0].exp(), deuterium: ln[1].exp() })
    }

    /// ln L, which is minus infinity where [`rules_out`](Self::rules_out) holds.
    pub fn ln_likelihood(&self, waves: &Waves<'_>) -> Result<f64, ObservationError> {
        let (place, t_re) = (Self::place(waves), waves.parameters()[Parameter::TRe]);
        if Self::rules_out_at(place, t_re) {
            return Ok(f64::NEG_INFINITY);
        }
        let found = Self::abundances_at(place, t_re)?;
        let chi2 = |value: f64, [mean, observed, theory]: [f64; 3]| {
            (value - mean).powi(2) / (observed * observed + theory * theory)
        };
        Ok(-0.5 * (chi2(found.helium, HELIUM) + chi2(found.deuterium, DEUTERIUM)))
    }
}

impl DataSet for Bbn {
    fn description(&self) -> String {
        "BBN".into()
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Self::ln_likelihood(self, waves)
    }

    /// It counts from the best fit, as deuterium is two sigma off even there.
    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(exclusion_of(Self::ln_likelihood(self, waves)? - STANDARD.best_ln_likelihood, 1))
    }

    fn citations(&self) -> Vec<Citation> {
        vec![Citation::new("the abundances, from PRIMAT", "Pitrou et al. 2018, Phys. Rep. 754, 1")]
    }

    fn reading(&self) -> Reading {
        Reading { energy: true, ..Reading::default() }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::of_gaussians(2))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::new("BBN", "BBN")]
    }

    fn overlay(&self) -> Overlay {
        // These modes are inside the horizon while the nuclei form.
        const LOWEST_LOG10_F: f64 = -10.0;
        Overlay::of_extra_radiation("BBN", STANDARD.delta_neff_limit, LOWEST_LOG10_F)
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[Parameter::DnEff, Parameter::OmegaBh2]
    }
}
