//! Fits with the CMB, against closed forms.

mod common;

use common::{Run, number, sagenet_in};
use std::{f64::consts::TAU, fs};

fn fit(prior: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("prior.toml"), prior).unwrap();
    sagenet_in(folder.path(), &format!("fit --prior prior.toml --format json {flags}"), "")
}

#[test]
fn the_b_modes_give_the_published_limit_on_r() {
    let summary = fit("r = { uniform = [0, 0.2] }", "--bmodes --samples 30000").lines().remove(0);
    assert!((number(&summary["parameters"]["r"]["upper_limit_95"]) - 0.036).abs() < 5e-4, "{summary}");
}

#[test]
fn a_higher_h0_asks_planck_for_more_radiation() {
    const PRIOR: &str = "r = 1e-20\nH0 = { uniform = [60, 80] }\nDN_eff = { uniform = [-1, 2] }";
    let summary = fit(PRIOR, "--planck --gaussian H0=73.04,1.04").lines().remove(0);
    let (gap, variance, rho) = (73.04 - 67.328, 1.1 * 1.1 + 1.04 * 1.04, 0.9138f64);
    let mean = |name: &str| number(&summary["parameters"][name]["mean"]);
    assert!((mean("H0") - 67.328 - gap * 1.1 * 1.1 / variance).abs() < 0.04, "{summary}");
    assert!((mean("DN_eff") + 0.054 - gap * rho * 1.1 * 0.17 / variance).abs() < 0.007, "{summary}");
    let volume = TAU * 1.1 * 0.17 * (1.0 - rho * rho).sqrt() * 1.04 / variance.sqrt() / 60.0;
    assert!((number(&summary["ln_z"]) - volume.ln() + 0.5 * gap * gap / variance).abs() < 0.04, "{summary}");
}

#[test]
fn data_that_count_twice_or_not_at_all_are_refused() {
    for (flags, message) in [
        ("--planck --neff", "would count twice, since Planck"),
        ("--planck --gaussian n_s=0.9743,0.0034", "would count twice"),
        ("--neff --gaussian N_eff=2.99,0.17", "would count twice"),
        ("--gaussian H0=73,1", "H0 is not sampled"),
        ("--gaussian n_s=0.96,0.01", "`n_s` is not a number of this fit"),
        ("--gaussian r=0.1,0", "a sigma above 0"),
    ] {
        fit("r = { uniform = [0, 0.2] }", flags).assert_refused(message);
    }
}

#[test]
fn a_limit_on_r_is_one_on_omega_gw_at_any_frequency() {
    let summary = fit("r = { uniform = [0, 0.2] }", "--bmodes --omega-at 25,1e9").lines().remove(0);
    let r = number(&summary["parameters"]["r"]["upper_limit_95"]);
    let exact = common::sagenet(&format!("solve --r {r} --frequencies 25 --format json")).lines().remove(0);
    let found = number(&summary["derived"]["omega_gw_25Hz"]["upper_limit_95"]).log10();
    assert!((found - number(&exact["log10_omega_gw"][0])).abs() < 0.01, "{summary}");
    assert_eq!(summary["derived"]["omega_gw_1e9Hz"]["mean"], 0.0);
}

#[test]
fn the_summary_cites_what_the_fit_used_and_nothing_else() {
    let cited = |flags: &str| fit("r = { uniform = [0, 0.2] }", flags).lines()[0]["cite"].to_string();
    let (cmb, other) = (cited("--bmodes --planck --samples 1000"), cited("--bbn --neff 3,1 --samples 1000"));
    assert!(["Zhang", "BICEP", "Planck"].iter().all(|name| cmb.contains(name)) && !cmb.contains("Pitrou"));
    assert!(other.contains("Pitrou") && !other.contains("Planck"));
}

#[test]
fn the_overview_names_every_data_set_and_bound() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("point.yml"), "r: 0.01\nn_t: 0.3\nT_re: 1e6").unwrap();
    let flags = "--inject point.yml --detector lisa --detector litebird --planck --bmodes --bbn --samples 300 --figures pdf --out fit";
    assert_eq!(common::sagenet_in(folder.path(), &format!("fit {flags}"), "").code, 0);
    assert!(std::fs::read(folder.path().join("fit/corner.pdf")).unwrap().starts_with(b"%PDF"));
    let figure = std::fs::read_to_string(folder.path().join("fit/overview.svg")).unwrap();
    for text in ["LISA 4 yr", "LiteBIRD", "BICEP/Keck 2018, 95%", "BBN, 95%", "Planck&apos;s N", "10⁻¹⁵"]
    {
        assert!(figure.contains(text), "{text}");
    }
}
