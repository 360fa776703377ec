//! The Python package: a wheel for this machine, and one for any Linux since 2014.

use crate::process::{Failure, command, python_in, python_with, run, scratch};
use std::{
    env, fs,
    path::{Path, PathBuf},
    process,
};

const BUILD: &str = "-m maturin build --release --locked --manifest-path crates/python/Cargo.toml";
const INSTALL: &str = "-m pip install --quiet --disable-pip-version-check";

/// The one wheel in a folder.
fn wheel_in(folder: &Path) -> Result<PathBuf, Failure> {
    let found = fs::read_dir(folder).ok().and_then(|mut entries| entries.next()?.ok());
    found
        .map(|entry| entry.path())
        .ok_or(Failure { message: format!("{} is empty", folder.display()), code: 1 })
}

/// Builds a wheel with the maturin of `python`.
pub(crate) fn build(python: &Path) -> Result<PathBuf, Failure> {
    let folder = scratch("wheels");
    fs::remove_dir_all(&folder).ok();
    run(command(python, BUILD).arg("--out").arg(&folder).arg("--interpreter").arg(python))?;
    wheel_in(&folder)
}

pub(crate) fn install(python: &Path, wheel: &Path) -> Result<(), Failure> {
    run(command(python, INSTALL).args(["--force-reinstall", "--no-deps"]).arg(wheel))
}

/// Builds for glibc 2.17, has auditwheel confirm that, and tries the wheel as a user would.
pub(crate) fn manylinux() -> Result<(), Failure> {
    let (python, folder) = (python_with("wheel-tools", &["ci/wheel.txt"])?, scratch("dist"));
    fs::remove_dir_all(&folder).ok();
    let mut build = command(&python, &format!("{BUILD} --zig --compatibility manylinux2014 --out"));
    run(build.arg(&folder).arg("--interpreter").arg(&python).env("CARGO_ZIGBUILD_PYTHON_PATH", &python))?;
    let wheel = wheel_in(&folder)?;

    let mut audit = command(&python, "-m auditwheel show");
    let report = audit.arg(&wheel).output().map_err(|cause| Failure::of(&audit, cause))?;
    let report = String::from_utf8_lossy(&report.stdout).split_whitespace().collect::<Vec<_>>().join(" ");
    if !report.contains("platform tag: \"manylinux_2_17_") {
        return Err(Failure::of(&audit, format!("the wheel is not manylinux2014: {report}")));
    }

    let elsewhere = env::temp_dir().join(format!("sagenet-wheel-{}", process::id()));
    let outcome = try_in(&elsewhere, &python, &wheel);
    fs::remove_dir_all(&elsewhere).ok();
    outcome.map(|()| println!("{}", wheel.display()))
}

/// In a new environment outside the checkout, with nothing else on the path.
fn try_in(folder: &Path, python: &Path, wheel: &Path) -> Result<(), Failure> {
    const SCRIPT: &str = "import sagenet_rs as s
assert abs(s.solve(r=0.01, cr=1, T_re=2e3, kappa10=0.01).delta_neff_gw - 0.002263) < 1e-5
assert s.fit(s.likelihoods.Neff(), samples=1000).converged";
    run(command(python, "-m venv").arg(folder))?;
    let bare = |arguments: &str| {
        let mut bare = command(python_in(folder), arguments);
        bare.current_dir(folder).env("PATH", folder.join("bin"));
        bare
    };
    run(bare(INSTALL).args(["--only-binary", ":all:"]).arg(wheel))?;
    run(bare("-c").arg(SCRIPT))
}
