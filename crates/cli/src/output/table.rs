//! Summaries for people.

use super::{Curve, Ratios, Traced};
use crate::{input::Weighted, stream::Layout};
use sagenet_cosmology::{
    Expansion, NoSpectrum, Point, Summary,
    constants::{F_PIVOT_HZ, LIGO_BAND_HZ, PTA_BAND_HZ, YEAR_SECONDS},
    internal::rounded,
};
use sagenet_observations::Detector;
use std::io::{self, Write};

/// Frequencies shown: as rows for one point, and as columns for many.
const MOST_ROWS: usize = 13;
const MOST_COLUMNS: usize = 4;

/// The CMB's pivot, 1/yr, LISA's best band and the LVK's reference frequency.
const DETECTORS: [(f64, &str); 4] =
    [(F_PIVOT_HZ, "CMB pivot"), (1.0 / YEAR_SECONDS, "1/yr"), (3e-3, "LISA"), (25.0, "LIGO")];

fn hertz(log10_f: f64) -> String {
    if log10_f.is_finite() { rounded(10f64.powf(log10_f)) } else { "none".into() }
}

/// The frequencies that sum a spectrum up: the detectors', a scalar power's peak, f_re and f_max.
pub(crate) fn landmarks(summary: &Summary) -> Vec<f64> {
    let detectors = DETECTORS.map(|(hz, _)| hz).into_iter().chain([PTA_BAND_HZ[0]]).map(f64::log10);
    let mut log10_f: Vec<f64> = detectors
        .chain(summary.scalar.map(|peak| peak.log10_f))
        .chain([summary.log10_f_re.min(summary.log10_f_max), summary.log10_f_max])
        .filter(|at| at.is_finite())
        .collect();
    log10_f.sort_by(f64::total_cmp);
    log10_f.dedup_by(|left, right| (*left - *right).abs() < 1e-9);
    log10_f
}

