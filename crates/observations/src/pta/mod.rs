//! The likelihood of a pulsar-timing array's free spectrum.

mod exclusion;
mod folder;
mod with_binaries;

pub use folder::FreeSpectrum;

use crate::{
    Binaries, Citation, DataSet, FitContext, Measurement, ObservationError, Overlay, PerfectFit, Provenance,
    Reading, data_set::span_of, error::check,
};
use sagenet_cosmology::{
    NoSpectrum, Parameter, Waves,
    constants::{H100_PER_SECOND, YEAR_SECONDS},
    internal::interval_of,
};
use std::{
    f64::consts::{LN_10, PI},
    path::Path,
    sync::{Arc, OnceLock},
};
use with_binaries::WithBinaries;

/// Ceffyl reads NaN as this, which is about what its densities hold where a chain never went.
const LN_EMPTY: f64 = -36.0;

/// A log density below this counts as empty.
const LN_NEARLY_EMPTY: f64 = -30.0;

/// The kernel that smoothed a chain blurs its prior's edge over this much of log10 rho.
const EDGE_WIDTH: f64 = 0.25;

/// The grid point from which one pulsar's densities hold, if they stop at a chain's prior edge: they are
/// all empty at the grid's start, most begin at the same place, and there they are level and not small.
fn plateau_start(grid: &[f64], ln_density: &[f64]) -> Option<usize> {
    const SAME_EDGE: f64 = 0.1;
    const LEVEL: f64 = 1.0;
    const NOT_SMALL: f64 = 6.0;
    let bins = || ln_density.chunks(grid.len());
    let edge = |bin: &[f64]| {
        bin.iter()
            .position(|&value| value > LN_NEARLY_EMPTY)
            .filter(|&first| first > 0)
            .map(|first| grid[first])
    };
    let mut edges = bins().map(edge).collect::<Option<Vec<f64>>>()?;
    edges.sort_by(f64::total_cmp);
    let common = edges[edges.len() / 2];
    let [start, further] = [1.0, 2.0].map(|widths| interval_of(grid, common + widths * EDGE_WIDTH));
    let is_plateau = |bin: &&[f64]| {
        let highest = bin.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        edge(bin).is_some_and(|edge| (edge - common).abs() <= SAME_EDGE)
            && (bin[start] - bin[further]).abs() < LEVEL
            && bin[start] > highest - NOT_SMALL
    };
    (2 * bins().filter(is_plateau).count() >= edges.len()).then_some(start)
}

/// The sum over the lowest frequencies of the log density of log10 rho, where
/// rho^2 = H0^2 Omega_GW / (8 pi^4 f^5 T).
///
/// The density is interpolated. Below its floor it keeps its value, and above its grid ln L is minus infinity.
#[derive(Clone, Debug)]
pub struct Pta {
    log10_f: Vec<f64>,
    /// ln rho^2 for h^2 Omega_GW = 1, and for binaries with A = 1 and gamma = 0.
    ln_per_omega: Vec<f64>,
    ln_per_strain: f64,
    grid: Vec<f64>,
    /// Its mean number of steps to a unit of log10 rho.
    steps_per_unit: f64,
    /// Summed over the pulsars.
    ln_density: Vec<f64>,
    floor: f64,
    detected_floor: Option<f64>,
    binaries_alone: OnceLock<exclusion::BinariesAlone>,
    sources: Vec<Provenance>,
}

impl Pta {
    /// The bins that NANOGrav uses.
    pub const DEFAULT_BINS: usize = 14;

