//! Sources of waves beside the vacuum's: what one must give, and those that are built in.

mod batch;
mod binaries;
mod formula;
mod induced;
pub(crate) mod panels;
mod potential;
mod set;
mod survey;
mod table;
mod values;

pub use binaries::BlackHoleBinaries;
pub use formula::FormulaSource;
pub use induced::{InducedWaves, ScalarPeak};
pub(crate) use potential::PotentialPower;
pub use potential::{PowerAt, ScalarModes};
pub use set::{MOST_SOURCES, Sources};
pub use table::TableSource;
pub use values::SourceWaves;

use crate::{Expansion, INDUCED, Input, NoSpectrum, OwnError, text::quoted};
use std::{fmt, str::FromStr, sync::Arc};

/// The sources that have names. A new one is a file in this folder, and a row here.
pub fn built_in_sources() -> Vec<Arc<dyn Source>> {
    vec![Arc::new(BlackHoleBinaries)]
}

/// Anything that makes a background of waves. Its spectrum today adds to those of the model's other parts.
///
/// ```
/// use sagenet_cosmology::{Declaration, Input, OwnError, Quantity, Source, Sources};
///
/// #[derive(Debug)]
/// struct Flat;
///
/// impl Source for Flat {
///     fn declaration(&self) -> Declaration {
///         Declaration::new("flat", Quantity::H2Omega, vec![Input::named("level")]).primordial([1e-9, 1.0])
///     }
///
///     fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
///         Ok(vec![values[0]; hertz.len()])
///     }
/// }
///
/// let waves = Sources::default().with(std::sync::Arc::new(Flat))?.shaped(&[("level".into(), 1e-8)])?;
/// assert!((waves.delta_neff(0.45)? - 1e-8 * 1e9f64.ln() / 5.616e-6).abs() < 1e-5);
/// # Ok::<(), OwnError>(())
/// ```
pub trait Source: fmt::Debug + Send + Sync {
    /// Its name, its parameters and what its values are. It is asked once.
    fn declaration(&self) -> Declaration;

    /// Its spectrum at ascending frequencies in Hz, within any band. `values` are those of its parameters, in their order.
    fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError>;

    /// The frequencies in Hz of its steps and narrow peaks, at least within this span. If it does not know them,
    /// they are searched for at a thousand frequencies a decade, which is slow.
    fn breaks(&self, _values: &[f64], _span_hz: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        Ok(None)
    }

    /// [`at`](Self::at) for many points, end to end. Fits call this first if the declaration says that it is faster.
    fn at_each(&self, points: &[Vec<f64>], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        Ok(points.iter().map(|values| self.at(values, hertz)).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// For a scalar power, the waves that it induces on a history. `waves` gives the power, with its values checked.
    #[doc(hidden)]
    fn induced(&self, _waves: &SourceWaves, _history: &Expansion) -> Result<InducedWaves, NoSpectrum> {
        Err(NoSpectrum::Failed {
            cause: "a source that gives P_zeta must be wrapped in `sagenet_induced::Scalar`".into(),
        })
    }
}

/// A source is not well formed, or lacks a value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct SourceError(#[doc(hidden)] pub String);

/// What a source's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// Omega_GW, with the point's own H0 in the critical density.
    Omega,
    /// h^2 Omega_GW.
    H2Omega,
    /// The curvature power P_zeta. The source's waves are those that it induces: see `sagenet-induced`.
    PZeta,
}

impl fmt::Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Omega => "omega",
            Self::H2Omega => "h2omega",
            Self::PZeta => "P_zeta",
        })
    }
}

impl FromStr for Quantity {
    type Err = SourceError;

    fn from_str(name: &str) -> Result<Self, SourceError> {
        let known =
            [Self::Omega, Self::H2Omega].into_iter().find(|one| one.to_string().eq_ignore_ascii_case(name));
        known.ok_or_else(|| {
            SourceError(format!("the quantity {} is not allowed: give omega or h2omega", quoted(name)))
        })
    }
}

/// How a source can be made again.
#[derive(Clone, Debug, PartialEq)]
pub enum Recipe {
    /// From this formula in f.
    Formula(String),
    /// From rows of f in Hz and the quantity.
    Table {
        /// The rows.
        rows: Arc<[[f64; 2]]>,
        /// Their file, with the choices of its columns.
        file: Option<String>,
    },
    /// By this name.
    BuiltIn(String),
    /// Only by its author.
    Function,
}

/// What a source says of itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name among the parts of a spectrum.
    pub name: String,
    /// What its values are.
    pub quantity: Quantity,
    /// Its parameters. Two sources that use one name share that parameter.
    pub inputs: Vec<Input>,
    /// The frequencies outside which it has no waves.
    pub band_hz: Option<[f64; 2]>,
    /// Whether its waves were there before nucleosynthesis. They then count in Delta N_eff,GW, and it needs a band.
    pub is_primordial: bool,
    /// Whether [`Source::at_each`] is faster than a call for each point.
    pub prefers_batches: bool,
    #[doc(hidden)]
    pub recipe: Recipe,
}

