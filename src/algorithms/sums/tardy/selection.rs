//! The Lagrangian relaxation along the master sequence.
//!
//! It may run a task several times, but each run gains only a part of the task's weight. The rest is *credited* once,
//! whether the task runs or not.

use super::master::Master;
use crate::algorithms::schrage;
use crate::algorithms::sums::ascent::Ascent;
use crate::algorithms::sums::incumbent::Incumbent;
use crate::algorithms::sums::model::Model;
use crate::{Budget, Halt, Limit, Search};

/// Small weights are multiplied until they add up to about this, so that they can be parted finely.
const TOTAL_WEIGHT: i64 = 1 << 40;
/// Gains are multiples of the mean weight over this, which limits the offers of a slot whatever the unit of time.
const GAIN_LEVELS: i64 = 2048;
/// The share of the latest relaxation in a task's popularity.
const RECENCY: f64 = 0.1;

pub(super) struct Selection<'a> {
    pub model: &'a Model,
    /// Whether the model is the mirror image of the incumbent's.
    is_mirrored: bool,
    pub master: Master<'a>,
    /// What the weights are multiplied by.
    pub factor: i64,
    pub weights: Vec<i64>,
    pub total_weight: i64,
    /// For each task, its weight less its gain in the relaxation.
    pub credits: Vec<i64>,
    /// For each task, how often the recent relaxations ran it.
    popularity: Vec<f64>,
}

impl<'a> Selection<'a> {
    pub(super) fn new(
        model: &'a Model,
        is_mirrored: bool,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let total: i64 = model.tasks.iter().map(|task| task.jump).sum();
        let factor = (TOTAL_WEIGHT / total.max(1)).max(1);
        Ok(Self {
            model,
            is_mirrored,
            master: Master::new(model, budget)?,
            factor,
            weights: model.tasks.iter().map(|task| task.jump * factor).collect(),
            total_weight: total * factor,
            credits: Vec::new(),
            popularity: vec![0.0; model.tasks.len()],
        })
    }

    /// Solves the relaxation with gains near `multipliers`, and returns the least weight that it loses.
    pub(super) fn relax(
        &mut self,
        multipliers: &[f64],
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<i64, Halt> {
        let level = (self.total_weight / (GAIN_LEVELS * self.weights.len() as i64)).max(1);
        let gain = |(task, &weight): (usize, &i64)| {
            let wanted = (multipliers[task] / level as f64).round() * level as f64;
            let can_repeat = self.master.spans[task].len() > 1;
            if can_repeat {
                (wanted as i64).clamp(0, weight)
            } else {
                weight
            }
        };
        let gains: Vec<i64> = self.weights.iter().enumerate().map(gain).collect();
        self.credits = (self.weights.iter().zip(&gains))
            .map(|(weight, gain)| weight - gain)
            .collect();
        self.master.solve(&gains, search.budget())?;
        let lost = gains.iter().sum::<i64>() - self.master.gain_from(0, 0);
        incumbent.raise_cost_bound(self.cost_of(lost), search);

        Ok(lost)
    }

    /// Moves the multipliers on from the last [`Self::relax`], which gave `bound`.
    pub(super) fn ascend(&mut self, ascent: &mut Ascent, bound: i64, incumbent: &Incumbent<'_>) {
        let mut visits = vec![0.0; self.weights.len()];
        for task in self.master.best_tasks() {
            visits[task] += 1.0;
        }
        for (popularity, visits) in self.popularity.iter_mut().zip(&visits) {
            *popularity += RECENCY * (visits - *popularity);
        }
        for (visits, &credit) in visits.iter_mut().zip(&self.credits) {
            // A task that gains its whole weight and still does not run is rightly tardy.
            if credit == 0 {
                *visits = f64::max(*visits, 1.0);
            }
        }
        ascent.advance(bound as f64, &visits, (incumbent.cost * self.factor) as f64);
        for (multiplier, &weight) in ascent.multipliers.iter_mut().zip(&self.weights) {
            *multiplier = multiplier.clamp(0.0, weight as f64);
        }
    }

    /// Offers the schedule that takes the tasks by falling popularity, each if Schrage's rule keeps all of them punctual.
    pub(super) fn pack(
        &self,
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<(), Halt> {
        let model = self.model;
        let mut candidates: Vec<usize> = (0..model.tasks.len()).collect();
        candidates.sort_by(|&a, &b| self.popularity[b].total_cmp(&self.popularity[a]));
        let plain = |&task: &usize| crate::task::Task {
            release: model.tasks[task].release,
            processing: model.tasks[task].length,
            due: model.tasks[task].due,
        };
        let mut punctual = Vec::new();
        for candidate in candidates {
            let chosen: Vec<usize> = punctual.iter().copied().chain([candidate]).collect();
            let tasks: Vec<_> = chosen.iter().map(plain).collect();
            let ranks = schrage::order(&tasks, search.budget())?;
            let order: Vec<usize> = ranks.into_iter().map(|rank| chosen[rank]).collect();
            if model.run(&order, 0).1 == 0 {
                punctual = order;
            }
        }
        incumbent.offer(&self.order_from(punctual), search)?;
        Ok(())
    }

    /// The least cost of a schedule that loses at least this much multiplied weight.
    pub(super) fn cost_of(&self, lost: i64) -> i64 {
        (lost.max(0) + self.factor - 1) / self.factor
    }

    /// An order for the incumbent: the first runs of `punctual`, and then all other tasks.
    pub(super) fn order_from(&self, mut punctual: Vec<usize>) -> Vec<usize> {
        if self.is_mirrored {
            punctual = self.model.jobs_in(&punctual);
            punctual.reverse();
        }
        let mut is_placed = vec![false; self.weights.len()];
        punctual.extend(0..self.weights.len());
        punctual.retain(|&task| !std::mem::replace(&mut is_placed[task], true));
        punctual
    }
}
