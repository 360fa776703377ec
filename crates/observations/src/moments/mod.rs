//! Sum w C Omega and Sum w Omega^2 over thousands of rows, from a few hundred values of the spectrum:
//! eq. 21 of docs/methods.md.
//!
//! In each bin of log f, h^2 Omega_GW is the polynomial through eight nodes, so the sums need only the
//! moments of w C and of w over the bin. Those are kept up to every row, so the bin that holds f_max
//! is cut exactly there. A primordial table goes into the moments, so no peak of it is stepped over.
//! That is the vacuum's part, and `sources` adds the others.

mod sources;

use sagenet_cosmology::{NoSpectrum, PrimordialTable, Waves, internal::GAUSS_LEGENDRE};
use sagenet_vector::{Instructions, dispatch, elementary::exp, f64x8, prelude::*};
use sources::OfSources;
use std::{
    f64::consts::LN_10,
    ops::Range,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

const NODES: usize = GAUSS_LEGENDRE.len();
pub(crate) const MOST_TEMPLATES: usize = 6;

/// A frequency, or a narrow cell of them, with its C and w.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// log10(f / Hz) of the ends, which are equal for a single frequency.
    pub(crate) span: [f64; 2],
    pub(crate) estimate: f64,
    pub(crate) weight: f64,
}

impl Row {
    pub(crate) fn middle(&self) -> f64 {
        0.5 * (self.span[0] + self.span[1])
    }
}

/// The root mean square of a table's shape over a span of log10 f.
fn mean_shape(table: &PrimordialTable, span: [f64; 2]) -> f64 {
    table.mean_of_shape(span, 2.0).sqrt()
}

/// log10 f of the nodes of a bin that starts at this many widths.
fn nodes_from(start: f64, width: f64) -> [f64; NODES] {
    GAUSS_LEGENDRE.map(|(node, _)| (start + node) * width)
}

/// log10 Omega_GW of the vacuum without any table, at ascending frequencies.
fn smooth_part(waves: &mut Waves<'_>, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
    let mut values = waves.vacuum(log10_f)?;
    if let Some(table) = waves.primordial_table() {
        values.iter_mut().zip(log10_f).for_each(|(value, &at)| *value -= table.log10_shape_at(at));
    }
    Ok(values)
}

/// The same at the nodes of whole bins, and then at those of a last bin, which lie among them.
fn smooth_part_up_to(
    waves: &mut Waves<'_>,
    below: &[f64],
    last: [f64; NODES],
) -> Result<Vec<f64>, NoSpectrum> {
    let (mut ascending, overlap) = ([below, &last].concat(), below.len().saturating_sub(NODES));
    ascending[overlap..].sort_by(f64::total_cmp);
    let mut values = smooth_part(waves, &ascending)?;
    let mixed = values.split_off(overlap);
    let place = |at: &f64| ascending[overlap..].partition_point(|node| node < at);
    values.extend(below[overlap..].iter().chain(&last).map(|at| mixed[place(at)]));
    Ok(values)
}

/// Bins of one width in log10 f. Bin n starts at n times the width.
#[derive(Clone, Debug)]
pub(crate) struct Bins {
    width: f64,
    numbers: Vec<i32>,
    /// log10 f of each one's nodes, end to end.
    nodes: Vec<f64>,
    instructions: Instructions,
    /// Where sources are read.
    nodes_hz: OnceLock<Vec<f64>>,
}

/// The vacuum's h^2 Omega_GW without any table, in the bins that start below f_max, and that of any sources.
pub(crate) struct Polynomials<'a> {
    bins: &'a Bins,
    /// Of the powers of t, which runs from 0 to 1 across a bin. Each bin has [`NODES`].
    coefficients: Vec<f64>,
    log10_f_max: f64,
    table: Option<Arc<PrimordialTable>>,
    sources: Option<OfSources>,
}

