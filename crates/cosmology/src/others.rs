//! The waves that act back beside the vacuum's, and their common fixed point.
//!
//! To the vacuum's waves, those of primordial sources and induced ones are so much more extra radiation. The induced waves in
//! turn depend on all the extra radiation but their own.

use crate::{
    Backreaction, Declaration, Expansion, NoSpectrum, Parameter, Parameters, PivotValues, Point, Summary,
    constants::DELTA_NEFF_LIMIT,
    inflaton::Peak,
    source::{InducedWaves, PotentialPower},
};
use std::sync::Arc;

/// The search ends when the induced waves' energy changes by less than this many neutrino species.
const TOLERANCE: f64 = 1e-5;
const MOST_PASSES: usize = 40;

/// All of a point's waves but the vacuum's.
pub(crate) struct Others {
    /// The energy of the primordial sources, in neutrino species.
    of_sources: f64,
    pub(crate) induced: Option<InducedWaves>,
    /// The power that induced them, if it is the potential's.
    power: Option<PotentialPower>,
    /// If the potential's modes were solved.
    peak: Option<Peak>,
}

/// The part of this energy that the expansion feels.
fn felt(point: &Point, energy: f64) -> f64 {
    if point.extensions.backreaction == Backreaction::On { energy } else { 0.0 }
}

impl Others {
    const NONE: Self = Self { of_sources: 0.0, induced: None, power: None, peak: None };

    /// On the history that holds this much energy of the vacuum's waves.
    fn new(point: &Point, of_sources: f64, of_the_vacuum: f64) -> Result<Self, NoSpectrum> {
        let mut others = Self { of_sources, ..Self::NONE };
        others.require_room(point, of_the_vacuum)?;
        let scalar = point.sources.sources().scalar();
        if scalar.is_none() && !point.has_a_feature() {
            return Ok(others);
        }
        let history =
            Expansion::new(&point.parameters, &point.extensions)?.with_waves(of_sources + of_the_vacuum)?;
        if scalar.is_some() {
            others.induced = point.sources.induced_on(&history)?;
            others.peak = scalar.is_some_and(Declaration::is_of_a_potential).then_some(Peak::Counted);
        } else {
            others.solve_the_modes(point, &history)?;
        }
        others.require_room(point, of_the_vacuum)?;
        Ok(others)
    }

    /// A peak without an answer leaves the vacuum's waves as they are, with a warning.
    fn solve_the_modes(&mut self, point: &Point, history: &Expansion) -> Result<(), NoSpectrum> {
        let found = point.extensions.potential.as_deref().zip(history.background().summary().inflation);
        let Some(power) = found.and_then(|(inflaton, found)| PotentialPower::new(inflaton, &found)) else {
            return Ok(());
        };
        self.peak = Some(match power.waves(history.background()) {
            Ok(induced) => {
                (self.power, self.induced) = (induced.is_some().then_some(power), induced);
                Peak::Counted
            }
            Err(NoSpectrum::NoInducedWaves { .. }) if power.is_high_near_equality(history.background()) => {
                Peak::NearEquality
            }
            Err(NoSpectrum::NoInducedWaves { .. }) => Peak::BeforeReheating,
            Err(other) => return Err(other),
        });
        Ok(())
    }

    fn require_room(&self, point: &Point, of_the_vacuum: f64) -> Result<(), NoSpectrum> {
        let delta_neff = point.parameters[Parameter::DnEff] + felt(point, of_the_vacuum + self.energy());
        if delta_neff > DELTA_NEFF_LIMIT { Err(NoSpectrum::Rejected { delta_neff }) } else { Ok(()) }
    }

    /// For a point without the vacuum's waves.
    pub(crate) fn alone(point: &Point) -> Result<Self, NoSpectrum> {
        if !point.may_have_other_waves() {
            return Ok(Self::NONE);
        }
        Self::new(point, point.sources.delta_neff(point.h2())?, 0.0)
    }

    /// With the vacuum's waves. `solve` gives their energy and themselves, for parameters that hold the others as `DN_eff`.
    pub(crate) fn with_the_vacuum<Vacuum>(
        point: &Point,
        mut solve: impl FnMut(&Parameters) -> Result<(f64, Vacuum), NoSpectrum>,
    ) -> Result<(Self, Vacuum), NoSpectrum> {
        let (mut others, mut assumed) = (Self::alone(point)?, 0.0);
        for _ in 0..MOST_PASSES {
            let (found, vacuum) = solve(&point.parameters.with_more_radiation(felt(point, others.energy())))?;
            if others.induced.is_none() || felt(point, found - assumed).abs() < TOLERANCE {
                return Ok((others, vacuum));
            }
            let (before, next) = (others.energy(), Self::new(point, others.of_sources, found)?);
            if (next.energy() - before).abs() < TOLERANCE {
                return Ok((next, vacuum));
            }
            (others, assumed) = (next, found);
        }
        Err(NoSpectrum::Failed {
            cause: format!("the induced waves' backreaction did not settle in {MOST_PASSES} passes"),
        })
    }

    /// In neutrino species.
    pub(crate) fn energy(&self) -> f64 {
        self.of_sources + self.induced.as_ref().map_or(0.0, |induced| induced.delta_neff)
    }

    /// The summary of all the waves, from that of the vacuum's.
    pub(crate) fn added_to(&self, summary: Summary) -> Summary {
        let scalar = self.induced.as_ref().map(|induced| induced.peak);
        let inflation =
            summary.inflation.map(|found| PivotValues { peak: self.peak.unwrap_or(found.peak), ..found });
        Summary { delta_neff_gw: summary.delta_neff_gw + self.energy(), scalar, inflation, ..summary }
    }

    /// The point with its induced waves.
    pub(crate) fn kept_in(self, mut point: Point) -> Point {
        if let Some(power) = self.power {
            point.sources = point.sources.with_power(power);
        }
        point.sources.induced = self.induced.map(Arc::new);
        point
    }
}
