//! `cargo xtask bench`.

use crate::{
    checks::python_tools,
    process::{Failure, cargo, command, python_with, run},
    wheel,
};
use std::{
    ffi::OsString,
    path::{self, Path, PathBuf},
};

pub(crate) fn real_data_in(folder: &Path) -> Result<PathBuf, Failure> {
    path::absolute(folder).ok().filter(|folder| folder.join("nanograv15").is_dir()).ok_or_else(|| {
        Failure::usage(format!("{} must hold nanograv15/ and C_O1_O2_O3.dat", folder.display()))
    })
}

pub(crate) fn bench(options: &[OsString]) -> Result<(), Failure> {
    let (mut with_peers, mut with_ultranest, mut data, mut words) = (false, false, None, options.iter());
    while let Some(word) = words.next() {
        match (word.to_str(), words.as_slice()) {
            (Some("--peers"), _) => with_peers = true,
            (Some("--ultranest"), _) => with_ultranest = true,
            (Some("--data"), [_, ..]) => {
                data = words.next().map(|folder| real_data_in(folder.as_ref())).transpose()?
            }
            _ => return Err(Failure::usage(format!("cannot understand {word:?}: see `cargo xtask --help`"))),
        }
    }
    if with_ultranest && !(with_peers && data.is_some()) {
        return Err(Failure::usage("--ultranest needs --peers and --data FOLDER".into()));
    }

    let mut python = python_tools()?;
    let (wheel, mut speed) = (wheel::build(&python)?, cargo("bench --workspace --bench speed"));
    if with_peers {
        python = python_with("peers", &["ci/peers.txt"])?;
        speed.args(["--", "--peers"]).arg(&python);
    }
    wheel::install(&python, &wheel)?;
    run(&mut speed)?;
    run(&mut cargo("bench --workspace --bench extensions --bench accuracy"))?;
    run(&mut command(&python, "crates/python/benches/calls.py"))?;
    run(&mut command(&python, "crates/python/benches/potentials.py"))?;
    run(command(&python, "crates/python/benches/induced.py").args(&data))?;
    run(&mut command(&python, "crates/python/benches/features.py"))?;
    run(&mut command(&python, "crates/python/benches/coverage.py"))?;
    let mut fits = command(&python, "crates/python/benches/fits.py");
    run(fits.args(data).args(with_ultranest.then_some("--ultranest")))
}
