//! A point's parts in a file: its potential and its sources, the parameters of their shape, and the field's start.

use crate::{
    error::{Located, Problem, quoted},
    numbers::parse_number,
    value::{Entry, Value},
};
use sagenet_cosmology::{
    Sources,
    internal::{Field, is_reserved, without_log10},
};
use sagenet_inflation::{Choice, Potential};
use std::sync::Arc;

pub(crate) const POTENTIAL: &str = "potential";
pub(crate) const SOURCES: &str = "sources";
pub(crate) const SCALAR: &str = "scalar";
pub(crate) const SHAPE: &str = "shape";
pub(crate) const PHI_START: &str = "phi_start";

/// What the caller says of every row's parts, and the last ones that a row named.
#[derive(Default)]
pub(crate) struct Potentials {
    overrides: Choice,
    last: Option<(String, Arc<Potential>)>,
    /// With their text, if they were given as one.
    pub(crate) last_sources: (Option<String>, Sources),
    pub(crate) last_scalar: (Option<String>, Sources),
}

impl Potentials {
    pub(crate) fn new(overrides: Choice) -> Self {
        Self { overrides, ..Self::default() }
    }

    pub(crate) fn parse(&mut self, text: &str) -> Result<Arc<Potential>, Problem> {
        if let Some((_, potential)) = self.last.as_ref().filter(|last| last.0 == text) {
            return Ok(potential.clone());
        }
        let potential = Potential::parse(text).map_err(|error| Problem::Syntax(error.to_string()))?;
        Ok(self.last.insert((text.into(), potential.into())).1.clone())
    }

    /// The parts of a row that names these, without any values.
    pub(crate) fn in_force(&self, own: &Choice) -> Choice {
        let mut parts = own.overridden_by(&self.overrides);
        parts.shape.clear();
        parts
    }

    /// Whether the caller's sources take the place of any that the file has.
    pub(crate) fn overrides_sources(&self) -> bool {
        self.overrides.sources.declarations().any(|one| !one.is_scalar())
    }

    /// The same for its scalar power.
    pub(crate) fn overrides_scalar(&self) -> bool {
        self.overrides.sources.scalar().is_some()
    }

    /// What to tell the user of the last one that a row named.
    pub(crate) fn note(&self) -> Option<String> {
        self.last.as_ref().filter(|_| self.overrides.potential.is_none())?.1.note()
    }

    pub(crate) fn is_in_use(&self) -> bool {
        self.overrides.potential.is_some() || self.last.is_some()
    }

    /// Whether a name belongs to the parts that are in use so far.
    pub(crate) fn claims(&self, name: &str) -> bool {
        let mut last = Choice::default();
        (last.potential, last.sources) = (
            self.last.as_ref().map(|last| last.1.clone()),
            self.last_sources.1.overridden_by(&self.last_scalar.1),
        );
        spelling_in(&self.in_force(&last), name).is_some()
    }
}

pub(crate) fn has_parts(choice: &Choice) -> bool {
    choice.potential.is_some() || !choice.sources.is_empty()
}

/// The parts' own spelling of a name, if that is the start's or one of their shape's. Letter case counts only
/// where the name could mean something else.
pub(crate) fn spelling_in(parts: &Choice, name: &str) -> Option<String> {
    if !has_parts(parts) {
        return None;
    }
    if name == PHI_START || parts.has(name) {
        return Some(name.into());
    }
    let (lower, names) = (name.to_lowercase(), parts.names());
    if lower == PHI_START {
        return Some(lower);
    }
    if is_reserved(name) || matches!(Field::named(name), Ok(Some(_))) {
        return None;
    }
    let stem = without_log10(&lower);
    match names.filter(|known| known.eq_ignore_ascii_case(stem)).collect::<Vec<_>>()[..] {
        [only] => Some(format!("{}{only}", &lower[..lower.len() - stem.len()])),
        _ => None,
    }
}

pub(crate) fn belongs_to_a_built_in(name: &str) -> bool {
    Potential::NAMES.into_iter().flat_map(Potential::parse).any(|potential| {
        let mut parts = Choice::default();
        parts.potential = Some(potential.into());
        spelling_in(&parts, name).is_some()
    })
}

pub(crate) fn insert(choice: &mut Choice, name: &str, value: f64) {
    if name == PHI_START {
        choice.phi_start = Some(value);
    } else {
        choice.shape.push((name.into(), value));
    }
}

/// Takes the start, one number of the shape, or all of them under `shape`.
pub(crate) fn take(
    choice: &mut Choice,
    in_force: &Choice,
    Entry { line, name, value }: &Entry,
) -> Result<(), Located> {
    let name = &spelling_in(in_force, name).unwrap_or_else(|| name.clone());
    if let (SHAPE, Value::Mapping(numbers)) = (name.as_str(), value) {
        return numbers.iter().try_for_each(|number| take(choice, in_force, number));
    }
    let text = value.fixed_text();
    match (text.and_then(parse_number), name.as_str()) {
        (_, SHAPE | PHI_START) if text == Some("") => {}
        (_, SHAPE) => {
            return Err(Problem::Syntax("write the shape like `shape: {alpha: 2}`".into()).at(*line));
        }
        (Some(number), _) => insert(choice, name, number),
        (None, _) => return Err(Problem::Syntax(format!("{} must be one number", quoted(name))).at(*line)),
    }
    Ok(())
}
