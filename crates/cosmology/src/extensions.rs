//! What a point has beside its numbers.

use crate::{
    Backreaction, Inflaton, NoSpectrum, Parameter, ParameterError, Parameters, ParametersBuilder,
    PrimordialTable, Reheating, Saturation, WTable, parameters::TensorPower,
};
use std::sync::Arc;

/// Tables, a potential, and the switches. The default is the paper's model. A clone shares the tables.
///
/// ```
/// use sagenet_cosmology::{Extensions, Parameter, Parameters, PrimordialTable};
///
/// let mut extensions = Extensions::default();
/// extensions.primordial = Some(PrimordialTable::new(vec![[1e-18, 2e-11], [1e3, 2e-11]])?.into());
/// let point = extensions.point(&Parameters::builder().with(Parameter::As, 2e-9))?;
/// assert!((point[Parameter::R] - 0.01).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extensions {
    /// The equation of state before reheating. It takes the place of `w_early` and `DN_early`.
    pub w_table: Option<Arc<WTable>>,
    /// The shape of the primordial spectrum.
    pub primordial: Option<Arc<PrimordialTable>>,
    /// Whether free-streaming neutrinos damp the modes.
    pub neutrino_damping: bool,
    /// What becomes of a point where P reaches 1.
    pub saturation: Saturation,
    /// A potential, which sets the primordial power and the length of reheating.
    pub potential: Option<Arc<Inflaton>>,
    /// How reheating ends.
    pub reheating: Reheating,
    /// Whether the waves act back.
    pub backreaction: Backreaction,
    /// Whether the point only guides a fit's search, so that the solver may save itself what a likelihood hardly feels.
    #[doc(hidden)]
    pub may_be_rough: bool,
}

impl Extensions {
    /// The checked point that these values give with these tables. With a primordial table and
    /// without `r`, r = S(f_piv) / A_s, so that the table stands as written.
    pub fn point(&self, values: &ParametersBuilder) -> Result<Parameters, ParameterError> {
        if let (Some(_), Some(dn_early)) =
            (&self.w_table, values.get(Parameter::DnEarly).filter(|n| *n > 0.0))
        {
            return Err(ParameterError::TwoEarlyEras { dn_early });
        }
        if self.potential.is_some() {
            let given =
                Parameter::every().find(|&one| one.is_set_by_a_potential() && values.get(one).is_some());
            return match given
                .map(Parameter::name)
                .or(self.primordial.as_ref().map(|_| "the primordial spectrum"))
            {
                Some(name) => Err(ParameterError::SetByPotential { name }),
                None => values.build_for(TensorPower::Potential),
            };
        }
        let a_s = values.get(Parameter::As).or(Parameter::As.default_value());
        match (&self.primordial, values.get(Parameter::R), a_s) {
            (Some(table), None, Some(a_s)) => {
                Parameter::As.check(a_s)?;
                values.with(Parameter::R, table.at_pivot() / a_s).build()
            }
            _ => values.build(),
        }
    }

    /// These, with those that `overrides` has in their place.
    #[must_use]
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        Self {
            w_table: overrides.w_table.clone().or_else(|| self.w_table.clone()),
            primordial: overrides.primordial.clone().or_else(|| self.primordial.clone()),
            potential: overrides.potential.clone().or_else(|| self.potential.clone()),
            may_be_rough: false,
            neutrino_damping: self.neutrino_damping || overrides.neutrino_damping,
            reheating: if overrides.reheating == Reheating::Sudden {
                self.reheating
            } else {
                overrides.reheating
            },
            backreaction: if overrides.backreaction == Backreaction::On {
                self.backreaction
            } else {
                overrides.backreaction
            },
            saturation: if overrides.saturation == Saturation::Cut {
                self.saturation
            } else {
                overrides.saturation
            },
        }
    }

    /// The names of those in use.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let used = [
            self.w_table.is_some(),
            self.primordial.is_some(),
            self.neutrino_damping,
            self.potential.is_some(),
            self.reheating == Reheating::Gradual,
            self.backreaction == Backreaction::Off,
        ];
        ["w_table", "primordial", "neutrino_damping", "potential", "reheating=gradual", "backreaction=off"]
            .into_iter()
            .zip(used)
            .filter_map(|(name, used)| used.then_some(name))
            .chain(self.saturation.setting())
    }

    /// Whether none is in use.
    pub fn is_empty(&self) -> bool {
        self.names().next().is_none()
    }

    /// The answer of an engine that knows no tables and no damping.
    #[doc(hidden)]
    pub fn refuse_tables_and_damping(&self) -> Result<(), NoSpectrum> {
        match self.names().next() {
            Some(name) if Some(name) != self.saturation.setting() => Err(NoSpectrum::Unsupported { name }),
            _ => Ok(()),
        }
    }
}
