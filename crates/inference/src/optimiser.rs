//! The highest ln L near a start, in the unit cube. It knows no physics.
//!
//! Our likelihoods have walls, kinks and thin ridges, so no gradient is used. Each search is an evolution strategy that adapts
//! its covariance (Hansen's CMA-ES, with a Cholesky factor for the matrix's root). Many searches advance together, so that a
//! user's function is called once a generation. Each has its own random stream, so threads never change a result.

use crate::FitError;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use rand_distr::StandardNormal;
use rayon::{ThreadPool, prelude::*};
use sagenet_vector::Cholesky;

/// The cube is open at its upper end.
pub(crate) const HIGHEST_COORDINATE: f64 = 1.0 - 1e-13;

/// ln L of each position, which may be minus infinity.
pub(crate) type Objective<'a> = dyn FnMut(&[&[f64]]) -> Result<Vec<f64>, FitError> + 'a;

/// A position with its ln L.
#[derive(Clone, Debug)]
pub(crate) struct Peak {
    pub(crate) position: Vec<f64>,
    pub(crate) ln_l: f64,
}

/// How hard a search tries.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// It ends when ln L is known to about this.
    tolerance: f64,
    /// A generation has twice as many trials, and more with more axes.
    least_parents: u32,
}

impl Effort {
    pub(crate) const ROUGH: Self = Self { tolerance: 0.1, least_parents: 3 };

    /// A larger generation is not caught by ripples, such as those of the pulsars' densities.
    pub(crate) fn thorough(tolerance: f64) -> Self {
        Self { tolerance, least_parents: 5 }
    }
}

/// The strategy's usual constants, for some number of free axes.
struct Rates {
    /// Of the better half of a generation. They sum to 1.
    weights: Vec<f64>,
    effective_parents: f64,
    step_path: f64,
    step_damping: f64,
    covariance_path: f64,
    rank_one: f64,
    rank_many: f64,
    /// The mean length of a standard normal vector.
    usual_length: f64,
}

