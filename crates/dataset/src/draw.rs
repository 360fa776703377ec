//! One draw of a data set, solved.

use crate::Design;
use sagenet_cosmology::{Expansion, NoSpectrum, Parameters, Spectrum};
use sagenet_solver::{Engine, Solver};

/// A draw that has a spectrum.
pub(crate) struct Solved {
    pub(crate) adaptive: Spectrum,
    /// log10 f and log10 Omega_GW at 256 points.
    pub(crate) resampled: [Vec<f64>; 2],
}

pub(crate) type Draw = (Parameters, Result<Solved, NoSpectrum>);

pub(crate) fn solve(solver: &Solver, point: &Parameters, design: &Design) -> Result<Solved, NoSpectrum> {
    let adaptive = solver.spectrum_with(point, design.prior().extensions())?;
    let expansion =
        Expansion::new(point, design.prior().extensions())?.with_waves(adaptive.summary().delta_neff_gw)?;
    Ok(Solved { resampled: design.resampling().apply(solver, &expansion, &adaptive)?, adaptive })
}
