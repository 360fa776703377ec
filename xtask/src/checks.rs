//! Tests and lints. Both keep to the release profile, as a second would build burn again.

use crate::{
    process::{Failure, cargo, command, python_with, run, scratch},
    wheel,
};
use std::path::PathBuf;

pub(crate) fn python_tools() -> Result<PathBuf, Failure> {
    let can_build_class = cfg!(unix) && command("c++", "--version").output().is_ok();
    let lists = ["ci/requirements.txt", "ci/docs.txt", "ci/class.txt"];
    python_with("venv", &lists[..2 + usize::from(can_build_class)])
}

pub(crate) fn python_with_our_wheel() -> Result<PathBuf, Failure> {
    let python = python_tools()?;
    wheel::install(&python, &wheel::build(&python)?)?;
    Ok(python)
}

pub(crate) fn test() -> Result<(), Failure> {
    run(&mut cargo("test --release --workspace --locked"))?;
    run(&mut command(python_with_our_wheel()?, "-m pytest --quiet -rs crates/python/tests"))
}

pub(crate) fn rustdoc() -> Result<(), Failure> {
    run(cargo("doc --release --workspace --no-deps --target-dir")
        .arg(scratch(""))
        .env("RUSTDOCFLAGS", "-D warnings"))
}

pub(crate) fn lint() -> Result<(), Failure> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --release --workspace --all-targets -- -D warnings"))?;
    // With DOCS_RS set, the CUDA crates type-check without downloading their compiler.
    let devices = "--features sagenet-training/ndarray,sagenet-training/cuda,sagenet-training/gpu";
    let targets = "--bin sagenet-train --test gpu --example small_gpu";
    run(cargo(&format!("clippy --release --workspace {devices} {targets} -- -D warnings"))
        .env("DOCS_RS", "1"))?;
    rustdoc()?;

    let python = python_tools()?;
    run(&mut command(&python, "-m ruff check"))?;
    run(&mut command(&python, "-m ruff format --check"))?;
    run(&mut command(&python, "-m mypy"))
}
