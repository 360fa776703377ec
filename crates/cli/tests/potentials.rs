//! Potentials from flags and files, in each command.

mod common;

use common::{number, sagenet, sagenet_reading};

const POINT: &str = "--potential t-model --shape alpha=3 --t-re 1e9";

fn derived(arguments: &str, input: &str) -> serde_json::Value {
    let run = sagenet_reading(&format!("{arguments} --format json"), input);
    assert_eq!(run.code, 0, "{input}: {}", run.stderr);
    assert!(!run.stderr.contains("alpha"), "{}", run.stderr);
    run.lines().pop().unwrap()["derived"].take()
}

#[test]
fn the_reference_file_is_a_parameter_file_and_so_is_our_own_output() {
    let cases = include_str!("../../../data/reference/inflation.jsonl");
    let found = sagenet_reading("solve --params - --format json", cases);
    assert_eq!(found.lines().len(), 22);
    for (ours, case) in found.lines().iter().zip(cases.lines()) {
        let case: serde_json::Value = serde_json::from_str(case).unwrap();
        assert_eq!(ours["status"], case["status"]);
        for (name, value) in ours["derived"].as_object().into_iter().flatten() {
            let expected = number(&case["derived"][name]);
            assert!(
                (number(value) - expected).abs() < 2e-5 + 1e-3 * expected.abs(),
                "{name} of {}",
                case["name"]
            );
        }
    }
    assert_eq!(sagenet_reading("solve --params - --format json", &found.stdout).stdout, found.stdout);
}

#[test]
fn every_way_to_give_a_shape_gives_the_same_point() {
    let expected = derived(&format!("solve {POINT}"), "");
    assert!((number(&expected["r"]) * number(&expected["N_star"]).powi(2) / 36.0 - 1.0).abs() < 0.1);
    for (flags, file) in [
        ("", "potential: t-model\nshape: {alpha: 3}\nT_re: 1e9"),
        ("", "alpha = 3\npotential = T-model\nT_re = 1e9"),
        ("", "potential,f,alpha,T_re\nnatural,7,,1e9\nt-model,,3,1e9"),
        ("--potential t-model --t-re 1e9", "alpha\n2\n3"),
        ("--potential t-model", "{\"alpha\": 3, \"log10T_re\": 9}"),
        ("--potential t-model", "T_RE,ALPHA\n1e9,3"),
        ("", "potential: t-model\nALPHA: 3\nT_re: 1e9"),
        ("", "potential: t-model\nshape: {Alpha: 3}\nT_re: 1e9"),
        ("--shape alpha=3", "potential: t-model\nLOG10ALPHA: 2\nT_re: 1e9"),
        ("--shape alpha=3", "potential: t-model\nlog10alpha: 2\nT_re: 1e9"),
    ] {
        assert_eq!(derived(&format!("solve --params - {flags}"), file), expected, "{file}");
    }
    for command in ["history", "snr"] {
        let found = derived(&format!("{command} {POINT}"), "");
        assert!((number(&found["n_s"]) - number(&expected["n_s"])).abs() < 1e-9, "{command}");
    }
}

#[test]
fn csv_has_the_derived_numbers() {
    let run = sagenet("solve --potential phi^p --phi-start 30 --shape p=2 --frequencies 1 --format csv");
    let [names, cells] =
        [0, 1].map(|row| run.stdout.lines().nth(row).unwrap().split(',').collect::<Vec<_>>());
    let cell = |name: &str| cells[names.iter().position(|known| *known == name).unwrap()];
    let [r, n_star] = ["r", "N_star"].map(|name| cell(name).parse::<f64>().unwrap());
    assert!(names.len() == cells.len() && (r * n_star / 8.0 - 1.0).abs() < 0.04);
    assert_eq!([cell("potential"), cell("p"), cell("cr")], ["formula", "2.0", ""]);
}

