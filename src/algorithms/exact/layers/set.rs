//! The set of jobs that a state has placed.

/// A set of slots, with a hash that follows every change.
pub(super) struct Set {
    pub(super) words: Vec<u64>,
    pub(super) hash: u64,
}

impl Set {
    pub(super) fn empty(words: usize) -> Self {
        Self {
            words: vec![0; words],
            hash: 0,
        }
    }

    #[inline]
    pub(super) fn contains(&self, slot: usize) -> bool {
        self.words[slot / 64] >> (slot % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn toggle(&mut self, slot: usize) {
        self.words[slot / 64] ^= 1 << (slot % 64);
        let mixed = (slot as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.hash ^= (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 16;
    }
}
