//! The expansion history, from the end of inflation to today.

use crate::{
    NoSpectrum, Parameter, Parameters, PrimordialPower, Summary,
    constants::{self, KELVIN_IN_GEV, NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2, T0_GEV, log10_f_of},
    numerics::{GAUSS_LEGENDRE, Real},
    thermal::{ln_a_at_temperature, radiation},
};
use std::{
    f64::consts::{LOG10_E, PI},
    sync::LazyLock,
};

/// The temperature at which BBN codes start, 27e9 K.
const T_BBN_GEV: f64 = 27e9 * KELVIN_IN_GEV;

/// w_s / kappa10 = w_gamma (10 MeV / T0)^4 a(10 MeV)^6.
static STIFF_PER_KAPPA10: LazyLock<f64> =
    LazyLock::new(|| OMEGA_PHOTON_H2 * (0.01 / T0_GEV).powi(4) * (6.0 * ln_a_at_temperature(0.01)).exp());

/// R and dR/dln a today.
static RADIATION_TODAY: LazyLock<(f64, f64)> = LazyLock::new(|| radiation(0.0));

/// R once the positrons are gone, while the neutrino is still relativistic.
static RADIATION_AFTER_ANNIHILATION: LazyLock<f64> = LazyLock::new(|| radiation(-16.0).0);

/// Today's Omega h^2 of each component beside the thermal bath.
#[derive(Clone, Copy, Debug)]
pub struct Densities {
    /// Omega_bh2 + Omega_ch2.
    pub matter: f64,
    /// w_s.
    pub stiff: f64,
    /// w_gamma C dN.
    pub extra_radiation: f64,
    /// w_Lambda, which may be negative.
    pub lambda: f64,
}

impl Densities {
    /// G = a^4 h^2 = w_m a + w_s / a^2 + w_gamma (R + C dN) + w_Lambda a^4, for numbers or vectors.
    #[inline(always)]
    pub fn a4_h2<T: Real>(&self, a: T, radiation: T) -> T {
        let a2 = a * a;
        let others =
            a * self.matter + radiation * OMEGA_PHOTON_H2 + a2 * a2 * self.lambda + self.extra_radiation;
        (others * a2 + self.stiff) / a2
    }

    /// dG/dln a, given dR/dln a.
    #[inline(always)]
    pub fn a4_h2_slope<T: Real>(&self, a: T, radiation_slope: T) -> T {
        self.differentiated().a4_h2(a, radiation_slope)
    }

    /// Each term of G times its power of a.
    #[inline(always)]
    pub fn differentiated(&self) -> Self {
        Self {
            matter: self.matter,
            stiff: -2.0 * self.stiff,
            extra_radiation: 0.0,
            lambda: 4.0 * self.lambda,
        }
    }
}

/// The expansion history of one point, with a given amount of gravitational waves as extra radiation.
///
/// Time is ln a, with a = 1 today. Frequencies are log10(f / Hz) today.
#[derive(Clone, Copy, Debug)]
pub struct Background {
    parameters: Parameters,
    primordial: PrimordialPower,
    delta_neff_gw: f64,
    densities: Densities,
    ln_a_re: f64,
    radiation_re: f64,
    /// ln(a_re h_re).
    ln_k_re: f64,
    dn_re: f64,
}

impl Background {
    /// The history without the waves' backreaction.
    pub fn new(parameters: &Parameters) -> Result<Self, NoSpectrum> {
        let ln_a_re = ln_a_at_temperature(parameters[Parameter::TRe]);
        let densities = Densities {
            matter: parameters[Parameter::OmegaBh2] + parameters[Parameter::OmegaCh2],
            stiff: *STIFF_PER_KAPPA10 * parameters[Parameter::Kappa10],
            extra_radiation: 0.0,
            lambda: 0.0,
        };
        let unfinished = Self {
            parameters: *parameters,
            primordial: PrimordialPower::new(parameters),
            delta_neff_gw: 0.0,
            densities,
            ln_a_re,
            radiation_re: radiation(ln_a_re).0,
            ln_k_re: 0.0,
            dn_re: parameters[Parameter::DnRe],
        };
        unfinished.with_waves(0.0)
    }

    /// The same point's history when the waves weigh `delta_neff_gw` neutrino species.
    pub fn with_waves(&self, delta_neff_gw: f64) -> Result<Self, NoSpectrum> {
        if !(0.0..f64::INFINITY).contains(&delta_neff_gw) {
            return Err(NoSpectrum::Failed { cause: format!("Delta N_eff,GW came out as {delta_neff_gw}") });
        }
        let mut next = Self { delta_neff_gw, ..*self };
        next.densities.extra_radiation = OMEGA_PHOTON_H2 * NEUTRINO_OVER_PHOTON * next.delta_neff();
        next.densities.lambda = 0.0;
        next.densities.lambda = self.h0().powi(2) - next.densities.a4_h2(1.0, RADIATION_TODAY.0);
        next.ln_k_re = 0.5 * next.densities.a4_h2(self.ln_a_re.exp(), self.radiation_re).ln() - self.ln_a_re;
        if self.parameters.has_consistency_relation() {
            // H_inf = pi M_Pl sqrt(r A_s / 2), and H falls as a^(-3/2) from there to H_re.
            let amplitude = self.parameters[Parameter::R] * self.parameters[Parameter::As];
            let h_inf = PI * constants::planck_rate() * (amplitude / 2.0).sqrt();
            next.dn_re = 2.0 / 3.0 * (h_inf.ln() - (next.ln_k_re - self.ln_a_re));
            if next.dn_re < 0.0 {
                return Err(NoSpectrum::Invalid { dn_re: next.dn_re });
            }
        }
        Ok(next)
    }

