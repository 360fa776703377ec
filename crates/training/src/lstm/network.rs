//! The paper's network in burn. Sequences are matrices with a row for each step and curve, step by step.

use crate::weights::Graph;
use burn::tensor::{
    Device, Tensor,
    activation::{gelu, sigmoid},
};
use sagenet_emulator::lstm::{HIDDEN, NORM_EPSILON, STEPS};
use std::f32::consts::FRAC_1_SQRT_2;

/// On a GPU, burn takes the gradient of its GELU from the approximation by tanh. Written out, it is exact.
fn exact_gelu(input: Tensor<2>) -> Tensor<2> {
    if input.device().without_autodiff() == Device::flex() {
        return gelu(input);
    }
    ((input.clone() * FRAC_1_SQRT_2).erf() + 1.0) * input * 0.5
}

/// The encoder, and the first LSTM layer's input sums, which are the same at every step.
pub(super) fn encode(graph: &mut Graph<'_>, features: Tensor<2>) -> Tensor<2> {
    let encoded = ["encoder.0", "encoder.1"].iter().fold(features, |input, name| {
        let active = exact_gelu(graph.dense(name, input));
        let centred = active.clone() - active.mean_dim(1);
        let deviation = (centred.clone().square().mean_dim(1) + NORM_EPSILON).sqrt();
        centred / deviation * graph.tensor(&format!("{name}.scale")) + graph.tensor(&format!("{name}.shift"))
    });
    graph.dense("lstm.0", encoded)
}

/// Both LSTM layers, from the first one's input sums to the second one's outputs.
pub(super) fn recur(graph: &mut Graph<'_>, projected: Tensor<2>) -> Tensor<2> {
    let zeros = graph.constant(vec![0.0; projected.dims()[0] * HIDDEN], HIDDEN);
    let recurrent = [graph.tensor("lstm.0.recurrent"), graph.tensor("lstm.1.recurrent")];
    let (weight, bias) = (graph.tensor("lstm.1.weight"), graph.tensor("lstm.1.bias"));
    let [mut first, mut second] =
        recurrent.map(|recurrent| Layer { recurrent, hidden: zeros.clone(), cell: zeros.clone() });
    let step = |_| second.step(first.step(projected.clone()).matmul(weight.clone()) + bias.clone());
    Tensor::cat((0..STEPS).map(step).collect(), 0)
}

/// A standardised pair of log10 f and log10 Omega_GW for each row.
pub(super) fn decode(graph: &mut Graph<'_>, hidden: Tensor<2>) -> Tensor<2> {
    let inner = exact_gelu(graph.dense("decoder.0", hidden));
    graph.dense("decoder.1", inner)
}

struct Layer {
    recurrent: Tensor<2>,
    hidden: Tensor<2>,
    cell: Tensor<2>,
}

impl Layer {
    fn step(&mut self, input_sums: Tensor<2>) -> Tensor<2> {
        let sums = input_sums + self.hidden.clone().matmul(self.recurrent.clone());
        let [input, forget, candidate, output] =
            [0, 1, 2, 3].map(|gate| sums.clone().narrow(1, gate * HIDDEN, HIDDEN));
        self.cell = sigmoid(forget) * self.cell.clone() + sigmoid(input) * candidate.tanh();
        self.hidden = sigmoid(output) * self.cell.clone().tanh();
        self.hidden.clone()
    }
}
