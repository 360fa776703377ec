//! What the training loop needs to know of a network.

use crate::TrainingError;
use rand::rngs::ChaCha8Rng;
use sagenet_emulator::file::TensorFile;

/// A loss and its gradient, unless the device fails.
pub(crate) type Step = Result<(f64, Vec<f32>), TrainingError>;

/// A network with its training and validation examples.
pub(crate) trait Task: Send + Sync {
    fn training_rows(&self) -> usize;

    /// A checksum of the training examples, so that a resumed run is sure to have the same ones.
    fn checksum(&self) -> u32;

    fn initial_weights(&self, random: &mut ChaCha8Rng) -> Vec<f32>;

    /// The mean loss over these training rows, and its gradient. Neither depends on the number of threads.
    fn loss_and_gradient(&self, weights: &[f32], rows: &[usize], step: usize) -> Step;

    /// Always on the CPU, so that the best step is chosen alike on every device.
    fn validation_loss(&self, weights: &[f32]) -> Result<f64, TrainingError>;

    /// A model file with the architecture, the scalers and the weights.
    fn model(&self, weights: &[f32]) -> TensorFile;
}

/// Adds up, in order, the losses and gradients of the parts of a batch.
pub(crate) fn sum_in_order(parts: Vec<Step>) -> Step {
    let add = |(loss, mut gradient): (f64, Vec<f32>), part: (f64, Vec<f32>)| {
        gradient.iter_mut().zip(part.1).for_each(|(sum, term)| *sum += term);
        (loss + part.0, gradient)
    };
    let parts: Vec<_> = parts.into_iter().collect::<Result<_, _>>()?;
    Ok(parts.into_iter().reduce(add).unwrap_or_default())
}

pub(crate) fn checksum(values: impl Iterator<Item = f32>) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    values.for_each(|value| hasher.update(&value.to_le_bytes()));
    hasher.finalize()
}
