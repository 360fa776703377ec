//! Numbers in messages.

/// A number as people write it: plain when it is of ordinary size, else with an exponent.
pub fn readable(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// As [`readable`], to four figures.
pub fn rounded(value: f64) -> String {
    readable(format!("{value:.3e}").parse().unwrap_or(value))
}
