//! A table of a source's spectrum.

use crate::{
    Layout, ReadError, Remarks, Request,
    quantity::Quantity::{Frequency, H2Omega, Omega},
    selection::Selection,
};
use sagenet_cosmology::{Quantity, TableSource, internal::rounded};

/// The choices that any source takes.
pub const SOURCE_OPTIONS: &[&str] = &["name", "fmin", "fmax", "primordial"];

/// Reads rows of f and the spectrum. Whether that is Omega or h^2 Omega must be chosen, as a column named `Omega_GW` may be either.
pub fn source_table(request: &Request) -> Result<(TableSource, Remarks), ReadError> {
    let layout = Layout {
        row: Some("f and the spectrum"),
        quantities: &[Frequency, H2Omega, Omega],
        options: SOURCE_OPTIONS,
    };
    let mut columns = Selection::open(request, &layout)?;
    columns.table.require_whole()?;
    let hertz = columns.frequencies()?;
    let is_stated = request.picks(&layout)?.iter().any(|pick| pick.label.quantity != Frequency);
    let spectrum = columns.select(&layout.quantities[1..], None)?;
    let Some(spectrum) = spectrum.filter(|found| is_stated || found.quantity() == H2Omega) else {
        return columns.refuse("say whether it holds Omega or h^2 Omega, as FILE:omega or FILE:h2omega");
    };
    let mut order: Vec<usize> = (0..hertz.values.len()).collect();
    if hertz.values.is_sorted_by(|left, right| left > right) {
        order.reverse();
    }
    let rows: Vec<[f64; 2]> = order.iter().map(|&row| [hertz.values[row], spectrum.values[row]]).collect();
    let peak =
        rows.iter().fold([0.0; 2], |peak, row| if row[1] > peak[1] { *row } else { peak }).map(rounded);
    let ends = [rows.first(), rows.last()].map(|row| rounded(row.map_or(f64::NAN, |row| row[0])));
    let quantity = if spectrum.quantity() == H2Omega { Quantity::H2Omega } else { Quantity::Omega };
    let table = TableSource::new(quantity, rows)
        .map_err(|error| columns.table.error(error.row.map(|row| order[row]), error.problem))?;
    let note = format!(
        "{}; waves from {} to {} Hz only, with {quantity} = {} at {} Hz at the most",
        columns.summary(),
        ends[0],
        ends[1],
        peak[1],
        peak[0]
    );
    Ok((table, Remarks { note, warnings: Vec::new() }))
}