impl Bins {
    /// The bins of all these bands, which have the same width.
    pub(crate) fn of<'a>(width: f64, bands: impl IntoIterator<Item = &'a Band>) -> Self {
        let mut numbers: Vec<i32> =
            bands.into_iter().flat_map(|band| band.bins.iter().map(|bin| bin.0)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let nodes = numbers.iter().flat_map(|&number| nodes_from(number.into(), width)).collect();
        Self { width, numbers, nodes, instructions: Instructions::detect(), nodes_hz: OnceLock::new() }
    }

    pub(crate) fn fit(&self, waves: &mut Waves<'_>) -> Result<Polynomials<'_>, NoSpectrum> {
        let (log10_f_max, table) = (waves.summary().log10_f_max, waves.primordial_table().cloned());
        let count = self.numbers.partition_point(|&number| f64::from(number) * self.width <= log10_f_max);
        let sources = self.of_sources(waves)?;
        let mut found = Polynomials { bins: self, coefficients: Vec::new(), log10_f_max, table, sources };
        if count == 0 {
            return Ok(found);
        }
        // The nodes of the bin that holds f_max move down, to end there.
        let start = f64::from(self.numbers[count - 1]);
        let cut = (log10_f_max / self.width - start - 1.0).min(0.0);
        found.coefficients = if cut == 0.0 {
            smooth_part(waves, &self.nodes[..count * NODES])?
        } else {
            smooth_part_up_to(waves, &self.nodes[..(count - 1) * NODES], nodes_from(start + cut, self.width))?
        };

        let (whole, h2, bins) = (&*WHOLE_BIN, waves.h2(), found.coefficients.as_chunks_mut::<NODES>().0);
        dispatch!(self.instructions.level(), simd => {
            for bin in bins.iter_mut() {
                // The floor keeps squares clear of subnormal numbers, which are slow.
                *bin = (exp(f64x8::load_array(simd, *bin).max(-120.0) * LN_10) * h2).to_array();
            }
            let constant = f64x8::from_fn(simd, |power| f64::from(power == 0));
            for bin in bins.iter_mut() {
                // Differences from the first node keep the rounding small.
                let mut sum = f64x8::splat(simd, 0.0);
                for node in 1..NODES {
                    sum = f64x8::load_array(simd, whole[node]).mul_add(bin[node] - bin[0], sum);
                }
                *bin = constant.mul_add(bin[0], sum).to_array();
            }
        });
        // From powers of t - cut to powers of t.
        let last = &mut bins[count - 1];
        for order in 0..NODES - 1 {
            for power in (order..NODES - 1).rev() {
                last[power] -= cut * last[power + 1];
            }
        }
        Ok(found)
    }
}

/// The coefficients of each node's Lagrange polynomial.
static WHOLE_BIN: std::sync::LazyLock<[[f64; NODES]; NODES]> = std::sync::LazyLock::new(|| {
    std::array::from_fn(|own| {
        let mut product = [0.0; NODES];
        product[0] = 1.0;
        for other in (0..NODES).filter(|&other| other != own) {
            let (root, gap) = (GAUSS_LEGENDRE[other].0, GAUSS_LEGENDRE[own].0 - GAUSS_LEGENDRE[other].0);
            product = std::array::from_fn(|power| {
                (power.checked_sub(1).map_or(0.0, |lower| product[lower]) - root * product[power]) / gap
            });
        }
        product
    })
});

impl Polynomials<'_> {
    fn in_bin(&self, number: i32) -> Option<&[f64; NODES]> {
        self.coefficients.as_chunks().0.get(self.bins.numbers.binary_search(&number).ok()?)
    }

    /// The vacuum's h^2 Omega_GW over a row, as the sums see it.
    pub(crate) fn at(&self, row: &Row) -> f64 {
        let place = row.middle() / self.bins.width;
        let coefficients = self.in_bin(place.floor() as i32).filter(|_| row.middle() <= self.log10_f_max);
        let smooth = coefficients
            .map_or(0.0, |all| all.iter().rev().fold(0.0, |sum, one| sum * (place - place.floor()) + one));
        smooth * self.table.as_ref().map_or(1.0, |table| mean_shape(table, row.span))
    }
}

/// Sums of t^k w C and of t^k w.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    data: [f64; NODES],
    weight: [f64; 2 * NODES - 1],
}

impl Moments {
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, coefficients: &[f64; NODES]) -> [f64x8<S>; 2] {
        let (all, mut square) = (f64x8::load_array(simd, *coefficients), f64x8::splat(simd, 0.0));
        for (power, &coefficient) in coefficients.iter().enumerate() {
            square = f64x8::from_slice(simd, &self.weight[power..power + NODES]).mul_add(coefficient, square);
        }
        [all * f64x8::load_array(simd, self.data), all * square]
    }
}

