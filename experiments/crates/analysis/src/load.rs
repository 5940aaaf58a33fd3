//! Reads the tables once. The runs become a frame, and of all else a bounded amount is kept on the way.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use polars::prelude::{Column, DataFrame, IdxCa, IdxSize, PolarsResult};
use schedlab::Status;
use schedlab::areas::Area;
use schedlab_base::error::Result;
use schedlab_base::escape::terminal;
use schedlab_results::store::current_tables;
use schedlab_results::tables::joined::read_frame;
use schedlab_results::tables::judge::{Judgement, Verdict};
use schedlab_results::tables::polars_failure;
use schedlab_results::tables::record::{InstanceRow, Record, RunRow};

use crate::contest::{MOST_FOR_ALL_PAIRS, finalists};
use crate::results::{Remark, Results, Tally};
use crate::rows::{Case, Columns, Run};
use crate::scores::Scores;
use crate::settings::Catalogue;
use crate::traces::trace;

/// The columns of the tables that the report reads. It leaves the others out, which would triple its memory.
const COLUMNS: &[&str] = &[
    "instance_id",
    "file",
    "n",
    "seed",
    "distance",
    "longest_job",
    "status",
    "trial",
    "solver_seed",
    "late",
    "certified",
    "front_size",
    "gap",
    "relative_gap",
    "gap_to_best",
    "gap_to_bound",
    "error_bound",
    "points_missed",
    "epsilon",
    "hypervolume",
    "hypervolume_normalised",
    "igd_plus",
    "wall_s",
    "cpu_s",
    "reported_s",
    "work",
    "evaluations",
];

const MOST_FAILURES: usize = 20;
const MOST_LOGS_OF_EACH_ALGORITHM: usize = 3;
const MOST_EXCUSES_OF_EACH_ALGORITHM: usize = 20;
const MOST_NOTES_OF_EACH_FILE: usize = 5;
/// Of a larger study, the figures against time show an even sample.
const MOST_TRACES: u64 = 100_000;

/// The report's own columns with a value for each case. Most hold what the judge found.
#[derive(Default)]
struct CaseColumns {
    family_place: Vec<u32>,
    setting: Vec<u32>,
    has_best: Vec<bool>,
    has_optimum: Vec<bool>,
    has_front_bound: Vec<bool>,
    proved_points: Vec<Option<u64>>,
    gap_base: Vec<Option<f64>>,
}

/// The report's own columns with a value for each run.
#[derive(Default)]
struct RunColumns {
    case: Vec<IdxSize>,
    algorithm_place: Vec<u32>,
    has_standing_claim: Vec<bool>,
    has_log: Vec<bool>,
}

#[derive(Default)]
struct Loader {
    results: Results,
    catalogue: Catalogue,
    algorithm_places: HashMap<String, usize>,
    keeps_traces: bool,
    cases: CaseColumns,
    runs: RunColumns,
}

impl Results {
    pub fn load(folder: &Path) -> Result<Self> {
        Self::load_visiting(folder, |_, _| {})
    }

