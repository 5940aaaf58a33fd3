//! An algorithm's answer beside the exhaustive oracle's.

use schedlab::{
    Algorithm, Instance, Objective, Options, Outcome, Problem, RunningTime, Status, Values,
    algorithms,
};
use schedlab_base::error::{Error, Result};

use crate::finding::Trial;

/// A metaheuristic would go on for long after it has seen all that a small instance has to offer.
const STEPS_IF_ANYTIME: u64 = 2000;
/// What a randomised solver gets when its answer is compared with the exact one.
pub const SOLVER_SEED: u64 = 1;

pub(crate) fn built_in(name: &str) -> &'static dyn Algorithm {
    algorithms::by_name(name).unwrap_or_else(|| unreachable!("`{name}` is in the registry"))
}

pub(crate) fn refuse_unless_supported(
    algorithm: &dyn Algorithm,
    objective: Objective,
) -> Result<()> {
    if algorithm.supports(objective) {
        return Ok(());
    }
    let name = algorithm.name();
    Err(Error::input(format!(
        "{name} does not handle {objective}; choose another objective"
    )))
}

pub fn usual_work_limit(algorithm: &dyn Algorithm) -> Option<u64> {
    (algorithm.running_time() == RunningTime::Anytime).then_some(STEPS_IF_ANYTIME)
}

/// `None` if the objective's sums could overflow.
pub(crate) fn outcome(
    algorithm: &dyn Algorithm,
    instance: &Instance,
    objective: Objective,
) -> Option<Outcome> {
    let mut options = Options::default();
    options.keep_orders = false;
    options.seed = SOLVER_SEED;
    options.work_limit = usual_work_limit(algorithm);
    let problem = Problem::new(instance, objective).ok()?;
    Some(schedlab::solve(algorithm, &problem, &options))
}

pub(crate) fn values(outcome: &Outcome) -> Vec<Values> {
    outcome.points.iter().map(|point| point.values).collect()
}

pub(crate) fn true_front(instance: &Instance, objective: Objective) -> Vec<Values> {
    let truth = outcome(built_in("exhaustive"), instance, objective);
    truth.as_ref().map(values).unwrap_or_default()
}

/// Such as `(9, 9) (10, 8)`.
pub(crate) fn front_text(front: &[Values]) -> String {
    let points: Vec<String> = front
        .iter()
        .map(|point| format!("({}, {})", point.completion, point.cost))
        .collect();
    if points.is_empty() {
        "nothing".to_owned()
    } else {
        points.join(" ")
    }
}

/// Such as `schrage failed: …`, if it did.
pub(crate) fn breakdown(name: &str, outcome: &Outcome) -> Option<String> {
    let reason = outcome.reason.as_deref().unwrap_or("it gave no reason");
    (outcome.status == Status::Failed).then(|| format!("{name} failed: {reason}"))
}

pub(crate) fn compare(
    algorithm: &dyn Algorithm,
    instance: &Instance,
    objective: Objective,
) -> Trial {
    let found = outcome(algorithm, instance, objective)
        .filter(|found| found.status != Status::NotApplicable);
    let Some(found) = found else {
        return Trial::Outside;
    };
    let Some(truth) = outcome(built_in("exhaustive"), instance, objective) else {
        return Trial::Outside;
    };
    judge(algorithm.name(), &found, &truth, objective)
}

/// An algorithm that gives only a bound is right if the bound is the optimum. Large fronts score high, since
/// they leave the most to get wrong.
pub(crate) fn judge(name: &str, found: &Outcome, truth: &Outcome, objective: Objective) -> Trial {
    if let Some(breakdown) = breakdown(name, found) {
        return Trial::Failed(breakdown);
    }
    if !matches!(truth.status, Status::Optimal | Status::Infeasible) {
        return Trial::Outside;
    }
    let bound = found.lower_bound.filter(|_| found.points.is_empty());
    let is_right = match bound {
        Some(_) => bound == truth.best_cost(),
        None if objective.is_front() => values(found) == values(truth),
        None => found.best_cost() == truth.best_cost(),
    };
    if is_right {
        return Trial::Held {
            score: truth.points.len() as f64,
        };
    }
    let answer = bound.map_or_else(
        || front_text(&values(found)),
        |bound| format!("the bound {bound}"),
    );
    let [first, second] = objective.value_names();
    Trial::Failed(format!(
        "{name} gives {answer} as ({first}, {second}); the exact answer is {}",
        front_text(&values(truth))
    ))
}
