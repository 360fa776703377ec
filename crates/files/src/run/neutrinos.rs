//! CLASS counts its massless neutrinos as `N_ur`, so N_eff also needs its massive ones.

use crate::numbers::parse_number;
use sagenet_cosmology::internal::STANDARD_NEFF;

/// At CLASS's own temperature for them, each massive neutrino counts as this much.
const NEFF_OF_A_MASSIVE_ONE: f64 = 1.0132;
const USUAL_TEMPERATURE: f64 = 0.71611;

/// The standard N_eff was 3.046 before it was 3.044, and `N_ur` is quoted for either.
const STANDARD_VALUES_DIFFER_BY: f64 = 0.0021;

pub(crate) const MASSLESS: &str = "N_ur";

/// What a run says of its massive neutrinos: each setting's values, or `None` if they vary or are unreadable.
#[derive(Debug, Default)]
pub(crate) struct Neutrinos {
    massive: Vec<(&'static str, Option<Vec<f64>>)>,
}

impl Neutrinos {
    pub(crate) fn take(&mut self, name: &str, text: &str) {
        let name = ["N_ncdm", "deg_ncdm", "T_ncdm"].into_iter().find(|known| *known == name);
        self.massive.extend(name.map(|name| (name, text.split(',').map(parse_number).collect())));
    }

    /// `DN_eff` less `N_ur`, if that is the same at every point.
    pub(crate) fn offset(&self) -> Option<f64> {
        let values = |name: &str, usual: f64| match self.massive.iter().find(|setting| setting.0 == name) {
            Some((_, values)) => values.clone(),
            None => Some(vec![usual]),
        };
        let species = *values("N_ncdm", 0.0)?.first()?;
        let degeneracies = values("deg_ncdm", 1.0)?;
        let count = species * degeneracies.iter().sum::<f64>() / degeneracies.len() as f64;
        let is_usual =
            values("T_ncdm", USUAL_TEMPERATURE)?.iter().all(|one| (one - USUAL_TEMPERATURE).abs() < 1e-4);
        is_usual.then_some(NEFF_OF_A_MASSIVE_ONE * count - STANDARD_NEFF)
    }

    /// `DN_eff` for a fixed `N_ur`.
    pub(crate) fn extra_radiation(&self, massless: f64) -> Option<f64> {
        let extra = massless + self.offset()?;
        Some(if extra.abs() < STANDARD_VALUES_DIFFER_BY { 0.0 } else { extra })
    }
}
