//! Long tables. They hold numbers, a status and our own reasons, and of a user's text only a formula
//! that has been parsed, and sources' names and files.

use super::{Curve, Ratios, Traced};
use crate::{
    input::{SourceColumns, Weighted},
    stream::Layout,
};
use sagenet_cosmology::{
    Declaration, Inflaton, NoSpectrum, Parameter, PivotValues, ScalarPeak, SourceWaves, Summary, VACUUM,
};
use sagenet_inflation::Potential;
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
fn heading(results: &str, last_results: &str, layout: &Layout) -> String {
    let names = |parameters: &[Parameter]| {
        parameters.iter().map(|parameter| format!(",{parameter}")).collect::<String>()
    };
    let weight = if layout.weighted { ",weight" } else { "" };
    let potential = layout.shape.as_ref().map_or(String::new(), |shape| {
        let derived = PivotValues::NAMES.into_iter().filter(|name| is_only_derived(name));
        let names = ["potential"].into_iter().chain(shape.iter().map(String::as_str)).chain(derived);
        names.map(|name| format!(",{name}")).collect()
    });
    let formula = if layout.has_formulas { ",formula,phi_start" } else { "" };
    let sources = layout.sources.iter().flat_map(|columns| {
        let of_the_scalar = ["scalar"].into_iter().chain(ScalarPeak::NAMES).filter(|_| columns.has_a_scalar);
        ["sources"].into_iter().chain(columns.shape.iter().map(String::as_str)).chain(of_the_scalar)
    });
    let sources: String = sources.map(|name| format!(",{name}")).collect();
    format!(
        "point{},status,{results},reason{}{weight}{potential}{last_results}{formula}{sources}\n",
        names(Parameter::ALL),
        names(&layout.extended)
    )
}

/// The others of a potential's numbers go into their parameters' columns.
fn is_only_derived(name: &str) -> bool {
    !["r", "n_t", "DN_re"].contains(&name)
}

fn potential_cells(
    out: &mut Vec<u8>,
    inflaton: Option<&Inflaton>,
    found: Option<PivotValues>,
    shape: &[String],
) -> io::Result<()> {
    let name = inflaton
        .map(|one| Potential::NAMES.into_iter().find(|name| *name == one.potential).unwrap_or("formula"));
    write!(out, ",{}", name.unwrap_or_default())?;
    for name in shape {
        let number = inflaton.and_then(|one| one.shape.iter().find(|number| number.0 == *name));
        cell(out, number.map_or(f64::NAN, |number| number.1))?;
    }
    let derived = PivotValues::NAMES.into_iter().zip(found.map_or([f64::NAN; 7], |found| found.values()));
    derived.filter(|(name, _)| is_only_derived(name)).try_for_each(|(_, value)| cell(out, value))
}

/// Brackets keep a spreadsheet from taking a formula that starts with a sign for one of its own.
fn formula_cells(out: &mut Vec<u8>, inflaton: Option<&Inflaton>) -> io::Result<()> {
    let Some((text, phi_start)) = inflaton.and_then(|one| Some((&one.potential, one.phi_start?))) else {
        return write!(out, ",,");
    };
    let text = if text.starts_with(['+', '-']) { format!("({text})") } else { text.clone() };
    if text.contains(',') { write!(out, ",\"{text}\"") } else { write!(out, ",{text}") }?;
    cell(out, phi_start)
}

/// A source's text starts with a quantity, a name of ours or a full path, so a spreadsheet takes none for its own formula.
fn source_cells(
    out: &mut Vec<u8>,
    waves: &SourceWaves,
    peak: Option<ScalarPeak>,
    columns: &SourceColumns,
) -> io::Result<()> {
    let text =
        |one: &Declaration| one.text().unwrap_or_else(|| format!("{}=", one.quantity)).replace('"', "\"\"");
    let others: Vec<_> = waves.sources().declarations().filter(|one| !one.is_scalar()).map(text).collect();
    write!(out, ",\"{}\"", others.join("; "))?;
    let value = |name: &String| waves.shape().find(|one| one.0 == name).map_or(f64::NAN, |one| one.1);
    columns.shape.iter().try_for_each(|name| cell(out, value(name)))?;
    if !columns.has_a_scalar {
        return Ok(());
    }
    // For the same reason a formula that starts with a sign gets a 0 before it.
    let scalar = waves.sources().scalar().map(text).unwrap_or_default();
    write!(out, ",\"{}{scalar}\"", if scalar.starts_with(['+', '-']) { "0" } else { "" })?;
    peak.map_or([f64::NAN; 4], |peak| peak.values()).into_iter().try_for_each(|value| cell(out, value))
}

fn has_a_scalar(layout: &Layout) -> bool {
    layout.sources.as_ref().is_some_and(|columns| columns.has_a_scalar)
}

fn as_a_word(name: &str) -> String {
    name.replace(|character: char| !character.is_alphanumeric(), "_")
}

