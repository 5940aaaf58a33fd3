//! The machinery of Schrage's rule: of the released jobs, the one due first goes next.

mod rank_set;

pub(crate) use self::rank_set::RankSet;
use crate::sort::{sorted, sorted_indices};
use crate::task::Task;
use crate::{Budget, Instance, Job, Limit, Time};

const READ_AHEAD: usize = 256;

/// Tasks sorted both ways. A task's *rank* is its place by due date, ties to the lower index.
pub(crate) struct Ranked {
    /// By rank.
    pub tasks: Vec<Task>,
    /// The caller's index of each rank.
    pub indices: Vec<usize>,
    /// `(release, rank)` in rising order.
    pub arrivals: Vec<(Time, usize)>,
}

impl Ranked {
    pub(crate) fn new(unsorted: &[Task], budget: &mut Budget) -> Result<Self, Limit> {
        Self::viewing(unsorted, |&task| task, budget)
    }

    /// The instance's jobs, none released before the machine is free.
    pub(crate) fn of(instance: &Instance, budget: &mut Budget) -> Result<Self, Limit> {
        let task = |job: &Job| Task {
            release: job.release.max(instance.start()),
            processing: job.processing,
            due: job.due,
        };
        Self::viewing(instance.jobs(), task, budget)
    }

    fn viewing<T>(
        unsorted: &[T],
        task: impl Fn(&T) -> Task,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        budget.spend(unsorted.len())?;
        let indices = sorted_indices(unsorted, |item| task(item).due);
        let tasks: Vec<Task> = indices
            .iter()
            .map(|&index| task(&unsorted[index]))
            .collect();
        budget.spend(unsorted.len())?;
        let arrivals = sorted(&tasks, |task| task.release, |release, rank| (release, rank));
        Ok(Self {
            tasks,
            indices,
            arrivals,
        })
    }

    /// Turns ranks into the caller's indices.
    pub(crate) fn order_of(&self, ranks: &[usize]) -> Vec<usize> {
        ranks.iter().map(|&rank| self.indices[rank]).collect()
    }

    /// The least makespan: that of any order that never waits needlessly.
    pub(crate) fn least_makespan(&self) -> Time {
        self.arrivals.iter().fold(Time::MIN, |time, &(_, rank)| {
            self.tasks[rank].end_from(time)
        })
    }
}

/// The jobs that are released and not yet scheduled.
pub(crate) struct Queue<'a> {
    tasks: &'a [Task],
    arrivals: &'a [(Time, usize)],
    ready: RankSet,
    released: usize,
}

impl<'a> Queue<'a> {
    pub(crate) fn new(ranked: &'a Ranked) -> Self {
        Self {
            tasks: &ranked.tasks,
            arrivals: &ranked.arrivals,
            ready: RankSet::new(ranked.arrivals.len()),
            released: 0,
        }
    }

    /// How many jobs have arrived.
    pub(crate) fn released(&self) -> usize {
        self.released
    }

    #[inline]
    pub(crate) fn next_release(&self) -> Option<Time> {
        self.arrivals
            .get(self.released)
            .map(|&(release, _)| release)
    }

    #[inline]
    pub(crate) fn release_until(&mut self, time: Time) {
        while let Some(&(_, rank)) = self
            .arrivals
            .get(self.released)
            .filter(|arrival| arrival.0 <= time)
        {
            self.ready.insert(rank);
            self.released += 1;
            if self.released.is_multiple_of(READ_AHEAD) {
                self.read_ahead();
            }
        }
    }

    /// Draws the next arrivals into the cache together. One by one, each miss would hold up the next choice.
    fn read_ahead(&self) {
        let next = self.arrivals[self.released..].iter().take(READ_AHEAD);
        std::hint::black_box(next.fold(0, |all, &(_, rank)| {
            all ^ self.tasks[rank].release ^ self.tasks[rank].due
        }));
    }

    #[inline]
    pub(crate) fn most_urgent(&self) -> Option<usize> {
        self.ready.least()
    }

    /// The most urgent job at `time`, or if none is ready then, at the next release.
    #[inline]
    pub(crate) fn most_urgent_from(&mut self, time: Time) -> Option<usize> {
        self.release_until(time);
        self.most_urgent().or_else(|| {
            self.release_until(self.next_release()?);
            self.most_urgent()
        })
    }

    #[inline]
    pub(crate) fn remove(&mut self, rank: usize) {
        self.ready.remove(rank);
    }

    /// Goes back to the moment before the `scheduled` jobs ran, when `released` jobs had arrived.
    pub(crate) fn rewind(&mut self, scheduled: impl Iterator<Item = usize>, released: usize) {
        scheduled.for_each(|rank| self.ready.insert(rank));
        self.arrivals[released..self.released]
            .iter()
            .for_each(|&(_, rank)| self.ready.remove(rank));
        self.released = released;
    }
}
