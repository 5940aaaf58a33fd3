//! Sets of tasks as bits, many of them in one allocation.

use std::ops::{Index, IndexMut};

#[derive(Clone, Debug)]
pub(super) struct Sets {
    words_per_set: usize,
    words: Vec<u64>,
}

impl Sets {
    /// `count` empty sets.
    pub(super) fn new(count: usize, task_count: usize) -> Self {
        let words_per_set = task_count.div_ceil(64);
        Self {
            words_per_set,
            words: vec![0; count * words_per_set],
        }
    }

    pub(super) fn push(&mut self, set: &[u64]) {
        self.words.extend_from_slice(set);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice())
    }

    /// Replaces each word of the set `target` by `combine` of it and the word of the set `other`.
    #[inline]
    pub(super) fn merge(&mut self, target: usize, other: usize, combine: impl Fn(u64, u64) -> u64) {
        for word in 0..self.words_per_set {
            let theirs = self.words[other * self.words_per_set + word];
            let ours = &mut self.words[target * self.words_per_set + word];
            *ours = combine(*ours, theirs);
        }
    }
}

impl Index<usize> for Sets {
    type Output = [u64];

    #[inline]
    fn index(&self, index: usize) -> &[u64] {
        &self.words[index * self.words_per_set..][..self.words_per_set]
    }
}

impl IndexMut<usize> for Sets {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[index * self.words_per_set..][..self.words_per_set]
    }
}

pub(super) fn full_set(task_count: usize) -> Vec<u64> {
    let mut set = vec![0; task_count.div_ceil(64)];
    (0..task_count).for_each(|task| insert(&mut set, task));
    set
}

#[inline]
pub(super) fn contains(set: &[u64], task: usize) -> bool {
    set[task / 64] >> (task % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], task: usize) {
    set[task / 64] |= 1 << (task % 64);
}

#[inline]
pub(super) fn remove(set: &mut [u64], task: usize) {
    set[task / 64] &= !(1 << (task % 64));
}

#[inline]
pub(super) fn extend(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(a, b)| *a |= b);
}

#[inline]
pub(super) fn intersect(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).any(|(a, b)| a & b != 0)
}

#[inline]
pub(super) fn is_subset(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).all(|(a, b)| a & !b == 0)
}

#[inline]
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let mut left = word;
        std::iter::from_fn(move || {
            let bit = (left != 0).then(|| left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(index * 64 + bit)
        })
    })
}
