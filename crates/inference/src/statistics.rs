//! What weighted samples say of one parameter.

use serde::{Deserialize, Serialize};

/// The cumulative probabilities of [`Statistics::quantiles`].
pub const LEVELS: [f64; 5] = [0.025, 0.16, 0.5, 0.84, 0.975];

/// How a posterior meets the ends of its prior.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Limit {
    /// It falls off before both.
    TwoSided,
    /// It reaches the lower end, and 95% of it lies below this.
    Upper(f64),
    /// It reaches the upper end, and 95% of it lies above this.
    Lower(f64),
    /// It reaches both.
    Neither,
    /// It reaches one, but so does the prior where the model has a spectrum, and the data change nothing.
    Unconstrained,
}

impl Limit {
    /// Its word in `summary.json`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::TwoSided => "two-sided",
            Self::Upper(_) => "upper",
            Self::Lower(_) => "lower",
            Self::Neither => "neither",
            Self::Unconstrained => "unconstrained",
        }
    }
}

/// One parameter's posterior, in numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sigma: f64,
    /// At [`LEVELS`].
    pub quantiles: [f64; 5],
    /// Whether it is only a limit.
    pub limit: Limit,
}

impl Statistics {
    /// From values and their weights, which sum to 1, within the `bounds` of their prior.
    pub(crate) fn new(mut pairs: Vec<(f64, f64)>, bounds: [f64; 2]) -> Self {
        // A Gaussian has this share of its peak density at the ends of its 95% interval.
        const STILL_HIGH: f64 = 0.146;
        const BINS: usize = 20;
        let mean: f64 = pairs.iter().map(|(value, weight)| value * weight).sum();
        let sigma = pairs.iter().map(|(value, weight)| weight * (value - mean).powi(2)).sum::<f64>().sqrt();
        pairs.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
        // Each weight becomes the sum of those up to it.
        pairs.iter_mut().fold(0.0, |sum, pair| {
            pair.1 += sum;
            pair.1
        });
        let quantile = |level: f64| {
            let place = pairs.partition_point(|pair| pair.1 <= level);
            pairs.get(place).or(pairs.last()).map_or(f64::NAN, |pair| pair.0)
        };

        let (from, width) = (quantile(1e-3), (quantile(0.999) - quantile(1e-3)) / BINS as f64);
        let mut histogram = [0.0; BINS];
        pairs.iter().fold(0.0, |below, &(value, up_to_it)| {
            histogram[(((value - from) / width) as usize).min(BINS - 1)] += up_to_it - below;
            up_to_it
        });
        let high = STILL_HIGH * histogram.iter().copied().fold(0.0, f64::max);
        let reaches = [(from - bounds[0], histogram[0]), (bounds[1] - quantile(0.999), histogram[BINS - 1])]
            .map(|(gap, density)| gap < 0.5 * width && density > high);
        let limit = match reaches {
            [false, false] => Limit::TwoSided,
            [true, false] => Limit::Upper(quantile(0.95)),
            [false, true] => Limit::Lower(quantile(0.05)),
            [true, true] => Limit::Neither,
        };
        Self { mean, sigma, quantiles: LEVELS.map(quantile), limit }
    }
}

/// The mean of some positions, and their covariance row by row.
pub(crate) fn moments<'a>(
    positions: impl ExactSizeIterator<Item = &'a [f64]> + Clone,
) -> (Vec<f64>, Vec<f64>) {
    let (count, size) = (positions.len() as f64, positions.clone().next().map_or(0, <[f64]>::len));
    let mean: Vec<f64> =
        (0..size).map(|axis| positions.clone().map(|at| at[axis]).sum::<f64>() / count).collect();
    let entry = |row: usize, column: usize| {
        positions.clone().map(|at| (at[row] - mean[row]) * (at[column] - mean[column])).sum::<f64>() / count
    };
    let covariance = (0..size * size).map(|index| entry(index / size, index % size)).collect();
    (mean, covariance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponential_has_its_moments_and_is_an_upper_limit() {
        let values: Vec<f64> = (0..20_000).map(|step| (f64::from(step) + 0.5) * 1e-3).collect();
        let weighted = |weight: fn(f64) -> f64| values.iter().map(|&x| (x, weight(x))).collect();
        let found = Statistics::new(weighted(|x| 1e-3 * (-x).exp()), [0.0, 20.0]);
        assert!(
            (found.mean - 1.0).abs() + (found.sigma - 1.0).abs() + (found.quantiles[2] - 2f64.ln()).abs()
                < 2e-3
        );
        assert!(matches!(found.limit, Limit::Upper(limit) if (limit - 20f64.ln()).abs() < 2e-3));
        assert_eq!(Statistics::new(weighted(|_| 5e-5), [0.0, 20.0]).limit, Limit::Neither);
        assert_eq!(Statistics::new(weighted(|_| 5e-5), [-5.0, 25.0]).limit, Limit::TwoSided);
    }
}
