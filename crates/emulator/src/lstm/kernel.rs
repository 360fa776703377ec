//! The LSTM's forward pass on the CPU.
//!
//! One curve is bound by memory: each step reads a 1 MB recurrent matrix for one row. So the layers
//! run one after the other over many steps, which keeps one matrix in the cache at a time and turns
//! the second layer's input into one large product. Batches share each read between their rows.

use super::{GATES, HIDDEN, INNER, NORM_EPSILON, STEPS};
use crate::{
    file::{FileProblem, TensorFile},
    layers::{Dense, read_matrix},
};
use sagenet_vector::{
    Instructions, Matrix,
    activation::{gelu, lstm_cells},
};

/// Steps times curves that a layer takes before the next has its turn.
const ROWS_AT_ONCE: usize = 128;

/// LayerNorm(GELU(x W + b)).
#[derive(Clone, Debug)]
struct EncoderLayer {
    dense: Dense,
    scale: Vec<f32>,
    shift: Vec<f32>,
}

impl EncoderLayer {
    fn read(file: &TensorFile, name: &str, inputs: usize, outputs: usize) -> Result<Self, FileProblem> {
        let vector = |part: &str| file.tensor(&format!("{name}.{part}"), &[outputs]).map(<[f32]>::to_vec);
        Ok(Self {
            dense: Dense::read(file, name, inputs, outputs)?,
            scale: vector("scale")?,
            shift: vector("shift")?,
        })
    }

    fn applied(&self, instructions: Instructions, input: &[f32]) -> Vec<f32> {
        let mut out = self.dense.applied(instructions, input);
        gelu(instructions, &mut out);
        for row in out.chunks_exact_mut(self.scale.len()) {
            let mean = row.iter().sum::<f32>() / row.len() as f32;
            let variance = row.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / row.len() as f32;
            let factor = (variance + NORM_EPSILON).sqrt().recip();
            for (value, (scale, shift)) in row.iter_mut().zip(self.scale.iter().zip(&self.shift)) {
                *value = (*value - mean) * factor * scale + shift;
            }
        }
        out
    }
}

/// What an LSTM layer remembers from step to step.
struct Memory {
    hidden: Vec<f32>,
    cells: Vec<f32>,
}

impl Memory {
    /// Runs the steps whose input sums are in `gates`, and writes their outputs to `outputs`.
    fn run(
        &mut self,
        instructions: Instructions,
        recurrent: &Matrix,
        gates: &mut [f32],
        outputs: &mut [f32],
    ) {
        let length = self.hidden.len();
        for (turn, (gates, output)) in
            gates.chunks_exact_mut(4 * length).zip(outputs.chunks_exact_mut(length)).enumerate()
        {
            recurrent.multiply_add_in_turn(instructions, &self.hidden, HIDDEN, gates, turn);
            lstm_cells(instructions, HIDDEN, gates, &mut self.cells, &mut self.hidden);
            output.copy_from_slice(&self.hidden);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Kernel {
    encoder: [EncoderLayer; 2],
    input: [Dense; 2],
    recurrent: [Matrix; 2],
    decoder: [Dense; 2],
}

impl Kernel {
    pub(super) fn read(file: &TensorFile, inputs: usize) -> Result<Self, FileProblem> {
        Ok(Self {
            encoder: [
                EncoderLayer::read(file, "encoder.0", inputs, INNER)?,
                EncoderLayer::read(file, "encoder.1", INNER, HIDDEN)?,
            ],
            input: [Dense::read(file, "lstm.0", HIDDEN, GATES)?, Dense::read(file, "lstm.1", HIDDEN, GATES)?],
            recurrent: [
                read_matrix(file, "lstm.0.recurrent", HIDDEN, GATES)?,
                read_matrix(file, "lstm.1.recurrent", HIDDEN, GATES)?,
            ],
            decoder: [
                Dense::read(file, "decoder.0", HIDDEN, INNER)?,
                Dense::read(file, "decoder.1", INNER, 2)?,
            ],
        })
    }

    pub(super) fn forward(
        &self,
        instructions: Instructions,
        features: &[f32],
        curves: usize,
    ) -> Vec<Vec<[f32; 2]>> {
        let encoded = self.encoder[1].applied(instructions, &self.encoder[0].applied(instructions, features));
        // Every step has the same input, so the first layer projects it once.
        let projected = self.input[0].applied(instructions, &encoded);
        let mut memories = [(); 2]
            .map(|()| Memory { hidden: vec![0.0; curves * HIDDEN], cells: vec![0.0; curves * HIDDEN] });

        // A power of two, so that it divides the steps.
        let steps = (ROWS_AT_ONCE / curves).next_power_of_two().min(STEPS);
        let buffer = |width: usize| vec![0.0; steps * curves * width];
        let (mut gates, mut hidden, mut inner, mut pairs) =
            (buffer(GATES), buffer(HIDDEN), buffer(INNER), buffer(self.decoder[1].width()));
        let mut outputs = vec![Vec::new(); curves];
        for _ in 0..STEPS / steps {
            gates.chunks_exact_mut(projected.len()).for_each(|step| step.copy_from_slice(&projected));
            memories[0].run(instructions, &self.recurrent[0], &mut gates, &mut hidden);
            self.input[1].apply(instructions, &hidden, &mut gates);
            memories[1].run(instructions, &self.recurrent[1], &mut gates, &mut hidden);
            self.decoder[0].apply(instructions, &hidden, &mut inner);
            gelu(instructions, &mut inner);
            self.decoder[1].apply(instructions, &inner, &mut pairs);
            for (row, pair) in pairs.chunks_exact(self.decoder[1].width()).enumerate() {
                outputs[row % curves].push([pair[0], pair[1]]);
            }
        }
        outputs
    }
}
