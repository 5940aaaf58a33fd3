//! The jobs that are left, as if all were released. That bounds the search, and ends it once they really are.

use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Limit, Time};

pub(super) struct Released<'a> {
    /// By rank.
    tasks: &'a [Task],
    last_positions: &'a [usize],
    by_last_position: Vec<usize>,
    /// By rank, how many of its two deadlines allow the job to stand last.
    conditions_met: Vec<u8>,
    allowed: Vec<usize>,
    backwards: Vec<usize>,
}

impl<'a> Released<'a> {
    pub(super) fn new(tasks: &'a [Task], last_positions: &'a [usize]) -> Self {
        Self {
            tasks,
            last_positions,
            by_last_position: sorted_indices(last_positions, |&last| last as i64),
            conditions_met: vec![0; tasks.len()],
            allowed: Vec::new(),
            backwards: Vec::new(),
        }
    }

    /// An order that starts at `time` after `placed` jobs and meets every deadline, with its last job first.
    ///
    /// It fills the positions from the back. Any job that may stand last can move there, since the jobs that it
    /// passes only end sooner and stand earlier.
    pub(super) fn order(
        &mut self,
        time: Time,
        placed: usize,
        is_left: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<&[usize]>, Limit> {
        let tasks = self.tasks;
        let mut by_due = (0..tasks.len())
            .rev()
            .filter(|&rank| is_left(rank))
            .peekable();
        let by_last_position = self.by_last_position.iter().rev().copied();
        let mut by_last_position = by_last_position.filter(|&rank| is_left(rank)).peekable();
        let work: Time = by_due.clone().map(|rank| tasks[rank].processing).sum();
        let mut end = time + work;
        self.conditions_met.fill(0);
        self.allowed.clear();
        self.backwards.clear();
        for position in (placed..tasks.len()).rev() {
            while let Some(rank) = by_due
                .next_if(|&rank| tasks[rank].due >= end)
                .or_else(|| by_last_position.next_if(|&rank| self.last_positions[rank] > position))
            {
                self.conditions_met[rank] += 1;
                if self.conditions_met[rank] == 2 {
                    self.allowed.push(rank);
                }
            }
            budget.spend(1)?;
            let Some(rank) = self.allowed.pop() else {
                return Ok(None);
            };
            self.backwards.push(rank);
            end -= tasks[rank].processing;
        }
        Ok(Some(&self.backwards))
    }
}
