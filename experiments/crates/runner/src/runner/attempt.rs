//! One timed run, whose every way of going wrong ends as a row.

use std::time::Instant;

use schedlab::{Algorithm, Improvement, Options, Outcome, Problem, RunningTime, Status};
use schedlab_base::os::thread_seconds;
use schedlab_results::tables::record::{ImprovementRow, RunRow};

use super::case::Case;
use super::program::Programs;
use crate::study::plan::Run;
use crate::study::solver::Solver;

/// The improvements kept of a run whose progress over time is its point.
const MOST_IMPROVEMENTS_OF_ANYTIME_RUN: usize = 64;
/// Fewer for the rest, since a study may have millions of them.
const MOST_IMPROVEMENTS: usize = 16;

/// A run's row, and what casts doubt on it.
pub struct Attempt {
    pub row: RunRow,
    /// Its program was suspended on the way.
    pub was_suspended: bool,
    /// Its program was ended from outside, perhaps as the first process of a job that is being stopped.
    pub was_told_to_stop: bool,
}

impl From<RunRow> for Attempt {
    fn from(row: RunRow) -> Self {
        Self {
            row,
            was_suspended: false,
            was_told_to_stop: false,
        }
    }
}

/// `options` are the run's own, with the caller's way to interrupt it.
pub fn attempt(run: &Run, mut options: Options, case: &Case, programs: &Programs) -> Attempt {
    let solver_seed = run.seed(case.seed_source);
    options.seed = solver_seed.unwrap_or(0);
    let is_anytime = |algorithm: &dyn Algorithm| algorithm.running_time() == RunningTime::Anytime;
    options.most_improvements =
        if run.solver.is_built_in() && !run.solver.algorithm().is_some_and(is_anytime) {
            MOST_IMPROVEMENTS
        } else {
            MOST_IMPROVEMENTS_OF_ANYTIME_RUN
        };
    let mut attempt = match (case.problem(), &*run.solver) {
        (Err(cause), _) => failed(cause).into(),
        (Ok(_), Solver::Absent { cause, .. }) => failed(cause.clone()).into(),
        (Ok(problem), Solver::BuiltIn(algorithm) | Solver::Tuned { algorithm, .. }) => {
            solve(*algorithm, run, &problem, &options, case).into()
        }
        (Ok(problem), Solver::Own { algorithm, .. }) => {
            as_claim(solve(&**algorithm, run, &problem, &options, case)).into()
        }
        (Ok(problem), Solver::Program(program)) => {
            programs.attempt(program, run, &options, &problem, case)
        }
    };
    attempt.row.algorithm = run.solver.name().to_owned();
    attempt.row.trial = run.trial;
    attempt.row.solver_seed = solver_seed;
    attempt
}

fn solve(
    algorithm: &dyn Algorithm,
    run: &Run,
    problem: &Problem<'_>,
    options: &Options,
    case: &Case,
) -> RunRow {
    let cpu_started = thread_seconds();
    let started = Instant::now();
    let outcome = schedlab_base::panics::caught(|| schedlab::solve(algorithm, problem, options));
    let wall_s = started.elapsed().as_secs_f64();
    let cpu_s = Some(thread_seconds() - cpu_started);
    let row = match outcome {
        Ok(mut outcome) => {
            let limit = run
                .certify_limit
                .filter(|_| outcome.status == Status::Optimal);
            let certification = limit.map(|limit| {
                let points = &outcome.points;
                case.certifier
                    .certify(problem, case.units(), points, limit, options)
            });
            let certified = certification.as_ref().map(Result::is_ok);
            let mut refutation = None;
            if let Some(Err(uncertified)) = certification {
                outcome.reason = Some(uncertified.reason);
                refutation = uncertified.refutation;
            }
            RunRow {
                certified,
                refutation,
                ..row_of(outcome, case)
            }
        }
        Err(message) => failed(format!("it panicked: {message}")),
    };
    RunRow {
        wall_s,
        cpu_s,
        ..row
    }
}

/// All but the times.
pub fn row_of(outcome: Outcome, case: &Case) -> RunRow {
    let improvement_row = |improvement: &Improvement| ImprovementRow {
        elapsed_s: improvement.elapsed.as_secs_f64(),
        work: Some(improvement.work),
        completion: improvement.values.completion,
        cost: improvement.values.cost,
        least_cost: improvement.least_cost,
        evaluations: outcome.evaluations.map(|_| improvement.evaluations),
    };
    RunRow {
        status: outcome.status.name().to_owned(),
        reason: outcome.reason,
        lower_bound: outcome.lower_bound,
        error_bound: outcome.error_bound,
        work: Some(outcome.work),
        nodes: Some(outcome.nodes),
        evaluations: outcome.evaluations,
        points: outcome
            .points
            .iter()
            .map(|point| (point.values.completion, point.values.cost))
            .collect(),
        orders: outcome
            .points
            .iter()
            .filter_map(|point| Some(case.order_text(point.order.as_ref()?.iter())))
            .collect(),
        improvements: outcome.improvements.iter().map(improvement_row).collect(),
        ..RunRow::default()
    }
}

/// Only the built-in algorithms are trusted with a proof.
fn as_claim(row: RunRow) -> RunRow {
    if row.status() != Status::Optimal {
        return row;
    }
    RunRow {
        status: Status::Heuristic.name().to_owned(),
        claim: Some(row.status),
        lower_bound: None,
        ..row
    }
}

pub fn failed(reason: String) -> RunRow {
    RunRow {
        status: Status::Failed.name().to_owned(),
        reason: Some(reason),
        ..RunRow::default()
    }
}
