//! The expansion history, from the end of inflation to today.

use crate::{
    Backreaction, Extensions, NoSpectrum, Parameter, Parameters, PivotValues, PrimordialPower, Reheating,
    Saturation, Summary,
    constants::{self, KELVIN_IN_GEV, NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2, T0_GEV, log10_f_of},
    decay::Decay,
    densities::Densities,
    era::{Era, horizon_rate},
    numerics::GAUSS_LEGENDRE,
    thermal::{ln_a_at_temperature, radiation},
};
use std::{f64::consts::PI, sync::LazyLock};

/// The temperature at which BBN codes start, 27e9 K.
const T_BBN_GEV: f64 = 27e9 * KELVIN_IN_GEV;

/// The temperature at which `kappa10` is the stiff over the photon density.
const T_KAPPA_GEV: f64 = 0.01;

static LN_A_KAPPA: LazyLock<f64> = LazyLock::new(|| ln_a_at_temperature(T_KAPPA_GEV));

/// R and dR/dln a today.
static RADIATION_TODAY: LazyLock<(f64, f64)> = LazyLock::new(|| radiation(0.0));

/// R once the positrons are gone, while the neutrino is still relativistic.
static RADIATION_AFTER_ANNIHILATION: LazyLock<f64> = LazyLock::new(|| radiation(-16.0).0);

/// The stiff fluid's density at `ln_a`, over the photons' at the temperature `t_gev`.
fn stiff_over_photons([kappa10, w_stiff]: [f64; 2], ln_a: f64, t_gev: f64) -> f64 {
    kappa10 * (-3.0 * (1.0 + w_stiff) * (ln_a - *LN_A_KAPPA)).exp() * (T_KAPPA_GEV / t_gev).powi(4)
}

/// The stiff fluid's Omega h^2 today.
pub fn stiff_density(kappa10: f64, w_stiff: f64) -> f64 {
    OMEGA_PHOTON_H2 * stiff_over_photons([kappa10, w_stiff], 0.0, T0_GEV)
}

impl Parameters {
    /// The stiff fluid's density over the photons' at a temperature in GeV, after reheating.
    pub fn kappa_at(&self, t_gev: f64) -> f64 {
        stiff_over_photons(
            [self[Parameter::Kappa10], self[Parameter::WStiff]],
            ln_a_at_temperature(t_gev),
            t_gev,
        )
    }
}

/// The expansion history of one point, with a given amount of gravitational waves as extra radiation.
///
/// Time is ln a, with a = 1 today. Frequencies are log10(f / Hz) today.
///
/// It holds no rows of any table, so within a `w_table` [`sigma`](Self::sigma) and
/// [`log10_f_horizon`](Self::log10_f_horizon) are NaN, and while an inflaton decays they are rough: ask the [`Expansion`](crate::Expansion).
#[derive(Clone, Copy, Debug)]
pub struct Background {
    parameters: Parameters,
    primordial: PrimordialPower,
    /// Where P = 1, and where a primordial table ends. Either may be infinite.
    log10_f_saturation: f64,
    log10_f_table_end: f64,
    saturation: Saturation,
    inflation: Option<PivotValues>,
    delta_neff_gw: f64,
    acts_back: bool,
    /// If reheating is gradual. It is found by the [`Expansion`](crate::Expansion), and until then changes nothing.
    decay: Option<Decay>,
    densities: Densities,
    ln_a_re: f64,
    /// a, a^p and R then.
    powers_re: [f64; 2],
    radiation_re: f64,
    /// ln(a_re h_re).
    ln_k_re: f64,
    dn_re: f64,
    /// The e-folds before reheating, how far ln(aH) falls in them, and their w unless it is a table.
    dn_early: f64,
    ln_k_fall_early: f64,
    w_early: f64,
}

impl Background {
    /// The history without the waves' backreaction.
    pub fn new(parameters: &Parameters) -> Result<Self, NoSpectrum> {
        Self::with_tables(parameters, &Extensions::default())
    }

