//! The (ΣC, fmax) front with positional deadlines: Li, Sun and Khan, "Single machine Pareto scheduling with
//! positional deadlines and agreeable release and processing times". O(n³) time, O(n) memory.
//!
//! Fill the positions from the back, each with the longest job that may stand there. To lower fmax, move a
//! job that costs too much at least one place forward, for good, and refill. With equal releases (their
//! section 3) or equal lengths (section 4) this keeps every position's completion time as early as it can
//! be, so it is exact. Jobs are compared by (length, release), as section 4 says. On other agreeable
//! instances their Theorem 4.2 is false, and this is a heuristic.
//!
//! ```
//! use schedlab::algorithms::positional::Points;
//! use schedlab::{Budget, Instance, Values};
//!
//! let instance = Instance::from_triples(&[(0, 1, 9), (0, 3, 3)])?;
//! let squared_tardiness = |job: usize, end: i64| (end - instance.jobs()[job].due).max(0).pow(2);
//! let mut points = Points::new(&instance, squared_tardiness)?;
//! let mut budget = Budget::default();
//! assert_eq!(points.next(&mut budget)?, Some((Values::new(5, 1), &[0, 1][..])));
//! assert_eq!(points.next(&mut budget)?, Some((Values::new(7, 0), &[1, 0][..])));
//! assert_eq!(points.next(&mut budget)?, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod sequence;

use self::sequence::{Rules, Sequence};
use crate::areas::Area;
use crate::{
    Algorithm, Budget, Conclusion, Cost, Halt, Instance, InstanceError, Limit, Objective, Problem,
    RunningTime, Search, Time, Values,
};

pub(super) struct Positional;

impl Algorithm for Positional {
    fn name(&self) -> &str {
        "positional"
    }

    fn guarantee(&self) -> &str {
        "The exact (sum of C, fmax) front, with positional deadlines, for equal releases or equal processing \
         times. A heuristic elsewhere, agreeable instances included."
    }

    fn supports(&self, objective: Objective) -> bool {
        matches!(objective, Objective::SumcFmax(_))
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::Power(3)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let instance = problem.instance();
        let cost = problem.objective().cost();
        let mut points = Points::following(Rules::Ours, instance, |job, end| {
            cost.of(&instance.jobs()[job], end)
        });
        loop {
            match points.next(search.budget()) {
                Ok(Some((_, order))) => search.offer(order)?,
                Ok(None) => break,
                Err(limit) => {
                    if points.pending.is_some() {
                        search.offer(&points.pending_order)?;
                    }
                    return Err(limit.into());
                }
            };
        }
        search.remark("neither the releases nor the processing times are all equal");
        Ok(if is_exact_on(instance) {
            Conclusion::Proved
        } else {
            Conclusion::Heuristic
        })
    }
}

/// Whether [`Points`] yields the exact front of `instance`.
pub fn is_exact_on(instance: &Instance) -> bool {
    Area::EqualRelease.contains(instance) || Area::EqualLength.contains(instance)
}

/// Hands out the points one by one, by rising ΣC; none if the positional deadlines cannot be met.
pub struct Points<'a, F> {
    sequence: Sequence<'a, F>,
    started: bool,
    /// The latest schedule. It is a Pareto point only if the next has a larger ΣC.
    pending: Option<Values>,
    pending_order: Vec<usize>,
    handed_out: Vec<usize>,
}

impl<'a, F: Fn(usize, Time) -> i64> Points<'a, F> {
    /// `cost(job, completion)` must not fall as the completion time rises.
    pub fn new(instance: &'a Instance, cost: F) -> Result<Self, InstanceError> {
        Problem::new(instance, Objective::SumcFmax(Cost::Lateness))?;
        Ok(Self::following(Rules::Ours, instance, cost))
    }

    pub(crate) fn following(rules: Rules, instance: &'a Instance, cost: F) -> Self {
        Self {
            sequence: Sequence::new(rules, instance, cost),
            started: false,
            pending: None,
            pending_order: Vec::new(),
            handed_out: Vec::new(),
        }
    }

    /// The next point and its order.
    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<(Values, &[usize])>, Limit> {
        if !self.started {
            let feasible = self.sequence.fill_from_the_back(budget)?;
            self.started = true;
            self.set_pending(feasible);
        }
        while let Some(values) = self.pending {
            let feasible = self.sequence.lower_cost_below(values.cost, budget)?;
            std::mem::swap(&mut self.handed_out, &mut self.pending_order);
            self.set_pending(feasible);
            if self
                .pending
                .is_none_or(|next| next.completion > values.completion)
            {
                return Ok(Some((values, &self.handed_out)));
            }
        }
        Ok(None)
    }

    fn set_pending(&mut self, feasible: bool) {
        self.pending = feasible.then(|| self.sequence.values());
        self.pending_order.clear();
        self.pending_order.extend(self.sequence.order());
    }
}
