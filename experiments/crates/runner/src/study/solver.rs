//! What a study runs: a built-in algorithm, a user's own in Rust, or a program.

use schedlab::Algorithm;

use super::program::{Program, file_key};

pub enum Solver {
    BuiltIn(&'static dyn Algorithm),
    Own(Box<dyn Algorithm>),
    Program(Program),
}

impl Solver {
    /// Its name in the tables.
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn(algorithm) => algorithm.name(),
            Self::Own(algorithm) => algorithm.name(),
            Self::Program(program) => &program.name,
        }
    }

    /// Its name without the parameters, which stands for the whole grid.
    pub fn plain_name(&self) -> &str {
        match self {
            Self::Program(program) => &program.solver_name,
            _ => self.name(),
        }
    }

    pub fn is_randomised(&self) -> bool {
        match self {
            Self::BuiltIn(algorithm) => algorithm.is_randomised(),
            Self::Own(algorithm) => algorithm.is_randomised(),
            Self::Program(program) => program.is_randomised,
        }
    }

    /// Changes whenever the solver's results may.
    pub fn version(&self) -> String {
        match self {
            Self::BuiltIn(algorithm) => algorithm.version(),
            Self::Own(algorithm) => {
                let is_default = schedlab::algorithms::all()[0].version() == algorithm.version();
                let build = std::env::current_exe()
                    .ok()
                    .filter(|_| is_default)
                    .and_then(|path| file_key(&path));
                format!(
                    "{}{}",
                    algorithm.version(),
                    build.map(|key| format!("+{key}")).unwrap_or_default()
                )
            }
            Self::Program(program) => program.version.to_string(),
        }
    }
}
