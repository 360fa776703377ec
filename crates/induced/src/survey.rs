//! The outline and the samples of a power that shows only its values: a formula, a table or a function.
//!
//! Its lattice is halved until interpolation predicts the new points. One with steps or corners never passes that, and is
//! projected instead: each point gets the integral of P against its own polynomial.

use crate::{
    lagrange::{self, STENCIL},
    level::Level,
    outline::{Fineness, LOOKED_AT, Outline, Samples, hertz_at, place_of},
};
use sagenet_cosmology::{
    NoSpectrum, SourceWaves,
    internal::{pieces, smooth_step},
};
use std::{f64::consts::LN_10, ops::Range};

/// The power is left out where it is under this share of its height.
const FAINTEST: f64 = 1e-15;

/// Interpolation may miss by this share of P plus [`FLOOR`] of its height. Up to twice that, the finer lattice is blended in.
const TOLERANCE: f64 = 1.5e-4;
const FLOOR: f64 = 1e-3;

/// The last lattice that samples are tried on, and the first that a power is projected on.
const LAST_TRIED: Level = Level(4);

/// A projection loses the part of Int P^2 dln f that lies in narrower features. The waves then err by about a third of that.
const LOSS_FOR_A_FINER: [f64; 2] = [0.008, 0.012];
const MOST_LOSS: f64 = 0.06;

/// A power with the samples for each lattice of its outline.
pub(crate) struct Surveyed {
    pub(crate) outline: Outline,
    pub(crate) samples: Vec<Samples>,
}

struct Survey<'a> {
    waves: &'a SourceWaves,
    /// The ascending places of the breaks that it states, with P there.
    breaks: Vec<(f64, f64)>,
    outline: Outline,
}

fn values_at(waves: &SourceWaves, places: impl Iterator<Item = f64>) -> Result<Vec<f64>, NoSpectrum> {
    Ok(waves.p_zeta(&places.map(hertz_at).collect::<Vec<_>>())?.unwrap_or_default())
}

/// The value at a place, by interpolation. Beyond the samples it is the last.
fn interpolated(samples: &Samples, place: f64) -> f64 {
    let (first, weights) =
        lagrange::within(place / samples.level.spacing() - f64::from(samples.first), samples.values.len());
    weights.iter().zip(&samples.values[first..]).map(|(weight, value)| weight * value).sum()
}

impl<'a> Survey<'a> {
    /// Looks at all frequencies on the second lattice, and returns what it saw within the span. `None` if P is 0.
    fn new(waves: &'a SourceWaves) -> Result<Option<(Self, Samples)>, NoSpectrum> {
        const MARGIN: f64 = 0.625;
        let (level, stated) = (Level::COARSEST.finer(), waves.scalar_breaks([0.0, LOOKED_AT].map(hertz_at))?);
        let mut breaks: Vec<f64> =
            stated.into_iter().map(place_of).filter(|at| (0.0..LOOKED_AT).contains(at)).collect();
        breaks.sort_by(f64::total_cmp);
        // A narrow box has only its ends as breaks.
        let middles: Vec<f64> = breaks.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        let even =
            (0..=(LOOKED_AT / level.spacing()).ceil() as i32).map(|point| level.spacing() * f64::from(point));
        let places: Vec<f64> = even.chain(breaks.iter().copied()).chain(middles.iter().copied()).collect();
        let (values, count) =
            (values_at(waves, places.iter().copied())?, places.len() - breaks.len() - middles.len());
        let all = || places.iter().copied().zip(values.iter().copied());
        let Some((peak, height)) = all()
            .max_by(|left, right| left.1.total_cmp(&right.1).then(left.0.total_cmp(&right.0)))
            .filter(|top| top.1 > 0.0)
        else {
            return Ok(None);
        };
        let seen = all().filter(|one| one.1 > FAINTEST * height);
        let span = seen.fold([peak; 2], |[from, to], (place, _)| [from.min(place), to.max(place)]);
        // It ends within a step of the last place at which it was seen, and sooner at a break.
        let end =
            breaks.iter().copied().filter(|&at| at >= span[1]).fold(span[1] + level.spacing(), f64::min);
        let fineness = Fineness { level, share_of_finer: 0.0 };
        let outline =
            Outline { peak, height, span: [span[0] - MARGIN, span[1] + MARGIN], end, rough: None, fineness };
        let points = outline.points(level);
        let within =
            values[points.start as usize..count.min(points.end as usize)].iter().map(|value| value / height);
        let breaks = all().skip(count).map(|(place, value)| (place, value / height)).collect();
        Ok(Some((Self { waves, breaks, outline }, Samples::smooth(level, points.start, within.collect()))))
    }

    /// The same on the next finer lattice.
    fn refined(&self, coarse: &Samples) -> Result<Samples, NoSpectrum> {
        let (level, first) = (coarse.level.finer(), 2 * coarse.first);
        let middles =
            (1..coarse.values.len() as i32).map(|step| level.spacing() * f64::from(first + 2 * step - 1));
        let middles = values_at(self.waves, middles)?.into_iter().map(|value| value / self.outline.height);
        let values = coarse.values.iter().zip(middles).flat_map(|(&known, middle)| [known, middle]);
        Ok(Samples::smooth(level, first, values.chain(coarse.values.last().copied()).collect()))
    }

