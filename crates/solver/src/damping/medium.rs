//! The universe that a damped mode moves through, at a different time in each lane.

use crate::precision::{GRID_START_LN_A, LATEST_START_LN_A, RADIATION_ROWS_AN_E_FOLD};
use sagenet_cosmology::{
    Background,
    internal::{Densities, Internals, free_streaming_neutrinos, radiation},
};
use sagenet_vector::{
    elementary::{LANES, exp},
    f64x8,
    prelude::*,
};
use std::sync::LazyLock;

/// R(a) at even steps, from the start of the grid to just after today.
static RADIATION: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let rows = (-GRID_START_LN_A * RADIATION_ROWS_AN_E_FOLD) as u32 + 2;
    (0..=rows).map(|row| radiation(GRID_START_LN_A + f64::from(row) / RADIATION_ROWS_AN_E_FOLD).0).collect()
});

pub(super) struct Local<S: Simd> {
    /// aH.
    pub(super) horizon: f64x8<S>,
    /// f_nu (aH)^2.
    pub(super) stress: f64x8<S>,
    /// a Gamma.
    pub(super) collisions: f64x8<S>,
}

pub(super) trait Medium {
    fn at<S: Simd>(&self, ln_a: f64x8<S>) -> Local<S>;
}

/// A point's history from a_re to today.
pub(super) struct Universe {
    densities: Densities,
    late_densities: (f64, f64),
    /// omega_gamma C N_nu, and Gamma at a = 1.
    neutrinos: (f64, f64),
    radiation: &'static [f64],
}

impl Universe {
    pub(super) fn new(background: &Background) -> Self {
        Self {
            densities: *background.densities(),
            late_densities: background.late_densities(),
            neutrinos: free_streaming_neutrinos(),
            radiation: &RADIATION,
        }
    }

    /// About when aH falls to k: when the last of the components' own shares of it does.
    #[inline(always)]
    pub(super) fn ln_a_entering<S: Simd>(&self, ln_k: f64x8<S>) -> f64x8<S> {
        let ((radiation, matter), Densities { stiff, stiff_dilution, .. }) =
            (self.late_densities, self.densities);
        let alone = [(radiation, 1.0), (matter, 0.5), (stiff, 1.0 + 0.5 * stiff_dilution)];
        let mut latest = f64x8::splat(ln_k.simd, GRID_START_LN_A);
        for (density, rate) in alone {
            latest = latest.max((-ln_k + 0.5 * density.ln()) * (1.0 / rate));
        }
        latest.min(LATEST_START_LN_A)
    }

    /// When a Gamma = k.
    #[inline(always)]
    pub(super) fn ln_a_colliding_at<S: Simd>(&self, ln_k: f64x8<S>) -> f64x8<S> {
        (-ln_k + self.neutrinos.1.ln()) * 0.25
    }
}

impl Medium for Universe {
    #[inline(always)]
    fn at<S: Simd>(&self, ln_a: f64x8<S>) -> Local<S> {
        let position = ((ln_a.min(0.0) - GRID_START_LN_A) * RADIATION_ROWS_AN_E_FOLD).max(0.0);
        let whole = position.floor();
        let (mut before, mut after) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let row = whole[lane] as u32 as usize;
            (before[lane], after[lane]) = (self.radiation[row], self.radiation[row + 1]);
        }
        let (before, after) = (f64x8::load_array(ln_a.simd, before), f64x8::load_array(ln_a.simd, after));

        let a = exp(ln_a);
        let a_p =
            if self.densities.is_kination() { a * a } else { exp(ln_a * self.densities.stiff_dilution) };
        let inverse = f64x8::splat(ln_a.simd, 1.0) / a;
        let inverse2 = inverse * inverse;
        Local {
            horizon: self
                .densities
                .a4_h2([a, a_p], (after - before).mul_add(position - whole, before))
                .sqrt()
                * inverse,
            stress: inverse2 * self.neutrinos.0,
            collisions: inverse2 * inverse2 * self.neutrinos.1,
        }
    }
}
