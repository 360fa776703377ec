//! Telling when two likelihoods hold the same data.

use crate::ObservationError;

/// One observation of the sky, which may count only once.
#[derive(Clone, Debug)]
pub struct Measurement {
    key: String,
    name: String,
}

impl Measurement {
    /// Two with one `key` are the same. `name` is for the message that says so.
    pub fn new(key: &str, name: &str) -> Self {
        Self { key: key.into(), name: name.into() }
    }

    /// Refuses a list that holds one twice.
    pub fn require_distinct(all: impl IntoIterator<Item = Self>) -> Result<(), ObservationError> {
        let mut seen = std::collections::HashSet::new();
        match all.into_iter().find(|one| !seen.insert(one.key.clone())) {
            Some(again) => {
                Err(ObservationError::Setting(format!("{} would count twice: leave one out", again.name)))
            }
            None => Ok(()),
        }
    }
}
