//! The CMB's likelihoods against CAMB and against closed forms.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, Extensions, Waves, constants::HZ_PER_INVERSE_MPC};
use sagenet_observations::{BModes, DataSet, Detector, Mock, Neff, Network, Planck};
use sagenet_solver::Solver;
use serde_json::Value;
use support::{evenly, point, tables};

static SOLVER: std::sync::LazyLock<Solver> = std::sync::LazyLock::new(Solver::new);

/// Reheating is late and long, so that even a blue spectrum is not rejected.
fn waves(values: &[(&str, f64)], extensions: &Extensions) -> Waves<'static> {
    SOLVER.waves(&point(&[values, &[("T_re", 0.01)]].concat()), extensions).unwrap()
}

fn reference() -> Value {
    serde_json::from_str(include_str!("../../../data/reference/cmb.json")).unwrap()
}

#[test]
fn band_powers_are_cambs_for_a_formula_and_for_its_table() {
    let (cases, data) = (reference()["bands"].take(), BModes::new());
    assert_eq!(cases.as_array().unwrap().len(), 4);
    for case in cases.as_array().unwrap() {
        let values = ["r", "n_t", "n_t_run"].map(|name| (name, case["params"][name].as_f64().unwrap()));
        let formula = waves(&values, &Extensions::default());
        let rows = evenly(-20.0, -14.0, 500).into_iter();
        let rows =
            rows.map(|at| [at, formula.primordial().log10_at(at)].map(|log| 10f64.powf(log))).collect();
        for found in
            [data.tensor_bands(&formula), data.tensor_bands(&waves(&values[..1], &tables(None, Some(rows))))]
        {
            for (band, found) in found.iter().enumerate() {
                assert!(
                    (found / case["tensor_bands"][band].as_f64().unwrap() - 1.0).abs() < 5e-3,
                    "{case}: {band}"
                );
            }
        }
    }
}

#[test]
fn r_eff_and_ln_l_are_those_of_a_separate_calculation() {
    for ([r, n_t, n_t_run], r_eff, ln_l) in [
        ([0.036, 0.0, 0.0], 0.036, -1.5526),
        ([0.1, 1.0, 0.0], 0.020_047, -0.1282),
        ([0.005, -1.0, 0.0], 0.028_269, -0.6815),
        ([0.01, 0.5, -0.2], 0.003_363, -0.4389),
    ] {
        let mut waves = waves(&[("r", r), ("n_t", n_t), ("n_t_run", n_t_run)], &Extensions::default());
        assert!((BModes::new().r_eff(&waves) / r_eff - 1.0).abs() < 3e-4);
        assert!((BModes::new().ln_likelihood(&mut waves, &[]).unwrap() - ln_l).abs() < 1e-3);
    }
    let without_waves = BModes::new().ln_likelihood(&mut Waves::none(&point(&[("r", 1.0)])), &[]).unwrap();
    assert!((without_waves.exp() - 0.46).abs() < 1e-3);
}

#[test]
fn a_spike_between_the_rows_counts_by_its_area() {
    let excess = |width: f64| {
        let (hertz, height) = (0.0072 * HZ_PER_INVERSE_MPC, 1.0 + 0.1 / width);
        let edges = [-1.0, -0.999, 0.999, 1.0].map(|side| hertz * (side * width).exp());
        let rows = vec![
            [1e-20, 1.0],
            [edges[0], 1.0],
            [edges[1], height],
            [edges[2], height],
            [edges[3], 1.0],
            [1.0, 1.0],
        ];
        BModes::new().r_eff(&waves(&[("r", 0.01)], &tables(None, Some(rows)))) - 0.01
    };
    assert!(excess(0.05) > 1e-3 && (excess(1e-4) / excess(0.05) - 1.0).abs() < 0.05);
}

