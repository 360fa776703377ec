//! A file of numbers in columns: text, JSON or `.npy`. The rules for text:
//!
//! 1. The rows start at the first line that starts with a number, or has numbers under a header.
//! 2. That line sets the delimiter and the number of columns.
//! 3. The header is the last line above it with a name for each column, in a comment or not.
//! 4. Under a header only the columns that are asked for must be numbers. Without one, all must.

use crate::{
    ReadError, Request,
    cells::{DELIMITERS, Splitter, header_names, is_blank, starts_with_an_error},
    error::{Located, Problem, quoted},
    json::{self, Found},
    limits,
    numbers::{DecimalMarks, is_numeric, trimmed},
    numpy::{self, read_npy},
    quantity::Label,
    text::Lines,
};
use std::{
    fs::File,
    io::{BufRead, BufReader},
};

/// The columns' names.
pub(crate) struct Header {
    pub(crate) line: usize,
    pub(crate) names: Vec<String>,
    /// A comment may be prose that happens to have as many words as there are columns.
    pub(crate) in_comment: bool,
}

/// Columns of numbers, with what stands above them.
#[derive(Default)]
pub struct Columns {
    pub(crate) source_name: String,
    row: Option<&'static str>,
    pub(crate) header: Option<Header>,
    /// The titles, comments and header, each with its line.
    pub(crate) preamble: Vec<(usize, String)>,
    /// Each column, or what is wrong with its first cell that is no number.
    columns: Vec<Result<Vec<f64>, (usize, String)>>,
    /// Each row's line. An array has none.
    lines: Vec<usize>,
    seems_cut_short: bool,
}

fn is_comment(line: &str) -> bool {
    let line = trimmed(line);
    line.starts_with(['#', '%', '!']) && !starts_with_an_error(line) || line.starts_with("//")
}

/// A row's cells, without a comment or empty cells at its end.
fn cells(splitter: &mut Splitter, line: &str) -> Vec<String> {
    let end = line
        .match_indices('#')
        .map(|(at, _)| at)
        .find(|&at| line[..at].ends_with([' ', '\t']) || is_numeric(&line[..at]));
    let mut cells: Vec<String> = splitter
        .split(trimmed_tabs(&line[..end.unwrap_or(line.len())]))
        .into_iter()
        .map(Into::into)
        .collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Tabs may only indent a row.
fn trimmed_tabs(line: &str) -> &str {
    line.trim_start_matches('\t')
}

/// The names on a line, if there are `width` of them. A unit in brackets belongs to the name before it.
fn names(line: &str, width: usize) -> Option<Vec<String>> {
    const MOST_WORDS: usize = 4;
    // Any title has one cell, so several words are a name only if we know it.
    let is_one_name = |name: &str| !name.contains(' ') || Label::of(name).is_some();
    let mut depth = 0;
    let in_brackets = |character: char| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        if depth > 0 && character == ' ' { '_' } else { character }
    };
    let text: String = header_names(&line.replacen(['%', '!'], "#", usize::from(is_comment(line))))
        .chars()
        .map(in_brackets)
        .collect();
    let text = text.replace(" [", "[").replace(" (", "(");
    // Names may hold single spaces, where wider gaps set them apart.
    let by_gaps = text.split("  ").map(trimmed).filter(|name| !name.is_empty()).map(String::from).collect();
    let present = DELIMITERS.into_iter().filter(|&delimiter| delimiter == ' ' || text.contains(delimiter));
    let mut splits = present.map(|delimiter| cells(&mut Splitter::new(delimiter), &text)).chain([by_gaps]);
    let is_bullet = |name: &str| !name.is_empty() && !name.contains(char::is_alphanumeric);
    let is_prose =
        |name: &String| is_numeric(name) || is_bullet(name) || name.split_whitespace().count() > MOST_WORDS;
    splits.find(|names: &Vec<String>| {
        names.len() == width && !names.iter().any(is_prose) && (width != 1 || is_one_name(&names[0]))
    })
}

