//! Nowicki and Smutnicki, "An approximation algorithm for a single-machine scheduling problem with release
//! times and delivery times".
//!
//! The better of two orders: Schrage's, and one with its interfering job in the middle, after the jobs with
//! r ≤ q by release and before the others by due date. O(n log n). Heads r and tails q are measured from
//! their least values, so the result does not depend on where time starts.

use super::schrage;
use crate::dispatch::Ranked;
use crate::task::{Task, lateness_of};
use crate::{Algorithm, Conclusion, Halt, Objective, Problem, ProvedRatio, RunningTime, Search};

pub(super) struct NowickiSmutnicki;

impl Algorithm for NowickiSmutnicki {
    fn name(&self) -> &str {
        "nowicki-smutnicki"
    }

    fn guarantee(&self) -> &str {
        "Heuristic for Lmax in O(n log n). Within 3/2 of the optimum in the delivery-time form."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(1)
    }

    fn proved_ratio(&self, objective: Objective) -> Option<ProvedRatio> {
        self.supports(objective).then_some(ProvedRatio::new(3, 2))
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let tasks = Task::all_of(problem.instance());
        let ranked = Ranked::new(&tasks, search.budget())?;
        let mut best = schrage::ranked_order(&ranked, search.budget())?;
        if let Some(interference) = schrage::interference(&tasks, &best) {
            search.budget().spend(tasks.len())?;
            let split = split_around(&ranked, interference.interfering);
            if lateness_of(&tasks, &split) < lateness_of(&tasks, &best) {
                best = split;
            }
        }
        search.offer(&best)?;
        Ok(Conclusion::Heuristic)
    }
}

fn split_around(ranked: &Ranked, middle: usize) -> Vec<usize> {
    let first_release = ranked.arrivals[0].0;
    let last_due = ranked.tasks[ranked.tasks.len() - 1].due;
    let goes_early = |&rank: &usize| {
        ranked.tasks[rank].release - first_release <= last_due - ranked.tasks[rank].due
    };
    let early = ranked
        .arrivals
        .iter()
        .map(|&(_, rank)| rank)
        .filter(goes_early);
    let late = (0..ranked.tasks.len()).filter(|rank| !goes_early(rank));
    let other_index = |rank: usize| Some(ranked.indices[rank]).filter(|&index| index != middle);
    early
        .filter_map(other_index)
        .chain([middle])
        .chain(late.filter_map(other_index))
        .collect()
}
