//! Parameter files of any kind, told apart by their contents.

use crate::{
    ReadError,
    cells::{comment, is_blank},
    entries::{Given, TableCache, WRAPPER},
    error::{Located, Problem, quoted},
    ini, json, limits,
    numbers::trimmed,
    potential::{self, Potentials},
    rows::{Row, Source},
    run::{ColumnNames, Run},
    table::{Header, Table},
    text::{Lines, Piece},
    yaml,
};
use sagenet_cosmology::{
    Parameter, ParametersBuilder,
    internal::{Field, is_reserved, near_miss, readable},
};
use sagenet_inflation::Choice;
use std::{fs::File, io::Read, path::Path, sync::Arc};

/// If the highest ln of a weight lies further from 0, the weights are given as fractions of that one.
const LARGEST_PLAIN_LN_WEIGHT: f64 = 100.0;

enum Format {
    Json(json::Objects),
    Table(Box<Table>),
    Listed(std::vec::IntoIter<(usize, Given)>),
    Ended,
}

/// Streams the rows of a YAML, JSON, JSON Lines, `.ini`, CSV, TSV or white-space table.
///
/// The iterator gives at least one item, and ends after an error.
pub struct PointReader {
    source: Arc<Source>,
    lines: Lines,
    format: Format,
    tables: TableCache,
    ignored_columns: Vec<String>,
    rows_name_potentials: bool,
    ln_weight_column: Option<String>,
    /// For a table, the parameters that it has columns for.
    columns: Option<Vec<Parameter>>,
    /// The file that describes the run of a chain, and what to warn of it.
    run_name: Option<String>,
    warnings: Vec<String>,
    started: bool,
}