fn remark(curve: &Curve<'_>, log10_f: f64) -> &'static str {
    let named = DETECTORS.map(|(hz, name)| (hz.log10(), name)).into_iter();
    let named = named.chain(curve.summary.scalar.map(|peak| (peak.log10_f, "peak of P_zeta")));
    let mut named = named.chain([(curve.summary.log10_f_max, "f_max"), (curve.summary.log10_f_re, "f_re")]);
    let in_band = |band: [f64; 2]| (band[0].log10()..=band[1].log10()).contains(&log10_f);
    match named.find(|(place, _)| (place - log10_f).abs() < 1e-9) {
        Some((_, name)) => name,
        None if in_band(PTA_BAND_HZ) => "PTA",
        None if in_band(LIGO_BAND_HZ) => "LIGO",
        None => "",
    }
}

/// The first columns of a table of many points: the number, and any weight.
fn start_of_heading(layout: &Layout) -> String {
    format!("{:>7}{}", "point", if layout.weighted { "   weight" } else { "" })
}

fn start_of_row(number: usize, point: &Weighted) -> String {
    format!("{number:>7}{}", point.weight.map(|weight| format!("{:>9}", rounded(weight))).unwrap_or_default())
}

/// Even one that a float cannot hold.
fn power_of_ten(log10: f64) -> String {
    if log10 > -99.0 { rounded(10f64.powf(log10)) } else { "under 1e-99".into() }
}

/// What ends the row of a spectrum that has a potential or a scalar power, or that is saturated.
fn end_of_row(summary: &Summary) -> String {
    let inflation = summary
        .inflation
        .map(|found| format!("  n_s={:.4} r={} N_star={:.1}", found.n_s, rounded(found.r), found.n_star));
    let f_pbh = summary
        .scalar
        .and_then(|peak| peak.log10_f_pbh)
        .map(|log10| format!("  f_pbh={}", power_of_ten(log10)));
    inflation.unwrap_or_default()
        + &f_pbh.unwrap_or_default()
        + if summary.saturated { "  saturated" } else { "" }
}

/// The same as lines.
fn remarks(out: &mut Vec<u8>, summary: &Summary) -> io::Result<()> {
    if let Some(found) = summary.inflation {
        writeln!(out, "n_s             {:.5}, with a running of {}", found.n_s, rounded(found.n_s_run))?;
        writeln!(out, "r               {}, with n_t = {}", rounded(found.r), rounded(found.n_t))?;
        writeln!(out, "N_star          {:.2}, and then DN_re = {:.2}", found.n_star, found.dn_re)?;
        writeln!(out, "H_end           {} GeV", rounded(found.h_end_gev))?;
    }
    if let Some(peak) = summary.scalar {
        writeln!(out, "P_zeta          at most {}, at {} Hz", rounded(peak.p_zeta), hertz(peak.log10_f))?;
        let none = "none: the recipe assumes radiation, and the stiff fluid holds over 1% as the peak enters";
        writeln!(out, "f_pbh           {}", peak.log10_f_pbh.map_or(none.into(), power_of_ten))?;
    }
    if !summary.saturated {
        return Ok(());
    }
    writeln!(
        out,
        "saturated       P reaches 1 at {} Hz, and the spectrum is cut there",
        hertz(summary.log10_f_max)
    )
}

/// The lines on the point and its status. Returns what there is to say more of.
fn opening<T>(out: &mut Vec<u8>, point: &Point, outcome: Result<T, &NoSpectrum>) -> io::Result<Option<T>> {
    writeln!(out, "point           {point}")?;
    point
        .sources
        .sources()
        .declarations()
        .try_for_each(|source| writeln!(out, "source          {source}"))?;
    if !point.parameters.has_vacuum_waves() {
        writeln!(out, "vacuum          no waves, as r is not given")?;
    }
    let expansion = Expansion::new(&point.parameters, &point.extensions)
        .ok()
        .filter(|_| point.parameters.has_consistency_relation());
    if let Some(background) = expansion.as_ref().map(Expansion::background) {
        writeln!(
            out,
            "                the consistency relation sets n_t={} and DN_re={:.1}",
            rounded(background.primordial().tilt()),
            background.dn_re()
        )?;
    }
    match outcome {
        Ok(found) => writeln!(out, "status          ok").map(|()| Some(found)),
        Err(reason) => {
            writeln!(out, "status          {}\nreason          {reason}", reason.status()).map(|()| None)
        }
    }
}

pub(crate) fn summary(
    out: &mut Vec<u8>,
    source: &str,
    point: &Point,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    writeln!(out, "from            {source}")?;
    let Some(curve) = opening(out, point, curve)? else { return Ok(()) };
    remarks(out, curve.summary)?;
    writeln!(out, "Delta N_eff,GW  {}", rounded(curve.summary.delta_neff_gw))?;
    if point.parameters.has_vacuum_waves() {
        let [f_re, f_max] = [curve.summary.log10_f_re, curve.summary.log10_f_max].map(hertz);
        writeln!(out, "f_re            {f_re} Hz\nf_max           {f_max} Hz")?;
    }
    let parts = if curve.parts.len() > 1 { curve.parts } else { &[] };
    let names = parts.iter().map(|part| part.0.as_str()).chain(curve.log10_p_zeta.map(|_| "log10 P_zeta"));
    let names: String = names.map(|name| format!("  {name:>14}")).collect();
    writeln!(out, "\n{:>10}  {:>14}{names}", "f (Hz)", "log10 Omega_GW")?;
    for (row, &log10_f) in curve.log10_f.iter().enumerate().take(MOST_ROWS) {
        let shown = |value: f64| {
            if value.is_finite() { format!("  {value:>14.4}") } else { format!("  {:>14}", "no waves") }
        };
        let values: String = [curve.log10_omega_gw[row]]
            .into_iter()
            .chain(parts.iter().map(|part| part.1[row]))
            .map(shown)
            .chain(curve.log10_p_zeta.map(|power| {
                if power[row] > -99.0 { shown(power[row]) } else { format!("  {:>14}", "none") }
            }))
            .collect();
        writeln!(
            out,
            "{}",
            format!("{:>10}{values}  {}", hertz(log10_f), remark(&curve, log10_f)).trim_end()
        )?;
    }
    match curve.log10_f.len().checked_sub(MOST_ROWS) {
        Some(more @ 1..) => writeln!(out, "and {more} more: use --format csv or json"),
        _ => Ok(()),
    }
}

pub(crate) fn heading(log10_f: &[f64], layout: &Layout) -> String {
    let columns: String =
        log10_f.iter().take(MOST_COLUMNS).map(|&log10_f| format!("{:>14}", hertz(log10_f) + " Hz")).collect();
    let legend = match log10_f.len() {
        0 => String::new(),
        1..=MOST_COLUMNS => "  (log10 Omega_GW)".into(),
        all => format!("  (log10 Omega_GW; for all {all} use --format csv or json)"),
    };
    format!(
        "{:>7}  {:<12}{:>16}{:>12}{:>12}{columns}{legend}\n",
        start_of_heading(layout),
        "status",
        "Delta N_eff,GW",
        "f_re (Hz)",
        "f_max (Hz)"
    )
}

pub(crate) fn row(
    out: &mut Vec<u8>,
    number: usize,
    point: &Weighted,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    let start = start_of_row(number, point);
    let Curve { summary, log10_omega_gw, .. } = match curve {
        Ok(curve) => curve,
        Err(reason) => return writeln!(out, "{start}  {:<12}  {reason}", reason.status()),
    };
    write!(
        out,
        "{start}  {:<12}{:>16.3e}{:>12}{:>12}",
        "ok",
        summary.delta_neff_gw,
        hertz(summary.log10_f_re),
        hertz(summary.log10_f_max)
    )?;
    for value in log10_omega_gw.iter().take(MOST_COLUMNS) {
        if value.is_finite() { write!(out, "{value:>14.4}") } else { write!(out, "{:>14}", "no waves") }?;
    }
    writeln!(out, "{}", end_of_row(summary))
}

pub(crate) fn snr_summary(
    out: &mut Vec<u8>,
    point: &Point,
    detectors: &[Detector],
    found: Result<&Ratios, &NoSpectrum>,
) -> io::Result<()> {
    let Some(found) = opening(out, point, found)? else { return Ok(()) };
    remarks(out, &found.summary)?;
    writeln!(
        out,
        "\n{:<16}{:>6}{:>12}{:>19}{:>15}",
        "detector", "years", "SNR", "with foregrounds", "marginalised"
    )?;
    detectors.iter().zip(&found.each).try_for_each(|(one, snr)| {
        writeln!(
            out,
            "{:<16}{:>6}{:>12}{:>19}{:>15}",
            one.name(),
            if one.takes_years() { one.years().to_string() } else { String::new() },
            rounded(snr.without_foregrounds),
            rounded(snr.with_foregrounds),
            rounded(snr.marginalised)
        )
    })?;
    writeln!(
        out,
        "\nQuote the marginalised SNR. It takes the amplitudes of the noise and of the foregrounds as unknown."
    )?;
    Detector::note_on_subtraction(detectors)
        .into_iter()
        .try_for_each(|note| writeln!(out, "Note that {note}."))
}

pub(crate) fn snr_heading(detectors: &[Detector], layout: &Layout) -> String {
    let columns: String = detectors.iter().map(|one| format!(" {:>10}", one.name())).collect();
    format!(
        "{:>7}  {:<12}{columns}  (SNR in known noise; --format csv or json has the marginalised one)\n",
        start_of_heading(layout),
        "status"
    )
}

pub(crate) fn snr_row(
    out: &mut Vec<u8>,
    number: usize,
    point: &Weighted,
    found: Result<&Ratios, &NoSpectrum>,
) -> io::Result<()> {
    let start = start_of_row(number, point);
    let cells = |found: &Ratios| {
        let cells = found.each.iter().map(|snr| format!(" {:>10}", rounded(snr.without_foregrounds)));
        cells.collect::<String>() + &end_of_row(&found.summary)
    };
    let (status, rest) =
        found.map_or_else(|reason| (reason.status(), format!("  {reason}")), |found| ("ok", cells(found)));
    writeln!(out, "{start}  {status:<12}{rest}")
}

pub(crate) fn history(
    out: &mut Vec<u8>,
    number: usize,
    point: &Point,
    traced: Result<&Traced, &NoSpectrum>,
) -> io::Result<()> {
    out.extend((number > 0).then_some(b'\n'));
    let Some(Traced { history, spectrum }) = opening(out, point, traced)? else { return Ok(()) };
    remarks(out, spectrum.summary())?;
    let transitions =
        history.expansion.boundaries().into_iter().map(|boundary| (boundary.name.to_owned(), boundary.ln_a));
    let entries =
        history.modes.iter().filter(|mode| !mode.transfer.is_empty()).take(MOST_ROWS).filter_map(|mode| {
            let row = history.log10_f_horizon.iter().position(|&horizon| horizon <= mode.log10_f)?;
            Some((format!("{} Hz enters", hertz(mode.log10_f)), history.ln_a[row]))
        });
    let ends = |name: &str, ln_a: f64| [(name.to_owned(), ln_a)].into_iter();
    let mut events: Vec<_> = ends("end of inflation", history.ln_a[0])
        .chain(transitions)
        .chain(entries)
        .chain(ends("today", 0.0))
        .collect();
    events.sort_by(|left, right| left.1.total_cmp(&right.1));

    writeln!(out, "\n{:<22}{:>9}{:>9}{:>14}{:>16}", "", "N", "sigma", "aH/2pi (Hz)", "Delta N_eff,GW")?;
    for (name, ln_a) in events {
        // Between rows, the energy is read off a straight line.
        let row = history.ln_a.partition_point(|&time| time <= ln_a).clamp(1, history.ln_a.len() - 1);
        let share = (ln_a - history.ln_a[row - 1]) / (history.ln_a[row] - history.ln_a[row - 1]);
        let energy = history.delta_neff_gw[row - 1] * (1.0 - share) + history.delta_neff_gw[row] * share;
        let (sigma, horizon) =
            (history.expansion.sigma(ln_a), hertz(history.expansion.log10_f_horizon(ln_a)));
        writeln!(out, "{name:<22}{ln_a:>9.2}{sigma:>9.3}{horizon:>14}{energy:>16.3e}")?;
    }
    Ok(())
}
