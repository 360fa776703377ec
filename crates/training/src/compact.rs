//! Training the compact emulator's three networks, side by side.
//!
//! The data set supplies the backgrounds. Its curves stop at f_max and lie on other frequencies, so
//! the targets are solved afresh at each network's nodes.

use crate::{
    TrainingError,
    device::DeviceName,
    recipe::Recipe,
    split::Split,
    task::{self, Step, Task},
    weights::{self, Graph},
};
use burn::tensor::{Device, Tensor, activation::silu};
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;
use sagenet_cosmology::{Background, NoSpectrum};
use sagenet_dataset::DataSet;
use sagenet_emulator::{
    compact::{self, HIDDEN_LAYERS, OUTPUTS, ZONES, ZoneScalers},
    file::{Layout, TensorFile},
    lstm::Scaler,
};
use sagenet_solver::Solver;

/// First weights, over PyTorch's. Those shrink a signal at every SiLU layer, and leave the first
/// layer too gentle to place a feature that moves across the nodes.
const HIDDEN_GAIN: f32 = 2.5;

/// One network's inputs and targets, row after row.
#[derive(Default)]
struct Examples {
    inputs: Vec<f32>,
    targets: Vec<f32>,
}

impl Examples {
    fn of_every_zone(data: &DataSet, rows: &[usize]) -> Result<[Self; 3], TrainingError> {
        let solver = Solver::new();
        let solve = |&row: &usize| {
            let background = Background::new(&data.points()[row])?.with_waves(data.delta_neff_gw()[row])?;
            compact::example(&background, &|background, log10_f| solver.log10_transfer(background, log10_f))
        };
        let mut zones: [Self; 3] = Default::default();
        for rows in rows.chunks(4096) {
            let solved: Result<Vec<_>, NoSpectrum> = rows.par_iter().map(solve).collect();
            for example in
                solved.map_err(|reason| TrainingError::UnfitData { problem: reason.to_string() })?
            {
                for (zone, [inputs, targets]) in zones.iter_mut().zip(example) {
                    zone.inputs.extend(inputs);
                    zone.targets.extend(targets);
                }
            }
        }
        Ok(zones)
    }

    fn rows(&self) -> usize {
        self.targets.len() / OUTPUTS
    }

    fn fit_scalers(&self) -> ZoneScalers {
        let columns = |values: &[f32]| {
            let width = values.len() / self.rows();
            let fit = |column| {
                Scaler::fit(values.iter().skip(column).step_by(width).map(|&value| f64::from(value)))
            };
            (0..width)
                .into_par_iter()
                .map(fit)
                .map(|scaler| (scaler.mean as f32, scaler.deviation as f32))
                .unzip()
        };
        let (input_means, input_deviations): (Vec<f32>, Vec<f32>) = columns(&self.inputs);
        let (output_means, deviations): (Vec<f32>, Vec<f32>) = columns(&self.targets);
        let output_deviation =
            (deviations.iter().map(|deviation| deviation * deviation).sum::<f32>() / OUTPUTS as f32).sqrt();
        ZoneScalers { input_means, input_deviations, output_means, output_deviation }
    }
}

pub(crate) struct CompactTask {
    device: Device,
    layout: Layout,
    /// Of the points as they are stored, since what is worked out from them may round otherwise on another machine.
    checksum: u32,
    scalers: [ZoneScalers; 3],
    training: [Examples; 3],
    validation: [Examples; 3],
}

impl CompactTask {
    pub(crate) fn new(
        data: &DataSet,
        split: &Split,
        recipe: &Recipe,
        device_name: DeviceName,
    ) -> Result<Self, TrainingError> {
        let training = Examples::of_every_zone(data, &split.training)?;
        Ok(Self {
            device: device_name.open()?,
            layout: compact::layout(),
            checksum: task::checksum(
                split
                    .training
                    .iter()
                    .flat_map(|&row| data.points()[row].iter().map(|(_, value)| value as f32)),
            ),
            scalers: training.each_ref().map(Examples::fit_scalers),
            validation: Examples::of_every_zone(
                data,
                &split.validation[..recipe.validation_rows.min(split.validation.len())],
            )?,
            training,
        })
    }

    /// One network's root-mean-square error, in dex. The loss is the sum of the three: unlike
    /// squared errors, their gradients keep their size as they fall, so none crowds out another.
    fn error(&self, graph: &mut Graph<'_>, zone: usize, examples: &Examples, rows: &[usize]) -> Tensor<1> {
        let ((name, width), scalers) = (ZONES[zone], &self.scalers[zone]);
        let (mut inputs, mut targets) =
            (Vec::with_capacity(rows.len() * width), Vec::with_capacity(rows.len() * OUTPUTS));
        for row in rows {
            let input_scalers = scalers.input_means.iter().zip(&scalers.input_deviations);
            inputs.extend(
                examples.inputs[row * width..]
                    .iter()
                    .zip(input_scalers)
                    .map(|(input, (mean, deviation))| (input - mean) / deviation),
            );
            targets.extend(
                examples.targets[row * OUTPUTS..]
                    .iter()
                    .zip(&scalers.output_means)
                    .map(|(target, mean)| (target - mean) / scalers.output_deviation),
            );
        }
        let hidden = (0..HIDDEN_LAYERS).fold(graph.constant(inputs, width), |input, layer| {
            silu(graph.dense(&format!("{name}.{layer}"), input))
        });
        let miss = graph.dense(&format!("{name}.{HIDDEN_LAYERS}"), hidden) - graph.constant(targets, OUTPUTS);
        (miss.clone() * miss).mean().sqrt() * scalers.output_deviation
    }
}

impl Task for CompactTask {
    fn training_rows(&self) -> usize {
        self.training[0].rows()
    }

    fn checksum(&self) -> u32 {
        self.checksum
    }

    fn initial_weights(&self, random: &mut ChaCha8Rng) -> Vec<f32> {
        let mut weights = weights::initial(&self.layout, random);
        for (_, _, place) in
            weights::places(&self.layout).filter(|(_, shape, _)| shape.last() != Some(&OUTPUTS))
        {
            weights[place].iter_mut().for_each(|weight| *weight *= HIDDEN_GAIN);
        }
        weights
    }

    fn loss_and_gradient(&self, weights: &[f32], rows: &[usize], _step: usize) -> Step {
        let of_zone = |zone: usize| {
            let mut graph = Graph::new(&self.layout, weights, &self.device);
            let error = self.error(&mut graph, zone, &self.training[zone], rows);
            Ok((graph.backward(error, None)?.0, graph.gradient))
        };
        task::sum_in_order((0..ZONES.len()).into_par_iter().map(of_zone).collect())
    }

    fn validation_loss(&self, weights: &[f32]) -> Result<f64, TrainingError> {
        let rows: Vec<usize> = (0..self.validation[0].rows()).collect();
        let of_zone = |zone: usize| {
            let mut graph = Graph::new(&self.layout, weights, &Device::flex());
            let error = self.error(&mut graph, zone, &self.validation[zone], &rows);
            // Going backward is what frees burn's record of the pass.
            Ok(graph.backward(error, None)?.0)
        };
        (0..ZONES.len()).map(of_zone).sum()
    }

    fn model(&self, weights: &[f32]) -> TensorFile {
        let mut file = TensorFile::new("model");
        let zones = ZONES.map(|zone| zone.0);
        file.set(
            "architecture",
            &serde_json::json!({ "kind": "compact", "zones": zones, "hidden_layers": HIDDEN_LAYERS }),
        );
        file.set("scalers", &self.scalers);
        file.set_tensors(&self.layout, weights);
        file
    }
}
