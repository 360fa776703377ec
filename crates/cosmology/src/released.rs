//! Adapters that keep released names working. Nothing else in this crate uses them.

/// The released name of [`PivotValues`](crate::PivotValues).
pub type Inflation = crate::PivotValues;