    /// The same with tables. Only an [`Expansion`](crate::Expansion) goes on to follow a potential or a decay.
    #[doc(hidden)]
    pub fn with_tables(parameters: &Parameters, extensions: &Extensions) -> Result<Self, NoSpectrum> {
        let has_potential = extensions.potential.is_some();
        if has_potential != parameters.is_for_a_potential()
            || has_potential && extensions.primordial.is_some()
        {
            let cause =
                "a potential and its point go together: make the point with `Extensions::point`".into();
            return Err(NoSpectrum::Failed { cause });
        }
        let ln_a_re = ln_a_at_temperature(parameters[Parameter::TRe]);
        let densities = Densities {
            matter: parameters[Parameter::OmegaBh2] + parameters[Parameter::OmegaCh2],
            stiff: stiff_density(parameters[Parameter::Kappa10], parameters[Parameter::WStiff]),
            stiff_dilution: 3.0 * parameters[Parameter::WStiff] - 1.0,
            extra_radiation: 0.0,
            lambda: 0.0,
        };
        let (w, e_folds) = (parameters[Parameter::WEarly], parameters[Parameter::DnEarly]);
        let (w_early, [dn_early, ln_k_fall_early]) = match &extensions.w_table {
            Some(table) => (f64::NAN, table.span()),
            None => (w, [e_folds, e_folds * horizon_rate(w)]),
        };
        let primordial = PrimordialPower::new(parameters);
        let (table, saturation) = (extensions.primordial.as_deref(), extensions.saturation);
        let last_row = table.and_then(|table| table.log10_f().last());
        let mut background = Self {
            parameters: *parameters,
            primordial,
            log10_f_saturation: if has_potential {
                f64::INFINITY
            } else {
                primordial.log10_f_saturation(table)
            },
            log10_f_table_end: last_row.map_or(f64::INFINITY, |last| last.max(constants::F_PIVOT_HZ.log10())),
            saturation,
            inflation: None,
            delta_neff_gw: 0.0,
            acts_back: extensions.backreaction == Backreaction::On,
            decay: (extensions.reheating == Reheating::Gradual)
                .then_some(Decay { shift: 0.0, ln_a_end: ln_a_re }),
            densities,
            ln_a_re,
            powers_re: densities.powers(ln_a_re),
            radiation_re: radiation(ln_a_re).0,
            ln_k_re: 0.0,
            dn_re: parameters[Parameter::DnRe],
            dn_early,
            ln_k_fall_early,
            w_early,
        };
        background.set_waves(0.0)?;
        Ok(background)
    }

    /// The same point's history when the waves weigh `delta_neff_gw` neutrino species.
    pub fn with_waves(&self, delta_neff_gw: f64) -> Result<Self, NoSpectrum> {
        let mut next = *self;
        next.set_waves(delta_neff_gw)?;
        Ok(next)
    }

    /// The same in place. After an error it is of no use.
    #[doc(hidden)]
    pub fn set_waves(&mut self, delta_neff_gw: f64) -> Result<(), NoSpectrum> {
        if !(0.0..f64::INFINITY).contains(&delta_neff_gw) {
            return Err(NoSpectrum::Failed { cause: format!("Delta N_eff,GW came out as {delta_neff_gw}") });
        }
        self.delta_neff_gw = delta_neff_gw;
        self.densities.extra_radiation = OMEGA_PHOTON_H2 * NEUTRINO_OVER_PHOTON * self.delta_neff();
        self.densities.lambda = 0.0;
        self.densities.lambda = self.h0().powi(2) - self.densities.a4_h2([1.0; 2], RADIATION_TODAY.0);
        self.ln_k_re = 0.5 * self.densities.a4_h2(self.powers_re, self.radiation_re).ln() - self.ln_a_re;
        if self.parameters.has_consistency_relation() {
            // H_inf = pi M_Pl sqrt(r A_s / 2), and reheating lasts until H has fallen to H_re.
            let amplitude = self.parameters[Parameter::R] * self.parameters[Parameter::As];
            let h_inf = PI * constants::planck_rate() * (amplitude / 2.0).sqrt();
            self.set_end_of_inflation(h_inf.ln());
            if self.dn_re < 0.0 {
                return Err(NoSpectrum::Invalid { dn_re: self.dn_re });
            }
        }
        if self.decay.is_some() { Ok(()) } else { self.require_allowed_power() }
    }

