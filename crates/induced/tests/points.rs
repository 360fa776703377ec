//! Induced waves in a point: the backreaction, smoothness, and where there is no answer.

mod common;

use common::{h2_omega, lognormal, solve, worst};
use sagenet_cosmology::{
    NoSpectrum,
    constants::{NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2},
};

#[test]
fn their_energy_is_the_integral_of_their_spectrum() {
    let hertz: Vec<f64> = (0..45_000).map(|step| 1e-14 * (1e-3 * f64::from(step)).exp()).collect();
    for width in [0.05, 0.4, 2.5] {
        let solved = lognormal([0.1, 2e-8, width], &[]).unwrap();
        let expected =
            1e-3 * h2_omega(&solved, &hertz).iter().sum::<f64>() / (NEUTRINO_OVER_PHOTON * OMEGA_PHOTON_H2);
        assert!((solved.summary().delta_neff_gw / expected - 1.0).abs() < 3e-4, "width {width}");
    }
    assert!(matches!(lognormal([10.0, 2e-8, 0.5], &[]), Err(NoSpectrum::Rejected { .. })));
}

#[test]
fn each_kind_of_waves_is_extra_radiation_to_the_other() {
    let (shape, blue) = ([0.6, 1e-7, 0.5], [("r", 1e-3), ("n_t", 0.7), ("T_re", 7e7)]);
    let both = lognormal(shape, &blue).unwrap();
    let of_the_vacuum = both.vacuum().unwrap().summary().delta_neff_gw;
    let induced = both.summary().delta_neff_gw - of_the_vacuum;
    assert!(of_the_vacuum > 0.1 && induced > 0.1, "{of_the_vacuum}, {induced}");

    let alone = lognormal(shape, &[("DN_eff", of_the_vacuum)]).unwrap();
    assert!((alone.summary().delta_neff_gw - induced).abs() < 1e-4);
    assert!(worst(&h2_omega(&both, &[1e-9, 1e-7]), &h2_omega(&alone, &[1e-9, 1e-7])) < 1e-4);
    let vacuum = lognormal([1e-30, 1e-7, 0.5], &[&blue[..], &[("DN_eff", induced)]].concat()).unwrap();
    assert!((vacuum.summary().delta_neff_gw - of_the_vacuum).abs() < 1e-4);
}

/// The greatest third difference of ln Omega_GW along a scan. A jump shows in it at twice its size.
fn roughness(steps: u32, at: impl Fn(f64) -> Vec<f64>) -> f64 {
    let scan: Vec<Vec<f64>> = (0..=steps).map(|step| at(f64::from(step) / f64::from(steps))).collect();
    let third = |four: &[Vec<f64>], place: usize| {
        (four[3][place] / four[0][place] * (four[1][place] / four[2][place]).powi(3)).ln().abs()
    };
    scan.windows(4)
        .flat_map(|four| (0..four[0].len()).map(move |place| third(four, place)))
        .fold(0.0, f64::max)
}

#[test]
fn the_spectrum_is_smooth_in_its_parameters() {
    let at = |shape: [f64; 3], parameters: &[(&str, f64)]| {
        h2_omega(
            &lognormal(shape, parameters).unwrap(),
            &[1e-3, 0.1, 0.5, 0.82, 1.15, 1.5].map(|ratio| ratio * shape[1]),
        )
    };
    let all = [
        roughness(2000, |share| at([0.01, 5e-8, 0.05 * 60f64.powf(share)], &[])),
        roughness(2000, |share| at([0.01, 1e-8 * 10f64.powf(share), 0.3], &[])),
        roughness(500, |share| at([0.01, 1e-7, 0.5], &[("kappa10", 1e-4 * 3f64.powf(share))])),
        roughness(2000, |share| at([0.01, 1e-7, 0.5], &[("DN_eff", share - 0.5)])),
    ];
    println!("{all:?}");
    assert!(all.iter().all(|&one| one < 5e-4), "{all:?}");
}

#[test]
fn a_result_does_not_depend_on_the_points_before_it() {
    let histories: [&[(&str, f64)]; 5] = [
        &[],
        &[("DN_eff", 1.0)],
        &[("kappa10", 0.01)],
        &[("kappa10", 0.1)],
        &[("kappa10", 0.01), ("w_stiff", 0.8)],
    ];
    let each =
        || histories.map(|history| h2_omega(&lognormal([0.01, 2e-7, 0.5], history).unwrap(), &[2e-7])[0]);
    let (first, mut distinct) = (each(), each().to_vec());
    assert_eq!(first[..], distinct);
    distinct.sort_by(f64::total_cmp);
    assert!(distinct.windows(2).all(|pair| pair[1] > 1.05 * pair[0]), "{first:?}");
}

#[test]
fn where_there_is_no_answer_the_reason_names_the_mend() {
    let reason = |outcome: Result<_, NoSpectrum>| {
        let reason = outcome.map(drop).unwrap_err();
        assert!(!reason.is_ruled_out());
        reason.to_string()
    };
    // 1% of Int P^2 dln f lies over 2.326 / sqrt 2 widths above the peak.
    let limit = 10f64.powf(lognormal([0.01, 1e-7, 1.0], &[("T_re", 1e3)]).unwrap().summary().log10_f_re)
        / 3.0
        * (-1.645f64).exp();
    assert!(lognormal([0.01, 0.98 * limit, 1.0], &[("T_re", 1e3)]).is_ok());
    assert!(reason(lognormal([0.01, 1.02 * limit, 1.0], &[("T_re", 1e3)])).contains("Raise T_re"));
    assert!(reason(lognormal([0.01, 1e30, 1.0], &[])).contains("T_re"));
    assert!(reason(lognormal([0.01, 9e-13, 1.0], &[])).contains("below 1e-12 Hz"));
    assert!(reason(solve("0.01*(f/1e-9)^-0.1", &[], &[])).contains("below 1e-12 Hz"));
    assert!(
        reason(solve("box", &[("A_zeta", 0.01), ("f_low", 1e-8), ("f_high", 1.01e-8)], &[]))
            .contains("narrower")
    );
    assert!(
        reason(solve("box", &[("A_zeta", 0.01), ("f_low", 1e-7), ("f_high", 1e-8)], &[]))
            .contains("not below")
    );
    assert!(reason(solve("exp(-(ln(f/3e-8)/1e-3)^2)", &[], &[])).contains("narrower"));
    assert!(reason(solve("1e-3-f", &[], &[])).contains("not negative"));
}

#[test]
fn black_holes_have_no_value_if_the_peak_enters_in_a_stiff_era() {
    let f_pbh = |kappa10| {
        lognormal([0.008, 1e-7, 0.5], &[("kappa10", kappa10)]).unwrap().summary().scalar.unwrap().log10_f_pbh
    };
    assert!(f_pbh(1e-8).is_some() && f_pbh(1e-3).is_none());
}