/// Moments from the start of each row's bin, up to and with that row.
#[derive(Debug, Default)]
struct Running {
    moments: Vec<Moments>,
    /// Sums of t^k w times each template, row by row.
    templates: Vec<[f64; NODES]>,
}

impl Running {
    fn push(&mut self, moments: Moments, templates: &[[f64; NODES]]) {
        self.moments.push(moments);
        self.templates.extend(templates);
    }
}

/// Those of every row, and again those of each bin's last row, side by side so that they stay in the cache.
#[derive(Debug, Default)]
struct Tabulated {
    by_row: Running,
    by_bin: Running,
}

/// Sums on their way, for each power of t.
struct Totals<S: Simd> {
    with_data: f64x8<S>,
    squares: f64x8<S>,
    with_templates: [f64x8<S>; MOST_TEMPLATES],
}

impl<S: Simd> Totals<S> {
    /// Adds a fraction of one entry, which has `count` templates.
    #[inline(always)]
    fn add(
        &mut self,
        running: &Running,
        [entry, count]: [usize; 2],
        coefficients: &[f64; NODES],
        fraction: f64,
    ) {
        let simd = self.squares.simd;
        let [with_data, squares] = running.moments[entry].sums(simd, coefficients);
        self.with_data = with_data.mul_add(fraction, self.with_data);
        self.squares = squares.mul_add(fraction, self.squares);
        let scaled = f64x8::load_array(simd, *coefficients) * fraction;
        for (sum, moments) in self.with_templates.iter_mut().zip(&running.templates[entry * count..][..count])
        {
            *sum = scaled.mul_add(f64x8::load_array(simd, *moments), *sum);
        }
    }
}

/// A table, and the moments with its shape in them.
type Shaped = (Arc<PrimordialTable>, Arc<Tabulated>);

/// Sum w C Omega, Sum w Omega^2, and Sum w Omega times each template, where Omega is h^2 Omega_GW.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub(crate) with_data: f64,
    pub(crate) squares: f64,
    pub(crate) with_templates: [f64; MOST_TEMPLATES],
}

/// Rows by ascending frequency, and their moments.
#[derive(Debug)]
pub(crate) struct Band {
    width: f64,
    rows: Vec<Row>,
    bins: Vec<(i32, Range<usize>)>,
    /// Other spectra, each with a value for every row.
    templates: Vec<Vec<f64>>,
    running: Tabulated,
    /// The same with the last table that was asked for, which a batch or a fit shares.
    shaped: Mutex<Option<Shaped>>,
    /// With the root of its shape, so that the weights hold it once, for the product of the vacuum and a source.
    half_shaped: Mutex<Option<Shaped>>,
}

impl Band {
    pub(crate) fn new(width: f64, rows: Vec<Row>) -> Self {
        Self::with_templates(width, rows, Vec::new())
    }