#[test]
fn what_cannot_go_with_a_potential_is_refused() {
    for (flags, file, message) in [
        ("--potential starobinsky --r 0.01", "", "the potential sets r"),
        ("--potential starobinsky --cr 0", "", "the potential sets cr"),
        ("--potential starobinsky --params -", "T_re,n_t\n1e9,0", "the potential sets n_t"),
        ("--potential t-model --params -", "alpha,Alpha\n2,3", "alpha is given twice"),
        ("--potential phi^n_s --phi-start 20", "", "`n_s` has another meaning"),
        ("--potential status*phi --phi-start 20", "", "`status` has another meaning"),
        ("--potential phi^a+log10a --phi-start 20", "", "`log10a` has another meaning"),
        ("--potential t-model --params -", "T_re,alpha\n1e9,", "alpha"),
        ("--potential starobinsky --shape alpha=2", "", "has no number `alpha`"),
        ("--potential natural", "", "needs a value for f"),
        ("--potential phi^2", "", "needs a finite phi_start"),
        ("--potential starobinksy", "", "give one of starobinsky"),
        ("--r 0.01 --shape alpha=2", "", "needs a potential"),
    ] {
        sagenet_reading(&format!("solve {flags}"), file).assert_refused(message);
    }
}

#[test]
fn no_inflation_is_a_status_and_an_emulator_is_out_of_range() {
    for (arguments, status) in [
        ("solve --potential phi^2 --phi-start 5", "invalid"),
        ("predict --potential starobinsky", "out_of_range"),
    ] {
        let run = sagenet(&format!("{arguments} --format json"));
        assert!(run.code == 3 && run.lines()[0]["status"] == status, "{}", run.stdout);
    }
}

#[test]
fn a_chain_may_vary_only_its_potentials_shape() {
    let folder = tempfile::tempdir().unwrap();
    let run = "theory:\n  sagenet_rs.cobaya.SageNet: {potential: t-model}\nparams:\n  alpha: {prior: {min: 1, max: 9}}\n  T_re: {value: 1e9}\n";
    std::fs::write(folder.path().join("run.updated.yaml"), run).unwrap();
    std::fs::write(folder.path().join("run.1.txt"), "# weight minuslogpost alpha\n1 2.4 4.8\n").unwrap();
    let from_chain = common::sagenet_in(folder.path(), "solve --params run.1.txt --format json", "").lines();
    let from_flags = sagenet("solve --potential t-model --shape alpha=4.8 --t-re 1e9 --format json").lines();
    assert_eq!(from_chain[0]["derived"], from_flags[0]["derived"]);
}

#[test]
fn a_peaks_waves_reach_each_command_but_the_history_which_warns() {
    let bump = "--potential (1+A/cosh((phi-c)/s)^2)*tanh(phi/sqrt(6))^2 --phi-start 7.5 --t-re 1e15";
    let run =
        |command: &str| sagenet(&format!("{command} {bump} --shape A=2.0448801e-3,c=4.850001,s=2.524999e-2"));
    let solved = run("solve --frequencies 1e-4 --format json").lines().remove(0);
    assert!(solved["warning"].is_null() && common::number(&solved["parts"]["induced"][0]) > -9.0, "{solved}");
    assert!((common::number(&solved["derived"]["p_zeta_max"]) - 0.037).abs() < 0.002);
    let snr = run("snr --detector lisa").stdout;
    assert!(snr.contains("n_s") && snr.contains("P_zeta") && snr.contains("f_pbh"), "{snr}");
    assert!(run("history").stderr.contains("warning: the field slows"));
}

#[test]
fn any_potentials_power_is_printed_and_drawn_when_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| {
        common::sagenet_in(folder.path(), &format!("solve --frequencies 7.7319e-17 {flags}"), "")
    };
    let found = run("--potential starobinsky --p-zeta --format json --plot both.svg").lines().remove(0);
    assert!((common::number(&found["log10_p_zeta"][0]) - 2.1e-9f64.log10()).abs() < 2e-3);
    assert!(std::fs::read_to_string(folder.path().join("both.svg")).unwrap().contains("Curvature power"));
    assert!(run("--potential starobinsky --format json").lines()[0]["log10_p_zeta"].is_null());
    let csv = run("--potential starobinsky --p-zeta --format csv").stdout;
    std::fs::write(folder.path().join("points.csv"), &csv).unwrap();
    assert!(csv.contains("log10_p_zeta") && run("--params points.csv --p-zeta --format csv").stdout == csv);
    run("--r 0.01 --p-zeta").assert_refused("needs a scalar power");
}

