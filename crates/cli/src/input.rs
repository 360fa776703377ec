//! Points, from the flags or from a file.

use crate::{
    Failure,
    common_flags::{Common, Format},
    tell,
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sagenet_cosmology::{Extensions, Parameter, ParameterError, Parameters, ParametersBuilder, Point};
use sagenet_files::{PointReader, Row};
use sagenet_inflation::{Choice, ModelSpec, SpecError};
use std::{collections::BTreeSet, fs::File, io, path::Path};

/// A stream cannot be read twice, so this many of its rows settle the columns of CSV.
const ROWS_LOOKED_AT: usize = 1024;

/// A point of the input, with its weight if that is a chain.
pub(crate) struct Weighted {
    pub(crate) point: Point,
    pub(crate) weight: Option<f64>,
}

pub(crate) type Points = Box<dyn Iterator<Item = Result<Weighted, Failure>> + Send>;

pub(crate) struct Input {
    pub(crate) points: Points,
    pub(crate) bar: ProgressBar,
    /// For CSV, the parameters beyond the paper's that the input names.
    pub(crate) extended: Vec<Parameter>,
    /// For CSV, the names of its potentials' numbers, if it has any potential.
    pub(crate) shape: Option<Vec<String>>,
    pub(crate) has_formulas: bool,
    pub(crate) sources: Option<SourceColumns>,
}

/// The columns that sources get in CSV.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct SourceColumns {
    pub(crate) shape: BTreeSet<String>,
    /// With the vacuum's, in their order.
    pub(crate) parts: Vec<String>,
    pub(crate) has_a_scalar: bool,
}

impl SourceColumns {
    /// With the columns of a potential's scalar power and its waves.
    pub(crate) fn with_a_power(mut self) -> Self {
        for name in [sagenet_cosmology::VACUUM, sagenet_cosmology::INDUCED] {
            if !self.parts.iter().any(|known| known == name) {
                self.parts.push(name.into());
            }
        }
        Self { has_a_scalar: true, ..self }
    }

    fn with(columns: Option<Self>, point: &Point) -> Option<Self> {
        if point.sources.is_empty() {
            return columns;
        }
        let mut columns = columns.unwrap_or_default();
        columns.shape.extend(point.sources.shape().map(|one| one.0.into()));
        columns.has_a_scalar |= point.sources.sources().scalar().is_some();
        for name in point.parts() {
            if !columns.parts.iter().any(|known| known == name) {
                columns.parts.push(name.into());
            }
        }
        Some(columns)
    }
}

fn has_a_formula(point: &Extensions) -> bool {
    point.potential.as_ref().is_some_and(|one| one.phi_start.is_some())
}

fn shape_names<'a>(points: impl Iterator<Item = &'a Extensions>) -> Option<Vec<String>> {
    let potentials: Vec<_> = points.filter_map(|point| point.potential.as_ref()).collect();
    let names: BTreeSet<&String> =
        potentials.iter().flat_map(|one| &one.shape).map(|number| &number.0).collect();
    (!potentials.is_empty()).then(|| names.into_iter().cloned().collect())
}

/// What of a point's potential these columns cannot show.
fn without_a_column<'a>(point: &'a Extensions, columns: Option<&[String]>) -> Option<&'a str> {
    let mut names = point.potential.as_ref()?.shape.iter().map(|number| &number.0);
    columns
        .map_or(Some("potential"), |columns| names.find(|name| !columns.contains(name)).map(String::as_str))
}

fn open(path: &Path) -> Result<File, Failure> {
    File::open(path).map_err(|cause| Failure::Open { path: path.into(), cause })
}

fn reader_of(
    path: &Path,
    contents: impl io::Read + Send + 'static,
    choice: &Choice,
) -> Result<PointReader, Failure> {
    Ok(PointReader::with_potential(&path.display().to_string(), contents, Some(path), choice.clone())?)
}

/// These values, with a `w_re` if a potential gives one to any of the points, so that it gets a column.
fn with_w_re<'a>(values: ParametersBuilder, points: impl Iterator<Item = &'a Point>) -> ParametersBuilder {
    let found = points.map(|point| point.parameters[Parameter::WRe]).find(|&w| w != 0.0);
    found.map_or(values, |w| values.with(Parameter::WRe, w))
}

fn extended_in(values: &ParametersBuilder) -> Vec<Parameter> {
    Parameter::EXTENDED.iter().copied().filter(|&parameter| values.get(parameter).is_some()).collect()
}

