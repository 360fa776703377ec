//! The manual as a site.

use crate::{
    checks, explorer,
    process::{Failure, cargo, command, install_node_packages, run, scratch},
};

pub(crate) fn site() -> Result<(), Failure> {
    let programs = "--bin sagenet --bin sagenet-gen-data --bin sagenet-train --bin sagenet-evaluate";
    run(cargo(&format!("build --release --locked {programs} --target-dir")).arg(scratch("")))?;
    checks::rustdoc()?;
    explorer::build()?;
    install_node_packages("docs/site")?;
    run(&mut command(checks::python_with_our_wheel()?, "docs/site/build.py"))
}
