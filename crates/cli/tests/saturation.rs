//! The three rules for a primordial power that reaches 1.

mod common;
#[path = "../../solver/tests/support/mod.rs"]
mod support;

use common::{number, sagenet, sagenet_in, sagenet_reading};
use sagenet_cosmology::{Engine, Extensions, Saturation};
use sagenet_emulator::Emulator;
use sagenet_solver::Solver;

/// P = 1 at 1e-7 Hz, far above f_re, where reheating has diluted the waves.
const BLUE: &str = "--n-t 2.2 --t-re 0.03 --dn-re 14 --format json";

#[test]
fn a_spectrum_is_cut_rejected_or_continued() {
    for command in ["solve", "predict"] {
        let run =
            |flags: &str| sagenet(&format!("{command} {BLUE} --frequencies 3e-7 {flags}")).lines().remove(0);
        let (cut, faint) = (run("--r 1e-11"), run("--r 1e-21"));
        let where_p_is_1 = 7.7313e-17f64.log10() - (1e-11 * 2.100_549e-9f64).log10() / 2.2;
        assert!(
            cut["saturated"] == true && (number(&cut["log10_f_max"]) - where_p_is_1).abs() < 1e-4,
            "{cut}"
        );
        assert!(cut["log10_omega_gw"][0].is_null() && faint["saturated"] == false);
        assert_eq!(run("--r 1e-11 --saturation reject")["status"], "rejected");
        assert_eq!(run("--r 1e-21 --saturation reject")["log10_omega_gw"], faint["log10_omega_gw"]);

        // Without the cut, and with little backreaction, Omega_GW is proportional to r.
        let continued = run("--r 1e-11 --saturation ignore");
        let gain = number(&continued["log10_omega_gw"][0]) - number(&faint["log10_omega_gw"][0]);
        assert!((gain - 10.0).abs() < 0.02 && continued["saturated"] == false, "{continued}");
    }
}

#[test]
fn the_rule_comes_back_from_a_file_and_a_flag_overrides_it() {
    let rejected = sagenet(&format!("solve {BLUE} --r 1e-11 --saturation reject")).stdout;
    let again = |flags: &str| sagenet_reading(&format!("snr --params - {flags}"), &rejected).stdout;
    assert!(
        again("").contains("rejected") && again("--saturation cut").contains("saturated       P reaches 1")
    );
    assert!(again("--saturation cut --format csv").contains(",saturated,"));
    sagenet_reading("solve --params -", "r: 0.01\nsaturation: drop").assert_refused("cut, reject or ignore");
}

#[test]
fn the_compact_model_follows_the_solver_under_every_rule() {
    let (emulator, mut extensions) = (Emulator::compact().unwrap(), Extensions::default());
    for rule in [Saturation::Reject, Saturation::Ignore] {
        extensions.saturation = rule;
        for point in support::draws(support::PAPER, 1500, 5, 0.0) {
            let engines: [&dyn Engine; 2] = [&emulator, &Solver::new()];
            match engines
                .map(|engine| engine.spectrum_with(&point, &extensions).map(|found| *found.summary()))
            {
                [Ok(found), Ok(exact)] => {
                    assert!(
                        (found.delta_neff_gw / exact.delta_neff_gw - 1.0).abs() < 0.02 && !found.saturated
                    )
                }
                [Err(found), Err(exact)] => {
                    assert!(found.is_ruled_out() && exact.is_ruled_out(), "{point}: {found}")
                }
                other => panic!("{point}: {other:?}"),
            }
        }
    }
}

#[test]
fn a_fit_gives_the_saturated_share_of_its_posterior() {
    let folder = tempfile::tempdir().unwrap();
    let prior = "r = 1e-11\nT_re = 0.03\nDN_re = 14\nn_t = { uniform = [1.5, 2.2] }";
    std::fs::write(folder.path().join("prior.toml"), prior).unwrap();
    let fit = |flags: &str| {
        let arguments = format!("fit --neff 3,1e3 --prior prior.toml --format json {flags}");
        sagenet_in(folder.path(), &arguments, "").lines().remove(0)
    };
    let f_inf = number(&sagenet(&format!("solve {BLUE} --r 1e-21")).lines()[0]["log10_f_max"]);
    let least_tilt = -(1e-11 * 2.100_549e-9f64).log10() / (f_inf - 7.7313e-17f64.log10());
    let (cut, rejected, expected) = (fit(""), fit("--saturation reject"), (2.2 - least_tilt) / 0.7);
    assert!(
        (0.2..0.8).contains(&expected) && (number(&cut["saturated_share"]) - expected).abs() < 0.02,
        "{cut}"
    );
    assert!(
        (number(&rejected["ln_z"]) - (1.0 - expected).ln()).abs() < 0.03
            && rejected["saturated_share"] == 0.0
    );
}