    /// The point.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The primordial tensor power.
    pub fn primordial(&self) -> &PrimordialPower {
        &self.primordial
    }

    #[doc(hidden)]
    pub fn densities(&self) -> &Densities {
        &self.densities
    }

    /// H0 / (100 km/s/Mpc).
    pub fn h0(&self) -> f64 {
        self.parameters[Parameter::H0] / 100.0
    }

    /// The waves' energy that this history holds, in neutrino species.
    pub fn delta_neff_gw(&self) -> f64 {
        self.delta_neff_gw
    }

    /// All the extra radiation: dN = `DN_eff` + Delta N_eff,GW.
    pub fn delta_neff(&self) -> f64 {
        self.parameters[Parameter::DnEff] + self.delta_neff_gw
    }

    /// The e-folds of reheating in force: `DN_re`, or what the consistency relation gives.
    pub fn dn_re(&self) -> f64 {
        self.dn_re
    }

    /// The end of inflation.
    pub fn ln_a_inf(&self) -> f64 {
        self.ln_a_re - self.dn_re
    }

    /// The end of reheating.
    pub fn ln_a_re(&self) -> f64 {
        self.ln_a_re
    }

    /// ln(a h) at the end of reheating.
    #[doc(hidden)]
    pub fn ln_k_re(&self) -> f64 {
        self.ln_k_re
    }

    /// ln(a h), with h = H / (100 km/s/Mpc). During reheating H goes as a^(-3/2).
    #[doc(hidden)]
    pub fn ln_k_horizon(&self, ln_a: f64) -> f64 {
        if ln_a < self.ln_a_re {
            return self.ln_k_re - 0.5 * (ln_a - self.ln_a_re);
        }
        0.5 * self.densities.a4_h2(ln_a.exp(), radiation(ln_a).0).ln() - ln_a
    }

    /// The frequency of the mode that fills the horizon at `ln_a`: aH / 2 pi.
    pub fn log10_f_horizon(&self, ln_a: f64) -> f64 {
        log10_f_of(self.ln_k_horizon(ln_a))
    }

    /// sigma = 1 + w = -(2/3) dln H/dln a. It jumps at a_re, where this gives the later value.
    pub fn sigma(&self, ln_a: f64) -> f64 {
        if ln_a < self.ln_a_re {
            return 1.0;
        }
        let (a, (radiation, slope)) = (ln_a.exp(), radiation(ln_a));
        (4.0 - self.densities.a4_h2_slope(a, slope) / self.densities.a4_h2(a, radiation)) / 3.0
    }

    /// f_re = a_re H_re / 2 pi.
    pub fn log10_f_re(&self) -> f64 {
        log10_f_of(self.ln_k_re)
    }

    /// f_inf = f_re e^(DN_re / 2), the horizon at the end of inflation.
    pub fn log10_f_inf(&self) -> f64 {
        self.log10_f_re() + 0.5 * self.dn_re * LOG10_E
    }

    /// The lower of the two ultraviolet cutoffs: f_inf, and the frequency where P = 1.
    pub fn log10_f_max(&self) -> f64 {
        self.log10_f_inf().min(self.primordial.log10_f_nonlinear())
    }

    /// w_r and w_m of the late universe, roughly: the massive neutrino counts as matter.
    #[doc(hidden)]
    pub fn late_densities(&self) -> (f64, f64) {
        let relativistic = *RADIATION_AFTER_ANNIHILATION;
        let radiation = OMEGA_PHOTON_H2 * relativistic + self.densities.extra_radiation;
        (radiation, self.densities.matter + OMEGA_PHOTON_H2 * (RADIATION_TODAY.0 - relativistic))
    }

    /// The least aH / 2 pi up to today. Lower frequencies have never been inside the horizon.
    pub fn log10_f_min(&self) -> f64 {
        // d(aH)/da = 0 where 2 w_Lambda a^4 = w_m a + 2 w_r. aH is stationary there, so a rough root will do.
        // By then the massive neutrino is matter: the part of R that grows as a.
        let (Densities { matter, extra_radiation, lambda, .. }, (all, neutrino)) =
            (self.densities, *RADIATION_TODAY);
        let radiation = OMEGA_PHOTON_H2 * (all - neutrino) + extra_radiation;
        let matter = matter + OMEGA_PHOTON_H2 * neutrino;
        if 2.0 * lambda <= matter + 2.0 * radiation {
            return log10_f_of(self.h0().ln());
        }
        let mut a = (matter / (2.0 * lambda)).cbrt().max((radiation / lambda).sqrt().sqrt());
        for _ in 0..2 {
            a -= (2.0 * lambda * a.powi(4) - matter * a - 2.0 * radiation)
                / (8.0 * lambda * a.powi(3) - matter);
        }
        self.log10_f_horizon(a.min(1.0).ln())
    }

