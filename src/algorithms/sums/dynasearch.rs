//! Iterated dynasearch: Congram, Potts and van de Velde, "An iterated dynasearch algorithm for the single-machine total
//! weighted tardiness scheduling problem", INFORMS Journal on Computing 14, 2002. Its [`Neighbourhood`] has the insertions
//! of Grosso, Della Croce and Tadei, "An enhanced dynasearch neighborhood for the single-machine total weighted tardiness
//! scheduling problem", Operations Research Letters 32, 2004.
//!
//! It descends to a local optimum, kicks it by a few random swaps, and descends again. Now and then it returns to the best
//! order. Releases, positional deadlines and the other sums are our additions.

use super::incumbent::Incumbent;
use super::model::{Model, Task};
use super::neighbourhood::Neighbourhood;
use crate::algorithms::local_search::{Random, Stopping};
use crate::{Algorithm, Conclusion, Halt, Objective, Problem, RunningTime, Search};

const SWAPS_PER_KICK: usize = 6;
const KICKS_BETWEEN_RETURNS: u64 = 5;

pub(crate) struct Dynasearch;

impl Algorithm for Dynasearch {
    fn name(&self) -> &str {
        "dynasearch"
    }

    fn guarantee(&self) -> &str {
        "Randomised heuristic for the sums: iterated dynasearch, which improves until a limit ends it."
    }

    fn supports(&self, objective: Objective) -> bool {
        objective.summand().is_some()
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn is_randomised(&self) -> bool {
        true
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::Anytime
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let Some(model) = Model::of(problem) else {
            return Ok(Conclusion::NotApplicable(
                "the objective is no sum".to_owned(),
            ));
        };
        let mut incumbent = Incumbent::new(&model, first_order(&model), search)?;
        let mut walk = Walk::new(&model, search.seed());
        let mut stopping = Stopping::new(model.tasks.len(), search.budget());
        let mut has_improved =
            walk.descend_from(&incumbent.order.clone(), &mut incumbent, search)?;
        while !incumbent.is_optimal() && stopping.goes_on(has_improved, search.budget()) {
            has_improved = walk.kick(1, &mut incumbent, search)?;
        }
        Ok(Conclusion::Heuristic)
    }
}

/// The best of a few sorted orders.
pub(super) fn first_order(model: &Model) -> Vec<usize> {
    if model.has_positional_deadlines {
        return model.sorted_by(|task| task.last_position);
    }
    // The bits of floats that are not negative sort as the floats do.
    let ratio = |task: &Task| (task.length as f64 / (task.slope + task.jump) as f64).to_bits();
    let orders = [
        model.sorted_by(|task| task.due),
        model.sorted_by(|task| (task.release, ratio(task))),
    ];
    let best = orders.into_iter().min_by_key(|order| model.run(order, 0).1);
    best.unwrap_or_default()
}

/// A walk from one local optimum to the next.
pub(super) struct Walk<'a> {
    model: &'a Model,
    neighbourhood: Neighbourhood<'a>,
    random: Random,
    order: Vec<usize>,
    kicks: u64,
}

impl<'a> Walk<'a> {
    pub(super) fn new(model: &'a Model, seed: u64) -> Self {
        Self {
            model,
            neighbourhood: Neighbourhood::new(model),
            random: Random::new(seed),
            order: Vec::new(),
            kicks: 0,
        }
    }

    /// Goes to a local optimum below `order`, and says whether the incumbent improved.
    pub(super) fn descend_from(
        &mut self,
        order: &[usize],
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<bool, Halt> {
        order.clone_into(&mut self.order);
        self.descend(incumbent, search)
    }

    /// Visits `count` more local optima, and says whether the incumbent improved.
    pub(super) fn kick(
        &mut self,
        count: usize,
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<bool, Halt> {
        let mut has_improved = false;
        for _ in 0..count {
            if incumbent.is_optimal() {
                break;
            }
            has_improved |= self.kick_once(incumbent, search)?;
        }
        Ok(has_improved)
    }

    fn kick_once(
        &mut self,
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<bool, Halt> {
        if self.kicks.is_multiple_of(KICKS_BETWEEN_RETURNS) {
            self.order.clone_from(&incumbent.order);
        }
        self.kicks += 1;
        let count = self.order.len();
        search.budget().spend(count)?;
        search.budget().count_evaluations(1)?;
        self.shuffle_punctual_neighbours();
        for _ in 0..SWAPS_PER_KICK {
            let one = self.random.below(count);
            // A distant swap would make the machine wait long for a release.
            let other = if self.model.has_releases {
                self.random.near(one, count, count)
            } else {
                self.random.below(count)
            };
            self.swap_if_allowed(one.min(other), one.max(other));
        }
        self.descend(incumbent, search)
    }

    /// Exchanges some neighbours that cost nothing either way. No descent would, though it opens other moves.
    fn shuffle_punctual_neighbours(&mut self) {
        let mut free = 0;
        for position in 1..self.order.len() {
            let (first, second) = (self.order[position - 1], self.order[position]);
            let (end, _) = self.model.run(&[first, second], free);
            if self.model.run(&[second, first], free) == (end, 0) && self.random.one_in(3) {
                self.swap_if_allowed(position - 1, position);
            }
            free = self.model.tasks[self.order[position - 1]].end_after(free);
        }
    }

    fn swap_if_allowed(&mut self, first: usize, last: usize) {
        if last < self.model.tasks[self.order[first]].last_position {
            self.order.swap(first, last);
        }
    }

    fn descend(
        &mut self,
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<bool, Halt> {
        let mut has_improved = false;
        loop {
            let step = self.neighbourhood.improve(&mut self.order, search.budget());
            has_improved |= incumbent.offer(&self.order, search)?;
            if !step? {
                return Ok(has_improved);
            }
        }
    }
}
