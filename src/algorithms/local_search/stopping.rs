//! When a search that could go on for ever ends by itself.

use crate::Budget;

const PATIENCE_PER_PAIR_OF_JOBS: u64 = 20_000;
const MOST_PATIENCE: u64 = 500_000_000;
/// Without a limit, a run ends after this many times its patience even if it still improves.
const MOST_PATIENCES: u64 = 8;
const STEPS_PER_SUBSET_AND_JOB: u64 = 50;

pub(crate) struct Stopping {
    /// The steps without an improvement after which the run ends.
    patience: u64,
    most_work: u64,
    last_improvement: u64,
}

impl Stopping {
    /// A time or work limit is used up, unless the instance is so small that trying all subsets would be quicker.
    pub(crate) fn new(job_count: usize, budget: &Budget) -> Self {
        let n = job_count as u64;
        let subsets = 2_u64.saturating_pow(job_count as u32);
        let mut patience = subsets.saturating_mul(STEPS_PER_SUBSET_AND_JOB * n);
        let mut most_work = u64::MAX;
        if !budget.is_limited() {
            patience = patience
                .min(PATIENCE_PER_PAIR_OF_JOBS.saturating_mul(n * n))
                .min(MOST_PATIENCE);
            most_work = MOST_PATIENCES * MOST_PATIENCE;
        }
        Self {
            patience,
            most_work,
            last_improvement: budget.work(),
        }
    }

    /// Whether to go on after a stretch of the search.
    pub(crate) fn goes_on(&mut self, has_improved: bool, budget: &Budget) -> bool {
        if has_improved {
            self.last_improvement = budget.work();
        }
        budget.work() - self.last_improvement < self.patience && budget.work() < self.most_work
    }
}
