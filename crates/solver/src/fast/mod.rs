//! The fast method: sixteen modes at a time, on one grid in ln a.
//!
//! In conformal time u = aT obeys u'' + (k^2 - V) u = 0 with V = a''/a (eq. 1 of docs/methods.md). A
//! mode starts from a series outside the horizon, or from its state at a_re. A propagator whose steps
//! do not shrink with k takes it inside, and an adiabatic (WKB) invariant carries it from there to today.

mod eras;
mod grid;
mod lattice;
mod propagator;
mod single;

pub(crate) use eras::EarlyEras;

use crate::{
    modes::{Modes, averaged_share},
    precision::{AVERAGING_LOG10_F, REHEATING_RATIO, START_RATIO, UNSEEN_WAVES, WIDEST_BLOCK},
};
use eras::Reheated;
use grid::Grid;
use propagator::Wave;
use sagenet_cosmology::{Expansion, NoSpectrum, constants::ln_k_of, internal::Internals};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln, load_padded, store_clipped},
    f32x16, f64x8, mask64x8,
    prelude::*,
    single::{narrowed, scaled, widened},
};
use single::SingleWave;
use std::f64::consts::{LN_10, LOG10_E};

/// The modes that go through the steps together. Before and after those they are two vectors.
const BLOCK: usize = 2 * LANES;

/// Eight ascending modes on their way.
#[derive(Clone, Copy)]
struct Half<S: Simd> {
    log10_f: f64x8<S>,
    k: f64x8<S>,
    /// A mode stops once this is far enough above aH.
    k_for_stopping: f64x8<S>,
    wave: Wave<S>,
    /// V and dV/d eta where each mode is.
    potential: [f64x8<S>; 2],
    /// As in `Reheated`.
    settled: Option<(mask64x8<S>, f64x8<S>)>,
}

pub(crate) struct FastModes {
    instructions: Instructions,
    expansion: Expansion,
    early: EarlyEras,
    grid: Grid,
    /// Steps taken so far, each for a block of modes.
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

    /// log10(Omega_GW / P) of up to [`BLOCK`] ascending frequencies.
    #[inline(always)]
    fn solve_block<S: Simd>(&mut self, simd: S, log10_f: &[f64], out: &mut [f64]) {
        let (highest_k, first) = (ln_k_of(log10_f[log10_f.len() - 1]).exp(), self.grid.first_step());
        let feels_reheating = highest_k > REHEATING_RATIO * self.grid.horizon(first);
        let step = if feels_reheating {
            first
        } else {
            self.grid.last_step_with_horizon_above(highest_k / START_RATIO)
        };
        let mut halves = [self.started(step, load_padded(simd, log10_f)); 2];
        if log10_f.len() > LANES {
            halves[1] = self.started(step, load_padded(simd, &log10_f[LANES..]));
        }
        if halves[0].k_for_stopping[0] < self.grid.chunk(step / LANES).k_stop[step % LANES] {
            self.propagate(step, &mut halves);
        }
        for (half, out) in halves.iter().zip(out.chunks_mut(LANES)) {
            store_clipped(self.log10_transfer_of(half), out);
        }
    }

    /// The modes at the start of a step.
    #[inline(always)]
    fn started<S: Simd>(&mut self, step: usize, log10_f: f64x8<S>) -> Half<S> {
        let (simd, ln_k) = (log10_f.simd, log10_f.mul_add(LN_10, ln_k_of(0.0)));
        let (k, horizon, chunk) = (exp(ln_k), self.grid.horizon(step), self.grid.chunk(step / LANES));
        let [potential, potential_slope] =
            [chunk.potential[step % LANES], chunk.potential_slope[step % LANES]];
        // Modes that report today's value run to the end, however far inside the horizon they get.
        let mut k_for_stopping = log10_f.simd_lt(AVERAGING_LOG10_F[1]).select(f64x8::splat(simd, 0.0), k);
        // T and dT/d(k eta).
        let Reheated { amplitude, slope, settled } = if step == self.grid.first_step() {
            self.early.reheated(ln_k)
        } else {
            // Eq. 2: with aH going as a^-e, T = 1 - (k/aH)^2 / (2 e (2 + e)).
            let (e, ratio) = (1.0 - potential / (horizon * horizon), k * (1.0 / horizon));
            let amplitude = (ratio * ratio).mul_add(-0.5 / (e * (2.0 + e)), 1.0);
            Reheated { amplitude, slope: ratio * (-1.0 / (2.0 + e)), settled: None }
        };
        if let Some((lanes, _)) = settled {
            k_for_stopping = lanes.select(f64x8::splat(simd, f64::INFINITY), k_for_stopping);
        }
        let a = self.grid.scale_factor(step);
        let wave = Wave { u: amplitude * a, slope: (k * slope + amplitude * horizon) * a };
        let potential = [f64x8::splat(simd, potential), f64x8::splat(simd, potential_slope)];
        Half { log10_f, k, k_for_stopping, wave, potential, settled }
    }

