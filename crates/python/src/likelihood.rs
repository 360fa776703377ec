//! The likelihoods, as Python holds them.

use crate::{
    detectors::Network,
    errors::{bad_data, bad_file, bad_parameter},
    progress,
    rows::{Flat, Rows},
    tables::{Lines, Table, lines},
};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use sagenet_fetch::{FetchError, Progress, Store};
use sagenet_files::internal::Array;
use sagenet_observations::{
    BModes, BUILT_IN, Bbn, CompactBinaries, DataSet, FitContext, FreeSpectrum, Gaussian, Lvk, Measurement,
    Mock, Neff, ObservationError, Planck, Provenance, Pta,
};
use sagenet_solver::{Method, Solver};
use std::{path::PathBuf, sync::Arc};

/// Three arrays, and of each file that they came from the name, the checksum and any address, paper and title: what a
/// pickle holds.
type Parts<'py> = ([Flat<'py>; 3], Vec<Vec<Option<String>>>);

type Defaults = &'static [(&'static str, f64)];

fn from_parts((arrays, sources): Parts<'_>) -> PyResult<([Vec<f64>; 3], Vec<Provenance>)> {
    let [first, second, third] = arrays.map(|array| array.to_vec());
    let source = |fields: Vec<Option<String>>| {
        let field = |index: usize| fields.get(index).cloned().flatten();
        let mut source = Provenance::new(field(0).unwrap_or_default(), field(1).unwrap_or_default());
        (source.address, source.reference) = (field(2), field(3));
        source.title = field(4).or(source.title);
        source
    };
    Ok(([first?, second?, third?], sources.into_iter().map(source).collect()))
}

