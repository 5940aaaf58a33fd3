//! Random numbers that are the same on every machine and in every release.

use crate::arithmetic::{SPLIT_MIX_STEP, split_mix};

/// The generator SplitMix64.
pub(crate) struct Random {
    state: u64,
}

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    #[inline]
    pub(crate) fn word(&mut self) -> u64 {
        let word = split_mix(self.state);
        self.state = self.state.wrapping_add(SPLIT_MIX_STEP);
        word
    }

    /// Uniform on `0..count`; 0 if that is empty.
    #[inline]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.word()) * count as u128) >> 64) as usize
    }

    /// True once in `count` times.
    #[inline]
    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// True with this probability. A certain event draws nothing.
    #[inline]
    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        probability >= 1.0 || self.word() < (probability * u64::MAX as f64) as u64
    }

    /// The numbers below `count`, in an order that is as likely as any other.
    pub(crate) fn order(&mut self, count: usize) -> Vec<usize> {
        let mut order = Vec::from_iter(0..count);
        for last in (1..count).rev() {
            order.swap(last, self.below(last + 1));
        }
        order
    }

    /// From 1 to `most`, with each order of magnitude about as likely as any other.
    #[inline]
    pub(crate) fn distance(&mut self, most: usize) -> usize {
        let magnitudes = (usize::BITS - most.leading_zeros()) as usize;
        let scale = 2 << self.below(magnitudes);
        1 + self.below(most.min(scale))
    }

    /// A position in `0..count` at a random [`Self::distance`] from `from`; any position if that leaves the range.
    #[inline]
    pub(crate) fn near(&mut self, from: usize, count: usize, most: usize) -> usize {
        let distance = self.distance(most);
        let has_room_before = distance <= from;
        let has_room_after = from + distance < count;
        if has_room_before && (!has_room_after || self.one_in(2)) {
            from - distance
        } else if has_room_after {
            from + distance
        } else {
            self.below(count)
        }
    }

    /// About exponentially distributed, with mean 1.
    ///
    /// Its density halves at even steps. That needs no logarithm, which machines may round differently.
    #[inline]
    pub(crate) fn exponential(&mut self) -> f64 {
        let word = self.word();
        let halvings = word.leading_zeros();
        let fraction = f64::from(word as u16) / 65536.0;
        (f64::from(halvings) + fraction) / 1.5
    }
}
