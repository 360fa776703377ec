//! A source as plain data.

use crate::SpecError;
use sagenet_cosmology::{
    Declaration, FormulaSource, Quantity, Source, SourceError, Sources, TableSource,
    internal::{Recipe, built_in_sources, quoted},
};
use sagenet_induced::Scalar;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// An item of `sources` in a parameter file and in JSON output. It has one of `formula`, `rows` and `built_in`, unless it
/// was a function.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[expect(missing_docs, reason = "docs/sources.md describes the keys")]
pub struct WrittenSource {
    pub name: Option<String>,
    pub quantity: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<Vec<[f64; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub built_in: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fmin: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fmax: Option<f64>,
    pub primordial: bool,
}

impl From<&Declaration> for WrittenSource {
    fn from(declaration: &Declaration) -> Self {
        let [fmin, fmax] = declaration.band_hz.unwrap_or([0.0; 2]).map(|end| end.is_normal().then_some(end));
        let (name, quantity) = (Some(declaration.name.clone()), Some(declaration.quantity.to_string()));
        let common =
            Self { name, quantity, fmin, fmax, primordial: declaration.is_primordial, ..Self::default() };
        match &declaration.recipe {
            Recipe::Formula(text) => Self { formula: Some(text.clone()), ..common },
            Recipe::Table { rows, .. } => Self { rows: Some(rows.to_vec()), ..common },
            Recipe::BuiltIn(name) => Self { built_in: Some(name.clone()), ..common },
            Recipe::Function => common,
        }
    }
}

impl WrittenSource {
    fn source(&self) -> Result<Arc<dyn Source>, SpecError> {
        let refusal = |problem: &str| {
            SourceError(format!(
                "the source {} {problem}",
                quoted(self.name.as_deref().unwrap_or(Declaration::UNNAMED))
            ))
        };
        if self.quantity.as_deref() == Some(&Quantity::PZeta.to_string()) {
            return Ok(Arc::new(match (self.formula.as_ref().xor(self.built_in.as_ref()), &self.rows) {
                (Some(text), None) => Scalar::parse(text)?,
                (None, Some(rows)) => Scalar::of(Arc::new(TableSource::new(Quantity::PZeta, rows.clone())?)),
                _ => return Err(SourceError("the scalar power needs one of formula, rows and built_in. If it was a function, give it again".into()).into()),
            }));
        }
        let quantity = || {
            self.quantity
                .as_ref()
                .ok_or_else(|| refusal("needs its quantity: give omega or h2omega"))?
                .parse()
        };
        Ok(match (&self.formula, &self.rows, &self.built_in) {
            (Some(text), None, None) => Arc::new(FormulaSource::parse(quantity()?, text)?),
            (None, Some(rows), None) => Arc::new(TableSource::new(quantity()?, rows.clone())?),
            (None, None, Some(name)) => {
                let known = built_in_sources().into_iter().find(|known| known.declaration().name == *name);
                known.ok_or_else(|| refusal("is not built in"))?
            }
            (None, None, None) => {
                return Err(refusal("has no formula and no rows, as it was a function: give it again").into());
            }
            _ => return Err(refusal("must have only one of formula, rows and built_in").into()),
        })
    }

    /// The same as a scalar power, unless it says that it is something else.
    #[must_use]
    pub fn as_a_scalar(self) -> Self {
        Self { quantity: self.quantity.or(Some(Quantity::PZeta.to_string())), ..self }
    }

    /// What a source says of itself, with this name, this band and whether it is primordial.
    pub fn applied_to(&self, mut declaration: Declaration) -> Declaration {
        declaration.name = self.name.clone().unwrap_or(declaration.name);
        declaration.is_primordial |= self.primordial;
        if self.fmin.or(self.fmax).is_none() {
            return declaration;
        }
        declaration.within([self.fmin.unwrap_or(0.0), self.fmax.unwrap_or(f64::INFINITY)])
    }

    /// The source, with what is said of it.
    pub fn opened(&self) -> Result<(Declaration, Arc<dyn Source>), SpecError> {
        let source = self.source()?;
        Ok((self.applied_to(source.declaration()), source))
    }

    /// Those sources, and this one.
    pub fn added_to(&self, sources: Sources) -> Result<Sources, SpecError> {
        let (declaration, source) = self.opened()?;
        Ok(sources.with_declared(declaration, source)?)
    }
}

/// The value of `scalar`: a name or a formula, or else as a source is written.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum WrittenScalar {
    Text(String),
    Whole(Box<WrittenSource>),
}

impl From<&Declaration> for WrittenScalar {
    fn from(declaration: &Declaration) -> Self {
        match (&declaration.recipe, declaration.band_hz) {
            (Recipe::Formula(text) | Recipe::BuiltIn(text), None) => Self::Text(text.clone()),
            _ => Self::Whole(Box::new(declaration.into())),
        }
    }
}

impl From<WrittenScalar> for WrittenSource {
    fn from(scalar: WrittenScalar) -> Self {
        match scalar {
            WrittenScalar::Text(text) => Self { formula: Some(text), ..Self::default() },
            WrittenScalar::Whole(whole) => *whole,
        }
        .as_a_scalar()
    }
}
