//! Integrals with known answers.

use super::*;
use std::f64::consts::TAU;

fn run(
    dimensions: usize,
    seed: u64,
    threads: usize,
    ln_l: impl Fn(&[f64]) -> f64,
) -> Result<Sampled, FitError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    Sampler::new(dimensions, seed, &pool, &mut |positions, _| {
        Ok(positions.iter().map(|position| ln_l(position)).collect())
    })
    .run(3000)
}

fn ln_normal(x: f64, mean: f64, sigma: f64) -> f64 {
    -0.5 * ((x - mean) / sigma).powi(2) - (sigma * TAU.sqrt()).ln()
}

/// Checks ln Z, and the posterior's mean of `statistic`, whose spread is `sigma`.
#[track_caller]
fn check(
    dimensions: usize,
    ln_l: impl Fn(&[f64]) -> f64,
    ln_z: f64,
    statistic: impl Fn(&[f64]) -> f64,
    [mean, sigma]: [f64; 2],
) {
    let found = run(dimensions, 1, 1, ln_l).unwrap();
    let average: f64 = found
        .coordinates
        .chunks(dimensions)
        .zip(&found.weights)
        .map(|(position, weight)| weight * statistic(position))
        .sum();
    println!("ln Z off by {:.3} +- {:.3} after {}", found.ln_z - ln_z, found.ln_z_error, found.evaluations);
    assert_eq!(found.not_converged, None);
    assert!((found.ln_z - ln_z).abs() < 4.0 * found.ln_z_error && found.ln_z_error < 0.02, "{}", found.ln_z);
    assert!((average - mean).abs() < 0.07 * sigma, "{average}");
}

fn banana(x: &[f64]) -> f64 {
    ln_normal(x[0], 0.5, 0.1) + ln_normal(x[1], 0.1 + 3.0 * (x[0] - 0.5).powi(2), 3e-4)
}

#[test]
fn two_unequal_modes() {
    let mode = |x: &[f64], mean: f64, sigma: f64| x.iter().map(|&x| ln_normal(x, mean, sigma)).sum::<f64>();
    let ln_l = |x: &[f64]| {
        normalised([0.9f64.ln() + mode(x, 0.25, 0.04), 0.1f64.ln() + mode(x, 0.8, 0.01)].into_iter()).1
    };
    check(3, ln_l, 0.0, |x| f64::from(x[0] > 0.6), [0.1, 0.3]);
}

#[test]
fn a_narrow_mode_in_ten_dimensions_is_not_lost() {
    let mode = |x: &[f64], means: &[f64], sigma: f64| -> f64 {
        x.iter().zip(means).map(|(&x, &mean)| ln_normal(x, mean, sigma)).sum()
    };
    let mixed = [0.7, 0.3, 0.7, 0.3, 0.7, 0.3, 0.7, 0.3, 0.7, 0.3];
    for (wide, narrow) in [([0.3; 10], [0.7; 10]), ([0.25; 10], [0.75; 10]), ([0.3; 10], mixed)] {
        for seed in 0..5 {
            let ln_l = |x: &[f64]| normalised([mode(x, &wide, 0.04), mode(x, &narrow, 0.02)].into_iter()).1;
            let found = run(10, seed, 2, ln_l).unwrap();
            assert!((found.ln_z - 2f64.ln()).abs() < 0.05, "{narrow:?}, seed {seed}: {}", found.ln_z);
        }
    }
}

#[test]
fn a_thin_banana() {
    check(3, banana, 0.0, |x| x[1], [0.13, 0.042]);
}

#[test]
fn a_wall_and_a_plateau() {
    let ln_l = |x: &[f64]| if x[0] + x[1] > 0.1 { f64::NEG_INFINITY } else { 7.0 };
    check(4, ln_l, 7.0 + 0.005f64.ln(), |x| x[0], [0.1 / 3.0, 0.024]);
}

