//! What a table can show of a run: a column of the frame, or a value that is derived from its row.

use schedlab::Status;

use crate::results::{Results, Run};

/// A number for each run. A run without one is left out of every statistic of it.
#[derive(Clone, Copy)]
pub struct Quantity {
    /// Statistics are remembered under it, so no two quantities may share one.
    pub(crate) name: &'static str,
    /// `None` for the frame's column of that name.
    pub(crate) derivation: Option<fn(&Results, &Run) -> Option<f64>>,
}

impl Quantity {
    pub const fn derived(name: &'static str, of: fn(&Results, &Run) -> Option<f64>) -> Self {
        Self {
            name,
            derivation: Some(of),
        }
    }
}

impl From<&'static str> for Quantity {
    fn from(name: &'static str) -> Self {
        Self {
            name,
            derivation: None,
        }
    }
}

/// 1 or 0, so that a mean is a share and a sum is a count.
pub fn flag(holds: bool) -> Option<f64> {
    Some(holds.into())
}

/// Whether nothing is `lacking`. A run without a schedule has missed, if there was a `target` to reach.
fn reaches(run: &Run, lacking: Option<f64>, has_target: bool) -> Option<f64> {
    match lacking {
        Some(lacking) => flag(lacking == 0.0),
        None => flag(false).filter(|_| has_target && run.came_to_nothing()),
    }
}

/// The run found the optimal cost. Only instances with a proved optimum count.
pub const IS_OPTIMAL: Quantity = Quantity::derived("is optimal", |results, run| {
    reaches(run, run.gap(), results.case_of(run).has_optimum())
});

/// The run missed no point. Only instances whose whole answer is proved count.
pub const IS_WHOLE_FRONT: Quantity = Quantity::derived("is whole front", |results, run| {
    let missed = run.points_missed().map(|missed| missed as f64);
    reaches(run, missed, results.has_proved_reference(run))
});

/// The run found the least cost of any run.
pub const IS_BEST: Quantity = Quantity::derived("is best", |results, run| {
    reaches(run, run.gap_to_best(), results.case_of(run).has_best())
});

pub const HAS_SCHEDULE: Quantity =
    Quantity::derived("has schedule", |_, run| flag(run.has_schedule()));

pub const IS_UNPROVED: Quantity =
    Quantity::derived("is unproved", |_, run| flag(run.is_unproved()));

pub const IS_CUT_OFF: Quantity =
    Quantity::derived("is cut off", |_, run| flag(run.status() == Status::Limit));

/// The run has a gap but no relative one, because its objective is a sum whose optimum is 0.
pub const HAS_ZERO_OPTIMUM: Quantity = Quantity::derived("has zero optimum", |results, run| {
    let is_sum = results.setting_of(run).objective.summand().is_some();
    let is_zero = results.case_of(run).has_optimum() && run.relative(0.0).is_none();
    flag(is_zero).filter(|_| is_sum)
});
