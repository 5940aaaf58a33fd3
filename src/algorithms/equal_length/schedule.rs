//! Schrage's rule with the crisis procedure, kept from one bound to the next.

use crate::dispatch::{Queue, Ranked};
use crate::{Budget, Limit, Time, Values};

#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub rank: usize,
    pub start: Time,
    /// The maximum lateness up to and including this job.
    lateness: Time,
    /// How many jobs had arrived when the job before ended.
    released: usize,
    /// The machine stood idle before this job for want of any released job.
    opens_block: bool,
}

/// The restricted set S(A, X] of a crisis job X, which was placed last.
#[derive(Clone, Copy)]
pub(crate) struct RestrictedSet {
    /// Its first position. The pulled job A stands just before it.
    pub first: usize,
    /// The least release in the set.
    pub release: Time,
    /// The set must start by this time, or X is late.
    pub latest_start: Time,
}

impl RestrictedSet {
    pub(crate) fn can_start_in_time(&self) -> bool {
        self.release <= self.latest_start
    }
}

pub(crate) struct Schedule<'a> {
    ranked: &'a Ranked,
    length: Time,
    queue: Queue<'a>,
    pub placed: Vec<Placed>,
    /// No job may start from `forbidden_from[i]` until the release of arrival `i`.
    forbidden_from: Vec<Time>,
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(ranked: &'a Ranked) -> Self {
        Self {
            ranked,
            length: ranked.tasks[0].processing,
            queue: Queue::new(ranked),
            placed: Vec::with_capacity(ranked.tasks.len()),
            forbidden_from: vec![Time::MAX; ranked.tasks.len()],
        }
    }

    pub(crate) fn order(&self) -> impl Iterator<Item = usize> {
        self.placed
            .iter()
            .map(|placed| self.ranked.indices[placed.rank])
    }

    /// The paper's CHECK: rebuilds the schedule to keep `bound`, which must be below any given before.
    pub(crate) fn meet(
        &mut self,
        bound: Time,
        budget: &mut Budget,
    ) -> Result<Option<Values>, Limit> {
        self.keep_within(bound);
        while !self.is_complete() {
            budget.spend(1)?;
            if self.place_next() > bound {
                match self.restricted_set(bound) {
                    Some(set) if set.can_start_in_time() => self.pull(set, budget)?,
                    _ => return Ok(None),
                }
            }
        }
        Ok(self.values())
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.placed.len() == self.ranked.tasks.len()
    }

    /// Cmax and Lmax of the jobs placed so far.
    pub(crate) fn values(&self) -> Option<Values> {
        let last = self.placed.last()?;
        Some(Values::new(last.start + self.length, last.lateness))
    }

    /// Takes back the first job that is later than `bound`, and all after it.
    pub(crate) fn keep_within(&mut self, bound: Time) {
        let kept = self
            .placed
            .partition_point(|placed| placed.lateness <= bound);
        self.rewind(kept);
    }

    /// Schrage's rule, stepping over forbidden intervals. Returns the maximum lateness so far.
    #[inline]
    pub(crate) fn place_next(&mut self) -> Time {
        let before = self.placed.last();
        let mut start = before.map_or(Time::MIN, |last| last.start + self.length);
        let lateness = before.map_or(Time::MIN, |last| last.lateness);
        self.queue.release_until(start);
        let released = self.queue.released();
        let opens_block = released == self.placed.len();
        while let Some(release) = self.queue.next_release()
            && (self.queue.released() == self.placed.len()
                || self.forbidden_from[self.queue.released()] <= start)
        {
            start = release;
            self.queue.release_until(start);
        }
        let rank = self
            .queue
            .most_urgent()
            .expect("a position is open, so a job is left");
        self.queue.remove(rank);
        let lateness = lateness.max(start + self.length - self.ranked.tasks[rank].due);
        self.placed.push(Placed {
            rank,
            start,
            lateness,
            released,
            opens_block,
        });
        lateness
    }

    fn rewind(&mut self, position: usize) {
        if let Some(&Placed { released, .. }) = self.placed.get(position) {
            self.queue.rewind(
                self.placed.drain(position..).map(|placed| placed.rank),
                released,
            );
        }
    }

    /// The last job placed is late. `None` if no job can be pulled, so that `bound` is infeasible.
    pub(crate) fn restricted_set(&self, bound: Time) -> Option<RestrictedSet> {
        let task_at = |position: usize| self.ranked.tasks[self.placed[position].rank];
        let mut first = self.placed.len() - 1;
        let due = task_at(first).due;
        let mut release = task_at(first).release;
        loop {
            if self.placed[first].opens_block {
                return None;
            }
            if task_at(first - 1).due > due {
                break;
            }
            first -= 1;
            release = release.min(task_at(first).release);
        }
        Some(RestrictedSet {
            first,
            release,
            latest_start: self.latest_start(self.placed.len() - first, due + bound),
        })
    }

    /// A job that starts from this time until the release of `set` makes the set late.
    pub(crate) fn first_forbidden_start(&self, set: RestrictedSet) -> Time {
        set.latest_start - self.length + 1
    }

    /// Forbids the starts that make `set` late, and takes back the pulled job and the set.
    pub(crate) fn pull(&mut self, set: RestrictedSet, budget: &mut Budget) -> Result<(), Limit> {
        let arrivals = &self.ranked.arrivals;
        let from = self.first_forbidden_start(set);
        let inside = arrivals.partition_point(|arrival| arrival.0 <= from)
            ..arrivals.partition_point(|arrival| arrival.0 <= set.release);
        budget.spend(self.placed.len() - set.first + inside.len())?;
        for forbidden_from in &mut self.forbidden_from[inside] {
            *forbidden_from = from.min(*forbidden_from);
        }
        self.rewind(set.first - 1);
        Ok(())
    }

    /// The latest start of `count` jobs that must end by `deadline`.
    fn latest_start(&self, count: usize, deadline: Time) -> Time {
        let arrivals = &self.ranked.arrivals;
        let mut start = deadline;
        let mut next_arrival = self.queue.released();
        for _ in 0..count {
            start -= self.length;
            loop {
                while next_arrival > 0 && arrivals[next_arrival - 1].0 > start {
                    next_arrival -= 1;
                }
                match self.forbidden_from.get(next_arrival) {
                    Some(&from) if from <= start => start = from - 1,
                    _ => break,
                }
            }
        }
        start
    }
}
