//! A table of a source's spectrum, or of a scalar power.

use crate::{
    Layout, ReadError, Remarks, Request,
    histories::axis_of_a_power,
    quantity::Quantity::{Frequency, H2Omega, Omega, ScalarPower, TensorPower, Wavenumber},
    selection::{Selected, Selection},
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
    let quantity = if spectrum.quantity() == H2Omega { Quantity::H2Omega } else { Quantity::Omega };
    table_of(&columns, [&hertz, &spectrum], quantity)
}

/// The choices that any scalar power takes.
pub const SCALAR_OPTIONS: &[&str] = &["fmin", "fmax"];

/// Reads rows of f or k, and P_zeta.
pub fn scalar_table(request: &Request) -> Result<(TableSource, Remarks), ReadError> {
    let layout = Layout {
        row: Some("f or k, and P_zeta"),
        quantities: &[Frequency, Wavenumber, ScalarPower, TensorPower],
        options: SCALAR_OPTIONS,
    };
    let mut columns = Selection::open(request, &layout)?;
    columns.table.require_whole()?;
    let hertz = axis_of_a_power(&mut columns, request)?;
    let is_the_only = |&index: &usize| {
        columns.free() == [index]
            && !columns.has_names()
            && columns.prose_with(&["tensor", "omega"]).is_none()
    };
    let by_position = columns.free().first().copied().filter(is_the_only);
    let mut power = columns.select(&[ScalarPower], by_position.map(|index| (index, ScalarPower)))?;
    // A plain `P` says only that it is a power.
    let is_plain = |name: String| ["p", "pk", "pf", "power"].contains(&name.trim_start_matches("log10"));
    if power.is_none() && columns.only_free_name().is_some_and(is_plain) {
        power = columns.select(&[TensorPower], None)?;
    }
    match power {
        Some(power) => table_of(&columns, [&hertz, &power], Quantity::PZeta),
        None => columns.refuse("it is not clear which column holds the scalar power: name it `P_zeta`, or pick it by name or number, as FILE:P_zeta=2"),
    }
}

fn table_of(
    columns: &Selection,
    [hertz, spectrum]: [&Selected; 2],
    quantity: Quantity,
) -> Result<(TableSource, Remarks), ReadError> {
    let mut order: Vec<usize> = (0..hertz.values.len()).collect();
    if hertz.values.is_sorted_by(|left, right| left > right) {
        order.reverse();
    }
    let rows: Vec<[f64; 2]> = order.iter().map(|&row| [hertz.values[row], spectrum.values[row]]).collect();
    let peak =
        rows.iter().fold([0.0; 2], |peak, row| if row[1] > peak[1] { *row } else { peak }).map(rounded);
    let ends = [rows.first(), rows.last()].map(|row| rounded(row.map_or(f64::NAN, |row| row[0])));
    let table = TableSource::new(quantity, rows)
        .map_err(|error| columns.table.error(error.row.map(|row| order[row]), error.problem))?;
    let note = format!(
        "{}; {} from {} to {} Hz only, with {quantity} = {} at {} Hz at the most",
        columns.summary(),
        if quantity == Quantity::PZeta { "power" } else { "waves" },
        ends[0],
        ends[1],
        peak[1],
        peak[0]
    );
    Ok((table, Remarks { note, warnings: Vec::new() }))
}
