//! The highest ln L at each value of one parameter.
//!
//! The likelihood has many small peaks, so each value gets several starts. Then a value starts again from its neighbours'
//! best points for as long as that gains, which carries a ridge across the grid.

use super::landscape::{ANY_STEPS, DEPTH, LEDGE_STEPS, Landscape, highest};
use crate::{Column, FitError, optimiser::Peak};

/// The first grid has this many steps across the prior, and as many across the posterior.
const COARSE_STEPS: u32 = 14;

/// The second has at least this many, wherever ln L is near its top.
const FINE_STEPS: f64 = 40.0;

/// A value starts from the best of this many samples that lie near it, and of as many draws of the prior.
const CANDIDATES: usize = 96;

/// On the first grid, and on the second.
const STARTS_FROM_SAMPLES: [usize; 2] = [2, 5];

const TOLERANCE: f64 = 0.01;
const MOST_SWEEPS: usize = 12;

/// The falls in ln L that bound the 68% and the 95% interval, by Wilks's theorem.
pub(super) const FALLS: [f64; 2] = [0.5, 1.921];

/// A profile likelihood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// As the chain has it.
    pub name: String,
    /// Ascending.
    pub values: Vec<f64>,
    /// The highest that was found at each. It is minus infinity where no point is allowed.
    pub ln_likelihood: Vec<f64>,
}

impl Profile {
    /// The spans in which ln L is above `level`.
    pub fn spans_above(&self, level: f64) -> Vec<[f64; 2]> {
        let crossing = |inside: usize, outside: usize| match self.ln_likelihood.get(outside) {
            Some(beyond) => {
                let share = (self.ln_likelihood[inside] - level) / (self.ln_likelihood[inside] - beyond);
                self.values[inside] + share * (self.values[outside] - self.values[inside])
            }
            None => self.values[inside],
        };
        let inside: Vec<usize> =
            (0..self.values.len()).filter(|&index| self.ln_likelihood[index] >= level).collect();
        let span = |run: &[usize]| {
            let (first, last) = (run[0], run[run.len() - 1]);
            [crossing(first, first.wrapping_sub(1)), crossing(last, last + 1)]
        };
        inside.chunk_by(|left, right| left + 1 == *right).map(span).collect()
    }
}

struct Scan<'s, 'a, 'b> {
    landscape: &'s mut Landscape<'a, 'b>,
    axis: usize,
}

