//! What CAMB and CLASS call our parameters.

use crate::Parameter;

/// The Standard Model's N_eff, from which `DN_eff` counts.
pub const STANDARD_NEFF: f64 = 3.044;

/// Another code's name for a parameter, or for a function of it.
#[derive(Clone, Copy)]
pub struct Synonym {
    names: &'static [&'static str],
    /// Our parameter.
    pub parameter: Parameter,
    /// How ours follows from theirs, if they differ.
    pub(crate) rule: &'static str,
    /// The same as a function, unless it needs another parameter.
    pub convert: Option<fn(f64) -> f64>,
}

const fn same(parameter: Parameter, names: &'static [&'static str]) -> Synonym {
    Synonym { names, parameter, rule: "", convert: Some(|value| value) }
}

const fn related(
    parameter: Parameter,
    names: &'static [&'static str],
    rule: &'static str,
    convert: Option<fn(f64) -> f64>,
) -> Synonym {
    Synonym { names, parameter, rule, convert }
}

const SYNONYMS: [Synonym; 12] = {
    use Parameter::*;
    [
        same(OmegaBh2, &["ombh2", "omega_b", "omegabh2"]),
        same(OmegaCh2, &["omch2", "omega_cdm", "omega_c", "omegach2"]),
        same(As, &["As"]),
        same(Nt, &["nt"]),
        same(NtRun, &["ntrun", "alpha_t"]),
        related(H0, &["h"], "H0 = 100 h", Some(|h| 100.0 * h)),
        related(
            As,
            &["logA", "ln10^{10}A_s", "ln_A_s_1e10"],
            "A_s = 1e-10 times its exponential",
            Some(|ln| 1e-10 * ln.exp()),
        ),
        related(DnEff, &["nnu", "N_eff", "Neff"], "DN_eff = N_eff - 3.044", Some(|all| all - STANDARD_NEFF)),
        related(DnEff, &["N_ur"], "DN_eff = N_ur - 2.0308, with one massive neutrino", None),
        related(OmegaBh2, &["Omega_b", "omegab"], "Omega_bh2 = Omega_b h^2", None),
        related(OmegaCh2, &["Omega_cdm", "Omega_c", "omegac"], "Omega_ch2 = Omega_cdm h^2", None),
        related(
            H0,
            &["cosmomc_theta", "theta_MC_100", "theta", "thetastar", "100*theta_s", "theta_s_100"],
            "an angle cannot set it",
            None,
        ),
    ]
};

impl Synonym {
    /// Letter case counts: `omega_b` is `Omega_b` h^2.
    pub fn named(name: &str) -> Option<Self> {
        SYNONYMS.into_iter().find(|synonym| synonym.names.contains(&name))
    }
}

/// The tilt that CAMB and CLASS take when they have r and no tilt: slow roll, to second order.
pub fn implied_tilt(r: f64, n_s: f64) -> f64 {
    -r / 8.0 * (2.0 - n_s - r / 8.0)
}
