//! J^2 for pairs of modes up to s = 16, through each of their oscillations: eqs. 27 and 29 of docs/methods.md.
//!
//! At the resonance the sum over time does not converge. So it is closed by a window w, and later times come in by
//! Parseval's theorem: each adds a narrow line at its own s = 1/c_s, with the weight 1 - w^2.

use crate::{
    history::{History, PLASMA, ROW_STEP, STIFF},
    level::{Level, RIPPLES, Resolution},
    modes::{FIRST_PHASE, LANES, Modes, TimeGrid, Window},
    pairs::{AlongD, FAR_FROM, SumNodes, smoothing},
    tensor::TensorMode,
};
use sagenet_vector::{Instructions, dispatch, f32x16, prelude::*};
use std::f64::consts::FRAC_PI_2;

/// What the steps give for one pair.
#[derive(Clone, Copy, Default)]
struct Pair {
    j2: f64,
    /// The product of the two sound waves' invariants, in each fluid.
    invariants: [f64; 2],
}

#[inline(always)]
fn solve_lanes<S: Simd, const FLUIDS: usize>(
    simd: S,
    grid: &TimeGrid,
    green: &[[f32; 2]],
    lanes: &[[f32; LANES]; 2],
) -> [Pair; LANES] {
    let mut first = Modes::<S, FLUIDS>::new(grid, f32x16::load_array(simd, lanes[0]));
    let mut second = Modes::<S, FLUIDS>::new(grid, f32x16::load_array(simd, lanes[1]));
    let [mut real, mut imaginary] = [f32x16::splat(simd, 0.0); 2];
    for (number, (step, green)) in grid.steps.iter().zip(green).enumerate() {
        first.advance(grid, number);
        second.advance(grid, number);
        let mut source = first.potential * second.potential * 2.0;
        for fluid in 0..FLUIDS {
            source = (first.velocity(fluid) * step.source[fluid]).mul_add(second.velocity(fluid), source);
        }
        (real, imaginary) = (source.mul_add(green[0], real), source.mul_add(green[1], imaginary));
    }
    let mut pairs = [Pair::default(); LANES];
    for (lane, pair) in pairs.iter_mut().enumerate() {
        pair.j2 = f64::from(real[lane]).powi(2) + f64::from(imaginary[lane]).powi(2);
        for fluid in 0..FLUIDS {
            pair.invariants[fluid] =
                f64::from(first.invariant[fluid][lane]) * f64::from(second.invariant[fluid][lane]);
        }
    }
    pairs
}

/// One wave on one history.
pub(crate) struct Wave<'a> {
    pub(crate) history: &'a History,
    pub(crate) ln_k: f64,
    pub(crate) instructions: Instructions,
}

