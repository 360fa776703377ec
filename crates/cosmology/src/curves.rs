//! A spectrum as a sum of named parts.

use crate::{Interpolation, NoSpectrum, Solved, Spectrum, Waves};

/// The name of the part that inflation's own tensor modes make.
pub const VACUUM: &str = "vacuum";

/// The name of the part that a scalar power induces.
pub const INDUCED: &str = "induced";

/// Sources without a band are followed across this span of log10 f.
const WHOLE_SPAN: [f64; 2] = [-18.0, 12.0];

/// log10 Omega_GW of each part and of their sum, which is minus infinity where there are no waves.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curves {
    /// log10(f / Hz).
    pub log10_f: Vec<f64>,
    /// The sum.
    pub total: Vec<f64>,
    /// The vacuum's waves, if the point has any, and then each source.
    pub parts: Vec<(String, Vec<f64>)>,
}

/// log10(10^`log10_value` + `added`).
pub(crate) fn log10_sum(log10_value: f64, added: f64) -> f64 {
    match log10_value {
        _ if added == 0.0 => log10_value,
        f64::NEG_INFINITY => added.log10(),
        _ => (10f64.powf(log10_value) + added).log10(),
    }
}

impl Waves<'_> {
    /// log10 Omega_GW of the part at this place among [`Point::parts`](crate::Point::parts).
    pub fn part(&mut self, place: usize, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        match place.checked_sub(usize::from(self.parameters().has_vacuum_waves())) {
            None => self.vacuum(log10_f),
            Some(index) => {
                let which = index..self.sources().sources().declarations().count().min(index + 1);
                Ok(self.omega_of_sources(which, log10_f)?.into_iter().map(f64::log10).collect())
            }
        }
    }

    /// h^2 Omega_GW at frequencies in Hz, if this part, or else the whole spectrum, is the induced waves.
    #[doc(hidden)]
    pub fn only_induced(&self, part: Option<usize>, hertz: &[f64]) -> Result<Option<Vec<f64>>, NoSpectrum> {
        let (sources, first) = (self.sources().sources(), usize::from(self.parameters().has_vacuum_waves()));
        let is_induced = sources.scalar().is_some()
            && part.map_or(first + sources.declarations().count() == 1, |part| part == first);
        is_induced.then(|| self.sources().h2_omega_of(0..1, hertz, self.h2())).transpose()
    }

    /// log10 P_zeta at the given log10(f / Hz), if the point has a scalar power or a potential.
    pub fn log10_p_zeta(&self, log10_f: &[f64]) -> Result<Option<Vec<f64>>, NoSpectrum> {
        let hertz: Vec<f64> = log10_f.iter().map(|at| 10f64.powf(*at)).collect();
        Ok(self.p_zeta(&hertz)?.map(|values| values.into_iter().map(f64::log10).collect()))
    }

    /// Each part at the given log10(f / Hz), in their order.
    pub fn parts(&mut self, log10_f: &[f64]) -> Result<Curves, NoSpectrum> {
        let mut total = self.vacuum(log10_f)?;
        let mut parts =
            Vec::from_iter(self.parameters().has_vacuum_waves().then(|| (VACUUM.into(), total.clone())));
        for (index, declaration) in self.sources().sources().declarations().enumerate() {
            let omega = self.omega_of_sources(index..index + 1, log10_f)?;
            total.iter_mut().zip(&omega).for_each(|(sum, &added)| *sum = log10_sum(*sum, added));
            parts.push((declaration.name.clone(), omega.into_iter().map(f64::log10).collect()));
        }
        Ok(Curves { log10_f: log10_f.into(), total, parts })
    }
}

/// Adds frequencies to these ascending ones, until straight lines follow the curve.
fn follow(
    mut log10_f: Vec<f64>,
    curve: impl Fn(&[f64]) -> Result<Vec<f64>, NoSpectrum>,
) -> Result<Vec<f64>, NoSpectrum> {
    const TOLERANCE_DEX: f64 = 2e-3;
    // The curve is followed this many decades down from its highest value, to gaps this narrow, and with this many points.
    const DEPTH: f64 = 20.0;
    const NARROWEST: f64 = 1e-7;
    const MOST_POINTS: usize = 4000;
    let values = curve(&log10_f)?;
    let floor = values.iter().copied().fold(f64::MIN_POSITIVE.log10(), f64::max).min(0.0) - DEPTH;
    let points: Vec<[f64; 2]> =
        log10_f.iter().zip(values).map(|(&at, value)| [at, value.max(floor)]).collect();
    let (mut gaps, most): (Vec<[[f64; 2]; 2]>, _) =
        (points.windows(2).map(|pair| [pair[0], pair[1]]).collect(), log10_f.len() + MOST_POINTS);
    while !gaps.is_empty() && log10_f.len() < most {
        let middles: Vec<f64> = gaps.iter().map(|[left, right]| 0.5 * (left[0] + right[0])).collect();
        for (([left, right], &at), value) in
            std::mem::take(&mut gaps).into_iter().zip(&middles).zip(curve(&middles)?)
        {
            let middle = [at, value.max(floor)];
            if (middle[1] - 0.5 * (left[1] + right[1])).abs() > TOLERANCE_DEX
                && right[0] - left[0] > NARROWEST
            {
                log10_f.push(at);
                gaps.extend([[left, middle], [middle, right]]);
            }
        }
    }
    Ok(log10_f)
}

