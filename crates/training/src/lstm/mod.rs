//! Training the paper's LSTM: its examples, its first weights and its loss.

mod fused;
mod network;
#[cfg(test)]
mod tests;

use crate::{
    TrainingError,
    device::DeviceName,
    recipe::Recipe,
    split::Split,
    task::{self, Step, Task},
    weights::{self, Graph},
};
use burn::tensor::{Device, Tensor};
use fused::{Recurrence, Tape};
use rand::{RngExt, rngs::ChaCha8Rng};
use rayon::prelude::*;
use sagenet_cosmology::Parameters;
use sagenet_dataset::{Curves, DataSet};
use sagenet_emulator::{
    Instructions,
    file::{Layout, TensorFile},
    lstm::{self, GATES, HIDDEN, InputScaler, Lstm, STEPS, Scaler, Scalers},
};
use std::sync::{Mutex, PoisonError};

/// Curves that one CPU thread takes from a batch. It is fixed, so that sums round alike on any machine.
const SHARD: usize = 16;

/// With `spread_memories`, each layer's cells start out remembering for 1 to this many steps.
const LONGEST_MEMORIES: [(&str, f32); 2] = [("lstm.0.bias", 256.0), ("lstm.1.bias", 16.0)];

struct Examples {
    points: Vec<Parameters>,
    /// For each point, standardised pairs from f_max down: the hardest point comes first, and the
    /// network then has only to continue the curve.
    targets: Vec<[f32; 2]>,
}

impl Examples {
    fn new(points: Vec<Parameters>, curves: &Curves, scalers: &Scalers) -> Self {
        let pair =
            |(x, y): (&f64, &f64)| [scalers.log10_f.standardise(*x), scalers.log10_omega_gw.standardise(*y)];
        let rows = curves.log10_f.chunks(STEPS).zip(curves.log10_omega_gw.chunks(STEPS));
        Self { points, targets: rows.flat_map(|(x, y)| x.iter().zip(y).rev().map(pair)).collect() }
    }
}

pub(crate) struct LstmTask {
    recipe: Recipe,
    device: Device,
    device_name: DeviceName,
    layout: Layout,
    scalers: Scalers,
    training: Examples,
    validation: Examples,
    /// Tapes are tens of megabytes, so they are used again.
    spare_tapes: Mutex<Vec<[Tape; 2]>>,
}

impl LstmTask {
    pub(crate) fn new(
        data: &DataSet,
        split: &Split,
        recipe: &Recipe,
        device_name: DeviceName,
    ) -> Result<Self, TrainingError> {
        let points = |rows: &[usize]| rows.iter().map(|&row| data.points()[row]).collect::<Vec<_>>();
        let (training_points, training_curves) = (points(&split.training), data.curves(&split.training)?);
        let varying = data.design().prior().marginals().filter(|(_, marginal)| marginal.varies());
        let inputs: Vec<_> = varying
            .map(|(parameter, marginal)| {
                // An exact zero sits a decade below the rest.
                let floor = marginal.logarithmic.then(|| marginal.bounds[0].log10() - 1.0);
                InputScaler::fit(parameter, floor, &training_points)
            })
            .collect();
        if inputs.is_empty() {
            return Err(TrainingError::UnfitData { problem: "no parameter varies in its prior".into() });
        }
        let scalers = Scalers {
            inputs,
            log10_f: Scaler::fit(training_curves.log10_f.iter().copied()),
            log10_omega_gw: Scaler::fit(training_curves.log10_omega_gw.iter().copied()),
        };
        let validation = &split.validation[..recipe.validation_rows.min(split.validation.len())];
        Ok(Self {
            recipe: recipe.clone(),
            device: device_name.open()?,
            device_name,
            layout: lstm::layout(scalers.inputs.len()),
            training: Examples::new(training_points, &training_curves, &scalers),
            validation: Examples::new(points(validation), &data.curves(validation)?, &scalers),
            scalers,
            spare_tapes: Mutex::default(),
        })
    }

    fn encode(&self, graph: &mut Graph<'_>, rows: &[usize]) -> Tensor<2> {
        let points: Vec<_> = rows.iter().map(|&row| self.training.points[row]).collect();
        let features = graph.constant(self.scalers.features(&points), self.scalers.inputs.len());
        network::encode(graph, features)
    }