    /// Takes the lowest `bins` frequencies. Without a `floor` in log10 rho, it is the start of the
    /// grid, or of the plateau if the densities stop above that.
    pub fn new(data: &FreeSpectrum, bins: usize, floor: Option<f64>) -> Result<Self, ObservationError> {
        let FreeSpectrum { hertz, grid, .. } = data;
        if !(1..=hertz.len()).contains(&bins) {
            return Err(ObservationError::Setting(format!(
                "bins = {bins} is not allowed: these data have 1 to {}",
                hertz.len()
            )));
        }
        if grid.len() < 2 || !data.ln_density.len().is_multiple_of(hertz.len() * grid.len()) {
            return Err(ObservationError::Setting("the densities do not match their grids".into()));
        }
        let (mut ln_density, mut detected_floor) = (vec![0.0; bins * grid.len()], None);
        for pulsar in data.ln_density.chunks(hertz.len() * grid.len()) {
            let start = plateau_start(grid, pulsar).filter(|_| floor.is_none());
            detected_floor = detected_floor.or(start.map(|start| grid[start]));
            for (sums, bin) in ln_density.chunks_mut(grid.len()).zip(pulsar.chunks(grid.len())) {
                for (point, sum) in sums.iter_mut().enumerate() {
                    let value = bin[point.max(start.unwrap_or(0))];
                    *sum += if value.is_nan() { LN_EMPTY } else { value };
                }
            }
        }
        let per_omega = |f: &f64| (H100_PER_SECOND.powi(2) * hertz[0] / (8.0 * PI.powi(4) * f.powi(5))).ln();
        Ok(Self {
            log10_f: hertz[..bins].iter().map(|f| f.log10()).collect(),
            ln_per_omega: hertz[..bins].iter().map(per_omega).collect(),
            ln_per_strain: (YEAR_SECONDS.powi(3) * hertz[0] / (12.0 * PI * PI)).ln(),
            floor: floor.map_or(Ok(grid[0]), |floor| {
                check("the floor in log10 rho", floor, [grid[0], grid[grid.len() - 1]])
            })?,
            steps_per_unit: (grid.len() - 1) as f64 / (grid[grid.len() - 1] - grid[0]),
            grid: grid.clone(),
            ln_density,
            detected_floor,
            binaries_alone: OnceLock::new(),
            sources: data.sources.clone(),
        })
    }

    /// The log10 rho below which the densities are held, if they were found to stop above their grid's start.
    pub fn detected_floor(&self) -> Option<f64> {
        self.detected_floor
    }

    /// What to tell the user of that.
    pub fn note(&self) -> Option<String> {
        self.detected_floor.map(|floor| format!("these densities stop at their chain's prior edge, so they are held level below log10 rho = {floor:.2}"))
    }

    /// log10(f / Hz) of the bins.
    pub fn log10_f(&self) -> &[f64] {
        &self.log10_f
    }

    /// ln L of the waves, with any binaries added in rho^2.
    pub fn ln_likelihood(
        &self,
        waves: &mut Waves<'_>,
        binaries: Option<Binaries>,
    ) -> Result<f64, NoSpectrum> {
        let ln_h2 = 2.0 * (waves.parameters()[Parameter::H0] / 100.0).ln();
        let in_bin = |(bin, log10_omega): (usize, &f64)| {
            let mut ln_rho2 = log10_omega * LN_10 + ln_h2 + self.ln_per_omega[bin];
            if let Some(binaries) = binaries {
                let added = self.ln_rho2_of(binaries, bin);
                ln_rho2 = ln_rho2.max(added) + (-(ln_rho2 - added).abs()).exp().ln_1p();
            }
            self.ln_density_at(bin, ln_rho2 * (0.5 / LN_10))
        };
        Ok(waves.sample(&self.log10_f)?.log10_omega_gw.iter().enumerate().map(in_bin).sum())
    }

    /// rho^2 = A^2 (f yr)^-gamma yr^3 / (12 pi^2 T).
    fn ln_rho2_of(&self, binaries: Binaries, bin: usize) -> f64 {
        LN_10 * (2.0 * binaries.log10_amplitude - binaries.gamma * (self.log10_f[bin] + YEAR_SECONDS.log10()))
            + self.ln_per_strain
    }

    /// log10 h^2 Omega_GW of binaries in each bin.
    pub fn log10_h2_omega_of(&self, binaries: Binaries) -> Vec<f64> {
        (0..self.log10_f.len())
            .map(|bin| (self.ln_rho2_of(binaries, bin) - self.ln_per_omega[bin]) / LN_10)
            .collect()
    }

