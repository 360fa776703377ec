//! The cosmic microwave background, in compressed forms that need no Boltzmann code.

mod bmodes;
mod curve;
mod experiment;
mod planck;
mod response;

pub use bmodes::BModes;
pub(crate) use experiment::{EXPERIMENTS, Experiment, Tensors};
pub use planck::Planck;
