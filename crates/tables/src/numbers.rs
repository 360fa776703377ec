//! Numbers as people and programs spell them.

use crate::error::Problem;
pub use sagenet_cosmology::internal::trimmed;
use sagenet_cosmology::{Parameter, internal::Field};

/// A number with a decimal point. It may have a Unicode minus, Fortran's `d`, or YAML's `.inf`.
pub fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let plain =
            trimmed(text).to_lowercase().replace(['\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'], "-");
        plain.replace('d', "e").replace(".inf", "inf").replace(".nan", "nan").parse().ok()
    })
}

/// Whether a cell is a number with either decimal mark.
pub fn is_numeric(text: &str) -> bool {
    parse_number(&text.replace(',', ".")).is_some()
}

/// Whether `mark` in this number could be grouping thousands, as in 1,500.
fn could_be_grouped(text: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let parts = text.trim_start_matches(['+', '-', '\u{2212}']).split_once(mark);
    parts.is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && digits(whole)
            && digits(rest)
    })
}

/// The decimal marks that a file has shown beyond doubt.
#[derive(Clone, Copy, Debug, Default)]
pub struct DecimalMarks {
    comma: bool,
    point: bool,
    /// Semicolons between cells are the sign of a decimal comma.
    pub semicolons: bool,
}

impl DecimalMarks {
    pub fn notice(&mut self, text: &str) {
        self.comma = self.comma || (text.contains(',') && !could_be_grouped(text, ','));
        self.point = self.point || (text.contains('.') && !could_be_grouped(text, '.'));
    }

    /// The value of `name`, unless it is not a number or could be either of two.
    pub fn parse(&self, name: impl std::fmt::Display, text: &str) -> Result<f64, Problem> {
        let text = trimmed(text);
        if text.is_empty() {
            return Err(Problem::Empty { name: name.to_string() });
        }
        let comma_is_decimal = (self.comma || self.semicolons) && !self.point;
        if (self.comma && could_be_grouped(text, '.')) || (!comma_is_decimal && could_be_grouped(text, ',')) {
            return Err(Problem::Ambiguous { name: name.to_string(), text: text.into() });
        }
        let value = parse_number(text).or_else(|| parse_number(&text.replace(',', ".")));
        value.ok_or_else(|| Problem::NotANumber { name: name.to_string(), text: text.into() })
    }

    /// The value of a parameter. `cr` may be true or false.
    pub fn parse_field(&self, field: Field, text: &str) -> Result<f64, Problem> {
        let is_word =
            |word: &str| field.parameter == Parameter::Cr && trimmed(text).eq_ignore_ascii_case(word);
        if is_word("true") || is_word("false") {
            Ok(f64::from(is_word("true")))
        } else {
            self.parse(field, text)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_before_three_digits_is_read_only_when_the_file_has_settled_it() {
        let after = |seen: &str, text: &str| {
            let mut marks = DecimalMarks::default();
            marks.notice(seen);
            marks.parse("x", text).ok()
        };
        assert_eq!(
            [after("0,5", "1,500"), after("0.5", "1.500"), after("7", "1.500"), after("7", "0,500")],
            [1.5, 1.5, 1.5, 0.5].map(Some)
        );
        assert_eq!(
            [after("0.5", "1,500"), after("7", "1,500"), after("0,5", "1.500"), after("7", "1,500.5")],
            [None; 4]
        );
    }
}
