//! Adapters that keep released names working. Nothing else in this crate uses them.

use crate::{Inflaton, Parameter};

impl Inflaton {
    /// Five parameters that a potential sets. [`Parameter::is_set_by_a_potential`] knows them all.
    pub const SETS: [Parameter; 5] =
        [Parameter::R, Parameter::Nt, Parameter::DnRe, Parameter::Cr, Parameter::NtRun];
}

/// The released name of [`PivotValues`](crate::PivotValues).
pub type Inflation = crate::PivotValues;
