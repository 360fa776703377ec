//! `sagenet solve` and `sagenet predict`.

use crate::{
    Failure,
    common_flags::{Common, Format},
    detector_flags::DetectorFlags,
    figures::{self, Frame},
    input::Weighted,
    output::{self, Curve},
    stream::{self, Job, Layout},
    tell,
};
use sagenet_cosmology::{Curves, Engine, NoSpectrum, Parameters, Point, Spectrum, Summary, Waves};
use std::sync::atomic::{AtomicUsize, Ordering};

/// With many frequencies a batch is cut down to about this many values, to keep memory flat.
const VALUES_A_BATCH: usize = 50_000;

const MISSED: &str = "interpolates less well than the tolerance: raise --max-points";

struct Spectra<'a> {
    engine: &'a dyn Engine,
    source: &'a str,
    format: Format,
    /// Whether a potential's scalar power is asked for, even if it has no peak.
    wants_p_zeta: bool,
    log10_f: Option<Vec<f64>>,
    /// How many curves missed their tolerance.
    unresolved: AtomicUsize,
}

/// A point's spectrum with its parts.
struct Summed {
    summary: Summary,
    curves: Curves,
    has_sources: bool,
    log10_p_zeta: Option<Vec<f64>>,
    unresolved: Option<Option<[f64; 2]>>,
}

impl Summed {
    fn curve(&self) -> Curve<'_> {
        let (Curves { log10_f, total, parts, .. }, unresolved) = (&self.curves, self.unresolved);
        Curve {
            summary: &self.summary,
            log10_f,
            log10_omega_gw: total,
            unresolved,
            parts: if self.has_sources { parts } else { &[] },
            log10_p_zeta: self.log10_p_zeta.as_deref(),
        }
    }
}

impl Spectra<'_> {
    /// At these frequencies, or else as whole curves.
    fn summed(&self, point: &Point, log10_f: Option<&Vec<f64>>) -> Result<Summed, NoSpectrum> {
        let summed = |waves: &Waves<'_>, curves: Curves, unresolved| {
            let has_a_power = self.wants_p_zeta || waves.sources().sources().scalar().is_some();
            let log10_p_zeta =
                has_a_power.then(|| waves.log10_p_zeta(&curves.log10_f)).transpose()?.flatten();
            let has_sources = !waves.sources().is_empty();
            Ok(Summed { summary: *waves.summary(), curves, has_sources, log10_p_zeta, unresolved })
        };
        if let Some(log10_f) = log10_f {
            let mut waves = point.waves(self.engine)?;
            let curves = waves.parts(log10_f)?;
            return summed(&waves, curves, None);
        }
        let solved = point.solved(self.engine)?;
        let unresolved = Some(solved.vacuum().and_then(Spectrum::unresolved));
        self.unresolved.fetch_add(usize::from(unresolved != Some(None)), Ordering::Relaxed);
        summed(&solved.waves(), solved.curves()?, unresolved)
    }
}

