//! Planck 2018 with BAO and a free N_eff, compressed to a Gaussian on six numbers: ln L = -chi^2 / 2.
//!
//! It is made from the published means at N_eff = 3.046 and CosmoMC's covariance for a free N_eff, moved to the
//! published 2.99 +- 0.17. What a fit holds fixed is marginalised over, by dropping its row. Otherwise a
//! fixed H0 would bound N_eff several times too tightly.

use crate::{
    Citation, DataSet, FitContext, Input, Measurement, Neff, ObservationError, Overlay, PerfectFit, Reading,
    data_set::exclusion_of,
};
use sagenet_cosmology::{Parameter, Waves, internal::quoted};
use sagenet_vector::Cholesky;
use std::sync::Arc;

const COUNT: usize = 6;

/// The row for A_s holds ln(1e10 A_s).
const NAMES: [&str; COUNT] = ["Omega_bh2", "Omega_ch2", "H0", "A_s", "n_s", "N_eff"];
const A_S: usize = 3;
const N_S: usize = 4;
const N_EFF: usize = 5;
const MEANS: [f64; COUNT] = [0.022_381, 0.118_43, 67.328, 3.0442, 0.964_67, Neff::PLANCK_MEAN];
const SIGMAS: [f64; COUNT] = [0.000_18, 0.002_92, 1.1, 0.0185, 0.006_72, Neff::PLANCK_SIGMA];
const CORRELATIONS: [[f64; COUNT]; COUNT] = [
    [1.0, 0.51251, 0.798, 0.36639, 0.66659, 0.66087],
    [0.51251, 1.0, 0.72648, 0.42469, 0.66021, 0.93887],
    [0.798, 0.72648, 1.0, 0.43459, 0.8927, 0.9138],
    [0.36639, 0.42469, 0.43459, 1.0, 0.41774, 0.45766],
    [0.66659, 0.66021, 0.8927, 0.41774, 1.0, 0.82715],
    [0.66087, 0.93887, 0.9138, 0.45766, 0.82715, 1.0],
];

/// Planck 2018 with BAO, on N_eff and on those of `Omega_bh2`, `Omega_ch2`, `H0`, `A_s` and `n_s` that are free.
#[derive(Clone, Debug)]
pub struct Planck {
    /// The rows that are kept, and the Cholesky factor of their correlations.
    rows: Vec<usize>,
    factor: Cholesky,
    /// Whether a fit is to say which are free.
    adapts: bool,
}

impl Default for Planck {
    fn default() -> Self {
        Self::new()
    }
}

impl Planck {
    /// In a fit, the free numbers are those that vary. Alone it has only N_eff.
    pub fn new() -> Self {
        Self { adapts: true, ..Self::keeping(|_| false) }
    }

    /// With these numbers free, in any fit.
    pub fn with_free(names: &[impl AsRef<str>]) -> Result<Self, ObservationError> {
        if let Some(name) = names.iter().map(AsRef::as_ref).find(|name| !NAMES.contains(name)) {
            return Err(ObservationError::Setting(format!(
                "Planck has no {}: it has {}",
                quoted(name),
                NAMES.join(", ")
            )));
        }
        Ok(Self::keeping(|name| names.iter().any(|free| free.as_ref() == name)))
    }

    fn keeping(is_free: impl Fn(&str) -> bool) -> Self {
        let rows: Vec<usize> = (0..COUNT).filter(|&row| row == N_EFF || is_free(NAMES[row])).collect();
        let factor = Cholesky::new(rows.len(), |i, j| CORRELATIONS[rows[i]][rows[j]], |_| 0.0);
        Self { rows, factor, adapts: false }
    }
}

impl DataSet for Planck {
    fn description(&self) -> String {
        format!(
            "Planck 2018 + BAO ({})",
            self.rows.iter().map(|&row| NAMES[row]).collect::<Vec<_>>().join(" ")
        )
    }

    fn label(&self) -> String {
        "Planck 2018 + BAO".into()
    }

    fn overlay(&self) -> Overlay {
        Neff::default().bound("Planck's N⟦eff⟧")
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        let point = waves.parameters();
        let value = |row: usize| match row {
            A_S => (1e10 * point[Parameter::As]).ln(),
            N_S => inputs.first().copied().unwrap_or(f64::NAN),
            N_EFF => waves.n_eff(),
            _ => point[[Parameter::OmegaBh2, Parameter::OmegaCh2, Parameter::H0][row]],
        };
        let mut offsets = [0.0; COUNT];
        for (offset, &row) in offsets.iter_mut().zip(&self.rows) {
            *offset = (value(row) - MEANS[row]) / SIGMAS[row];
        }
        Ok(-0.5 * self.factor.whiten(&mut offsets[..self.rows.len()]))
    }

    fn exclusion(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        Ok(exclusion_of(self.ln_likelihood(waves, inputs)?, self.rows.len()))
    }

    fn inputs(&self) -> Vec<Input> {
        if self.rows.contains(&N_S) { vec![Input::named(NAMES[N_S])] } else { Vec::new() }
    }

    fn citations(&self) -> Vec<Citation> {
        vec![Citation::new("Planck with BAO", crate::neff::PLANCK_2018)]
    }

    fn reading(&self) -> Reading {
        Reading { energy: true, ..Reading::default() }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::of_gaussians(self.rows.len()))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::new("Planck", "Planck").including(&["n_s", "N_eff"])]
    }

    fn adapted_to(self: Arc<Self>, fit: &FitContext) -> Result<Option<Arc<dyn DataSet>>, ObservationError> {
        Ok(self.adapts.then(|| Arc::new(Self::keeping(|name| fit.varies(name))) as _))
    }
}
