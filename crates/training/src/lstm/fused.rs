//! [`network::recur`](super::network::recur) and its gradient as one CPU kernel.
//!
//! Step by step, burn spends its time on thousands of small tensors and on adding a 1 MB gradient
//! at each. Here each weight's gradient is one large product. A test holds this to burn's autodiff.

use crate::weights::place;
use sagenet_emulator::{
    file::Layout,
    lstm::{GATES, HIDDEN, STEPS},
};
use sagenet_vector::{
    Instructions, Matrix,
    activation::{LANES, load, lstm_cells, store, tanh},
    dispatch,
};

/// Rows of a sequence that go into one product, so that its operands stay in the cache.
const BLOCK_ROWS: usize = 128;

/// A weight matrix packed for the way forward, and transposed for the way back.
struct BothWays([Matrix; 2]);

impl BothWays {
    fn new(values: &[f32]) -> Self {
        let mut forward = Matrix::default();
        forward.repack(values, GATES);
        Self([forward, Matrix::pack(GATES, HIDDEN, |row, column| values[column * GATES + row])])
    }
}

/// The weights of one training step, shared between its threads.
pub(super) struct Recurrence<'a> {
    instructions: Instructions,
    layout: &'a Layout,
    recurrent: [BothWays; 2],
    second_weight: BothWays,
    second_bias: &'a [f32],
}

/// What a layer did at every step. `cells` and `hidden` start with a step of zeros.
#[derive(Default)]
pub(super) struct Tape {
    /// The gates' input sums, then their activations, and on the way back the sums' gradients.
    gates: Vec<f32>,
    cells: Vec<f32>,
    hidden: Vec<f32>,
}

impl<'a> Recurrence<'a> {
    pub(super) fn new(layout: &'a Layout, weights: &'a [f32]) -> Self {
        let packed = |name: &str| BothWays::new(&weights[place(layout, name)]);
        let (recurrent, second_weight) = rayon::join(
            || rayon::join(|| packed("lstm.0.recurrent"), || packed("lstm.1.recurrent")).into(),
            || packed("lstm.1.weight"),
        );
        Self {
            instructions: Instructions::detect(),
            layout,
            recurrent,
            second_weight,
            second_bias: &weights[place(layout, "lstm.1.bias")],
        }
    }

    /// The second layer's outputs.
    pub(super) fn forward(&self, projected: &[f32], [first, second]: &mut [Tape; 2]) -> Vec<f32> {
        let curves = projected.len() / GATES;
        first.start(projected, curves);
        first.forward(self.instructions, &self.recurrent[0].0[0], curves);
        second.start(self.second_bias, curves);
        self.multiply_blocks(
            &self.second_weight.0[0],
            &first.hidden[curves * HIDDEN..],
            HIDDEN,
            &mut second.gates,
        );
        second.forward(self.instructions, &self.recurrent[1].0[0], curves);
        second.hidden[curves * HIDDEN..].to_vec()
    }

    /// From the gradient of those outputs, adds the weights' to `gradient` and returns that of `projected`.
    pub(super) fn backward(
        &self,
        mut of_hidden: Vec<f32>,
        [first, second]: &mut [Tape; 2],
        gradient: &mut [f32],
    ) -> Vec<f32> {
        let curves = of_hidden.len() / (STEPS * HIDDEN);
        second.backward(self.instructions, &self.recurrent[1].0[1], &mut of_hidden, curves);
        let inputs =
            [("lstm.1.recurrent", &second.hidden[..]), ("lstm.1.weight", &first.hidden[curves * HIDDEN..])];
        self.add_weight_gradients(&inputs, &second.gates, gradient);
        add_rows(&second.gates, &mut gradient[place(self.layout, "lstm.1.bias")]);

        of_hidden.fill(0.0);
        self.multiply_blocks(&self.second_weight.0[1], &second.gates, GATES, &mut of_hidden);
        first.backward(self.instructions, &self.recurrent[0].0[1], &mut of_hidden, curves);
        self.add_weight_gradients(&[("lstm.0.recurrent", &first.hidden)], &first.gates, gradient);
        let mut of_projected = vec![0.0; curves * GATES];
        add_rows(&first.gates, &mut of_projected);
        of_projected
    }

    fn multiply_blocks(&self, matrix: &Matrix, left: &[f32], width: usize, sums: &mut [f32]) {
        for (left, sums) in
            left.chunks(BLOCK_ROWS * width).zip(sums.chunks_mut(BLOCK_ROWS * matrix.padded_columns()))
        {
            matrix.multiply_add(self.instructions, left, width, sums);
        }
    }

