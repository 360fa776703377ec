//! Public data by name. Each is fetched on first use, checked, and kept in a folder.
//!
//! ```
//! let names: Vec<_> = sagenet_fetch::PUBLIC_DATA.iter().map(|data| data.name).collect();
//! assert_eq!(names, ["ng15", "ng15-2023", "ipta2", "o3", "o4a"]);
//! ```

mod archive;
mod catalogue;
mod download;
mod error;
mod forward;
mod proxy;
mod request;
mod store;

pub use catalogue::{PUBLIC_DATA, PublicData};
pub use download::Progress;
pub use error::FetchError;
pub use store::Store;
