//! What a chain lacks, and the files beside it hold: the settings of the run that made it.

mod cobaya;
mod montepython;
mod neutrinos;

pub(crate) use montepython::ColumnNames;
pub(crate) use neutrinos::MASSLESS;

use crate::{
    ReadError,
    entries::{Given, TableCache},
    error::Problem,
    numbers::parse_number,
    value::Entry,
};
use sagenet_cosmology::{
    Parameter,
    internal::{Field, NearMiss, Synonym},
};
use sagenet_inflation::Choice;
use std::path::Path;

const PIVOTS: [&str; 3] = ["pivot_scalar", "pivot_tensor", "k_pivot"];
const PIVOT_PER_MPC: f64 = 0.05;

/// What our background holds fixed: other codes' names, our value, and what it is.
const HELD_FIXED: [(&[&str], f64, &str); 5] = [
    (&["TCMB", "T_cmb"], 2.7255, "CMB temperature"),
    (&["omk", "omegak", "Omega_k"], 0.0, "curvature"),
    (&["w", "w0_fld"], -1.0, "dark energy"),
    (&["wa", "wa_fld"], 0.0, "dark energy"),
    (&["mnu", "m_ncdm"], 0.06, "neutrino mass"),
];

/// The names of the scalar tilt, and CAMB's default.
pub(crate) const SCALAR_TILT: [&str; 2] = ["ns", "n_s"];
const DEFAULT_SCALAR_TILT: f64 = 0.96;

#[derive(Debug, Default)]
pub(crate) struct Run {
    /// The file that describes it.
    pub(crate) name: String,
    pub(crate) fixed: Given,
    /// Parameters that the run set in a way that only its chain can show, with what to say if it does not.
    pub(crate) doubts: Vec<NearMiss>,
    pub(crate) warnings: Vec<String>,
    /// Columns whose values must be multiplied by a factor.
    pub(crate) scales: Vec<(String, f64)>,
    /// The parameters of its parts that only its chain can show.
    pub(crate) varying_shape: Vec<String>,
    /// What the run fixed, sampled or worked out from others.
    inputs: Vec<String>,
    has_camb_or_class: bool,
    pub(crate) neutrinos: neutrinos::Neutrinos,
    /// `N_ur`, if it is fixed.
    massless: Option<f64>,
    /// Whether our own `fit` made it, so that no other column can mean a parameter.
    pub(crate) is_ours: bool,
}

impl Run {
    /// The run of Cobaya, of MontePython or of our own `fit` that made a chain, if its files are there.
    pub(crate) fn of_chain(chain: &Path, tables: &mut TableCache) -> Result<Option<Self>, ReadError> {
        let run = match cobaya::run_of(chain, tables)? {
            Some(run) => Some(run),
            None => montepython::run_of(chain)?,
        };
        run.map(Self::with_neutrinos).transpose().map_err(|problem| ReadError::of(chain, problem))
    }

    fn with_neutrinos(mut self) -> Result<Self, Problem> {
        if let Some(extra) = self.massless.and_then(|massless| self.neutrinos.extra_radiation(massless)) {
            self.fixed.spec.values.insert(Parameter::DnEff, extra)?;
        }
        Ok(self)
    }

    pub(crate) fn is_input(&self, name: &str) -> bool {
        self.inputs.iter().any(|input| input == name)
    }

    /// If the run left the tensor tilt to CAMB or CLASS, the scalar tilt for rows without their own.
    pub(crate) fn scalar_tilt_for_implied_tilt(&self) -> Option<f64> {
        (self.has_camb_or_class && self.is_input("r"))
            .then(|| self.fixed.scalar_tilt.unwrap_or(DEFAULT_SCALAR_TILT))
    }

    /// Takes one of the run's parameters or settings.
    fn take(&mut self, entry: &Entry) -> Result<(), Problem> {
        let (name, text) = (entry.name.as_str(), entry.value.fixed_text().unwrap_or_default());
        // CLASS's `scc` asks for its default, and a derived parameter has neither a value nor a prior.
        if text.eq_ignore_ascii_case("scc") || text.is_empty() && entry.value.get("prior").is_none() {
            return Ok(());
        }
        self.inputs.push(name.into());
        let value = parse_number(text);
        self.check_conventions(name, value)?;
        self.neutrinos.take(name, text);
        if name == MASSLESS {
            self.massless = value;
        }
        if SCALAR_TILT.contains(&name) {
            self.fixed.scalar_tilt = value;
        }

        let (field, synonym) = (Field::named(name).ok().flatten(), Synonym::named(name));
        let known = field.map(|field| field.parameter).or(synonym.map(|synonym| synonym.parameter));
        let Some(parameter) = known.or(set_indirectly_by(name)) else { return Ok(()) };
        // Cobaya writes `true` in place of a function that it cannot write out.
        let varies = text.is_empty() || text.starts_with("lambda") || text.eq_ignore_ascii_case("true");
        match (value, synonym.and_then(|synonym| synonym.convert)) {
            (Some(value), Some(convert)) => self.fixed.spec.values.insert(parameter, convert(value))?,
            _ if field.is_some() && !varies => self.fixed.insert(entry)?,
            _ => {
                let advice = format!(
                    "{} sets {parameter} through `{name}`, and the chain lacks it: give its value",
                    self.name
                );
                self.doubts.push(NearMiss { parameter, advice });
            }
        }
        Ok(())
    }

    /// Its potential and its sources without any values. The caller's sources take the place of its own.
    pub(crate) fn parts(&self, overrides: &Choice) -> Choice {
        let (own, mut parts) = (&self.fixed.spec.choice, Choice::default());
        parts.potential = own.potential.clone();
        parts.sources = own.sources.overridden_by(&overrides.sources);
        parts
    }

    /// Takes those of the run's parameters that belong to these parts.
    fn take_shape(&mut self, parts: &Choice, params: &[Entry]) {
        for entry in params {
            let value = entry.value.fixed_text().and_then(parse_number);
            match (parts.plain(&entry.name, value.unwrap_or(f64::NAN)), value) {
                (Ok((name, value)), Some(_)) => self.fixed.spec.choice.shape.push((name.into(), value)),
                (Ok((name, _)), None) => self.varying_shape.push(name.into()),
                (Err(_), _) => {}
            }
        }
        // A fixed logarithm may feed a function for the number itself.
        let fixed = &self.fixed.spec.choice.shape;
        self.varying_shape.retain(|name| fixed.iter().all(|number| number.0 != *name));
    }

    /// `value` is `None` if it varies.
    fn check_conventions(&mut self, name: &str, value: Option<f64>) -> Result<(), Problem> {
        if PIVOTS.contains(&name) && value != Some(PIVOT_PER_MPC) {
            return Err(Problem::Syntax(format!(
                "the run has its own {name}, and our r, n_t and A_s are at 0.05/Mpc: move them there, and give them \
                 in a table of your own"
            )));
        }
        let held = HELD_FIXED.iter().find(|held| held.0.contains(&name) && Some(held.1) != value);
        if let Some((_, ours, what)) = held {
            self.warnings.push(format!(
                "{}: the run has its own {what}, and the spectra take {name} = {ours}",
                self.name
            ));
        }
        Ok(())
    }
}

/// The parameter that CAMB or CLASS solves for when it is given this.
fn set_indirectly_by(name: &str) -> Option<Parameter> {
    match name {
        "sigma8" | "S8" => Some(Parameter::As),
        "omegam" | "Omega_m" | "omega_m" | "ommh2" | "omegamh2" => Some(Parameter::OmegaCh2),
        _ => None,
    }
}
