//! Chooses the sets of jobs on which to search for a refutation.
//!
//! A refutation of some of the jobs refutes them all, and a small *core* is far cheaper to search. A core
//! that cannot be scheduled holds a job that is late in any given order. So the cores are ever longer
//! stretches of a good order around its late jobs, and at last the whole instance.

use std::ops::Range;

use super::checker::{MOST_LOOKS, Target, check_argument, looks};
use super::search::{Answer, search};
use super::tasks::{Block, Task, greatest_overrun, lateness, schrage, tasks_for};
use super::trail::Direction;
use super::{Argument, Packing, Refutation, Step};
use crate::algorithms::exact::overfilling;
use crate::{Budget, Instance, Limit, Time};

const FIRST_RADIUS: usize = 8;
/// About twenty nodes of the search.
pub(super) const FIRST_EFFORT_PER_JOB: u64 = 256;
pub(super) const GROWTH: u64 = 4;
/// A packing is sought only from the third round on. A short tree is easier to read, and older checkers know it.
const FIRST_EFFORT_FOR_PACKING: u64 = GROWTH * GROWTH * FIRST_EFFORT_PER_JOB;

/// The rules that a proof may use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rules {
    WithoutPack,
    All,
}

/// Refutes `target` or finds a schedule that reaches it, unless that takes much more than `patience` steps.
///
/// `near_miss` is an order that almost reaches it, if one is known.
pub(super) fn refute(
    instance: &Instance,
    target: Target,
    near_miss: Option<&[usize]>,
    rules: Rules,
    patience: u64,
    budget: &mut Budget,
) -> Result<Answer, Limit> {
    let until = budget.work().saturating_add(patience);
    let tasks = tasks_for(instance, target);
    budget.spend(2 * tasks.len())?;
    let overrun = greatest_overrun(&tasks);
    if overrun.excess > 0 {
        return Ok(Answer::Refuted(
            overload(&tasks, overrun.deadline, 1).into(),
        ));
    }
    let order = near_miss.map_or_else(|| schrage(&tasks), <[usize]>::to_vec);
    let mut cores = stretches(&lateness(&tasks, &order));
    let mut effort_per_job = FIRST_EFFORT_PER_JOB;
    let mut direction = Direction::Forward;
    // A small core can be hard where a large one is easy, so all take turns with growing effort.
    while budget.work() < until {
        let mut unsettled = Vec::new();
        for core in cores {
            let effort = effort_per_job.saturating_mul(core.len() as u64);
            match search(&tasks, &order[core.clone()], direction, effort, budget)? {
                Answer::Refuted(argument) if looks(&argument.refutation) > MOST_LOOKS => {
                    return Err(Limit::Work);
                }
                Answer::Unknown => unsettled.push(core),
                Answer::Schedule(_) | Answer::OutOfReach if core.len() < order.len() => {}
                answer => return Ok(answer),
            }
        }
        let effort = effort_per_job.saturating_mul(tasks.len() as u64);
        if rules == Rules::All
            && effort_per_job >= FIRST_EFFORT_FOR_PACKING
            && let Some(argument) = packing(&tasks, effort, budget)?
            && check_argument(instance, target, &argument, 0).is_ok()
        {
            return Ok(Answer::Refuted(argument));
        }
        cores = unsettled;
        effort_per_job = effort_per_job.saturating_mul(GROWTH);
        direction = direction.opposite();
    }
    Ok(Answer::Unknown)
}

/// Asks the linear programme of `exact` for walls and weights. They may be too costly to check.
fn packing(tasks: &[Task], effort: u64, budget: &mut Budget) -> Result<Option<Argument>, Limit> {
    let window = |task: &Task| crate::task::Task {
        release: task.release,
        processing: task.length,
        due: task.deadline,
    };
    let windows: Vec<_> = tasks.iter().map(window).collect();
    Ok(overfilling(&windows, effort, budget)?.map(|found| {
        let packing = Packing {
            walls: found.anchors,
            weights: found.weights,
        };
        let refutation = Refutation {
            jobs: packing.jobs().collect(),
            steps: Vec::new(),
        };
        Argument {
            refutation,
            packing: Some(packing),
        }
    }))
}

/// The refutation in one step, once every deadline is moved back by `excess - 1`.
pub(super) fn overload(tasks: &[Task], deadline: Time, excess: Time) -> Refutation {
    let due = tasks
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, task)| task.deadline <= deadline);
    let end = deadline + excess;
    let mut block = Block::lasting_until(end, due);
    block.jobs.sort_unstable();
    Refutation {
        jobs: block.jobs,
        steps: vec![Step::Overload {
            from: block.from,
            to: end - 1,
        }],
    }
}

/// Ranges of positions: short ones first, and among those first the ones around the latest jobs.
fn stretches(lateness: &[Time]) -> Vec<Range<usize>> {
    let job_count = lateness.len();
    let mut late: Vec<usize> = (0..job_count)
        .filter(|&position| lateness[position] > 0)
        .collect();
    late.sort_by_key(|&position| -lateness[position]);
    let mut stretches = Vec::new();
    let mut radius = FIRST_RADIUS;
    while 4 * radius < job_count {
        let around = |centre: usize, radius: usize| {
            centre.saturating_sub(radius)..job_count.min(centre + radius)
        };
        let mut is_near_a_centre = vec![false; job_count];
        for &centre in &late {
            if !is_near_a_centre[centre] {
                is_near_a_centre[around(centre, radius / 2)].fill(true);
                stretches.push(around(centre, radius));
            }
        }
        radius *= GROWTH as usize;
    }
    stretches.push(0..job_count);
    stretches
}