/// The delimiter that cuts a line into numbers, or else the first that it has.
fn delimiter_of(line: &str) -> char {
    let present = DELIMITERS.into_iter().filter(|&delimiter| line.contains(delimiter));
    let gives_numbers =
        |&delimiter: &char| cells(&mut Splitter::new(delimiter), line).iter().all(|cell| is_numeric(cell));
    present.clone().find(gives_numbers).or(present.clone().next()).unwrap_or(' ')
}

impl Columns {
    /// Reads a table whose rows hold what `row` says.
    pub(crate) fn read(request: &Request, row: Option<&'static str>) -> Result<Self, ReadError> {
        let path = &request.path;
        let mut columns = Self { source_name: path.display().to_string(), row, ..Self::default() };
        if let Some(arrays) = &request.arrays {
            columns.take_arrays(arrays.clone()).map_err(|problem| columns.error(None, problem))?;
            return Ok(columns);
        }
        let unreadable = |cause| ReadError::of(path, cause);
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        if file.fill_buf().map_err(unreadable)?.starts_with(numpy::MAGIC) {
            let array = read_npy(path)?;
            let [rows, width] = match array.shape[..] {
                [rows] => [rows, 1],
                [rows, width] => [rows, width],
                _ => {
                    return Err(ReadError::of(
                        path,
                        format!("it has the shape {:?}: save one or two dimensions", array.shape),
                    ));
                }
            };
            columns.fill(&array.values, [rows, width]);
        } else {
            let mut lines = Lines::new(file).map_err(unreadable)?;
            columns.read_text(&mut lines).map_err(|located| located.in_source(&columns.source_name))?;
        }
        Ok(columns)
    }

    fn take_arrays(&mut self, arrays: Vec<(String, Vec<f64>)>) -> Result<(), Problem> {
        if arrays.iter().any(|array| array.1.is_empty() || array.1.len() != arrays[0].1.len()) {
            return Err(Problem::Syntax("its columns are empty, or differ in length".into()));
        }
        let (names, columns): (Vec<String>, _) =
            arrays.into_iter().map(|(name, values)| (name, Ok(values))).unzip();
        let is_named = names.iter().any(|name| !name.is_empty());
        (self.header, self.columns) =
            (is_named.then_some(Header { line: 0, names, in_comment: false }), columns);
        Ok(())
    }

    fn read_object(&mut self, (line, text): (usize, String), lines: &mut Lines) -> Result<(), Located> {
        let object = json::read(&(text + "\n" + &lines.rest()?)).map_err(Problem::Syntax)?;
        self.preamble.extend(object.prose.into_iter().map(|text| (line, text)));
        match object.table {
            Found::Columns(arrays) => self.take_arrays(arrays)?,
            Found::Rows(rows) => {
                self.fill(&rows.concat(), [rows.len(), rows[0].len()]);
                let names = object.names.filter(|names| names.len() == self.width());
                self.header = names.map(|names| Header { line: 0, names, in_comment: false });
            }
        }
        Ok(())
    }

    /// Takes an array row by row, or if it is a few long rows, as `np.array([f, psd])` is, as its columns.
    fn fill(&mut self, values: &[f64], [rows, width]: [usize; 2]) {
        const MOST_COLUMNS: usize = 4;
        self.columns = if values.is_empty() {
            Vec::new()
        } else if rows <= MOST_COLUMNS && width > MOST_COLUMNS || rows == 1 {
            values.chunks(width).map(|column| Ok(column.into())).collect()
        } else {
            (0..width).map(|column| Ok(values[column..].iter().step_by(width).copied().collect())).collect()
        };
    }

