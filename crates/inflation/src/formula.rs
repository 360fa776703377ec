//! A user's potential as text. exmex parses and differentiates it.

use crate::Fault;
use exmex::{FlatEx, prelude::*};
use sagenet_cosmology::internal::{Field, quoted};

/// A derivative's size grows faster than the formula's.
const MOST_CHARACTERS: usize = 300;
const MOST_DEPTH: usize = 16;
pub(crate) const MOST_NUMBERS: usize = 15;

const FUNCTIONS: [&str; 13] =
    ["exp", "ln", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan"];

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    value: FlatEx<f64>,
    derivative: FlatEx<f64>,
    /// The place of phi among the variables.
    field: usize,
}

fn is_a_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic())
}

fn is_a_number(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_digit() || first == '.')
}

/// Names, numbers and single marks.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let in_a_word = |at: usize, next: char| {
            let is_an_exponents_sign =
                is_a_number(text) && "+-".contains(next) && text[..at].ends_with(['e', 'E']);
            next.is_ascii_alphanumeric() || "_.".contains(next) || is_an_exponents_sign
        };
        let length =
            text.char_indices().find(|&(at, next)| !in_a_word(at, next)).map_or(text.len(), |end| end.0);
        let token;
        (token, text) = text.split_at(length.max(first.len_utf8()));
        tokens.extend((!first.is_whitespace()).then_some(token));
    }
    tokens
}

/// The place of the token that follows the operand which starts at `at`.
fn after_operand(tokens: &[&str], mut at: usize) -> usize {
    while tokens.get(at).is_some_and(|token| ["+", "-"].contains(token) || FUNCTIONS.contains(token)) {
        at += 1;
    }
    let mut depth = 0;
    for (place, token) in tokens.iter().enumerate().skip(at) {
        depth += i32::from(*token == "(") - i32::from(*token == ")");
        if depth <= 0 {
            return place + 1;
        }
    }
    tokens.len()
}

/// One token in exmex's own terms. It reads -x^2 as (-x)^2 and a^b^c as (a^b)^c, which no physicist means.
fn translated(tokens: &[&str], at: usize) -> Result<String, String> {
    let (token, before) = (tokens[at], at.checked_sub(1).map_or("(", |before| tokens[before]));
    let is_called = tokens.get(at + 1) == Some(&"(");
    let leads_to_a_power = || tokens.get(after_operand(tokens, at + 1)) == Some(&"^");
    let starts_an_operand = token == "(" || is_a_name(token) || is_a_number(token);
    if starts_an_operand && !"(+-*/^".contains(before) && !FUNCTIONS.contains(&before) {
        return Err(format!("an operator is missing before {}", quoted(token)));
    }
    Ok(match token {
        "^" if leads_to_a_power() => return Err("a^b^c can be read in two ways: add brackets".into()),
        "-" if before == "/" && leads_to_a_power() => {
            return Err("a/-b^c can be read in two ways: add brackets".into());
        }
        "-" if ["(", "+", "-", "*"].contains(&before) => "(-1)*".into(),
        "+" | "-" | "*" | "/" | "^" | "(" | ")" => token.into(),
        "pi" => std::f64::consts::PI.to_string(),
        _ if FUNCTIONS.contains(&token) && is_called => token.replace("log", "ln"),
        _ if is_a_name(token) && (is_called || FUNCTIONS.contains(&token)) => {
            return Err(format!(
                "{} is not called as one of the functions {}",
                quoted(token),
                FUNCTIONS.join(", ")
            ));
        }
        _ if is_a_name(token) && !token.contains('.') => format!("{{{token}}}"),
        _ => match token.parse::<f64>() {
            Ok(number) if number.is_finite() => number.to_string(),
            _ => return Err(format!("{} is no number, name or operator", quoted(token))),
        },
    })
}

fn for_exmex(text: &str) -> Result<String, String> {
    if text.chars().count() > MOST_CHARACTERS {
        return Err(format!("it is longer than the limit of {MOST_CHARACTERS} characters"));
    }
    let text = text.replace("**", "^").replace('\u{2212}', "-");
    let tokens = tokens(&text);
    let mut depths = tokens.iter().scan(0, |depth, token| {
        *depth += isize::from(*token == "(") - isize::from(*token == ")");
        Some(*depth)
    });
    if depths.any(|depth| depth > MOST_DEPTH as isize) {
        return Err(format!("its brackets lie deeper than the limit of {MOST_DEPTH}"));
    }
    let has_two_signs =
        |three: &[&str]| ["/", "^"].contains(&three[0]) && three[1..].iter().all(|one| "+-".contains(one));
    let lacks_an_operand = |pair: &[&str]| "(+-*/^".contains(pair[0]) && ")*/^".contains(pair[1]);
    let is_open_ended = tokens.first().is_some_and(|first| "*/^".contains(first));
    if is_open_ended || tokens.windows(3).any(has_two_signs) || tokens.windows(2).any(lacks_an_operand) {
        return Err("an operator lacks a number or a name beside it".into());
    }
    (0..tokens.len()).map(|at| translated(&tokens, at)).collect()
}

