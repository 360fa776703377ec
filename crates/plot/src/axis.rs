//! Axes and their ticks.

use crate::symbols::{power_of_ten, typeset_number};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use sagenet_cosmology::internal::rounded;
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
    /// The distance between labelled ticks. On a logarithmic axis within a decade or so, that of the plain values.
    step: f64,
    /// A linear axis labels its values over 10 to this power.
    exponent: i32,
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
        let margin = if axis.range.is_some() { 0.0 } else { 0.04 * (high - low) };
        let start = if grounded && !axis.logarithmic { low } else { low - margin };
        let size = low.abs().max(high.abs());
        let is_ordinary = axis.logarithmic || (1e-3..1e6).contains(&size);
        let exponent = if is_ordinary { 0 } else { size.log10().floor() as i32 };
        let mut scale =
            Self { range: start..high + margin, logarithmic: axis.logarithmic, step: 0.0, exponent };
        scale.step = match (axis.logarithmic, scale.is_within_a_decade()) {
            (true, true) => round_step((10f64.powf(high) - 10f64.powf(low)) / (0.6 * most_labels)),
            (true, false) => round_step((high - low) / most_labels).max(1.0),
            (false, _) => round_step((high - low) / most_labels),
        };
        scale
    }

    /// Whether it is logarithmic, with too few whole decades to label.
    fn is_within_a_decade(&self) -> bool {
        self.logarithmic && self.range.end.floor() - self.range.start.ceil() < 1.0
    }

    /// An axis's label, with any factor that its ticks leave out.
    pub(crate) fn caption(&self, label: &str) -> String {
        if self.exponent == 0 { label.into() } else { format!("{label}, in {}", power_of_ten(self.exponent)) }
    }

    fn labelled(&self) -> Vec<f64> {
        if !self.is_within_a_decade() {
            return multiples(self.step, &self.range).collect();
        }
        let plain = 10f64.powf(self.range.start)..10f64.powf(self.range.end);
        multiples(self.step, &plain).map(f64::log10).collect()
    }

    /// The labelled ticks.
    pub(crate) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        self.labelled().into_iter().map(|value| (value, self.format_ext(&value)))
    }
}

fn multiples(step: f64, range: &Range<f64>) -> impl Iterator<Item = f64> + use<> {
    const ROUNDING: f64 = 1e-9;
    let [first, last] = [(range.start / step - ROUNDING).ceil(), (range.end / step + ROUNDING).floor()];
    (first as i64..=last as i64).map(move |count| count as f64 * step)
}

/// The least of 1, 2 and 5 times a power of ten that is no less.
fn round_step(least: f64) -> f64 {
    let unit = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|factor| factor * unit).into_iter().find(|&step| step >= least).unwrap_or(10.0 * unit)
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * (value - self.range.start) / (self.range.end - self.range.start))
            .round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if !(hint.weight().allow_light_points() && self.logarithmic) || self.is_within_a_decade() {
            return self.labelled();
        }
        if self.step > 1.0 {
            return multiples(if self.step > 10.0 { self.step / 2.0 } else { 1.0 }, &self.range).collect();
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
        if self.is_within_a_decade() {
            return typeset_number(&rounded(10f64.powf(*value)));
        }
        if self.logarithmic {
            return power_of_ten(value.round() as i32);
        }
        let [value, step] = [*value, self.step].map(|number| number / 10f64.powi(self.exponent));
        format!("{value:.*}", (-step.log10() - 1e-9).ceil().max(0.0) as usize).replace('-', "−")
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
        assert_eq!(labels(&Axis::log("").within([0.1, 0.8]), [0.0; 2]), ["2", "4", "6"]);
        assert_eq!(labels(&Axis::linear(""), [1.9e-9, 2.2e-9])[..2], ["1.90", "1.95"]);
    }
}
