//! The released jobs, most urgent first.
//!
//! In the area jobs arrive almost by due date, so most join a sorted queue near its end in constant time. A heap
//! takes the rest, which keeps the worst case logarithmic.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::Time;

const MOST_OVERTAKEN: usize = 8;

/// Holds (due date, job).
#[derive(Default)]
pub(super) struct Ready {
    queue: VecDeque<(Time, usize)>,
    heap: BinaryHeap<Reverse<(Time, usize)>>,
}

impl Ready {
    pub(super) fn len(&self) -> usize {
        self.queue.len() + self.heap.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn clear(&mut self) {
        self.queue.clear();
        self.heap.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, job: (Time, usize)) {
        match self
            .queue
            .iter()
            .rev()
            .take(MOST_OVERTAKEN)
            .take_while(|&&other| other > job)
            .count()
        {
            0 => self.queue.push_back(job),
            MOST_OVERTAKEN => self.heap.push(Reverse(job)),
            overtaken => self.queue.insert(self.queue.len() - overtaken, job),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Time, usize)> {
        match self.heap.peek() {
            Some(Reverse(job)) if self.queue.front().is_none_or(|first| job < first) => {
                self.heap.pop().map(|job| job.0)
            }
            _ => self.queue.pop_front(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pops_like_a_heap_however_far_jobs_overtake() {
        let mut ready = Ready::default();
        let mut plain = BinaryHeap::new();
        for job in 0..3000 {
            let entry = (job as Time / 4 + job as Time * 37 % 23, job);
            ready.push(entry);
            plain.push(Reverse(entry));
            if job % 3 == 0 {
                assert_eq!(ready.pop(), plain.pop().map(|job| job.0));
            }
        }
        assert!(!ready.heap.is_empty() && !ready.queue.is_empty());
        assert!(
            std::iter::from_fn(|| ready.pop())
                .eq(std::iter::from_fn(|| plain.pop().map(|job| job.0)))
        );
    }
}