    /// More waves only raise f_inf, so a point that is saturated on the way to its fixed point stays so.
    pub(crate) fn require_allowed_power(&self) -> Result<(), NoSpectrum> {
        if self.saturation == Saturation::Reject && self.is_saturated() {
            return Err(NoSpectrum::Saturated { log10_f: self.log10_f_saturation });
        }
        Ok(())
    }

    pub(crate) fn with_decay(self, decay: Decay) -> Self {
        Self { decay: Some(decay), ..self }
    }

    /// ln H_re, in units of 100 km/s/Mpc.
    pub(crate) fn ln_h_re(&self) -> f64 {
        self.ln_k_re - self.ln_a_re
    }

    /// ln H and sigma of the standard history, at any ln a.
    pub(crate) fn standard_at(&self, ln_a: f64) -> [f64; 2] {
        let (powers, (radiation, slope)) = (self.densities.powers(ln_a), radiation(ln_a));
        let a4_h2 = self.densities.a4_h2(powers, radiation);
        [0.5 * a4_h2.ln() - 2.0 * ln_a, (4.0 - self.densities.a4_h2_slope(powers, slope) / a4_h2) / 3.0]
    }

    /// Whether the waves are extra radiation to this history.
    pub(crate) fn acts_back(&self) -> bool {
        self.acts_back
    }

    /// From when the standard history holds: a_re, or under gradual reheating the time when the inflaton is gone.
    #[doc(hidden)]
    pub fn ln_a_standard(&self) -> f64 {
        self.decay.map_or(self.ln_a_re, |decay| decay.ln_a_end)
    }

    /// The horizon then.
    #[doc(hidden)]
    pub fn log10_f_standard(&self) -> f64 {
        self.decay.map_or(self.log10_f_re(), |decay| self.log10_f_horizon(decay.ln_a_end))
    }

    /// When reheating begins.
    #[doc(hidden)]
    pub fn ln_a_reheating_begins(&self) -> f64 {
        self.reheating().ln_a_start()
    }

    /// Makes reheating as long as it takes H to fall from this ln H to H_re. That may be negative.
    pub(crate) fn set_end_of_inflation(&mut self, ln_h_end: f64) {
        let ln_h_start = ln_h_end - self.ln_k_fall_early - self.dn_early;
        self.dn_re = (ln_h_start - self.ln_h_re()) / (1.5 * (1.0 + self.parameters[Parameter::WRe]));
    }

    pub(crate) fn with_inflation(self, found: PivotValues) -> Self {
        Self {
            inflation: Some(found),
            primordial: PrimordialPower::of_inflation(&found, self.parameters[Parameter::As]),
            ..self
        }
    }

    /// What a potential gives, if the point has one. Only [`Expansion::with_waves`](crate::Expansion::with_waves) renews it.
    pub fn inflation(&self) -> Option<&PivotValues> {
        self.inflation.as_ref()
    }

    /// The point.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The primordial tensor power, without any table.
    pub fn primordial(&self) -> &PrimordialPower {
        &self.primordial
    }

    /// H0 / (100 km/s/Mpc).
    pub fn h0(&self) -> f64 {
        self.parameters[Parameter::H0] / 100.0
    }

    /// The waves' energy that this history holds, in neutrino species.
    pub fn delta_neff_gw(&self) -> f64 {
        self.delta_neff_gw
    }

    /// All the extra radiation: dN = `DN_eff` + Delta N_eff,GW, or `DN_eff` alone without backreaction.
    pub fn delta_neff(&self) -> f64 {
        self.parameters[Parameter::DnEff] + if self.acts_back { self.delta_neff_gw } else { 0.0 }
    }

    /// The e-folds of reheating in force: `DN_re`, or what the consistency relation gives.
    pub fn dn_re(&self) -> f64 {
        self.dn_re
    }

    /// The end of inflation.
    pub fn ln_a_inf(&self) -> f64 {
        self.ln_a_reheating_begins() - self.dn_early
    }

