//! The program behind `cargo xtask evaluate`.

use clap::Parser;
use sagenet_dataset::program;
use sagenet_training::Evaluate;
use std::{error::Error, process::ExitCode};

fn run(arguments: &Evaluate) -> Result<(), Box<dyn Error>> {
    arguments.threads.apply()?;
    Ok(program::print(arguments.run()?)?)
}

fn main() -> ExitCode {
    program::exit_code(run(&Evaluate::parse()))
}
