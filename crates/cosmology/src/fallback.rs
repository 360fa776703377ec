//! One engine that hands to another what it cannot answer.

use crate::{Engine, Extensions, NoSpectrum, Parameters, Samples, Spectrum, Waves};
use std::sync::atomic::{AtomicUsize, Ordering};

/// An emulator, with a solver for the points that are `out_of_range`.
#[derive(Debug)]
pub struct Fallback<First, Second> {
    first: First,
    second: Second,
    handed_over: AtomicUsize,
}

impl<First: Engine, Second: Engine> Fallback<First, Second> {
    /// `second` answers where `first` is out of range.
    pub fn new(first: First, second: Second) -> Self {
        Self { first, second, handed_over: AtomicUsize::new(0) }
    }

    /// Each point's outcome, and whether the second engine gave it.
    pub fn answers(
        &self,
        points: &[Parameters],
        extensions: &Extensions,
    ) -> Vec<(Result<Spectrum, NoSpectrum>, bool)> {
        let answer = |(outcome, point): (Result<Spectrum, NoSpectrum>, _)| {
            let is_second = outcome.as_ref().is_err_and(NoSpectrum::is_out_of_range);
            (self.or_second(outcome, |second| second.spectrum_with(point, extensions)), is_second)
        };
        self.first.spectra_with(points, extensions).into_iter().zip(points).map(answer).collect()
    }

    fn or_second<T>(
        &self,
        outcome: Result<T, NoSpectrum>,
        again: impl FnOnce(&Second) -> Result<T, NoSpectrum>,
    ) -> Result<T, NoSpectrum> {
        if self.takes_over(&outcome) { again(&self.second) } else { outcome }
    }

    /// Whether the second engine must answer in place of this outcome, which is then counted.
    fn takes_over<T>(&self, outcome: &Result<T, NoSpectrum>) -> bool {
        let is_out_of_range = outcome.as_ref().is_err_and(NoSpectrum::is_out_of_range);
        if is_out_of_range {
            self.handed_over.fetch_add(1, Ordering::Relaxed);
        }
        is_out_of_range
    }
}

impl<First: Engine, Second: Engine> Engine for Fallback<First, Second> {
    fn spectrum(&self, parameters: &Parameters) -> Result<Spectrum, NoSpectrum> {
        self.spectrum_with(parameters, &Extensions::default())
    }

    fn sample(&self, parameters: &Parameters, log10_f: &[f64]) -> Result<Samples, NoSpectrum> {
        self.waves(parameters, &Extensions::default())?.sample(log10_f)
    }

    fn spectra(&self, points: &[Parameters]) -> Vec<Result<Spectrum, NoSpectrum>> {
        self.answers(points, &Extensions::default()).into_iter().map(|answer| answer.0).collect()
    }

    fn spectrum_with(
        &self,
        parameters: &Parameters,
        extensions: &Extensions,
    ) -> Result<Spectrum, NoSpectrum> {
        self.or_second(self.first.spectrum_with(parameters, extensions), |second| {
            second.spectrum_with(parameters, extensions)
        })
    }

    fn waves(&self, parameters: &Parameters, extensions: &Extensions) -> Result<Waves<'_>, NoSpectrum> {
        self.or_second(self.first.waves(parameters, extensions), |_| {
            self.second.waves(parameters, extensions)
        })
    }

    fn waves_of_each(&self, points: &[(&Parameters, &Extensions)]) -> Vec<Result<Waves<'_>, NoSpectrum>> {
        let mut outcomes = self.first.waves_of_each(points);
        for (outcome, (point, extensions)) in outcomes.iter_mut().zip(points) {
            if self.takes_over(outcome) {
                *outcome = self.second.waves(point, extensions);
            }
        }
        outcomes
    }

    fn batch_size(&self) -> usize {
        self.first.batch_size()
    }

    fn handed_over(&self) -> usize {
        self.handed_over.load(Ordering::Relaxed)
    }
}
