//! The LIGO-Virgo-KAGRA cross-correlation spectrum.

use crate::{
    ObservationError, Source,
    detectors::power_law_integrated,
    error::check,
    moments::{Band, Bins, Row},
};
use sagenet_cosmology::{NoSpectrum, Waves, internal::readable};
use sagenet_files::{
    ReadError,
    internal::{Columns, read_npz},
};
use std::{fs::File, io::Read, path::Path};

/// In decades. The ringing above f_re must be followed until it no longer shows in ln L.
const BIN_WIDTH: f64 = 0.04;

/// Below this a frequency could lie under f_min, and outside the others 1 / sigma^2 could overflow.
const HERTZ: [f64; 2] = [1e-15, 1e15];
const SIGMAS: [f64; 2] = [1e-100, 1e100];

/// ln L = -1/2 Sum (C - Omega)^2 / sigma^2, where Omega = Omega_GW (H0 / reference)^2.
#[derive(Debug)]
pub struct Lvk {
    band: Band,
    bins: Bins,
    /// ln L without any waves.
    null: f64,
    /// f in Hz, C and sigma.
    rows: Vec<[f64; 3]>,
    pub(crate) sources: Vec<Source>,
}

/// The rows outside the notches and the mask, or the number of a bad row with its fault.
fn kept(
    [hertz, estimates, sigmas]: [&[f64]; 3],
    mask: Option<&[f64]>,
) -> Result<Vec<[f64; 3]>, (Option<usize>, String)> {
    if [estimates.len(), sigmas.len(), mask.map_or(hertz.len(), <[f64]>::len)] != [hertz.len(); 3] {
        return Err((None, "f, C, sigma and any mask differ in length".into()));
    }
    let mut rows = Vec::new();
    for index in 0..hertz.len() {
        let ([f, estimate, sigma], keep) =
            ([hertz[index], estimates[index], sigmas[index]], mask.map_or(1.0, |mask| mask[index]));
        if keep != 0.0 && keep != 1.0 {
            return Err((
                Some(index),
                format!(
                    "the fourth column is {}: it must be a mask, with 1 to keep a row and 0 to drop it",
                    readable(keep)
                ),
            ));
        }
        if keep == 0.0 || sigma == f64::INFINITY {
            continue;
        }
        if !(HERTZ[0] < f
            && f < HERTZ[1]
            && estimate.abs() < SIGMAS[1]
            && SIGMAS[0] < sigma
            && sigma < SIGMAS[1])
        {
            let [f, estimate, sigma] = [f, estimate, sigma].map(|value| format!("{value:?}").to_lowercase());
            let rule = "f (Hz) and sigma must be above 0, and all finite but a notch's sigma = inf";
            return Err((
                Some(index),
                format!("f = {f}, C = {estimate}, sigma = {sigma} is not allowed: {rule}"),
            ));
        }
        rows.push([f, estimate, sigma]);
    }
    if rows.is_empty() {
        Err((None, "it holds no rows of f, C and sigma outside the notches".into()))
    } else {
        Ok(rows)
    }
}

fn at_row((row, problem): (Option<usize>, String)) -> String {
    row.map(|row| format!("row {row}: ")).unwrap_or_default() + &problem
}

fn in_pygwb_file(path: &Path) -> Result<Vec<[f64; 3]>, ReadError> {
    let [Some(f), Some(estimate), Some(sigma), mask] =
        read_npz(path, ["frequencies", "point_estimate_spectrum", "sigma_spectrum", "frequency_mask"])?
    else {
        return Err(ReadError::of(
            path,
            "it lacks pygwb's `frequencies`, `point_estimate_spectrum` or `sigma_spectrum`",
        ));
    };
    // pygwb's spectra start at 0 Hz, where they are not defined.
    let first = usize::from(f.values.first() == Some(&0.0));
    let [f, estimate, sigma] =
        [&f, &estimate, &sigma].map(|array| array.values.get(first..).unwrap_or_default());
    let mask = mask
        .as_ref()
        .filter(|mask| !mask.shape.is_empty())
        .map(|mask| mask.values.get(first..).unwrap_or_default());
    kept([f, estimate, sigma], mask).map_err(|fault| ReadError::of(path, at_row(fault)))
}

