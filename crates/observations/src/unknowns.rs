//! Noise and foregrounds whose amplitudes are unknown.
//!
//! Each unknown is a template t_i(f), times an amplitude with a Gaussian prior of width s_i about its true
//! value. They enter linearly, so they integrate out. With the weights w and d = Omega - Omega_true,
//!
//! chi^2 = Sum w d^2 - b.F^-1.b,    b_i = Sum w t_i d,    F_ij = Sum w t_i t_j + delta_ij / s_i^2
//!
//! Here each template is multiplied by its s, so the last term is the unit matrix.

use crate::{
    Detector, Foreground,
    detectors::BIN_WIDTH,
    moments::{Band, MOST_TEMPLATES, Polynomials, Row},
};
use sagenet_cosmology::NoSpectrum;
use sagenet_vector::Cholesky;
use std::f64::consts::LN_10;

/// s of a noise's power, which is the 20% in amplitude of LISA's working group, and s of a foreground.
const NOISE_WIDTH: f64 = 0.4;
const FOREGROUND_WIDTH: f64 = 0.5;

/// A template below this h^2 Omega is nothing, and its products would be slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-60;

/// chi^2 of a spectrum against the data.
#[derive(Clone, Copy)]
pub(crate) struct Misfit {
    pub(crate) known: f64,
    pub(crate) marginalised: f64,
}

/// Detectors' weighted cells. Each has its own noises, and all share the foregrounds.
#[derive(Debug, Default)]
pub(crate) struct JointBands {
    pub(crate) bands: Vec<Band>,
    /// For each band, the unknown that each of its templates belongs to.
    unknowns: Vec<Vec<usize>>,
    /// Sum w Omega_true^2, and Sum w t_i Omega_true.
    truth_with_itself: f64,
    truth_with_templates: Vec<f64>,
    fisher: Cholesky,
}

/// The foregrounds and then the detector's own noises, each with a value for every cell.
fn templates(detector: &Detector, cells: &[Row]) -> Vec<Vec<f64>> {
    let mut all = vec![Vec::new(); MOST_TEMPLATES];
    for cell in cells {
        let hertz = (cell.middle() * LN_10).exp();
        let foregrounds = detector.each_foreground(hertz).map(|value| FOREGROUND_WIDTH * value);
        let noises = detector.uncertain_noises(hertz).map(|value| NOISE_WIDTH * value);
        for (template, value) in all.iter_mut().zip(foregrounds.into_iter().chain(noises)) {
            template.push(if value > NEGLIGIBLE { value } else { 0.0 });
        }
    }
    all
}

impl JointBands {
    /// Each cell's `estimate` is Omega_true. Unless `has_unknowns`, every amplitude is known.
    pub(crate) fn new(parts: Vec<(&Detector, Vec<Row>)>, has_unknowns: bool) -> Self {
        let own = MOST_TEMPLATES - Foreground::COUNT;
        let count = if has_unknowns { Foreground::COUNT + own * parts.len() } else { 0 };
        let mut fisher: Vec<Vec<f64>> =
            (0..count).map(|i| (0..count).map(|j| f64::from(i == j)).collect()).collect();
        let mut joint = Self { truth_with_templates: vec![0.0; count], ..Self::default() };
        for (place, (detector, cells)) in parts.into_iter().enumerate() {
            let unknown = |index: usize| if index < Foreground::COUNT { index } else { index + own * place };
            let all = if has_unknowns { templates(detector, &cells) } else { Vec::new() };
            let seen = all.into_iter().enumerate().filter(|one| one.1.iter().any(|&value| value > 0.0));
            let (unknowns, templates): (Vec<usize>, Vec<_>) =
                seen.map(|(index, values)| (unknown(index), values)).unzip();

            let truth: Vec<f64> = cells.iter().map(|cell| cell.estimate).collect();
            let product = |left: &[f64], right: &[f64]| -> f64 {
                cells
                    .iter()
                    .zip(left)
                    .zip(right)
                    .map(|((cell, left), right)| cell.weight * left * right)
                    .sum()
            };
            joint.truth_with_itself += product(&truth, &truth);
            for (&i, first) in unknowns.iter().zip(&templates) {
                joint.truth_with_templates[i] += product(first, &truth);
                unknowns
                    .iter()
                    .zip(&templates)
                    .for_each(|(&j, second)| fisher[i][j] += product(first, second));
            }
            joint.bands.push(Band::with_templates(BIN_WIDTH, cells, templates));
            joint.unknowns.push(unknowns);
        }
        // The prior alone makes each pivot at least 1, whatever rounding takes off.
        Self { fisher: Cholesky::new(count, |i, j| fisher[i][j], |_| 1.0), ..joint }
    }

    pub(crate) fn misfit(&self, spectrum: &Polynomials<'_>) -> Result<Misfit, NoSpectrum> {
        // This holds -b, whose sign does not matter.
        let (mut known, mut b) = (self.truth_with_itself, self.truth_with_templates.clone());
        for (band, unknowns) in self.bands.iter().zip(&self.unknowns) {
            let sums = band.sums(spectrum)?;
            known += sums.squares - 2.0 * sums.with_data;
            unknowns.iter().zip(sums.with_templates).for_each(|(&unknown, sum)| b[unknown] -= sum);
        }
        Ok(Misfit { known, marginalised: known - self.fisher.whiten(&mut b) })
    }
}
