//! Parameter files of any kind, told apart by their contents.

use crate::{
    ReadError,
    cells::{comment, is_blank},
    error::{Located, Problem, quoted},
    json, limits,
    names::Field,
    numbers::trimmed,
    table::{Header, Table},
    text::{Lines, Piece},
    yaml,
};
use sagenet_cosmology::{Parameters, ParametersBuilder};
use std::{fs::File, io::Read, path::Path, sync::Arc};

/// The values on one row of a file.
#[derive(Clone, Debug)]
pub struct Row {
    source_name: Arc<str>,
    line: usize,
    values: ParametersBuilder,
}

impl Row {
    /// The row as a checked point, with the values of `overrides` in place of its own.
    pub fn point(&self, overrides: &ParametersBuilder) -> Result<Parameters, ReadError> {
        self.values
            .overridden_by(overrides)
            .build()
            .map_err(|error| Problem::from(error).at(self.line).in_source(&self.source_name))
    }
}

enum Format {
    Json(json::Objects),
    Table(Table),
    Yaml(std::vec::IntoIter<(usize, ParametersBuilder)>),
    Ended,
}

/// Streams the rows of a YAML, JSON, JSON Lines, CSV, TSV or white-space table.
///
/// The iterator gives at least one item, and ends after an error.
pub struct PointReader {
    source_name: Arc<str>,
    lines: Lines,
    format: Format,
    ignored_columns: Vec<String>,
    started: bool,
}

impl PointReader {
    /// Opens a file.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        Self::new(
            &name,
            File::open(path).map_err(|cause| Located::from(Problem::from(cause)).in_source(&name))?,
        )
    }

    /// Reads from any source. `source_name` is for messages.
    pub fn new(source_name: &str, source: impl Read + Send + 'static) -> Result<Self, ReadError> {
        let start = || {
            let mut lines = Lines::new(source).map_err(Problem::from)?;
            let (format, ignored_columns) = recognise(&mut lines)?;
            Ok(Self { source_name: source_name.into(), lines, format, ignored_columns, started: false })
        };
        start().map_err(|located: Located| located.in_source(source_name))
    }

    /// A line for the user that names the table's ignored columns, if it has any.
    pub fn note(&self) -> Option<String> {
        const MOST_NAMED: usize = 60;
        let name = |name: &String| if name.is_empty() { "one without a name".into() } else { quoted(name) };
        let names: Vec<_> = self.ignored_columns.iter().take(MOST_NAMED).map(name).collect();
        let more = if self.ignored_columns.len() > MOST_NAMED { " and more" } else { "" };
        (!names.is_empty()).then(|| {
            format!(
                "{}: ignoring the columns that are not parameters: {}{more}",
                self.source_name,
                names.join(", ")
            )
        })
    }
}

impl Iterator for PointReader {
    type Item = Result<Row, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = match &mut self.format {
            Format::Json(objects) => objects.next_row(&mut self.lines),
            Format::Table(table) => table.next_row(&mut self.lines),
            Format::Yaml(points) => Ok(points.next()),
            Format::Ended => return None,
        };
        let was_started = std::mem::replace(&mut self.started, true);
        let failure = match row {
            Ok(Some((line, values))) => {
                return Some(Ok(Row { source_name: self.source_name.clone(), line, values }));
            }
            Ok(None) => (!was_started).then(|| Problem::Nothing("points").into()),
            Err(located) => Some(located),
        };
        self.format = Format::Ended;
        failure.map(|located| Err(located.in_source(&self.source_name)))
    }
}

/// The name before the colon, if the line looks like a YAML entry.
fn yaml_key(line: &str) -> Option<&str> {
    Some(
        trimmed(trimmed(line).trim_start_matches(['-', '{', ' ']).split_once(':')?.0)
            .trim_matches(['"', '\'']),
    )
}

/// Reads just far enough to know the format, and puts back what the format's reader needs.
fn recognise(lines: &mut Lines) -> Result<(Format, Vec<String>), Located> {
    let (mut seen, mut bytes): (Vec<Piece>, usize) = (Vec::new(), 0);
    let (mut header, mut layout): (Option<Header>, _) = (None, None);
    let (mut has_content, mut has_colon, mut is_yaml) = (false, false, false);
    while layout.is_none() && !is_yaml && seen.len() < limits::PREAMBLE_LINES && bytes <= limits::LINE_BYTES {
        let Some(piece) = lines.next_piece()? else { break };
        let (text, is_content) = (&piece.text, !is_blank(&piece.text) && comment(&piece.text).is_none());
        if is_content && !has_content && trimmed(text).starts_with(['{', '[']) {
            lines.put_back(vec![piece]);
            return Ok((Format::Json(json::Objects::default()), Vec::new()));
        }
        piece.require_complete()?;
        if is_content {
            let key = yaml_key(text);
            (has_content, has_colon) = (true, has_colon || key.is_some());
            is_yaml = key.is_some_and(|key| key == yaml::WRAPPER || !matches!(Field::named(key), Ok(None)));
            layout = header.as_ref().and_then(|header| header.layout_of(text));
        }
        if layout.is_none() {
            let better = |candidate: &Header| {
                header
                    .as_ref()
                    .is_none_or(|best| candidate.is_no_worse_than(best) && !rows_follow(best, &seen))
            };
            header = Header::candidate(piece.line, text).filter(better).or(header);
        }
        bytes += text.len();
        seen.push(piece);
    }
    match header {
        Some(header) if !is_yaml && (layout.is_some() || !has_colon) => {
            lines.put_back(seen.split_off(seen.partition_point(|piece| piece.line <= header.line)));
            Table::new(header, layout).map(|(table, ignored)| (Format::Table(table), ignored))
        }
        _ if has_colon => {
            lines.put_back(seen);
            Ok((
                Format::Yaml(yaml::parse(&lines.rest()?.replace(['\t', '\u{a0}'], " "), 1)?.into_iter()),
                Vec::new(),
            ))
        }
        _ => Err(if has_content { Problem::NoHeader } else { Problem::Nothing("points") }.into()),
    }
}

/// Whether numbers have followed this header. They may be faulty rows, which must not pass for a title.
fn rows_follow(header: &Header, seen: &[Piece]) -> bool {
    let is_numbers = |text: &str| {
        text.contains(|c: char| c.is_ascii_digit())
            && !text.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c))
    };
    seen.iter()
        .any(|piece| piece.line > header.line && comment(&piece.text).is_none() && is_numbers(&piece.text))
}
