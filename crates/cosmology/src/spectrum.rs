//! Omega_GW(f) today.

use crate::{
    NoSpectrum, PivotValues, PrimordialTable, ScalarPeak,
    spline::{Spline, interval_of},
};
use sagenet_vector::{Instructions, spline};
use std::{convert::Infallible, ops::Range, sync::Arc};

/// The numbers that go with every spectrum. Frequencies are log10(f / Hz).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The energy of the vacuum's waves, of induced ones and of any primordial source's, in neutrino species.
    pub delta_neff_gw: f64,
    /// The lowest frequency that has ever been inside the horizon.
    pub log10_f_min: f64,
    /// The ultraviolet cutoff of the vacuum's waves. Without any, this and `log10_f_min` are minus infinity.
    pub log10_f_max: f64,
    /// The horizon at the end of reheating. It may lie above f_max.
    pub log10_f_re: f64,
    /// The e-folds of reheating: `DN_re`, or what the consistency relation or a potential makes them.
    pub dn_re: f64,
    /// Whether the spectrum ends because the primordial power reaches 1. The physics beyond is unknown.
    pub saturated: bool,
    /// Whether the primordial power reaches 1, even if the rule is to ignore that.
    pub power_reaches_one: bool,
    /// What a potential gives, if the point has one.
    pub inflation: Option<PivotValues>,
    /// The peak of the scalar power, if the point has one.
    pub scalar: Option<ScalarPeak>,
    /// Whether `cr` or a potential puts an era of `w_re` after a `w_table`.
    pub(crate) reheats_twice: bool,
}

impl Summary {
    /// Whether there are waves at this frequency: whether it lies from f_min to f_max.
    pub fn covers(&self, log10_f: f64) -> bool {
        // An end point that went to Hz and back is still an end point.
        const ROUNDING: f64 = 1e-12;
        (self.log10_f_min - ROUNDING..=self.log10_f_max + ROUNDING).contains(&log10_f)
    }

    /// log10 Omega_GW at frequencies in any order, given it at ascending ones that are covered.
    pub(crate) fn sampled<Error>(
        &self,
        log10_f: &[f64],
        at_ascending: impl FnOnce(&[f64]) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        let none = || vec![f64::NEG_INFINITY; log10_f.len()];
        // A fold without an early exit, which the compiler turns into vector code.
        let later = log10_f.get(1..).unwrap_or_default();
        if !log10_f.iter().zip(later).fold(true, |all, (low, high)| all & (low <= high)) {
            let mut order: Vec<usize> =
                (0..log10_f.len()).filter(|&index| self.covers(log10_f[index])).collect();
            order.sort_by(|&left, &right| log10_f[left].total_cmp(&log10_f[right]));
            let (ascending, mut all): (Vec<f64>, _) =
                (order.iter().map(|&index| log10_f[index]).collect(), none());
            order.into_iter().zip(at_ascending(&ascending)?).for_each(|(index, value)| all[index] = value);
            return Ok(all);
        }
        let first = log10_f.partition_point(|&at| at < self.log10_f_min && !self.covers(at));
        let count = log10_f[first..].partition_point(|&at| self.covers(at));
        if count == 0 {
            return Ok(none());
        }
        let mut values = at_ascending(&log10_f[first..first + count])?;
        values.truncate(count);
        if first > 0 {
            values.splice(..0, std::iter::repeat_n(f64::NEG_INFINITY, first));
        }
        values.resize(log10_f.len(), f64::NEG_INFINITY);
        Ok(values)
    }

    /// What the spectrum leaves out, if the user must know that.
    pub fn warning(&self) -> Option<&'static str> {
        self.inflation.as_ref().and_then(PivotValues::warning).or_else(|| self.scalar?.warning()).or(self.reheats_twice.then_some(
            "the e-folds of DN_re that `cr` or the potential sets come after the w_table. If the table is an inflaton's decay, \
             the spectrum is far too low: use gradual reheating in its place",
        ))
    }

    /// The numbers that a potential and a scalar power give, by name.
    pub fn derived(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let of_inflation =
            self.inflation.into_iter().flat_map(|found| PivotValues::NAMES.into_iter().zip(found.values()));
        of_inflation
            .chain(self.scalar.into_iter().flat_map(|peak| ScalarPeak::NAMES.into_iter().zip(peak.values())))
    }
}

/// A spectrum at frequencies that the caller chose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Samples {
    /// The numbers that go with the spectrum.
    pub summary: Summary,
    /// log10 Omega_GW at each frequency. It is minus infinity above f_max and below f_min.
    pub log10_omega_gw: Vec<f64>,
}

/// How to read between a curve's points, in log10 f and log10 Omega_GW.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Straight lines, for points whose positions are noisy.
    Linear,
    /// A cubic spline.
    Spline,
}

/// The knots that a spline needs between these ends.
fn window(knots: &[f64], [least, most]: [f64; 2]) -> Range<usize> {
    // A spline forgets a point by a factor of 3.7 for each point between.
    const SPLINE_MEMORY: usize = 12;
    interval_of(knots, least).saturating_sub(SPLINE_MEMORY)
        ..(interval_of(knots, most) + 2 + SPLINE_MEMORY).min(knots.len())
}

/// What [`Spectrum::sample`] gives for a plain spline, at ascending places on it.
pub fn spline_samples(x: &[f64], y: &[f64], places: &[f64]) -> Vec<f64> {
    let (Some(&least), Some(&most)) = (places.first(), places.last()) else { return Vec::new() };
    let knots = window(x, [least, most]);
    spline::sample(Instructions::detect(), &x[knots.clone()], &y[knots], places)
}

