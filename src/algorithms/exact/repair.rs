//! Meets deadlines by Schrage's rule, and searches only around the jobs that it leaves late.
//!
//! Around a late job we take a window of the order. If its jobs can be rearranged after what precedes
//! them, and leave time for the rest, the sweep goes on. If they cannot be scheduled even alone, nothing
//! can. Otherwise the window grows, at last to the whole instance, where one of the two must hold.

use std::ops::Range;

use super::branching;
use super::portfolio::Portfolio;
use super::verdict::{FIRST_EFFORT_PER_JOB, Verdict};
use crate::dispatch::{Queue, Ranked};
use crate::task::Task;
use crate::{Budget, Limit, Time};

const FIRST_RADIUS: usize = 8;
const GROWTH: usize = 4;
/// A sweep that keeps advancing may spend this many times its patience.
const MOST_EXTENSION: u64 = 32;

/// Ranks in an order that meets every deadline. It gives up once one late job has cost about `patience` steps.
pub(super) fn schedule(
    ranked: &Ranked,
    portfolio: &mut Portfolio,
    patience: u64,
    budget: &mut Budget,
) -> Result<Verdict, Limit> {
    let most_steps = patience.saturating_mul(MOST_EXTENSION);
    let until = budget.work().saturating_add(most_steps);
    let tasks = &ranked.tasks;
    let order = Vec::with_capacity(tasks.len());
    let ends = Vec::with_capacity(tasks.len());
    let mut sweep = Sweep {
        tasks,
        queue: Queue::new(ranked),
        order,
        ends,
        portfolio,
        work_left: tasks.iter().map(|task| task.processing).sum(),
    };
    while sweep.order.len() < tasks.len() {
        budget.spend(1)?;
        if !sweep.place_next() {
            let until = until.min(budget.work().saturating_add(patience));
            match sweep.repair(until, budget)? {
                Verdict::Feasible(()) => {}
                Verdict::Infeasible => return Ok(Verdict::Infeasible),
                Verdict::Unknown => return Ok(Verdict::Unknown),
            }
        }
    }
    Ok(Verdict::Feasible(sweep.order))
}

struct Sweep<'a> {
    tasks: &'a [Task],
    queue: Queue<'a>,
    order: Vec<usize>,
    ends: Vec<Time>,
    portfolio: &'a mut Portfolio,
    /// The total length of the jobs that are not in `order`.
    work_left: Time,
}

enum Attempt {
    Repaired,
    Infeasible,
    TooSmall,
    OutOfEffort,
}

