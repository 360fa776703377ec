//! The paper's emulator: an encoder, two LSTM layers and a decoder that draws 256 points.

mod kernel;
mod scalers;

pub use scalers::{InputScaler, Scaler, Scalers};

use crate::{
    file::{FileProblem, Layout, TensorFile},
    layers::dense_layout,
    quadrature::omega_gw_total,
};
use kernel::Kernel;
use sagenet_cosmology::{
    Background, Interpolation, NoSpectrum, Parameters, Spectrum, constants::DELTA_NEFF_LIMIT,
    internal::delta_neff_of,
};
use sagenet_vector::Instructions;

/// The points of a curve: one for each time step, from f_max down.
pub const STEPS: usize = 256;

/// The width of the LSTM layers and of the encoder's output.
pub const HIDDEN: usize = 256;

/// The input, forget, candidate and output gates, side by side.
pub const GATES: usize = 4 * HIDDEN;

/// The width of the encoder's and the decoder's inner layers.
pub const INNER: usize = 128;

/// Added to the variance in layer normalisation.
pub const NORM_EPSILON: f32 = 1e-5;

/// Curves drawn together: two whole tiles of the matrix kernel.
pub(crate) const BATCH: usize = 12;

/// The network's tensors, for this many input parameters.
pub fn layout(inputs: usize) -> Layout {
    let norm = |name: &str, width: usize| {
        vec![(format!("{name}.scale"), vec![width]), (format!("{name}.shift"), vec![width])]
    };
    let recurrent = |name: &str| vec![(format!("{name}.recurrent"), vec![HIDDEN, GATES])];
    [
        dense_layout("encoder.0", inputs, INNER),
        norm("encoder.0", INNER),
        dense_layout("encoder.1", INNER, HIDDEN),
        norm("encoder.1", HIDDEN),
        dense_layout("lstm.0", HIDDEN, GATES),
        recurrent("lstm.0"),
        dense_layout("lstm.1", HIDDEN, GATES),
        recurrent("lstm.1"),
        dense_layout("decoder.0", HIDDEN, INNER),
        dense_layout("decoder.1", INNER, 2),
    ]
    .concat()
}

/// A trained network with its scalers.
#[derive(Clone, Debug)]
pub struct Lstm {
    scalers: Scalers,
    kernel: Kernel,
}

impl Lstm {
    /// Takes the scalers and weights from a model file.
    pub fn read(file: &TensorFile) -> Result<Self, FileProblem> {
        let scalers: Scalers = file.get("scalers")?;
        if scalers.inputs.is_empty() {
            return Err(FileProblem::Damaged("its network has no inputs".into()));
        }
        Ok(Self { kernel: Kernel::read(file, scalers.inputs.len())?, scalers })
    }

    /// The network's own output for each point: [`STEPS`] standardised pairs of log10 f and log10 Omega_GW.
    pub fn forward(&self, instructions: Instructions, points: &[Parameters]) -> Vec<Vec<[f32; 2]>> {
        points
            .chunks(BATCH)
            .flat_map(|batch| self.kernel.forward(instructions, &self.scalers.features(batch), batch.len()))
            .collect()
    }

    /// The curve that the network draws for each point, whether or not it is to be rejected.
    pub(crate) fn curves(
        &self,
        instructions: Instructions,
        points: &[Parameters],
    ) -> Vec<Result<Spectrum, NoSpectrum>> {
        self.forward(instructions, points)
            .iter()
            .zip(points)
            .map(|(output, point)| self.curve(instructions, point, output))
            .collect()
    }

    fn curve(
        &self,
        instructions: Instructions,
        point: &Parameters,
        output: &[[f32; 2]],
    ) -> Result<Spectrum, NoSpectrum> {
        // Parts two points that the network drew at the same frequency.
        const LEAST_GAP: f64 = 1e-9;
        let Scalers { log10_f, log10_omega_gw, .. } = &self.scalers;
        let mut pairs: Vec<_> =
            output.iter().rev().map(|&[x, y]| (log10_f.restore(x), log10_omega_gw.restore(y))).collect();
        pairs.sort_by(|left, right| left.0.total_cmp(&right.0));
        let (mut log10_f, log10_omega_gw): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        for index in 1..STEPS {
            log10_f[index] = log10_f[index].max(log10_f[index - 1] + LEAST_GAP);
        }
        let bare = Background::new(point)?;
        let delta_neff_gw =
            delta_neff_of(&bare, omega_gw_total(instructions, &log10_f, &log10_omega_gw, false));
        Spectrum::new(
            bare.with_waves(delta_neff_gw)?.summary(),
            log10_f,
            log10_omega_gw,
            Interpolation::Linear,
        )
    }
}

/// The network never saw a rejected point and draws a curve for one all the same, so the curve is judged.
pub(crate) fn reject_past_the_limit(point: &Parameters, spectrum: Spectrum) -> Result<Spectrum, NoSpectrum> {
    let delta_neff = point[sagenet_cosmology::Parameter::DnEff] + spectrum.summary().delta_neff_gw;
    if delta_neff > DELTA_NEFF_LIMIT { Err(NoSpectrum::Rejected { delta_neff }) } else { Ok(spectrum) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_weights_number_as_in_the_papers_table() {
        // The table's 1,116,418 leaves out the LSTM's 2,048 biases, and has 896 for a first layer of 768.
        let count: usize = super::layout(5).iter().map(|(_, shape)| shape.iter().product::<usize>()).sum();
        assert_eq!(count, 1_116_418 + 2048 - 128);
    }
}
