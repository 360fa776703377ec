//! What a thread keeps from batch to batch, so that only the results are allocated.

use super::{Curve, OUTPUTS, Outputs, Perceptron};
use sagenet_vector::Instructions;
use std::{cell::Cell, ops::Range};

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub(super) struct Workspace {
    pub(super) curve: Curve,
    /// The rows that a network is about to be asked, end to end.
    pub(super) inputs: Vec<f32>,
    pub(super) answers: Vec<Outputs>,
    hidden: Vec<f32>,
}

impl Workspace {
    /// Lends out this thread's. It holds what its last user left.
    pub(super) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        let found = work(&mut workspace);
        WORKSPACE.set(Some(workspace));
        found
    }

    /// Puts a network's answers to the inputs in these rows.
    pub(super) fn answer(&mut self, network: &Perceptron, instructions: Instructions, rows: Range<usize>) {
        if rows.is_empty() {
            return;
        }
        self.answers.resize(self.answers.len().max(rows.end), [0.0; OUTPUTS]);
        network.apply(instructions, &self.inputs, &mut self.hidden, &mut self.answers[rows]);
    }
}
