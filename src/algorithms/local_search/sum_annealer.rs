//! Simulated annealing on a sum of costs.
//!
//! Unlike a maximum, a sum feels nearly every move, so it is minimised as it is. A move shifts one job or swaps
//! two, and is timed only as far as it changes the clock. Each cooling starts from the best order so far and is
//! longer than the one before, so the effort need not be known in advance.

use super::parameters::{STAGES, Temperatures};
use super::{Random, first_orders, last_positions, values_of};
use crate::{Halt, Job, Problem, Search, Summand, Time};

/// The moves for each job in a stage of the first cooling.
const FIRST_STAGE_PER_JOB: u64 = 4;
/// The hottest temperature, as a share of what it costs to delay a mean job by another.
const HEAT: f64 = 0.5;
/// What drawing a move costs, in steps.
const STEPS_PER_PROPOSAL: usize = 6;

/// One position of the present order.
#[derive(Clone, Copy)]
struct Slot {
    job: usize,
    end: Time,
    cost: i64,
}

pub(crate) struct SumAnnealer<'a> {
    jobs: &'a [Job],
    start: Time,
    summand: Summand,
    /// By job, the number of positions open to it; `None` if all are.
    last_positions: Option<Vec<usize>>,
    slots: Vec<Slot>,
    total: i64,
    /// The slots that the move in hand would put in place of as many old ones.
    trial: Vec<Slot>,
    best_order: Vec<usize>,
    best_total: i64,
    random: Random,
    temperatures: Temperatures,
    usual_hottest: f64,
    stage: usize,
    moves_per_stage: u64,
    moves_left: u64,
}

impl<'a> SumAnnealer<'a> {
    /// Offers the first orders, and starts from the best of them.
    pub(crate) fn new(
        problem: &Problem<'a>,
        summand: Summand,
        search: &mut Search<'_>,
    ) -> Result<Self, Halt> {
        let instance = problem.instance();
        let jobs = instance.jobs();
        let (best_total, best_order) = first_orders(problem, search)?
            .into_iter()
            .map(|order| (values_of(problem, &order).cost, order))
            .min()
            .expect("there is a first order");
        let mean = |value: &dyn Fn(&Job) -> i64| {
            jobs.iter().map(|job| value(job) as f64).sum::<f64>() / jobs.len() as f64
        };
        let mut usual_hottest = mean(&|job| summand.weight_of(job)) * HEAT;
        if problem.objective().cost_criterion().is_time() {
            usual_hottest *= mean(&|job| job.processing);
        }
        let moves_per_stage = FIRST_STAGE_PER_JOB * jobs.len() as u64;
        let mut annealer = Self {
            jobs,
            start: instance.start(),
            summand,
            last_positions: last_positions(instance),
            slots: Vec::new(),
            total: best_total,
            trial: Vec::new(),
            best_order,
            best_total,
            random: Random::new(search.seed()),
            temperatures: Temperatures::new(search.settings()),
            usual_hottest,
            // A short run gains most from a plain descent.
            stage: 0,
            moves_per_stage,
            moves_left: STAGES as u64 * moves_per_stage,
        };
        annealer.return_to_best();
        Ok(annealer)
    }

    /// Whether the best order meets the lower bound, or is the only order.
    pub(crate) fn is_finished(&self, search: &Search<'_>) -> bool {
        search.lower_bound >= Some(self.best_total) || self.jobs.len() == 1
    }

    /// Goes on for about `effort` steps, offers what it finds, and returns whether that was anything.
    pub(crate) fn improve(&mut self, effort: u64, search: &mut Search<'_>) -> Result<bool, Halt> {
        let until = search.budget().work().saturating_add(effort);
        let total_before = self.best_total;
        let mut temperature = self.temperatures.at(self.stage, self.usual_hottest);
        while search.budget().work() < until && !self.is_finished(search) {
            if self.moves_left == 0 {
                self.begin_next_stage();
                temperature = self.temperatures.at(self.stage, self.usual_hottest);
            }
            self.moves_left -= 1;
            search.budget().count_evaluations(1)?;
            self.try_move(temperature);
            if self.total < self.best_total {
                self.best_total = self.total;
                self.best_order = self.slots.iter().map(|slot| slot.job).collect();
                search.offer_evaluated(&self.best_order)?;
                search.budget().spend(2 * self.jobs.len())?;
            }
            search
                .budget()
                .spend(STEPS_PER_PROPOSAL + self.trial.len())?;
        }
        Ok(self.best_total < total_before)
    }

    fn begin_next_stage(&mut self) {
        if self.stage == 0 {
            self.return_to_best();
            // No one temperature suits all instances.
            self.stage = STAGES - self.random.below(STAGES / 2);
            self.moves_per_stage += self.moves_per_stage.div_ceil(8);
        } else {
            self.stage -= 1;
        }
        self.moves_left = self.moves_per_stage;
    }

    fn return_to_best(&mut self) {
        self.slots.clear();
        let mut time = self.start;
        for &job in &self.best_order {
            let slot = self.slot_from(time, job);
            time = slot.end;
            self.slots.push(slot);
        }
        self.total = self.best_total;
    }

    #[inline]
    fn slot_from(&self, time: Time, job: usize) -> Slot {
        let end = time.max(self.jobs[job].release) + self.jobs[job].processing;
        let cost = self.summand.of(&self.jobs[job], end);
        Slot { job, end, cost }
    }

    /// Metropolis's rule.
    fn try_move(&mut self, temperature: f64) {
        let first = self.draw_move();
        if let Some(last_positions) = &self.last_positions
            && (self.trial.iter().zip(first..))
                .any(|(slot, position)| position >= last_positions[slot.job])
        {
            return;
        }
        self.time_trial(first);
        let replaced = &mut self.slots[first..first + self.trial.len()];
        let cost_of = |slots: &[Slot]| slots.iter().map(|slot| slot.cost).sum::<i64>();
        let worsening = cost_of(&self.trial) - cost_of(replaced);
        if worsening <= 0 || (worsening as f64) < temperature * self.random.exponential() {
            replaced.copy_from_slice(&self.trial);
            self.total += worsening;
        }
    }

    /// Puts the jobs that a random move rearranges into `trial`, and returns the first of their positions.
    fn draw_move(&mut self) -> usize {
        let job_count = self.slots.len();
        let from = self.random.below(job_count);
        let to = self.random.near(from, job_count, job_count);
        let first = from.min(to);
        self.trial.clear();
        self.trial.extend(&self.slots[first..=from.max(to)]);
        if self.random.one_in(2) {
            self.trial.swap(from - first, to - first);
        } else if from < to {
            self.trial.rotate_left(1);
        } else {
            self.trial.rotate_right(1);
        }
        first
    }

    /// Times `trial` from position `first` on, and extends it by the later jobs that it shifts.
    fn time_trial(&mut self, first: usize) {
        let mut time = first
            .checked_sub(1)
            .map_or(self.start, |previous| self.slots[previous].end);
        for place in 0..self.trial.len() {
            self.trial[place] = self.slot_from(time, self.trial[place].job);
            time = self.trial[place].end;
        }
        for position in first + self.trial.len()..self.slots.len() {
            if time == self.slots[position - 1].end {
                break;
            }
            let slot = self.slot_from(time, self.slots[position].job);
            time = slot.end;
            self.trial.push(slot);
        }
    }
}
