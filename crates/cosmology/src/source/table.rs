//! A source from rows of frequency and spectrum.

use super::{Declaration, Quantity, Recipe, Source};
use crate::{OwnError, TableError, spline::interval_of, tables::check, text::readable};
use std::sync::Arc;

/// A spectrum that is straight in log-log between its rows, or plainly straight beside a row of 0. Outside them it has no waves.
#[derive(Clone, Debug)]
pub struct TableSource {
    quantity: Quantity,
    rows: Arc<[[f64; 2]]>,
    ln_f: Vec<f64>,
}

impl TableSource {
    /// From rows of f in Hz and the quantity.
    pub fn new(quantity: Quantity, rows: Vec<[f64; 2]>) -> Result<Self, TableError> {
        check(&rows, |before, [f, value]| match before {
            _ if !(f > 0.0 && f.is_finite()) => Some(format!(
                "the frequency {} is not allowed: give a finite number above 0, not its logarithm",
                readable(f)
            )),
            Some(before) if f.ln() <= before.ln() => Some(format!(
                "{} Hz follows {} Hz: put the rows in ascending order, without repeats",
                readable(f),
                readable(before)
            )),
            _ if !(0.0..f64::INFINITY).contains(&value) => Some(format!(
                "{quantity} = {} is not allowed: give a finite number, 0 or more, and not its logarithm",
                readable(value)
            )),
            _ => None,
        })?;
        Ok(Self { quantity, ln_f: rows.iter().map(|row| row[0].ln()).collect(), rows: rows.into() })
    }

    fn value(&self, hertz: f64) -> f64 {
        let (ln_f, row) = (hertz.ln(), interval_of(&self.ln_f, hertz.ln()));
        let share = ((ln_f - self.ln_f[row]) / (self.ln_f[row + 1] - self.ln_f[row])).clamp(0.0, 1.0);
        let [first, last] = [self.rows[row][1], self.rows[row + 1][1]];
        if first == 0.0 || last == 0.0 {
            first + share * (last - first)
        } else {
            (first.ln() + share * (last.ln() - first.ln())).exp()
        }
    }
}

impl Source for TableSource {
    fn declaration(&self) -> Declaration {
        let recipe = Recipe::Table { rows: self.rows.clone(), file: None };
        let declaration =
            Declaration { recipe, ..Declaration::new(Declaration::UNNAMED, self.quantity, Vec::new()) };
        declaration.within([self.rows[0][0], self.rows[self.rows.len() - 1][0]])
    }

    fn at(&self, _: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        Ok(hertz.iter().map(|&f| self.value(f)).collect())
    }

    fn breaks(&self, _: &[f64], [from, to]: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        Ok(Some(self.rows.iter().map(|row| row[0]).filter(|f| (from..=to).contains(f)).collect()))
    }
}
