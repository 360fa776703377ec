//! YAML: one mapping as stiffGWpy has it, a list of mappings, or several documents.

use crate::{
    error::{Located, Problem},
    limits,
    names::Field,
    numbers::DecimalMarks,
};
use sagenet_cosmology::ParametersBuilder;
use std::{collections::HashMap, str::Chars};
use yaml_rust2::{Event, parser::Parser};

/// A point may sit under this key, as in our own JSON output. The keys beside it are then not read.
pub(crate) const WRAPPER: &str = "params";

/// The points in `text`, each with its line. The text starts on `first_line` of its file.
pub(crate) fn parse(text: &str, first_line: usize) -> Result<Vec<(usize, ParametersBuilder)>, Located> {
    let mut events = Events {
        parser: Parser::new_from_str(text),
        first_line,
        line: first_line,
        depth: 0,
        anchors: HashMap::new(),
    };
    let mut points = Vec::new();
    loop {
        match events.next()? {
            Event::StreamEnd => return Ok(points),
            Event::MappingStart(..) => points.push((events.line, events.mapping()?)),
            Event::Scalar(text, ..) if !text.is_empty() && text != "~" => {
                return Err(events.refuse("expected `name: value`, with a space after the colon"));
            }
            _ => {}
        }
    }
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

    fn mapping(&mut self) -> Result<ParametersBuilder, Located> {
        let (mut entries, mut wrapped, depth) = (Vec::new(), None, self.depth);
        loop {
            let name = match self.next()? {
                Event::MappingEnd => break,
                Event::Scalar(name, ..) => name,
                _ => return Err(self.refuse("expected a parameter's name")),
            };
            let (line, value) = (self.line, self.next()?);
            match value {
                Event::MappingStart(..) if name == WRAPPER && wrapped.is_none() => {
                    wrapped = Some(self.mapping()?)
                }
                Event::Scalar(text, ..) => entries.push((line, name, Some(text))),
                Event::Alias(anchor) => entries.push((
                    line,
                    name,
                    self.anchors.get(&anchor).filter(|text| text.len() < 100).cloned(),
                )),
                _ => entries.push((line, name, None)),
            }
            while self.depth > depth {
                self.next()?;
            }
        }
        let mut values = wrapped.unwrap_or_default();
        for (line, name, text) in entries {
            insert_entry(&mut values, &name, text.as_deref(), wrapped.is_some())
                .map_err(|problem| problem.at(line))?;
        }
        Ok(values)
    }
}

/// Adds `name: text`. `None` is a list or a mapping. Beside a [`WRAPPER`], other names are passed over.
pub(crate) fn insert_entry(
    values: &mut ParametersBuilder,
    name: &str,
    text: Option<&str>,
    beside_wrapper: bool,
) -> Result<(), Problem> {
    if beside_wrapper && !matches!(Field::named(name), Ok(Some(_))) {
        return Ok(());
    }
    let field = Field::required(name)?;
    let text = text.ok_or_else(|| {
        Problem::Syntax(format!(
            "{} must be one number: for many points, give a list of points",
            field.parameter
        ))
    })?;
    field.insert_text(values, if matches!(text, "~" | "null") { "" } else { text }, &DecimalMarks::default())
}
