//! A study's tables in memory, cut down to what the report needs. Values are in the user's units.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use schedlab::areas::Area;
use schedlab::{Objective, RunningTime, Status};

use super::exhibits::Exhibits;
use super::identity::Identity;
use super::settings::{Family, Setting};
use super::{Level, grouped};
use schedlab_base::units::Amount;
use schedlab_results::tables::manifest::Manifest;
use schedlab_results::tables::record::InstanceRow;

#[derive(Default)]
pub struct Results {
    pub folder: PathBuf,
    pub manifest: Manifest,
    pub algorithms: Vec<String>,
    pub families: Vec<Family>,
    pub settings: Vec<Setting>,
    pub cases: Vec<Case>,
    /// How many of the cases differ in their jobs.
    pub distinct_instances: usize,
    /// By distinct instance, and within it by case.
    pub runs: Vec<Run>,
    pub contradictions: Vec<String>,
    /// The first few failed runs, with their reasons.
    pub failures: Vec<Remark>,
    /// The first few runs of each algorithm that left a log, with its end.
    pub logs: Vec<Remark>,
    /// What the reader assumed about each file.
    pub assumptions: BTreeMap<String, Assumptions>,
    pub conditions: Conditions,
    /// For each family.
    pub exhibits: Vec<Exhibits>,
    /// Only one distinct instance in this many keeps its runs' traces.
    pub trace_stride: usize,
}

/// A row of `instances.parquet`: an instance under one objective, in one repetition.
pub struct Case {
    pub id: Box<str>,
    pub file: Option<Box<str>>,
    pub seed: u64,
    pub identity: Identity,
    /// The number of its distinct instance.
    pub instance: usize,
    pub setting: usize,
    pub n: u64,
    /// The least cost is proved.
    pub has_optimum: bool,
    /// The size of the proved front, where the objective asks for one.
    pub front_size: Option<u32>,
    pub front_bound: Option<FrontBound>,
    /// The least cost of any run.
    pub best: Option<Amount>,
    /// That cost in the delivery-time form, by which gaps are made relative. `sumc-fmax` has none.
    pub best_makespan: Option<f64>,
    /// The hypervolume of the reference front.
    pub volume: Option<f64>,
    /// To the short-inversions area.
    pub distance: Option<f64>,
    pub longest_job: Option<f64>,
}

/// `docs/tables.md` defines the fields that are named like columns.
#[derive(Clone)]
pub struct Run {
    pub case: usize,
    /// The number of its distinct instance.
    pub instance: usize,
    pub algorithm: usize,
    pub trial: u32,
    pub solver_seed: Option<u64>,
    pub status: Status,
    /// It claims to be optimal, and nothing contradicts it.
    pub has_standing_claim: bool,
    pub has_log: bool,
    /// A program handed in its best order within the margin after its time limit.
    pub is_late: bool,
    pub certified: Option<bool>,
    pub gap: Option<f64>,
    pub relative_gap: Option<f64>,
    pub gap_to_best: Option<f64>,
    pub gap_to_bound: Option<f64>,
    pub epsilon: Option<f64>,
    pub hypervolume: Option<f64>,
    pub error_bound: Option<f64>,
    pub points_missed: Option<u32>,
    pub front_size: u32,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub reported_seconds: Option<f64>,
    pub work: u64,
    /// Each moment at which its least cost fell.
    pub trace: Box<[Moment]>,
}

#[derive(Clone, Copy)]
pub struct Moment {
    pub seconds: f32,
    pub gap_to_best: f32,
}

/// A run with some text of its own.
pub struct Remark {
    pub run: Run,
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

/// A proved bound on the number of Pareto points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FrontBound {
    Jobs,
    Pairs,
}

impl FrontBound {
    pub(super) fn of(instance: &InstanceRow) -> Option<Self> {
        match instance.objective() {
            Objective::SumcFmax(_) => (instance.is_in(Area::EqualRelease)
                || instance.is_in(Area::EqualLength))
            .then_some(Self::Pairs),
            // The n + 1 that was published for equal lengths is refuted in `docs/findings.md`.
            _ => instance.is_in(Area::ShortInversions).then_some(Self::Jobs),
        }
    }

    pub fn formula(self) -> &'static str {
        match self {
            Self::Jobs => "n",
            Self::Pairs => "n(n-1)/2 + 1",
        }
    }

    pub fn at(self, n: u64) -> u64 {
        match self {
            Self::Jobs => n,
            Self::Pairs => n * n.saturating_sub(1) / 2 + 1,
        }
    }
}

