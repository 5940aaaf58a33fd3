//! Edge finding in O(n log n), by Vilím's method.
//!
//! Let Θ be the jobs due by some deadline. If Θ and one more job cannot all end by then, that job ends
//! after all of Θ, and so starts no earlier than Θ can end.

use super::theta_tree::ThetaTree;
use crate::dispatch::Ranked;
use crate::{Budget, Limit, Time};

/// Holds the tree's memory from one node of a search to the next.
#[derive(Default)]
pub(super) struct EdgeFinder {
    tree: ThetaTree,
}

impl EdgeFinder {
    /// Raised releases by the caller's index, or `None` if some set of jobs overloads its window.
    pub(super) fn releases(
        &mut self,
        ranked: &Ranked,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Time>>, Limit> {
        let Ranked {
            tasks,
            indices,
            arrivals,
        } = ranked;
        let mut releases = vec![0; tasks.len()];
        let mut leaves = vec![0; tasks.len()];
        for (leaf, &(release, rank)) in arrivals.iter().enumerate() {
            releases[indices[rank]] = release;
            leaves[rank] = leaf;
        }
        self.tree.fill(
            arrivals
                .iter()
                .map(|&(release, rank)| (release, tasks[rank].processing)),
        );
        for (task, &leaf) in tasks.iter().zip(&leaves).rev() {
            budget.spend(3)?;
            if self.tree.end() > task.due {
                return Ok(None);
            }
            while self.tree.grey_end() > task.due {
                budget.spend(1)?;
                let last = self.tree.responsible_leaf();
                let release = &mut releases[indices[arrivals[last].1]];
                *release = self.tree.end().max(*release);
                self.tree.remove(last);
            }
            self.tree.make_grey(leaf);
        }
        Ok(Some(releases))
    }
}
