//! Points, from the flags or from a file.

use crate::{
    Failure,
    common_flags::{Common, Format},
    tell,
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sagenet_cosmology::{Extensions, Parameter, ParameterError, Parameters, ParametersBuilder};
use sagenet_files::PointReader;
use std::{fmt, fs::File, io, path::Path};

/// A stream cannot be read twice, so this many of its rows settle the columns of CSV.
const ROWS_LOOKED_AT: usize = 1024;

#[derive(Clone)]
pub(crate) struct Point {
    pub(crate) parameters: Parameters,
    pub(crate) extensions: Extensions,
    /// Its weight in a chain.
    pub(crate) weight: Option<f64>,
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.parameters)?;
        self.extensions.names().try_for_each(|name| write!(out, " {name}"))
    }
}

pub(crate) type Points = Box<dyn Iterator<Item = Result<Point, Failure>> + Send>;

pub(crate) struct Input {
    pub(crate) points: Points,
    pub(crate) bar: ProgressBar,
    /// For CSV, the parameters beyond the paper's that the input names.
    pub(crate) extended: Vec<Parameter>,
}

fn extended_in(values: &ParametersBuilder) -> Vec<Parameter> {
    Parameter::EXTENDED.iter().copied().filter(|&parameter| values.get(parameter).is_some()).collect()
}

impl Input {
    pub(crate) fn open(common: &Common) -> Result<Self, Failure> {
        let (flags, extensions) = (*common.flags.values(), common.flags.extensions()?);
        let Some(path) = &common.params else {
            let missing_r = |error: ParameterError| {
                if error == (ParameterError::Missing { parameter: Parameter::R }) {
                    Failure::NoPoint
                } else {
                    error.into()
                }
            };
            let point =
                Point { parameters: extensions.point(&flags).map_err(missing_r)?, extensions, weight: None };
            return Ok(Self {
                points: Box::new([Ok(point)].into_iter()),
                bar: ProgressBar::hidden(),
                extended: extended_in(&flags),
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
            reader = PointReader::new("standard input", io::stdin())?;
        } else {
            let file = File::open(path).map_err(|cause| Failure::Open { path: path.clone(), cause })?;
            bar = progress_bar(file.metadata().ok().map(|found| found.len()).filter(|&bytes| bytes > 0));
            reader = PointReader::of_file(path, bar.wrap_read(file))?;
        }
        let notes = reader.notes(&flags);

        let is_csv = common.format == Format::Csv;
        let first: Vec<_> = reader.by_ref().take(if is_csv { ROWS_LOOKED_AT } else { 1 }).collect();
        // The notes speak of defaults, which a file that is refused at once never takes.
        if first
            .first()
            .is_some_and(|row| row.as_ref().is_ok_and(|row| row.point_with(&flags, &extensions).is_ok()))
        {
            bar.suspend(|| tell_of_file(&reader, &notes));
        }
        let mut named = first.iter().flatten().fold(flags, |named, row| named.overridden_by(row.values()));
        if first.len() == ROWS_LOOKED_AT && path != Path::new("-") && path.is_file() {
            named = PointReader::open(path)?
                .flatten()
                .fold(named, |named, row| named.overridden_by(row.values()));
        }
        let saturation = common.flags.saturation;
        let point = move |row: Result<sagenet_files::Row, sagenet_files::ReadError>| {
            let row = row?;
            let (parameters, mut extensions) = row.point_with(&flags, &extensions)?;
            // Even the default, if it is given as a flag, overrides the file.
            extensions.saturation = saturation.unwrap_or(extensions.saturation);
            match parameters
                .iter()
                .find(|&(parameter, _)| is_csv && parameter.is_extended() && named.get(parameter).is_none())
            {
                Some((parameter, _)) => Err(Failure::Usage(format!(
                    "{parameter} comes too late to get a column: name it in the first point, or use --format json"
                ))),
                None => Ok(Point { parameters, extensions, weight: row.weight() }),
            }
        };
        Ok(Self {
            points: Box::new(first.into_iter().chain(reader).map(point)),
            bar,
            extended: extended_in(&named),
        })
    }
}

/// Says what a parameter file leaves unsaid, and what was read beside it.
pub(crate) fn tell_of_file(reader: &PointReader, notes: &[String]) {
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