    /// Steps each mode until it is deep inside the horizon, or until today.
    #[inline(always)]
    fn propagate<S: Simd>(&mut self, mut step: usize, halves: &mut [Half<S>; 2]) {
        let [low, high] = &*halves;
        // Lengths are in units of 1 / k of the last mode, and u in units of a at the start.
        let (simd, unit, a) = (low.k.simd, high.k[LANES - 1], self.grid.scale_factor(step));
        let (per_unit, per_a, per_both) = (1.0 / unit, 1.0 / a, 1.0 / (a * unit));
        let k = narrowed([low.k * per_unit, high.k * per_unit]);
        let stopping = narrowed([low.k_for_stopping * per_unit, high.k_for_stopping * per_unit]);
        let mut wave = SingleWave {
            u: narrowed([low.wave.u * per_a, high.wave.u * per_a]),
            slope: narrowed([low.wave.slope * per_both, high.wave.slope * per_both]),
        };
        let (mut running, lowest_k) = (k.simd_eq(k), f32x16::splat(simd, k[0]));
        let (mut steps_taken, start) = (f32x16::splat(simd, 0.0), step);
        'steps: loop {
            let chunk = self.grid.chunk(step / LANES);
            let (h, inverse_h) =
                (scaled(simd, chunk.steps.h, unit), scaled(simd, chunk.steps.inverse_h, per_unit));
            let k_stop = scaled(simd, chunk.k_stop, per_unit);
            for place in step % LANES..LANES {
                running &= stopping.simd_lt(k_stop[place]);
                if !running.any_true() {
                    break 'steps;
                }
                // A mode that has stopped follows the first, so as to need no dearer functions than that does.
                let next = chunk.steps.advance(
                    place,
                    [h[place], inverse_h[place]],
                    wave,
                    running.select(k, lowest_k),
                );
                wave = SingleWave {
                    u: running.select(next.u, wave.u),
                    slope: running.select(next.slope, wave.slope),
                };
                steps_taken = running.select(steps_taken + 1.0, steps_taken);
                #[cfg(test)]
                {
                    self.steps += 1;
                }
            }
            step = (step / LANES + 1) * LANES;
        }

        let (u, slope, steps_taken) = (widened(wave.u), widened(wave.slope), widened(steps_taken));
        for (index, half) in halves.iter_mut().enumerate() {
            let moved = steps_taken[index].simd_gt(0.0);
            half.wave.u = moved.select(u[index] * a, half.wave.u);
            half.wave.slope = moved.select(slope[index] * (a * unit), half.wave.slope);
            let mut potential = [[0.0; LANES]; 2];
            for (lane, taken) in steps_taken[index].to_array().into_iter().enumerate() {
                let end = start + taken as u16 as usize;
                let chunk = self.grid.chunk(end / LANES);
                [potential[0][lane], potential[1][lane]] =
                    [chunk.potential[end % LANES], chunk.potential_slope[end % LANES]];
            }
            half.potential = [f64x8::load_array(simd, potential[0]), f64x8::load_array(simd, potential[1])];
        }
    }

    /// From where the modes have stopped.
    #[inline(always)]
    fn log10_transfer_of<S: Simd>(
        &self,
        &Half { log10_f, k, wave, potential, settled, .. }: &Half<S>,
    ) -> f64x8<S> {
        let (h0, mean_energy) = (self.background().h0(), wave.invariant(k, potential[0], potential[1]));
        let mut energy = mean_energy;
        if log10_f[0] < AVERAGING_LOG10_F[1] {
            // (x^2 + y^2) h0^2 today, where a T' = u' - aH u.
            let (rate, ku) = (wave.u.mul_add(-h0, wave.slope), k * wave.u);
            energy = rate.mul_add(rate, ku * ku);
            if log10_f[LANES - 1] > AVERAGING_LOG10_F[0] {
                let averaged = f64x8::from_fn(k.simd, |lane| averaged_share(log10_f[lane]));
                energy = averaged.simd_gt(0.0).select(averaged.mul_add(mean_energy - energy, energy), energy);
            }
        }
        let scale = 1.0 / (24.0 * h0 * h0);
        match settled {
            Some((lanes, ln_energy)) => lanes.select(ln_energy + scale.ln(), ln(energy * scale)) * LOG10_E,
            None => ln(energy * scale) * LOG10_E,
        }
    }
}

impl Modes for FastModes {
    fn expansion(&self) -> &Expansion {
        &self.expansion
    }

    fn set_expansion(&mut self, expansion: &Expansion) {
        let is_unseen =
            [&self.expansion, expansion].iter().all(|one| one.background().delta_neff_gw() < UNSEEN_WAVES);
        self.expansion = expansion.clone();
        if !is_unseen {
            self.early = EarlyEras::new(self.instructions, expansion);
            self.grid.set_densities(expansion.background().densities());
        }
    }

    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let mut values = vec![0.0; log10_f.len()];
        dispatch!(self.instructions.level(), simd => {
            let mut first = 0;
            while first < log10_f.len() {
                let most = &log10_f[first..log10_f.len().min(first + BLOCK)];
                let count = 1 + most[1..].iter().take_while(|&&at| at - most[0] <= WIDEST_BLOCK).count();
                self.solve_block(simd, &most[..count], &mut values[first..first + count]);
                first += count;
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
