#![allow(dead_code, reason = "each test program uses a part")]

pub(crate) mod brute_force;
pub(crate) mod closed_form;

use sagenet_cosmology::{Extensions, NoSpectrum, Parameters, Point, Solved, Sources};
use sagenet_induced::Scalar;
use sagenet_solver::Solver;
use std::sync::Arc;

pub(crate) type Named<'a> = &'a [(&'a str, f64)];

pub(crate) fn point_of(scalar: Scalar, shape: Named<'_>, parameters: Named<'_>) -> Point {
    let sources = Sources::default().with(Arc::new(scalar)).unwrap();
    let add = |values: sagenet_cosmology::ParametersBuilder, (name, value): &(&str, f64)| {
        values.with(name.parse().unwrap(), *value)
    };
    let values = parameters.iter().fold(Parameters::builder(), add).beside(&sources);
    let mut point = Point::new(&values, Extensions::default()).unwrap();
    point.sources =
        sources.shaped(&shape.iter().map(|&(name, value)| (name.into(), value)).collect::<Vec<_>>()).unwrap();
    point
}

pub(crate) fn solve(scalar: &str, shape: Named<'_>, parameters: Named<'_>) -> Result<Solved, NoSpectrum> {
    point_of(Scalar::parse(scalar).unwrap(), shape, parameters).solved(&Solver::new())
}

pub(crate) fn lognormal(
    [amplitude, f_peak, width]: [f64; 3],
    parameters: Named<'_>,
) -> Result<Solved, NoSpectrum> {
    solve("lognormal", &[("A_zeta", amplitude), ("f_peak", f_peak), ("width", width)], parameters)
}

/// h^2 Omega_GW of the induced waves.
pub(crate) fn h2_omega(solved: &Solved, hertz: &[f64]) -> Vec<f64> {
    solved.point().sources.h2_omega(hertz, solved.point().h2()).unwrap()
}

/// The greatest relative difference.
pub(crate) fn worst(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    found
        .iter()
        .zip(expected)
        .map(|(found, expected)| (found / expected - 1.0).abs())
        .max_by(f64::total_cmp)
        .unwrap()
}
