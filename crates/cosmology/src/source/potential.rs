//! The scalar power of a potential, from its modes.

use super::{Declaration, InducedWaves, Quantity, Recipe, Source, SourceWaves};
use crate::{
    Background, Expansion, INDUCED, Inflaton, NoSpectrum, OwnError, Parameter, PivotValues,
    constants::PLANCK_MASS_GEV,
};
use std::{f64::consts::LN_10, fmt, sync::Arc};

/// Induced waves count if P_zeta passes this many times A_s. Below that they are under 1e-17 in the standard history.
const LEAST_PEAK: f64 = 100.0;

/// What stands for its recipe.
pub(super) const OF_THE_POTENTIAL: &str = "the potential's";

/// P_zeta at each ln(f / Hz).
pub type PowerAt<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

/// The scalar modes on one path of the field. `sagenet-inflation` solves them.
pub trait ScalarModes: fmt::Debug + Send + Sync {
    /// Whether the field ever slows down enough for a peak.
    fn has_a_feature(&self) -> bool;

    /// P_zeta / H_end^2 at each x = ln(k_end / k).
    fn power(&self, x: &[f64]) -> Vec<f64>;

    /// The waves of a power that is made of these modes, if it passes `floor` anywhere.
    fn induced(
        &self,
        power: PowerAt<'_>,
        floor: f64,
        background: &Background,
    ) -> Result<Option<InducedWaves>, NoSpectrum>;
}

/// Those modes at today's frequencies.
#[derive(Clone, Debug)]
pub(crate) struct PotentialPower {
    modes: Arc<dyn ScalarModes>,
    ln_f_inf: f64,
    /// H_end^2, in reduced Planck masses.
    scale: f64,
}

impl PotentialPower {
    pub(crate) fn new(inflaton: &Inflaton, found: &PivotValues) -> Option<Self> {
        let scale = (found.h_end_gev / PLANCK_MASS_GEV).powi(2);
        Some(Self { modes: inflaton.modes.clone()?, ln_f_inf: LN_10 * found.log10_f_inf, scale })
    }

    pub(crate) fn at_ln_f(&self, ln_f: &[f64]) -> Vec<f64> {
        let x: Vec<f64> = ln_f.iter().map(|ln_f| self.ln_f_inf - ln_f).collect();
        self.modes.power(&x).into_iter().map(|power| power * self.scale).collect()
    }

    pub(crate) fn at_hertz(&self, hertz: &[f64]) -> Vec<f64> {
        self.at_ln_f(&hertz.iter().map(|f| f.ln()).collect::<Vec<_>>())
    }

    /// Whether it counts anywhere from 1e-14 to 1e-12 Hz.
    pub(crate) fn is_high_near_equality(&self, background: &Background) -> bool {
        let ln_f: Vec<f64> = (0..=16).map(|step| LN_10 * (0.125 * f64::from(step) - 14.0)).collect();
        self.at_ln_f(&ln_f)
            .into_iter()
            .any(|power| power > LEAST_PEAK * background.parameters()[Parameter::As])
    }

    /// `None` if it has no peak that counts.
    pub(crate) fn waves(&self, background: &Background) -> Result<Option<InducedWaves>, NoSpectrum> {
        let floor = LEAST_PEAK * background.parameters()[Parameter::As];
        self.modes.induced(&|ln_f| self.at_ln_f(ln_f), floor, background)
    }
}

impl Source for PotentialPower {
    fn declaration(&self) -> Declaration {
        let recipe = Recipe::BuiltIn(OF_THE_POTENTIAL.into());
        Declaration { recipe, ..Declaration::new(INDUCED, Quantity::PZeta, Vec::new()) }
    }

    fn at(&self, _: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        Ok(self.at_hertz(hertz))
    }

    fn induced(&self, _: &SourceWaves, history: &Expansion) -> Result<InducedWaves, NoSpectrum> {
        self.waves(history.background())?
            .ok_or_else(|| NoSpectrum::no_induced_waves("P_zeta has no peak".into()))
    }
}
