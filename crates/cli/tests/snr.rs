//! `sagenet snr`, and detectors in other figures.

mod common;

use common::{EXAMPLE, number, sagenet, sagenet_in};
use std::fs;

#[test]
fn a_flat_spectrum_is_as_loud_as_it_is_above_the_threshold() {
    let flat = "--r 0.01 --t-re 1e15 --format json";
    let omega = number(&sagenet(&format!("solve {flat} --frequencies 25")).lines()[0]["log10_omega_gw"][0]);
    let expected = 10f64.powf(omega) * 0.673_211_7f64.powi(2) / 2.03e-13;
    for (years, factor) in [("", 1.0), ("--years 9", 3.0)] {
        let found = &sagenet(&format!("snr {flat} {years}")).lines()[0];
        assert!((number(&found["snr"]["et"]) / (factor * expected) - 1.0).abs() < 0.01, "{found}");
        assert_eq!(found["snr"].as_object().unwrap().len(), 9);
        assert!(number(&found["snr_with_foregrounds"]["ska"]) < 0.1 * number(&found["snr"]["ska"]));
    }
}

#[test]
fn a_batch_has_a_row_for_each_point_whatever_its_status() {
    let run =
        common::sagenet_reading("snr --params - --detector lisa --format json", "r,kappa10\n0.01,0\n0.1,1\n");
    let points = run.lines();
    assert!(run.code == 0 && points[0]["status"] == "ok" && points[1]["status"] == "rejected");
    assert!(points[0]["params"]["r"] == 0.01 && points[1]["snr"].is_null());
    assert_eq!(sagenet("snr --r 0.1 --kappa10 1").code, 3);
    sagenet("snr --r 0.1 --detector liza").assert_refused("lisa");
    sagenet("snr --r 0.1 --years 0").assert_refused("years");
}

#[test]
fn figures_name_the_detectors_the_years_and_the_snr() {
    let folder = tempfile::tempdir().unwrap();
    for command in ["snr", "solve", "predict"] {
        let arguments = format!("{command} {EXAMPLE} --detector lisa --detector et --plot {command}.svg");
        assert_eq!(sagenet_in(folder.path(), &arguments, "").code, 0);
        let figure = fs::read_to_string(folder.path().join(format!("{command}.svg"))).unwrap();
        assert!(
            ["LISA", "ET", "4 yr", "SNR"].iter().all(|text| figure.contains(text)) && !figure.contains("BBO")
        );
    }
}

#[test]
fn a_chains_weights_come_through_in_every_format() {
    let run = |format: &str| {
        let chain = "# weight minuslogpost log10r\n3 1 -2\n7 1 -3\n";
        common::sagenet_reading(&format!("snr --params - --detector lisa --format {format}"), chain)
    };
    assert_eq!(run("json").lines()[1]["weight"], 7.0);
    let (csv, table) = (run("csv").stdout, run("table").stdout);
    assert!(csv.contains(",reason,weight,snr_marginalised_lisa\n") && csv.contains(",7.0,"), "{csv}");
    assert!(table.contains("point   weight") && table.contains("1        7  ok"), "{table}");

    let first = &common::in_cases("snr --params montepython/2026-01-01_100__1.txt --format json").lines()[0];
    assert!((number(&first["params"]["T_re"]).log10() - 3.631_707).abs() < 1e-6 && first["weight"] == 1.0);
}

#[test]
fn each_foreground_can_be_scaled_or_dropped() {
    let lisa = |flags: &str| {
        let found =
            sagenet(&format!("snr {EXAMPLE} --detector lisa --format json {flags}")).lines().remove(0);
        ["snr", "snr_with_foregrounds"].map(|key| number(&found[key]["lisa"]))
    };
    let [bare, usual] = lisa("");
    assert_eq!(lisa("--foreground galactic=0,extragalactic=0,stellar=0"), [bare, bare]);
    assert_eq!(lisa("--foreground supermassive=0"), [bare, usual]);
    assert!(lisa("--foreground extragalactic=4")[1] < usual && lisa("--foreground galactic=0")[1] > usual);
    sagenet("snr --r 0.1 --foreground galaxy=0").assert_refused("galactic, extragalactic");
    sagenet("snr --r 0.1 --foreground stellar=-1").assert_refused("stellar = -1");
    sagenet("snr --r 0.1 --foreground stellar=1,stellar=2").assert_refused("twice");
}

#[test]
fn the_marginalised_snr_is_in_every_format() {
    let run = |format: &str| sagenet(&format!("snr {EXAMPLE} --detector lisa --format {format}"));
    let expected = number(&run("json").lines()[0]["snr_marginalised"]["lisa"]);
    assert!((expected / 214.6 - 1.0).abs() < 5e-3);
    assert!(
        run("csv").stdout.ends_with(&format!(",{expected}\n"))
            && run("table").stdout.contains(&format!("{expected:.1}\n"))
    );
    let rejected = sagenet("snr --r 0.1 --kappa10 1 --detector lisa --format csv").stdout;
    assert!(rejected.ends_with("\",\n"), "{rejected}");
}

