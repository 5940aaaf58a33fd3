//! A depth-first search that builds the order from the front, with a memory of the sets it has placed.
//!
//! It is the only search here that knows positional deadlines and ΣC. Two exchange arguments thin the
//! choice of the next job: none waits so long that another could run first, and of two jobs of one length
//! the one that is no less ready and no less urgent goes first.

use super::memo::Memo;
use super::relaxations::Relaxations;
use crate::dispatch::Ranked;
use crate::sort::sorted_indices;
use crate::{Budget, Limit, Time};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    AnySchedule,
    /// Each schedule found lowers this bound on ΣC.
    SumBelow(i64),
}

pub(super) enum Step {
    /// Ranks in an order that meets the goal.
    Found(Vec<usize>),
    Exhausted,
    OutOfEffort,
}

/// The order in which a node's children are tried; the last part is the job's rank.
type Priority = (Time, Time, Time, usize);

/// The state after some jobs. Children are found anew from `tried`, so memory stays linear.
#[derive(Clone, Copy)]
struct Frame {
    end: Time,
    sum: i64,
    tried: Option<Priority>,
}

pub(super) struct Chronological<'a> {
    ranked: &'a Ranked,
    goal: Goal,
    is_positional: bool,
    relaxations: Relaxations<'a>,
    memo: Memo,
    /// Bits by rank.
    placed: Vec<i64>,
    order: Vec<usize>,
    frames: Vec<Frame>,
    started: bool,
    /// By rank, a number shared by the jobs of one length.
    kinds: Vec<usize>,
    /// By kind, the (start, reach) of the latest candidate.
    rivals: Vec<(Time, usize)>,
}

impl<'a> Chronological<'a> {
    /// `reach` gives by rank the number of positions open to each job.
    pub fn new(ranked: &'a Ranked, reach: Option<Vec<usize>>, goal: Goal) -> Self {
        let tasks = &ranked.tasks;
        let mut kinds = vec![0; tasks.len()];
        let by_length = sorted_indices(tasks, |task| task.processing);
        for (kind, alike) in
            by_length.chunk_by(|&a, &b| tasks[a].processing == tasks[b].processing).enumerate()
        {
            alike.iter().for_each(|&rank| kinds[rank] = kind);
        }
        let words = tasks.len().div_ceil(64);
        Self {
            ranked,
            goal,
            is_positional: reach.is_some(),
            relaxations: Relaxations::new(ranked, reach.unwrap_or_else(|| vec![tasks.len(); tasks.len()])),
            memo: Memo::new(words),
            placed: vec![0; words],
            order: Vec::new(),
            frames: Vec::new(),
            started: false,
            rivals: vec![(0, 0); kinds.iter().max().map_or(0, |kind| kind + 1)],
            kinds,
        }
    }

    /// Goes on for about `effort` steps, or until the next schedule.
    pub fn next(&mut self, effort: u64, budget: &mut Budget) -> Result<Step, Limit> {
        let until = budget.work().saturating_add(effort);
        if !std::mem::replace(&mut self.started, true)
            && let Some(found) = self.enter(self.ranked.arrivals[0].0, 0, budget)?
        {
            return Ok(Step::Found(found));
        }
        while let Some(&frame) = self.frames.last() {
            if budget.work() >= until {
                return Ok(Step::OutOfEffort);
            }
            budget.spend(self.kinds.len() / 4 + 1)?;
            let depth = self.frames.len() - 1;
            for rank in self.order.drain(depth..) {
                self.placed[rank / 64] ^= 1 << (rank % 64);
            }
            let Some(priority @ (.., rank)) = self.next_child(frame) else {
                self.frames.pop();
                continue;
            };
            self.frames[depth].tried = Some(priority);
            self.order.push(rank);
            self.placed[rank / 64] ^= 1 << (rank % 64);
            let end = self.ranked.tasks[rank].end_from(frame.end);
            let sum = if self.goal == Goal::AnySchedule { 0 } else { frame.sum + end };
            if end <= self.ranked.tasks[rank].due
                && self.memo.is_new(&self.placed, end, sum, budget)
                && let Some(found) = self.enter(end, sum, budget)?
            {
                return Ok(Step::Found(found));
            }
        }
        Ok(Step::Exhausted)
    }

    /// Opens a frame for the current order, unless a bound closes it or a relaxation completes it.
    fn enter(&mut self, end: Time, sum: i64, budget: &mut Budget) -> Result<Option<Vec<usize>>, Limit> {
        budget.nodes += 1;
        budget.spend(self.kinds.len())?;
        let (tasks, is_left) = (&self.ranked.tasks, |rank| !contains(&self.placed, rank));
        if !self.relaxations.meets_deadlines_preemptively(end, is_left) {
            return Ok(None);
        }
        let all_released =
            self.ranked.arrivals.iter().rfind(|arrival| is_left(arrival.1)).is_none_or(|last| last.0 <= end);
        if all_released || self.is_positional || self.goal != Goal::AnySchedule {
            budget.spend(2 * tasks.len())?;
            let counts_sum = self.goal != Goal::AnySchedule;
            let Some(rest) = self.relaxations.without_releases(end, self.order.len(), counts_sum, is_left)
            else {
                return Ok(None);
            };
            if let Goal::SumBelow(best) = self.goal
                && (sum + rest >= best
                    || !all_released && sum + self.relaxations.preemptive_sum(end, is_left) >= best)
            {
                return Ok(None);
            }
            if all_released {
                if counts_sum {
                    self.goal = Goal::SumBelow(sum + rest);
                }
                return Ok(Some(
                    self.order.iter().chain(self.relaxations.backwards.iter().rev()).copied().collect(),
                ));
            }
        }
        self.frames.push(Frame { end, sum, tried: None });
        Ok(None)
    }

    fn next_child(&mut self, frame: Frame) -> Option<Priority> {
        let left = || self.ranked.tasks.iter().enumerate().filter(|&(rank, _)| !contains(&self.placed, rank));
        let earliest_end = left().map(|(_, task)| task.end_from(frame.end)).min()?;
        self.rivals.fill((Time::MAX, usize::MAX));
        let mut best = None;
        for (rank, task) in left() {
            let (start, reach) = (task.release.max(frame.end), self.relaxations.reach[rank]);
            // Running another job first would use up a position, which a positional deadline may forbid.
            let waits_needlessly =
                !self.is_positional && start >= earliest_end && start + task.processing > earliest_end;
            let rival = &mut self.rivals[self.kinds[rank]];
            if waits_needlessly || rival.0 <= start && rival.1 <= reach {
                continue;
            }
            *rival = (start, reach);
            let priority = match self.goal {
                Goal::AnySchedule => (start, task.due, -task.processing, rank),
                Goal::SumBelow(_) => (2 * start + task.processing, task.due, 0, rank),
            };
            if Some(priority) > frame.tried && best.is_none_or(|best| priority < best) {
                best = Some(priority);
            }
        }
        best
    }
}

#[inline]
fn contains(set: &[i64], rank: usize) -> bool {
    set[rank / 64] >> (rank % 64) & 1 == 1
}
