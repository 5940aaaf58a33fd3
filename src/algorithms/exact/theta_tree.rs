//! Vilím's Θ-Λ tree. Leaves are jobs by rising release; each is in Θ, in Λ (grey) or gone.
//!
//! With P(S) the total length and r(S) the earliest release of a set, a node holds for its leaves
//!
//! - `length` = P(Θ), and `end` = the maximum of r(S) + P(S) over S ⊆ Θ;
//! - `grey_length` and `grey_end`: the same if at most one job of Λ may join Θ.

use crate::Time;

/// Below every time, yet safe to add lengths to.
const NEVER: Time = Time::MIN / 2;

#[derive(Clone, Copy)]
struct Node {
    length: Time,
    end: Time,
    grey_length: Time,
    grey_end: Time,
}

const EMPTY: Node = Node {
    length: 0,
    end: NEVER,
    grey_length: 0,
    grey_end: NEVER,
};

impl Node {
    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Self {
            length: left.length + right.length,
            end: right.end.max(left.end + right.length),
            grey_length: (left.grey_length + right.length).max(left.length + right.grey_length),
            grey_end: right
                .grey_end
                .max(left.end + right.grey_length)
                .max(left.grey_end + right.length),
        }
    }
}

#[derive(Default)]
pub(super) struct ThetaTree {
    /// The root is node 1, and the children of node i are 2i and 2i + 1.
    nodes: Vec<Node>,
    first_leaf: usize,
}

impl ThetaTree {
    /// Puts jobs, given as (release, length) by rising release, into Θ.
    pub(super) fn fill(&mut self, jobs: impl ExactSizeIterator<Item = (Time, Time)>) {
        self.first_leaf = jobs.len().next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.first_leaf, EMPTY);
        for (leaf, (release, length)) in self.nodes[self.first_leaf..].iter_mut().zip(jobs) {
            *leaf = Node {
                length,
                end: release + length,
                grey_length: length,
                grey_end: release + length,
            };
        }
        for node in (1..self.first_leaf).rev() {
            self.nodes[node] = Node::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    pub(super) fn end(&self) -> Time {
        self.nodes[1].end
    }

    pub(super) fn grey_end(&self) -> Time {
        self.nodes[1].grey_end
    }

    pub(super) fn make_grey(&mut self, leaf: usize) {
        self.set(
            leaf,
            Node {
                length: 0,
                end: NEVER,
                ..self.nodes[self.first_leaf + leaf]
            },
        );
    }

    pub(super) fn remove(&mut self, leaf: usize) {
        self.set(leaf, EMPTY);
    }

    /// The grey leaf behind `grey_end`, which must exceed `end`.
    pub(super) fn responsible_leaf(&self) -> usize {
        let mut node = 1;
        let mut for_end = true;
        while node < self.first_leaf {
            let parent = self.nodes[node];
            let left = self.nodes[2 * node];
            let right = self.nodes[2 * node + 1];
            let goes_right = if !for_end {
                parent.grey_length == left.length + right.grey_length
            } else if parent.grey_end == right.grey_end {
                true
            } else {
                for_end = parent.grey_end != left.end + right.grey_length;
                !for_end
            };
            node = 2 * node + usize::from(goes_right);
        }
        node - self.first_leaf
    }

    fn set(&mut self, leaf: usize, value: Node) {
        let mut node = self.first_leaf + leaf;
        self.nodes[node] = value;
        while node > 1 {
            node /= 2;
            self.nodes[node] = Node::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }
}
