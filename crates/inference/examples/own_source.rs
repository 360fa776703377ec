//! A source of waves, fitted to mock LISA data.

use sagenet_cosmology::{Declaration, Input, OwnError, Quantity, Source, Sources};
use sagenet_inference::{Distributions, FitSpec, ModelSpec, Posterior};
use sagenet_observations::{Detector, Mock};
use sagenet_solver::Solver;
use std::sync::Arc;

/// A peak that is Gaussian in ln f.
#[derive(Debug)]
struct Bump;

impl Source for Bump {
    fn declaration(&self) -> Declaration {
        let inputs = vec![Input::named("height"), Input::named("f_peak")];
        Declaration::new("bump", Quantity::H2Omega, inputs).primordial([1e-6, 10.0])
    }

    fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        let (height, f_peak) = (values[0], values[1]);
        Ok(hertz.iter().map(|f| height * (-(f / f_peak).ln().powi(2)).exp()).collect())
    }

    fn breaks(&self, values: &[f64], _: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        Ok(Some(vec![values[1]]))
    }
}

/// The posterior, and the SNR of the mock signal.
fn fit(prior: &str) -> Result<(Posterior, f64), OwnError> {
    let (mut model, solver) = (ModelSpec::default(), Solver::new());
    model.choice.sources = Sources::default().with(Arc::new(Bump))?;

    let mut injected = model.clone();
    injected.choice.shape = vec![("height".into(), 2e-13), ("f_peak".into(), 3e-3)];
    let truth = injected.point()?.solved(&solver)?;
    let mock = Mock::of(vec![Detector::named_or_file("lisa")?], &truth, &mut truth.waves())?;
    let snr = mock.detectors()[0].1.with_foregrounds;

    let mut spec = FitSpec::new(model, "solver");
    spec.prior = Some(Distributions::parse("mine", prior)?);
    Ok((spec.fit(vec![Arc::new(mock)])?.run(&solver, |_| true)?, snr))
}

fn main() -> Result<(), OwnError> {
    println!("{}", fit("height = { uniform = [0, 1e-11] }\nf_peak = { log_uniform = [1e-3, 1e-2] }")?.0);
    Ok(())
}

/// That holds while the signal is far below the noise, to which it adds.
#[test]
fn an_amplitude_is_measured_to_one_part_in_the_snr() {
    let (posterior, snr) = fit("height = { uniform = [0, 1e-11] }\nf_peak = 3e-3").unwrap();
    let [height, energy] = [0, 1].map(|column| &posterior.columns()[column].statistics);
    assert!((height.mean / 2e-13 - 1.0).abs() < 0.1 / snr, "{posterior}");
    assert!((height.sigma / 2e-13 * snr - 1.0).abs() < 0.04, "{snr} {posterior}");
    assert!((energy.mean * 5.616e-6 / (2e-13 * std::f64::consts::PI.sqrt()) - 1.0).abs() < 2e-3);
}
