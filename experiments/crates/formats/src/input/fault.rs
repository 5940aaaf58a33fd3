//! Why a file cannot be read, and where.

use std::fmt;

use super::Field;

pub(crate) type Result<T = (), E = Fault> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub line: Option<usize>,
    /// What the container calls a line, if not "line".
    line_word: Option<String>,
    /// The job's value that is at fault, for layouts that spread a job over several lines.
    pub field: Option<Field>,
    pub cause: String,
}

impl Fault {
    /// Line 0 is that of a header which stands on no line, as in Parquet.
    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self {
            line: (line > 0).then_some(line),
            line_word: None,
            field: None,
            cause: cause.into(),
        }
    }

    pub(crate) fn whole(cause: impl Into<String>) -> Self {
        Self::at(0, cause)
    }

    pub(crate) fn in_field(mut self, field: Field) -> Self {
        self.field = Some(field);
        self
    }

    pub(crate) fn counting(mut self, line_word: &str) -> Self {
        self.line_word = Some(line_word.to_owned());
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            let word = self.line_word.as_deref().unwrap_or("line");
            write!(formatter, "{word} {line}: ")?;
        }
        formatter.write_str(&self.cause)
    }
}
