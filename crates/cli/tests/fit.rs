//! `sagenet fit`.

mod common;

use common::{command, number, sagenet, sagenet_in};
use serde_json::Value;
use std::fs;

const POINT: &str = "r: 1e-3\nn_t: 0.45\nT_re: 1e7\n";
const PRIOR: &str = "r = { log_uniform = [1e-10, 1.0] }\nn_t = { uniform = [-1.0, 1.0] }\nT_re = 1e7\n";

#[test]
fn a_forecast_leaves_a_chain_that_gives_its_own_derived_values_back() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, fit) = (
        folder.path(),
        "fit --inject point.yml --detector lisa --neff --prior prior.toml --samples 1000 --out fit",
    );
    fs::write(folder.join("point.yml"), POINT).unwrap();
    fs::write(folder.join("prior.toml"), PRIOR).unwrap();
    let run = sagenet_in(folder, &format!("{fit} --format json"), "");
    let (summary, read) =
        (&run.lines()[0], |name: &str| fs::read_to_string(folder.join("fit").join(name)).unwrap());
    assert!(
        run.code == 0
            && number(&summary["effective_samples"]) >= 1000.0
            && number(&summary["ln_z_error"]) < 0.05
    );
    let tilt = &summary["parameters"]["n_t"];
    assert!((number(&tilt["mean"]) - 0.45).abs() < 0.3 * number(&tilt["sigma"]) && tilt["truth"] == 0.45);
    assert_eq!(*summary, serde_json::from_str::<Value>(&read("summary.json")).unwrap());
    assert!(read("corner.svg").contains("mock LISA") && read("spectrum.svg").contains("LISA"));

    // T_re is not among the chain's columns, so this needs the file beside it.
    let chain = read("chain.txt");
    let place =
        chain.lines().next().unwrap().split_whitespace().position(|name| name == "log10_f_max").unwrap() - 1;
    let points =
        sagenet_in(folder, "predict --params fit/chain.txt --frequencies 1 --format json", "").lines();
    assert_eq!(points.len(), chain.lines().count() - 1);
    for (point, row) in points.iter().zip(chain.lines().skip(1)) {
        let stored: f64 = row.split_whitespace().nth(place).unwrap().parse().unwrap();
        assert!((number(&point["log10_f_max"]) - stored).abs() < 1e-6);
    }

    sagenet_in(folder, &format!("{fit} --seed 1"), "").assert_refused("--force");
    assert_eq!(read("chain.txt"), chain);
    let again = sagenet_in(folder, &format!("{fit} --seed 1 --force"), "").stdout;
    assert!(
        read("chain.txt") != chain && again.contains("injected") && again.lines().count() < 24,
        "{again}"
    );
}

#[test]
fn parameters_without_an_effect_get_no_posterior() {
    let folder = tempfile::tempdir().unwrap();
    let run = sagenet_in(folder.path(), "fit --neff --cr 1 --samples 1000 --format json", "");
    let names: Vec<_> = run.lines()[0]["parameters"].as_object().unwrap().keys().cloned().collect();
    assert_eq!(names, ["log10r", "log10kappa10", "log10T_re"]);
    assert!(run.stderr.contains("DN_re is not sampled, since the consistency relation sets it"));
}

#[test]
fn the_second_column_is_minus_ln_posterior() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("prior.toml"), "r = 1e-20\nDN_eff = { normal = [0.5, 0.2] }").unwrap();
    sagenet_in(folder.path(), "fit --neff 3.044,0.1 --prior prior.toml --samples 1000 --out fit", "");
    for row in fs::read_to_string(folder.path().join("fit/chain.txt")).unwrap().lines().skip(1) {
        let cells: Vec<f64> = row.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
        let expected = 0.5 * (cells[2] / 0.1).powi(2) + 0.5 * ((cells[2] - 0.5) / 0.2).powi(2);
        assert!((cells[1] - expected).abs() < 1e-6, "{row}");
    }
    let run = folder.path().join("fit/chain.updated.yaml");
    fs::write(&run, fs::read_to_string(&run).unwrap().replace("format_version: ", "format_version: 9"))
        .unwrap();
    sagenet_in(folder.path(), "solve --params fit/chain.txt", "").assert_refused("a newer release");
}

#[cfg(unix)]
#[test]
fn a_full_disk_exits_with_1_and_leaves_the_earlier_fit_whole() {
    let folder = tempfile::tempdir().unwrap();
    let contents = || {
        let files = fs::read_dir(folder.path().join("fit")).unwrap().map(|entry| entry.unwrap().path());
        files.map(|path| (fs::read(&path).unwrap(), path)).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(sagenet_in(folder.path(), "fit --neff --samples 1000 --out fit", "").code, 0);
    let before = contents();
    // With no room at all, that is found before the fit runs.
    for (blocks, has_run) in [(0, false), (20, true)] {
        let script =
            format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" fit --neff --t-re 5 --out fit --force");
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_sagenet")]).current_dir(&folder).output().unwrap();
        assert_eq!((output.status.code(), !output.stdout.is_empty()), (Some(1), has_run));
        assert!(contents() == before && fs::read_dir(&folder).unwrap().count() == 1);
    }
    let under_a_file = sagenet_in(folder.path(), "fit --neff --out fit/chain.txt/new", "");
    assert!(under_a_file.code == 1 && under_a_file.stdout.is_empty(), "{}", under_a_file.stderr);
}

#[test]
fn a_fit_that_no_draw_fits_says_so_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("prior.toml"), "r = 1e-9\nT_re = { log_uniform = [1e-3, 3e-3] }").unwrap();
    let run = sagenet_in(folder.path(), "fit --neff --dn-eff 5.5 --prior prior.toml", "");
    assert!(run.code == 3 && run.stdout.is_empty() && run.stderr.contains("no draw fits"), "{}", run.stderr);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn missing_or_foreign_data_are_refused() {
    for (arguments, message) in [
        ("", "no data"),
        ("--inject data/examples/point.yml", "--detector"),
        ("--inject data/examples/scan.csv --detector lisa", "several points"),
        ("--pta data", "freqs.npy"),
        ("--lvk README.md", "README.md"),
        ("--neff 3,0", "sigma"),
        ("--neff --binaries", "--pta"),
        ("--neff --samples 0", "0 samples"),
    ] {
        sagenet(&format!("fit {arguments}")).assert_refused(message);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_fit_and_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut child =
        command(folder.path(), "fit --neff --cr 1 --engine solver --samples 1000000").spawn().unwrap();
    // The notes on the prior come once the handler is in place.
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.code() == Some(130) && output.stdout.is_empty());
    assert!(String::from_utf8(output.stderr).unwrap().contains("interrupted; nothing was written"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
