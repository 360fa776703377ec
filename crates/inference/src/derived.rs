//! Numbers that follow from a solved point.

use sagenet_cosmology::{NoSpectrum, Parameter, Waves, internal::STANDARD_NEFF};
use sagenet_observations::Input;
use std::{fmt, sync::Arc};

type Formula = dyn Fn(&mut Waves<'_>) -> Result<f64, NoSpectrum> + Send + Sync;

/// A number that follows from a point and its waves.
#[derive(Clone)]
pub struct Derived {
    /// Its name, its label and the values that it can have.
    pub(crate) input: Input,
    formula: Arc<Formula>,
}

impl fmt::Debug for Derived {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Derived({})", self.input.name)
    }
}

impl Derived {
    /// `input` gives its name, its label and the values that it can have.
    pub fn new(
        input: Input,
        formula: impl Fn(&mut Waves<'_>) -> Result<f64, NoSpectrum> + Send + Sync + 'static,
    ) -> Self {
        Self { input, formula: Arc::new(formula) }
    }

    pub(crate) fn of(&self, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
        (self.formula)(waves)
    }

    /// Those that every chain has.
    pub(crate) fn usual() -> [Self; 2] {
        let energy = Input::named("delta_neff_gw").with_label("ΔN", "eff,GW").within([0.0, f64::MAX]);
        let mut cutoff = Input::named("log10_f_max");
        cutoff.label = "log⟦10⟧ f⟦max⟧/Hz".into();
        [
            Self::new(energy, |waves| Ok(waves.summary().delta_neff_gw)),
            Self::new(cutoff, |waves| Ok(waves.summary().log10_f_max)),
        ]
    }

    /// Data may read it, though chains lack it.
    pub(crate) fn neff() -> Self {
        Self::new(Input::named("N_eff"), |waves| {
            Ok(STANDARD_NEFF + waves.parameters()[Parameter::DnEff] + waves.summary().delta_neff_gw)
        })
    }
}
