//! An order of tasks with deadlines, and what an exchange of two short runs of it would change.
//!
//! A late task counts its *excess* over its deadline and then sets the clock back to that deadline, so each
//! violation counts once (the "time warp" of vehicle routing). The total excess is 0 exactly if the order
//! meets every deadline, and the times are then the true ones.
//!
//! A change of the clock dies out at the next idle time or late task. An exchange is therefore timed only
//! until the clock agrees with the old one, which in tight instances takes a few steps at any distance.

use std::ops::Range;

use crate::Time;
use crate::task::Task;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub task: Task,
    pub job: usize,
    /// The clock after the task, once set back.
    pub end: Time,
    pub excess: Time,
}

/// Two runs of positions that change places. `first` lies before `second`, and one of them may be empty.
#[derive(Clone, Debug)]
pub(super) struct Exchange {
    pub first: Range<usize>,
    pub second: Range<usize>,
}

/// Sums over many tasks, which can outgrow a `Time`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Totals {
    pub excess: i128,
    pub ends: i128,
}

pub(super) struct Sequence {
    pub entries: Vec<Entry>,
    pub position_of: Vec<usize>,
    pub totals: Totals,
    /// The tasks looked at since the caller last took this count.
    pub steps: usize,
}

/// The timing of an exchange, as far as it has got.
struct Trial {
    clock: Time,
    change: Totals,
    /// How much more excess the tasks still to be timed may have.
    excess_left: i128,
    steps: usize,
}

impl Trial {
    /// Returns whether the clock is what it was after this entry, or `None` if the excess is too large.
    #[inline]
    fn add(&mut self, entry: &Entry) -> Option<bool> {
        let end = entry.task.end_from(self.clock);
        self.clock = end.min(entry.task.due);
        let excess = end - self.clock;
        self.steps += 1;
        self.change.excess += i128::from(excess - entry.excess);
        self.change.ends += i128::from(self.clock - entry.end);
        self.excess_left -= i128::from(excess);
        (self.excess_left >= 0).then_some(self.clock == entry.end)
    }

    /// Times entries that followed each other before the exchange too.
    #[inline]
    fn add_run(&mut self, run: &[Entry]) -> Option<()> {
        for entry in run {
            if self.add(entry)? {
                self.clock = run[run.len() - 1].end;
                break;
            }
        }
        Some(())
    }
}

impl Sequence {
    pub(super) fn new(tasks: &[Task], order: &[usize]) -> Self {
        let entry = |&job: &usize| Entry {
            task: tasks[job],
            job,
            end: 0,
            excess: 0,
        };
        let mut sequence = Self {
            entries: order.iter().map(entry).collect(),
            position_of: vec![0; order.len()],
            totals: Totals::default(),
            steps: 0,
        };
        sequence.note_positions(0..order.len());
        for position in 0..order.len() {
            sequence.retime_one(position);
        }
        sequence
    }

    pub(super) fn order(&self) -> Vec<usize> {
        self.entries.iter().map(|entry| entry.job).collect()
    }

    /// The change in the totals. May be `None` if the total excess would then be above `most_excess`.
    #[inline]
    pub(super) fn change_by(&mut self, exchange: &Exchange, most_excess: i128) -> Option<Totals> {
        let Exchange { first, second } = exchange;
        let mut trial = Trial {
            clock: self.clock_before(first.start),
            change: Totals::default(),
            excess_left: most_excess,
            steps: 0,
        };
        let entries = &self.entries;
        let timed = trial
            .add_run(&entries[second.clone()])
            .and_then(|()| trial.add_run(&entries[first.end..second.start]))
            .and_then(|()| trial.add_run(&entries[first.clone()]))
            .and_then(|()| trial.add_run(&entries[second.end..]));
        self.steps += trial.steps;
        timed.map(|()| trial.change)
    }