    #[inline]
    fn ln_density_at(&self, bin: usize, log10_rho: f64) -> f64 {
        let (grid, x, last) = (&self.grid, log10_rho.max(self.floor), self.grid.len() - 1);
        // Grids are even as a rule, which saves the search.
        let guess = (((x - grid[0]) * self.steps_per_unit) as u32 as usize).min(last - 1);
        let below = if (grid[guess]..grid[guess + 1]).contains(&x) { guess } else { interval_of(grid, x) };
        let (share, ends) = (
            (x - grid[below]) / (grid[below + 1] - grid[below]),
            &self.ln_density[bin * grid.len() + below..],
        );
        // On a grid point, a neighbour of minus infinity must not count.
        match share {
            0.0 => ends[0],
            1.0 => ends[1],
            ..1.0 => ends[0] * (1.0 - share) + ends[1] * share,
            _ => f64::NEG_INFINITY,
        }
    }

    /// Each bin's log10 f, and its density over log10 h^2 Omega_GW as a share of its highest, for violins.
    pub fn densities(&self) -> Vec<(f64, Vec<[f64; 2]>)> {
        const POINTS: usize = 400;
        let (from, to) = (self.detected_floor.unwrap_or(self.floor), self.grid[self.grid.len() - 1]);
        let violin = |bin: usize| {
            let log10_rho = (0..POINTS).map(|point| from + (to - from) * point as f64 / POINTS as f64);
            let highest =
                log10_rho.clone().map(|x| self.ln_density_at(bin, x)).fold(f64::NEG_INFINITY, f64::max);
            (
                self.log10_f[bin],
                log10_rho
                    .map(|x| {
                        [
                            2.0 * x - self.ln_per_omega[bin] / LN_10,
                            (self.ln_density_at(bin, x) - highest).exp(),
                        ]
                    })
                    .collect(),
            )
        };
        (0..self.log10_f.len()).map(violin).collect()
    }
}

impl DataSet for Pta {
    fn description(&self) -> String {
        let floor = self.detected_floor.or(Some(self.floor).filter(|&floor| floor > self.grid[0]));
        format!(
            "PTA ({} bins{})",
            self.log10_f.len(),
            floor.map(|floor| format!(", floor {floor:.2}")).unwrap_or_default()
        )
    }

    fn label(&self) -> String {
        if let Some(title) = self.sources.iter().find_map(|source| source.title.clone()) {
            return title;
        }
        let folder = self.sources.first().and_then(|source| Path::new(&source.name).parent()?.file_name());
        folder.map_or("pulsar timing".into(), |name| format!("pulsar timing ({})", name.display()))
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(Self::ln_likelihood(self, waves, None)?)
    }

    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(exclusion::exclusion(self, waves)?)
    }

    fn sources(&self) -> Vec<Provenance> {
        self.sources.clone()
    }

    fn identity(&self) -> String {
        let numbers = [&self.log10_f[..], &self.grid, &self.ln_density, &[self.floor]].concat();
        format!("PTA {}", Provenance::of_numbers("", &numbers).sha256)
    }

    fn citations(&self) -> Vec<Citation> {
        let method = Citation::new("the free spectrum's likelihood", "Lamb et al. 2023, PRD 108, 103019");
        [Provenance::citations(&self.sources, "the pulsar timing"), vec![method]].concat()
    }

    fn reading(&self) -> Reading {
        Reading { log10_f: self.log10_f.clone(), ..Reading::default() }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        let highest = |bin: usize| {
            self.grid
                .iter()
                .map(|&log10_rho| self.ln_density_at(bin, log10_rho))
                .fold(f64::NEG_INFINITY, f64::max)
        };
        Some(PerfectFit::new((0..self.log10_f.len()).map(highest).sum(), Some(self.log10_f.len())))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::new("pulsars", "the pulsars, which the timing arrays share,")]
    }

    fn overlay(&self) -> Overlay {
        Overlay {
            span: span_of(self.log10_f.iter().copied()),
            violins: self.densities(),
            ..Overlay::default()
        }
    }

    fn adapted_to(self: Arc<Self>, fit: &FitContext) -> Result<Option<Arc<dyn DataSet>>, ObservationError> {
        Ok(WithBinaries::if_wanted(self, fit)?.map(|data| Arc::new(data) as _))
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
