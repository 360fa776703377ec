//! The lattices in ln f on which a scalar power is held. Each has half the spacing of the one before.

use crate::modes::Window;
use std::ops::Range;

/// The highest mode, as ln(f / `LOWEST_HZ`): 1e12 Hz.
pub(crate) const HIGHEST: f64 = 26.0 * std::f64::consts::LN_10;

/// The kernel is solved at nodes in ln k. They lie this far apart, or closer by a power of two where the plasma changes.
pub(crate) const NODE_STEP: f64 = 0.25;

/// The most nodes within that step.
pub(crate) const MOST_NODES: i32 = 4;

/// In this span of ln k, from 3 to 600 nHz, J^2 ripples, because sound scatters off the edges of the QCD crossover.
pub(crate) const RIPPLES: Range<f64> = 12.5..18.0;

/// The span in which the plasma changes at all, from the electrons' annihilation to the electroweak crossover.
pub(crate) const THERMAL: Range<f64> = 4.0..24.0;

/// One of the lattices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(pub(crate) usize);

impl Level {
    pub(crate) const COUNT: usize = 6;

    /// Serves a power without narrow features, at those points that it shares with the next. No power is on it alone.
    pub(crate) const WIDE: Self = Self(0);
    pub(crate) const COARSEST: Self = Self(1);
    pub(crate) const FINEST: Self = Self(Self::COUNT - 1);

    /// Its points in one [`NODE_STEP`].
    pub(crate) fn per_step(self) -> i32 {
        1 << self.0
    }

    pub(crate) fn spacing(self) -> f64 {
        NODE_STEP / f64::from(self.per_step())
    }

    pub(crate) fn finer(self) -> Self {
        Self(self.0 + 1)
    }

    /// Its points from one node to the next, around this one.
    pub(crate) fn node_stride(self, point: i32) -> i32 {
        const AMONG_RIPPLES: [i32; Level::COUNT] = [1, 2, 4, 4, 4, 4];
        const ELSEWHERE_THERMAL: [i32; Level::COUNT] = [1, 1, 1, 2, 2, 2];
        match self.spacing() * f64::from(point) {
            ln_k if RIPPLES.contains(&ln_k) => self.per_step() / AMONG_RIPPLES[self.0],
            // The higher modes of these waves have the ripples.
            ln_k if (RIPPLES.start - 3.0..RIPPLES.start).contains(&ln_k) => (self.per_step() / 2).max(1),
            ln_k if THERMAL.contains(&ln_k) => self.per_step() / ELSEWHERE_THERMAL[self.0],
            _ => self.per_step(),
        }
    }
}

/// How finely J^2 is solved for one wave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub(crate) level: Level,
    pub(crate) has_stiff_fluid: bool,
    /// Whether the QCD crossover comes while its pairs of modes oscillate.
    pub(crate) has_ripples: bool,
}

impl Resolution {
    pub(crate) const COUNT: usize = 4 * Level::COUNT;

    /// A number below [`COUNT`](Self::COUNT).
    pub(crate) fn index(self) -> usize {
        4 * self.level.0 + 2 * usize::from(self.has_stiff_fluid) + usize::from(self.has_ripples)
    }

    /// How long the pairs around a resonance are followed. A sum up to k eta = X resolves it to about 1/X in s, and a finer
    /// lattice holds a power that needs that.
    pub(crate) fn window(self) -> Window {
        const ENDS: [[f64; Level::COUNT]; 2] =
            [[130.0, 130.0, 150.0, 200.0, 280.0, 400.0], [160.0, 160.0, 280.0, 300.0, 350.0, 400.0]];
        Window::ending_at(ENDS[usize::from(self.has_ripples)][self.level.0])
    }

    /// The same for the pairs near s = 1 in kination, whose source is resonant there and decays only as a root.
    pub(crate) fn window_in_kination(self) -> Window {
        Window::ending_at([300.0, 300.0, 450.0, 600.0, 900.0, 1200.0][self.level.0])
    }

    /// The nodes in s to an e-fold that the ripples need. They reach waves well below the crossover.
    pub(crate) fn ripple_density(self) -> f64 {
        [3.0, 3.0, 6.0, 10.0, 13.0, 13.0][self.level.0]
    }

    pub(crate) fn nodes_in_d(self) -> usize {
        if self.has_ripples { 12 } else { 6 }
    }
}
