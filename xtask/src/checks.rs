//! Tests, lints and benchmarks. All keep to the release profile, as a second would build burn again.

use crate::process::{Failure, cargo, command, python_with, run, scratch};
use std::{fs, path::PathBuf};

fn python_tools() -> Result<PathBuf, Failure> {
    python_with("venv", "ci/requirements.txt")
}

/// Builds the wheel and installs it beside the tools, as a user would have it.
fn python_with_the_wheel() -> Result<PathBuf, Failure> {
    let (python, wheels) = (python_tools()?, scratch("wheels"));
    fs::remove_dir_all(&wheels).ok();
    let build = "-m maturin build --release --manifest-path crates/python/Cargo.toml --out";
    run(command(&python, build).arg(&wheels).arg("--interpreter").arg(&python))?;
    let install = "-m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps --no-index";
    run(command(&python, install).args(["sagenet-rs", "--find-links"]).arg(&wheels))?;
    Ok(python)
}

pub(crate) fn test() -> Result<(), Failure> {
    run(&mut cargo("test --release --workspace --locked"))?;
    run(&mut command(python_with_the_wheel()?, "-m pytest --quiet crates/python/tests"))
}

pub(crate) fn lint() -> Result<(), Failure> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --release --workspace --all-targets -- -D warnings"))?;
    // With DOCS_RS set, the CUDA crates type-check without downloading their compiler.
    let devices = "--features sagenet-training/ndarray,sagenet-training/cuda --bin sagenet-train";
    run(cargo(&format!("clippy --release --workspace {devices} -- -D warnings")).env("DOCS_RS", "1"))?;
    run(cargo("doc --release --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings"))?;

    let python = python_tools()?;
    run(&mut command(&python, "-m ruff check"))?;
    run(&mut command(&python, "-m ruff format --check"))?;
    run(&mut command(&python, "-m mypy"))
}

pub(crate) fn bench(with_peers: bool) -> Result<(), Failure> {
    let python = python_with_the_wheel()?;
    let mut bench = cargo("bench --workspace --bench speed");
    if with_peers {
        bench.args(["--", "--peers"]).arg(python_with("peers", "ci/peers.txt")?);
    }
    run(&mut bench)?;
    run(&mut command(python, "crates/python/benches/calls.py"))
}
