//! The tree that YAML, JSON and `.ini` files are parsed into, with the line of each part.

pub(crate) enum Value {
    Text(String),
    /// Each item with its line.
    List(Vec<(usize, Value)>),
    Mapping(Vec<Entry>),
    /// An alias of a list or a mapping, which is never expanded.
    Alias,
}

pub(crate) struct Entry {
    pub(crate) line: usize,
    pub(crate) name: String,
    pub(crate) value: Value,
}

impl Value {
    pub(crate) fn entries(&self) -> &[Entry] {
        if let Self::Mapping(entries) = self { entries } else { &[] }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.name == name).map(|entry| &entry.value)
    }

    /// The text of `0.01`, or of Cobaya's `{value: 0.01}`. YAML's null is empty.
    pub(crate) fn fixed_text(&self) -> Option<&str> {
        match self.get("value").unwrap_or(self) {
            Self::Text(text) => Some(if matches!(text.as_str(), "~" | "null") { "" } else { text }),
            _ => None,
        }
    }
}
