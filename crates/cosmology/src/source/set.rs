//! The sources of a model, with the parameters that they have between them.

use super::{Declaration, Source, SourceError, SourceWaves};
use crate::{
    DefaultPrior, INDUCED, Input, VACUUM,
    names::{require_free_name, without_log10},
    text::{quoted, readable},
};
use std::sync::Arc;

/// The most sources in one model.
pub const MOST_SOURCES: usize = 16;

/// The names of the parts that are not sources, and of their sum.
const OTHER_PARTS: [&str; 3] = [VACUUM, INDUCED, "total"];

/// The widest band that a source's energy is summed over.
const WIDEST_BAND_HZ: [f64; 2] = [1e-20, 1e20];

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) declaration: Declaration,
    pub(super) source: Arc<dyn Source>,
    /// The place of each of its parameters among those of all the sources.
    pub(super) places: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct Members {
    each: Vec<Member>,
    inputs: Vec<Input>,
}

/// Any number of sources, without values for their parameters. A clone shares them.
#[derive(Clone, Debug, Default)]
pub struct Sources(Option<Arc<Members>>);

fn check(declaration: &Declaration) -> Result<(), String> {
    let (Declaration { name, band_hz, is_primordial, .. }, is_scalar) =
        (declaration, declaration.is_scalar());
    if name.is_empty()
        || name.contains([':', ';'])
        || name.contains(char::is_control)
        || OTHER_PARTS.contains(&name.as_str()) && !is_scalar
    {
        return Err("that name is taken, or is no plain text: give it another".into());
    }
    let [from, to] = band_hz.unwrap_or([0.0, f64::INFINITY]);
    if !(0.0 <= from && from < to) {
        return Err(format!(
            "its band from {} to {} Hz is empty: give the lower frequency first",
            readable(from),
            readable(to)
        ));
    }
    if *is_primordial && !is_scalar && (from < WIDEST_BAND_HZ[0] || to > WIDEST_BAND_HZ[1]) {
        return Err("it is primordial, so its energy is summed over its band: give both ends of that, within 1e-20 to 1e20 Hz".into());
    }
    Ok(())
}

impl Members {
    fn first_place_of(&mut self, input: &Input) -> usize {
        self.inputs.iter().position(|known| known.name == input.name).unwrap_or_else(|| {
            self.inputs.push(input.clone());
            self.inputs.len() - 1
        })
    }

    fn place_of(&mut self, input: &Input) -> Result<usize, String> {
        let place = self.first_place_of(input);
        match (self.inputs[place].default_prior, input.default_prior) {
            (Some(first), Some(second)) if first != second => {
                return Err(format!(
                    "another source has {} too, with another prior: rename one",
                    quoted(&input.name)
                ));
            }
            (None, Some(_)) => self.inputs[place] = input.clone(),
            _ => {}
        }
        Ok(place)
    }

    fn add(&mut self, mut declaration: Declaration, source: Arc<dyn Source>) -> Result<(), String> {
        if self.each.len() == MOST_SOURCES {
            return Err(format!("a model may have {MOST_SOURCES} sources: add some of them up in one"));
        }
        let is_taken = |name: &str| self.each.iter().any(|other| other.declaration.name == name);
        if declaration.is_scalar() {
            (declaration.name, declaration.is_primordial, declaration.prefers_batches) =
                (INDUCED.into(), true, false);
            if is_taken(INDUCED) {
                return Err("the model has one already, and the waves are not linear in it: add them up in one formula".into());
            }
        }
        if declaration.name == Declaration::UNNAMED && is_taken(&declaration.name) {
            declaration.name += &(self.each.len() + usize::from(!is_taken(INDUCED))).to_string();
        }
        if is_taken(&declaration.name) {
            return Err("another source has that name: give it another".into());
        }
        check(&declaration)?;
        let places = declaration.inputs.iter().map(|input| self.place_of(input)).collect::<Result<_, _>>()?;
        let names: Vec<String> = self.inputs.iter().map(|input| input.name.clone()).collect();
        names.iter().try_for_each(|name| require_free_name(name, &names))?;
        // The scalar power comes first.
        self.each.insert(
            if declaration.is_scalar() { 0 } else { self.each.len() },
            Member { declaration, source, places },
        );
        Ok(())
    }
}

impl Sources {
    /// These and one more.
    pub fn with(self, source: Arc<dyn Source>) -> Result<Self, SourceError> {
        self.with_declared(source.declaration(), source)
    }

