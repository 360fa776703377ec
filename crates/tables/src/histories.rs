//! Tables of an equation of state, or of a primordial spectrum.

use crate::{
    Layout, ReadError, Remarks, Request,
    quantity::Quantity::{self, *},
    selection::{Selected, Selection},
};
use sagenet_cosmology::{Extensions, PrimordialTable, WTable, constants::F_PIVOT_HZ};
use std::path::Path;

fn pairs(first: &Selected, second: &Selected) -> Vec<[f64; 2]> {
    first.values.iter().zip(&second.values).map(|(&first, &second)| [first, second]).collect()
}

/// Reads rows of (e-folds before reheating began, w): two bare columns, or those named `N` and `w`. The path
/// may end in choices, as `w.txt:N_forward=1:w=3` does for e-folds that run forward in time.
pub fn read_w_table(path: &Path) -> Result<WTable, ReadError> {
    Ok(w_table(&Request::parse(path))?.0)
}

/// Reads rows of (f, P). The header says whether it is `f` in Hz or `k` in 1/Mpc. Three columns without names
/// are CLASS's: k, the scalar power and the tensor power. The path may end in choices, as `p.dat:k=1:P=4` does.
pub fn read_primordial(path: &Path) -> Result<PrimordialTable, ReadError> {
    Ok(primordial(&Request::parse(path))?.0)
}

/// The tables that the programs' `--w-table` and `--primordial` give, with what to tell the user of each.
pub fn read_extensions(
    w_path: Option<&Path>,
    power_path: Option<&Path>,
) -> Result<(Extensions, Vec<Remarks>), ReadError> {
    let (w, w_remarks) = w_path.map(|path| w_table(&Request::parse(path))).transpose()?.unzip();
    let (power, power_remarks) =
        power_path.map(|path| primordial(&Request::parse(path))).transpose()?.unzip();
    let mut extensions = Extensions::default();
    (extensions.w_table, extensions.primordial) = (w.map(Into::into), power.map(Into::into));
    Ok((extensions, w_remarks.into_iter().chain(power_remarks).collect()))
}

/// [`read_w_table`], with what to tell the user.
pub fn w_table(request: &Request) -> Result<(WTable, Remarks), ReadError> {
    const QUANTITIES: &[Quantity] = &[EFolds, EFoldsBack, EFoldsForward, W];
    let mut columns = Selection::open(
        request,
        &Layout { row: Some("e-folds and w"), quantities: QUANTITIES, options: &[] },
    )?;
    let is_bare = !columns.has_names() && columns.table.width() <= 2;
    let time = columns.select(&QUANTITIES[..3], is_bare.then_some((0, EFolds)))?;
    let w = columns.select(&[W], columns.free().first().filter(|_| is_bare).map(|&index| (index, W)))?;
    let (Some(time), Some(w)) = (time, w) else {
        return columns.refuse("name its columns `N`, for the e-folds before reheating began, and `w`; or pick them, as FILE:N=1:w=2");
    };
    let speaks_forward =
        columns.prose_with(&["since", "after", "forward", "forwards", "elapsed", "inflation", "ln a", "lna"]);
    let speaks_back = columns.prose_with(&["before reheating", "back", "backward", "backwards"]).is_some();
    if let Some(line) = speaks_forward.filter(|_| time.quantity() == EFolds && !speaks_back) {
        let problem = "its e-folds may run forward in time: say FILE:N_forward if they do, or FILE:N_back if they count back from the start of reheating";
        return Err(columns.table.on_line(Some(line), problem));
    }
    let new = if time.quantity() == EFoldsForward { WTable::of_forward_rows } else { WTable::new };
    let table = new(pairs(&time, &w)).map_err(|error| columns.table.error(error.row, error.problem))?;
    let note = format!("{}; {}", columns.summary(), table.description());
    Ok((table, Remarks { note, warnings: Vec::new() }))
}

