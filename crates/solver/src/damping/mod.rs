//! Damping by free-streaming neutrinos, as a factor on either method's spectrum: eqs. 13 to 15 of
//! docs/methods.md, after Weinberg 2004.

mod medium;
mod nodes;
mod stress;
mod table;
mod viscous;

use crate::{
    fast::EarlyEras,
    modes::{Modes, averaged_share, with_the_power},
    precision::{
        AVERAGING_LOG10_F, DAMPING_NODES, DAMPING_NODES_KEPT_WITHIN, DAMPING_RINGS_FROM, DAMPING_START_RATIO,
        HIGHEST_DAMPED_LOG10_F, NEGLIGIBLE_STRESS, RINGING_STRESS, UNFELT_SHARE, VISCOSITY_KEPT_WITHIN,
        VISCOUS_NODES,
    },
    quadrature::Rule,
};
use medium::{Medium, Universe};
use nodes::{Effect, Nodes};
use sagenet_cosmology::{Expansion, NoSpectrum, constants::ln_k_of, internal::Internals};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln, load_padded, store_clipped},
    f64x8,
    prelude::*,
};
use std::{
    cell::LazyCell,
    f64::consts::{LN_10, LOG10_E},
};
use stress::Start;
use viscous::{Viscosity, viscous_loss};

/// -dln Omega_GW / dln f of the mean at the lowest frequencies.
const MEAN_FALL: f64 = 1.5;

/// How the damping is found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Damping {
    OfEachMode,
    /// Interpolated between a few modes, for a whole curve.
    FromNodes,
}

/// Either method, with the damping.
pub(crate) struct Damped {
    instructions: Instructions,
    undamped: Box<dyn Modes>,
    early: EarlyEras,
    damping: Damping,
    nodes: Option<Nodes>,
    viscosity: Option<Viscosity>,
}

/// The stress on a mode goes as f_nu, and as H / Gamma while the neutrinos collide.
#[inline(always)]
fn stress_at<S: Simd>(universe: &Universe, ln_a: f64x8<S>, k: f64x8<S>) -> f64x8<S> {
    let local = universe.at(ln_a);
    let scale = local.horizon.max(k);
    local.stress / (scale * scale) * (scale / local.collisions).min(1.0)
}

fn damped_among(log10_f: &[f64]) -> &[f64] {
    &log10_f[..log10_f.partition_point(|&at| at < HIGHEST_DAMPED_LOG10_F)]
}

impl Damped {
    pub(crate) fn new(instructions: Instructions, undamped: Box<dyn Modes>, damping: Damping) -> Self {
        let early = EarlyEras::new(instructions, undamped.expansion());
        Self { instructions, early, undamped, damping, nodes: None, viscosity: None }
    }

    /// The damping of ascending modes. With `is_smooth` it is that of the mean energy, with the turn of the
    /// phase. Without, it is that of what is reported.
    fn solved(&mut self, log10_f: &[f64], is_smooth: bool) -> Vec<Effect> {
        if log10_f.is_empty() {
            return Vec::new();
        }
        let (universe, age) = (Universe::new(self.background()), self.background().conformal_age());
        let mut effects = Vec::with_capacity(log10_f.len());
        dispatch!(self.instructions.level(), simd => {
            for block in log10_f.chunks(LANES) {
                let [ln_factor, turn] = self.solve_block(&universe, load_padded(simd, block), is_smooth);
                let effect = |lane: usize| {
                    let shift = if is_smooth { turn[lane] / (ln_k_of(block[lane]).exp() * age) } else { 0.0 };
                    Effect { ln_factor: ln_factor[lane], shift }
                };
                effects.extend((0..block.len()).map(effect));
            }
        });
        effects
    }

    fn stress_at_reheating(&self) -> f64 {
        let (universe, ln_a) = (Universe::new(self.background()), self.background().ln_a_standard());
        dispatch!(self.instructions.level(), simd => stress_at(&universe, f64x8::splat(simd, ln_a), f64x8::splat(simd, 0.0))[0])
    }

    fn solved_nodes(&mut self) -> Nodes {
        let (background, stress) = (*self.background(), self.stress_at_reheating());
        let end = if stress > RINGING_STRESS {
            background.log10_f_standard() - DAMPING_RINGS_FROM
        } else {
            f64::INFINITY
        };
        let usable = &DAMPING_NODES[..DAMPING_NODES.partition_point(|&node| node < end)];
        Nodes::new(usable, self.solved(usable, true), background.delta_neff_gw())
    }