    /// The same, where the user has changed what it says of itself.
    #[doc(hidden)]
    pub fn with_declared(
        self,
        declaration: Declaration,
        source: Arc<dyn Source>,
    ) -> Result<Self, SourceError> {
        let (mut members, name) =
            (self.0.map(Arc::unwrap_or_clone).unwrap_or_default(), declaration.subject());
        members.add(declaration, source).map_err(|problem| SourceError(format!("{name}: {problem}")))?;
        Ok(Self(Some(members.into())))
    }

    /// These after a scalar power without parameters.
    pub(super) fn with_first(&self, source: Arc<dyn Source>) -> Self {
        let mut members = self.0.as_deref().cloned().unwrap_or_default();
        let declaration = Declaration { is_primordial: true, ..source.declaration() };
        members.each.insert(0, Member { declaration, source, places: Vec::new() });
        Self(Some(members.into()))
    }

    /// These, with the scalar power of `overrides` if it has one, and likewise its other sources.
    #[doc(hidden)]
    #[must_use]
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        let is_kept = |own: &&Member| {
            overrides.declarations().all(|other| other.is_scalar() != own.declaration.is_scalar())
        };
        if overrides.is_empty() || !self.members().iter().any(|own| is_kept(&own)) {
            return if overrides.is_empty() { self } else { overrides }.clone();
        }
        let mut members = Members::default();
        for Member { declaration, source, .. } in
            overrides.members().iter().chain(self.members().iter().filter(is_kept))
        {
            let places = declaration.inputs.iter().map(|input| members.first_place_of(input)).collect();
            members.each.push(Member { declaration: declaration.clone(), source: source.clone(), places });
        }
        members.each.sort_by_key(|member| !member.declaration.is_scalar());
        Self(Some(members.into()))
    }

    /// What the scalar power says of itself, if there is one.
    pub fn scalar(&self) -> Option<&Declaration> {
        self.declarations().next().filter(|first| first.is_scalar())
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn members(&self) -> &[Member] {
        self.0.as_ref().map_or(&[], |members| &members.each)
    }

    /// What each says of itself.
    pub fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.members().iter().map(|member| &member.declaration)
    }

    /// Their parameters, each once.
    pub fn inputs(&self) -> &[Input] {
        self.0.as_ref().map_or(&[], |members| &members.inputs)
    }

    /// The parameter that a name means, which may follow `log10`, and its plain value.
    pub fn plain(&self, name: &str, value: f64) -> Option<(&str, f64)> {
        let find =
            |name: &str| self.inputs().iter().map(|input| input.name.as_str()).find(|known| *known == name);
        find(name).map(|name| (name, value)).or_else(|| Some((find(without_log10(name))?, 10f64.powf(value))))
    }

    fn value_of(&self, input: &Input, shape: &[(String, f64)]) -> Result<f64, String> {
        let (name, [least, most]) = (&input.name, input.allowed);
        let plain = shape.iter().filter_map(|(name, value)| self.plain(name, *value));
        let mut given = plain.filter(|given| given.0 == name).map(|given| given.1);
        let default =
            if let Some(DefaultPrior::Fixed(value)) = input.default_prior { Some(value) } else { None };
        match (given.next().or(default), given.next()) {
            (Some(value), None) if (least..=most).contains(&value) => Ok(value),
            (Some(value), None) if least == f64::MIN_POSITIVE && most == f64::MAX => {
                Err(format!("{name} = {value} is not allowed: give a finite number above 0"))
            }
            (Some(value), None) if most == f64::MAX => {
                Err(format!("{name} = {value} is not allowed: give a finite number"))
            }
            (Some(value), None) => Err(format!("{name} = {value} is not allowed: give {least} to {most}")),
            (None, _) => {
                let owner = self.scalar().filter(|scalar| scalar.inputs.iter().any(|own| own.name == *name));
                let owner = owner.map_or("a source".into(), Declaration::subject);
                Err(format!("{owner} needs a value for {name}: give it in the shape"))
            }
            (Some(_), Some(_)) => Err(format!("{name} is given twice: keep one")),
        }
    }

    /// Their waves, with the values that `shape` has for their parameters. Its other names are left alone.
    pub fn shaped(&self, shape: &[(String, f64)]) -> Result<SourceWaves, SourceError> {
        let values = self.inputs().iter().map(|input| self.value_of(input, shape));
        Ok(self.with_values(values.collect::<Result<_, _>>().map_err(SourceError)?))
    }

    /// The same from a value for each of [`inputs`](Self::inputs).
    #[doc(hidden)]
    pub fn with_values(&self, values: Vec<f64>) -> SourceWaves {
        SourceWaves::new(self.clone(), values)
    }
}
