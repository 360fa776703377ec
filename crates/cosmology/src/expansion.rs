//! Any expansion history: a background with its tables.

use crate::{
    Background, Extensions, NoSpectrum, Parameter, Parameters, Reheating, constants::log10_f_of, decay,
    era::Era,
};
use std::sync::Arc;

/// A [`Background`] with its [`Extensions`], which answers at every time and frequency.
#[derive(Clone, Debug)]
pub struct Expansion {
    background: Background,
    extensions: Extensions,
    /// The eras of gradual reheating, and the extra radiation that they were found with.
    decay: Option<(Arc<[Era]>, f64)>,
}

/// A change of era.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Boundary {
    /// The subscript of its N and f: `jump`, `early`, `re`, `kr` or `eq`.
    pub subscript: &'static str,
    /// What happens there.
    pub name: &'static str,
    /// When.
    pub ln_a: f64,
}

impl From<Background> for Expansion {
    fn from(background: Background) -> Self {
        Self { background, extensions: Extensions::default(), decay: None }
    }
}

impl Expansion {
    /// The history without the waves' backreaction.
    pub fn new(parameters: &Parameters, extensions: &Extensions) -> Result<Self, NoSpectrum> {
        Self::settled(Background::with_tables(parameters, extensions)?, extensions)
    }

    /// The same point's history when the waves weigh `delta_neff_gw` neutrino species.
    pub fn with_waves(&self, delta_neff_gw: f64) -> Result<Self, NoSpectrum> {
        // Less than this moves the eras of a decay by under 1e-5.
        const UNSEEN: f64 = 2e-5;
        let background = self.background.with_waves(delta_neff_gw)?;
        if self.decay.as_ref().is_some_and(|decay| (background.delta_neff() - decay.1).abs() < UNSEEN) {
            return Ok(Self { background, ..self.clone() });
        }
        // Less than this moves the pivot by under the tolerance to which it was found.
        const UNSEEN_BY_A_POTENTIAL: f64 = 1e-9;
        if self.decay.is_none()
            && (background.delta_neff() - self.background.delta_neff()).abs() < UNSEEN_BY_A_POTENTIAL
        {
            return Ok(Self { background, ..self.clone() });
        }
        Self::settled(background, &self.extensions)
    }

    fn settled(mut background: Background, extensions: &Extensions) -> Result<Self, NoSpectrum> {
        const MOST_PASSES: usize = 10;
        const TOLERANCE: f64 = 1e-5;
        let with_inflation = |background| {
            extensions.potential.as_ref().map_or(Ok(background), |inflaton| inflaton.settled(background))
        };
        if extensions.reheating == Reheating::Sudden {
            return Ok(Self {
                background: with_inflation(background)?,
                extensions: extensions.clone(),
                decay: None,
            });
        }
        // The decay moves f_inf. With a potential that moves the pivot, and so the length of reheating.
        let mut eras = Vec::new();
        for _ in 0..MOST_PASSES {
            let (dn_re, (found, own)) = (background.dn_re(), decay::eras(&background));
            (background, eras) = (with_inflation(background.with_decay(found))?, own);
            if eras[0].e_folds > 0.0 && eras[0].e_folds + background.dn_re() - dn_re > 0.0 {
                eras[0].e_folds += background.dn_re() - dn_re;
                break;
            }
            if (background.dn_re() - dn_re).abs() < TOLERANCE {
                break;
            }
        }
        let decay = Some((eras.into(), background.delta_neff()));
        background.require_allowed_power()?;
        Ok(Self { background, extensions: extensions.clone(), decay })
    }

    /// All that does not need the tables' rows.
    pub fn background(&self) -> &Background {
        &self.background
    }

    /// The tables and the damping.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// The eras from the end of inflation to the standard history, the earliest first. None has a length of 0.
    #[doc(hidden)]
    pub fn eras(&self) -> impl DoubleEndedIterator<Item = Era> {
        let (reheating, table) = (self.background.reheating(), self.extensions.w_table.as_deref());
        let start = [reheating.ln_a_start(), reheating.ln_k_start()];
        let rows = table
            .into_iter()
            .flat_map(move |table| (0..table.rows().len() - 1).rev().map(move |row| table.era(row, start)));
        let early = table.is_none().then(|| self.background.early_era());
        let decay = self.decay.iter().flat_map(|decay| decay.0.iter().copied());
        rows.chain(early)
            .chain(self.decay.is_none().then_some(reheating))
            .chain(decay)
            .filter(|era| era.e_folds > 0.0)
    }

    /// The part of `w_table` or of a decay that holds this time, if there is one.
    fn tabulated_era(&self, ln_a: f64) -> Option<Era> {
        if let Some((eras, _)) =
            self.decay.as_ref().filter(|_| ln_a >= self.background.ln_a_reheating_begins())
        {
            return eras.iter().find(|era| ln_a < era.ln_a_end).copied();
        }
        let (table, reheating) = (self.extensions.w_table.as_ref()?, self.background.reheating());
        let start = [reheating.ln_a_start(), reheating.ln_k_start()];
        (ln_a < start[0]).then(|| table.era(table.row_after(start[0] - ln_a), start))
    }

