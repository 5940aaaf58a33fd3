//! Checks the runs on one instance: that the study asks for them, and that their values are true.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use schedlab::{Interrupt, RunningTime, Status};
use schedlab_base::key::Key;
use schedlab_results::tables::judge::judge;
use schedlab_results::tables::record::{ImprovementRow, Record, RunRow};
use schedlab_runner::runner::attempt::attempt;
use schedlab_runner::runner::case::Case;
use schedlab_runner::runner::program::Programs;
use schedlab_runner::study::plan::{Plan, Run, Unit};

use super::findings::{Audit, Tally};

/// No run is repeated that took more than this share of the time for repeats, so that many get their turn.
const LARGEST_SHARE: f64 = 0.1;

pub(super) struct RunChecker<'a> {
    plan: &'a Plan,
    /// Those that a Rust program added, of which the study's text knows nothing.
    added_algorithms: HashSet<&'a str>,
    time_left: Duration,
    longest_repeat_s: f64,
}

impl<'a> RunChecker<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        added_algorithms: HashSet<&'a str>,
        time_for_repeats: Duration,
    ) -> Self {
        Self {
            plan,
            added_algorithms,
            time_left: time_for_repeats,
            longest_repeat_s: LARGEST_SHARE * time_for_repeats.as_secs_f64(),
        }
    }

    pub(super) fn check(&mut self, record: &Record, unit: Unit, case: &Case, audit: &mut Audit) {
        let mut planned = self.plan.unclaimed_runs(unit);
        let mut places_of_ids = None;
        for ((key, row), verdict) in record.runs.iter().zip(judge(record).verdicts) {
            let run = planned.claim(&row.algorithm, row.trial);
            let tally = &mut audit.tally;
            tally.runs += 1;
            tally.planned_runs += u64::from(run.is_some());
            let checked = self
                .check_row(row, run, case)
                .and_then(|()| time_orders(row, case, &mut places_of_ids, tally))
                .and_then(|()| self.repeat(record.key, (*key, row), run, case, tally));
            // A false claim of an outside solver is a result of the study, and no fault of its archive.
            let is_built_in = run.is_some_and(|run| run.solver.is_built_in());
            tally.false_claims += u64::from(verdict.contradiction.is_some() && !is_built_in);
            let contradiction = verdict.contradiction.filter(|_| is_built_in);
            let contradiction = contradiction.map(|cause| format!("it is contradicted: {cause}"));
            if let Some(cause) = checked.err().or(contradiction) {
                let id = &record.instance.id;
                audit.faults.push(format!(
                    "{id}, {}, trial {}: {cause}",
                    row.algorithm, row.trial
                ));
            }
        }
    }

    /// What must hold of any row that this program writes.
    fn check_row(&self, row: &RunRow, run: Option<&Run>, case: &Case) -> Result<(), String> {
        let is_built_in = run.is_some_and(|run| run.solver.is_built_in());
        let is_ordered = |pair: &[(i64, i64)]| pair[0].0 < pair[1].0 && pair[0].1 > pair[1].1;
        let is_front = row.points.windows(2).all(is_ordered)
            && (case.objective.is_front() || row.points.len() <= 1);
        let must_have_orders =
            !row.orders.is_empty() || run.is_some_and(|run| run.options.keep_orders);
        let last_improvement = row.improvements.last().map(|last| last.least_cost);
        let cause = if run.is_none() && !self.added_algorithms.contains(row.algorithm.as_str()) {
            "the study does not ask for this run, or the tables hold it twice"
        } else if run.is_some_and(|run| run.seed(case.seed_source) != row.solver_seed) {
            "its seed is not the one that the study gives"
        } else if Status::from_name(&row.status).is_none() {
            "its status is unknown"
        } else if !is_built_in && (row.status() == Status::Optimal || row.certified.is_some()) {
            "it is stored as proved, which only a built-in algorithm can be"
        } else if !is_front {
            "its points are no front"
        } else if must_have_orders && row.orders.len() != row.points.len() {
            "an order that was kept is missing"
        } else if row.best_cost().is_some()
            && last_improvement.is_some_and(|last| Some(last) != row.best_cost())
        {
            "its trace does not end at its result"
        } else {
            return Ok(());
        };
        Err(cause.to_owned())
    }

    /// Runs a built-in algorithm again, if it must give the same result and there is time.
    fn repeat(
        &mut self,
        instance: Key,
        (key, row): (Key, &RunRow),
        run: Option<&Run>,
        case: &Case,
        tally: &mut Tally,
    ) -> Result<(), String> {
        // An equal key means that the algorithm's code and the limits are those of the stored run.
        let run = run.filter(|run| run.key(instance) == key && is_repeatable(run, row));
        let run = run.filter(|_| row.wall_s <= self.longest_repeat_s && !self.time_left.is_zero());
        let again = run.and_then(|run| {
            self.run_again(run, case)
                .filter(|again| is_repeatable(run, again))
        });
        let Some(again) = again else {
            tally.trusted_values += u64::from(row.orders.len() < row.points.len());
            return Ok(());
        };
        tally.repeated_runs += 1;
        let differences = [
            ("status", row.status != again.status),
            ("values", row.points != again.points),
            ("trace", !untimed_trace(row).eq(untimed_trace(&again))),
            (
                "bounds",
                (row.lower_bound, row.error_bound) != (again.lower_bound, again.error_bound),
            ),
            (
                "counts",
                (row.work, row.nodes, row.evaluations)
                    != (again.work, again.nodes, again.evaluations),
            ),
        ];
        match differences.iter().find(|(_, differs)| *differs) {
            Some((what, _)) => Err(format!("running it again does not give its {what}")),
            None => Ok(()),
        }
    }

    /// `None` if the time for repeats ran out first.
    fn run_again(&mut self, run: &Run, case: &Case) -> Option<RunRow> {
        let mut run = run.clone();
        run.certify_limit = None;
        let mut options = run.options.clone();
        let started = Instant::now();
        let time_left = self.time_left;
        options.interrupt = Some(Interrupt::new(move || started.elapsed() >= time_left));
        let again = attempt(&run, options, case, &Programs::default()).row;
        self.time_left = time_left.saturating_sub(started.elapsed());
        (!self.time_left.is_zero()).then_some(again)
    }
}

