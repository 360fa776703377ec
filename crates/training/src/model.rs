//! The record of where a model came from.

use crate::{TrainingError, checkpoint::Checkpoint, recipe::Architecture, split, task::Task};
use sagenet_cosmology::{Parameter, internal::Part};
use sagenet_dataset::{DataSet, Design};
use sagenet_emulator::{file::TensorFile, ranges::Range};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What a model stores under `data`: enough for `evaluate` to know its data set, and so its test split.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) prior: String,
    pub(crate) draws: usize,
    pub(crate) seed: u64,
    /// A checksum of the first draw, which is the same in any data set with the same draws.
    pub(crate) first_draw: u32,
    pub(crate) split_seed: u64,
}

pub(crate) fn first_draw(design: &Design) -> u32 {
    design.points().next().and_then(Result::ok).map_or(0, |point| split::checksum(&point))
}

/// Refuses a data set whose spectra depend on what no model, or not this one, can take in.
pub(crate) fn require_learnable(
    data: &DataSet,
    architecture: Option<Architecture>,
) -> Result<(), TrainingError> {
    let prior = data.design().prior();
    // The compact model's closed forms are those of the paper's eras. P(f) factors out of it.
    let is_new_era =
        |parameter: &Parameter| parameter.is_extended() && parameter.definition().part != Part::Primordial;
    let new_era = prior
        .marginals()
        .map(|entry| entry.0)
        .find(is_new_era)
        .filter(|_| architecture == Some(Architecture::Compact));
    let problem = match (prior.extensions().names().next(), new_era) {
        (Some(name), _) => {
            format!("it was made with {name}, which no model takes in: make it without, or use the solver")
        }
        (None, Some(parameter)) => format!(
            "its prior sets {parameter}, which the compact model cannot take in: leave that out, or use --model lstm"
        ),
        (None, None) => return Ok(()),
    };
    Err(TrainingError::UnfitData { problem })
}

/// The best weights so far, with all of a model's metadata but its scores.
pub(crate) fn best_model(
    task: &dyn Task,
    state: &Checkpoint,
    data: &DataSet,
    train_command: &str,
) -> TensorFile {
    let design = data.design();
    let range = |marginal: sagenet_dataset::Distribution| Range {
        min: marginal.bounds[0],
        max: marginal.bounds[1],
        or_zero: marginal.zero_share > 0.0,
    };
    let ranges: BTreeMap<_, _> =
        design.prior().marginals().map(|(parameter, marginal)| (parameter.name(), range(marginal))).collect();
    let origin = Origin {
        prior: design.prior().text().into(),
        draws: design.draws(),
        seed: design.seed(),
        first_draw: first_draw(design),
        split_seed: state.identity.recipe.seed,
    };
    let mut file = task.model(&state.best_weights);
    file.set("ranges", &ranges);
    file.set("recipe", &state.identity.recipe);
    file.set("data", &origin);
    file.set("commands", &[&design.command(), train_command]);
    file.set("validation", &state.log.best());
    file
}