    /// The stress on each mode when it enters. Below the viscous nodes it counts as 1.
    fn stresses(&self, log10_f: &[f64]) -> Vec<f64> {
        let (universe, ln_a_re) = (Universe::new(self.background()), self.background().ln_a_standard());
        let mut stresses = vec![0.0; log10_f.len()];
        dispatch!(self.instructions.level(), simd => {
            for (block, out) in log10_f.chunks(LANES).zip(stresses.chunks_mut(LANES)) {
                let log10_f = load_padded(simd, block);
                let ln_k = log10_f.mul_add(LN_10, ln_k_of(0.0));
                let stress = stress_at(&universe, universe.ln_a_entering(ln_k).max(ln_a_re), exp(ln_k));
                store_clipped(log10_f.simd_lt(VISCOUS_NODES[0]).select(f64x8::splat(simd, 1.0), stress), out);
            }
        });
        stresses
    }

    /// The viscous loss of ascending modes. It is 0 below the nodes.
    fn losses(&mut self, log10_f: &[f64]) -> Vec<f64> {
        let (instructions, background) = (self.instructions, self.undamped.background());
        let first = log10_f.partition_point(|&at| at < VISCOUS_NODES[0]);
        let mut losses = vec![0.0; first];
        if first < log10_f.len() {
            let viscosity = self.viscosity.get_or_insert_with(|| Viscosity::new(instructions, background));
            losses.extend(viscosity.losses(instructions, &log10_f[first..]));
        }
        losses
    }

    /// The damping of each of these ascending modes that the viscous loss or the table gives.
    fn unsolved_effects(&mut self, log10_f: &[f64], may_use_the_table: bool) -> Vec<Option<Effect>> {
        let (stresses, losses) = (self.stresses(log10_f), self.losses(log10_f));
        let tabulated =
            LazyCell::new(|| match (self.expansion().extensions().may_be_rough, may_use_the_table) {
                // A search takes no notice of what reheating does to the damping.
                (true, _) => table::nodes(self.background(), 0.0),
                (false, true) => table::nodes(self.background(), self.stress_at_reheating()),
                (false, false) => None,
            });
        let known = |index: usize| {
            let viscous = Effect { ln_factor: -losses[index], shift: 0.0 };
            (stresses[index] <= NEGLIGIBLE_STRESS)
                .then_some(viscous)
                .or_else(|| tabulated.as_ref()?.at(log10_f[index]))
        };
        (0..log10_f.len()).map(known).collect()
    }

    /// Fills in the rest of those: from this history's own nodes if they are to serve, and else mode by mode.
    fn completed(
        &mut self,
        log10_f: &[f64],
        mut known: Vec<Option<Effect>>,
        damping: Damping,
    ) -> Vec<Effect> {
        let is_among_nodes = |(&at, effect): (&f64, &Option<Effect>)| {
            effect.is_none() && at < DAMPING_NODES[DAMPING_NODES.len() - 1]
        };
        if damping == Damping::FromNodes && log10_f.iter().zip(&known).any(is_among_nodes) {
            let nodes = self.nodes.take().unwrap_or_else(|| self.solved_nodes());
            known.iter_mut().zip(log10_f).for_each(|(effect, &at)| *effect = effect.or_else(|| nodes.at(at)));
            self.nodes = Some(nodes);
        }
        let others: Vec<f64> =
            log10_f.iter().zip(&known).filter(|one| one.1.is_none()).map(|one| *one.0).collect();
        let mut solved = self.solved(&others, false).into_iter();
        known.into_iter().filter_map(|effect| effect.or_else(|| solved.next())).collect()
    }

    /// log10(Omega_GW / P) at ascending frequencies, of which the lowest have these effects.
    fn transfer(&mut self, log10_f: &[f64], effects: &[Effect]) -> Result<Vec<f64>, NoSpectrum> {
        // Only today's value shows the phase. The fall of its mean is put back after the shift.
        let shift_of = |effect: &Effect, at: f64| LOG10_E * effect.shift * (1.0 - averaged_share(at));
        let mut shifted = log10_f.to_vec();
        shifted.iter_mut().zip(effects).for_each(|(at, effect)| *at += shift_of(effect, *at));
        (1..shifted.len()).for_each(|index| shifted[index] = shifted[index].max(shifted[index - 1]));
        let mut values = self.undamped.log10_transfer(&shifted)?;
        for ((value, effect), &at) in values.iter_mut().zip(effects).zip(log10_f) {
            *value += effect.ln_factor * LOG10_E + MEAN_FALL * shift_of(effect, at);
        }
        Ok(values)
    }

