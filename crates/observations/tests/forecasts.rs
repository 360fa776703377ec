//! Detectors against an independent calculation and a published one, and the binned integrals against dense ones.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, Extensions, Parameter, Parameters, constants::YEAR_SECONDS};
use sagenet_observations::{Detector, Foreground, Mock, Network};
use sagenet_solver::Solver;
use std::f64::consts::LN_10;
use support::{EXTENDED, PAPER, draws, point, tables};

fn detector(name: &str) -> Detector {
    Detector::named_or_file(name).unwrap()
}

/// In one year, but for SKA.
fn threshold(name: &str) -> f64 {
    detector(name).with_years(if name == "ska" { 20.0 } else { 1.0 }).unwrap().threshold()
}

#[test]
fn each_threshold_is_that_of_a_separate_calculation_with_the_same_formulas() {
    let expected = [
        ("ska", 3.39e-16),
        ("lisa", 2.36e-14),
        ("taiji", 9.9e-15),
        ("tianqin", 1.44e-13),
        ("decigo", 5.9e-17),
        ("bbo", 8.72e-18),
        ("et", 2.03e-13),
        ("ce", 1.23e-13),
        ("aplus", 1.24e-10),
    ];
    for one in Detector::built_in() {
        let (name, expected) = expected.into_iter().find(|known| known.0 == one.name()).unwrap();
        assert!((threshold(name) / expected - 1.0).abs() < 0.01, "{name}: {:e}", threshold(name));
        let least = one.sensitivity(10.0).iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
        assert!((least - (10.0 * one.threshold()).log10()).abs() < 2e-3, "{name}");
    }
}

/// The least h^2 Omega of the curves of Schmitz 2021 (JHEP 01, 097), where his convention is ours.
#[test]
fn thresholds_are_near_the_published_ones() {
    for (name, published) in [("ska", 3.32e-16), ("bbo", 8.46e-18), ("et", 2.03e-13)] {
        assert!((threshold(name) / published - 1.0).abs() < 0.04, "{name}");
    }
}

#[test]
fn a_background_adds_to_each_channel_before_they_are_combined() {
    let (pulsars, triangle) = ((96.0f64 / (50.0 * 49.0)).sqrt(), 0.5f64.sqrt());
    for (name, hertz, weight) in [
        ("ska", 1e-8, pulsars),
        ("lisa", 3e-3, triangle),
        ("tianqin", 3e-3, triangle),
        ("bbo", 0.1, 1.0),
        ("et", 10.0, 2.0 / 3f64.sqrt()),
        ("aplus", 10.0, 1.0 / 0.8506),
    ] {
        let (one, noise) = (detector(name), detector(name).noise(hertz));
        assert!(((one.noise_with(hertz, noise) / noise - 1.0) / weight - 1.0).abs() < 1e-3, "{name}");
    }
}