impl Sweep<'_> {
    /// Returns whether the job is on time.
    #[inline]
    fn place_next(&mut self) -> bool {
        let time = self.end_before(self.order.len());
        let rank = self
            .queue
            .most_urgent_from(time)
            .expect("a position is open, so a job is left");
        self.queue.remove(rank);
        let end = self.tasks[rank].end_from(time);
        self.order.push(rank);
        self.work_left -= self.tasks[rank].processing;
        self.ends.push(end);
        end <= self.tasks[rank].due
    }

    fn end_before(&self, position: usize) -> Time {
        position
            .checked_sub(1)
            .map_or(Time::MIN, |before| self.ends[before])
    }

    /// The last job placed is late. It gives up when the count of steps has passed `until`.
    ///
    /// A small window can be hard where a large one is easy, and the reverse, so all sizes take turns with
    /// growing effort.
    fn repair(&mut self, until: u64, budget: &mut Budget) -> Result<Verdict<()>, Limit> {
        let placed = self.order.len();
        let released = self.queue.released();
        let work_left = self.work_left;
        let job_count = self.tasks.len();
        let mut least_useful_radius = FIRST_RADIUS;
        let mut effort = 0;
        loop {
            let mut radius = least_useful_radius;
            loop {
                let is_whole = 4 * radius >= job_count;
                let window = if is_whole {
                    0..job_count
                } else {
                    placed.saturating_sub(radius)..job_count.min(placed + radius)
                };
                while self.order.len() < window.end {
                    self.place_next();
                }
                let steps = effort.max(FIRST_EFFORT_PER_JOB * window.len() as u64);
                let allowed = steps.min(until.saturating_sub(budget.work()));
                match self.attempt(window, allowed, budget)? {
                    Attempt::Repaired => return Ok(Verdict::Feasible(())),
                    Attempt::Infeasible => return Ok(Verdict::Infeasible),
                    _ if budget.work() >= until => return Ok(Verdict::Unknown),
                    Attempt::TooSmall if radius == least_useful_radius => {
                        least_useful_radius *= GROWTH
                    }
                    Attempt::TooSmall | Attempt::OutOfEffort => {}
                }
                self.queue.rewind(self.order.drain(placed..), released);
                self.ends.truncate(placed);
                self.work_left = work_left;
                if is_whole {
                    effort = steps.saturating_mul(GROWTH as u64);
                    break;
                }
                radius *= GROWTH;
            }
        }
    }

    fn attempt(
        &mut self,
        window: Range<usize>,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Attempt, Limit> {
        let alone: Vec<Task> = self.order[window.clone()]
            .iter()
            .map(|&rank| self.tasks[rank])
            .collect();
        let start = self.end_before(window.start);
        let pinned: Vec<Task> = alone
            .iter()
            .map(|task| Task {
                release: task.release.max(start),
                ..*task
            })
            .collect();
        let verdict = self.portfolio.decide(&pinned, effort, budget)?;
        if let Verdict::Feasible(places) = verdict {
            let schrage_end = self.end_before(window.end);
            let delays_the_rest =
                window.end < self.tasks.len() && end_of(&pinned, &places) > schrage_end;
            let compact = if delays_the_rest {
                ending_by(schrage_end, &pinned, budget)?
            } else {
                None
            };
            let mut places = compact.unwrap_or(places);
            // Idle time that the rest cannot afford would show only at the last job, out of any small window's reach.
            let latest_end = schrage_end.max(self.tasks[self.tasks.len() - 1].due - self.work_left);
            if end_of(&pinned, &places) > latest_end {
                places =
                    match self
                        .portfolio
                        .decide(&capped(&pinned, latest_end), effort, budget)?
                    {
                        Verdict::Feasible(places) => places,
                        Verdict::Infeasible => return Ok(Attempt::TooSmall),
                        Verdict::Unknown => return Ok(Attempt::OutOfEffort),
                    };
            }
            self.rearrange(window, &places);
            return Ok(Attempt::Repaired);
        }
        let out_of_effort = verdict == Verdict::Unknown;
        Ok(
            match if pinned == alone {
                verdict
            } else {
                self.portfolio.decide(&alone, effort, budget)?
            } {
                Verdict::Infeasible => Attempt::Infeasible,
                Verdict::Feasible(_) if !out_of_effort => Attempt::TooSmall,
                _ => Attempt::OutOfEffort,
            },
        )
    }

    fn rearrange(&mut self, window: Range<usize>, places: &[usize]) {
        let ranks: Vec<usize> = places
            .iter()
            .map(|place| self.order[window.start + place])
            .collect();
        for (position, rank) in window.zip(ranks) {
            self.order[position] = rank;
            self.ends[position] = self.tasks[rank].end_from(self.end_before(position));
        }
    }
}

fn end_of(tasks: &[Task], order: &[usize]) -> Time {
    order
        .iter()
        .fold(Time::MIN, |time, &index| tasks[index].end_from(time))
}

/// A brief try for an order that adds no idle time, which jobs far ahead might not be able to afford.
fn ending_by(cap: Time, tasks: &[Task], budget: &mut Budget) -> Result<Option<Vec<usize>>, Limit> {
    let effort = FIRST_EFFORT_PER_JOB * tasks.len() as u64;
    let verdict = branching::decide(&capped(tasks, cap), effort, budget)?;
    Ok(if let Verdict::Feasible(order) = verdict {
        Some(order)
    } else {
        None
    })
}

fn capped(tasks: &[Task], cap: Time) -> Vec<Task> {
    let due_by_cap = |task: &Task| Task {
        due: task.due.min(cap),
        ..*task
    };
    tasks.iter().map(due_by_cap).collect()
}
