//! Remembers which sets of jobs have been left after an opening, and when that opening ended.
//!
//! Whole sets are stored, never only their hashes, so a hit is a proof. A full bucket forgets an entry,
//! which costs time but not correctness. One flat table frees at once when a time limit strikes.

use crate::{Budget, Time};

const BUCKET: usize = 4;

pub(super) struct Memo {
    /// Each slot is the end time, then the words of the set. The empty set
    /// marks a vacant slot.
    slots: Vec<i64>,
    slot_length: usize,
    insertions: usize,
}

impl Memo {
    pub(super) fn new(words: usize) -> Self {
        Self {
            slots: vec![0; 16 * BUCKET * (words + 1)],
            slot_length: words + 1,
            insertions: 0,
        }
    }

    /// Records a state, unless one with the same set that ends no later has been seen; then returns false.
    /// The set must not be empty.
    pub(super) fn is_new(&mut self, set: &[i64], end: Time, budget: &Budget) -> bool {
        let is_crowded = 2 * self.insertions * self.slot_length > self.slots.len();
        if is_crowded && budget.hold(4 * size_of_val(self.slots.as_slice())).is_ok() {
            // Starting afresh is quicker than moving the entries, and the growth pays for what is lost.
            let length = 4 * self.slots.len();
            self.slots = Vec::new();
            self.slots = vec![0; length];
            self.insertions = 0;
        }
        let mix = |hash: u64, &word: &i64| {
            (hash.rotate_left(29) ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = set.iter().chain(&[0]).fold(0, mix) >> 24;
        let bucket_length = BUCKET * self.slot_length;
        let first = (hash as usize & (self.slots.len() / bucket_length - 1)) * bucket_length;
        let bucket = &mut self.slots[first..first + bucket_length];
        let mut victim = self.insertions % BUCKET;
        for (place, slot) in bucket.chunks_exact(self.slot_length).enumerate() {
            let same_set = slot[1..] == *set;
            if same_set && slot[0] <= end {
                return false;
            }
            if same_set || slot[1..].iter().all(|&word| word == 0) {
                victim = place;
            }
        }
        let slot = &mut bucket[victim * self.slot_length..][..self.slot_length];
        slot[0] = end;
        slot[1..].copy_from_slice(set);
        self.insertions += 1;
        true
    }
}
