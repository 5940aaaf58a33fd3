//! The paper's schedule σ with its position indices, and the adjustment that lowers one job's cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::areas::Area;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Instance, Limit, Time, Values};

/// How jobs are ranked for a position. All rank by length and then release, but for the exceptions here.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rules {
    /// Section 3 for equal releases, else section 4. In the first schedule ties go by due date rather than
    /// cost, which saves a factor n; at worst the next schedule then dominates it.
    Ours,
    /// As printed: ties go to the least cost, in the first schedule too.
    Section3,
    /// As printed: the job in hand is compared by length alone.
    Section4,
}

#[derive(Clone, Copy)]
struct Entry {
    job: usize,
    task: Task,
    /// The job stands among the first so many.
    position_index: usize,
}

fn size(task: &Task) -> (Time, Time) {
    (task.processing, task.release)
}

/// Positions count from 0 here.
pub(crate) struct Sequence<'a, F> {
    instance: &'a Instance,
    cost: F,
    rules: Rules,
    /// Section 3's tie-break, which needs the completion time of a position before it is filled.
    ties_by_cost: bool,
    entries: Vec<Entry>,
    /// By position.
    pub ends: Vec<Time>,
    pub costs: Vec<i64>,
}

impl<'a, F: Fn(usize, Time) -> i64> Sequence<'a, F> {
    pub(crate) fn new(rules: Rules, instance: &'a Instance, cost: F) -> Self {
        let job_count = instance.jobs().len();
        Self {
            instance,
            cost,
            rules,
            ties_by_cost: rules != Rules::Section4 && Area::EqualRelease.contains(instance),
            entries: Vec::new(),
            ends: vec![0; job_count],
            costs: vec![0; job_count],
        }
    }

    pub(crate) fn order(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|entry| entry.job)
    }

    /// ΣC and fmax.
    pub(crate) fn values(&self) -> Values {
        let worst = self.costs.iter().copied().fold(i64::MIN, i64::max);
        Values::new(self.ends.iter().sum(), worst)
    }

    /// The paper's BRLPT rule. False if the positional deadlines cannot be met.
    pub(crate) fn fill_from_the_back(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        let jobs = self.instance.jobs();
        let last_position = |job: usize| jobs[job].last_position(jobs.len());
        let mut waiting = sorted_indices(jobs, |job| job.last_position(jobs.len()) as i64);
        let mut allowed = BinaryHeap::new();
        self.entries.clear();
        for position in (0..jobs.len()).rev() {
            while let Some(job) = waiting.pop_if(|job| last_position(*job) > position) {
                budget.spend(1)?;
                let rank = (size(&Task::of(self.instance, job)), jobs[job].due);
                allowed.push((rank, Reverse(job)));
            }
            budget.spend(1)?;
            let Some((_, Reverse(job))) = allowed.pop() else {
                return Ok(false);
            };
            self.entries.push(Entry {
                job,
                task: Task::of(self.instance, job),
                position_index: last_position(job),
            });
        }
        self.entries.reverse();
        if self.rules == Rules::Section3 {
            self.refill_with_ties_by_cost(budget)?;
        }
        self.retime(0, jobs.len() - 1);
        Ok(true)
    }

    /// The paper's BRLPT-SC rule, for equal releases and positional deadlines that can be met.
    fn refill_with_ties_by_cost(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let tasks = self.entries.iter().map(|entry| entry.task);
        let mut end = tasks.fold(Time::MIN, |time, task| task.end_from(time));
        for position in (0..self.entries.len()).rev() {
            budget.spend(position)?;
            let best = self
                .best_for(&self.entries[..=position], position, end, |_| true)
                .expect("the jobs that may stand here may stand anywhere before, too");
            self.entries.swap(best, position);
            end -= self.entries[position].task.processing;
        }
        Ok(())
    }

    /// The paper's procedure P. Each round lowers one position index, so all calls together make at most n²/2.
    pub(crate) fn lower_cost_below(
        &mut self,
        ceiling: i64,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        while let Some(position) = self.last_violation(ceiling) {
            budget.spend(self.entries.len())?;
            let Some(vacated) = self.replacement(position, ceiling) else {
                return Ok(false);
            };
            self.adjust(position, vacated);
        }
        Ok(true)
    }

    /// The last position whose job costs `ceiling` or more.
    pub(crate) fn last_violation(&self, ceiling: i64) -> Option<usize> {
        self.costs.iter().rposition(|&cost| cost >= ceiling)
    }

    /// The jobs of the paper's set E(i): those before `position` that may take it.
    pub(crate) fn candidates(&self, position: usize, ceiling: i64) -> Vec<usize> {
        self.entries[..position]
            .iter()
            .filter(|entry| entry.position_index > position)
            .filter(|entry| (self.cost)(entry.job, self.ends[position]) < ceiling)
            .map(|entry| entry.job)
            .collect()
    }

    /// Where the best job of E(i) stands.
    #[inline]
    pub(crate) fn replacement(&self, position: usize, ceiling: i64) -> Option<usize> {
        let end = self.ends[position];
        self.best_for(&self.entries[..position], position, end, |job| {
            (self.cost)(job, end) < ceiling
        })
    }

    /// Moves the job at `vacated` back to `position`, and refills the positions between from the back.
    #[inline]
    pub(crate) fn adjust(&mut self, position: usize, vacated: usize) {
        let mut in_hand = Entry {
            position_index: position,
            ..self.entries[position]
        };
        self.entries[position] = self.entries[vacated];
        for place in (vacated + 1..position).rev() {
            let standing = &self.entries[place];
            let takes_the_place = match self.rules {
                Rules::Section4 => in_hand.task.processing > standing.task.processing,
                _ => self.outranks(&in_hand, standing, self.ends[place]),
            };
            if takes_the_place {
                std::mem::swap(&mut in_hand, &mut self.entries[place]);
            }
        }
        self.entries[vacated] = in_hand;
        self.retime(vacated, position);
    }

    /// The place in `entries` of the job with the best claim to `position`, which ends at `end`.
    #[inline]
    fn best_for(
        &self,
        entries: &[Entry],
        position: usize,
        end: Time,
        is_cheap_enough: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut best: Option<usize> = None;
        for (place, entry) in entries.iter().enumerate().rev() {
            if entry.position_index > position
                && best.is_none_or(|best| self.outranks(entry, &entries[best], end))
                && is_cheap_enough(entry.job)
            {
                best = Some(place);
            }
        }
        best
    }

    /// Whether `a` has a strictly better claim than `b` to a position that ends at `end`.
    #[inline]
    fn outranks(&self, a: &Entry, b: &Entry, end: Time) -> bool {
        let by_cost = || self.ties_by_cost && (self.cost)(a.job, end) < (self.cost)(b.job, end);
        size(&a.task) > size(&b.task) || size(&a.task) == size(&b.task) && by_cost()
    }

    /// Times the order anew after a change to the positions `first..=last`.
    fn retime(&mut self, first: usize, last: usize) {
        let mut time = first
            .checked_sub(1)
            .map_or(Time::MIN, |before| self.ends[before]);
        for (position, entry) in self.entries.iter().enumerate().skip(first) {
            time = entry.task.end_from(time);
            if position > last && time == self.ends[position] {
                break;
            }
            self.ends[position] = time;
            self.costs[position] = (self.cost)(entry.job, time);
        }
    }
}
