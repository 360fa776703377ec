//! What can go wrong with data, and with a question put to them.

use sagenet_cosmology::{NoSpectrum, internal::readable};
use sagenet_tables::ReadError;

/// Data cannot be used, or a likelihood has no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ObservationError {
    /// A file is missing, damaged or foreign.
    #[error(transparent)]
    File(#[from] ReadError),
    /// A setting or an array is not allowed.
    #[error("{0}")]
    Setting(String),
    /// The point lies outside the table of abundances. It may fit the data well.
    #[error("{0}")]
    OutsideTable(String),
    /// The engine failed.
    #[error(transparent)]
    Spectrum(#[from] NoSpectrum),
}

/// Refuses a setting outside its bounds.
pub(crate) fn check(name: &str, value: f64, [least, most]: [f64; 2]) -> Result<f64, ObservationError> {
    if (least..=most).contains(&value) {
        return Ok(value);
    }
    let [value, least, most] = [value, least, most].map(readable);
    Err(ObservationError::Setting(format!("{name} = {value} is not allowed: give {least} to {most}")))
}
