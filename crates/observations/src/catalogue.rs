//! The likelihoods that need no file. A row here gives the program its flag, and Python and Cobaya their classes.

use crate::{BModes, Bbn, BlackHoles, DataSet, Neff, ObservationError, Planck};
use std::sync::Arc;

type Opened = Result<Arc<dyn DataSet>, ObservationError>;

/// A likelihood that is built in.
#[derive(Debug)]
pub struct BuiltIn {
    /// Its class in Python. In lower case that is its flag.
    pub name: &'static str,
    /// What it is, in one line.
    pub help: &'static str,
    /// Each setting's name and default.
    pub settings: &'static [(&'static str, f64)],
    /// Makes it from a value for each setting.
    open: fn(&[f64]) -> Opened,
}

/// In the order of the program's flags.
pub const BUILT_IN: &[BuiltIn] = &[
    BuiltIn {
        name: "Neff",
        help: "A Gaussian on N_eff [without a value: Planck 2018 with BAO, 2.99,0.17]",
        settings: &[("mean", Neff::PLANCK_MEAN), ("sigma", Neff::PLANCK_SIGMA)],
        open: |values| Ok(Arc::new(Neff::new(values[0], values[1])?)),
    },
    BuiltIn {
        name: "BBN",
        help: "Helium and deuterium from nucleosynthesis",
        settings: &[],
        open: |_| Ok(Arc::new(Bbn::new())),
    },
    BuiltIn {
        name: "BModes",
        help: "The B modes of BICEP/Keck 2018, compressed to one number",
        settings: &[],
        open: |_| Ok(Arc::new(BModes::new())),
    },
    BuiltIn {
        name: "Planck",
        help: "Planck 2018 with BAO, compressed to a Gaussian on N_eff and on those of the densities, H0, A_s and n_s that vary",
        settings: &[],
        open: |_| Ok(Arc::new(Planck::new())),
    },
    BuiltIn {
        name: "PBH",
        help: "The bound that a scalar power makes no more black holes than there is dark matter",
        settings: &[],
        open: |_| Ok(Arc::new(BlackHoles::default())),
    },
];

impl BuiltIn {
    /// The likelihood with a value for each setting, or without any, with their defaults.
    pub fn open(&self, values: &[f64]) -> Opened {
        let (names, defaults): (Vec<&str>, Vec<f64>) = self.settings.iter().copied().unzip();
        match values.len() {
            0 => (self.open)(&defaults),
            count if count == names.len() => (self.open)(values),
            _ => Err(ObservationError::Setting(format!(
                "{} takes a value for each of: {}",
                self.name,
                names.join(", ")
            ))),
        }
    }
}
