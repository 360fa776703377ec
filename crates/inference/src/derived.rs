//! Numbers that follow from a solved point.

use crate::FitError;
use sagenet_cosmology::{
    NoSpectrum, Parameter, Waves,
    internal::{readable, rounded},
};
use sagenet_observations::Input;
use std::{fmt, sync::Arc};

type Formula = dyn Fn(&mut Waves<'_>) -> Result<f64, NoSpectrum> + Send + Sync;

/// A number that follows from a point and its waves.
#[derive(Clone)]
pub struct Derived {
    /// Its name, its label and the values that it can have.
    pub(crate) input: Input,
    formula: Arc<Formula>,
    /// If it has a value without any waves, the parameters that it then depends on.
    pub(crate) without_waves: Option<&'static [Parameter]>,
    /// The log10 f at which it reads the spectrum, if that is known.
    pub(crate) log10_f: Option<f64>,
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
        Self { input, formula: Arc::new(formula), without_waves: None, log10_f: None }
    }

    fn known_without_waves(self, depends_on: &'static [Parameter]) -> Self {
        Self { without_waves: Some(depends_on), ..self }
    }

    /// Omega_GW at a frequency in Hz, with the point's own H0, under a name like `omega_gw_25Hz`. It is 0 above f_max.
    pub fn omega_at(hertz: f64) -> Result<Self, FitError> {
        if !(hertz.is_finite() && hertz > 0.0) {
            let problem = format!(
                "the frequency {} is not allowed: give a finite number of Hz above 0",
                readable(hertz)
            );
            return Err(FitError::Setting(problem));
        }
        let (name, log10_f) = (rounded(hertz), hertz.log10());
        let input = Input::named(&format!("omega_gw_{name}Hz")).with_label(&format!("Ω⟦GW⟧({name} Hz)"), "");
        let omega = Self::new(input.within([0.0, f64::MAX]), move |waves| {
            Ok(10f64.powf(waves.sample(&[log10_f])?.log10_omega_gw[0]))
        });
        Ok(Self { log10_f: Some(log10_f), ..omega.known_without_waves(&[]) })
    }

    pub(crate) fn of(&self, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
        (self.formula)(waves)
    }

    /// One that the waves know by this name.
    pub(crate) fn named(input: Input) -> Self {
        let name = input.name.clone();
        Self::new(input, move |waves| Ok(waves.value(&name).unwrap_or(f64::NAN)))
    }

    /// Those that every chain has. Only vacuum waves have a cutoff.
    pub(crate) fn usual(has_vacuum_waves: bool) -> Vec<Self> {
        let energy = Input::named("delta_neff_gw").with_label("ΔN", "eff,GW").within([0.0, f64::MAX]);
        let cutoff = Input::named("log10_f_max").with_label("log⟦10⟧ f⟦max⟧/Hz", "");
        [Self::named(energy).known_without_waves(&[])]
            .into_iter()
            .chain(has_vacuum_waves.then(|| Self::named(cutoff)))
            .collect()
    }

    /// Data may read it, though chains lack it.
    pub(crate) fn neff() -> Self {
        Self::named(Input::named("N_eff")).known_without_waves(&[Parameter::DnEff])
    }
}
