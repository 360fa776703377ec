//! A fit's ln L over a cube whose axes are straight in the chain's columns, with what its posterior knows of it.

use crate::{
    Distribution, FitError, Posterior,
    evaluation::Evaluate,
    optimiser::{Effort, HIGHEST_COORDINATE, Peak, Search, climb},
    sampler::LARGEST_BATCH,
    space::Space,
    statistics::moments,
};
use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng};
use rayon::ThreadPool;
use sagenet_observations::ObservationError;

/// So many samples of the posterior are starts to choose from.
const SAMPLES: usize = 6000;

/// What lies this far below the top of ln L no longer matters: three sigma.
pub(super) const DEPTH: f64 = 4.5;

/// A search's first steps, in the posterior's widths. Beside a plateau a peak is a thin ledge, which long steps would leave.
pub(super) const ANY_STEPS: [f64; 2] = [0.01, 0.4];
pub(super) const LEDGE_STEPS: [f64; 2] = [0.003, 0.01];

/// How a report gets its likelihoods.
pub(super) struct Evaluations<'a> {
    pub(super) pool: &'a ThreadPool,
    pub(super) evaluator: &'a mut dyn Evaluate,
    /// Takes the count so far, and stops the work by returning `false`.
    pub(super) progress: &'a mut dyn FnMut(usize) -> bool,
    pub(super) count: usize,
}

impl Evaluations<'_> {
    pub(super) fn at(&mut self, space: &Space<'_>, positions: &[&[f64]]) -> Result<Vec<f64>, FitError> {
        let mut all = Vec::with_capacity(positions.len());
        for batch in positions.chunks(LARGEST_BATCH) {
            (self.progress)(self.count).then_some(()).ok_or(FitError::Interrupted)?;
            self.count += batch.len();
            all.extend(self.evaluator.ln_likelihoods(self.pool, space, batch, None)?);
        }
        Ok(all)
    }
}

pub(super) struct Landscape<'a, 'b> {
    pub(super) space: Space<'a>,
    pub(super) distributions: Vec<Distribution>,
    evaluations: &'a mut Evaluations<'b>,
    /// From the highest ln L down. The first is the fit's own best.
    pub(super) samples: Vec<Peak>,
    /// Theirs, row by row.
    covariance: Vec<f64>,
    random: ChaCha8Rng,
    /// A search goes further into a normal prior's tails than any draw, and may leave a table there.
    pub(super) outside_a_table: Option<String>,
}