#[test]
fn the_years_are_for_the_detectors_that_take_them() {
    let found = sagenet("snr --r 0.004 --detector litebird --detector lisa --years 9 --format json")
        .lines()
        .remove(0);
    assert!(found["years"]["lisa"] == 9.0 && found["years"]["litebird"].is_null());
    assert!((number(&found["snr_marginalised"]["litebird"]) / 2.814 - 1.0).abs() < 5e-3);
    sagenet("snr --r 0.004 --detector so --years 9").assert_refused("so:sigma_r");
}

#[test]
fn decigo_and_bbo_subtract_the_stellar_binaries_unless_one_is_told_not_to() {
    let run = |flags: &str| sagenet(&format!("snr --r 0.004 --t-re 1e15 {flags}"));
    let snr = |flags: &str| run(&format!("{flags} --format json")).lines()[0]["snr_marginalised"].take();
    let (usual, left_in) = (snr(""), snr("--foreground stellar=1"));
    assert!(number(&usual["bbo"]) > 100.0 * number(&left_in["bbo"]) && usual["et"] == left_in["et"]);
    let one = snr("--detector BBO:stellar=1 --detector decigo --foreground stellar=0");
    for (name, all_nine) in [("bbo", &left_in), ("decigo", &usual)] {
        assert!((number(&one[name]) / number(&all_nine[name]) - 1.0).abs() < 1e-5, "{name}");
    }

    assert!(
        run("").stdout.contains("subtracted in decigo and bbo")
            && run("--format csv").stderr.contains("subtracted")
    );
    assert!(!run("--detector bbo:stellar=0.1").stdout.contains("subtracted"));
    assert_eq!(run("--format json").lines()[0]["foregrounds"]["bbo"]["stellar"], 0.0);
    for choice in ["steller=1", "stellar", "stellar=-1", "stellar=1:stellar=2"] {
        run(&format!("--detector bbo:{choice}")).assert_refused("stellar");
    }
}

/// `snr` of the example in a detector whose file holds this text.
fn in_own_detector(text: &str, choices: &str) -> common::Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine"), text).unwrap();
    sagenet_in(folder.path(), &format!("snr {EXAMPLE} --detector mine{choices} --format json"), "")
}

#[test]
fn a_curve_of_omega_may_be_power_law_integrated_unless_it_is_called_noise() {
    for (header, choices, warns) in [
        ("", ":h2omega", true),
        ("# signal-to-noise ratio 10\nf Omega_gw\n", "", true),
        ("", ":h2omega:noise", false),
        ("f h2_Omega_n\n", "", false),
        ("# the noise of our design\n", ":omega", false),
    ] {
        let run = in_own_detector(&format!("{header}1e-4 1e-9\n1e-3 1e-11\n1e-2 1e-10\n"), choices);
        assert!(
            run.code == 0 && run.stderr.contains("power-law-integrated") == warns,
            "{header}{}",
            run.stderr
        );
    }
}

const ROWS: [&str; 5] = ["20, 3e-23", "73.27, 4.1e-24", "73.3, 4.2e-24", "200, 4.5e-24", "900, 9e-24"];

fn snr_in_own_detector(text: &str) -> f64 {
    let run = in_own_detector(text, ":asd:l");
    assert_eq!(run.code, 0, "{text}: {}", run.stderr);
    number(&run.lines()[0]["snr"]["mine"])
}

#[test]
fn a_traced_curve_is_sorted_and_two_curves_are_refused() {
    let text = |order: &[usize]| order.iter().map(|&row| ROWS[row].to_owned() + "\n").collect::<String>();
    for order in [[0, 2, 1, 3, 4], [4, 3, 2, 1, 0]] {
        assert_eq!(snr_in_own_detector(&text(&order)), snr_in_own_detector(&text(&[0, 1, 2, 3, 4])));
        assert!(in_own_detector(&text(&order), ":asd:l").stderr.contains("out of order"));
    }
    in_own_detector(&text(&[0, 1, 4, 2, 3]), ":asd:l")
        .assert_refused("line 4: put the frequencies in ascending order");
}

#[test]
fn a_json_object_may_hold_the_rows_or_the_columns() {
    let rows = format!("[[{}]]", ROWS.join("],\n["));
    let column = |index: usize| ROWS.map(|row| row.split(',').nth(index).unwrap()).join(",");
    for text in [
        format!(r#"{{"data": {rows}}}"#),
        format!("{{\n\"curve\": {{\"by\": \"us\", \"year\": 2026, \"points\":\n{rows}}}\n}}"),
        format!(r#"{{"columns": ["f", "asd"], "index": [0, 1, 2, 3, 4], "data": {rows}}}"#),
        format!(r#"{{"asd": [{}], "frequency": [{}]}}"#, column(1), column(0)),
    ] {
        assert_eq!(snr_in_own_detector(&text), snr_in_own_detector(&ROWS.join("\n")));
    }
    in_own_detector(&format!(r#"{{"a": {rows}, "b": {rows}}}"#), ":asd:l").assert_refused("both `a` and `b`");
    in_own_detector(&format!(r#"{{"unit": "kHz", "data": {rows}}}"#), ":asd:l").assert_refused("kHz");
}
