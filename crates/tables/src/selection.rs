//! Which column holds a quantity. The rules:
//!
//! 1. It is the column that the user picks, or else the one whose name is the quantity's.
//! 2. If two columns may be meant, or the header contradicts the user, the table is refused.
//! 3. A loose name yields to the user. Only a table without names is read by position.
//! 4. Prose above the table can stop a reading. It never picks a column.

use crate::{
    Layout, ReadError, Request,
    columns::Columns,
    error::quoted,
    numbers::is_numeric,
    quantity::{Label, Quantity, words},
    request::Pick,
};

/// A column that has been chosen.
pub struct Selected {
    /// Its number, from 0.
    pub index: usize,
    /// Its numbers, in Hz if they are frequencies or wavenumbers.
    pub values: Vec<f64>,
    pub(crate) label: Label,
}

impl Selected {
    /// What it holds.
    pub fn quantity(&self) -> Quantity {
        self.label.quantity
    }
}

/// A table, from which columns are taken one by one.
pub struct Selection {
    /// The table.
    pub table: Columns,
    picks: Vec<Pick>,
    /// The header's names. A comment in which we know no name is prose, and gives none.
    names: Vec<String>,
    /// The columns taken so far.
    taken: Vec<(usize, Label)>,
}

impl Selection {
    /// Reads the table, and checks the user's choices against its kind.
    pub fn open(request: &Request, layout: &Layout) -> Result<Self, ReadError> {
        let (picks, table) = (request.picks(layout)?, Columns::read(request, layout.row)?);
        let header = table.header.as_ref();
        let is_prose = header
            .is_some_and(|one| one.in_comment && one.names.iter().all(|name| Label::of(name).is_none()));
        let names = header.filter(|_| !is_prose).map(|one| one.names.clone()).unwrap_or_default();
        table.column(0).map(drop).or_else(|error| if table.width() == 0 { Err(error) } else { Ok(()) })?;
        Ok(Self { table, picks, names, taken: Vec::new() })
    }

    /// Whether a header names the columns.
    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// Whether the user has picked any column by its name or number.
    pub fn has_picked_columns(&self) -> bool {
        self.picks.iter().any(|pick| pick.column.is_some())
    }

    fn label(&self, index: usize) -> Option<Label> {
        Label::of(self.names.get(index)?)
    }

    /// The columns that are neither taken nor picked, nor the nameless index that pandas writes.
    pub fn free(&self) -> Vec<usize> {
        let picked = self.picks.iter().filter_map(|pick| self.index_of(pick.column.as_ref()?).ok());
        let used: Vec<usize> = picked.chain(self.taken.iter().map(|taken| taken.0)).collect();
        let is_index = |index: usize| self.names.get(index).is_some_and(String::is_empty);
        (0..self.table.width()).filter(|&index| !used.contains(&index) && !is_index(index)).collect()
    }

    /// The letters and digits of the name of the one free column, in lower case.
    pub(crate) fn only_free_name(&self) -> Option<String> {
        let [only] = self.free()[..] else { return None };
        Some(words(self.names.get(only)?).concat().to_lowercase())
    }

    /// A column in a message, counted from 1.
    pub fn describe(&self, index: usize) -> String {
        format!(
            "column {}{}",
            index + 1,
            self.names.get(index).map(|name| format!(" ({})", quoted(name))).unwrap_or_default()
        )
    }

    /// A fault of the header, or of the whole table if it has none.
    pub fn refuse<T>(&self, problem: impl ToString) -> Result<T, ReadError> {
        Err(self
            .table
            .on_line(self.table.header.as_ref().map(|header| header.line).filter(|&line| line > 0), problem))
    }

    fn index_of(&self, column: &str) -> Result<usize, ReadError> {
        let names = self.table.header.as_ref().map_or(&[][..], |header| &header.names);
        let named: Vec<usize> =
            (0..names.len()).filter(|&index| words(&names[index]) == words(column)).collect();
        match (column.parse::<usize>(), &named[..]) {
            (Ok(number), _) if (1..=self.table.width()).contains(&number) => Ok(number - 1),
            (Err(_), &[index]) => Ok(index),
            _ => self.refuse(format!(
                "{} is not one column: give a name of the header, or 1 to {}",
                quoted(column),
                self.table.width()
            )),
        }
    }