#[test]
fn planck_is_the_reference_gaussian_marginalised_over_what_is_not_free() {
    let planck = reference()["planck"].take();
    let number = |value: &Value| value.as_f64().unwrap();
    let ln_l = |free: &[&str], sigmas: [f64; 6]| {
        let [baryons, matter, h0, ln_a_s, n_s, n_eff] = std::array::from_fn(|row| {
            number(&planck["mean"][row]) + sigmas[row] * number(&planck["sigma"][row])
        });
        let values =
            [("Omega_bh2", baryons), ("Omega_ch2", matter), ("H0", h0), ("A_s", 1e-10 * ln_a_s.exp())];
        let point = point(&[&values[..], &[("DN_eff", n_eff - 3.044), ("r", 1e-9)]].concat());
        Planck::with_free(free).unwrap().ln_likelihood(&mut Waves::none(&point), &[n_s]).unwrap()
    };
    // A column of the correlation matrix has chi^2 = 1, and the sum of two has 2 + 2 rho.
    let (all, correlation) = (["Omega_bh2", "Omega_ch2", "H0", "A_s", "n_s"], &planck["correlation"]);
    for (i, j) in (0..6).flat_map(|i| (0..6).map(move |j| (i, j))) {
        let sum = std::array::from_fn(|row| number(&correlation[i][row]) + number(&correlation[j][row]));
        assert!((ln_l(&all, sum) + 1.0 + number(&correlation[i][j])).abs() < 1e-8);
    }
    assert!((ln_l(&["H0"], [9.0, 9.0, 1.0, 9.0, 9.0, 0.0]) + 0.5 / (1.0 - 0.9138f64.powi(2))).abs() < 1e-8);

    let mut extra = Waves::none(&point(&[("r", 1e-9), ("DN_eff", 0.4), ("H0", 80.0)]));
    assert!(
        (Planck::new().ln_likelihood(&mut extra, &[]).unwrap()
            - Neff::ln_likelihood(&Neff::default(), &extra))
        .abs()
            < 1e-12
    );
}

#[test]
fn litebird_and_the_simons_observatory_have_the_snrs_of_a_separate_calculation() {
    let snr = |name: &str, values: &[(&str, f64)]| {
        let network = Network::new(vec![Detector::named_or_file(name).unwrap()]);
        network.snr(&mut waves(values, &Extensions::default())).unwrap()[0].marginalised
    };
    for (name, sigma_r, flat, blue) in [("litebird", 1e-3, 2.814, 1.966), ("so", 3e-3, 1.305, 1.742)] {
        let found = [snr(name, &[("r", 0.004)]) / flat, snr(name, &[("r", 0.01), ("n_t", 0.35)]) / blue];
        assert!(found.iter().all(|ratio| (ratio - 1.0).abs() < 5e-3), "{name}: {found:?}");
        // A faint flat spectrum has the SNR r / sigma(r).
        assert!((snr(name, &[("r", 1e-12)]) * sigma_r / 1e-12 - 1.0).abs() < 1e-6);
        assert!((snr(&format!("{name}:sigma_r=0.02"), &[("r", 1e-6)]) / 5e-5 - 1.0).abs() < 1e-3);
    }
    for (text, message) in
        [("so:sigma_r=1e-5", "lensing"), ("so:sigma=1", "sigma_r="), ("so:sigma_r=nan", "sigma_r")]
    {
        assert!(Detector::named_or_file(text).unwrap_err().to_string().contains(message), "{text}");
    }
}

#[test]
fn mock_b_modes_peak_at_the_truth_and_rule_out_no_waves_by_their_snr() {
    let (truth, none) = (point(&[("r", 0.004)]), Extensions::default());
    let mock =
        Mock::new(vec![Detector::named_or_file("litebird").unwrap()], &*SOLVER, &truth, &none).unwrap();
    assert_eq!(mock.ln_likelihood(&mut SOLVER.waves(&truth, &none).unwrap()).unwrap(), 0.0);
    assert!(
        ((-2.0 * mock.ln_likelihood(&mut Waves::none(&truth)).unwrap()).sqrt() / 2.814 - 1.0).abs() < 5e-3
    );
}
