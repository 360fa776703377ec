//! One point as `name = value` lines.

use crate::{
    entries::{Given, TableCache},
    error::{Located, Problem},
    numbers::trimmed,
    value::{Entry, Value},
};

/// A line without its comment.
fn content(line: &str) -> &str {
    trimmed(line.split(['#', ';']).next().unwrap_or_default())
}

/// Whether a line is a heading such as `[cosmology]`.
pub(crate) fn is_section(line: &str) -> bool {
    let name = content(line).strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    name.is_some_and(|name| name.starts_with(char::is_alphabetic))
}

/// Whether most of these lines are assignments.
pub(crate) fn is_ini<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let filled = lines.map(content).filter(|line| !line.is_empty() && !is_section(line));
    let is_assignment =
        |line: &&str| line.split_once('=').is_some_and(|(name, _)| !name.contains([':', ',']));
    2 * filled.clone().filter(is_assignment).count() > filled.count()
}

pub(crate) fn point(text: &str, tables: &mut TableCache) -> Result<(usize, Given), Located> {
    let entry = |(line, text): (usize, &str)| {
        let (name, value) =
            text.split_once('=').ok_or_else(|| Problem::Syntax("expected `name = value`".into()).at(line))?;
        Ok(Entry {
            line,
            name: trimmed(name).into(),
            value: Value::Text(trimmed(value).trim_matches(['"', '\'']).into()),
        })
    };
    let lines =
        (1..).zip(text.lines().map(content)).filter(|(_, text)| !text.is_empty() && !is_section(text));
    let entries = lines.map(entry).collect::<Result<Vec<_>, Located>>()?;
    Ok((entries.first().map_or(1, |entry| entry.line), Given::of_entries(&entries, tables)?))
}
