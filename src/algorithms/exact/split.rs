//! The subset-sum bound: a block of urgent jobs cuts a crowded interval in two.
//!
//! Let Ω be the other jobs whose windows lie within [a, b], and S the length of those that start before
//! the block J does. Then P(Ω) + P(J) + r(J) − b ≤ S ≤ d(J) − P(J) − a. Where no subset of Ω has such a
//! length, the node is dead; where one does, it is a good guess at which jobs go first.

use super::subset_sum::{self, Answer};
use crate::dispatch::Ranked;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// Subset sums cannot be resumed, and no other search settles what they do. So many steps list about 36 items, which
/// is enough to split numbers of nine digits.
const LEAST_EFFORT: u64 = 1 << 20;

/// A set of jobs as one: its earliest release, total length and latest deadline.
pub(super) struct Block(Task);

impl Block {
    pub(super) fn of(tasks: &[Task], members: &[usize]) -> Self {
        let none = Task {
            release: Time::MAX,
            processing: 0,
            due: Time::MIN,
        };
        Self(
            members
                .iter()
                .map(|&member| tasks[member])
                .fold(none, |block, task| Task {
                    release: block.release.min(task.release),
                    processing: block.processing + task.processing,
                    due: block.due.max(task.due),
                }),
        )
    }

    /// The window of `task` if it goes before the whole block.
    pub(super) fn preceded_by(&self, task: Task) -> Task {
        Task {
            due: task.due.min(self.0.due - self.0.processing),
            ..task
        }
    }

    /// The window of `task` if it goes after the whole block.
    pub(super) fn followed_by(&self, task: Task) -> Task {
        Task {
            release: task.release.max(self.0.release + self.0.processing),
            ..task
        }
    }
}

pub(super) enum Split {
    Impossible,
    /// Windows, by the caller's index, that put each job of Ω on one side.
    Hint(Vec<(usize, Task)>),
    Unknown,
}

/// Tests the most crowded interval around the `interfering` job, and takes its steps off `effort`.
///
/// That job's window must contain the block's, as it does for any job that delays a block in Schrage's order.
pub(super) fn around(
    ranked: &Ranked,
    block: &Block,
    members: &[usize],
    interfering: Task,
    effort: &mut u64,
    budget: &mut Budget,
) -> Result<Split, Limit> {
    if *effort == 0 {
        return Ok(Split::Unknown);
    }
    budget.spend(ranked.tasks.len())?;
    let (from, until) = crowded_interval(ranked, interfering);
    let mut is_member = vec![false; ranked.tasks.len()];
    members.iter().for_each(|&member| is_member[member] = true);
    let Block(pivot) = *block;
    debug_assert!(interfering.release <= pivot.release && pivot.due <= interfering.due);
    let mut least = pivot.release + pivot.processing - until;
    let mut most = pivot.due - pivot.processing - from;
    let mut free = Vec::new();
    for (&task, &index) in ranked.tasks.iter().zip(&ranked.indices) {
        if is_member[index] || task.release < from || task.due > until {
            continue;
        }
        let both = pivot.processing + task.processing;
        if pivot.release + both > task.due.max(pivot.due) {
            most -= task.processing;
            continue;
        }
        least += task.processing;
        if task.release + both <= pivot.due {
            free.push((index, task));
        }
    }
    let lengths: Vec<Time> = free.iter().map(|(_, task)| task.processing).collect();
    let total: Time = lengths.iter().sum();
    // Adding jobs one by one cannot jump over so wide a range, and ordinary branching does that well.
    if most >= 0 && least <= total && lengths.iter().all(|&length| length <= most - least + 1) {
        return Ok(Split::Unknown);
    }
    let before = budget.work();
    let answer = subset_sum::within(&lengths, least, most, LEAST_EFFORT.max(*effort), budget)?;
    *effort = effort.saturating_sub(budget.work() - before);
    Ok(match answer {
        Answer::None => Split::Impossible,
        Answer::Unknown => Split::Unknown,
        Answer::Subset(chosen) => {
            let side = |((index, task), goes_first): ((usize, Task), bool)| {
                let later = Task {
                    release: task.release.max(pivot.release),
                    ..task
                };
                (
                    index,
                    if goes_first {
                        block.preceded_by(task)
                    } else {
                        later
                    },
                )
            };
            let hint: Vec<_> = free.iter().copied().zip(chosen).map(side).collect();
            // A hint that narrows nothing would be given again and again.
            if hint == free {
                Split::Unknown
            } else {
                Split::Hint(hint)
            }
        }
    })
}

/// An interval that contains the window of `inner` and has little room to spare. Any would be valid.
fn crowded_interval(ranked: &Ranked, inner: Task) -> (Time, Time) {
    let best_start = |until: Time| {
        let by_falling_release = ranked
            .arrivals
            .iter()
            .rev()
            .map(|&(_, rank)| ranked.tasks[rank].mirrored());
        -tightest_end(by_falling_release, -until, -inner.release)
    };
    let until = tightest_end(
        ranked.tasks.iter().copied(),
        best_start(Time::MAX),
        inner.due,
    );
    (best_start(until), until)
}

/// The deadline from `earliest` on that leaves the least room for the tasks released from `from` on.
fn tightest_end(by_rising_due: impl Iterator<Item = Task>, from: Time, earliest: Time) -> Time {
    let mut length = 0;
    let mut best = (Time::MAX, earliest);
    for task in by_rising_due.filter(|task| task.release >= from) {
        length += task.processing;
        let end = task.due.max(earliest);
        if end - length <= best.0 {
            best = (end - length, end);
        }
    }
    best.1
}
