//! An equation of state and a primordial spectrum, given as rows.

use crate::{
    Parameter,
    constants::F_PIVOT_HZ,
    era::{Era, horizon_rate},
    parameter::{MOST_E_FOLDS, W_RANGE},
    readable, rounded,
    spline::interval_of,
};

/// The most rows that a table may have.
pub const MOST_TABLE_ROWS: usize = 100_000;

/// Rows that do not make a table.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{problem}", row.map(|row| format!("row {row}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct TableError {
    /// The row at fault, counted from 0, if there is one.
    pub row: Option<usize>,
    /// What is wrong, and the mend.
    pub problem: String,
}

/// Refuses too few or too many rows, and the first one for which `fault`(the row before, the row) has words.
pub(crate) fn check(
    rows: &[[f64; 2]],
    fault: impl Fn(Option<f64>, [f64; 2]) -> Option<String>,
) -> Result<(), TableError> {
    if !(2..=MOST_TABLE_ROWS).contains(&rows.len()) {
        let problem = format!("a table needs 2 to {MOST_TABLE_ROWS} rows, and this has {}", rows.len());
        return Err(TableError { row: None, problem });
    }
    let before = |row: usize| row.checked_sub(1).map(|before| rows[before][0]);
    let first = (0..rows.len()).find_map(|row| Some((row, fault(before(row), rows[row])?)));
    first.map_or(Ok(()), |(row, problem)| Err(TableError { row: Some(row), problem }))
}

/// `w_table`: the equation of state before reheating, in place of the early era.
#[derive(Clone, Debug, PartialEq)]
pub struct WTable {
    rows: Vec<[f64; 2]>,
    /// ln(aH) at each row, less its value when reheating begins.
    ln_k: Vec<f64>,
}

impl WTable {
    /// From rows of (e-folds before reheating began, w), from 0 upward. w is linear between rows,
    /// and a repeated time is a jump. Inflation ends at the last row.
    pub fn new(mut rows: Vec<[f64; 2]>) -> Result<Self, TableError> {
        // What another code's rounding leaves past a limit, as 1.0000001 for 1, is the limit.
        const ROUNDING: f64 = 1e-5;
        for [e_folds, w] in &mut rows {
            for (value, [least, most]) in [(e_folds, [0.0, MOST_E_FOLDS]), (w, W_RANGE)] {
                if (least - ROUNDING..=most + ROUNDING).contains(value) {
                    *value = value.clamp(least, most);
                }
            }
        }
        if let Some([start, _]) = rows.first_mut().filter(|row| row[0] < ROUNDING && row[0] > 0.0) {
            *start = 0.0;
        }
        check(&rows, |before, [e_folds, w]| {
            let (time, [least, most]) = (readable(e_folds), W_RANGE);
            match before {
                None if e_folds != 0.0 => Some(format!(
                    "the table starts at {time} e-folds: count them back from 0, where reheating begins"
                )),
                Some(before) if e_folds < before => Some(format!(
                    "{time} e-folds follow {}: put the rows in ascending order",
                    readable(before)
                )),
                _ if !(0.0..=MOST_E_FOLDS).contains(&e_folds) => {
                    Some(format!("{time} e-folds are not allowed: they must be from 0 to {MOST_E_FOLDS}"))
                }
                _ if !(least..=most).contains(&w) => {
                    Some(format!("w = {} is not allowed: it must be from {least} to {most}", readable(w)))
                }
                _ => None,
            }
        })?;
        let rises = rows.windows(2).scan(0.0, |ln_k, pair| {
            *ln_k += (pair[1][0] - pair[0][0]) * horizon_rate(0.5 * (pair[0][1] + pair[1][1]));
            Some(*ln_k)
        });
        Ok(Self { ln_k: [0.0].into_iter().chain(rises).collect(), rows })
    }

    /// From rows of (e-folds, w) that run forward in time, from the end of inflation to the start of reheating.
    pub fn of_forward_rows(rows: Vec<[f64; 2]>) -> Result<Self, TableError> {
        check(&rows, |before, [e_folds, _]| {
            let is_out_of_order = before.is_some_and(|before| e_folds < before);
            is_out_of_order.then(|| {
                format!("{} e-folds come too late: put the rows in ascending order", readable(e_folds))
            })
        })?;
        let (last, end) = (rows.len() - 1, rows[rows.len() - 1][0]);
        let back = rows.iter().rev().map(|[e_folds, w]| [end - e_folds, *w]).collect();
        Self::new(back).map_err(|error| TableError { row: error.row.map(|row| last - row), ..error })
    }

