//! What a fit's data read, and what its summary owns up to.

mod common;

use common::{Run, number, sagenet_in};
use serde_json::Value;

/// Runs commands in turn, beside these files, and gives what the last did.
fn run(files: &[(&str, &str)], commands: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    commands.iter().map(|command| sagenet_in(folder.path(), command, "")).reduce(|_, last| last).unwrap()
}

fn summary(prior: &str, flags: &str) -> Value {
    let files = [
        ("prior.toml", prior),
        ("lvk.txt", "20 1e-8 1e-8\n30 0 1e-8\n"),
        ("point.yml", "r: 0.01\nT_re: 1e7"),
    ];
    let run = run(&files, &[&format!("fit --prior prior.toml --samples 1000 --format json {flags}")]);
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.lines().remove(0)
}

#[test]
fn data_read_the_tilt_and_the_reheating_that_are_in_force() {
    let mixed = "r = { log_uniform = [1e-3, 0.03] }\nn_t = { uniform = [-1, 1] }\ncr = { fixed = 1, zero_share = 0.5 }\nT_re = 1e7";
    assert_eq!(summary(mixed, "--gaussian n_t=0.3,0.01")["parameters"]["cr"]["mean"], 0.0);
    let always = "r = { uniform = [0, 0.1] }\ncr = 1\nT_re = 1e7";
    let r = &summary(always, "--gaussian n_t=-0.005,1e-4")["parameters"]["r"];
    assert!((number(&r["mean"]) - 0.04).abs() < 1e-4 && (number(&r["sigma"]) / 8e-4 - 1.0).abs() < 0.1);
    // DN_re goes as ln(r) / 3.
    let r = &summary(always, "--gaussian DN_re=26.5,0.003")["parameters"]["r"];
    assert!((number(&r["sigma"]) / number(&r["mean"]) / 0.009 - 1.0).abs() < 0.1, "{r}");
}

#[test]
fn a_bayes_factor_is_given_or_its_absence_explained() {
    let prior = "r = { log_uniform = [1e-3, 0.03] }\nDN_eff = { uniform = [-1, 1] }";
    let [by_flag, by_name] = ["--neff", "--gaussian N_eff=2.99,0.17"]
        .map(|data| summary(prior, &format!("--lvk lvk.txt --cbc {data}")));
    assert!((number(&by_flag["ln_bayes_factor"]) - number(&by_name["ln_bayes_factor"])).abs() < 1e-9);
    for (data, reason) in
        [("--planck", "no astrophysical rival"), ("--planck --lvk lvk.txt --cbc", "needs n_s")]
    {
        let found = summary("w_re = { uniform = [0, 0.3] }", &format!("--potential starobinsky {data}"));
        assert!(found["why_no_bayes_factor"].as_str().unwrap().contains(reason), "{found}");
    }
}

#[test]
fn the_flags_of_the_model_leave_an_injection_alone() {
    let prior = "r = { uniform = [0, 0.1] }\nT_re = 1e7";
    let [plain, damped] = ["", "--neutrino-damping"]
        .map(|flag| summary(prior, &format!("--inject point.yml --detector ska --engine solver {flag}")));
    assert!(
        plain["data"] == damped["data"] && damped["warnings"][0].as_str().unwrap().contains("damping"),
        "{damped}"
    );
}

#[test]
fn power_above_one_is_counted_when_it_is_ignored() {
    let prior = "r = 1e-3\nn_t = { uniform = [0, 1] }\nT_re = 1e-3\nDN_re = 80";
    let [cut, ignored] = ["cut", "ignore"]
        .map(|rule| number(&summary(prior, &format!("--neff --saturation {rule}"))["saturated_share"]));
    assert!(cut > 0.2 && (ignored - cut).abs() < 0.03, "{cut} {ignored}");
}

#[test]
fn a_chain_whose_whole_point_is_fixed_gives_that_point() {
    let files = [("lvk.txt", "20 1e-8 1e-8\n30 0 1e-8\n"), ("prior.toml", "r = 0.01\nn_t = 0.3")];
    let fit = "fit --lvk lvk.txt --cbc --prior prior.toml --samples 1000 --out fit";
    let from_chain = run(&files, &[fit, "snr --params fit/chain.txt --detector et --format json"]).lines();
    let from_flags = run(&[], &["snr --r 0.01 --n-t 0.3 --detector et --format json"]).lines();
    assert!(from_chain.len() > 100 && from_chain.iter().all(|row| row["snr"] == from_flags[0]["snr"]));
}

