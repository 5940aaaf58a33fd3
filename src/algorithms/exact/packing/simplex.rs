//! The revised simplex method with a dense inverse, for a programme whose columns arrive one at a time:
//! maximise c·x subject to Ax ≤ b and x ≥ 0, where b ≥ 0.
//!
//! It can stop after any pivot, and gives the same numbers on every machine. Its rounding errors cost only time,
//! since nothing that it computes is believed without a check.

use crate::{Budget, Limit};

/// Smaller entries are taken for rounding errors.
const LEAST_PIVOT: f64 = 1e-7;
const NEGLIGIBLE: f64 = 1e-13;
/// Multiplications that take about as long as a step elsewhere.
const PRODUCTS_PER_STEP: usize = 64;

pub(super) struct Column {
    /// Pairs of row and coefficient.
    pub entries: Vec<(usize, f64)>,
    pub profit: f64,
}

impl Column {
    pub(super) fn slack(row: usize) -> Self {
        Self {
            entries: vec![(row, 1.0)],
            profit: 0.0,
        }
    }
}

pub(super) struct Simplex {
    /// The profit and the value of each column in the basis.
    profits: Vec<f64>,
    values: Vec<f64>,
    /// The dual value of each row.
    pub prices: Vec<f64>,
    /// The inverse of the basis, one column after the other.
    inverse: Vec<f64>,
}

impl Simplex {
    /// Starts from x = 0, with b as `limits`.
    pub(super) fn new(limits: Vec<f64>) -> Self {
        let rows = limits.len();
        let mut inverse = vec![0.0; rows * rows];
        (0..rows).for_each(|row| inverse[row * rows + row] = 1.0);
        Self {
            profits: vec![0.0; rows],
            values: limits,
            prices: vec![0.0; rows],
            inverse,
        }
    }

    pub(super) fn objective(&self) -> f64 {
        let terms = self.profits.iter().zip(&self.values);
        terms.map(|(profit, value)| profit * value).sum()
    }

    /// How fast the objective would rise with the column's value.
    pub(super) fn reduced_profit(&self, column: &Column) -> f64 {
        let costs = column
            .entries
            .iter()
            .map(|&(row, entry)| self.prices[row] * entry);
        column.profit - costs.sum::<f64>()
    }

    /// Brings the column into the basis. Returns false if rounding errors have made that impossible.
    pub(super) fn enter(&mut self, column: &Column, budget: &mut Budget) -> Result<bool, Limit> {
        let rows = self.values.len();
        budget.spend(1 + rows * (8 + column.entries.len()) / PRODUCTS_PER_STEP)?;
        let mut direction = vec![0.0; rows];
        for &(row, entry) in &column.entries {
            add_multiple(&mut direction, entry, &self.inverse[row * rows..][..rows]);
        }
        let ratio = |place: usize| self.values[place].max(0.0) / direction[place];
        let blocking = (0..rows).filter(|&place| direction[place] > LEAST_PIVOT);
        let Some(leaving) = blocking.min_by(|&one, &other| ratio(one).total_cmp(&ratio(other)))
        else {
            return Ok(false);
        };
        let value = ratio(leaving);
        let gain = self.reduced_profit(column);
        add_multiple(&mut self.values, -value, &direction);
        self.values[leaving] = value;
        for (inverse, price) in self.inverse.chunks_exact_mut(rows).zip(&mut self.prices) {
            if inverse[leaving].abs() <= NEGLIGIBLE {
                inverse[leaving] = 0.0;
                continue;
            }
            budget.spend(1 + rows / PRODUCTS_PER_STEP)?;
            let factor = inverse[leaving] / direction[leaving];
            add_multiple(inverse, -factor, &direction);
            inverse[leaving] = factor;
            *price += gain * factor;
        }
        self.profits[leaving] = column.profit;
        Ok(true)
    }
}

#[inline]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}
