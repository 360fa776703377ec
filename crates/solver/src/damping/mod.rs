//! Damping by free-streaming neutrinos, as a factor on either method's spectrum: eqs. 13 to 15 of
//! docs/methods.md, after Weinberg 2004.

mod medium;
mod stress;

use crate::{
    fast::EarlyEras,
    modes::{Modes, averaged_share},
    precision::{
        AVERAGING_LOG10_F, DAMPING_START_RATIO, HIGHEST_DAMPED_LOG10_F, NEGLIGIBLE_STRESS, VISCOUS_E_FOLDS,
        VISCOUS_PANELS,
    },
};
use medium::{Medium, Universe};
use sagenet_cosmology::{Expansion, NoSpectrum, constants::ln_k_of, internal::GAUSS_LEGENDRE};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln, load_padded},
    f64x8,
    prelude::*,
};
use std::f64::consts::{LN_10, LOG10_E};
use stress::{DIRECTIONS, Start};

/// Either method, with the damping.
pub(crate) struct Damped {
    instructions: Instructions,
    undamped: Box<dyn Modes>,
    early: EarlyEras,
}

impl Damped {
    pub(crate) fn new(instructions: Instructions, undamped: Box<dyn Modes>) -> Self {
        Self { instructions, early: EarlyEras::new(instructions, undamped.expansion()), undamped }
    }

    /// ln of the damped over the undamped energy, for eight ascending frequencies.
    #[inline(always)]
    fn ln_factor<S: Simd>(&mut self, universe: &Universe, log10_f: f64x8<S>) -> f64x8<S> {
        let (simd, ln_a_re) = (log10_f.simd, self.undamped.background().ln_a_re());
        let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        let ln_k = log10_f.min(HIGHEST_DAMPED_LOG10_F).mul_add(LN_10, ln_k_of(0.0));
        let (k, entry) = (exp(ln_k), universe.ln_a_entering(ln_k).max(ln_a_re));

        // The stress on a mode as it enters goes as f_nu, and as H / Gamma while the neutrinos collide.
        let at_entry = universe.at(entry);
        let scale = at_entry.horizon.max(k);
        let stress = at_entry.stress / (scale * scale) * (scale / at_entry.collisions).min(1.0);
        if !stress.simd_gt(NEGLIGIBLE_STRESS).any_true() {
            return -viscous_loss(universe, ln_k, entry);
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
        let ratios = stress::energy_ratios(universe, k, start, log10_f.simd_lt(AVERAGING_LOG10_F[1]));
        let mean = ratios.mean * exp(-viscous_loss(universe, ln_k, ratios.ln_a_mean));
        let averaged = f64x8::from_fn(simd, |lane| averaged_share(log10_f[lane]));
        ln(averaged.mul_add(mean - ratios.last, ratios.last))
    }
}

/// How far ln(energy) falls from `ln_a` on, deep inside the horizon (eq. 15). The rate peaks where a Gamma = k.
#[inline(always)]
fn viscous_loss<S: Simd>(universe: &Universe, ln_k: f64x8<S>, ln_a: f64x8<S>) -> f64x8<S> {
    let (peak, inverse_k) = (universe.ln_a_colliding_at(ln_k), exp(-ln_k));
    let from = (peak - VISCOUS_E_FOLDS[0]).max(ln_a);
    let width =
        ((peak.max(ln_a) + VISCOUS_E_FOLDS[1]).min(0.0) - from).max(0.0) * (1.0 / VISCOUS_PANELS as f64);
    let (directions, mut loss) = (&*DIRECTIONS, f64x8::splat(ln_k.simd, 0.0));
    for panel in 0..VISCOUS_PANELS {
        for (node, weight) in GAUSS_LEGENDRE {
            let local = universe.at(width.mul_add(panel as f64 + node, from));
            let (rate, mut response) = (local.collisions * inverse_k, f64x8::splat(ln_k.simd, 0.0));
            let square = rate * rate;
            for &(mu, share) in directions {
                // Half of each direction's weight belongs to -mu.
                let (along, against) = (square + (1.0 - mu).powi(2), square + (1.0 + mu).powi(2));
                response += (along + against) / (along * against) * (0.5 * share);
            }
            loss += local.stress * response * rate / local.horizon * weight;
        }
    }
    loss * width * inverse_k * 24.0
}

impl Modes for Damped {
    fn expansion(&self) -> &Expansion {
        self.undamped.expansion()
    }

    fn set_expansion(&mut self, expansion: &Expansion) {
        self.undamped.set_expansion(expansion);
        self.early = EarlyEras::new(self.instructions, expansion);
    }

    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let (mut values, universe) =
            (self.undamped.log10_transfer(log10_f)?, Universe::new(self.background()));
        let damped = log10_f.partition_point(|&log10_f| log10_f < HIGHEST_DAMPED_LOG10_F);
        dispatch!(self.instructions.level(), simd => {
            for (block, out) in log10_f[..damped].chunks(LANES).zip(values[..damped].chunks_mut(LANES)) {
                let ln_factor = self.ln_factor(&universe, load_padded(simd, block)).to_array();
                out.iter_mut().zip(ln_factor).for_each(|(value, ln_factor)| *value += ln_factor * LOG10_E);
            }
        });
        Ok(values)
    }
}
