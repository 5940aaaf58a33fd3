//! The instances that an `[[instances]]` table asks for, grouped in cells.

use std::collections::HashMap;
use std::sync::Arc;

use schedlab::Objective;
use schedlab_generators::Recipe;

use super::{Run, settings_text};
use crate::study::files::{InputFile, content_key};
use crate::study::{Block, BlockSource, Study};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::key::Key;
use schedlab_formats::input::{self, ReadOptions};
use schedlab_results::tables::record::FILE_FAMILY;

/// Instances that differ only in their repetition.
pub struct Cell {
    pub(super) name: String,
    pub source: Source,
    pub n: usize,
    pub repetitions: u64,
    pub objective: Objective,
    pub runs: Arc<[Run]>,
}

pub enum Source {
    Generated(Recipe),
    File(FileSource),
}

/// One instance of a file.
pub struct FileSource {
    pub file: Arc<InputFile>,
    pub place: usize,
    pub content: Key,
    pub has_decimals: bool,
    /// The columns, if the file did not name them.
    pub read_as: Option<String>,
    /// What else the reader assumed, one sentence a line.
    pub notes: Option<String>,
}

impl Cell {
    pub fn family(&self) -> &'static str {
        match &self.source {
            Source::Generated(recipe) => recipe.family().name(),
            Source::File(_) => FILE_FAMILY,
        }
    }

    pub fn run_count(&self) -> u64 {
        self.runs.iter().map(|run| run.repetitions).sum()
    }

    /// Takes in the same instances from a later table.
    pub(super) fn join(&mut self, other: &Self) -> Result<(), String> {
        let content = |cell: &Self| match &cell.source {
            Source::File(source) => Some(source.content),
            Source::Generated(_) => None,
        };
        let name = excerpt(&self.name);
        let conflict = |what| format!("an earlier table has `{name}` too, with {what}");
        if content(self) != content(other) {
            return Err(conflict("another way of reading it"));
        }
        let places: HashMap<(&str, u32), usize> = self
            .runs
            .iter()
            .enumerate()
            .map(|(place, run)| ((run.solver.name(), run.trial), place))
            .collect();
        let mut runs = self.runs.to_vec();
        for run in other.runs.iter() {
            let place = places.get(&(run.solver.name(), run.trial));
            match place.map(|&place| &mut runs[place]) {
                Some(known) if known.identity != run.identity => {
                    return Err(conflict("other limits for the same algorithm"));
                }
                Some(known) => {
                    known.repetitions = known.repetitions.max(run.repetitions);
                    known.certify_limit = known.certify_limit.max(run.certify_limit);
                }
                None => runs.push(run.clone()),
            }
        }
        self.repetitions = self.repetitions.max(other.repetitions);
        self.runs = runs.into();
        Ok(())
    }
}

pub(super) fn cells(study: &Study, block: &Block) -> Result<Vec<Cell>> {
    let runs: Arc<[Run]> = block
        .solvers
        .iter()
        .flat_map(|solver| Run::trials(solver, block, study.seed))
        .collect();
    let objective = block.objective;
    let suffix = match objective {
        _ if objective == study.objective => String::new(),
        Objective::SumcFmax(cost) => format!(":{objective}:{}", cost.name()),
        _ => format!(":{objective}"),
    };
    let cell = |name: String, source, n| Cell {
        name: name + &suffix,
        source,
        n,
        repetitions: block.repetitions,
        objective,
        runs: Arc::clone(&runs),
    };
    let mut cells = Vec::new();
    match &block.source {
        BlockSource::Generated { recipes, sizes } => {
            for (recipe, &n) in recipes
                .iter()
                .flat_map(|recipe| sizes.iter().map(move |n| (recipe, n)))
            {
                let name = format!("{} {} n={n}", recipe.family().name(), settings_text(recipe));
                cells.push(cell(
                    name.split_whitespace().collect::<Vec<_>>().join(":"),
                    Source::Generated(recipe.clone()),
                    n,
                ));
            }
        }
        BlockSource::Files { patterns, reading } => {
            for file in files(study, block.line, patterns, reading)? {
                let instances = input::read(&file.path, reading).map_err(advise_keys)?;
                for (place, loaded) in instances.iter().enumerate() {
                    loaded.problem(objective, &file.path)?;
                    let name = if instances.len() == 1 {
                        file.name.clone()
                    } else {
                        format!("{}:{}", file.name, loaded.name)
                    };
                    let source = Source::File(FileSource {
                        file: Arc::clone(&file),
                        place,
                        content: content_key(loaded),
                        has_decimals: loaded.units.cost_decimals(objective) > 0,
                        read_as: loaded.read_as.clone(),
                        notes: (!loaded.notes.is_empty()).then(|| loaded.notes.join("\n")),
                    });
                    cells.push(cell(name, source, loaded.instance.jobs().len()));
                }
            }
        }
    }
    Ok(cells)
}

fn files(
    study: &Study,
    line: usize,
    patterns: &[String],
    reading: &ReadOptions,
) -> Result<Vec<Arc<InputFile>>> {
    let matches = patterns
        .iter()
        .map(|pattern| InputFile::matching(pattern, &study.folder, reading));
    let matches = matches
        .collect::<Result<Vec<_>, _>>()
        .map_err(|cause| study.fault(line, cause))?;
    Ok(matches.into_iter().flatten().map(Arc::new).collect())
}

/// The readers advise flags, which in a study are keys.
fn advise_keys(error: Error) -> Error {
    match ReadOptions::KEYS
        .iter()
        .find(|key| error.to_string().contains(&format!(" --{key}")))
    {
        Some(key) => Error::input(format!(
            "{error} (in a study: {key} = \"...\" beside `files`)"
        )),
        None => error,
    }
}