    fn read_text(&mut self, lines: &mut Lines) -> Result<(), Located> {
        let Some((line, text)) = self.read_preamble(lines)? else { return Ok(()) };
        if trimmed(&text).starts_with('[') {
            return self.read_brackets((line, text), lines);
        }
        if trimmed(&text).starts_with('{') {
            return self.read_object((line, text), lines);
        }
        let header_of = |width: usize| {
            let in_line = |(line, text): &(usize, String)| {
                Some(Header { line: *line, names: names(text, width)?, in_comment: is_comment(text) })
            };
            self.preamble.iter().rev().find_map(in_line)
        };
        let mut splitter = Splitter::new(delimiter_of(&text));
        let mut width = cells(&mut splitter, &text).len();
        if self.row.is_none()
            && splitter.delimiter == ','
            && width == 2
            && is_numeric(&text)
            && header_of(2).is_none()
        {
            if header_of(1).is_none() && !trimmed(&text).starts_with("0,") {
                let advice =
                    "it could be a decimal comma or two columns. Put a header above that names the columns";
                return Err(
                    Problem::Syntax(format!("{} is ambiguous: {advice}", quoted(trimmed(&text)))).at(line)
                );
            }
            (splitter, width) = (Splitter::new(' '), 1);
        }
        self.header = header_of(width);
        self.columns = vec![Ok(Vec::new()); width];

        let mut marks = DecimalMarks::default();
        marks.semicolons = splitter.delimiter == ';';
        let (mut next, mut exponent_digits) = (Some((line, text)), [0; 2]);
        while let Some((line, text)) = next {
            if !is_blank(&text) && !is_comment(&text) {
                let cells = cells(&mut splitter, &text);
                self.push(line, &cells, &mut marks).map_err(|problem| problem.at(line))?;
                let exponent =
                    cells.last().and_then(|cell| cell.rsplit_once(['e', 'E'])).map_or("", |parts| parts.1);
                exponent_digits = [exponent_digits[1], exponent.trim_start_matches(['+', '-']).len()];
            }
            // 1.5e-06 cut short is still a number, and a very different one.
            self.seems_cut_short = lines.lacks_last_ending
                && text.ends_with(|last: char| last.is_ascii_digit() || last == '.')
                && !text.contains('#')
                && exponent_digits[1] < exponent_digits[0];
            next = lines.next_line()?;
        }
        Ok(())
    }

    /// Keeps the lines above the first row, and returns that row.
    fn read_preamble(&mut self, lines: &mut Lines) -> Result<Option<(usize, String)>, Located> {
        while let Some((line, text)) = lines.next_line()? {
            if is_blank(&text) {
                continue;
            }
            let cells = cells(&mut Splitter::new(delimiter_of(&text)), &text);
            // A line that starts with a digit is a row, however faulty, and never a title.
            let first = cells.first().map_or("", |cell| cell.trim_start_matches(['[', ' ']));
            let starts_as_a_row = is_numeric(first)
                || self.preamble.is_empty() && trimmed(&text).starts_with('{')
                || first.starts_with(|first: char| first.is_ascii_digit())
                || first.is_empty() && text.contains('[') && cells.len() == 1;
            let is_under_a_header =
                self.preamble.last().is_some_and(|above| names(&above.1, cells.len()).is_some());
            if !is_comment(&text)
                && (starts_as_a_row || is_under_a_header && cells.iter().any(|cell| is_numeric(cell)))
            {
                return Ok(Some((line, text)));
            }
            if self.preamble.len() == limits::PREAMBLE_LINES {
                return Err(Problem::OverLimit {
                    what: "the number of lines before the first row",
                    limit: limits::PREAMBLE_LINES,
                }
                .at(line));
            }
            self.preamble.push((line, text));
        }
        Ok(None)
    }