impl<'a, 'b> Landscape<'a, 'b> {
    pub(super) fn new(
        space: &Space<'a>,
        posterior: &Posterior,
        evaluations: &'a mut Evaluations<'b>,
    ) -> Result<Self, FitError> {
        // Only the prior's ends matter to the highest ln L.
        let mut space = space.redistributed(|_, marginal| Distribution { normal: None, ..marginal });
        space.shear = None;
        space.extras.iter_mut().for_each(|one| one.input.correlation = None);
        let mut landscape = Self {
            distributions: space.axes().into_iter().map(|axis| axis.1).collect(),
            space,
            evaluations,
            samples: Vec::new(),
            covariance: Vec::new(),
            random: ChaCha8Rng::seed_from_u64(posterior.setup.seed),
            outside_a_table: None,
        };
        let (columns, count) = (&posterior.columns, posterior.columns[0].samples.len());
        let position = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
            (0..landscape.size()).map(|axis| landscape.coordinate(axis, value(axis))).collect()
        };
        let spread = (0..count)
            .step_by(count.div_ceil(SAMPLES))
            .map(|index| position(&|axis| columns[axis].samples[index]));
        let positions = [position(&|axis| columns[axis].best)].into_iter().chain(spread).collect();
        landscape.samples = landscape.peaks(positions)?;
        landscape.samples[1..].sort_by(|left, right| right.ln_l.total_cmp(&left.ln_l));
        landscape.covariance = moments(landscape.samples.iter().map(|sample| &sample.position[..])).1;
        Ok(landscape)
    }

    pub(super) fn size(&self) -> usize {
        self.distributions.len()
    }

    /// Of a value as the chain has it.
    pub(super) fn coordinate(&self, axis: usize, shown: f64) -> f64 {
        self.distributions[axis].flat_probability(shown).min(HIGHEST_COORDINATE)
    }

    pub(super) fn shown(&self, axis: usize, coordinate: f64) -> f64 {
        self.distributions[axis].shown(self.distributions[axis].quantile(coordinate))
    }

    pub(super) fn covariance(&self, row: usize, column: usize) -> f64 {
        // An axis along which all the samples agree still needs some width.
        self.covariance[row * self.size() + column] + 1e-24 * f64::from(row == column)
    }

    fn ln_likelihoods(&mut self, positions: &[&[f64]]) -> Result<Vec<f64>, FitError> {
        let found = self.evaluations.at(&self.space, positions);
        let Err(error @ FitError::Likelihood { cause: ObservationError::OutsideTable(_), .. }) = &found
        else {
            return found;
        };
        if let [_] = positions {
            self.outside_a_table = Some(error.to_string());
            return Ok(vec![f64::NEG_INFINITY]);
        }
        let (first, second) = positions.split_at(positions.len() / 2);
        Ok([self.ln_likelihoods(first)?, self.ln_likelihoods(second)?].concat())
    }

    /// These positions with their ln L.
    pub(super) fn peaks(&mut self, positions: Vec<Vec<f64>>) -> Result<Vec<Peak>, FitError> {
        let ln_l = self.ln_likelihoods(&positions.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        Ok(positions.into_iter().zip(ln_l).map(|(position, ln_l)| Peak { position, ln_l }).collect())
    }

    /// One that is log-uniform between these.
    pub(super) fn scale_within(&mut self, [least, most]: [f64; 2]) -> f64 {
        least * (most / least).powf(self.random.random())
    }

    pub(super) fn uniform_position(&mut self) -> Vec<f64> {
        (0..self.size()).map(|_| self.random.random()).collect()
    }

    /// For each peak's place and axis, `steps` points on the line through that peak along that axis.
    fn lines(
        &mut self,
        peaks: &[Peak],
        lines: &[(usize, usize)],
        steps: u32,
    ) -> Result<Vec<Vec<Peak>>, FitError> {
        let mut positions = Vec::new();
        for &(place, axis) in lines {
            let offset: f64 = self.random.random();
            positions.extend((0..steps).map(|step| {
                let mut position = peaks[place].position.clone();
                position[axis] = (f64::from(step) + offset) / f64::from(steps);
                position
            }));
        }
        Ok(self.peaks(positions)?.chunks(steps as usize).map(<[Peak]>::to_vec).collect())
    }

    /// For each axis along which a peak is level, the best point off that plateau, with the peak's place.
    ///
    /// A search cannot leave a plateau, such as that of `DN_re` until it brings the spectrum's end into the data's band.
    pub(super) fn off_the_plateaus(
        &mut self,
        peaks: &[Peak],
        held: Option<usize>,
    ) -> Result<Vec<(usize, Peak)>, FitError> {
        const LEVEL: f64 = 0.02;
        let is_level = |place: usize, one: &Peak| (one.ln_l - peaks[place].ln_l).abs() < LEVEL;
        let axes: Vec<usize> = (0..self.size()).filter(|&axis| Some(axis) != held).collect();
        let all: Vec<(usize, usize)> =
            (0..peaks.len()).flat_map(|place| axes.iter().map(move |&axis| (place, axis))).collect();
        let probed = all.iter().zip(self.lines(peaks, &all, 8)?);
        let level: Vec<(usize, usize)> = probed
            .filter(|((place, _), line)| line.iter().filter(|one| is_level(*place, one)).count() > 1)
            .map(|one| *one.0)
            .collect();
        let best = |(&(place, _), line): (&(usize, usize), Vec<Peak>)| {
            let off =
                line.into_iter().filter(|one| !is_level(place, one) && one.ln_l > peaks[place].ln_l - DEPTH);
            Some((place, highest(off.collect(), 1).pop()?))
        };
        Ok(level.iter().zip(self.lines(peaks, &level, 384)?).filter_map(best).collect())
    }

    /// A search whose first steps are `scale` times the posterior's spread, at a fixed value of any `held` axis.
    pub(super) fn search(&mut self, start: Peak, held: Option<usize>, scale: f64, tolerance: f64) -> Search {
        let (seed, axes) =
            (self.random.next_u64(), (0..self.size()).filter(|&axis| Some(axis) != held).collect());
        let covariance = |row: usize, column: usize| {
            let through = |held| {
                self.covariance(row, held) * self.covariance(column, held) / self.covariance(held, held)
            };
            // Rounding must leave a thin ridge some width.
            scale * scale * (self.covariance(row, column) - (1.0 - 1e-10) * held.map_or(0.0, through))
        };
        Search::new(start, axes, covariance, Effort::thorough(tolerance), seed)
    }

    /// Where each search ends.
    pub(super) fn climb(&mut self, mut searches: Vec<Search>) -> Result<Vec<Peak>, FitError> {
        climb(&mut searches, self.evaluations.pool, &mut |positions| self.ln_likelihoods(positions))?;
        Ok(searches.into_iter().map(|search| search.best).collect())
    }
}

/// The `count` with the highest ln L, from the highest down.
pub(super) fn highest(mut peaks: Vec<Peak>, count: usize) -> Vec<Peak> {
    peaks.sort_by(|left, right| right.ln_l.total_cmp(&left.ln_l));
    peaks.dedup_by(|next, last| next.position == last.position);
    peaks.truncate(count);
    peaks
}
