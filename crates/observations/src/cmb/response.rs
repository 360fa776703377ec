//! B-mode band powers from any primordial spectrum: D_b = lensing_b + Sum over rows of weight x P(k).
//!
//! `data/bmode_response.csv` is made by the script beside it, with CAMB, for the default cosmology.
//! D is l (l + 1) C_l / 2 pi in muK^2, and modes above 0.2/Mpc are left out.

use sagenet_cosmology::{PrimordialTable, Waves, constants::HZ_PER_INVERSE_MPC};
use std::{
    f64::consts::LN_10,
    sync::{Arc, LazyLock, PoisonError, RwLock},
};

pub(crate) const BANDS: usize = 15;

/// The first multipole of each band, and the one after the last band.
pub(super) const BAND_EDGES: [u32; BANDS + 1] =
    [2, 4, 7, 12, 20, 30, 45, 60, 91, 123, 155, 190, 225, 260, 295, 331];

struct Table {
    /// log10(f / Hz) of the first row, and the even step to the next.
    start: f64,
    step: f64,
    /// Each band's weights.
    weights: [Vec<f64>; BANDS],
    lensing: Vec<f64>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let row = |line: &str| line.split(',').map(|cell| cell.parse().ok()).collect::<Option<Vec<f64>>>();
    let text = include_str!("../../data/bmode_response.csv");
    let rows: Vec<Vec<f64>> = text.lines().filter_map(row).collect();
    let lensing = text.lines().find_map(|line| line.strip_prefix("# lensing:")).unwrap_or_default();
    Table {
        start: rows[0][0] + HZ_PER_INVERSE_MPC.log10(),
        step: (rows[rows.len() - 1][0] - rows[0][0]) / (rows.len() - 1) as f64,
        weights: std::array::from_fn(|band| rows.iter().map(|row| row[1 + band]).collect()),
        lensing: lensing.split_whitespace().filter_map(|cell| cell.parse().ok()).collect(),
    }
});

/// A band's weight for each row.
pub(super) fn weights_of(band: usize) -> &'static [f64] {
    &TABLE.weights[band]
}

pub(super) fn lensing_of(band: usize) -> f64 {
    TABLE.lensing[band]
}

/// Sum over rows of weight x P, for P = (f / f_unit)^slope.
pub(super) fn sum_of_power_law(weights: &[f64], slope: f64, log10_f_unit: f64) -> f64 {
    let power = |row: usize| 10f64.powf(slope * (TABLE.start + row as f64 * TABLE.step - log10_f_unit));
    weights.iter().enumerate().map(|(row, weight)| weight * power(row)).sum()
}

/// A primordial table, and the mean of its shape over each row's cell.
type Averaged = (Arc<PrimordialTable>, Arc<[f64]>);

/// Sums over the rows. It keeps the last primordial table's means, which a batch or a fit shares.
#[derive(Debug, Default)]
pub(super) struct Response(RwLock<Option<Averaged>>);

impl Response {
    fn means_of(&self, table: &Arc<PrimordialTable>) -> Arc<[f64]> {
        if let Some((known, means)) = &*self.0.read().unwrap_or_else(PoisonError::into_inner)
            && Arc::ptr_eq(known, table)
        {
            return means.clone();
        }
        let cell = |row: usize| [-0.5, 0.5].map(|side| TABLE.start + (row as f64 + side) * TABLE.step);
        let means: Arc<[f64]> =
            (0..weights_of(0).len()).map(|row| table.mean_of_shape(cell(row), 1.0)).collect();
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = Some((table.clone(), means.clone()));
        means
    }

    /// Sum over rows of weight x P.
    pub(super) fn sum(&self, waves: &Waves<'_>, weights: &[f64]) -> f64 {
        let mut sum = 0.0;
        self.for_each_row(waves, |row, power| sum += weights[row] * power);
        sum
    }

    /// The tensor modes' D in each band.
    pub(super) fn tensor_bands(&self, waves: &Waves<'_>) -> [f64; BANDS] {
        let (mut bands, table) = ([0.0; BANDS], &*TABLE);
        self.for_each_row(waves, |row, power| {
            bands.iter_mut().zip(&table.weights).for_each(|(band, weights)| *band += weights[row] * power);
        });
        bands
    }

    /// Gives each row below f_max its P.
    #[inline]
    fn for_each_row(&self, waves: &Waves<'_>, mut take: impl FnMut(usize, f64)) {
        let (Table { start, step, .. }, primordial) = (&*TABLE, waves.primordial());
        let means = waves.primordial_table().map(|table| self.means_of(table));
        // ln P is a parabola and the rows are even, so each P follows from the last by two products.
        let [first, second, third] =
            [0.0, 1.0, 2.0].map(|row| LN_10 * primordial.log10_at(start + row * step));
        let (mut power, mut ratio, growth) =
            (first.exp(), (second - first).exp(), (third - 2.0 * second + first).exp());
        // The cells below f_max. The last may count only in part.
        let cells =
            ((waves.summary().log10_f_max - start) / step + 0.5).clamp(0.0, weights_of(0).len() as f64);
        for row in 0..cells.ceil() as usize {
            take(row, power * means.as_ref().map_or(1.0, |means| means[row]) * (cells - row as f64).min(1.0));
            power *= ratio;
            ratio *= growth;
        }
    }
}
