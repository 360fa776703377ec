//! A solved point: the values in force, and the spectrum at any frequencies.

use crate::{
    Extensions, NoSpectrum, Parameter, Parameters, Point, PrimordialPower, PrimordialTable, Samples,
    SourceWaves, Spectrum, Summary,
    curves::log10_sum,
    inflaton::Peak,
    others::Others,
    source::{PotentialPower, panels::hertz_of},
    synonyms::STANDARD_NEFF,
};
use std::{
    borrow::{Borrow, Cow},
    ops::Range,
    sync::Arc,
};

type Modes<'a> = Box<dyn FnMut(&[f64]) -> Result<Vec<f64>, NoSpectrum> + 'a>;

/// A point whose backreaction has settled, with all its parts. A solver then solves only the frequencies that are asked
/// for, and an emulator reads them off its curve. Likelihoods take this.
pub struct Waves<'a> {
    point: Cow<'a, Point>,
    summary: Summary,
    table: Option<Arc<PrimordialTable>>,
    vacuum: Modes<'a>,
}

impl<'a> Waves<'a> {
    /// `source` gives log10 Omega_GW at ascending log10(f / Hz) from f_min to f_max. Between the
    /// rows of `table` that is smooth.
    pub fn new(
        parameters: &Parameters,
        summary: Summary,
        table: Option<Arc<PrimordialTable>>,
        source: impl FnMut(&[f64]) -> Result<Vec<f64>, NoSpectrum> + 'a,
    ) -> Self {
        let point = Cow::Owned(Point::of(*parameters, Extensions::default()));
        Self { point, summary, table, vacuum: Box::new(source) }
    }

    /// Joins what an engine gave to the whole point that it was given for.
    #[doc(hidden)]
    #[must_use]
    pub fn of(mut self, point: &'a Point) -> Self {
        self.join(point);
        self
    }

    pub(crate) fn join(&mut self, point: &'a Point) {
        self.point = Cow::Borrowed(point);
    }

    /// Joins what an engine gave to the whole point, with the waves that act back beside it.
    pub(crate) fn beside(mut self, others: Others, point: &'a Point) -> Self {
        self.summary = others.added_to(self.summary);
        match others.induced {
            None => self.of(point),
            Some(_) => Self { point: Cow::Owned(others.kept_in(point.clone())), ..self },
        }
    }

    /// Read off a curve, which may be borrowed.
    pub fn of_spectrum(parameters: &Parameters, spectrum: impl Borrow<Spectrum> + 'a) -> Self {
        let (summary, table) = (*spectrum.borrow().summary(), spectrum.borrow().primordial_table().cloned());
        Self::new(parameters, summary, table, move |log10_f| Ok(spectrum.borrow().at_ascending(log10_f)))
    }

    /// The same cosmology without any waves.
    pub fn none(parameters: &Parameters) -> Self {
        let nowhere = f64::NEG_INFINITY;
        let summary = Summary {
            delta_neff_gw: 0.0,
            log10_f_min: nowhere,
            log10_f_max: nowhere,
            log10_f_re: nowhere,
            dn_re: parameters[Parameter::DnRe],
            saturated: false,
            power_reaches_one: false,
            inflation: None,
            scalar: None,
            reheats_twice: false,
        };
        Self::without_a_vacuum(parameters, summary)
    }

    /// For a summary that covers no frequency.
    pub(crate) fn without_a_vacuum(parameters: &Parameters, summary: Summary) -> Self {
        Self::new(parameters, summary, None, |_| Ok(Vec::new()))
    }

    /// The point.
    pub fn parameters(&self) -> &Parameters {
        &self.point.parameters
    }

