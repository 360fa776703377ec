//! A network's weights as one flat vector, and as burn tensors.
//!
//! The flat form makes clipping, summing over threads and checkpoints the same for every network.

use crate::TrainingError;
use burn::tensor::{Device, Tensor, TensorData};
use rand::{RngExt, rngs::ChaCha8Rng};
use sagenet_emulator::file::Layout;
use std::ops::Range;

/// The values of a tensor, on the host.
pub(crate) fn values<const D: usize>(tensor: Tensor<D>) -> Result<Vec<f32>, TrainingError> {
    tensor.try_into_vec_as().map_err(|cause| TrainingError::device_failed(&cause.to_string()))
}

/// A matrix on a device, from its rows end to end.
pub(crate) fn matrix(values: Vec<f32>, columns: usize, device: &Device) -> Tensor<2> {
    let rows = values.len() / columns;
    Tensor::from_data(TensorData::new(values, [rows, columns]), device)
}

/// Each tensor's name, shape and place in the flat vector.
pub(crate) fn places(layout: &Layout) -> impl Iterator<Item = (&str, &[usize], Range<usize>)> {
    layout.iter().scan(0, |end, (name, shape)| {
        let start = std::mem::replace(end, *end + shape.iter().product::<usize>());
        Some((&name[..], &shape[..], start..*end))
    })
}

/// The place of a tensor that is in the layout.
pub(crate) fn place(layout: &Layout, name: &str) -> Range<usize> {
    places(layout)
        .find(|place| place.0 == name)
        .map(|place| place.2)
        .unwrap_or_else(|| unreachable!("no tensor {name}"))
}

/// PyTorch's start: matrices and their biases uniform within 1/sqrt(inputs), scales 1 and shifts 0.
pub(crate) fn initial(layout: &Layout, random: &mut ChaCha8Rng) -> Vec<f32> {
    let (mut weights, mut bound) = (Vec::new(), 1.0);
    for (name, shape, place) in places(layout) {
        if let [inputs, _] = shape {
            bound = (*inputs as f32).sqrt().recip();
        }
        weights.extend(place.map(|_| match name.rsplit('.').next() {
            Some("scale") => 1.0,
            Some("shift") => 0.0,
            _ => random.random_range(-bound..bound),
        }));
    }
    weights
}

/// Hands out the weights as tensors, and gathers their gradients.
pub(crate) struct Graph<'a> {
    layout: &'a Layout,
    weights: &'a [f32],
    device: Device,
    leaves: Vec<(Range<usize>, Tensor<2>)>,
    pub(crate) gradient: Vec<f32>,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(layout: &'a Layout, weights: &'a [f32], device: &Device) -> Self {
        Self {
            layout,
            weights,
            device: device.clone().autodiff(),
            leaves: Vec::new(),
            gradient: vec![0.0; weights.len()],
        }
    }

    pub(crate) fn constant(&self, values: Vec<f32>, columns: usize) -> Tensor<2> {
        matrix(values, columns, &self.device)
    }

    /// A weight tensor. A vector comes as one row, to broadcast.
    pub(crate) fn tensor(&mut self, name: &str) -> Tensor<2> {
        let (_, shape, place) = places(self.layout)
            .find(|place| place.0 == name)
            .unwrap_or_else(|| unreachable!("no tensor {name}"));
        let leaf = self.constant(self.weights[place.clone()].to_vec(), shape[shape.len() - 1]).require_grad();
        self.leaves.push((place, leaf.clone()));
        leaf
    }

    /// x W + b.
    pub(crate) fn dense(&mut self, name: &str, input: Tensor<2>) -> Tensor<2> {
        input.matmul(self.tensor(&format!("{name}.weight"))) + self.tensor(&format!("{name}.bias"))
    }

    /// Adds the gradient of `scalar` to [`gradient`](Self::gradient). Returns its value, and its
    /// gradient with respect to `other`.
    pub(crate) fn backward(
        &mut self,
        scalar: Tensor<1>,
        other: Option<&Tensor<2>>,
    ) -> Result<(f64, Vec<f32>), TrainingError> {
        let mut gradients = scalar.backward();
        for (place, leaf) in &self.leaves {
            if let Some(found) = leaf.grad_remove(&mut gradients) {
                self.gradient[place.clone()]
                    .iter_mut()
                    .zip(values(found)?)
                    .for_each(|(sum, part)| *sum += part);
            }
        }
        let others = other.and_then(|other| other.grad_remove(&mut gradients)).map(values).transpose()?;
        Ok((f64::from(values(scalar)?[0]), others.unwrap_or_default()))
    }
}
