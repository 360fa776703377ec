//! Parameters that a likelihood or a part of a model takes by name.

/// The prior that a number has unless the user gives it another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are named as in a prior's file")]
pub enum DefaultPrior {
    Fixed(f64),
    Uniform([f64; 2]),
    LogUniform([f64; 2]),
    Normal { mean: f64, sigma: f64 },
}

/// In a default prior, a mean that moves by `slope` times another number's distance from `centre`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Correlation {
    pub with: &'static str,
    pub centre: f64,
    pub slope: f64,
}

/// A parameter that is taken by name: a nuisance parameter, a model's own, or one that the fit has already.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Its name in priors and chains.
    pub name: String,
    /// Its label in figures, where `⟦` and `⟧` enclose a subscript.
    pub label: String,
    /// Without one, the prior must give it, or it must be a number that the fit has.
    pub default_prior: Option<DefaultPrior>,
    /// The least and the greatest value that it may take.
    pub allowed: [f64; 2],
    #[doc(hidden)]
    pub correlation: Option<Correlation>,
}

impl Input {
    /// A number without a default prior, which may have any finite value.
    pub fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            label: name.into(),
            default_prior: None,
            allowed: [f64::MIN, f64::MAX],
            correlation: None,
        }
    }

    /// Gives it a default prior, so that a fit samples it.
    #[must_use]
    pub fn with_prior(self, prior: DefaultPrior) -> Self {
        Self { default_prior: Some(prior), ..self }
    }

    /// Sets its label to a symbol with a subscript, which may be empty.
    #[must_use]
    pub fn with_label(self, symbol: &str, subscript: &str) -> Self {
        Self {
            label: if subscript.is_empty() { symbol.into() } else { format!("{symbol}⟦{subscript}⟧") },
            ..self
        }
    }

    /// Limits its values.
    #[must_use]
    pub fn within(self, allowed: [f64; 2]) -> Self {
        Self { allowed, ..self }
    }
}
