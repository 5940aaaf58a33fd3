//! The best schedule so far, and the whole numbers in which bounds are compared with it.

use super::model::Model;
use crate::{Halt, Search};

/// The first upper bound is scaled to this many bits.
const PRECISION: u32 = 33;

/// No scaled multiplier is larger, so that `MAX_JOBS` of them add up within an `i64`.
pub(super) const LARGEST_MULTIPLIER: i64 = 1 << (PRECISION + 5);

/// Multiplies costs by a power of two, so that whole multipliers are fine enough and their sums cannot overflow.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    up: u32,
    down: u32,
}

impl Scale {
    pub(super) fn new(upper_bound: i64) -> Self {
        let bits = i64::BITS - upper_bound.leading_zeros();
        Self {
            up: PRECISION.saturating_sub(bits),
            down: bits.saturating_sub(PRECISION),
        }
    }

    /// Scales a cost that is at most the first upper bound. It rounds down, so a sum of scaled costs is a true bound.
    #[inline]
    pub(super) fn of(self, cost: i64) -> i64 {
        (cost << self.up) >> self.down
    }

    /// The least cost whose scaled value reaches `bound`.
    fn least_cost(self, bound: i64) -> i64 {
        let cost = (bound.max(0) as u64).div_ceil(1 << self.up) as i64;
        cost.saturating_mul(1 << self.down)
    }
}

/// Every search looks only for schedules that cost less than this one.
pub(super) struct Incumbent<'a> {
    model: &'a Model,
    pub order: Vec<usize>,
    pub cost: i64,
    pub scale: Scale,
    lower_bound: i64,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(
        model: &'a Model,
        order: Vec<usize>,
        search: &mut Search<'_>,
    ) -> Result<Self, Halt> {
        let (_, cost) = model.run(&order, 0);
        search.offer(&model.jobs_in(&order))?;
        search.raise_lower_bound(model.base_cost);
        Ok(Self {
            model,
            order,
            cost,
            scale: Scale::new(cost),
            lower_bound: 0,
        })
    }

    /// Keeps `order` if it is better, and says whether it was.
    pub(super) fn offer(&mut self, order: &[usize], search: &mut Search<'_>) -> Result<bool, Halt> {
        let (_, cost) = self.model.run(order, 0);
        let is_better = cost < self.cost;
        if is_better {
            self.cost = cost;
            self.order = order.to_vec();
            search.offer_evaluated(&self.model.jobs_in(order))?;
        }
        Ok(is_better)
    }

    /// Whatever has a scaled bound above this holds no better schedule.
    pub(super) fn cutoff(&self) -> i64 {
        self.scale.of(self.cost - 1)
    }

    /// Records that no better schedule has a scaled cost below `bound`.
    pub(super) fn raise_bound(&mut self, bound: i64, search: &mut Search<'_>) {
        self.raise_cost_bound(self.scale.least_cost(bound), search);
    }

    /// Records that no better schedule costs less than `cost`.
    pub(super) fn raise_cost_bound(&mut self, cost: i64, search: &mut Search<'_>) {
        self.lower_bound = self.lower_bound.max(cost.min(self.cost));
        search.raise_lower_bound(self.model.base_cost + self.lower_bound);
    }

    pub(super) fn is_optimal(&self) -> bool {
        self.lower_bound >= self.cost
    }
}