fn ascending(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    values.dedup_by(|next, last| *next - *last < 1e-12);
    values
}

impl Solved {
    /// Ascending log10 f between which straight lines follow each source.
    fn frequencies_of_sources(&self, waves: &Waves<'_>) -> Result<Vec<f64>, NoSpectrum> {
        const SEEDS_A_DECADE: f64 = 8.0;
        // A point this far outside a band shows that the waves end there.
        const BEYOND: f64 = 1e-6;
        let mut all = Vec::new();
        for (index, declaration) in waves.sources().sources().declarations().enumerate() {
            let knots = waves
                .sources()
                .induced
                .iter()
                .filter(|_| declaration.is_scalar())
                .flat_map(|induced| induced.knots());
            let knots: Vec<f64> = knots.collect();
            let band = match knots[..] {
                [first, .., last] => [first, last],
                _ => declaration.band_hz.unwrap_or([0.0; 2]).map(f64::log10),
            };
            let [from, to] =
                [0, 1].map(|end| if band[end].is_finite() { band[end] } else { WHOLE_SPAN[end] });
            let steps = (from * SEEDS_A_DECADE).ceil() as i32..=(to * SEEDS_A_DECADE).floor() as i32;
            let mut seeds: Vec<f64> =
                steps.map(|step| f64::from(step) / SEEDS_A_DECADE).chain([from, to]).chain(knots).collect();
            seeds.extend(waves.sources().breaks_of(index..index + 1, [from, to])?);
            seeds.retain(|at| (from..=to).contains(at));
            let curve = |log10_f: &[f64]| {
                Ok(waves.omega_of_sources(index..index + 1, log10_f)?.into_iter().map(f64::log10).collect())
            };
            all.extend(follow(ascending(seeds), curve)?);
            all.extend([band[0] - BEYOND, band[1] + BEYOND].into_iter().filter(|at| at.is_finite()));
        }
        if let Some(vacuum) = self.vacuum() {
            all.push(vacuum.summary().log10_f_max + BEYOND);
        }
        Ok(ascending(all))
    }

    /// The whole spectrum and its parts, at frequencies that follow each of them.
    pub fn curves(&self) -> Result<Curves, NoSpectrum> {
        let (own, mut waves) = (self.vacuum().map_or(&[][..], Spectrum::log10_f), self.waves());
        if waves.sources().is_empty() {
            return waves.parts(own);
        }
        waves.parts(&ascending([own, &self.frequencies_of_sources(&waves)?].concat()))
    }

    /// log10 P_zeta of the point's scalar power or potential, at frequencies that follow it. Where it has no value, it is minus infinity.
    #[doc(hidden)]
    pub fn scalar_curve(&self) -> Option<[Vec<f64>; 2]> {
        const SPAN: [f64; 2] = [-14.0, 12.0];
        let (lenient, peak) = (self.lenient(), self.summary.scalar.map(|peak| peak.log10_f));
        // A potential's power is shown from the largest scales on.
        let is_given = self.point.sources.sources().scalar().is_some_and(|one| !one.is_of_a_potential());
        let span = if is_given {
            SPAN
        } else {
            [self.summary.log10_f_min, self.summary.inflation?.log10_f_inf - 0.01]
        };
        let waves = lenient.waves();
        let curve = |log10_f: &[f64]| Ok(waves.log10_p_zeta(log10_f)?.unwrap_or_default());
        let stated = is_given.then(|| waves.sources().scalar_breaks(span.map(|end| 10f64.powf(end))));
        let breaks = stated.transpose().ok()?.into_iter().flatten().map(f64::log10);
        let even = (0..=256).map(|step| span[0] + 0.125 * f64::from(step));
        let seeds = even.chain(breaks).chain(peak).filter(|at| (span[0]..=span[1]).contains(at));
        let log10_f = ascending(follow(ascending(seeds.collect()), curve).ok()?);
        let values = curve(&log10_f).ok()?;
        Some([log10_f, values])
    }

    /// [`curves`](Self::curves) for a figure, which reaches beyond any data. Where a source has no value, it has no waves here.
    #[doc(hidden)]
    pub fn drawn(&self) -> Curves {
        self.lenient().curves().unwrap_or_default()
    }

    fn lenient(&self) -> Self {
        let mut lenient = self.clone();
        lenient.point.sources = lenient.point.sources.lenient();
        lenient
    }

    /// The sum of those as one curve, where 1e-300 stands for no waves.
    #[doc(hidden)]
    pub fn drawn_total(&self) -> Result<Spectrum, NoSpectrum> {
        const NO_WAVES: f64 = -300.0;
        if let Some(vacuum) = self.vacuum().filter(|_| self.point.sources.is_empty()) {
            return Ok(vacuum.clone());
        }
        let Curves { log10_f, total, .. } = self.drawn();
        Spectrum::new(
            self.summary,
            log10_f,
            total.into_iter().map(|value| value.max(NO_WAVES)).collect(),
            Interpolation::Linear,
        )
    }
}
