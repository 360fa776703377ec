//! The training loop, the same for every network.

use crate::{
    TrainingError,
    checkpoint::{Checkpoint, LogRow},
    task::Task,
};
use rand::{SeedableRng, rngs::ChaCha8Rng, seq::SliceRandom};
use sagenet_dataset::program;
use std::time::{Duration, Instant};

/// Training rows, epoch after shuffled epoch. A batch depends only on the seed and its step, so
/// that a resumed run meets the same ones.
struct Batches {
    seed: u64,
    epoch: Option<usize>,
    order: Vec<usize>,
}

impl Batches {
    fn at(&mut self, step: usize, size: usize) -> Vec<usize> {
        let rows = self.order.len();
        let row = |position: usize| {
            let epoch = position / rows;
            if self.epoch.replace(epoch) != Some(epoch) {
                let mut random = ChaCha8Rng::seed_from_u64(self.seed);
                // Stream 0 made the first weights.
                random.set_stream(epoch as u64 + 1);
                self.order = (0..rows).collect();
                self.order.shuffle(&mut random);
            }
            self.order[position % rows]
        };
        (step * size..(step + 1) * size).map(row).collect()
    }
}

/// Trains to the recipe's last step. `save` is called at each checkpoint and on Ctrl-C, and only
/// ever with finite weights.
pub(crate) fn run(
    task: &dyn Task,
    state: &mut Checkpoint,
    save: impl Fn(&Checkpoint) -> Result<(), TrainingError>,
) -> Result<(), TrainingError> {
    let recipe = state.identity.recipe.clone();
    let mut batches = Batches { seed: recipe.seed, epoch: None, order: vec![0; task.training_rows()] };
    let (started, first_step) = (Instant::now(), state.learner.step);
    let bar = program::progress_bar(recipe.steps, "steps")
        .with_position(first_step as u64)
        .with_finish(indicatif::ProgressFinish::AndClear);
    let mut kept = first_step;
    save(state)?;
    while state.learner.step < recipe.steps {
        if program::interrupted() {
            save(state)?;
            return Err(TrainingError::Interrupted { step: state.learner.step });
        }
        let rows = batches.at(state.learner.step, recipe.batch_size);
        let (loss, gradient) = task.loss_and_gradient(&state.learner.weights, &rows, state.learner.step)?;
        let finite = state.learner.advance(&recipe, gradient)? && loss.is_finite();
        let step = state.learner.step;
        if !finite {
            return Err(TrainingError::Diverged { step, kept });
        }
        state.log.pending_loss += loss;
        bar.set_position(step as u64);
        if !step.is_multiple_of(recipe.checkpoint_every) && step < recipe.steps {
            continue;
        }

        let validation_loss = task.validation_loss(&state.learner.weights)?;
        if !validation_loss.is_finite() {
            return Err(TrainingError::Diverged { step, kept });
        }
        let steps_since = step - state.log.rows.last().map_or(0, |row| row.step);
        let training_loss = std::mem::take(&mut state.log.pending_loss) / steps_since as f64;
        state.log.rows.push(LogRow { step, training_loss, validation_loss });
        if state.log.best().is_some_and(|best| best.step == step) {
            state.best_weights.clone_from(&state.learner.weights);
        }
        save(state)?;
        kept = step;

        let seconds_a_step = started.elapsed().as_secs_f64() / (step - first_step) as f64;
        let left =
            indicatif::HumanDuration(Duration::from_secs_f64(seconds_a_step * (recipe.steps - step) as f64));
        let rate = recipe.batch_size as f64 / seconds_a_step;
        let losses = format!("loss {training_loss:.3e}, validation {validation_loss:.3e}");
        bar.suspend(|| {
            program::tell(format!("step {step}/{}: {losses}, {rate:.0} curves/s, {left} left", recipe.steps))
        });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_epoch_meets_every_row_once_and_a_batch_needs_no_past() {
        let fresh = || Batches { seed: 5, epoch: None, order: vec![0; 12] };
        let mut unbroken = fresh();
        let batches: Vec<_> = (0..6).map(|step| unbroken.at(step, 4)).collect();
        let mut epoch = batches[3..].concat();
        assert_ne!(epoch, batches[..3].concat());
        epoch.sort_unstable();
        assert_eq!(epoch, (0..12).collect::<Vec<_>>());
        assert_eq!(fresh().at(4, 4), batches[4]);
    }
}
