//! `cargo xtask bench`: errors against the reference cases, and of interpolating a curve.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, Interpolation, Spectrum};
use sagenet_emulator::Emulator;
use sagenet_solver::{Method, Solver};
use support::{Case, PAPER, cases, draws, evenly, largest_difference, percentile};

fn references() {
    let (damped, undamped): (Vec<_>, Vec<_>) =
        cases("extended").into_iter().partition(|case| case.extensions.neutrino_damping);
    println!("\nThe largest error in dex at the reference cases' frequencies: fast, diffsol");
    for (name, cases) in
        [("the paper's model", cases("converged")), ("beyond it", undamped), ("damped", damped)]
    {
        let [fast, diffsol] = [Method::Fast, Method::Diffsol].map(|method| {
            let miss = |case: &Case| {
                let solver = Solver::new().with_method(method);
                let found = solver
                    .waves(&case.point, &case.extensions)
                    .ok()?
                    .sample(&case.numbers("log10_f"))
                    .ok()?;
                Some(largest_difference(&found.log10_omega_gw, &case.numbers("log10_omega_gw")))
            };
            cases.iter().filter_map(miss).fold(0.0, f64::max)
        });
        println!("  {name}, {} cases: {fast:.1e}, {diffsol:.1e}", cases.len());
    }
    for (key, miss) in support::misses_from_class() {
        println!("  CLASS's {key}: {miss:.1e}");
    }
    let misses = support::misses_from_stiffgwpy();
    let mut weighted: Vec<f64> = misses.iter().flat_map(|&(miss, weight)| vec![miss; weight]).collect();
    let mut plain: Vec<f64> = misses.iter().map(|entry| entry.0).collect();
    let [median, most] = [50, 100].map(|percent| percentile(&mut plain, percent));
    println!(
        "  stiffGWpy: median {:.4} by spacing and {median:.4} by points, at most {most:.3}",
        percentile(&mut weighted, 50)
    );
}

/// Straight lines through each curve, against 3,000 solved frequencies.
fn curves(name: &str, engine: &dyn Engine) {
    let (mut counts, mut misses, mut unresolved) = (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
    for point in draws(PAPER, 3000, 2, 0.0) {
        let (Ok(curve), Ok(exact)) = (engine.spectrum(&point), Solver::new().background(&point)) else {
            continue;
        };
        let (log10_f, values) = (curve.log10_f().to_vec(), curve.log10_omega_gw().to_vec());
        let lines = Spectrum::new(*curve.summary(), log10_f, values, Interpolation::Linear).unwrap();
        let bands = [(-16.0, exact.log10_f_max() - 1e-4, 2700), (exact.log10_f_min() + 1e-3, -16.9, 300)];
        for (misses, (from, to, count)) in misses.iter_mut().zip(bands).filter(|(_, band)| band.0 < band.1) {
            let log10_f = evenly(from, to, count);
            let solved = Solver::new().sample(&point, &log10_f).unwrap().log10_omega_gw;
            misses.push(largest_difference(&lines.sample(&log10_f).log10_omega_gw, &solved));
        }
        counts.push(curve.log10_f().len() as f64);
        unresolved.extend(curve.unresolved().map(|band| band[1]));
    }
    println!("\n{name}: {} curves of the paper's prior (least, median, 99%, most)", counts.len());
    let spread = |values: &mut [f64]| [0, 50, 99, 100].map(|percent| percentile(values, percent));
    println!("  points: {:?}", spread(&mut counts));
    println!("  largest miss of straight lines from 1e-16 Hz up, dex: {:.5?}", spread(&mut misses[0]));
    println!("  the same below 1.3e-17 Hz: {:.3?}", spread(&mut misses[1]));
    if !unresolved.is_empty() {
        println!(
            "  {} are unresolved, up to log10 f = {:.2}",
            unresolved.len(),
            percentile(&mut unresolved, 100)
        );
    }
}

fn main() {
    references();
    curves("solver", &Solver::new());
    curves("solver, 512 points", &Solver::new().with_max_points(512).unwrap());
    curves("compact", &Emulator::compact().unwrap());
}
