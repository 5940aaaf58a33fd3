//! Reads and checks the keys of a study.

mod algorithms;
mod generators;
mod scope;
mod solvers;
mod sources;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use schedlab_base::error::{Result, note};
use schedlab_base::escape::excerpt;
use schedlab_results::tables::manifest::DEFAULT_TIME_LIMIT;

use self::generators::OwnFamilies;
use self::scope::{SHARED_KEYS, Scope};
use super::block::{Block, BlockSource, MAX_RUNS};
use super::catalogue::Catalogue;
use super::document::{Document, Item};
use super::generator::Generator;
use super::solver::Solver;
use super::{Provenance, Study};

const STUDY_KEYS: [&str; 6] = [
    "name",
    "description",
    "instances",
    "solvers",
    "generators",
    "tables",
];
const MOST_TRIALS: u64 = 10_000;
const MOST_RUNS_ON_INSTANCE: usize = 100_000;

/// A study that has not been parsed yet.
pub struct StudyText<'a> {
    pub text: &'a str,
    /// What messages call it. It also gives the default name.
    pub origin: &'a str,
    /// What its paths are relative to.
    pub folder: &'a Path,
    pub provenance: Provenance,
}

impl Study {
    /// Reads a study from TOML text. Its paths are relative to the current folder.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::from_toml_with(text, Vec::new())
    }

    /// As [`Self::from_toml`]. The study may name `generators` as families.
    pub fn from_toml_with(text: &str, generators: Vec<Box<dyn Generator>>) -> Result<Self> {
        StudyText {
            text,
            origin: "study",
            folder: Path::new("."),
            provenance: Provenance::User,
        }
        .parse(generators)
    }

    /// Reads a study of the user's. [`StudyText`] explains the arguments.
    pub fn from_toml_in(text: &str, origin: &str, folder: &Path) -> Result<Self> {
        let provenance = Provenance::User;
        StudyText {
            text,
            origin,
            folder,
            provenance,
        }
        .parse(Vec::new())
    }
}

impl StudyText<'_> {
    /// The study may name `generators` as families.
    pub fn parse(&self, generators: Vec<Box<dyn Generator>>) -> Result<Study> {
        let document = Document::new(self.origin, self.text);
        let value = document.parse()?;
        let root = Item {
            document: &document,
            key: "the study",
            value: &value,
        };
        root.refuse_keys_but(&[&STUDY_KEYS[..], &SHARED_KEYS[..]].concat())?;
        let catalogue = algorithms::catalogue(root, self.folder, self.provenance)?;
        let families = OwnFamilies::new(root, generators, self.folder, self.provenance)?;
        // A file of solvers or generators alone can still serve `worst` and `falsify`.
        if root.get("solvers").or(root.get("generators")).is_none() {
            root.required("instances")?;
        }
        let mut blocks = Vec::new();
        for table in root.tables("instances", "this [[instances]] table")? {
            blocks.push(block(Scope { root, table }, &catalogue, &families)?);
        }
        if self.provenance == Provenance::User && !blocks.is_empty() {
            self.warn_of_unused_solvers(&catalogue, &blocks);
        }

        let mut tables = Vec::new();
        for table in root.tables("tables", "this [[tables]] table")? {
            tables.push((table.line(), table.deserialize()?));
        }
        if let Some(lone) = root
            .get("tables")
            .filter(|item| !item.value.get_ref().is_array())
        {
            return Err(lone.fault("`tables` must be a list; write [[tables]] with two brackets"));
        }

        let origin = Path::new(self.origin);
        let file_stem = || {
            origin
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let text_of = |key| root.get(key).map(|item| item.text()).transpose();
        let whole_study = Scope { root, table: root };
        let time_limit = whole_study.time_limit()?.and_then(|limit| limit.per_run);
        Ok(Study {
            name: text_of("name")?
                .filter(|name| !name.trim().is_empty())
                .unwrap_or_else(file_stem),
            description: text_of("description")?.unwrap_or_default(),
            text: self.text.to_owned(),
            origin: self.origin.to_owned(),
            location: origin.canonicalize().unwrap_or_else(|_| origin.to_owned()),
            folder: self.folder.to_owned(),
            stored_in: None,
            provenance: self.provenance,
            seed: whole_study.seed()?,
            objective: whole_study.objective()?,
            time_limit: time_limit.unwrap_or(DEFAULT_TIME_LIMIT),
            catalogue,
            own_families: families.all(),
            blocks,
            tables,
        })
    }

    fn warn_of_unused_solvers(&self, catalogue: &Catalogue, blocks: &[Block]) {
        let solvers = blocks.iter().flat_map(|block| &block.solvers);
        let mut accounted_for: HashSet<&str> = solvers.map(|solver| solver.plain_name()).collect();
        for name in catalogue.declared.iter().map(|solver| solver.plain_name()) {
            if accounted_for.insert(name) {
                note!(
                    "warning: {}: the solver `{}` is in no list of `algorithms`, so it is not run",
                    self.origin,
                    excerpt(name)
                );
            }
        }
    }
}

fn block(scope: Scope<'_>, catalogue: &Catalogue, families: &OwnFamilies<'_>) -> Result<Block> {
    let table = scope.table;
    let source = sources::source(table, families)?;
    let repetitions = match source {
        BlockSource::Generated { .. } => scope.get("repetitions"),
        // A file gives the same instance every time, so only its own table can ask to repeat it.
        BlockSource::Files { .. } | BlockSource::Written { .. } => table.get("repetitions"),
    };
    let trials = scope.get("trials");
    let label = table.get("label").map(|item| item.name()).transpose()?;
    let listed = scope
        .get("algorithms")
        .map_or_else(|| scope.root.required("algorithms"), Ok);
    let block = Block {
        line: table.line(),
        source,
        label: label.map(Arc::from),
        seed: scope.seed()?,
        repetitions: repetitions.map_or(Ok(1), |item| item.whole(1..=MAX_RUNS))?,
        trials: trials.map_or(Ok(1), |item| item.whole(1..=MOST_TRIALS))? as u32,
        objective: scope.objective()?,
        solvers: algorithms::chosen(listed?, catalogue)?,
        options: scope.options()?,
        time_limit: scope.time_limit()?,
        certify_limit: scope.certify_limit()?,
        has_memory_limit: scope.get("memory_limit").is_some(),
    };
    let trials_of = |solver: &Arc<Solver>| block.trials_of(solver) as usize;
    if block.solvers.iter().map(trials_of).sum::<usize>() > MOST_RUNS_ON_INSTANCE {
        return Err(table.fault(format!(
            "the study is too large: it asks for over {MOST_RUNS_ON_INSTANCE} runs on one instance"
        )));
    }
    Ok(block)
}
