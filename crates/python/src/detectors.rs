//! Detectors and their SNRs.

use crate::{
    errors::{bad_data, bad_parameter},
    rows::{Flat, Rows},
    tables::{Lines, Table, lines},
};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sagenet_observations as observations;
use sagenet_plot::{Panel, forecast_panel, panel_of};

/// A panel's title, the labels and scales of its axes, their ranges, and its series, for matplotlib.
pub(crate) type Drawing = (
    String,
    [(String, bool); 2],
    [[f64; 2]; 2],
    Vec<(&'static str, String, (u8, u8, u8), f64, Vec<(f64, f64)>, Option<(f64, f64)>)>,
);

pub(crate) fn drawing(panel: &Panel, size: [f64; 2]) -> Drawing {
    let (title, ranges, layers) = panel.layers(size);
    (
        title,
        panel.axes(),
        ranges,
        layers
            .into_iter()
            .map(|(kind, name, colour, opacity, points, label)| {
                (kind, name, colour.into(), opacity, points, label)
            })
            .collect(),
    )
}

#[pyfunction]
pub(crate) fn detector_names() -> Vec<String> {
    observations::Detector::built_in().iter().map(|one| one.name().into()).collect()
}

#[pyfunction]
pub(crate) fn foreground_names() -> Vec<&'static str> {
    observations::Foreground::ALL.iter().map(|one| one.name()).collect()
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Detector(observations::Detector);

#[pymethods]
impl Detector {
    #[new]
    fn new(source: Table<'_>, years: Option<f64>, foregrounds: Vec<(String, f64)>) -> PyResult<Self> {
        let detector = match source.text() {
            Some(text) => observations::Detector::named_or_file(&text).map_err(bad_data)?,
            None => observations::Detector::of_request(&source.request()?)
                .map_err(|error| source.refusal(error))?,
        };
        let detector =
            years.into_iter().try_fold(detector, |one, years| one.with_years(years)).map_err(bad_data)?;
        let scaled = foregrounds
            .iter()
            .try_fold(detector, |one, (name, factor)| one.with_foreground(name.parse()?, *factor));
        Ok(Self(scaled.map_err(bad_data)?))
    }

    /// The name, the years, the band in Hz and the threshold.
    fn facts(&self) -> (&str, f64, (f64, f64), f64) {
        (self.0.name(), self.0.years(), self.0.band_hz().into(), self.0.threshold())
    }

    fn remarks(&self) -> Lines {
        let subtraction = observations::Detector::note_on_subtraction(std::slice::from_ref(&self.0));
        lines(self.0.remarks()).into_iter().chain(subtraction.map(|note| ("note", note))).collect()
    }

    /// The noise, or the foregrounds.
    fn curve<'py>(&self, hertz: PyReadonlyArray1<'py, f64>, foregrounds: bool) -> PyResult<Flat<'py>> {
        let value = |&f: &f64| if foregrounds { self.0.foregrounds(f) } else { self.0.noise(f) };
        Ok(PyArray1::from_iter(hertz.py(), hertz.as_slice()?.iter().map(value)))
    }

    fn sensitivity(&self, snr: f64) -> Vec<[f64; 2]> {
        self.0.sensitivity(snr)
    }
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Network(pub(crate) observations::Network);

#[pymethods]
impl Network {
    #[new]
    fn new(detectors: Vec<PyRef<'_, Detector>>) -> Self {
        Self(observations::Network::new(detectors.iter().map(|one| one.0.clone()).collect()))
    }

    /// Each row's SNR in each detector.
    fn snr<'py>(
        &self,
        py: Python<'py>,
        rows: &Rows,
        foregrounds: bool,
        marginalise: bool,
    ) -> PyResult<Flat<'py>> {
        const FREQUENCIES: usize = 300;
        rows.ask(
            py,
            [self.0.detectors().len(), FREQUENCIES],
            || self.0.reading().log10_f,
            |_, waves, out| {
                for (out, snr) in out.iter_mut().zip(self.0.snr(waves)?) {
                    *out = match (marginalise, foregrounds) {
                        (true, _) => snr.marginalised,
                        (false, true) => snr.with_foregrounds,
                        (false, false) => snr.without_foregrounds,
                    };
                }
                Ok(())
            },
        )
    }

    /// The first row's spectrum over the curves at this SNR, on axes of this size in pixels.
    fn drawing(&self, rows: &Rows, snr: f64, size: [f64; 2]) -> PyResult<Drawing> {
        let (row, (caption, curves)) =
            (rows.row(0)?, observations::Detector::curves(self.0.detectors(), snr));
        let solved = row.solved().ok_or_else(|| bad_parameter("the point has no spectrum"))?;
        let (caption, whole) = (if curves.is_empty() { "" } else { &caption }, curves.is_empty());
        let panel = match solved.vacuum().filter(|_| solved.point().sources.is_empty()) {
            Some(only) => forecast_panel(
                caption,
                &[(String::new(), only.clone(), solved.point().h2().sqrt())],
                &curves,
                whole,
            ),
            None => panel_of(caption, &[(String::new(), solved)], &curves, whole),
        };
        Ok(drawing(&panel, size))
    }
}