    /// Whether every job would still stand within its first `last_positions[job]` positions.
    pub(super) fn keeps_positions(
        &mut self,
        exchange: &Exchange,
        last_positions: &[usize],
    ) -> bool {
        let Exchange { first, second } = exchange;
        let mut can_move_back = |run: Range<usize>, places: usize| {
            places == 0
                || run.into_iter().all(|position| {
                    self.steps += 1;
                    position + places < last_positions[self.entries[position].job]
                })
        };
        let growth = second.len().saturating_sub(first.len());
        can_move_back(first.clone(), second.end - first.end)
            && can_move_back(first.end..second.start, growth)
    }

    pub(super) fn apply(&mut self, exchange: &Exchange) {
        let Exchange { first, second } = exchange;
        let middle_start = first.start + second.len();
        let middle_end = second.end - first.len();
        if first.len() == second.len() {
            for (one, other) in first.clone().zip(second.clone()) {
                self.entries.swap(one, other);
            }
            self.note_positions(first.clone());
            self.note_positions(second.clone());
        } else {
            self.entries[first.start..second.end].rotate_left(first.len());
            self.entries[first.start..middle_end].rotate_right(second.len());
            self.note_positions(first.start..second.end);
        }
        self.retime_run(first.start..middle_start);
        self.retime_run(middle_start..middle_end);
        self.retime_run(middle_end..second.end);
        self.retime_run(second.end..self.entries.len());
    }

    fn note_positions(&mut self, positions: Range<usize>) {
        self.steps += positions.len() / 2;
        for position in positions {
            self.position_of[self.entries[position].job] = position;
        }
    }

    #[inline]
    fn clock_before(&self, position: usize) -> Time {
        position
            .checked_sub(1)
            .map_or(Time::MIN, |previous| self.entries[previous].end)
    }

    fn retime_run(&mut self, run: Range<usize>) {
        for position in run {
            if self.retime_one(position) {
                break;
            }
        }
    }

    /// Returns whether the clock after this position stayed as it was.
    #[inline]
    fn retime_one(&mut self, position: usize) -> bool {
        let clock = self.clock_before(position);
        let entry = &mut self.entries[position];
        let old = *entry;
        let end = entry.task.end_from(clock);
        entry.end = end.min(entry.task.due);
        entry.excess = end - entry.end;
        self.totals.excess += i128::from(entry.excess - old.excess);
        self.totals.ends += i128::from(entry.end - old.end);
        self.steps += 1;
        entry.end == old.end
    }
}

#[cfg(test)]
mod tests {
    use super::super::Random;
    use super::*;

    #[test]
    fn an_exchange_changes_what_timing_the_new_order_afresh_shows() {
        let mut random = Random::new(1);
        for _ in 0..500 {
            let n = 1 + random.below(12);
            let mut task = |_| Task {
                release: random.below(20) as Time - 5,
                processing: random.below(5) as Time,
                due: random.below(40) as Time - 5,
            };
            let tasks: Vec<Task> = (0..n).map(&mut task).collect();
            let mut sequence = Sequence::new(&tasks, &Vec::from_iter(0..n));
            for _ in 0..20 {
                let mut cuts = [0; 4].map(|_| random.below(n + 1));
                cuts.sort_unstable();
                let exchange = Exchange {
                    first: cuts[0]..cuts[1],
                    second: cuts[2]..cuts[3],
                };
                let last_positions: Vec<usize> = (sequence.position_of.iter())
                    .map(|position| position + 1 + random.below(n))
                    .collect();
                let keeps_positions = sequence.keeps_positions(&exchange, &last_positions);
                let before = sequence.totals;
                let change = sequence.change_by(&exchange, i128::MAX).unwrap();
                sequence.apply(&exchange);

                let afresh = Sequence::new(&tasks, &sequence.order());
                assert_eq!(sequence.totals, afresh.totals);
                assert_eq!(sequence.position_of, afresh.position_of);
                assert_eq!(before.excess + change.excess, afresh.totals.excess);
                assert_eq!(before.ends + change.ends, afresh.totals.ends);
                let is_within = |job: usize| afresh.position_of[job] < last_positions[job];
                assert_eq!(keeps_positions, (0..n).all(is_within));
            }
        }
    }
}
