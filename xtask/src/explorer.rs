//! The page in the browser: building it, testing it and timing it.

use crate::process::{Failure, cargo, command, require_program, require_target, root, run, scratch};
use std::{fs, process::Command};

const TARGET: &str = "wasm32-unknown-unknown";
const PAGE: &str = "crates/explorer/page";
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

fn npm(arguments: &str) -> Command {
    let mut npm = command(NPM, &format!("--silent {arguments}"));
    npm.current_dir(root().join(PAGE));
    npm
}

fn install_packages() -> Result<(), Failure> {
    require_program(NPM, "apt install npm")?;
    let (wanted, installed) =
        (root().join(PAGE).join("package-lock.json"), root().join(PAGE).join("node_modules/installed.json"));
    if !installed.exists() || fs::read(&installed).ok() != fs::read(&wanted).ok() {
        run(&mut npm("ci --loglevel error"))?;
        // Without the copy, the only loss is that npm is asked again.
        fs::copy(wanted, installed).ok();
    }
    Ok(())
}

pub(crate) fn build() -> Result<(), Failure> {
    require_target(TARGET)?;
    install_packages()?;
    let mut module =
        cargo(&format!("build --release --locked --package sagenet-explorer --target {TARGET} --target-dir"));
    run(module.arg(scratch("")))?;
    run(npm("run build --")
        .arg(scratch(TARGET).join("release/sagenet_explorer.wasm"))
        .arg(scratch("explorer").join("index.html")))
}

pub(crate) fn test() -> Result<(), Failure> {
    build()?;
    run(&mut npm("run lint"))?;
    // The tests compare the page with this program.
    run(cargo("build --release --locked --bin sagenet --target-dir").arg(scratch("")))?;
    run(&mut npm("test"))
}

pub(crate) fn bench() -> Result<(), Failure> {
    build()?;
    run(&mut npm("run bench"))
}
