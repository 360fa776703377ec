//! Pulsars that also see supermassive black-hole binaries, whose amplitude and slope are nuisance parameters.

use crate::{
    Binaries, Citation, DataSet, DefaultPrior, FitContext, Input, Measurement, ObservationError, Overlay,
    PerfectFit, Provenance, Pta, Reading,
};
use sagenet_cosmology::{Parameter, Waves, internal::BlackHoleBinaries};
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct WithBinaries {
    pta: Arc<Pta>,
    /// Whether the user's prior gives log10 A. gamma is then that of circular orbits, unless it gives that too.
    has_own_amplitude: bool,
}

impl WithBinaries {
    pub(super) fn if_wanted(pta: Arc<Pta>, fit: &FitContext) -> Result<Option<Self>, ObservationError> {
        let [has_own_amplitude, has_own_gamma] = Binaries::NAMES.map(|name| fit.has_prior_for(name));
        if has_own_amplitude || fit.wants_astrophysics {
            return Ok(Some(Self { pta, has_own_amplitude }));
        }
        if has_own_gamma {
            let problem = "gamma_bhb has no effect without log10_A_bhb: add that, or leave it out";
            return Err(ObservationError::Setting(problem.into()));
        }
        Ok(None)
    }
}

fn binaries_of(inputs: &[f64]) -> Result<Binaries, ObservationError> {
    let [log10_amplitude, gamma] = inputs.try_into().unwrap_or([f64::NAN; 2]);
    Binaries::new(log10_amplitude, gamma)
}

impl DataSet for WithBinaries {
    fn description(&self) -> String {
        self.pta.description()
    }

    fn label(&self) -> String {
        self.pta.label()
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        Ok(Pta::ln_likelihood(&self.pta, waves, Some(binaries_of(inputs)?))?)
    }

    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        self.pta.exclusion(waves, &[])
    }

    fn inputs(&self) -> Vec<Input> {
        let [amplitude, mut gamma] = BlackHoleBinaries::inputs();
        if self.has_own_amplitude {
            (gamma.default_prior, gamma.correlation) =
                (Some(DefaultPrior::Fixed(Binaries::CIRCULAR_GAMMA)), None);
        }
        vec![amplitude, gamma]
    }

    fn sources(&self) -> Vec<Provenance> {
        self.pta.sources()
    }

    fn identity(&self) -> String {
        self.pta.identity()
    }

    fn citations(&self) -> Vec<Citation> {
        let prior = Citation::new("the binaries' prior", "Afzal et al. 2023, ApJL 951, L11");
        self.pta.citations().into_iter().chain((!self.has_own_amplitude).then_some(prior)).collect()
    }

    fn reading(&self) -> Reading {
        self.pta.reading()
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        self.pta.perfect_fit()
    }

    fn measurements(&self) -> Vec<Measurement> {
        self.pta.measurements()
    }

    fn overlay(&self) -> Overlay {
        self.pta.overlay()
    }

    fn astrophysics(&self) -> Option<&'static str> {
        Some("binaries")
    }

    fn astrophysical_spectrum(&self, inputs: &[f64]) -> Vec<[f64; 2]> {
        let values =
            binaries_of(inputs).map(|binaries| self.pta.log10_h2_omega_of(binaries)).unwrap_or_default();
        self.pta.log10_f().iter().zip(values).map(|(&log10_f, value)| [log10_f, value]).collect()
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
