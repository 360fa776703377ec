//! Planned searches for B modes. With D = tensors + lensing + noise in each band, and n = Sum (2l + 1),
//!
//! chi^2 = f_sky Sum over bands of n (D_true / D - ln(D_true / D) - 1)
//!
//! The noise is white, under a Gaussian beam. Its depth is not the instrument's own. It is the one that gives the
//! project's stated goal for sigma(r), and so it stands for noise and foregrounds together.

use super::{
    curve,
    response::{BAND_EDGES, BANDS, Response, lensing_of, sum_of_power_law, weights_of},
};
use crate::ObservationError;
use sagenet_cosmology::{
    Parameter, Waves,
    internal::{readable, rounded},
};
use std::{
    f64::consts::{LN_2, PI},
    ops::Range,
};

const ARCMINUTE: f64 = PI / (180.0 * 60.0);
const BEAM: f64 = 30.0 * ARCMINUTE;

/// The tensor modes' D in each band, in muK^2.
pub(crate) type Tensors = [f64; BANDS];

#[derive(Debug)]
pub(crate) struct Design {
    pub(crate) name: &'static str,
    pub(crate) label: &'static str,
    /// The paper that states its goal.
    pub(crate) reference: &'static str,
    bands: Range<usize>,
    sky_fraction: f64,
    /// The error on the r of a flat spectrum, if r is 0.
    sigma_r: f64,
}

pub(crate) const EXPERIMENTS: &[Design] = &[
    Design {
        name: "litebird",
        label: "LiteBIRD",
        reference: "LiteBIRD Collaboration 2023, PTEP 2023, 042F01",
        bands: 0..11,
        sky_fraction: 0.5,
        sigma_r: 1e-3,
    },
    Design {
        name: "so",
        label: "Simons Observatory",
        reference: "Simons Observatory Collaboration 2019, JCAP 02, 056",
        bands: 5..14,
        sky_fraction: 0.1,
        sigma_r: 3e-3,
    },
];

#[derive(Debug)]
pub(crate) struct Experiment {
    pub(crate) design: &'static Design,
    pub(crate) sigma_r: f64,
    /// Lensing and noise in each band.
    floor: [f64; BANDS],
    response: Response,
}

/// The x between these ends at which a function that grows with x reaches `level`.
fn reaching(level: f64, ends: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    const BISECTIONS: usize = 50;
    let halve = |[low, high]: [f64; 2], _| {
        let middle = (low * high).sqrt();
        if function(middle) < level { [middle, high] } else { [low, middle] }
    };
    (0..BISECTIONS).fold(ends, halve)[1]
}

/// n = Sum (2l + 1).
fn modes(band: usize) -> f64 {
    f64::from(BAND_EDGES[band + 1].pow(2) - BAND_EDGES[band].pow(2))
}

/// The band's mean over its modes of l (l + 1) / 2 pi x exp(l (l + 1) beam^2 / 8 ln 2), for a depth of 1 muK arcmin.
fn unit_noise(band: usize) -> f64 {
    let at = |l: f64| l * (l + 1.0) / (2.0 * PI) * (l * (l + 1.0) * BEAM * BEAM / (8.0 * LN_2)).exp();
    let multipoles = (BAND_EDGES[band]..BAND_EDGES[band + 1]).map(f64::from);
    ARCMINUTE * ARCMINUTE * multipoles.map(|l| (2.0 * l + 1.0) * at(l)).sum::<f64>() / modes(band)
}

impl Design {
    /// 1 / sigma(r)^2 = (f_sky / 2) Sum n (D of r = 1, over the floor)^2.
    fn sigma_r_over(&self, floor: &[f64; BANDS]) -> f64 {
        let flat_power = Parameter::As.default_value().unwrap_or(f64::NAN);
        let term = |band: usize| {
            modes(band) * (flat_power * weights_of(band).iter().sum::<f64>() / floor[band]).powi(2)
        };
        (0.5 * self.sky_fraction * self.bands.clone().map(term).sum::<f64>()).powf(-0.5)
    }
}

impl Experiment {
    /// With the design's own sigma(r), unless another is given.
    pub(crate) fn new(design: &'static Design, sigma_r: Option<f64>) -> Result<Self, ObservationError> {
        const DEPTHS: [f64; 2] = [1e-6, 1e4];
        let (sigma_r, noise): (f64, [f64; BANDS]) =
            (sigma_r.unwrap_or(design.sigma_r), std::array::from_fn(unit_noise));
        let floor = |depth: f64| std::array::from_fn(|band| lensing_of(band) + depth * depth * noise[band]);
        let least = design.sigma_r_over(&floor(0.0));
        if !(least..=1.0).contains(&sigma_r) {
            return Err(ObservationError::Setting(format!(
                "sigma_r = {} is not allowed for {}: give {} to 1, since lensing alone leaves that much",
                readable(sigma_r),
                design.name,
                rounded(least * 1.001)
            )));
        }
        let depth = reaching(sigma_r, DEPTHS, |depth| design.sigma_r_over(&floor(depth)));
        Ok(Self { design, sigma_r, floor: floor(depth), response: Response::default() })
    }

    fn multipoles(&self) -> [u32; 2] {
        [BAND_EDGES[self.design.bands.start], BAND_EDGES[self.design.bands.end] - 1]
    }

    pub(crate) fn band_hz(&self) -> [f64; 2] {
        curve::band_hz(self.multipoles())
    }

    pub(crate) fn tensors(&self, waves: &Waves<'_>) -> Tensors {
        self.response.tensor_bands(waves)
    }

    pub(crate) fn chi2(&self, truth: &Tensors, model: &Tensors) -> f64 {
        let term = |band: usize| {
            let excess = (truth[band] - model[band]) / (model[band] + self.floor[band]);
            // The series keeps the digits of a faint signal.
            let distance = if excess.abs() < 1e-5 {
                excess * excess * (0.5 - excess / 3.0)
            } else {
                excess - excess.ln_1p()
            };
            modes(band) * distance
        };
        self.design.sky_fraction * self.design.bands.clone().map(term).sum::<f64>()
    }

    /// How strongly data with these tensor modes rule out none.
    pub(crate) fn snr(&self, truth: &Tensors) -> f64 {
        self.chi2(truth, &[0.0; BANDS]).sqrt()
    }

    pub(crate) fn sensitivity(&self, snr: f64) -> Vec<[f64; 2]> {
        curve::power_law_integrated(self.multipoles(), |slope, log10_f_unit| {
            let unit: Tensors =
                std::array::from_fn(|band| sum_of_power_law(weights_of(band), slope, log10_f_unit));
            reaching(snr, [1e-60, 1e20], |amplitude| self.snr(&unit.map(|value| amplitude * value)))
        })
    }
}
