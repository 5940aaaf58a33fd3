//! Edge finding in O(n log n) by Vilím's method, with the deadline that justifies each conclusion.
//!
//! The tasks due by some deadline are *inside*. If they and one task outside cannot all end by that
//! deadline, the outsider runs after them. This is written apart from the edge finding of `exact`, whose
//! answers it is there to test.

use super::tasks::Task;
use crate::Time;
use crate::sort::sorted_indices;

/// `job` starts at `release` or later, because it follows tasks that are due by `deadline`.
pub(super) struct Edge {
    pub job: usize,
    pub release: Time,
    pub deadline: Time,
}

/// The tasks that are due by this time cannot all end by it.
pub(super) struct Overloaded(pub Time);

pub(super) fn edges(tasks: &[Task]) -> Result<Vec<Edge>, Overloaded> {
    let mut tree = Tree::with_all_inside(tasks);
    let mut edges = Vec::new();
    for latest in sorted_indices(tasks, |task| -task.deadline) {
        let deadline = tasks[latest].deadline;
        let release = tree.root().end;
        if release > deadline {
            return Err(Overloaded(deadline));
        }
        while tree.root().end_with_outsider.time > deadline {
            let job = tree.root().end_with_outsider.job;
            if release > tasks[job].release {
                edges.push(Edge {
                    job,
                    release,
                    deadline,
                });
            }
            tree.set(job, Summary::EMPTY);
        }
        tree.set(latest, Summary::outside(latest, tasks[latest]));
    }
    Ok(edges)
}

/// So early that it stays before every deadline, whatever lengths are added to it.
const NEVER: Time = Time::MIN / 3;

/// A time, and the outsider that brings it about.
#[derive(Clone, Copy)]
struct Blamed {
    time: Time,
    job: usize,
}

impl Blamed {
    const NOBODY: Self = Self {
        time: NEVER,
        job: 0,
    };

    fn plus(self, time: Time) -> Self {
        Self {
            time: self.time + time,
            ..self
        }
    }

    fn or_later(self, other: Self) -> Self {
        if other.time > self.time { other } else { self }
    }
}

/// What is known of a run of tasks that are neighbours by release.
#[derive(Clone, Copy)]
struct Summary {
    /// The total length of those inside.
    length: Time,
    /// The earliest time by which those inside can all end.
    end: Time,
    longest_outsider: Blamed,
    /// The latest `end` that one outsider can cause by joining, among the sets that it is in.
    end_with_outsider: Blamed,
}

impl Summary {
    const EMPTY: Self = Self {
        length: 0,
        end: NEVER,
        longest_outsider: Blamed::NOBODY,
        end_with_outsider: Blamed::NOBODY,
    };

    fn inside(task: Task) -> Self {
        Self {
            length: task.length,
            end: task.release + task.length,
            ..Self::EMPTY
        }
    }

    fn outside(job: usize, task: Task) -> Self {
        let length = Blamed {
            time: task.length,
            job,
        };
        Self {
            longest_outsider: length,
            end_with_outsider: length.plus(task.release),
            ..Self::EMPTY
        }
    }

    fn followed_by(&self, later: &Self) -> Self {
        let end_from_here = self.end + later.length;
        Self {
            length: self.length + later.length,
            end: end_from_here.max(later.end),
            longest_outsider: self.longest_outsider.or_later(later.longest_outsider),
            end_with_outsider: later
                .end_with_outsider
                .or_later(self.end_with_outsider.plus(later.length))
                .or_later(later.longest_outsider.plus(end_from_here)),
        }
    }
}

/// Node 1 is the root, and node i sums up nodes 2i and 2i + 1. The leaves are the tasks by rising release.
struct Tree {
    nodes: Vec<Summary>,
    leaf_of: Vec<usize>,
}

impl Tree {
    fn with_all_inside(tasks: &[Task]) -> Self {
        let first_leaf = tasks.len().next_power_of_two();
        let mut nodes = vec![Summary::EMPTY; 2 * first_leaf];
        let mut leaf_of = vec![0; tasks.len()];
        for (leaf, job) in (first_leaf..).zip(sorted_indices(tasks, |task| task.release)) {
            leaf_of[job] = leaf;
            nodes[leaf] = Summary::inside(tasks[job]);
        }
        for node in (1..first_leaf).rev() {
            nodes[node] = nodes[2 * node].followed_by(&nodes[2 * node + 1]);
        }
        Self { nodes, leaf_of }
    }

    fn root(&self) -> &Summary {
        &self.nodes[1]
    }

    fn set(&mut self, job: usize, summary: Summary) {
        let leaf = self.leaf_of[job];
        self.nodes[leaf] = summary;
        for height in 1..=leaf.ilog2() {
            let node = leaf >> height;
            self.nodes[node] = self.nodes[2 * node].followed_by(&self.nodes[2 * node + 1]);
        }
    }
}