impl Wave<'_> {
    /// Above this s there is no resonance.
    fn last_resonance(&self) -> f64 {
        1.25 / self.history.slowest.min(0.46)
    }

    pub(crate) fn resolution(&self, level: Level) -> Resolution {
        let ln_p = self.ln_k + highest_mode(self.last_resonance()).ln();
        // The first waves of that span enter during the crossover.
        let has_ripples = (RIPPLES.start + 1.5..RIPPLES.end).contains(&self.ln_k)
            && self.history.at(-self.ln_k).enthalpy[STIFF] < 1.9;
        Resolution { level, has_stiff_fluid: TimeGrid::needs_stiff_fluid(self.history, ln_p), has_ripples }
    }

    /// The pairs up to each of these s share a window and a time grid.
    fn runs(&self, resolution: Resolution) -> [(f64, Window); 4] {
        const KINATION_FROM: f64 = 0.96;
        let entry = self.history.at(-self.ln_k);
        let is_kination = entry.sound_speed2[STIFF] >= KINATION_FROM && entry.enthalpy[STIFF] > 0.1;
        let first =
            if is_kination { (1.3, resolution.window_in_kination()) } else { (1.0, resolution.window()) };
        let beyond = if resolution.has_stiff_fluid { Window::LONG } else { Window::SHORT };
        [first, (self.last_resonance(), resolution.window()), (6.0, beyond), (f64::INFINITY, beyond)]
    }

    /// Every pair at these values of s and d.
    fn solve(&self, sums: &[f64], differences: &[f64], tensor: &TensorMode, window: Window) -> Vec<Pair> {
        let grid = TimeGrid::new(self.history, self.ln_k, highest_mode(sums[sums.len() - 1]), window);
        let green: Vec<[f32; 2]> = (grid.steps.iter())
            .map(|step| {
                tensor.at(step.instant.ln_eta, step.instant.x).map(|part| (part * step.weight) as f32)
            })
            .collect();
        let modes: Vec<[f64; 2]> = sums
            .iter()
            .flat_map(|s| differences.iter().map(move |d| [0.5 * (s + d), 0.5 * (s - d)]))
            .collect();
        let solve = |modes: &[[f64; 2]]| {
            let lanes = [0, 1]
                .map(|which| std::array::from_fn(|lane| modes[lane.min(modes.len() - 1)][which] as f32));
            if grid.has_stiff_fluid {
                dispatch!(self.instructions.level(), simd => solve_lanes::<_, 2>(simd, &grid, &green, &lanes))
            } else {
                dispatch!(self.instructions.level(), simd => solve_lanes::<_, 1>(simd, &grid, &green, &lanes))
            }
        };
        modes.chunks(LANES).flat_map(solve).take(modes.len()).collect()
    }

    /// At each node in s, the late resonance's J^2 over the product of the invariants: for the plasma, for the stiff fluid,
    /// and for their interference, which counts while their sound waves keep in step.
    fn late_lines(&self, nodes: &SumNodes, [of_stiff, window]: [Window; 2]) -> [Vec<f64>; 3] {
        const STRIDE: usize = 4;
        const NEGLIGIBLE: f64 = 1e-5;
        let (mut lines, ln_a_unit) =
            ([(); 3].map(|()| vec![0.0; nodes.s.len()]), self.history.at(-self.ln_k).ln_a);
        let (first, mut totals) = (History::place(window.start.ln() - self.ln_k).0, [0.0; 3]);
        for (index, row) in self.history.rows.iter().enumerate().skip(first).step_by(STRIDE) {
            let x = (History::ln_eta(index) + self.ln_k).exp();
            let whole = FRAC_PI_2 * (2.0 * (ln_a_unit - row.ln_a)).exp() * x * ROW_STEP * STRIDE as f64;
            let area = whole * (1.0 - window.at(x).powi(2));
            let speed = row.sound_speed2.map(f64::sqrt);
            let lag = x * (row.mean_sound_speed[STIFF] / row.mean_sound_speed[PLASMA] - 1.0);
            nodes.add_line(&mut lines[PLASMA], 1.0 / speed[PLASMA], area * speed[PLASMA]);
            totals[STIFF] += whole * (1.0 - of_stiff.at(x).powi(2)) * speed[STIFF];
            totals[2] += 2.0 * area * speed[STIFF] * (-0.5 * lag * lag).exp();
            if x > of_stiff.end && area < NEGLIGIBLE * totals[STIFF] {
                break;
            }
        }
        let resonance = 1.0 / self.history.rows[0].sound_speed2[STIFF].sqrt();
        (1..3).for_each(|line| nodes.add_line(&mut lines[line], resonance, totals[line]));
        lines
    }

    /// s^4 J^2 times [`smoothing`] at each node, where a = 1 at k eta = 1.
    pub(crate) fn near_pairs(
        &self,
        resolution: Resolution,
        nodes: &SumNodes,
        differences: &[f64],
    ) -> Vec<AlongD> {
        let runs = self.runs(resolution);
        let span = [FIRST_PHASE / (2.0 * FAR_FROM), 1.1 * runs[0].1.end].map(|x| x.ln() - self.ln_k);
        let (tensor, mut pairs) = (TensorMode::new(self.history, self.ln_k, span), Vec::new());
        for (highest, window) in runs {
            let sums = &nodes.s[pairs.len() / differences.len()..nodes.s.partition_point(|&s| s <= highest)];
            if !sums.is_empty() {
                pairs.extend(self.solve(sums, differences, &tensor, window));
            }
        }
        let lines = self.late_lines(nodes, [runs[0].1, runs[1].1]);
        let along_d = |(node, pairs): (usize, &[Pair])| {
            let mut values = AlongD::default();
            for ((value, Pair { j2, invariants: [plasma, stiff] }), &d) in
                values.iter_mut().zip(pairs).zip(differences)
            {
                let late = plasma * lines[PLASMA][node]
                    + stiff * lines[STIFF][node]
                    + (plasma * stiff).sqrt() * lines[2][node];
                *value = ((j2 + late) * nodes.s[node].powi(4) * smoothing(d)) as f32;
            }
            values
        };
        pairs.chunks(differences.len()).enumerate().map(along_d).collect()
    }
}

/// The greatest u of the pairs up to this s.
fn highest_mode(s: f64) -> f64 {
    0.5 * (s + 1.0)
}
