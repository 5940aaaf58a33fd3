//! A study as Rust programs see it.

use std::path::Path;

use schedlab::Algorithm;
use schedlab_base::error::Result;
use schedlab_report::Summary;
use schedlab_runner::runner::RunOptions;
use schedlab_runner::study::Study as CheckedStudy;
use schedlab_runner::study::generator::Generator;

use crate::{pipeline, source};

/// A checked study: which instances to make or read, and what to run on them.
pub struct Study(CheckedStudy);

impl Study {
    /// Reads a study file, or takes the built-in study of this name if there is no such file.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        source::load(name_or_path.as_ref()).map(Self)
    }

    /// Reads a study from TOML text. Its paths are relative to the current folder.
    pub fn from_toml(text: &str) -> Result<Self> {
        CheckedStudy::from_toml(text).map(Self)
    }

    /// As [`Self::load`], for a study that names families of your own.
    pub fn load_with(
        name_or_path: impl AsRef<Path>,
        generators: Vec<Box<dyn Generator>>,
    ) -> Result<Self> {
        source::source(name_or_path.as_ref())?
            .parse(generators)
            .map(Self)
    }

    /// As [`Self::from_toml`], for a study that names families of your own. `examples/own_family.rs` has one.
    pub fn from_toml_with(text: &str, generators: Vec<Box<dyn Generator>>) -> Result<Self> {
        CheckedStudy::from_toml_with(text, generators).map(Self)
    }

    /// Runs `algorithm` on every instance, beside those that the study names.
    ///
    /// Its orders are re-timed, and what it concludes is recorded as a claim, not as a proof.
    pub fn add_algorithm(&mut self, algorithm: impl Algorithm + 'static) -> Result<()> {
        self.0.add_algorithm(algorithm)
    }

    /// Runs whatever `options.out` does not hold yet, then writes the tables and the report there.
    ///
    /// Progress goes to standard error.
    pub fn run(&self, options: &RunOptions) -> Result<Summary> {
        pipeline::run(&self.0, options)
    }
}
