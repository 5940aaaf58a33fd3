//! The tests behind the claims of Li, Sun and Khan.

use std::cmp::Reverse;

use schedlab::printed::{self, Tentative};
use schedlab::{Budget, Cost, Instance, Job, Objective, Problem, Time, Values, check, timetable};

use super::check::all_differ;
use super::naive::{self, at_most, order_text};
use crate::comparison::{built_in, compare, front_text, true_front};
use crate::finding::Trial;

const SUMS: Objective = Objective::SumcFmax(Cost::Lateness);

/// The assumption as printed: r₁ ≤ r₂ implies p₁ ≤ p₂. So jobs released together are equally long.
pub(super) fn is_agreeable_as_printed(instance: &Instance) -> bool {
    let jobs = instance.jobs();
    let agrees = |a: &Job, b: &Job| a.release > b.release || a.processing <= b.processing;
    jobs.iter().all(|a| jobs.iter().all(|b| agrees(a, b)))
}

/// The algorithm as printed, on one problem.
struct Run<'a> {
    problem: Problem<'a>,
    cost: Cost,
    schedules: Vec<Tentative>,
}

impl<'a> Run<'a> {
    fn new(instance: &'a Instance, cost: Cost) -> Option<Self> {
        let problem = Problem::new(instance, Objective::SumcFmax(cost)).ok()?;
        let schedules = printed::tentative_schedules(&problem, &mut Budget::default()).ok()?;
        Some(Self {
            problem,
            cost,
            schedules,
        })
    }

    /// The schedules σ⁽ʰ⁾, each of which ends an iteration.
    fn results(&self) -> impl Iterator<Item = &Tentative> {
        self.schedules
            .iter()
            .filter(|schedule| schedule.values.cost < schedule.bound)
    }

    fn result_values(&self) -> Vec<Values> {
        self.results().map(|schedule| schedule.values).collect()
    }

    fn front(&self) -> Vec<Values> {
        true_front(self.problem.instance(), self.problem.objective())
    }

    fn ends(&self, order: &[usize]) -> Vec<Time> {
        let slots = timetable(self.problem.instance(), order).expect("it is a permutation");
        slots.iter().map(|slot| slot.end).collect()
    }
}