impl Scan<'_, '_, '_> {
    fn held_at(&self, position: &[f64], coordinate: f64) -> Vec<f64> {
        let mut moved = position.to_vec();
        moved[self.axis] = coordinate;
        moved
    }

    /// Moved to this coordinate, with each other axis changing at its `slope`.
    fn slid(&self, position: &[f64], coordinate: f64, slope: impl Fn(usize) -> f64) -> Vec<f64> {
        let way = coordinate - position[self.axis];
        let moved = position
            .iter()
            .enumerate()
            .map(|(axis, from)| (from + way * slope(axis)).clamp(1e-12, 1.0 - 1e-12));
        self.held_at(&moved.collect::<Vec<_>>(), coordinate)
    }

    fn slid_with_the_posterior(&self, position: &[f64], coordinate: f64) -> Vec<f64> {
        let covariance = |axis: usize| self.landscape.covariance(axis, self.axis);
        self.slid(position, coordinate, |axis| covariance(axis) / covariance(self.axis))
    }

    /// Searches from the best `count` of each list, which is for one of the `peaks`. Returns where they end, and for which.
    fn improve(
        &mut self,
        peaks: &mut [Peak],
        lists: Vec<(usize, usize, Vec<Vec<f64>>)>,
        steps: [f64; 2],
    ) -> Result<Vec<(usize, Peak)>, FitError> {
        let mut tried =
            self.landscape.peaks(lists.iter().flat_map(|list| list.2.clone()).collect())?.into_iter();
        let (mut owners, mut searches) = (Vec::new(), Vec::new());
        for (owner, count, list) in lists {
            let starts = highest(tried.by_ref().take(list.len()).collect(), count);
            for start in starts {
                let scale = self.landscape.scale_within(steps);
                owners.push(owner);
                searches.push(self.landscape.search(start, Some(self.axis), scale, TOLERANCE));
            }
        }
        let ends: Vec<(usize, Peak)> = owners.into_iter().zip(self.landscape.climb(searches)?).collect();
        for (owner, found) in &ends {
            if found.ln_l > peaks[*owner].ln_l {
                peaks[*owner] = found.clone();
            }
        }
        Ok(ends)
    }

    /// Searches on from the edges of the plateaus that these searches ended on, unless they ended far down.
    fn leave_plateaus(&mut self, peaks: &mut [Peak], mut ends: Vec<(usize, Peak)>) -> Result<(), FitError> {
        let top = peaks.iter().map(|peak| peak.ln_l).fold(f64::MIN, f64::max);
        ends.retain(|end| end.1.ln_l > top - 2.0 * DEPTH);
        ends.sort_by(|left, right| left.0.cmp(&right.0).then(left.1.ln_l.total_cmp(&right.1.ln_l)));
        ends.dedup_by(|next, last| next.0 == last.0 && next.1.ln_l - last.1.ln_l < TOLERANCE);
        let (owners, ends): (Vec<usize>, Vec<Peak>) = ends.into_iter().unzip();
        let edges = self.landscape.off_the_plateaus(&ends, Some(self.axis))?.into_iter();
        self.improve(
            peaks,
            edges.map(|(place, edge)| (owners[place], 1, vec![edge.position])).collect(),
            LEDGE_STEPS,
        )
        .map(drop)
    }

    /// Positions at this coordinate, made from the nearest of these points.
    fn made_from(&self, known: &[Peak], count: usize, coordinate: f64) -> Vec<Vec<f64>> {
        let distance = |one: &Peak| (one.position[self.axis] - coordinate).abs();
        let mut near: Vec<&Peak> = known.iter().collect();
        near.sort_by(|left, right| distance(left).total_cmp(&distance(right)));
        let both = |one: &&Peak| {
            [self.held_at(&one.position, coordinate), self.slid_with_the_posterior(&one.position, coordinate)]
        };
        near.iter().take(count).flat_map(both).collect()
    }

    /// The best point at each of these ascending coordinates, from the samples, the prior and any `earlier` peaks.
    fn peaks_at(
        &mut self,
        coordinates: &[f64],
        earlier: &[Peak],
        is_final: bool,
    ) -> Result<Vec<Peak>, FitError> {
        let (mut peaks, mut lists) = (Vec::new(), Vec::new());
        for (index, &coordinate) in coordinates.iter().enumerate() {
            let mut drawn: Vec<_> = (0..CANDIDATES).map(|_| self.landscape.uniform_position()).collect();
            drawn.iter_mut().for_each(|position| position[self.axis] = coordinate);
            peaks.push(Peak { position: drawn[0].clone(), ln_l: f64::NEG_INFINITY });
            lists.push((index, 1, drawn));
            lists.push((
                index,
                STARTS_FROM_SAMPLES[usize::from(is_final)],
                self.made_from(&self.landscape.samples, CANDIDATES, coordinate),
            ));
            lists.push((index, 1, self.made_from(earlier, 3, coordinate)));
        }
        let mut ends = self.improve(&mut peaks, lists, ANY_STEPS)?;
        if is_final {
            self.leave_plateaus(&mut peaks, ends)?;
        }
        ends = self.sweep(&mut peaks, vec![f64::NEG_INFINITY; coordinates.len()])?;
        if is_final {
            let before = ln_likelihoods(&peaks);
            self.leave_plateaus(&mut peaks, ends)?;
            self.sweep(&mut peaks, before)?;
        }
        Ok(peaks)
    }

    /// Starts for the peak `to` from its neighbour: as that is, along the posterior, and along the line from the next one.
    fn handed_on(&self, peaks: &[Peak], from: usize, to: usize) -> Vec<Vec<f64>> {
        let (position, coordinate) = (&peaks[from].position, peaks[to].position[self.axis]);
        let mut starts = self.made_from(&peaks[from..=from], 1, coordinate);
        if let Some(Peak { position: before, .. }) = peaks.get((2 * from).wrapping_sub(to)) {
            let change = |axis: usize| position[axis] - before[axis];
            starts.push(self.slid(position, coordinate, |axis| change(axis) / change(self.axis)));
        }
        starts
    }

    /// Hands on each peak that has gained over its ln L `before`, until none gains. Returns where all the searches ended.
    fn sweep(&mut self, peaks: &mut [Peak], mut before: Vec<f64>) -> Result<Vec<(usize, Peak)>, FitError> {
        let mut ends = Vec::new();
        for _ in 0..MOST_SWEEPS {
            let mut lists = Vec::new();
            for from in (0..peaks.len()).filter(|&from| peaks[from].ln_l - before[from] > 2.0 * TOLERANCE) {
                let neighbours = [from.wrapping_sub(1), from + 1].into_iter().filter(|&to| to < peaks.len());
                lists.extend(neighbours.map(|to| (to, 1, self.handed_on(peaks, from, to))));
                lists.push((from, 1, vec![peaks[from].position.clone()]));
            }
            before = ln_likelihoods(peaks);
            ends.extend(self.improve(peaks, lists, ANY_STEPS)?);
        }
        Ok(ends)
    }

    /// Round values across a span of coordinates, or even coordinates where the column is not straight in those.
    fn fine_grid(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        if self.landscape.distributions[self.axis].zero_share > 0.0 {
            return even([from, to], FINE_STEPS as u32).collect();
        }
        let [low, high] = [from, to].map(|coordinate| self.landscape.shown(self.axis, coordinate));
        let longest = (high - low) / FINE_STEPS;
        let unit = 10f64.powf(longest.log10().floor());
        let step = [5.0, 2.5, 2.0]
            .map(|factor| factor * unit)
            .into_iter()
            .find(|&step| step <= longest)
            .unwrap_or(unit);
        let multiples =
            ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|count| count as f64 * step);
        multiples.map(|value| self.landscape.coordinate(self.axis, value)).collect()
    }
}

