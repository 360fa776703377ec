//! Data that detectors would take, without noise.

use crate::{
    Citation, DataSet, Detector, Injection, Measurement, Network, ObservationError, Overlay, PerfectFit,
    Provenance, Reading, Snr,
    cmb::{Experiment, Tensors},
    data_set::{exclusion_of, span_of},
    moments::{Bins, Polynomials, Row},
    unknowns::JointBands,
};
use sagenet_cosmology::{
    NoSpectrum, Parameter, Solved, Spectrum, Waves,
    internal::{Recipe, rounded},
};
use std::f64::consts::LN_10;

/// ln L = -(n T / 2) Int ((Omega - Omega_true) / Omega_n)^2 df, summed over detectors. The foregrounds and
/// Omega_true are in Omega_n, as [`Detector::noise_with`] adds them. A search for B modes adds the ln L of its band powers.
#[derive(Debug)]
pub struct Mock {
    truth: Solved,
    /// The sum of its parts, as one curve.
    pub(crate) spectrum: Spectrum,
    detectors: Vec<(Detector, Snr)>,
    joint: JointBands,
    bins: Bins,
    /// What each search for B modes sees.
    true_tensors: Vec<Tensors>,
    is_marginalised: bool,
}

/// A detector's cells, with the signal as their estimates and in their noise.
fn cells_holding(signal: &Polynomials<'_>, detector: &Detector) -> Result<Vec<Row>, NoSpectrum> {
    let cells = detector.cells(&signal.edges_within(|| detector.cells(&[], |_| 0.0))?, |_| 0.0);
    let filled = |(cell, estimate): (&Row, f64)| {
        let background = detector.foregrounds((cell.middle() * LN_10).exp()) + estimate;
        Row { estimate, weight: detector.weight_of(cell, background), ..*cell }
    };
    Ok(cells.iter().zip(signal.totals(&cells)?).map(filled).collect())
}

impl Mock {
    /// Injects `truth`, whose waves these are. For ln L = 0 there, they should come from the engine that the fit will use.
    pub fn of(
        detectors: Vec<Detector>,
        truth: &Solved,
        waves: &mut Waves<'_>,
    ) -> Result<Self, ObservationError> {
        if detectors.is_empty() {
            return Err(ObservationError::Setting(
                "mock data need a detector: name one, such as lisa".into(),
            ));
        }
        Measurement::require_distinct(detectors.iter().map(Detector::measurement))?;
        let network = Network::new(detectors);
        let (snr, bins) = (network.snr(waves)?, network.bins.clone());
        let signal = bins.fit(waves)?;
        let parts = network.detectors().iter().map(|one| Ok((one, cells_holding(&signal, one)?)));
        let joint = JointBands::new(parts.collect::<Result<_, NoSpectrum>>()?, false);
        Ok(Self {
            truth: truth.clone(),
            spectrum: truth.drawn_total()?,
            detectors: network.detectors().iter().cloned().zip(snr).collect(),
            true_tensors: network
                .detectors()
                .iter()
                .filter_map(Detector::experiment)
                .map(|one| one.tensors(waves))
                .collect(),
            joint,
            bins,
            is_marginalised: false,
        })
    }

    /// The same data, with the amplitudes of the noises and of the foregrounds unknown, and integrated out.
    #[must_use]
    pub fn marginalised(self) -> Self {
        let parts =
            self.detectors.iter().zip(&self.joint.bands).map(|(one, band)| (&one.0, band.rows().to_vec()));
        Self { joint: JointBands::new(parts.collect(), true), is_marginalised: true, ..self }
    }

    /// The injected point, with its spectrum.
    pub fn injected(&self) -> &Solved {
        &self.truth
    }

    /// Each detector, with the injected signal's SNR in it.
    pub fn detectors(&self) -> &[(Detector, Snr)] {
        &self.detectors
    }

    /// ln L.
    pub fn ln_likelihood(&self, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
        let of_the_cmb = self
            .experiments()
            .zip(&self.true_tensors)
            .map(|(one, truth)| one.chi2(truth, &one.tensors(waves)));
        Ok(-0.5 * (of_the_cmb.sum::<f64>() + self.joint.misfit(&self.bins.fit(waves)?)?.marginalised))
    }

    fn experiments(&self) -> impl Iterator<Item = &Experiment> {
        self.detectors.iter().filter_map(|one| one.0.experiment())
    }
}

impl DataSet for Mock {
    fn description(&self) -> String {
        let each = self.detectors.iter().map(|(one, snr)| {
            let snr = if self.is_marginalised { snr.marginalised } else { snr.with_foregrounds };
            format!("{} ({}, SNR {})", one.label(), one.setting(), rounded(snr))
        });
        let unknowns = if self.is_marginalised { " with unknown noise and foregrounds" } else { "" };
        format!("mock {}{unknowns}", each.collect::<Vec<_>>().join(" and "))
    }

    fn label(&self) -> String {
        let names: Vec<_> = self.detectors.iter().map(|one| one.0.label()).collect();
        format!("mock {}{}", names.join(" + "), if self.is_marginalised { " (marginalised)" } else { "" })
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(Self::ln_likelihood(self, waves)?)
    }

    /// The region around the truth, for the two numbers of a map.
    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(exclusion_of(Self::ln_likelihood(self, waves)?, 2))
    }

    fn sources(&self) -> Vec<Provenance> {
        self.detectors.iter().filter_map(|one| one.0.source.clone()).collect()
    }

    fn identity(&self) -> String {
        let files = self.sources().into_iter().map(|file| file.sha256);
        let sources = self.truth.point().sources.sources().declarations().map(|one| match &one.recipe {
            Recipe::Table { rows, .. } => {
                format!("{one} {}", Provenance::of_numbers("", rows.as_flattened()).sha256)
            }
            _ => one.to_string(),
        });
        [self.description()].into_iter().chain(files).chain(sources).collect::<Vec<_>>().join(" ")
    }

    fn citations(&self) -> Vec<Citation> {
        let goals = self.experiments().map(|one| Citation::new(one.design.label, one.design.reference));
        goals
            .chain([Citation::new("the sensitivity curves", "Thrane and Romano 2013, PRD 88, 124032")])
            .collect()
    }

    fn reading(&self) -> Reading {
        Reading { tensor_power: self.experiments().next().is_some(), ..self.bins.reading() }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::new(0.0, None))
    }

    fn measurements(&self) -> Vec<Measurement> {
        self.detectors.iter().map(|one| one.0.measurement()).collect()
    }

    fn overlay(&self) -> Overlay {
        let detectors: Vec<Detector> = self.detectors.iter().map(|one| one.0.clone()).collect();
        let (caption, curves) = Detector::curves(&detectors, Detector::DETECTION_SNR);
        let span = span_of(detectors.iter().flat_map(|one| one.band_hz().map(f64::log10)));
        Overlay { span, caption, curves, ..Overlay::default() }
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }

    fn injection(&self) -> Option<Injection<'_>> {
        let (solved, point) = (&self.truth, self.truth.point());
        Some(Injection {
            parameters: &point.parameters,
            extensions: &point.extensions,
            spectrum: &self.spectrum,
            solved,
        })
    }
}
