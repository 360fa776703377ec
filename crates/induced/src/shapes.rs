//! The scalar powers that are built in.

use crate::outline::{Fineness, Outline, place_of};
use sagenet_cosmology::{DefaultPrior, Input, OwnError, internal::readable};
use sagenet_vector::{elementary::exp, f64x8, prelude::*};
use std::f64::consts::TAU;

/// A shape with a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Lognormal,
    Broken,
    Box,
}

/// The default priors of the log-normal are those of NANOGrav's search for new physics (Afzal et al. 2023).
fn positive(name: &str, [symbol, subscript]: [&str; 2], prior: DefaultPrior) -> Input {
    Input::named(name).with_label(symbol, subscript).within([f64::MIN_POSITIVE, f64::MAX]).with_prior(prior)
}

fn frequency(name: &str, subscript: &str) -> Input {
    let mut input = positive(name, ["f", subscript], DefaultPrior::LogUniform([1e-11, 1e-5]));
    input.label += "/Hz";
    input
}

impl Shape {
    pub(crate) const ALL: [Self; 3] = [Self::Lognormal, Self::Broken, Self::Box];

    pub(crate) fn name(self) -> &'static str {
        ["lognormal", "broken", "box"][self as usize]
    }

    pub(crate) fn inputs(self) -> Vec<Input> {
        let amplitude = positive("A_zeta", ["A", "ζ"], DefaultPrior::LogUniform([1e-3, 10.0]));
        let slope = |name: &str| positive(name, [name, ""], DefaultPrior::Uniform([1.0, 4.0]));
        match self {
            Self::Lognormal => {
                let width =
                    positive("width", ["width", ""], DefaultPrior::Uniform([0.1, 3.0])).within([0.05, 5.0]);
                vec![amplitude, frequency("f_peak", "peak"), width]
            }
            Self::Broken => vec![amplitude, frequency("f_peak", "peak"), slope("rise"), slope("fall")],
            // No prior of their own keeps the one below the other.
            Self::Box => {
                let [low, high] = [frequency("f_low", "low"), frequency("f_high", "high")].map(|mut end| {
                    end.default_prior = None;
                    end
                });
                vec![amplitude, low, high]
            }
        }
    }

    /// P_zeta at frequencies in Hz.
    pub(crate) fn at(self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        let each = |power: &dyn Fn(f64) -> f64| hertz.iter().map(|&f| power(f)).collect();
        match (self, values) {
            (Self::Lognormal, &[amplitude, f_peak, width]) => Ok(each(&|f| {
                amplitude / (TAU.sqrt() * width) * (-0.5 * ((f / f_peak).ln() / width).powi(2)).exp()
            })),
            (Self::Broken, &[amplitude, f_peak, rise, fall]) => Ok(each(&|f| {
                amplitude * (rise + fall) / (fall * (f / f_peak).powf(-rise) + rise * (f / f_peak).powf(fall))
            })),
            (Self::Box, &[amplitude, low, high]) if low < high => {
                Ok(each(&|f| if (low..=high).contains(&f) { amplitude } else { 0.0 }))
            }
            (Self::Box, &[_, low, high]) => Err(format!(
                "f_low = {} is not below f_high = {}: give ranges that do not meet",
                readable(low),
                readable(high)
            )
            .into()),
            _ => Err("it needs a value for each of its parameters".into()),
        }
    }

    /// The frequencies of its steps or its peak.
    pub(crate) fn breaks(self, values: &[f64]) -> Vec<f64> {
        values.iter().skip(1).take(if self == Self::Box { 2 } else { 1 }).copied().collect()
    }

    /// Its outline, if it is smooth on some lattice.
    pub(crate) fn outline(self, values: &[f64]) -> Option<Outline> {
        // Eight-point interpolation then errs by under 1% where the waves are within 1e-8 of their peak.
        const POINTS_IN_A_WIDTH: f64 = 2.8;
        const SLOPE_IN_A_STEP: f64 = 0.9;
        // The broken power law is followed for this many e-folds of P.
        const DEPTH: f64 = 34.0;
        let peak = place_of(*values.get(1)?);
        match (self, values) {
            // Far below the peak, P^2 / p^3 is what counts, and that is highest 1.5 width^2 lower.
            (Self::Lognormal, &[amplitude, _, width]) => Some(Outline {
                peak,
                height: amplitude / (TAU.sqrt() * width),
                span: [peak - (4.5 + 1.5 * width) * width, peak + 9.0 * width],
                end: peak + (5.5 + 1.5 * width).min(7.5) * width,
                rough: (width < 1.0).then_some([peak - 3.0 * width, peak + 9.0 * width]),
                fineness: Fineness::within(width / POINTS_IN_A_WIDTH)?,
            }),
            (Self::Broken, &[height, _, rise, fall]) => Some(Outline {
                peak,
                height,
                span: [
                    peak - (DEPTH + (1.0 + rise / fall).ln()) / rise,
                    peak + (DEPTH + (1.0 + fall / rise).ln()) / fall,
                ],
                end: peak + DEPTH / fall,
                rough: Some([-1.0, 1.0].map(|side| peak + side * (8.0 / (rise + fall)).min(2.0))),
                fineness: Fineness::within(SLOPE_IN_A_STEP / (rise + fall))?,
            }),
            _ => None,
        }
    }

    /// P_zeta over its height at these values of ln(f / f_peak), for a shape that has an outline.
    #[inline(always)]
    pub(crate) fn relative<S: Simd>(self, values: &[f64], ln_x: f64x8<S>) -> f64x8<S> {
        match *values {
            [_, _, rise, fall] => {
                f64x8::splat(ln_x.simd, rise + fall) / (exp(ln_x * -rise) * fall + exp(ln_x * fall) * rise)
            }
            _ => exp(ln_x * ln_x * (-0.5 / (values[2] * values[2]))),
        }
    }
}
