//! A map's results.

use super::MapAxis;
use crate::FitError;
use sagenet_cosmology::{NoSpectrum, Summary, internal::readable};
use sagenet_observations::{Detector, Snr, SnrKind};
use std::collections::BTreeMap;

/// Why a point has no spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Gap {
    TooMuchRadiation,
    Saturated,
    NoReheating,
    NoInflation,
}

impl Gap {
    pub(super) const ALL: [Self; 4] =
        [Self::TooMuchRadiation, Self::Saturated, Self::NoReheating, Self::NoInflation];

    /// None if the reason says nothing of the point.
    pub(super) fn of(reason: &NoSpectrum) -> Option<Self> {
        match reason {
            NoSpectrum::Rejected { .. } => Some(Self::TooMuchRadiation),
            NoSpectrum::Saturated { .. } => Some(Self::Saturated),
            NoSpectrum::Invalid { .. } => Some(Self::NoReheating),
            NoSpectrum::NoInflation { .. } => Some(Self::NoInflation),
            _ => None,
        }
    }

    fn status(self) -> &'static str {
        if matches!(self, Self::TooMuchRadiation | Self::Saturated) { "rejected" } else { "invalid" }
    }

    pub(super) fn in_words(self) -> &'static str {
        ["DN_eff above 5", "P reaches 1", "inflation ends too late to reheat", "no inflation that can reheat"]
            [self as usize]
    }
}

/// What a point with a spectrum gives.
pub(super) struct Cell {
    pub(super) summary: Summary,
    pub(super) snr: Vec<Snr>,
    pub(super) exclusions: Vec<f64>,
}

/// When a detector reaches a point.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub(super) snr: f64,
    pub(super) kind: SnrKind,
}

impl Reach {
    /// From this SNR of this kind up.
    pub fn new(snr: f64, kind: SnrKind) -> Result<Self, FitError> {
        if !(snr > 0.0 && snr.is_finite()) {
            return Err(FitError::Setting(format!(
                "snr = {} is not allowed: give a number above 0",
                readable(snr)
            )));
        }
        Ok(Self { snr, kind })
    }
}

/// A value for each point of a map, row by row with x changing fastest. It is NaN where there is no spectrum.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(super) axes: [MapAxis; 2],
    pub(super) detectors: Vec<Detector>,
    pub(super) fixed: String,
    pub(super) gaps: Vec<Option<Gap>>,
    data: Vec<String>,
    delta_neff_gw: Vec<f64>,
    saturated: Vec<bool>,
    /// Each detector's three kinds.
    snr: Vec<Vec<f64>>,
    exclusions: Vec<Vec<f64>>,
    /// What spectra leave out, and how many do.
    warnings: BTreeMap<&'static str, usize>,
    /// What holds at every point.
    pub(super) notes: Vec<String>,
}

impl Grid {
    pub(super) fn new(axes: [MapAxis; 2], detectors: &[Detector], data: Vec<String>, fixed: String) -> Self {
        let empty = vec![f64::NAN; axes[0].len() * axes[1].len()];
        Self {
            gaps: vec![None; empty.len()],
            saturated: vec![false; empty.len()],
            snr: vec![empty.clone(); SnrKind::ALL.len() * detectors.len()],
            exclusions: vec![empty.clone(); data.len()],
            warnings: BTreeMap::new(),
            notes: Vec::new(),
            delta_neff_gw: empty,
            detectors: detectors.into(),
            axes,
            fixed,
            data,
        }
    }

    pub(super) fn set(&mut self, [x, y]: [usize; 2], cell: &Result<Cell, Gap>) {
        let index = y * self.axes[0].len() + x;
        self.gaps[index] = cell.as_ref().err().copied();
        let Ok(cell) = cell else { return };
        (self.delta_neff_gw[index], self.saturated[index]) =
            (cell.summary.delta_neff_gw, cell.summary.saturated);
        let lacks_f_pbh = cell.summary.scalar.is_some_and(|peak| peak.log10_f_pbh.is_none());
        for warning in
            cell.summary.warning().into_iter().chain(lacks_f_pbh.then_some(crate::scalar::WITHOUT_F_PBH))
        {
            *self.warnings.entry(warning).or_default() += 1;
        }
        let snr = cell.snr.iter().flat_map(|snr| SnrKind::ALL.iter().map(|kind| kind.of(snr)));
        self.snr.iter_mut().zip(snr).for_each(|(column, value)| column[index] = value);
        self.exclusions.iter_mut().zip(&cell.exclusions).for_each(|(column, value)| column[index] = *value);
    }

    /// What its spectra leave out, if the user must know that.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings
            .iter()
            .map(|(warning, count)| format!("at {count} of {} points, {warning}", self.gaps.len()))
            .chain(self.notes.iter().cloned())
            .collect()
    }

    /// x and y.
    pub fn axes(&self) -> &[MapAxis; 2] {
        &self.axes
    }

    /// `ok`, `rejected` or `invalid`.
    pub fn statuses(&self) -> impl Iterator<Item = &'static str> {
        self.gaps.iter().map(|gap| gap.map_or("ok", Gap::status))
    }

    /// The waves' energy, in neutrino species.
    pub fn delta_neff_gw(&self) -> &[f64] {
        &self.delta_neff_gw
    }

    /// Whether the spectrum ends where P = 1.
    pub fn saturated(&self) -> &[bool] {
        &self.saturated
    }

    /// Each detector, with its SNRs of this kind.
    pub fn snr(&self, kind: SnrKind) -> impl Iterator<Item = (&Detector, &[f64])> {
        self.detectors
            .iter()
            .zip(self.snr.chunks(SnrKind::ALL.len()).map(move |kinds| &kinds[kind as usize][..]))
    }

    /// Each data set's label, with its [`exclusion`](sagenet_observations::DataSet::exclusion). From 1 up, it excludes a point.
    pub fn exclusions(&self) -> impl Iterator<Item = (&str, &[f64])> {
        self.data.iter().map(String::as_str).zip(self.exclusions.iter().map(Vec::as_slice))
    }

    /// Whether a point has a spectrum that no data exclude.
    pub fn is_allowed(&self, index: usize) -> bool {
        self.gaps.get(index) == Some(&None) && self.exclusions.iter().all(|column| column[index] < 1.0)
    }
}
