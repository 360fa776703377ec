//! Adapters that keep released names working. Nothing else in this crate uses them.

/// The released name of [`ShapeParameter`](crate::ShapeParameter).
pub type ShapeNumber = crate::ShapeParameter;