    /// Takes the column that holds one of `wanted`. Failing a pick or a name, that is `by_position`.
    pub fn select(
        &mut self,
        wanted: &[Quantity],
        by_position: Option<(usize, Quantity)>,
    ) -> Result<Option<Selected>, ReadError> {
        let picks: Vec<&Pick> =
            self.picks.iter().filter(|pick| wanted.contains(&pick.label.quantity)).collect();
        if let [first, second, ..] = picks[..] {
            let [first, second] = [first, second].map(|pick| pick.label.in_words());
            return Err(self.table.error(None, format!("both {first} and {second} are chosen: keep one")));
        }
        let stated = picks.first().map(|pick| pick.label);
        let found = match picks.first().and_then(|pick| pick.column.as_ref()) {
            Some(column) => Some(self.index_of(column)?),
            None => self.named(wanted, stated)?.or(by_position.map(|place| place.0)),
        };
        let index = match (found, stated) {
            (Some(index), _) => index,
            (None, Some(stated)) => self.only_loose_column(stated)?,
            (None, None) => return Ok(None),
        };
        if self.taken.iter().any(|taken| taken.0 == index) {
            return self
                .refuse(format!("{} is chosen for two quantities: pick another", self.describe(index)));
        }
        let usual = Label::plain(by_position.map_or(wanted[0], |place| place.1));
        let selected = self.read(index, stated, usual)?;
        self.taken.push((index, selected.label));
        Ok(Some(selected))
    }

    /// The column with one of these names. Several are one if they hold the same, as f and log10_f do.
    fn named(&self, wanted: &[Quantity], stated: Option<Label>) -> Result<Option<usize>, ReadError> {
        let mut named: Vec<(usize, Label)> =
            self.free().into_iter().filter_map(|index| Some((index, self.label(index)?))).collect();
        named.retain(|(_, label)| wanted.contains(&label.quantity));
        let fits = |label: Label| {
            stated.map_or(Some(label), |stated| label.joined(stated)).is_some_and(Label::is_usable)
        };
        let fitting: Vec<_> = named.iter().filter(|column| fits(column.1)).collect();
        let Some(&&(first, label)) = fitting.first() else { return Ok(named.first().map(|column| column.0)) };
        for &&(other, other_label) in &fitting[1..] {
            let mut pairs = self.table.column(first)?.iter().zip(self.table.column(other)?);
            if !pairs.all(|(&left, &right)| {
                (label.value_of(left) / other_label.value_of(right) - 1.0).abs() < 1e-3
            }) {
                let (both, name) =
                    ([first, other].map(|index| self.describe(index)).join(" and "), label.quantity.name());
                return self
                    .refuse(format!("{both} may both be meant: pick one, as FILE:{name}={}", first + 1));
            }
        }
        Ok(Some(first))
    }

    fn only_loose_column(&self, stated: Label) -> Result<usize, ReadError> {
        let (free, name) = (self.free(), stated.quantity.name());
        let loose: Vec<usize> = free.iter().copied().filter(|&index| self.label(index).is_none()).collect();
        match (&loose[..], &free[..]) {
            (&[index], _) | (_, &[index]) => Ok(index),
            _ => self.refuse(format!("it is not clear which column holds {name}: pick it, as FILE:{name}=2")),
        }
    }

    fn read(&self, index: usize, stated: Option<Label>, usual: Label) -> Result<Selected, ReadError> {
        let label = match (self.label(index), stated) {
            (Some(own), Some(stated)) => own.joined(stated).map_or_else(
                || {
                    let (column, stated) = (self.describe(index), stated.in_words());
                    self.refuse(format!("the header gives {column} as another kind of quantity than your {stated}: pick another column, or correct one of the two"))
                },
                Ok,
            )?,
            (own, stated) => own.or(stated).unwrap_or(usual),
        };
        if !label.is_usable() {
            let (name, wanted) = (quoted(&self.names[index]), label.quantity.name());
            return self.refuse(match label.quantity {
                Quantity::Frequency => format!("{name} is not a frequency in Hz: {NAME_THE_UNIT}"),
                Quantity::Wavenumber => format!("{name} is not k in 1/Mpc: convert it, and name it `k` or `log10_k`"),
                _ => format!("the unit or the logarithm of {name} is not one that we know: give `{wanted}` or `log10_{wanted}`"),
            });
        }
        let label = self.with_prose(index, label)?;
        Ok(Selected {
            index,
            label,
            values: self.table.column(index)?.iter().map(|&cell| label.value_of(cell)).collect(),
        })
    }

