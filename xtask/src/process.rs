//! Starting cargo, Python and npm.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

pub(crate) struct Failure {
    pub(crate) message: String,
    pub(crate) code: u8,
}

impl Failure {
    pub(crate) fn usage(message: String) -> Self {
        Self { message, code: 2 }
    }

    pub(crate) fn of(command: &Command, cause: impl std::fmt::Display) -> Self {
        let words = [command.get_program()].into_iter().chain(command.get_args());
        let words: Vec<_> = words.map(|word| word.to_string_lossy()).collect();
        Self { message: format!("`{}` failed: {cause}", words.join(" ")), code: 1 }
    }
}

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new(".."))
}

/// A folder of ours under `target/`.
pub(crate) fn scratch(name: &str) -> PathBuf {
    root().join("target").join(name)
}

/// A program that starts in the workspace's root, with arguments that hold no spaces.
pub(crate) fn command(program: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split_whitespace()).current_dir(root());
    // `cargo run` sets these for xtask itself. ring's build script watches them, and would run again after a plain `cargo build`.
    for (name, _) in env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    command
}

pub(crate) fn cargo(arguments: &str) -> Command {
    command(env::var_os("CARGO").unwrap_or("cargo".into()), arguments)
}

pub(crate) fn run(command: &mut Command) -> Result<(), Failure> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Failure::of(command, status)),
        Err(cause) => Err(Failure::of(command, cause)),
    }
}

/// The Python of a virtual environment.
pub(crate) fn python_in(folder: &Path) -> PathBuf {
    folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

/// The Python of a virtual environment under `target/` that holds what these requirements files list.
pub(crate) fn python_with(name: &str, requirements: &[&str]) -> Result<PathBuf, Failure> {
    let folder = scratch(name);
    let (python, installed) = (python_in(&folder), folder.join("installed.txt"));
    let wanted: String = requirements.iter().flat_map(|file| fs::read_to_string(root().join(file))).collect();
    // The copy is made last, so an install that was cut short is done again.
    if !python.exists() || fs::read_to_string(&installed).ok().as_ref() != Some(&wanted) {
        eprintln!("installing {} into {}", requirements.join(" and "), folder.display());
        run(command(if cfg!(windows) { "python" } else { "python3" }, "-m venv").arg(&folder))?;
        let mut install = command(&python, "-m pip install --quiet --disable-pip-version-check");
        run(install.args(requirements.iter().flat_map(|file| ["-r", file])))?;
        // Without the copy, the only loss is that pip is asked again.
        fs::write(installed, wanted).ok();
    }
    Ok(python)
}

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

pub(crate) fn npm_in(folder: &str, arguments: &str) -> Command {
    let mut npm = command(NPM, &format!("--silent {arguments}"));
    npm.current_dir(root().join(folder));
    npm
}

pub(crate) fn install_node_packages(folder: &str) -> Result<(), Failure> {
    require_program(NPM, "apt install npm")?;
    let wanted = root().join(folder).join("package-lock.json");
    let installed = root().join(folder).join("node_modules/installed.json");
    if !installed.exists() || fs::read(&installed).ok() != fs::read(&wanted).ok() {
        run(&mut npm_in(folder, "ci --loglevel error"))?;
        // Without the copy, the only loss is that npm is asked again.
        fs::copy(wanted, installed).ok();
    }
    Ok(())
}

pub(crate) fn require_program(name: &str, install: &str) -> Result<(), Failure> {
    match command(name, "--version").output() {
        Ok(_) => Ok(()),
        Err(_) => Err(Failure::usage(format!("{name} is missing. On Debian or Ubuntu: `{install}`"))),
    }
}

/// Makes sure of Rust's standard library for a target, which rustup can fetch.
pub(crate) fn require_target(target: &str) -> Result<(), Failure> {
    let asked = command("rustc", &format!("--print target-libdir --target {target}")).output();
    if asked.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_dir()) {
        return Ok(());
    }
    run(&mut command("rustup", &format!("target add {target}"))).map_err(|_| {
        Failure::usage(format!(
            "Rust's library for {target} is missing. Run `rustup target add {target}`, or with conda install rust and rust-std-{target}"
        ))
    })
}
