//! Simulated annealing on one set of deadlines, which can be paused and resumed.
//!
//! A *cooling* goes down a ladder of temperatures and ends with a stage at temperature 0. The ladder is
//! scaled by the mean processing time, so the unit of time does not matter.

use super::Random;
use super::moves::Moves;
use super::parameters::{STAGES, Temperatures};
use super::sequence::{Exchange, Sequence};
use crate::task::Task;
use crate::{Budget, Limit, Settings};

/// The steps for each job in a stage of the first cooling.
const FIRST_STAGE_PER_JOB: u64 = 100;
/// What drawing a move costs, in steps.
const STEPS_PER_PROPOSAL: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// No excess over the deadlines.
    Deadlines,
    /// The least ΣC within the deadlines.
    Sum,
}

/// Why [`Annealer::run`] returned.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pause {
    /// The present order meets every deadline.
    OnTime,
    Cooled,
    EffortSpent,
}

pub(crate) struct Annealer {
    pub(super) sequence: Sequence,
    moves: Moves,
    random: Random,
    /// By job, the number of positions open to it; `None` if all are.
    last_positions: Option<Vec<usize>>,
    aim: Aim,
    mean_length: f64,
    pub(super) temperatures: Temperatures,
    stage: usize,
    hottest_stage: usize,
    steps_per_stage: u64,
    steps_in_stage: u64,
    /// With [`Aim::Sum`], the steps until an order is next shown to the caller.
    pub(super) quiet_steps: u64,
}

impl Annealer {
    /// Starts from `order`, which must respect `last_positions`. Each task's `due` is its deadline.
    pub(crate) fn new(
        tasks: &[Task],
        order: &[usize],
        last_positions: Option<Vec<usize>>,
        seed: u64,
    ) -> Self {
        let total: f64 = tasks.iter().map(|task| task.processing as f64).sum();
        Self {
            sequence: Sequence::new(tasks, order),
            moves: Moves::new(tasks),
            random: Random::new(seed),
            last_positions,
            aim: Aim::Deadlines,
            mean_length: total / tasks.len() as f64,
            temperatures: Temperatures::new(&Settings::default()),
            stage: 0,
            hottest_stage: STAGES / 3,
            steps_per_stage: FIRST_STAGE_PER_JOB * tasks.len() as u64,
            steps_in_stage: 0,
            quiet_steps: 0,
        }
    }

    /// Goes on with other deadlines for the same tasks, from `order` at the present temperature.
    pub(crate) fn set_deadlines(&mut self, tasks: &[Task], order: &[usize]) {
        self.sequence = Sequence::new(tasks, order);
        self.steps_in_stage = 0;
    }

    /// Goes on for about `effort` steps, or until it has an order that meets every deadline.
    ///
    /// Each cooling that fails is followed by a longer one, so the effort need not be known in advance.
    pub(crate) fn meet(
        &mut self,
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Option<Vec<usize>>, Limit> {
        let until = budget.work().saturating_add(effort);
        loop {
            match self.run(until, budget)? {
                Pause::OnTime => return Ok(Some(self.sequence.order())),
                Pause::EffortSpent => return Ok(None),
                Pause::Cooled => {
                    // No one temperature suits all instances. Heat is costly to undo, so it is allowed gradually.
                    self.hottest_stage = STAGES.min(self.hottest_stage + 2);
                    self.stage = self.hottest_stage - self.random.below(self.hottest_stage / 2);
                    self.steps_per_stage += self.steps_per_stage / 8;
                }
            }
        }
    }

    /// Starts one cooling of about `steps` steps from `start`, at the temperature of `stage`.
    pub(super) fn restart(&mut self, start: Sequence, aim: Aim, stage: usize, steps: u64) {
        self.sequence = start;
        self.aim = aim;
        self.stage = stage;
        self.steps_per_stage = steps / (stage as u64 + 1);
        self.steps_in_stage = 0;
        self.quiet_steps = 0;
    }

    /// Anneals until the budget's count of work reaches `until`, at most.
    pub(super) fn run(&mut self, until: u64, budget: &mut Budget) -> Result<Pause, Limit> {
        let mut temperature = self.temperature();
        let mut has_moved = self.aim == Aim::Deadlines;
        loop {
            if has_moved && self.sequence.totals.excess == 0 && self.quiet_steps == 0 {
                return Ok(Pause::OnTime);
            }
            if budget.work() >= until {
                return Ok(Pause::EffortSpent);
            }
            if self.steps_in_stage >= self.steps_per_stage {
                self.steps_in_stage = 0;
                if self.stage == 0 {
                    return Ok(Pause::Cooled);
                }
                self.stage -= 1;
                temperature = self.temperature();
            }
            if let Some(exchange) = self.moves.propose(&mut self.sequence, &mut self.random) {
                budget.count_evaluations(1)?;
                has_moved |= self.try_move(&exchange, temperature);
            }
            let steps = STEPS_PER_PROPOSAL + std::mem::take(&mut self.sequence.steps);
            self.steps_in_stage += steps as u64;
            self.quiet_steps = self.quiet_steps.saturating_sub(steps as u64);
            budget.spend(steps)?;
        }
    }

    fn temperature(&self) -> f64 {
        let share = match self.aim {
            Aim::Deadlines => 0.1,
            Aim::Sum => 1.0,
        };
        self.temperatures.at(self.stage, self.mean_length * share)
    }

    /// Metropolis's rule. The worsening that is tolerated is drawn first, so that timing can stop early.
    #[inline]
    fn try_move(&mut self, exchange: &Exchange, temperature: f64) -> bool {
        let tolerated = i128::from((temperature * self.random.exponential()) as i64);
        let excess = self.sequence.totals.excess;
        let most_excess = match self.aim {
            Aim::Deadlines => excess + tolerated,
            Aim::Sum => excess,
        };
        let Some(change) = self.sequence.change_by(exchange, most_excess) else {
            return false;
        };
        let worsening = match self.aim {
            Aim::Deadlines => change.excess,
            // Setting the clock back by 1 gains at most n, so no excess pays for itself.
            Aim::Sum => change.ends + change.excess * 2 * self.sequence.entries.len() as i128,
        };
        let is_accepted = worsening <= tolerated
            && (self.last_positions.as_ref())
                .is_none_or(|last| self.sequence.keeps_positions(exchange, last));
        if is_accepted {
            self.sequence.apply(exchange);
        }
        is_accepted
    }
}
