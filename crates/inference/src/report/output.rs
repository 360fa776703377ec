//! A report as text, as JSON and as LaTeX.

use super::{Outcome, PriorCheck, Profile, Report};
use crate::{
    Column,
    latex::{self, Table},
    printed::{aligned, cells, footnotes, shown},
};
use serde_json::{Value, json};
use std::fmt;

/// From the first span to the last. An end that is the prior's is in brackets.
fn interval(profile: &Profile, column: &Column, spans: &[[f64; 2]]) -> String {
    let (Some([low, _]), Some([_, high])) = (spans.first(), spans.last()) else {
        return "narrower than the grid".into();
    };
    let end = |value: &f64, last: Option<&f64>| {
        if Some(value) == last { format!("({})", shown(column, *value)) } else { shown(column, *value) }
    };
    let gaps = if spans.len() > 1 { ", with gaps" } else { "" };
    format!("{} to {}{gaps}", end(low, profile.values.first()), end(high, profile.values.last()))
}

fn check_as_json(check: &PriorCheck) -> (String, Value) {
    let entry = |outcome: &Outcome| {
        let mut entry = outcome.statistics.to_json();
        entry["range"] = json!(outcome.range);
        (entry["ln_z_change"], entry["ln_z_error"]) = (outcome.ln_z_change.into(), outcome.ln_z_error.into());
        entry
    };
    let entries = check
        .outcomes()
        .map(|(key, outcome)| (key, outcome.as_ref().map_or_else(|why| json!({ "why_not": why }), entry)));
    (check.name.clone(), Value::from_iter(entries))
}

/// A parameter's row under one prior.
fn row_under(name: &str, column: &Column, outcome: Option<&Outcome>) -> [String; 6] {
    let mut changed = Column { samples: Vec::new(), name: name.into(), ..column.clone() };
    outcome.into_iter().for_each(|one| (changed.statistics, changed.bounds) = (one.statistics, one.range));
    let ([name, median, inner, outer, ..], [low, high]) =
        (cells(&changed), changed.bounds.map(|end| shown(&changed, end)));
    let change = outcome.map(|one| format!("{:+.2} +- {:.2}", one.ln_z_change, one.ln_z_error));
    [name, format!("{low} to {high}"), median, inner, outer, change.unwrap_or_default()]
}

impl Report {
    /// All of it. docs/report.md lists the keys.
    pub fn to_json(&self) -> Value {
        let bits = self.posterior.columns.iter().map(|column| (column.name.clone(), column.information_bits));
        let profile = |profile: &Profile| {
            let [inner, outer] = self.intervals(profile);
            let entry = json!({
                "values": profile.values,
                "ln_likelihood": profile.ln_likelihood,
                "spans_68": inner,
                "spans_95": outer,
            });
            (profile.name.clone(), entry)
        };
        json!({
            "best": self.best.to_json(),
            "profiles": Value::from_iter(self.profiles.iter().map(profile)),
            "priors": Value::from_iter(self.priors.iter().map(check_as_json)),
            "information_bits": Value::from_iter(bits),
            "warnings": self.warnings,
        })
    }

    /// The posterior's table, with columns for the best fit and for any profiles.
    pub fn to_latex(&self) -> String {
        let (mut table, has_profiles) =
            (Table::of(&[("posterior".into(), &self.posterior)]), !self.profiles.is_empty());
        let added = |cells: [String; 2]| cells.into_iter().take(1 + usize::from(has_profiles));
        table.heading.extend(added(["best fit".into(), r"profile, 68\%".into()]));
        for (name, row) in &mut table.quantities {
            let value = |value: f64| Some(format!("${}$", latex::value(self.posterior.column(name)?, value)));
            let span = |profile: &Profile| {
                let [spans, _] = self.intervals(profile);
                Some(format!("{} to {}", value(spans.first()?[0])?, value(spans.last()?[1])?))
            };
            let profile = self.profiles.iter().find(|profile| profile.name == *name).and_then(span);
            row.extend(added(
                [self.best.value(name).and_then(value), profile].map(Option::unwrap_or_default),
            ));
        }
        table.totals.iter_mut().for_each(|row| row.extend(added(Default::default())));
        let best = [format!("${:.2}$", self.best.ln_likelihood), String::new()];
        table.totals.push([r"$\ln L$".into(), String::new()].into_iter().chain(added(best)).collect());
        table.to_latex()
    }

    fn table_of_profiles(&self) -> String {
        let row = |(profile, column): (&Profile, &Column)| {
            let [inner, outer] = self.intervals(profile).map(|spans| interval(profile, column, &spans));
            let [_, _, marginal, marginal_outer, ..] = cells(column);
            [column.name.clone(), inner, outer, marginal, marginal_outer]
        };
        let heading = ["profile", "68%", "95%", "posterior's 68%", "95%"].map(String::from);
        aligned(&[heading].into_iter().chain(self.profiles_with_columns().map(row)).collect::<Vec<_>>())
    }

    fn table_of_priors(&self) -> String {
        let mut rows = vec![["prior", "range", "median", "68%", "95%", "change in ln Z"].map(String::from)];
        let mut reasons = String::new();
        for (check, column) in self.priors.iter().zip(&self.posterior.columns) {
            rows.push(row_under(&column.name, column, None));
            for (key, outcome) in check.outcomes() {
                let what = key.replace('_', " ");
                match outcome {
                    Ok(outcome) => rows.push(row_under(&format!("  {what}"), column, Some(outcome))),
                    Err(reason) if key != "all_doubled" => {
                        reasons += &format!("{} cannot be {what}: {reason}\n", column.name)
                    }
                    Err(_) => {}
                }
            }
        }
        let of_all = self.priors.first().and_then(|check| check.all_doubled.as_ref().err());
        reasons.extend(of_all.map(|reason| format!("they cannot all be doubled: {reason}\n")));
        aligned(&rows) + &reasons
    }

    fn table(&self) -> String {
        let row = |column: &Column| {
            let [name, median, inner, outer, ..] = cells(column);
            let best = self.best.value(&column.name).map(|value| shown(column, value));
            let bits = column.information_bits.map(|bits| format!("{bits:.2}"));
            [name, median, inner, outer, best.unwrap_or_default(), bits.unwrap_or_default()]
        };
        let heading = ["", "median", "68%", "95%", "best fit", "bits taught"].map(String::from);
        let rows: Vec<_> = [heading].into_iter().chain(self.posterior.columns.iter().map(row)).collect();
        aligned(&rows) + &footnotes(&self.posterior.columns)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (posterior, best) = (&self.posterior, self.best.ln_likelihood);
        writeln!(out, "data          {}", posterior.setup.data_in_words())?;
        writeln!(out, "ln Z          {:.3} +- {:.3}", posterior.ln_z, posterior.ln_z_error)?;
        writeln!(
            out,
            "best ln L     {best:.2}, where the best sample has {:.2}",
            posterior.best_ln_likelihood
        )?;
        write!(out, "\n{}\n{}", self.table(), self.best.table().trim_end())?;
        if !self.profiles.is_empty() {
            let table = self.table_of_profiles();
            write!(out, "\n\n{}", table.trim_end())?;
            if table.contains('(') {
                write!(out, "\n() an end of the prior")?;
            }
        }
        if !self.priors.is_empty() {
            write!(out, "\n\n{}", self.table_of_priors().trim_end())?;
        }
        self.warnings.iter().try_for_each(|warning| write!(out, "\nwarning       {warning}"))
    }
}
