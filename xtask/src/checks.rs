//! Tests and lints. Both keep to the release profile, as a second would build burn again.

use crate::{
    process::{Failure, cargo, command, python_with, run},
    wheel,
};
use std::path::PathBuf;

pub(crate) fn python_tools() -> Result<PathBuf, Failure> {
    let can_build_class = cfg!(unix) && command("c++", "--version").output().is_ok();
    python_with("venv", &["ci/requirements.txt", "ci/class.txt"][..1 + usize::from(can_build_class)])
}

pub(crate) fn test() -> Result<(), Failure> {
    run(&mut cargo("test --release --workspace --locked"))?;
    let python = python_tools()?;
    wheel::install(&python, &wheel::build(&python)?)?;
    run(&mut command(python, "-m pytest --quiet -rs crates/python/tests"))
}

pub(crate) fn lint() -> Result<(), Failure> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --release --workspace --all-targets -- -D warnings"))?;
    // With DOCS_RS set, the CUDA crates type-check without downloading their compiler.
    let devices = "--features sagenet-training/ndarray,sagenet-training/cuda,sagenet-training/gpu";
    let targets = "--bin sagenet-train --test gpu --example small_gpu";
    run(cargo(&format!("clippy --release --workspace {devices} {targets} -- -D warnings"))
        .env("DOCS_RS", "1"))?;
    run(cargo("doc --release --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings"))?;

    let python = python_tools()?;
    run(&mut command(&python, "-m ruff check"))?;
    run(&mut command(&python, "-m ruff format --check"))?;
    run(&mut command(&python, "-m mypy"))
}
