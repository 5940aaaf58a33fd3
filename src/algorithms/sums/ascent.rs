//! The search for good Lagrangian multipliers, one for each task.
//!
//! It works in floats, and proves nothing: any multipliers give a true bound once they are rounded to whole numbers.
//!
//! A task's multiplier is about its length times the price of time around it. Plain subgradients change that price task by
//! task, and need thousands of rounds to move it over a long stretch. So a step here also changes the price by the work that
//! the relaxation lacks up to each position of a good schedule. This is our addition to the method.

use super::model::Model;

const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.7;
const FAILURES_BEFORE_SHRINKING: u32 = 3;
/// How much a step moves the price of time, beside the single multipliers.
const COUPLING: f64 = 5.0;

/// A subgradient method with Polyak's step. Its direction bisects the last direction and the new subgradient.
pub(super) struct Ascent {
    /// Where the relaxation is to be solved next.
    pub multipliers: Vec<f64>,
    pub best_multipliers: Vec<f64>,
    pub best_bound: f64,
    /// As shares of the mean length.
    lengths: Vec<f64>,
    order: Vec<usize>,
    direction: Vec<f64>,
    /// The squared length of `direction`.
    square: f64,
    /// The share of the gap that a step aims to close.
    step: f64,
    failures: u32,
}

impl Ascent {
    /// The multipliers of the tasks in `order` move together with those of their neighbours there.
    pub(super) fn new(model: &Model, order: &[usize], multipliers: Vec<f64>, step: f64) -> Self {
        let lengths = model.tasks.iter().map(|task| task.length as f64);
        let mean_length = lengths.clone().sum::<f64>().max(1.0) / multipliers.len() as f64;
        Self {
            best_multipliers: multipliers.clone(),
            best_bound: f64::NEG_INFINITY,
            lengths: lengths.map(|length| length / mean_length).collect(),
            order: order.to_vec(),
            direction: vec![0.0; multipliers.len()],
            square: f64::INFINITY,
            multipliers,
            step,
            failures: 0,
        }
    }

    /// Takes the relaxation's `bound` at the present multipliers and how often it ran each task, and moves on.
    pub(super) fn advance(&mut self, bound: f64, visits: &[f64], upper_bound: f64) {
        if bound > self.best_bound {
            self.best_bound = bound;
            self.best_multipliers.clone_from(&self.multipliers);
            self.step = (self.step * GROWTH).min(2.0);
            self.failures = 0;
        } else {
            self.failures += 1;
            if self.failures == FAILURES_BEFORE_SHRINKING {
                self.step *= SHRINKAGE;
                self.failures = 0;
            }
        }
        let subgradient: Vec<f64> = visits.iter().map(|visits| 1.0 - visits).collect();
        let (_, square) = self.changes_for(&subgradient);
        let memory = (square / self.square).sqrt();
        for (direction, slope) in self.direction.iter_mut().zip(subgradient) {
            *direction = slope + memory * *direction;
        }
        let (changes, square) = self.changes_for(&self.direction);
        self.square = square;
        let length = self.step * (upper_bound - self.best_bound).max(0.0) / square;
        for (multiplier, change) in self.multipliers.iter_mut().zip(changes) {
            *multiplier += length * change;
        }
    }

    /// How the multipliers move along `direction`, and its squared length. That is never 0, so that it can divide.
    fn changes_for(&self, direction: &[f64]) -> (Vec<f64>, f64) {
        let mut changes: Vec<f64> = (direction.iter().zip(&self.lengths))
            .map(|(entry, length)| entry * length)
            .collect();
        let mut lack = 0.0;
        let lack_up_to = |&task: &usize| {
            lack += changes[task];
            lack
        };
        let lacks: Vec<f64> = self.order.iter().map(lack_up_to).collect();
        let mut price = 0.0;
        for (&task, lack) in self.order.iter().zip(lacks).rev() {
            price += COUPLING * lack / self.order.len() as f64;
            changes[task] += price * self.lengths[task];
        }
        let square: f64 = direction
            .iter()
            .zip(&changes)
            .map(|(entry, change)| entry * change)
            .sum();
        (changes, square.max(1e-9))
    }
}
