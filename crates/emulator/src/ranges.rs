//! Where a model was trained, and so where it may answer.

use crate::file::{FileProblem, TensorFile};
use sagenet_cosmology::{
    NoSpectrum, Parameter, Parameters,
    internal::{Part, readable},
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A bound that went to its logarithm and back is still in range.
const ROUNDING: f64 = 1e-9;

/// One parameter's range, as stored under `ranges`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Range {
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// Whether exactly 0 is in range too.
    pub or_zero: bool,
}

impl Range {
    fn contains(&self, value: f64) -> bool {
        let inside =
            self.min - ROUNDING * self.min.abs() <= value && value <= self.max + ROUNDING * self.max.abs();
        inside || (self.or_zero && value == 0.0)
    }

    fn in_words(&self) -> String {
        let (min, max) = (readable(self.min), readable(self.max));
        let span = if min == max { format!("only {min}") } else { format!("{min} to {max}") };
        if self.or_zero && self.min > 0.0 { format!("{span}, or 0") } else { span }
    }
}

/// The range of every parameter. A file that has none for a parameter beyond the paper's model was
/// trained on its default alone.
#[derive(Clone, Debug)]
pub(crate) struct Ranges(Vec<(Parameter, Range)>);

impl Ranges {
    pub(crate) fn read(file: &TensorFile) -> Result<Self, FileProblem> {
        let stored: BTreeMap<String, Range> = file.get("ranges")?;
        let range = |parameter: Parameter| match (stored.get(parameter.name()), parameter.default_value()) {
            (Some(range), _) if range.min <= range.max => Ok((parameter, *range)),
            (None, Some(only)) if parameter.is_extended() => {
                Ok((parameter, Range { min: only, max: only, or_zero: false }))
            }
            _ => Err(FileProblem::Damaged(format!("it has no range for {parameter}"))),
        };
        Parameter::every().map(range).collect::<Result<_, _>>().map(Self)
    }

    /// Frees the primordial power's parameters beyond the paper's, for a model that has that power in closed form.
    pub(crate) fn with_any_shape_of_the_power(mut self) -> Self {
        self.0.retain(|(one, _)| !one.is_extended() || one.definition().part != Part::Primordial);
        self
    }

    pub(crate) fn check(&self, point: &Parameters) -> Result<(), NoSpectrum> {
        let consistent = point.has_consistency_relation();
        let allows = |&(parameter, range): &(Parameter, Range)| match parameter {
            Parameter::Cr if consistent => range.max > 0.0,
            Parameter::Cr => range.min <= 0.0 || range.or_zero,
            // The consistency relation overrides these two.
            Parameter::Nt | Parameter::DnRe if consistent => true,
            Parameter::WEarly if point[Parameter::DnEarly] == 0.0 => true,
            _ => range.contains(point[parameter]),
        };
        match self.0.iter().find(|entry| !allows(entry)) {
            Some(&(parameter, range)) => {
                Err(NoSpectrum::OutOfRange { parameter, value: point[parameter], range: range.in_words() })
            }
            None => Ok(()),
        }
    }
}
