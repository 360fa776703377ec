//! The closed form for unknown noise and foregrounds, against a fit that samples their amplitudes.

use sagenet_cosmology::{Engine, Extensions, Parameter, Parameters, Waves, constants::YEAR_SECONDS};
use sagenet_emulator::Emulator;
use sagenet_inference::{Distributions, Fit, PaperModel, Statistics};
use sagenet_observations::{DataSet, DefaultPrior, Detector, Foreground, Input, Mock, ObservationError};
use std::{
    f64::consts::{LN_10, TAU},
    sync::Arc,
};

const UNKNOWNS: [(&str, f64); 5] =
    [("metrology", 0.4), ("test_masses", 0.4), ("galactic", 0.5), ("extragalactic", 0.5), ("stellar", 0.5)];

/// LISA's test masses over its metrology, in one channel.
fn noise_ratio(f: f64) -> f64 {
    let both_ends = 2.0 * (1.0 + (TAU * f * 2.5e9 / 299_792_458.0).cos().powi(2));
    let test_masses = both_ends * 9e-30 * (1.0 + (4e-4 / f).powi(2)) * (1.0 + (f / 8e-3).powi(4));
    test_masses / (TAU * f).powi(4) / (2.25e-22 * (1.0 + (2e-3 / f).powi(4)))
}

fn h2_omega(waves: &mut Waves<'_>, log10_f: &[f64]) -> Vec<f64> {
    let h2 = (waves.parameters()[Parameter::H0] / 100.0).powi(2);
    waves.sample(log10_f).unwrap().log10_omega_gw.iter().map(|value| h2 * (value * LN_10).exp()).collect()
}

/// LISA and ET on plain cells, with each unknown as a nuisance parameter.
#[derive(Debug, Default)]
struct Sampled {
    log10_f: Vec<f64>,
    /// Each cell's weight, Omega_true and templates.
    cells: Vec<(f64, f64, [f64; 5])>,
}

impl Sampled {
    fn new(detectors: &[Detector], truth: &mut Waves<'_>) -> Self {
        const STEP: f64 = 0.02;
        let mut data = Self::default();
        for (detector, channels, from, cells) in
            [(&detectors[0], 1.0, -5.0, 250), (&detectors[1], 2.0, 0.0, 150)]
        {
            let log10_f: Vec<f64> = (0..cells).map(|cell| from + STEP * (f64::from(cell) + 0.5)).collect();
            for (at, omega) in log10_f.iter().zip(h2_omega(truth, &log10_f)) {
                let (f, years) = (10f64.powf(*at), detector.years());
                let noise = detector.noise_with(f, detector.foregrounds(f) + omega);
                let weight = channels * years * YEAR_SECONDS * f * LN_10 * STEP / (noise * noise);
                let channel = if channels == 1.0 { detector.noise(f) * 2f64.sqrt() } else { 0.0 };
                let metrology = channel / (1.0 + noise_ratio(f));
                let [a, b, c] = [0, 1, 2].map(|index| Foreground::ALL[index].h2_omega(f, years));
                data.cells.push((weight, omega, [metrology, channel - metrology, a, b, c]));
            }
            data.log10_f.extend(log10_f);
        }
        data
    }
}

impl DataSet for Sampled {
    fn description(&self) -> String {
        "sampled".into()
    }

    fn inputs(&self) -> Vec<Input> {
        UNKNOWNS
            .map(|(name, sigma)| Input::named(name).with_prior(DefaultPrior::Normal { mean: 0.0, sigma }))
            .into()
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, changes: &[f64]) -> Result<f64, ObservationError> {
        let term = |(omega, (weight, truth, templates)): (f64, &(f64, f64, [f64; 5]))| {
            let added: f64 = templates.iter().zip(changes).map(|(template, change)| template * change).sum();
            -0.5 * weight * (omega + added - truth).powi(2)
        };
        Ok(h2_omega(waves, &self.log10_f).into_iter().zip(&self.cells).map(term).sum())
    }
}

#[test]
fn the_closed_form_is_the_fit_that_samples_the_amplitudes() {
    let (engine, none) = (Emulator::compact().unwrap(), Extensions::default());
    let truth = Parameters::from_names([("r", 0.03), ("n_t", 0.35), ("T_re", 1e6), ("DN_re", 20.0)]).unwrap();
    let detectors = ["lisa", "et"].map(|name| Detector::named_or_file(name).unwrap());
    let r_of = |data: Arc<dyn DataSet>| -> Statistics {
        let prior = "r = { uniform = [1e-4, 0.1] }\nn_t = 0.35\nT_re = 1e6\nDN_re = 20";
        let fit = Fit::of(
            Distributions::parse("test", prior).unwrap(),
            Arc::new(PaperModel::default()),
            vec![data],
        );
        fit.unwrap().run(&engine, |_| true).unwrap().columns()[0].statistics
    };
    let mock = || Mock::new(detectors.to_vec(), &engine, &truth, &none).unwrap();
    let (known, closed) = (r_of(Arc::new(mock())), r_of(Arc::new(mock().marginalised())));
    let sampled = r_of(Arc::new(Sampled::new(&detectors, &mut engine.waves(&truth, &none).unwrap())));
    assert!((closed.sigma / sampled.sigma - 1.0).abs() < 0.04, "{closed:?} for {sampled:?}");
    assert!((closed.mean - sampled.mean).abs() < 0.08 * sampled.sigma, "{closed:?} for {sampled:?}");
    assert!(closed.sigma > 2.0 * known.sigma, "{closed:?} for {known:?}");
}
