//! The orders that the searches start from, and the bound at which they stop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::deadlines::{last_positions, tasks_within};
use super::{Random, starts_at_random};
use crate::algorithms::priority_rules::{self, Rule};
use crate::algorithms::{preemptive, schrage};
use crate::dispatch::Ranked;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Cost, Halt, Limit, Problem, Search, Time};

/// MDD and ATC take O(n²) time. Above this many jobs they would use up a short run.
const MOST_JOBS_FOR_SLOW_RULES: usize = 2000;

/// Offers and returns the orders of a few dispatching rules, or one random order if the settings ask for that.
/// Also records a lower bound on the cost.
pub(crate) fn first_orders(
    problem: &Problem<'_>,
    search: &mut Search<'_>,
) -> Result<Vec<Vec<usize>>, Halt> {
    let job_count = problem.instance().jobs().len();
    let objective = problem.objective();
    let is_random = starts_at_random(search.settings());
    let last_positions = last_positions(problem.instance());
    let mut orders = Vec::new();
    let mut offer = |mut order: Vec<usize>, search: &mut Search<'_>| {
        if let Some(last_positions) = &last_positions {
            order = within_positions(&order, last_positions);
        }
        let cost = search.offer(&order)?.cost;
        orders.push(order);
        Ok::<i64, Halt>(cost)
    };
    let ranked = Ranked::of(problem.instance(), search.budget())?;
    let first = if is_random {
        // The searches draw from the seed itself.
        Random::new(!search.seed()).order(job_count)
    } else {
        schrage::ranked_order(&ranked, search.budget())?
    };
    let reached = offer(first, search)?;
    if !is_random && !objective.has_makespan() {
        offer(short_and_early_first(&ranked, search.budget())?, search)?;
    }
    let bound = match objective.max_cost() {
        None => problem.simple_bound(),
        Some(Cost::Lateness) => preemptive::bound(&ranked, search.budget())?,
        Some(Cost::Tardiness) => preemptive::bound(&ranked, search.budget())?.max(0),
        Some(Cost::WeightedCompletion | Cost::WeightedLateness | Cost::WeightedTardiness) => {
            weighted_bound(problem, reached, search.budget())?
        }
    };
    search.raise_lower_bound(bound);
    if is_random {
        return Ok(orders);
    }
    if objective.summand().is_some() {
        offer(
            priority_rules::order(Rule::Wspt, problem, search.budget())?,
            search,
        )?;
        if objective.uses_due_dates() && job_count <= MOST_JOBS_FOR_SLOW_RULES {
            for rule in [Rule::Atc, Rule::Mdd] {
                offer(
                    priority_rules::order(rule, problem, search.budget())?,
                    search,
                )?;
            }
        }
    } else if objective.is_weighted() {
        let tasks = tasks_within(problem, bound, Time::MAX);
        offer(schrage::order(&tasks, search.budget())?, search)?;
    }
    Ok(orders)
}

/// Whether the deadlines could be met if tasks could be interrupted.
pub(super) fn fits_preemptively(tasks: &[Task], budget: &mut Budget) -> Result<bool, Limit> {
    Ok(preemptive::bound(&Ranked::new(tasks, budget)?, budget)? <= 0)
}

/// The least cost if jobs could be interrupted, by bisection below a cost that was `reached`.
fn weighted_bound(problem: &Problem<'_>, reached: i64, budget: &mut Budget) -> Result<i64, Limit> {
    let mut lower = problem.simple_bound();
    let mut upper = reached;
    while lower < upper {
        let middle = lower + (upper - lower) / 2;
        if fits_preemptively(&tasks_within(problem, middle, Time::MAX), budget)? {
            upper = middle;
        } else {
            lower = middle + 1;
        }
    }
    Ok(lower)
}

/// A rule for ΣC: next goes the job whose start and end have the least sum (Chu's priority rule).
fn short_and_early_first(ranked: &Ranked, budget: &mut Budget) -> Result<Vec<usize>, Limit> {
    let tasks = &ranked.tasks;
    let priority =
        |rank: usize, time: Time| 2 * tasks[rank].release.max(time) + tasks[rank].processing;
    let mut coming = sorted_indices(tasks, |task| 2 * task.release + task.processing)
        .into_iter()
        .peekable();
    let mut arrivals = ranked.arrivals.iter().peekable();
    let mut ready = BinaryHeap::new();
    // Whether a job is in `ready` or has run.
    let mut is_taken = vec![false; tasks.len()];
    let mut order = Vec::with_capacity(tasks.len());
    let mut time = Time::MIN;
    loop {
        budget.spend(1)?;
        while let Some(&(_, rank)) = arrivals.next_if(|arrival| arrival.0 <= time) {
            if !std::mem::replace(&mut is_taken[rank], true) {
                ready.push(Reverse((tasks[rank].processing, rank)));
            }
        }
        while coming.next_if(|&rank| is_taken[rank]).is_some() {}
        let shortest = ready.peek().map(|&Reverse((_, rank))| rank);
        let candidates = shortest.into_iter().chain(coming.peek().copied());
        let Some(rank) = candidates.min_by_key(|&rank| priority(rank, time)) else {
            return Ok(ranked.order_of(&order));
        };
        if shortest == Some(rank) {
            ready.pop();
        }
        is_taken[rank] = true;
        time = tasks[rank].end_from(time);
        order.push(rank);
    }
}

/// Fills the positions from the back, each with the job that is last in `order` of those that may stand there.
///
/// An order that respects the positional deadlines stays as it is. Some order must respect them.
pub(crate) fn within_positions(order: &[usize], last_positions: &[usize]) -> Vec<usize> {
    let mut by_last_position = sorted_indices(order, |&job| last_positions[job] as i64);
    let mut allowed = BinaryHeap::new();
    let mut mended = vec![0; order.len()];
    for position in (0..order.len()).rev() {
        while let Some(place) =
            by_last_position.pop_if(|&mut place| last_positions[order[place]] > position)
        {
            allowed.push(place);
        }
        mended[position] = order[allowed
            .pop()
            .expect("no prefix of the positions is overfull")];
    }
    mended
}
