//! The manual: its site, and its figures.

use crate::{
    bench, checks, explorer,
    process::{Failure, command, install_node_packages, root, run},
    programs,
};
use std::path::Path;

pub(crate) fn site() -> Result<(), Failure> {
    programs::build(&["sagenet", "sagenet-gen-data", "sagenet-train", "sagenet-evaluate"])?;
    checks::rustdoc()?;
    explorer::build()?;
    install_node_packages("docs/site")?;
    run(&mut command(checks::python_with_our_wheel()?, "docs/site/build.py"))
}

pub(crate) fn figures(data: &Path) -> Result<(), Failure> {
    let data = bench::real_data_in(data)?;
    programs::build(&["sagenet"])?;
    run(command(checks::python_with_our_wheel()?, "docs/site/figures.py").arg(data))?;
    explorer::screenshot(&root().join("docs/figures/explorer.png"))
}