impl Rates {
    fn new(size: usize, least_parents: u32) -> Self {
        let n = size.max(1) as f64;
        let parents = least_parents + (1.5 * n.ln()) as u32;
        let raw: Vec<f64> =
            (1..=parents).map(|rank| ((f64::from(parents) + 0.5) / f64::from(rank)).ln()).collect();
        let weights: Vec<f64> = raw.iter().map(|weight| weight / raw.iter().sum::<f64>()).collect();
        let mu = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
        let step_path = (mu + 2.0) / (n + mu + 5.0);
        Self {
            weights,
            effective_parents: mu,
            step_path,
            step_damping: 1.0 + step_path + 2.0 * (((mu - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0),
            covariance_path: (4.0 + mu / n) / (n + 4.0 + 2.0 * mu / n),
            rank_one: 2.0 / ((n + 1.3).powi(2) + mu),
            rank_many: 2.0 * (mu - 1.75 + 1.0 / mu) / ((n + 2.0).powi(2) + mu),
            usual_length: n.sqrt() * (1.0 - 0.25 / n + 1.0 / (21.0 * n * n)),
        }
    }
}

/// One member of a generation.
#[derive(Clone, Default)]
struct Trial {
    /// A standard normal vector, and the step that the covariance makes of it.
    normal: Vec<f64>,
    step: Vec<f64>,
    /// Moved into the cube, by this squared distance in units of the search's widths.
    position: Vec<f64>,
    overshoot: f64,
    ln_l: f64,
}

/// One search.
pub(crate) struct Search {
    pub(crate) best: Peak,
    /// The axes that it may move along. The vectors below have an entry for each.
    axes: Vec<usize>,
    mean: Vec<f64>,
    scale: f64,
    /// Along any one axis. Where that is level, the steps would grow without end.
    pub(crate) longest_step: f64,
    covariance: Vec<f64>,
    step_path: Vec<f64>,
    covariance_path: Vec<f64>,
    rates: Rates,
    random: ChaCha8Rng,
    trials: Vec<Trial>,
    tolerance: f64,
    /// How far the median of the last generation lay below the best.
    last_fall: f64,
    best_median: f64,
    generations_left: usize,
    /// Generations in a row that were level, and that brought no gain.
    level: usize,
    idle: usize,
}

impl Search {
    /// It starts with steps of this `covariance(axis, axis)`.
    pub(crate) fn new(
        start: Peak,
        axes: Vec<usize>,
        covariance: impl Fn(usize, usize) -> f64,
        Effort { tolerance, least_parents }: Effort,
        seed: u64,
    ) -> Self {
        let (size, rates) = (axes.len(), Rates::new(axes.len(), least_parents));
        let trial = Trial { position: start.position.clone(), ..Trial::default() };
        Self {
            mean: axes.iter().map(|&axis| start.position[axis]).collect(),
            scale: 1.0,
            longest_step: 0.5,
            covariance: (0..size * size)
                .map(|entry| covariance(axes[entry / size], axes[entry % size]))
                .collect(),
            step_path: vec![0.0; size],
            covariance_path: vec![0.0; size],
            trials: vec![trial; 2 * rates.weights.len()],
            random: ChaCha8Rng::seed_from_u64(seed),
            last_fall: f64::INFINITY,
            generations_left: if size == 0 { 0 } else { 100 + 8 * size * size },
            best_median: f64::NEG_INFINITY,
            level: 0,
            idle: 0,
            best: start,
            axes,
            rates,
            tolerance,
        }
    }

    fn is_running(&self) -> bool {
        self.generations_left > 0 && self.level < 3 && self.idle < 20 + 4 * self.axes.len()
    }

    /// The covariance of the Gaussian whose ln falls off as ln L did in the last generation, row by row over its axes.
    pub(crate) fn covariance_of_the_peak(&self) -> Vec<f64> {
        let factor = self.scale.powi(2) * self.axes.len() as f64 / (2.0 * self.last_fall.clamp(1e-9, 1e9));
        self.covariance.iter().map(|entry| factor * entry).collect()
    }

    /// Each axis is narrowed alone, so that a level one does not slow the others.
    fn limit_the_steps(&mut self) {
        let size = self.axes.len();
        let excess =
            |row: usize| (self.scale * self.covariance[row * (size + 1)].sqrt() / self.longest_step).max(1.0);
        let excess: Vec<f64> = (0..size).map(excess).collect();
        for (index, entry) in self.covariance.iter_mut().enumerate() {
            *entry /= excess[index / size] * excess[index % size];
        }
        self.covariance_path.iter_mut().zip(excess).for_each(|(entry, excess)| *entry /= excess);
    }

    fn propose(&mut self) {
        self.limit_the_steps();
        let (size, covariance) = (self.axes.len(), &self.covariance);
        let variance = |row: usize| covariance[row * (size + 1)];
        let factor =
            Cholesky::new(size, |row, column| covariance[row * size + column], |row| 1e-14 * variance(row));
        for trial in &mut self.trials {
            trial.normal.clear();
            trial.normal.extend((0..size).map(|_| self.random.sample::<f64, _>(StandardNormal)));
            let along = |row: usize| {
                factor.row(row).iter().zip(&trial.normal).map(|(entry, z)| entry * z).sum::<f64>()
            };
            trial.step.clear();
            trial.step.extend((0..size).map(along));
            trial.overshoot = 0.0;
            for (row, &axis) in self.axes.iter().enumerate() {
                let free = self.mean[row] + self.scale * trial.step[row];
                // Unlike `clamp`, this leaves no NaN.
                trial.position[axis] = if free > 0.0 { free.min(HIGHEST_COORDINATE) } else { 0.0 };
                trial.overshoot += ((free - trial.position[axis]) / self.scale).powi(2) / variance(row);
            }
        }
    }

    /// Puts the trials in order, from the best down. Leaving the cube costs a little, which draws the mean back.
    fn rank(&mut self) {
        self.trials.sort_by(|left, right| right.ln_l.total_cmp(&left.ln_l));
        let (first, median) = (&self.trials[0], self.trials[self.trials.len() / 2].ln_l);
        let spread = first.ln_l - median;
        // A lucky first trial may stay the best for long, while the others still close in on a ridge.
        let has_gained =
            first.ln_l > self.best.ln_l + 0.1 * self.tolerance || median > self.best_median + self.tolerance;
        (self.idle, self.best_median) =
            (if has_gained { 0 } else { self.idle + 1 }, self.best_median.max(median));
        self.level = if spread < self.tolerance { self.level + 1 } else { 0 };
        if first.ln_l > self.best.ln_l {
            self.best = Peak { position: first.position.clone(), ln_l: first.ln_l };
        }
        if spread.is_finite() {
            self.last_fall = self.best.ln_l - median;
        }
        let cost = 0.2 * if spread.is_finite() { spread.max(self.tolerance) } else { self.tolerance };
        let merit = |trial: &Trial| trial.ln_l - cost * trial.overshoot;
        self.trials.sort_by(|left, right| merit(right).total_cmp(&merit(left)));
    }

    /// Where the trials teach nothing, it draws nearer to the best point, or without one, looks further.
    fn retreat(&mut self) {
        self.mean = self.axes.iter().map(|&axis| self.best.position[axis]).collect();
        self.scale *= if self.best.ln_l.is_finite() { 0.4 } else { 2.0 };
    }

    fn learn(&mut self) {
        self.generations_left -= 1;
        self.rank();
        // Outside a corner of the cube all trials are one point, which need not be the best.
        let is_stranded = self.level > 0 && self.last_fall > 10.0 * self.tolerance;
        if !self.trials[0].ln_l.is_finite() || is_stranded {
            self.level = 0;
            return self.retreat();
        }
        let (size, rates) = (self.axes.len(), &self.rates);
        let allowed = || self.trials.iter().zip(&rates.weights).filter(|parent| parent.0.ln_l.is_finite());
        let total: f64 = allowed().map(|parent| parent.1).sum();
        let mean_of = |value: &dyn Fn(&Trial) -> f64| {
            allowed().map(|(trial, weight)| weight * value(trial)).sum::<f64>() / total
        };
        let followed = |path: f64, rate: f64, step: f64| {
            (1.0 - rate) * path + (rate * (2.0 - rate) * rates.effective_parents).sqrt() * step
        };
        for row in 0..size {
            let step = mean_of(&|trial| trial.step[row]);
            self.mean[row] += self.scale * step;
            self.covariance_path[row] = followed(self.covariance_path[row], rates.covariance_path, step);
            self.step_path[row] =
                followed(self.step_path[row], rates.step_path, mean_of(&|trial| trial.normal[row]));
        }
        for (index, entry) in self.covariance.iter_mut().enumerate() {
            let (row, column) = (index / size, index % size);
            *entry = (1.0 - rates.rank_one - rates.rank_many) * *entry
                + rates.rank_one * self.covariance_path[row] * self.covariance_path[column]
                + rates.rank_many * mean_of(&|trial| trial.step[row] * trial.step[column]);
        }
        let length = self.step_path.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
        self.scale *= (rates.step_path / rates.step_damping * (length / rates.usual_length - 1.0)).exp();
    }
}

/// Takes every search to its end.
pub(crate) fn climb(
    searches: &mut [Search],
    pool: &ThreadPool,
    objective: &mut Objective<'_>,
) -> Result<(), FitError> {
    const SEARCHES_AT_ONCE: usize = 32;
    let mut running: Vec<&mut Search> = searches.iter_mut().collect();
    loop {
        running.retain(|search| search.is_running());
        if running.is_empty() {
            return Ok(());
        }
        let for_each = |running: &mut [&mut Search], work: fn(&mut Search)| {
            if running.len() <= SEARCHES_AT_ONCE {
                return running.iter_mut().for_each(|search| work(search));
            }
            pool.install(|| {
                running.par_iter_mut().with_min_len(SEARCHES_AT_ONCE).for_each(|search| work(search))
            });
        };
        for_each(&mut running, Search::propose);
        let positions: Vec<&[f64]> =
            running.iter().flat_map(|search| &search.trials).map(|trial| &trial.position[..]).collect();
        let ln_l = objective(&positions)?;
        running
            .iter_mut()
            .flat_map(|search| &mut search.trials)
            .zip(ln_l)
            .for_each(|(trial, ln_l)| trial.ln_l = ln_l);
        for_each(&mut running, Search::learn);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn climbed(start: &[f64], axes: Vec<usize>, ln_l: impl Fn(&[f64]) -> f64) -> Search {
        let start = Peak { position: start.into(), ln_l: ln_l(start) };
        let mut searches = [Search::new(
            start,
            axes,
            |row, column| 0.01 * f64::from(row == column),
            Effort::thorough(1e-4),
            0,
        )];
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        climb(&mut searches, &pool, &mut |all| Ok(all.iter().map(|one| ln_l(one)).collect())).unwrap();
        let [search] = searches;
        search
    }

    #[test]
    fn it_follows_a_thin_curved_ridge_to_its_top() {
        let ridge = |x: &[f64]| -((x[1] - x[0] * x[0]) / 3e-3).powi(2) - ((x[0] - 0.8) / 0.1).powi(2);
        for start in [0.1, 0.2, 0.3, 0.5, 0.7, 0.95] {
            let best = climbed(&[start, 0.9, 0.5], vec![0, 1, 2], ridge).best;
            assert!(best.ln_l > -1e-3 && (best.position[1] - 0.64).abs() < 0.01, "{start}: {best:?}");
        }
    }

    #[test]
    fn it_reaches_a_wall_and_a_face_of_the_cube_and_leaves_a_held_axis_alone() {
        let ln_l = |x: &[f64]| if x[0] > 0.7 { f64::NEG_INFINITY } else { 10.0 * (x[0] - x[1] + x[2]) };
        let best = climbed(&[0.9, 0.5, 0.25], vec![0, 1], ln_l).best;
        assert!(best.ln_l > 9.49 && best.position[2] == 0.25, "{best:?}");
    }

    #[test]
    fn it_learns_a_peaks_width() {
        let ln_l = |x: &[f64]| -0.5 * x.iter().map(|x| ((x - 0.6) / 0.02).powi(2)).sum::<f64>();
        let covariance = climbed(&[0.3; 10], (0..10).collect(), ln_l).covariance_of_the_peak();
        assert!((0..10).all(|axis| (0.01..0.04).contains(&covariance[11 * axis].sqrt())), "{covariance:?}");
    }
}
