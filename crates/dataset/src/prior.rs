//! The priors that a data set can be drawn from.

use crate::DataSetError;
use sagenet_cosmology::{
    Backreaction, Extensions, Parameter, ParameterError, Parameters, ParametersBuilder, Reheating, Saturation,
};
use sagenet_inference::{Distribution, PriorError};

/// A fit's [`Prior`](sagenet_inference::Prior) whose parameters all have bounds, for a model to keep as its ranges.
#[derive(Clone, Debug)]
pub struct Prior(sagenet_inference::Prior);

impl From<PriorError> for DataSetError {
    fn from(error: PriorError) -> Self {
        Self::Prior { name: error.name, problem: error.problem }
    }
}

impl TryFrom<sagenet_inference::Prior> for Prior {
    type Error = DataSetError;

    fn try_from(prior: sagenet_inference::Prior) -> Result<Self, DataSetError> {
        let normal = prior.marginals().find(|(_, marginal)| marginal.normal.is_some());
        let problem = match normal {
            Some((parameter, _)) => {
                format!("{parameter}: `normal` is for fits, since a model needs bounds: use `uniform`")
            }
            None if prior
                .marginals()
                .any(|(parameter, one)| parameter == Parameter::R && one.bounds[0] == 0.0) =>
            {
                "r starts at 0, and a model learns its logarithm: start above 0".into()
            }
            None if prior.extensions().saturation != Saturation::Cut => {
                "a data set keeps the paper's rule at P = 1: leave the saturation at cut".into()
            }
            None if prior.extensions().reheating != Reheating::Sudden
                || prior.extensions().backreaction != Backreaction::On =>
            {
                "a data set keeps the paper's sudden reheating and its backreaction: leave both at their defaults".into()
            }
            None if prior.names_binaries() => {
                "the binaries are no part of a spectrum: leave out log10_A_bhb and gamma_bhb".into()
            }
            None => return Ok(Self(prior)),
        };
        Err(DataSetError::Prior { name: prior.name().into(), problem })
    }
}

impl Prior {
    /// `paper`, `wide`, or the path of a TOML file.
    pub fn named_or_file(name: &str) -> Result<Self, DataSetError> {
        Self::with_extensions(name, &Extensions::default())
    }

    /// The same, with tables or damping that all draws share.
    pub fn with_extensions(name: &str, extensions: &Extensions) -> Result<Self, DataSetError> {
        sagenet_inference::Prior::open(name, &ParametersBuilder::default(), extensions)?.try_into()
    }

    pub(crate) fn parse(name: &str, text: &str, extensions: &Extensions) -> Result<Self, DataSetError> {
        sagenet_inference::Prior::parse(name, text, &ParametersBuilder::default(), extensions)?.try_into()
    }

    /// The name or path that it was given by.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The prior as TOML.
    pub fn text(&self) -> &str {
        self.0.text()
    }

    /// The tables and the damping.
    pub fn extensions(&self) -> &Extensions {
        self.0.extensions()
    }

    /// Each of the paper's eleven parameters with its distribution, and then those beyond them that
    /// are not simply at their defaults.
    pub fn marginals(&self) -> impl Iterator<Item = (Parameter, Distribution)> {
        self.0.marginals()
    }

    /// The point at which number `i` of the marginals has the cumulative probability `share(i)`.
    pub fn point_at(&self, share: impl FnMut(usize) -> f64) -> Result<Parameters, ParameterError> {
        self.0.point_at(share)
    }
}
