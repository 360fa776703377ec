//! Checks for hardware and systems that this machine need not have. They are too slow for `cargo xtask test`.

use crate::process::{Failure, cargo, require_program, require_target, run};
use std::{ffi::OsString, fs};

/// The crates that need no HDF5 and start no program.
const LIBRARIES: [&str; 13] = [
    "vector",
    "formula",
    "cosmology",
    "inflation",
    "solver",
    "emulator",
    "output",
    "tables",
    "files",
    "plot",
    "observations",
    "fetch",
    "inference",
];

/// On Linux, Vulkan's drivers are listed in these folders. Other systems bring their own.
pub(crate) fn require_gpu_driver() -> Result<(), Failure> {
    let lists_one = |folder: &&str| fs::read_dir(folder).is_ok_and(|mut files| files.next().is_some());
    let is_named =
        ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].iter().any(|name| std::env::var_os(name).is_some());
    let folders = ["/usr/share/vulkan/icd.d", "/usr/local/share/vulkan/icd.d", "/etc/vulkan/icd.d"];
    if !cfg!(target_os = "linux") || is_named || folders.iter().any(lists_one) {
        return Ok(());
    }
    Err(Failure::usage(
        "no Vulkan driver is installed. Install your card's, or for a software device `apt install mesa-vulkan-drivers`".into(),
    ))
}

pub(crate) fn test_gpu() -> Result<(), Failure> {
    require_gpu_driver()?;
    run(&mut cargo("test --release --workspace --features sagenet-training/gpu --test gpu"))
}

/// `filters` go to the tests, as those of `cargo test` do.
pub(crate) fn test_arm(filters: &[OsString]) -> Result<(), Failure> {
    const TARGET: &str = "aarch64-unknown-linux-gnu";
    const MEND: &str = "apt install gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user";
    require_program("aarch64-linux-gnu-gcc", MEND)?;
    require_program("qemu-aarch64", MEND)?;
    require_target(TARGET)?;
    let mut test = cargo(&format!("test --release --target {TARGET} --tests --no-fail-fast"));
    test.args(LIBRARIES.map(|name| format!("--package=sagenet-{name}")))
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
            "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu",
        )
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS", "-D warnings");
    run(test.args(["--", "--skip", "diffsol"]).args(filters))
}

/// Type-checks the program and the Python bindings. Nothing is linked, so no C code is needed.
pub(crate) fn check_systems() -> Result<(), Failure> {
    for target in ["aarch64-apple-darwin", "x86_64-pc-windows-gnu"] {
        require_target(target)?;
        let mut check = cargo(&format!("clippy --release --target {target} -p sagenet-cli -p sagenet-rs"));
        // ring and psm compile C, which needs that system's compiler. `true` stands in for it, and does nothing.
        check.env(format!("CC_{target}"), "true").env(format!("AR_{target}"), "true");
        run(check.args(["--", "-D", "warnings"]))?;
    }
    Ok(())
}