    /// The frequency of the mode that fills the horizon at `ln_a`: log10(aH / 2 pi / Hz).
    pub fn log10_f_horizon(&self, ln_a: f64) -> f64 {
        self.tabulated_era(ln_a)
            .map_or_else(|| self.background.log10_f_horizon(ln_a), |era| log10_f_of(era.ln_k_at(ln_a)))
    }

    /// sigma = 1 + w. Where it jumps, this gives the later value.
    pub fn sigma(&self, ln_a: f64) -> f64 {
        self.tabulated_era(ln_a).map_or_else(|| self.background.sigma(ln_a), |era| 1.0 + era.w_at(ln_a))
    }

    /// log10 P at log10(f / Hz), with the primordial table in it.
    #[inline]
    pub fn log10_power(&self, log10_f: f64) -> f64 {
        if let Some(inflaton) = &self.extensions.potential {
            return inflaton.log10_power(&self.background)(log10_f);
        }
        let shape = self.extensions.primordial.as_ref().map_or(0.0, |table| table.log10_shape_at(log10_f));
        self.background.primordial().log10_at(log10_f) + shape
    }

    /// Adds log10 P at each log10(f / Hz) to these values, but without any primordial table.
    #[doc(hidden)]
    pub fn add_smooth_power(&self, log10_f: &[f64], values: &mut [f64]) {
        let pairs = values.iter_mut().zip(log10_f);
        if let Some(inflaton) = &self.extensions.potential {
            let mut log10_power = inflaton.log10_power(&self.background);
            return pairs.for_each(|(value, &log10_f)| *value += log10_power(log10_f));
        }
        let primordial = self.background.primordial();
        pairs.for_each(|(value, &log10_f)| *value += primordial.log10_at(log10_f));
    }

    /// The changes of era that there are, from the jumps of a `w_table` to matter equality.
    pub fn boundaries(&self) -> Vec<Boundary> {
        let background = &self.background;
        let start = background.reheating().ln_a_start();
        let rows = self.extensions.w_table.as_ref().map_or(&[][..], |table| table.rows());
        let is_jump =
            |pair: &&[[f64; 2]]| pair[0][0] == pair[1][0] && pair[0][1] != pair[1][1] && pair[0][0] > 0.0;
        let jumps =
            rows.windows(2).rev().filter(is_jump).map(|pair| ("jump", "jump in w", Some(start - pair[0][0])));
        let is_kination = background.parameters()[Parameter::WStiff] == 1.0;
        let others = [
            (
                "early",
                "start of reheating",
                (background.ln_a_inf() < start && background.dn_re() > 0.0).then_some(start),
            ),
            ("re", "end of reheating", Some(background.ln_a_re())),
            (
                "kr",
                if is_kination { "end of kination" } else { "end of the stiff era" },
                background.ln_a_kination_end(),
            ),
            ("eq", "matter equality", background.ln_a_matter_equality()),
        ];
        jumps
            .chain(others)
            .filter_map(|(subscript, name, ln_a)| Some(Boundary { subscript, name, ln_a: ln_a? }))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{WTable, constants::ln_k_of};

    #[test]
    fn sigma_is_the_slope_of_the_hubble_rate_and_the_eras_join_up() {
        let values =
            [("r", 0.01), ("kappa10", 0.1), ("T_re", 100.0), ("DN_re", 5.0), ("w_re", 0.7), ("w_stiff", 0.6)];
        let table = WTable::new(vec![[0.0, 0.2], [1.0, 0.9], [1.0, -0.1], [4.0, 0.5]]).unwrap();
        let tabulated = Extensions { w_table: Some(table.into()), ..Extensions::default() };
        for (early, extensions) in [(4.0, Extensions::default()), (0.0, tabulated)] {
            let point = Parameters::from_names(values.into_iter().chain([("DN_early", early)])).unwrap();
            let expansion = Expansion::new(&point, &extensions).unwrap();
            let ln_k = |ln_a: f64| ln_k_of(expansion.log10_f_horizon(ln_a));
            for ln_a in (1..437).map(|step| -0.1 * f64::from(step)) {
                let slope = (ln_k(ln_a + 1e-6) - ln_k(ln_a - 1e-6)) / 2e-6;
                assert!((expansion.sigma(ln_a) - 2.0 / 3.0 * (1.0 - slope)).abs() < 1e-6, "at ln a = {ln_a}");
            }
            let background = expansion.background();
            let mut reached = [background.ln_a_inf(), ln_k_of(background.log10_f_inf())];
            for era in expansion.eras().flat_map(|era| era.parts(3)) {
                assert!(
                    (era.ln_a_start() - reached[0]).abs() + (era.ln_k_start() - reached[1]).abs() < 1e-12
                );
                reached = [era.ln_a_end, era.ln_k_end];
            }
            assert!(reached[0] == background.ln_a_re() && (reached[1] - ln_k(reached[0])).abs() < 1e-12);
        }
    }
}
