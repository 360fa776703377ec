//! Fits to injected signals.

use sagenet_cosmology::{
    Engine, Extensions, Parameter, Parameters, ParametersBuilder, constants::YEAR_SECONDS,
};
use sagenet_emulator::{Emulator, Fallback};
use sagenet_inference::{Fit, FitError, Posterior, Prior};
use sagenet_observations::{Detector, Likelihood, Mock, Neff};
use sagenet_solver::Solver;
use std::f64::consts::{LN_10, TAU};

fn prior(text: &str) -> Prior {
    Prior::parse("test", text, &ParametersBuilder::default(), &Extensions::default()).unwrap()
}

fn lisa() -> Detector {
    Detector::named_or_file("lisa").unwrap()
}

fn engine() -> impl Engine {
    Fallback::new(Emulator::compact().unwrap(), Solver::new())
}

fn signal(r: f64) -> Parameters {
    Parameters::from_names([("r", r), ("n_t", 0.45), ("kappa10", 1e-6), ("T_re", 1e3), ("DN_re", 20.0)])
        .unwrap()
}

fn fit(prior: Prior, engine: &dyn Engine, truth: &Parameters) -> (f64, Posterior) {
    let mock = Mock::new(vec![lisa()], engine, truth, &Extensions::default()).unwrap();
    let snr = mock.detectors()[0].1.with_foregrounds;
    let fit = Fit::new(prior, vec![Likelihood::Mock(mock.into())]).unwrap();
    (snr, fit.run(engine, |_| true).unwrap())
}

/// The point whose SNR in LISA is about this.
fn with_snr(snr: f64) -> Parameters {
    let faint = Mock::new(vec![lisa()], &engine(), &signal(1e-20), &Extensions::default()).unwrap();
    signal(1e-20 * snr / faint.detectors()[0].1.with_foregrounds)
}

#[test]
fn a_faint_and_a_loud_signal_are_recovered_over_the_papers_prior() {
    for wanted in [10.0, 1000.0] {
        let (snr, posterior) = fit(Prior::named_or_file("paper").unwrap(), &engine(), &with_snr(wanted));
        assert!((snr / wanted - 1.0).abs() < 0.05 && posterior.warnings().is_empty(), "{posterior}");
        for column in posterior.columns().iter().filter(|column| !column.is_derived) {
            let below = column.samples.iter().filter(|&&value| value < column.truth.unwrap()).count();
            assert!((0.005..0.995).contains(&(below as f64 / column.samples.len() as f64)), "{posterior}");
        }
        // Without noise ln L is 0 at the truth, and each of at most five measured directions takes off a half.
        let ln_l = posterior.ln_likelihoods();
        assert!((-2.5..-0.4).contains(&(ln_l.iter().sum::<f64>() / ln_l.len() as f64)), "{posterior}");
    }
}

/// A loud power law is linear in log10 r and n_t: F_ij = n T Int d_i Omega d_j Omega / (Omega_n + (Omega_fg + Omega) / sqrt 2)^2 df.
#[test]
fn widths_and_evidence_are_those_of_the_fisher_matrix() {
    const CELLS: u32 = 5000;
    let truth = Parameters::from_names([("r", 1e-3), ("n_t", 0.45), ("T_re", 1e7)]).unwrap();
    let (detector, step, mut fisher) = (lisa(), 5.0 / f64::from(CELLS), [0.0; 3]);
    let log10_f: Vec<f64> = (0..CELLS).map(|cell| -5.0 + step * (f64::from(cell) + 0.5)).collect();
    for (at, value) in log10_f.iter().zip(Solver::new().sample(&truth, &log10_f).unwrap().log10_omega_gw) {
        let (f, omega) = (10f64.powf(*at), 10f64.powf(value) * (truth[Parameter::H0] / 100.0).powi(2));
        let weight = 4.0
            * YEAR_SECONDS
            * f
            * LN_10
            * step
            * (omega / (detector.noise(f) + (detector.foregrounds(f) + omega) / 2f64.sqrt())).powi(2);
        let [by_r, by_tilt] = [LN_10, (f / 7.7313e-17).ln()];
        fisher = [
            fisher[0] + weight * by_r * by_r,
            fisher[1] + weight * by_r * by_tilt,
            fisher[2] + weight * by_tilt * by_tilt,
        ];
    }
    let determinant = fisher[0] * fisher[2] - fisher[1] * fisher[1];
    let text = "r = { log_uniform = [1e-10, 1.0] }\nn_t = { uniform = [-1.0, 1.0] }\nT_re = 1e7";
    let posterior = fit(prior(text), &Solver::new(), &truth).1;
    for (column, variance) in
        posterior.columns().iter().zip([fisher[2] / determinant, fisher[0] / determinant])
    {
        assert!((column.statistics.sigma / variance.sqrt() - 1.0).abs() < 0.04, "{posterior}");
        assert!(
            (column.statistics.mean - column.truth.unwrap()).abs() < 0.1 * variance.sqrt(),
            "{posterior}"
        );
    }
    assert!((posterior.ln_z() - (TAU / determinant.sqrt() / 20.0).ln()).abs() < 0.05, "{posterior}");
}

