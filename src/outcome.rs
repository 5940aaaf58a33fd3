//! What a run returns.

use std::fmt;

use crate::{Improvement, Point};

/// How far an [`Outcome`] can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// Proved: the whole front, or for one criterion its optimum.
    Optimal,
    /// The algorithm finished, but proves nothing on this instance.
    Heuristic,
    /// Cut off. The points are the best found, and the front may lack some.
    Limit,
    /// Proved: no order meets the positional deadlines.
    Infeasible,
    /// The algorithm does not handle this objective or instance.
    NotApplicable,
    /// The algorithm broke down, or the checker refused what it returned.
    Failed,
}

impl Status {
    /// Every status.
    pub const ALL: &[Self] = &[
        Self::Optimal,
        Self::Heuristic,
        Self::Limit,
        Self::Infeasible,
        Self::NotApplicable,
        Self::Failed,
    ];

    /// The name in JSON and in the tables.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Heuristic => "heuristic",
            Self::Limit => "limit",
            Self::Infeasible => "infeasible",
            Self::NotApplicable => "not_applicable",
            Self::Failed => "failed",
        }
    }

    /// The status of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|status| status.name() == name)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The checked result of one algorithm on one problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The algorithm that did the work: for `auto`, the one that it chose.
    pub algorithm: String,
    /// What was proved.
    pub status: Status,
    /// By rising completion and falling cost, none dominated. At most one unless the objective is a front.
    pub points: Vec<Point>,
    /// No schedule has a smaller cost: Lmax, fmax or the total.
    pub lower_bound: Option<i64>,
    /// The best Lmax found is at most this far above the optimum; `metric` reports its ρ here.
    pub error_bound: Option<i64>,
    /// Why the status is not `optimal`, where there is something to say.
    pub reason: Option<String>,
    /// Steps taken, the same on every machine.
    pub work: u64,
    /// Branch-and-bound nodes among those steps.
    pub nodes: u64,
    /// The schedules evaluated, if the algorithm [counts them](crate::Algorithm::counts_evaluations).
    pub evaluations: Option<u64>,
    /// When it found better schedules, if [`Options::most_improvements`](crate::Options) asks for them.
    pub improvements: Vec<Improvement>,
}

impl Outcome {
    /// The least cost among the points.
    pub fn best_cost(&self) -> Option<i64> {
        self.points.last().map(|point| point.values.cost)
    }
}
