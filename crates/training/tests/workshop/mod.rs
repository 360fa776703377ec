//! A folder in which to run the programs.

use sagenet_dataset::{Design, Prior, generate};
use sagenet_files::Existing;
use std::{fs, path::PathBuf, process::Command};

pub(crate) const TRAIN: &str = env!("CARGO_BIN_EXE_sagenet-train");

/// A working folder with a data set in the default place, and recipe.toml.
pub(crate) struct Workshop(tempfile::TempDir);

impl Workshop {
    pub(crate) fn new(steps: usize, checkpoint_every: usize, rate: f64) -> Self {
        let workshop = Self(tempfile::tempdir().unwrap());
        workshop.generate("runs/data.h5", 0);
        let recipe = format!(
            "steps = {steps}\nbatch_size = 18\nseed = 0\nlearning_rate = {rate:e}\nwarm_up_share = 0.0\n\
             decay = true\nbetas = [0.9, 0.99]\nweight_decay = 0.0\ncheckpoint_every = {checkpoint_every}\n\
             validation_rows = 4\n"
        );
        fs::write(workshop.path("recipe.toml"), recipe).unwrap();
        workshop
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn generate(&self, name: &str, seed: u64) {
        let design = Design::new(Prior::named_or_file("paper").unwrap(), 100, seed).unwrap();
        generate(&design, &self.path(name), Existing::Keep, |_| true).unwrap();
    }

    pub(crate) fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Standard output, or after a failure the last line of standard error.
    pub(crate) fn run(&self, program: &str, arguments: &str) -> Result<String, String> {
        let output = self.command(program, arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(matches!(output.status.code(), Some(0 | 2)), "{stderr}");
        if output.status.success() { Ok(stdout) } else { Err(stderr.lines().last().unwrap().into()) }
    }

    /// The checksum, which covers all of a file's metadata and weights.
    pub(crate) fn fingerprint(&self, name: &str) -> String {
        let bytes = fs::read(self.path(name)).unwrap();
        let header = safetensors::SafeTensors::read_metadata(&bytes).unwrap().1;
        header.metadata().as_ref().unwrap()["crc32"].clone()
    }
}
