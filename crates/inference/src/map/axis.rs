//! One axis of a map.

use crate::{FitError, prior::is_log10_of};
use sagenet_cosmology::{
    DefaultPrior, Parameter,
    internal::{Field, quoted, readable},
};
use sagenet_plot::{Axis, axis_label};
use std::ops::RangeInclusive;

const POINTS: RangeInclusive<usize> = 2..=2000;

/// A number of a point or of a potential, at even steps from one end to the other.
#[derive(Clone, Debug)]
pub struct MapAxis {
    name: String,
    ends: [f64; 2],
    logarithmic: bool,
    points: usize,
}

impl MapAxis {
    /// The points on an axis, unless it is told otherwise.
    pub const DEFAULT_POINTS: usize = 200;

    /// `name` is as in a prior. With `logarithmic` the steps are even in its logarithm.
    pub fn new(name: &str, ends: [f64; 2], logarithmic: bool) -> Result<Self, FitError> {
        let refuse = |problem: &str| {
            let [from, to] = ends.map(readable);
            Err(FitError::Setting(format!("the axis {} from {from} to {to}: {problem}", quoted(name))))
        };
        if name.is_empty()
            || !name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
        {
            return refuse("give the name of a parameter, or of one of the shape");
        }
        if !(ends[0] < ends[1] && (ends[1] - ends[0]).is_finite()) {
            return refuse("give finite ends, the lower one first");
        }
        if logarithmic && (ends[0] <= 0.0 || name.starts_with("log10")) {
            return refuse("a logarithmic axis needs plain values above 0");
        }
        Ok(Self { name: name.into(), ends, logarithmic, points: Self::DEFAULT_POINTS })
    }

    /// Sets the number of its points.
    pub fn with_points(self, points: usize) -> Result<Self, FitError> {
        if !POINTS.contains(&points) {
            let (least, most) = (POINTS.start(), POINTS.end());
            return Err(FitError::Setting(format!(
                "{points} points on an axis are not allowed: give {least} to {most}"
            )));
        }
        Ok(Self { points, ..self })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The parameter that it varies, unless that is a number of a potential.
    pub fn parameter(&self) -> Option<Parameter> {
        Field::of_keyword(&self.name).ok().map(|field| field.parameter)
    }

    /// Whether it varies the number of this name.
    pub fn varies(&self, name: &str) -> bool {
        is_log10_of(&self.name, name).is_some() || is_log10_of(name, &self.name).is_some()
    }

    /// Its values, ascending.
    pub fn values(&self) -> Vec<f64> {
        let [from, to] = self.ends;
        let value = |step: usize| match self.fraction(step) {
            1.0 => to,
            fraction if self.logarithmic => from * (to / from).powf(fraction),
            fraction => from + (to - from) * fraction,
        };
        (0..self.points).map(value).collect()
    }

    pub(super) fn len(&self) -> usize {
        self.points
    }

    pub(super) fn fraction(&self, step: usize) -> f64 {
        step as f64 / (self.points - 1) as f64
    }

    /// As an entry of a prior.
    pub(super) fn entry(&self) -> (&str, DefaultPrior) {
        (
            &self.name,
            if self.logarithmic {
                DefaultPrior::LogUniform(self.ends)
            } else {
                DefaultPrior::Uniform(self.ends)
            },
        )
    }

    pub(super) fn drawn(&self) -> Axis {
        match self.name.strip_prefix("log10") {
            Some(stem) => Axis::log(&axis_label(stem.trim_start_matches('_'))).within(self.ends),
            None if self.logarithmic => Axis::log(&axis_label(&self.name)).within(self.ends.map(f64::log10)),
            None => Axis::linear(&axis_label(&self.name)).within(self.ends),
        }
    }
}
