//! Study files, and the instances and runs that they ask for. `docs/studies.md` has the keys.

mod block;
mod catalogue;
mod document;
pub mod family;
pub mod files;
pub mod generator;
mod generator_program;
pub mod kept;
mod parse;
pub mod paths;
mod placeholders;
pub mod plan;
pub mod program;
mod shard;
pub mod solver;
pub mod stored;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use schedlab::{Algorithm, Objective};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, file_name};
use schedlab_base::names;
use schedlab_results::pivot::TableRequest;
use schedlab_results::tables::manifest::Manifest;

use self::block::{Block, BlockSource};
use self::catalogue::Catalogue;
use self::family::{FamilySetting, OwnFamily};
pub use self::generator_program::GeneratorProcesses;
pub use self::parse::StudyText;
use self::solver::Solver;

/// The built-in algorithm of this name, which may set parameters, as in `atc[look_ahead=1]`.
pub fn built_in_solver(name: &str) -> Result<Arc<Solver>> {
    Ok(Catalogue::default()
        .find(name)
        .map_err(Error::Input)?
        .remove(0))
}

/// A checked study: which instances to make or read, and what to run on them.
pub struct Study {
    pub name: String,
    pub description: String,
    pub text: String,
    /// The file, or the name of a built-in study, for messages.
    origin: String,
    /// The file's full path, or the name of a built-in study.
    pub location: PathBuf,
    /// What the study's paths are relative to.
    pub folder: PathBuf,
    /// The results folder that its text was taken from.
    stored_in: Option<PathBuf>,
    provenance: Provenance,
    seed: u64,
    /// That of the tables which set none of their own.
    pub objective: Objective,
    /// Likewise. It is the default if the study sets none, or only one for each job.
    pub time_limit: Duration,
    catalogue: Catalogue,
    own_families: Vec<Arc<OwnFamily>>,
    blocks: Vec<Block>,
    /// Its `[[tables]]`, each with its line.
    tables: Vec<(usize, TableRequest)>,
}

/// Where a study's text comes from, which settles how much of what it names must be at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// The user has just written it, so a program or a family that is not found is a fault.
    User,
    /// A results folder holds it. A program or a family may be absent until it is needed.
    Folder,
    /// Someone else made it. Its programs are never looked for, and no file outside its folder is read.
    Archive,
}

impl Study {
    /// Runs `algorithm` on every instance, beside those that the study names.
    pub fn add_algorithm(&mut self, algorithm: impl Algorithm + 'static) -> Result<()> {
        let added = self.catalogue.add(vec![Solver::own(algorithm)]);
        let added = added.map_err(Error::Input)?;
        for block in &mut self.blocks {
            block.solvers.extend_from_slice(&added);
        }
        Ok(())
    }

    /// The built-in algorithm or the study's solver of this name, whether or not the study runs it.
    pub fn solver(&self, name: &str) -> Result<Arc<Solver>> {
        let mut found = self.catalogue.find(name).map_err(Error::Input)?;
        if found.len() > 1 {
            return Err(Error::input(format!(
                "`{}` stands for {} combinations of parameters; name one, such as `{}`",
                excerpt(name),
                found.len(),
                found[0].name()
            )));
        }
        Ok(found.remove(0))
    }

    /// Every point of the grids of its `[[solvers]]`.
    pub fn declared_solvers(&self) -> &[Arc<Solver>] {
        &self.catalogue.declared
    }

    /// One of its own families with the parameters of these `(name, value)` texts. Any other parameter has
    /// the first value that the study gives it.
    pub fn own_family(&self, name: &str, texts: &[(String, String)]) -> Result<FamilySetting> {
        let Some(family) = self.own_families.iter().find(|family| family.name == name) else {
            let valid = self.own_families.iter().map(|family| family.name.as_str());
            return Err(Error::Input(names::unknown("generator", name, valid)));
        };
        let mut settings = self.settings().filter(|setting| setting.family() == name);
        let first_used = settings.find_map(FamilySetting::own_parameters);
        let mut parameters = first_used.unwrap_or(&family.defaults).clone();
        for (name, text) in texts {
            let value = serde_json::from_str(text).unwrap_or_else(|_| text.as_str().into());
            parameters.insert(name.clone(), value);
        }
        Ok(FamilySetting::Own {
            family: Arc::clone(family),
            parameters,
        })
    }

    /// Finds a wrong column in its `[[tables]]` before anything has run.
    pub fn check_tables(&self, manifest: &Manifest) -> Result<()> {
        for (line, table) in &self.tables {
            table
                .check(manifest)
                .map_err(|cause| self.fault(*line, cause))?;
        }
        Ok(())
    }

    /// Where its results go unless told otherwise.
    pub fn default_folder(&self) -> PathBuf {
        let by_name = || Path::new("results").join(file_name(&self.name));
        self.stored_in.clone().unwrap_or_else(by_name)
    }

    /// Its families, each at every combination of parameters that it asks for.
    fn settings(&self) -> impl Iterator<Item = &FamilySetting> {
        let of_blocks = self.blocks.iter().flat_map(|block| match &block.source {
            BlockSource::Generated { settings, .. } => settings.as_slice(),
            BlockSource::Files { .. } | BlockSource::Written { .. } => &[],
        });
        of_blocks.map(Arc::as_ref)
    }

    fn fault(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: line {line}: {cause}", self.origin))
    }
}
