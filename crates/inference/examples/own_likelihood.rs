//! A likelihood with a nuisance parameter, and a model with a number of its own.

use sagenet_cosmology::{Extensions, Parameter, Waves};
use sagenet_inference::{Distributions, Draw, Fit, Model, OwnError, Point, Posterior};
use sagenet_observations::{DataSet, DefaultPrior, Input, ObservationError};
use sagenet_solver::Solver;
use std::sync::Arc;

/// A made-up measurement, log10 Omega_GW(1 mHz) = -17 +- 0.3, whose calibration is off by an unknown amount.
#[derive(Debug)]
struct Millihertz;

impl DataSet for Millihertz {
    fn description(&self) -> String {
        "Omega_GW at 1 mHz".into()
    }

    fn inputs(&self) -> Vec<Input> {
        vec![
            Input::named("offset")
                .with_label("δ", "cal")
                .with_prior(DefaultPrior::Normal { mean: 0.0, sigma: 0.4 }),
        ]
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        let log10_omega = waves.sample(&[-3.0])?.log10_omega_gw[0];
        Ok(-0.5 * ((log10_omega + inputs[0] + 17.0) / 0.3).powi(2))
    }
}

/// Slow roll, in which epsilon sets r.
#[derive(Debug)]
struct SlowRoll;

impl Model for SlowRoll {
    fn inputs(&self) -> Vec<Input> {
        vec![Input::named("epsilon")]
    }

    fn outputs(&self) -> Vec<Parameter> {
        vec![Parameter::R]
    }

    fn point(&self, draw: &Draw) -> Result<Point, OwnError> {
        Point::new(&draw.given().with(Parameter::R, 16.0 * draw.inputs()[0]), Extensions::default())
    }
}

fn fit(prior: &str) -> Result<Posterior, OwnError> {
    let fit = Fit::of(Distributions::parse("mine", prior)?, Arc::new(SlowRoll), vec![Arc::new(Millihertz)])?;
    Ok(fit.run(&Solver::new(), |_| true)?)
}

const PRIOR: &str = "epsilon = { log_uniform = [1e-7, 1e-1] }";

fn main() -> Result<(), OwnError> {
    println!("{}", fit(PRIOR)?);
    Ok(())
}

#[test]
fn the_two_errors_add_in_quadrature_and_a_misspelt_name_is_refused() {
    let posterior = fit(PRIOR).unwrap();
    let names: Vec<_> = posterior.columns().iter().map(|column| column.name.as_str()).collect();
    assert_eq!(names, ["log10epsilon", "offset", "delta_neff_gw", "log10_f_max", "r"]);
    assert!((posterior.columns()[0].statistics.sigma - 0.5).abs() < 0.02, "{posterior}");
    assert!((posterior.ln_z() - (0.3 * std::f64::consts::TAU.sqrt() / 6.0).ln()).abs() < 0.04, "{posterior}");

    let calibrated = fit(&format!("{PRIOR}\noffset = 0")).unwrap();
    assert!((calibrated.columns()[0].statistics.sigma - 0.3).abs() < 0.02, "{calibrated}");
    for (entry, message) in [("ofset = 0", "it may have epsilon, offset"), ("r = 0.1", "the model sets r")] {
        assert!(fit(&format!("{PRIOR}\n{entry}")).unwrap_err().to_string().contains(message));
    }
}
