//! A table that the user asks for, with their choices: `FILE:NAME=COLUMN:OPTION=VALUE`.

use crate::{
    ReadError,
    error::quoted,
    numbers::parse_number,
    quantity::{Label, Quantity},
};
use std::path::{Path, PathBuf};

/// A file or named arrays, and what the user says of them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The file, or what to call the arrays.
    pub path: PathBuf,
    /// Columns with their names, which may be empty, in place of a file.
    pub arrays: Option<Vec<(String, Vec<f64>)>>,
    /// Each `NAME` or `NAME=VALUE`.
    pub choices: Vec<String>,
}

/// What one kind of table holds, and may be told.
pub struct Layout {
    /// What a row holds, in words. Without that it may be one number, so `1,5` needs a header.
    pub row: Option<&'static str>,
    /// The quantities that a user may pick.
    pub quantities: &'static [Quantity],
    /// Its other choices.
    pub options: &'static [&'static str],
}

/// A quantity that the user has stated, and perhaps its column's name or number.
pub(crate) struct Pick {
    pub(crate) label: Label,
    pub(crate) column: Option<String>,
}

/// What to tell the user of a table that was read.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// One line: the columns, the units, the range and what follows from them.
    pub note: String,
    /// What may make the result wrong.
    pub warnings: Vec<String>,
}

impl Remarks {
    /// The lines, each after `note` or `warning`.
    pub fn lines(&self) -> impl Iterator<Item = (&'static str, &str)> {
        [("note", &*self.note)].into_iter().chain(self.warnings.iter().map(|warning| ("warning", &**warning)))
    }
}

impl Request {
    /// Takes choices off the end of `text` until a file is left. Without such a file it is all a path.
    pub fn parse(text: &Path) -> Self {
        let whole = text.to_str().unwrap_or_default();
        let mut splits = whole.rmatch_indices(':').map(|(at, _)| (&whole[..at], &whole[at + 1..]));
        match splits.find(|(path, _)| !text.exists() && Path::new(path).exists()) {
            Some((path, choices)) => Self {
                path: path.into(),
                arrays: None,
                choices: choices.split(':').map(Into::into).collect(),
            },
            None => Self { path: text.into(), ..Self::default() },
        }
    }

    fn names_and_values(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.choices
            .iter()
            .map(|one| one.split_once('=').map_or((&**one, None), |parts| (parts.0, Some(parts.1))))
    }

    /// Whether the user has given this option.
    pub fn has(&self, option: &str) -> bool {
        self.names_and_values().any(|(name, _)| name == option)
    }

    /// The text of an option that takes one.
    pub fn text(&self, option: &str) -> Option<&str> {
        self.names_and_values().find(|(name, _)| *name == option).map(|(_, value)| value.unwrap_or_default())
    }

    /// The value of an option that takes a number.
    pub fn number(&self, option: &str) -> Result<Option<f64>, ReadError> {
        let Some((_, value)) = self.names_and_values().find(|(name, _)| *name == option) else {
            return Ok(None);
        };
        let number = value.and_then(parse_number).filter(|number| number.is_finite());
        number
            .map(Some)
            .ok_or_else(|| ReadError::of(&self.path, format!("give `{option}` a number, as `:{option}=10`")))
    }

    /// Refuses a choice that this kind of table does not have, or one made twice.
    pub fn check(&self, layout: &Layout) -> Result<(), ReadError> {
        self.picks(layout).map(drop)
    }

    pub(crate) fn picks(&self, layout: &Layout) -> Result<Vec<Pick>, ReadError> {
        let mut picks = Vec::new();
        for (index, (name, column)) in self.names_and_values().enumerate() {
            if self.names_and_values().take(index).any(|earlier| earlier.0 == name) {
                return Err(ReadError::of(&self.path, format!("{} is chosen twice: keep one", quoted(name))));
            }
            if layout.options.contains(&name) {
                continue;
            }
            let label = Label::of(name)
                .filter(|label| label.is_usable() && layout.quantities.contains(&label.quantity));
            let Some(label) = label else {
                let known: Vec<_> = layout
                    .quantities
                    .iter()
                    .map(|one| one.name())
                    .chain(layout.options.iter().copied())
                    .collect();
                let problem = format!(
                    "{} is not a choice for this table: those are {}",
                    quoted(name),
                    known.join(", ")
                );
                return Err(ReadError::of(&self.path, problem));
            };
            picks.push(Pick { label, column: column.map(Into::into) });
        }
        Ok(picks)
    }
}
