//! The small knapsack problem of one step of [`super::repacking`], by branch and bound.

use super::partial::Partial;
use crate::algorithms::local_search::Random;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// At most this many of a gap's own items may leave it in one step.
const MOST_LEAVING: usize = 6;
/// After so many visits to entries, the best choice so far is good enough.
const MOST_VISITS: usize = 1000;
/// Entries visited in about the time of a step elsewhere.
const VISITS_PER_STEP: usize = 5;

struct Entry {
    item: usize,
    /// Its window is cut to the gap.
    task: Task,
    weight: f64,
    /// An item that must stay has no bit.
    bit: u32,
    /// The weight of this entry and all after it.
    weight_left: f64,
}

#[derive(Default)]
pub(super) struct Refill {
    /// In the order in which they would run.
    entries: Vec<Entry>,
    best_weight: f64,
    /// The bits of the entries that the best choice leaves out; `None` if that is the gap's present content.
    left_out: Option<u32>,
    visits: usize,
}

impl Refill {
    /// Gives the gap the heaviest choice among its items and the few `loose` ones. What is left becomes loose.
    pub(super) fn run(
        &mut self,
        partial: &mut Partial<'_>,
        gap: usize,
        loose: &mut Vec<usize>,
        weights: &[f64],
        random: &mut Random,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let gaps = partial.gaps;
        let entry = |item: usize, bit| Entry {
            item,
            task: Task {
                release: gaps.tasks[item].release.max(partial.starts[gap]),
                due: gaps.tasks[item].due.min(partial.ends[gap]),
                ..gaps.tasks[item]
            },
            weight: weights[item],
            bit,
            weight_left: 0.0,
        };
        self.entries.clear();
        let own = &partial.contents[gap];
        let mut bits = 0;
        for (place, &item) in own.iter().enumerate() {
            let may_leave =
                own.len() <= MOST_LEAVING || random.below(own.len() - place) + bits < MOST_LEAVING;
            self.entries.push(entry(item, u32::from(may_leave) << bits));
            bits += usize::from(may_leave);
        }
        // The factor keeps rounding from passing for a gain.
        self.best_weight = own.iter().map(|&item| weights[item]).sum::<f64>() * (1.0 + 1e-12);
        let middle = |entry: &Entry| entry.task.release + entry.task.due;
        for &item in loose.iter() {
            let new = entry(item, 1 << bits);
            bits += 1;
            let place = self
                .entries
                .iter()
                .position(|entry| middle(entry) > middle(&new));
            self.entries
                .insert(place.unwrap_or(self.entries.len()), new);
        }
        let mut weight_left = 0.0;
        for entry in self.entries.iter_mut().rev() {
            weight_left += entry.weight;
            entry.weight_left = weight_left;
        }

        self.left_out = None;
        self.visits = 0;
        self.extend(0, partial.starts[gap], 0.0, 0);
        budget.spend(1 + self.entries.len() / 2 + self.visits / VISITS_PER_STEP)?;
        let Some(left_out) = self.left_out else {
            return Ok(());
        };
        loose.clear();
        partial.contents[gap].clear();
        for entry in &self.entries {
            if entry.bit & left_out == 0 {
                partial.contents[gap].push(entry.item);
            } else {
                loose.push(entry.item);
            }
        }
        partial.retime(gap, budget)
    }

    /// It calls itself only at entries with a bit, so the depth is small.
    fn extend(&mut self, first: usize, mut time: Time, mut weight: f64, mut left_out: u32) {
        for place in first..self.entries.len() {
            self.visits += 1;
            let entry = &self.entries[place];
            if weight + entry.weight_left <= self.best_weight || self.visits > MOST_VISITS {
                return;
            }
            let end = entry.task.end_from(time);
            let fits = end <= entry.task.due;
            let bit = entry.bit;
            if bit != 0 {
                if fits {
                    self.extend(place + 1, end, weight + entry.weight, left_out);
                }
                left_out |= bit;
            } else if fits {
                time = end;
                weight += entry.weight;
            } else {
                return;
            }
        }
        if weight > self.best_weight {
            self.best_weight = weight;
            self.left_out = Some(left_out);
        }
    }
}