impl PointReader {
    /// Opens a file. A chain gets what it lacks from the files beside it: `.updated.yaml`, or `.paramnames` and
    /// `log.param`.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        Self::of_file(path, File::open(path).map_err(|cause| ReadError::of(path, cause))?)
    }

    /// As [`open`](Self::open), with the file's `contents` opened by the caller.
    pub fn of_file(path: &Path, contents: impl Read + Send + 'static) -> Result<Self, ReadError> {
        Self::with_potential(&path.display().to_string(), contents, Some(path), Choice::default())
    }

    /// Reads from any source. `source_name` is for messages.
    pub fn new(source_name: &str, source: impl Read + Send + 'static) -> Result<Self, ReadError> {
        Self::with_potential(source_name, source, None, Choice::default())
    }

    /// As [`of_file`](Self::of_file) with a `path`, or as [`new`](Self::new) without. What `overrides` says of
    /// a potential takes the place of the rows' own, and its numbers may be keys or columns.
    pub fn with_potential(
        name: &str,
        contents: impl Read + Send + 'static,
        path: Option<&Path>,
        overrides: Choice,
    ) -> Result<Self, ReadError> {
        let mut reader = Self::start(name, contents, path, overrides.clone())?;
        let file = path
            .filter(|path| reader.ln_weight_column.is_some() && path.is_file())
            .and_then(|path| File::open(path).ok());
        if let (Some(file), Some(source)) = (file, Arc::get_mut(&mut reader.source)) {
            let ln_weights =
                Self::start(name, file, path, overrides)?.flatten().filter_map(|row| row.ln_weight());
            let highest = ln_weights.fold(f64::NEG_INFINITY, f64::max);
            source.ln_unit_of_weight =
                if highest.abs() > LARGEST_PLAIN_LN_WEIGHT && highest.is_finite() { highest } else { 0.0 };
        }
        Ok(reader)
    }

    fn start(
        name: &str,
        contents: impl Read + Send + 'static,
        path: Option<&Path>,
        overrides: Choice,
    ) -> Result<Self, ReadError> {
        let mut tables =
            TableCache::in_folder(path.and_then(Path::parent), Potentials::new(overrides.clone()));
        let mut lines =
            Lines::new(contents).map_err(|cause| Located::from(Problem::from(cause)).in_source(name))?;
        let column_names = path.map(ColumnNames::of_chain).transpose()?.flatten();
        let located = |located: Located| located.in_source(name);
        // A run's potential names columns, which may be all that its chain has.
        let run_beside = path.map(|path| Run::of_chain(path, &mut tables));
        if let Some(names) = &column_names {
            supply_header(&mut lines, names, &tables.potentials).map_err(located)?;
        }
        let mut format = recognise(&mut lines, &mut tables).map_err(located)?;
        let (mut run, mut source) = (None, Source { name: name.into(), overrides, ..Source::default() });
        let (mut ignored_columns, mut columns) = (Vec::new(), None);
        if let Format::Table(table) = &mut format {
            run = run_beside.transpose()?.flatten();
            if let Some(run) = &run {
                follow(run, table, &mut source).map_err(located)?;
            } else if let Some(names) = column_names.filter(|_| table.header_line == 0) {
                table.adopt_synonyms(|_| true);
                names.require_unscaled(|name| table.ignored.iter().all(|column| column.1 != name))?;
            }
            ignored_columns = table.ignored.iter().map(|column| column.1.clone()).collect();
            if !run.as_ref().is_some_and(|run| run.is_ours) {
                let unread = ignored_columns
                    .iter()
                    .filter(|name| !tables.potentials.claims(name) && !is_reserved(name));
                source.doubts.extend(unread.filter_map(|name| near_miss(name)));
            }
            (source.header_line, columns) = (table.header_line.max(1), Some(table.parameters().collect()));
        }
        let (run_name, warnings) = run.map(|run| (run.name, run.warnings)).unzip();
        Ok(Self {
            rows_name_potentials: matches!(&format, Format::Table(table) if table.has_a_potential_column()),
            ln_weight_column: if let Format::Table(table) = &format {
                table.ln_weight_column().map(quoted)
            } else {
                None
            },
            source: source.into(),
            lines,
            format,
            tables,
            ignored_columns,
            columns,
            run_name,
            warnings: warnings.unwrap_or_default(),
            started: false,
        })
    }

    /// What the run of a chain had in its cosmology that ours lacks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A line for the user that names the table's ignored columns, if it has any.
    pub fn note(&self) -> Option<String> {
        const MOST_NAMED: usize = 60;
        let name = |name: &String| if name.is_empty() { "one without a name".into() } else { quoted(name) };
        let may_be_a_later_rows =
            |name: &str| self.rows_name_potentials && potential::belongs_to_a_built_in(name);
        let ignored = self
            .ignored_columns
            .iter()
            .filter(|name| !self.tables.potentials.claims(name) && !may_be_a_later_rows(name));
        let names: Vec<_> = ignored.clone().take(MOST_NAMED).map(name).collect();
        let more = if ignored.count() > MOST_NAMED { " and more" } else { "" };
        (!names.is_empty()).then(|| {
            format!(
                "{}: ignoring the columns that are not parameters: {}{more}",
                self.source.name,
                names.join(", ")
            )
        })
    }

    /// What to tell the user of the tables that its rows have named so far.
    #[doc(hidden)]
    pub fn table_remarks(&self) -> &[crate::internal::Remarks] {
        &self.tables.remarks
    }

    /// Lines for the user on all that a table does not say itself: its ignored columns, the values
    /// from its `.updated.yaml`, and the defaults that `overrides` leaves in use.
    pub fn notes(&self, overrides: &ParametersBuilder) -> Vec<String> {
        let on_units = self.tables.potentials.note();
        let Some(columns) = &self.columns else { return on_units.into_iter().collect() };
        let fixed = &self.source.fixed;
        let has_a_potential = self.tables.potentials.is_in_use();
        let absent = Parameter::every()
            .filter(|parameter| !(has_a_potential && parameter.is_set_by_a_potential()))
            .filter(|&parameter| !columns.contains(&parameter) && overrides.get(parameter).is_none());
        let list = |value: &dyn Fn(Parameter) -> Option<f64>| -> Vec<String> {
            absent
                .clone()
                .filter_map(|parameter| Some(format!("{parameter}={}", readable(value(parameter)?))))
                .collect()
        };
        let mut taken = list(&|parameter| fixed.spec.values.get(parameter));
        taken.extend(fixed.spec.extensions.names().map(String::from));
        taken.extend(
            fixed.spec.choice.potential.iter().map(|potential| format!("potential={}", potential.text())),
        );
        taken.extend(
            fixed.spec.choice.shape.iter().map(|(name, value)| format!("{name}={}", readable(*value))),
        );
        taken.extend(fixed.spec.choice.sources.declarations().map(|source| source.setting()));
        let is_implied = |parameter| parameter == Parameter::Nt && self.source.scalar_tilt.is_some();
        if absent.clone().any(|parameter| is_implied(parameter) && fixed.spec.values.get(parameter).is_none())
        {
            taken.push("n_t=-r(2-n_s-r/8)/8".into());
        }
        let defaults = list(&|parameter| {
            let is_default = fixed.spec.values.get(parameter).is_none() && !is_implied(parameter);
            parameter.default_value().filter(|_| !parameter.is_extended() && is_default)
        });
        let line = |opening: &str, words: Vec<String>| {
            (!words.is_empty()).then(|| format!("{}: {opening} {}", self.source.name, words.join(" ")))
        };
        let from_run = self.run_name.as_ref().and_then(|name| line(&format!("from {name}, taking"), taken));
        let on_weights = self.ln_weight_column.as_ref().map(|column| {
            format!("{}: taking {column} as the natural logarithm of the weight", self.source.name)
        });
        [self.note(), on_weights, from_run, line("using the defaults", defaults), on_units]
            .into_iter()
            .flatten()
            .collect()
    }
}

