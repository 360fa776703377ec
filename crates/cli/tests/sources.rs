//! `--source`.

mod common;

use common::{EXAMPLE, number, sagenet, sagenet_in};
use serde_json::Value;
use std::fs;

const H2: f64 = 0.673_211_7 * 0.673_211_7;
const PEAK: &str = "--source h2omega=A*exp(-ln(f/fp)^2):name=peak";

fn omega(values: &Value) -> Vec<f64> {
    values.as_array().unwrap().iter().map(|value| value.as_f64().map_or(0.0, |log| 10f64.powf(log))).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-5 * expected;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:?} for {expected:?}"
    );
}

#[test]
fn the_parts_add_and_the_output_reads_back() {
    let (sources, at) = ("--source omega=A*f:fmax=2 --source h2omega=1e-12:name=flat", "--frequencies 1,3");
    let vacuum = omega(&sagenet(&format!("solve {EXAMPLE} {at} --format json")).lines()[0]["log10_omega_gw"]);
    let folder = tempfile::tempdir().unwrap();
    for format in ["json", "csv"] {
        let first = sagenet(&format!("solve {EXAMPLE} {sources} --shape log10A=-9 {at} --format {format}"));
        fs::write(folder.path().join("points"), first.stdout).unwrap();
        let run = sagenet_in(folder.path(), &format!("solve --params points {at} --format json"), "");
        let found = &run.lines()[0];
        assert_close(&omega(&found["parts"]["vacuum"]), &vacuum);
        assert_close(&omega(&found["parts"]["source"]), &[1e-9, 0.0]);
        assert_close(
            &omega(&found["log10_omega_gw"]),
            &[vacuum[0] + 1e-9 + 1e-12 / H2, vacuum[1] + 1e-12 / H2],
        );
    }
}

#[test]
fn a_table_is_straight_in_log_log_and_must_say_what_it_holds() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.csv"), "f_mHz,Omega_GW\n1,1e-12\n100,1e-8\n").unwrap();
    let solve = |source: &str| {
        sagenet_in(
            folder.path(),
            &format!("solve --source {source} --frequencies 1e-4,0.01 --format json"),
            "",
        )
    };
    let found = &solve("t.csv:omega:primordial").lines()[0];
    assert_close(&omega(&found["log10_omega_gw"]), &[0.0, 1e-10]);
    assert!((number(&found["delta_neff_gw"]) * 5.616e-6 / (0.5 * H2 * (1e-8 - 1e-12)) - 1.0).abs() < 1e-3);
    solve("t.csv").assert_refused("FILE:omega or FILE:h2omega");
}

#[test]
fn what_is_not_understood_is_refused() {
    for (arguments, message) in [
        ("solve --source A*f --shape A=1", "does not say what it gives"),
        ("solve --source strain=f", "give omega or h2omega"),
        ("solve --source omega=A*f", "needs a value for A"),
        ("solve --source omega=A*f --shape A=1,B=2", "`B`"),
        ("solve --source omega=r*f --shape r=1", "`r`"),
        ("solve --source omega=k^2", "no `f`"),
        ("solve --source omega=f:primordial", "band"),
        ("solve --source omega=f --n-t 1", "n_t has no effect without r"),
        (
            "snr --source omega=A*ln(f) --shape A=1e-9 --detector lisa",
            "`A*ln(f)` with A=1e-9 gives omega = -",
        ),
        ("history --r 0.01 --source omega=f", "a source has none"),
    ] {
        sagenet(arguments).assert_refused(message);
    }
}

#[test]
fn a_fit_finds_an_injected_source_and_compare_prefers_it() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, data) = (folder.path(), "--inject truth.yml --detector lisa --neff --samples 500");
    let peak = "A = { log_uniform = [1e-15, 1e-10] }\nfp = { log_uniform = [1e-3, 1e-2] }\n";
    let vacuum = "r = { log_uniform = [1e-6, 0.01] }\nn_t = 0.3\nT_re = 1e9\n";
    let truth = "sources: h2omega=A*exp(-ln(f/fp)^2)\nshape: {A: 1e-12, fp: 3e-3}\n";
    for (name, text) in [("truth.yml", truth), ("peak.toml", peak), ("vacuum.toml", vacuum)] {
        fs::write(folder.join(name), text).unwrap();
    }
    fs::write(folder.join("both.toml"), [peak, vacuum].concat()).unwrap();
    let fit = |name: &str, source: &str| {
        let arguments = format!("fit {data} {source} --prior {name}.toml --out {name} --format json");
        sagenet_in(folder, &arguments, "").lines().remove(0)
    };
    let (alone, _, _) = (fit("peak", PEAK), fit("both", PEAK), fit("vacuum", ""));
    let height = &alone["parameters"]["log10A"];
    assert!(
        (number(&height["mean"]) + 12.0).abs() < 0.3 * number(&height["sigma"]) && height["truth"] == -12.0
    );
    assert!(alone["warnings"][0].as_str().unwrap().contains("does not count in Delta N_eff"));

    let figure = fs::read_to_string(folder.join("both/spectrum.svg")).unwrap();
    assert!(figure.contains("peak") && figure.contains("vacuum"));
    let compared = sagenet_in(folder, "compare vacuum both peak --format json", "").lines().remove(0);
    let parts: Vec<String> = (0..3).map(|row| compared["fits"][row]["parts"].to_string()).collect();
    assert_eq!(parts, [r#"["peak"]"#, r#"["vacuum","peak"]"#, r#"["vacuum"]"#]);
}

/// Version 3 is from a fit of a formula and a primordial table to `--neff`, without its figures and most rows.
#[test]
fn a_stored_fit_with_sources_still_gives_its_points_and_its_evidence() {
    let folder = "crates/cli/tests/stored/fit-v3";
    let read =
        |name: &str| fs::read_to_string(format!("{}/../../{folder}/{name}", env!("CARGO_MANIFEST_DIR")));
    let points = sagenet(&format!("solve --params {folder}/chain.txt --frequencies 1 --format json")).lines();
    let chain = read("chain.txt").unwrap();
    let stored = chain.lines().skip(1).map(|row| row.split_whitespace().last().unwrap().parse().unwrap());
    let found: Vec<f64> = points.iter().map(|point| number(&point["delta_neff_gw"])).collect();
    assert_close(&found, &stored.collect::<Vec<_>>());
    let summary: Value = serde_json::from_str(&read("summary.json").unwrap()).unwrap();
    let compared = sagenet(&format!("compare {folder} {folder}")).stdout;
    assert!(found.len() == 8 && compared.contains(&format!("{:.3}", number(&summary["ln_z"]))), "{compared}");
}
