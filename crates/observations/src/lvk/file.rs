//! The rows of a cross-correlation spectrum: in a table, in pygwb's `.npz`, or in arrays.

use sagenet_cosmology::internal::{readable, rounded};
use sagenet_tables::{
    ReadError,
    internal::{Layout, Quantity, Remarks, Request, Selection, read_npz},
};
use std::{fs::File, io::Read};

/// f in Hz, C and sigma.
pub(super) type Rows = Vec<[f64; 3]>;

const OPTIONS: &[&str] = &["alpha", "fref", "in_order"];

/// What is wrong, and in which row.
pub(super) struct Fault {
    row: Option<usize>,
    problem: String,
}

impl Fault {
    pub(super) fn in_words(self) -> String {
        self.row.map(|row| format!("row {row}: ")).unwrap_or_default() + &self.problem
    }
}

/// The rows outside the notches and the mask.
pub(super) fn kept([hertz, estimates, sigmas]: [&[f64]; 3], mask: Option<&[f64]>) -> Result<Rows, Fault> {
    // Below this a frequency could lie under f_min, and outside the others 1 / sigma^2 could overflow.
    const HERTZ: [f64; 2] = [1e-15, 1e15];
    const SIGMAS: [f64; 2] = [1e-100, 1e100];
    // In real data C / sigma is about 1. With a variance in place of sigma it is a million.
    const MOST_SIGMAS: f64 = 1e4;
    let fault = |row: Option<usize>, problem: &str| Err(Fault { row, problem: problem.into() });
    if [estimates.len(), sigmas.len(), mask.map_or(hertz.len(), <[f64]>::len)] != [hertz.len(); 3] {
        return fault(None, "f, C, sigma and any mask differ in length");
    }
    let mut rows = Vec::new();
    for index in 0..hertz.len() {
        let ([f, estimate, sigma], keep) =
            ([hertz[index], estimates[index], sigmas[index]], mask.map_or(1.0, |mask| mask[index]));
        if keep != 0.0 && keep != 1.0 {
            return fault(
                Some(index),
                &format!("the mask is {}: it must be 1 to keep a row, and 0 to drop it", readable(keep)),
            );
        }
        if keep == 0.0 || sigma == f64::INFINITY || sigma.is_nan() {
            continue;
        }
        if !(HERTZ[0] < f
            && f < HERTZ[1]
            && estimate.abs() < SIGMAS[1]
            && SIGMAS[0] < sigma
            && sigma < SIGMAS[1])
        {
            let [f, estimate, sigma] = [f, estimate, sigma].map(|value| format!("{value:?}").to_lowercase());
            let rule =
                "f (Hz) and sigma must be above 0, and all finite but in a notch, where sigma is inf or NaN";
            return fault(
                Some(index),
                &format!("f = {f}, C = {estimate}, sigma = {sigma} is not allowed: {rule}"),
            );
        }
        rows.push([f, estimate, sigma]);
    }
    if rows.is_empty() {
        return fault(None, "it holds no rows of f, C and sigma outside the notches");
    }
    let far_out = rows.iter().filter(|[_, estimate, sigma]| estimate.abs() > MOST_SIGMAS * sigma).count();
    if far_out > rows.len() / 100 {
        return fault(
            None,
            &format!(
                "in {far_out} rows C is over 10,000 sigma: check that the column is sigma, and not its square"
            ),
        );
    }
    Ok(rows)
}

fn in_pygwb_file(request: &Request) -> Result<(Rows, String), ReadError> {
    let path = &request.path;
    request.check(&Layout { row: None, quantities: &[], options: OPTIONS })?;
    let names = ["frequencies", "point_estimate_spectrum", "sigma_spectrum", "frequency_mask"];
    let [Some(f), Some(estimate), Some(sigma), mask] = read_npz(path, names)? else {
        return Err(ReadError::of(
            path,
            "it lacks pygwb's `frequencies`, `point_estimate_spectrum` or `sigma_spectrum`",
        ));
    };
    // pygwb's spectra start at 0 Hz, where they are not defined.
    let first = usize::from(f.values.first() == Some(&0.0));
    let [f, estimate, sigma] =
        [&f, &estimate, &sigma].map(|array| array.values.get(first..).unwrap_or_default());
    let mask = mask.as_ref().filter(|mask| !mask.shape.is_empty());
    let rows = kept([f, estimate, sigma], mask.map(|mask| mask.values.get(first..).unwrap_or_default()));
    Ok((
        rows.map_err(|fault| ReadError::of(path, fault.in_words()))?,
        format!("{}: pygwb's spectra", path.display()),
    ))
}

