//! `sagenet solve` and `sagenet predict`.

use crate::{
    Failure,
    arguments::{Common, Format},
    output::{self, Curve},
    stream::{self, Job},
    tell,
};
use sagenet_cosmology::{Engine, NoSpectrum, Parameter, Parameters, rounded};
use sagenet_plot::{Figure, spectra_panel};
use std::io;

/// With many frequencies a batch is cut down to about this many values, to keep memory flat.
const VALUES_A_BATCH: usize = 50_000;

struct Spectra<'a> {
    engine: &'a dyn Engine,
    source: &'a str,
    format: Format,
    log10_f: Option<Vec<f64>>,
}

impl Job for Spectra<'_> {
    fn batch_size(&self) -> usize {
        let frequencies = self.log10_f.as_ref().map_or(1, Vec::len);
        self.engine.batch_size().min(VALUES_A_BATCH.div_ceil(frequencies))
    }

    fn heading(&self, lone: bool) -> String {
        match self.format {
            Format::Table if !lone => output::table::heading(self.log10_f.as_deref().unwrap_or_default()),
            Format::Csv => output::csv::spectrum_heading(),
            _ => String::new(),
        }
    }

    fn work(
        &self,
        first: usize,
        points: &[Parameters],
        lone: bool,
        out: &mut Vec<u8>,
    ) -> io::Result<Vec<bool>> {
        let mut found = Vec::new();
        let mut write = |curve: Result<Curve<'_>, &NoSpectrum>| {
            let (number, point) = (first + found.len(), &points[found.len()]);
            found.push(curve.is_ok());
            match self.format {
                Format::Table if lone => output::table::summary(out, self.source, point, curve),
                Format::Table => output::table::row(out, number, curve),
                Format::Csv => output::csv::spectrum(out, number, point, curve),
                Format::Json => output::json::spectrum(out, point, curve),
            }
        };
        // A table shows a few frequencies only, so those are solved, and not read off a curve.
        let for_table = || if lone { output::table::landmarks(self.engine, &points[0]) } else { Vec::new() };
        let own_choice = (self.log10_f.is_none() && self.format == Format::Table).then(for_table);
        if let Some(log10_f) = self.log10_f.as_ref().or(own_choice.as_ref()) {
            for samples in &self.engine.samples(points, log10_f) {
                write(samples.as_ref().map(|samples| Curve {
                    summary: &samples.summary,
                    log10_f,
                    log10_omega_gw: &samples.log10_omega_gw,
                }))?;
            }
        } else {
            for spectrum in &self.engine.spectra(points) {
                write(spectrum.as_ref().map(Curve::from))?;
                if let Some([from, to]) =
                    spectrum.as_ref().ok().and_then(|spectrum| spectrum.unresolved()).filter(|_| lone)
                {
                    let stretch = format!("from {:.1e} to {:.1e} Hz", 10f64.powf(from), 10f64.powf(to));
                    tell(
                        "note",
                        stretch + " the curve interpolates less well than the tolerance: raise --max-points",
                    );
                }
            }
        }
        Ok(found)
    }
}

pub(crate) fn run(engine: &dyn Engine, source: &str, common: &Common) -> Result<bool, Failure> {
    let figure_file = common.figure_file()?;
    let tally =
        stream::run(common, &Spectra { engine, source, format: common.format, log10_f: common.log10_f()? })?;
    match (figure_file, &tally.first_with_spectrum[..]) {
        (None, _) => {}
        (Some(_), []) => tell("note", "no point has a spectrum, so no figure is drawn"),
        (Some(file), points) => {
            if points.len() < tally.with_spectrum {
                tell(
                    "note",
                    format!("the figure shows the first {} of {} spectra", points.len(), tally.with_spectrum),
                );
            }
            let named =
                points.iter().filter_map(|point| Some((legend(point, points), engine.spectrum(point).ok()?)));
            let title = format!("Gravitational-wave background today ({source})");
            file.save(&Figure::new(&title, 1, vec![spectra_panel("", &named.collect::<Vec<_>>())]))?;
        }
    }
    Ok(tally.is_success())
}

/// The values that tell a point from the others.
fn legend(point: &Parameters, all: &[Parameters]) -> String {
    let differs = |&(parameter, value): &(Parameter, f64)| all.iter().any(|other| other[parameter] != value);
    let words: Vec<_> = point
        .iter()
        .filter(differs)
        .map(|(parameter, value)| format!("{parameter}={}", rounded(value)))
        .collect();
    if words.is_empty() { point.to_string() } else { words.join(" ") }
}