#[test]
fn each_reason_for_no_spectrum_has_its_share_of_the_prior() {
    let found = summary("r = 1e-3\nDN_eff = { uniform = [2, 6] }", "--bmodes");
    assert!(
        (number(&found["excluded"]["rejected: Delta N_eff above 5"]) - 0.25).abs() < 0.01
            && found["warnings"][0].is_null()
    );

    // The root has no value for a quarter of the prior.
    let found =
        summary("a = { uniform = [-1, 3] }", "--potential phi^2*(9+sqrt(a)*tanh(phi)) --phi-start 20 --neff");
    let excluded = found["excluded"].as_object().unwrap();
    assert!(
        excluded.len() == 1
            && (number(&excluded["invalid: the potential is not finite"]) - 0.25).abs() < 0.01
    );
    assert!(found["warnings"][0].as_str().unwrap().contains("numerical failure"), "{found}");
}

#[test]
fn a_formula_has_the_evidence_of_its_built_in_potential() {
    let prior = "alpha = { log_uniform = [0.01, 100] }\nT_re = { log_uniform = [0.01, 1e16] }\nw_re = { uniform = [-0.2, 1] }";
    let found =
        summary(prior, "--potential tanh(phi/sqrt(6*alpha))^2 --phi-start 20 --planck --bmodes --bbn");
    assert!((number(&found["ln_z"]) + 3.985).abs() < 0.08 && found["warnings"][0].is_null(), "{found}");
}

#[test]
fn a_fit_warns_of_peaks_in_its_posterior() {
    let bump =
        "--potential (1+2.04e-3/cosh((phi-4.85)/0.02525)^2)*tanh(phi/sqrt(6))^2 --phi-start 7.5 --neff";
    let found = summary("T_re = { log_uniform = [1, 100] }", bump);
    assert!(
        found["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("in 100.0% of the posterior, the scalar power has a peak that enters before"),
        "{found}"
    );
}

#[test]
fn a_chain_that_is_over_the_limits_is_refused_before_the_work() {
    let at = |count: u32| (1..=count).map(|hertz| hertz.to_string()).collect::<Vec<_>>().join(",");
    run(&[], &[&format!("fit --neff --omega-at {}", at(1000))]).assert_refused("limit of 500");
    run(&[], &[&format!("fit --neff --samples 1000000 --omega-at {}", at(100))])
        .assert_refused("limit of 50000000");
}

#[test]
fn compare_knows_data_by_the_numbers_that_were_read() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("wide.txt", "f one two sigma\n20 1e-9 2e-9 1e-8\n30 1e-9 3e-9 1e-8\n");
    write("narrow.csv", "f,C,sigma\n20,1e-9,1e-8\n30,1e-9,1e-8\n");
    write("prior.toml", "r = { log_uniform = [1e-3, 1] }");
    for (out, data) in [("a", "wide.txt:C=one"), ("b", "wide.txt:C=two"), ("c", "narrow.csv")] {
        let fit = format!("fit --lvk {data} --prior prior.toml --samples 100 --out {out}");
        assert_eq!(common::sagenet_in(folder.path(), &fit, "").code, 0);
    }
    common::sagenet_in(folder.path(), "compare a b", "").assert_refused("what was read of them");
    assert_eq!(common::sagenet_in(folder.path(), "compare a c", "").code, 0);
}

#[test]
fn no_limit_is_given_where_the_data_say_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let fit =
        |flags: &str| sagenet_in(folder.path(), &format!("fit {flags} --format json"), "").lines().remove(0);
    // At w = 1/3 reheating is radiation, so T_re has no effect. Its highest values cannot reheat.
    for potential in ["starobinsky", "t-model"] {
        let t_re = &fit(&format!("--potential {potential} --w-re 0.3333333333333333 --planck --bmodes"))["parameters"]
            ["log10T_re"];
        assert!(t_re.get("upper_limit_95").is_none() && number(&t_re["information_bits"]) < 0.02, "{t_re}");
    }
    // A Gaussian on the prior's end leaves a quarter of it, within 2 sigma.
    let limited =
        &fit("--gaussian DN_re=0,5 --r 1e-20 --n-t 0 --kappa10 0 --t-re 100")["parameters"]["DN_re"];
    let expected = (40.0 / (5.0 * (std::f64::consts::FRAC_PI_2 * std::f64::consts::E).sqrt())).log2();
    assert!((number(&limited["upper_limit_95"]) - 9.8).abs() < 0.4, "{limited}");
    assert!((number(&limited["information_bits"]) - expected).abs() < 0.15, "{limited}");
}