    fn push(&mut self, line: usize, cells: &[String], marks: &mut DecimalMarks) -> Result<(), Problem> {
        let width = self.columns.len();
        if cells.len() > width || cells.len() < width && self.header.is_none() {
            let advice = "look for a missing value, or a decimal comma";
            return Err(Problem::Syntax(format!(
                "{}the row has {} cells and the first has {width}: {advice}",
                self.row.map(|row| format!("expected {row}, but ")).unwrap_or_default(),
                cells.len()
            )));
        }
        let limit = limits::ROWS.min(limits::NUMBERS / width.max(1));
        if self.lines.len() == limit {
            return Err(Problem::OverLimit { what: "the number of rows", limit });
        }
        self.lines.push(line);
        for (index, column) in self.columns.iter_mut().enumerate() {
            let Ok(values) = column else { continue };
            let cell = cells.get(index).map_or("", String::as_str);
            marks.notice(cell);
            match marks.parse(format_args!("column {}", index + 1), cell) {
                Ok(value) => values.push(value),
                Err(problem) if self.header.is_none() => return Err(problem),
                Err(problem) => *column = Err((line, problem.to_string())),
            }
        }
        Ok(())
    }

    /// A JSON array of numbers, or of rows of them.
    fn read_brackets(&mut self, first: (usize, String), lines: &mut Lines) -> Result<(), Located> {
        let (mut values, mut row_ends, mut depth, mut next) = (Vec::new(), Vec::new(), 0, Some(first));
        while let Some((line, text)) = next {
            for part in text.split_inclusive(']').filter(|_| !is_comment(&text)) {
                for word in part
                    .split(|mark: char| DELIMITERS.contains(&mark) || "[]\"".contains(mark))
                    .filter(|word| !trimmed(word).is_empty())
                {
                    values.push(
                        DecimalMarks::default().parse("a value", word).map_err(|problem| problem.at(line))?,
                    );
                }
                depth += part.matches('[').count() as isize - isize::from(part.ends_with(']'));
                row_ends.extend(
                    (part.ends_with(']') && values.len() > row_ends.last().copied().unwrap_or(0))
                        .then_some(values.len()),
                );
            }
            if values.len() > limits::ROWS {
                return Err(Problem::OverLimit { what: "the number of values", limit: limits::ROWS }.at(line));
            }
            next = lines.next_line()?;
        }
        let width = row_ends.first().copied().unwrap_or(0);
        if depth != 0
            || values.len() != width * row_ends.len()
            || (1..).zip(&row_ends).any(|(row, &end)| end != row * width)
        {
            return Err(Problem::Syntax("the array is cut short, or its rows differ in length".into()).into());
        }
        self.fill(&values, [row_ends.len(), width]);
        Ok(())
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// A column's numbers.
    pub fn column(&self, index: usize) -> Result<&[f64], ReadError> {
        match self.columns.get(index) {
            Some(Ok(values)) => Ok(values),
            Some(Err((line, problem))) => Err(self.on_line(Some(*line), problem)),
            None if self.columns.is_empty() => Err(self.error(
                None,
                Problem::Nothing(if self.row.is_some() { "rows of numbers" } else { "frequencies" }),
            )),
            None => {
                Err(self.error(None, format!("it has {} columns, and needs {}", self.width(), index + 1)))
            }
        }
    }

    /// Refuses a file that stops in the middle of its last number, as a broken download does.
    pub fn require_whole(&self) -> Result<(), ReadError> {
        let problem = "the file seems cut short: download it again, or end the line";
        if self.seems_cut_short { Err(self.on_line(self.lines.last().copied(), problem)) } else { Ok(()) }
    }

    /// A fault of a row, counted from 0, or of the whole file.
    pub fn error(&self, row: Option<usize>, problem: impl std::fmt::Display) -> ReadError {
        match row.map(|row| self.lines.get(row).ok_or(row)) {
            Some(Err(row)) => self.on_line(None, format!("row {row}: {problem}")),
            line => self.on_line(line.and_then(Result::ok).copied(), problem),
        }
    }

    /// A fault of a line, or of the whole file.
    pub fn on_line(&self, line: Option<usize>, problem: impl ToString) -> ReadError {
        Located(line, Problem::Syntax(problem.to_string())).in_source(&self.source_name)
    }
}