#[test]
fn a_peak_of_width_1e_4() {
    check(
        3,
        |x| x.iter().map(|&x| ln_normal(x, 0.3, 1e-4)).sum(),
        0.0,
        |x| (x[2] - 0.3).powi(2),
        [1e-8, 1.4e-8],
    );
}

#[test]
fn ten_correlated_dimensions() {
    let ln_l = |x: &[f64]| {
        ln_normal(x[0], 0.5, 0.05) + x.windows(2).map(|pair| ln_normal(pair[1], pair[0], 0.01)).sum::<f64>()
    };
    check(10, ln_l, 0.0, |x| (x[9] - 0.5).powi(2), [0.0034, 0.0048]);
}

#[test]
fn forty_dimensions_work_and_more_are_refused() {
    check(40, |x| x.iter().map(|&x| ln_normal(x, 0.5, 0.08)).sum(), 0.0, |x| x[39], [0.5, 0.08]);
    assert!(matches!(run(41, 0, 1, |_| 0.0), Err(FitError::Setting(_))));
}

#[test]
fn the_stated_error_is_the_scatter_and_threads_change_nothing() {
    let ln_l =
        |x: &[f64]| ln_normal(x[0], 0.5, 0.1) + ln_normal(x[1], 0.1 + 3.0 * (x[0] - 0.5).powi(2), 0.01);
    let runs: Vec<_> = (0..16).map(|seed| run(2, seed, 2, ln_l).unwrap()).collect();
    let pull = (runs.iter().map(|found| (found.ln_z / found.ln_z_error).powi(2)).sum::<f64>() / 16.0).sqrt();
    assert!((0.5..2.0).contains(&pull), "{pull}");
    assert_eq!(run(2, 0, 3, ln_l).unwrap().weights, runs[0].weights);
}

#[test]
fn it_says_when_nothing_fits_or_it_has_not_converged() {
    assert!(matches!(run(1, 0, 1, |_| f64::NEG_INFINITY), Err(FitError::NoDrawFits { .. })));
    // Thousands of needles, which no mixture can follow.
    assert!(run(1, 0, 2, |x| -1e9 * (1e4 * x[0]).sin().powi(2)).unwrap().not_converged.is_some());
}

#[test]
fn it_says_when_its_two_estimates_of_ln_z_differ() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    // ln L is shifted once `from` likelihoods are done. It also gives that count at the first weighted draw.
    let run = |from: usize, shift: f64| {
        let mut start_of_weighing = 0;
        let mut ln_l = |positions: &[&[f64]], so_far: Progress| {
            if so_far.effective_samples == 0.0 {
                start_of_weighing = so_far.evaluations;
            }
            let shift = if so_far.evaluations >= from { shift } else { 0.0 };
            Ok(positions.iter().map(|position| ln_normal(position[0], 0.5, 0.05) + shift).collect())
        };
        let not_converged = Sampler::new(1, 0, &pool, &mut ln_l).run(1000).unwrap().not_converged;
        (not_converged, start_of_weighing)
    };
    let from = run(0, 0.0).1;
    for (shift, differs) in [(-0.8, true), (-0.2, false), (1.2, false), (1.8, true)] {
        assert_eq!(
            run(from, shift).0.is_some_and(|not_converged| not_converged.contains("two estimates")),
            differs,
            "{shift}"
        );
    }
}

#[test]
fn thinning_keeps_the_moments_and_no_more_draws_than_the_chain_holds() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let mut ln_l =
        |positions: &[&[f64]], _| Ok(positions.iter().map(|x| -(x[0] + x[1] + x[2]) / 0.01).collect());
    let found = Sampler::new(3, 0, &pool, &mut ln_l).run(250_000).unwrap();
    let mean: f64 = found.coordinates.chunks(3).zip(&found.weights).map(|(x, weight)| weight * x[0]).sum();
    assert!(
        found.weights.len() <= 500_000 && (mean / 0.01 - 1.0).abs() < 0.01,
        "{} {mean}",
        found.weights.len()
    );
    assert!((found.ln_z - 3.0 * 0.01f64.ln()).abs() < 4.0 * found.ln_z_error);
}
