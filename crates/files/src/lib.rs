//! x
pub mod limits;
mod output;
mod text;
pub use output::{Existing, PendingFile, WriteError, write};
pub use text::read_text;
