//! Turns `[[instances]]` tables into cells.

use std::collections::HashMap;
use std::sync::Arc;

use schedlab_base::error::{Error, Result, note};
use schedlab_formats::input::ReadOptions;

use super::cell::{Cell, FileSource, Keeping, Source};
use super::run::Run;
use crate::study::block::{Block, BlockSource};
use crate::study::files::{
    FileContent, InputFile, advise_keys, content_key, matching, notes_of, stays_inside,
};
use crate::study::solver::Solver;
use crate::study::{Provenance, Study};

/// Files of several instances are held in memory up to this many jobs in all, or about 200 MB.
const MOST_HELD_JOBS: usize = 4_000_000;

pub(super) struct Expander<'a> {
    study: &'a Study,
    /// The programs that the results folder knows with their parameters in another order, by their new names.
    renamed: HashMap<&'a str, Arc<Solver>>,
    held_jobs: usize,
}

/// The instances of a cell, before anything is asked of them.
struct Instances {
    name: String,
    source: Source,
    n: usize,
}

impl<'a> Expander<'a> {
    /// `stored_names` are the algorithms of the results folder.
    pub(super) fn new(study: &'a Study, stored_names: &[String]) -> Self {
        let renamed = |solver: &'a Arc<Solver>| {
            let Solver::Program(program) = &**solver else {
                return None;
            };
            let program = program.named_as_in(stored_names)?;
            Some((solver.name(), Arc::new(Solver::Program(program))))
        };
        Self {
            study,
            renamed: study
                .catalogue
                .declared
                .iter()
                .filter_map(renamed)
                .collect(),
            held_jobs: 0,
        }
    }

    pub(super) fn cells(&mut self, block: &Block) -> Result<Vec<Cell>> {
        let objective = block.objective;
        let suffix = match objective.chosen_cost() {
            _ if objective == self.study.objective => String::new(),
            Some(cost) => format!(":{objective}:{}", cost.name()),
            None => format!(":{objective}"),
        };
        let mut runs_by_size = HashMap::new();
        let mut cells = Vec::new();
        for Instances { name, source, n } in self.instances(block)? {
            let size = block.limits_depend_on_size().then_some(n);
            let runs = runs_by_size
                .entry(size)
                .or_insert_with(|| self.runs(block, n));
            cells.push(Cell {
                name: name + &suffix,
                label: block.label.clone(),
                source,
                n,
                seed: block.seed,
                repetitions: block.repetitions,
                objective,
                runs: Arc::clone(runs),
            });
        }
        Ok(cells)
    }

    fn runs(&self, block: &Block, n: usize) -> Arc<[Run]> {
        let solvers = block.solvers.iter();
        solvers
            .map(|solver| self.renamed.get(solver.name()).unwrap_or(solver))
            .flat_map(|solver| Run::trials(solver, block, n))
            .collect()
    }

    fn instances(&mut self, block: &Block) -> Result<Vec<Instances>> {
        let mut instances = Vec::new();
        match &block.source {
            BlockSource::Generated { settings, sizes } => {
                let own_seed =
                    (block.seed != self.study.seed).then(|| format!("seed={}", block.seed));
                let own_seed = own_seed.unwrap_or_default();
                for setting in settings {
                    for &n in sizes {
                        let words =
                            format!("{} {} n={n} {own_seed}", setting.family(), setting.text());
                        instances.push(Instances {
                            name: words.split_whitespace().collect::<Vec<_>>().join(":"),
                            source: Source::Generated(Arc::clone(setting)),
                            n,
                        });
                    }
                }
            }
            BlockSource::Files { patterns, reading } => {
                for pattern in patterns {
                    let files = self.files(pattern, reading);
                    for file in files.map_err(|cause| self.study.fault(block.line, cause))? {
                        instances.extend(self.instances_in(file, block)?);
                    }
                }
            }
            BlockSource::Written {
                named_texts,
                reading,
            } => {
                for (name, text) in named_texts {
                    let file =
                        InputFile::new(name.clone(), FileContent::Written(text.clone()), reading);
                    instances.extend(self.instances_in(file, block)?);
                }
            }
        }
        Ok(instances)
    }

    fn files(&self, pattern: &str, reading: &ReadOptions) -> Result<Vec<InputFile>, String> {
        let must_stay_inside = self.study.provenance == Provenance::Archive;
        let outside = || format!("`{pattern}` points outside the archive");
        if must_stay_inside && !stays_inside(pattern) {
            return Err(outside());
        }
        let mut files = Vec::new();
        for (name, path) in matching(pattern, &self.study.folder)? {
            // A wildcard such as `.*` matches `..` too.
            if must_stay_inside && !stays_inside(&name) {
                return Err(outside());
            }
            files.push(InputFile::new(name, FileContent::OnDisk(path), reading));
        }
        Ok(files)
    }

    fn instances_in(&mut self, file: InputFile, block: &Block) -> Result<Vec<Instances>> {
        let as_keys = |cause: Error| Error::Input(advise_keys(cause, "`files`"));
        let file = Arc::new(file);
        let (in_file, warnings) = file.read().map_err(as_keys)?;
        for warning in warnings
            .iter()
            .filter(|_| self.study.provenance == Provenance::User)
        {
            note!("warning: {warning}");
        }
        let job_count: usize = in_file
            .iter()
            .map(|loaded| loaded.instance.jobs().len())
            .sum();
        let keeping = if in_file.len() == 1 {
            Keeping::Alone
        } else if self.held_jobs + job_count <= MOST_HELD_JOBS {
            self.held_jobs += job_count;
            Keeping::Held(Arc::clone(&in_file))
        } else {
            Keeping::InTurn
        };
        let mut instances = Vec::new();
        for (place, loaded) in in_file.iter().enumerate() {
            loaded
                .problem(block.objective, file.path())
                .map_err(as_keys)?;
            instances.push(Instances {
                name: match keeping {
                    Keeping::Alone => file.name.clone(),
                    _ => format!("{}:{}", file.name, loaded.name),
                },
                source: Source::File(FileSource {
                    file: Arc::clone(&file),
                    place,
                    content: content_key(loaded),
                    has_decimals: loaded.units.cost_decimals(block.objective) > 0,
                    read_as: loaded.read_as.clone(),
                    notes: notes_of(loaded),
                    keeping: keeping.clone(),
                }),
                n: loaded.instance.jobs().len(),
            });
        }
        Ok(instances)
    }
}
