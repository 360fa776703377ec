//! The LIGO-Virgo-KAGRA cross-correlation spectrum.

mod compact_binaries;
mod file;

pub use compact_binaries::CompactBinaries;

use crate::{
    Citation, DataSet, Measurement, ObservationError, Overlay, PerfectFit, Provenance, Reading,
    data_set::span_of,
    error::check,
    moments::{Band, Bins, Polynomials, Row},
    sensitivity::power_law_integrated,
};
use sagenet_cosmology::{NoSpectrum, Parameter, Waves};
use sagenet_tables::{
    ReadError,
    internal::{Remarks, Request},
};
use std::path::Path;

/// In decades. The ringing above f_re must be followed until it no longer shows in ln L.
const BIN_WIDTH: f64 = 0.04;

/// ln L = -1/2 Sum (C - Omega)^2 / sigma^2, where Omega = Omega_GW (H0 / reference)^2.
#[derive(Debug)]
pub struct Lvk {
    band: Band,
    bins: Bins,
    /// ln L without any waves.
    null: f64,
    /// h^2 of the H0 that the data are normalised to.
    reference_h2: f64,
    /// f in Hz, C and sigma.
    rows: Vec<[f64; 3]>,
    sources: Vec<Provenance>,
    remarks: Vec<Remarks>,
}

impl Lvk {
    /// The H0 in km/s/Mpc to which the collaborations' files are normalised. pygwb's own use 67.66.
    pub const DEFAULT_REFERENCE_H0: f64 = 67.9;

    /// Reads runs or baselines, which add in ln L. Each is pygwb's `.npz`, or a table of f in Hz, C,
    /// sigma and perhaps a mask. Rows with a sigma of inf or NaN, or a mask of 0, do not count. A path may end
    /// in choices, as in `FILE:alpha=3:fref=25` or `FILE:C=2:sigma=4`.
    pub fn open(paths: &[impl AsRef<Path>], reference_h0: f64) -> Result<Self, ObservationError> {
        let requests: Vec<_> = paths.iter().map(|path| Request::parse(path.as_ref())).collect();
        Self::of_requests(&requests, reference_h0)
    }

    /// The same from files or from arrays.
    #[doc(hidden)]
    pub fn of_requests(requests: &[Request], reference_h0: f64) -> Result<Self, ObservationError> {
        let (mut rows, mut sources, mut remarks) = (Vec::new(), Vec::<Provenance>::new(), Vec::new());
        for request in requests {
            let ((found, said), path) = (file::read(request)?, &request.path);
            let source = match request.arrays {
                Some(_) => Provenance::of_numbers("arrays of f, C and sigma", found.as_flattened()),
                None => Provenance::of_file(path)?,
            };
            if let Some(same) = sources.iter().find(|earlier| earlier.sha256 == source.sha256) {
                return Err(ReadError::of(
                    path,
                    format!(
                        "it holds the same data as {}, which would count twice: leave one out",
                        same.name
                    ),
                )
                .into());
            }
            rows.extend(found);
            sources.push(source);
            remarks.push(said);
        }
        Ok(Self { remarks, ..Self::new(rows, reference_h0, sources)? })
    }

    /// The record of each file, in their order.
    #[doc(hidden)]
    pub fn sources_mut(&mut self) -> &mut [Provenance] {
        &mut self.sources
    }

    /// What was read of each file.
    #[doc(hidden)]
    pub fn remarks(&self) -> &[Remarks] {
        &self.remarks
    }

    /// The same from f in Hz, C and sigma. `sources` may be empty, or say where these were read.
    pub fn from_columns(
        columns: [&[f64]; 3],
        reference_h0: f64,
        mut sources: Vec<Provenance>,
    ) -> Result<Self, ObservationError> {
        let rows = file::kept(columns, None)
            .map_err(|fault| ObservationError::Setting(format!("the LVK arrays: {}", fault.in_words())))?;
        sources.extend(
            sources.is_empty().then(|| Provenance::of_numbers("arrays of f, C and sigma", &columns.concat())),
        );
        Self::new(rows, reference_h0, sources)
    }