    /// `visit` sees each case with its runs, in the order of the frame's rows.
    pub(crate) fn load_visiting(
        folder: &Path,
        mut visit: impl FnMut(&Record, &Judgement<'_>),
    ) -> Result<Self> {
        let mut tables = current_tables(folder, false)?;
        let manifest = tables.manifest.clone();
        let results = Self {
            folder: folder.to_owned(),
            algorithms: manifest.algorithms.clone(),
            trace_stride: manifest.finished_runs.div_ceil(MOST_TRACES).max(1) as usize,
            manifest,
            ..Self::default()
        };
        let mut loader = Loader {
            algorithm_places: results.algorithms.iter().cloned().zip(0..).collect(),
            keeps_traces: results.has_searching_algorithm(),
            results,
            ..Loader::default()
        };
        let frame = read_frame(&mut tables, COLUMNS, |record, judgement, instance| {
            // A stopped study may hold an instance without runs, which has no row.
            if !record.runs.is_empty() {
                loader.add(record, judgement, instance);
                visit(record, judgement);
            }
        })?;
        loader.finish(frame).map_err(polars_failure)
    }
}

impl Loader {
    fn add(&mut self, record: &Record, judgement: &Judgement<'_>, instance: usize) {
        let row = &record.instance;
        let (place, setting) = self.catalogue.setting_of(row);
        let exhibits = &mut self.results.exhibits;
        if setting.family == exhibits.len() {
            exhibits.push(Default::default());
        }
        exhibits[setting.family].consider(record, judgement);
        self.cases.add(row, judgement, setting.family, place);
        self.add_assumptions(row);
        let is_traced = self.keeps_traces
            && judgement.best.is_some()
            && instance.is_multiple_of(self.results.trace_stride);
        for ((_, run), verdict) in record.runs.iter().zip(&judgement.verdicts) {
            if is_traced {
                self.results
                    .traces
                    .insert(self.runs.case.len(), trace(row, run, judgement));
            }
            self.add_run(row, run, verdict);
        }
    }

    fn add_assumptions(&mut self, row: &InstanceRow) {
        if row.read_as.is_none() && row.notes.as_deref().is_none_or(str::is_empty) {
            return;
        }
        let file = row.file.as_ref().unwrap_or(&row.id);
        let assumptions = self.results.assumptions.entry(file.clone()).or_default();
        assumptions.read_as.extend(row.read_as.clone());
        for note in row.notes.iter().flat_map(|notes| notes.lines()) {
            if assumptions.notes.len() < MOST_NOTES_OF_EACH_FILE {
                assumptions.notes.insert(note.to_owned());
            }
        }
    }

    fn place_of(&mut self, algorithm: &str) -> usize {
        if let Some(&place) = self.algorithm_places.get(algorithm) {
            return place;
        }
        let place = self.results.algorithms.len();
        self.results.algorithms.push(algorithm.to_owned());
        self.algorithm_places.insert(algorithm.to_owned(), place);
        place
    }

    /// Adds a run on the latest case.
    fn add_run(&mut self, instance: &InstanceRow, run: &RunRow, verdict: &Verdict) {
        let algorithm = self.place_of(&run.algorithm);
        let row = self.runs.case.len();
        self.runs.case.push(self.cases.setting.len() as IdxSize - 1);
        self.runs.algorithm_place.push(algorithm as u32);
        self.runs
            .has_standing_claim
            .push(run.claim.is_some() && verdict.contradiction.is_none());
        self.runs.has_log.push(run.log.is_some());

        let results = &mut self.results;
        let remark = |text: &Option<String>| Remark {
            row,
            text: text.clone().unwrap_or_default(),
        };
        let status = run.status();
        if status == Status::Failed && results.failures.len() < MOST_FAILURES {
            results.failures.push(remark(&run.reason));
        }
        if run.log.is_some() {
            let logs = results.logs.entry(algorithm).or_default();
            logs.extend((logs.len() < MOST_LOGS_OF_EACH_ALGORITHM).then(|| remark(&run.log)));
        }
        if run.points.is_empty() && matches!(status, Status::Failed | Status::Limit) {
            let excuses = results.excuses.entry(algorithm).or_default();
            let reason = run
                .reason
                .clone()
                .unwrap_or_else(|| format!("it ended as {}", status.name()));
            if excuses.len() < MOST_EXCUSES_OF_EACH_ALGORITHM || excuses.contains_key(&reason) {
                *excuses.entry(reason).or_default() += 1;
            }
        }
        if let Some(what) = &verdict.contradiction {
            let sentence = format!("{} on {}: {what}", run.algorithm, instance.id);
            results.contradictions.push(terminal(&sentence));
        }
        count(&mut results.conditions.threads, &run.threads);
        count(&mut results.conditions.processors, &run.processor);
        count(&mut results.conditions.builds, &run.build);
    }

