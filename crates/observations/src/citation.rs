//! Credit for data and methods.

/// A paper to cite.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Citation {
    /// The data or the method that it is cited for.
    pub subject: String,
    /// The authors, the year and the journal.
    pub reference: String,
}

impl Citation {
    /// From those two.
    pub fn new(subject: &str, reference: &str) -> Self {
        Self { subject: subject.into(), reference: reference.into() }
    }
}
