//! Reading a data set back, trusting nothing in the file.

use crate::{CURVE_POINTS, DataSetError, Design, FORMAT_VERSION, Prior, Resampling, writer::cause};
use clap::ValueEnum;
use hdf5::{File, types::VarLenUnicode};
use ndarray::s;
use sagenet_cosmology::{Extensions, Parameter, Parameters, PrimordialTable, WTable};
use std::path::{Path, PathBuf};

/// Resampled curves, row after row of [`CURVE_POINTS`] values.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curves {
    /// log10(f / Hz), ascending in each row.
    pub log10_f: Vec<f64>,
    /// log10 Omega_GW.
    pub log10_omega_gw: Vec<f64>,
}

/// An open data set. The points are in memory, and curves are read on request.
#[derive(Debug)]
pub struct DataSet {
    path: PathBuf,
    file: File,
    design: Design,
    points: Vec<Parameters>,
    delta_neff_gw: Vec<f64>,
    left_out: Vec<Parameters>,
}

impl DataSet {
    /// Opens a file that `gen-data` wrote.
    pub fn open(path: &Path) -> Result<Self, DataSetError> {
        if !path.is_file() {
            return Err(DataSetError::Missing { path: path.into() });
        }
        let damaged = |error| damaged(path, &error);
        // A data set has its name only once it is whole, so it needs no lock, and many clusters have none.
        let file = File::with_options()
            .with_fapl(|access| access.file_locking(false))
            .open(path)
            .map_err(damaged)?;
        let version = file.attr("format_version").map_err(|_| damaged("it has no format_version".into()))?;
        match version.read_scalar().map_err(damaged)? {
            FORMAT_VERSION => Self::read(path, file).map_err(damaged),
            0 => Err(damaged("its format_version is 0".into())),
            found => Err(DataSetError::Newer { path: path.into(), found }),
        }
    }

    fn read(path: &Path, file: File) -> hdf5::Result<Self> {
        let text = |name: &str| {
            file.attr(name)?
                .read_scalar::<VarLenUnicode>()
                .map(|text| String::from_utf8_lossy(text.as_bytes()).into_owned())
        };
        let number = |name: &str| file.attr(name)?.read_scalar::<u64>();
        let prior = Prior::parse(&text("prior_name")?, &text("prior")?, &extensions(&file)?)
            .map_err(|error| error.to_string())?;
        let design = Design::new(prior, number("draws")? as usize, number("seed")?)
            .map_err(|error| error.to_string())?;
        let design = design.with_resampling(Resampling::from_str(&text("resample")?, false)?);

        let rows = file.dataset("delta_neff_gw")?.size();
        let left_out = design.draws().checked_sub(rows).ok_or("it has more rows than draws")?;
        // A header can claim any size, so nothing is allocated that the file is too small to hold.
        if design.draws() as u64 * 8 * Parameter::ALL.len() as u64 > file.size() {
            return Err("it is too small for its draws".into());
        }
        for name in ["log10_f", "log10_omega_gw"] {
            shaped(&file, name, &[rows, CURVE_POINTS])?;
        }
        Ok(Self {
            path: path.into(),
            points: points(&file, "params", rows, design.prior())?,
            delta_neff_gw: shaped(&file, "delta_neff_gw", &[rows])?.read_raw()?,
            left_out: points(&file, "rejected/params", left_out, design.prior())?,
            design,
            file,
        })
    }

    /// What made it.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The draws that have a spectrum: one for each row.
    pub fn points(&self) -> &[Parameters] {
        &self.points
    }

    /// Delta N_eff,GW of each row.
    pub fn delta_neff_gw(&self) -> &[f64] {
        &self.delta_neff_gw
    }

    /// The draws that were rejected or invalid.
    pub fn left_out(&self) -> &[Parameters] {
        &self.left_out
    }

    /// The resampled curves of these rows, in their order.
    pub fn curves(&self, rows: &[usize]) -> Result<Curves, DataSetError> {
        let read = |name: &str| {
            let (dataset, mut values) = (self.file.dataset(name)?, Vec::new());
            for &row in rows {
                values.extend(dataset.read_slice_1d::<f64, _>(s![row, ..])?);
            }
            match values.iter().position(|value| !value.is_finite()) {
                Some(at) => {
                    Err(format!("row {} of /{name} holds {}", rows[at / CURVE_POINTS], values[at]).into())
                }
                None => Ok(values),
            }
        };
        let damaged = |error: hdf5::Error| damaged(&self.path, &error);
        Ok(Curves {
            log10_f: read("log10_f").map_err(damaged)?,
            log10_omega_gw: read("log10_omega_gw").map_err(damaged)?,
        })
    }
}

fn damaged(path: &Path, error: &hdf5::Error) -> DataSetError {
    DataSetError::Damaged { path: path.into(), problem: cause(error) }
}

fn shaped(file: &File, name: &str, shape: &[usize]) -> hdf5::Result<hdf5::Dataset> {
    let dataset = file.dataset(name)?;
    match dataset.get_shape()? {
        found if found == shape => Ok(dataset),
        found => Err(format!("/{name} has the shape {found:?}, not {shape:?}").into()),
    }
}

fn extensions(file: &File) -> hdf5::Result<Extensions> {
    let rows = |name: &str| -> hdf5::Result<Option<Vec<[f64; 2]>>> {
        if !file.link_exists(name) {
            return Ok(None);
        }
        let count = (file.dataset(name)?.size() / 2).min(sagenet_cosmology::MOST_TABLE_ROWS);
        Ok(Some(shaped(file, name, &[count, 2])?.read_raw::<f64>()?.as_chunks().0.into()))
    };
    let mut extensions = Extensions::default();
    extensions.w_table =
        rows("w_table")?.map(WTable::new).transpose().map_err(|error| error.to_string())?.map(Into::into);
    extensions.primordial = rows("primordial")?
        .map(PrimordialTable::new)
        .transpose()
        .map_err(|error| error.to_string())?
        .map(Into::into);
    extensions.neutrino_damping = file.attr_names()?.iter().any(|name| name == "neutrino_damping");
    Ok(extensions)
}

/// A parameter beyond the paper's has a column only if the prior has a distribution for it.
fn points(file: &File, group: &str, rows: usize, prior: &Prior) -> hdf5::Result<Vec<Parameters>> {
    let column = |(parameter, _)| {
        Ok((parameter, shaped(file, &format!("{group}/{parameter}"), &[rows])?.read_raw::<f64>()?))
    };
    let columns = prior.marginals().map(column).collect::<hdf5::Result<Vec<_>>>()?;
    let row = |row: usize| {
        let values = columns
            .iter()
            .fold(Parameters::builder(), |values, (parameter, column)| values.with(*parameter, column[row]));
        values.build().map_err(|error| format!("row {row} of /{group}: {error}").into())
    };
    (0..rows).map(row).collect()
}
