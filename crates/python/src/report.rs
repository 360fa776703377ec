//! Reports, comparisons, and tables for a paper, as Python holds them.

use crate::{
    detectors::{Drawing, drawing},
    errors::bad_parameter,
    fit::raised,
    posterior::Posterior,
};
use pyo3::prelude::*;
use sagenet_files::Existing;
use sagenet_inference::{self as inference, FitError};
use sagenet_plot::{Figure, FigureFile, PlotError};
use std::path::{Path, PathBuf};

type Named = Vec<(String, Py<Posterior>)>;

fn borrowed(fits: &Named) -> Vec<(String, &inference::Posterior)> {
    fits.iter().map(|(name, fit)| (name.clone(), &fit.get().0)).collect()
}

fn save(figure: &Figure, path: &Path, force: bool) -> PyResult<()> {
    let saved = FigureFile::new(path, Existing::replace_if(force)).and_then(|file| file.save(figure));
    saved.map_err(|error| {
        raised(if let PlotError::Write(cause) = error { cause.into() } else { FitError::Plot(error) })
    })
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Report(pub(crate) inference::Report);

#[pymethods]
impl Report {
    fn json(&self) -> String {
        self.0.to_json().to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self) -> String {
        self.0.to_latex()
    }

    fn drawing(&self, index: usize, size: [f64; 2]) -> Option<Drawing> {
        self.0.profile_panels().get(index).map(|panel| drawing(panel, size))
    }

    fn save_figure(&self, path: PathBuf, force: bool) -> PyResult<()> {
        let figure = self
            .0
            .profile_figure()
            .ok_or_else(|| bad_parameter("this report has no profile: ask for one"))?;
        save(&figure, &path, force)
    }
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Comparison(inference::Comparison);

#[pymethods]
impl Comparison {
    #[new]
    fn new(fits: Named) -> PyResult<Self> {
        inference::Comparison::of(&borrowed(&fits)).map(Self).map_err(raised)
    }

    fn json(&self) -> String {
        self.0.to_json().to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self) -> PyResult<String> {
        self.0.to_latex().map_err(raised)
    }

    fn save_figure(&self, path: PathBuf, force: bool) -> PyResult<()> {
        save(&self.0.figure().map_err(raised)?, &path, force)
    }
}

/// A LaTeX table of these named fits, and BibTeX for it.
#[pyfunction]
pub(crate) fn for_a_paper(fits: Named) -> (String, String) {
    let posteriors: Vec<_> = fits.iter().map(|fit| &fit.1.get().0).collect();
    (inference::Posterior::latex_table(&borrowed(&fits)), inference::Posterior::bibtex(&posteriors))
}