fn in_table(path: &Path) -> Result<Vec<[f64; 3]>, ReadError> {
    let table = Columns::read(path, Some("f, C and sigma"))?;
    table.require_whole()?;
    let names = table.names();
    let named =
        |starts: &[&str]| names.iter().position(|name| starts.iter().any(|start| name.starts_with(start)));
    if let Some(other) = named(&["var", "inv", "weight", "sigma2", "sigma^2", "sigma_sq"]) {
        return Err(
            table.error(None, format!("the column `{}` is not sigma: give f, C and sigma", names[other]))
        );
    }
    // pandas writes its index first, without a name.
    let first = usize::from(names.first().is_some_and(String::is_empty));
    let (f, sigma, mask) =
        (table.frequency_index().unwrap_or(first), named(&["sig", "err", "std"]), named(&["mask", "keep"]));
    let mut others = (first..table.width()).filter(|&index| ![Some(f), sigma, mask].contains(&Some(index)));
    let (estimate, sigma, mask) =
        (others.next(), sigma.or_else(|| others.next()), mask.or_else(|| others.next()));
    let (Some(estimate), Some(sigma), None) = (estimate, sigma, others.next()) else {
        table.column(0)?;
        return Err(table.error(
            Some(0),
            format!("expected f, C and sigma, and perhaps a mask, and found {} columns", table.width()),
        ));
    };
    if mask.and_then(|mask| names.get(mask)).is_some_and(|name| name.contains("notch")) {
        return Err(
            table.error(None, "a column of notches may mean either: name it `mask`, with 1 to keep a row")
        );
    }
    let (logarithmic, unit) = table.scale_of(f)?;
    let hertz: Vec<f64> =
        table.column(f)?.iter().map(|&f| unit * if logarithmic { 10f64.powf(f) } else { f }).collect();
    let mask = mask.map(|mask| table.column(mask)).transpose()?;
    kept([&hertz, table.column(estimate)?, table.column(sigma)?], mask)
        .map_err(|(row, problem)| table.error(row, problem))
}

impl Lvk {
    /// The H0 in km/s/Mpc to which the collaborations' files are normalised. pygwb's own use 67.66.
    pub const DEFAULT_REFERENCE_H0: f64 = 67.9;

    /// Reads runs or baselines, which add in ln L. Each is pygwb's `.npz`, or a table of f in Hz, C,
    /// sigma and perhaps a mask. Rows with sigma = inf or a mask of 0 do not count.
    pub fn open(paths: &[impl AsRef<Path>], reference_h0: f64) -> Result<Self, ObservationError> {
        let (mut rows, mut sources) = (Vec::new(), Vec::<Source>::new());
        for path in paths.iter().map(AsRef::as_ref) {
            let mut start = [0; 2];
            let is_zip =
                File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"PK";
            rows.extend(if is_zip { in_pygwb_file(path) } else { in_table(path) }?);
            let source = Source::of_file(path)?;
            if let Some(same) = sources.iter().find(|earlier| earlier.sha256 == source.sha256) {
                return Err(ReadError::of(
                    path,
                    format!(
                        "it holds the same data as {}, which would count twice: leave one out",
                        same.name
                    ),
                )
                .into());
            }
            sources.push(source);
        }
        Self::new(rows, reference_h0, sources)
    }

    /// The same from f in Hz, C and sigma. `sources` may be empty, or say where these were read.
    pub fn from_columns(
        columns: [&[f64]; 3],
        reference_h0: f64,
        mut sources: Vec<Source>,
    ) -> Result<Self, ObservationError> {
        let rows = kept(columns, None)
            .map_err(|fault| ObservationError::Setting(format!("the LVK arrays: {}", at_row(fault))))?;
        sources.extend(
            sources.is_empty().then(|| Source::of_numbers("arrays of f, C and sigma", &columns.concat())),
        );
        Self::new(rows, reference_h0, sources)
    }

    fn new(
        mut rows: Vec<[f64; 3]>,
        reference_h0: f64,
        sources: Vec<Source>,
    ) -> Result<Self, ObservationError> {
        let h2 = (check("reference_H0", reference_h0, [10.0, 200.0])? / 100.0).powi(2);
        if rows.is_empty() {
            return Err(ObservationError::Setting("no LVK file is given".into()));
        }
        rows.sort_by(|left, right| left[0].total_cmp(&right[0]));
        let row = |&[f, estimate, sigma]: &[f64; 3]| Row {
            span: [f.log10(); 2],
            estimate: estimate * h2,
            weight: (sigma * h2).powi(-2),
        };
        let band = Band::new(BIN_WIDTH, rows.iter().map(row).collect());
        let null = rows.iter().map(|[_, estimate, sigma]| -0.5 * (estimate / sigma).powi(2)).sum();
        Ok(Self { bins: Bins::of(BIN_WIDTH, [&band]), band, null, rows, sources })
    }

    /// ln L.
    pub fn ln_likelihood(&self, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
        let [with_data, squares] = self.band.sums(&self.bins.fit(waves)?);
        Ok(self.null + with_data - 0.5 * squares)
    }

    /// The rows that count: f in Hz, C and sigma.
    pub fn rows(&self) -> &[[f64; 3]] {
        &self.rows
    }

    /// The power-law-integrated curve of these data at an SNR, as log10 f and log10 h^2 Omega_GW.
    pub fn sensitivity(&self, snr: f64) -> Vec<[f64; 2]> {
        power_law_integrated(self.band.rows(), snr)
    }
}
