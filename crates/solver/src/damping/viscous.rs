//! The viscosity of neutrinos that still collide, on modes deep inside the horizon: eq. 15 of docs/methods.md.

use super::{
    medium::{Medium, Universe},
    stress::DIRECTIONS,
};
use crate::precision::{VISCOUS_E_FOLDS, VISCOUS_NODES, VISCOUS_PANELS};
use sagenet_cosmology::{Background, constants::ln_k_of, internal::GAUSS_LEGENDRE};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln},
    f64x8,
    prelude::*,
    spline,
};
use std::f64::consts::LN_10;

/// How far ln(energy) falls from `ln_a` on, deep inside the horizon (eq. 15). The rate peaks where a Gamma = k.
#[inline(always)]
pub(super) fn viscous_loss<S: Simd>(universe: &Universe, ln_k: f64x8<S>, ln_a: f64x8<S>) -> f64x8<S> {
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

/// That loss on one history. It is nearly a power of f, so it is read off a few nodes.
pub(super) struct Viscosity {
    /// Of the history.
    pub(super) delta_neff_gw: f64,
    ln_loss: [f64; VISCOUS_NODES.len()],
}

impl Viscosity {
    pub(super) fn new(instructions: Instructions, background: &Background) -> Self {
        let (universe, mut ln_loss) = (Universe::new(background), VISCOUS_NODES);
        dispatch!(instructions.level(), simd => {
            for block in ln_loss.as_chunks_mut::<LANES>().0 {
                let ln_k = f64x8::load_array(simd, *block).mul_add(LN_10, ln_k_of(0.0));
                let loss = viscous_loss(&universe, ln_k, f64x8::splat(simd, background.ln_a_standard()));
                *block = ln(loss.max(f64::MIN_POSITIVE)).to_array();
            }
        });
        Self { delta_neff_gw: background.delta_neff_gw(), ln_loss }
    }

    /// At ascending frequencies among the nodes.
    pub(super) fn losses(&self, instructions: Instructions, log10_f: &[f64]) -> Vec<f64> {
        spline::sample(instructions, &VISCOUS_NODES, &self.ln_loss, log10_f)
            .into_iter()
            .map(f64::exp)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::Parameters;

    #[test]
    fn the_nodes_give_each_modes_own_integral() {
        let instructions = Instructions::detect();
        for (t_re, kappa10) in
            [1e-3, 3e-3, 1e-2, 0.03, 0.1, 1e6].into_iter().flat_map(|t| [(t, 0.0), (t, 1e3)])
        {
            let point = Parameters::from_names([("r", 0.01), ("T_re", t_re), ("kappa10", kappa10)]).unwrap();
            let background = Background::new(&point).unwrap();
            let viscosity = Viscosity::new(instructions, &background);
            for log10_f in (0..64).map(|step| -9.4 + 0.1 * f64::from(step)) {
                let exact = dispatch!(instructions.level(), simd => {
                    let [ln_k, ln_a] = [ln_k_of(log10_f), background.ln_a_standard()].map(|one| f64x8::splat(simd, one));
                    viscous_loss(&Universe::new(&background), ln_k, ln_a)[0]
                });
                let miss = (viscosity.losses(instructions, &[log10_f])[0] - exact).abs();
                assert!(miss < 1e-5, "{miss} of {exact} at {log10_f} for {point}");
            }
        }
    }
}
