//! Spells a study out as instances and runs, with the keys that they are stored under.

mod cell;
mod expand;
mod own;
mod run;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::excerpt;
use schedlab_base::key::{Key, KeyMaker};
use schedlab_results::store::journal::Journal;
use schedlab_results::store::manifest_of;

pub use self::cell::{Cell, Source};
use self::expand::Expander;
pub use self::own::Making;
pub use self::run::Run;
use super::block::{MAX_CELLS, MAX_RUNS};
use super::family::FamilySetting;
use super::solver::normal_name;
use super::{Provenance, Study};

/// Merely looking at this many jobs takes days.
const MAX_JOBS_IN_ALL_RUNS: u128 = 1_000_000_000_000;

pub struct Plan {
    pub cells: Vec<Cell>,
    /// Each cell's place, by its name.
    places: HashMap<String, usize>,
    /// For each cell, how many instances come before its first.
    first_positions: Vec<u64>,
    /// The results folder that keeps the study's Python functions and own instances, if there is one.
    pub results: Option<PathBuf>,
    /// The instances of the user's own families that have been made.
    own_instances: HashMap<Unit, OwnInstance>,
    /// A temporary file that holds their jobs.
    spool: Option<Journal>,
}

/// One instance of the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    pub cell: usize,
    pub repetition: u64,
}

/// The planned runs on an instance that no stored row has been matched with yet.
pub struct UnclaimedRuns<'a>(HashMap<(String, u32), &'a Run>);

impl<'a> UnclaimedRuns<'a> {
    pub fn claim(&mut self, algorithm: &str, trial: u32) -> Option<&'a Run> {
        self.0.remove(&(normal_name(algorithm), trial))
    }
}

struct OwnInstance {
    content: Key,
    has_decimals: bool,
}

impl Plan {
    /// Calls no generator, so the instances of the user's own families have no valid keys yet.
    /// `results` is where it is to run.
    pub fn outline(study: &Study, results: Option<&Path>) -> Result<Self> {
        if study.blocks.is_empty() {
            return Err(Error::input(format!(
                "{}: `instances` is missing from the study",
                study.origin
            )));
        }
        let mut plan = Self {
            cells: Vec::new(),
            places: HashMap::new(),
            first_positions: Vec::new(),
            results: study.stored_in.as_deref().or(results).map(Path::to_owned),
            own_instances: HashMap::new(),
            spool: None,
        };
        let stored = results
            .or(plan.results.as_deref())
            .and_then(|folder| manifest_of(folder).ok()?);
        let mut expander = Expander::new(study, &stored.unwrap_or_default().algorithms);
        let mut runs = 0;
        let mut jobs = 0;
        for block in &study.blocks {
            let mut shared_with_other_label = None;
            for mut cell in expander.cells(block)? {
                if plan.has_under_other_label(&cell) {
                    shared_with_other_label.get_or_insert_with(|| cell.name.clone());
                    cell.name = format!("{}:{}", cell.group(), cell.name);
                }
                let n = cell.n as u128;
                let added = plan
                    .add(cell)
                    .map_err(|cause| study.fault(block.line, cause))?;
                runs += added;
                jobs += u128::from(added) * n;
            }
            if let Some(name) =
                shared_with_other_label.filter(|_| study.provenance == Provenance::User)
            {
                let doubt = format!(
                    "an earlier table has the very same instances, such as `{}`, under another label; \
                     another `seed` gives a family other instances",
                    excerpt(&name)
                );
                note!("warning: {}", study.fault(block.line, doubt));
            }
            if runs > MAX_RUNS || jobs > MAX_JOBS_IN_ALL_RUNS || plan.cells.len() > MAX_CELLS {
                let limits =
                    format!("the limits are {MAX_RUNS} runs, 10^12 jobs and {MAX_CELLS} settings");
                let cause = format!(
                    "the study is too large: it asks for {runs} runs on {jobs} jobs in all; {limits}"
                );
                return Err(study.fault(block.line, cause));
            }
        }
        let mut position = 0;
        for cell in &plan.cells {
            plan.first_positions.push(position);
            position += cell.repetitions;
        }
        Ok(plan)
    }

    fn has_under_other_label(&self, cell: &Cell) -> bool {
        let place = self.places.get(&cell.name);
        place.is_some_and(|&place| self.cells[place].label != cell.label)
    }

