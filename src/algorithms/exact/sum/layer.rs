//! Openings with the same number of jobs, and dominance among them.

use std::collections::HashMap;

use crate::Time;

/// The first jobs of an order.
///
/// The search is one search for the least ΣC under each ceiling on the cost, all run together. An opening
/// takes part in those from `least_ceiling` to `most_ceiling`, and is dropped when none is left.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    /// No job that is left can start earlier.
    pub end: Time,
    pub sum: i64,
    /// At least the cost of each job in the opening.
    pub least_ceiling: i64,
    pub most_ceiling: i64,
    /// `None` for the empty opening.
    pub link: Option<Link>,
}

/// An opening's last job, and the place in the previous layer's `links` of the jobs before it.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub parent: u32,
    pub job: u32,
}

impl Opening {
    pub(super) fn is_dropped(&self) -> bool {
        self.least_ceiling > self.most_ceiling
    }

    /// For two openings of the same jobs: whatever follows `other` ends no later after `self`.
    fn is_no_worse_than(&self, other: &Self) -> bool {
        self.end <= other.end && self.sum <= other.sum
    }

    /// Leaves to a `better` opening the ceilings that it takes part in, if they are at an end of the range.
    ///
    /// A ceiling is only ever left to an opening that holds it now, so two cannot leave it to each other.
    fn leave_to(&mut self, better: &Self) {
        let range = better.least_ceiling..=better.most_ceiling;
        if range.contains(&self.most_ceiling) {
            self.most_ceiling = better.least_ceiling - 1;
        } else if range.contains(&self.least_ceiling) {
            self.least_ceiling = better.most_ceiling.saturating_add(1);
        }
    }
}

#[derive(Default)]
pub(super) struct Layer {
    /// Those still to be examined, the next one last.
    pub openings: Vec<Opening>,
    /// For each opening, the same number of words: the bits of the jobs that are left.
    pub sets: Vec<u64>,
    /// The links of the examined openings that have children.
    pub links: Vec<Option<Link>>,
    /// The bytes of all earlier layers.
    pub bytes_before: usize,
}

impl Layer {
    pub(super) fn bytes(&self) -> usize {
        self.openings.capacity() * size_of::<Opening>()
            + self.sets.capacity() * size_of::<u64>()
            + self.links.capacity() * size_of::<Option<Link>>()
    }
}

/// A layer that is being filled.
#[derive(Default)]
pub(super) struct NextLayer {
    layer: Layer,
    /// The openings whose sets have one hash form a chain. This is the place of the newest of each.
    newest: HashMap<u64, u32>,
    older: Vec<Option<u32>>,
}

impl NextLayer {
    pub(super) fn is_empty(&self) -> bool {
        self.older.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        self.layer.bytes()
            + self.newest.capacity() * size_of::<(u64, u32)>()
            + self.older.capacity() * size_of::<Option<u32>>()
    }

    /// Whether places would soon outgrow a `u32`.
    pub(super) fn is_huge(&self) -> bool {
        self.older.len() > 1 << 30
    }

    /// Adds an opening as far as no other dominates it, and returns the steps that it took.
    pub(super) fn add(&mut self, mut opening: Opening, set: &[u64]) -> usize {
        let mix = |hash: u64, &word: &u64| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = set.iter().fold(0, mix);
        let newest = self.newest.get(&hash).copied();
        let Layer { openings, sets, .. } = &mut self.layer;
        let mut steps = 8 + set.len();
        let mut vacant = None;
        let mut next = newest;
        while let Some(place) = next.map(|place| place as usize) {
            next = self.older[place];
            steps += 1;
            // Whole sets are compared, so a clash of hashes does no harm.
            if sets[place * set.len()..][..set.len()] != *set {
                continue;
            }
            let other = &mut openings[place];
            if other.is_no_worse_than(&opening) {
                opening.leave_to(other);
                if opening.is_dropped() {
                    return steps;
                }
            } else if opening.is_no_worse_than(other) {
                other.leave_to(&opening);
            }
            if other.is_dropped() {
                vacant = Some(place);
            }
        }
        if let Some(place) = vacant {
            openings[place] = opening;
        } else {
            self.newest.insert(hash, openings.len() as u32);
            self.older.push(newest);
            openings.push(opening);
            sets.extend_from_slice(set);
        }
        steps
    }

    pub(super) fn finish(self, bytes_before: usize) -> Layer {
        Layer {
            bytes_before,
            ..self.layer
        }
    }
}