    fn finish(self, mut frame: DataFrame) -> PolarsResult<Results> {
        let case_of_each_run = IdxCa::from_vec("case".into(), self.runs.case.clone());
        frame.hstack_mut(self.cases.into_frame()?.take(&case_of_each_run)?.columns())?;
        frame.hstack_mut(&self.runs.into_columns())?;
        let columns = Arc::new(Columns::of(&mut frame)?);
        let mut results = self.results;
        results.runs = (0..frame.height())
            .map(|row| Run::new(&columns, row))
            .collect();
        let cases = results.runs.chunk_by(|a, b| a.case() == b.case());
        results.cases = cases.map(|runs| Case::of(&runs[0])).collect();
        results.runs.sort_by_key(Run::instance);
        results.distinct_instances = results
            .runs
            .chunk_by(|a, b| a.instance() == b.instance())
            .count();
        results.frame = frame;
        (results.families, results.settings) = self.catalogue.finish();
        results.featured = featured(&results);
        Ok(results)
    }
}

impl CaseColumns {
    fn add(&mut self, row: &InstanceRow, judgement: &Judgement<'_>, family: usize, setting: usize) {
        let objective = row.objective();
        // The n + 1 that was published for equal lengths is refuted in `docs/findings.md`.
        let has_front_bound = match objective.has_makespan() {
            true => row.is_in(Area::ShortInversions),
            false => row.is_in(Area::EqualRelease) || row.is_in(Area::EqualLength),
        };
        let proved_front = judgement.proof.filter(|_| objective.is_front());
        let gap_base = judgement.best.and_then(|best| row.gap_base(best));
        self.family_place.push(family as u32);
        self.setting.push(setting as u32);
        self.has_best.push(judgement.best.is_some());
        self.has_optimum.push(judgement.optimum.is_some());
        self.has_front_bound.push(has_front_bound);
        self.proved_points
            .push(proved_front.map(|proof| proof.points.len() as u64));
        self.gap_base
            .push(gap_base.map(|base| row.cost(base).to_f64()));
    }

    fn into_frame(self) -> PolarsResult<DataFrame> {
        let height = self.setting.len();
        let columns = vec![
            Column::new("family_place".into(), self.family_place),
            Column::new("setting".into(), self.setting),
            Column::new("has_best".into(), self.has_best),
            Column::new("has_optimum".into(), self.has_optimum),
            Column::new("has_front_bound".into(), self.has_front_bound),
            Column::new("proved_points".into(), self.proved_points),
            Column::new("gap_base".into(), self.gap_base),
        ];
        DataFrame::new(height, columns)
    }
}

impl RunColumns {
    fn into_columns(self) -> [Column; 4] {
        [
            Column::new("case".into(), self.case),
            Column::new("algorithm_place".into(), self.algorithm_place),
            Column::new("has_standing_claim".into(), self.has_standing_claim),
            Column::new("has_log".into(), self.has_log),
        ]
    }
}

fn count<T: Ord + Clone>(tally: &mut Tally<T>, value: &Option<T>) {
    match tally.get_mut(value) {
        Some(runs) => *runs += 1,
        None => drop(tally.insert(value.clone(), 1)),
    }
}

/// For each algorithm, whether it is a finalist on some family.
fn featured(results: &Results) -> Vec<bool> {
    let count = results.algorithms.len();
    let mut featured = vec![count <= MOST_FOR_ALL_PAIRS; count];
    if count > MOST_FOR_ALL_PAIRS {
        for (family, runs) in results.by_family() {
            let score = if family.objective.is_front() {
                Run::igd_plus
            } else {
                Run::gap_to_best
            };
            let scores = Scores::new(&runs, score, |_| true);
            for algorithm in finalists(
                &scores.standings(scores.ranking().as_ref()),
                &results.algorithms,
            ) {
                featured[algorithm] = true;
            }
        }
    }
    // Nothing has ranked them if each instance has only one algorithm.
    if !featured.contains(&true) {
        featured.fill(true);
    }
    featured
}
