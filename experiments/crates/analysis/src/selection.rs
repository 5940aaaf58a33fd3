//! Cuts lists of runs into parts, for rank tests, fits and curves.
//!
//! The runs on the same jobs stand side by side in the results, and [`grouped`] keeps their order.
//! So [`by_instance`] can cut any selection of runs into its distinct instances.

use std::collections::BTreeMap;

use crate::rows::Run;
use crate::statistics::{mean, median};

/// Sorts items into groups, in the order of their keys. Those without a key are left out.
pub fn grouped<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> Option<K>,
) -> BTreeMap<K, Vec<T>> {
    let mut groups: BTreeMap<K, Vec<T>> = BTreeMap::new();
    for item in items {
        if let Some(key) = key(&item) {
            groups.entry(key).or_default().push(item);
        }
    }
    groups
}

pub fn by_algorithm<'a>(runs: &[&'a Run]) -> BTreeMap<usize, Vec<&'a Run>> {
    grouped(runs.iter().copied(), |run| Some(run.algorithm()))
}

/// The runs on each distinct instance.
pub fn by_instance<'a, 'r>(runs: &'a [&'r Run]) -> impl Iterator<Item = &'a [&'r Run]> {
    runs.chunk_by(|a, b| a.instance() == b.instance())
}

/// The mean of `measure` on each distinct instance that has a value.
pub fn instance_means(runs: &[&Run], measure: impl Fn(&Run) -> Option<f64>) -> Vec<f64> {
    by_instance(runs)
        .filter_map(|runs| mean(runs.iter().filter_map(|run| measure(run))))
        .collect()
}

/// The median of `measure` on each distinct instance that has a value.
pub fn instance_medians(runs: &[&Run], measure: impl Fn(&Run) -> Option<f64>) -> Vec<f64> {
    let reduce = |runs: &[&Run]| match runs {
        [only] => measure(only),
        _ => median(runs.iter().filter_map(|run| measure(run))),
    };
    by_instance(runs).filter_map(reduce).collect()
}

/// A number that can be a map's key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(i64);

impl Level {
    /// Flips the bits of negative floats so that they sort like integers; its own inverse.
    fn flipped(bits: i64) -> i64 {
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    }

    pub fn new(value: f64) -> Self {
        Self(Self::flipped(value.to_bits() as i64))
    }

    pub fn value(self) -> f64 {
        f64::from_bits(Self::flipped(self.0) as u64)
    }
}
