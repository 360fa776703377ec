//! A posterior with a thin, curved ridge beside a wide plateau, against an integral that needs no sampler.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_cosmology::{Engine, Extensions, Fallback, Parameters};
use sagenet_emulator::Emulator;
use sagenet_inference::{Distributions, Fit, PaperModel};
use sagenet_observations::{BModes, DataSet, Gaussian, Planck};
use sagenet_solver::Solver;
use std::sync::Arc;

const PRIOR: &str = "cr = 1
log10r = { uniform = [-4, 0] }
log10kappa10 = { uniform = [-4, 1] }
log10T_re = { uniform = [1, 6] }
H0 = { uniform = [60, 80] }
Omega_bh2 = { uniform = [0.02, 0.025] }
Omega_ch2 = { uniform = [0.1, 0.14] }";

/// The waves hardly depend on H0 and the densities, so those integrate out. Planck and the local H0 then leave
/// one Gaussian on Delta N_eff,GW, and the rest is a plain mean over three dimensions.
fn mean_delta_neff(engine: &dyn Engine) -> f64 {
    let (covariance, variance) = (0.9138 * 1.1 * 0.17, 1.1f64.powi(2) + 1.04f64.powi(2));
    let mean = 2.99 - 3.044 + covariance / variance * (73.04 - 67.328);
    let sigma = (0.17f64.powi(2) - covariance * covariance / variance).sqrt();
    let (mut random, bmodes, mut sums) = (ChaCha8Rng::seed_from_u64(0), BModes::new(), [0.0; 2]);
    for _ in 0..150_000 {
        let [r, kappa10, t_re] =
            [-4.0..0.0, -4.0..1.0, 1.0..6.0].map(|range| 10f64.powf(random.random_range(range)));
        let point =
            Parameters::from_names([("cr", 1.0), ("r", r), ("kappa10", kappa10), ("T_re", t_re)]).unwrap();
        let Ok(mut waves) = engine.waves(&point, &Extensions::default()) else { continue };
        let energy = waves.summary().delta_neff_gw;
        let weight =
            (bmodes.ln_likelihood(&mut waves, &[]).unwrap() - 0.5 * ((energy - mean) / sigma).powi(2)).exp();
        sums = [sums[0] + weight, sums[1] + weight * energy];
    }
    sums[1] / sums[0]
}

#[test]
fn the_ridge_where_the_waves_raise_h0_gets_its_full_weight() {
    let engine = Fallback::new(Emulator::compact().unwrap(), Solver::new());
    let local = Gaussian::new("H0", 73.04, 1.04).unwrap();
    let data: Vec<Arc<dyn DataSet>> = vec![Arc::new(Planck::new()), Arc::new(BModes::new()), Arc::new(local)];
    let fit =
        Fit::of(Distributions::parse("test", PRIOR).unwrap(), Arc::new(PaperModel::default()), data).unwrap();
    let posterior = fit.run(&engine, |_| true).unwrap();
    let found = posterior.columns().iter().find(|column| column.name == "delta_neff_gw").unwrap().statistics;
    let expected = mean_delta_neff(&engine);
    assert!(
        posterior.has_converged() && (found.mean - expected).abs() < 0.07 * found.sigma,
        "{expected}: {posterior}"
    );
}
