//! x
/// x
pub struct Emulator;
/// x
pub struct ModelError;
