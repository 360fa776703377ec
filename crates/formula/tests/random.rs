//! Random formulas against an evaluation that shares nothing with the crate: each is grown as a closure and as text
//! together, and its derivative comes from differences of the closure.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_formula::Formula;

const A: f64 = 0.7;

/// How tightly a text binds: a sum, a product, a sign, a power, or an operand.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Operand,
}

struct Grown {
    text: String,
    binding: Binding,
    function: Box<dyn Fn(f64) -> f64>,
}

impl Grown {
    fn new(text: String, binding: Binding, function: impl Fn(f64) -> f64 + 'static) -> Self {
        // What is huge or tiny on the way leaves no digits to compare.
        let checked =
            move |x| Some(function(x)).filter(|y: &f64| (1e-5..1e5).contains(&y.abs())).unwrap_or(f64::NAN);
        Self { text, binding, function: Box::new(checked) }
    }

    /// With brackets only where they are needed.
    fn at_least(&self, binding: Binding) -> String {
        if self.binding >= binding { self.text.clone() } else { format!("({})", self.text) }
    }
}

type Named = (&'static str, fn(f64) -> f64);

const FUNCTIONS: [Named; 28] = [
    ("exp", f64::exp),
    ("np.expm1", f64::exp_m1),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("log1p", f64::ln_1p),
    ("log10", f64::log10),
    ("log2", f64::log2),
    ("dsqrt", f64::sqrt),
    ("cbrt", f64::cbrt),
    ("abs", f64::abs),
    ("Sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("cot", |x| x.cos() / x.sin()),
    ("sinh", f64::sinh),
    ("COSH", f64::cosh),
    ("tanh", f64::tanh),
    ("math.tanh", f64::tanh),
    ("sech", |x| 2.0 / (x.exp() + (-x).exp())),
    ("coth", |x| x.cosh() / x.sinh()),
    ("asin", f64::asin),
    ("arccos", f64::acos),
    ("arctan", f64::atan),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("erf", libm::erf),
    ("erfc", libm::erfc),
];

fn grow(random: &mut ChaCha8Rng, depth: u32) -> Grown {
    use Binding::*;
    if depth == 0 || random.random_bool(0.15) {
        let number = [1.0, 2.0, 0.2, 3.0, 0.8, 1.5][random.random_range(0..6)];
        return match random.random_range(0..5) {
            0 | 1 => Grown::new("x".into(), Operand, |x| x),
            2 => Grown::new("a".into(), Operand, |_| A),
            _ => Grown::new(number.to_string(), Operand, move |_| number),
        };
    }
    let (left, right) = (grow(random, depth - 1), grow(random, depth - 1));
    let infix = |mark: &str, sides: [Binding; 2]| {
        format!("{}{mark}{}", left.at_least(sides[0]), right.at_least(sides[1]))
    };
    let (text, binding, operator): (_, _, fn(f64, f64) -> f64) = match random.random_range(0..13) {
        0 | 1 => (infix("+", [Sum, Product]), Sum, |u, v| u + v),
        2 => (infix(" - ", [Sum, Product]), Sum, |u, v| u - v),
        3 | 4 => (infix("*", [Product, Sign]), Product, |u, v| u * v),
        5 => (infix("/", [Product, Sign]), Product, |u, v| u / v),
        6 => {
            (infix("**", [Operand, Sign]), Power, |u, v| if (u + v).is_nan() { f64::NAN } else { u.powf(v) })
        }
        7 => (format!("max({}, {})", left.text, right.text), Operand, |u, v| 0.5 * (u + v + (u - v).abs())),
        8 => return Grown::new(format!("-{}", left.at_least(Sign)), Sign, move |x| -(left.function)(x)),
        _ => {
            let (name, function) = FUNCTIONS[random.random_range(0..FUNCTIONS.len())];
            return Grown::new(format!("{name}({})", left.text), Operand, move |x| {
                function((left.function)(x))
            });
        }
    };
    Grown::new(text, binding, move |x| operator((left.function)(x), (right.function)(x)))
}

#[test]
fn values_and_derivatives_are_those_of_the_text() {
    let (mut random, mut values, mut slopes) = (ChaCha8Rng::seed_from_u64(0), 0, 0);
    for _ in 0..40_000 {
        let (Grown { text, function, .. }, x) = (grow(&mut random, 4), random.random_range(0.2..3.0));
        let mut curve =
            Formula::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}")).curve("x", &[A]);
        let difference = |step: f64| (function(x + step) - function(x - step)) / (2.0 * step * function(x));
        let [coarse, fine] = [2e-5, 1e-5].map(difference);
        if !(coarse.is_finite() && text.contains('x')) {
            continue;
        }
        assert!((curve.value(x) / function(x) - 1.0).abs() < 1e-8, "{text} at {x}");
        values += 1;
        // Differences that disagree have met a kink or a pole.
        if (coarse - fine).abs() < 1e-6 * (1.0 + fine.abs()) {
            let found = curve.log_slope(x);
            assert!(
                (found.slope - fine).abs() < 1e-5 * (1.0 + fine.abs()),
                "{text} at {x}: {found:?} for {fine}"
            );
            assert!(
                found.sign == function(x).signum()
                    && (curve.last_ln_value() - function(x).abs().ln()).abs() < 1e-8
            );
            slopes += 1;
        }
    }
    assert!(values > 10_000 && slopes > 10_000, "{values} {slopes}");
}

#[test]
fn any_text_is_read_or_refused_without_a_panic() {
    let pieces: Vec<&str> =
        "x a 2 0 .5 1d e + - * ** / ^ ( ) [ ] { } | , exp( tanh pow( \\frac \\ np. _ φ ² ⁻ é"
            .split(' ')
            .collect();
    let (mut random, mut read) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..100_000 {
        let text: String =
            (0..random.random_range(0..8)).map(|_| pieces[random.random_range(0..pieces.len())]).collect();
        if let Ok(formula) = Formula::parse(&text) {
            formula.curve("x", &[]).log_slope(1.3);
            read += 1;
        }
    }
    assert!(read > 1000, "{read}");
}
