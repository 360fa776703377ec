//! Tables and neutrino damping, as Python holds them.

use crate::errors::{bad_file, bad_parameter};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{self as cosmology, PrimordialTable, TableError, WTable};
use sagenet_files::{ReadError, read_primordial, read_w_table};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Extensions(pub(crate) cosmology::Extensions);

pub(crate) fn plain(extensions: Option<&Extensions>) -> cosmology::Extensions {
    extensions.map(|extensions| extensions.0.clone()).unwrap_or_default()
}

/// A table's rows end to end, or its file.
#[derive(FromPyObject)]
enum Table<'py> {
    Rows(Bound<'py, PyArray1<f64>>),
    File(PathBuf),
}

impl Table<'_> {
    fn open<T>(
        self,
        name: &str,
        new: fn(Vec<[f64; 2]>) -> Result<T, TableError>,
        read: fn(&Path) -> Result<T, ReadError>,
    ) -> PyResult<Arc<T>> {
        match self {
            Self::Rows(values) => new(values.to_vec()?.as_chunks().0.into())
                .map_err(|error| bad_parameter(format!("{name}: {error}"))),
            Self::File(path) => read(&path).map_err(bad_file),
        }
        .map(Arc::new)
    }
}

type Flat<'py> = Option<Bound<'py, PyArray1<f64>>>;

#[pymethods]
impl Extensions {
    #[new]
    fn new(
        w_table: Option<Table<'_>>,
        primordial: Option<Table<'_>>,
        neutrino_damping: bool,
    ) -> PyResult<Self> {
        let mut extensions = cosmology::Extensions::default();
        extensions.w_table =
            w_table.map(|table| table.open("w_table", WTable::new, read_w_table)).transpose()?;
        extensions.primordial = primordial
            .map(|table| table.open("primordial", PrimordialTable::new, read_primordial))
            .transpose()?;
        extensions.neutrino_damping = neutrino_damping;
        Ok(Self(extensions))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> (Flat<'py>, Flat<'py>, bool) {
        let flat = |rows: &[[f64; 2]]| PyArray1::from_slice(py, rows.as_flattened());
        (
            self.0.w_table.as_ref().map(|table| flat(table.rows())),
            self.0.primordial.as_ref().map(|table| flat(table.rows())),
            self.0.neutrino_damping,
        )
    }
}