impl Formula {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let unreadable = |_| "check its brackets and its operators".to_owned();
        let value = exmex::parse::<f64>(&for_exmex(text)?).map_err(unreadable)?;
        let names = value.var_names();
        let field = names.iter().position(|name| name == "phi").ok_or("it has no `phi`")?;
        if names.len() > MOST_NUMBERS + 1 {
            return Err(format!("it has more than {MOST_NUMBERS} named numbers"));
        }
        if let Some(name) =
            names.iter().find(|name| *name == "e" || matches!(Field::named(name), Ok(Some(_))))
        {
            return Err(format!(
                "{} has another meaning: rename that number, and write exp(x) for e^x",
                quoted(name)
            ));
        }
        Ok(Self { derivative: value.clone().partial(field).map_err(unreadable)?, value, field })
    }

    /// Its named numbers, in alphabetical order.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &str> {
        self.value.var_names().iter().map(String::as_str).filter(|&name| name != "phi")
    }

    /// v'/v, with those numbers at these values.
    pub(crate) fn slope(&self, numbers: &[f64], phi: f64) -> Result<f64, Fault> {
        let mut all = [phi; MOST_NUMBERS + 1];
        all[..self.field].copy_from_slice(&numbers[..self.field]);
        all[self.field + 1..=numbers.len()].copy_from_slice(&numbers[self.field..]);
        let [value, derivative] =
            [&self.value, &self.derivative].map(|one| one.eval(&all[..=numbers.len()]).unwrap_or(f64::NAN));
        let problem = if value < 0.0 {
            "is negative"
        } else if value == 0.0 {
            "is zero"
        } else if !(value.is_finite() && derivative.is_finite()) {
            "is not finite"
        } else {
            return Ok(derivative / value);
        };
        Err(Fault { phi, problem })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    #[test]
    fn formulas_are_read_as_a_physicist_writes_them() {
        for (text, slope_at_2) in [
            ("exp(-phi^2)", -4.0),
            ("-phi**2 + 1e1", -4.0 / 6.0),
            ("10 - -phi^2*-1", -4.0 / 6.0),
            ("phi^-2", -1.0),
            ("8/phi/2*3", -0.5),
            ("(phi - 3)^2 + 1 - 2 + 1", -2.0),
            ("2^phi*pi", 2f64.ln()),
            ("log(phi)^2", 1.0 / 2f64.ln()),
            ("1 - 2.5e-1*phi", -0.5),
        ] {
            let found = Formula::parse(text).unwrap().slope(&[], 2.0).unwrap();
            assert!((found - slope_at_2).abs() < 1e-12, "{text}: {found}");
        }
        for text in [
            "phi^2^3", "2 phi", "phi +", "erf(phi)", "(phi", "x^2", "r*phi", "e^phi", "phi;", "1/-phi^2",
            "* phi 2",
        ] {
            assert!(Formula::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn any_text_is_refused_or_has_the_derivative_of_its_values() {
        let pieces =
            ["phi", "phi", "2", "0", "0.5", "+", "-", "*", "/", "^", "(", ")", "exp(", "tanh(", "sqrt(", " "];
        let (mut random, mut checked) = (ChaCha8Rng::seed_from_u64(0), 0);
        for _ in 0..60_000 {
            let text: String = (0..random.random_range(1..10))
                .map(|_| pieces[random.random_range(0..pieces.len())])
                .collect();
            let Ok(formula) = Formula::parse(&text) else { continue };
            let numbers = vec![1.5; formula.numbers().count()];
            let (Ok(slope), true) = (formula.slope(&numbers, 1.3), numbers.is_empty()) else { continue };
            let [below, above] = [1.3 - 1e-6, 1.3 + 1e-6].map(|phi| formula.value.eval(&[phi]).unwrap().ln());
            assert!((slope - (above - below) / 2e-6).abs() < 1e-5 * (1.0 + slope.abs()), "{text}");
            checked += 1;
        }
        assert!(checked > 1000, "{checked}");
    }
}