impl Job for Spectra<'_> {
    fn batch_size(&self) -> usize {
        let frequencies = self.log10_f.as_ref().map_or(1, Vec::len);
        self.engine.batch_size().min(VALUES_A_BATCH.div_ceil(frequencies))
    }

    fn wants_p_zeta(&self) -> bool {
        self.wants_p_zeta
    }

    fn heading(&self, layout: &Layout) -> String {
        match self.format {
            Format::Table if !layout.lone => {
                output::table::heading(self.log10_f.as_deref().unwrap_or_default(), layout)
            }
            Format::Csv => output::csv::spectrum_heading(layout),
            _ => String::new(),
        }
    }

    fn work(
        &self,
        first: usize,
        points: &[Weighted],
        layout: &Layout,
        out: &mut Vec<u8>,
    ) -> Result<Vec<Option<Summary>>, Failure> {
        let mut found = Vec::new();
        let mut write = |curve: Result<Curve<'_>, &NoSpectrum>| {
            let (number, point) = (first + found.len(), &points[found.len()]);
            Failure::of_a_source(number, curve.err())?;
            found.push(curve.ok().map(|curve| *curve.summary));
            match self.format {
                Format::Table if layout.lone => output::table::summary(out, self.source, &point.point, curve),
                Format::Table => output::table::row(out, number, point, curve),
                Format::Csv => output::csv::spectrum(out, number, point, layout, curve),
                Format::Json => output::json::spectrum(out, point, curve),
            }
            .map_err(Failure::Output)
        };
        // A table shows a few frequencies only, so those are solved, and not read off a curve.
        let for_table = || {
            let waves = layout.lone.then(|| points[0].point.waves(self.engine).ok());
            waves.flatten().map_or(Vec::new(), |waves| output::table::landmarks(waves.summary()))
        };
        let own_choice = (self.log10_f.is_none() && self.format == Format::Table).then(for_table);
        let lacks_a_power = |Weighted { point, .. }: &Weighted| {
            point.extensions.potential.is_none() && point.sources.sources().scalar().is_none()
        };
        if self.wants_p_zeta && points.iter().any(lacks_a_power) {
            return Err(Failure::Usage("--p-zeta needs a scalar power: give --potential or --scalar".into()));
        }
        if self.wants_p_zeta || points.iter().any(|one| one.point.may_have_other_waves()) {
            for Weighted { point, .. } in points {
                let summed = self.summed(point, self.log10_f.as_ref().or(own_choice.as_ref()));
                write(summed.as_ref().map(Summed::curve))?;
            }
            return Ok(found);
        }
        // The LSTM is faster on many points at once, and takes no tables.
        let plain: Option<Vec<Parameters>> = points
            .iter()
            .map(|Weighted { point, .. }| point.extensions.is_empty().then_some(point.parameters))
            .collect();
        if let Some(log10_f) = self.log10_f.as_ref().or(own_choice.as_ref()) {
            let each = || points.iter().map(|one| one.point.waves(self.engine)?.sample(log10_f)).collect();
            for samples in &plain.map_or_else(each, |plain| self.engine.samples(&plain, log10_f)) {
                write(samples.as_ref().map(|samples| Curve {
                    summary: &samples.summary,
                    log10_f,
                    log10_omega_gw: &samples.log10_omega_gw,
                    unresolved: None,
                    parts: &[],
                    log10_p_zeta: None,
                }))?;
            }
        } else {
            let each = || {
                points
                    .iter()
                    .map(|Weighted { point, .. }| {
                        self.engine.spectrum_with(&point.parameters, &point.extensions)
                    })
                    .collect()
            };
            for spectrum in &plain.map_or_else(each, |plain| self.engine.spectra(&plain)) {
                write(spectrum.as_ref().map(Curve::from))?;
                if let Some([from, to]) = spectrum.as_ref().ok().and_then(|spectrum| spectrum.unresolved()) {
                    self.unresolved.fetch_add(1, Ordering::Relaxed);
                    if layout.lone {
                        tell(
                            "note",
                            format!(
                                "from {:.1e} to {:.1e} Hz the curve {MISSED}",
                                10f64.powf(from),
                                10f64.powf(to)
                            ),
                        );
                    }
                }
            }
        }
        Ok(found)
    }
}

pub(crate) fn run(
    engine: &dyn Engine,
    source: &str,
    wants_p_zeta: bool,
    common: &Common,
    drawn: &DetectorFlags,
) -> Result<bool, Failure> {
    let (figure_file, detectors) = (common.figure_file()?, drawn.named()?);
    if figure_file.is_none() && !detectors.is_empty() {
        return Err(Failure::Usage(
            "--detector adds a curve to the figure: add --plot FILE, or use `sagenet snr`".into(),
        ));
    }
    let job = Spectra {
        engine,
        source,
        format: common.format,
        wants_p_zeta,
        log10_f: common.log10_f()?,
        unresolved: AtomicUsize::new(0),
    };
    let tally = stream::run(common, &job)?;
    let unresolved = job.unresolved.into_inner();
    // JSON flags each of them.
    if unresolved > 0 && tally.points > 1 && common.format == Format::Csv {
        tell(
            "note",
            format!("for {unresolved} points, a part of the curve {MISSED}. --format json says where"),
        );
    }
    if let Some(file) = figure_file {
        figures::save_spectra(
            &file,
            &format!("Gravitational-wave background today ({source})"),
            engine,
            &tally,
            &detectors,
            Frame::Whole { wants_p_zeta },
        )?;
    }
    Ok(tally.is_success())
}
