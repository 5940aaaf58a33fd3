//! Searches for deadlines under which jobs must be packed between others that can hardly move.
//!
//! [`gaps`] gives that view of any set of deadlines. Three searches then take turns: [`cover`] where the gaps must
//! be nearly full, [`repacking`] to find a schedule fast, and the linear programme of [`prices`] for proofs.

mod cover;
mod fills;
mod gaps;
mod knapsack;
mod partial;
mod prices;
mod refill;
mod repacking;
mod simplex;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use self::gaps::Gaps;
use self::knapsack::whole_weights;
use self::prices::{Programme, Progress};
use super::verdict::Verdict;
use crate::algorithms::local_search::Random;
use crate::arithmetic::gcd;
use crate::task::Task;
use crate::{Budget, Limit};

/// How many unfinished programmes are kept, since a question that stays open comes again.
const MOST_PROGRAMMES: usize = 6;
/// A packing that leaves out more items than this is a worse start for local search than its own schedules.
const MOST_LEFT_OUT: usize = 16;

/// What the searches keep from one question to the next. It helps if the jobs keep their order.
pub(super) struct Packing {
    /// The last partial schedule of [`repacking`].
    order: Vec<usize>,
    /// That schedule with the missing items forced in, if they are few.
    draft: Option<Vec<usize>>,
    /// Each with its question, the oldest first.
    programmes: VecDeque<(Vec<Task>, Programme)>,
    /// Questions that the programme cannot refute. Nor will it refute looser ones.
    beyond_proof: Vec<Vec<Task>>,
    random: Random,
}

impl Default for Packing {
    fn default() -> Self {
        Self {
            order: Vec::new(),
            draft: None,
            programmes: VecDeque::new(),
            beyond_proof: Vec::new(),
            random: Random::new(0),
        }
    }
}

impl Packing {
    /// Gives each search about `effort` steps, and [`repacking`], whose steps are the quickest, twice as many.
    pub(super) fn decide(
        &mut self,
        tasks: &[Task],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Verdict, Limit> {
        self.draft = None;
        let Some(gaps) = Gaps::new(tasks, budget)? else {
            return Ok(Verdict::Infeasible);
        };
        if gaps.anchors.is_empty() {
            return Ok(Verdict::Unknown);
        }
        let random = &mut self.random;
        let steps = effort.saturating_mul(2);
        if let Some(partial) = repacking::search(&gaps, &self.order, steps, random, budget)? {
            self.order = partial.order();
            if partial.pool.is_empty() {
                return Ok(Verdict::Feasible(self.order.clone()));
            }
            if partial.pool.len() <= MOST_LEFT_OUT {
                self.draft = Some(partial.overfilled(budget)?);
            }
        }
        Ok(match cover::decide(&gaps, effort, random, budget)? {
            Verdict::Unknown if self.refutes(&gaps, effort, budget)? => Verdict::Infeasible,
            verdict => verdict,
        })
    }

    /// An order of all jobs that nearly meets the deadlines of the latest question, if one was found.
    pub(super) fn take_draft(&mut self) -> Option<Vec<usize>> {
        self.draft.take()
    }

    /// Whether the linear programme refutes the deadlines within about `effort` more steps.
    fn refutes(
        &mut self,
        gaps: &Gaps<'_>,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let is_tighter = |other: &Vec<Task>| {
            other
                .iter()
                .zip(gaps.tasks)
                .all(|(other, task)| other.due <= task.due)
        };
        budget.spend(self.beyond_proof.len() * gaps.tasks.len() / 16)?;
        if self.beyond_proof.iter().any(is_tighter) {
            return Ok(false);
        }
        let place = self.programmes.iter().position(|kept| kept.0 == gaps.tasks);
        let programme = match place.and_then(|place| self.programmes.remove(place)) {
            Some((_, programme)) => Some(programme),
            None => Programme::new(gaps, effort, MOST_PROGRAMMES + 1, &mut self.random, budget)?,
        };
        let Some(mut programme) = programme else {
            return Ok(false);
        };
        let progress = programme.advance(effort, budget)?;
        match progress {
            Progress::Refuted => {}
            Progress::Exhausted => self.beyond_proof.push(gaps.tasks.to_vec()),
            Progress::Paused => {
                if self.programmes.len() == MOST_PROGRAMMES {
                    self.programmes.pop_front();
                }
                self.programmes.push_back((gaps.tasks.to_vec(), programme));
            }
        }
        Ok(progress == Progress::Refuted)
    }
}

/// The gaps between the anchors cannot hold the total weight of these jobs.
pub(crate) struct Overfilling {
    pub anchors: Vec<usize>,
    pub weights: Vec<(usize, u32)>,
}

/// What the linear programme finds within about `effort` steps, in a form that a certificate can state.
pub(crate) fn overfilling(
    tasks: &[Task],
    effort: u64,
    budget: &mut Budget,
) -> Result<Option<Overfilling>, Limit> {
    let Some(gaps) = Gaps::new(tasks, budget)? else {
        return Ok(None);
    };
    let Some(mut programme) = Programme::new(&gaps, effort, 1, &mut Random::new(0), budget)? else {
        return Ok(None);
    };
    if programme.advance(effort, budget)? != Progress::Refuted {
        return Ok(None);
    }
    let weights: Vec<u32> = whole_weights(&programme.weights()).collect();
    let divisor = weights.iter().map(|&weight| i64::from(weight)).fold(0, gcd) as u32;
    let weighted = gaps
        .items
        .into_iter()
        .zip(weights)
        .filter(|&(_, weight)| weight > 0);
    Ok(Some(Overfilling {
        weights: weighted
            .map(|(job, weight)| (job, weight / divisor))
            .collect(),
        anchors: gaps.anchors,
    }))
}
