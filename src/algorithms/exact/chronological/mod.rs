//! A depth-first search that builds the order from the front, with a memory of the sets it has placed.
//!
//! It is the only search for Lmax that knows positional deadlines. Exchange arguments thin the choice of the next job:
//!
//! 1. Of two jobs of one length, the one that is no less ready and no less urgent goes first.
//! 2. None waits so long that another could run first.
//! 3. None follows a job that it could change places with and was tried before.
//! 4. None starts once a job with the earliest deadline is released and was tried before. That job can move to the
//!    front, since the jobs that it passes still end by its deadline.
//!
//! With positional deadlines only the first rule holds. Without them, each rule and the memory discard a schedule
//! only for one that the search meets earlier. So they can be combined: the first feasible schedule in that order is
//! never discarded.

mod released;

use std::cmp::Reverse;

use self::released::Released;
use super::memo::Memo;
use super::verdict::Verdict;
use crate::algorithms::preemptive;
use crate::dispatch::Ranked;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// Searches for about `effort` steps, and answers in ranks. `last_positions` gives by rank the number of positions
/// open to each job.
pub(super) fn decide(
    ranked: &Ranked,
    last_positions: Option<&[usize]>,
    effort: u64,
    budget: &mut Budget,
) -> Result<Verdict, Limit> {
    let until = budget.work().saturating_add(effort);
    // Below the root only the windows that open at the current time change, and `branch` tests those.
    if preemptive::bound(ranked, budget)? > 0 {
        return Ok(Verdict::Infeasible);
    }
    let everywhere = vec![ranked.tasks.len(); ranked.tasks.len()];
    Tree::new(
        ranked,
        last_positions.unwrap_or(&everywhere),
        last_positions.is_some(),
    )
    .search(until, budget)
}

/// The state after some jobs.
#[derive(Clone, Copy)]
struct Frame {
    end: Time,
    /// Where its untried children start in `Tree::children`.
    first_child: usize,
}

/// What one pass over the jobs that are left shows.
struct Outlook {
    /// No job can end earlier.
    earliest_end: Time,
    /// After this time, the jobs left miss a deadline even if all are released.
    latest_start: Time,
    first_release: Time,
    last_release: Time,
}

/// The latest candidate of one length.
#[derive(Clone, Copy, Default)]
struct Twin {
    node: u64,
    start: Time,
    last_position: usize,
}

struct Tree<'a> {
    ranked: &'a Ranked,
    last_positions: &'a [usize],
    is_positional: bool,
    released: Released<'a>,
    memo: Memo,
    /// Bits by rank.
    left: Vec<i64>,
    order: Vec<usize>,
    frames: Vec<Frame>,
    /// The untried children of all frames, the next to try last.
    children: Vec<u32>,
    /// By rank, a number shared by the jobs of one length.
    kinds: Vec<usize>,
    /// By kind.
    twins: Vec<Twin>,
}

impl<'a> Tree<'a> {
    fn new(ranked: &'a Ranked, last_positions: &'a [usize], is_positional: bool) -> Self {
        let tasks = &ranked.tasks;
        let mut kinds = vec![0; tasks.len()];
        let by_length = sorted_indices(tasks, |task| task.processing);
        let equally_long =
            |&one: &usize, &other: &usize| tasks[one].processing == tasks[other].processing;
        for (kind, alike) in by_length.chunk_by(equally_long).enumerate() {
            alike.iter().for_each(|&rank| kinds[rank] = kind);
        }
        let mut left = vec![0; tasks.len().div_ceil(64)];
        (0..tasks.len()).for_each(|rank| toggle(&mut left, rank));
        Self {
            ranked,
            last_positions,
            is_positional,
            released: Released::new(tasks, last_positions),
            memo: Memo::new(left.len()),
            left,
            order: Vec::new(),
            frames: Vec::new(),
            children: Vec::new(),
            twins: vec![Twin::default(); kinds.iter().max().map_or(0, |kind| kind + 1)],
            kinds,
        }
    }

    fn search(mut self, until: u64, budget: &mut Budget) -> Result<Verdict, Limit> {
        if self.enter(self.ranked.arrivals[0].0, budget)? {
            return Ok(Verdict::Feasible(self.order));
        }
        while let Some(&frame) = self.frames.last() {
            if budget.work() >= until {
                return Ok(Verdict::Unknown);
            }
            budget.spend(self.left.len())?;
            let has_child = self.children.len() > frame.first_child;
            let Some(rank) = self.children.pop_if(|_| has_child) else {
                self.frames.pop();
                continue;
            };
            let rank = rank as usize;
            for undone in self.order.drain(self.frames.len() - 1..) {
                toggle(&mut self.left, undone);
            }
            self.order.push(rank);
            toggle(&mut self.left, rank);
            let end = self.ranked.tasks[rank].end_from(frame.end);
            let is_whole = self.order.len() == self.kinds.len();
            if (is_whole || self.memo.is_new(&self.left, end, budget)) && self.enter(end, budget)? {
                return Ok(Verdict::Feasible(self.order));
            }
        }
        Ok(Verdict::Infeasible)
    }