    /// These rows' part of the paper's loss, (MSE_f + MSE_Omega) averaged over a batch of `batch`.
    fn loss(
        &self,
        graph: &mut Graph<'_>,
        hidden: Tensor<2>,
        rows: &[usize],
        batch: usize,
        step: usize,
    ) -> Tensor<1> {
        let cells = || (0..STEPS).flat_map(|point| rows.iter().map(move |&row| (row, point)));
        let targets = graph.constant(
            cells().flat_map(|(row, point)| self.training.targets[row * STEPS + point]).collect(),
            2,
        );
        let end_weight = self.recipe.end_point_weight_at(step) as f32;
        let weight = |(_, point)| if point == 0 || point == STEPS - 1 { end_weight } else { 1.0 } / (STEPS * batch) as f32;
        let weights = graph.constant(cells().map(weight).collect(), 1);
        ((network::decode(graph, hidden) - targets).square() * weights).sum()
    }

    /// The whole network in burn's tensors, for any device.
    fn plain(&self, weights: &[f32], rows: &[usize], batch: usize, step: usize) -> Step {
        let mut graph = Graph::new(&self.layout, weights, &self.device);
        let projected = self.encode(&mut graph, rows);
        let hidden = network::recur(&mut graph, projected);
        let loss = self.loss(&mut graph, hidden, rows, batch, step);
        Ok((graph.backward(loss, None)?.0, graph.gradient))
    }

    /// The same, with the fused kernel between burn's encoder and decoder, joined by the chain rule.
    fn fused(
        &self,
        recurrence: &Recurrence<'_>,
        weights: &[f32],
        rows: &[usize],
        batch: usize,
        step: usize,
    ) -> Step {
        let spare_tapes = || self.spare_tapes.lock().unwrap_or_else(PoisonError::into_inner);
        let mut tapes = spare_tapes().pop().unwrap_or_default();
        let mut graph = Graph::new(&self.layout, weights, &self.device);
        let projected = self.encode(&mut graph, rows);
        let hidden = graph
            .constant(recurrence.forward(&weights::values(projected.clone())?, &mut tapes), HIDDEN)
            .require_grad();
        let loss = self.loss(&mut graph, hidden.clone(), rows, batch, step);

        let (loss, of_hidden) = graph.backward(loss, Some(&hidden))?;
        let of_projected = recurrence.backward(of_hidden, &mut tapes, &mut graph.gradient);
        graph.backward((projected * graph.constant(of_projected, GATES)).sum(), None)?;
        spare_tapes().push(tapes);
        Ok((loss, graph.gradient))
    }
}

impl Task for LstmTask {
    fn training_rows(&self) -> usize {
        self.training.points.len()
    }

    fn checksum(&self) -> u32 {
        task::checksum(self.training.targets.as_flattened().iter().copied())
    }

    fn initial_weights(&self, random: &mut ChaCha8Rng) -> Vec<f32> {
        let mut weights = weights::initial(&self.layout, random);
        // A cell with forget bias ln(tau) and input bias -ln(tau) remembers for about tau steps. The
        // input never changes, so without slow cells the network could not tell one step from another.
        for (name, longest) in LONGEST_MEMORIES.into_iter().filter(|_| self.recipe.spread_memories) {
            let bias = &mut weights[weights::place(&self.layout, name)];
            for unit in 0..HIDDEN {
                let ln_tau = random.random_range(0.0..longest.ln());
                (bias[unit], bias[HIDDEN + unit]) = (-ln_tau, ln_tau);
            }
        }
        weights
    }

    fn loss_and_gradient(&self, weights: &[f32], rows: &[usize], step: usize) -> Step {
        let shards = rows.par_chunks(SHARD);
        match self.device_name {
            DeviceName::Cpu => {
                let recurrence = Recurrence::new(&self.layout, weights);
                task::sum_in_order(
                    shards.map(|shard| self.fused(&recurrence, weights, shard, rows.len(), step)).collect(),
                )
            }
            DeviceName::Ndarray => {
                task::sum_in_order(shards.map(|shard| self.plain(weights, shard, rows.len(), step)).collect())
            }
            DeviceName::Cuda | DeviceName::Gpu => self.plain(weights, rows, rows.len(), step),
        }
    }

    fn validation_loss(&self, weights: &[f32]) -> Result<f64, TrainingError> {
        let network = Lstm::read(&self.model(weights))?;
        let Examples { points, targets } = &self.validation;
        let outputs: Vec<_> = points
            .par_chunks(24)
            .flat_map_iter(|points| network.forward(Instructions::detect(), points))
            .collect();
        let pairs = outputs.iter().flat_map(|curve| curve.as_flattened()).zip(targets.as_flattened());
        Ok(pairs.map(|(output, target)| f64::from(output - target).powi(2)).sum::<f64>()
            / targets.len() as f64)
    }

    fn model(&self, weights: &[f32]) -> TensorFile {
        let mut file = TensorFile::new("model");
        file.set(
            "architecture",
            &serde_json::json!({ "kind": "lstm", "layers": 2, "hidden": HIDDEN, "points": STEPS }),
        );
        file.set("scalers", &self.scalers);
        file.set_tensors(&self.layout, weights);
        file
    }
}