#[test]
fn a_normal_prior_and_a_gaussian_give_their_product() {
    let text = "r = 1e-20\nDN_eff = { normal = [0.5, 0.2] }";
    let fit = Fit::new(prior(text), vec![Likelihood::Neff(Neff::new(3.044, 0.2).unwrap())]).unwrap();
    let posterior = fit.run(&engine(), |_| true).unwrap();
    let found = posterior.columns()[0].statistics;
    assert!((found.mean - 0.25).abs() < 0.01 && (found.sigma - 0.02f64.sqrt()).abs() < 0.005, "{posterior}");
    assert!((posterior.ln_z() - (0.5f64.sqrt().ln() - 0.25 / 0.16)).abs() < 0.03, "{posterior}");
}

#[test]
fn the_solver_takes_what_is_out_of_range_and_threads_change_nothing() {
    let text = "r = { log_uniform = [1e-3, 1.0] }\nn_t = { uniform = [-2.0, 1.0] }\nT_re = 1e7";
    let fit =
        Fit::new(prior(text), vec![Likelihood::Neff(Neff::default())]).unwrap().with_samples(1000).unwrap();
    let [one, three] =
        [1, 3].map(|threads| fit.clone().with_threads(threads).run(&engine(), |_| true).unwrap());
    assert_eq!(one.to_json(), three.to_json());
    assert!((0.25..0.5).contains(&(one.handed_over() as f64 / one.evaluations() as f64)), "{one}");
    assert!(matches!(fit.run(&engine(), |so_far| so_far.evaluations < 10_000), Err(FitError::Interrupted)));
}

/// A prior that is log-uniform in `DN_re` is sampled without the shear. The posterior is narrow, so the evidences
/// differ by the priors' densities at the truth.
#[test]
fn a_spectrum_that_ends_in_the_band_has_the_same_evidence_with_and_without_the_shear() {
    let truth =
        Parameters::from_names([("r", 2e-8), ("n_t", 0.5), ("kappa10", 1e-6), ("T_re", 1e3), ("DN_re", 1.0)])
            .unwrap();
    let [sheared, plain] = ["uniform", "log_uniform"].map(|shape| {
        let text = format!(
            "r = 2e-8\nn_t = 0.5\nkappa10 = 1e-6\nT_re = {{ log_uniform = [1e2, 1e4] }}\nDN_re = {{ {shape} = [0.2, 5] }}"
        );
        fit(prior(&text), &engine(), &truth).1
    });
    assert!(sheared.has_converged() && plain.has_converged());
    assert!((sheared.ln_z() - plain.ln_z() - (25f64.ln() / 4.8).ln()).abs() < 0.05, "{sheared}{plain}");
    let [first, second] = [&sheared, &plain].map(|posterior| posterior.columns()[0].statistics);
    assert!(
        (first.mean - second.mean).abs() < 0.1 * first.sigma
            && (first.sigma / second.sigma - 1.0).abs() < 0.05
    );
}
