//! The cosmic microwave background, in compressed forms that need no Boltzmann code.

mod bmodes;
mod planck;
mod response;

pub use bmodes::BModes;
pub use planck::Planck;
