//! Potts, "Analysis of a heuristic for one machine sequencing with release dates and delivery times".
//!
//! Run Schrage's rule; hold the interfering job back until the critical job's release; repeat, at most n
//! times, and keep the best order. O(n² log n). We also stop at the preemptive bound, which changes no value.

use super::preemptive;
use super::schrage::{self, Interference};
use crate::dispatch::Ranked;
use crate::task::{Task, lateness_of};
use crate::{
    Algorithm, Budget, Conclusion, Halt, Limit, Objective, Problem, ProvedRatio, RunningTime,
    Search, Time,
};

pub(super) struct Potts;

impl Algorithm for Potts {
    fn name(&self) -> &str {
        "potts"
    }

    fn guarantee(&self) -> &str {
        "Heuristic for Lmax: Schrage's rule, repeated. Within 3/2 of the optimum in the delivery-time form."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(2)
    }

    fn proved_ratio(&self, objective: Objective) -> Option<ProvedRatio> {
        self.supports(objective).then_some(ProvedRatio::new(3, 2))
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        best_of(
            problem,
            search,
            &[Variant {
                mirrored: false,
                precedence: None,
            }],
        )
    }
}

/// One way to run Potts's iteration.
pub(super) struct Variant {
    /// With time running backwards.
    pub mirrored: bool,
    /// With the first of these jobs forced before the second.
    pub precedence: Option<[usize; 2]>,
}

/// Offers the best order that any of the `variants` finds, also when cut off.
pub(super) fn best_of(
    problem: &Problem<'_>,
    search: &mut Search<'_>,
    variants: &[Variant],
) -> Result<Conclusion, Halt> {
    let tasks = Task::all_of(problem.instance());
    let bound = preemptive::bound(&Ranked::new(&tasks, search.budget())?, search.budget())?;
    search.raise_lower_bound(bound);
    let mut best = Best {
        order: Vec::new(),
        lateness: Time::MAX,
        bound,
    };
    let finished = variants
        .iter()
        .try_for_each(|variant| iterate(&tasks, variant, &mut best, search.budget()));
    if !best.order.is_empty() {
        search.offer(&best.order)?;
    }
    finished?;
    Ok(Conclusion::Heuristic)
}

struct Best {
    order: Vec<usize>,
    lateness: Time,
    bound: Time,
}

fn iterate(
    original: &[Task],
    variant: &Variant,
    best: &mut Best,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut tasks: Vec<Task> = original
        .iter()
        .map(|&task| {
            if variant.mirrored {
                task.mirrored()
            } else {
                task
            }
        })
        .collect();
    for _ in 0..tasks.len() {
        if best.lateness == best.bound {
            break;
        }
        if let Some([first, second]) = variant.precedence {
            tasks[second].release = tasks[second]
                .release
                .max(tasks[first].release + tasks[first].processing);
            tasks[first].due = tasks[first]
                .due
                .min(tasks[second].due - tasks[second].processing);
        }
        let mut order = schrage::order(&tasks, budget)?;
        let held_back = schrage::interference(&tasks, &order).map(
            |Interference {
                 interfering,
                 delayed,
             }| (interfering, delayed[delayed.len() - 1]),
        );
        if variant.mirrored {
            order.reverse();
        }
        let lateness = lateness_of(original, &order);
        if lateness < best.lateness {
            best.order = order;
            best.lateness = lateness;
        }
        let Some((interfering, critical)) = held_back else {
            break;
        };
        tasks[interfering].release = tasks[critical].release;
    }
    Ok(())
}
