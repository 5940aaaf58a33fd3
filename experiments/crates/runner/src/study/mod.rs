//! Study files, and the instances and runs that they ask for. `docs/studies.md` has the keys.

mod document;
pub mod files;
mod parse;
mod placeholders;
pub mod plan;
pub mod program;
mod shard;
pub mod solver;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use schedlab::{Algorithm, Objective, Options};
use schedlab_generators::Recipe;

use self::solver::Solver;
use schedlab_base::error::{Error, Result};
use schedlab_formats::input::ReadOptions;

/// A checked study: which instances to make or read, and what to run on them.
pub struct Study {
    pub name: String,
    pub description: String,
    pub text: String,
    /// The file, or the name of a built-in study, for messages.
    origin: String,
    seed: u64,
    /// What the study's paths are relative to.
    pub folder: PathBuf,
    objective: Objective,
    blocks: Vec<Block>,
}

/// One `[[instances]]` table.
struct Block {
    line: usize,
    source: BlockSource,
    repetitions: u64,
    trials: u32,
    objective: Objective,
    solvers: Vec<Arc<Solver>>,
    options: Options,
    /// Whether the study sets `memory_limit`. The default binds no program.
    has_memory_limit: bool,
    /// The time for each certificate, if any are sought.
    certify_limit: Option<Duration>,
}

impl Block {
    fn trials_of(&self, solver: &Solver) -> u32 {
        if solver.is_randomised() {
            self.trials
        } else {
            1
        }
    }
}

enum BlockSource {
    Generated {
        recipes: Vec<Recipe>,
        sizes: Vec<usize>,
    },
    Files {
        patterns: Vec<String>,
        reading: ReadOptions,
    },
}

impl Study {
    /// Reads a study from TOML text. Its paths are relative to the current folder.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::from_toml_in(text, "study", Path::new("."))
    }

    /// Its paths are relative to `folder`. Messages call it `origin`, which also gives its default name.
    pub fn from_toml_in(text: &str, origin: &str, folder: &Path) -> Result<Self> {
        parse::study(text, origin, folder)
    }

    /// Runs `algorithm` on every instance, beside those that the study names.
    ///
    /// Its orders are re-timed, and what it concludes is recorded as a claim, not as a proof.
    pub fn add_algorithm(&mut self, algorithm: impl Algorithm + 'static) -> Result<()> {
        let name = algorithm.name();
        let has_name = |solver: &Arc<Solver>| solver.name() == name || solver.plain_name() == name;
        let is_taken = |block: &Block| block.solvers.iter().any(has_name);
        if schedlab::algorithms::by_name(name).is_some() || self.blocks.iter().any(is_taken) {
            return Err(Error::input(format!(
                "there is already an algorithm named `{name}`"
            )));
        }
        let solver = Arc::new(Solver::Own(Box::new(algorithm)));
        self.blocks
            .iter_mut()
            .for_each(|block| block.solvers.push(Arc::clone(&solver)));
        Ok(())
    }

    /// Where its results go unless told otherwise.
    pub fn default_folder(&self) -> PathBuf {
        Path::new("results").join(schedlab_base::escape::file_name(&self.name))
    }

    /// The file's full path, or the name of a built-in study.
    pub fn location(&self) -> PathBuf {
        Path::new(&self.origin)
            .canonicalize()
            .unwrap_or_else(|_| self.origin.clone().into())
    }

    fn fault(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: line {line}: {cause}", self.origin))
    }
}
