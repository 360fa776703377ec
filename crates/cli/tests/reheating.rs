//! `--reheating`, `--w-re potential` and `--backreaction`.

mod common;

use common::{number, sagenet, sagenet_in, sagenet_reading};
use std::fs;

#[test]
fn the_switches_read_back_from_json() {
    let at = "--frequencies 100 --format json";
    let first =
        sagenet(&format!("solve --r 0.01 --cr 1 --t-re 1e7 --reheating gradual --backreaction off {at}"));
    assert!(first.lines()[0]["reheating"] == "gradual" && first.lines()[0]["backreaction"] == "off");
    assert_eq!(sagenet_reading(&format!("solve --params - {at}"), &first.stdout).stdout, first.stdout);
}

#[test]
fn without_backreaction_the_waves_are_linear_in_r_and_never_rejected() {
    let solve = |r: f64, switch: &str| {
        let point = format!("--r {r} --t-re 1e5 --kappa10 1 --backreaction {switch}");
        sagenet(&format!("solve {point} --frequencies 1e-8 --format json")).lines().remove(0)
    };
    let [faint, loud] = [1e-12, 1e-2].map(|r| solve(r, "off"));
    assert_eq!(solve(1e-2, "on")["status"], "rejected");
    assert!((number(&loud["log10_omega_gw"][0]) - number(&faint["log10_omega_gw"][0]) - 10.0).abs() < 1e-6);
    assert!((number(&loud["delta_neff_gw"]) / number(&faint["delta_neff_gw"]) / 1e10 - 1.0).abs() < 2e-3);
}

#[test]
fn w_follows_the_minimum_of_a_name_or_a_formula() {
    for (potential, w) in [
        ("t-model --shape p=6", 0.5),
        ("starobinsky", 0.0),
        ("tanh((phi-1)/sqrt(6))^4 --phi-start 9", 1.0 / 3.0),
        ("abs(phi)^3/(1+abs(phi)^3) --phi-start 6", 0.2),
    ] {
        let run =
            sagenet(&format!("solve --potential {potential} --t-re 1e9 --w-re potential --format json"));
        assert!((run.lines()[0]["params"]["w_re"].as_f64().unwrap_or(0.0) - w).abs() < 1e-4, "{potential}");
    }
    sagenet("solve --r 0.01 --w-re potential").assert_refused("only if there is one");
    sagenet("solve --potential exp(-120*(1-tanh(phi/sqrt(6)))) --phi-start 20 --w-re potential")
        .assert_refused("no minimum");
}

#[test]
fn a_default_w_beside_another_power_gets_a_note() {
    let has_a_note =
        |flags: &str| sagenet(&format!("solve --potential t-model {flags}")).stderr.contains("w = 0.333");
    assert_eq!(["--shape p=4", "--shape p=4 --w-re 0", "--shape p=2"].map(has_a_note), [true, false, false]);
}

#[test]
fn a_table_of_w_before_the_e_folds_that_cr_sets_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("w.csv"), "N,w\n0,0.333\n3,0\n").unwrap();
    let warns = |flags: &str| {
        let run =
            sagenet_in(folder.path(), &format!("solve --r 0.01 --t-re 1e7 --w-table w.csv {flags}"), "");
        run.code == 0 && run.stderr.contains("use gradual reheating")
    };
    assert_eq!(["--cr 1", "--dn-re 0"].map(warns), [true, false]);
}

#[test]
fn inflation_that_pauses_is_invalid() {
    let steps = "tanh(phi/sqrt(6))^2*(1+0.95*tanh((phi-4)/0.05)) --phi-start 8";
    let found = sagenet(&format!("solve --potential {steps} --format json")).lines().remove(0);
    assert!(found["status"] == "invalid" && found["reason"].as_str().unwrap().contains("pauses"), "{found}");
}

#[test]
fn a_fits_folder_keeps_the_switches_and_each_samples_w() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.toml"), "p = { uniform = [2.0, 8.0] }\nT_re = 1e8\n").unwrap();
    let run = |arguments: &str| sagenet_in(folder.path(), arguments, "");
    let fit = run(
        "fit --potential t-model --prior p.toml --w-re potential --reheating gradual --planck --samples 300 --out run",
    );
    assert_eq!(fit.code, 0, "{}", fit.stderr);
    let points = run("solve --params run/chain.txt --frequencies 1 --format json").lines();
    assert!(points.len() > 50);
    for point in points {
        let p = number(&point["shape"]["p"]);
        assert!((number(&point["params"]["w_re"]) - (p - 2.0) / (p + 2.0)).abs() < 1e-6);
        assert_eq!(point["reheating"], "gradual");
    }
}
