//! `train` and `evaluate`, as programs.

mod workshop;

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_dataset::{Design, Prior, generate};
use sagenet_emulator::{Emulator, Engine, Parameters, file::TensorFile};
use sagenet_files::Existing;
use std::{
    fs,
    io::{BufRead, BufReader},
    process::Stdio,
};
use workshop::{TRAIN, Workshop};

const EVALUATE: &str = env!("CARGO_BIN_EXE_sagenet-evaluate");
const CRATE: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn a_run_that_is_killed_and_resumed_ends_with_the_same_model() {
    for (model, steps, every) in [("lstm", 12, 3), ("compact", 600, 100)] {
        let (workshop, train) =
            (Workshop::new(steps, every, 1e-3), format!("--model {model} --recipe recipe.toml"));
        workshop.run(TRAIN, &format!("{train} --out unbroken --threads 1")).unwrap();

        let mut child =
            workshop.command(TRAIN, &format!("{train} --out broken")).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap());
        progress.read_line(&mut String::new()).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        workshop.run(TRAIN, &format!("{train} --out broken --resume")).unwrap();

        for name in ["model.safetensors", "checkpoint.safetensors"] {
            let [broken, unbroken] =
                ["broken", "unbroken"].map(|run| workshop.fingerprint(&format!("{run}/{name}")));
            assert_eq!(broken, unbroken, "{model}");
        }
        let log = fs::read_to_string(workshop.path("broken/loss.csv")).unwrap();
        let losses: Vec<f64> =
            log.lines().skip(1).map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect();
        assert!(losses.len() == steps / every && losses[losses.len() - 1] < losses[0], "{log}");
    }
}