    /// The worst miss of the coarse lattice, at the fine one's points and at the breaks, in units of the tolerance. The places
    /// where it misses go into the rough span.
    fn worst_miss(&mut self, coarse: &Samples, fine: &Samples) -> f64 {
        let halfway = lagrange::weights::<STENCIL>(3.5);
        let (offset, mut worst) = ((2 * coarse.first - fine.first) as usize + STENCIL - 1, 0.0f64);
        let at_the_points = coarse.values.windows(STENCIL).enumerate().map(|(step, around)| {
            let predicted: f64 = around.iter().zip(halfway).map(|(value, weight)| value * weight).sum();
            (
                fine.level.spacing() * f64::from(fine.first + (offset + 2 * step) as i32),
                fine.values[offset + 2 * step],
                predicted,
            )
        });
        let at_the_breaks =
            self.breaks.iter().map(|&(place, value)| (place, value, interpolated(coarse, place)));
        for (place, value, predicted) in at_the_points.chain(at_the_breaks) {
            let miss = (value - predicted).abs() / (TOLERANCE * (value + FLOOR));
            // A Gaussian with a width of an e-fold misses by less than this on the first lattice.
            if miss > 0.001 {
                self.outline.rough = Some(
                    self.outline.rough.map_or([place; 2], |[from, to]| [from.min(place), to.max(place)]),
                );
            }
            worst = worst.max(miss);
        }
        worst
    }

    /// The projection on a lattice, and the share of Int P^2 dln f that it loses.
    fn projected(&self, level: Level) -> Result<(Samples, f64), NoSpectrum> {
        let (Range { start, end }, spacing, origin) =
            (self.outline.points(level), level.spacing(), place_of(1.0));
        let log10_f = |place: f64| (place - origin) / LN_10;
        let cells: Vec<[f64; 2]> = (start..end - 1)
            .map(|point| [point, point + 1].map(|edge| log10_f(spacing * f64::from(edge))))
            .collect();
        let mut breaks: Vec<f64> = self.breaks.iter().map(|one| log10_f(one.0)).collect();
        breaks.sort_by(f64::total_cmp);
        let relative = |hertz: &[f64]| {
            Ok(self
                .waves
                .p_zeta(hertz)?
                .into_iter()
                .flatten()
                .map(|value| value / self.outline.height)
                .collect())
        };
        let mut samples = Samples::smooth(level, start, vec![0.0; (end - start) as usize]);
        for piece in pieces(&cells, &breaks, 1.0, &relative)? {
            let [from, to] = piece.span.map(|edge| (edge * LN_10 + origin) / spacing - f64::from(start));
            let (first, weights) = lagrange::centred::<STENCIL>(0.5 * (from + to));
            for (point, weight) in (first..).zip(weights).filter(|one| (0..end - start).contains(&one.0)) {
                samples.values[point as usize] += (to - from) * weight * piece.value;
                samples.squares[point as usize] += (to - from) * weight * piece.value * piece.value;
            }
        }
        let kept = samples.values.iter().map(|value| value * value).sum::<f64>()
            / samples.squares.iter().sum::<f64>();
        Ok((samples, 1.0 - kept))
    }

    fn with(mut self, coarse: Samples, finer: Option<(Samples, f64)>) -> Surveyed {
        self.outline.fineness =
            Fineness { level: coarse.level, share_of_finer: finer.as_ref().map_or(0.0, |finer| finer.1) };
        Surveyed {
            outline: self.outline,
            samples: [coarse].into_iter().chain(finer.map(|finer| finer.0)).collect(),
        }
    }

    fn by_projection(self) -> Result<Surveyed, NoSpectrum> {
        let (coarse, loss) = self.projected(LAST_TRIED)?;
        let share = smooth_step(loss, LOSS_FOR_A_FINER);
        if share == 0.0 {
            return Ok(self.with(coarse, None));
        }
        match self.projected(LAST_TRIED.finer())? {
            (fine, loss) if loss <= MOST_LOSS && share < 1.0 => Ok(self.with(coarse, Some((fine, share)))),
            (fine, loss) if loss <= MOST_LOSS => Ok(self.with(fine, None)),
            _ => Err(NoSpectrum::no_induced_waves(
                "P_zeta has features narrower than about 0.05 in ln f for a box, or 0.007 for a Gaussian's width, which we do not resolve: widen them".into(),
            )),
        }
    }
}

/// `None` if the power is 0 everywhere.
pub(crate) fn survey(waves: &SourceWaves) -> Result<Option<Surveyed>, NoSpectrum> {
    let Some((mut survey, mut fine)) = Survey::new(waves)? else { return Ok(None) };
    let mut coarse = fine.halved();
    while coarse.values.len() >= STENCIL {
        let share = smooth_step(survey.worst_miss(&coarse, &fine), [1.0, 2.0]);
        if share < 1.0 {
            return Ok(Some(survey.with(coarse, (share > 0.0).then_some((fine, share)))));
        }
        if coarse.level == LAST_TRIED {
            break;
        }
        (fine, coarse) = (survey.refined(&fine)?, fine);
    }
    survey.by_projection().map(Some)
}
