//! Proves a lower bound on Lmax that is as close to a wanted one as the budget allows.

use super::checker::Target;
use super::cores::{FIRST_EFFORT_PER_JOB, GROWTH, Rules, overload, refute};
use super::search::Answer;
use super::tasks::{greatest_overrun, tasks_for};
use super::{Argument, Shortfall};
use crate::{Budget, Limit, Order, Outcome, Problem, Status, Time, check};

/// A lesser bound is only a fallback, so it gets a fraction of the effort for the wanted one.
const FALLBACK_SHARE: u64 = 16;

pub(super) struct Bound {
    pub value: Time,
    pub argument: Argument,
    /// Why `value` is less than was wanted.
    pub shortfall: Option<Shortfall>,
}

pub(super) fn below(lmax: Time) -> Target {
    Target {
        cmax_below: None,
        lmax_below: Some(lmax),
    }
}

impl Bound {
    /// Wants the bound of a run that was cut off, and otherwise the best Lmax of the run.
    ///
    /// Whatever the budget, it proves at least the optimum of the problem with interruptions.
    pub(super) fn of(
        problem: &Problem<'_>,
        outcome: &Outcome,
        rules: Rules,
        budget: &mut Budget,
    ) -> Result<Self, Shortfall> {
        if !problem.objective().can_be_certified() {
            return Err(Shortfall::Objective);
        }
        let reached = outcome
            .best_cost()
            .filter(|_| outcome.status != Status::Limit);
        let wanted = reached.or(outcome.lower_bound).ok_or(Shortfall::NoAnswer)?;
        // An Lmax below 1 makes the due dates the deadlines.
        let tasks = tasks_for(problem.instance(), below(1));
        let overrun = greatest_overrun(&tasks);
        let mut bound = Self {
            value: overrun.excess,
            argument: overload(&tasks, overrun.deadline, overrun.excess).into(),
            shortfall: None,
        };
        if bound.value < wanted {
            let best_order = outcome
                .points
                .last()
                .and_then(|point| point.order.as_ref())
                .map(Order::to_vec);
            if let Err(limit) = bound.raise(problem, wanted, best_order.as_deref(), rules, budget) {
                bound.shortfall.get_or_insert(Shortfall::Limit(limit));
            }
        }
        Ok(bound)
    }

    /// Each round tries the highest bound that is still possible, and then bisects below it.
    fn raise(
        &mut self,
        problem: &Problem<'_>,
        wanted: Time,
        near_miss: Option<&[usize]>,
        rules: Rules,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let instance = problem.instance();
        let mut highest_possible = wanted;
        let mut patience = FALLBACK_SHARE * FIRST_EFFORT_PER_JOB * instance.jobs().len() as u64;
        while self.value < highest_possible {
            let mut top = highest_possible;
            let mut guess = top;
            let mut share = 1;
            while self.value < top {
                match refute(
                    instance,
                    below(guess),
                    near_miss,
                    rules,
                    patience / share,
                    budget,
                )? {
                    Answer::Refuted(argument) => {
                        self.value = guess;
                        self.argument = argument;
                    }
                    Answer::Schedule(order) => {
                        let values =
                            check(problem, &order).expect("the search keeps every deadline");
                        highest_possible = values.cost;
                        self.shortfall = Some(Shortfall::Beaten(order));
                    }
                    Answer::OutOfReach => {
                        highest_possible = guess - 1;
                        self.shortfall.get_or_insert(Shortfall::OutOfReach);
                    }
                    Answer::Unknown => top = guess - 1,
                }
                top = top.min(highest_possible);
                guess = top - (top - self.value) / 2;
                share = FALLBACK_SHARE;
            }
            patience = patience.saturating_mul(GROWTH);
        }
        Ok(())
    }
}
