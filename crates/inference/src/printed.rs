//! A posterior as text, and as JSON.

use crate::{Column, LEVELS, Limit, Posterior, Statistics, excluded::percent};
use sagenet_cosmology::internal::rounded;
use serde_json::{Map, Value, json};
use std::fmt;

/// A value of a column, to a tenth or a hundredth of its 68% interval.
pub(crate) fn shown(column: &Column, value: f64) -> String {
    let [_, low, median, high, _] = column.statistics.quantiles;
    let size = median.abs().max(high - low);
    if size < 1e-2 && column.is_derived || !(1e-4..1e6).contains(&size) || high == low {
        return rounded(value);
    }
    format!("{value:.*}", (2.0 - (high - low).log10().floor()).clamp(1.0, 8.0) as usize)
}

/// To three figures, in plain digits as far as those are easy to read.
pub(crate) fn bayes_factor(ln_factor: f64) -> String {
    let log10 = ln_factor * std::f64::consts::LOG10_E;
    match log10 {
        -3.0..4.0 => format!("{:.*}", (2.0 - log10.floor()).max(0.0) as usize, ln_factor.exp()),
        -40.0..40.0 => format!("{:.1e}", ln_factor.exp()),
        _ => format!("1e{log10:.0}"),
    }
}

/// A list in the summary's second column, on as many lines as it needs.
fn wrapped<'a>(items: impl Iterator<Item = &'a str>) -> String {
    const WIDTH: usize = 96;
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() < WIDTH) {
            Some(line) => *line += &format!("; {item}"),
            None => lines.push(item.into()),
        }
    }
    lines.join(";\n              ")
}

/// What follows a name in the table, and its footnote.
const MARKS: [(Limit, &str, &str); 2] = [
    (Limit::Neither, "*", "reaches both ends of its prior"),
    (
        Limit::Unconstrained,
        "+",
        "the data say next to nothing of it: this is the prior, where the model has a spectrum",
    ),
];

pub(crate) fn cells(column: &Column) -> [String; 6] {
    let [far_low, low, median, high, far_high] =
        column.statistics.quantiles.map(|value| shown(column, value));
    let [median, inner, outer] = match column.statistics.limit {
        Limit::Upper(limit) => [String::new(), String::new(), format!("< {}", shown(column, limit))],
        Limit::Lower(limit) => [String::new(), String::new(), format!("> {}", shown(column, limit))],
        _ => [median, format!("{low} to {high}"), format!("{far_low} to {far_high}")],
    };
    let mark = MARKS.iter().find(|mark| mark.0 == column.statistics.limit).map_or("", |mark| mark.1);
    [
        column.name.clone() + mark,
        median,
        inner,
        outer,
        shown(column, column.best),
        column.truth.map(|truth| shown(column, truth)).unwrap_or_default(),
    ]
}

fn table(columns: &[Column]) -> String {
    let truth = if columns.iter().any(|column| column.truth.is_some()) { "injected" } else { "" };
    let rows: Vec<_> = [["", "median", "68%", "95%", "best", truth].map(String::from)]
        .into_iter()
        .chain(columns.iter().map(cells))
        .collect();
    aligned(&rows) + &footnotes(columns)
}

