//! The exact search, for every objective.
//!
//! A ceiling on the cost and a cap on the makespan give each job a hard deadline. The [`descent`] closes in on the
//! optimum, or walks along the front, by asking whether such [`deadlines`] can be met. The question goes to
//! [`repair`], which hands the few stretches where Schrage's rule fails to a [`portfolio`] of complete searches. Once
//! a question stays open, the [`packing`] searches and local search join in. The front of ΣC has a search of its own,
//! [`sum`]. An objective that is one sum goes to [`sums`](super::sums).

mod branching;
mod chronological;
mod deadlines;
mod descent;
mod edge_finding;
mod lagrangian;
mod layers;
mod memo;
mod packing;
mod portfolio;
mod repair;
mod split;
mod subset_sum;
mod sum;
#[cfg(test)]
mod tests;
mod theta_tree;
mod verdict;

use self::deadlines::Deadlines;
pub(crate) use self::packing::overfilling;
use crate::{Algorithm, Conclusion, Halt, Objective, Problem, RunningTime, Search};

pub(super) struct Exact;

impl Algorithm for Exact {
    fn name(&self) -> &str {
        "exact"
    }

    fn guarantee(&self) -> &str {
        "Exact for every objective and instance, by branch and bound. Exponential time at worst."
    }

    fn supports(&self, objective: Objective) -> bool {
        match objective {
            Objective::LmaxCmax
            | Objective::Lmax
            | Objective::SumcFmax(_)
            | Objective::Total(_) => true,
        }
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::Exponential
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let objective = problem.objective();
        match objective {
            Objective::LmaxCmax | Objective::Lmax => {
                descent::solve(objective, &mut Deadlines::new(problem, search)?, search)?;
            }
            Objective::SumcFmax(_) => {
                let mut deadlines = Deadlines::new(problem, search)?;
                descent::solve(objective, &mut deadlines, search)?;
                sum::front(problem, deadlines.local_search(search)?, search)?;
            }
            Objective::Total(summand) => return super::sums::solve(problem, summand, search),
        }
        Ok(Conclusion::Proved)
    }
}
