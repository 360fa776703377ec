//! Sources whose parameters have values: their spectra, their breaks and their energy.

use super::{InducedWaves, Quantity, Sources, batch::Batch, panels, set::Member, survey};
use crate::{
    Expansion, NoSpectrum, OwnError,
    constants::{NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2},
    text::{readable, rounded},
};
use std::{f64::consts::LN_10, ops::Range, sync::Arc};

/// A band's end that went to its logarithm and back is still in the band.
const ROUNDING: f64 = 1e-12;

/// The sources of one point.
#[derive(Clone, Debug, Default)]
pub struct SourceWaves {
    sources: Sources,
    values: Vec<f64>,
    /// What was worked out for many points at once, and this point's row of it.
    pub(super) batch: Option<(Arc<Batch>, usize)>,
    /// The waves of the scalar power, once the point is solved.
    pub(crate) induced: Option<Arc<InducedWaves>>,
    /// Whether a source that does not know its breaks is taken to have no narrow feature.
    skips_the_survey: bool,
    /// Whether a value that is missing, negative or not finite counts as 0.
    is_lenient: bool,
}

impl Member {
    /// The part of these ascending frequencies that lies in its band.
    pub(super) fn in_band(&self, hertz: &[f64]) -> Range<usize> {
        let Some([from, to]) = self.declaration.band_hz else { return 0..hertz.len() };
        hertz.partition_point(|&f| f < from * (1.0 - ROUNDING))
            ..hertz.partition_point(|&f| f <= to * (1.0 + ROUNDING))
    }

    /// The panels that its energy is summed over, if it is primordial.
    pub(super) fn energy_panels(&self) -> Vec<[f64; 2]> {
        const WIDEST: f64 = 0.2;
        let Some(band) = self
            .declaration
            .band_hz
            .filter(|_| self.declaration.is_primordial && !self.declaration.is_scalar())
        else {
            return Vec::new();
        };
        let [from, to] = band.map(f64::log10);
        panels::split([from, to], ((to - from) / WIDEST).ceil() as usize).collect()
    }

    fn to_h2_omega(&self, h2: f64) -> f64 {
        if self.declaration.quantity == Quantity::Omega { h2 } else { 1.0 }
    }
}

/// What `add` gives for ascending frequencies, at these in their own order.
fn in_any_order(
    hertz: &[f64],
    add: impl FnOnce(&[f64], &mut [f64]) -> Result<(), NoSpectrum>,
) -> Result<Vec<f64>, NoSpectrum> {
    let mut sums = vec![0.0; hertz.len()];
    if hertz.is_sorted() {
        return add(hertz, &mut sums).map(|()| sums);
    }
    let mut order: Vec<usize> = (0..hertz.len()).filter(|&index| !hertz[index].is_nan()).collect();
    order.sort_by(|&left, &right| hertz[left].total_cmp(&hertz[right]));
    let (ascending, mut found): (Vec<f64>, _) =
        (order.iter().map(|&index| hertz[index]).collect(), vec![0.0; order.len()]);
    add(&ascending, &mut found)?;
    order.into_iter().zip(found).for_each(|(index, sum)| sums[index] = sum);
    Ok(sums)
}

impl SourceWaves {
    pub(super) fn new(sources: Sources, values: Vec<f64>) -> Self {
        Self { sources, values, ..Self::default() }
    }

    /// These with a potential's scalar power, where they have no other.
    pub(crate) fn with_power(&self, power: super::PotentialPower) -> Self {
        Self { sources: self.sources.with_first(Arc::new(power)), batch: None, ..self.clone() }
    }

    /// The sources, without these values.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// Each parameter with its value.
    pub fn shape(&self) -> impl Iterator<Item = (&str, f64)> {
        self.sources.inputs().iter().map(|input| input.name.as_str()).zip(self.values.iter().copied())
    }

    /// Takes every source that does not know its breaks to have no narrow feature, which saves the search for those.
    #[doc(hidden)]
    #[must_use]
    pub fn without_a_survey(self) -> Self {
        Self { skips_the_survey: true, ..self }
    }

    /// For a figure, which reaches beyond the data: where a source has no value, it has no waves.
    #[doc(hidden)]
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    pub(super) fn values_of(&self, member: &Member) -> Vec<f64> {
        member.places.iter().map(|&place| self.values[place]).collect()
    }

    fn fault(&self, member: &Member, problem: String, cause: Option<OwnError>) -> NoSpectrum {
        let values = member.declaration.inputs.iter().zip(self.values_of(member));
        let values: Vec<String> =
            values.map(|(input, value)| format!("{}={}", input.name, rounded(value))).collect();
        let with = if values.is_empty() { String::new() } else { format!(" with {}", values.join(" ")) };
        NoSpectrum::bad_source(format!("{}{with} {problem}", member.declaration.subject()), cause)
    }