#[test]
fn a_smooth_potential_passes_the_bound_on_black_holes() {
    let folder = tempfile::tempdir().unwrap();
    let fit = "fit --potential starobinsky --w-re 0 --planck --pbh --samples 100 --out run";
    let run = common::sagenet_in(folder.path(), fit, "");
    assert!(run.code == 0 && run.stdout.contains("f_pbh < 1"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn the_planck_mass_sets_the_unit_of_the_field() {
    for point in [
        r#"{"potential": "V0*(1-exp(-sqrt(2/3)*phi/Mpl))^2", "phi_start": 2.0, "shape": {"V0": 1e-13, "Mpl": 0.19947}}"#,
        r#"{"potential": "(1-exp(-sqrt(2/3)*phi/Mpl))^2", "phi_start": 1.6e19, "shape": {"Mpl": 2.435e18}}"#,
        r#"{"potential": "(1-exp(-sqrt(2/3)*phi/M_P))^2", "phi_start": 6.5}"#,
    ] {
        let run = sagenet_reading("solve --params - --format json", point);
        assert!((number(&run.lines()[0]["derived"]["r"]) - 0.003787).abs() < 1e-6, "{point}");
        assert!(run.stderr.contains("is taken as the reduced Planck mass"), "{}", run.stderr);
    }
    sagenet("solve --potential tanh(phi/2.4e18)^2 --phi-start 2e19").assert_refused("If it is in GeV");
    sagenet("solve --potential tanh(phi/m_pl)^2 --phi-start 2e19 --shape m_pl=1.22e19")
        .assert_refused("not the reduced");
}

#[test]
fn a_height_cannot_be_sampled_or_mapped() {
    let folder = tempfile::tempdir().unwrap();
    let prior = "V0 = { log_uniform = [1e-12, 1e-8] }\nlog10T_re = { uniform = [4, 13] }";
    std::fs::write(folder.path().join("height.toml"), prior).unwrap();
    for command in ["fit --prior height.toml --planck", "map --x log10V0=-12:-8 --y w_re=0:1"] {
        let arguments = format!("{command} --potential V0*tanh(phi/sqrt(6))^2 --phi-start 7");
        common::sagenet_in(folder.path(), &arguments, "").assert_refused("A_s sets that");
    }
}

#[test]
fn a_formulas_name_may_be_a_parameters_in_another_case() {
    const FORMULA: &str = r"--potential \phi^2/(\phi^2+R^2) --phi-start 9";
    let expected = derived(&format!("solve {FORMULA} --shape R=2"), "");
    assert!((number(&expected["n_s"]) - 0.97027).abs() < 1e-5);
    assert_eq!(derived(&format!("solve {FORMULA} --params -"), "R,T_re\n2,1e12"), expected);

    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        common::sagenet_in(folder.path(), &format!("{arguments} --format json"), "").lines()
    };
    std::fs::write(folder.path().join("prior.toml"), "R = { uniform = [1.99, 2.01] }").unwrap();
    assert!(
        run(&format!("fit {FORMULA} --prior prior.toml --neff --samples 9 --out fit"))[0]["parameters"]["R"]
            .is_object()
    );
    let points = run("solve --params fit/chain.txt --frequencies 1");
    assert!(
        points.len() > 100
            && points.iter().all(|point| (number(&point["derived"]["n_s"]) - 0.97027).abs() < 1e-4)
    );
}

#[test]
fn our_own_csv_gives_the_same_points_again() {
    let points = r#"{"potential": "-pow(phi, 2)/(-phi^2-R^2)", "phi_start": 7, "shape": {"R": 2}, "T_re": 1e9}
        {"potential": "t-model", "shape": {"alpha": 3}, "w_re": 0.2}
        {"potential": "phi^2", "phi_start": 5}
        {"r": 0.01, "n_t": 0.1}"#;
    for command in ["solve --frequencies 1", "snr --detector lisa"] {
        let written = sagenet_reading(&format!("{command} --params - --format csv"), points).stdout;
        let again = sagenet_reading(&format!("{command} --params - --format csv"), &written);
        assert!(written.lines().count() == 5 && again.stdout == written, "{}{written}", again.stderr);
    }
}