fn parts_of(layout: &Layout) -> &[String] {
    layout.sources.as_ref().map_or(&[], |columns| &columns.parts)
}

/// A point's rows, which share all but their `results`.
struct Rows {
    start: Vec<u8>,
    end: Vec<u8>,
}

impl Rows {
    fn new(
        number: usize,
        Weighted { point, weight }: &Weighted,
        layout: &Layout,
        summary: Option<&Summary>,
        last_results: &[f64],
    ) -> io::Result<Self> {
        let found = summary.and_then(|summary| summary.inflation);
        let (mut start, mut end) = (number.to_string().into_bytes(), Vec::new());
        let value = |&parameter: &Parameter| {
            point.parameters.given(parameter).or_else(|| found?.parameter(parameter)).unwrap_or(f64::NAN)
        };
        Parameter::ALL.iter().map(value).try_for_each(|value| cell(&mut start, value))?;
        layout.extended.iter().map(value).try_for_each(|value| cell(&mut end, value))?;
        if layout.weighted {
            cell(&mut end, weight.unwrap_or(f64::NAN))?;
        }
        if let Some(shape) = &layout.shape {
            potential_cells(&mut end, point.extensions.potential.as_deref(), found, shape)?;
        }
        last_results.iter().try_for_each(|&value| cell(&mut end, value))?;
        if layout.has_formulas {
            formula_cells(&mut end, point.extensions.potential.as_deref())?;
        }
        if let Some(columns) = &layout.sources {
            source_cells(&mut end, &point.sources, summary.and_then(|summary| summary.scalar), columns)?;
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
    let parts: String =
        parts_of(layout).iter().map(|name| format!(",log10_omega_gw_{}", as_a_word(name))).collect();
    let power = if has_a_scalar(layout) { ",log10_p_zeta" } else { "" };
    heading(&format!("delta_neff_gw,log10_f_max,log10_f_re,log10_f,log10_omega_gw{parts}{power}"), "", layout)
}

pub(crate) fn spectrum(
    out: &mut Vec<u8>,
    number: usize,
    point: &Weighted,
    layout: &Layout,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    let mut rows = Rows::new(number, point, layout, curve.ok().map(|curve| curve.summary), &[])?;
    let Curve { summary, log10_f, log10_omega_gw, parts, log10_p_zeta, .. } = match curve {
        Ok(curve) => curve,
        Err(reason) => {
            return rows.refusal(out, 5 + parts_of(layout).len() + usize::from(has_a_scalar(layout)), reason);
        }
    };
    rows.answered(summary);
    [summary.delta_neff_gw, summary.log10_f_max, summary.log10_f_re]
        .into_iter()
        .try_for_each(|value| cell(&mut rows.start, value))?;
    if layout.sources.is_none() {
        return log10_f
            .iter()
            .zip(log10_omega_gw)
            .try_for_each(|(&at, &value)| rows.write(out, &[at, value]));
    }
    let part = |name: &String| parts.iter().find(|part| part.0 == *name).map(|part| &part.1[..]);
    // The one part of a point without sources is its total.
    let part = |name: &String| part(name).or((parts.is_empty() && name == VACUUM).then_some(log10_omega_gw));
    let columns: Vec<_> = [Some(log10_f), Some(log10_omega_gw)]
        .into_iter()
        .chain(parts_of(layout).iter().map(part))
        .chain(has_a_scalar(layout).then_some(log10_p_zeta))
        .collect();
    let mut results = vec![f64::NAN; columns.len()];
    (0..log10_f.len()).try_for_each(|row| {
        results
            .iter_mut()
            .zip(&columns)
            .for_each(|(result, column)| *result = column.map_or(f64::NAN, |column| column[row]));
        rows.write(out, &results)
    })
}

pub(crate) fn snr_heading(detectors: &[Detector], layout: &Layout) -> String {
    let names = || detectors.iter().map(|one| as_a_word(one.name()));
    let known = names().map(|name| format!("snr_{name},snr_with_foregrounds_{name}"));
    let marginalised: String = names().map(|name| format!(",snr_marginalised_{name}")).collect();
    heading(&known.collect::<Vec<_>>().join(","), &marginalised, layout)
}

pub(crate) fn snr(
    out: &mut Vec<u8>,
    number: usize,
    point: &Weighted,
    layout: &Layout,
    detectors: usize,
    found: Result<&Ratios, &NoSpectrum>,
) -> io::Result<()> {
    let marginalised: Vec<f64> =
        (0..detectors).map(|index| found.map_or(f64::NAN, |found| found.each[index].marginalised)).collect();
    let mut rows = Rows::new(number, point, layout, found.ok().map(|found| &found.summary), &marginalised)?;
    match found {
        Ok(found) => {
            rows.answered(&found.summary);
            let known = found.each.iter().flat_map(|snr| [snr.without_foregrounds, snr.with_foregrounds]);
            rows.write(out, &known.collect::<Vec<_>>())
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
