//! The LVK data with a background of compact binaries, whose amplitude A is a nuisance parameter.
//!
//! They add A t to Omega, with t = (f / 25 Hz)^(2/3) at the data's H0. So ln L gains
//! A Sum w C t - A Sum w t Omega - A^2 Sum w t^2 / 2, and only the middle sum depends on the spectrum.

use super::{BIN_WIDTH, Lvk};
use crate::{
    Citation, DataSet, DefaultPrior, Input, Measurement, ObservationError, Overlay, PerfectFit, Provenance,
    Reading,
    error::check,
    moments::{Band, Row},
};
use sagenet_cosmology::{Parameter, Waves};

const REFERENCE_HZ: f64 = 25.0;
const SLOPE: f64 = 2.0 / 3.0;
const ALLOWED: [f64; 2] = [0.0, 1.0];

/// The LVK likelihood, with `Omega_cbc` log-uniform from 1e-13 to 1e-5 unless the prior says otherwise.
#[derive(Debug)]
pub struct CompactBinaries {
    lvk: Lvk,
    /// The rows with t in place of C.
    template: Band,
    /// Sum w C t and Sum w t^2.
    with_data: f64,
    with_itself: f64,
}

impl Lvk {
    /// t as h^2 Omega.
    fn template_at(&self, log10_f: f64) -> f64 {
        self.reference_h2 * 10f64.powf(SLOPE * (log10_f - REFERENCE_HZ.log10()))
    }
}

impl CompactBinaries {
    /// The name of their Omega_GW at 25 Hz.
    pub const NAME: &str = "Omega_cbc";

    /// Adds them to these data.
    pub fn new(lvk: Lvk) -> Self {
        let rows = lvk.band.rows();
        let template: Vec<Row> =
            rows.iter().map(|row| Row { estimate: lvk.template_at(row.middle()), ..*row }).collect();
        let with_data =
            rows.iter().zip(&template).map(|(row, t)| row.weight * row.estimate * t.estimate).sum();
        let with_itself = template.iter().map(|t| t.weight * t.estimate.powi(2)).sum();
        Self { template: Band::new(BIN_WIDTH, template), lvk, with_data, with_itself }
    }
}

impl DataSet for CompactBinaries {
    fn description(&self) -> String {
        self.lvk.description() + " with compact binaries"
    }

    fn label(&self) -> String {
        self.lvk.label()
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        let amplitude = check(Self::NAME, inputs.first().copied().unwrap_or(f64::NAN), ALLOWED)?;
        let spectrum = self.lvk.bins.fit(waves)?;
        let with_waves = self.template.sums(&spectrum)?.with_data;
        Ok(self.lvk.ln_likelihood_of(&spectrum)?
            + amplitude * (self.with_data - with_waves - 0.5 * amplitude * self.with_itself))
    }

    /// Binaries only add power, so they can save no point.
    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        self.lvk.exclusion(waves, &[])
    }

    fn inputs(&self) -> Vec<Input> {
        vec![
            Input::named(Self::NAME)
                .with_label("Ω", "cbc")
                .within(ALLOWED)
                .with_prior(DefaultPrior::LogUniform([1e-13, 1e-5])),
        ]
    }

    fn sources(&self) -> Vec<Provenance> {
        self.lvk.sources()
    }

    fn identity(&self) -> String {
        self.lvk.identity()
    }

    fn reading(&self) -> Reading {
        self.lvk.reading()
    }

    fn citations(&self) -> Vec<Citation> {
        self.lvk.citations()
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        self.lvk.perfect_fit()
    }

    fn measurements(&self) -> Vec<Measurement> {
        self.lvk.measurements()
    }

    fn overlay(&self) -> Overlay {
        self.lvk.overlay()
    }

    fn astrophysics(&self) -> Option<&'static str> {
        Some("compact binaries")
    }

    fn astrophysical_spectrum(&self, inputs: &[f64]) -> Vec<[f64; 2]> {
        let (rows, amplitude) = (self.template.rows(), inputs.first().copied().unwrap_or(0.0));
        rows.first()
            .into_iter()
            .chain(rows.last())
            .map(|row| [row.middle(), (amplitude * row.estimate).log10()])
            .collect()
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
