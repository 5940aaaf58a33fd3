//! What all states of a layer share: its job, and the jobs that can be ahead of their turn.
//!
//! A job is *open* from the first layer whose job is released after it, until its own layer. While it is open it
//! has a *slot*: a bit in the states' sets. So the sets are as short as the windows allow, at any number of jobs.

use std::cmp::Reverse;
use std::ops::Range;

use super::set::Set;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Limit, Time};

#[derive(Clone, Copy)]
pub(super) struct OpenJob {
    pub task: Task,
    pub rank: usize,
    pub slot: usize,
    /// The least spare time from this rank up to that of the next open job.
    least_spare: Time,
}

pub(super) struct Stage {
    /// By rank: by deadline, and then by release.
    tasks: Vec<Task>,
    /// The caller's index of each rank.
    indices: Vec<usize>,
    /// The jobs that will open, as (layer, rank), the next one last.
    openings: Vec<(usize, usize)>,
    /// The *spare time* of a rank is its deadline, less the lengths of all ranks up to it.
    spare: Minima,
    /// The number of layers begun, and the total length of their jobs.
    begun: usize,
    work: Time,
    /// The least spare time of the ranks between this layer's and the next open one.
    first_spare: Time,
    /// By rank.
    open: Vec<OpenJob>,
    candidates: Vec<OpenJob>,
    free_slots: Vec<usize>,
    words: usize,
}

impl Stage {
    pub(super) fn new(unsorted: &[Task], budget: &mut Budget) -> Result<Self, Limit> {
        budget.spend(unsorted.len())?;
        let by_release = sorted_indices(unsorted, |task| task.release);
        budget.spend(unsorted.len())?;
        // By rank, the place in `by_release`.
        let places = sorted_indices(&by_release, |&index| unsorted[index].due);
        let indices: Vec<usize> = places.iter().map(|&place| by_release[place]).collect();
        let tasks: Vec<Task> = indices.iter().map(|&index| unsorted[index]).collect();
        let mut arrivals = vec![0; tasks.len()];
        for (rank, &place) in places.iter().enumerate() {
            arrivals[place] = rank;
        }

        let mut arrivals = arrivals.into_iter().peekable();
        let mut openings = Vec::new();
        let mut has_opened = vec![false; tasks.len()];
        let mut open_count = 0;
        let mut slots = 0;
        for (layer, task) in tasks.iter().enumerate() {
            while let Some(rank) = arrivals.next_if(|&rank| tasks[rank].release < task.release) {
                if rank > layer {
                    openings.push((layer, rank));
                    has_opened[rank] = true;
                    open_count += 1;
                }
            }
            slots = open_count.max(slots);
            open_count -= usize::from(has_opened[layer]);
        }
        openings.reverse();

        let spare = tasks.iter().scan(0, |work, task| {
            *work += task.processing;
            Some(task.due - *work)
        });
        Ok(Self {
            spare: Minima::new(spare.collect()),
            tasks,
            indices,
            openings,
            begun: 0,
            work: 0,
            first_spare: Time::MAX,
            open: Vec::new(),
            candidates: Vec::new(),
            free_slots: (0..slots).rev().collect(),
            words: slots.div_ceil(64),
        })
    }

    /// Begins the next layer, none of whose states ends before `earliest_end`.
    pub(super) fn advance(&mut self, earliest_end: Time, budget: &mut Budget) -> Result<(), Limit> {
        let layer = self.begun;
        if self.open.first().is_some_and(|job| job.rank < layer) {
            self.free_slots.push(self.open.remove(0).slot);
        }
        while let Some((_, rank)) = self.openings.pop_if(|opening| opening.0 == layer) {
            budget.spend(1 + self.open.len() / 32)?;
            self.open_job(rank);
        }
        self.begun += 1;
        let urgent = self.urgent();
        self.work += urgent.processing;
        let next_open = self.open.first().map_or(self.tasks.len(), |job| job.rank);
        self.first_spare = self.spare.least(layer + 1..next_open);

        budget.spend(1 + self.open.len() / 2)?;
        self.candidates.clear();
        if earliest_end < urgent.release {
            self.candidates.extend(self.open.iter().filter(|job| {
                job.task.release < urgent.release
                    && job.task.end_from(earliest_end) + urgent.processing <= urgent.due
            }));
            self.candidates.sort_unstable_by_key(|job| {
                let start = job.task.release.max(earliest_end);
                (start, Reverse(job.task.processing), job.rank)
            });
        }
        Ok(())
    }

    fn open_job(&mut self, rank: usize) {
        let place = self.open.partition_point(|job| job.rank < rank);
        let next_open = self
            .open
            .get(place)
            .map_or(self.tasks.len(), |job| job.rank);
        if let Some(before) = self.open[..place].last_mut() {
            before.least_spare = self.spare.least(before.rank..rank);
        }
        let job = OpenJob {
            task: self.tasks[rank],
            rank,
            slot: self.free_slots.pop().expect("the slots were counted"),
            least_spare: self.spare.least(rank..next_open),
        };
        self.open.insert(place, job);
    }

    /// The length of a set, in words.
    pub(super) fn words(&self) -> usize {
        self.words
    }

    /// The layer's number, which is the rank of its job.
    pub(super) fn layer(&self) -> usize {
        self.begun - 1
    }

    /// The layer's job.
    pub(super) fn urgent(&self) -> Task {
        self.tasks[self.layer()]
    }

    pub(super) fn urgent_slot(&self) -> Option<usize> {
        let first = self.open.first().filter(|job| job.rank == self.layer());
        first.map(|job| job.slot)
    }

    /// The open jobs, the most urgent first.
    pub(super) fn open(&self) -> &[OpenJob] {
        &self.open
    }

    /// The open jobs that can run just before the layer's job, in the order in which they would.
    pub(super) fn candidates(&self) -> &[OpenJob] {
        &self.candidates
    }

    /// Whether the jobs that are left after this layer's, but for those `ahead`, would meet their deadlines from
    /// `end` on if all were released.
    pub(super) fn has_room(&self, ahead: &Set, end: Time) -> bool {
        let mut needed = end - self.work;
        needed <= self.first_spare
            && self.open.iter().all(|job| {
                needed -= Time::from(ahead.contains(job.slot)) * job.task.processing;
                needed <= job.least_spare
            })
    }

    /// The caller's indices in the order that results if each `(rank, layer)` runs ahead in that layer.
    pub(super) fn order(&self, choices: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
        let mut layer_of: Vec<usize> = (0..self.tasks.len()).collect();
        choices.for_each(|(rank, layer)| layer_of[rank] = layer);
        let mut ranks: Vec<usize> = (0..self.tasks.len()).collect();
        // The jobs that run ahead are released before the layer's own.
        ranks.sort_by_key(|&rank| (layer_of[rank], self.tasks[rank].release));
        ranks.iter().map(|&rank| self.indices[rank]).collect()
    }
}

/// The least value of any range, from a tree in which node i has the children 2i and 2i + 1.
struct Minima(Vec<Time>);

impl Minima {
    fn new(values: Vec<Time>) -> Self {
        let mut nodes = values.repeat(2);
        for node in (1..values.len()).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self(nodes)
    }

    fn least(&self, range: Range<usize>) -> Time {
        let mut start = range.start + self.0.len() / 2;
        let mut end = range.end + self.0.len() / 2;
        let mut least = Time::MAX;
        while start < end {
            least = least.min(self.0[start]).min(self.0[end - 1]);
            start = start.div_ceil(2);
            end /= 2;
        }
        least
    }
}
