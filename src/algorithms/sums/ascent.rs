//! The search for good Lagrangian multipliers, one for each task.
//!
//! It works in floats, and proves nothing: any multipliers give a true bound once they are rounded to whole numbers.

use super::model::Model;

const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.7;
const FAILURES_BEFORE_SHRINKING: u32 = 3;

/// A subgradient method with Polyak's step. Its direction bisects the last direction and the new subgradient.
pub(super) struct Ascent {
    /// Where the relaxation is to be solved next.
    pub multipliers: Vec<f64>,
    pub best_multipliers: Vec<f64>,
    pub best_bound: f64,
    direction: Vec<f64>,
    /// The multipliers of long tasks are larger, and move faster.
    weights: Vec<f64>,
    /// The share of the gap that a step aims to close.
    step: f64,
    failures: u32,
}

impl Ascent {
    pub(super) fn new(model: &Model, multipliers: Vec<f64>, step: f64) -> Self {
        Self {
            best_multipliers: multipliers.clone(),
            best_bound: f64::NEG_INFINITY,
            direction: vec![0.0; multipliers.len()],
            weights: model.tasks.iter().map(|task| task.length as f64).collect(),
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
        let memory = (self.square(&subgradient) / self.square(&self.direction)).sqrt();
        for (direction, slope) in self.direction.iter_mut().zip(subgradient) {
            *direction = slope + memory * *direction;
        }
        let gap = (upper_bound - self.best_bound).max(0.0);
        let length = self.step * gap / self.square(&self.direction);
        for (task, multiplier) in self.multipliers.iter_mut().enumerate() {
            *multiplier += length * self.weights[task] * self.direction[task];
        }
    }

    /// The weighted square of a vector. It is never 0, so that it can divide.
    fn square(&self, vector: &[f64]) -> f64 {
        let terms = vector.iter().zip(&self.weights);
        terms.fold(1e-9, |sum, (entry, weight)| sum + weight * entry * entry)
    }
}