    /// Opens a frame for the current order, unless a bound closes it. Returns whether it could complete the order.
    fn enter(&mut self, end: Time, budget: &mut Budget) -> Result<bool, Limit> {
        budget.nodes += 1;
        budget.spend(1 + (self.kinds.len() - self.order.len()) / 4)?;
        let outlook = self.outlook(end);
        let are_all_released = outlook.last_release <= end;
        if are_all_released || self.is_positional {
            budget.spend(self.kinds.len())?;
            let is_left = |rank| contains(&self.left, rank);
            let Some(backwards) = self
                .released
                .order(end, self.order.len(), is_left, budget)?
            else {
                return Ok(false);
            };
            if are_all_released {
                self.order.extend(backwards.iter().rev());
                return Ok(true);
            }
        } else if outlook.first_release >= end {
            // No other opening can do better than to be out of the way of all that is left.
            self.children.clear();
            self.frames
                .iter_mut()
                .for_each(|frame| frame.first_child = 0);
        }
        let frame = Frame {
            end,
            first_child: self.children.len(),
        };
        self.branch(frame, &outlook, budget.nodes);
        self.frames.push(frame);
        budget.hold(size_of_val(self.children.as_slice()))?;
        Ok(false)
    }

    fn outlook(&self, time: Time) -> Outlook {
        let mut work = 0;
        let mut outlook = Outlook {
            earliest_end: Time::MAX,
            latest_start: Time::MAX,
            first_release: Time::MAX,
            last_release: Time::MIN,
        };
        for task in members(&self.left).map(|rank| &self.ranked.tasks[rank]) {
            work += task.processing;
            outlook.earliest_end = outlook.earliest_end.min(task.end_from(time));
            outlook.latest_start = outlook.latest_start.min(task.due - work);
            outlook.first_release = outlook.first_release.min(task.release);
            outlook.last_release = outlook.last_release.max(task.release);
        }
        outlook
    }

    /// Lists the jobs that may go next: those after which the rest could be on time if it may be interrupted.
    fn branch(&mut self, frame: Frame, outlook: &Outlook, node: u64) {
        let tasks = &self.ranked.tasks;
        let urgency_at = |rank: usize, time| Urgency::of(&tasks[rank], rank, time);
        let least_due = members(&self.left).next().map(|rank| tasks[rank].due);
        let due_first = members(&self.left).take_while(|&rank| Some(tasks[rank].due) == least_due);
        let most_urgent = due_first.map(|rank| urgency_at(rank, frame.end)).min();
        let previous = self.order.last().zip(self.frames.last());
        let mut work = 0;
        let mut room = Time::MAX;
        for rank in members(&self.left) {
            let task = &tasks[rank];
            let room_of_more_urgent = room;
            work += task.processing;
            room = room.min(task.due - work);
            let start = task.release.max(frame.end);
            let end = start + task.processing;
            if start > outlook.latest_start || end > room_of_more_urgent {
                continue;
            }
            // Rules 2 and 4. A job that comes after the most urgent one in the order of tries starts no earlier.
            let waits_needlessly = start >= outlook.earliest_end && end > outlook.earliest_end;
            if !self.is_positional
                && (waits_needlessly || most_urgent < Some(urgency_at(rank, frame.end)))
            {
                continue;
            }
            let twin = &mut self.twins[self.kinds[rank]];
            let last_position = self.last_positions[rank];
            if twin.node == node && twin.start <= start && twin.last_position <= last_position {
                continue;
            }
            *twin = Twin {
                node,
                start,
                last_position,
            };
            let can_swap = |(&other, before): (&usize, &Frame)| {
                urgency_at(rank, before.end) < urgency_at(other, before.end)
                    && tasks[other].end_from(task.end_from(before.end)) <= tasks[other].due
            };
            if self.is_positional || !previous.is_some_and(can_swap) {
                self.children.push(rank as u32);
            }
        }
        let children = &mut self.children[frame.first_child..];
        children.sort_unstable_by_key(|&rank| Reverse(urgency_at(rank as usize, frame.end)));
    }
}

/// The order in which jobs are tried at some time. Empty jobs go first, as the second rule demands.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Urgency {
    start: Time,
    takes_time: bool,
    due: Time,
    length: Reverse<Time>,
    rank: usize,
}

impl Urgency {
    #[inline]
    fn of(task: &Task, rank: usize, time: Time) -> Self {
        Self {
            start: task.release.max(time),
            takes_time: task.processing > 0,
            due: task.due,
            length: Reverse(task.processing),
            rank,
        }
    }
}

#[inline]
fn contains(set: &[i64], rank: usize) -> bool {
    set[rank / 64] >> (rank % 64) & 1 == 1
}

#[inline]
fn toggle(set: &mut [i64], rank: usize) {
    set[rank / 64] ^= 1 << (rank % 64);
}

#[inline]
fn members(set: &[i64]) -> impl Iterator<Item = usize> + '_ {
    let mut words = set.iter();
    let mut word = 0_u64;
    let mut end = 0;
    std::iter::from_fn(move || {
        while word == 0 {
            word = *words.next()? as u64;
            end += 64;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(end - 64 + bit)
    })
}
