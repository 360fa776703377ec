//! Each function and operator with its derivative, in forms that keep their digits far from the origin.

use crate::{
    node::{Function, Operator},
    real::Real,
};
use std::f64::consts::{FRAC_2_SQRT_PI, LN_2};

/// A value with its derivative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<T> {
    pub(crate) value: T,
    pub(crate) slope: T,
}

/// The chain rule. What does not move adds nothing, even to an infinite slope.
#[inline(always)]
fn chain<T: Real>(outer: T, inner: T) -> T {
    if inner.mantissa() == 0.0 { inner } else { outer * inner }
}

/// sinh and cosh.
#[inline(always)]
fn hyperbolic<T: Real>(x: T) -> (T, T) {
    if x.float().abs() < 1.0 {
        return (T::of(x.float().sinh()), T::of(x.float().cosh()));
    }
    let half = x.exp() * T::of(0.5);
    let other_half = T::of(0.25) / half;
    (half - other_half, half + other_half)
}

/// 1 - tanh |x| and sech^2 x.
#[inline(always)]
fn tail_of_tanh<T: Real>(x: T) -> (T, T) {
    let decay = (x.abs() * T::of(-2.0)).exp();
    let inverse = T::of(2.0 / (1.0 + decay.float()));
    (decay * inverse, decay * inverse * inverse)
}

/// The value of a function and its derivative.
#[inline(always)]
pub(crate) fn call<T: Real>(function: Function, x: T) -> (T, T) {
    // From here up, x^2 + 1 is x^2.
    const LARGE: f64 = 1e9;
    let (one, float, sign) = (T::of(1.0), x.float(), x.mantissa().signum());
    let of = |value: f64, slope: f64| (T::of(value), T::of(slope));
    match function {
        Function::Negate => (-x, -one),
        Function::Abs => (x.abs(), T::of(sign)),
        Function::Sign => of(if x.mantissa() == 0.0 { 0.0 } else { sign }, 0.0),
        Function::Sqrt => {
            let root = x.powf(0.5);
            (root, T::of(0.5) / root)
        }
        Function::Cbrt => {
            let root = T::of(sign) * x.abs().powf(1.0 / 3.0);
            (root, one / (T::of(3.0) * root * root))
        }
        Function::Exp => {
            let value = x.exp();
            (value, value)
        }
        Function::ExpM1 if float.abs() < 1.0 => of(float.exp_m1(), float.exp()),
        Function::ExpM1 => (x.exp() - one, x.exp()),
        Function::Ln => (x.ln(), one / x),
        Function::Ln1P if float.abs() < 1.0 => of(float.ln_1p(), 1.0 / (1.0 + float)),
        Function::Ln1P => ((one + x).ln(), one / (one + x)),
        Function::Sin => of(float.sin(), float.cos()),
        Function::Cos => of(float.cos(), -float.sin()),
        Function::Tan => of(float.tan(), 1.0 + float.tan().powi(2)),
        Function::Asin => of(float.asin(), 1.0 / ((1.0 - float) * (1.0 + float)).sqrt()),
        Function::Acos => of(float.acos(), -1.0 / ((1.0 - float) * (1.0 + float)).sqrt()),
        Function::Atan => (T::of(float.atan()), one / (one + x * x)),
        Function::Sinh => hyperbolic(x),
        Function::Cosh => {
            let (sinh, cosh) = hyperbolic(x);
            (cosh, sinh)
        }
        Function::Tanh => {
            let (deficit, sech2) = tail_of_tanh(x);
            (T::of(if float.abs() < 0.25 { float.tanh() } else { sign * (1.0 - deficit.float()) }), sech2)
        }
        Function::TanhDeficit => {
            let (deficit, sech2) = tail_of_tanh(x);
            (if sign > 0.0 { deficit } else { T::of(2.0) - deficit }, -sech2)
        }
        Function::Asinh if float.abs() > LARGE => (T::of(sign) * (x.abs().ln() + T::of(LN_2)), one / x.abs()),
        Function::Asinh => of(float.asinh(), 1.0 / float.hypot(1.0)),
        Function::Acosh if float > LARGE => (x.ln() + T::of(LN_2), one / x),
        Function::Acosh => of(float.acosh(), 1.0 / ((float - 1.0) * (float + 1.0)).sqrt()),
        Function::Atanh => of(float.atanh(), 1.0 / ((1.0 - float) * (1.0 + float))),
        Function::Erf => (T::of(libm::erf(float)), T::of(FRAC_2_SQRT_PI) * (-(x * x)).exp()),
        Function::Erfc => (T::of(libm::erfc(float)), T::of(-FRAC_2_SQRT_PI) * (-(x * x)).exp()),
    }
}

/// The value of an operator, and its derivatives by its two operands.
#[inline(always)]
pub(crate) fn operate<T: Real>(operator: Operator, left: T, right: T) -> (T, [T; 2]) {
    let (zero, one) = (T::of(0.0), T::of(1.0));
    match operator {
        Operator::Add => (left + right, [one, one]),
        Operator::Subtract => (left - right, [one, -one]),
        Operator::Multiply => (left * right, [right, left]),
        Operator::Divide => {
            let ratio = left / right;
            (ratio, [one / right, -ratio / right])
        }
        Operator::Power => {
            let value = left.powf(right.float());
            let lowered = if left.mantissa() == 0.0 { left.powf(right.float() - 1.0) } else { value / left };
            // The logarithm is left to the caller, as most exponents are constant.
            (value, [right * lowered, value])
        }
        Operator::Min | Operator::Max => match (left - right).mantissa() {
            gap if gap.is_nan() => (T::of(gap), [zero, zero]),
            gap if (gap < 0.0) == (operator == Operator::Min) => (left, [one, zero]),
            _ => (right, [zero, one]),
        },
        Operator::Heaviside if left.mantissa() == 0.0 => (right, [zero, one]),
        Operator::Heaviside => (T::of(0.5 + 0.5 * left.mantissa().signum()), [zero, zero]),
    }
}

impl<T: Real> Dual<T> {
    pub(crate) fn constant(value: f64) -> Self {
        Self { value: T::of(value), slope: T::of(0.0) }
    }

    #[inline(always)]
    pub(crate) fn called(self, function: Function) -> Self {
        let (value, outer) = call(function, self.value);
        Self { value, slope: chain(outer, self.slope) }
    }

    #[inline(always)]
    pub(crate) fn combined(self, operator: Operator, right: Self) -> Self {
        let (value, [by_left, mut by_right]) = operate(operator, self.value, right.value);
        if operator == Operator::Power && right.slope.mantissa() != 0.0 && value.mantissa() != 0.0 {
            by_right = by_right * self.value.ln();
        }
        Self { value, slope: chain(by_left, self.slope) + chain(by_right, right.slope) }
    }
}
