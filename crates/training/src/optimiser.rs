//! burn's AdamW on the flat weights, with the gradient's norm clipped.

use crate::{TrainingError, recipe::Recipe, weights::values};
use burn::{
    optim::{AdamWConfig, AdamWState, AdaptiveMomentumState, Optimizer},
    tensor::{Device, Tensor, TensorData},
};

/// The weights with all that AdamW remembers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Learner {
    /// Steps taken.
    pub(crate) step: usize,
    pub(crate) weights: Vec<f32>,
    pub(crate) moments: [Vec<f32>; 2],
}

impl Learner {
    pub(crate) fn new(weights: Vec<f32>) -> Self {
        Self { step: 0, moments: [vec![0.0; weights.len()], vec![0.0; weights.len()]], weights }
    }

    /// Takes one step, and returns whether everything is still finite.
    pub(crate) fn advance(&mut self, recipe: &Recipe, gradient: Vec<f32>) -> Result<bool, TrainingError> {
        // PyTorch's value. burn's own, 1e-5, would slow the small gradients of a nearly trained network.
        const EPSILON: f32 = 1e-8;
        let norm = gradient.iter().map(|&part| f64::from(part).powi(2)).sum::<f64>().sqrt();
        let clipping = recipe.clip_norm.map_or(1.0, |most| (most / norm).min(1.0));
        let (device, count) = (Device::flex(), gradient.len());
        let tensor = |values: Vec<f32>| Tensor::<1>::from_data(TensorData::new(values, [count]), &device);
        let [first, second] = std::mem::take(&mut self.moments).map(tensor);
        let adam = AdamWConfig::new()
            .with_beta_1(recipe.betas[0] as f32)
            .with_beta_2(recipe.betas[1] as f32)
            .with_epsilon(EPSILON)
            .with_weight_decay(recipe.weight_decay as f32)
            .build();
        let state = AdamWState::new(AdaptiveMomentumState::new(self.step, first, second));
        let weights = tensor(std::mem::take(&mut self.weights));
        let (weights, state) =
            adam.step(recipe.rate_at(self.step), weights, tensor(gradient) * clipping, Some(state));
        self.weights = values(weights)?;
        if let Some(AdamWState { momentum }) = state {
            self.moments = [values(momentum.moment_1)?, values(momentum.moment_2)?];
        }
        self.step += 1;
        Ok([&self.weights, &self.moments[1]]
            .iter()
            .all(|values| values.iter().fold(true, |all, value| all & value.is_finite())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::Architecture;

    #[test]
    fn the_first_step_moves_each_weight_by_the_rate() {
        let recipe = Recipe::named_or_file(Architecture::Lstm, "default", Some(1)).unwrap();
        let mut learner = Learner::new(vec![0.0, 0.0]);
        assert!(learner.advance(&recipe, vec![30.0, -40.0]).unwrap());
        assert!((learner.weights[0] + 3e-3).abs() < 1e-7 && (learner.weights[1] - 3e-3).abs() < 1e-7);
        // The gradient was clipped to (0.6, -0.8), and the first moment holds a tenth of it.
        assert!((learner.moments[0][1] + 0.08).abs() < 1e-6);
        assert!(!learner.advance(&recipe, vec![f32::NAN, 0.0]).unwrap());
    }
}