fn in_table(request: &Request) -> Result<(Rows, String), ReadError> {
    use Quantity::{Estimate, Frequency, Mask, Omega, Sigma};
    let layout = Layout {
        row: Some("f, C and sigma"),
        quantities: &[Frequency, Estimate, Sigma, Mask],
        options: OPTIONS,
    };
    let mut columns = Selection::open(request, &layout)?;
    columns.table.require_whole()?;
    let in_its_place = request.has("in_order").then(|| columns.select(&[Frequency], Some((0, Frequency))));
    let hertz = match in_its_place.transpose()?.flatten() {
        Some(hertz) => hertz,
        None => columns.frequencies()?,
    };
    let is_in_order = (!columns.has_names() || request.has("in_order")) && columns.table.width() <= 4;
    let mut next = |wanted: &[Quantity]| {
        let by_position = columns.free().first().filter(|_| is_in_order).map(|&index| (index, wanted[0]));
        columns.select(wanted, by_position)
    };
    let (estimate, sigma, mask) = (next(&[Estimate, Omega])?, next(&[Sigma])?, next(&[Mask])?);
    let (Some(estimate), Some(sigma)) = (estimate, sigma) else {
        return columns.refuse("expected f, C and sigma, and perhaps a mask: name the columns so, or pick them, as FILE:C=2:sigma=3");
    };
    if let Some(&other) = columns.free().first().filter(|_| !columns.has_picked_columns()) {
        let column = columns.describe(other);
        return columns.refuse(format!("{column} may be a mask: if 1 keeps a row, say FILE:mask={}. To leave it out, pick the others, as FILE:C=2:sigma=3", other + 1));
    }
    let rows =
        kept([&hertz.values, &estimate.values, &sigma.values], mask.as_ref().map(|mask| &mask.values[..]));
    Ok((rows.map_err(|fault| columns.table.error(fault.row, fault.problem))?, columns.summary()))
}

/// The alpha and fref by whose (f / fref)^alpha pygwb has divided both spectra. It keeps them only in the
/// file's name, where they are rounded, so the name can only check the user's values.
fn weighting(request: &Request) -> Result<Option<[f64; 2]>, ReadError> {
    let name = request.path.file_name().unwrap_or_default().to_string_lossy();
    let in_name = |key: &str| {
        let after = name.split_once(key)?.1;
        let length = after.find(|character: char| !character.is_ascii_digit() && !"-.".contains(character));
        after[..length.unwrap_or(after.len())].trim_end_matches('.').parse::<f64>().ok()
    };
    let refuse = |problem: String| Err(ReadError::of(&request.path, problem));
    let (named_alpha, named_fref) = (in_name("alpha_"), in_name("fref_"));
    let (alpha, fref) = match (request.number("alpha")?, request.number("fref")?, named_alpha) {
        (None, None, None | Some(0.0)) | (Some(0.0), None, None | Some(0.0)) => return Ok(None),
        (None, None, Some(alpha)) => {
            let fref = named_fref.unwrap_or(25.0);
            return refuse(format!(
                "pygwb has divided its spectra by (f/fref)^alpha, and its name has alpha to one decimal only: give both, as FILE:alpha={alpha}:fref={fref}"
            ));
        }
        (Some(alpha), Some(fref), _) if alpha.abs() <= 20.0 && fref > 0.0 => (alpha, fref),
        _ => {
            return refuse(
                "give alpha, from -20 to 20, together with fref in Hz, as FILE:alpha=3:fref=25".into(),
            );
        }
    };
    if named_alpha.is_some_and(|named| (named - alpha).abs() > 0.0501)
        || named_fref.is_some_and(|named| (named - fref).abs() >= 1.0)
    {
        return refuse(format!(
            "its name contradicts your alpha = {alpha} and fref = {fref}: correct one of the two"
        ));
    }
    Ok(Some([alpha, fref]))
}

pub(super) fn read(request: &Request) -> Result<(Rows, Remarks), ReadError> {
    let mut start = [0; 2];
    let is_zip = request.arrays.is_none()
        && File::open(&request.path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"PK";
    let (mut rows, mut note) = if is_zip { in_pygwb_file(request) } else { in_table(request) }?;
    if let Some([alpha, fref]) = weighting(request)? {
        for [f, estimate, sigma] in &mut rows {
            let weight = (*f / fref).powf(alpha);
            (*estimate, *sigma) = (*estimate * weight, *sigma * weight);
        }
        note += &format!(", times (f/{fref} Hz)^{alpha}");
    }
    let [from, to] =
        [f64::min, f64::max].map(|pick| rounded(rows.iter().map(|row| row[0]).fold(f64::NAN, pick)));
    let error = rows.iter().map(|row| row[2].powi(-2)).sum::<f64>().powf(-0.5);
    let note = format!(
        "{note}; {} rows from {from} to {to} Hz, which measure a flat Omega_GW to {}",
        rows.len(),
        rounded(error)
    );
    Ok((rows, Remarks { note, warnings: Vec::new() }))
}
