//! The page in the browser: building it, testing it and timing it.

use crate::{
    process::{Failure, cargo, install_node_packages, npm_in, require_target, run, scratch},
    programs,
};
use std::{path::Path, process::Command};

const TARGET: &str = "wasm32-unknown-unknown";
const PAGE: &str = "crates/explorer/page";

fn npm(arguments: &str) -> Command {
    npm_in(PAGE, arguments)
}

pub(crate) fn build() -> Result<(), Failure> {
    require_target(TARGET)?;
    install_node_packages(PAGE)?;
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
    programs::build(&["sagenet"])?;
    run(&mut npm("test"))?;
    run(npm("run test-firefox").env("TEST_BROWSER", "firefox"))
}

pub(crate) fn bench() -> Result<(), Failure> {
    build()?;
    run(&mut npm("run bench"))
}

pub(crate) fn screenshot(file: &Path) -> Result<(), Failure> {
    build()?;
    run(npm("run screenshot --").arg(file))
}
