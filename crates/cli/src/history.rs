//! `sagenet history`.

use crate::{
    Failure,
    common_flags::{Common, Format},
    figures::with_boundaries,
    input::Weighted,
    output::{self, Traced},
    stream::{self, Job, Layout},
    tell,
};
use sagenet_cosmology::{Engine, NoSpectrum, Point, Summary, internal::rounded};
use sagenet_plot::{Axis, COLOURS, Figure, Panel, Series, spectra_panel, typeset};
use sagenet_solver::Solver;

const DEFAULT_MODES: usize = 5;
const MOST_MODES: usize = 100;

struct Histories {
    format: Format,
    log10_f: Option<Vec<f64>>,
}

impl Histories {
    fn trace(&self, point: &Point) -> Result<Traced, NoSpectrum> {
        const LOWEST_LOG10_F: f64 = -16.0;
        let spectrum = Solver::new().spectrum_with(&point.parameters, &point.extensions)?;
        // The middles of five even bands up to f_max.
        let step = (spectrum.summary().log10_f_max - LOWEST_LOG10_F) / DEFAULT_MODES as f64;
        let spread = || (0..DEFAULT_MODES).map(|mode| LOWEST_LOG10_F + (mode as f64 + 0.5) * step).collect();
        Ok(Traced {
            history: Solver::new().history_with(
                &point.parameters,
                &point.extensions,
                &self.log10_f.clone().unwrap_or_else(spread),
            )?,
            spectrum,
        })
    }

    fn modes(&self) -> usize {
        self.log10_f.as_ref().map_or(DEFAULT_MODES, Vec::len)
    }
}

impl Job for Histories {
    fn batch_size(&self) -> usize {
        1
    }

    fn heading(&self, _: &Layout) -> String {
        if self.format == Format::Csv { output::csv::history_heading(self.modes()) } else { String::new() }
    }

    fn work(
        &self,
        first: usize,
        points: &[Weighted],
        _: &Layout,
        out: &mut Vec<u8>,
    ) -> Result<Vec<Option<Summary>>, Failure> {
        let one = |(number, point): (usize, &Weighted)| {
            if !point.point.sources.is_empty() {
                return Err(Failure::Usage(
                    "a history follows the vacuum's modes, and a source has none: leave it out".into(),
                ));
            }
            let traced = self.trace(&point.point);
            match self.format {
                Format::Table => output::table::history(out, number, &point.point, traced.as_ref()),
                Format::Csv => output::csv::history(out, number, self.modes(), traced.as_ref()),
                Format::Json => output::json::history(out, point, traced.as_ref()),
            }?;
            Ok(traced.ok().map(|traced| *traced.spectrum.summary()))
        };
        (first..).zip(points).map(one).collect()
    }
}

pub(crate) fn run(common: &Common) -> Result<bool, Failure> {
    let (figure_file, job) =
        (common.figure_file()?, Histories { format: common.format, log10_f: common.log10_f()? });
    if job.modes() > MOST_MODES {
        return Err(Failure::TooManyModes { found: job.modes(), limit: MOST_MODES });
    }
    if common.flags.neutrino_damping {
        return Err(Failure::Usage("a history has no neutrino damping: leave out --neutrino-damping".into()));
    }
    let tally = stream::run(common, &job)?;
    if let Some(file) = figure_file {
        match tally.first_with_spectrum.first().and_then(|point| Some((point, job.trace(point).ok()?))) {
            Some((point, traced)) => file.save(&figure(&typeset(&point.to_string()), traced))?,
            None => tell("note", "no point has a spectrum, so no figure is drawn"),
        }
        if tally.with_spectrum > 1 {
            tell("note", "the figure shows the first point that has a spectrum");
        }
    }
    Ok(tally.is_success())
}

/// The paper's four panels.
fn figure(title: &str, Traced { history, spectrum }: Traced) -> Figure {
    let over_time = |title: &str, y: Axis| {
        history
            .expansion
            .boundaries()
            .iter()
            .fold(Panel::new(title, Axis::linear("e-folds N = ln a"), y), |panel, boundary| {
                panel.with_marker(&format!("N⟦{}⟧", boundary.subscript), boundary.ln_a)
            })
    };
    let line = |values: &[f64]| Series::line(history.ln_a.iter().copied().zip(values.iter().copied()));

    let mut modes = over_time("Tensor modes, until k/aH = e⁴", Axis::linear("T(N)"));
    let mut today = with_boundaries(
        spectra_panel("The spectrum today", &[(String::new(), spectrum.clone())]),
        &history.expansion,
        false,
    );
    for (index, mode) in
        history.modes.iter().filter(|mode| !mode.transfer.is_empty()).take(COLOURS.len() - 1).enumerate()
    {
        let name = typeset(&format!("{} Hz", rounded(10f64.powf(mode.log10_f))));
        modes = modes.with(line(&mode.transfer).named(&name).coloured(index + 1));
        today = today.with(
            Series::rings([(mode.log10_f, spectrum.sample(&[mode.log10_f]).log10_omega_gw[0])])
                .named(name)
                .coloured(index + 1),
        );
    }
    let log10_delta_neff: Vec<f64> = history.delta_neff_gw.iter().map(|value| value.log10()).collect();
    let panels = vec![
        over_time("Expansion history", Axis::linear("σ = 1 + w")).with(line(&history.sigma)),
        modes,
        over_time("The waves' energy, in neutrino species", Axis::log("ΔN⟦eff,GW⟧"))
            .with(line(&log10_delta_neff)),
        today,
    ];
    Figure::new(title, 2, panels)
}
