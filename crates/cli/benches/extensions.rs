//! `cargo xtask bench`: what other histories, tables, damping, potentials and detectors cost, over the paper's model.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, Extensions, Parameter, Parameters, Waves};
use sagenet_inflation::Potential;
use sagenet_observations::{BModes, DataSet, Detector, Gaussian, Mock, Network, Planck};
use sagenet_solver::Solver;
use std::{
    cell::{Cell, RefCell},
    hint::black_box,
    time::Instant,
};
use support::{Bounds, EXTENDED, PAPER, damping, draws, tables};

/// Gradual reheating over 12 e-folds.
fn w_table(rows: usize) -> Extensions {
    let row = |at: f64| [at, (1.0 - (at - 4.0).tanh()) / 6.0];
    tables(Some(support::evenly(0.0, 12.0, rows - 1).into_iter().map(row).collect()), None)
}

/// A bump at 1 mHz, on a table that spans 30 decades.
fn primordial(rows: usize) -> Extensions {
    let row = |at: f64| [10f64.powf(at), 1.0 + 1e3 * (-(at + 3.0).powi(2)).exp()];
    tables(None, Some(support::evenly(-20.0, 10.0, rows - 1).into_iter().map(row).collect()))
}

/// Mean microseconds of `work` and of a plain spectrum at `plain`, in the best of five turns each.
fn against_plain(points: &[Parameters], plain: &[Parameters], work: impl Fn(&Parameters)) -> [f64; 2] {
    let time = |points: &[Parameters], work: &dyn Fn(&Parameters)| {
        let started = Instant::now();
        points.iter().for_each(work);
        started.elapsed().as_secs_f64() * 1e6 / points.len() as f64
    };
    (0..5).fold([f64::INFINITY; 2], |[best, best_plain], _| {
        let spectrum = |point: &Parameters| drop(black_box(Solver::new().spectrum(point)));
        [best.min(time(points, &work)), best_plain.min(time(plain, &spectrum))]
    })
}

fn main() {
    let (solver, network, none) = (Solver::new(), Network::new(Detector::built_in()), Extensions::default());
    let with_a_spectrum = |prior: &[Bounds], count: usize, extensions: &Extensions| {
        let mut points = draws(prior, count, 1, 0.0);
        points.retain(|point| solver.waves(point, extensions).is_ok());
        points
    };
    let paper = with_a_spectrum(PAPER, 2000, &none);
    // With these tilts the waves reach the early eras and every detector, which is the dear case.
    let (reaching, new_numbers) = (&EXTENDED[..5], [PAPER, &EXTENDED[5..]].concat());
    let report =
        |name: &str, [time, plain]: [f64; 2]| println!("{name:<52}{time:>12.2}{:>10.2}", time / plain);

    println!("\n{:<52}{:>12}{:>10}", "The solver beyond the paper's model", "us", "ratio");
    for (name, prior, count, extensions) in [
        ("all five new numbers, over the paper's prior", &new_numbers[..], 2000, none.clone()),
        ("the same, with waves up to the earliest era", EXTENDED, 2000, none.clone()),
        ("w_table of 100 rows", reaching, 1000, w_table(100)),
        ("w_table of 1,000 rows", reaching, 200, w_table(1000)),
        ("w_table of 100,000 rows", reaching, 10, w_table(100_000)),
        ("primordial of 100 rows", reaching, 1000, primordial(100)),
        ("primordial of 1,000 rows", reaching, 200, primordial(1000)),
        ("primordial of 100,000 rows", reaching, 10, primordial(100_000)),
        ("neutrino damping", PAPER, 300, damping()),
    ] {
        let work = |point: &Parameters| drop(black_box(solver.spectrum_with(point, &extensions)));
        report(name, against_plain(&with_a_spectrum(prior, count, &extensions), &paper, work));
    }
    let snr = |point: &Parameters| drop(black_box(network.snr(&mut solver.waves(point, &none).unwrap())));
    report("nine SNRs, with the backreaction", against_plain(&paper, &paper, snr));
    let loud = with_a_spectrum(reaching, 2000, &none);
    report("the same with waves in most bands, over those spectra", against_plain(&loud, &loud, snr));

    let mock = || {
        let detectors = ["lisa", "et"].map(|name| Detector::named_or_file(name).unwrap());
        Mock::new(detectors.into(), &solver, &loud[0], &none).unwrap()
    };
    let curves: Vec<_> = loud.iter().map(|point| solver.spectrum(point).unwrap()).collect();
    for (name, mock) in
        [("mock LISA and ET, read off a curve", mock()), ("the same, marginalised", mock().marginalised())]
    {
        let curves = RefCell::new(curves.iter().cycle());
        let ln_l = |point: &Parameters| {
            let curve = curves.borrow_mut().next().unwrap();
            black_box(mock.ln_likelihood(&mut Waves::of_spectrum(point, curve)).ok());
        };
        report(name, against_plain(&loud, &loud, ln_l));
    }

    // The histories that the potentials below give, with a power law in their place.
    let alike = [
        ("r", 4e-3, 0.03, true),
        ("T_re", 1e8, 1e14, true),
        ("w_re", 0.0, 0.7, false),
        ("cr", 0.5, 1.0, false),
    ];
    let alike = with_a_spectrum(&alike, 2000, &none);
    for (name, text, phi_start, step) in [
        ("t-model of a fixed shape", "t-model", None, 0.0),
        ("t-model of a new shape", "t-model", None, 1.0),
        ("the same as a formula", "tanh(phi/sqrt(6*alpha))^2", Some(20.0), 1.0),
    ] {
        let (potential, calls) = (Potential::parse(text).unwrap(), Cell::new(0.0));
        let work = |_: &Parameters| {
            // Multiples of irrational numbers spread over the prior.
            let call: f64 = calls.replace(calls.get() + 1.0);
            let [alpha, t_re, w_re] = [2f64, 3.0, 5.0].map(|number| (call * number.sqrt()).fract());
            let mut extensions = Extensions::default();
            extensions.potential =
                potential.inflaton(&[("alpha".into(), 10f64.powf(step * alpha))], phi_start).ok();
            let values = Parameters::builder()
                .with(Parameter::TRe, 10f64.powf(8.0 + 6.0 * t_re))
                .with(Parameter::WRe, 0.7 * w_re);
            black_box(solver.spectrum_with(&extensions.point(&values).unwrap(), &extensions).unwrap());
        };
        report(name, against_plain(&paper, &paper, work));
        report("  over a power law with the same reheating", against_plain(&alike, &alike, work));
    }

    let cmb: [&dyn DataSet; 3] = [
        &BModes::new(),
        &Planck::with_free(&["Omega_bh2", "Omega_ch2", "H0", "A_s", "n_s"]).unwrap(),
        &Gaussian::new("n_s", 0.97, 0.01).unwrap(),
    ];
    for (name, extensions) in
        [("B modes, Planck and a Gaussian", none.clone()), ("the same with a table", primordial(1000))]
    {
        let waves = RefCell::new(
            solver.waves(&support::point(&[("r", 0.01), ("n_t_run", -0.01)]), &extensions).unwrap(),
        );
        let all = |_: &Parameters| {
            cmb.iter().for_each(|data| drop(black_box(data.ln_likelihood(&mut waves.borrow_mut(), &[0.96]))))
        };
        report(name, against_plain(&paper, &paper, all));
    }
}
