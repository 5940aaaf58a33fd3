//! Which of the jobs that are left may go next.

use std::cmp::Reverse;

use super::layer::Opening;
use super::remainder::{Due, Remainder};
use crate::Time;

/// A candidate for the next place is compared with at most this many others.
const MOST_COMPARISONS: usize = 32;

/// A job that may go next. The rules of [`Remainder::candidates`] only ever prefer a lesser one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    pub end: Time,
    processing: Reverse<Time>,
    deadline: Time,
    pub job: usize,
}

impl Remainder {
    /// Lists the jobs that may follow `opening`. [`Self::bound`] must have been called with its highest ceiling.
    ///
    /// A job is left out if it makes another late, or if any order that goes on with it can be changed into one
    /// that goes on with a lesser [`Candidate`] and is no worse under any of the opening's ceilings. Such changes
    /// cannot go on for ever, so some best order goes on with a job that is listed.
    pub(super) fn candidates(&self, opening: &Opening, candidates: &mut Vec<Candidate>) {
        let end_of =
            |job: usize| self.jobs[job].release.max(self.start) + self.jobs[job].processing;
        let earliest_end = self
            .by_release
            .iter()
            .map(|&job| end_of(job))
            .fold(Time::MAX, Time::min);
        candidates.clear();
        let mut work = 0;
        // The jobs that are more urgent than the present one must start by this time.
        let mut latest_start = Time::MAX;
        for &Due { job, deadline } in &self.by_deadline {
            let processing = self.jobs[job].processing;
            let end = end_of(job);
            // Another job fits before this one, and moving it there delays nothing. But the jobs that it passes
            // lose a position, so the rule needs all positions to be open to all.
            let waits_needlessly = self.by_position.is_empty()
                && end - processing >= earliest_end
                && end > earliest_end;
            if !waits_needlessly && end <= latest_start.min(deadline) {
                candidates.push(Candidate {
                    end,
                    processing: Reverse(processing),
                    deadline,
                    job,
                });
            }
            work += processing;
            latest_start = latest_start.min(deadline - work);
        }
        candidates.sort_unstable();
        let mut kept = 0;
        for place in 0..candidates.len() {
            let candidate = candidates[place];
            let mut lesser = candidates[..kept].iter().rev().take(MOST_COMPARISONS);
            if !lesser.any(|lesser| self.can_replace(lesser, &candidate, opening)) {
                candidates[kept] = candidate;
                kept += 1;
            }
        }
        candidates.truncate(kept);
    }

    /// Whether `first`, which would end no later than `second`, can change places with it at no loss.
    ///
    /// If `second` is no longer, then after the change no position ends later than before. Only `second` itself
    /// is delayed, and at most to the old position and completion time of `first`.
    fn can_replace(&self, first: &Candidate, second: &Candidate, opening: &Opening) -> bool {
        let one = &self.jobs[first.job];
        let other = &self.jobs[second.job];
        let costs_alike = !self.cost.is_weighted() || one.weight == other.weight;
        other.processing <= one.processing
            && self.last_positions[second.job] >= self.last_positions[first.job]
            && (costs_alike && other.due >= one.due
                || self.deadline(second.job, opening.least_ceiling) >= first.deadline)
    }
}
