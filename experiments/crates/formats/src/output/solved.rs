//! What `solve` has to tell.

use schedlab::{Objective, Outcome, Status};

use crate::certificate::{Explained, Written};
use crate::input::Loaded;

/// All that `solve` says about one instance.
pub struct Solved<'a> {
    pub loaded: &'a Loaded,
    pub objective: Objective,
    pub outcome: &'a Outcome,
    pub seconds: f64,
    /// Only for a randomised algorithm.
    pub seed: Option<u64>,
    pub certificate: Option<&'a Written>,
    pub explanation: Option<&'a Explained>,
}

impl Solved<'_> {
    /// How far the best cost is above the lower bound.
    pub(super) fn gap_to_bound(&self) -> Option<i64> {
        Some(self.outcome.best_cost()? - self.outcome.lower_bound?)
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.outcome.status == Status::Optimal
    }
}
