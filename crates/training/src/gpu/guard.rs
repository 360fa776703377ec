//! Turns a GPU's failure into an error, at once.
//!
//! burn reports a missing driver or a full memory by panicking, often on a thread of its own. It then
//! goes on with buffers that do not exist, and may return wrong numbers or never return. So its work runs
//! on another thread, and the caller stops waiting at the first panic.

use crate::{
    TrainingError,
    task::{Step, Task},
};
use rand::rngs::ChaCha8Rng;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use sagenet_emulator::file::TensorFile;
use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Arc, LazyLock, mpsc},
    thread,
};

/// Always the same thread, because burn keeps a queue and a pool of the GPU's memory for each one.
static WORKER: LazyLock<Result<ThreadPool, ThreadPoolBuildError>> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(1).build());

/// The result of `work`, or the first panic on any other thread than the caller's.
pub(super) fn guard<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, TrainingError> + Send + 'static,
) -> Result<T, TrainingError> {
    let worker = WORKER.as_ref().map_err(|cause| TrainingError::device_failed(&cause.to_string()))?;
    let (sender, outcomes) = mpsc::channel();
    let usual_hook = Arc::new(panic::take_hook());
    let (caller, callers_hook, failures) = (thread::current().id(), Arc::clone(&usual_hook), sender.clone());
    panic::set_hook(Box::new(move |panic| {
        if thread::current().id() == caller {
            return callers_hook(panic);
        }
        let reason = panic.payload_as_str().unwrap_or("no reason was given");
        failures.send(Err(TrainingError::device_failed(reason))).ok();
    }));
    worker.spawn(move || {
        if let Ok(outcome) = panic::catch_unwind(AssertUnwindSafe(work)) {
            sender.send(outcome).ok();
        }
    });
    // After a failure our hook stays, as burn's threads go on panicking.
    let value = outcomes.recv().map_err(|cause| TrainingError::device_failed(&cause.to_string()))??;
    drop(panic::take_hook());
    if let Some(hook) = Arc::into_inner(usual_hook) {
        panic::set_hook(hook);
    }
    Ok(value)
}

/// A task whose every step is guarded, so that nothing from a failed step reaches a checkpoint.
pub(crate) struct Guarded(pub(crate) Arc<dyn Task>);

impl Task for Guarded {
    fn loss_and_gradient(&self, weights: &[f32], rows: &[usize], step: usize) -> Step {
        let (task, weights, rows) = (Arc::clone(&self.0), weights.to_vec(), rows.to_vec());
        guard(move || task.loss_and_gradient(&weights, &rows, step))
    }

    fn training_rows(&self) -> usize {
        self.0.training_rows()
    }

    fn checksum(&self) -> u32 {
        self.0.checksum()
    }

    fn initial_weights(&self, random: &mut ChaCha8Rng) -> Vec<f32> {
        self.0.initial_weights(random)
    }

    fn validation_loss(&self, weights: &[f32]) -> Result<f64, TrainingError> {
        self.0.validation_loss(weights)
    }

    fn model(&self, weights: &[f32]) -> TensorFile {
        self.0.model(weights)
    }
}
