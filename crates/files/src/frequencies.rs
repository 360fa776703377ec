//! Lists and files of frequencies.

use crate::{
    ReadError,
    columns::Columns,
    error::{Located, Problem},
    limits,
    numbers::{DecimalMarks, parse_number, trimmed},
};
use sagenet_cosmology::internal::readable;
use std::path::Path;

/// log10(f / Hz) of the frequencies in `HZ,HZ,...`, or in the file of that name, in their order.
///
/// A file is one column or one line of frequencies, a JSON array, a `.npy` array, a table with a column
/// named like `f`, `frequency [mHz]` or `log10_f`, or a noise curve, whose first column ascends.
pub fn read_frequencies(list_or_path: &str) -> Result<Vec<f64>, ReadError> {
    let path = Path::new(list_or_path);
    if path.exists() {
        return in_file(path);
    }
    if !list_or_path.split(',').any(|cell| parse_number(cell).is_some()) {
        return Err(ReadError::of(
            path,
            "there is no such file: give a file, or frequencies in Hz such as 1e-9,100",
        ));
    }
    let listed = list_or_path.split(',').map(in_list).collect::<Result<_, _>>();
    listed.map_err(|problem| Located::from(problem).in_source("the list of frequencies"))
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

fn in_file(path: &Path) -> Result<Vec<f64>, ReadError> {
    let table = Columns::read(path, None)?;
    if table.width() == 0 {
        return Err(table.error(None, Problem::Nothing("frequencies")));
    }
    let named = table.frequency_index();
    let log10_of = |index: usize| -> Result<Vec<f64>, ReadError> {
        let (hertz, (logarithmic, unit)) = (table.hertz(index)?, table.scale_of(index)?);
        // Logarithms keep their digits.
        Ok(if logarithmic {
            table.column(index)?.iter().map(|value| value + unit.log10()).collect()
        } else {
            hertz.into_iter().map(f64::log10).collect()
        })
    };
    let index = named.unwrap_or(0);
    let mut log10_f = log10_of(index)?;
    if named.is_none() && log10_f.len() == 1 {
        log10_f =
            (0..table.width()).map(|index| Ok(log10_of(index)?[0])).collect::<Result<_, ReadError>>()?;
    } else if table.width() > 1 && is_in_doubt(&table, named, &log10_f) {
        return Err(table.error(
            None,
            "it is not clear which column holds the frequencies: put a header above that names it `f`",
        ));
    }
    if log10_f.len() > limits::ROWS {
        return Err(
            table.error(None, Problem::OverLimit { what: "the number of frequencies", limit: limits::ROWS })
        );
    }
    Ok(log10_f)
}

/// Whether a column that no header names for certain may be something else than the frequencies.
fn is_in_doubt(table: &Columns, named: Option<usize>, log10_f: &[f64]) -> bool {
    let first = table.column(0).unwrap_or_default();
    match named {
        // Row numbers ascend too.
        None => !log10_f.is_sorted() || (1..).zip(first).all(|(row, &value)| value == f64::from(row)),
        // "# Strain against frequency" above three columns is prose.
        Some(1..) => {
            table.header.as_ref().is_some_and(|header| header.in_comment)
                && first.is_sorted()
                && !log10_f.is_sorted()
        }
        Some(0) => false,
    }
}