impl Case {
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    pub fn setting(&self) -> usize {
        self.setting
    }

    pub fn n(&self) -> u64 {
        self.n
    }

    /// The gap to the best value as a share of that value, in the delivery-time form.
    pub fn relative(&self, gap_to_best: f64) -> Option<f64> {
        let makespan = self.best_makespan?;
        Some(if gap_to_best == 0.0 {
            0.0
        } else {
            gap_to_best / makespan
        })
        .filter(|share| share.is_finite())
    }
}

impl Run {
    pub fn instance(&self) -> usize {
        self.instance
    }

    pub fn algorithm(&self) -> usize {
        self.algorithm
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// By the wall clock.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    pub fn cpu_seconds(&self) -> Option<f64> {
        self.cpu_seconds
    }

    pub fn reported_seconds(&self) -> Option<f64> {
        self.reported_seconds
    }

    /// 0 for a solver that counts none.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// It was to find a schedule, and found none.
    pub fn came_to_nothing(&self) -> bool {
        self.front_size == 0 && matches!(self.status, Status::Failed | Status::Limit)
    }

    /// It gave a schedule without proving it best.
    pub fn is_unproved(&self) -> bool {
        self.front_size > 0 && self.status != Status::Optimal
    }
}

/// The place of `name`, which is added if it is new.
pub(super) fn place_in(names: &mut Vec<String>, name: &str) -> usize {
    names
        .iter()
        .position(|known| known == name)
        .unwrap_or_else(|| {
            names.push(name.to_owned());
            names.len() - 1
        })
}

/// One case for each distinct instance. Of repeats it keeps one with a proved front, if there is any.
pub fn distinct<'a>(cases: impl IntoIterator<Item = &'a Case>) -> Vec<&'a Case> {
    let mut cases: Vec<&Case> = cases.into_iter().collect();
    cases.sort_by_key(|case| (case.instance, case.front_size.is_none(), !case.has_optimum));
    cases.dedup_by_key(|case| case.instance);
    cases
}

impl Results {
    pub fn case_of(&self, run: &Run) -> &Case {
        &self.cases[run.case]
    }

    pub fn setting_of(&self, run: &Run) -> &Setting {
        &self.settings[self.case_of(run).setting]
    }

    /// The runs of each family that has any.
    pub fn by_family(&self) -> Vec<(&Family, Vec<&Run>)> {
        let groups = grouped(&self.runs, |run| Some(self.setting_of(run).family));
        let named = groups
            .into_iter()
            .map(|(family, runs)| (&self.families[family], runs));
        named.collect()
    }

    /// The runs for each setting and size.
    pub fn by_cell<'a>(&self, runs: &[&'a Run]) -> Vec<Vec<&'a Run>> {
        let cell = |case: &Case| Some((case.setting, case.n));
        let groups = grouped(runs.iter().copied(), |run| cell(self.case_of(run)));
        groups.into_values().collect()
    }

    /// `None` for a user's own solver.
    pub fn running_time(&self, algorithm: usize) -> Option<RunningTime> {
        Some(schedlab::algorithms::by_name(&self.algorithms[algorithm])?.running_time())
    }

    /// The value of `n` or of a family's parameter.
    pub fn level(&self, case: &Case, factor: &str) -> Option<Level> {
        let mut factors = self.factors(case);
        factors
            .find(|(name, _)| *name == factor)
            .map(|(_, value)| Level::new(value))
    }

    /// `n` and the parameters, as far as they take at least `least` values among the cases.
    pub fn varied<'a>(
        &self,
        cases: impl Iterator<Item = &'a Case>,
        least: usize,
    ) -> Vec<&'static str> {
        let mut levels: BTreeMap<&str, BTreeSet<Level>> = BTreeMap::new();
        let mut seen = BTreeSet::new();
        for case in cases.filter(|case| seen.insert((case.setting, case.n))) {
            for (name, value) in self.factors(case) {
                levels.entry(name).or_default().insert(Level::new(value));
            }
        }
        levels.retain(|_, levels| levels.len() >= least);
        levels.into_keys().collect()
    }

    fn factors(&self, case: &Case) -> impl Iterator<Item = (&'static str, f64)> + '_ {
        let parameters = self.settings[case.setting].numbers();
        [("n", case.n as f64)].into_iter().chain(parameters)
    }
}
