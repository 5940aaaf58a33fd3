//! Jobs with hard windows, and the two dispatching rules that the prover runs on them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::checker::Target;
use crate::sort::sorted_indices;
use crate::{Instance, Job, Time};

/// The last position of a job that may stand anywhere.
pub(super) const ANYWHERE: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub release: Time,
    pub length: Time,
    pub deadline: Time,
    /// Counted from 1.
    pub last_position: usize,
}

impl Task {
    /// The same task with time running backwards. Positions still count from the real start.
    pub(super) fn mirrored(self) -> Self {
        Self {
            release: -self.deadline,
            deadline: -self.release,
            ..self
        }
    }

    /// Schrage's rule takes the released task for which this is least.
    pub(super) fn urgency(self) -> (Time, usize) {
        (self.deadline, self.last_position)
    }
}

/// The windows that a schedule must keep to reach `target`.
pub(super) fn tasks_for(instance: &Instance, target: Target) -> Vec<Task> {
    let job_count = instance.jobs().len();
    let task = |job: &Job| {
        let caps = [
            target.cmax_below,
            target.lmax_below.map(|lmax| job.due + lmax),
        ];
        let cap = caps
            .into_iter()
            .flatten()
            .min()
            .expect("a target caps one of the values");
        let last_position = job.last_position(job_count);
        Task {
            release: job.release.max(instance.start()),
            length: job.processing,
            deadline: cap - 1,
            last_position: if last_position < job_count {
                last_position
            } else {
                ANYWHERE
            },
        }
    };
    instance.jobs().iter().map(task).collect()
}

pub(super) fn schrage(tasks: &[Task]) -> Vec<usize> {
    let mut arrivals = sorted_indices(tasks, |task| task.release)
        .into_iter()
        .peekable();
    let mut ready = BinaryHeap::new();
    let mut order = Vec::with_capacity(tasks.len());
    let mut time = Time::MIN;
    loop {
        while let Some(job) = arrivals.next_if(|&job| tasks[job].release <= time) {
            ready.push(Reverse((tasks[job].urgency(), job)));
        }
        if let Some(Reverse((_, job))) = ready.pop() {
            time += tasks[job].length;
            order.push(job);
        } else if let Some(&next) = arrivals.peek() {
            time = tasks[next].release;
        } else {
            return order;
        }
    }
}

/// By position, how long after its deadline each task of `order` ends.
pub(super) fn lateness(tasks: &[Task], order: &[usize]) -> Vec<Time> {
    let mut time = Time::MIN;
    let place = |&job: &usize| {
        time = time.max(tasks[job].release) + tasks[job].length;
        time - tasks[job].deadline
    };
    order.iter().map(place).collect()
}

/// Some of the tasks that are due by `deadline` cannot all end before `deadline + excess`.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    pub deadline: Time,
    pub excess: Time,
}

/// The greatest overrun, which is the least maximum lateness if tasks may be interrupted.
pub(super) fn greatest_overrun(tasks: &[Task]) -> Overrun {
    let arrivals = sorted_indices(tasks, |task| task.release);
    let mut greatest = Overrun {
        deadline: 0,
        excess: Time::MIN,
    };
    // The deadline and the remaining length of each released task.
    let mut ready = BinaryHeap::new();
    for (place, &job) in arrivals.iter().enumerate() {
        ready.push(Reverse((tasks[job].deadline, tasks[job].length)));
        let mut time = tasks[job].release;
        let next_arrival = arrivals
            .get(place + 1)
            .map_or(Time::MAX, |&next| tasks[next].release);
        while let Some(mut most_urgent) = ready.peek_mut() {
            let Reverse((deadline, remaining)) = *most_urgent;
            time += remaining;
            if time > next_arrival {
                *most_urgent = Reverse((deadline, time - next_arrival));
                break;
            }
            PeekMut::pop(most_urgent);
            if time - deadline > greatest.excess {
                greatest = Overrun {
                    deadline,
                    excess: time - deadline,
                };
            }
        }
    }
    greatest
}

/// Jobs that are all released from `from` on, and take `length` together.
pub(super) struct Block {
    pub jobs: Vec<usize>,
    pub from: Time,
    pub length: Time,
}

impl Block {
    /// Takes jobs by falling release until they cannot end before `end`, which must come to pass.
    ///
    /// `from` is the earliest time for which that holds, so that the block rests on as little as it can.
    pub(super) fn lasting_until(
        end: Time,
        candidates: impl Iterator<Item = (usize, Task)>,
    ) -> Self {
        let candidates: Vec<(usize, Task)> = candidates.collect();
        let mut jobs = Vec::new();
        let mut length = 0;
        for place in sorted_indices(&candidates, |(_, task)| -task.release) {
            let (job, task) = candidates[place];
            jobs.push(job);
            length += task.length;
            if task.release + length >= end {
                return Self {
                    jobs,
                    from: end - length,
                    length,
                };
            }
        }
        unreachable!("a block is asked for only where one was detected")
    }
}