    fn new(
        mut rows: Vec<[f64; 3]>,
        reference_h0: f64,
        sources: Vec<Provenance>,
    ) -> Result<Self, ObservationError> {
        let h2 = (check("reference_H0", reference_h0, [10.0, 200.0])? / 100.0).powi(2);
        if rows.is_empty() {
            return Err(ObservationError::Setting("no LVK file is given".into()));
        }
        rows.sort_by(|left, right| left[0].total_cmp(&right[0]));
        let row = |&[f, estimate, sigma]: &[f64; 3]| Row {
            span: [f.log10(); 2],
            estimate: estimate * h2,
            weight: (sigma * h2).powi(-2),
        };
        let band = Band::new(BIN_WIDTH, rows.iter().map(row).collect());
        let null = rows.iter().map(|[_, estimate, sigma]| -0.5 * (estimate / sigma).powi(2)).sum();
        Ok(Self {
            bins: Bins::of(BIN_WIDTH, [&band]),
            band,
            null,
            reference_h2: h2,
            rows,
            sources,
            remarks: Vec::new(),
        })
    }

    /// ln L.
    pub fn ln_likelihood(&self, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
        self.ln_likelihood_of(&self.bins.fit(waves)?)
    }

    fn ln_likelihood_of(&self, spectrum: &Polynomials<'_>) -> Result<f64, NoSpectrum> {
        let sums = self.band.sums(spectrum)?;
        Ok(self.null + sums.with_data - 0.5 * sums.squares)
    }

    /// The rows that count: f in Hz, C and sigma.
    pub fn rows(&self) -> &[[f64; 3]] {
        &self.rows
    }

    /// The power-law-integrated curve of these data at an SNR, as log10 f and log10 h^2 Omega_GW.
    pub fn sensitivity(&self, snr: f64) -> Vec<[f64; 2]> {
        power_law_integrated(self.band.rows(), snr)
    }
}

impl DataSet for Lvk {
    fn description(&self) -> String {
        let h0 = 100.0 * self.reference_h2.sqrt();
        let unusual = ((h0 - Self::DEFAULT_REFERENCE_H0).abs() > 1e-9).then(|| format!(", H0 = {h0:.2}"));
        format!("LVK ({} rows{})", self.rows.len(), unusual.unwrap_or_default())
    }

    fn label(&self) -> String {
        Provenance::titles(&self.sources, "LIGO–Virgo–KAGRA")
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(Self::ln_likelihood(self, waves)?)
    }

    fn sources(&self) -> Vec<Provenance> {
        self.sources.clone()
    }

    fn identity(&self) -> String {
        let mut rows = self.rows.clone();
        rows.sort_by(|left, right| left.partial_cmp(right).unwrap_or(std::cmp::Ordering::Equal));
        format!("LVK {} {}", self.reference_h2, Provenance::of_numbers("", rows.as_flattened()).sha256)
    }

    fn reading(&self) -> Reading {
        self.bins.reading()
    }

    fn citations(&self) -> Vec<Citation> {
        Provenance::citations(&self.sources, "the LVK search")
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::of_gaussians(self.rows.len()))
    }

    fn measurements(&self) -> Vec<Measurement> {
        let rows = Provenance::of_numbers("one LVK spectrum", self.rows.as_flattened());
        let mut all = Vec::new();
        for source in self.sources.iter().filter(|source| source.sha256 != rows.sha256).chain([&rows]) {
            // A run keeps its name from one public release to the next.
            let run = source.address.as_ref().and_then(|address| Path::new(address).file_stem()?.to_str());
            let name = format!("the data in {}", source.name);
            all.extend([&*source.sha256].into_iter().chain(run).map(|key| Measurement::new(key, &name)));
        }
        all
    }

    fn overlay(&self) -> Overlay {
        // Real data are drawn as a 2 sigma limit.
        const SNR: f64 = 2.0;
        let ends = self.rows.first().into_iter().chain(self.rows.last()).map(|row| row[0].log10());
        Overlay {
            span: span_of(ends),
            curves: vec![(format!("{}, {SNR}σ", self.label()), self.sensitivity(SNR))],
            ..Overlay::default()
        }
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
