//! Which column of a file holds its frequencies, and in what unit. The rules:
//!
//! 1. It is the one that the header names as a frequency. Without such a name it is the first.
//! 2. A unit in its name is converted, and so is `log10`. Any other unit or logarithm is refused.
//! 3. With no unit in its name it is in Hz, unless a line above speaks of another unit or of logarithms.

use crate::{
    ReadError,
    column_names::{NOT_FREQUENCIES, Name, is_among, other_unit_in, words},
    columns::Columns,
    error::{Problem, quoted},
};
use sagenet_cosmology::{constants::HZ_PER_INVERSE_MPC, internal::readable};

impl Columns {
    /// The number of the column that the header names as the frequency.
    pub fn frequency_index(&self) -> Option<usize> {
        self.header.as_ref()?.names.iter().position(|name| Name::of(&words(name)).is_frequency())
    }

    /// The frequencies of column `index` in Hz, each above 0.
    pub fn hertz(&self, index: usize) -> Result<Vec<f64>, ReadError> {
        let (logarithmic, unit) = self.scale_of(index)?;
        self.scaled(index, logarithmic, unit)
    }

    /// The same of a column of wavenumbers in 1/Mpc.
    pub(crate) fn hertz_of_wavenumbers(
        &self,
        index: usize,
        logarithmic: bool,
    ) -> Result<Vec<f64>, ReadError> {
        self.scaled(index, logarithmic, HZ_PER_INVERSE_MPC)
    }

    fn scaled(&self, index: usize, logarithmic: bool, unit: f64) -> Result<Vec<f64>, ReadError> {
        let convert = |(row, &value): (usize, &f64)| {
            let hertz = unit * if logarithmic { 10f64.powf(value) } else { value };
            if hertz > 0.0 && hertz.is_finite() {
                Ok(hertz)
            } else {
                Err(self.error(Some(row), Problem::Frequency(readable(value))))
            }
        };
        self.column(index)?.iter().enumerate().map(convert).collect()
    }

    /// Whether the column holds log10, and Hz in its unit.
    pub fn scale_of(&self, index: usize) -> Result<(bool, f64), ReadError> {
        let refuse = |line: usize, text: &str| {
            let advice = "name the column `f` for Hz, `log10_f`, or with its unit, as `f [mHz]`";
            Err(self.on_line(Some(line), format!("{} is not a frequency in Hz: {advice}", quoted(text))))
        };
        let mut logarithmic = false;
        if let Some((header, text)) =
            self.header.as_ref().and_then(|header| Some((header, header.names.get(index)?)))
        {
            let name = Name::of(&words(text));
            let is_prose = header.in_comment
                && !is_among(name.quantity, &NOT_FREQUENCIES)
                && !text.contains(['[', '('])
                && name.logarithm.is_none();
            match (name.is_frequency(), name.logarithm, name.unit()) {
                (true, None | Some("log10"), Ok(Some(unit))) => return Ok((name.logarithm.is_some(), unit)),
                (true, None | Some("log10"), Ok(None)) => logarithmic = name.logarithm.is_some(),
                (false, ..) if is_prose => {}
                _ => return refuse(header.line, text),
            }
        }
        // "Column 1: Log10 of the frequency, in Hz" names it too.
        let describes = |text: &str| matches!(words(&text.to_lowercase())[..], ["column", number, "log10", .., "hz"] if number.parse() == Ok(index + 1) && text.contains("requenc"));
        if self.preamble.iter().any(|(_, text)| describes(text)) {
            return Ok((true, 1.0));
        }
        let named_on =
            self.header.as_ref().filter(|_| self.frequency_index().is_some()).map(|header| header.line);
        let prose = self.preamble.iter().filter(|(line, _)| Some(*line) != named_on);
        match prose.into_iter().find_map(|(line, text)| Some((*line, other_unit_in(text)?))) {
            Some((line, word)) if !(logarithmic && word.starts_with("log")) => refuse(line, &word),
            _ => Ok((logarithmic, 1.0)),
        }
    }
}
