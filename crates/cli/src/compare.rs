//! `sagenet compare`.

use crate::{Failure, fit::Format};
use sagenet_inference::Comparison;
use std::{
    io::{self, Write},
    path::PathBuf,
};

/// Returns whether every fit has converged.
pub(crate) fn run(folders: &[PathBuf], format: Format) -> Result<bool, Failure> {
    let comparison = Comparison::open(folders)?;
    let text = if format == Format::Json { comparison.to_json().to_string() } else { comparison.to_string() };
    writeln!(io::stdout(), "{text}").map_err(Failure::Output)?;
    Ok(comparison.has_converged())
}
