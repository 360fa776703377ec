//! The cosmic microwave background, in compressed forms that need no Boltzmann code.

mod bmodes;
mod response;

pub use bmodes::BModes;
