//! JSON: one object, an array of objects, or an object on each line. Only one object is in memory at a time.

use crate::{
    entries::{Given, TableCache},
    error::{Located, Problem},
    limits,
    text::Lines,
    yaml,
};
use sagenet_cosmology::ParametersBuilder;
use serde::de::{Deserializer, MapAccess, Visitor};
use std::fmt;

/// Cuts a stream into its objects.
#[derive(Default)]
pub(crate) struct Objects {
    piece: String,
    position: usize,
    line: usize,
    in_array: bool,
}

impl Objects {
    pub(crate) fn next_row(
        &mut self,
        lines: &mut Lines,
        tables: &mut TableCache,
    ) -> Result<Option<(usize, Given)>, Located> {
        let Some((line, text)) = self.next_object(lines)? else { return Ok(None) };
        // Flat objects of numbers take the quick way. All else goes to the YAML reader, which takes
        // JSON and Python's NaN and quotes too, and knows the line of each fault.
        let quick = serde_json::Deserializer::from_str(&text).deserialize_map(FlatNumbers).ok();
        let mut given = Given::default();
        match quick {
            Some(values) => given.spec.values = values,
            None => given = yaml::points(&text.replace('\t', " "), line, tables)?.pop().unwrap_or_default().1,
        }
        Ok(Some((line, given)))
    }

    fn next_object(&mut self, lines: &mut Lines) -> Result<Option<(usize, String)>, Located> {
        let (mut object, mut first_line, mut depth) = (String::new(), 0, 0);
        let (mut in_string, mut escaped) = (false, false);
        loop {
            let Some(character) = self.piece[self.position..].chars().next() else {
                let Some(piece) = lines.next_piece()? else {
                    let unfinished =
                        Problem::Syntax("the JSON ends too soon: the file may be cut short".into());
                    return if depth > 0 || self.in_array { Err(unfinished.at(self.line)) } else { Ok(None) };
                };
                object.extend((depth > 0 && piece.line > self.line).then_some('\n'));
                (self.piece, self.position, self.line) = (piece.text, 0, piece.line);
                continue;
            };
            self.position += character.len_utf8();
            let over_limit = |what, limit| Err(Problem::OverLimit { what, limit }.at(self.line));
            match character {
                _ if in_string => {
                    (in_string, escaped) = (escaped || character != '"', !escaped && character == '\\')
                }
                '{' if depth == 0 => (depth, first_line) = (1, self.line),
                '[' if depth == 0 && !self.in_array => self.in_array = true,
                ']' if depth == 0 && self.in_array => self.in_array = false,
                '#' if depth == 0 => self.position = self.piece.len(),
                ',' | '\u{feff}' | '\u{1a}' if depth == 0 => {}
                _ if depth == 0 && !character.is_whitespace() => {
                    return Err(Problem::Syntax(format!(
                        "expected an object like {{\"r\": 0.01}}, and found {character:?}"
                    ))
                    .at(self.line));
                }
                '"' => in_string = true,
                '{' | '[' if depth == limits::NESTING => {
                    return over_limit("the depth of nesting", limits::NESTING);
                }
                '{' | '[' => depth += 1,
                '}' | ']' if depth == 1 => return Ok(Some((first_line, format!("{object}{character}")))),
                '}' | ']' => depth -= 1,
                _ => {}
            }
            object.extend((depth > 0).then_some(character));
            if object.len() > limits::LINE_BYTES {
                return over_limit("the object's length in bytes", limits::LINE_BYTES);
            }
        }
    }
}

struct FlatNumbers;

impl<'de> Visitor<'de> for FlatNumbers {
    type Value = ParametersBuilder;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("parameters and numbers")
    }

    fn visit_map<Map: MapAccess<'de>>(self, mut map: Map) -> Result<Self::Value, Map::Error> {
        let mut values = ParametersBuilder::default();
        while let Some((name, value)) = map.next_entry::<&str, f64>()? {
            name.parse()
                .and_then(|parameter| values.insert(parameter, value))
                .map_err(serde::de::Error::custom)?;
        }
        Ok(values)
    }
}