impl Iterator for PointReader {
    type Item = Result<Row, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = match &mut self.format {
            Format::Json(objects) => objects.next_row(&mut self.lines, &mut self.tables),
            Format::Table(table) => table.next_row(&mut self.lines, &mut self.tables),
            Format::Listed(points) => Ok(points.next()),
            Format::Ended => return None,
        };
        let was_started = std::mem::replace(&mut self.started, true);
        let failure = match row {
            Ok(Some((line, given))) => return Some(Ok(Row::new(self.source.clone(), line, given))),
            Ok(None) => (!was_started).then(|| Problem::Nothing("points").into()),
            Err(located) => Some(located),
        };
        self.format = Format::Ended;
        failure.map(|located| Err(located.in_source(&self.source.name)))
    }
}

/// Puts these names above a file that starts with its numbers. Comments may come first.
fn supply_header(lines: &mut Lines, names: &ColumnNames, potentials: &Potentials) -> Result<(), Located> {
    let Some(first) = lines.next_piece()? else { return Ok(()) };
    let is_a_header = Header::candidate(first.line, &first.text, potentials).is_some();
    let header = (!is_a_header).then(|| Piece::before_the_file(names.header()));
    lines.put_back(header.into_iter().chain([first]).collect());
    Ok(())
}

/// Reads a chain as its run meant it.
fn follow(run: &Run, table: &mut Table, source: &mut Source) -> Result<(), Located> {
    table.adopt_synonyms(|name| !run.is_ours && (run.is_input(name) || near_miss(name).is_some()));
    run.neutrinos.offset().into_iter().for_each(|offset| table.adopt_massless_neutrinos(offset));
    table.scale(&run.scales);
    (source.fixed, source.doubts) = (run.fixed.clone(), run.doubts.clone());
    source.scalar_tilt = run.scalar_tilt_for_implied_tilt();
    if source.scalar_tilt.is_some() {
        table.adopt_scalar_tilt();
    }
    let parts = run.parts(&source.overrides);
    table.adopt_parts(parts.clone());
    let given = table.column_names().chain(source.overrides.shape.iter().map(|number| &number.0));
    let given: Vec<&str> = given.filter_map(|name| Some(parts.plain(name, 0.0).ok()?.0)).collect();
    match run.varying_shape.iter().find(|name| !given.contains(&name.as_str())) {
        Some(name) => Err(Problem::Syntax(format!(
            "{} varies {name}, and the chain lacks it: give its value",
            run.name
        ))
        .into()),
        None => Ok(()),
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
fn recognise(lines: &mut Lines, tables: &mut TableCache) -> Result<Format, Located> {
    let (mut seen, mut bytes): (Vec<Piece>, usize) = (Vec::new(), 0);
    let (mut header, mut layout): (Option<Header>, _) = (None, None);
    let (mut has_content, mut has_colon, mut is_yaml) = (false, false, false);
    while layout.is_none() && !is_yaml && seen.len() < limits::PREAMBLE_LINES && bytes <= limits::LINE_BYTES {
        let Some(piece) = lines.next_piece()? else { break };
        let (text, is_content) = (&piece.text, !is_blank(&piece.text) && comment(&piece.text).is_none());
        if is_content && !has_content && trimmed(text).starts_with(['{', '[']) && !ini::is_section(text) {
            lines.put_back(vec![piece]);
            return Ok(Format::Json(json::Objects::default()));
        }
        piece.require_complete()?;
        if is_content {
            let key = yaml_key(text).filter(|key| !key.contains('='));
            (has_content, has_colon) = (true, has_colon || key.is_some());
            is_yaml = key.is_some_and(|key| key == WRAPPER || !matches!(Field::named(key), Ok(None)));
            layout = header.as_ref().and_then(|header| header.layout_of(text));
        }
        if layout.is_none() {
            let better = |candidate: &Header| {
                header
                    .as_ref()
                    .is_none_or(|best| candidate.is_no_worse_than(best) && !rows_follow(best, &seen))
            };
            header = Header::candidate(piece.line, text, &tables.potentials).filter(better).or(header);
        }
        bytes += text.len();
        seen.push(piece);
    }
    let is_ini = layout.is_none() && ini::is_ini(seen.iter().map(|piece| piece.text.as_str()));
    match header {
        Some(header) if !is_yaml && !is_ini && (layout.is_some() || !has_colon) => {
            lines.put_back(seen.split_off(seen.partition_point(|piece| piece.line <= header.line)));
            Ok(Format::Table(Box::new(Table::new(header, layout))))
        }
        _ if is_ini || has_colon => {
            lines.put_back(seen);
            let text = lines.rest()?.replace(['\t', '\u{a0}'], " ");
            let points =
                if is_ini { vec![ini::point(&text, tables)?] } else { yaml::points(&text, 1, tables)? };
            Ok(Format::Listed(points.into_iter()))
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
