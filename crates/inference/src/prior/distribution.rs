//! One parameter's distribution in a prior.

use std::f64::consts::{SQRT_2, TAU};

/// A normal distribution ends this many sigmas from its mean, if the parameter's own range lets it.
const MOST_SIGMAS: f64 = 7.0;

/// One parameter's distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distribution {
    /// The least and the greatest value. They are equal for a fixed parameter.
    pub bounds: [f64; 2],
    /// Whether it is the logarithm that is uniform or normal.
    pub logarithmic: bool,
    /// The share of draws that are exactly 0 instead.
    pub zero_share: f64,
    /// The mean and sigma, if it is normal between the bounds. If it is `logarithmic`, they are those of log10.
    pub normal: Option<[f64; 2]>,
}

fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// The inverse of that, by Halley's method from a start that is good in the tails.
fn normal_quantile(probability: f64) -> f64 {
    let tail = probability.min(1.0 - probability).max(1e-300);
    let t = (-2.0 * tail.ln()).sqrt();
    let step = |z: f64, _| {
        let miss = (normal_cdf(z) - tail) * TAU.sqrt() * (0.5 * z * z).exp();
        z - miss / (1.0 + 0.5 * z * miss)
    };
    (0..3).fold((t * TAU.sqrt()).ln() / t - t, step).copysign(probability - 0.5)
}

impl Distribution {
    pub(crate) fn fixed(value: f64) -> Self {
        Self { bounds: [value; 2], logarithmic: false, zero_share: 0.0, normal: None }
    }

    /// Cut off at the `allowed` values.
    pub(crate) fn normal([mean, sigma]: [f64; 2], allowed: [f64; 2]) -> Self {
        let bounds =
            [(mean - MOST_SIGMAS * sigma).max(allowed[0]), (mean + MOST_SIGMAS * sigma).min(allowed[1])];
        Self { bounds, normal: Some([mean, sigma]), ..Self::fixed(mean) }
    }

    /// The distribution of 10^(`scale` x + `shift`), where x has this one and `scale` is above 0.
    pub(crate) fn as_exponent(self, scale: f64, shift: f64) -> Self {
        Self {
            bounds: self.bounds.map(|bound| 10f64.powf(scale * bound + shift)),
            logarithmic: self.varies(),
            zero_share: 0.0,
            normal: self.normal.map(|[mean, sigma]| [scale * mean + shift, scale * sigma]),
        }
    }

    /// Whether draws differ.
    pub fn varies(&self) -> bool {
        self.bounds[0] < self.bounds[1] || (self.zero_share > 0.0 && self.bounds[0] != 0.0)
    }

    /// Whether chains hold its log10, which exact zeros would not have.
    pub(crate) fn is_shown_as_log10(&self) -> bool {
        self.logarithmic && self.zero_share == 0.0
    }

    /// A value as chains hold it.
    pub(crate) fn shown(&self, value: f64) -> f64 {
        if self.is_shown_as_log10() { value.log10() } else { value }
    }

    /// The ends of those values, with any exact zero.
    pub(crate) fn shown_range(&self) -> [f64; 2] {
        let [low, high] = self.bounds.map(|end| self.shown(end));
        if self.zero_share > 0.0 { [low.min(0.0), high.max(0.0)] } else { [low, high] }
    }

    /// What chains call a parameter that has this distribution.
    pub(crate) fn shown_name(&self, name: &str) -> String {
        if self.is_shown_as_log10() { format!("log10{name}") } else { name.into() }
    }

    /// The probability whose quantile chains hold as `shown`, unless it is normal.
    pub(crate) fn flat_probability(&self, shown: f64) -> f64 {
        if self.zero_share > 0.0 && shown == 0.0 {
            return 0.5 * self.zero_share;
        }
        let even = |value: f64| if self.logarithmic { value.log10() } else { value };
        let ([low, high], value) =
            (self.bounds.map(even), if self.is_shown_as_log10() { shown } else { even(shown) });
        let share = if low < high { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 };
        self.zero_share + (1.0 - self.zero_share) * share
    }

    /// Whether a draw may have this value.
    pub(crate) fn holds(&self, value: f64) -> bool {
        let [low, high] = self.bounds;
        (low - 1e-9 * low.abs()..=high + 1e-9 * high.abs()).contains(&value)
            || (value == 0.0 && self.zero_share > 0.0)
    }

    /// ln of the density of what chains hold, which may be the value's log10, without its constant factor.
    pub(crate) fn ln_density(&self, value: f64) -> f64 {
        match self.normal {
            _ if value == 0.0 && self.zero_share > 0.0 => 0.0,
            Some([mean, sigma]) => {
                -0.5 * ((if self.logarithmic { value.log10() } else { value } - mean) / sigma).powi(2)
            }
            None if self.logarithmic && !self.is_shown_as_log10() => -value.ln(),
            None => 0.0,
        }
    }

    pub(crate) fn quantile(&self, probability: f64) -> f64 {
        if probability < self.zero_share {
            return 0.0;
        }
        if self.bounds[0] == self.bounds[1] {
            return self.bounds[0];
        }
        let ([low, high], t) = (self.bounds, (probability - self.zero_share) / (1.0 - self.zero_share));
        let value = match self.normal {
            Some([mean, sigma]) => {
                let ends = if self.logarithmic { self.bounds.map(f64::log10) } else { self.bounds };
                let [first, last] = ends.map(|end| normal_cdf((end - mean) / sigma));
                let value = mean + sigma * normal_quantile(first + t * (last - first));
                if self.logarithmic { 10f64.powf(value) } else { value }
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
        assert!(
            (Distribution::normal([0.0, 2.0], [0.0, 1e10]).quantile(0.5) - 2.0 * 0.674_489_75).abs() < 1e-7
        );
    }
}
