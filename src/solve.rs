//! Runs an algorithm and turns what it offered and claimed into a checked outcome.

use crate::sort::sorted_indices;
use crate::{Algorithm, Conclusion, Halt, Instance, Options, Outcome, Problem, Search, Status};

/// Runs `algorithm` on `problem`. Every point of the outcome has passed the checker.
pub fn solve(algorithm: &dyn Algorithm, problem: &Problem<'_>, options: &Options) -> Outcome {
    let mut search = Search::new(*problem, options);
    if !algorithm.counts_evaluations() {
        search.budget.evaluation_limit = None;
    }
    let refused = foreign_setting(algorithm, options).or_else(|| refusal(algorithm, problem));
    let (mut status, mut reason) = match refused {
        Some((status, reason)) => (status, Some(reason)),
        None => run(algorithm, problem, &mut search),
    };
    if let Some(fault) = search
        .fault
        .take()
        .or_else(|| inconsistency(status, &search))
    {
        status = Status::Failed;
        reason = Some(fault);
    }
    let mut outcome = Outcome {
        algorithm: search
            .delegate
            .unwrap_or_else(|| algorithm.name().to_owned()),
        status,
        points: Vec::new(),
        lower_bound: None,
        error_bound: None,
        reason,
        work: search.budget.work(),
        nodes: search.budget.nodes,
        evaluations: algorithm
            .counts_evaluations()
            .then(|| search.budget.evaluations()),
        improvements: Vec::new(),
    };
    if matches!(status, Status::Optimal | Status::Heuristic | Status::Limit) {
        let proved = search
            .front
            .least_cost()
            .filter(|_| status == Status::Optimal);
        outcome.lower_bound = proved.or(search.lower_bound);
        outcome.error_bound = search.error_bound;
        outcome.improvements = search
            .improvements
            .map(|improvements| improvements.kept)
            .unwrap_or_default();
        outcome.points = search.front.into_points();
    }
    outcome
}

/// A value that was meant for another algorithm would be silently ignored.
fn foreign_setting(algorithm: &dyn Algorithm, options: &Options) -> Option<(Status, String)> {
    let mut parameters = options.settings.iter().map(|(parameter, _)| parameter);
    let foreign = parameters.find(|parameter| !algorithm.parameters().contains(parameter))?;
    let reason = format!(
        "the setting `{}` is not for {}",
        foreign.name,
        algorithm.name()
    );
    Some((Status::Failed, reason))
}

pub(crate) fn refusal(
    algorithm: &dyn Algorithm,
    problem: &Problem<'_>,
) -> Option<(Status, String)> {
    let name = algorithm.name();
    let objective = problem.objective();
    if !algorithm.supports(objective) {
        Some((
            Status::NotApplicable,
            format!("{name} does not handle the objective {objective}"),
        ))
    } else if !problem.instance().has_positional_deadlines() {
        None
    } else if !algorithm.honours_positional_deadlines() {
        Some((
            Status::NotApplicable,
            format!("{name} cannot honour positional deadlines"),
        ))
    } else {
        let (positions, jobs) = overfull_positions(problem.instance())?;
        let places = if positions == 1 {
            "position 1".to_owned()
        } else {
            format!("positions 1 to {positions}")
        };
        Some((
            Status::Infeasible,
            format!("overfull: {jobs} jobs must stand in {places}"),
        ))
    }
}

/// The shortest prefix of positions that more jobs must stand in than it has places (Hall's condition).
fn overfull_positions(instance: &Instance) -> Option<(usize, usize)> {
    let job_count = instance.jobs().len();
    let mut ending_at = vec![0; job_count + 1];
    for job in instance.jobs() {
        ending_at[job.last_position(job_count)] += 1;
    }
    let mut jobs = 0;
    (1..=job_count).find_map(|positions| {
        jobs += ending_at[positions];
        (jobs > positions).then_some((positions, jobs))
    })
}

fn run(
    algorithm: &dyn Algorithm,
    problem: &Problem<'_>,
    search: &mut Search<'_>,
) -> (Status, Option<String>) {
    match algorithm.run(problem, search) {
        Ok(Conclusion::Proved) => (Status::Optimal, None),
        Ok(Conclusion::Heuristic) => (Status::Heuristic, search.remark.take()),
        Ok(Conclusion::NotApplicable(reason)) => (Status::NotApplicable, Some(reason)),
        Err(Halt::Failed(reason)) => (Status::Failed, Some(reason)),
        Err(Halt::Limit(limit)) => {
            complete_cut_off(problem, search);
            (Status::Limit, Some(limit.to_string()))
        }
    }
}

/// However early a run was cut off, its caller gets a schedule and a bound, for the price of a sort.
fn complete_cut_off(problem: &Problem<'_>, search: &mut Search<'_>) {
    let instance = problem.instance();
    let jobs = instance.jobs();
    search.raise_lower_bound(problem.simple_bound());
    if search.front.least_cost().is_none() {
        let order = if instance.has_positional_deadlines() {
            sorted_indices(jobs, |job| job.last_position(jobs.len()) as i64)
        } else {
            sorted_indices(jobs, |job| job.release)
        };
        // A fault stays recorded in `search`, and a second limit changes nothing.
        let _ = search.offer_evaluated(&order);
    }
}

fn inconsistency(status: Status, search: &Search<'_>) -> Option<String> {
    match (search.front.least_cost(), search.lower_bound) {
        (None, _) if status == Status::Optimal => {
            Some("an optimum was claimed without a schedule".to_owned())
        }
        (Some(best), Some(bound)) if bound > best => Some(format!(
            "the claimed lower bound {bound} exceeds the value {best} of a checked schedule"
        )),
        _ => None,
    }
}
