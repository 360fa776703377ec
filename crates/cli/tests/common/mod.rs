//! Running the program as a user would.

#![allow(dead_code, reason = "each test program uses its own part")]

use serde_json::Value;
use std::{
    io::Write,
    path::Path,
    process::{Child, Command, Stdio},
};

pub(crate) const EXAMPLE: &str = "--r 0.01 --cr 1 --t-re 2e3 --kappa10 0.01";

pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub(crate) fn assert_refused(&self, message: &str) {
        assert!(self.code == 2 && self.stdout.is_empty() && self.stderr.contains(message), "{}", self.stderr);
    }
}

pub(crate) fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sagenet"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn sagenet_in(folder: &Path, arguments: &str, input: &str) -> Run {
    finish(command(folder, arguments).spawn().unwrap(), input)
}

pub(crate) fn finish(mut child: Child, input: &str) -> Run {
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may stop before it has read everything.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), stdout, stderr }
}

/// Runs in the workspace's root.
pub(crate) fn sagenet_reading(arguments: &str, input: &str) -> Run {
    sagenet_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), arguments, input)
}

/// Runs beside the files of `tests/cases`.
pub(crate) fn in_cases(arguments: &str) -> Run {
    sagenet_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"), arguments, "")
}

pub(crate) fn sagenet(arguments: &str) -> Run {
    sagenet_reading(arguments, "")
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub(crate) fn interrupt(child: &Child) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
}
