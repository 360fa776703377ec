//! ln L = -1/2 Sum (C - Omega)^2 / sigma^2 over tens of thousands of rows, from a few hundred values.
//!
//! In each bin of log f, Omega is the polynomial through eight nodes. Its part of the sum then needs
//! only the moments of C / sigma^2 and 1 / sigma^2 over the bin. Those are kept up to every row, so
//! the bin that holds f_max is cut exactly there.

use crate::{row::Row, rows::Rows};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sagenet_cosmology::{Parameter, numerics::GAUSS_LEGENDRE};
use std::{f64::consts::LN_10, ops::Range};

const NODES: usize = GAUSS_LEGENDRE.len();
/// In decades. The ringing above f_re must be followed until it no longer shows in ln L.
const BIN_WIDTH: f64 = 0.04;

/// Sums of t^k C / sigma^2 and of t^k / sigma^2, where t runs from 0 to 1 across a bin.
#[derive(Clone, Copy, Default)]
struct Moments {
    data: [f64; NODES],
    weight: [f64; 2 * NODES - 1],
}

struct Bin {
    log10_f_start: f64,
    rows: Range<usize>,
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct CrossCorrelation {
    log10_f: Vec<f64>,
    /// From the start of each row's bin, up to and with that row.
    moments: Vec<Moments>,
    bins: Vec<Bin>,
    /// ln L without any waves.
    null: f64,
    reference_h0: f64,
}

/// The coefficients of the powers of s in the polynomial through these values at the nodes.
fn coefficients(mut values: [f64; NODES]) -> [f64; NODES] {
    // Newton's divided differences, then his form multiplied out.
    for order in 1..NODES {
        for i in (order..NODES).rev() {
            values[i] =
                (values[i] - values[i - 1]) * (1.0 / (GAUSS_LEGENDRE[i].0 - GAUSS_LEGENDRE[i - order].0));
        }
    }
    for order in (0..NODES - 1).rev() {
        for i in order..NODES - 1 {
            values[i] -= GAUSS_LEGENDRE[order].0 * values[i + 1];
        }
    }
    values
}

impl Moments {
    fn add(&mut self, t: f64, estimate: f64, weight: f64) {
        let mut term = weight;
        for power in 0..self.weight.len() {
            self.weight[power] += term;
            if let Some(sum) = self.data.get_mut(power) {
                *sum += term * estimate;
            }
            term *= t;
        }
    }

    /// Sum (C Omega - Omega^2 / 2) / sigma^2, for Omega = Sum c_k t^k.
    fn gain(&self, c: &[f64; NODES]) -> f64 {
        let square = |i: usize| (0..NODES).map(|j| c[j] * self.weight[i + j]).sum::<f64>();
        (0..NODES).map(|i| c[i] * (self.data[i] - 0.5 * square(i))).sum()
    }
}

impl CrossCorrelation {
    fn ln_likelihood(&self, row: &Row) -> Option<f64> {
        // Keeps the powers of a bin's share finite when f_max falls on its first row.
        const LEAST_SHARE: f64 = 1e-12;
        let summary = row.spectrum()?.summary();
        let covered = self.log10_f.partition_point(|&log10_f| summary.covers(log10_f));
        let bins = &self.bins[..self.bins.partition_point(|bin| bin.rows.start < covered)];
        if bins.is_empty() {
            return Some(self.null);
        }
        let share =
            |bin: &Bin| ((summary.log10_f_max - bin.log10_f_start) / BIN_WIDTH).clamp(LEAST_SHARE, 1.0);
        let nodes =
            |bin: &Bin| GAUSS_LEGENDRE.map(|(node, _)| bin.log10_f_start + node * share(bin) * BIN_WIDTH);
        let values = row.log10_omega_gw(bins.iter().map(nodes).collect::<Vec<_>>().as_flattened())?;

        let scale = (row.point[Parameter::H0] / self.reference_h0).powi(2);
        let gain = |(bin, values): (&Bin, &[f64; NODES])| {
            let (mut c, mut stretch) = (coefficients(values.map(|value| scale * (value * LN_10).exp())), 1.0);
            for coefficient in &mut c {
                *coefficient *= stretch;
                stretch /= share(bin);
            }
            self.moments[bin.rows.end.min(covered) - 1].gain(&c)
        };
        Some(self.null + bins.iter().zip(values.as_chunks().0).map(gain).sum::<f64>())
    }
}

#[pymethods]
impl CrossCorrelation {
    /// The frequencies ascend, and every sigma is finite and above 0.
    #[new]
    fn new(columns: [PyReadonlyArray1<'_, f64>; 3], reference_h0: f64) -> PyResult<Self> {
        let [hertz, estimates, sigmas] = &columns;
        let mut whole =
            Self { log10_f: Vec::new(), moments: Vec::new(), bins: Vec::new(), null: 0.0, reference_h0 };
        let mut moments = Moments::default();
        for ((f, estimate), sigma) in
            hertz.as_slice()?.iter().zip(estimates.as_slice()?).zip(sigmas.as_slice()?)
        {
            let (log10_f, row) = (f.log10(), whole.log10_f.len());
            let t = match whole.bins.last_mut().filter(|bin| log10_f - bin.log10_f_start <= BIN_WIDTH) {
                Some(bin) => {
                    bin.rows.end = row + 1;
                    (log10_f - bin.log10_f_start) / BIN_WIDTH
                }
                None => {
                    whole.bins.push(Bin { log10_f_start: log10_f, rows: row..row + 1 });
                    moments = Moments::default();
                    0.0
                }
            };
            moments.add(t, *estimate, sigma.powi(-2));
            whole.moments.push(moments);
            whole.log10_f.push(log10_f);
            whole.null -= 0.5 * (estimate / sigma).powi(2);
        }
        Ok(whole)
    }

    fn __call__<'py>(&self, py: Python<'py>, rows: &Rows) -> PyResult<Bound<'py, PyArray1<f64>>> {
        rows.fill(py, [1, self.bins.len() * NODES], |row, out| {
            out[0] = self.ln_likelihood(row).unwrap_or(f64::NAN);
        })
    }
}
