//! Solving a potential.

#![allow(dead_code, reason = "each test program uses its own part")]

use sagenet_cosmology::{Engine, Extensions, NoSpectrum, Parameters, PivotValues, Waves};
use sagenet_inflation::Potential;
use sagenet_solver::Solver;
use std::sync::LazyLock;

pub(crate) static SOLVER: LazyLock<Solver> = LazyLock::new(Solver::new);

pub(crate) type Named<'a> = &'a [(&'a str, f64)];

pub(crate) fn point(
    potential: &str,
    shape: Named<'_>,
    phi_start: Option<f64>,
    values: Named<'_>,
) -> (Parameters, Extensions) {
    let shape: Vec<(String, f64)> = shape.iter().map(|&(name, value)| (name.into(), value)).collect();
    let mut extensions = Extensions::default();
    extensions.potential = Some(Potential::parse(potential).unwrap().inflaton(&shape, phi_start).unwrap());
    let values = values
        .iter()
        .fold(Parameters::builder(), |all, (name, value)| all.with(name.parse().unwrap(), *value));
    (extensions.point(&values).unwrap(), extensions)
}

pub(crate) fn waves(
    potential: &str,
    shape: Named<'_>,
    phi_start: Option<f64>,
    values: Named<'_>,
) -> Result<Waves<'static>, NoSpectrum> {
    let (parameters, extensions) = point(potential, shape, phi_start, values);
    SOLVER.waves(&parameters, &extensions)
}

pub(crate) fn found(
    potential: &str,
    shape: Named<'_>,
    phi_start: Option<f64>,
    values: Named<'_>,
) -> PivotValues {
    waves(potential, shape, phi_start, values).unwrap().summary().inflation.unwrap()
}
