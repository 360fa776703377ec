//! From sampled numbers to a point.

use crate::{Derived, Distributions};
use rayon::prelude::*;
use sagenet_cosmology::{Extensions, OwnError, Parameter, ParametersBuilder, Point};
use sagenet_observations::Input;
use std::{fmt::Debug, sync::Arc};

/// One draw of the prior.
#[derive(Clone, Debug)]
pub struct Draw {
    pub(crate) given: ParametersBuilder,
    /// The model's inputs, and then the data's nuisance parameters.
    pub(crate) numbers: Vec<f64>,
    pub(crate) input_count: usize,
}

impl Draw {
    /// The parameters that the prior gives, which are all but the model's outputs.
    pub fn given(&self) -> ParametersBuilder {
        self.given
    }

    /// The same draw with other parameters, to pass on to another model.
    #[must_use]
    pub fn with_given(&self, given: ParametersBuilder) -> Self {
        Self { given, ..self.clone() }
    }

    /// The values of the model's inputs, in their order.
    pub fn inputs(&self) -> &[f64] {
        &self.numbers[..self.input_count]
    }
}

/// A theory of the early universe, which turns numbers of its own into a point. Only [`point`](Self::point) is required.
pub trait Model: Debug + Send + Sync {
    /// The point of one draw.
    fn point(&self, draw: &Draw) -> Result<Point, OwnError>;

    /// The same for many draws at once.
    fn points(&self, draws: &[Draw]) -> Result<Vec<Point>, OwnError> {
        let found: Vec<_> = draws.par_iter().with_max_len(64).map(|draw| self.point(draw)).collect();
        found.into_iter().collect()
    }

    /// Whether [`points`](Self::points) gains from many draws. If not, a fit makes each point where it solves it.
    #[doc(hidden)]
    fn prefers_batches(&self) -> bool {
        true
    }

    /// A quicker model with nearly the same points, for the search of a fit over this prior. No result rests on it.
    #[doc(hidden)]
    fn for_a_search(&self, _prior: &Distributions) -> Option<Arc<dyn Model>> {
        None
    }

    /// Its own numbers, which the fit samples.
    fn inputs(&self) -> Vec<Input> {
        Vec::new()
    }

    /// The parameters that it sets, and that the prior therefore may not.
    fn outputs(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// Numbers that follow from a solved point. They go into the chain, and data may read them.
    fn derived(&self) -> Vec<Derived> {
        Vec::new()
    }

    /// The tables and switches that all its points share.
    fn extensions(&self) -> Extensions {
        Extensions::default()
    }
}

/// The paper's model, in which the prior gives every parameter.
#[derive(Clone, Debug, Default)]
pub struct PaperModel(Extensions);

impl PaperModel {
    /// With these tables and switches.
    pub fn new(extensions: Extensions) -> Self {
        Self(extensions)
    }
}

impl Model for PaperModel {
    fn point(&self, draw: &Draw) -> Result<Point, OwnError> {
        Point::new(&draw.given, self.0.clone())
    }

    fn prefers_batches(&self) -> bool {
        false
    }

    fn for_a_search(&self, _: &Distributions) -> Option<Arc<dyn Model>> {
        let mut extensions = self.0.clone();
        extensions.may_be_rough = true;
        Some(Arc::new(Self(extensions)))
    }

    fn extensions(&self) -> Extensions {
        self.0.clone()
    }
}