/// What the first column of a table without names holds, if that is beyond doubt.
fn bare_axis(columns: &Selection) -> Result<Option<Quantity>, ReadError> {
    // No primordial spectrum starts at so low a k in 1/Mpc, and most start below it in Hz.
    const SURELY_HERTZ: f64 = 1e-9;
    let (first, width) = (columns.table.column(0)?[0], columns.table.width());
    Ok(match [&["mpc"], &["hz"]].map(|unit| columns.prose_with(unit).is_some()) {
        [true, false] => Some(Wavenumber),
        [false, false] if width == 3 && first >= SURELY_HERTZ => Some(Wavenumber),
        [false, says_hertz] if width <= 2 && (says_hertz || first < SURELY_HERTZ) => Some(Frequency),
        _ => None,
    })
}

/// Whether three bare columns are as CLASS writes them: they span the pivot, with the scalar power second.
fn is_like_class(columns: &Selection, axis: &Selected) -> Result<bool, ReadError> {
    const SCALAR_POWER: std::ops::Range<f64> = 5e-10..1e-8;
    let at_pivot = axis.values.iter().position(|&hertz| hertz >= F_PIVOT_HZ).filter(|&row| row > 0);
    let (Some(row), 3, 0) = (at_pivot, columns.table.width(), axis.index) else { return Ok(false) };
    Ok(axis.quantity() == Wavenumber && SCALAR_POWER.contains(&columns.table.column(1)?[row]))
}

/// The column of f or k, in Hz.
pub(crate) fn axis_of_a_power(columns: &mut Selection, request: &Request) -> Result<Selected, ReadError> {
    let is_bare = !columns.has_names();
    let by_position = if is_bare { bare_axis(columns)?.map(|quantity| (0, quantity)) } else { None };
    let is_stated = |name: &str| request.choices.iter().any(|choice| choice == name);
    let by_position =
        by_position.or((is_bare && (is_stated("k") || is_stated("f"))).then_some((0, Frequency)));
    if let Some(line) = columns.prose_with(&["h mpc", "hmpc"]) {
        return Err(columns
            .table
            .on_line(Some(line), "k is in h/Mpc: multiply it by h, and name the column `k [1/Mpc]`"));
    }
    match columns.select(&[Frequency, Wavenumber], by_position)? {
        Some(axis) => Ok(axis),
        None => columns.refuse("it does not say whether it holds f or k: name a column `f [Hz]` or `k [1/Mpc]`, or pick it, as FILE:k=1"),
    }
}

/// [`read_primordial`], with what to tell the user.
pub fn primordial(request: &Request) -> Result<(PrimordialTable, Remarks), ReadError> {
    let layout = Layout {
        row: Some("f or k, and the power"),
        quantities: &[Frequency, Wavenumber, TensorPower],
        options: &[],
    };
    let mut columns = Selection::open(request, &layout)?;
    let (is_bare, axis) = (!columns.has_names(), axis_of_a_power(&mut columns, request)?);
    let by_position = match columns.free()[..] {
        [only]
            if is_bare
                && columns.prose_with(&["scalar", "curvature", "zeta", "pzeta", "omega"]).is_none() =>
        {
            Some(only)
        }
        [_, last] if is_bare && is_like_class(&columns, &axis)? => Some(last),
        _ => None,
    };
    let Some(power) = columns.select(&[TensorPower], by_position.map(|index| (index, TensorPower)))? else {
        return columns.refuse("it is not clear which column holds the tensor power: name it `P_t`, or pick it by name or number, as FILE:P=2");
    };
    let table = PrimordialTable::new(pairs(&axis, &power))
        .map_err(|error| columns.table.error(error.row, error.problem))?;
    let warnings = table
        .warnings()
        .into_iter()
        .map(|warning| format!("{}: {warning}", request.path.display()))
        .collect();
    let note = format!("{}; {}", columns.summary(), table.description());
    Ok((table, Remarks { note, warnings }))
}
