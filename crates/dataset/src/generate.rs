//! Solving a design's draws in parallel, and streaming them to a file.

use crate::{
    Census, DataSetError, Design,
    draw::{Draw, solve},
    writer::Writer,
};
use rayon::prelude::*;
use sagenet_cosmology::{NoSpectrum, Parameters};
use sagenet_files::{Existing, PendingFile, WriteError};
use sagenet_solver::Solver;
use std::{io, path::Path};

/// Draws held in memory at once, twice over: one block is written while the next is solved.
const BLOCK_DRAWS: usize = 1024;

/// Makes the data set, on rayon's current pool. The file appears only when it is whole.
///
/// `progress` hears how many draws are done, and stops the work by returning `false`.
pub fn generate(
    design: &Design,
    path: &Path,
    existing: Existing,
    mut progress: impl FnMut(usize) -> bool,
) -> Result<Census, DataSetError> {
    let unwritable = |error: hdf5::Error| WriteError::Io {
        path: path.into(),
        cause: io::Error::other(crate::writer::cause(&error)),
    };
    let solver = Solver::new();
    let pending = PendingFile::create(path, existing)?;
    let mut writer = Writer::create(pending.path(), design).map_err(unwritable)?;
    let (mut points, mut census) = (design.points(), Census::default());
    let mut solved: Vec<Draw> = Vec::new();
    loop {
        let block: Vec<Parameters> = points.by_ref().take(BLOCK_DRAWS).collect::<Result<_, _>>()?;
        let (written, next) = rayon::join(
            || writer.append(&solved),
            || block.par_iter().map(|point| (*point, solve(&solver, point, design))).collect(),
        );
        written.map_err(unwritable)?;
        solved = next;
        if solved.is_empty() {
            break;
        }
        for (point, outcome) in &solved {
            if let Err(NoSpectrum::Failed { cause }) = outcome {
                return Err(DataSetError::Solver { point: point.to_string(), cause: cause.clone() });
            }
            census.count(point, outcome.as_ref().ok().map(|solved| &solved.adaptive));
        }
        if !progress(census.kept + census.left_out) {
            return Err(DataSetError::Interrupted);
        }
    }
    writer.finish(design, &solver).map_err(unwritable)?;
    pending.commit()?;
    Ok(census)
}
