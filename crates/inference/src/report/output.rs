//! A report as text, and as JSON.

use super::Report;
use crate::{
    Column,
    printed::{aligned, cells, footnotes, shown},
};
use serde_json::{Value, json};
use std::fmt;

impl Report {
    /// All of it. docs/report.md lists the keys.
    pub fn to_json(&self) -> Value {
        let bits = self.posterior.columns.iter().map(|column| (column.name.clone(), column.information_bits));
        json!({
            "best": self.best.to_json(),
            "information_bits": Value::from_iter(bits),
            "warnings": self.warnings,
        })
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
        self.warnings.iter().try_for_each(|warning| write!(out, "\nwarning       {warning}"))
    }
}
