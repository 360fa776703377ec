//! Other codes' chains, and scans from spreadsheets.

mod common;

use common::{Run, number, sagenet_in};

/// Solves the points of the first of these files.
fn solve(files: &[(&str, &str)]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    sagenet_in(folder.path(), &format!("solve --params {} --frequencies 1 --format json", files[0].0), "")
}

#[test]
fn weights_may_be_logarithms_of_any_size() {
    for (name, offset) in [("log_weight", 0.0), ("log_w", -23000.0), ("logwt", 900.0), ("ln(Weights)", 0.0)] {
        let text =
            format!("r,{name},log_l\n0.01,{},-12\n0.03,{},-5\n0.02,-inf,-1e9\n", offset - 9.0, offset - 2.0);
        let weights: Vec<f64> =
            solve(&[("chain.csv", &text)]).lines().iter().map(|row| number(&row["weight"])).collect();
        assert!((weights[1] / weights[0] - 1096.6).abs() < 0.1 && weights[2] == 0.0, "{name}: {weights:?}");
    }
}

#[test]
fn class_gives_the_extra_radiation_by_its_massless_and_massive_neutrinos() {
    let run = |settings: &str| {
        let run =
            format!("theory:\n  classy:\n    extra_args: {{{settings}}}\nparams:\n  r: {{prior: [0, 1]}}\n");
        let column = if settings.contains("N_ur") { "other" } else { "N_ur" };
        solve(&[
            ("run.1.txt", &format!("# weight minuslogpost r {column}\n1 10 0.012 2.5308\n")),
            ("run.updated.yaml", &run),
        ])
    };
    for (settings, extra) in [
        ("N_ncdm: 1, N_ur: 2.0328", 0.0),
        ("N_ur: 0.00441, N_ncdm: 1, deg_ncdm: 3", 0.0),
        ("N_ur: 3.544", 0.5),
        ("N_ncdm: 1", 0.5),
    ] {
        assert!((number(&run(settings).lines()[0]["params"]["DN_eff"]) - extra).abs() < 1e-9, "{settings}");
    }
    run("N_ncdm: 1, N_ur: 2.0328, T_ncdm: 0.5").assert_refused("through `N_ur`");
}

#[test]
fn a_run_with_only_its_input_file_keeps_its_fixed_tilt() {
    let input = "theory:\n  classy:\n    extra_args: {n_t: 0.3}\nparams:\n  r: {prior: {min: 0, max: 1}}\n";
    let run =
        solve(&[("run.txt", "1 10.5 0.012\n"), ("run.paramnames", "r\tr\n"), ("run.input.yaml", input)]);
    assert_eq!(run.lines()[0]["params"]["n_t"], 0.3);
}

#[test]
fn a_spreadsheets_total_is_no_point() {
    for text in ["name,r\na,0.01\nb,0.02\nTotal,0.03\n", "r;note\n0,01;\n0,02;\n0,03;SUM:\n"] {
        let run = solve(&[("scan.csv", text)]);
        assert!(
            run.code == 2 && run.lines().len() == 2 && run.stderr.contains("line 4: the row"),
            "{}",
            run.stderr
        );
    }
}
