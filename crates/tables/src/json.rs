//! The table in a JSON object: its one array of rows, or its arrays of numbers as named columns.

use crate::error::quoted;
use serde_json::Value;

/// Columns with their names, which may be empty.
type Arrays = Vec<(String, Vec<f64>)>;

fn numbers(value: &Value) -> Option<Vec<f64>> {
    value.as_array().filter(|items| !items.is_empty())?.iter().map(Value::as_f64).collect()
}

/// What an object holds at any depth, each with its own key.
fn leaves<'a>(key: &'a str, value: &'a Value) -> Vec<(&'a str, &'a Value)> {
    match value {
        Value::Object(entries) => entries.iter().flat_map(|(key, value)| leaves(key, value)).collect(),
        _ => vec![(key, value)],
    }
}

pub(crate) enum Found {
    Rows(Vec<Vec<f64>>),
    Columns(Arrays),
}

pub(crate) struct Object {
    pub(crate) table: Found,
    /// Its keys and texts, which may speak of units or of the kind of curve.
    pub(crate) prose: Vec<String>,
    /// Any `columns` beside the rows, as pandas writes them.
    pub(crate) names: Option<Vec<String>>,
}

pub(crate) fn read(text: &str) -> Result<Object, String> {
    let whole: Value =
        serde_json::from_str(text).map_err(|error| format!("it is no whole JSON object: {error}"))?;
    let leaves = leaves("", &whole);
    let rows_of = |value: &Value| -> Option<Vec<Vec<f64>>> {
        value.as_array().filter(|rows| !rows.is_empty())?.iter().map(numbers).collect()
    };
    let mut tables: Vec<_> = leaves.iter().filter_map(|&(key, value)| Some((key, rows_of(value)?))).collect();
    if let [(first, _), (second, _), ..] = tables[..] {
        return Err(format!("both {} and {} hold rows: keep one", quoted(first), quoted(second)));
    }
    let table = match tables.pop() {
        Some((key, rows)) if rows.iter().any(|row| row.len() != rows[0].len()) => {
            return Err(format!("the rows of {} differ in length", quoted(key)));
        }
        Some((_, rows)) => Found::Rows(rows),
        None => Found::Columns(
            leaves.iter().filter_map(|&(key, value)| Some((key.into(), numbers(value)?))).collect(),
        ),
    };
    let is_a_column = |value: &Value| matches!(table, Found::Columns(_)) && value.is_array();
    let words = |&(key, value): &(&str, &Value)| format!("{key} {}", value.as_str().unwrap_or_default());
    let prose = leaves.iter().filter(|leaf| !is_a_column(leaf.1)).map(words).collect();
    let names = whole.get("columns").and_then(|names| serde_json::from_value(names.clone()).ok());
    Ok(Object { table, prose, names })
}
