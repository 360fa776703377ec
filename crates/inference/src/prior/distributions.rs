//! Distributions over names, as a file gives them.

use super::{Distribution, cobaya, entry, spelling::Spelling};
use crate::PriorError;
use sagenet_cosmology::{Parameter, ParametersBuilder, internal::without_log10};
use sagenet_files::internal::{parse_toml, parse_yaml, read_text};
use sagenet_observations::{DefaultPrior, Input};
use serde::{Deserialize, Serialize};
use std::path::Path;

const BUILT_IN: [(&str, &str); 2] =
    [("paper", include_str!("../../priors/paper.toml")), ("wide", include_str!("../../priors/wide.toml"))];

/// An independent distribution for each of some names. A fit finds out what the names mean, and refuses any
/// that neither its model nor its data take.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Written", try_from = "Written")]
pub struct Distributions {
    name: String,
    text: String,
    entries: toml::Table,
    /// The entries that are ours and not the user's, which give way to a model.
    built_in: Vec<String>,
    /// Names that a formula has, such as `R`, which then never mean a parameter in another letter case.
    claimed: Vec<String>,
}

/// What serde makes of a prior.
#[derive(Serialize, Deserialize)]
struct Written {
    name: String,
    text: String,
}

impl From<Distributions> for Written {
    fn from(Distributions { name, text, .. }: Distributions) -> Self {
        Self { name, text }
    }
}

impl TryFrom<Written> for Distributions {
    type Error = PriorError;

    fn try_from(Written { name, text }: Written) -> Result<Self, PriorError> {
        Self::of_stored(&name, &text)
    }
}

/// A file's entries in our own terms, and whether it is written in those.
fn entries(text: &str) -> Result<(toml::Table, bool), String> {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let is_yaml = first.is_some_and(|line| {
        line == "---" || line.starts_with('{') || line.split('=').next().is_some_and(|key| key.contains(':'))
    });
    let file: toml::Table = if is_yaml { parse_yaml(text) } else { parse_toml(text) }?;
    let entries = cobaya::translated(file.clone())?;
    let is_as_written = !is_yaml && entries == file;
    Ok((entries, is_as_written))
}

fn toml_key(key: &str) -> String {
    let is_bare = key.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    if is_bare { key.into() } else { toml::Value::from(key).to_string() }
}

/// Whether an entry's key is `name` (false) or its log10 (true).
pub(crate) fn is_log10_of(key: &str, name: &str) -> Option<bool> {
    if key == name { Some(false) } else { (without_log10(key) == name).then_some(true) }
}

impl Distributions {
    /// `paper`, `wide`, or the path of a file: TOML, or YAML as Cobaya takes it.
    pub fn open(name: &str) -> Result<Self, PriorError> {
        if let Some((_, text)) = BUILT_IN.iter().find(|known| known.0 == name) {
            return Self::built_in(name, text);
        }
        let text = read_text(Path::new(name)).map_err(|cause| PriorError {
            name: name.into(),
            problem: format!("{cause}; give paper, wide, or a TOML or YAML file"),
        })?;
        Self::parse(name, &text)
    }

    /// As [`parse`](Self::parse), but a built-in prior is known by its name and text.
    #[doc(hidden)]
    pub fn of_stored(name: &str, text: &str) -> Result<Self, PriorError> {
        if BUILT_IN.contains(&(name, text)) { Self::built_in(name, text) } else { Self::parse(name, text) }
    }

    fn built_in(name: &str, text: &str) -> Result<Self, PriorError> {
        let parsed = Self::parse(name, text)?;
        Ok(Self { built_in: parsed.entries.keys().cloned().collect(), ..parsed })
    }

    /// A prior of our own, whose entries give way to a model.
    pub(crate) fn of_defaults<'a>(
        name: &str,
        defaults: impl Iterator<Item = (&'a str, DefaultPrior)>,
    ) -> Self {
        let entries: toml::Table =
            defaults.filter_map(|(key, prior)| Some((key.into(), entry::of_default(prior)?))).collect();
        let built_in = entries.keys().cloned().collect();
        Self { name: name.into(), text: String::new(), entries, built_in, claimed: Vec::new() }.rewritten()
    }

    /// The same with entries that never give way.
    pub(crate) fn without_giving_way(mut self) -> Self {
        self.built_in.clear();
        self
    }

    /// From the text of a file. `name` is for messages and the summary.
    pub fn parse(name: &str, text: &str) -> Result<Self, PriorError> {
        let (entries, is_as_written) =
            entries(text).map_err(|problem| PriorError { name: name.into(), problem })?;
        let parsed =
            Self { name: name.into(), text: text.into(), entries, built_in: Vec::new(), claimed: Vec::new() };
        Ok(if is_as_written { parsed } else { parsed.rewritten() })
    }

    pub(crate) fn claiming(mut self, names: impl Iterator<Item = String>) -> Self {
        self.claimed.extend(names);
        self
    }

    pub(crate) fn is_claimed(&self, key: &str) -> bool {
        self.claimed.iter().any(|name| is_log10_of(key, name).is_some())
    }

    fn spelling_of(&self, key: &str) -> Option<Spelling> {
        Spelling::of(key).ok().filter(|_| !self.is_claimed(key))
    }

    fn parameter_of(&self, key: &str) -> Option<Parameter> {
        self.spelling_of(key).map(|spelling| spelling.parameter)
    }

