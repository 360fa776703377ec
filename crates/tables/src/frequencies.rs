//! Lists and files of frequencies.

use crate::{
    Layout, ReadError, Remarks, Request,
    error::{Located, Problem},
    limits,
    numbers::{DecimalMarks, parse_number, trimmed},
    quantity::{Label, Quantity},
    selection::{Selected, Selection},
};
use sagenet_cosmology::internal::{readable, rounded};
use std::path::Path;

/// log10(f / Hz) of the frequencies in `HZ,HZ,...`, or in the file of that name, in their order.
///
/// A file is one column or one line of frequencies, a JSON array, a `.npy` array, a table with a column
/// named `f`, `frequency [mHz]` or `log10_f`, or a noise curve, whose first column ascends. Its path may end in a
/// choice, as `bins.txt:f_nHz=2` does.
pub fn read_frequencies(list_or_path: &str) -> Result<Vec<f64>, ReadError> {
    Ok(frequencies(list_or_path)?.0)
}

/// [`read_frequencies`], with what to tell the user of a file.
pub fn frequencies(list_or_path: &str) -> Result<(Vec<f64>, Option<Remarks>), ReadError> {
    let (path, request) = (Path::new(list_or_path), Request::parse(Path::new(list_or_path)));
    if request.path.exists() {
        return in_file(&request)
            .map(|(log10_f, note)| (log10_f, Some(Remarks { note, warnings: Vec::new() })));
    }
    if !list_or_path.split(',').any(|cell| parse_number(cell).is_some()) {
        return Err(ReadError::of(
            path,
            "there is no such file: give a file, or frequencies in Hz such as 1e-9,100",
        ));
    }
    let listed = list_or_path.split(',').map(in_list).collect::<Result<_, _>>();
    listed
        .map(|log10_f| (log10_f, None))
        .map_err(|problem| Located::from(problem).in_source("the list of frequencies"))
}

fn in_list(cell: &str) -> Result<f64, Problem> {
    if trimmed(cell).is_empty() {
        return Err(Problem::Syntax("a frequency is empty: fill it in or remove it".into()));
    }
    let hertz = DecimalMarks::default().parse("a frequency", cell)?;
    Some(hertz.log10())
        .filter(|log10_f| log10_f.is_finite())
        .ok_or_else(|| Problem::Frequency(readable(hertz)))
}

fn in_file(request: &Request) -> Result<(Vec<f64>, String), ReadError> {
    let mut columns =
        Selection::open(request, &Layout { row: None, quantities: &[Quantity::Frequency], options: &[] })?;
    let (selected, table) = (columns.frequencies()?, &columns.table);
    let mut cells = table.column(selected.index)?.to_vec();
    let is_one_line = cells.len() == 1 && !columns.has_names() && !columns.has_picked_columns();
    if is_one_line {
        cells =
            (0..table.width()).map(|index| Ok(table.column(index)?[0])).collect::<Result<_, ReadError>>()?;
    } else if table.width() > 1 && !columns.has_picked_columns() && is_in_doubt(&columns, &selected) {
        return Err(table.error(
            None,
            "it is not clear which column holds the frequencies: name it `f`, or pick it, as FILE:f=2",
        ));
    }
    if cells.len() > limits::ROWS {
        return Err(
            table.error(None, Problem::OverLimit { what: "the number of frequencies", limit: limits::ROWS })
        );
    }
    let label = selected.label;
    let log10_of = |(row, &cell): (usize, &f64)| match label.value_of(cell).log10() {
        // Logarithms keep their digits.
        log10_f if log10_f.is_finite() && label.logarithm.is_some() => Ok(cell + label.value_of(0.0).log10()),
        log10_f if log10_f.is_finite() => Ok(log10_f),
        _ => Err(table.error(Some(if is_one_line { 0 } else { row }), Problem::Frequency(readable(cell)))),
    };
    let log10_f: Vec<f64> = cells.iter().enumerate().map(log10_of).collect::<Result<_, _>>()?;
    let [least, most] =
        [f64::min, f64::max].map(|pick| rounded(10f64.powf(log10_f.iter().copied().fold(f64::NAN, pick))));
    let note = format!("{}; {} frequencies from {least} to {most} Hz", columns.summary(), log10_f.len());
    Ok((log10_f, note))
}

/// Whether a column that no header names for certain may be something else than the frequencies.
fn is_in_doubt(columns: &Selection, selected: &Selected) -> bool {
    let (first, header) = (columns.table.column(0).unwrap_or_default(), columns.table.header.as_ref());
    if header.is_none_or(|header| Label::of(&header.names[selected.index]).is_none()) {
        // Row numbers ascend too.
        return !first.is_sorted() || (1..).zip(first).all(|(row, &value)| value == f64::from(row));
    }
    // "# Strain against frequency" above three columns is prose.
    header.is_some_and(|header| header.in_comment) && first.is_sorted() && !selected.values.is_sorted()
}
