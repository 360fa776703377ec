//! Fits of potentials, and their chains.

mod common;

use common::{Run, number, sagenet_in};
use std::{fs, path::Path};

fn fit(folder: &Path, arguments: &str) -> Run {
    let run = sagenet_in(folder, &format!("fit {arguments} --format json"), "");
    assert_eq!(run.code, 0, "{}", run.stderr);
    run
}

#[test]
fn starobinsky_meets_its_reference_fits_with_the_default_prior() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../../data/reference/cmb_fits.json")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for case in &cases[..2] {
        let found = fit(folder.path(), case["flags"].as_str().unwrap()).lines().remove(0);
        assert!((number(&found["ln_z"]) - number(&case["ln_z"])).abs() < 0.1, "{found}");
        for (name, expected) in case["parameters"].as_object().unwrap() {
            let ours = found["parameters"].get(name).unwrap_or(&found["derived"][name]);
            let miss = (number(&ours["mean"]) - number(&expected["mean"])) / number(&expected["sigma"]);
            assert!(miss.abs() < 0.1, "{name}: {miss}");
        }
    }
    assert!(folder.path().join("runs/fit-1/ns_r.svg").exists());
}

#[test]
fn a_chain_gives_its_own_derived_numbers_again() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("prior.toml"), "p = { uniform = [0.5, 1] }\nT_re = 1e9").unwrap();
    for flags in
        ["t-model --shape p=4 --w-re 0.3", "(1+q*phi)*phi^p --shape q=1e-3 --phi-start 20 --prior prior.toml"]
    {
        fit(folder.path(), &format!("--potential {flags} --planck --samples 200 --out fit --force"));
        let chain = fs::read_to_string(folder.path().join("fit/chain.txt")).unwrap();
        let place = chain.split_whitespace().position(|name| name == "n_s").unwrap() - 1;
        let again =
            sagenet_in(folder.path(), "solve --params fit/chain.txt --frequencies 1 --format json", "");
        assert_eq!(again.lines().len(), chain.lines().count() - 1, "{}", again.stderr);
        for (row, solved) in chain.lines().skip(1).zip(again.lines()) {
            let n_s: f64 = row.split(' ').nth(place).unwrap().parse().unwrap();
            assert!((number(&solved["derived"]["n_s"]) - n_s).abs() < 1e-9);
        }
    }
    let chain = folder.path().join("fit/chain.txt");
    fs::write(&chain, fs::read_to_string(&chain).unwrap().replacen(" p ", " lost ", 1)).unwrap();
    sagenet_in(folder.path(), "solve --params fit/chain.txt", "").assert_refused("varies p");
}

#[test]
fn an_injected_potential_marks_its_truth_and_another_is_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("truth.yml"), "potential: t-model\nalpha: 3\nT_re: 1e9").unwrap();
    let [same, other] = ["t-model", "e-model"].map(|name| {
        let flags = format!("--potential {name} --inject truth.yml --detector lisa --samples 200");
        fit(folder.path(), &flags).lines().remove(0)
    });
    assert!((number(&same["parameters"]["log10alpha"]["truth"]) - 3f64.log10()).abs() < 1e-12);
    assert!(
        same["warnings"][0].is_null()
            && other["warnings"][0].as_str().unwrap().contains("its potential differs")
    );
}

#[test]
fn what_a_potential_sets_cannot_be_fixed_or_sampled() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, message) in [
        ("--potential starobinsky --r 0.01", "sets r"),
        ("--potential t-model --shape alfa=1", "has no number `alfa`"),
        ("--potential phi^p --phi-start 20", "p has no value"),
        ("--shape alpha=1", "needs a potential"),
    ] {
        sagenet_in(folder.path(), &format!("fit --planck {flags}"), "").assert_refused(message);
    }
}

#[test]
fn fits_to_the_same_data_are_compared_and_others_refused() {
    let folder = tempfile::tempdir().unwrap();
    let [monomial, starobinsky, _] = [
        "monomial --bmodes --gaussian n_s=0.965,0.004 --gaussian N_star=55,5 --out a",
        "starobinsky --gaussian N_star=55,5 --gaussian n_s=0.965,0.004 --bmodes --out b",
        "starobinsky --gaussian N_star=55,5 --gaussian n_s=0.974,0.004 --bmodes --out c",
    ]
    .map(|flags| fit(folder.path(), &format!("--potential {flags} --samples 300")).lines().remove(0));
    let compare = |arguments: &str| sagenet_in(folder.path(), &format!("compare {arguments}"), "");
    let worse = compare("a b --format json").lines().remove(0)["fits"][1].take();
    let [ln_z, error] =
        ["ln_z", "ln_z_error"].map(|key| [&monomial, &starobinsky].map(|fit| number(&fit[key])));
    assert!(worse["folder"] == "a" && (number(&worse["ln_bayes_factor"]) - ln_z[0] + ln_z[1]).abs() < 1e-9);
    assert!((number(&worse["ln_bayes_factor_error"]) - error[0].hypot(error[1])).abs() < 1e-9);
    compare("a b c").assert_refused("fits to different data");
    compare("a").assert_refused("two fits or more");
    compare("a missing").assert_refused("the folder of a finished fit");
    assert_eq!(
        common::sagenet("compare crates/cli/tests/stored/fit-v1 crates/cli/tests/stored/fit-v1").code,
        0
    );
}

/// Two Gaussians have an ellipse as their 95% region, which reaches sqrt(5.99) sigma.
#[test]
fn the_plane_of_n_s_and_r_shows_what_the_data_alone_allow() {
    let folder = tempfile::tempdir().unwrap();
    let fit =
        "fit --potential t-model --gaussian n_s=0.965,0.004 --gaussian r=0.02,0.004 --samples 1000 --out fit";
    assert_eq!(common::sagenet_in(folder.path(), fit, "").code, 0);
    let read = |name: &str| std::fs::read_to_string(folder.path().join("fit").join(name)).unwrap();
    let stored: serde_json::Value = serde_json::from_str(&read("posterior.json")).unwrap();
    let outline = stored["scene"]["ns_r"][1].as_array().unwrap();
    assert!(outline.len() > 20 && read("ns_r.svg").contains("the data alone, 95%"));
    for corner in outline {
        let sigmas =
            ((common::number(&corner[0]) - 0.965) / 0.004).hypot((common::number(&corner[1]) - 0.02) / 0.004);
        assert!((sigmas - 2.448).abs() < 0.05, "{corner}");
    }
}