#[test]
fn an_earlier_run_is_neither_replaced_nor_continued_as_another() {
    let (workshop, train) = (Workshop::new(10, 5, 1e-3), "--model compact --recipe recipe.toml");
    workshop.generate("other.h5", 1);
    workshop.run(TRAIN, train).unwrap();
    let before = workshop.fingerprint("runs/compact/checkpoint.safetensors");
    for (arguments, message) in [
        (train, "--force"),
        (&format!("{train} --resume --data other.h5"), "another data set"),
        ("--model compact --recipe quick --resume", "another recipe"),
        ("--model lstm --recipe recipe.toml --resume --out runs/compact", "trains the compact model"),
        ("--model lstm --resume", "no such file"),
        ("--data missing.h5", "gen-data"),
        ("--recipe fastest", "one of default"),
        #[cfg(not(feature = "cuda"))]
        ("--device cuda", "no cuda device"),
    ] {
        let error = workshop.run(TRAIN, arguments).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(before, workshop.fingerprint("runs/compact/checkpoint.safetensors"));

    workshop.run(TRAIN, &format!("{train} --resume --steps 20")).unwrap();
    assert_eq!(fs::read_to_string(workshop.path("runs/compact/loss.csv")).unwrap().lines().count(), 5);
}

#[test]
fn a_loss_that_turns_nan_stops_the_run_and_keeps_a_good_checkpoint() {
    let workshop = Workshop::new(100, 50, 1e30);
    let error = workshop.run(TRAIN, "--model compact --recipe recipe.toml").unwrap_err();
    assert!(error.contains("not finite") && !workshop.path("runs/compact/model.safetensors").exists());
    assert!(TensorFile::read(&workshop.path("runs/compact/checkpoint.safetensors"), "checkpoint").is_ok());
}

#[test]
fn a_checkpoint_of_format_version_1_goes_on_and_a_damaged_one_is_refused() {
    let (workshop, mut random) = (Workshop::new(1, 1, 1e-3), ChaCha8Rng::seed_from_u64(6));
    fs::copy(format!("{CRATE}/../dataset/tests/stored/data-v1.h5"), workshop.path("v1.h5")).unwrap();
    let stored = fs::read(format!("{CRATE}/tests/stored/checkpoint-v1.safetensors")).unwrap();
    let resume = |bytes: &[u8]| {
        sagenet_files::write(&workshop.path("v1/checkpoint.safetensors"), bytes, Existing::Replace).unwrap();
        workshop.run(TRAIN, "--model compact --recipe quick --steps 20 --data v1.h5 --out v1 --resume")
    };
    for _ in 0..10 {
        let (at, mut bytes) = (random.random_range(0..stored.len()), stored.clone());
        bytes[at] ^= 0x10;
        assert!(
            [&bytes[..], &bytes[..at]]
                .iter()
                .all(|bytes| resume(bytes).unwrap_err().contains("cannot resume"))
        );
    }
    let mut newer = TensorFile::from_bytes(&stored, "checkpoint").unwrap();
    newer.set("format_version", &2);
    assert!(resume(&newer.to_bytes().unwrap()).unwrap_err().contains("upgrade"));

    resume(&stored).unwrap();
    let point = Parameters::from_names([("r", 1e-9), ("kappa10", 1.0), ("T_re", 1.0)]).unwrap();
    assert!(Emulator::from_file(workshop.path("v1/model.safetensors")).unwrap().spectrum(&point).is_ok());
}

#[test]
fn evaluate_scores_only_points_that_the_model_never_saw() {
    let workshop = Workshop::new(10, 5, 1e-3);
    workshop.generate("other.h5", 1);
    workshop.run(TRAIN, "--model compact --recipe recipe.toml").unwrap();
    let curves = |data: &str| {
        let arguments = format!("--model runs/compact/model.safetensors --data {data} --format json");
        serde_json::from_str::<serde_json::Value>(&workshop.run(EVALUATE, &arguments).unwrap()).unwrap()["curves"].as_u64()
    };
    assert!(curves("runs/data.h5") < Some(10) && curves("other.h5") > Some(70));

    let table = workshop.run(EVALUATE, "--model lstm --data other.h5 --plot errors.svg").unwrap();
    assert!(table.contains("curves under 4%") && table.contains("Worst points"));
    assert!(fs::read_to_string(workshop.path("errors.svg")).unwrap().contains("The worst curve"));
}

/// An LSTM's checkpoint is too large to keep, so this holds what a stored one is matched by.
#[test]
fn an_lstm_checkpoint_has_the_identity_and_layout_of_release_0_1_0() {
    let workshop = Workshop::new(1, 1, 1e-3);
    fs::copy(format!("{CRATE}/../dataset/tests/stored/data-v1.h5"), workshop.path("v1.h5")).unwrap();
    workshop.run(TRAIN, "--model lstm --recipe quick --steps 1 --data v1.h5 --out v1").unwrap();
    let checkpoint = TensorFile::read(&workshop.path("v1/checkpoint.safetensors"), "checkpoint").unwrap();
    let identity: serde_json::Value = checkpoint.get("identity").unwrap();
    assert!(
        identity["data_checksum"] == 4_035_871_101u32 && identity["architecture"] == "lstm",
        "{identity}"
    );
    assert_eq!(checkpoint.get::<usize>("weight_count").unwrap(), 1_118_338);
}

#[test]
fn a_data_set_that_varies_what_the_model_cannot_take_in_is_refused() {
    let workshop = Workshop::new(2, 2, 1e-3);
    let mut damping = sagenet_cosmology::Extensions::default();
    damping.neutrino_damping = true;
    let path = workshop.path("prior.toml");
    let paper = include_str!("../../inference/priors/paper.toml");
    fs::write(&path, format!("{paper}w_re = {{ uniform = [0.0, 0.5] }}\n")).unwrap();
    let priors = [Prior::named_or_file(path.to_str().unwrap()), Prior::with_extensions("paper", &damping)];
    for (name, prior) in ["w_re.h5", "damped.h5"].into_iter().zip(priors) {
        generate(&Design::new(prior.unwrap(), 100, 0).unwrap(), &workshop.path(name), Existing::Keep, |_| {
            true
        })
        .unwrap();
    }
    let train = |rest: &str| workshop.run(TRAIN, &format!("--recipe recipe.toml {rest}"));
    assert!(train("--data w_re.h5 --model compact").unwrap_err().contains("sets w_re"));
    assert!(train("--data damped.h5").unwrap_err().contains("neutrino_damping"));

    // The LSTM takes any number as an input, and then has its range.
    train("--data w_re.h5").unwrap();
    let model = Emulator::named_or_file(workshop.path("runs/lstm/model.safetensors")).unwrap();
    let status = |w_re: f64| {
        let point = Parameters::from_names([("r", 1e-9), ("kappa10", 1.0), ("T_re", 1.0), ("w_re", w_re)]);
        model.spectrum(&point.unwrap()).err().map(|reason| reason.status())
    };
    assert!(status(0.7) == Some("out_of_range") && status(0.3) != Some("out_of_range"));
}
