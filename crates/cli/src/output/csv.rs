//! Long tables. They hold numbers, a status and our own reasons, and never a user's text.

use super::{Curve, Traced};
use sagenet_cosmology::{NoSpectrum, Parameter, Parameters};
use std::io::{self, Write};

/// Appends a comma and a number, or only the comma where there is none.
fn cell(out: &mut Vec<u8>, value: f64) -> io::Result<()> {
    out.push(b',');
    if value.is_finite() { Ok(serde_json::to_writer(out, &value)?) } else { Ok(()) }
}

/// Ends the only row of a point without a spectrum.
fn finish_with_reason(out: &mut Vec<u8>, empty_cells: usize, reason: &NoSpectrum) -> io::Result<()> {
    writeln!(
        out,
        ",{}{},\"{}\"",
        reason.status(),
        ",".repeat(empty_cells),
        reason.to_string().replace('"', "\"\"")
    )
}

pub(crate) fn spectrum_heading() -> String {
    let names: Vec<_> = Parameter::ALL.iter().map(|parameter| parameter.name()).collect();
    format!(
        "point,{},status,delta_neff_gw,log10_f_max,log10_f_re,log10_f,log10_omega_gw,reason\n",
        names.join(",")
    )
}

pub(crate) fn spectrum(
    out: &mut Vec<u8>,
    number: usize,
    point: &Parameters,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    let mut start = number.to_string().into_bytes();
    point.iter().try_for_each(|(_, value)| cell(&mut start, value))?;
    let Curve { summary, log10_f, log10_omega_gw } = match curve {
        Ok(curve) => curve,
        Err(reason) => return out.write_all(&start).and_then(|()| finish_with_reason(out, 5, reason)),
    };
    start.extend(b",ok");
    [summary.delta_neff_gw, summary.log10_f_max, summary.log10_f_re]
        .into_iter()
        .try_for_each(|value| cell(&mut start, value))?;
    for (&log10_f, &log10_omega_gw) in log10_f.iter().zip(log10_omega_gw) {
        out.extend(&start);
        cell(out, log10_f)?;
        cell(out, log10_omega_gw)?;
        out.extend(b",\n");
    }
    Ok(())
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
            return write!(out, "{number}").and_then(|()| finish_with_reason(out, 4 + 2 * modes, reason));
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