    fn rewritten(self) -> Self {
        let text = self.entries.iter().map(|(key, value)| format!("{} = {value}\n", toml_key(key))).collect();
        Self { text, ..self }
    }

    /// Holds these parameters at these values, in place of any entries for them.
    #[must_use]
    pub fn with_fixed(self, fixed: &ParametersBuilder) -> Self {
        let given = Parameter::every().filter_map(|parameter| Some((parameter, fixed.get(parameter)?)));
        given.fold(self, |all, (parameter, value)| all.with_value(parameter.name(), value))
    }

    /// Holds any number at a value, in place of any entry for it.
    #[must_use]
    pub fn with_value(mut self, name: &str, value: f64) -> Self {
        let is_its_entry = |key: &&str| {
            is_log10_of(key, name).is_some()
                || self.parameter_of(key).is_some_and(|parameter| parameter.name() == name)
        };
        let replaced: Vec<String> = self.names().filter(is_its_entry).map(Into::into).collect();
        self.entries.retain(|key, _| !replaced.iter().any(|one| one == key));
        self.built_in.retain(|key| !replaced.contains(key));
        self.entries.insert(name.into(), value.into());
        self.rewritten()
    }

    /// Adds the entries of another, whose names must be new.
    pub fn joined(mut self, other: Self) -> Result<Self, PriorError> {
        for (key, value) in other.entries {
            if self.entries.insert(key.clone(), value).is_some() {
                return Err(self.refusal(format!("{key} has a prior in {} too: keep one", other.name)));
            }
        }
        Ok(self.rewritten())
    }

    /// The name or path that it was given by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// As TOML.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The names, as they are written.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// The median of a number that it gives.
    pub fn median_of(&self, name: &str) -> Result<Option<f64>, PriorError> {
        Ok(self.of_input(&Input::named(name))?.map(|marginal| marginal.quantile(0.5)))
    }

    pub(crate) fn refusal(&self, problem: impl ToString) -> PriorError {
        PriorError { name: self.name.clone(), problem: problem.to_string() }
    }

    /// Without our own entries for parameters that a model sets. The user's are refused.
    pub(crate) fn leaving_to_the_model(mut self, set: &[Parameter]) -> Result<Self, PriorError> {
        let taken: Vec<String> = self
            .names()
            .filter(|key| self.parameter_of(key).is_some_and(|one| set.contains(&one)))
            .map(Into::into)
            .collect();
        if let Some(key) = taken.iter().find(|key| !self.built_in.contains(key)) {
            return Err(self.refusal(format!("the model sets {key}: leave it out")));
        }
        self.entries.retain(|key, _| !taken.iter().any(|one| one == key));
        Ok(if taken.is_empty() { self } else { self.rewritten() })
    }

    /// The parameters that it has entries for, with their distributions.
    pub(super) fn of_parameters(&self) -> Result<Vec<(Parameter, Distribution)>, PriorError> {
        let mut given: Vec<(Parameter, Distribution)> = Vec::new();
        for (name, value) in &self.entries {
            let Some(spelling) = self.spelling_of(name) else { continue };
            let parameter = spelling.parameter;
            if given.iter().any(|earlier| earlier.0 == parameter) {
                return Err(
                    self.refusal(format!("{parameter} has two priors, one of them as `{name}`: keep one"))
                );
            }
            given.push((parameter, spelling.marginal(name, value).map_err(|problem| self.refusal(problem))?));
        }
        Ok(given)
    }

    /// The distribution that it gives a number, under its name or that of its log10.
    pub(crate) fn of_input(&self, input: &Input) -> Result<Option<Distribution>, PriorError> {
        let name = &input.name;
        let found =
            self.entries.iter().filter_map(|(key, value)| Some((key, value, is_log10_of(key, name)?)));
        let marginal = match found.collect::<Vec<_>>()[..] {
            [] => return Ok(None),
            [(key, value, false)] => entry::marginal(key, value, input.allowed),
            [(key, value, true)] => entry::marginal_of_exponent(key, value, input.allowed, [1.0, 0.0]),
            _ => Err(format!("{name} has two priors: keep one")),
        };
        let marginal = marginal.map_err(|problem| self.refusal(problem))?;
        let [least, most] = input.allowed;
        let mut ends = marginal.bounds.into_iter().chain([marginal.quantile(0.0)]);
        match ends.find(|end| !(least..=most).contains(end)) {
            Some(end) => {
                Err(self.refusal(format!("{name} = {end} is not allowed: give {least:e} to {most:e}")))
            }
            None => Ok(Some(marginal)),
        }
    }

    /// Refuses an entry that is neither a parameter's nor one of these numbers'.
    pub(crate) fn require_known(&self, numbers: &[&str]) -> Result<(), PriorError> {
        for key in self.names().filter(|key| numbers.iter().all(|name| is_log10_of(key, name).is_none())) {
            let Err(problem) = Spelling::of(key) else { continue };
            return Err(self.refusal(match numbers {
                [] => problem,
                _ => format!("{problem} (beside the parameters, it may have {})", numbers.join(", ")),
            }));
        }
        Ok(())
    }
}

impl Distribution {
    /// The default prior of a number, if it has one that can be drawn from.
    pub(crate) fn default_of(input: &Input) -> Result<Option<Self>, String> {
        let entry = input.default_prior.and_then(entry::of_default);
        entry.map(|entry| entry::marginal(&input.name, &entry, input.allowed)).transpose()
    }
}
