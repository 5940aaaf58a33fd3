//! Complete searches that take turns at a set of deadlines.
//!
//! Carlier's suits tight windows; the chronological one, from either end, suits many similar jobs; the dynamic
//! programme suits a few long jobs among urgent ones. The questions about one instance resemble each other, so the
//! search that settled the last hard one goes first and gets most of the effort.

use super::verdict::Verdict;
use super::{branching, chronological, layers};
use crate::dispatch::Ranked;
use crate::task::Task;
use crate::{Budget, Limit};

/// How many times more effort the favourite gets than each of the others.
const FAVOUR: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    Carlier,
    Forwards,
    Backwards,
    Layers,
}

impl Method {
    pub(super) const ALL: [Self; 4] =
        [Self::Carlier, Self::Forwards, Self::Backwards, Self::Layers];

    /// Searches for about `effort` steps.
    pub(super) fn decide(
        self,
        tasks: &[Task],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Verdict, Limit> {
        let one_descent = (tasks.len() as u64).pow(2) / 8;
        match self {
            Self::Carlier => branching::decide(tasks, effort, budget),
            Self::Layers => Ok(layers::shortest(tasks, effort, budget)?.verdict()),
            _ if effort < one_descent => Ok(Verdict::Unknown),
            Self::Forwards => chronologically(tasks, effort, budget),
            Self::Backwards => {
                let mirrored: Vec<Task> = tasks.iter().map(|task| task.mirrored()).collect();
                let verdict = chronologically(&mirrored, effort, budget)?;
                Ok(verdict.map(|order| order.into_iter().rev().collect()))
            }
        }
    }
}

fn chronologically(tasks: &[Task], effort: u64, budget: &mut Budget) -> Result<Verdict, Limit> {
    let ranked = Ranked::new(tasks, budget)?;
    let verdict = chronological::decide(&ranked, None, effort, budget)?;
    Ok(verdict.map(|ranks| ranked.order_of(&ranks)))
}

pub(super) struct Portfolio {
    /// The favourite first.
    methods: [Method; 4],
}

impl Default for Portfolio {
    fn default() -> Self {
        Self {
            methods: Method::ALL,
        }
    }
}

impl Portfolio {
    /// Searches for about `effort` steps.
    pub(super) fn decide(
        &mut self,
        tasks: &[Task],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Verdict, Limit> {
        for (place, method) in self.methods.into_iter().enumerate() {
            let effort = if place == 0 { effort } else { effort / FAVOUR };
            let verdict = method.decide(tasks, effort, budget)?;
            if verdict != Verdict::Unknown {
                self.methods[..=place].rotate_right(1);
                return Ok(verdict);
            }
        }
        Ok(Verdict::Unknown)
    }
}