    /// The end of reheating.
    pub fn ln_a_re(&self) -> f64 {
        self.ln_a_re
    }

    /// Under gradual reheating, the era that the inflaton would make if it did not decay.
    pub(crate) fn reheating(&self) -> Era {
        let shift = self.decay.map_or(0.0, |decay| decay.shift);
        Era {
            ln_a_end: self.ln_a_re + shift,
            ln_k_end: self.ln_k_re + shift,
            e_folds: self.dn_re,
            w: [self.parameters[Parameter::WRe]; 2],
        }
    }

    pub(crate) fn early_era(&self) -> Era {
        let reheating = self.reheating();
        Era {
            ln_a_end: reheating.ln_a_start(),
            ln_k_end: reheating.ln_k_start(),
            e_folds: self.dn_early,
            w: [self.w_early; 2],
        }
    }

    /// The era that holds a time before a_re.
    fn era_at(&self, ln_a: f64) -> Era {
        if self.dn_early > 0.0 && ln_a < self.ln_a_reheating_begins() {
            self.early_era()
        } else {
            self.reheating()
        }
    }

    /// The frequency of the mode that fills the horizon at `ln_a`: aH / 2 pi.
    pub fn log10_f_horizon(&self, ln_a: f64) -> f64 {
        if ln_a < self.ln_a_standard() {
            return log10_f_of(self.era_at(ln_a).ln_k_at(ln_a));
        }
        log10_f_of(0.5 * self.densities.a4_h2(self.densities.powers(ln_a), radiation(ln_a).0).ln() - ln_a)
    }

    /// sigma = 1 + w = -(2/3) dln H/dln a. Where it jumps, as at a_re, this gives the later value.
    pub fn sigma(&self, ln_a: f64) -> f64 {
        if ln_a < self.ln_a_standard() {
            return 1.0 + self.era_at(ln_a).w[1];
        }
        let (powers, (radiation, slope)) = (self.densities.powers(ln_a), radiation(ln_a));
        (4.0 - self.densities.a4_h2_slope(powers, slope) / self.densities.a4_h2(powers, radiation)) / 3.0
    }

    /// f_re = a_re H_re / 2 pi.
    pub fn log10_f_re(&self) -> f64 {
        log10_f_of(self.ln_k_re)
    }

    /// f_inf, the horizon at the end of inflation.
    pub fn log10_f_inf(&self) -> f64 {
        log10_f_of(self.reheating().ln_k_start() + self.ln_k_fall_early)
    }

    /// The lowest ultraviolet cutoff: f_inf, the frequency where P = 1, or a primordial table's last row.
    pub fn log10_f_max(&self) -> f64 {
        let cut = if self.saturation == Saturation::Ignore { f64::INFINITY } else { self.log10_f_saturation };
        self.log10_f_inf().min(cut).min(self.log10_f_table_end)
    }

    /// Whether the spectrum ends where P = 1, and not at f_inf or a table's end.
    pub fn is_saturated(&self) -> bool {
        self.saturation != Saturation::Ignore && self.power_reaches_one()
    }

    fn power_reaches_one(&self) -> bool {
        self.log10_f_saturation < self.log10_f_inf()
    }

