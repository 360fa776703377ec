//! `gen-data` on a full disk, and in a terminal that hangs up.
#![cfg(unix)]

use std::{fs, path::Path, process::Command, thread, time::Duration};

fn shell(script: &str, folder: &Path) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_sagenet-gen-data")]).current_dir(folder);
    command
}

#[test]
fn a_full_disk_gives_one_line_and_leaves_nothing() {
    // The writes fail at once, at the first flush, and among the blocks.
    for (blocks, draws) in [(0, 20), (1, 20), (16, 300), (200, 20), (1500, 300), (9000, 3000)] {
        let folder = tempfile::tempdir().unwrap();
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" --draws {draws} --out x.h5");
        let output = shell(&script, folder.path()).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{blocks} blocks: {said}");
        assert!(said.contains("x.h5") && said.contains("too large") && said.lines().count() == 1, "{said}");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[test]
fn a_hang_up_stops_a_run_unless_it_is_ignored() {
    // A child inherits an ignored signal, as under `nohup`, but gets the default for one that is caught.
    signal_hook::flag::register(signal_hook::consts::SIGHUP, std::sync::Arc::default()).unwrap();
    for (start, code, files) in [("trap '' HUP;", 0, 2), ("", 130, 0)] {
        let folder = tempfile::tempdir().unwrap();
        let script = format!("{start} exec \"$0\" --draws 12000 --threads 1 --out x.h5 >/dev/null 2>&1");
        let mut child = shell(&script, folder.path()).spawn().unwrap();
        // The partial file appears after the handlers are in place.
        while fs::read_dir(&folder).unwrap().count() == 0 && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(1));
        }
        assert!(shell(&format!("kill -HUP {}", child.id()), folder.path()).status().unwrap().success());
        assert_eq!(child.wait().unwrap().code(), Some(code));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), files);
    }
}

#[test]
fn a_switch_that_the_file_cannot_hold_is_refused() {
    use sagenet_cosmology::{Backreaction, Extensions, Reheating};
    for switches in [(Reheating::Gradual, Backreaction::On), (Reheating::Sudden, Backreaction::Off)] {
        let mut extensions = Extensions::default();
        (extensions.reheating, extensions.backreaction) = switches;
        let error = sagenet_dataset::Prior::with_extensions("paper", &extensions).unwrap_err();
        assert!(error.to_string().contains("at their defaults"), "{error}");
    }
}