    /// It takes up to [`MOST_TEMPLATES`].
    pub(crate) fn with_templates(width: f64, rows: Vec<Row>, templates: Vec<Vec<f64>>) -> Self {
        let mut bins: Vec<(i32, Range<usize>)> = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let number = (row.middle() / width).floor() as i32;
            match bins.last_mut().filter(|bin| bin.0 == number) {
                Some(bin) => bin.1.end = index + 1,
                None => bins.push((number, index..index + 1)),
            }
        }
        let mut band = Self {
            width,
            rows,
            bins,
            templates,
            running: Tabulated::default(),
            shaped: Mutex::default(),
            half_shaped: Mutex::default(),
        };
        band.running = band.moments_with(|_| 1.0);
        band
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    fn moments_with(&self, shape: impl Fn(&Row) -> f64) -> Tabulated {
        let (mut all, count) = (Tabulated::default(), self.templates.len());
        all.by_row.moments.reserve_exact(self.rows.len());
        all.by_row.templates.reserve_exact(self.rows.len() * count);
        for (number, rows) in &self.bins {
            let (mut sums, mut with_templates) = (Moments::default(), [[0.0; NODES]; MOST_TEMPLATES]);
            for index in rows.clone() {
                let row = &self.rows[index];
                let (t, shape) = (row.middle() / self.width - f64::from(*number), shape(row));
                let mut terms = [row.weight * shape; 2 * NODES - 1];
                (1..terms.len()).for_each(|power| terms[power] = terms[power - 1] * t);
                let add = |sums: &mut [f64], factor: f64| {
                    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * factor);
                };
                add(&mut sums.weight, shape);
                add(&mut sums.data, row.estimate);
                with_templates
                    .iter_mut()
                    .zip(&self.templates)
                    .for_each(|(sums, template)| add(sums, template[index]));
                all.by_row.push(sums, &with_templates[..count]);
            }
            all.by_bin.push(sums, &with_templates[..count]);
        }
        all
    }

    fn shaped_by(
        &self,
        table: &Arc<PrimordialTable>,
        kept: &Mutex<Option<Shaped>>,
        power: f64,
    ) -> Arc<Tabulated> {
        let mut last = kept.lock().unwrap_or_else(PoisonError::into_inner);
        let kept =
            last.take().filter(|(known, _)| Arc::ptr_eq(known, table) || known == table).map(|kept| kept.1);
        let moments =
            kept.unwrap_or_else(|| self.moments_with(|row| mean_shape(table, row.span).powf(power)).into());
        last.insert((table.clone(), moments)).1.clone()
    }

    /// The share of a row's weight above `log10_f`. At the edge of a band the weight is steep even within a cell.
    fn share_above(&self, index: usize, log10_f: f64) -> f64 {
        let [from, to] = self.rows[index].span;
        if log10_f >= to {
            return 0.0;
        }
        let [before, after] =
            [index.saturating_sub(1), (index + 1).min(self.rows.len() - 1)].map(|index| &self.rows[index]);
        let density = |row: &Row| row.weight / (row.span[1] - row.span[0]);
        let growth =
            (density(after) / density(before)).ln() * (to - from) / (after.middle() - before.middle());
        let below = (log10_f - from) / (to - from);
        1.0 - Some((growth * below).exp_m1() / growth.exp_m1())
            .filter(|share| share.is_finite())
            .unwrap_or(below)
    }

    pub(crate) fn sums(&self, spectrum: &Polynomials<'_>) -> Result<Sums, NoSpectrum> {
        let sums = self.sums_of_the_vacuum(spectrum);
        spectrum.sources.as_ref().map_or(Ok(sums), |sources| self.with_sources(sums, spectrum, sources))
    }

    fn sums_of_the_vacuum(&self, spectrum: &Polynomials<'_>) -> Sums {
        let log10_f_max = spectrum.log10_f_max;
        let covered = match &self.rows[..] {
            [first, ..] if first.span[0] > log10_f_max => 0,
            [.., last] if last.span[0] <= log10_f_max => self.rows.len(),
            rows => rows.partition_point(|row| row.span[0] <= log10_f_max),
        };
        let Some(last) = covered.checked_sub(1) else { return Sums::default() };
        let shaped = spectrum.table.as_ref().map(|table| self.shaped_by(table, &self.shaped, 1.0));
        let (running, count) = (shaped.as_deref().unwrap_or(&self.running), self.templates.len());
        let missing = self.share_above(last, log10_f_max);
        let mut polynomials = spectrum.bins.numbers.iter().zip(spectrum.coefficients.as_chunks().0);
        dispatch!(spectrum.bins.instructions.level(), simd => {
            let zero = f64x8::splat(simd, 0.0);
            let mut totals = Totals { with_data: zero, squares: zero, with_templates: [zero; MOST_TEMPLATES] };
            for (bin, (number, rows)) in self.bins.iter().enumerate() {
                let Some((_, coefficients)) = polynomials.find(|one| one.0 == number) else { break };
                if last >= rows.end {
                    totals.add(&running.by_bin, [bin, count], coefficients, 1.0);
                    continue;
                }
                // Only a part of the last cell lies below f_max, so the sums lie between its own and those before it.
                totals.add(&running.by_row, [last, count], coefficients, 1.0 - missing);
                if missing > 0.0 && last > rows.start {
                    totals.add(&running.by_row, [last - 1, count], coefficients, missing);
                }
                break;
            }
            let (with_data, squares) = (totals.with_data.reduce_sum(), totals.squares.reduce_sum().max(0.0));
            let mut sums = Sums { with_data, squares, ..Sums::default() };
            for (out, sum) in sums.with_templates.iter_mut().zip(&totals.with_templates[..count]) {
                *out = sum.reduce_sum();
            }
            sums
        })
    }
}