/// Rows of cells as lines, with the first cell on the left and the others on the right.
pub(crate) fn aligned<const CELLS: usize>(rows: &[[String; CELLS]]) -> String {
    let widths: [usize; CELLS] =
        std::array::from_fn(|index| rows.iter().map(|row| row[index].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; CELLS]| {
        let numbers: String =
            row.iter().zip(widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}")).collect();
        format!("{:<1$}{numbers}", row[0], widths[0]).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A line for each mark that these columns have.
pub(crate) fn footnotes(columns: &[Column]) -> String {
    let used = MARKS.iter().filter(|mark| columns.iter().any(|column| column.statistics.limit == mark.0));
    used.map(|(_, mark, footnote)| format!("{mark} {footnote}\n")).collect()
}

impl Statistics {
    pub(crate) fn to_json(self) -> Value {
        let mut entry = json!({ "mean": self.mean, "sigma": self.sigma, "quantiles": self.quantiles, "limit": self.limit.name() });
        match self.limit {
            Limit::Upper(limit) => entry["upper_limit_95"] = limit.into(),
            Limit::Lower(limit) => entry["lower_limit_95"] = limit.into(),
            _ => {}
        }
        entry
    }
}

impl Posterior {
    /// Everything in the summary, with what it takes to repeat the fit.
    pub fn to_json(&self) -> Value {
        let entry = |column: &Column| {
            let mut entry = column.statistics.to_json();
            entry["best"] = column.best.into();
            entry["information_bits"] = column.information_bits.into();
            column.truth.into_iter().for_each(|truth| entry["truth"] = truth.into());
            (column.name.clone(), entry)
        };
        let [parameters, derived] = [false, true].map(|derived| {
            self.columns
                .iter()
                .filter(|column| column.is_derived == derived)
                .map(entry)
                .collect::<Map<_, _>>()
        });
        let setup = &self.setup;
        let injected = setup.injected.as_ref().map(|values| {
            values.iter().map(|(name, value)| (name.clone(), (*value).into())).collect::<Map<_, _>>()
        });
        json!({
            "ln_z": self.ln_z(),
            "ln_z_error": self.ln_z_error(),
            "effective_samples": self.effective_samples.floor() as u64,
            "evaluations": self.evaluations,
            "handed_to_solver": self.handed_over,
            "converged": self.has_converged(),
            "warnings": self.warnings(),
            "levels": LEVELS,
            "parameters": parameters,
            "derived": derived,
            "best_ln_likelihood": self.best_ln_likelihood,
            "ln_z_binaries_alone": self.ln_z_binaries_alone.as_ref().ok(),
            "ln_bayes_factor": self.ln_bayes_factor(),
            "why_no_bayes_factor": self.ln_z_binaries_alone.as_ref().err(),
            "data": setup.data,
            "own_likelihood": setup.has_own_likelihood,
            "functions": setup.functions,
            "injected": injected,
            "prior": { "name": setup.prior_name, "text": setup.prior_text, "binaries": setup.has_binaries, "with": setup.extensions },
            "engine": self.setup.engine_name,
            "seed": setup.seed,
            "version": setup.version,
            "format_version": setup.format_version,
            "saturated_share": self.saturated_share(),
            "scalar_shares": self.scalar_shares(),
            "excluded": Value::from_iter(self.excluded()),
            "cite": setup.papers,
            "potential": setup.potential.as_ref().map(|potential| &potential.text),
            "phi_start": setup.potential.as_ref().and_then(|potential| potential.phi_start),
            "sources": Value::from_iter(setup.sources.iter().map(|[name, line]| (name.as_str(), line.as_str()))),
            "vacuum": setup.has_vacuum_waves,
        })
    }
}

impl fmt::Display for Posterior {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let setup = &self.setup;
        let fixed = setup.fixed.iter().map(|(name, value)| format!("{name}={}", rounded(*value)));
        let binaries = setup.has_binaries.then(|| "binaries".into());
        let with: Vec<String> = fixed.chain(setup.extensions.iter().cloned()).chain(binaries).collect();
        writeln!(out, "data          {}", setup.data_in_words())?;
        setup.potential.iter().try_for_each(|potential| writeln!(out, "potential     {}", potential.text))?;
        setup.sources.iter().try_for_each(|[_, line]| writeln!(out, "source        {line}"))?;
        if !setup.functions.is_empty() {
            writeln!(out, "functions     {}. A rerun needs them again", setup.functions.join(", "))?;
        }
        if !setup.has_vacuum_waves {
            writeln!(out, "vacuum        no waves, as r is not given")?;
        }
        writeln!(
            out,
            "prior         {}{}{}",
            setup.prior_name,
            if with.is_empty() { "" } else { ", with " },
            with.join(", ")
        )?;
        write!(
            out,
            "samples       {:.0} effective, from {} spectra",
            self.effective_samples.floor(),
            self.evaluations
        )?;
        setup
            .engine_name
            .iter()
            .filter(|_| setup.has_vacuum_waves)
            .try_for_each(|name| write!(out, " ({name})"))?;
        if self.handed_over > 0 {
            write!(out, ", of which {} were out of range and went to the solver", self.handed_over)?;
        }
        write!(out, "\n\n{}", table(&self.columns))?;
        let (what, advice) = if setup.extensions.iter().any(|name| name == "saturation=ignore") {
            ("goes on past P = 1", "Linear theory fails there")
        } else {
            ("ends where P = 1", "The result rests on that cut")
        };
        if setup.has_vacuum_waves && !self.saturated_share().is_nan() {
            write!(out, "\nsaturated     {:.1}% of the posterior {what}", 100.0 * self.saturated_share())?;
        }
        if self.saturated_share() >= 0.05 {
            write!(out, ". {advice}: try saturation reject")?;
        }
        self.scalar_shares().iter().try_for_each(|shares| write!(out, "{shares}"))?;
        for (rank, (reason, share)) in self.excluded().enumerate() {
            write!(
                out,
                "\n{:14}{} of the prior is {reason}",
                if rank == 0 { "excluded" } else { "" },
                percent(share)
            )?;
        }
        write!(
            out,
            "\nbest ln L     {:.2}\nln Z          {:.3} +- {:.3}",
            self.best_ln_likelihood,
            self.ln_z(),
            self.ln_z_error()
        )?;
        if let Some(ln_factor) = self.ln_bayes_factor() {
            let factor = bayes_factor(ln_factor);
            write!(out, "\nBayes factor  {factor} against binaries alone (ln B = {ln_factor:.2})")?;
        }
        if let Err(reason) = &self.ln_z_binaries_alone {
            write!(out, "\nBayes factor  none: {reason}")?;
        }
        if !setup.papers.is_empty() {
            write!(out, "\ncite          {}", wrapped(setup.papers.iter().map(|paper| &*paper.reference)))?;
        }
        if !self.lacks.is_empty() {
            write!(out, "\nlacks         {}", wrapped(self.lacks.iter().map(String::as_str)))?;
        }
        self.warnings().iter().try_for_each(|warning| write!(out, "\nwarning       {warning}"))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bayes_factor_is_written_as_people_write_it() {
        let found = [0.3f64, 6.54, 12.0, 2345.0, 2e7, 1e-300].map(|factor| super::bayes_factor(factor.ln()));
        assert_eq!(found, ["0.300", "6.54", "12.0", "2345", "2.0e7", "1e-300"]);
    }
}