/// Fails if `failure` finds something under any cost. Lateness is tried first.
fn with_every_cost(instance: &Instance, failure: impl Fn(&Run<'_>) -> Option<String>) -> Trial {
    Trial::of(Cost::ALL.iter().find_map(|&cost| {
        let found = failure(&Run::new(instance, cost)?)?;
        Some(format!("with the cost {}, {found}", cost.name()))
    }))
}

fn with_lateness(instance: &Instance, failure: impl Fn(&Run<'_>) -> Option<String>) -> Trial {
    Run::new(instance, Cost::Lateness).map_or(Trial::Outside, |run| Trial::of(failure(&run)))
}

fn mismatch(found: &[Values], front: &[Values]) -> String {
    format!(
        "it gives {} as (sumc, fmax); the front is {}",
        front_text(found),
        front_text(front)
    )
}

fn lost_point(run: &Run<'_>) -> Option<String> {
    let found = run.result_values();
    let front = run.front();
    (!front.iter().all(|point| found.contains(point))).then(|| mismatch(&found, &front))
}

fn dominated_result(run: &Run<'_>) -> Option<String> {
    let found = run.result_values();
    let front = run.front();
    (!found.iter().all(|point| front.contains(point))).then(|| mismatch(&found, &front))
}

/// A feasible order that ends some position earlier than a tentative schedule for its bound does.
fn earlier_position(run: &Run<'_>, orders: &[Vec<usize>]) -> Option<String> {
    let ends: Vec<Vec<Time>> = run
        .schedules
        .iter()
        .map(|schedule| run.ends(&schedule.order))
        .collect();
    orders.iter().find_map(|order| {
        let cost = check(&run.problem, order).ok()?.cost;
        let other_ends = run.ends(order);
        run.schedules.iter().zip(&ends).find_map(|(schedule, ends)| {
            let position = (0..order.len())
                .find(|&position| cost < schedule.bound && other_ends[position] < ends[position])?;
            Some(format!(
                "the order {} keeps the bound, and ends position {} earlier than the tentative schedule {}",
                order_text(order),
                position + 1,
                order_text(&schedule.order)
            ))
        })
    })
}

pub(super) fn positions_end_earliest(instance: &Instance) -> Trial {
    let orders = naive::orders(instance, naive::remaining);
    with_every_cost(instance, |run| earlier_position(run, &orders))
}

pub(super) fn positions_end_earliest_for_lateness(instance: &Instance) -> Trial {
    let orders = naive::orders(instance, naive::remaining);
    with_lateness(instance, |run| earlier_position(run, &orders))
}

pub(super) fn procedure_has_the_least_sum(instance: &Instance) -> Trial {
    with_every_cost(instance, |run| {
        let front = run.front();
        let least_sum = |bound: i64| {
            let best = front.iter().find(|point| point.cost < bound);
            best.map(|point| point.completion)
        };
        let last_bound = run
            .results()
            .last()
            .map_or(i64::MAX, |last| last.values.cost);
        let holds = least_sum(last_bound).is_none()
            && run
                .results()
                .all(|result| least_sum(result.bound) == Some(result.values.completion));
        (!holds).then(|| mismatch(&run.result_values(), &front))
    })
}

pub(super) fn positions_never_end_earlier(instance: &Instance) -> Trial {
    with_every_cost(instance, |run| {
        run.schedules.windows(2).find_map(|two| {
            let before = run.ends(&two[0].order);
            let after = run.ends(&two[1].order);
            let position =
                (0..before.len()).find(|&position| after[position] < before[position])?;
            Some(format!(
                "position {} ends earlier in {} than in {}",
                position + 1,
                order_text(&two[1].order),
                order_text(&two[0].order)
            ))
        })
    })
}

pub(super) fn results_are_pareto_optimal(instance: &Instance) -> Trial {
    with_every_cost(instance, dominated_result)
}

pub(super) fn results_are_pareto_optimal_for_lateness(instance: &Instance) -> Trial {
    with_lateness(instance, dominated_result)
}

/// The paper's rule BRLPT-SC: from the back, the longest job that may stand there, and of those the cheapest.
fn order_by_the_stated_rule(
    jobs: &[Job],
    cost: Cost,
    position_indices: &[usize],
) -> Option<Vec<usize>> {
    let mut end = jobs[0].release + jobs.iter().map(|job| job.processing).sum::<Time>();
    let mut order = Vec::new();
    for position in (1..=jobs.len()).rev() {
        let allowed = (0..jobs.len())
            .filter(|job| position_indices[*job] >= position && !order.contains(job));
        let job =
            allowed.min_by_key(|&job| (Reverse(jobs[job].processing), cost.of(&jobs[job], end)))?;
        order.insert(0, job);
        end -= jobs[job].processing;
    }
    Some(order)
}

/// The schedules σ⁽ʰ⁾ of section 3, if every tentative schedule follows that rule.
fn results_by_the_stated_rule(run: &Run<'_>) -> Vec<Values> {
    let jobs = run.problem.instance().jobs();
    let last_position = |job: &Job| {
        job.positional_deadline
            .map_or(jobs.len(), |last| last as usize)
    };
    let mut position_indices: Vec<usize> = jobs.iter().map(last_position).collect();
    let mut results: Vec<Values> = Vec::new();
    while let Some(order) = order_by_the_stated_rule(jobs, run.cost, &position_indices) {
        let bound = results.last().map_or(i64::MAX, |last| last.cost);
        let mut slots = order.iter().zip(run.ends(&order));
        match slots.rposition(|(&job, end)| run.cost.of(&jobs[job], end) >= bound) {
            Some(positions_before) => position_indices[order[positions_before]] = positions_before,
            None => results.push(check(&run.problem, &order).expect("it keeps the deadlines")),
        }
    }
    results
}

pub(super) fn stated_rule_gives_the_front(instance: &Instance) -> Trial {
    with_every_cost(instance, |run| {
        let found = results_by_the_stated_rule(run);
        let front = run.front();
        (found != front).then(|| mismatch(&found, &front))
    })
}

/// The Pareto points for lateness and for weighted lateness, whose costs can cross.
pub(super) fn front_size(instance: &Instance) -> f64 {
    let size = |cost| true_front(instance, Objective::SumcFmax(cost)).len();
    (size(Cost::Lateness) + size(Cost::WeightedLateness)) as f64
}

pub(super) fn finds_every_point(instance: &Instance) -> Trial {
    with_every_cost(instance, lost_point)
}

pub(super) fn finds_every_point_for_lateness(instance: &Instance) -> Trial {
    with_lateness(instance, lost_point)
}

pub(super) fn positional_is_exact(instance: &Instance) -> Trial {
    compare(built_in("positional"), instance, SUMS)
}

pub(super) fn front_is_small(instance: &Instance) -> Trial {
    let n = instance.jobs().len();
    let size = |&cost: &Cost| true_front(instance, Objective::SumcFmax(cost)).len();
    let largest = Cost::ALL.iter().map(size).fold(0, usize::max);
    at_most(largest, "Pareto points", n * (n - 1) / 2 + 1)
}

/// Whether, under the first cost that gives a dominated result, no two jobs of one length ever cost the
/// same at the end of a position. The rule of the smallest cost then decides every tie.
pub(super) fn has_no_tie_of_costs(instance: &Instance) -> bool {
    let jobs = instance.jobs();
    let mut runs = Cost::ALL
        .iter()
        .filter_map(|&cost| Run::new(instance, cost));
    runs.find(|run| dominated_result(run).is_some())
        .is_some_and(|run| {
            let ties_at = |end: Time| {
                let rank = |job: &Job| (job.processing, run.cost.of(job, end));
                (0..jobs.len()).any(|a| (0..a).any(|b| rank(&jobs[a]) == rank(&jobs[b])))
            };
            !run.schedules
                .iter()
                .flat_map(|schedule| run.ends(&schedule.order))
                .any(ties_at)
        })
}

/// Whether section 4 has no tie to break among jobs of one length: neither in its first schedule, nor in
/// choosing from a set of candidates.
pub(super) fn has_no_tie_of_candidates(instance: &Instance) -> bool {
    all_differ(instance, |job| job.release)
        && Run::new(instance, Cost::Lateness).is_some_and(|run| {
            run.schedules
                .iter()
                .all(|schedule| schedule.candidates.len() <= 1)
        })
}

pub(super) fn example() -> Vec<Instance> {
    let job =
        |(number, position)| Job::new(0, number, 6 - number).with_positional_deadline(position);
    Instance::new((1..).zip([2, 5, 5, 4, 5]).map(job).collect())
        .into_iter()
        .collect()
}

pub(super) fn example_has_the_printed_front(instance: &Instance) -> Trial {
    let printed = [(35, 14), (38, 12), (42, 11)].map(|(sum, cost)| Values::new(sum, cost));
    let front = true_front(instance, SUMS);
    Trial::of((front != printed).then(|| mismatch(&printed, &front)))
}

pub(super) fn example_takes_the_printed_steps(instance: &Instance) -> Trial {
    const PRINTED: &str = "(1, 2, 3, 4, 5) with (35, 14); (1, 2, 4, 5, 3) with (38, 12); \
                           (1, 3, 4, 5, 2) with (41, 12); (1, 3, 5, 4, 2) with (42, 11)";
    with_lateness(instance, |run| {
        let text = |step: &Tentative| {
            format!(
                "{} with {}",
                order_text(&step.order),
                front_text(&[step.values])
            )
        };
        let steps = run
            .schedules
            .iter()
            .map(text)
            .collect::<Vec<_>>()
            .join("; ");
        (steps != PRINTED).then(|| format!("the steps are {steps}"))
    })
}

pub(super) fn example_has_the_printed_candidates(instance: &Instance) -> Trial {
    let printed: [&[usize]; 2] = [&[0, 1, 2], &[0, 1]];
    with_lateness(instance, |run| {
        let mut steps = run.schedules.iter().skip(1).zip(printed);
        let (step, printed) = steps.find(|(step, printed)| step.candidates != *printed)?;
        Some(format!(
            "E(5) holds the jobs {}, not {}",
            order_text(&step.candidates),
            order_text(printed)
        ))
    })
}
