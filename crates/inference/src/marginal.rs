//! One parameter's distribution in a prior.

use serde::Deserialize;
use std::f64::consts::{SQRT_2, TAU};

/// A normal distribution ends this many sigmas from its mean, if the parameter's own range lets it.
const MOST_SIGMAS: f64 = 7.0;

/// One parameter's distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// The least and the greatest value. They are equal for a fixed parameter.
    pub bounds: [f64; 2],
    /// Whether it is the logarithm that is uniform.
    pub logarithmic: bool,
    /// The share of draws that are exactly 0 instead.
    pub zero_share: f64,
    /// The mean and sigma, if it is normal between the bounds.
    pub normal: Option<[f64; 2]>,
}

/// A parameter's entry in a prior file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    uniform: Option<[f64; 2]>,
    log_uniform: Option<[f64; 2]>,
    normal: Option<[f64; 2]>,
    fixed: Option<f64>,
    #[serde(default)]
    zero_share: f64,
}

fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// The inverse of that, by Halley's method from a start that is good in the tails.
fn normal_quantile(share: f64) -> f64 {
    let tail = share.min(1.0 - share).max(1e-300);
    let t = (-2.0 * tail.ln()).sqrt();
    let step = |z: f64, _| {
        let miss = (normal_cdf(z) - tail) * TAU.sqrt() * (0.5 * z * z).exp();
        z - miss / (1.0 + 0.5 * z * miss)
    };
    (0..3).fold((t * TAU.sqrt()).ln() / t - t, step).copysign(share - 0.5)
}

impl Marginal {
    pub(crate) fn fixed(value: f64) -> Self {
        Self { bounds: [value; 2], logarithmic: false, zero_share: 0.0, normal: None }
    }

    /// Cut off at the `allowed` values.
    pub(crate) fn normal([mean, sigma]: [f64; 2], allowed: [f64; 2]) -> Self {
        let bounds =
            [(mean - MOST_SIGMAS * sigma).max(allowed[0]), (mean + MOST_SIGMAS * sigma).min(allowed[1])];
        Self { bounds, normal: Some([mean, sigma]), ..Self::fixed(mean) }
    }

    /// From the TOML value of the parameter `name`, which may take the `allowed` values.
    pub(crate) fn parse(name: &str, value: toml::Value, allowed: [f64; 2]) -> Result<Self, String> {
        if let Ok(number) = value.clone().try_into() {
            return Ok(Self::fixed(number));
        }
        let Entry { uniform, log_uniform, normal, fixed, zero_share } =
            value.try_into().map_err(|error: toml::de::Error| format!("{name}: {}", error.message()))?;
        let shape = match (uniform, log_uniform, normal, fixed) {
            (Some(bounds), None, None, None) => Self { bounds, ..Self::fixed(0.0) },
            (None, Some(bounds), None, None) => Self { bounds, logarithmic: true, ..Self::fixed(0.0) },
            (None, None, Some([mean, sigma]), None) => {
                if !(sigma > 0.0
                    && sigma.is_finite()
                    && mean + sigma > allowed[0]
                    && mean - sigma < allowed[1])
                {
                    return Err(format!(
                        "{name}: `normal = [{mean}, {sigma}]` must be a mean among its allowed values, and a sigma above 0"
                    ));
                }
                Self::normal([mean, sigma], allowed)
            }
            (None, None, None, Some(value)) => Self::fixed(value),
            _ => {
                return Err(format!(
                    "{name} needs exactly one of `uniform`, `log_uniform`, `normal` and `fixed`"
                ));
            }
        };
        let [low, high] = shape.bounds;
        if shape.logarithmic && low <= 0.0 {
            return Err(format!(
                "{name}: `log_uniform` starts at {low}: give the values themselves, above 0, not their logarithms"
            ));
        }
        if low > high {
            return Err(format!("{name}: the bounds {low} and {high} are the wrong way round"));
        }
        if !(0.0..1.0).contains(&zero_share) {
            return Err(format!("{name}: zero_share = {zero_share} must be at least 0 and below 1"));
        }
        Ok(Self { zero_share, ..shape })
    }

    /// Whether draws differ.
    pub fn varies(&self) -> bool {
        self.bounds[0] < self.bounds[1] || (self.zero_share > 0.0 && self.bounds[0] != 0.0)
    }

    /// Whether chains hold its log10, which exact zeros would not have.
    pub(crate) fn is_shown_as_log10(&self) -> bool {
        self.logarithmic && self.zero_share == 0.0
    }

    /// Whether a draw may have this value.
    pub(crate) fn holds(&self, value: f64) -> bool {
        let [low, high] = self.bounds;
        (low - 1e-9 * low.abs()..=high + 1e-9 * high.abs()).contains(&value)
            || (value == 0.0 && self.zero_share > 0.0)
    }

    pub(crate) fn quantile(&self, share: f64) -> f64 {
        if share < self.zero_share {
            return 0.0;
        }
        let ([low, high], t) = (self.bounds, (share - self.zero_share) / (1.0 - self.zero_share));
        let value = match self.normal {
            Some([mean, sigma]) => {
                let [first, last] = self.bounds.map(|bound| normal_cdf((bound - mean) / sigma));
                mean + sigma * normal_quantile(first + t * (last - first))
            }
            None if self.logarithmic => (low.ln() + t * (high.ln() - low.ln())).exp(),
            None => low + t * (high - low),
        };
        value.max(low).min(high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_quantiles_invert_the_distribution_and_a_cut_is_renormalised() {
        for z in [-7.0, -3.0, -0.5, 0.0, 0.1, 2.0, 4.0] {
            assert!((normal_quantile(normal_cdf(z)) - z).abs() < 1e-9, "{z}");
        }
        assert!((Marginal::normal([0.0, 2.0], [0.0, 1e10]).quantile(0.5) - 2.0 * 0.674_489_75).abs() < 1e-7);
    }
}