    /// The conformal time today, Int da / (a^2 h), to about a percent. It sets the period of the
    /// spectrum's oscillation at the lowest frequencies.
    #[doc(hidden)]
    pub fn conformal_age(&self) -> f64 {
        let (radiation, matter) = self.late_densities();
        let without_lambda = 2.0 / ((radiation + matter).sqrt() + radiation.sqrt());
        GAUSS_LEGENDRE.iter().fold(without_lambda, |age, &(a, weight)| {
            let others = radiation + matter * a;
            age + weight * (1.0 / (others + self.densities.lambda * a.powi(4)).sqrt() - 1.0 / others.sqrt())
        })
    }

    /// When the stiff fluid and radiation are equally dense, if that is after reheating.
    pub fn ln_a_kination_end(&self) -> Option<f64> {
        let ln_a = self.settle(|radiation| 0.5 * (self.densities.stiff / radiation).ln());
        (ln_a > self.ln_a_re).then_some(ln_a)
    }

    /// When matter and radiation are equally dense, if that is before today.
    pub fn ln_a_matter_equality(&self) -> Option<f64> {
        let ln_a = self.settle(|radiation| (radiation / self.densities.matter).ln());
        (ln_a < 0.0).then_some(ln_a)
    }

    /// Iterates ln a = `rule`(w_gamma (R(a) + C dN)), which settles quickly as R varies slowly.
    fn settle(&self, rule: impl Fn(f64) -> f64) -> f64 {
        (0..8)
            .fold(-20.0, |ln_a, _| rule(OMEGA_PHOTON_H2 * radiation(ln_a).0 + self.densities.extra_radiation))
    }

    /// For BBN codes: the stiff fluid's density over the photons' at 27e9 K.
    pub fn kappa_s(&self) -> f64 {
        let photons = OMEGA_PHOTON_H2 * (T_BBN_GEV / T0_GEV).powi(4);
        self.densities.stiff * (-6.0 * ln_a_at_temperature(T_BBN_GEV)).exp() / photons
    }

    /// For BBN codes: the extra radiation's density over the photons' at 27e9 K.
    pub fn kappa_r(&self) -> f64 {
        let cooling = T0_GEV / (T_BBN_GEV * ln_a_at_temperature(T_BBN_GEV).exp());
        self.delta_neff() * NEUTRINO_OVER_PHOTON * cooling.powi(4)
    }

    /// The numbers that go with a spectrum on this background.
    pub fn summary(&self) -> Summary {
        self.summary_from(self.log10_f_min())
    }

    /// The same, for a caller that has worked out f_min already.
    #[doc(hidden)]
    pub fn summary_from(&self, log10_f_min: f64) -> Summary {
        Summary {
            delta_neff_gw: self.delta_neff_gw,
            log10_f_min,
            log10_f_max: self.log10_f_max(),
            log10_f_re: self.log10_f_re(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn background(values: &[(&str, f64)]) -> Background {
        Background::new(&Parameters::from_names([("r", 0.01)].iter().chain(values).copied()).unwrap())
            .unwrap()
    }

    #[test]
    fn sigma_is_the_slope_of_the_hubble_rate() {
        let history = background(&[("kappa10", 0.1), ("T_re", 100.0), ("DN_re", 5.0)]);
        for step in 1..400 {
            let ln_a = -0.1 * f64::from(step);
            let slope = (history.ln_k_horizon(ln_a + 1e-6) - history.ln_k_horizon(ln_a - 1e-6)) / 2e-6;
            assert!((history.sigma(ln_a) - 2.0 / 3.0 * (1.0 - slope)).abs() < 1e-6, "at ln a = {ln_a}");
        }
    }

    #[test]
    fn f_min_is_the_least_horizon_frequency() {
        for (omega_c, h0) in [(0.12, 67.0), (0.001, 100.0), (0.99, 20.0), (0.3, 69.0), (0.0, 200.0)] {
            let history = background(&[("Omega_bh2", omega_c / 5.0), ("Omega_ch2", omega_c), ("H0", h0)]);
            let scanned =
                (0..5000).map(|step| history.log10_f_horizon(-1e-3 * f64::from(step))).fold(0.0, f64::min);
            assert!(
                (history.log10_f_min() - scanned).abs() < 1e-4,
                "{} against {scanned}",
                history.log10_f_min()
            );
        }
    }

    #[test]
    fn equality_has_plancks_redshift() {
        let z = (-background(&[]).ln_a_matter_equality().unwrap()).exp() - 1.0;
        assert!((z - 3402.0).abs() < 26.0, "{z}");
        assert_eq!(background(&[]).ln_a_kination_end(), None);
    }
}
