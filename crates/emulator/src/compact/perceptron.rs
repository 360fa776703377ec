//! The network of one zone.

use crate::{
    file::{FileProblem, Layout, TensorFile},
    layers::{Dense, dense_layout},
};
use sagenet_vector::{Instructions, activation::silu};
use serde::{Deserialize, Serialize};

/// Layers with a SiLU, before the linear output layer.
pub const HIDDEN_LAYERS: usize = 3;

/// The width of each: one panel of the matrix kernel.
const WIDTH: usize = 64;

/// The numbers that each network gives.
pub const OUTPUTS: usize = 128;

pub(super) type Outputs = [f32; OUTPUTS];

/// The network sees (input - mean) / deviation, and its answer is mean + deviation * output.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the line above says it all")]
pub struct ZoneScalers {
    pub input_means: Vec<f32>,
    pub input_deviations: Vec<f32>,
    pub output_means: Vec<f32>,
    pub output_deviation: f32,
}

pub(super) fn layout(name: &str, inputs: usize) -> Layout {
    let widths = [inputs, WIDTH, WIDTH, WIDTH, OUTPUTS];
    (0..=HIDDEN_LAYERS)
        .flat_map(|layer| dense_layout(&format!("{name}.{layer}"), widths[layer], widths[layer + 1]))
        .collect()
}

/// The scalers are folded into the first and the last layer.
#[derive(Clone, Debug)]
pub(super) struct Perceptron([Dense; HIDDEN_LAYERS + 1]);

impl Perceptron {
    pub(super) fn read(
        file: &TensorFile,
        (name, inputs): (&str, usize),
        scalers: &ZoneScalers,
    ) -> Result<Self, FileProblem> {
        let ZoneScalers { input_means, input_deviations, output_means, output_deviation } = scalers;
        if [input_means.len(), input_deviations.len(), output_means.len()] != [inputs, inputs, OUTPUTS] {
            return Err(FileProblem::Damaged(format!("the scalers of `{name}` have the wrong length")));
        }
        let first = Dense::read_adjusted(file, &format!("{name}.0"), [inputs, WIDTH], |weights, biases| {
            for (row, (mean, deviation)) in
                weights.chunks_exact_mut(WIDTH).zip(input_means.iter().zip(input_deviations))
            {
                for (weight, bias) in row.iter_mut().zip(&mut *biases) {
                    *weight /= deviation;
                    *bias -= *weight * mean;
                }
            }
        });
        let last = Dense::read_adjusted(file, &format!("{name}.3"), [WIDTH, OUTPUTS], |weights, biases| {
            weights.iter_mut().for_each(|weight| *weight *= output_deviation);
            biases
                .iter_mut()
                .zip(output_means)
                .for_each(|(bias, mean)| *bias = *bias * output_deviation + mean);
        });
        let inner = |layer: usize| Dense::read(file, &format!("{name}.{layer}"), WIDTH, WIDTH);
        Ok(Self([first?, inner(1)?, inner(2)?, last?]))
    }

    /// Each row of `features` gives one of `outputs`, the same however many go together.
    pub(super) fn apply(
        &self,
        instructions: Instructions,
        features: &[f32],
        hidden: &mut Vec<f32>,
        outputs: &mut [Outputs],
    ) {
        let size = outputs.len() * WIDTH;
        hidden.resize(hidden.len().max(2 * size), 0.0);
        let (mut input, mut next) = hidden[..2 * size].split_at_mut(size);
        self.0[0].apply(instructions, features, input);
        for layer in &self.0[1..HIDDEN_LAYERS] {
            silu(instructions, input);
            layer.apply(instructions, input, next);
            (input, next) = (next, input);
        }
        silu(instructions, input);
        self.0[HIDDEN_LAYERS].apply(instructions, input, outputs.as_flattened_mut());
    }
}
