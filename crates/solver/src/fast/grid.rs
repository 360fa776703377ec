//! One background on the lattice. Steps are worked out eight at a time, when a mode first needs them.

use super::{
    lattice::{LATTICE, NODES, Times},
    propagator::Propagators,
    single::SingleSteps,
};
use crate::precision::{LATEST_START_LN_A, LEAST_STEP};
use sagenet_cosmology::{
    Background,
    internal::{Densities, Internals},
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp},
    f64x8,
    prelude::*,
};

/// Eight steps. The first three fields hold at each step's start.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Chunk {
    /// V = a''/a.
    pub(super) potential: [f64; LANES],
    /// dV/d eta.
    pub(super) potential_slope: [f64; LANES],
    /// Modes with k above this stop here.
    pub(super) k_stop: [f64; LANES],
    pub(super) steps: SingleSteps,
}

pub(super) struct Grid {
    instructions: Instructions,
    densities: Densities,
    /// The step that holds a_re, shortened to start there.
    first_step: usize,
    first_times: Times,
    latest_start: usize,
    /// aH at the start of each step, from the first one's chunk on.
    horizon: Vec<f64>,
    /// The chunks worked out so far, and where each is kept.
    chunks: Vec<Chunk>,
    places: Vec<Option<u8>>,
}

impl Grid {
    pub(super) fn new(instructions: Instructions, background: &Background) -> Self {
        let lattice = &*LATTICE;
        let step_holding = |ln_a: f64| lattice.ln_a.partition_point(|&start| start <= ln_a) - 1;
        let first_step = step_holding(background.ln_a_standard() + LEAST_STEP);
        let mut first_times = lattice.times[first_step / LANES];
        first_times.set(first_step % LANES, background.ln_a_standard(), lattice.ln_a[first_step + 1]);
        let count = lattice.times.len();
        let mut grid = Self {
            instructions,
            densities: *background.densities(),
            first_step,
            first_times,
            latest_start: step_holding(LATEST_START_LN_A),
            horizon: vec![0.0; count * LANES],
            chunks: Vec::with_capacity(count - first_step / LANES),
            places: vec![None; count],
        };
        grid.set_densities(background.densities());
        grid
    }

    pub(super) fn set_densities(&mut self, densities: &Densities) {
        self.densities = *densities;
        self.chunks.clear();
        self.places.fill(None);
        dispatch!(self.instructions.level(), simd => {
            for index in self.first_step / LANES..=self.latest_start / LANES {
                let times = self.times(index);
                let powers = powers(simd, densities, times, 0);
                let horizon = densities.a4_h2(powers, f64x8::load_array(simd, times.radiation[0])).sqrt() / powers[0];
                horizon.store_slice(&mut self.horizon[index * LANES..][..LANES]);
            }
        });
    }

    #[inline(always)]
    fn times(&self, index: usize) -> &Times {
        if index == self.first_step / LANES { &self.first_times } else { &LATTICE.times[index] }
    }

    pub(super) fn first_step(&self) -> usize {
        self.first_step
    }

    pub(super) fn scale_factor(&self, step: usize) -> f64 {
        self.times(step / LANES).a[0][step % LANES]
    }

    pub(super) fn horizon(&self, step: usize) -> f64 {
        self.horizon[step]
    }

    pub(super) fn last_step_with_horizon_above(&self, k: f64) -> usize {
        self.first_step
            + self.horizon[self.first_step + 1..=self.latest_start].partition_point(|&horizon| horizon > k)
    }

    #[inline(always)]
    pub(super) fn chunk(&mut self, index: usize) -> &Chunk {
        let place = match self.places[index] {
            Some(place) => place,
            None => self.add_chunk(index),
        };
        &self.chunks[usize::from(place)]
    }

    #[inline(never)]
    fn add_chunk(&mut self, index: usize) -> u8 {
        let place = self.chunks.len() as u8;
        self.places[index] = Some(place);
        dispatch!(self.instructions.level(), simd => self.chunks.push(work_out(simd, &self.densities, self.times(index))));
        place
    }
}

/// a and a^p at one node of eight steps.
#[inline(always)]
fn powers<S: Simd>(simd: S, densities: &Densities, times: &Times, node: usize) -> [f64x8<S>; 2] {
    let a = f64x8::load_array(simd, times.a[node]);
    if densities.is_kination() {
        return [a, a * a];
    }
    let ln_a = f64x8::load_array(simd, times.width).mul_add(NODES[node], f64x8::load_array(simd, times.ln_a));
    [a, exp(ln_a * densities.stiff_dilution)]
}

#[inline(always)]
fn work_out<S: Simd>(simd: S, densities: &Densities, times: &Times) -> Chunk {
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    let width = f64x8::load_array(simd, times.width);
    let (mut horizon, mut inverse) = ([zero; 5], [zero; 5]);
    for node in 0..5 {
        let [a, a_p] = powers(simd, densities, times, node);
        // (aH)^2 = G / a^2 = top / bottom, and this form needs one division and one root.
        let top = densities.a4_h2_times_a_p([a, a_p], f64x8::load_array(simd, times.radiation[node]));
        let bottom = a * a * a_p;
        let reciprocal = one / (top * bottom).sqrt();
        (horizon[node], inverse[node]) = (top * reciprocal, bottom * reciprocal);
    }

    // V = (dG/dln a) / 2a^2. Its slope leaves out the thermal table's second derivative.
    let [a, a_p] = powers(simd, densities, times, 0);
    let half_inverse_a2 = one / (a * a * 2.0);
    let potential =
        densities.a4_h2_slope([a, a_p], f64x8::load_array(simd, times.radiation_slope)) * half_inverse_a2;
    let curvature = densities.differentiated().a4_h2_slope([a, a_p], zero) * half_inverse_a2;
    let growth = f64x8::load_array(simd, times.a[4]) / a;
    Chunk {
        potential: potential.to_array(),
        potential_slope: (horizon[0] * (curvature - potential * 2.0)).to_array(),
        k_stop: (horizon[0] * f64x8::load_array(simd, times.stop_ratio)).to_array(),
        steps: SingleSteps::new(simd, &Propagators::across(width, horizon, inverse, growth)),
    }
}
