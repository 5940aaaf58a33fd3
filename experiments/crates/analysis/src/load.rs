//! Reads the tables once, and keeps a bounded amount of each run.

use std::path::Path;

use schedlab::{Objective, Status};

use super::identity::{Identity, Numbering};
use super::results::{Case, FrontBound, Moment, Remark, Results, Run, Tally, place_in};
use super::settings::Catalogue;
use schedlab_base::error::Result;
use schedlab_base::escape::terminal;
use schedlab_base::units::Amount;
use schedlab_results::indicators::hypervolume;
use schedlab_results::tables::judge::{Judgement, Verdict, judge};
use schedlab_results::tables::record::{InstanceRow, RunRow};

const MOST_FAILURES: usize = 20;
const MOST_LOGS_OF_EACH_ALGORITHM: usize = 3;
const MOST_NOTES_OF_EACH_FILE: usize = 5;
/// Of a larger study, the figures against time show an even sample.
const MOST_TRACES: u64 = 100_000;

impl Results {
    pub fn load(folder: &Path) -> Result<Self> {
        let mut tables = schedlab_results::store::current_tables(folder, false)?;
        let manifest = tables.manifest.clone();
        let mut results = Self {
            folder: folder.to_owned(),
            algorithms: manifest.algorithms.clone(),
            trace_stride: manifest.finished_runs.div_ceil(MOST_TRACES).max(1) as usize,
            manifest,
            ..Self::default()
        };
        let mut catalogue = Catalogue::default();
        let mut numbering = Numbering::default();
        while let Some(record) = tables.next_record()? {
            let row = &record.instance;
            let judgement = judge(&record);
            let (place, setting) = catalogue.setting_of(row);
            results
                .cases
                .push(case(row, &judgement, place, &mut numbering));
            results.add_assumptions(row);
            for ((_, run), verdict) in record.runs.iter().zip(&judgement.verdicts) {
                results.add_run(row, run, verdict);
            }
            if setting.family == results.exhibits.len() {
                results.exhibits.push(Default::default());
            }
            results.exhibits[setting.family].consider(&record, &judgement);
        }
        (results.families, results.settings) = catalogue.finish();
        results.distinct_instances = numbering.count;
        if !results.runs.is_sorted_by_key(|run| run.instance) {
            // In place, since a stable sort would need room for half of the runs again.
            let order = |run: &Run| (run.instance, run.case, run.algorithm, run.trial);
            results.runs.sort_unstable_by_key(order);
        }
        Ok(results)
    }

    fn add_assumptions(&mut self, row: &InstanceRow) {
        if row.read_as.is_none() && row.notes.as_deref().is_none_or(str::is_empty) {
            return;
        }
        let file = row.file.as_ref().unwrap_or(&row.id);
        let assumptions = self.assumptions.entry(file.clone()).or_default();
        assumptions.read_as.extend(row.read_as.clone());
        for note in row.notes.iter().flat_map(|notes| notes.lines()) {
            if assumptions.notes.len() < MOST_NOTES_OF_EACH_FILE {
                assumptions.notes.insert(note.to_owned());
            }
        }
    }

