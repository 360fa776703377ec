//! YAML: one mapping as stiffGWpy has it, a list of mappings, or several documents.

use crate::{
    entries::{Given, TableCache},
    error::{Located, Problem, quoted},
    limits,
    numbers::parse_number,
    value::{Entry, Value},
};
use std::{collections::HashMap, str::Chars};
use yaml_rust2::{Event, parser::Parser};

/// Each document in `text`, with its line. The text starts on `first_line` of its file.
pub(crate) fn documents(text: &str, first_line: usize) -> Result<Vec<(usize, Value)>, Located> {
    let mut events = Events {
        parser: Parser::new_from_str(text),
        first_line,
        line: first_line,
        depth: 0,
        anchors: HashMap::new(),
    };
    let mut documents = Vec::new();
    loop {
        match events.next()? {
            Event::StreamEnd => return Ok(documents),
            Event::StreamStart | Event::DocumentStart | Event::DocumentEnd | Event::Nothing => {}
            start => documents.push((events.line, events.value(start)?)),
        }
    }
}

/// One YAML or JSON mapping as a TOML table. Null is an empty string.
pub fn parse_yaml(text: &str) -> Result<toml::Table, String> {
    let located = |Located(line, problem)| format!("line {}: {problem}", line.unwrap_or(1));
    match &documents(text, 1).map_err(located)?[..] {
        [(_, Value::Mapping(entries))] => as_table(entries).map_err(located),
        _ => Err("expected one mapping of `name: value`".into()),
    }
}

fn as_table(entries: &[Entry]) -> Result<toml::Table, Located> {
    let mut table = toml::Table::new();
    for Entry { line, name, value } in entries {
        if table.insert(name.clone(), as_toml(value)?).is_some() {
            return Err(Problem::Syntax(format!("{} is given twice: keep one", quoted(name))).at(*line));
        }
    }
    Ok(table)
}

fn as_toml(value: &Value) -> Result<toml::Value, Located> {
    Ok(match value {
        Value::Mapping(entries) => as_table(entries)?.into(),
        Value::List(items) => {
            items.iter().map(|item| as_toml(&item.1)).collect::<Result<Vec<_>, _>>()?.into()
        }
        Value::Alias => "an alias".into(),
        Value::Text(_) => {
            let text = value.fixed_text().unwrap_or_default();
            parse_number(text).map_or(text.into(), Into::into)
        }
    })
}

/// The points in `text`, each with its line.
pub(crate) fn points(
    text: &str,
    first_line: usize,
    tables: &mut TableCache,
) -> Result<Vec<(usize, Given)>, Located> {
    let (mut points, mut waiting) = (Vec::new(), documents(text, first_line)?);
    waiting.reverse();
    while let Some((line, value)) = waiting.pop() {
        match value {
            Value::Mapping(entries) => points.push((line, Given::of_entries(&entries, tables)?)),
            Value::List(items) => waiting.extend(items.into_iter().rev()),
            Value::Text(text) if text.is_empty() || text == "~" => {}
            _ => {
                return Err(
                    Problem::Syntax("expected `name: value`, with a space after the colon".into()).at(line)
                );
            }
        }
    }
    Ok(points)
}

/// Events are read one by one, so that an alias is never expanded and a repeated key is seen.
struct Events<'a> {
    parser: Parser<Chars<'a>>,
    first_line: usize,
    line: usize,
    depth: usize,
    /// The text of each anchored scalar.
    anchors: HashMap<usize, String>,
}

impl Events<'_> {
    fn refuse(&self, what: &str) -> Located {
        Problem::Syntax(what.into()).at(self.line)
    }

    fn next(&mut self) -> Result<Event, Located> {
        let line_of = |line: usize| self.first_line + line.saturating_sub(1);
        let (event, marker) = self
            .parser
            .next_token()
            .map_err(|error| Problem::Syntax(error.info().into()).at(line_of(error.marker().line())))?;
        self.line = line_of(marker.line());
        match &event {
            Event::MappingStart(..) | Event::SequenceStart(..) => self.depth += 1,
            Event::MappingEnd | Event::SequenceEnd => self.depth = self.depth.saturating_sub(1),
            Event::Scalar(text, _, anchor @ 1.., _) => drop(self.anchors.insert(*anchor, text.clone())),
            _ => {}
        }
        if self.depth > limits::NESTING {
            return Err(
                Problem::OverLimit { what: "the depth of nesting", limit: limits::NESTING }.at(self.line)
            );
        }
        Ok(event)
    }

    /// The value that starts with this event.
    fn value(&mut self, start: Event) -> Result<Value, Located> {
        const LONGEST_ALIAS: usize = 100;
        match start {
            Event::Scalar(text, ..) => Ok(Value::Text(text)),
            Event::Alias(anchor) => Ok(self
                .anchors
                .get(&anchor)
                .filter(|text| text.len() < LONGEST_ALIAS)
                .cloned()
                .map_or(Value::Alias, Value::Text)),
            Event::SequenceStart(..) => {
                let mut items = Vec::new();
                loop {
                    match self.next()? {
                        Event::SequenceEnd => return Ok(Value::List(items)),
                        start => items.push((self.line, self.value(start)?)),
                    }
                }
            }
            Event::MappingStart(..) => {
                let mut entries = Vec::new();
                loop {
                    let name = match self.next()? {
                        Event::MappingEnd => return Ok(Value::Mapping(entries)),
                        Event::Scalar(name, ..) => name,
                        _ => return Err(self.refuse("expected a parameter's name")),
                    };
                    let (line, start) = (self.line, self.next()?);
                    entries.push(Entry { line, name, value: self.value(start)? });
                }
            }
            _ => Err(self.refuse("expected a value")),
        }
    }
}
