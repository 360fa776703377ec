//! Sources as users give them: `QUANTITY=FORMULA`, `FILE:QUANTITY` or a name, each with any choices after it. And a scalar power
//! likewise, as a name, a formula or a file.

use crate::{
    ReadError,
    error::{Located, Problem, quoted},
    numbers::parse_number,
    value::Value,
};
use sagenet_cosmology::{
    Declaration, Source, Sources, TableSource,
    internal::{Recipe, built_in_sources},
};
use sagenet_induced::Scalar;
use sagenet_inflation::{SpecError, WrittenSource};
use sagenet_tables::internal::{
    Layout, Remarks, Request, SCALAR_OPTIONS, SOURCE_OPTIONS, scalar_table, source_table,
};
use std::{path::Path, sync::Arc};

/// A source with what the user says of it, and what to tell them of its table.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each field is its type")]
pub struct OpenedSource {
    pub declaration: Declaration,
    pub source: Arc<dyn Source>,
    pub remarks: Option<Remarks>,
}

fn choices_of(request: &Request) -> Result<WrittenSource, ReadError> {
    if request.text("primordial").is_some_and(|value| !value.is_empty()) {
        return Err(ReadError::of(
            &request.path,
            "`:primordial` takes no value: give it alone, or leave it out",
        ));
    }
    Ok(WrittenSource {
        name: request.text("name").map(String::from),
        fmin: request.number("fmin")?,
        fmax: request.number("fmax")?,
        primordial: request.has("primordial"),
        ..WrittenSource::default()
    })
}

impl OpenedSource {
    /// From a file or from arrays.
    pub fn of_table(request: &Request) -> Result<Self, ReadError> {
        Self::of_rows(request, source_table(request)?)
    }

    /// The same for a scalar power.
    pub fn scalar_of_table(request: &Request) -> Result<Self, ReadError> {
        Self::of_rows(request, scalar_table(request)?).map(Self::as_a_scalar)
    }

    /// The scalar power whose P_zeta is this source's values.
    #[must_use]
    pub fn as_a_scalar(self) -> Self {
        let scalar = Scalar::of(self.source);
        let (mut declaration, own) = (scalar.declaration(), self.declaration);
        (declaration.recipe, declaration.band_hz) = (own.recipe, own.band_hz);
        Self { declaration, source: Arc::new(scalar), remarks: self.remarks }
    }

    /// From what `--scalar` takes. A file's path starts from `folder`.
    pub fn parse_scalar(text: &str, folder: &Path) -> Result<Self, String> {
        let mut parts = text.trim().split(':');
        let (start, choices) =
            (parts.next().unwrap_or_default(), parts.map(|choice| choice.trim().into()).collect());
        let as_a_file = Request::parse(&folder.join(text.trim()));
        if !Scalar::NAMES.contains(&start) && as_a_file.path.is_file() {
            return Self::scalar_of_table(&as_a_file).map_err(|error| error.to_string());
        }
        let is_a_path = Path::new(start).extension().and_then(|ending| ending.to_str());
        if is_a_path.is_some_and(|ending| ["txt", "csv", "dat", "tsv", "npy", "npz"].contains(&ending)) {
            return Err(format!("the scalar power {} is no file: check its path", quoted(start)));
        }
        let (scalar, request) = (
            Scalar::parse(start).map_err(|error| error.to_string())?,
            Request { path: start.into(), arrays: None, choices },
        );
        if request.check(&Layout { row: None, quantities: &[], options: SCALAR_OPTIONS }).is_err() {
            return Err(format!(
                "the scalar power {} may end in :fmin=HZ and :fmax=HZ, each once",
                quoted(start)
            ));
        }
        let declaration =
            choices_of(&request).map_err(|error| error.to_string())?.applied_to(scalar.declaration());
        Ok(Self { declaration, source: Arc::new(scalar), remarks: None })
    }

    fn of_rows(request: &Request, (table, remarks): (TableSource, Remarks)) -> Result<Self, ReadError> {
        let mut declaration = table.declaration();
        if let (Recipe::Table { file, .. }, None) = (&mut declaration.recipe, &request.arrays) {
            let is_of_the_columns =
                |choice: &&String| !SOURCE_OPTIONS.contains(&choice.split('=').next().unwrap_or_default());
            let choices: String =
                request.choices.iter().filter(is_of_the_columns).map(|choice| format!(":{choice}")).collect();
            *file =
                std::path::absolute(&request.path).ok().map(|path| format!("{}{choices}", path.display()));
            declaration.name = request.path.file_stem().unwrap_or_default().to_string_lossy().into();
        }
        Ok(Self {
            declaration: choices_of(request)?.applied_to(declaration),
            source: Arc::new(table),
            remarks: Some(remarks),
        })
    }