    /// Returns by how many runs the plan grew.
    fn add(&mut self, cell: Cell) -> Result<u64, String> {
        if let Some(&place) = self.places.get(&cell.name) {
            let earlier = &mut self.cells[place];
            let before = earlier.run_count();
            earlier.join(&cell)?;
            return Ok(earlier.run_count() - before);
        }
        let added = cell.run_count();
        self.places.insert(cell.name.clone(), self.cells.len());
        self.cells.push(cell);
        Ok(added)
    }

    pub fn instance_count(&self) -> u64 {
        self.cells.iter().map(|cell| cell.repetitions).sum()
    }

    pub fn run_count(&self) -> u64 {
        self.cells.iter().map(Cell::run_count).sum()
    }

    pub fn has_decimals(&self) -> bool {
        let has_them =
            |cell: &Cell| matches!(&cell.source, Source::File(file) if file.has_decimals);
        self.cells.iter().any(has_them) || self.own_instances.values().any(|own| own.has_decimals)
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

    /// The instance's runs, to be matched with stored rows.
    pub fn unclaimed_runs(&self, unit: Unit) -> UnclaimedRuns<'_> {
        let runs = self.runs(unit).map(|(_, run)| run);
        UnclaimedRuns(
            runs.map(|run| ((normal_name(run.solver.name()), run.trial), run))
                .collect(),
        )
    }

    /// Its place among all instances, in the order of the tables.
    pub fn position(&self, unit: Unit) -> u64 {
        self.first_positions[unit.cell] + unit.repetition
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
            if let Some(label) = &cell.label {
                key.add(label.as_bytes());
            }
        }
        for own in self
            .units()
            .filter_map(|unit| self.own_instances.get(&unit))
        {
            key.add(own.content.bytes());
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
        let unit = |(name, repetition): (&str, &str)| {
            let unit = Unit {
                cell: *self.places.get(name)?,
                repetition: repetition.parse().ok()?,
            };
            let is_planned = unit.repetition < self.cells[unit.cell].repetitions;
            (is_planned && self.instance_id(unit) == id).then_some(unit)
        };
        unit((id, "0")).or_else(|| unit(id.rsplit_once(":rep=")?))
    }

    /// Frozen: studies must give the same instances for ever.
    pub fn instance_seed(&self, unit: Unit, setting: &FamilySetting) -> u64 {
        let Cell { seed, n, .. } = &self.cells[unit.cell];
        let text = format!(
            "{seed}|{}|{}|{n}|{}",
            setting.family(),
            setting.text(),
            unit.repetition
        );
        let key = Key::of(&[text.as_bytes()]);
        match setting {
            // 53 bits survive a tool that holds numbers as floats.
            FamilySetting::BuiltIn(_) => key.leading_bits(53),
            // Every library's generator of random numbers takes a positive seed of 31 bits.
            FamilySetting::Own { .. } => key.leading_bits(31).max(1),
        }
    }

    /// Stands for its table's seed and the instance, wherever it is listed and whatever is asked of it. Frozen.
    pub fn seed_source(&self, unit: Unit) -> Key {
        let cell = &self.cells[unit.cell];
        match &cell.source {
            Source::Generated(setting) => {
                Key::of(&[&self.instance_seed(unit, setting).to_le_bytes()])
            }
            Source::File(source) => Key::of(&[
                &cell.seed.to_le_bytes(),
                source.content.bytes(),
                &unit.repetition.to_le_bytes(),
            ]),
        }
    }

    pub fn instance_key(&self, unit: Unit) -> Key {
        let cell = &self.cells[unit.cell];
        match (&cell.source, self.own_instances.get(&unit)) {
            (Source::File(source), _) => self.key_of_content(
                unit,
                source.content.bytes(),
                &source.file.reading.as_flags(),
            ),
            (Source::Generated(_), Some(own)) => self.key_of_content(unit, own.content.bytes(), ""),
            (Source::Generated(_), None) => self.key_of_content(unit, &cell.seed.to_le_bytes(), ""),
        }
    }

    fn key_of_content(&self, unit: Unit, content: &[u8], reading_flags: &str) -> Key {
        let objective = self.cells[unit.cell].objective;
        Key::of(&[
            self.instance_id(unit).as_bytes(),
            content,
            reading_flags.as_bytes(),
            objective.name().as_bytes(),
            objective.cost().name().as_bytes(),
        ])
    }
}