    fn failure(&self, member: &Member, cause: OwnError) -> NoSpectrum {
        self.fault(member, format!("failed: {cause}"), Some(cause))
    }

    /// For a source that refuses some of these frequencies, as one that interpolates may.
    fn as_far_as_it_answers(&self, member: &Member, hertz: &[f64]) -> Vec<f64> {
        const PARTS: usize = 64;
        let values = self.values_of(member);
        let answer =
            |part: &[f64]| member.source.at(&values, part).ok().filter(|found| found.len() == part.len());
        hertz
            .chunks(hertz.len().div_ceil(PARTS).max(1))
            .flat_map(|part| answer(part).unwrap_or_else(|| vec![f64::NAN; part.len()]))
            .collect()
    }

    /// One source's own values at ascending frequencies within its band, as they come.
    fn unchecked(&self, index: usize, hertz: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let member = &self.sources.members()[index];
        if let Some(known) = self.batch.as_ref().and_then(|(batch, row)| batch.values(index, *row, hertz)) {
            return Ok(known);
        }
        let found = match member.source.at(&self.values_of(member), hertz) {
            Ok(found) => found,
            Err(_) if self.is_lenient => return Ok(self.as_far_as_it_answers(member, hertz)),
            Err(cause) => return Err(self.failure(member, cause)),
        };
        if found.len() != hertz.len() {
            let problem =
                format!("gives {} values for {} frequencies: give one for each", found.len(), hertz.len());
            return Err(self.fault(member, problem, None));
        }
        Ok(found)
    }

    /// Adds one source's h^2 Omega_GW at ascending frequencies to `sums`.
    fn add(&self, index: usize, hertz: &[f64], h2: f64, sums: &mut [f64]) -> Result<(), NoSpectrum> {
        let member = &self.sources.members()[index];
        if !member.declaration.is_scalar() {
            return self.add_own_values(index, hertz, member.to_h2_omega(h2), sums);
        }
        let unsolved =
            || NoSpectrum::Failed { cause: "induced waves need a history: solve the point first".into() };
        self.induced.as_ref().map(|induced| induced.add(hertz, sums)).ok_or_else(unsolved)
    }

    /// The same for its own values, times a factor.
    fn add_own_values(
        &self,
        index: usize,
        hertz: &[f64],
        factor: f64,
        sums: &mut [f64],
    ) -> Result<(), NoSpectrum> {
        let member = &self.sources.members()[index];
        let band = member.in_band(hertz);
        if band.is_empty() {
            return Ok(());
        }
        let found = self.unchecked(index, &hertz[band.clone()])?;
        for ((sum, value), &f) in sums[band.clone()].iter_mut().zip(found).zip(&hertz[band]) {
            if !(0.0..f64::INFINITY).contains(&value) {
                if self.is_lenient {
                    continue;
                }
                let (quantity, value, f) = (member.declaration.quantity, readable(value), rounded(f));
                let mend =
                    "it must be finite and not negative. Correct it, narrow its prior, or give it a band";
                return Err(self.fault(
                    member,
                    format!("gives {quantity} = {value} at {f} Hz: {mend}"),
                    None,
                ));
            }
            *sum += factor * value;
        }
        Ok(())
    }

    /// h^2 Omega_GW of the sources in this range together, at frequencies in Hz in any order.
    pub(crate) fn h2_omega_of(
        &self,
        which: Range<usize>,
        hertz: &[f64],
        h2: f64,
    ) -> Result<Vec<f64>, NoSpectrum> {
        in_any_order(hertz, |hertz, sums| {
            which.into_iter().try_for_each(|index| self.add(index, hertz, h2, sums))
        })
    }

    /// P_zeta of the scalar power at frequencies in Hz, if there is one.
    pub fn p_zeta(&self, hertz: &[f64]) -> Result<Option<Vec<f64>>, NoSpectrum> {
        let values = |_| in_any_order(hertz, |hertz, sums| self.add_own_values(0, hertz, 1.0, sums));
        self.sources.scalar().map(values).transpose()
    }

    /// The values of the scalar power's parameters.
    #[doc(hidden)]
    pub fn scalar_values(&self) -> Vec<f64> {
        self.sources.members().first().map_or(Vec::new(), |first| self.values_of(first))
    }