    /// The rows, from the start of reheating back.
    pub fn rows(&self) -> &[[f64; 2]] {
        &self.rows
    }

    /// The history that it gives, in words.
    pub fn description(&self) -> String {
        let ([_, last], [e_folds, first]) = (self.rows[0], self.rows[self.rows.len() - 1]);
        format!(
            "w goes from {first:.3} when inflation ends to {last:.3} when reheating begins, {} e-folds later",
            rounded(e_folds)
        )
    }

    /// Its e-folds, and how far ln(aH) falls in them.
    pub(crate) fn span(&self) -> [f64; 2] {
        let last = self.rows.len() - 1;
        [self.rows[last][0], self.ln_k[last]]
    }

    /// The era that ends at row number `row`, given ln a and ln(a h) when reheating begins.
    pub(crate) fn era(&self, row: usize, [ln_a, ln_k]: [f64; 2]) -> Era {
        let ([end, w_end], [start, w_start]) = (self.rows[row], self.rows[row + 1]);
        Era {
            ln_a_end: ln_a - end,
            ln_k_end: ln_k + self.ln_k[row],
            e_folds: start - end,
            w: [w_start, w_end],
        }
    }

    /// The row at which the era ends that holds this time. At a jump it is the later era's.
    pub(crate) fn row_after(&self, e_folds_before: f64) -> usize {
        self.rows.partition_point(|row| row[0] < e_folds_before).clamp(1, self.rows.len() - 1) - 1
    }
}

/// `primordial`: a shape S(f), straight in log-log between rows. P(f) is multiplied by S(f) / S(f_piv).
#[derive(Clone, Debug, PartialEq)]
pub struct PrimordialTable {
    rows: Vec<[f64; 2]>,
    log10_f: Vec<f64>,
    /// log10(S / S(f_piv)).
    log10_shape: Vec<f64>,
    log10_at_pivot: f64,
}

impl PrimordialTable {
    /// From rows of (f in Hz, P). Below the first row S keeps its value, and the last row is a cutoff.
    pub fn new(rows: Vec<[f64; 2]>) -> Result<Self, TableError> {
        check(&rows, |before, [f, power]| {
            let is_positive = |value: f64| value > 0.0 && value.is_finite();
            match before {
                _ if !is_positive(f) => Some(format!(
                    "the frequency {} is not allowed: give a finite number above 0, not its logarithm",
                    readable(f)
                )),
                Some(before) if f.log10() <= before.log10() => Some(format!(
                    "{} Hz follows {} Hz: put the rows in ascending order, without repeats",
                    readable(f),
                    readable(before)
                )),
                _ if !is_positive(power) => Some(format!(
                    "P = {} is not allowed: give a finite number above 0, not its logarithm",
                    readable(power)
                )),
                _ => None,
            }
        })?;
        let last = rows.len() - 1;
        if rows[last][0] < F_PIVOT_HZ {
            let problem = "the table ends below the pivot (7.73e-17 Hz, or k = 0.05/Mpc): extend it".into();
            return Err(TableError { row: Some(last), problem });
        }
        let (log10_f, log10_shape) = rows.iter().map(|row| (row[0].log10(), row[1].log10())).unzip();
        let mut table = Self { rows, log10_f, log10_shape, log10_at_pivot: 0.0 };
        let at_pivot = table.log10_shape_at(F_PIVOT_HZ.log10());
        table.log10_shape.iter_mut().for_each(|value| *value -= at_pivot);
        Ok(Self { log10_at_pivot: at_pivot, ..table })
    }

    /// The rows as they were given.
    pub fn rows(&self) -> &[[f64; 2]] {
        &self.rows
    }

    /// log10(f / Hz) of the rows.
    pub fn log10_f(&self) -> &[f64] {
        &self.log10_f
    }

