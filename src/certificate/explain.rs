//! Finds a small set of jobs that is to blame for the least Lmax.

use super::bound::{Bound, below};
use super::checker::check_argument;
use super::cores::{FIRST_EFFORT_PER_JOB, Rules};
use super::search::{Answer, search};
use super::tasks::{Task, tasks_for};
use super::trail::Direction;
use super::{Argument, Refutation, Shortfall};
use crate::{Budget, Limit, Options, Outcome, Problem, Time};

/// A smaller set is only a courtesy, so it is worth about a second.
const MOST_STEPS_TO_SHRINK: u64 = 20_000_000;

/// Why Lmax cannot be lower than some value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// No schedule has a smaller Lmax.
    pub lower_bound: Time,
    /// These jobs force that much even without the others. They are in the instance's order.
    pub jobs: Vec<usize>,
    /// Whether a sum shows it: their first release, plus their total length, less their last due date.
    pub is_overload: bool,
    /// Why `lower_bound` is less than the value that was to be explained.
    pub shortfall: Option<Shortfall>,
}

/// Explains the best Lmax of `outcome`, or its bound if it was cut off, as far as `options` allow.
pub fn explain(
    problem: &Problem<'_>,
    outcome: &Outcome,
    options: &Options,
) -> Result<Explanation, Shortfall> {
    let budget = &mut Budget::new(options);
    let mut bound = Bound::of(problem, outcome, Rules::All, budget)?;
    let target = below(bound.value);
    // The bound is the best overload unless a search raised it, and then no overload is enough.
    let is_overload = bound.argument.refutation.steps.len() == 1;
    if !is_overload && bound.argument.packing.is_none() {
        // A limit leaves the smallest set so far.
        let _ = shrink(
            &tasks_for(problem.instance(), target),
            &mut bound.argument.refutation,
            budget,
        );
    }
    check_argument(problem.instance(), target, &bound.argument, 0).map_err(Shortfall::Refused)?;
    bound.argument.refutation.jobs.sort_unstable();
    Ok(Explanation {
        lower_bound: bound.value,
        jobs: bound.argument.refutation.jobs,
        is_overload,
        shortfall: bound.shortfall,
    })
}

/// Leaves out ever shorter runs of jobs, at last single ones, wherever the rest can still be refuted.
fn shrink(tasks: &[Task], refutation: &mut Refutation, budget: &mut Budget) -> Result<(), Limit> {
    let until = budget.work().saturating_add(MOST_STEPS_TO_SHRINK);
    refutation.jobs.sort_by_key(|&job| tasks[job].release);
    let mut run = refutation.jobs.len();
    while run > 1 {
        run = run.min(refutation.jobs.len()).div_ceil(2);
        let mut kept = 0;
        while kept + run <= refutation.jobs.len() && budget.work() < until {
            let rest = [&refutation.jobs[..kept], &refutation.jobs[kept + run..]].concat();
            let effort = FIRST_EFFORT_PER_JOB * (rest.len() * refutation.steps.len()) as u64;
            let effort = effort.min(MOST_STEPS_TO_SHRINK / 100);
            match search(tasks, &rest, Direction::Forward, effort, budget)? {
                Answer::Refuted(Argument {
                    refutation: smaller,
                    ..
                }) => {
                    let needed = &refutation.jobs[..kept];
                    kept = smaller
                        .jobs
                        .iter()
                        .take_while(|job| needed.contains(job))
                        .count();
                    *refutation = smaller;
                }
                _ => kept += run,
            }
        }
    }
    Ok(())
}
