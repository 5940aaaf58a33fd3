//! One `[[instances]]` table, checked and with the study's defaults filled in.

use std::sync::Arc;
use std::time::Duration;

use schedlab::{Objective, Options};
use schedlab_formats::input::ReadOptions;
use schedlab_results::tables::manifest::DEFAULT_TIME_LIMIT;

use super::family::FamilySetting;
use super::solver::Solver;

pub(super) const MAX_RUNS: u64 = 20_000_000;
pub(super) const MAX_CELLS: usize = 1_000_000;

pub(super) struct Block {
    pub(super) line: usize,
    pub(super) source: BlockSource,
    pub(super) label: Option<Arc<str>>,
    pub(super) seed: u64,
    pub(super) repetitions: u64,
    pub(super) trials: u32,
    pub(super) objective: Objective,
    pub(super) solvers: Vec<Arc<Solver>>,
    /// All but the time limit, which may depend on the solver and the size.
    pub(super) options: Options,
    /// `None` if the study says nothing of time.
    pub(super) time_limit: Option<TimeLimit>,
    /// Whether the study sets `memory_limit`. The default binds no program.
    pub(super) has_memory_limit: bool,
    /// The time for each certificate, if any are sought.
    pub(super) certify_limit: Option<Duration>,
}

pub(super) enum BlockSource {
    Generated {
        settings: Vec<Arc<FamilySetting>>,
        sizes: Vec<usize>,
    },
    Files {
        patterns: Vec<String>,
        reading: ReadOptions,
    },
    /// Jobs that stand in the study itself.
    Written {
        named_texts: Vec<(String, String)>,
        reading: ReadOptions,
    },
}

/// The smaller of the two holds. `None` is no limit.
#[derive(Clone, Copy)]
pub(super) struct TimeLimit {
    pub(super) per_run: Option<Duration>,
    pub(super) per_job: Option<Duration>,
}

impl Block {
    pub(super) fn trials_of(&self, solver: &Solver) -> u32 {
        if solver.is_randomised() {
            self.trials
        } else {
            1
        }
    }

    pub(super) fn limits_depend_on_size(&self) -> bool {
        self.time_limit.is_some_and(|limit| limit.per_job.is_some())
    }

    /// For a run of `solver` on `n` jobs.
    pub(super) fn options_for(&self, solver: &Solver, n: usize) -> Options {
        let mut options = solver.with_settings(self.options.clone());
        options.evaluation_limit = options
            .evaluation_limit
            .filter(|_| solver.counts_evaluations());
        options.time_limit = match self.time_limit {
            Some(TimeLimit { per_run, per_job }) => {
                let of_all_jobs = per_job.map(|per_job| per_job.saturating_mul(n as u32));
                per_run.into_iter().chain(of_all_jobs).min()
            }
            // A counted limit alone must cut off at the same point on every machine.
            None if options.work_limit.is_some() || options.evaluation_limit.is_some() => None,
            None => Some(DEFAULT_TIME_LIMIT),
        };
        options
    }
}
