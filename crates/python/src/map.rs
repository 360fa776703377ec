//! A map over two numbers.

use crate::{
    detectors::{Drawing, Network, drawing},
    engine::Engine,
    errors::bad_parameter,
    extensions::{Extensions, Shape, spec_of},
    fit::raised,
    likelihood::Likelihood,
    points, progress,
    rows::Flat,
};
use numpy::PyArray1;
use pyo3::{prelude::*, types::PyDict};
use sagenet_inference::{self as inference, Map, MapAxis, Reach};
use sagenet_observations::SnrKind;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    /// Each one's name, ends, whether it is logarithmic, and points.
    axes: [(String, [f64; 2], bool, usize); 2],
    shape: Shape,
    snr: f64,
    /// Its key in output.
    snr_kind: String,
    threads: Option<usize>,
}

fn kind_of(key: &str) -> PyResult<SnrKind> {
    SnrKind::ALL.iter().copied().find(|kind| kind.key() == key).ok_or_else(|| bad_parameter(key))
}

/// `progress` takes the fraction that is done.
#[pyfunction]
pub(crate) fn run_map(
    likelihoods: Vec<PyRef<'_, Likelihood>>,
    network: &Network,
    engine: &Engine,
    values: &Bound<'_, PyDict>,
    extensions: Option<&Extensions>,
    settings: Settings,
    progress: Option<Py<PyAny>>,
) -> PyResult<Grid> {
    let fixed = spec_of(extensions, points::fixed(values)?, settings.shape);
    let [x, y] = settings.axes.map(|(name, ends, logarithmic, points)| {
        MapAxis::new(&name, ends, logarithmic).and_then(|axis| axis.with_points(points)).map_err(raised)
    });
    let reach = Reach::new(settings.snr, kind_of(&settings.snr_kind)?).map_err(raised)?;
    let data = likelihoods.iter().map(|one| one.data.clone()).collect();
    let map = Map::new([x?, y?], &fixed, network.0.detectors().into(), data).map_err(raised)?;
    let map = map.with_threads(settings.threads.unwrap_or(0));

    let mut interruption = None;
    let report = |done: f64| {
        interruption = progress::report(progress.as_ref(), (done,)).err();
        interruption.is_none()
    };
    let outcome = values.py().detach(|| map.run(engine.inner(), report));
    Ok(Grid { grid: outcome.map_err(|error| interruption.unwrap_or_else(|| raised(error)))?, reach })
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Grid {
    grid: inference::Grid,
    reach: Reach,
}

#[pymethods]
impl Grid {
    fn axes(&self) -> [Vec<f64>; 2] {
        self.grid.axes().each_ref().map(MapAxis::values)
    }

    /// The statuses, Delta N_eff,GW, and whether each point is saturated.
    fn outcomes<'py>(&self, py: Python<'py>) -> (Vec<&'static str>, Flat<'py>, Vec<bool>) {
        (
            self.grid.statuses().collect(),
            PyArray1::from_slice(py, self.grid.delta_neff_gw()),
            self.grid.saturated().into(),
        )
    }

    fn snr<'py>(&self, py: Python<'py>, key: &str) -> PyResult<Vec<(&str, Flat<'py>)>> {
        Ok(self
            .grid
            .snr(kind_of(key)?)
            .map(|(one, values)| (one.name(), PyArray1::from_slice(py, values)))
            .collect())
    }

    fn exclusions<'py>(&self, py: Python<'py>) -> Vec<(&str, Flat<'py>)> {
        self.grid.exclusions().map(|(label, values)| (label, PyArray1::from_slice(py, values))).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.grid.warnings()
    }

    fn text(&self) -> String {
        self.grid.summary(self.reach)
    }

    fn drawing(&self, size: [f64; 2]) -> Drawing {
        drawing(&self.grid.panel(self.reach), size)
    }
}
