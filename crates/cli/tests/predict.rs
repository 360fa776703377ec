//! `sagenet predict`.

mod common;

use common::{EXAMPLE, number, sagenet, sagenet_in};

#[test]
fn the_default_model_is_compact_and_agrees_with_solve() {
    let [default, compact, exact] = ["predict", "predict --model compact", "solve"].map(|start| {
        sagenet(&format!("{start} {EXAMPLE} --format json --frequencies 1e-8")).lines().remove(0)
    });
    assert_eq!(default, compact);
    assert!((number(&compact["log10_omega_gw"][0]) - number(&exact["log10_omega_gw"][0])).abs() < 5e-3);
}

#[test]
fn the_lstm_draws_256_ascending_points() {
    let run = sagenet("predict --model lstm --r 1e-8 --kappa10 0.01 --t-re 100 --dn-re 10 --format json");
    let log10_f: Vec<f64> = run.lines()[0]["log10_f"].as_array().unwrap().iter().map(number).collect();
    assert!(log10_f.len() == 256 && log10_f.is_sorted());
}

#[test]
fn a_point_out_of_range_names_the_parameter_its_range_and_solve() {
    for (arguments, start) in [
        ("--n-t 7", "n_t = 7 is outside this model's range (-1 to 6)"),
        ("--kappa10 1e-30", "kappa10 = 1e-30 is outside this model's range (1e-27 to 1000, or 0)"),
        (
            "--model lstm --kappa10 1 --t-re 1 --h0 70",
            "H0 = 70 is outside this model's range (only 67.32117)",
        ),
    ] {
        let run = sagenet(&format!("predict --r 1e-9 {arguments} --format json"));
        let line = &run.lines()[0];
        let reason = line["reason"].as_str().unwrap();
        assert!(run.code == 3 && line["status"] == "out_of_range");
        assert!(reason.starts_with(start) && reason.contains("`solve`"), "{reason}");
    }
}

#[test]
fn a_file_that_is_no_model_gets_one_line() {
    for model in ["Cargo.toml", "data", "transformer"] {
        let run = sagenet(&format!("predict --r 0.01 --model {model}"));
        run.assert_refused("give compact, lstm");
        assert_eq!(run.stderr.lines().count(), 1);
    }
}

#[test]
fn a_models_name_stays_text_in_a_figure() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "a&b;.safetensors");
    let shipped = concat!(env!("CARGO_MANIFEST_DIR"), "/../emulator/weights/compact.safetensors");
    std::fs::copy(shipped, folder.path().join(name)).unwrap();
    assert_eq!(
        sagenet_in(folder.path(), &format!("predict --r 0.01 --model {name} --plot a.svg"), "").code,
        0
    );
    assert!(std::fs::read_to_string(folder.path().join("a.svg")).unwrap().contains("a&amp;b;"));
}