fn to_parts(py: Python<'_>, arrays: [Vec<f64>; 3], sources: Vec<Provenance>) -> Parts<'_> {
    let fields = |source: Provenance| {
        vec![Some(source.name), Some(source.sha256), source.address, source.reference, source.title]
    };
    (arrays.map(|array| PyArray1::from_vec(py, array)), sources.into_iter().map(fields).collect())
}

/// Does work that may download, without the GIL. `progress` takes the address, the bytes so far and any total.
pub(crate) fn fetching<T: Send>(
    progress: &Bound<'_, PyAny>,
    work: impl FnOnce(Store, &mut dyn FnMut(Progress<'_>) -> bool) -> Result<T, FetchError> + Send,
) -> PyResult<Result<T, FetchError>> {
    let (function, mut interruption, mut last) = (progress.clone().unbind(), None, (String::new(), 0));
    let outcome = progress.py().detach(|| {
        work(Store::from_environment(), &mut |Progress { address, bytes, total, .. }| {
            // While the server is silent, only Ctrl-C is looked for.
            let is_news = std::mem::replace(&mut last, (address.into(), bytes)) != last;
            interruption = progress::report(is_news.then_some(&function), (address, bytes, total)).err();
            interruption.is_none()
        })
    });
    interruption.map_or(Ok(outcome), Err)
}

fn not_opened(error: FetchError) -> PyErr {
    if let FetchError::Data(error) = error { bad_data(error) } else { bad_file(error) }
}

/// The frequencies, grid and densities of a Ceffyl folder or of public data, and their usual number of bins.
#[pyfunction]
pub(crate) fn read_pta<'py>(
    folder: PathBuf,
    progress: &Bound<'py, PyAny>,
) -> PyResult<(Parts<'py>, usize, Lines)> {
    let (data, bins) =
        fetching(progress, |store, report| store.pulsars(&folder, report))?.map_err(not_opened)?;
    Ok(free_spectrum(progress.py(), &folder.display().to_string(), data, bins))
}

/// The same from three arrays, each as its shape and its values.
#[pyfunction]
pub(crate) fn pta_of_arrays<'py>(
    py: Python<'py>,
    arrays: [(Vec<usize>, Flat<'py>); 3],
) -> PyResult<(Parts<'py>, usize, Lines)> {
    let [hertz, grid, ln_density] =
        arrays.map(|(shape, values)| values.to_vec().map(|values| Array { shape, values }));
    let data = FreeSpectrum::of_arrays([hertz?, grid?, ln_density?]).map_err(bad_data)?;
    Ok(free_spectrum(py, "the PTA arrays", data, Pta::DEFAULT_BINS))
}

fn free_spectrum<'py>(
    py: Python<'py>,
    name: &str,
    data: FreeSpectrum,
    bins: usize,
) -> (Parts<'py>, usize, Lines) {
    let said = data.normalisation_note().map(|note| ("note", format!("{name}: {note}")));
    (to_parts(py, [data.hertz, data.grid, data.ln_density], data.sources), bins, said.into_iter().collect())
}

/// f, C and sigma of these tables or of public data, and what to tell the user of them.
#[pyfunction]
pub(crate) fn read_lvk<'py>(
    tables: Vec<Table<'py>>,
    progress: &Bound<'py, PyAny>,
) -> PyResult<(Parts<'py>, Lines)> {
    let requests: Vec<_> = tables.iter().map(Table::request).collect::<PyResult<_>>()?;
    let data = fetching(progress, |store, report| store.lvk(&requests, Lvk::DEFAULT_REFERENCE_H0, report))?;
    let data = data.map_err(|error| match &tables[..] {
        [only] => only.refusal(error),
        _ => not_opened(error),
    })?;
    let columns = [0, 1, 2].map(|column| data.rows().iter().map(|row| row[column]).collect());
    Ok((to_parts(progress.py(), columns, data.sources()), lines(data.remarks())))
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Likelihood {
    pub(crate) data: Arc<dyn DataSet>,
    /// What to warn the user of.
    #[pyo3(get)]
    pub(crate) warning: Option<String>,
}

impl Likelihood {
    fn of(data: Result<impl DataSet + 'static, ObservationError>) -> PyResult<Self> {
        Ok(Self { data: Arc::new(data.map_err(bad_data)?), warning: None })
    }
}

#[pymethods]
impl Likelihood {
    #[staticmethod]
    fn pta(parts: Parts<'_>, bins: usize, floor: Option<f64>) -> PyResult<Self> {
        let (arrays, sources) = from_parts(parts)?;
        let data = Pta::new(&FreeSpectrum::of_parts(arrays, sources), bins, floor).map_err(bad_data)?;
        Ok(Self { warning: data.note(), data: Arc::new(data) })
    }

    #[staticmethod]
    #[pyo3(signature = (parts, reference_h0, cbc = false))]
    fn lvk(parts: Parts<'_>, reference_h0: f64, cbc: bool) -> PyResult<Self> {
        let ([hertz, estimates, sigmas], sources) = from_parts(parts)?;
        let data = Lvk::from_columns([&hertz, &estimates, &sigmas], reference_h0, sources);
        if cbc { Self::of(data.map(CompactBinaries::new)) } else { Self::of(data) }
    }

    #[staticmethod]
    fn neff(mean: f64, sigma: f64, standard: f64) -> PyResult<Self> {
        Self::of(Neff::new(mean, sigma).and_then(|data| data.with_standard(standard)))
    }

    /// One of the catalogue, with a value for each of its settings.
    #[staticmethod]
    fn built_in(name: &str, values: Vec<f64>) -> PyResult<Self> {
        let known = BUILT_IN.iter().find(|known| known.name == name).ok_or_else(|| bad_parameter(name))?;
        Ok(Self { data: known.open(&values).map_err(bad_data)?, warning: None })
    }

    /// Each name of the catalogue, with its help and its settings' defaults.
    #[staticmethod]
    fn catalogue() -> Vec<(&'static str, &'static str, Defaults)> {
        BUILT_IN.iter().map(|known| (known.name, known.help, known.settings)).collect()
    }

    #[staticmethod]
    fn planck(free: Option<Vec<String>>) -> PyResult<Self> {
        Self::of(free.map_or_else(|| Ok(Planck::new()), |free| Planck::with_free(&free)))
    }

    #[staticmethod]
    fn gaussian(name: &str, mean: f64, sigma: f64) -> PyResult<Self> {
        Self::of(Gaussian::new(name, mean, sigma))
    }

    /// Refuses likelihoods that hold the same measurement.
    #[staticmethod]
    fn require_distinct(all: Vec<PyRef<'_, Self>>) -> PyResult<()> {
        Measurement::require_distinct(all.iter().flat_map(|one| one.data.measurements())).map_err(bad_data)
    }

    fn input_names(&self) -> Vec<String> {
        self.data.inputs().into_iter().map(|input| input.name).collect()
    }

    /// r_eff of each row, and then its band powers.
    #[staticmethod]
    fn tensor_bands<'py>(py: Python<'py>, rows: &Rows) -> PyResult<Flat<'py>> {
        let data = BModes::new();
        rows.ask(py, [1 + BModes::BANDS, 0], Vec::new, |_, waves, out| {
            out[0] = data.r_eff(waves);
            out[1..].copy_from_slice(&data.tensor_bands(waves));
            Ok(())
        })
    }

    #[staticmethod]
    fn mock(truth: &Rows, network: &Network, marginalise: bool) -> PyResult<Self> {
        let (row, solver) = (truth.row(0)?, Solver::new());
        let (solved, mut waves) =
            row.solved().zip(row.waves()).ok_or_else(|| bad_parameter("the truth has no spectrum"))?;
        // As a fit's folder injects it again.
        if row.method == Some(Method::Fast) {
            waves = solved.point().waves(&solver).map_err(|reason| bad_data(reason.into()))?;
        }
        let mock = Mock::of(network.0.detectors().into(), solved, &mut waves);
        Self::of(mock.map(|mock| if marginalise { mock.marginalised() } else { mock }))
    }

    /// Y_p and D/H of each row. In a batch they are NaN where BBN rules the point out.
    #[staticmethod]
    fn abundances<'py>(py: Python<'py>, rows: &Rows, is_batch: bool) -> PyResult<Flat<'py>> {
        rows.ask(py, [2, 0], Vec::new, |_, waves, out| {
            if !(is_batch && Bbn::new().rules_out(waves)) {
                let found = Bbn::new().abundances(waves)?;
                out.copy_from_slice(&[found.helium, found.deuterium]);
            }
            Ok(())
        })
    }

    /// The same data with their astrophysical background.
    fn with_astrophysics(&self) -> PyResult<Self> {
        let mut context = FitContext::default();
        context.wants_astrophysics = true;
        let adapted = self.data.clone().adapted_to(&context).map_err(bad_data)?;
        Ok(Self { data: adapted.unwrap_or_else(|| self.data.clone()), warning: None })
    }

    /// ln L of each row. `inputs` has a column for each of the data's inputs.
    fn __call__<'py>(
        &self,
        py: Python<'py>,
        rows: &Rows,
        inputs: Vec<PyReadonlyArray1<'py, f64>>,
    ) -> PyResult<Flat<'py>> {
        const FREQUENCIES: usize = 100;
        let columns: Vec<&[f64]> = inputs.iter().map(|column| column.as_slice()).collect::<Result<_, _>>()?;
        rows.ask(
            py,
            [1, FREQUENCIES],
            || self.data.reading().log10_f,
            |index, waves, out| {
                let inputs: Vec<f64> =
                    columns.iter().map(|column| column.get(index).copied().unwrap_or(f64::NAN)).collect();
                out[0] = self.data.ln_likelihood(waves, &inputs)?;
                Ok(())
            },
        )
    }
}
