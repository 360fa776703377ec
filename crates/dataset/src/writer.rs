//! The HDF5 layout, written block by block. docs/file-formats.md describes it.

use crate::{CURVE_POINTS, Design, FORMAT_VERSION, draw::Draw, open_file::OpenFile};
use hdf5::{
    Dataset, File, H5Type,
    types::{FixedAscii, VarLenUnicode},
};
use ndarray::{ArrayView2, s};
use sagenet_cosmology::{Parameter, Parameters, Summary};
use sagenet_solver::Solver;
use std::path::Path;

/// A value of `/rejected/status`.
pub(crate) type Status = FixedAscii<8>;

/// Chunks of 16 kB keep a small file small and a large one quick.
const CHUNK_VALUES: usize = 2048;

/// The part of HDF5's long message that a user can act on.
pub(crate) fn cause(error: &hdf5::Error) -> String {
    let message = error.to_string();
    let from_the_system = message.split("error message = '").nth(1).and_then(|rest| rest.split('\'').next());
    from_the_system.or(message.rsplit("): ").next()).unwrap_or_default().replace('\n', " ")
}

/// An array that grows at its end. Each chunk carries a checksum, which any HDF5 library verifies.
struct Column {
    dataset: Dataset,
    rows: usize,
}

impl Column {
    fn of<T: H5Type>(file: &mut OpenFile, name: &str) -> hdf5::Result<Self> {
        let dataset = file.new_dataset::<T>().fletcher32().chunk(CHUNK_VALUES).shape(0..).create(name)?;
        Ok(Self { dataset: file.hold(dataset), rows: 0 })
    }

    fn of_curves(file: &mut OpenFile, name: &str) -> hdf5::Result<Self> {
        let builder =
            file.new_dataset::<f64>().fletcher32().chunk((CHUNK_VALUES / CURVE_POINTS, CURVE_POINTS));
        let dataset = builder.shape((0.., CURVE_POINTS)).create(name)?;
        Ok(Self { dataset: file.hold(dataset), rows: 0 })
    }

    fn append<T: H5Type>(&mut self, values: impl Iterator<Item = T>) -> hdf5::Result<()> {
        let (start, values) = (self.rows, values.collect::<Vec<T>>());
        if values.is_empty() {
            return Ok(());
        }
        if self.dataset.ndim() == 1 {
            self.rows += values.len();
            self.dataset.resize(self.rows)?;
            return self.dataset.write_slice(&values, start..self.rows);
        }
        let curves = ArrayView2::from_shape((values.len() / CURVE_POINTS, CURVE_POINTS), &values)?;
        self.rows += curves.nrows();
        self.dataset.resize((self.rows, CURVE_POINTS))?;
        self.dataset.write_slice(curves, s![start..self.rows, ..])
    }
}

struct PointColumns(Vec<(Parameter, Column)>);

impl PointColumns {
    fn create(file: &mut OpenFile, group: &str, design: &Design) -> hdf5::Result<Self> {
        let column =
            |(parameter, _)| Ok((parameter, Column::of::<f64>(file, &format!("{group}/{parameter}"))?));
        design.prior().marginals().map(column).collect::<hdf5::Result<_>>().map(Self)
    }

    fn append<'a>(&mut self, points: impl Iterator<Item = &'a Parameters> + Clone) -> hdf5::Result<()> {
        self.0
            .iter_mut()
            .try_for_each(|(parameter, column)| column.append(points.clone().map(|point| point[*parameter])))
    }
}

pub(crate) struct Writer {
    kept: PointColumns,
    /// Delta N_eff,GW, log10 f_max and log10 f_re.
    summaries: [Column; 3],
    /// log10 f and log10 Omega_GW.
    resampled: [Column; 2],
    adaptive: [Column; 2],
    offsets: Column,
    left_out: PointColumns,
    statuses: Column,
    file: OpenFile,
}

