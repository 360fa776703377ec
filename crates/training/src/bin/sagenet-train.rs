//! The program behind `cargo xtask train`.

use clap::Parser;
use sagenet_dataset::program;
use sagenet_training::Train;
use std::{error::Error, process::ExitCode};

fn run(arguments: &Train) -> Result<(), Box<dyn Error>> {
    arguments.threads.apply()?;
    program::catch_interrupts();
    Ok(program::print(arguments.run()?)?)
}

fn main() -> ExitCode {
    program::exit_code(run(&Train::parse()))
}
