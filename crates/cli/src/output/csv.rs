//! Long tables. They hold numbers, a status and our own reasons, and never a user's text.

use super::{Curve, Ratios, Traced};
use crate::{input::Point, stream::Layout};
use sagenet_cosmology::{NoSpectrum, Parameter, Summary};
use sagenet_observations::Detector;
use std::io::{self, Write};

/// Appends a comma and a number, or only the comma where there is none.
fn cell(out: &mut Vec<u8>, value: f64) -> io::Result<()> {
    out.push(b',');
    if value.is_finite() { Ok(serde_json::to_writer(out, &value)?) } else { Ok(()) }
}

/// The status, the empty cells and the reason on the only row of a point without a spectrum.
fn reason_cells(out: &mut Vec<u8>, empty_cells: usize, reason: &NoSpectrum) -> io::Result<()> {
    write!(
        out,
        ",{}{},\"{}\"",
        reason.status(),
        ",".repeat(empty_cells),
        reason.to_string().replace('"', "\"\"")
    )
}

/// The paper's parameters come first and the others last, so that no column ever moves.
fn heading(results: &str, layout: &Layout) -> String {
    let names = |parameters: &[Parameter]| {
        parameters.iter().map(|parameter| format!(",{parameter}")).collect::<String>()
    };
    let weight = if layout.weighted { ",weight" } else { "" };
    format!("point{},status,{results},reason{}{weight}\n", names(Parameter::ALL), names(&layout.extended))
}

/// A point's rows, which share all but their `results`.
struct Rows {
    start: Vec<u8>,
    end: Vec<u8>,
}

impl Rows {
    fn new(number: usize, point: &Point, layout: &Layout) -> io::Result<Self> {
        let (mut start, mut end) = (number.to_string().into_bytes(), Vec::new());
        Parameter::ALL.iter().try_for_each(|&parameter| cell(&mut start, point.parameters[parameter]))?;
        layout.extended.iter().try_for_each(|&parameter| cell(&mut end, point.parameters[parameter]))?;
        if layout.weighted {
            cell(&mut end, point.weight.unwrap_or(f64::NAN))?;
        }
        end.push(b'\n');
        Ok(Self { start, end })
    }

    fn refusal(&self, out: &mut Vec<u8>, results: usize, reason: &NoSpectrum) -> io::Result<()> {
        out.extend(&self.start);
        reason_cells(out, results, reason)?;
        out.write_all(&self.end)
    }

    /// Marks the rows as those of a point with this spectrum. `reason` says if that is saturated.
    fn answered(&mut self, summary: &Summary) {
        self.start.extend(b",ok");
        if summary.saturated {
            self.end.splice(..0, *b"saturated");
        }
    }

    fn write(&self, out: &mut Vec<u8>, results: &[f64]) -> io::Result<()> {
        out.extend(&self.start);
        results.iter().try_for_each(|&value| cell(out, value))?;
        out.push(b',');
        out.write_all(&self.end)
    }
}

pub(crate) fn spectrum_heading(layout: &Layout) -> String {
    heading("delta_neff_gw,log10_f_max,log10_f_re,log10_f,log10_omega_gw", layout)
}

pub(crate) fn spectrum(
    out: &mut Vec<u8>,
    number: usize,
    point: &Point,
    layout: &Layout,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    let mut rows = Rows::new(number, point, layout)?;
    let Curve { summary, log10_f, log10_omega_gw, .. } = match curve {
        Ok(curve) => curve,
        Err(reason) => return rows.refusal(out, 5, reason),
    };
    rows.answered(summary);
    [summary.delta_neff_gw, summary.log10_f_max, summary.log10_f_re]
        .into_iter()
        .try_for_each(|value| cell(&mut rows.start, value))?;
    log10_f.iter().zip(log10_omega_gw).try_for_each(|(&log10_f, &value)| rows.write(out, &[log10_f, value]))
}

pub(crate) fn snr_heading(detectors: &[Detector], layout: &Layout) -> String {
    let columns = |one: &Detector| {
        let name = one.name().replace(|character: char| !character.is_alphanumeric(), "_");
        format!("snr_{name},snr_with_foregrounds_{name}")
    };
    heading(&detectors.iter().map(columns).collect::<Vec<_>>().join(","), layout)
}

pub(crate) fn snr(
    out: &mut Vec<u8>,
    number: usize,
    point: &Point,
    layout: &Layout,
    detectors: usize,
    found: Result<&Ratios, &NoSpectrum>,
) -> io::Result<()> {
    let mut rows = Rows::new(number, point, layout)?;
    match found {
        Ok(found) => {
            rows.answered(&found.summary);
            rows.write(
                out,
                &found
                    .each
                    .iter()
                    .flat_map(|snr| [snr.without_foregrounds, snr.with_foregrounds])
                    .collect::<Vec<_>>(),
            )
        }
        Err(reason) => rows.refusal(out, 2 * detectors, reason),
    }
}

pub(crate) fn history_heading(modes: usize) -> String {
    let modes: String = (1..=modes).map(|mode| format!(",log10_f_{mode},T_{mode}")).collect();
    format!("point,status,N,sigma,log10_f_horizon,delta_neff_gw{modes},reason\n")
}

pub(crate) fn history(
    out: &mut Vec<u8>,
    number: usize,
    modes: usize,
    traced: Result<&Traced, &NoSpectrum>,
) -> io::Result<()> {
    let history = match traced {
        Ok(traced) => &traced.history,
        Err(reason) => {
            return write!(out, "{number}")
                .and_then(|()| reason_cells(out, 4 + 2 * modes, reason))
                .and_then(|()| writeln!(out));
        }
    };
    for row in 0..history.ln_a.len() {
        write!(out, "{number},ok")?;
        let columns = [&history.ln_a, &history.sigma, &history.log10_f_horizon, &history.delta_neff_gw]
            .map(|column| column[row]);
        let modes = history
            .modes
            .iter()
            .flat_map(|mode| [mode.log10_f, mode.transfer.get(row).copied().unwrap_or(f64::NAN)]);
        columns.into_iter().chain(modes).try_for_each(|value| cell(out, value))?;
        out.extend(b",\n");
    }
    Ok(())
}
