//! Tables of points: CSV, TSV, `numpy.savetxt` and Cobaya chains.

use crate::{
    cells::{DELIMITERS, Splitter, comment, header_names, is_blank, starts_with_an_error},
    entries::{Given, TableCache, WEIGHT, is_extension},
    error::{Located, Problem, quoted},
    limits,
    numbers::{DecimalMarks, is_numeric},
    potential::{self, Potentials},
    run::{MASSLESS, SCALAR_TILT},
    text::Lines,
};
use sagenet_cosmology::{
    Parameter,
    internal::{Field, Part, Synonym},
};
use sagenet_inflation::Choice;

const FORMULA: &str = "formula";

/// This marks a chain's header even if its run fixed the whole point.
const CHAIN_COLUMN: &str = "minuslogpost";

/// From another code's value to ours.
type Conversion = fn(f64) -> f64;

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
    pub(crate) fn candidate(line: usize, text: &str, potentials: &Potentials) -> Option<Self> {
        let with = |delimiter: char| {
            let mut names: Vec<String> =
                Splitter::new(delimiter).split(&header_names(text)).into_iter().map(Into::into).collect();
            while names.pop_if(|name| name.is_empty()).is_some() {}
            let known = (0..names.len())
                .filter(|&column| {
                    !matches!(Field::named(&names[column]), Ok(None))
                        || potentials.claims(&names[column])
                        || names[column] == CHAIN_COLUMN
                })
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
    /// The columns that hold tables' paths or the damping, and those under CAMB's or CLASS's names.
    extensions: Vec<(usize, String)>,
    synonyms: Vec<(usize, Parameter, Conversion)>,
    weight: Option<usize>,
    ln_weight: Option<usize>,
    /// In our own output: the column for the text of a potential that is given as `formula`.
    formula: Option<usize>,
    /// Whether it is our own output, which also has the values that a potential gave.
    is_our_output: bool,
    scalar_tilt: Option<usize>,
    /// The column of CLASS's `N_ur`, and what makes that `DN_eff`.
    massless_neutrinos: Option<(usize, f64)>,
    /// Those of a chain's run.
    parts: Choice,
    /// Each column's name, and the factor that its values need.
    names: Vec<(String, f64)>,
    /// The other columns, with their names.
    pub(crate) ignored: Vec<(usize, String)>,
    pub(crate) header_line: usize,
    first_column: FirstColumn,
}

/// What is known of the first column, which decides whether `#3` there is a label or a row commented out.
#[derive(Clone, Copy, PartialEq)]
enum FirstColumn {
    Numbers,
    MaybeLabels,
    HashLabels,
}

/// As nested samplers name the natural logarithm of the weight: `log_weight`, `log_w`, `logwt` and the like.
fn is_ln_weight(name: &str) -> bool {
    let bare = name.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "");
    let stem = bare.strip_prefix("log").or(bare.strip_prefix("ln"));
    stem.is_some_and(|stem| ["w", "wt", "wts", "weight", "weights"].contains(&stem))
}

/// Whether a label is one that a spreadsheet gives to a row of sums.
fn is_a_total(label: &str) -> bool {
    const WORDS: [&str; 11] = [
        "total",
        "totals",
        "subtotal",
        "grand total",
        "sum",
        "totale",
        "totaal",
        "summe",
        "gesamt",
        "somme",
        "suma",
    ];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(label.trim_end_matches([':', ' '])))
}

impl Table {
    pub(crate) fn new(header: Header, layout: Option<(char, bool)>) -> Self {
        let (delimiter, indexed) = layout.unwrap_or((header.delimiter, false));
        let (mut fields, mut extensions, mut ignored) = (Vec::new(), Vec::new(), Vec::new());
        for (column, name) in (usize::from(indexed)..).zip(&header.names) {
            match Field::named(name) {
                Ok(Some(field)) => fields.push((column, field)),
                _ if is_extension(name) => extensions.push((column, name.clone())),
                _ => ignored.push((column, name.clone())),
            }
        }
        fields.sort_by_key(|(_, field)| field.logarithmic);
        let mut marks = DecimalMarks::default();
        marks.semicolons = delimiter == ';';
        let is_labels = |(column, name): &(usize, String)| {
            *column == 0 && !["", "Unnamed: 0", "index"].contains(&name.as_str())
        };
        let is_weight = |name: &str| [WEIGHT, "weights"].contains(&name.to_lowercase().as_str());
        let weight = ignored.iter().position(|column| is_weight(&column.1)).map(|at| ignored.remove(at).0);
        let ln_weight = ignored.iter().position(|column| weight.is_none() && is_ln_weight(&column.1));
        let ln_weight = ln_weight.map(|at| ignored.remove(at).0);
        let unnamed_index = indexed.then(String::new);
        let formula =
            ignored.iter().position(|column| column.1 == FORMULA).filter(|_| !extensions.is_empty());
        let has = |name: &str| header.names.iter().any(|own| own == name);
        Self {
            weight,
            ln_weight,
            formula: formula.map(|at| ignored.remove(at).0),
            is_our_output: has("status") && (has("N_star") || has(potential::SOURCES)),
            scalar_tilt: None,
            massless_neutrinos: None,
            parts: Choice::default(),
            names: unnamed_index
                .into_iter()
                .chain(header.names.iter().cloned())
                .map(|name| (name, 1.0))
                .collect(),
            first_column: if ignored.first().is_some_and(is_labels) {
                FirstColumn::MaybeLabels
            } else {
                FirstColumn::Numbers
            },
            width: header.names.len() + usize::from(indexed),
            header_text: header.text,
            header_line: header.line,
            indexed,
            fields,
            splitter: Splitter::new(delimiter),
            marks,
            extensions,
            synonyms: Vec::new(),
            ignored,
        }
    }