    /// From what `--source` takes. A file's path starts from `folder`.
    pub fn parse(text: &str, folder: &Path) -> Result<Self, String> {
        let mut parts = text.trim().split(':');
        let (start, choices) =
            (parts.next().unwrap_or_default(), parts.map(|choice| choice.trim().into()).collect());
        let names: Vec<String> = built_in_sources().iter().map(|known| known.declaration().name).collect();
        let (as_a_file, mut written) = (Request::parse(&folder.join(text.trim())), WrittenSource::default());
        match start.split_once('=') {
            _ if names.iter().any(|name| name == start) => written.built_in = Some(start.into()),
            _ if as_a_file.path.is_file() => {
                return Self::of_table(&as_a_file).map_err(|error| error.to_string());
            }
            Some((quantity, formula)) => {
                (written.quantity, written.formula) =
                    (Some(quantity.trim().into()), Some(formula.trim().into()))
            }
            None => {
                return Err(format!(
                    "the source {} is no file, and does not say what it gives: write h2omega=FORMULA, omega=FORMULA, FILE:h2omega, FILE:omega or one of {}",
                    quoted(start),
                    names.join(", ")
                ));
            }
        }
        let request = Request { path: start.into(), arrays: None, choices };
        if request.check(&Layout { row: None, quantities: &[], options: SOURCE_OPTIONS }).is_err() {
            return Err(format!(
                "the source {} may end in :name=NAME, :fmin=HZ, :fmax=HZ and :primordial, each once",
                quoted(start)
            ));
        }
        let (declaration, source) = written.opened().map_err(|error| error.to_string())?;
        Ok(Self {
            declaration: choices_of(&request).map_err(|error| error.to_string())?.applied_to(declaration),
            source,
            remarks: None,
        })
    }

    /// Those sources, and this one.
    pub fn added_to(&self, sources: Sources) -> Result<Sources, SpecError> {
        Ok(sources.with_declared(self.declaration.clone(), self.source.clone())?)
    }
}

/// A file's value with the types that JSON would give it. Only `is_text` keeps digits as text.
fn typed(value: &Value, is_text: bool) -> serde_json::Value {
    match value {
        Value::Text(text) if is_text => text.as_str().into(),
        Value::Text(text) => match (parse_number(text), text.to_lowercase().parse::<bool>()) {
            (Some(number), _) => number.into(),
            (_, Ok(switch)) => switch.into(),
            _ => text.as_str().into(),
        },
        Value::List(items) => items.iter().map(|item| typed(&item.1, false)).collect(),
        Value::Mapping(entries) => entries
            .iter()
            .map(|one| {
                (one.name.as_str(), typed(&one.value, ["name", "formula"].contains(&one.name.as_str())))
            })
            .collect(),
        Value::Alias => serde_json::Value::Null,
    }
}

/// Whether a text under the name `source` is meant as one. Files have long had columns of that name for other things.
pub(crate) fn may_be_one(text: &str, folder: &Path) -> bool {
    let start = text.split([':', ';']).next().unwrap_or_default().trim();
    let is_named = built_in_sources().iter().any(|known| known.declaration().name == start);
    is_named || text.contains('=') || text.to_lowercase().contains("omega") || folder.join(start).is_file()
}

/// The sources of a text, which `;` parts.
pub(crate) fn of_text(
    text: &str,
    folder: &Path,
    mut sources: Sources,
    remarks: &mut Vec<Remarks>,
) -> Result<Sources, Problem> {
    for one in text.split(';').filter(|one| !one.trim().is_empty()) {
        let opened = OpenedSource::parse(one, folder).map_err(Problem::Syntax)?;
        sources = opened.added_to(sources).map_err(|error| Problem::Syntax(error.to_string()))?;
        remarks.extend(opened.remarks);
    }
    Ok(sources)
}

/// The sources of a file's list, or of its one mapping.
pub(crate) fn of_value(
    value: &Value,
    line: usize,
    folder: &Path,
    sources: Sources,
    remarks: &mut Vec<Remarks>,
) -> Result<Sources, Located> {
    match value {
        Value::Text(text) => of_text(text, folder, sources, remarks).map_err(|problem| problem.at(line)),
        Value::List(items) => {
            items.iter().try_fold(sources, |all, (line, item)| of_value(item, *line, folder, all, remarks))
        }
        _ => {
            let written: Result<WrittenSource, _> = serde_json::from_value(typed(value, false));
            let added = written
                .map_err(|error| format!("a source: {error}"))
                .and_then(|one| one.added_to(sources).map_err(|error| error.to_string()));
            added.map_err(|problem| Problem::Syntax(problem).at(line))
        }
    }
}

/// The scalar power of a file's mapping.
pub(crate) fn scalar_of_value(value: &Value) -> Result<OpenedSource, Problem> {
    let written: WrittenSource = serde_json::from_value(typed(value, false))
        .map_err(|error| Problem::Syntax(format!("scalar: {error}")))?;
    let (declaration, source) =
        written.as_a_scalar().opened().map_err(|error| Problem::Syntax(error.to_string()))?;
    if !declaration.is_scalar() {
        return Err(Problem::Syntax(
            "scalar gives P_zeta: leave out its quantity, or list it under `sources`".into(),
        ));
    }
    Ok(OpenedSource { declaration, source, remarks: None })
}