    /// For each named weight, adds (its input)^T (the gradient of the gates' sums).
    fn add_weight_gradients(&self, inputs: &[(&str, &[f32])], of_gates: &[f32], gradient: &mut [f32]) {
        let (mut packed, mut transposed) = (Matrix::default(), vec![0.0; HIDDEN * BLOCK_ROWS]);
        for (block, of_gates) in of_gates.chunks_exact(BLOCK_ROWS * GATES).enumerate() {
            packed.repack(of_gates, GATES);
            for (name, input) in inputs {
                for (row, values) in
                    input[block * BLOCK_ROWS * HIDDEN..].chunks_exact(HIDDEN).take(BLOCK_ROWS).enumerate()
                {
                    transposed[row..]
                        .iter_mut()
                        .step_by(BLOCK_ROWS)
                        .zip(values)
                        .for_each(|(slot, value)| *slot = *value);
                }
                packed.multiply_add(
                    self.instructions,
                    &transposed,
                    BLOCK_ROWS,
                    &mut gradient[place(self.layout, name)],
                );
            }
        }
    }
}

fn add_rows(rows: &[f32], sums: &mut [f32]) {
    for row in rows.chunks_exact(sums.len()) {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
    }
}

impl Tape {
    /// Fills the gates with copies of `pattern`.
    fn start(&mut self, pattern: &[f32], curves: usize) {
        self.gates.clear();
        (0..STEPS * curves * GATES / pattern.len()).for_each(|_| self.gates.extend_from_slice(pattern));
        for states in [&mut self.cells, &mut self.hidden] {
            states.resize((STEPS + 1) * curves * HIDDEN, 0.0);
            states[..curves * HIDDEN].fill(0.0);
        }
    }

    fn forward(&mut self, instructions: Instructions, recurrent: &Matrix, curves: usize) {
        let length = curves * HIDDEN;
        for (step, gates) in self.gates.chunks_exact_mut(curves * GATES).enumerate() {
            let (before, after) = (step * length, (step + 1) * length);
            recurrent.multiply_add_in_turn(instructions, &self.hidden[before..after], HIDDEN, gates, step);
            self.cells.copy_within(before..after, after);
            lstm_cells(
                instructions,
                HIDDEN,
                gates,
                &mut self.cells[after..][..length],
                &mut self.hidden[after..][..length],
            );
        }
    }

    /// Backpropagation through time. `of_hidden` comes holding the gradient from the layer above.
    fn backward(
        &mut self,
        instructions: Instructions,
        transposed: &Matrix,
        of_hidden: &mut [f32],
        curves: usize,
    ) {
        let length = curves * HIDDEN;
        let mut of_cells = vec![0.0; length];
        for (step, gates) in self.gates.chunks_exact_mut(curves * GATES).enumerate().rev() {
            let (earlier, now) = of_hidden.split_at_mut(step * length);
            cells_backward(
                instructions,
                gates,
                &self.cells[step * length..][..2 * length],
                &now[..length],
                &mut of_cells,
            );
            if step > 0 {
                transposed.multiply_add_in_turn(
                    instructions,
                    gates,
                    GATES,
                    &mut earlier[(step - 1) * length..],
                    step,
                );
            }
        }
    }
}

/// Turns the gates' activations into their sums' gradients. `cells` holds the step before, then this one.
fn cells_backward(
    instructions: Instructions,
    gates: &mut [f32],
    cells: &[f32],
    of_hidden: &[f32],
    of_cells: &mut [f32],
) {
    let (before, after) = cells.split_at(of_cells.len());
    dispatch!(instructions.level(), simd => {
        for (curve, gates) in gates.chunks_exact_mut(GATES).enumerate() {
            for unit in (0..HIDDEN).step_by(LANES) {
                let at = curve * HIDDEN + unit;
                let (input, forget) = (load(simd, gates, unit), load(simd, gates, HIDDEN + unit));
                let (candidate, output) = (load(simd, gates, 2 * HIDDEN + unit), load(simd, gates, 3 * HIDDEN + unit));
                let (squashed, of_output) = (tanh(load(simd, after, at)), load(simd, of_hidden, at));
                let of_cell = load(simd, of_cells, at) + of_output * (output - output * squashed * squashed);
                store(of_cell * candidate * (input - input * input), gates, unit);
                store(of_cell * load(simd, before, at) * (forget - forget * forget), gates, HIDDEN + unit);
                store(of_cell * (input - input * candidate * candidate), gates, 2 * HIDDEN + unit);
                store(of_output * squashed * (output - output * output), gates, 3 * HIDDEN + unit);
                store(of_cell * forget, of_cells, at);
            }
        }
    });
}
