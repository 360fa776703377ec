//! The parameters beyond the paper's, tables and damping, on the command line.

mod common;

use common::{number, sagenet, sagenet_in, sagenet_reading};
use std::fs;

#[test]
fn the_reference_file_is_read_with_its_tables_and_solved() {
    let cases = include_str!("../../../data/reference/extended.jsonl").lines();
    let found = sagenet("solve --params data/reference/extended.jsonl --format json").lines();
    assert_eq!(found.len(), 75);
    for (found, case) in
        found.iter().zip(cases.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()))
    {
        assert_eq!(found["status"], case["status"]);
        if case["status"] == "ok" {
            assert!((number(&found["log10_f_max"]) - number(&case["log10_f_max"])).abs() < 1e-4);
        }
    }
}

#[test]
fn table_files_equal_the_same_model_given_as_flags() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("w.csv"), "N,w\n0,0.8\n4,0.8\n").unwrap();
    fs::write(folder.path().join("p.dat"), "# k [1/Mpc]  P\n5e-7 2.100549e-12\n5e23 2.100549e-6\n").unwrap();
    let run = |rest: &str| {
        let arguments = format!("solve --t-re 1e5 --frequencies 1e-9,1e-2,1 --format json {rest}");
        sagenet_in(folder.path(), &arguments, "")
    };
    let [tables, flags] =
        ["--w-table w.csv --primordial p.dat", "--r 0.01 --n-t 0.2 --w-early 0.8 --dn-early 4"]
            .map(|rest| run(rest).lines().remove(0));
    for index in 0..3 {
        assert!(
            (number(&tables["log10_omega_gw"][index]) - number(&flags["log10_omega_gw"][index])).abs() < 1e-4
        );
    }
    fs::write(folder.path().join("w.csv"), "N,w\n0,0.8\n4,1.2\n").unwrap();
    run("--r 0.01 --w-table w.csv").assert_refused("line 3");
}

#[test]
fn an_emulator_takes_running_and_nothing_else_that_is_new() {
    let value = |command: &str| {
        let run = sagenet(&format!("{command} --r 0.01 --n-t-run 0.004 --frequencies 25 --format json"));
        number(&run.lines()[0]["log10_omega_gw"][0])
    };
    assert!((value("predict") - value("solve")).abs() < 2e-3);
    for flags in ["--w-stiff 0.9", "--w-re 0.1", "--dn-early 1", "--neutrino-damping"] {
        let run = sagenet(&format!("predict --r 0.01 {flags} --format json"));
        assert!(run.code == 3 && run.lines()[0]["status"] == "out_of_range", "{flags}");
    }
}

#[test]
fn damping_lowers_the_plateau_by_a_fifth_of_a_dex() {
    let [off, on] = ["", "--neutrino-damping"].map(|flag| {
        number(&sagenet(&format!("solve --r 0.01 --frequencies 1e-13 --format json {flag}")).lines()[0]["log10_omega_gw"][0])
    });
    assert!((off - on - 0.191).abs() < 2e-3);
}

#[test]
fn csv_gains_a_column_only_for_what_the_input_names() {
    let header = |input: &str| {
        sagenet_reading("solve --params - --format csv", input).stdout.lines().next().unwrap().to_owned()
    };
    assert_eq!(header("r,w_re\n0.01,0\n"), header("r\n0.01\n") + ",w_re");
}