    /// The parameters that it has columns for.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = Parameter> {
        self.fields
            .iter()
            .map(|field| field.1.parameter)
            .chain(self.synonyms.iter().map(|synonym| synonym.1))
            .chain(self.massless_neutrinos.map(|_| Parameter::DnEff))
    }

    pub(crate) fn column_names(&self) -> impl Iterator<Item = &String> {
        self.names.iter().map(|name| &name.0)
    }

    /// Reads those of these columns that are CAMB's or CLASS's names for parameters that it lacks.
    pub(crate) fn adopt_synonyms(&mut self, may_adopt: impl Fn(&str) -> bool) {
        for (column, name) in std::mem::take(&mut self.ignored) {
            let lacking = Synonym::named(&name)
                .filter(|synonym| self.parameters().all(|known| known != synonym.parameter));
            match lacking.and_then(|synonym| Some((column, synonym.parameter, synonym.convert?))) {
                Some(synonym) if may_adopt(&name) => self.synonyms.push(synonym),
                _ => self.ignored.push((column, name)),
            }
        }
    }

    /// Multiplies the columns of these names by these factors.
    pub(crate) fn scale(&mut self, scales: &[(String, f64)]) {
        for (name, factor) in &mut self.names {
            *factor = scales.iter().find(|scale| scale.0 == *name).map_or(1.0, |scale| scale.1);
        }
    }

    /// Reads the chain of a run with these parts, where the columns for what a potential sets are derived ones.
    pub(crate) fn adopt_parts(&mut self, parts: Choice) {
        let is_its_own = |column: usize, parameter: Parameter| {
            parts.potential.is_some() && parameter.is_set_by_a_potential() || parts.has(&self.names[column].0)
        };
        self.fields.retain(|field| !is_its_own(field.0, field.1.parameter));
        self.synonyms.retain(|synonym| !is_its_own(synonym.0, synonym.1));
        self.parts = parts;
    }

    /// The name of any column that holds the logarithm of the weight.
    pub(crate) fn ln_weight_column(&self) -> Option<&str> {
        self.ln_weight.map(|column| self.names[column].0.as_str())
    }

    pub(crate) fn has_a_potential_column(&self) -> bool {
        self.extensions.iter().any(|column| column.1.eq_ignore_ascii_case(potential::POTENTIAL))
    }

    pub(crate) fn adopt_massless_neutrinos(&mut self, offset: f64) {
        let is_needed = self.parameters().all(|parameter| parameter != Parameter::DnEff);
        let place = self.ignored.iter().position(|column| is_needed && column.1 == MASSLESS);
        self.massless_neutrinos = place.map(|place| (self.ignored.remove(place).0, offset));
    }

    pub(crate) fn adopt_scalar_tilt(&mut self) {
        let place = self.ignored.iter().position(|column| SCALAR_TILT.contains(&column.1.as_str()));
        self.scalar_tilt = place.map(|place| self.ignored.remove(place).0);
    }

    pub(crate) fn next_row(
        &mut self,
        lines: &mut Lines,
        tables: &mut TableCache,
    ) -> Result<Option<(usize, Given)>, Located> {
        while let Some((line, mut text)) = lines.next_line()? {
            // Files that were joined end to end repeat their header.
            if is_blank(&text)
                || comment(&text).is_some() && !self.is_a_row_despite_its_hash(&text)
                || text.trim_start_matches('\u{feff}') == self.header_text
            {
                self.refuse_another_header(line, &text, &tables.potentials)?;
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
            return self
                .parse(&text, tables)
                .map(|values| Some((line, values)))
                .map_err(|problem| problem.at(line));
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
        let Some(mark) = cells.first().and_then(|cell| cell.strip_prefix('#')) else { return false };
        let is_error = starts_with_an_error(&cells[0]);
        let is_label = self.first_column != FirstColumn::Numbers && mark.parse::<u64>().is_ok();
        cells.len() == self.width && rest_are_numbers && (is_error || is_label)
    }

    /// Chains that were joined end to end may order their columns differently.
    fn refuse_another_header(&self, line: usize, text: &str, potentials: &Potentials) -> Result<(), Located> {
        let words = |text: &str| text.split_whitespace().collect::<String>();
        let is_header = |header: Header| {
            header.names.len() == self.width && header.known.len() >= self.fields.len().max(2)
        };
        if comment(&self.header_text).is_some()
            && words(text) != words(&self.header_text)
            && Header::candidate(line, text, potentials).is_some_and(is_header)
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

    fn parse(&mut self, text: &str, tables: &mut TableCache) -> Result<Given, Problem> {
        let cells = self.splitter.split(text);
        if cells.len() < self.width || cells[self.width..].iter().any(|cell| !cell.is_empty()) {
            return Err(Problem::CellCount {
                found: cells.len(),
                expected: self.width - usize::from(self.indexed),
            });
        }
        if let Some((column, _)) = self.ignored.iter().find(|column| is_a_total(&cells[column.0])) {
            let label = quoted(&cells[*column]);
            return Err(Problem::Syntax(format!(
                "the row {label} seems to add up the others: delete it, or give it another label"
            )));
        }
        self.fields.iter().for_each(|&(column, _)| self.marks.notice(&cells[column]));
        self.first_column = match self.first_column {
            FirstColumn::HashLabels if is_numeric(&cells[0]) => {
                let problem =
                    "a row above starts with `#`, as a label or as a comment: remove the mark, or the row";
                return Err(Problem::Syntax(problem.into()));
            }
            FirstColumn::MaybeLabels if is_numeric(&cells[0]) => FirstColumn::Numbers,
            FirstColumn::MaybeLabels if cells[0].starts_with('#') => FirstColumn::HashLabels,
            known => known,
        };
        let mut given = Given::default();
        for (column, name) in &self.extensions {
            let column = self.formula.filter(|_| cells[*column] == FORMULA).unwrap_or(*column);
            given.extend_from_cell(name, &cells[column], tables)?;
        }
        let in_force = tables.potentials.in_force(&self.parts.overridden_by(&given.spec.choice));
        let is_a_parts = |&&(column, field): &&(usize, Field)| {
            let is_derived =
                self.is_our_output && in_force.potential.is_some() && field.parameter.is_set_by_a_potential();
            // Beside a source, our own output leaves r and its tilt empty if there are no vacuum waves.
            let is_absent = self.is_our_output
                && !in_force.sources.is_empty()
                && cells[column].is_empty()
                && field.parameter.definition().part == Part::Primordial;
            is_derived || is_absent || in_force.has(&self.names[column].0)
        };
        for &(column, field) in self.fields.iter().filter(|field| !is_a_parts(field)) {
            // In our own output, the column of another row's `R` is empty.
            if self.is_our_output
                && cells[column].is_empty()
                && field.parameter.name() != self.names[column].0
            {
                continue;
            }
            field.insert(
                &mut given.spec.values,
                self.marks.parse_field(field, &cells[column])? * self.names[column].1,
            )?;
        }
        let number = |column: usize| {
            let (name, factor) = &self.names[column];
            self.marks.parse(name, &cells[column]).map(|value| value * factor)
        };
        for &(column, parameter, convert) in &self.synonyms {
            given.spec.values.insert(parameter, convert(number(column)?))?;
        }
        if let Some((column, offset)) = self.massless_neutrinos {
            given.spec.values.insert(Parameter::DnEff, number(column)? + offset)?;
        }
        given.weight = self.weight.map(number).transpose()?;
        given.ln_weight = self.ln_weight.map(number).transpose()?;
        given.scalar_tilt = self.scalar_tilt.map(number).transpose()?;
        for (column, name) in self.shape_columns(&in_force) {
            // Rows of several potentials leave each other's cells empty.
            if !cells[column].is_empty() || !potential::has_parts(&given.spec.choice) {
                potential::insert(&mut given.spec.choice, &name, number(column)?);
            }
        }
        Ok(given)
    }

    /// The columns that belong to these parts, each with its name there. A plain value takes the place of its logarithm.
    fn shape_columns(&self, parts: &Choice) -> Vec<(usize, String)> {
        if !potential::has_parts(parts) {
            return Vec::new();
        }
        let spelt = |(column, name): (usize, &String)| Some((column, potential::spelling_in(parts, name)?));
        let all: Vec<(usize, String)> = self.column_names().enumerate().filter_map(spelt).collect();
        let has_plain = |name: &str| {
            parts
                .plain(name, 0.0)
                .is_ok_and(|(plain, _)| plain != name && all.iter().any(|other| other.1 == plain))
        };
        all.iter().filter(|column| !has_plain(&column.1)).cloned().collect()
    }
}
