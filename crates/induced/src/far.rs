//! J^2 for pairs of modes far above the wave, which make the spectrum's low tail.
//!
//! The two modes are then alike but for a slow beat, so the source is that of one mode with itself, times cos((p - q) r),
//! where r is the sound horizon. Its fast oscillation is closed by a window, which leaves its mean: the sound wave's invariant
//! times c_s / a^2. Each mode is solved once for all waves.

use crate::{
    history::{History, ROW_STEP},
    lagrange,
    level::{HIGHEST, MOST_NODES, NODE_STEP, RIPPLES},
    modes::{Modes, TimeGrid, Window},
    near::Wave,
    pairs::{FAR_NODES, nodes_in_d, smoothing},
    tensor::TensorMode,
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{load_padded, sin_cos},
    f32x16, f64x8,
    prelude::*,
};
use std::array::from_fn;

/// The windows in p eta and in k eta. The second is as long as the history's rows can resolve.
const OF_THE_MODE: Window = Window::SHORT;
const OF_THE_WAVE: Window = Window::LONG;

/// The far pairs lie this far apart in ln p, as the closest nodes in k do. Beyond the ripples only every fourth is solved.
pub(crate) const MODE_STEP: f64 = NODE_STEP / MOST_NODES as f64;
const SPARSE: usize = MOST_NODES as usize;

/// The far pairs of a wave start this many steps above it, at s = 11.5.
pub(crate) const FIRST_PAIR: i32 = 28;

/// The number of the last mode, which leaves room to interpolate above the highest wave.
const LAST_MODE: usize = ((HIGHEST / NODE_STEP) as usize + 22) * SPARSE;

/// One mode's source with itself.
#[derive(Debug)]
struct OwnSource {
    first_row: usize,
    /// What the others are in units of: a / p at p eta = 1.
    unit: f64,
    /// a S d eta of each fluid at the history's rows, up to the window's end.
    early: Vec<[f32; 2]>,
    /// From then on a S is this times c_s / a.
    invariant: [f64; 2],
}

/// The source of each fluid at each step, and the invariants.
#[inline(always)]
fn follow<S: Simd>(simd: S, grid: &TimeGrid) -> (Vec<[f32; 2]>, [f32; 2]) {
    let (mut mode, mut sources) =
        (Modes::<S, 2>::new(grid, f32x16::splat(simd, 1.0)), Vec::with_capacity(grid.steps.len()));
    for (number, step) in grid.steps.iter().enumerate() {
        mode.advance(grid, number);
        let [plasma, stiff] = [0, 1].map(|fluid| step.source[fluid] * mode.velocity(fluid)[0].powi(2));
        sources.push([plasma + 2.0 * mode.potential[0].powi(2), stiff]);
    }
    (sources, mode.invariant.map(|lanes| lanes[0]))
}

/// c_s d eta / a of each fluid at a row.
fn late_source(history: &History, index: usize) -> [f64; 2] {
    let row = &history.rows[index];
    let per_speed = ROW_STEP * (History::ln_eta(index) - row.ln_a).exp();
    row.sound_speed2.map(|speed2| per_speed * speed2.sqrt())
}

impl OwnSource {
    fn new(history: &History, late: &[[f64; 2]], ln_p: f64, instructions: Instructions) -> Self {
        let grid = TimeGrid::new(history, ln_p, 1.0, OF_THE_MODE);
        let (sources, invariant) = dispatch!(instructions.level(), simd => follow(simd, &grid));
        let a_unit = history.at(-ln_p).ln_a.exp();
        let invariant = invariant.map(|one| f64::from(one) * a_unit * ln_p.exp());
        let [first_row, opening, last_row] = [grid.steps[0].instant.x, OF_THE_MODE.start, OF_THE_MODE.end]
            .map(|x| History::place(x.ln() - ln_p - 1e-9).0);
        let mut early = vec![[0.0; 2]; last_row + 5 - first_row];
        for (step, source) in grid.steps.iter().zip(sources) {
            let (row, share) = History::place(step.instant.ln_eta);
            for fluid in 0..2 {
                let whole = step.weight * f64::from(source[fluid]);
                early[row - first_row][fluid] += (1.0 - share) * whole;
                early[row + 1 - first_row][fluid] += share * whole;
            }
        }
        for (row, early) in (first_row..).zip(&mut early).skip(opening - first_row) {
            let rest = 1.0 - OF_THE_MODE.at((History::ln_eta(row) + ln_p).exp());
            (0..2).for_each(|fluid| early[fluid] += rest * invariant[fluid] * late[row][fluid]);
        }
        let early = early.into_iter().map(|both| both.map(|one| one as f32)).collect();
        Self { first_row, unit: a_unit * (-ln_p).exp(), early, invariant }
    }
}

/// A complex value at each node in d.
type Beats = [[f64; 8]; 2];

/// The sources of the modes at all nodes of one history.
#[derive(Debug)]
pub(crate) struct FarModes {
    modes: Vec<Option<OwnSource>>,
    late: Vec<[f64; 2]>,
}

