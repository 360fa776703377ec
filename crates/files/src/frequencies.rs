//! Lists and files of frequencies.

use crate::{
    ReadError,
    cells::{DELIMITERS, Splitter, comment, header_names, is_blank},
    error::{Located, Problem, quoted},
    limits,
    names::split_unit,
    numbers::{DecimalMarks, is_numeric, parse_number, trimmed},
    text::Lines,
};
use sagenet_cosmology::readable;
use std::{fs::File, io, path::Path};

/// log10(f / Hz) of the frequencies in `HZ,HZ,...`, or in the file of that name, in their order.
///
/// A file has one frequency a line, or one line of them, or a JSON array, or is a table with a
/// column named `f`, `freq`, `frequency` or `log10_f`.
pub fn read_frequencies(list_or_path: &str) -> Result<Vec<f64>, ReadError> {
    let is_list =
        list_or_path.split(',').any(|cell| parse_number(cell).is_some()) && !Path::new(list_or_path).exists();
    let read = || {
        let mut found = Found::default();
        if is_list {
            list_or_path.split(',').try_for_each(|cell| found.push(cell))?;
        } else {
            let missing = |cause: io::Error| {
                Problem::Syntax(format!("{cause}: give a file, or frequencies in Hz such as 1e-9,100"))
            };
            found
                .read(&mut Lines::new(File::open(list_or_path).map_err(missing)?).map_err(Problem::from)?)?;
        }
        if found.log10_f.is_empty() { Err(Problem::Nothing("frequencies").into()) } else { Ok(found.log10_f) }
    };
    read().map_err(|located: Located| {
        located.in_source(if is_list { "the list of frequencies" } else { list_or_path })
    })
}

/// Where a table keeps its frequencies.
struct Column {
    splitter: Splitter,
    index: usize,
    width: usize,
    logarithmic: bool,
    /// A comment that only mentions frequency may be taken for a header.
    in_comment: bool,
}

impl Column {
    fn in_header(line: &str) -> Result<Option<Self>, Problem> {
        let text = header_names(line).replace(" [", "[").replace(" (", "(");
        let mut splitter =
            Splitter::new(DELIMITERS.into_iter().find(|&delimiter| text.contains(delimiter)).unwrap_or(' '));
        let names = splitter.split(&text);
        for (index, name) in names.iter().enumerate() {
            let (plain, unit) = split_unit(name);
            let stem = plain.trim_start_matches("log10").trim_start_matches('_');
            let (stem, suffix) = stem
                .split_once(['_', '/'])
                .map_or((stem, None), |(stem, suffix)| (stem, Some(suffix.to_owned())));
            let unit = unit.or(suffix);
            if ["f", "freq", "freqs", "frequency", "frequencies"].contains(&stem) {
                match unit.as_deref() {
                    None | Some("hz") => {}
                    Some(unit) if unit.ends_with("hz") || unit.contains("yr") => {
                        return Err(Problem::Unit { name: name.to_string(), expected: "Hz" });
                    }
                    Some(_) => continue,
                }
                let width = names.iter().rposition(|name| !name.is_empty()).unwrap_or(0) + 1;
                return Ok(Some(Self {
                    index,
                    width,
                    logarithmic: plain.starts_with("log10"),
                    in_comment: comment(line).is_some(),
                    splitter,
                }));
            }
        }
        Ok(None)
    }
}

#[derive(Default)]
struct Found {
    log10_f: Vec<f64>,
    marks: DecimalMarks,
    logarithmic: bool,
}

impl Found {
    fn push(&mut self, cell: &str) -> Result<(), Problem> {
        if self.log10_f.len() == limits::FREQUENCIES {
            return Err(Problem::OverLimit { what: "the number of frequencies", limit: limits::FREQUENCIES });
        }
        if trimmed(cell).is_empty() {
            return Err(Problem::Syntax("a frequency is empty: fill it in or remove it".into()));
        }
        self.marks.notice(cell);
        let value = self.marks.parse("a frequency", cell)?;
        let log10_f = if self.logarithmic { value } else { value.log10() };
        self.log10_f.push(log10_f);
        if log10_f.is_finite() { Ok(()) } else { Err(Problem::Frequency(readable(value))) }
    }

