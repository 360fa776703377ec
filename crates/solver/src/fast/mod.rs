//! The fast method: eight modes at a time, on one grid in ln a.
//!
//! In conformal time u = aT obeys u'' + (k^2 - V) u = 0 with V = a''/a (eq. 1 of docs/methods.md). A
//! mode starts from a series outside the horizon, or from its state at a_re. A propagator whose steps
//! do not shrink with k takes it inside, and an adiabatic (WKB) invariant carries it from there to today.

mod eras;
mod grid;
mod lattice;
mod propagator;

pub(crate) use eras::EarlyEras;

use crate::{
    modes::{Modes, averaged_share},
    precision::{AVERAGING_LOG10_F, REHEATING_RATIO, START_RATIO},
};
use grid::Grid;
use propagator::Wave;
use sagenet_cosmology::{Expansion, NoSpectrum, constants::ln_k_of, internal::Internals};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln, load_padded, store_clipped},
    f64x8,
    prelude::*,
};
use std::f64::consts::{LN_10, LOG10_E};

pub(crate) struct FastModes {
    instructions: Instructions,
    expansion: Expansion,
    early: EarlyEras,
    grid: Grid,
    /// Steps taken so far, each for eight modes.
    #[cfg(test)]
    steps: usize,
}

impl FastModes {
    pub(crate) fn new(instructions: Instructions, expansion: &Expansion) -> Self {
        Self {
            instructions,
            expansion: expansion.clone(),
            early: EarlyEras::new(instructions, expansion),
            grid: Grid::new(instructions, expansion.background()),
            #[cfg(test)]
            steps: 0,
        }
    }

    /// log10(Omega_GW / P) of eight ascending frequencies.
    #[inline(always)]
    fn solve_block<S: Simd>(&mut self, simd: S, log10_f: f64x8<S>) -> f64x8<S> {
        let ln_k = log10_f.mul_add(LN_10, ln_k_of(0.0));
        let (k, first) = (exp(ln_k), self.grid.first_step());
        // Modes that report today's value run to the end, however far inside the horizon they get.
        let mut k_for_stopping = log10_f.simd_lt(AVERAGING_LOG10_F[1]).select(f64x8::splat(simd, 0.0), k);
        let feels_reheating = k[LANES - 1] > REHEATING_RATIO * self.grid.horizon(first);
        let step = if feels_reheating {
            first
        } else {
            self.grid.last_step_with_horizon_above(k[LANES - 1] / START_RATIO)
        };
        let (mut settled, horizon) = (None, self.grid.horizon(step));
        // T and dT/d(k eta).
        let (amplitude, slope) = if step == first {
            let reheated = self.early.reheated(ln_k);
            settled = reheated.settled;
            (reheated.amplitude, reheated.slope)
        } else {
            // Eq. 2: with aH going as a^-e, T = 1 - (k/aH)^2 / (2 e (2 + e)).
            let e = 1.0 - self.grid.chunk(step / LANES).potential[step % LANES] / (horizon * horizon);
            let ratio = k * (1.0 / horizon);
            ((ratio * ratio).mul_add(-0.5 / (e * (2.0 + e)), 1.0), ratio * (-1.0 / (2.0 + e)))
        };
        if let Some((lanes, _)) = settled {
            k_for_stopping = lanes.select(f64x8::splat(simd, f64::INFINITY), k_for_stopping);
        }
        let a = self.grid.scale_factor(step);
        let wave = Wave { u: amplitude * a, slope: (k * slope + amplitude * horizon) * a };
        let (wave, mean_energy) = self.propagate(step, wave, k, k_for_stopping);

        let h0 = self.background().h0();
        let mut energy = mean_energy;
        if log10_f[0] < AVERAGING_LOG10_F[1] {
            // (x^2 + y^2) h0^2 today, where a T' = u' - aH u.
            let (rate, ku) = (wave.u.mul_add(-h0, wave.slope), k * wave.u);
            let today = rate.mul_add(rate, ku * ku);
            let averaged = f64x8::from_fn(simd, |lane| averaged_share(log10_f[lane]));
            energy = averaged.simd_gt(0.0).select(averaged.mul_add(mean_energy - today, today), today);
        }
        let scale = 1.0 / (24.0 * h0 * h0);
        match settled {
            Some((lanes, ln_energy)) => lanes.select(ln_energy + scale.ln(), ln(energy * scale)) * LOG10_E,
            None => ln(energy * scale) * LOG10_E,
        }
    }

    /// Steps each lane until it is deep inside the horizon, or until today. Returns the state
    /// there and the adiabatic invariant.
    #[inline(always)]
    fn propagate<S: Simd>(
        &mut self,
        mut step: usize,
        mut wave: Wave<S>,
        k: f64x8<S>,
        k_for_stopping: f64x8<S>,
    ) -> (Wave<S>, f64x8<S>) {
        let (simd, k2) = (k.simd, k * k);
        let mut running = k.simd_eq(k);
        let (mut potential, mut potential_slope) = (k, k);
        loop {
            let chunk = self.grid.chunk(step / LANES);
            for lane in step % LANES..LANES {
                potential = running.select(f64x8::splat(simd, chunk.potential[lane]), potential);
                potential_slope =
                    running.select(f64x8::splat(simd, chunk.potential_slope[lane]), potential_slope);
                running &= k_for_stopping.simd_lt(chunk.k_stop[lane]);
                if !running.any_true() {
                    return (wave, wave.invariant(k, potential, potential_slope));
                }
                let next = chunk.propagators.advance(lane, wave, running.select(k2, f64x8::splat(simd, 0.0)));
                wave =
                    Wave { u: running.select(next.u, wave.u), slope: running.select(next.slope, wave.slope) };
                #[cfg(test)]
                {
                    self.steps += 1;
                }
            }
            step = (step / LANES + 1) * LANES;
        }
    }
}

impl Modes for FastModes {
    fn expansion(&self) -> &Expansion {
        &self.expansion
    }

    fn set_expansion(&mut self, expansion: &Expansion) {
        self.expansion = expansion.clone();
        self.early = EarlyEras::new(self.instructions, expansion);
        self.grid.set_densities(expansion.background().densities());
    }

    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let mut values = vec![0.0; log10_f.len()];
        dispatch!(self.instructions.level(), simd => {
            for (block, out) in log10_f.chunks(LANES).zip(values.chunks_mut(LANES)) {
                store_clipped(self.solve_block(simd, load_padded(simd, block)), out);
            }
        });
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::{Background, Parameters};

    #[test]
    fn the_steps_that_a_mode_takes_do_not_grow_with_its_frequency() {
        let background =
            Background::new(&Parameters::from_names([("r", 0.01), ("DN_re", 30.0)]).unwrap()).unwrap();
        let steps = [-14.0, -2.0, 2.0, 9.0].map(|log10_f| {
            let mut modes = FastModes::new(Instructions::detect(), &background.into());
            modes.log10_transfer(&[log10_f]).unwrap();
            modes.steps
        });
        // The third has farther to go, as it starts at a_re. The last is deep inside the horizon by then.
        assert_eq!(steps, [29, 28, 36, 0]);
    }
}
