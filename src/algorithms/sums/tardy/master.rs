//! The master sequence, and the most weight that can be gained along it if tasks may repeat.
//!
//! Call a punctual task a *leader* if all before it were released earlier. Any other task was waiting when its predecessor
//! started, so the two can be put in the order of their due dates. Hence some optimum is a subsequence of the *master
//! sequence*: the tasks by release, each followed by copies of those that are released earlier and due later. See
//! Dauzère-Pérès and Sevaux, "Using Lagrangean relaxation to minimize the weighted number of late jobs on a single
//! machine", Naval Research Logistics 50, 2003.

use std::ops::Range;

use crate::algorithms::sums::model::Model;
use crate::{Budget, Limit, Time};

/// A place in the master sequence.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub task: usize,
    /// Where to go on if the task is left out here. The followers of a leader are left out with it.
    pub skip_to: usize,
    earliest_start: Time,
    /// The machine is free by then, whatever ran in the slots before.
    latest_free: Time,
}

/// The slots from some place on can gain this much, if the machine is free in time.
#[derive(Clone, Copy)]
struct Offer {
    free_by: Time,
    gain: i64,
}

pub(super) struct Master<'a> {
    model: &'a Model,
    pub slots: Vec<Slot>,
    /// For each task, its first and its last slot.
    pub spans: Vec<Range<usize>>,
    /// For each slot and for the end, its part of `offers`: by falling time and rising gain.
    offers_from: Vec<Range<usize>>,
    offers: Vec<Offer>,
}

impl<'a> Master<'a> {
    pub(super) fn new(model: &'a Model, budget: &mut Budget) -> Result<Self, Limit> {
        let tasks = &model.tasks;
        let mut slots: Vec<Slot> = Vec::new();
        let mut spans = vec![0..0; tasks.len()];
        // By due date, which is the order of the indices.
        let mut released = std::collections::BTreeSet::new();
        let mut latest_free = 0;
        for leader in model.sorted_by(|task| task.release) {
            let first = slots.len();
            let leader_end = tasks[leader].end_after(0);
            latest_free = latest_free.max(tasks[leader].due);
            released.insert(leader);
            spans[leader].start = first;
            for &task in released.range(leader..) {
                budget.spend(1)?;
                let earliest_start = if task == leader {
                    tasks[leader].release
                } else {
                    leader_end
                };
                if earliest_start + tasks[task].length <= tasks[task].due {
                    let skip_to = slots.len() + 1;
                    spans[task].end = skip_to;
                    slots.push(Slot {
                        task,
                        skip_to,
                        earliest_start,
                        latest_free,
                    });
                }
            }
            slots[first].skip_to = slots.len();
            budget.hold(size_of_val(slots.as_slice()))?;
        }
        Ok(Self {
            model,
            offers_from: vec![0..1; slots.len() + 1],
            offers: Vec::new(),
            slots,
            spans,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.offers.as_slice())
            + self.slots.len() * (size_of::<Slot>() + size_of::<Range<usize>>())
    }

    /// Finds what can be gained from each slot and time on, if each punctual run of a task gains its entry of `gains`.
    pub(super) fn solve(&mut self, gains: &[i64], budget: &mut Budget) -> Result<(), Limit> {
        self.offers.clear();
        self.offers.push(Offer {
            free_by: Time::MAX,
            gain: 0,
        });
        let mut merged: Vec<Offer> = Vec::new();
        for (index, slot) in self.slots.iter().enumerate().rev() {
            let task = &self.model.tasks[slot.task];
            merged.clear();
            let mut add = |free_by: Time, gain: i64| {
                let free_by = free_by.min(slot.latest_free);
                match merged.last_mut() {
                    Some(last) if gain <= last.gain => {}
                    Some(last) if free_by == last.free_by => last.gain = gain,
                    _ => merged.push(Offer { free_by, gain }),
                }
            };
            let mut without = self.offers[self.offers_from[slot.skip_to].clone()]
                .iter()
                .peekable();
            for rest in &self.offers[self.offers_from[index + 1].clone()] {
                let start = rest.free_by.min(task.due) - task.length;
                if start < slot.earliest_start {
                    break;
                }
                while let Some(offer) = without.next_if(|offer| offer.free_by >= start) {
                    add(offer.free_by, offer.gain);
                }
                add(start, rest.gain.saturating_add(gains[slot.task]));
            }
            without.for_each(|offer| add(offer.free_by, offer.gain));
            self.offers_from[index] = self.offers.len()..self.offers.len() + merged.len();
            self.offers.extend_from_slice(&merged);
            budget.spend(2 * merged.len())?;
            budget.hold(self.bytes())?;
        }
        Ok(())
    }

    /// The most that the slots from `slot` on can gain on a machine that is free from `free` on.
    #[inline]
    pub(super) fn gain_from(&self, slot: usize, free: Time) -> i64 {
        let offers = &self.offers[self.offers_from[slot].clone()];
        let open = &offers[..offers.partition_point(|offer| offer.free_by >= free)];
        open.last().map_or(0, |offer| offer.gain)
    }

    /// The tasks that gain the most, some of them perhaps more than once.
    pub(super) fn best_tasks(&self) -> Vec<usize> {
        let mut tasks = Vec::new();
        let mut free = 0;
        let mut index = 0;
        while let Some(slot) = self.slots.get(index) {
            if self.gain_from(index, free) == self.gain_from(slot.skip_to, free) {
                index = slot.skip_to;
            } else {
                tasks.push(slot.task);
                free = self.model.tasks[slot.task].end_after(free);
                index += 1;
            }
        }
        tasks
    }
}
