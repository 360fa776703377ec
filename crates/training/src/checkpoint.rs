//! The whole state of a run, in one file.

use crate::{
    TrainingError,
    optimiser::Learner,
    recipe::{Architecture, Recipe},
};
use sagenet_emulator::file::{FileProblem, TensorFile};
use sagenet_files::Existing;
use sagenet_plot::{Axis, Figure, Panel, Series};
use serde::{Deserialize, Serialize};
use std::path::Path;

const TENSORS: [&str; 4] = ["weights", "first_moment", "second_moment", "best_weights"];

/// What a resumed run must have in common with the first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(crate) architecture: Architecture,
    pub(crate) recipe: Recipe,
    pub(crate) data_command: String,
    pub(crate) data_checksum: u32,
}

/// A row of the loss log.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogRow {
    pub(crate) step: usize,
    /// The mean since the row before.
    pub(crate) training_loss: f64,
    pub(crate) validation_loss: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Log {
    pub(crate) rows: Vec<LogRow>,
    /// The sum of the training losses since the last row.
    pub(crate) pending_loss: f64,
}

impl Log {
    /// The first row with the least validation loss.
    pub(crate) fn best(&self) -> Option<&LogRow> {
        self.rows.iter().min_by(|left, right| left.validation_loss.total_cmp(&right.validation_loss))
    }

    pub(crate) fn figure(&self, architecture: Architecture) -> Figure {
        let line = |loss: fn(&LogRow) -> f64| {
            Series::line(self.rows.iter().map(|row| (row.step as f64, loss(row).log10())))
        };
        let loss = match architecture {
            Architecture::Lstm => "mean squared error (standardised)",
            Architecture::Compact => "sum of the zones' rms errors (dex)",
        };
        let mut panel = Panel::new("", Axis::linear("step"), Axis::log(loss))
            .with(line(|row| row.training_loss).named("training"))
            .with(line(|row| row.validation_loss).named("validation").coloured(1));
        if let Some(best) = self.best() {
            panel = panel.with_marker("best", best.step as f64);
        }
        Figure::new(&format!("Loss of the {} model", architecture.name()), 1, vec![panel])
    }

    pub(crate) fn to_csv(&self) -> String {
        let line = |row: &LogRow| format!("{},{:e},{:e}\n", row.step, row.training_loss, row.validation_loss);
        ["step,training_loss,validation_loss\n".to_owned()]
            .into_iter()
            .chain(self.rows.iter().map(line))
            .collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Checkpoint {
    pub(crate) identity: Identity,
    pub(crate) learner: Learner,
    /// The weights at [`Log::best`].
    pub(crate) best_weights: Vec<f32>,
    pub(crate) log: Log,
}

impl Checkpoint {
    pub(crate) fn new(identity: Identity, weights: Vec<f32>) -> Self {
        Self { identity, best_weights: weights.clone(), learner: Learner::new(weights), log: Log::default() }
    }

    pub(crate) fn write(&self, path: &Path) -> Result<(), TrainingError> {
        let Learner { step, weights, moments: [first, second] } = &self.learner;
        let mut file = TensorFile::new("checkpoint");
        file.set("identity", &self.identity);
        file.set("step", step);
        file.set("weight_count", &weights.len());
        file.set("log", &self.log);
        for (name, values) in TENSORS.into_iter().zip([weights, first, second, &self.best_weights]) {
            file.set_tensors(&vec![(name.into(), vec![values.len()])], values);
        }
        Ok(sagenet_files::write(path, &file.to_bytes()?, Existing::Replace)?)
    }

    pub(crate) fn read(path: &Path) -> Result<Self, FileProblem> {
        let file = TensorFile::read(path, "checkpoint")?;
        let count = file.get("weight_count")?;
        let [weights, first, second, best] =
            TENSORS.map(|name| file.tensor(name, &[count]).map(<[f32]>::to_vec));
        let learner = Learner { step: file.get("step")?, weights: weights?, moments: [first?, second?] };
        Ok(Self { identity: file.get("identity")?, learner, best_weights: best?, log: file.get("log")? })
    }

    /// Takes up a stored run in place of this new one, unless it is another run. With `lengthen`,
    /// the number of steps may differ.
    pub(crate) fn resumed_from(self, path: &Path, lengthen: bool) -> Result<Self, TrainingError> {
        let refuse = |problem: String| TrainingError::Checkpoint { path: path.into(), problem };
        let mut stored = Self::read(path).map_err(|problem| refuse(problem.to_string()))?;
        let (old, new) = (&mut stored.identity, &self.identity);
        if lengthen {
            old.recipe.steps = new.recipe.steps;
        }
        if old.architecture != new.architecture {
            return Err(refuse(format!(
                "it trains the {} model: give that --model",
                old.architecture.name()
            )));
        }
        if let Some(difference) = first_difference(&old.recipe, &new.recipe) {
            return Err(refuse(format!(
                "it has another recipe ({difference}): give the same --recipe and --steps"
            )));
        }
        if old.data_checksum != new.data_checksum || stored.best_weights.len() != self.best_weights.len() {
            return Err(refuse(format!(
                "it has another data set: give the --data that `{}` made",
                old.data_command
            )));
        }
        if stored.learner.step > new.recipe.steps {
            return Err(refuse(format!(
                "it is at step {} already: give --steps of that or more",
                stored.learner.step
            )));
        }
        Ok(stored)
    }
}

fn first_difference(old: &Recipe, new: &Recipe) -> Option<String> {
    let (old, new) = (serde_json::to_value(old).ok()?, serde_json::to_value(new).ok()?);
    let (field, value) = old.as_object()?.iter().find(|(field, value)| new[field] != **value)?;
    Some(format!("{field} = {value}, not {}", new[field]))
}
