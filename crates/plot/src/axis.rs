//! Axes and their ticks.

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use std::ops::Range;

/// What an axis shows. Its range follows the data, unless it is set.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) logarithmic: bool,
    pub(crate) range: Option<[f64; 2]>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: &str) -> Self {
        Self { label: label.into(), logarithmic: false, range: None }
    }

    /// A logarithmic axis. Values on it are given as their log10.
    pub fn log(label: &str) -> Self {
        Self { label: label.into(), logarithmic: true, range: None }
    }

    /// Frequency in Hz.
    pub fn frequency() -> Self {
        Self::log("frequency f (Hz)")
    }

    /// Omega_GW.
    pub fn omega_gw() -> Self {
        Self::log("Ω⟦GW⟧")
    }

    /// Shows only this range. What lies outside is cut off.
    #[must_use]
    pub fn within(self, [low, high]: [f64; 2]) -> Self {
        Self { range: (low < high && (high - low).is_finite()).then_some([low, high]), ..self }
    }
}

/// An axis fitted to its data.
#[derive(Clone, Debug)]
pub(crate) struct Scale {
    pub(crate) range: Range<f64>,
    logarithmic: bool,
    /// The distance between labelled ticks.
    step: f64,
}

impl Scale {
    /// With `grounded`, a linear axis starts exactly at its least value, as bars need.
    pub(crate) fn fit(axis: &Axis, values: impl Iterator<Item = f64>, grounded: bool) -> Self {
        Self::with_labels(axis, values, grounded, 8.0)
    }

    pub(crate) fn with_labels(
        axis: &Axis,
        values: impl Iterator<Item = f64>,
        grounded: bool,
        most_labels: f64,
    ) -> Self {
        let (low, high) = values
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (mut low, mut high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        if let Some(range) = axis.range {
            (low, high) = range.into();
        } else if axis.logarithmic && high - low < 2.0 {
            (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
        } else if high - low < 1e-9 * high.abs().max(1e-290) {
            (low, high) = (low - 0.5, high + 0.5);
        }
        let (margin, least_step) =
            (if axis.range.is_some() { 0.0 } else { 0.04 * (high - low) }, (high - low) / most_labels);
        let unit = 10f64.powf(least_step.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * unit)
            .into_iter()
            .find(|&step| step >= least_step)
            .unwrap_or(10.0 * unit);
        let start = if grounded && !axis.logarithmic { low } else { low - margin };
        Self {
            range: start..high + margin,
            logarithmic: axis.logarithmic,
            step: if axis.logarithmic { step.max(1.0) } else { step },
        }
    }

    /// The labelled ticks.
    pub(crate) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        self.multiples(self.step).map(|value| (value, self.format_ext(&value)))
    }

    fn multiples(&self, step: f64) -> impl Iterator<Item = f64> {
        ((self.range.start / step).ceil() as i64..=(self.range.end / step).floor() as i64)
            .map(move |count| count as f64 * step)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * (value - self.range.start) / (self.range.end - self.range.start))
            .round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if !(hint.weight().allow_light_points() && self.logarithmic) {
            return self.multiples(self.step).collect();
        }
        if self.step > 1.0 {
            return self.multiples(if self.step > 10.0 { self.step / 2.0 } else { 1.0 }).collect();
        }
        let decades = self.range.start.floor() as i32..=self.range.end.floor() as i32;
        let within =
            decades.flat_map(|decade| (1..10).map(move |digit| f64::from(decade) + f64::from(digit).log10()));
        within.filter(|value| self.range.contains(value)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        if !self.logarithmic {
            return format!("{value:.*}", (-self.step.log10()).ceil().max(0.0) as usize).replace('-', "−");
        }
        let raised = |digit: char| {
            digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
        };
        match value.round() as i64 {
            0 => "1".into(),
            1 => "10".into(),
            exponent => format!("10{}", exponent.to_string().chars().map(raised).collect::<String>()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, values: [f64; 2]) -> Vec<String> {
        Scale::fit(axis, values.into_iter(), false).ticks().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_and_never_fewer_than_two() {
        assert_eq!(labels(&Axis::frequency(), [-18.5, 7.0]), ["10⁻¹⁵", "10⁻¹⁰", "10⁻⁵", "1", "10⁵"]);
        assert_eq!(labels(&Axis::frequency(), [0.2, 0.3]), ["1", "10"]);
        assert_eq!(labels(&Axis::linear(""), [-0.3, 0.6]), ["−0.2", "0.0", "0.2", "0.4", "0.6"]);
    }
}