impl Input {
    pub(crate) fn open(common: &Common) -> Result<Self, Failure> {
        let spec = common.flags.spec()?;
        let (flags, choice) = (spec.values, spec.choice.clone());
        let Some(path) = &common.params else {
            let point = spec.point().map_err(|error| match error {
                SpecError::Parameter(ParameterError::Missing { .. }) => Failure::NoPoint,
                other => other.into(),
            })?;
            spec.note_on(&point).into_iter().for_each(|note| tell("note", note));
            return Ok(Self {
                extended: extended_in(&with_w_re(flags, [&point].into_iter())),
                shape: shape_names([&point.extensions].into_iter()),
                has_formulas: has_a_formula(&point.extensions),
                sources: SourceColumns::with(None, &point),
                points: Box::new([Ok(Weighted { point, weight: None })].into_iter()),
                bar: ProgressBar::hidden(),
            });
        };
        // A bad flag is the flag's fault, and must not be blamed on a line of the file.
        if let Err(error @ ParameterError::NotAllowed { .. }) =
            Parameters::builder().with(Parameter::R, 1e-9).overridden_by(&flags).build()
        {
            return Err(error.into());
        }
        let (bar, mut reader): (ProgressBar, PointReader);
        if path == Path::new("-") {
            bar = progress_bar(None);
            reader = PointReader::with_potential("standard input", io::stdin(), None, choice.clone())?;
        } else {
            let file = open(path)?;
            bar = progress_bar(file.metadata().ok().map(|found| found.len()).filter(|&bytes| bytes > 0));
            reader = reader_of(path, bar.wrap_read(file), &choice)?;
        }

        let is_csv = common.format == Format::Csv;
        let first: Vec<_> = reader.by_ref().take(if is_csv { ROWS_LOOKED_AT } else { 1 }).collect();
        // The notes speak of defaults, which a file that is refused at once never takes.
        if first.first().is_some_and(|row| row.as_ref().is_ok_and(|row| row.point_under(&spec).is_ok())) {
            bar.suspend(|| tell_of_file(&reader, &reader.notes(&flags)));
        }
        let mut named = first.iter().flatten().fold(flags, |named, row| named.overridden_by(row.values()));
        if first.len() == ROWS_LOOKED_AT && path != Path::new("-") && path.is_file() {
            named = reader_of(path, open(path)?, &choice)?
                .flatten()
                .fold(named, |named, row| named.overridden_by(row.values()));
        }
        let first_points: Vec<_> = first.iter().flatten().flat_map(|row| row.point_under(&spec)).collect();
        let mut given = spec.clone();
        (given.values, named) = (named, with_w_re(named, first_points.iter()));
        let on_w_re = first_points
            .iter()
            .filter(|point| point.parameters[Parameter::WRe] == 0.0)
            .find_map(|point| given.note_on(point));
        on_w_re.into_iter().for_each(|note| bar.suspend(|| tell("note", note)));
        let shape = shape_names(first_points.iter().map(|point| &point.extensions));
        let has_formulas = first_points.iter().any(|point| has_a_formula(&point.extensions));
        let sources = first_points.iter().fold(None, SourceColumns::with);
        let known_sources = sources.clone();
        let (switches, columns) = (common.flags.switches(), shape.clone());
        let point = move |row: Result<Row, sagenet_files::ReadError>| {
            let row = row?;
            let mut point = row.point_under(&spec)?;
            let is_a_new_source =
                is_csv && SourceColumns::with(known_sources.clone(), &point) != known_sources;
            let (parameters, extensions) = (point.parameters, &mut point.extensions);
            switches(extensions);
            let late = parameters
                .iter()
                .find(|&(parameter, _)| parameter.is_extended() && named.get(parameter).is_none());
            let late = late
                .map(|(parameter, _)| parameter.name())
                .or(without_a_column(extensions, columns.as_deref()))
                .or((has_a_formula(extensions) && !has_formulas).then_some("a formula"))
                .or(is_a_new_source.then_some("a source"));
            match late.filter(|_| is_csv) {
                Some(name) => Err(Failure::Usage(format!(
                    "{name} comes too late to get a column: name it in the first point, or use --format json"
                ))),
                None => Ok(Weighted { point, weight: row.weight() }),
            }
        };
        Ok(Self {
            points: Box::new(first.into_iter().chain(reader).map(point)),
            bar,
            extended: extended_in(&named),
            shape,
            has_formulas,
            sources,
        })
    }
}

/// The one point of a file, under `overrides`. `purpose` ends the advice for a file with more.
pub(crate) fn only_point(path: &Path, overrides: &ModelSpec, purpose: &str) -> Result<Point, Failure> {
    let mut reader = reader_of(path, open(path)?, &overrides.choice)?;
    let rows: Vec<Row> = reader.by_ref().take(2).collect::<Result<_, _>>()?;
    let [row] = &rows[..] else {
        return Err(Failure::Usage(format!(
            "{} holds several points: keep the one to {purpose}",
            path.display()
        )));
    };
    let point = row.point_under(overrides)?;
    tell_of_file(&reader, &reader.notes(&overrides.values));
    Ok(point)
}

/// Says what a parameter file leaves unsaid, and what was read beside it.
fn tell_of_file(reader: &PointReader, notes: &[String]) {
    notes.iter().for_each(|note| tell("note", note));
    reader.warnings().iter().for_each(|warning| tell("warning", warning));
    reader.table_remarks().iter().for_each(crate::tell_of);
}

/// On standard error, and only if that is a terminal. It measures the bytes read, if their total is known.
pub(crate) fn progress_bar(bytes: Option<u64>) -> ProgressBar {
    let template = if bytes.is_some() { "{bar:30} {msg}, {eta} left" } else { "{spinner} {msg}" };
    let bar =
        bytes.map_or_else(ProgressBar::no_length, ProgressBar::new).with_finish(ProgressFinish::AndClear);
    bar.with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
}
