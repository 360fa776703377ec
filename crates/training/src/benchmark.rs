//! `cargo xtask bench --device NAME`: the time of a training step.

use crate::{TrainingError, recipe::Recipe, task::Task};
use rand::{SeedableRng, rngs::ChaCha8Rng};
use std::time::{Duration, Instant};

const LEAST_TIME: Duration = Duration::from_secs(5);

/// Times the loss and its gradient on the recipe's batch. The optimiser is left out, as it always runs on the CPU.
pub(crate) fn curves_a_second(task: &dyn Task, recipe: &Recipe) -> Result<f64, TrainingError> {
    let weights = task.initial_weights(&mut ChaCha8Rng::seed_from_u64(recipe.seed));
    let rows: Vec<usize> = (0..task.training_rows()).cycle().take(recipe.batch_size).collect();
    let step = || task.loss_and_gradient(&weights, &rows, 0).map(drop);
    #[cfg(any(feature = "cuda", feature = "gpu"))]
    if let launches @ 1.. = crate::gpu::count_launches(step)? {
        sagenet_dataset::program::tell(format!("a step launches {launches} kernels"));
    }
    let (started, mut steps) = (Instant::now(), 0);
    while started.elapsed() < LEAST_TIME {
        step()?;
        steps += 1;
    }
    Ok((steps * rows.len()) as f64 / started.elapsed().as_secs_f64())
}
