//! Stored models: the shipped ones, one of each format version, and damaged ones.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_emulator::{Emulator, Engine, Parameters, file::TensorFile};

const SHIPPED: [&[u8]; 2] =
    [include_bytes!("../weights/compact.safetensors"), include_bytes!("../weights/lstm.safetensors")];
const VERSION_1: &[u8] = include_bytes!("stored/compact-v1.safetensors");

fn point() -> Parameters {
    Parameters::from_names([("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)]).unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    let message = Emulator::from_bytes(bytes).unwrap_err().to_string();
    assert!(!message.contains('\n'), "{message}");
    message
}

fn with_entry(key: &str, value: &serde_json::Value) -> Vec<u8> {
    let mut file = TensorFile::from_bytes(VERSION_1, "model").unwrap();
    file.set(key, value);
    file.to_bytes().unwrap()
}

#[test]
fn shipped_models_are_small_and_say_how_they_were_made() {
    for (bytes, most_bytes) in SHIPPED.into_iter().zip([1_000_000, 5_000_000]) {
        let emulator = Emulator::from_bytes(bytes).unwrap();
        let commands = emulator.metadata("commands").unwrap();
        assert!(
            bytes.len() < most_bytes
                && commands.contains("xtask gen-data")
                && commands.contains("xtask train")
        );
        assert!(
            ["architecture", "scalers", "ranges", "recipe", "test_scores"]
                .iter()
                .all(|key| emulator.metadata(key).is_some())
        );
    }
}

#[test]
fn a_model_of_format_version_1_gives_the_first_reference_case() {
    let found = Emulator::from_bytes(VERSION_1).unwrap().sample(&point(), &[-18.2, -7.0749, 0.3036]).unwrap();
    let expected = [-13.789_051, -14.772_390, -8.110];
    assert!(
        found.log10_omega_gw.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.02)
    );
}

#[test]
fn newer_and_foreign_files_are_told_apart() {
    assert!(refusal(&with_entry("format_version", &2.into())).contains("format version 2"));
    assert!(refusal(&TensorFile::new("checkpoint").to_bytes().unwrap()).contains("not a SageNet model"));
    assert!(refusal(&[0xff; 64]).contains("not a safetensors file"));
    for key in ["architecture", "scalers", "ranges"] {
        assert!(refusal(&with_entry(key, &serde_json::json!({}))).contains("damaged"));
    }
}

#[test]
fn any_cut_or_flipped_bit_is_refused_or_harmless() {
    let (mut random, intact) = (ChaCha8Rng::seed_from_u64(3), Emulator::from_bytes(VERSION_1).unwrap());
    for _ in 0..600 {
        // The header is the first few kilobytes.
        let reach = if random.random_bool(0.7) { 20_000 } else { VERSION_1.len() };
        let (at, mut bytes) = (random.random_range(0..reach), VERSION_1.to_vec());
        refusal(&bytes[..at]);
        bytes[at] ^= 1 << random.random_range(0..8);
        match Emulator::from_bytes(&bytes) {
            Ok(emulator) => assert_eq!(emulator.spectrum(&point()), intact.spectrum(&point())),
            Err(error) => assert!(!error.to_string().contains('\n')),
        }
    }
}

#[test]
fn the_lstm_of_format_version_1_draws_what_it_drew_in_release_0_1_0() {
    let point = Parameters::from_names([("r", 1e-8), ("kappa10", 0.01), ("T_re", 100.0), ("DN_re", 10.0)]);
    let found = Emulator::lstm().unwrap().sample(&point.unwrap(), &[-12.0, -8.0, -3.0]).unwrap();
    let released = [-22.116_644, -21.675_440, -16.687_202];
    assert!(
        found.log10_omega_gw.iter().zip(released).all(|(found, released)| (found - released).abs() < 1e-3)
    );
}
