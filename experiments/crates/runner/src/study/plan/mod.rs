//! Spells a study out as instances and runs, without making any instance.

mod cell;
mod run;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use schedlab_generators::Recipe;

pub use self::cell::{Cell, Source};
pub use self::run::Run;
use super::Study;
use schedlab_base::error::Result;
use schedlab_base::key::{Key, KeyMaker};

pub const MAX_RUNS: u64 = 20_000_000;
pub const MAX_CELLS: usize = 1_000_000;
/// Merely looking at this many jobs takes days.
const MAX_JOBS_IN_ALL_RUNS: u64 = 1_000_000_000_000;

pub struct Plan {
    pub cells: Vec<Cell>,
    seed: u64,
}

/// One instance of the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub cell: usize,
    pub repetition: u64,
}

/// The parameters that differ from their defaults, such as `z=50 load=1.2`. A parameter added in a later
/// release is then absent, and changes no seed.
pub fn settings_text(recipe: &Recipe) -> String {
    let changed = recipe
        .settings()
        .filter(|(parameter, value)| *value != parameter.default);
    let mut settings: Vec<String> = changed
        .map(|(parameter, value)| format!("{}={value}", parameter.name))
        .collect();
    settings.sort();
    settings.join(" ")
}

impl Plan {
    pub fn new(study: &Study) -> Result<Self> {
        let mut plan = Self {
            cells: Vec::new(),
            seed: study.seed,
        };
        let mut places = HashMap::new();
        for block in &study.blocks {
            for cell in cell::cells(study, block)? {
                match places.entry(cell.name.clone()) {
                    Entry::Vacant(entry) => {
                        entry.insert(plan.cells.len());
                        plan.cells.push(cell);
                    }
                    Entry::Occupied(entry) => {
                        plan.cells[*entry.get()]
                            .join(&cell)
                            .map_err(|cause| study.fault(block.line, cause))?;
                    }
                }
            }
            let runs = plan.run_count();
            let jobs = plan.jobs_in_all_runs();
            if runs > MAX_RUNS || jobs > MAX_JOBS_IN_ALL_RUNS || plan.cells.len() > MAX_CELLS {
                let limits =
                    format!("the limits are {MAX_RUNS} runs, 10^12 jobs and {MAX_CELLS} settings");
                let cause = format!(
                    "the study is too large: it asks for {runs} runs on {jobs} jobs in all; {limits}"
                );
                return Err(study.fault(block.line, cause));
            }
        }
        Ok(plan)
    }

    pub fn instance_count(&self) -> u64 {
        self.cells.iter().map(|cell| cell.repetitions).sum()
    }

    pub fn run_count(&self) -> u64 {
        self.cells.iter().map(Cell::run_count).sum()
    }

    pub fn jobs_in_all_runs(&self) -> u64 {
        self.cells
            .iter()
            .map(|cell| cell.run_count().saturating_mul(cell.n as u64))
            .fold(0, u64::saturating_add)
    }

    pub fn limits_memory_of_programs(&self) -> bool {
        let mut runs = self.cells.iter().flat_map(|cell| cell.runs.iter());
        runs.any(|run| run.program_memory_limit.is_some())
    }

    /// In the order of the tables.
    pub fn units(&self) -> impl Iterator<Item = Unit> + '_ {
        let units = |(cell, Cell { repetitions, .. }): (usize, &Cell)| {
            (0..*repetitions).map(move |repetition| Unit { cell, repetition })
        };
        self.cells.iter().enumerate().flat_map(units)
    }

    /// The instance's runs, each with its place in the cell.
    pub fn runs(&self, unit: Unit) -> impl Iterator<Item = (usize, &Run)> {
        self.cells[unit.cell]
            .runs
            .iter()
            .enumerate()
            .filter(move |(_, run)| unit.repetition < run.repetitions)
    }

    /// Equal for plans that ask for the same runs.
    pub fn key(&self, study_name: &str) -> Key {
        let mut key = KeyMaker::default();
        key.add(study_name.as_bytes());
        for (place, cell) in self.cells.iter().enumerate() {
            for run in cell.runs.iter() {
                let past_the_last = Unit {
                    cell: place,
                    repetition: run.repetitions,
                };
                key.add(run.key(self.instance_key(past_the_last)).bytes());
                if run.certify_limit.is_some() {
                    key.add(b"certify");
                }
            }
        }
        key.finish()
    }

    pub fn instance_id(&self, unit: Unit) -> String {
        let cell = &self.cells[unit.cell];
        match cell.source {
            Source::File(_) if unit.repetition == 0 => cell.name.clone(),
            _ => format!("{}:rep={}", cell.name, unit.repetition),
        }
    }

    /// The instance with this id.
    pub fn unit_of(&self, id: &str) -> Option<Unit> {
        self.cells.iter().enumerate().find_map(|(place, cell)| {
            let repetition = match id.strip_prefix(&cell.name)? {
                "" => 0,
                rest => rest.strip_prefix(":rep=")?.parse().ok()?,
            };
            let unit = Unit {
                cell: place,
                repetition,
            };
            (repetition < cell.repetitions && self.instance_id(unit) == id).then_some(unit)
        })
    }

    /// 53 bits, which survive a tool that holds numbers as floats. Frozen: studies must give the same
    /// instances for ever.
    pub fn instance_seed(&self, unit: Unit, recipe: &Recipe) -> u64 {
        let family = recipe.family().name();
        let settings = settings_text(recipe);
        let n = self.cells[unit.cell].n;
        Key::of(&[format!("{}|{family}|{settings}|{n}|{}", self.seed, unit.repetition).as_bytes()])
            .leading_bits(53)
    }

    /// Stands for the study's seed and the instance, wherever it is listed and whatever is asked of it. Frozen.
    pub fn seed_source(&self, unit: Unit) -> Key {
        match &self.cells[unit.cell].source {
            Source::Generated(recipe) => {
                Key::of(&[&self.instance_seed(unit, recipe).to_le_bytes()])
            }
            Source::File(source) => Key::of(&[
                &self.seed.to_le_bytes(),
                source.content.bytes(),
                &unit.repetition.to_le_bytes(),
            ]),
        }
    }

    pub fn instance_key(&self, unit: Unit) -> Key {
        let cell = &self.cells[unit.cell];
        let seed = self.seed.to_le_bytes();
        let (content, flags) = match &cell.source {
            Source::Generated(_) => (&seed[..], String::new()),
            Source::File(source) => (source.content.bytes(), source.file.reading.as_flags()),
        };
        Key::of(&[
            self.instance_id(unit).as_bytes(),
            content,
            flags.as_bytes(),
            cell.objective.name().as_bytes(),
            cell.objective.cost().name().as_bytes(),
        ])
    }
}
