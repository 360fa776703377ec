//! Two kinds of real number: the machine's own, and one whose exponent does not overflow.
//!
//! 1 / cosh(1000) and its slope are ordinary numbers, but with a float they come out as 0 and inf / inf.

use std::{
    f64::consts::{LN_2, LOG2_E},
    ops::{Add, Div, Mul, Neg, Sub},
};

pub(crate) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    fn of(value: f64) -> Self;

    /// The nearest float, which may be 0 or infinite.
    fn float(self) -> f64;

    /// A float with the same sign, which is 0 or not finite only if this is.
    fn mantissa(self) -> f64;

    fn exp(self) -> Self;

    fn ln(self) -> Self;

    fn powf(self, exponent: f64) -> Self;

    #[inline(always)]
    fn abs(self) -> Self {
        if self.mantissa() < 0.0 { -self } else { self }
    }
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn float(self) -> f64 {
        self
    }

    #[inline(always)]
    fn mantissa(self) -> f64 {
        self
    }

    #[inline(always)]
    fn exp(self) -> Self {
        self.exp()
    }

    #[inline(always)]
    fn ln(self) -> Self {
        self.ln()
    }

    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        match exponent {
            2.0 => self * self,
            // The zero may be an underflow, which a small power would bring back. NaN asks for `Wide`.
            _ if self == 0.0 && exponent < 1.0 => f64::NAN,
            0.5 => self.sqrt(),
            3.0 | 4.0 | -1.0 | -2.0 => self.powi(exponent as i32),
            _ => self.powf(exponent),
        }
    }
}

/// mantissa 2^exponent, where the exponent is a whole number. It is 0 for all but very large and very small numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: f64,
}

/// The product of two mantissas of this size is still a float.
const LARGEST_MANTISSA: f64 = 1e150;

/// Far past the exponents of a float.
const LARGEST_SHIFT: f64 = 4000.0;

impl Wide {
    #[inline]
    fn new(mantissa: f64, exponent: f64) -> Self {
        if (1.0 / LARGEST_MANTISSA..LARGEST_MANTISSA).contains(&mantissa.abs()) {
            return Self { mantissa, exponent };
        }
        if mantissa == 0.0 || !mantissa.is_finite() {
            return Self { mantissa, exponent: 0.0 };
        }
        let (mantissa, shift) = libm::frexp(mantissa);
        Self { mantissa, exponent: exponent + f64::from(shift) }
    }

    /// The mantissa that it would have with this exponent.
    #[inline]
    fn mantissa_at(self, exponent: f64) -> f64 {
        if self.exponent == exponent {
            return self.mantissa;
        }
        libm::scalbn(self.mantissa, (self.exponent - exponent).clamp(-LARGEST_SHIFT, LARGEST_SHIFT) as i32)
    }
}

impl Real for Wide {
    fn of(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    fn float(self) -> f64 {
        self.mantissa_at(0.0)
    }

    fn mantissa(self) -> f64 {
        self.mantissa
    }

    fn exp(self) -> Self {
        const PLAIN: f64 = 300.0;
        // Past this a float holds no digit of the mantissa, and only the order of sizes is left.
        const LARGEST: f64 = 1e15;
        let x = self.float();
        if x.is_nan() || x.abs() < PLAIN || !self.mantissa.is_finite() {
            return Self::of(x.exp());
        }
        let exponent = (x.clamp(-1e300, 1e300) * LOG2_E).round();
        Self::new(if x.abs() < LARGEST { (x - exponent * LN_2).exp() } else { 1.0 }, exponent)
    }

    fn ln(self) -> Self {
        Self::of(self.mantissa.ln() + self.exponent * LN_2)
    }

    fn powf(self, exponent: f64) -> Self {
        if exponent == 2.0 {
            return self * self;
        }
        let plain = self.float().powf(exponent);
        if plain.is_normal() && self.float().is_normal() || !self.mantissa.is_normal() {
            return Self::of(plain);
        }
        // This is 1, -1 for an odd power of a negative number, or NaN for a fractional one.
        let sign = self.mantissa.signum().powf(exponent);
        Self::of(sign) * (self.abs().ln() * Self::of(exponent)).exp()
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.mantissa == 0.0 {
            return other;
        }
        if other.mantissa == 0.0 {
            return self;
        }
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.mantissa_at(exponent) + other.mantissa_at(exponent), exponent)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