impl Writer {
    pub(crate) fn create(path: &Path, design: &Design) -> hdf5::Result<Self> {
        let mut open = OpenFile::create(path)?;
        let (file, numbers) = (&mut open, Column::of::<f64>);
        let mut offsets = Column::of::<u64>(file, "adaptive/offsets")?;
        offsets.append([0u64].into_iter())?;
        Ok(Self {
            kept: PointColumns::create(file, "params", design)?,
            summaries: [
                numbers(file, "delta_neff_gw")?,
                numbers(file, "log10_f_max")?,
                numbers(file, "log10_f_re")?,
            ],
            resampled: [Column::of_curves(file, "log10_f")?, Column::of_curves(file, "log10_omega_gw")?],
            adaptive: [numbers(file, "adaptive/log10_f")?, numbers(file, "adaptive/log10_omega_gw")?],
            offsets,
            left_out: PointColumns::create(file, "rejected/params", design)?,
            statuses: Column::of::<Status>(file, "rejected/status")?,
            file: open,
        })
    }

    pub(crate) fn append(&mut self, draws: &[Draw]) -> hdf5::Result<()> {
        let with_outcome =
            |kept: bool| draws.iter().filter(move |draw| draw.1.is_ok() == kept).map(|draw| &draw.0);
        let solved = draws.iter().filter_map(|draw| draw.1.as_ref().ok());
        self.kept.append(with_outcome(true))?;
        let fields: [fn(&Summary) -> f64; 3] =
            [|one| one.delta_neff_gw, |one| one.log10_f_max, |one| one.log10_f_re];
        for (column, field) in self.summaries.iter_mut().zip(fields) {
            column.append(solved.clone().map(|solved| field(solved.adaptive.summary())))?;
        }
        for (axis, column) in self.resampled.iter_mut().enumerate() {
            column.append(solved.clone().flat_map(|solved| &solved.resampled[axis]).copied())?;
        }
        let mut end = self.adaptive[0].rows;
        self.offsets.append(solved.clone().map(|solved| {
            end += solved.adaptive.log10_f().len();
            end as u64
        }))?;
        self.adaptive[0].append(solved.clone().flat_map(|solved| solved.adaptive.log10_f()).copied())?;
        self.adaptive[1].append(solved.flat_map(|solved| solved.adaptive.log10_omega_gw()).copied())?;

        self.left_out.append(with_outcome(false))?;
        let reasons = draws.iter().filter_map(|draw| draw.1.as_ref().err());
        self.statuses.append(reasons.map(|reason| Status::from_ascii(reason.status()).unwrap_or_default()))
    }

    /// The attributes come last, so that a file cut short has no `format_version`.
    pub(crate) fn finish(self, design: &Design, solver: &Solver) -> hdf5::Result<()> {
        let mut file = self.into_file();
        file.flush()?;
        let method = solver.method().to_string();
        let texts = [
            ("prior", design.prior().text()),
            ("prior_name", design.prior().name()),
            ("resample", design.resampling().name()),
            ("solver_method", &method),
            ("software", concat!("sagenet ", env!("CARGO_PKG_VERSION"))),
        ];
        for (name, text) in texts {
            attribute(&file, name, text.parse::<VarLenUnicode>().map_err(|error| error.to_string())?)?;
        }
        let extensions = design.prior().extensions();
        let tables = [
            ("w_table", extensions.w_table.as_ref().map(|table| table.rows())),
            ("primordial", extensions.primordial.as_ref().map(|table| table.rows())),
        ];
        for (name, rows) in tables.into_iter().filter_map(|(name, rows)| Some((name, rows?))) {
            let shape = (rows.len(), 2);
            let table = file.new_dataset::<f64>().fletcher32().chunk(shape).shape(shape).create(name)?;
            file.hold(table).write(ArrayView2::from(rows))?;
        }
        if extensions.neutrino_damping {
            attribute(&file, "neutrino_damping", 1u8)?;
        }
        attribute(&file, "seed", design.seed())?;
        attribute(&file, "draws", design.draws() as u64)?;
        attribute(&file, "solver_tolerance_dex", solver.tolerance_dex())?;
        attribute(&file, "solver_max_points", solver.max_points() as u64)?;
        attribute(&file, "format_version", FORMAT_VERSION)?;
        file.close()
    }

    fn into_file(self) -> OpenFile {
        self.file
    }
}

fn attribute<T: H5Type>(file: &File, name: &str, value: T) -> hdf5::Result<()> {
    file.new_attr::<T>().create(name)?.write_scalar(&value)
}