    fn read(&mut self, lines: &mut Lines) -> Result<(), Located> {
        let (mut column, mut titles, mut is_json, mut was_a_row) = (None::<Column>, 0, false, false);
        while let Some((line, text)) = lines.next_line()? {
            let at = |problem: Problem| problem.at(line);
            is_json |= self.log10_f.is_empty() && trimmed(&text).starts_with('[');
            let words = || {
                text.split(|c: char| DELIMITERS.contains(&c) || "[]\"".contains(c))
                    .filter(|word| !trimmed(word).is_empty())
            };
            let is_comment = comment(&text).is_some();
            if is_blank(&text) || (is_comment && !self.log10_f.is_empty()) {
                continue;
            }
            if is_json {
                words().try_for_each(|word| self.push(word)).map_err(at)?;
                continue;
            }
            // A line that starts with a digit is data, however faulty, and never a title.
            let is_data = |column: &mut Option<Column>| match column {
                Some(column) if column.index > 0 => {
                    column.splitter.split(&text).get(column.index).is_some_and(|cell| is_numeric(cell))
                }
                _ => false,
            };
            let starts_as_a_number = words()
                .next()
                .is_some_and(|word| is_numeric(word) || word.starts_with(|c: char| c.is_ascii_digit()));
            if self.log10_f.is_empty() && (is_comment || !(starts_as_a_number || is_data(&mut column))) {
                titles += 1;
                if titles > limits::PREAMBLE_LINES {
                    return Err(at(Problem::OverLimit {
                        what: "the number of lines before the first frequency",
                        limit: limits::PREAMBLE_LINES,
                    }));
                }
                match Column::in_header(&text).map_err(at)? {
                    None if !is_comment
                        && column.as_ref().is_some_and(|column| column.width == 1 && !column.in_comment) =>
                    {
                        self.push(&text).map_err(at)?
                    }
                    named => column = named.or(column),
                }
                continue;
            }
            self.logarithmic = column.as_ref().is_some_and(|column| column.logarithmic);
            was_a_row = self.read_row(&text, column.as_mut(), was_a_row).map_err(at)?;
        }
        Ok(())
    }

    /// Returns whether the line was a row of several frequencies, which must then be the only line.
    fn read_row(
        &mut self,
        text: &str,
        column: Option<&mut Column>,
        after_a_row: bool,
    ) -> Result<bool, Problem> {
        let bare = trimmed(text.split('#').next().unwrap_or_default())
            .trim_end_matches([';', ','])
            .trim_matches('"');
        let (is_named, several) = (column.is_some(), bare.contains(DELIMITERS));
        if let Some(column) = column.filter(|column| column.width > 1 && (several || !column.in_comment)) {
            if !text.contains(column.splitter.delimiter) {
                column.splitter = Splitter::new(
                    DELIMITERS.into_iter().find(|&delimiter| bare.contains(delimiter)).unwrap_or(' '),
                );
            }
            self.marks.semicolons = column.splitter.delimiter == ';';
            let cells = column.splitter.split(text);
            let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            if cells.len() < column.width || filled > column.width {
                return Err(Problem::CellCount { found: cells.len(), expected: column.width });
            }
            return self.push(&cells[column.index]).map(|()| false);
        }
        // Without a header, 1,5 could be one frequency or two.
        let could_be_one = !several || (is_numeric(bare) && !bare.contains('.'));
        if could_be_one && !after_a_row && (is_named || !several || bare.starts_with("0,")) {
            return self.push(bare).map(|()| false);
        }
        if could_be_one || after_a_row || !self.log10_f.is_empty() {
            let advice = "it could be a decimal comma or several columns. \
                          Put a header above that names the column of frequencies `f`";
            return Err(Problem::Syntax(format!("{} is ambiguous: {advice}", quoted(bare))));
        }
        let delimiter = DELIMITERS.into_iter().find(|&delimiter| bare.contains(delimiter)).unwrap_or(' ');
        Splitter::new(delimiter)
            .split(text)
            .iter()
            .filter(|cell| !cell.is_empty())
            .try_for_each(|cell| self.push(cell))
            .map(|()| true)
    }
}
