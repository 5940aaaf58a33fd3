//! The algorithms for the sums: the exact solver, iterated dynasearch, and the polynomial cases.
//!
//! All work on one [`model`]. The exact solver's [`proof`] starts from a schedule of [`dynasearch`], and confines the tasks
//! to [`windows`]. A [`grid`] finds [`prices`] for the machine's time, which give a first bound whatever the unit of time.
//! Where few enough times are left, the [`network`] gives a much stronger one. Either bound guides the search over
//! [`subsets`] of the tasks, which ends the proof. Counts of [`tardy`] tasks have a proof of their own. `docs/sums.md`
//! describes each part.

mod ascent;
mod bits;
mod dynasearch;
mod grid;
mod incumbent;
mod model;
mod neighbourhood;
mod network;
mod polynomial;
mod prices;
mod proof;
mod subsets;
mod tardy;
#[cfg(test)]
mod tests;
mod windows;

pub(super) use self::dynasearch::Dynasearch;
pub(super) use self::polynomial::{MooreHodgson, Smith, polynomial_for};

use self::incumbent::Incumbent;
use self::model::Model;
use self::proof::Tactics;
use crate::{Conclusion, Halt, Problem, Search, Summand};

/// Finds a schedule with the least sum, and proves it.
pub(super) fn solve(
    problem: &Problem<'_>,
    summand: Summand,
    search: &mut Search<'_>,
) -> Result<Conclusion, Halt> {
    let model = Model::new(problem.instance(), summand);
    let incumbent = Incumbent::new(&model, dynasearch::first_order(&model), search)?;
    proof::prove(&model, incumbent, Tactics::ALL, search)?;
    Ok(Conclusion::Proved)
}
