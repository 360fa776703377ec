//! The workspace's own programs.

use crate::{
    platforms,
    process::{Failure, cargo, run, scratch},
};
use std::{env, ffi::OsString, fs, process::Command};

/// Naming a program and no package keeps one set of features for the whole workspace, so that no
/// dependency is built twice. Only what the program needs is built.
fn program(name: &str, features: &str) -> Command {
    cargo(&format!("run --release --bin {name} {features} --"))
}

/// Builds these programs into `target/release`, where our scripts and browser tests look for them.
pub(crate) fn build(names: &[&str]) -> Result<(), Failure> {
    let mut build = cargo("build --release --locked --target-dir");
    run(build.arg(scratch("")).args(names.iter().flat_map(|name| ["--bin", name])))
}

/// The cargo feature behind the `--device` among these arguments.
fn features_for(arguments: &[OsString]) -> Result<&'static str, Failure> {
    let asks_for = |device: &str| {
        arguments.windows(2).any(|pair| pair[0] == "--device" && pair[1] == device)
            || arguments.contains(&format!("--device={device}").into())
    };
    if asks_for("gpu") || asks_for("wgpu") {
        return platforms::require_gpu_driver().map(|()| "--features sagenet-training/gpu");
    }
    if !asks_for("cuda") {
        return Ok(if asks_for("ndarray") { "--features sagenet-training/ndarray" } else { "" });
    }
    // The CUDA build is long, so a missing card is reported before it.
    match Command::new("nvidia-smi").output() {
        Ok(output) if output.status.success() => Ok("--features sagenet-training/cuda"),
        _ => Err(Failure::usage(
            "no CUDA device answered: check the driver with nvidia-smi, or use --device cpu".into(),
        )),
    }
}

/// Builds a program and takes its place, so that signals reach it and its exit code is ours.
pub(crate) fn become_program(name: &str, arguments: &[OsString]) -> Result<(), Failure> {
    let mut command = program(name, features_for(arguments)?);
    command.args(arguments).current_dir(env::current_dir().unwrap_or(".".into()));
    #[cfg(unix)]
    let cause = std::os::unix::process::CommandExt::exec(&mut command);
    #[cfg(not(unix))]
    let cause = match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(cause) => cause,
    };
    Err(Failure::of(&command, cause))
}

/// Times a training step of each network, on a device and on the CPU.
pub(crate) fn bench_device(device: &str) -> Result<(), Failure> {
    const DATA: &str = "target/bench/data.h5";
    let features = features_for(&["--device".into(), device.into()])?;
    run(program("sagenet-gen-data", features).args(["--draws", "2000", "--force", "--out", DATA]))?;
    for model in ["compact", "lstm"] {
        run(program("sagenet-train", features).args([
            "--benchmark",
            "--data",
            DATA,
            "--model",
            model,
            "--device",
            device,
        ]))?;
    }
    Ok(())
}

pub(crate) fn pipeline() -> Result<(), Failure> {
    const POINT: &str = "--r 1e-8 --n-t 0.2 --kappa10 0.01 --t-re 2e3 --dn-re 10";
    const FOLDER: &str = "target/pipeline";
    fs::remove_dir_all(scratch("pipeline")).ok();
    let step = |name: &str, arguments: String| {
        eprintln!("\n== {name} {arguments}");
        run(program(name, "--quiet").args(arguments.split_whitespace()))
    };
    run(&mut cargo("build --release --workspace --bins"))?;
    step("sagenet-gen-data", format!("--draws 2000 --out {FOLDER}/data.h5"))?;
    for model in ["lstm", "compact"] {
        let (data, out) = (format!("--data {FOLDER}/data.h5"), format!("{FOLDER}/{model}"));
        step("sagenet-train", format!("{data} --model {model} --recipe quick --out {out}"))?;
        step("sagenet-evaluate", format!("{data} --model {out}/model.safetensors --plot {out}.png"))?;
        step("sagenet", format!("predict {POINT} --model {out}/model.safetensors"))?;
    }
    step("sagenet", format!("solve {POINT} --plot {FOLDER}/spectrum.png"))
}