    /// The value that a parameter has in effect. The consistency relation or a potential may have set it.
    pub fn in_force(&self, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::Nt => self.primordial().tilt(),
            Parameter::DnRe => self.summary.dn_re,
            _ => {
                let set = self.summary.inflation.and_then(|found| found.parameter(parameter));
                set.unwrap_or(self.parameters()[parameter])
            }
        }
    }

    /// A number by its name in a chain: a parameter as it is in force, one of a part's shape, or a derived number.
    pub fn value(&self, name: &str) -> Option<f64> {
        let derived = || self.summary.derived().find(|one| one.0 == name).map(|one| one.1);
        match name {
            "delta_neff_gw" => Some(self.summary.delta_neff_gw),
            "log10_f_max" => Some(self.summary.log10_f_max),
            "N_eff" => Some(self.n_eff()),
            // A potential without a peak makes no black holes.
            "f_pbh" if self.summary.scalar.is_none() => {
                self.summary.inflation.map(|found| if found.peak == Peak::Counted { 0.0 } else { f64::NAN })
            }
            _ => (self.point.shape().find(|one| one.0 == name).map(|one| one.1))
                .or_else(derived)
                .or_else(|| Some(self.in_force(Parameter::every().find(|one| one.name() == name)?))),
        }
    }

    /// The numbers that go with the spectrum.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// N_eff = 3.044 + `DN_eff` + Delta N_eff,GW.
    #[doc(hidden)]
    pub fn n_eff(&self) -> f64 {
        STANDARD_NEFF + self.parameters()[Parameter::DnEff] + self.summary.delta_neff_gw
    }

    /// The primordial power near the pivot, without any table. It is zero above f_max.
    pub fn primordial(&self) -> PrimordialPower {
        match &self.summary.inflation {
            Some(found) => PrimordialPower::of_inflation(found, self.parameters()[Parameter::As]),
            None => PrimordialPower::new(self.parameters()),
        }
    }

    /// The table at whose rows the spectrum has corners.
    pub fn primordial_table(&self) -> Option<&Arc<PrimordialTable>> {
        self.table.as_ref()
    }

    /// The point's other sources.
    pub fn sources(&self) -> &SourceWaves {
        &self.point.sources
    }

    /// P_zeta at frequencies in Hz, if the point has a scalar power or a potential. A potential's modes are solved for this.
    pub fn p_zeta(&self, hertz: &[f64]) -> Result<Option<Vec<f64>>, NoSpectrum> {
        let of_the_potential = || {
            let power =
                PotentialPower::new(self.point.extensions.potential.as_ref()?, &self.summary.inflation?);
            Some(power?.at_hertz(hertz))
        };
        Ok(self.sources().p_zeta(hertz)?.or_else(of_the_potential))
    }

    /// h^2, with h = H0 / (100 km/s/Mpc).
    pub fn h2(&self) -> f64 {
        self.point.h2()
    }

    pub(crate) fn omega_of_sources(
        &self,
        which: Range<usize>,
        log10_f: &[f64],
    ) -> Result<Vec<f64>, NoSpectrum> {
        let (hertz, h2): (Vec<f64>, _) = (log10_f.iter().copied().map(hertz_of).collect(), self.h2());
        Ok(self.sources().h2_omega_of(which, &hertz, h2)?.into_iter().map(|value| value / h2).collect())
    }

    /// The sum of all the parts at the given log10(f / Hz), in their order.
    pub fn sample(&mut self, log10_f: &[f64]) -> Result<Samples, NoSpectrum> {
        let mut log10_omega_gw = self.vacuum(log10_f)?;
        if !self.sources().is_empty() {
            let added = self.omega_of_sources(0..self.sources().sources().declarations().count(), log10_f)?;
            log10_omega_gw.iter_mut().zip(added).for_each(|(sum, added)| *sum = log10_sum(*sum, added));
        }
        Ok(Samples { summary: self.summary, log10_omega_gw })
    }

    /// log10 Omega_GW of the vacuum's waves alone.
    pub fn vacuum(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        self.summary.sampled(log10_f, &mut self.vacuum)
    }
}
