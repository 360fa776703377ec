//! Tables, a potential and neutrino damping, as Python holds them.

use crate::{
    errors::bad_parameter,
    tables::{Lines, Table, lines},
};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{self as cosmology, PrimordialTable, TableError, WTable};
use sagenet_files::{
    ReadError,
    internal::{self as files, Remarks, Request},
};
use sagenet_inflation::{Choice, Potential};
use std::sync::Arc;

/// The numbers of a potential's shape.
pub(crate) type Shape = Vec<(String, f64)>;

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Extensions {
    /// All but the potential, whose shape comes with each point.
    inner: cosmology::Extensions,
    choice: Choice,
    /// What to tell the user of the tables.
    #[pyo3(get)]
    remarks: Lines,
}

impl From<cosmology::Extensions> for Extensions {
    fn from(mut inner: cosmology::Extensions) -> Self {
        let mut choice = Choice::default();
        if let Some(inflaton) = inner.potential.take() {
            choice.potential = Potential::parse(&inflaton.potential).ok().map(Arc::new);
            choice.phi_start = inflaton.phi_start;
        }
        Self { inner, choice, remarks: Vec::new() }
    }
}

pub(crate) fn plain(extensions: Option<&Extensions>) -> cosmology::Extensions {
    extensions.map(|extensions| extensions.inner.clone()).unwrap_or_default()
}

pub(crate) fn choice(extensions: Option<&Extensions>, shape: Shape) -> Choice {
    let mut choice = extensions.map(|extensions| extensions.choice.clone()).unwrap_or_default();
    choice.shape = shape;
    choice
}

/// All that they hold, with any potential in this shape.
pub(crate) fn shaped(extensions: Option<&Extensions>, shape: Shape) -> PyResult<cosmology::Extensions> {
    let mut all = plain(extensions);
    if extensions.is_none() && shape.is_empty() {
        return Ok(all);
    }
    all.potential = choice(extensions, shape).inflaton().map_err(bad_parameter)?;
    Ok(all)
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

#[pymethods]
impl Extensions {
    #[new]
    #[pyo3(signature = (w_table, primordial, neutrino_damping, saturation = "cut", potential = None, phi_start = None))]
    fn new(
        w_table: Option<Given<'_>>,
        primordial: Option<Given<'_>>,
        neutrino_damping: bool,
        saturation: &str,
        potential: Option<&str>,
        phi_start: Option<f64>,
    ) -> PyResult<Self> {
        let (mut inner, mut remarks) = (cosmology::Extensions::default(), Vec::new());
        inner.w_table = W_TABLE.open(w_table, &mut remarks)?;
        inner.primordial = PRIMORDIAL.open(primordial, &mut remarks)?;
        inner.neutrino_damping = neutrino_damping;
        inner.saturation = saturation.parse().map_err(bad_parameter)?;
        let mut choice = Choice::default();
        choice.potential = potential.map(Potential::parse).transpose().map_err(bad_parameter)?.map(Arc::new);
        choice.phi_start = phi_start;
        choice.checked_potential().map_err(bad_parameter)?;
        remarks.extend(choice.potential.iter().filter_map(|potential| Some(("note", potential.note()?))));
        Ok(Self { inner, choice, remarks })
    }

    /// Refuses a parameter of the potential that would have no effect if it were varied.
    fn require_an_effect(&self, name: &str) -> PyResult<()> {
        self.choice.potential.iter().try_for_each(|one| one.require_an_effect(name)).map_err(bad_parameter)
    }

    /// The names of its potential's numbers, and of their logarithms.
    fn shape_names(&self) -> Vec<String> {
        let numbers = self.choice.potential.iter().flat_map(|potential| potential.numbers());
        numbers.flat_map(|number| [number.name.clone(), format!("log10{}", number.name)]).collect()
    }

    fn __getnewargs__<'py>(
        &self,
        py: Python<'py>,
    ) -> (Flat<'py>, Flat<'py>, bool, String, Option<String>, Option<f64>) {
        let flat = |rows: &[[f64; 2]]| PyArray1::from_slice(py, rows.as_flattened());
        (
            self.inner.w_table.as_ref().map(|table| flat(table.rows())),
            self.inner.primordial.as_ref().map(|table| flat(table.rows())),
            self.inner.neutrino_damping,
            self.inner.saturation.to_string(),
            self.choice.potential.as_ref().map(|potential| potential.text().into()),
            self.choice.phi_start,
        )
    }
}
