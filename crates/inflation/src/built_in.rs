//! The potentials that have names.

use crate::landscape::{Fault, Landscape, Problem};
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug)]
pub(crate) enum BuiltIn {
    /// The e-model with alpha = 1 and p = 2.
    Starobinsky,
    /// (1 - exp(-sqrt(2 / (3 alpha)) phi))^p
    EModel,
    /// tanh(phi / sqrt(6 alpha))^p
    TModel,
    /// phi^p
    Monomial,
    /// 1 + cos(phi / f)
    Natural,
    /// (1 - (phi / mu)^p)^2
    Hilltop,
}

/// A built-in potential of one shape.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shaped {
    kind: BuiltIn,
    /// The field's own unit in the formula, and the power.
    scale: f64,
    inverse_scale: f64,
    p: f64,
}

/// e^x - 1. The plain form is far quicker, and loses no digit that matters here.
#[inline]
fn exp_m1(x: f64) -> f64 {
    if x > 1e-3 { x.exp() - 1.0 } else { x.exp_m1() }
}

impl BuiltIn {
    /// `numbers` are in the order in which `Potential` lists them.
    pub(crate) fn shaped(self, numbers: &[f64]) -> Shaped {
        let (scale, p) = match self {
            Self::Starobinsky => (1.5f64.sqrt(), 2.0),
            Self::EModel => ((1.5 * numbers[0]).sqrt(), numbers[1]),
            Self::TModel => ((6.0 * numbers[0]).sqrt(), numbers[1]),
            Self::Monomial => (1.0, numbers[0]),
            Self::Natural => (numbers[0], 2.0),
            Self::Hilltop => (numbers[0], numbers[1]),
        };
        Shaped { kind: self, scale, inverse_scale: 1.0 / scale, p }
    }

    /// The p of V ~ |phi - phi_0|^p. A hilltop's own p is that of its top.
    pub(crate) fn power_of_the_minimum(self, numbers: &[f64]) -> f64 {
        if matches!(self, Self::Hilltop) { 2.0 } else { self.shaped(numbers).p }
    }
}

impl Landscape for Shaped {
    /// v'/v, on the one slope that the field rolls down.
    #[inline(always)]
    fn slope(&mut self, phi: f64) -> Result<f64, Fault> {
        let (u, p) = (phi * self.inverse_scale, self.p);
        let (slope, is_past_the_minimum) = match self.kind {
            BuiltIn::Starobinsky | BuiltIn::EModel => (p / exp_m1(u), false),
            BuiltIn::TModel => {
                // 2 p / sinh(2 u), with one exponential.
                let rise = exp_m1((2.0 * u).min(300.0));
                (4.0 * p * (1.0 + rise) / (rise * (2.0 + rise)), false)
            }
            BuiltIn::Monomial => (p / u, false),
            BuiltIn::Natural => (-(0.5 * u).tan(), u >= PI),
            BuiltIn::Hilltop => {
                let power = if p == 4.0 { u.powi(4) } else { u.powf(p) };
                (-2.0 * p * power / (u * (1.0 - power)), u >= 1.0)
            }
        };
        if u <= 0.0 || is_past_the_minimum || !slope.is_finite() {
            return Err(Fault { phi, problem: Problem::NoSlope });
        }
        Ok(slope * self.inverse_scale)
    }
}

impl Shaped {
    /// A place so close to the minimum that inflation has ended there.
    pub(crate) fn beside_the_minimum(&self) -> f64 {
        let offset = 0.1 * self.scale.min(self.p).min(1.0);
        match self.kind {
            BuiltIn::Natural => PI * self.scale - offset,
            BuiltIn::Hilltop => self.scale - offset / self.p,
            _ => offset,
        }
    }
}