    /// The least aH / 2 pi up to today. Lower frequencies have never been inside the horizon.
    pub fn log10_f_min(&self) -> f64 {
        // d(aH)/da = 0 where 2 omega_Lambda a^4 = omega_m a + 2 omega_r. aH is stationary there, so a rough root will do.
        // By then the massive neutrino is matter: the part of R that grows as a.
        let (Densities { matter, extra_radiation, lambda, stiff, stiff_dilution }, (all, neutrino)) =
            (self.densities, *RADIATION_TODAY);
        let radiation =
            OMEGA_PHOTON_H2 * (all - neutrino) + extra_radiation + stiff * (1.0 + 0.5 * stiff_dilution);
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

    /// omega_gamma (R(a) + C dN).
    fn all_radiation(&self, ln_a: f64) -> f64 {
        OMEGA_PHOTON_H2 * radiation(ln_a).0 + self.densities.extra_radiation
    }

    /// When the stiff fluid and radiation are equally dense, if that is between reheating and today.
    pub fn ln_a_kination_end(&self) -> Option<f64> {
        const BISECTIONS: usize = 48;
        let rules =
            |ln_a: f64| self.densities.stiff > self.all_radiation(ln_a) * self.densities.powers(ln_a)[1];
        let halve = |[early, late]: [f64; 2], _| {
            let middle = 0.5 * (early + late);
            if rules(middle) { [middle, late] } else { [early, middle] }
        };
        (rules(self.ln_a_re) && !rules(0.0)).then(|| (0..BISECTIONS).fold([self.ln_a_re, 0.0], halve)[1])
    }

    /// When matter and radiation are equally dense, if that is before today.
    pub fn ln_a_matter_equality(&self) -> Option<f64> {
        // This settles quickly, as R varies slowly.
        let ln_a = (0..8).fold(-20.0, |ln_a, _| (self.all_radiation(ln_a) / self.densities.matter).ln());
        (ln_a < 0.0).then_some(ln_a)
    }

    /// For BBN codes: the stiff fluid's density over the photons' at 27e9 K.
    pub fn kappa_s(&self) -> f64 {
        self.parameters.kappa_at(T_BBN_GEV)
    }

    /// For BBN codes: the extra radiation's density over the photons' at 27e9 K.
    pub fn kappa_r(&self) -> f64 {
        let cooling = T0_GEV / (T_BBN_GEV * ln_a_at_temperature(T_BBN_GEV).exp());
        self.delta_neff() * NEUTRINO_OVER_PHOTON * cooling.powi(4)
    }

    /// The numbers that go with a spectrum on this background.
    pub fn summary(&self) -> Summary {
        Summary {
            dn_re: self.dn_re,
            power_reaches_one: self.power_reaches_one(),
            delta_neff_gw: self.delta_neff_gw,
            log10_f_min: self.log10_f_min(),
            log10_f_max: self.log10_f_max(),
            log10_f_re: self.log10_f_re(),
            saturated: self.is_saturated(),
            inflation: self.inflation,
            scalar: None,
            reheats_twice: self.w_early.is_nan()
                && self.dn_re > 0.0
                && (self.inflation.is_some() || self.parameters.has_consistency_relation()),
        }
    }
}

/// What the solver and the emulators need of a [`Background`], beyond what users do.
pub trait Internals {
    /// The components after reheating.
    fn densities(&self) -> &Densities;

    /// a_re, and (a^2 h)^2 then.
    fn at_reheating(&self) -> (f64, f64);

    /// omega_r and omega_m of the late universe, roughly: the massive neutrino counts as matter, and
    /// what is left of the stiff fluid as radiation.
    fn late_densities(&self) -> (f64, f64);

    /// The conformal time today, Int da / (a^2 h), to about a percent. It sets the period of the
    /// spectrum's oscillation at the lowest frequencies.
    fn conformal_age(&self) -> f64;
}

impl Internals for Background {
    fn densities(&self) -> &Densities {
        &self.densities
    }

    fn at_reheating(&self) -> (f64, f64) {
        (self.powers_re[0], self.densities.a4_h2(self.powers_re, self.radiation_re))
    }

    fn late_densities(&self) -> (f64, f64) {
        let relativistic = *RADIATION_AFTER_ANNIHILATION;
        let radiation =
            OMEGA_PHOTON_H2 * relativistic + self.densities.extra_radiation + self.densities.stiff;
        (radiation, self.densities.matter + OMEGA_PHOTON_H2 * (RADIATION_TODAY.0 - relativistic))
    }

    fn conformal_age(&self) -> f64 {
        let (radiation, matter) = self.late_densities();
        let without_lambda = 2.0 / ((radiation + matter).sqrt() + radiation.sqrt());
        GAUSS_LEGENDRE.iter().fold(without_lambda, |age, &(a, weight)| {
            let others = radiation + matter * a;
            age + weight * (1.0 / (others + self.densities.lambda * a.powi(4)).sqrt() - 1.0 / others.sqrt())
        })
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