    /// ln of the damped over the undamped energy for eight ascending frequencies, and the phase that is gained.
    #[inline(always)]
    fn solve_block<S: Simd>(
        &mut self,
        universe: &Universe,
        log10_f: f64x8<S>,
        is_smooth: bool,
    ) -> [f64x8<S>; 2] {
        let (simd, ln_a_re) = (log10_f.simd, self.undamped.background().ln_a_standard());
        let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        let ln_k = log10_f.min(HIGHEST_DAMPED_LOG10_F).mul_add(LN_10, ln_k_of(0.0));
        let (k, entry) = (exp(ln_k), universe.ln_a_entering(ln_k).max(ln_a_re));

        if !stress_at(universe, entry, k).simd_gt(NEGLIGIBLE_STRESS).any_true() {
            return [-viscous_loss(universe, ln_k, entry), zero];
        }

        let ln_a = universe.ln_a_entering(ln_k - DAMPING_START_RATIO.ln());
        let mut start = Start { ln_a: ln_a.max(ln_a_re), amplitude: one, slope: zero };
        if ln_a.simd_lt(ln_a_re).any_true() {
            let reheated = self.early.reheated(ln_k);
            // The phase of a mode that settled long before does not matter.
            let known =
                reheated.settled.map_or(k.simd_eq(k), |(settled, _)| !settled) & ln_a.simd_lt(ln_a_re);
            (start.amplitude, start.slope) =
                (known.select(reheated.amplitude, one), known.select(reheated.slope, zero));
        }
        let to_today = log10_f.simd_lt(if is_smooth { f64::NEG_INFINITY } else { AVERAGING_LOG10_F[1] });
        let ratios = stress::energy_ratios(universe, k, start, to_today);
        let mean = ratios.mean * exp(-viscous_loss(universe, ln_k, ratios.ln_a_mean));
        if is_smooth {
            // The turn is small, so it is its own tangent.
            let [real, imaginary] = ratios.turn;
            return [
                ln(ratios.has_window.select(mean, real * real + imaginary * imaginary)),
                imaginary / real,
            ];
        }
        let averaged = f64x8::from_fn(simd, |lane| averaged_share(log10_f[lane]));
        [ln(averaged.mul_add(mean - ratios.last, ratios.last)), zero]
    }
}

impl Modes for Damped {
    fn expansion(&self) -> &Expansion {
        self.undamped.expansion()
    }

    fn set_expansion(&mut self, expansion: &Expansion) {
        self.undamped.set_expansion(expansion);
        self.early = EarlyEras::new(self.instructions, expansion);
        let waves = expansion.background().delta_neff_gw();
        self.nodes.take_if(|nodes| (nodes.delta_neff_gw - waves).abs() > DAMPING_NODES_KEPT_WITHIN);
        self.viscosity.take_if(|viscosity| (viscosity.delta_neff_gw - waves).abs() > VISCOSITY_KEPT_WITHIN);
    }

    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let damped = damped_among(log10_f);
        let known = self.unsolved_effects(damped, self.damping == Damping::FromNodes);
        let effects = self.completed(damped, known, self.damping);
        self.transfer(log10_f, &effects)
    }

    /// The table serves where it can. Of the other modes, one that weighs too little for the sum to feel is left undamped.
    fn terms(&mut self, rule: &Rule) -> Result<Vec<f64>, NoSpectrum> {
        let damped = damped_among(&rule.log10_f);
        let mut known = self.unsolved_effects(damped, true);
        if known.iter().any(Option::is_none) {
            let undamped = self.undamped.terms(rule)?;
            let least = UNFELT_SHARE * undamped.iter().sum::<f64>();
            let faint = known.iter_mut().zip(undamped).filter(|one| one.1 < least);
            faint.for_each(|(effect, _)| _ = effect.get_or_insert(Effect { ln_factor: 0.0, shift: 0.0 }));
        }
        let is_many = known.iter().filter(|effect| effect.is_none()).count() > DAMPING_NODES.len();
        let effects =
            self.completed(damped, known, if is_many { Damping::FromNodes } else { Damping::OfEachMode });
        let transfer = self.transfer(&rule.log10_f, &effects)?;
        Ok(rule.weighted(with_the_power(self.expansion(), &rule.log10_f, transfer)))
    }
}
