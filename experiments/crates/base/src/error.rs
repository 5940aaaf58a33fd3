//! The harness's error, and the exit code that goes with it.

use std::fmt::Display;
use std::io;
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a command gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input or usage, which the user can mend: exit code 2.
    #[error("{0}")]
    Input(String),
    /// The results were written by a later release: exit code 2.
    #[error("{0}")]
    NewerFormat(String),
    /// Anything else: exit code 1.
    #[error("{0}")]
    Failure(String),
    /// Standard output could not be written. A closed pipe ends the command quietly.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Error {
    #[doc(hidden)]
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    #[doc(hidden)]
    pub fn failure(message: impl Display) -> Self {
        Self::Failure(message.to_string())
    }

    /// For `map_err`: `action` is a verb such as "write".
    #[doc(hidden)]
    pub fn on_file<E: Display>(action: &str, path: &Path) -> impl FnOnce(E) -> Self {
        move |cause| Self::Failure(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// Like `eprintln!`, but a closed standard error is no panic.
#[macro_export]
macro_rules! note {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($argument)*);
    }};
}
pub use note;
