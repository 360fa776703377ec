//! Detectors, each as one noise curve Omega_n(f) in h^2 Omega: SNR^2 = n T Int (Omega / Omega_n)^2 df.
//! Each kind has a file with its formula. Those follow hasasia, pygwb, PyCBC, bilby and Robson's LISA code.

mod curve;
mod designs;
mod file;
mod foregrounds;
mod ground;
mod pairs;
mod pulsars;
mod space;

pub use curve::NoiseKind;
pub use foregrounds::Foreground;

use crate::{
    Measurement, ObservationError, Provenance, cmb::Experiment, error::check, moments::Row,
    sensitivity::power_law_integrated,
};
use designs::DESIGNS;
use foregrounds::Factors;
use sagenet_cosmology::constants::{H100_PER_SECOND, YEAR_SECONDS};
use sagenet_tables::internal::Remarks;
use std::{
    f64::consts::{LN_10, PI},
    sync::Arc,
};

/// A label, and points of log10 f and log10 h^2 Omega_GW.
type LabelledCurve = (String, Vec<[f64; 2]>);

/// The integrals run over cells of this many decades, or over a file's own rows where those are closer.
const CELL_WIDTH: f64 = 1e-3;

/// The spectrum is a polynomial over this many decades. Eight nodes then follow the ringing above f_re until it averages out.
pub(crate) const BIN_WIDTH: f64 = 0.2;

/// Where ln Omega_n changes by more than this across a cell, as at a seismic wall, the cell is split.
const LARGEST_NOISE_STEP: f64 = 0.05;
const MOST_CELL_PARTS: usize = 32;

/// Cells are not split past this number, which bounds the memory of a long and ragged curve.
const MOST_CELLS: usize = 1_000_000;

/// h^2 Omega = 2 pi^2 f^3 S / (3 H100^2), for a one-sided strain PSD.
fn omega_of_psd(f: f64, psd: f64) -> f64 {
    2.0 * PI * PI * f.powi(3) * psd / (3.0 * H100_PER_SECOND * H100_PER_SECOND)
}

