//! A posterior, as Python holds it.

use crate::{
    detectors::{Drawing, drawing},
    errors::{bad_file, bad_parameter},
    fit::raised,
    rows::Flat,
};
use numpy::PyArray1;
use pyo3::prelude::*;
use sagenet_files::Existing;
use sagenet_inference::{self as inference, OutputFolder};
use sagenet_plot::FigureFormat;
use std::path::PathBuf;

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Posterior(pub(crate) inference::Posterior);

/// A column's name, LaTeX label, samples and bounds, and whether it is derived.
type Column<'py> = (String, String, Flat<'py>, [f64; 2], bool);

#[pymethods]
impl Posterior {
    #[new]
    fn restore(bytes: &[u8]) -> PyResult<Self> {
        let refusal = || bad_file("this pickle is damaged, or of another release: keep fits with `save`");
        inference::Posterior::from_bytes(bytes).map(Self).ok_or_else(refusal)
    }

    #[staticmethod]
    fn open(py: Python<'_>, folder: PathBuf) -> PyResult<Self> {
        py.detach(|| inference::Posterior::open(&folder)).map(Self).map_err(bad_file)
    }

    /// An older folder's model, in JSON.
    #[staticmethod]
    fn parts_in(folder: PathBuf) -> PyResult<String> {
        Ok(serde_json::json!(inference::Posterior::parts_in(&folder).map_err(bad_file)?).to_string())
    }

    fn lacks(&self) -> &[String] {
        self.0.lacks()
    }

    fn specification(&self) -> Option<&str> {
        self.0.specification()
    }

    fn __getnewargs__(&self) -> (Vec<u8>,) {
        (self.0.to_bytes(),)
    }

    fn inputs<'py>(&self, py: Python<'py>) -> Vec<(&str, Flat<'py>)> {
        self.0.inputs().into_iter().map(|(name, values)| (name, PyArray1::from_slice(py, values))).collect()
    }

    fn columns<'py>(&self, py: Python<'py>) -> Vec<Column<'py>> {
        self.0
            .columns()
            .iter()
            .map(|one| {
                (
                    one.name.clone(),
                    one.latex(),
                    PyArray1::from_slice(py, &one.samples),
                    one.bounds,
                    one.is_derived,
                )
            })
            .collect()
    }

    fn ln_likelihoods<'py>(&self, py: Python<'py>) -> Flat<'py> {
        PyArray1::from_vec(py, self.0.ln_likelihoods())
    }

    fn ln_posteriors<'py>(&self, py: Python<'py>) -> Flat<'py> {
        PyArray1::from_vec(py, self.0.ln_posteriors())
    }

    fn json(&self) -> String {
        self.0.to_json().to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn save(&self, py: Python<'_>, folder: PathBuf, force: bool, figures: &str) -> PyResult<()> {
        let format = FigureFormat::of_ending(figures).ok_or_else(|| {
            bad_parameter(format!("figures = {figures:?} is not allowed: give svg, pdf or png"))
        })?;
        py.detach(|| {
            OutputFolder::new(&folder, Existing::replace_if(force))?.with_figures(format).save(&self.0)
        })
        .map_err(raised)
    }

    fn drawing(&self, size: [f64; 2], overview: bool) -> PyResult<Drawing> {
        if !self.0.has_bands() {
            return Err(bad_file(
                "this older folder lacks the bands of its spectra: draw `spectra()`, or fit once more",
            ));
        }
        Ok(drawing(&if overview { self.0.overview_panel() } else { self.0.spectrum_panel() }, size))
    }

    fn p_zeta_drawing(&self, size: [f64; 2]) -> PyResult<Drawing> {
        Ok(drawing(&self.0.p_zeta_panel().ok_or_else(|| bad_parameter("the fit has no scalar power"))?, size))
    }
}
