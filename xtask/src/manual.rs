//! The manual: its site, and its figures.

use crate::{
    bench, checks, explorer,
    process::{Failure, cargo, command, install_node_packages, root, run, scratch},
};
use std::path::Path;

pub(crate) fn site() -> Result<(), Failure> {
    let programs = "--bin sagenet --bin sagenet-gen-data --bin sagenet-train --bin sagenet-evaluate";
    run(cargo(&format!("build --release --locked {programs} --target-dir")).arg(scratch("")))?;
    checks::rustdoc()?;
    explorer::build()?;
    install_node_packages("docs/site")?;
    run(&mut command(checks::python_with_our_wheel()?, "docs/site/build.py"))
}

pub(crate) fn figures(data: &Path) -> Result<(), Failure> {
    let data = bench::real_data_in(data)?;
    run(cargo("build --release --locked --bin sagenet --target-dir").arg(scratch("")))?;
    run(command(checks::python_with_our_wheel()?, "docs/site/figures.py").arg(data))?;
    explorer::screenshot(&root().join("docs/figures/explorer.png"))
}