impl Declaration {
    /// The name of a source that was given none. Later ones get a number after it.
    pub const UNNAMED: &str = "source";

    /// A source at all frequencies, which does not count in Delta N_eff,GW.
    pub fn new(name: &str, quantity: Quantity, inputs: Vec<Input>) -> Self {
        let (name, recipe) = (name.into(), Recipe::Function);
        Self { name, quantity, inputs, band_hz: None, is_primordial: false, prefers_batches: false, recipe }
    }

    /// Whether it gives P_zeta. Any band is then that of the power, and not of the waves.
    pub fn is_scalar(&self) -> bool {
        self.quantity == Quantity::PZeta
    }

    /// Whether it is the scalar power that a solved point has from its potential.
    pub(crate) fn is_of_a_potential(&self) -> bool {
        matches!(&self.recipe, Recipe::BuiltIn(name) if name == potential::OF_THE_POTENTIAL)
    }

    /// Says that it is primordial, with waves only in this band.
    #[must_use]
    pub fn primordial(self, band_hz: [f64; 2]) -> Self {
        Self { band_hz: Some(band_hz), is_primordial: true, ..self }
    }

    /// Narrows its band to this one.
    #[must_use]
    pub fn within(self, [from, to]: [f64; 2]) -> Self {
        let [own_from, own_to] = self.band_hz.unwrap_or([from, to]);
        // A NaN stays, to be refused.
        let band = [if from < own_from { own_from } else { from }, if to > own_to { own_to } else { to }];
        Self { band_hz: Some(band), ..self }
    }

    /// What to call it in a message or a title: its name, or its formula if it was given none.
    #[doc(hidden)]
    pub fn title(&self) -> &str {
        match &self.recipe {
            Recipe::Formula(formula) if self.name == Self::UNNAMED || self.is_scalar() => formula,
            Recipe::BuiltIn(name) if self.is_scalar() => name,
            _ => &self.name,
        }
    }

    /// As `source=...` or `scalar=...`, in a list of what a point has.
    #[doc(hidden)]
    pub fn setting(&self) -> String {
        format!("{}={}", if self.is_scalar() { "scalar" } else { "source" }, self.title())
    }

    /// Which source it is, in a message.
    #[doc(hidden)]
    pub fn subject(&self) -> String {
        match self.title() {
            INDUCED if self.is_scalar() => "the scalar power".into(),
            title if self.is_scalar() => format!("the scalar power {}", quoted(title)),
            title => format!("the source {}", quoted(title)),
        }
    }

    /// What `--source` or `--scalar` takes for it, if anything does.
    #[doc(hidden)]
    pub fn text(&self) -> Option<String> {
        let start = match &self.recipe {
            Recipe::Formula(formula) if self.is_scalar() => formula.clone(),
            Recipe::Formula(formula) => format!("{}={formula}", self.quantity),
            Recipe::Table { file, .. } => file.clone()?,
            Recipe::BuiltIn(name) => name.clone(),
            Recipe::Function => return None,
        };
        let ends = ["fmin", "fmax"].into_iter().zip(self.band_hz.unwrap_or([0.0; 2]));
        let band: String =
            ends.filter(|end| end.1.is_normal()).map(|(name, hertz)| format!(":{name}={hertz:e}")).collect();
        if self.is_scalar() {
            return Some(start + &band);
        }
        let name = if self.name == Self::UNNAMED { String::new() } else { format!(":name={}", self.name) };
        Some(format!("{start}{name}{band}{}", if self.is_primordial { ":primordial" } else { "" }))
    }
}

/// Its name and what it is, for a summary.
impl fmt::Display for Declaration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.name == Self::UNNAMED { String::new() } else { format!("{}: ", self.name) };
        let quantity = self.quantity;
        match &self.recipe {
            Recipe::Formula(formula) => write!(out, "{name}{quantity} = {formula}"),
            Recipe::Table { rows, .. } => write!(out, "{name}{quantity} from {} rows", rows.len()),
            Recipe::BuiltIn(shape) if self.is_scalar() => write!(out, "{name}{quantity} is {shape}"),
            Recipe::BuiltIn(_) => write!(out, "{}", self.name),
            Recipe::Function => write!(out, "{name}{quantity} from your function"),
        }?;
        if let Some([from, to]) = self.band_hz.map(|band| band.map(crate::rounded)) {
            write!(out, ", from {from} to {to} Hz")?;
        }
        write!(out, "{}", if self.is_primordial && !self.is_scalar() { ", primordial" } else { "" })
    }
}
