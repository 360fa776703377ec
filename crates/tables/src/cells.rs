//! A line of a table, cut into cells.

use crate::numbers::trimmed;
use std::borrow::Cow;

/// What may stand between cells, the least ambiguous first. A space stands for any run of white space.
pub const DELIMITERS: [char; 5] = ['\t', ';', ',', '|', ' '];

/// The text of a `#` comment.
pub fn comment(line: &str) -> Option<&str> {
    trimmed(line).strip_prefix('#').map(|rest| rest.trim_start_matches('#'))
}

/// A header's names. In a comment, extra tabs only line them up with the columns.
pub fn header_names(line: &str) -> String {
    let Some(names) = comment(line) else { return line.into() };
    let mut characters: Vec<char> = names.chars().collect();
    characters.dedup_by(|next, last| (*next, *last) == ('\t', '\t'));
    characters.into_iter().collect()
}

/// Whether a line holds nothing, as a spreadsheet's empty row does.
pub fn is_blank(line: &str) -> bool {
    trimmed(line).chars().all(|character| DELIMITERS.contains(&character) || character == '"')
}

pub struct Splitter {
    pub delimiter: char,
    /// Built on the first line with quotes, as building it is slow.
    quoted: Option<Box<csv_core::Reader>>,
}

impl Splitter {
    pub fn new(delimiter: char) -> Self {
        Self { delimiter, quoted: None }
    }

    pub fn split<'a>(&mut self, line: &'a str) -> Vec<Cow<'a, str>> {
        let by_spaces = self.delimiter == ' ';
        match (line.contains('"'), by_spaces) {
            (false, false) => line.split(self.delimiter).map(|cell| trimmed(cell).into()).collect(),
            (false, true) => line
                .split_whitespace()
                .take_while(|cell| !cell.starts_with('#'))
                .map(|cell| trimmed(cell).into())
                .collect(),
            (true, _) => self
                .split_quoted(line)
                .into_iter()
                .filter(|cell| !(by_spaces && cell.is_empty()))
                .map(Cow::Owned)
                .collect(),
        }
    }

    fn split_quoted(&mut self, line: &str) -> Vec<String> {
        let reader = self.quoted.get_or_insert_with(|| {
            Box::new(csv_core::ReaderBuilder::new().delimiter(self.delimiter as u8).build())
        });
        reader.reset();
        let (mut bytes, mut ends) = (vec![0; line.len() + 1], vec![0; line.len() + 2]);
        let (_, _, written, ended) = reader.read_record(line.as_bytes(), &mut bytes, &mut ends);
        // An empty input tells the reader that the record is over.
        let last = reader.read_record(&[], &mut bytes[written..], &mut ends[ended..]).3;
        let cell = |start: &mut usize, &end: &usize| {
            Some(String::from_utf8_lossy(bytes.get(std::mem::replace(start, end)..end)?).into_owned())
        };
        // After a space, CSV takes quotes for part of the cell.
        ends[..ended + last]
            .iter()
            .scan(0, cell)
            .map(|cell| trimmed(trimmed(&cell).trim_matches('"')).into())
            .collect()
    }
}

/// Whether text starts with a spreadsheet's error, which looks like a comment.
pub fn starts_with_an_error(text: &str) -> bool {
    ["#N/A", "#REF!", "#NUM!", "#NULL!", "#VALUE!", "#DIV/0!", "#NAME?"]
        .iter()
        .any(|error| text.starts_with(error))
}
