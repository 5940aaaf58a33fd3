//! A study's tables in memory: one frame of its runs, and the little else that the report needs.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use polars::prelude::DataFrame;
use schedlab::RunningTime;
use schedlab_results::tables::manifest::Manifest;
use schedlab_results::tables::record::solver_name;

use crate::exhibits::Exhibits;
pub use crate::rows::{Case, Run};
use crate::selection::{Level, grouped};
use crate::settings::{Family, Setting};
use crate::traces::Moment;

#[derive(Default)]
pub struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    pub algorithms: Vec<String>,
    pub families: Vec<Family>,
    pub settings: Vec<Setting>,
    /// A row for each run, joined with its instance.
    pub(crate) frame: DataFrame,
    /// The frame's rows: by distinct instance, and within it by case.
    pub runs: Vec<Run>,
    pub cases: Vec<Case>,
    /// How many of the cases differ in their jobs.
    pub distinct_instances: usize,
    /// For each algorithm; see [`Results::is_featured`].
    pub(crate) featured: Vec<bool>,
    pub contradictions: Vec<String>,
    /// The first few failed runs, with their reasons.
    pub failures: Vec<Remark>,
    /// For each algorithm, the first few runs that left a log, with its end.
    pub logs: BTreeMap<usize, Vec<Remark>>,
    /// For each algorithm, why its runs gave no schedule: the first few reasons, each with its number of runs.
    pub excuses: BTreeMap<usize, BTreeMap<String, usize>>,
    /// What the reader assumed about each file.
    pub assumptions: BTreeMap<String, Assumptions>,
    pub conditions: Conditions,
    /// For each family.
    pub exhibits: Vec<Exhibits>,
    /// By the run's row. Only a study with a searching algorithm keeps any.
    pub(crate) traces: HashMap<usize, Box<[Moment]>>,
    /// Only one distinct instance in this many keeps its runs' traces.
    pub trace_stride: usize,
}

/// Some text of a run's own.
pub struct Remark {
    pub(crate) row: usize,
    pub text: String,
}

#[derive(Default)]
pub struct Assumptions {
    pub read_as: BTreeSet<String>,
    pub notes: BTreeSet<String>,
}

/// Under what the runs were timed: each value with its number of runs. Format 1 did not record them.
#[derive(Default)]
pub struct Conditions {
    pub threads: Tally<u32>,
    pub processors: Tally<String>,
    pub builds: Tally<String>,
}

pub type Tally<T> = BTreeMap<Option<T>, usize>;

impl Results {
    pub fn case_of(&self, run: &Run) -> &Case {
        &self.cases[run.case()]
    }

    pub fn setting_of(&self, run: &Run) -> &Setting {
        &self.settings[run.setting()]
    }

    pub fn family_of(&self, run: &Run) -> &Family {
        &self.families[self.setting_of(run).family]
    }

    pub fn algorithm_of(&self, run: &Run) -> &str {
        &self.algorithms[run.algorithm()]
    }

    pub fn run_of(&self, remark: &Remark) -> Run {
        self.runs[0].beside(remark.row)
    }

    /// `None` if the run's case is not among those that keep their traces. Empty without a schedule.
    pub fn trace_of(&self, run: &Run) -> Option<&[Moment]> {
        self.traces.get(&run.row()).map(|trace| &trace[..])
    }

    /// Whether the whole answer on the run's instance is proved: its front, or else its optimum.
    pub fn has_proved_reference(&self, run: &Run) -> bool {
        match self.setting_of(run).objective.is_front() {
            true => self.case_of(run).proved_points().is_some(),
            false => self.case_of(run).has_optimum(),
        }
    }

    /// The runs of each family that has any.
    pub fn by_family(&self) -> Vec<(&Family, Vec<&Run>)> {
        let groups = grouped(&self.runs, |run| Some(self.setting_of(run).family));
        let named = groups
            .into_iter()
            .map(|(family, runs)| (&self.families[family], runs));
        named.collect()
    }

    /// `None` for a user's own solver.
    pub fn running_time(&self, algorithm: usize) -> Option<RunningTime> {
        let name = solver_name(&self.algorithms[algorithm]);
        Some(schedlab::algorithms::by_name(name)?.running_time())
    }

    /// Whether the algorithm searches until it is stopped, or is the user's own and so may.
    pub fn is_searching(&self, algorithm: usize) -> bool {
        matches!(
            self.running_time(algorithm),
            None | Some(RunningTime::Anytime)
        )
    }

    pub fn has_searching_algorithm(&self) -> bool {
        (0..self.algorithms.len()).any(|algorithm| self.is_searching(algorithm))
    }

    /// Whether figures show the algorithm. Of a large sweep they show only the best member.
    pub fn is_featured(&self, algorithm: usize) -> bool {
        self.featured[algorithm]
    }

    /// The value of `n` or of a family's parameter on the run's instance.
    pub fn level(&self, run: &Run, factor: &str) -> Option<f64> {
        let mut factors = self.factors(run);
        factors
            .find(|(name, _)| *name == factor)
            .map(|(_, value)| value)
    }

    /// `n` and the parameters, as far as they take at least `least` values among the runs.
    pub fn varied<'a>(&self, runs: impl IntoIterator<Item = &'a Run>, least: usize) -> Vec<&str> {
        let mut levels: BTreeMap<&str, BTreeSet<Level>> = BTreeMap::new();
        let mut seen = BTreeSet::new();
        for run in runs {
            if seen.insert((run.setting(), self.case_of(run).n())) {
                for (name, value) in self.factors(run) {
                    levels.entry(name).or_default().insert(Level::new(value));
                }
            }
        }
        levels.retain(|_, levels| levels.len() >= least);
        levels.into_keys().collect()
    }

    fn factors<'a>(&'a self, run: &Run) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
        let size = ("n", self.case_of(run).n() as f64);
        [size].into_iter().chain(self.setting_of(run).numbers())
    }
}