impl FarModes {
    pub(crate) fn new(history: &History, instructions: Instructions) -> Self {
        let late: Vec<_> = (0..history.rows.len()).map(|row| late_source(history, row)).collect();
        let mode = |number: usize| {
            let ln_p = MODE_STEP * number as f64;
            (number.is_multiple_of(SPARSE) || RIPPLES.contains(&ln_p))
                .then(|| OwnSource::new(history, &late, ln_p, instructions))
        };
        Self { modes: (0..=LAST_MODE).map(mode).collect(), late }
    }

    /// (p/k)^4 J^2 times [`smoothing`], where a = 1 at k eta = 1. The modes lie at even steps, from [`FIRST_PAIR`] above the
    /// wave up to the last.
    pub(crate) fn far_pairs(&self, wave: &Wave<'_>) -> Vec<[f64; 8]> {
        let first = ((wave.ln_k / MODE_STEP) as i32 + FIRST_PAIR) as usize;
        let solved =
            dispatch!(wave.instructions.level(), simd => self.sums(simd, wave, first / SPARSE * SPARSE));
        let sparse: Vec<[f64; 8]> = solved.iter().step_by(SPARSE).flatten().copied().collect();
        let between = |step: usize| {
            let (first, weights) = lagrange::within(step as f64 / SPARSE as f64, sparse.len());
            let add =
                |sum: [f64; 8], (weight, pair): (f64, &[f64; 8])| from_fn(|d| sum[d] + weight * pair[d]);
            weights.into_iter().zip(&sparse[first..]).fold([0.0; 8], add)
        };
        (first % SPARSE..solved.len()).map(|step| solved[step].unwrap_or_else(|| between(step))).collect()
    }

    /// The same at the solved modes from `first` on.
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, wave: &Wave<'_>, first: usize) -> Vec<Option<[f64; 8]>> {
        let first_row = self.modes[LAST_MODE].as_ref().map_or(0, |last| last.first_row);
        let green = green(simd, wave, first_row);
        // The late integral from each row on, for each fluid.
        let mut rest = vec![[Beats::default(); 2]; green.len() + 1];
        for (place, (green, late)) in green.iter().zip(&self.late[first_row..]).enumerate().rev() {
            for (fluid, part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let before = f64x8::load_array(simd, rest[place + 1][fluid][part]);
                rest[place][fluid][part] =
                    f64x8::load_array(simd, green[fluid][part]).mul_add(late[fluid], before).to_array();
            }
        }
        let smoothing = f64x8::load_array(simd, differences(simd).to_array().map(smoothing));
        let ln_unit = wave.ln_k - wave.history.at(-wave.ln_k).ln_a;
        let mut pairs = Vec::with_capacity(self.modes.len());
        for (node, mode) in self.modes.iter().enumerate().skip(first) {
            let Some(mode) = mode else {
                pairs.push(None);
                continue;
            };
            let (start, mut sums) = (mode.first_row - first_row, [[f64x8::splat(simd, 0.0); 2]; 2]);
            let terms = mode.early.iter().map(|both| both.map(f64::from)).zip(&green[start..]);
            for (source, green) in terms.chain([(mode.invariant, &rest[start + mode.early.len()])]) {
                for (fluid, part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    sums[fluid][part] =
                        f64x8::load_array(simd, green[fluid][part]).mul_add(source[fluid], sums[fluid][part]);
                }
            }
            let unit = mode.unit * (ln_unit + 2.0 * (MODE_STEP * node as f64 - wave.ln_k)).exp();
            let (real, imaginary) = ((sums[0][0] + sums[1][0]) * unit, (sums[0][1] + sums[1][1]) * unit);
            pairs.push(Some(((real * real + imaginary * imaginary) * smoothing).to_array()));
        }
        pairs
    }
}

/// g cos(d k r) of each fluid, under the wave's window, at the rows from `first_row` on.
#[inline(always)]
fn green<S: Simd>(simd: S, &Wave { history, ln_k, .. }: &Wave<'_>, first_row: usize) -> Vec<[Beats; 2]> {
    let last_row = History::place(OF_THE_WAVE.end.ln() - ln_k).0;
    let tensor = TensorMode::new(history, ln_k, [first_row, last_row + 1].map(History::ln_eta));
    let d = differences(simd);
    let mut green = Vec::with_capacity(last_row + 1 - first_row);
    for row in first_row..=last_row {
        let x = (History::ln_eta(row) + ln_k).exp();
        let g = tensor.at_row(row, x).map(|part| part * OF_THE_WAVE.at(x));
        let mut both = [Beats::default(); 2];
        for (beats, speed) in both.iter_mut().zip(history.rows[row].mean_sound_speed) {
            let beat = sin_cos(d * (x * speed)).1;
            *beats = [(beat * g[0]).to_array(), (beat * g[1]).to_array()];
        }
        green.push(both);
    }
    green
}

/// The nodes in d, as a vector.
#[inline(always)]
fn differences<S: Simd>(simd: S) -> f64x8<S> {
    load_padded(simd, &nodes_in_d(FAR_NODES))
}