    /// Takes the frequencies. A column without a name, or a loose one in a comment, is that if it is the first.
    pub fn frequencies(&mut self) -> Result<Selected, ReadError> {
        let first = self.free().first().copied().unwrap_or(0);
        let in_comment = self.table.header.as_ref().is_some_and(|header| header.in_comment);
        let is_prose = |name: &String| in_comment && Label::of(name).is_none() && !name.contains(['[', '(']);
        let is_stated = self.picks.iter().any(|pick| pick.label.quantity == Quantity::Frequency);
        let by_position =
            (is_stated || self.names.get(first).is_none_or(is_prose)).then_some((first, Quantity::Frequency));
        match self.select(&[Quantity::Frequency], by_position)? {
            Some(selected) => Ok(selected),
            None => self
                .refuse(format!("{} is not a frequency in Hz: {NAME_THE_UNIT}", quoted(&self.names[first]))),
        }
    }

    /// The first line above the rows that holds one of these phrases, in any letter case and punctuation.
    pub fn prose_with(&self, phrases: &[&str]) -> Option<usize> {
        let holds = |text: &str| {
            let spaced = format!(" {} ", words(&text.to_lowercase()).join(" "));
            phrases.iter().any(|phrase| spaced.contains(&format!(" {phrase} ")))
        };
        self.table.preamble.iter().find(|line| holds(&line.1)).map(|line| line.0)
    }

    /// Frequencies without a unit are in Hz, unless a line above casts doubt on that.
    fn with_prose(&self, index: usize, label: Label) -> Result<Label, ReadError> {
        if label.quantity != Quantity::Frequency || label.scale.is_some() {
            return Ok(label);
        }
        // The published curves of Schmitz 2021 name their columns so.
        let start = format!("column {} log10 ", index + 1);
        let describes =
            |text: &str| text.starts_with(&start) && text.contains("requenc") && text.ends_with(" hz");
        if self.table.preamble.iter().any(|line| describes(&words(&line.1.to_lowercase()).join(" "))) {
            return Ok(Label { logarithm: Some("log10"), ..label });
        }
        let named_on =
            self.table.header.as_ref().filter(|_| self.label(index).is_some()).map(|header| header.line);
        for (line, text) in self.table.preamble.iter().filter(|line| Some(line.0) != named_on) {
            if let Some(word) =
                other_unit_in(text).filter(|word| label.logarithm.is_none() || !word.starts_with("log"))
            {
                return Err(self.table.on_line(
                    Some(*line),
                    format!("{} is not a frequency in Hz: {NAME_THE_UNIT}", quoted(word)),
                ));
            }
        }
        Ok(label)
    }

    /// The start of the line that says what was read.
    pub fn summary(&self) -> String {
        let each: Vec<_> = self
            .taken
            .iter()
            .map(|(index, label)| format!("{} from {}", label.in_words(), self.describe(*index)))
            .collect();
        format!("{}: {}", self.table.source_name, each.join(", "))
    }
}

const NAME_THE_UNIT: &str = "name the column `f [Hz]`, `f [mHz]` or `log10_f`, or pick it, as FILE:f_Hz=1";

/// The word in a line of prose that says that its frequencies are not plain Hz. "Up to 5 kHz" does not.
fn other_unit_in(line: &str) -> Option<&str> {
    const UNITS: [&str; 9] =
        ["1/yr", "yr^-1", "yr-1", "per year", "1/year", "1/day", "rad/s", "1/Mpc", "Mpc^-1"];
    let words = words(line);
    let is_one = |at: &usize| {
        let word = words[*at].to_lowercase();
        let is_amount = *at > 0 && is_numeric(words[at - 1]) || word.starts_with(char::is_numeric);
        let is_prefixed = word.ends_with("hz") && !["hz", "rthz", "sqrthz", "roothz"].contains(&&*word);
        let is_frequency =
            |name: &str| Label::of(name).is_some_and(|label| label.quantity == Quantity::Frequency);
        let of_what = words[at + 1..].iter().filter(|word| !["of", "the", "10"].contains(word));
        let reach = if ["log10", "logarithm"].contains(&&*word) {
            5
        } else {
            usize::from(["log", "ln", "lg"].contains(&&*word))
        };
        is_prefixed && !is_amount
            || word.starts_with('l') && is_frequency(&word)
            || of_what.take(reach).any(|word| is_frequency(word))
    };
    UNITS.into_iter().find(|unit| line.contains(unit)).or((0..words.len()).find(is_one).map(|at| words[at]))
}
