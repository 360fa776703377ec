//! What the readers refuse, far above any real use.

/// Bytes in a line of a table, in one JSON object, and in a YAML or TOML file.
pub const LINE_BYTES: usize = 1 << 20;

/// Levels of brackets or indentation in JSON and YAML.
pub const NESTING: usize = 16;

/// Frequencies in one request, and rows in a file of numbers or a NumPy array.
pub const ROWS: usize = 1_000_000;

/// Numbers in such a file, or in a NumPy array.
pub const NUMBERS: usize = 1 << 25;

/// Lines of title and comments above a table's header.
pub const PREAMBLE_LINES: usize = 1000;