    /// The frequencies of the steps and narrow peaks that the scalar power states, with the ends of its band.
    #[doc(hidden)]
    pub fn scalar_breaks(&self, span_hz: [f64; 2]) -> Result<Vec<f64>, NoSpectrum> {
        let Some(member) = self.sources.members().first() else { return Ok(Vec::new()) };
        let stated = member
            .source
            .breaks(&self.values_of(member), span_hz)
            .map_err(|cause| self.failure(member, cause))?;
        Ok(stated.into_iter().flatten().chain(member.declaration.band_hz.into_iter().flatten()).collect())
    }

    /// The waves of the scalar power on this history, if there is one.
    pub(crate) fn induced_on(&self, history: &Expansion) -> Result<Option<InducedWaves>, NoSpectrum> {
        self.sources.scalar().map(|_| self.sources.members()[0].source.induced(self, history)).transpose()
    }

    /// h^2 Omega_GW of all of them together at frequencies in Hz, given h^2.
    pub fn h2_omega(&self, hertz: &[f64], h2: f64) -> Result<Vec<f64>, NoSpectrum> {
        self.h2_omega_of(0..self.sources.members().len(), hertz, h2)
    }

    /// The breaks that one source states, or else those that a survey finds, as log10 f. True if it was a survey.
    fn own_breaks(&self, index: usize, [from, to]: [f64; 2]) -> Result<(Vec<f64>, bool), NoSpectrum> {
        let member = &self.sources.members()[index];
        if member.declaration.is_scalar() {
            return Ok((self.induced.iter().flat_map(|induced| induced.breaks()).collect(), false));
        }
        let band = member.declaration.band_hz.unwrap_or([0.0, f64::INFINITY]).map(f64::log10);
        let span = [from.max(band[0]), to.min(band[1])];
        if span[0] >= span[1] {
            return Ok((Vec::new(), false));
        }
        let stated = member.source.breaks(&self.values_of(member), span.map(panels::hertz_of));
        match stated.map_err(|cause| self.failure(member, cause))? {
            Some(hertz) => Ok((hertz.into_iter().map(f64::log10).collect(), false)),
            None if self.skips_the_survey => Ok((Vec::new(), false)),
            None => Ok((survey::narrow_features(span, |hertz| self.unchecked(index, hertz))?, true)),
        }
    }

    pub(crate) fn breaks_of(
        &self,
        which: Range<usize>,
        [from, to]: [f64; 2],
    ) -> Result<Vec<f64>, NoSpectrum> {
        let mut all = Vec::new();
        for index in which {
            all.extend(self.own_breaks(index, [from, to])?.0);
            all.extend(
                self.sources.members()[index].declaration.band_hz.into_iter().flatten().map(f64::log10),
            );
        }
        all.retain(|&at| from < at && at < to);
        all.sort_by(f64::total_cmp);
        all.dedup();
        Ok(all)
    }

    /// The ascending log10 f within this span where their sum may have a step or a narrow peak.
    #[doc(hidden)]
    pub fn breaks(&self, span: [f64; 2]) -> Result<Vec<f64>, NoSpectrum> {
        self.breaks_of(0..self.sources.members().len(), span)
    }

    /// The name of a source that does not state its breaks, and has a narrow feature in one of these spans of log10 f or
    /// in the band of its energy.
    #[doc(hidden)]
    pub fn hides_a_feature(&self, spans: &[[f64; 2]]) -> Result<Option<&str>, NoSpectrum> {
        for (index, Member { declaration, .. }) in self.sources.members().iter().enumerate() {
            let of_its_energy =
                declaration.band_hz.filter(|_| declaration.is_primordial).map(|band| band.map(f64::log10));
            for span in spans.iter().copied().chain(of_its_energy) {
                if matches!(self.own_breaks(index, span)?, (found, true) if !found.is_empty()) {
                    return Ok(Some(declaration.title()));
                }
            }
        }
        Ok(None)
    }

    /// The energy of the primordial ones in neutrino species, given h^2: Int h^2 Omega_GW dln f / (C omega_gamma). That of
    /// induced waves depends on the history, and is not in it.
    pub fn delta_neff(&self, h2: f64) -> Result<f64, NoSpectrum> {
        let mut total = 0.0;
        for (index, member) in self.sources.members().iter().enumerate() {
            let spans = member.energy_panels();
            let (Some(first), Some(last)) = (spans.first(), spans.last()) else { continue };
            let breaks = self.breaks_of(index..index + 1, [first[0], last[1]])?;
            total +=
                panels::integral(&spans, &breaks, &|hertz| self.h2_omega_of(index..index + 1, hertz, h2))?;
        }
        Ok(LN_10 * total / (NEUTRINO_OVER_PHOTON * OMEGA_PHOTON_H2))
    }
}
