//! Tables, a potential and neutrino damping, as Python holds them.

use crate::{
    errors::bad_parameter,
    likelihood::Likelihood,
    source::Source,
    tables::{Lines, Table, lines},
};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{ParametersBuilder, Point, PrimordialTable, TableError, WTable};
use sagenet_files::{
    ReadError,
    internal::{self as files, Remarks, Request},
};
use sagenet_inflation::{ModelSpec, Potential};
use std::sync::Arc;

/// The numbers of a potential's shape.
pub(crate) type Shape = Vec<(String, f64)>;

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Extensions {
    /// Without any values, which come with each call.
    spec: ModelSpec,
    /// The `Source` objects, for a pickle.
    sources: Vec<Py<PyAny>>,
    /// What to tell the user of the tables.
    #[pyo3(get)]
    remarks: Lines,
}

impl Extensions {
    /// The parts of a point that has no sources.
    pub(crate) fn of(point: &Point) -> PyResult<Self> {
        let mut spec = ModelSpec::of(point).map_err(bad_parameter)?;
        (spec.values, spec.choice.shape) = Default::default();
        Ok(Self { spec, sources: Vec::new(), remarks: Vec::new() })
    }
}

/// These parts, with these values.
pub(crate) fn spec_of(extensions: Option<&Extensions>, values: ParametersBuilder, shape: Shape) -> ModelSpec {
    let mut spec = extensions.map(|extensions| extensions.spec.clone()).unwrap_or_default();
    (spec.values, spec.choice.shape) = (values, shape);
    spec
}

/// A table's rows end to end, or a table whose columns are still to be found.
#[derive(FromPyObject)]
enum Given<'py> {
    Rows(Bound<'py, PyArray1<f64>>),
    Table(Table<'py>),
}

/// How one kind of table is made.
struct Kind<T> {
    name: &'static str,
    new: fn(Vec<[f64; 2]>) -> Result<T, TableError>,
    read: fn(&Request) -> Result<(T, Remarks), ReadError>,
    warnings: fn(&T) -> Vec<String>,
}

const W_TABLE: Kind<WTable> =
    Kind { name: "w_table", new: WTable::new, read: files::w_table, warnings: |_| Vec::new() };
const PRIMORDIAL: Kind<PrimordialTable> = Kind {
    name: "primordial",
    new: PrimordialTable::new,
    read: files::primordial,
    warnings: PrimordialTable::warnings,
};

impl<T> Kind<T> {
    fn open(&self, given: Option<Given<'_>>, said: &mut Lines) -> PyResult<Option<Arc<T>>> {
        let name = self.name;
        let table = match given {
            None => return Ok(None),
            Some(Given::Rows(values)) => {
                let table = (self.new)(values.to_vec()?.as_chunks().0.into())
                    .map_err(|error| bad_parameter(format!("{name}: {error}")))?;
                said.extend(
                    (self.warnings)(&table).iter().map(|line| ("warning", format!("{name}: {line}"))),
                );
                table
            }
            Some(Given::Table(source)) => {
                let (table, remarks) =
                    (self.read)(&source.request()?).map_err(|error| source.refusal(error))?;
                said.extend(lines([&remarks]));
                table
            }
        };
        Ok(Some(table.into()))
    }
}

type Flat<'py> = Option<Bound<'py, PyArray1<f64>>>;

/// The words for reheating and for the backreaction, and whether `w_re` follows the potential.
type Switches = (String, String, bool);

/// Those of its constructor.
type Arguments<'py, 'a> =
    (Flat<'py>, Flat<'py>, bool, String, Option<String>, Option<f64>, &'a [Py<PyAny>], Switches);

#[pymethods]
impl Extensions {
    #[new]
    #[pyo3(signature = (w_table, primordial, neutrino_damping, saturation = "cut", potential = None, phi_start = None, sources = Vec::new(), switches = None))]
    #[expect(clippy::too_many_arguments, reason = "a pickle gives them by position")]
    fn new(
        w_table: Option<Given<'_>>,
        primordial: Option<Given<'_>>,
        neutrino_damping: bool,
        saturation: &str,
        potential: Option<&str>,
        phi_start: Option<f64>,
        sources: Vec<Bound<'_, PyAny>>,
        switches: Option<Switches>,
    ) -> PyResult<Self> {
        let (mut spec, mut remarks) = (ModelSpec::default(), Vec::new());
        let ModelSpec { extensions, choice, .. } = &mut spec;
        extensions.w_table = W_TABLE.open(w_table, &mut remarks)?;
        extensions.primordial = PRIMORDIAL.open(primordial, &mut remarks)?;
        extensions.neutrino_damping = neutrino_damping;
        extensions.saturation = saturation.parse().map_err(bad_parameter)?;
        choice.potential = potential.map(Potential::parse).transpose().map_err(bad_parameter)?.map(Arc::new);
        choice.phi_start = phi_start;
        if let Some((reheating, backreaction, w_re_from_the_potential)) = switches {
            extensions.reheating = reheating.parse().map_err(bad_parameter)?;
            extensions.backreaction = backreaction.parse().map_err(bad_parameter)?;
            choice.w_re_from_the_potential = w_re_from_the_potential;
        }
        for source in &sources {
            let native = source.getattr("_native")?;
            choice.sources =
                native.cast::<Source>()?.get().0.added_to(choice.sources.clone()).map_err(bad_parameter)?;
        }
        choice.checked_potential().map_err(bad_parameter)?;
        remarks.extend(choice.potential.iter().filter_map(|potential| Some(("note", potential.note()?))));
        Ok(Self { spec, sources: sources.into_iter().map(Bound::unbind).collect(), remarks })
    }

    /// What the user must know of its sources, beside these data.
    fn warnings(&self, likelihood: &Likelihood) -> Vec<String> {
        likelihood.data.reading().warnings(&self.spec.choice.sources)
    }

    /// Refuses a parameter of the potential that would have no effect if it were varied.
    fn require_an_effect(&self, name: &str) -> PyResult<()> {
        let potential = self.spec.choice.potential.as_ref().filter(|one| one.has_number(name));
        potential.map_or(Ok(()), |one| one.require_an_effect(name)).map_err(bad_parameter)
    }

    /// The names of its parts' own parameters, and of their logarithms.
    fn shape_names(&self) -> Vec<String> {
        self.spec.choice.names().flat_map(|name| [name.into(), format!("log10{name}")]).collect()
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Arguments<'py, '_> {
        let flat = |rows: &[[f64; 2]]| PyArray1::from_slice(py, rows.as_flattened());
        (
            self.spec.extensions.w_table.as_ref().map(|table| flat(table.rows())),
            self.spec.extensions.primordial.as_ref().map(|table| flat(table.rows())),
            self.spec.extensions.neutrino_damping,
            self.spec.extensions.saturation.to_string(),
            self.spec.choice.potential.as_ref().map(|potential| potential.text().into()),
            self.spec.choice.phi_start,
            &self.sources,
            (
                self.spec.extensions.reheating.to_string(),
                self.spec.extensions.backreaction.to_string(),
                self.spec.choice.w_re_from_the_potential,
            ),
        )
    }
}
