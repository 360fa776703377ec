//! The arithmetic of the scores.

use serde::Serialize;

/// The shares at which the paper's table gives SMAPE, and the SMAPEs under which it counts curves, in percent.
pub(super) const QUANTILES: [f64; 4] = [25.0, 50.0, 75.0, 90.0];
pub(super) const THRESHOLDS: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 10.0];

/// The mean of 2 |A - F| / (|A| + |F| + 1e-10), in percent.
pub(super) fn smape(actual: &[f64], forecast: &[f64]) -> f64 {
    let terms = actual.iter().zip(forecast).map(|(a, f)| 2.0 * (a - f).abs() / (a.abs() + f.abs() + 1e-10));
    100.0 * terms.sum::<f64>() / actual.len() as f64
}

/// SMAPE_Eval: the SMAPE of log10 f plus that of log10 Omega_GW, point by point.
pub(super) fn smape_eval(actual: [&[f64]; 2], forecast: [&[f64]; 2]) -> f64 {
    smape(actual[0], forecast[0]) + smape(actual[1], forecast[1])
}

/// The error in Delta N_eff,GW as a share of it, with a floor that makes 1% mean "1% + 1e-5".
pub(super) fn delta_neff_error(actual: f64, forecast: f64) -> f64 {
    (forecast - actual).abs() / (actual + 1e-3)
}

/// The value below which `percent` of the sorted values lie, interpolated as NumPy does.
fn percentile(sorted: &[f64], percent: f64) -> f64 {
    let position = percent / 100.0 * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

fn sorted(values: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    (!values.is_empty()).then_some(values)
}

/// The spread of some errors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Spread {
    pub(super) count: usize,
    pub(super) median: f64,
    pub(super) p99: f64,
    pub(super) max: f64,
}

impl Spread {
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let values = sorted(values)?;
        let [median, p99, max] = [50.0, 99.0, 100.0].map(|percent| percentile(&values, percent));
        Some(Self { count: values.len(), median, p99, max })
    }
}

/// A column of the paper's table, all in percent.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct SmapeColumn {
    pub(super) curves: usize,
    #[serde(serialize_with = "by_quantile")]
    pub(super) quantiles: [f64; 4],
    #[serde(serialize_with = "by_threshold")]
    pub(super) share_under: [f64; 6],
    pub(super) mean: f64,
}

fn by_quantile<S: serde::Serializer>(values: &[f64; 4], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(QUANTILES.iter().map(f64::to_string).zip(values))
}

fn by_threshold<S: serde::Serializer>(values: &[f64; 6], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(THRESHOLDS.iter().map(f64::to_string).zip(values))
}

impl SmapeColumn {
    pub(super) fn of(smapes: impl Iterator<Item = f64>) -> Option<Self> {
        let smapes = sorted(smapes)?;
        let count = smapes.len() as f64;
        Some(Self {
            curves: smapes.len(),
            quantiles: QUANTILES.map(|percent| percentile(&smapes, percent)),
            share_under: THRESHOLDS
                .map(|threshold| 100.0 * smapes.partition_point(|&smape| smape < threshold) as f64 / count),
            mean: smapes.iter().sum::<f64>() / count,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smape_of_worked_examples() {
        // 2 * 2/20 and 0 average to 10%. 2 * 2/4 and 2 * 2/2 average to 150%.
        assert!((smape(&[-9.0, -5.0], &[-11.0, -5.0]) - 10.0).abs() < 1e-7);
        assert!(
            (smape_eval([&[1.0, -1.0], &[-9.0, -5.0]], [&[3.0, 1.0], &[-11.0, -5.0]]) - 160.0).abs() < 1e-7
        );
        assert_eq!(smape(&[0.0], &[0.0]), 0.0);
    }

    #[test]
    fn a_column_of_five_curves() {
        let column = SmapeColumn::of([12.0, 0.5, 3.0, 1.5, 2.0].into_iter()).unwrap();
        assert_eq!(column.quantiles[..3], [1.5, 2.0, 3.0]);
        // 90% lies 0.6 of the way from the fourth value to the fifth.
        assert!((column.quantiles[3] - 8.4).abs() < 1e-12);
        assert_eq!((column.share_under, column.mean), ([20.0, 40.0, 60.0, 80.0, 80.0, 80.0], 3.8));
    }

    #[test]
    fn the_spread_of_zero_to_two_hundred() {
        assert_eq!(
            Spread::of((0..=200).rev().map(f64::from)),
            Some(Spread { count: 201, median: 100.0, p99: 198.0, max: 200.0 })
        );
        assert_eq!(Spread::of([].into_iter()), None);
    }

    #[test]
    fn one_percent_plus_the_floor_is_an_error_of_one_percent() {
        assert!(
            (delta_neff_error(2.0, 2.020_01) - 0.01).abs() < 1e-12
                && (delta_neff_error(0.0, 1e-5) - 0.01).abs() < 1e-12
        );
    }
}
