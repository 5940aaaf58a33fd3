//! When each task can end, and which tasks precede it, in the canonical optimum if that beats the incumbent.
//!
//! The precedences extend the rules of Emmons, "One-machine sequencing to minimize certain functions of job tardiness",
//! Operations Research 17, 1969. They narrow the windows, and narrower windows give more precedences.

use super::bits::{self, Sets};
use super::model::{Model, Task};
use crate::{Budget, Limit, Time};

/// Closing the precedences takes cubic time, which larger instances do not repay.
const MOST_TASKS_WITH_PRECEDENCES: usize = 1500;

/// The ends that a task may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Window {
    pub first: Time,
    pub last: Time,
}

impl Window {
    pub(super) const EMPTY: Self = Self {
        first: Time::MAX / 2,
        last: -1,
    };

    #[inline]
    pub(super) fn contains(self, end: Time) -> bool {
        self.first <= end && end <= self.last
    }
}

#[derive(Clone)]
pub(super) struct Windows<'a> {
    model: &'a Model,
    pub of: Vec<Window>,
    /// For each task, those that precede it.
    predecessors: Option<Sets>,
}

impl<'a> Windows<'a> {
    /// The windows of schedules that cost less than `upper_bound`, which is positive.
    pub(super) fn new(model: &'a Model, upper_bound: i64) -> Self {
        let count = model.tasks.len();
        let window = |task: &Task| Window {
            first: task.end_after(0),
            last: task.last_end_within(upper_bound - 1).min(model.horizon),
        };
        Self {
            model,
            of: model.tasks.iter().map(window).collect(),
            predecessors: (count <= MOST_TASKS_WITH_PRECEDENCES).then(|| Sets::new(count, count)),
        }
    }

    /// Whether some task has no end left, so that the incumbent is optimal.
    pub(super) fn is_empty(&self) -> bool {
        self.of.iter().any(|window| window.first > window.last)
    }

    #[inline]
    pub(super) fn predecessors_of(&self, task: usize) -> &[u64] {
        self.predecessors.as_ref().map_or(&[], |sets| &sets[task])
    }

    /// For each task, those that it precedes.
    pub(super) fn successors(&self) -> Sets {
        let mut successors = Sets::new(self.of.len(), self.of.len());
        for later in 0..self.of.len() {
            for earlier in bits::members(self.predecessors_of(later)) {
                bits::insert(&mut successors[earlier], later);
            }
        }
        successors
    }

    #[inline]
    pub(super) fn precedes(&self, task: usize, other: usize) -> bool {
        (self.predecessors.as_ref()).is_some_and(|sets| bits::contains(&sets[other], task))
    }

    /// Adds precedences and narrows the windows until no rule finds more.
    pub(super) fn tighten(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let Some(mut predecessors) = self.predecessors.take() else {
            return Ok(());
        };
        let count = self.of.len();
        while !self.is_empty() {
            let mut has_grown = false;
            for later in 0..count {
                budget.spend(count)?;
                for earlier in (0..count).filter(|&earlier| earlier != later) {
                    let is_open = !bits::contains(&predecessors[later], earlier)
                        && !bits::contains(&predecessors[earlier], later);
                    if is_open && self.must_precede(earlier, later) {
                        bits::insert(&mut predecessors[later], earlier);
                        has_grown = true;
                    }
                }
            }
            if !has_grown {
                break;
            }
            for middle in 0..count {
                budget.spend(count * count.div_ceil(256))?;
                for later in 0..count {
                    if bits::contains(&predecessors[later], middle) {
                        predecessors.merge(later, middle, |ours, theirs| ours | theirs);
                    }
                }
            }
            self.make_room_for(&predecessors);
        }
        self.predecessors = Some(predecessors);
        Ok(())
    }

    /// Narrows each window by the work that must come before and after it.
    fn make_room_for(&mut self, predecessors: &Sets) {
        let tasks = &self.model.tasks;
        let mut work_after = vec![0; tasks.len()];
        for (later, task) in tasks.iter().enumerate() {
            let mut work_before = 0;
            for earlier in bits::members(&predecessors[later]) {
                work_before += tasks[earlier].length;
                work_after[earlier] += task.length;
            }
            self.of[later].first = self.of[later].first.max(work_before + task.length);
            if bits::contains(&predecessors[later], later) {
                self.of[later] = Window::EMPTY;
            }
        }
        for (window, work) in self.of.iter_mut().zip(work_after) {
            window.last = window.last.min(self.model.horizon - work);
        }
    }

    /// Whether the canonical optimum cannot have `later` before `earlier`.
    fn must_precede(&self, earlier: usize, later: usize) -> bool {
        let model = self.model;
        let pair = Inversion {
            front: &model.tasks[later],
            back: &model.tasks[earlier],
            front_end: self.of[later].first,
            back_ends: self.of[earlier],
            wins_ties: earlier < later,
        };
        // Both exchanges pull the tasks in between forward and push one back, which releases and positions may forbid.
        let may_exchange = !model.has_releases && !model.has_positional_deadlines;
        pair.front_end + pair.back.length > pair.back_ends.last
            || may_exchange && (pair.loses_to_swap() || pair.loses_to_postponing())
    }
}

/// Two tasks in the order that is to be ruled out, with any tasks between them.
struct Inversion<'a> {
    front: &'a Task,
    back: &'a Task,
    /// `front` ends no earlier.
    front_end: Time,
    back_ends: Window,
    /// Whether the schedule with `front` in the place of `back` wins at equal cost.
    wins_ties: bool,
}

impl Inversion<'_> {
    /// A swap loses nothing if `back` is no longer, and its cost rises at least as fast wherever that of `front` does.
    fn loses_to_swap(&self) -> bool {
        let Self { front, back, .. } = self;
        if back.length > front.length {
            return false;
        }
        let rise = |task: &Task, end: Time| task.cost(end) - task.cost(end - 1);
        let first_rise = self.front_end.max(front.due) + 1;
        let keeps_up = |end| end > self.back_ends.last || rise(back, end) >= rise(front, end);
        let surely_gains = self.front_end > back.due
            && back.slope > 0
            && (back.length < front.length || back.slope > front.slope);
        (self.wins_ties || surely_gains) && keeps_up(first_rise) && keeps_up(first_rise + 1)
    }

    /// Putting `front` right behind `back` loses nothing if `back` alone gains what `front` can lose.
    fn loses_to_postponing(&self) -> bool {
        let Self { front, back, .. } = self;
        let first = self.back_ends.first.max(self.front_end + back.length);
        let last = self.back_ends.last;
        let pays_at = |end: Time| {
            let end = end.clamp(first, last);
            let gain = back.cost(end) - back.cost(end - front.length);
            let loss = front.cost(end) - front.cost(self.front_end);
            gain > loss || gain == loss && self.wins_ties
        };
        // Gain and loss are linear between these ends.
        let bends = [front.due, back.due, back.due + front.length];
        pays_at(last) && pays_at(first) && bends.iter().all(|&end| pays_at(end) && pays_at(end + 1))
    }
}