/// The whole spectrum, as points from f_min to f_max.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    summary: Summary,
    log10_f: Vec<f64>,
    log10_omega_gw: Vec<f64>,
    interpolation: Interpolation,
    unresolved: Option<[f64; 2]>,
    table: Option<Arc<PrimordialTable>>,
}

impl Spectrum {
    /// A curve, whose ends become the summary's f_min and f_max. One that is not finite and strictly
    /// ascending is refused, so that none reaches a user.
    pub fn new(
        mut summary: Summary,
        log10_f: Vec<f64>,
        log10_omega_gw: Vec<f64>,
        interpolation: Interpolation,
    ) -> Result<Self, NoSpectrum> {
        // Folds without an early exit, which the compiler turns into vector code.
        let finite = |values: &[f64]| values.iter().fold(true, |all, value| all & value.is_finite());
        let ascending =
            log10_f.iter().zip(log10_f.iter().skip(1)).fold(true, |all, (low, high)| all & (low < high));
        let whole = log10_f.len() == log10_omega_gw.len() && ascending && finite(&log10_omega_gw);
        match log10_f[..] {
            [first, .., last] if whole && finite(&[first, last]) => {
                (summary.log10_f_min, summary.log10_f_max) = (first, last);
                Ok(Self { summary, log10_f, log10_omega_gw, interpolation, unresolved: None, table: None })
            }
            _ => Err(NoSpectrum::Failed { cause: "the curve is not finite and ascending".into() }),
        }
    }

    /// Marks the band of log10 f, if any, where the points are too few.
    #[must_use]
    pub fn with_unresolved(self, unresolved: Option<[f64; 2]>) -> Self {
        Self { unresolved, ..self }
    }

    /// Says that the values hold this table's shape, which is then applied after interpolating the rest.
    #[must_use]
    pub fn with_primordial_table(self, table: Option<Arc<PrimordialTable>>) -> Self {
        Self { table, ..self }
    }

    /// The table whose shape the values hold.
    pub fn primordial_table(&self) -> Option<&Arc<PrimordialTable>> {
        self.table.as_ref()
    }

    /// How to read between the points.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// The numbers that go with the spectrum.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// log10(f / Hz) of the points, ascending.
    pub fn log10_f(&self) -> &[f64] {
        &self.log10_f
    }

    /// log10 Omega_GW at the points.
    pub fn log10_omega_gw(&self) -> &[f64] {
        &self.log10_omega_gw
    }

    /// The band of log10 f, if any, where a solver ran out of points before it met its
    /// tolerance. The points there are right, but interpolating between them is less accurate.
    pub fn unresolved(&self) -> Option<[f64; 2]> {
        self.unresolved
    }

    /// Interpolates the curve at the given log10(f / Hz), in their order.
    pub fn sample(&self, log10_f: &[f64]) -> Samples {
        let Ok(log10_omega_gw) =
            self.summary.sampled(log10_f, |at| Ok::<_, Infallible>(self.at_ascending(at)));
        Samples { summary: self.summary, log10_omega_gw }
    }

    /// log10 Omega_GW at ascending places on the curve.
    pub(crate) fn at_ascending(&self, places: &[f64]) -> Vec<f64> {
        let read = |x: &[f64], y: &[f64]| match self.interpolation {
            Interpolation::Spline => spline_samples(x, y, places),
            Interpolation::Linear => {
                let (lines, mut piece) = (Spline::straight(x, y), 0);
                places.iter().map(|&at| lines.near(&mut piece, at)).collect()
            }
        };
        let (Some(table), Some(&least), Some(&most)) = (&self.table, places.first(), places.last()) else {
            return read(&self.log10_f, &self.log10_omega_gw);
        };
        let knots = window(&self.log10_f, [least, most]);
        let (x, y) = (&self.log10_f[knots.clone()], &self.log10_omega_gw[knots]);
        let smooth: Vec<f64> = x.iter().zip(y).map(|(&at, value)| value - table.log10_shape_at(at)).collect();
        read(x, &smooth).iter().zip(places).map(|(value, &at)| value + table.log10_shape_at(at)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SUMMARY: Summary = Summary {
        delta_neff_gw: 0.0,
        log10_f_min: 0.0,
        log10_f_max: 0.0,
        log10_f_re: 0.0,
        dn_re: 0.0,
        saturated: false,
        power_reaches_one: false,
        inflation: None,
        scalar: None,
        reheats_twice: false,
    };

    #[test]
    fn sampling_follows_the_callers_order_and_never_extrapolates() {
        let curve = |kind| Spectrum::new(SUMMARY, vec![0.0, 1.0, 2.0], vec![0.0, 1.0, 4.0], kind).unwrap();
        let (at, none) = ([2.1, 1.5, -0.1, 2.0], f64::NEG_INFINITY);
        assert_eq!(curve(Interpolation::Linear).sample(&at).log10_omega_gw, [none, 2.5, none, 4.0]);
        assert_eq!(curve(Interpolation::Spline).sample(&at).log10_omega_gw, [none, 2.25, none, 4.0]);
    }

    #[test]
    fn a_broken_curve_is_refused() {
        assert!(Spectrum::new(SUMMARY, vec![0.0, 0.0], vec![1.0, 1.0], Interpolation::Linear).is_err());
        assert!(Spectrum::new(SUMMARY, vec![0.0, 1.0], vec![1.0, f64::NAN], Interpolation::Linear).is_err());
        assert!(Spectrum::new(SUMMARY, vec![], vec![], Interpolation::Linear).is_err());
    }
}
