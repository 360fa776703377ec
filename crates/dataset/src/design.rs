//! Everything that decides a data set's numbers.

use crate::{DataSetError, Prior, Resampling, hypercube};
use sagenet_cosmology::Parameters;

/// The hypercube takes 4 bytes a draw and parameter, and the file 7 kB a draw.
pub(crate) const MOST_DRAWS: usize = 10_000_000;

/// A plan for a data set. One design gives the same numbers on any number of threads.
#[derive(Clone, Debug)]
pub struct Design {
    prior: Prior,
    draws: usize,
    seed: u64,
    resampling: Resampling,
}

impl Design {
    /// A Latin hypercube of `draws` points, with the default resampling.
    pub fn new(prior: Prior, draws: usize, seed: u64) -> Result<Self, DataSetError> {
        if !(1..=MOST_DRAWS).contains(&draws) {
            return Err(DataSetError::Draws { draws, limit: MOST_DRAWS });
        }
        Ok(Self { prior, draws, seed, resampling: Resampling::default() })
    }

    /// Chooses how each curve is brought to 256 points.
    #[must_use]
    pub fn with_resampling(self, resampling: Resampling) -> Self {
        Self { resampling, ..self }
    }

    /// The prior.
    pub fn prior(&self) -> &Prior {
        &self.prior
    }

    /// The number of draws, with those that get left out.
    pub fn draws(&self) -> usize {
        self.draws
    }

    /// The seed of the hypercube.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How each curve is brought to 256 points.
    pub fn resampling(&self) -> Resampling {
        self.resampling
    }

    /// The draws, in order.
    pub fn points(&self) -> impl Iterator<Item = Result<Parameters, DataSetError>> {
        let unfit = |error: sagenet_cosmology::ParameterError| DataSetError::Prior {
            name: self.prior.name().into(),
            problem: error.to_string(),
        };
        hypercube::draws(&self.prior, self.draws, self.seed).map(move |point| point.map_err(unfit))
    }

    /// The command that makes this data set.
    pub fn command(&self) -> String {
        let Self { prior, draws, seed, resampling } = self;
        let flag = |name: &str| {
            format!(" --{}{}", name.replace('_', "-"), if name == "neutrino_damping" { "" } else { " FILE" })
        };
        let flags: String = prior.extensions().names().map(flag).collect();
        format!(
            "cargo xtask gen-data --prior {} --draws {draws} --seed {seed} --resample {}{flags}",
            prior.name(),
            resampling.name()
        )
    }
}
