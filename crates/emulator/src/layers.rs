//! The dense layer that both networks are made of.

use crate::file::{FileProblem, Layout, TensorFile};
use sagenet_vector::{Instructions, Matrix};

/// The tensors of a layer y = x W + b: `<name>.weight` [inputs, outputs] and `<name>.bias`.
pub(crate) fn dense_layout(name: &str, inputs: usize, outputs: usize) -> Layout {
    vec![(format!("{name}.weight"), vec![inputs, outputs]), (format!("{name}.bias"), vec![outputs])]
}

pub(crate) fn read_matrix(
    file: &TensorFile,
    name: &str,
    inputs: usize,
    outputs: usize,
) -> Result<Matrix, FileProblem> {
    let mut matrix = Matrix::default();
    matrix.repack(file.tensor(name, &[inputs, outputs])?, outputs);
    Ok(matrix)
}

#[derive(Clone, Debug)]
pub(crate) struct Dense {
    inputs: usize,
    weight: Matrix,
    /// Padded like the matrix's columns.
    bias: Vec<f32>,
}

impl Dense {
    pub(crate) fn read(
        file: &TensorFile,
        name: &str,
        inputs: usize,
        outputs: usize,
    ) -> Result<Self, FileProblem> {
        Self::read_adjusted(file, name, [inputs, outputs], |_, _| {})
    }

    /// Reads a layer, and lets `adjust` fold a scaler into its weights and biases.
    pub(crate) fn read_adjusted(
        file: &TensorFile,
        name: &str,
        shape: [usize; 2],
        adjust: impl FnOnce(&mut [f32], &mut [f32]),
    ) -> Result<Self, FileProblem> {
        let mut values = file.tensor(&format!("{name}.weight"), &shape)?.to_vec();
        let mut bias = file.tensor(&format!("{name}.bias"), &shape[1..])?.to_vec();
        adjust(&mut values, &mut bias);
        let mut weight = Matrix::default();
        weight.repack(&values, shape[1]);
        bias.resize(weight.padded_columns(), 0.0);
        Ok(Self { inputs: shape[0], weight, bias })
    }

    /// The length of a row of the output, with its padding.
    pub(crate) fn width(&self) -> usize {
        self.bias.len()
    }

    /// Fills `out`, which has a row of [`width`](Self::width) for each row of `input`.
    pub(crate) fn apply(&self, instructions: Instructions, input: &[f32], out: &mut [f32]) {
        out.chunks_exact_mut(self.width()).for_each(|row| row.copy_from_slice(&self.bias));
        self.weight.multiply_add(instructions, input, self.inputs, out);
    }

    pub(crate) fn applied(&self, instructions: Instructions, input: &[f32]) -> Vec<f32> {
        let mut out = vec![0.0; input.len() / self.inputs * self.width()];
        self.apply(instructions, input, &mut out);
        out
    }
}