#[test]
fn foregrounds_lower_the_snr_as_a_separate_calculation_finds() {
    for (values, name, expected) in [
        (&[("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)], "lisa", 1761.5),
        (&[("r", 0.01), ("n_t", 0.35), ("T_re", 1e10), ("DN_re", 5.0)], "lisa", 43.11),
        (&[("r", 0.01), ("cr", 1.0), ("T_re", 20.0), ("kappa10", 1.0)], "lisa", 435.8),
        (&[("r", 1e-11), ("n_t", 2.0), ("T_re", 1.0), ("DN_re", 20.0)], "ska", 6.69),
    ] {
        let solver = Solver::new();
        let mut waves = solver.waves(&point(values), &Extensions::default()).unwrap();
        let found = Network::new(vec![detector(name)]).snr(&mut waves).unwrap()[0].with_foregrounds;
        assert!((found / expected - 1.0).abs() < 2e-3, "{found} for {expected}");
    }
}

#[test]
fn unknown_amplitudes_lower_it_as_a_separate_calculation_finds() {
    let (solver, none) = (Solver::new(), Extensions::default());
    for (values, expected) in [
        (&[("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)], 214.6),
        (&[("r", 0.01), ("n_t", 0.35), ("T_re", 1e10), ("DN_re", 5.0)], 3.507),
        (&[("r", 0.01), ("cr", 1.0), ("T_re", 20.0), ("kappa10", 1.0)], 141.2),
    ] {
        let mut waves = solver.waves(&point(values), &none).unwrap();
        let found = Network::new(vec![detector("lisa")]).snr(&mut waves).unwrap()[0].marginalised;
        assert!((found / expected - 1.0).abs() < 2e-3, "{found} for {expected}");
    }
    // Cross-correlation has no unknown but the foregrounds.
    let bare =
        Foreground::ALL.iter().fold(detector("et"), |one, &each| one.with_foreground(each, 0.0).unwrap());
    let mut waves = solver.waves(&point(&[("r", 0.01), ("n_t", 0.3), ("T_re", 1e12)]), &none).unwrap();
    let [bare, usual] = Network::new(vec![bare, detector("et")]).snr(&mut waves).unwrap()[..] else {
        panic!()
    };
    assert!(
        bare.marginalised == bare.without_foregrounds && usual.marginalised < 0.9 * usual.with_foregrounds
    );
}

/// n T Int `integrand`(f, h^2 Omega_GW) df, by the midpoint rule on `cells` cells below f_max.
fn dense(
    one: &Detector,
    point: &Parameters,
    extensions: &Extensions,
    cells: u32,
    integrand: impl Fn(f64, f64) -> f64,
) -> f64 {
    let solver = Solver::new();
    let mut waves = solver.waves(point, extensions).unwrap();
    let [from, to] = one.band_hz().map(f64::log10);
    let step = ((to.min(waves.summary().log10_f_max) - from) / f64::from(cells)).max(0.0);
    let log10_f: Vec<f64> = (0..cells).map(|cell| from + step * (f64::from(cell) + 0.5)).collect();
    let h2 = (point[Parameter::H0] / 100.0).powi(2);
    let terms = log10_f
        .iter()
        .zip(waves.sample(&log10_f).unwrap().log10_omega_gw)
        .map(|(&at, value)| 10f64.powf(at) * integrand(10f64.powf(at), h2 * 10f64.powf(value)));
    let channels = if ["lisa", "taiji", "tianqin"].contains(&one.name()) { 1.0 } else { 2.0 };
    if step > 0.0 { channels * one.years() * YEAR_SECONDS * LN_10 * step * terms.sum::<f64>() } else { 0.0 }
}

#[test]
fn the_snr_is_that_of_a_dense_integral() {
    let (network, solver, mut worst, mut cut) =
        (Network::new(Detector::built_in()), Solver::new(), 0.0f64, 0);
    let spike = |hertz: f64, width: f64| {
        let rows = [[1e-18, 1.0], [hertz / width, 1.0], [hertz, 1e4], [hertz * width, 1.0], [1e9, 1.0]];
        (point(&[("r", 0.01)]), tables(None, Some(rows.into())))
    };
    let plain = [draws(PAPER, 150, 3, 0.0), draws(EXTENDED, 60, 3, 0.0)]
        .concat()
        .into_iter()
        .map(|point| (point, Extensions::default()));
    for (point, extensions) in plain.chain([spike(3e-3, 1.02), spike(21.0, 1.01), spike(4e-9, 1.2)]) {
        let Ok(mut waves) = solver.waves(&point, &extensions) else { continue };
        for (one, found) in network.detectors().iter().zip(network.snr(&mut waves).unwrap()) {
            let cells = if extensions.is_empty() { 5_000 } else { 100_000 };
            let bare = dense(one, &point, &extensions, cells, |f, omega| (omega / one.noise(f)).powi(2));
            let with = dense(one, &point, &extensions, cells, |f, omega| {
                (omega / one.noise_with(f, one.foregrounds(f))).powi(2)
            });
            for (found, expected) in
                [(found.without_foregrounds, bare.sqrt()), (found.with_foregrounds, with.sqrt())]
            {
                assert!(
                    (found - expected).abs() <= 5e-3 * expected + 1e-80,
                    "{} at {point}: {found:e} for {expected:e}",
                    one.name()
                );
                worst = worst.max(if expected > 1e-80 { (found / expected - 1.0).abs() } else { 0.0 });
            }
            cut += usize::from(one.noise(10f64.powf(waves.summary().log10_f_max)).is_finite());
        }
    }
    println!("at most {worst:.1e} off");
    assert!(cut > 50);
}

#[test]
fn mock_data_peak_at_the_truth_and_follow_their_formula() {
    let (solver, lisa, none) = (Solver::new(), detector("lisa"), Extensions::default());
    let [truth, other] =
        [1.0, 1.1].map(|scale| point(&[("r", 1e-3 * scale), ("n_t", 0.45), ("T_re", 1e5), ("DN_re", 20.0)]));
    let mock = Mock::new(vec![lisa.clone()], &solver, &truth, &none).unwrap();
    let at = |point: &Parameters| mock.ln_likelihood(&mut solver.waves(point, &none).unwrap()).unwrap();
    let expected = -0.5
        * dense(&lisa, &truth, &none, 5000, |f, omega| {
            (0.1 * omega / (lisa.noise(f) + (lisa.foregrounds(f) + omega) / 2f64.sqrt())).powi(2)
        });
    assert!(
        at(&truth).abs() < 1e-6 && expected < -0.1 && (at(&other) / expected - 1.0).abs() < 1e-3,
        "{} for {expected}",
        at(&other)
    );
}

#[test]
fn a_file_gives_the_same_detector_in_every_kind_and_is_never_guessed() {
    let (folder, lisa) = (tempfile::tempdir().unwrap(), detector("lisa").with_years(1.0).unwrap());
    let open = |header: &str, suffix: &str, convert: fn(f64, f64) -> f64| {
        let rows = support::evenly(-4.99, -0.01, 500)
            .into_iter()
            .map(|at| 10f64.powf(at))
            .map(|f| format!("{f:e} {:e}\n", convert(f, lisa.noise(f))));
        let path = folder.path().join("mine.txt");
        std::fs::write(&path, header.to_owned() + &rows.collect::<String>()).unwrap();
        Detector::named_or_file(&format!("{}{suffix}", path.display())).map_err(|error| error.to_string())
    };
    fn psd(f: f64, omega: f64) -> f64 {
        omega * 3.0 * 3.240_779e-18f64.powi(2) / (2.0 * std::f64::consts::PI.powi(2) * f.powi(3))
    }
    for found in [
        open("", ":psd", psd),
        open("# f [Hz]  ASD [1/sqrt Hz]\n", "", |f, omega| psd(f, omega).sqrt()),
        open("f h^2Omega_n\n", "", |_, omega| omega),
        open("", ":omega", |_, omega| omega / 0.679f64.powi(2)),
    ] {
        assert!((found.unwrap().threshold() / lisa.threshold() - 1.0).abs() < 1e-3);
    }
    assert!(open("", "", psd).unwrap_err().contains("say what it holds"));
    assert!(open("f psd\n", ":asd", psd).unwrap_err().contains("another kind"));
    assert!(open("", ":psd", |_, _| 0.0).unwrap_err().contains("line 1: the noise 0"));
    assert!(Detector::named_or_file("liza").unwrap_err().to_string().contains("ska, lisa"));
}
