//! `--scalar` and `--pbh`.

mod common;

use common::{number, sagenet, sagenet_in};
use serde_json::Value;
use std::fs;

const PEAK: &str = "--scalar lognormal --shape A_zeta=0.008,f_peak=1e-7,width=0.5";
const AT: &str = "--frequencies 1e-9,1e-7";

#[test]
fn a_reference_case_reads_as_a_parameter_file() {
    let line = include_str!("../../../data/reference/induced.jsonl").lines().nth(17).unwrap();
    let (case, folder): (Value, _) = (serde_json::from_str(line).unwrap(), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("case.json"), line).unwrap();
    let hertz = 10f64.powf(number(&case["log10_f"][4]));
    let found = &sagenet_in(
        folder.path(),
        &format!("solve --params case.json --frequencies {hertz} --format json"),
        "",
    )
    .lines()[0];
    assert!((number(&found["parts"]["induced"][0]) - number(&case["log10_omega_induced"][4])).abs() < 0.004);
}

#[test]
fn every_kind_of_power_gives_the_same_and_the_output_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let power = |x: f64| 0.008 * (-2.0 * x * x).exp() / 1.253_314_137;
    let row = |x: f64| format!("{:e},{:e}\n", 1e-7 * x.exp() / 1.546_375e-15, power(x));
    let rows: String = (-200..200).map(|step| row(0.02 * f64::from(step))).collect();
    fs::write(folder.path().join("peak.csv"), format!("k [1/Mpc],P_zeta\n{rows}")).unwrap();
    let run = |arguments: &str| sagenet_in(folder.path(), &format!("solve {AT} {arguments}"), "");
    let expected = run(&format!("{PEAK} --format json")).lines().remove(0);
    for scalar in [PEAK, "--scalar peak.csv", "--scalar A*exp(-2*ln(f/1e-7)^2):fmax=1 --shape A=0.00638308"] {
        for format in ["json", "csv"] {
            let first = run(&format!("{scalar} --r 0.01 --source omega=1e-20 --format {format}"));
            fs::write(folder.path().join("points"), first.stdout).unwrap();
            let again = run("--params points --format json");
            let found =
                again.lines().into_iter().next().unwrap_or_else(|| panic!("{scalar}: {}", again.stderr));
            let names: Vec<&String> = found["parts"].as_object().unwrap().keys().collect();
            assert_eq!(names, ["vacuum", "induced", "source"]);
            for place in 0..2 {
                assert!(
                    (number(&found["parts"]["induced"][place]) - number(&expected["log10_omega_gw"][place]))
                        .abs()
                        < 1e-3
                );
            }
            assert!((number(&found["log10_p_zeta"][1]) - power(0.0).log10()).abs() < 1e-4);
            assert!((number(&found["derived"]["f_pbh"]) / 2.556 - 1.0).abs() < 0.02);
        }
    }
}

#[test]
fn a_flag_replaces_only_its_own_part_of_a_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("point.yml"),
        "scalar: 1e-3*exp(-ln(f/1e-7)^2)\nsources: omega=1e-15:name=old\n",
    )
    .unwrap();
    let run = |flags: &str| {
        sagenet_in(folder.path(), &format!("solve --params point.yml {AT} --format json {flags}"), "")
            .lines()
            .remove(0)
    };
    let (with_source, with_scalar) = (run("--source omega=1e-14:name=new"), run(PEAK));
    assert!(with_source["parts"]["old"].is_null() && with_source["parts"]["new"].is_array());
    assert!((number(&with_source["derived"]["p_zeta_max"]) / 1e-3 - 1.0).abs() < 1e-6);
    assert!(with_scalar["parts"]["old"].is_array() && with_scalar["scalar"] == "lognormal");
}

#[test]
fn what_has_no_answer_says_why() {
    let early = sagenet(&format!("solve {PEAK} --t-re 1 --format json"));
    assert_eq!((early.code, &early.lines()[0]["status"]), (3, &Value::from("out_of_range")));
    assert!(early.stdout.contains("Raise T_re"));
    assert!(
        sagenet("solve --scalar lognormal --shape A_zeta=2,f_peak=1e-7,width=0.3 --dn-eff -2")
            .stderr
            .contains("P_zeta passes 1")
    );
    for (arguments, message) in [
        ("solve --scalar lognorml", "lognormal, broken, box"),
        ("solve --scalar missing.csv", "is no file"),
        ("solve --scalar f*k", "both `f` and `k`"),
        ("solve --scalar lognormal --shape A_zeta=0.01,f_peak=1e-7", "needs a value for width"),
        ("solve --scalar lognormal --shape A_zeta=0.01,f_peak=1e-7,width=0.01", "0.05 to 5"),
        ("solve --scalar lognormal --shape A_zeta=-1,f_peak=1e-7,width=1", "above 0"),
        ("fit --neff --pbh", "needs a scalar power"),
        ("fit --scalar lognormal --neff --t-re 100", "narrow the prior"),
    ] {
        sagenet(arguments).assert_refused(message);
    }
}

#[test]
fn a_fit_recovers_an_injection_and_its_chain_gives_the_spectra_again() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("truth.yml"),
        "scalar: lognormal\nshape: {A_zeta: 0.002, f_peak: 3e-3, width: 1.2}\n",
    )
    .unwrap();
    fs::write(folder.path().join("prior.toml"), "f_peak = { log_uniform = [1e-3, 1e-2] }\nwidth = 1.2\n")
        .unwrap();
    let fit =
        "fit --scalar lognormal --inject truth.yml --detector lisa --prior prior.toml --pbh --samples 500";
    let found = sagenet_in(folder.path(), &format!("{fit} --out run --format json"), "");
    let summary: Value = serde_json::from_str(&found.stdout).unwrap_or_else(|_| panic!("{}", found.stderr));
    let amplitude = &summary["parameters"]["log10A_zeta"];
    assert!((number(&amplitude["mean"]) - 0.002f64.log10()).abs() < 0.5 * number(&amplitude["sigma"]));
    assert_eq!(summary["scalar_shares"]["f_pbh_above_one"], 0.0);
    assert!(folder.path().join("run/p_zeta.svg").is_file());
    let again =
        sagenet_in(folder.path(), "solve --params run/chain.txt --frequencies 3e-3 --format json", "")
            .lines();
    assert!((number(&again[0]["derived"]["p_zeta_max"]) / (0.002 / 1.2 / 2.5066) - 1.0).abs() < 0.02);
}

#[test]
fn the_bound_on_black_holes_takes_the_share_that_a_fit_without_it_gives() {
    let fit = |more: &str| -> Value {
        let run = sagenet(&format!(
            "fit --scalar lognormal --shape f_peak=1e-7,width=1 --neff 3,100 --format json {more}"
        ));
        serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}", run.stderr))
    };
    let (free, bound) = (fit(""), fit("--pbh"));
    let share = number(&free["scalar_shares"]["f_pbh_above_one"]);
    assert!((number(&bound["ln_z"]) - number(&free["ln_z"]) - (1.0 - share).ln()).abs() < 0.05, "{share}");
    assert!(
        number(&free["scalar_shares"]["p_zeta_above_one"]) > 0.01
            && bound["scalar_shares"]["p_zeta_above_one"] == 0.0
    );
}
