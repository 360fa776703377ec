//! A report as text, and as JSON.

use super::{Profile, Report};
use crate::{
    Column,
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
            "information_bits": Value::from_iter(bits),
            "warnings": self.warnings,
        })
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
        self.warnings.iter().try_for_each(|warning| write!(out, "\nwarning       {warning}"))
    }
}
