//! The names that Python, Fortran and papers give to functions and symbols.

use crate::node::{Function, Operator};
use std::f64::consts::{LOG2_E, LOG10_E};

/// What a name in front of brackets means.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Plain(Function),
    /// One over a function.
    Reciprocal(Function),
    /// The natural logarithm times a factor.
    Logarithm(f64),
    Square,
    OfTwo(Operator),
}

pub(crate) const FUNCTION_NAMES: &str = "exp, ln, log, log10, sqrt, abs, sin, cos, tan, sinh, cosh, tanh, sech, asin, asinh, erf, \
    pow, min, max, heaviside and their like";

fn in_lower_case(name: &str) -> Option<Callee> {
    use {Callee::*, Function::*};
    Some(match name {
        "abs" | "fabs" | "absolute" => Plain(Abs),
        "sign" | "sgn" => Plain(Sign),
        "sqrt" => Plain(Sqrt),
        "cbrt" => Plain(Cbrt),
        "exp" => Plain(Exp),
        "expm1" => Plain(ExpM1),
        "ln" | "log" | "alog" => Plain(Ln),
        "log1p" => Plain(Ln1P),
        "log10" | "log_10" | "alog10" => Logarithm(LOG10_E),
        "log2" | "log_2" => Logarithm(LOG2_E),
        "sin" => Plain(Sin),
        "cos" => Plain(Cos),
        "tan" => Plain(Tan),
        "csc" | "cosec" => Reciprocal(Sin),
        "sec" => Reciprocal(Cos),
        "cot" => Reciprocal(Tan),
        "sinh" => Plain(Sinh),
        "cosh" => Plain(Cosh),
        "tanh" => Plain(Tanh),
        "csch" | "cosech" => Reciprocal(Sinh),
        "sech" => Reciprocal(Cosh),
        "coth" => Reciprocal(Tanh),
        "asin" | "arcsin" => Plain(Asin),
        "acos" | "arccos" => Plain(Acos),
        "atan" | "arctan" => Plain(Atan),
        "asinh" | "arcsinh" | "arsinh" => Plain(Asinh),
        "acosh" | "arccosh" | "arcosh" => Plain(Acosh),
        "atanh" | "arctanh" | "artanh" => Plain(Atanh),
        "erf" => Plain(Erf),
        "erfc" => Plain(Erfc),
        "square" => Square,
        "pow" | "power" => OfTwo(Operator::Power),
        "min" | "minimum" => OfTwo(Operator::Min),
        "max" | "maximum" => OfTwo(Operator::Max),
        "heaviside" | "heavisidetheta" => OfTwo(Operator::Heaviside),
        _ => return None,
    })
}

/// The function of this name, in any letter case. Fortran's `dexp` is `exp`.
pub(crate) fn callee(name: &str) -> Option<Callee> {
    let name = name.to_ascii_lowercase();
    in_lower_case(&name).or_else(|| in_lower_case(name.strip_prefix('d')?))
}

/// The name without `np.` or the like, if it starts so.
pub(crate) fn without_module(text: &str) -> Option<&str> {
    ["np.", "numpy.", "math.", "jnp.", "scipy.special."].iter().find_map(|module| text.strip_prefix(module))
}

/// The Latin name of a Greek letter.
pub(crate) fn greek(letter: char) -> Option<String> {
    const NAMES: [&str; 25] = [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda",
        "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi",
        "omega",
    ];
    let name = |first: char| NAMES[letter as usize - first as usize];
    match letter {
        'α'..='ω' => Some(name('α').into()),
        'Α'..='Ω' => Some(name('Α')[..1].to_uppercase() + &name('Α')[1..]),
        'ϕ' | '𝜙' | '𝜑' => Some("phi".into()),
        'ϵ' => Some("epsilon".into()),
        '\u{b5}' => Some("mu".into()),
        _ => None,
    }
}
