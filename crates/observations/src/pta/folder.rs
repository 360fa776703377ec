//! The free spectrum of a pulsar-timing array, as Ceffyl stores it (Lamb, Taylor and van Haasteren 2023).

use crate::{ObservationError, Provenance};
use sagenet_cosmology::internal::rounded;
use sagenet_tables::{
    ReadError,
    internal::{Array, read_npy},
};
use std::path::Path;

/// The contents of a Ceffyl folder.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FreeSpectrum {
    /// The frequencies in Hz, ascending. The first is 1/T.
    pub hertz: Vec<f64>,
    /// log10 rho, ascending.
    pub grid: Vec<f64>,
    /// ln of the density, by pulsar, frequency and grid point.
    pub ln_density: Vec<f64>,
    /// The files.
    pub sources: Vec<Provenance>,
}

/// What is wrong, and with which of the three arrays.
type Fault = (usize, String);

fn ascending(
    Array { shape, values }: Array,
    [least, most]: [f64; 2],
    fewest: usize,
) -> Result<Vec<f64>, String> {
    let is_fit = shape.len() == 1 && values.len() >= fewest && values.is_sorted_by(|low, high| low < high);
    if is_fit && least < values[0] && values[values.len() - 1] < most {
        return Ok(values);
    }
    Err(format!("it must be a 1-D array of ascending numbers between {least:e} and {most}"))
}

fn log_densities(Array { shape, values }: Array, bins: usize, grid: &[f64]) -> Result<Vec<f64>, String> {
    if !matches!(shape[..], [pulsars, rows, points] if pulsars > 0 && [rows, points] == [bins, grid.len()]) {
        return Err(format!(
            "it has the shape {shape:?}, and its grids call for (pulsars, {bins}, {})",
            grid.len()
        ));
    }
    if values.contains(&f64::INFINITY) || values.iter().all(|value| !value.is_finite()) {
        return Err("it holds +inf or no number at all, which is no log density".into());
    }
    match not_log_densities(grid, &values) {
        Some(problem) => Err(format!("{problem}: save the natural log of each density")),
        None => Ok(values),
    }
}

/// The median over the bins of the integral of `density`(value) over log10 rho.
fn median_integral(grid: &[f64], values: &[f64], density: fn(f64) -> f64) -> f64 {
    let integral = |bin: &[f64]| {
        let steps = grid.windows(2).zip(bin.windows(2));
        let areas = steps.map(|(x, y)| 0.5 * (x[1] - x[0]) * (density(y[0]) + density(y[1])));
        areas.filter(|area| !area.is_nan()).sum()
    };
    let mut integrals: Vec<f64> = values.chunks(grid.len()).map(integral).collect();
    integrals.sort_by(f64::total_cmp);
    integrals.get(integrals.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Real bins integrate to 1 within 1%.
fn is_one(integral: f64) -> bool {
    (integral - 1.0).abs() < 0.05
}

/// What these values are, if they are not ln of a density. A wrong constant factor would only shift ln Z.
fn not_log_densities(grid: &[f64], values: &[f64]) -> Option<String> {
    const FAR_FROM_ONE: f64 = 1e3;
    let integral = median_integral(grid, values, f64::exp);
    if is_one(integral) {
        return None;
    }
    let what = if is_one(median_integral(grid, values, |value| 10f64.powf(value))) {
        "log10 of the densities"
    } else if is_one(median_integral(grid, values, |value| (-value).exp())) {
        "minus the log of the densities"
    } else if !values.iter().any(|&value| value < 0.0) && values.iter().any(|&value| value > 0.0) {
        "the densities themselves"
    } else if integral > FAR_FROM_ONE {
        "something else"
    } else {
        return None;
    };
    Some(format!(
        "as log densities its bins integrate to {} and not to 1, so it seems to hold {what}",
        rounded(integral)
    ))
}

impl FreeSpectrum {
    /// What to tell the user if the bins do not integrate to 1.
    pub fn normalisation_note(&self) -> Option<String> {
        let integral = median_integral(&self.grid, &self.ln_density, f64::exp);
        let note = || format!("its bins integrate to {} and not to 1, which shifts ln Z", rounded(integral));
        (!is_one(integral)).then(note)
    }

    /// Reads `freqs.npy`, `log10rhogrid.npy` and `density.npy`.
    pub fn open(folder: &Path) -> Result<Self, ObservationError> {
        let paths = ["freqs.npy", "log10rhogrid.npy", "density.npy"].map(|name| folder.join(name));
        if let Some(missing) = paths.iter().find(|path| !path.is_file()) {
            let advice = "there is no such file; give a Ceffyl folder, with freqs.npy, log10rhogrid.npy and density.npy";
            return Err(ReadError::of(missing, advice).into());
        }
        let arrays = [read_npy(&paths[0])?, read_npy(&paths[1])?, read_npy(&paths[2])?];
        let data = Self::checked(arrays).map_err(|(index, problem)| ReadError::of(&paths[index], problem))?;
        Ok(Self {
            sources: paths.iter().map(|path| Provenance::of_file(path)).collect::<Result<_, _>>()?,
            ..data
        })
    }

    /// The same from those three arrays. The densities may lack the axis of pulsars.
    #[doc(hidden)]
    pub fn of_arrays(mut arrays: [Array; 3]) -> Result<Self, ObservationError> {
        const NAMES: [&str; 3] = ["frequencies", "grid of log10 rho", "log densities"];
        if arrays[2].shape.len() == 2 {
            arrays[2].shape.insert(0, 1);
        }
        let source = |(name, array): (&&str, &Array)| {
            Provenance::of_numbers(&format!("an array of {name}"), &array.values)
        };
        let sources = NAMES.iter().zip(&arrays).map(source).collect();
        let refusal = |(index, problem): Fault| {
            ObservationError::Setting(format!("the PTA's {}: {problem}", NAMES[index]))
        };
        Ok(Self { sources, ..Self::checked(arrays).map_err(refusal)? })
    }

    fn checked([hertz, grid, ln_density]: [Array; 3]) -> Result<Self, Fault> {
        let hertz = ascending(hertz, [1e-15, 1.0], 1).map_err(|problem| (0, problem))?;
        let grid = ascending(grid, [-100.0, 100.0], 2).map_err(|problem| (1, problem))?;
        let ln_density = log_densities(ln_density, hertz.len(), &grid).map_err(|problem| (2, problem))?;
        Ok(Self { hertz, grid, ln_density, sources: Vec::new() })
    }

    /// Puts together again what [`open`](Self::open) gave.
    #[doc(hidden)]
    pub fn of_parts([hertz, grid, ln_density]: [Vec<f64>; 3], sources: Vec<Provenance>) -> Self {
        Self { hertz, grid, ln_density, sources }
    }
}
