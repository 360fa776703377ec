//! The waves that a scalar power induces, as `sagenet-induced` hands them back.

use crate::{
    constants::{NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2},
    spline::Spline,
};

/// The top of a scalar power, and the black holes that it makes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScalarPeak {
    /// Where P_zeta is highest, as log10(f / Hz).
    pub log10_f: f64,
    /// P_zeta there.
    pub p_zeta: f64,
    /// log10 of the black holes' share of the dark matter. The recipe assumes radiation, so there is no value if the stiff
    /// fluid holds over 1% of the density as the peak enters.
    pub log10_f_pbh: Option<f64>,
}

impl ScalarPeak {
    /// The names of its [`values`](Self::values).
    pub const NAMES: [&str; 4] = ["f_pbh", "log10_f_pbh", "p_zeta_max", "log10_f_zeta_max"];

    #[doc(hidden)]
    pub fn new(log10_f: f64, p_zeta: f64, log10_f_pbh: Option<f64>) -> Self {
        Self { log10_f, p_zeta, log10_f_pbh }
    }

    /// Its derived numbers, with NaN where f_pbh has no value.
    pub fn values(&self) -> [f64; 4] {
        let log10_f_pbh = self.log10_f_pbh.unwrap_or(f64::NAN);
        [10f64.powf(log10_f_pbh), log10_f_pbh, self.p_zeta, self.log10_f]
    }

    pub(crate) fn warning(&self) -> Option<&'static str> {
        (self.p_zeta > 1.0)
            .then_some("P_zeta passes 1, where second order fails, so the induced waves are only formal")
    }
}

/// A curve of h^2 Omega_GW, which is 0 beyond its ends.
#[derive(Clone, Debug)]
pub struct InducedWaves {
    /// Ascending ln(f / Hz), with ln h^2 Omega_GW there. There are none, or at least two.
    ln_f: Vec<f64>,
    ln_values: Vec<f64>,
    curve: Option<Spline>,
    pub(crate) peak: ScalarPeak,
    /// Their energy in neutrino species.
    pub(crate) delta_neff: f64,
}

impl InducedWaves {
    /// From ln h^2 Omega_GW at ascending ln(f / Hz).
    pub fn new(mut ln_f: Vec<f64>, ln_values: Vec<f64>, peak: ScalarPeak) -> Self {
        let curve = (ln_f.len() > 1).then(|| Spline::smooth(&ln_f, &ln_values));
        ln_f.truncate(if curve.is_some() { usize::MAX } else { 0 });
        let delta_neff =
            curve.as_ref().map_or(0.0, Spline::integral_of_exp) / (NEUTRINO_OVER_PHOTON * OMEGA_PHOTON_H2);
        Self { ln_f, ln_values, curve, peak, delta_neff }
    }

    /// Adds h^2 Omega_GW at ascending frequencies in Hz to `sums`.
    pub(super) fn add(&self, hertz: &[f64], sums: &mut [f64]) {
        const ROUNDING: f64 = 1e-12;
        let (Some(curve), [first, .., last]) = (&self.curve, &self.ln_f[..]) else { return };
        let (band, mut piece) = ((first - ROUNDING).exp()..=(last + ROUNDING).exp(), 0);
        for (sum, f) in sums.iter_mut().zip(hertz).filter(|(_, f)| band.contains(f)) {
            *sum += curve.near(&mut piece, f.ln()).exp();
        }
    }

    /// The log10 f of the curve's own points.
    pub(crate) fn knots(&self) -> impl Iterator<Item = f64> {
        self.ln_f.iter().map(|ln_f| ln_f * std::f64::consts::LOG10_E)
    }

    /// The log10 f of its ends and of its peaks.
    pub(super) fn breaks(&self) -> impl Iterator<Item = f64> {
        let is_a_break = |place: usize| match self.ln_values.get(place.wrapping_sub(1)..place + 2) {
            Some(&[before, value, after]) => before < value && value >= after,
            _ => true,
        };
        self.knots().enumerate().filter(move |knot| is_a_break(knot.0)).map(|knot| knot.1)
    }
}