#[derive(Clone, Debug)]
enum Noise {
    Pulsars,
    Triangle(&'static space::Triangle),
    Pairs(&'static pairs::Pairs),
    Table(Arc<curve::Curve>),
    /// A search for B modes, which has band powers and no noise curve.
    Cmb(Arc<Experiment>),
}

/// A detector, observing for a time.
#[derive(Clone, Debug)]
pub struct Detector {
    name: String,
    label: String,
    /// 1 for auto-correlation, and 2 for cross-correlation.
    channels: f64,
    years: f64,
    band_hz: [f64; 2],
    noise: Noise,
    foreground_factors: Factors,
    pub(crate) source: Option<Provenance>,
    remarks: Option<Remarks>,
}

impl Detector {
    /// The SNR at which figures draw the curves.
    pub const DETECTION_SNR: f64 = 10.0;

    /// The nine that are built in, by ascending frequency.
    pub fn built_in() -> Vec<Self> {
        DESIGNS.map(Self::of_design).into()
    }

    /// A built-in detector, or a file with its choices, as in `FILE:asd=3:l:fmin=10`. docs/tables.md lists those.
    ///
    /// `litebird` and `so` are searches for the CMB's B modes. `litebird:sigma_r=2e-3` sets the error on r.
    /// Any other takes factors for its foregrounds, as in `bbo:stellar=1`.
    pub fn named_or_file(text: &str) -> Result<Self, ObservationError> {
        if let Some(experiment) = Self::of_the_cmb(text)? {
            return Ok(experiment);
        }
        Self::of_a_design(text)?.map_or_else(|| file::parse(text), Ok)
    }

    /// The same detector, observing for another time.
    pub fn with_years(self, years: f64) -> Result<Self, ObservationError> {
        if self.experiment().is_some() {
            let name = &self.name;
            return Err(ObservationError::Setting(format!(
                "{name} takes no years: give its error on r, as {name}:sigma_r=2e-3"
            )));
        }
        let changed = Self { years: check("years", years, [1e-3, 1e3])?, ..self };
        let [from, to] = changed.band_hz();
        if from >= to {
            return Err(ObservationError::Setting(format!(
                "{years} years are too short for {}: its band lies below 1/T",
                changed.name
            )));
        }
        Ok(changed)
    }

    /// The same detector, under a sky where this foreground is `factor` times the usual. 0 drops it.
    /// A factor that came with the detector's name stays.
    pub fn with_foreground(mut self, foreground: Foreground, factor: f64) -> Result<Self, ObservationError> {
        self.foreground_factors.set(foreground, factor)?;
        Ok(self)
    }

    /// What a foreground is multiplied by. DECIGO and BBO subtract the stellar binaries, so there it starts as 0.
    pub fn foreground_factor(&self, foreground: Foreground) -> f64 {
        self.foreground_factors.values[foreground as usize]
    }

    /// A line that says which of these detectors subtract the stellar binaries by design, if any does.
    pub fn note_on_subtraction(detectors: &[Self]) -> Option<String> {
        let subtracts = |one: &&Self| {
            one.source.is_none()
                && designs::subtracts_binaries(&one.name)
                && one.foreground_factor(Foreground::Stellar) == 0.0
        };
        let names: Vec<&str> = detectors.iter().filter(subtracts).map(Self::name).collect();
        Some(format!(
            "the stellar binaries are taken as subtracted in {}, with nothing left over. {}:stellar=1 leaves them in",
            names.join(" and "),
            names.last()?
        ))
    }

    pub(crate) fn experiment(&self) -> Option<&Experiment> {
        if let Noise::Cmb(experiment) = &self.noise { Some(experiment) } else { None }
    }

    /// Whether its reach follows from a time of observing. That of a search for B modes follows from its error on r.
    pub fn takes_years(&self) -> bool {
        self.experiment().is_none()
    }

    /// Its years or its error on r, and the foregrounds that are not as usual, in words.
    pub(crate) fn setting(&self) -> String {
        if let Some(experiment) = self.experiment() {
            return format!("σ(r) = {}", experiment.sigma_r);
        }
        let unusual = Foreground::ALL.iter().zip(self.foreground_factors.values).filter(|one| one.1 != 1.0);
        let unusual =
            unusual.map(|(foreground, factor)| format!(", {} foreground × {factor}", foreground.name()));
        format!("{} yr{}", self.years, unusual.collect::<String>())
    }

    /// What was read of a user's table, and any warnings about it.
    #[doc(hidden)]
    pub fn remarks(&self) -> Option<&Remarks> {
        self.remarks.as_ref()
    }

    pub(crate) fn measurement(&self) -> Measurement {
        let checksum = self.source.as_ref().map_or("", |source| &source.sha256);
        Measurement::new(&format!("{} {checksum}", self.name), &format!("the detector {}", self.name))
    }

    /// The name in output: a built-in one, or the file's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name in figures.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// That with its years, if it takes any.
    #[doc(hidden)]
    pub fn label_with_years(&self) -> String {
        if self.takes_years() { format!("{} {} yr", self.label, self.years) } else { self.label.clone() }
    }

    /// The time that it observes. It is NaN unless it [takes years](Self::takes_years).
    pub fn years(&self) -> f64 {
        self.years
    }

    /// The frequencies in Hz that count. A built-in band starts no lower than 1/T.
    pub fn band_hz(&self) -> [f64; 2] {
        let lowest = if self.source.is_some() || !self.takes_years() {
            0.0
        } else {
            1.0 / (self.years * YEAR_SECONDS)
        };
        [self.band_hz[0].max(lowest), self.band_hz[1]]
    }

    /// Omega_n as h^2 Omega at a frequency in Hz. It is infinite outside the band, and for the CMB.
    pub fn noise(&self, hertz: f64) -> f64 {
        self.noise_with(hertz, 0.0)
    }

    /// Omega_n when the sky also holds a `background`, as h^2 Omega. That adds to each channel's or
    /// pulsar's own noise, before those are combined.
    pub fn noise_with(&self, hertz: f64, background: f64) -> f64 {
        let [from, to] = self.band_hz();
        match &self.noise {
            _ if !(from..=to).contains(&hertz) => f64::INFINITY,
            Noise::Pulsars => pulsars::noise(hertz, background),
            Noise::Triangle(triangle) => triangle.noise(hertz, background),
            Noise::Pairs(pairs) => pairs.noise(hertz, background),
            Noise::Table(curve) => curve.noise(hertz, background),
            Noise::Cmb(_) => f64::INFINITY,
        }
    }

    /// The parts of one channel's noise that could pass for a signal. Cross-correlation has none.
    pub(crate) fn uncertain_noises(&self, hertz: f64) -> [f64; 2] {
        match &self.noise {
            Noise::Triangle(triangle) => triangle.channel_noises(hertz),
            Noise::Table(curve) if self.channels == 1.0 => [curve.noise(hertz, 0.0), 0.0],
            _ => [0.0; 2],
        }
    }

    /// The astrophysical foregrounds as h^2 Omega, as they are on the sky.
    pub fn foregrounds(&self, hertz: f64) -> f64 {
        self.each_foreground(hertz).iter().sum()
    }

    pub(crate) fn each_foreground(&self, hertz: f64) -> [f64; Foreground::COUNT] {
        if self.experiment().is_some() {
            return [0.0; Foreground::COUNT];
        }
        std::array::from_fn(|index| {
            self.foreground_factors.values[index] * Foreground::ALL[index].h2_omega(hertz, self.years)
        })
    }

    /// The power-law-integrated curve at an SNR (Thrane and Romano 2013), without foregrounds, as
    /// log10 f and log10 h^2 Omega_GW.
    pub fn sensitivity(&self, snr: f64) -> Vec<[f64; 2]> {
        match self.experiment() {
            Some(experiment) => experiment.sensitivity(snr),
            None => power_law_integrated(&self.cells(&[], |_| 0.0), snr),
        }
    }

    /// A caption that states the SNR, and each of these detectors' curves under a label that states its years.
    pub fn curves(detectors: &[Self], snr: f64) -> (String, Vec<LabelledCurve>) {
        let curve = |one: &Self| (one.label_with_years(), one.sensitivity(snr));
        (
            format!("Power-law-integrated curves at SNR {snr}, without foregrounds"),
            detectors.iter().map(curve).collect(),
        )
    }

    /// The h^2 Omega_GW of a flat spectrum with an SNR of 1: the least of that curve.
    pub fn threshold(&self) -> f64 {
        if let Some(experiment) = self.experiment() {
            return 10f64.powf(
                experiment.sensitivity(1.0).iter().map(|point| point[1]).fold(f64::INFINITY, f64::min),
            );
        }
        self.cells(&[], |_| 0.0).iter().map(|cell| cell.weight).sum::<f64>().powf(-0.5)
    }

    /// The band in cells, which also end at these `cuts`, with the weights n T df / Omega_n^2 on this `background`.
    pub(crate) fn cells(&self, cuts: &[f64], background: impl Fn(&Row) -> f64) -> Vec<Row> {
        if self.experiment().is_some() {
            return Vec::new();
        }
        let [from, to] = self.band_hz().map(f64::log10);
        let mut edges: Vec<f64> = ((from / CELL_WIDTH) as i32 - 1..=(to / CELL_WIDTH) as i32 + 1)
            .map(|cell| f64::from(cell) * CELL_WIDTH)
            .collect();
        if let Noise::Table(curve) = &self.noise {
            edges.extend(&curve.log10_f);
        }
        edges.extend(cuts);
        edges.retain(|&edge| from < edge && edge < to);
        edges.extend([from, to]);
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|next, last| *next - *last < 1e-12);
        let ln_noise = |at: f64| self.noise((at * LN_10).exp()).ln();
        let most_parts = (MOST_CELLS / edges.len()).clamp(1, MOST_CELL_PARTS) as u32;
        let parts = |span: &[f64]| {
            let (start, width) = (span[0], span[1] - span[0]);
            let change = 2.0 * (ln_noise(start + 0.75 * width) - ln_noise(start + 0.25 * width)).abs();
            let count = ((change / LARGEST_NOISE_STEP) as u32).min(most_parts - 1) + 1;
            (0..count).map(move |part| start + width * f64::from(part) / f64::from(count))
        };
        let edges: Vec<f64> = edges.windows(2).flat_map(parts).chain([to]).collect();
        let cell = |span: &[f64]| {
            let row = Row { span: [span[0], span[1]], estimate: 0.0, weight: 0.0 };
            Row { weight: self.weight_of(&row, background(&row)), ..row }
        };
        edges.windows(2).map(cell).collect()
    }

    /// n T df / Omega_n^2 of a cell, on a background.
    pub(crate) fn weight_of(&self, cell: &Row, background: f64) -> f64 {
        let hertz = (cell.middle() * LN_10).exp();
        self.channels * self.years * YEAR_SECONDS * hertz * LN_10 * (cell.span[1] - cell.span[0])
            / self.noise_with(hertz, background).powi(2)
    }
}
