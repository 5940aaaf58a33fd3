//! Instances that differ only in their repetition.

use std::collections::HashMap;
use std::sync::Arc;

use schedlab::Objective;
use schedlab_base::escape::excerpt;
use schedlab_base::key::Key;
use schedlab_formats::input::Loaded;
use schedlab_results::tables::record::FILE_FAMILY;

use super::run::Run;
use crate::study::family::FamilySetting;
use crate::study::files::InputFile;

pub struct Cell {
    pub(super) name: String,
    pub label: Option<Arc<str>>,
    pub source: Source,
    pub n: usize,
    /// The `seed` of its table.
    pub(super) seed: u64,
    pub repetitions: u64,
    pub objective: Objective,
    pub runs: Arc<[Run]>,
}

pub enum Source {
    Generated(Arc<FamilySetting>),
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
    pub(super) keeping: Keeping,
}

/// How an instance of a file is got when its turn comes.
#[derive(Clone)]
pub(super) enum Keeping {
    /// It is alone in its file, which is read again.
    Alone,
    /// The file's instances stay in memory.
    Held(#[expect(dead_code, reason = "holding it is its purpose")] Arc<Vec<Loaded>>),
    /// The file has several instances and is too large to hold, so they should run one after another.
    InTurn,
}

impl Cell {
    pub fn family(&self) -> &str {
        match &self.source {
            Source::Generated(setting) => setting.family(),
            Source::File(_) => FILE_FAMILY,
        }
    }

    /// Its label, or else its family.
    pub fn group(&self) -> &str {
        self.label.as_deref().unwrap_or(self.family())
    }

    /// Its setting, if it is of a family of the user's own.
    pub fn own_setting(&self) -> Option<&FamilySetting> {
        match &self.source {
            Source::Generated(setting) if setting.own_parameters().is_some() => Some(setting),
            _ => None,
        }
    }

    /// Whether reading it out of turn would mean reading a large file again.
    pub fn must_run_in_turn(&self) -> bool {
        matches!(&self.source, Source::File(source) if matches!(source.keeping, Keeping::InTurn))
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
