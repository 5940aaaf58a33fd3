//! A bound on ΣC that heeds releases and deadlines at once.
//!
//! Smith's relaxation lets short jobs run before they arrive. But if position k ends at time t, every job that
//! cannot end by t stands after it, in a place that the relaxation gave to a longer one.
//!
//! The sets of jobs that can fill the places after k form a matroid, and Smith's rule picks its heaviest basis.
//! The heaviest basis that holds some given jobs differs from that one only by taking them in, and giving up as
//! many others. At best it gives up the shortest. That bounds the work after position k from above, and so the
//! work up to it from below. The bound on the position's end is the first t that is consistent with this.

use super::remainder::Remainder;
use crate::{Budget, Limit, Time};

/// The bound takes quadratic time, which pays only on instances small enough for a proof.
pub(super) const MOST_JOBS: usize = 128;

#[derive(Default)]
pub(super) struct JointBound {
    by_length: Vec<Placed>,
    /// By job, its position in Smith's order, if it is left.
    positions: Vec<Option<usize>>,
}

struct Placed {
    processing: Time,
    earliest_end: Time,
    position: usize,
}

impl JointBound {
    /// Strengthens the latest [`Remainder::bound`], which must not have failed.
    pub(super) fn of(&mut self, remainder: &Remainder, budget: &mut Budget) -> Result<i64, Limit> {
        self.load(remainder);
        let ends = self.by_length.iter().map(|job| job.earliest_end);
        let last_earliest_end = ends.fold(Time::MIN, Time::max);
        let mut smith_end = remainder.start;
        let mut end = remainder.start;
        let mut sum = 0;
        for (position, &job) in remainder.backwards.iter().rev().enumerate() {
            smith_end += remainder.jobs[job].processing;
            end = end.max(smith_end).max(remainder.preemptive_ends[position]);
            while end < last_earliest_end {
                budget.spend(1 + self.by_length.len() / 4)?;
                // Until this time, the same jobs must stand after the position.
                let later_ends = self.by_length.iter().map(|job| job.earliest_end);
                let next_change = later_ends
                    .map(|earliest| if earliest > end { earliest } else { Time::MAX })
                    .fold(Time::MAX, Time::min);
                match self.extra_work(position, end) {
                    Some(extra) if smith_end + extra < next_change => {
                        end = end.max(smith_end + extra);
                        break;
                    }
                    _ => end = next_change,
                }
            }
            sum += end;
        }
        Ok(sum)
    }

    fn load(&mut self, remainder: &Remainder) {
        self.positions.resize(remainder.jobs.len(), None);
        for (position, &job) in remainder.backwards.iter().rev().enumerate() {
            self.positions[job] = Some(position);
        }
        self.by_length.clear();
        for &job in &remainder.all_by_length {
            if let Some(position) = self.positions[job].take() {
                let job = &remainder.jobs[job];
                self.by_length.push(Placed {
                    processing: job.processing,
                    earliest_end: job.release.max(remainder.start) + job.processing,
                    position,
                });
            }
        }
    }

    /// The least work up to `position` beyond Smith's, if it ends at `end`. `None` if too few jobs can end by then.
    fn extra_work(&self, position: usize, end: Time) -> Option<Time> {
        let mut vacant_places = 0;
        let mut extra = 0;
        for job in &self.by_length {
            let moves_back = (job.earliest_end > end) & (job.position <= position);
            vacant_places += usize::from(moves_back);
            extra -= Time::from(moves_back) * job.processing;
        }
        let mut shortest_first = self.by_length.iter();
        while vacant_places > 0 {
            let job = shortest_first.next()?;
            let moves_forward = (job.earliest_end <= end) & (job.position > position);
            vacant_places -= usize::from(moves_forward);
            extra += Time::from(moves_forward) * job.processing;
        }
        Some(extra)
    }
}