    /// Adds a run on the latest case.
    fn add_run(&mut self, instance: &InstanceRow, row: &RunRow, verdict: &Verdict) {
        let case = &self.cases[self.cases.len() - 1];
        let amount = |scaled| in_units(scaled, instance.cost_decimals);
        let is_traced = case.instance.is_multiple_of(self.trace_stride);
        let best = case.best.filter(|_| is_traced);
        let run = Run {
            case: self.cases.len() - 1,
            instance: case.instance,
            algorithm: place_in(&mut self.algorithms, &row.algorithm),
            trial: row.trial,
            solver_seed: row.solver_seed,
            status: row.status(),
            has_standing_claim: row.claim.is_some() && verdict.contradiction.is_none(),
            is_late: row.is_late(),
            has_log: row.log.is_some(),
            certified: row.certified,
            gap: verdict.gap.map(amount),
            relative_gap: verdict.relative_gap,
            gap_to_best: verdict.gap_to_best.map(amount),
            gap_to_bound: verdict.gap_to_bound.map(amount),
            epsilon: verdict.epsilon,
            hypervolume: verdict.hypervolume,
            error_bound: row.error_bound.map(amount),
            points_missed: verdict.points_missed.map(|missed| missed as u32),
            front_size: row.points.len() as u32,
            seconds: row.wall_s,
            cpu_seconds: row.cpu_s,
            reported_seconds: row.reported_s,
            work: row.work.unwrap_or(0),
            trace: best.map(|best| trace(row, best)).unwrap_or_default(),
        };
        let remark = |text: &Option<String>| Remark {
            run: run.clone(),
            text: text.clone().unwrap_or_default(),
        };
        if run.status == Status::Failed && self.failures.len() < MOST_FAILURES {
            self.failures.push(remark(&row.reason));
        }
        let earlier_logs = self
            .logs
            .iter()
            .filter(|log| log.run.algorithm == run.algorithm);
        if run.has_log && earlier_logs.count() < MOST_LOGS_OF_EACH_ALGORITHM {
            self.logs.push(remark(&row.log));
        }
        if let Some(what) = &verdict.contradiction {
            let sentence = format!("{} on {}: {what}", row.algorithm, instance.id);
            self.contradictions.push(terminal(&sentence));
        }
        count(&mut self.conditions.threads, &row.threads);
        count(&mut self.conditions.processors, &row.processor);
        count(&mut self.conditions.builds, &row.build);
        self.runs.push(run);
    }
}

fn count<T: Ord + Clone>(tally: &mut Tally<T>, value: &Option<T>) {
    match tally.get_mut(value) {
        Some(runs) => *runs += 1,
        None => drop(tally.insert(value.clone(), 1)),
    }
}

fn in_units(scaled: i64, decimals: u32) -> f64 {
    Amount { scaled, decimals }.to_f64()
}

fn case(
    row: &InstanceRow,
    judgement: &Judgement<'_>,
    setting: usize,
    numbering: &mut Numbering,
) -> Case {
    let identity = Identity::of(row);
    let objective = row.objective();
    let time = |scaled| in_units(scaled, row.decimals);
    let front = judgement.proof.filter(|_| objective != Objective::Lmax);
    let lateness = judgement
        .best
        .filter(|_| !matches!(objective, Objective::SumcFmax(_)));
    let corner = row
        .reference_point
        .filter(|_| !judgement.reference.is_empty());
    Case {
        id: row.id.as_str().into(),
        file: row.file.as_deref().map(Box::from),
        seed: row.seed.unwrap_or(0),
        identity,
        instance: numbering.number(identity),
        setting,
        n: row.n,
        has_optimum: judgement.optimum.is_some(),
        front_size: front.map(|proof| proof.points.len() as u32),
        front_bound: FrontBound::of(row),
        best: judgement.best.map(|scaled| Amount {
            scaled,
            decimals: row.cost_decimals,
        }),
        best_makespan: lateness.map(|best| time(best.saturating_add(row.delivery_offset))),
        volume: corner.map(|corner| hypervolume(&judgement.reference, corner)),
        distance: row.distance.map(time),
        longest_job: row.longest_job.map(time),
    }
}

/// A run that recorded no improvements is taken to have found its schedules as it ended.
fn trace(row: &RunRow, best: Amount) -> Box<[Moment]> {
    let Some(final_cost) = row.best_cost() else {
        return Box::default();
    };
    let recorded = row
        .improvements
        .iter()
        .map(|step| (step.elapsed_s, step.least_cost));
    let mut steps: Vec<(f64, i64)> = recorded.chain([(row.wall_s, final_cost)]).collect();
    steps.dedup_by_key(|&mut (_, cost)| cost);
    let moment = |(seconds, cost): (f64, i64)| Moment {
        seconds: seconds as f32,
        gap_to_best: in_units(cost.saturating_sub(best.scaled), best.decimals) as f32,
    };
    steps.into_iter().map(moment).collect()
}