fn ln_likelihoods(peaks: &[Peak]) -> Vec<f64> {
    peaks.iter().map(|peak| peak.ln_l).collect()
}

fn even([from, to]: [f64; 2], steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| from + (to - from) * f64::from(step) / f64::from(steps))
}

/// The profile of the column on this axis, and its best point at each value. `known` are good points to start from.
pub(super) fn profile(
    landscape: &mut Landscape<'_, '_>,
    axis: usize,
    column: &Column,
    known: &[Peak],
) -> Result<(Profile, Vec<Peak>), FitError> {
    let [low, .., high] = column.statistics.quantiles;
    let [whole, bulk] = [column.bounds, [1.3 * low - 0.3 * high, 1.3 * high - 0.3 * low]].map(|ends| {
        ends.map(|value| landscape.coordinate(axis, value.max(column.bounds[0]).min(column.bounds[1])))
    });
    let mut coarse: Vec<f64> = even(whole, COARSE_STEPS).chain(even(bulk, COARSE_STEPS)).collect();
    coarse.sort_by(f64::total_cmp);
    coarse.dedup_by(|next, last| *next - *last <= 1e-3 * (bulk[1] - bulk[0]));
    let mut scan = Scan { landscape, axis };
    let mut peaks = scan.peaks_at(&coarse, known, false)?;

    let top = peaks.iter().chain(known).map(|peak| peak.ln_l).fold(f64::MIN, f64::max);
    let high_ones =
        peaks.iter().chain(known).filter(|peak| peak.ln_l > top - DEPTH).map(|peak| peak.position[axis]);
    let [first, last] = high_ones.fold(bulk, |[first, last], at| [first.min(at), last.max(at)]);
    // The fine grid reaches the next coarse value, unless that is far away.
    let reach = 0.3 * (last - first);
    let before = coarse.iter().copied().rfind(|&at| at < first).map_or(first, |at| at.max(first - reach));
    let after = coarse.iter().copied().find(|&at| at > last).map_or(last, |at| at.min(last + reach));
    let fine = scan.fine_grid([before, after]);
    let refined = scan.peaks_at(&fine, &[&peaks[..], known].concat(), true)?;
    let covered = fine.first().zip(fine.last()).map_or(1.0..=0.0, |(from, to)| *from..=*to);
    peaks.retain(|peak| !covered.contains(&peak.position[axis]));
    peaks.extend(refined);

    // The digits past these are the rounding of the way through the cube.
    let value = |peak: &Peak| {
        let exact = landscape.shown(axis, peak.position[axis]);
        if exact.abs() < 1e-12 * (high - low) {
            0.0
        } else {
            format!("{exact:.11e}").parse().unwrap_or(exact)
        }
    };
    peaks.sort_by(|left, right| value(left).total_cmp(&value(right)).then(right.ln_l.total_cmp(&left.ln_l)));
    peaks.dedup_by(|next, last| value(next) == value(last));
    let (values, ln_likelihood) = peaks.iter().map(|peak| (value(peak), peak.ln_l)).unzip();
    Ok((Profile { name: column.name.clone(), values, ln_likelihood }, peaks))
}