fn untimed_trace(row: &RunRow) -> impl Iterator<Item = ImprovementRow> + '_ {
    row.improvements.iter().map(|&improvement| ImprovementRow {
        elapsed_s: 0.0,
        ..improvement
    })
}

/// Whether the algorithm is built in, and the clock had no say in its result.
fn is_repeatable(run: &Run, row: &RunRow) -> bool {
    let Some(algorithm) = run.solver.algorithm().filter(|_| run.solver.is_built_in()) else {
        return false;
    };
    let ended_by_itself =
        row.status() != Status::Limit && algorithm.running_time() != RunningTime::Anytime;
    row.status() != Status::Failed && (run.options.time_limit.is_none() || ended_by_itself)
}

/// Has the checker time each stored order. `places_of_ids` is filled when it is first needed.
fn time_orders(
    row: &RunRow,
    case: &Case,
    places_of_ids: &mut Option<HashMap<String, usize>>,
    tally: &mut Tally,
) -> Result<(), String> {
    for (stored, text) in row.values().zip(&row.orders) {
        let loaded = case.loaded()?;
        let job_places = 0..loaded.instance.jobs().len();
        let with_id = |place| (loaded.ids.get(place).into_owned(), place);
        let places = places_of_ids.get_or_insert_with(|| job_places.map(with_id).collect());
        let ids = shlex::split(text).unwrap_or_default();
        let order: Option<Vec<usize>> = ids.iter().map(|id| places.get(id).copied()).collect();
        let order = order.ok_or("an order names a job that the instance does not have")?;
        let timed = schedlab::check(&case.problem()?, &order);
        let timed = timed.map_err(|cause| format!("an order is no schedule: {cause}"))?;
        if timed != stored {
            let [completion_title, cost_title] = case.objective.value_titles();
            let in_words = |values| {
                let [completion, cost] = case.units().values(case.objective, values);
                format!("{completion_title} {completion} and {cost_title} {cost}")
            };
            return Err(format!(
                "it is stored with {}, but its order gives {}",
                in_words(stored),
                in_words(timed)
            ));
        }
        tally.timed_orders += 1;
    }
    Ok(())
}
