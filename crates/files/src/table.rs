//! Tables of points: CSV, TSV, `numpy.savetxt` and Cobaya chains.

use crate::{
    cells::{DELIMITERS, Splitter, comment, header_names, is_blank},
    error::{Located, Problem},
    limits,
    names::Field,
    numbers::{DecimalMarks, is_numeric},
    text::Lines,
};
use sagenet_cosmology::ParametersBuilder;

/// A line that may be the header.
pub(crate) struct Header {
    pub(crate) line: usize,
    text: String,
    delimiter: char,
    names: Vec<String>,
    /// The columns whose names are a parameter's, or nearly.
    known: Vec<usize>,
}

impl Header {
    /// Reads a line with the delimiter that shows the most parameters, if any shows one.
    pub(crate) fn candidate(line: usize, text: &str) -> Option<Self> {
        let with = |delimiter: char| {
            let mut names: Vec<String> =
                Splitter::new(delimiter).split(&header_names(text)).into_iter().map(Into::into).collect();
            while names.pop_if(|name| name.is_empty()).is_some() {}
            let known = (0..names.len())
                .filter(|&column| !matches!(Field::named(&names[column]), Ok(None)))
                .collect();
            Self { line, text: text.into(), delimiter, names, known }
        };
        // `max_by_key` takes the last of equals, and a line without any delimiter is best read as split by spaces.
        let present =
            DELIMITERS.into_iter().rev().filter(|&delimiter| delimiter == ' ' || text.contains(delimiter));
        present.map(with).max_by_key(|header| header.known.len()).filter(|header| !header.known.is_empty())
    }

    /// A title may mention parameters too, but fewer, or among more words.
    pub(crate) fn is_no_worse_than(&self, other: &Self) -> bool {
        (self.known.len(), other.names.len()) >= (other.known.len(), self.names.len())
    }

    /// How a line is laid out, if it is a row of this table: its delimiter, and whether it starts
    /// with an index that the header leaves unnamed.
    pub(crate) fn layout_of(&self, line: &str) -> Option<(char, bool)> {
        // `numpy.savetxt` writes its header as given, whatever the delimiter.
        let others = DELIMITERS.into_iter().filter(|_| comment(&self.text).is_some() && self.names.len() > 1);
        [self.delimiter].into_iter().chain(others).find_map(|delimiter| {
            let cells = Splitter::new(delimiter).split(line);
            let filled = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
            let indexed = delimiter == ' '
                && self.text.starts_with(' ')
                && filled == self.names.len() + 1
                && cells[0] == "0";
            let cells = &cells[usize::from(indexed)..];
            let fits = cells.len() >= self.names.len() && filled <= self.names.len() + usize::from(indexed);
            (fits && self.known.iter().any(|&column| is_numeric(&cells[column])))
                .then_some((delimiter, indexed))
        })
    }
}

pub(crate) struct Table {
    header_text: String,
    width: usize,
    indexed: bool,
    /// Each parameter's column, with plain values before logarithms, which carry fewer digits.
    fields: Vec<(usize, Field)>,
    splitter: Splitter,
    marks: DecimalMarks,
}

impl Table {
    /// Returns the table, and the names of the columns that it ignores.
    pub(crate) fn new(header: Header, layout: Option<(char, bool)>) -> Result<(Self, Vec<String>), Located> {
        let (delimiter, indexed) = layout.unwrap_or((header.delimiter, false));
        let (mut fields, mut ignored) = (Vec::new(), Vec::new());
        for (column, name) in header.names.iter().enumerate() {
            match Field::named(name).map_err(|problem| problem.at(header.line))? {
                Some(field) => fields.push((column + usize::from(indexed), field)),
                None => ignored.push(name.clone()),
            }
        }
        fields.sort_by_key(|(_, field)| field.logarithmic);
        let mut marks = DecimalMarks::default();
        marks.semicolons = delimiter == ';';
        let width = header.names.len() + usize::from(indexed);
        Ok((
            Self {
                header_text: header.text,
                width,
                indexed,
                fields,
                splitter: Splitter::new(delimiter),
                marks,
            },
            ignored,
        ))
    }

    pub(crate) fn next_row(
        &mut self,
        lines: &mut Lines,
    ) -> Result<Option<(usize, ParametersBuilder)>, Located> {
        while let Some((line, mut text)) = lines.next_line()? {
            // Files that were joined end to end repeat their header.
            if is_blank(&text)
                || comment(&text).is_some() && !self.is_a_row_despite_its_hash(&text)
                || text.trim_start_matches('\u{feff}') == self.header_text
            {
                self.refuse_another_header(line, &text)?;
                continue;
            }
            while self.has_open_quote(&text) {
                let unclosed =
                    Problem::Syntax("a quoted cell starts here and never ends: close its quote".into());
                text = match lines.next_line()? {
                    Some((_, more)) if text.len() < limits::LINE_BYTES => text + "\n" + &more,
                    _ => return Err(unclosed.at(line)),
                };
            }
            return self.parse(&text).map(|values| Some((line, values))).map_err(|problem| problem.at(line));
        }
        Ok(None)
    }

    /// Whether a line that starts with `#` is a row all the same, as with a label `#3` or a spreadsheet's `#N/A`.
    fn is_a_row_despite_its_hash(&mut self, text: &str) -> bool {
        let cells = self.splitter.split(text);
        let rest_are_numbers = self
            .fields
            .iter()
            .all(|&(column, _)| column == 0 || cells.get(column).is_some_and(|cell| is_numeric(cell)));
        let first_is_a_parameter = self.fields.iter().any(|&(column, _)| column == 0);
        cells.len() == self.width
            && rest_are_numbers
            && if first_is_a_parameter {
                cells[0].ends_with(['!', '?', 'A']) && !cells[0].contains(' ')
            } else {
                true
            }
    }

    /// Chains that were joined end to end may order their columns differently.
    fn refuse_another_header(&self, line: usize, text: &str) -> Result<(), Located> {
        let words = |text: &str| text.split_whitespace().collect::<String>();
        let is_header = |header: Header| {
            header.names.len() == self.width && header.known.len() >= self.fields.len().max(2)
        };
        if comment(&self.header_text).is_some()
            && words(text) != words(&self.header_text)
            && Header::candidate(line, text).is_some_and(is_header)
        {
            return Err(Problem::Syntax(
                "a second, different header starts here: give each table its own file".into(),
            )
            .at(line));
        }
        Ok(())
    }

    fn has_open_quote(&self, text: &str) -> bool {
        let opens_a_cell =
            || text.split(self.splitter.delimiter).any(|cell| cell.trim_start().starts_with('"'));
        text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1 && opens_a_cell()
    }

    fn parse(&mut self, text: &str) -> Result<ParametersBuilder, Problem> {
        let cells = self.splitter.split(text);
        if cells.len() < self.width || cells[self.width..].iter().any(|cell| !cell.is_empty()) {
            return Err(Problem::CellCount {
                found: cells.len(),
                expected: self.width - usize::from(self.indexed),
            });
        }
        self.fields.iter().for_each(|&(column, _)| self.marks.notice(&cells[column]));
        let mut values = ParametersBuilder::default();
        self.fields
            .iter()
            .try_for_each(|&(column, field)| field.insert_text(&mut values, &cells[column], &self.marks))?;
        Ok(values)
    }
}
