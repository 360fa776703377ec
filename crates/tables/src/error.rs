//! What is wrong with a file, and where.

use sagenet_cosmology::ParameterError;
pub use sagenet_cosmology::internal::quoted;
use std::{io, path::Path};

/// Input that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{source_name}{}: {problem}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct ReadError {
    source_name: String,
    line: Option<usize>,
    problem: Problem,
}

impl ReadError {
    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// A fault of a whole file, in the caller's words.
    #[doc(hidden)]
    pub fn of(path: &Path, problem: impl ToString) -> Self {
        Located::from(Problem::Syntax(problem.to_string())).in_source(&path.display().to_string())
    }
}

/// A problem and its line, before the file's name is added.
#[derive(Debug)]
pub struct Located(pub Option<usize>, pub Problem);

impl Located {
    pub fn in_source(self, name: &str) -> ReadError {
        ReadError { source_name: name.into(), line: self.0, problem: self.1 }
    }
}

impl From<Problem> for Located {
    fn from(problem: Problem) -> Self {
        Self(None, problem)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Parameter(#[from] ParameterError),
    #[error("{what} is over the limit of {limit}")]
    OverLimit { what: &'static str, limit: usize },
    #[error("{0}")]
    Syntax(String),
    #[error("it holds no {0}")]
    Nothing(&'static str),
    #[error("no line names a parameter: start a table with a header such as `r,n_t`, or write `r: 0.01`")]
    NoHeader,
    #[error(
        "the row has {found} cells and the header {expected}: look for a missing value, or a decimal comma without quotes"
    )]
    CellCount { found: usize, expected: usize },
    #[error("{name} is empty: fill it in, or leave it out altogether to get its default")]
    Empty { name: String },
    #[error(
        "{name} is {}, which is not a number: write it like 0.01 or 1e-2, without units or thousands separators",
        quoted(text)
    )]
    NotANumber { name: String, text: String },
    #[error(
        "{name} is {}, which is ambiguous: its mark could be a decimal or a thousands separator. Write it like 1.5 or 1500",
        quoted(text)
    )]
    Ambiguous { name: String, text: String },
    #[error("the frequency {0} is not allowed: give a finite number of Hz above 0, not its logarithm")]
    Frequency(String),
}

impl Problem {
    pub fn at(self, line: usize) -> Located {
        Located(Some(line), self)
    }
}