    /// log10(S / S(f_piv)) at the rows.
    pub fn log10_shape(&self) -> &[f64] {
        &self.log10_shape
    }

    /// log10(S / S(f_piv)) at log10(f / Hz).
    pub fn log10_shape_at(&self, log10_f: f64) -> f64 {
        let (x, y, row) = (&self.log10_f, &self.log10_shape, interval_of(&self.log10_f, log10_f));
        y[row] + (y[row + 1] - y[row]) * ((log10_f - x[row]) / (x[row + 1] - x[row])).clamp(0.0, 1.0)
    }

    /// The mean over a span of log10 f of the shape to this power.
    #[doc(hidden)]
    pub fn mean_of_shape(&self, [from, to]: [f64; 2], power: f64) -> f64 {
        let ln_value = |log10_f: f64| power * std::f64::consts::LN_10 * self.log10_shape_at(log10_f);
        if to <= from {
            return ln_value(from).exp();
        }
        let inside = &self.log10_f()[self.log10_f().partition_point(|&row| row <= from)..];
        let (mut left, mut sum) = (from, 0.0);
        for &right in inside.iter().take_while(|&&row| row < to).chain([&to]) {
            let (start, end) = (ln_value(left), ln_value(right));
            let fall = (end - start).abs().max(1e-9);
            sum += (right - left) * start.max(end).exp() * -(-fall).exp_m1() / fall;
            left = right;
        }
        sum / (to - from)
    }

    fn r_as_written(&self) -> f64 {
        self.at_pivot() / Parameter::As.default_value().unwrap_or(f64::NAN)
    }

    /// Its range, and the r that it gives, in words.
    pub fn description(&self) -> String {
        let [from, to] = [0, self.rows.len() - 1].map(|row| rounded(self.rows[row][0]));
        format!("from {from} to {to} Hz; as written, r = {} at the default A_s", rounded(self.r_as_written()))
    }

    /// What suggests that it is not the table that the user meant.
    pub fn warnings(&self) -> Vec<String> {
        const LOWEST_BAND_HZ: f64 = 1e-9;
        const LIKE_THE_SCALAR_POWER: std::ops::Range<f64> = 0.7..1.4;
        let (mut warnings, end) = (Vec::new(), self.rows[self.rows.len() - 1][0]);
        if end < LOWEST_BAND_HZ {
            warnings.push(format!(
                "the table ends at {} Hz, below every band, and there are no waves past its end: extend it",
                rounded(end)
            ));
        }
        if LIKE_THE_SCALAR_POWER.contains(&self.r_as_written()) {
            warnings.push(
                "it is as high as the scalar power at the pivot: check that it is the tensor power".into(),
            );
        }
        warnings
    }

    /// S(f_piv).
    pub(crate) fn at_pivot(&self) -> f64 {
        10f64.powf(self.log10_at_pivot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_row_is_named() {
        let w = |rows: &[[f64; 2]]| WTable::new(rows.into()).unwrap_err().to_string();
        assert!(w(&[[1.0, 0.0], [2.0, 0.0]]).starts_with("row 0: the table starts at 1"));
        assert!(w(&[[0.0, 0.0], [2.0, 0.0], [1.0, 0.0]]).starts_with("row 2: 1 e-folds follow 2"));
        assert!(w(&[[0.0, 0.0], [2.0, 1.5]]).starts_with("row 1: w = 1.5"));
        assert!(w(&[[0.0, 0.0], [f64::NAN, 0.0]]).starts_with("row 1: NaN e-folds"));
        assert!(w(&[[0.0, 0.0]]).contains("2 to 100000 rows"));
        let power = |rows: &[[f64; 2]]| PrimordialTable::new(rows.into()).unwrap_err().to_string();
        assert!(power(&[[1.0, 1.0], [1.0, 1.0]]).starts_with("row 1: 1 Hz follows 1 Hz"));
        assert!(power(&[[1.0, 1.0], [2.0, 0.0]]).starts_with("row 1: P = 0"));
        assert!(power(&[[-9.0, 1.0], [2.0, 1.0]]).starts_with("row 0: the frequency -9"));
        assert!(power(&[[1e-19, 1.0], [1e-18, 1.0]]).contains("below the pivot"));
    }
}
