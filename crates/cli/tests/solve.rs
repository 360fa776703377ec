//! `sagenet solve`, and the input and output that all subcommands share.

mod common;

use common::{EXAMPLE, command, number, sagenet, sagenet_in, sagenet_reading};
use std::{
    fs,
    io::{BufRead, BufReader},
};

#[test]
fn json_follows_the_frequencies_and_is_null_above_f_max() {
    for method in ["fast", "diffsol"] {
        let run = sagenet(&format!(
            "solve {EXAMPLE} --method {method} --format json --frequencies 1e9,6.309573e-19"
        ));
        let line = &run.lines()[0];
        let keys: Vec<_> = line.as_object().unwrap().keys().collect();
        assert_eq!(
            keys,
            [
                "params",
                "status",
                "delta_neff_gw",
                "log10_f_max",
                "log10_f_re",
                "log10_f",
                "log10_omega_gw",
                "saturated"
            ]
        );
        assert!(run.code == 0 && run.stderr.is_empty() && line["log10_omega_gw"][0].is_null());
        // The first reference case.
        assert!((number(&line["log10_omega_gw"][1]) + 13.789_051).abs() < 2e-4);
    }
}

#[test]
fn the_table_fits_a_screen_and_csv_is_rectangular() {
    let table = sagenet("solve --r 0.01 --n-t -0.5");
    assert!(table.code == 0 && table.stdout.lines().count() <= 24 && table.stdout.contains("n_t=-0.5"));
    let csv =
        sagenet_reading("solve --params - --format csv --frequencies 1,1e20", "r,kappa10\n0.01,0\n0.1,1\n");
    let commas: Vec<_> =
        csv.stdout.lines().map(|line| line.split('"').next().unwrap().matches(',').count()).collect();
    assert_eq!(commas, [18; 4]);
}

#[test]
fn exit_codes_tell_bad_input_from_a_point_without_a_spectrum() {
    for (point, status) in [("--r 0.1 --kappa10 1", "rejected"), ("--r 1e-20 --cr 1 --t-re 1e15", "invalid")]
    {
        let run = sagenet(&format!("solve {point} --format json"));
        assert!(run.code == 3 && run.lines()[0]["status"] == status && run.lines()[0]["reason"].is_string());
    }
    assert_eq!(sagenet_reading("solve --params - --kappa10 1", "r\n0.1\n0.2\n").code, 0);
    for (arguments, message) in [
        ("", "add --r"),
        ("--r 0", "r = 0 is not allowed"),
        ("--r nan", "r = NaN is not allowed"),
        ("--r 0.1 --kapa10 1", "--kappa10"),
        ("--r 0.1 --frequencies -9", "not its logarithm"),
        ("--r 0.1 --tolerance 0", "tolerance of 0"),
        ("--r 0.1 --plot figure.jpg", ".svg, .pdf or .png"),
        ("--params missing.csv", "missing.csv"),
    ] {
        sagenet(&format!("solve {arguments}")).assert_refused(message);
    }
}

#[test]
fn the_example_files_are_read_and_flags_override_them() {
    let [flags, file] =
        [EXAMPLE, "--params data/examples/point.yml"].map(|point| sagenet(&format!("solve {point}")));
    assert_eq!(flags.stdout, file.stdout);
    let scan = sagenet("solve --params data/examples/scan.csv --h0 70 --format json").lines();
    assert!(
        scan.len() == 4 && scan.iter().all(|line| line["params"]["H0"] == 70.0 && line["status"] == "ok")
    );
}

#[test]
fn rows_keep_their_order_on_any_number_of_threads_up_to_a_faulty_one() {
    let rows: String = (1..=3000).map(|row| format!("{row}e-5,x\n")).collect();
    let input = format!("r,label\n{rows}oops,x\n");
    let [one, four] = [1, 4].map(|threads| {
        sagenet_reading(
            &format!("solve --params - --format json --frequencies 1 --threads {threads}"),
            &input,
        )
    });
    assert!(one.stdout == four.stdout && four.code == 2);
    let values: Vec<f64> = four.lines().iter().map(|line| number(&line["params"]["r"])).collect();
    assert!(values.len() == 3000 && values.is_sorted());
    assert!(
        four.stderr.lines().count() == 3
            && four.stderr.contains("`label`")
            && four.stderr.contains("line 3002")
    );
}

#[test]
fn a_reader_that_leaves_ends_the_program_quietly() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("many.csv"), format!("r\n{}", "0.01\n".repeat(100_000))).unwrap();
    let mut child = command(folder.path(), "solve --params many.csv --format json").spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && stderr.lines().all(|line| line.contains("using the defaults")),
        "{stderr}"
    );
}

#[test]
fn a_figure_is_drawn_and_replaced_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    let run = |more: &str| sagenet_in(folder.path(), &format!("solve {EXAMPLE} --plot {more}"), "");
    assert_eq!([run("one.svg").code, run("one.png").code], [0, 0]);
    let svg = fs::read_to_string(folder.path().join("one.svg")).unwrap();
    assert!(["PTA", "LIGO", ">re<", ">max<", "(Hz)"].iter().all(|label| svg.contains(label)));
    assert!(fs::read(folder.path().join("one.png")).unwrap().starts_with(b"\x89PNG"));
    run("one.svg").assert_refused("--force");
    assert_eq!(run("one.svg --force").code, 0);
}
