//! An algorithm's answer beside the exhaustive oracle's.

use schedlab::{
    Algorithm, Instance, Objective, Options, Outcome, Problem, RunningTime, Status, Values,
    algorithms,
};

use super::search::Trial;

/// A metaheuristic would go on for long after it has seen all that a small instance has to offer.
const STEPS_IF_ANYTIME: u64 = 2000;

pub fn built_in(name: &str) -> &'static dyn Algorithm {
    algorithms::by_name(name).unwrap_or_else(|| unreachable!("`{name}` is in the registry"))
}

/// `None` if the objective's sums could overflow.
pub fn outcome(
    algorithm: &dyn Algorithm,
    instance: &Instance,
    objective: Objective,
) -> Option<Outcome> {
    let mut options = Options::default();
    options.keep_orders = false;
    options.work_limit =
        (algorithm.running_time() == RunningTime::Anytime).then_some(STEPS_IF_ANYTIME);
    let problem = Problem::new(instance, objective).ok()?;
    Some(schedlab::solve(algorithm, &problem, &options))
}

pub fn values(outcome: &Outcome) -> Vec<Values> {
    outcome.points.iter().map(|point| point.values).collect()
}

pub fn true_front(instance: &Instance, objective: Objective) -> Vec<Values> {
    outcome(built_in("exhaustive"), instance, objective)
        .as_ref()
        .map(values)
        .unwrap_or_default()
}

/// Such as `(9, 9) (10, 8)`.
pub fn front_text(front: &[Values]) -> String {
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

pub fn compare(algorithm: &dyn Algorithm, instance: &Instance, objective: Objective) -> Trial {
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

/// An algorithm that gives only a bound is right if the bound is the optimum.
pub fn judge(name: &str, found: &Outcome, truth: &Outcome, objective: Objective) -> Trial {
    let is_bound = found.points.is_empty() && found.lower_bound.is_some();
    let is_right = match objective {
        _ if !matches!(truth.status, Status::Optimal | Status::Infeasible) => {
            return Trial::Outside;
        }
        _ if is_bound => found.lower_bound == truth.best_cost(),
        Objective::Lmax => found.best_cost() == truth.best_cost(),
        _ => values(found) == values(truth),
    };
    Trial::of((!is_right).then(|| {
        let bound = found
            .lower_bound
            .filter(|_| is_bound)
            .map(|bound| format!("the bound {bound}"));
        let answer = bound.unwrap_or_else(|| front_text(&values(found)));
        let [first, second] = objective.value_names();
        format!(
            "{name} gives {answer} as ({first}, {second}); the exact answer is {}",
            front_text(&values(truth))
        )
    }))
}
