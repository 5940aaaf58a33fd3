//! The linear programme of Gilmore and Gomory for cutting stock, with the gaps as the stock. It looks for the
//! weights with which [`Knapsacks::cannot_hold`] shows that there is no schedule.
//!
//! A column is a *pattern*: some items in one gap. Each item and each gap may be used at most once, and the two gaps
//! beside an anchor share its slack. The programme earns a profit for each item and gap that it uses, and finds its
//! columns by solving a knapsack problem at the rows' prices. If it cannot use them all, an item's profit less its
//! price is the weight that we need.
//!
//! The items get their profits in batches, the longest first. A refutation seldom needs the short ones, and the
//! programme is much easier without them.

use super::gaps::Gaps;
use super::knapsack::Knapsacks;
use super::simplex::{Column, Simplex};
use crate::algorithms::local_search::Random;
use crate::sort::sorted_indices;
use crate::{Budget, Limit};

/// Beyond this, pivots are too slow to be of use.
const MOST_ROWS: usize = 1200;
const TOLERANCE: f64 = 1e-6;
/// The limits are raised by random amounts below this, which keeps the simplex method from cycling.
const PERTURBATION: f64 = 1e-7;
const BATCHES: usize = 8;
/// So many batches come at the start.
const FIRST_BATCHES: usize = 3;
/// A proof is tried each time that every gap has been priced so often.
const PRICINGS_PER_CHECK: usize = 4;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Refuted,
    /// It has been solved, and proves nothing.
    Exhausted,
    Paused,
}

/// The rows are the items, then the gaps, then the anchors.
pub(super) struct Programme {
    knapsacks: Knapsacks,
    simplex: Simplex,
    /// By item: its length over the mean length, or 0 until its batch has come. Using a gap has a profit of 1.
    profits: Vec<f64>,
    /// The items whose batch has not come, with their profits, the longest last.
    waiting: Vec<(usize, f64)>,
    /// The objective if everything with a profit is used.
    target: f64,
    next_gap: usize,
    /// Knapsack problems solved since the last try at a proof.
    unchecked: usize,
    has_begun: bool,
}

impl Programme {
    /// `None` if it is too large, if so many `copies` of it would not fit in memory, or if `effort` would not pay for a few pivots.
    pub(super) fn new(
        gaps: &Gaps<'_>,
        effort: u64,
        copies: usize,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let rows = gaps.items.len() + gaps.spans.len() + gaps.anchors.len();
        let bytes = 8 * rows * rows + Knapsacks::bytes(gaps);
        if rows > MOST_ROWS
            || effort < (rows * rows / 4) as u64
            || budget.hold(copies * bytes).is_err()
        {
            return Ok(None);
        }
        let Some(knapsacks) = Knapsacks::new(gaps, budget)? else {
            return Ok(None);
        };
        budget.spend(rows * rows / 32)?;
        let length = |item: usize| gaps.tasks[gaps.items[item]].processing as f64;
        let mean = (0..gaps.items.len()).map(length).sum::<f64>() / gaps.items.len() as f64;
        let by_length = sorted_indices(&gaps.items, |&job| gaps.tasks[job].processing);
        let with_profit = |item| (item, length(item) / mean.max(1.0));
        let limit = |_| 1.0 + PERTURBATION * (1 + random.below(1000)) as f64 / 1000.0;
        Ok(Some(Self {
            knapsacks,
            simplex: Simplex::new((0..rows).map(limit).collect()),
            profits: vec![0.0; gaps.items.len()],
            waiting: by_length.into_iter().map(with_profit).collect(),
            target: gaps.spans.len() as f64,
            next_gap: 0,
            unchecked: 0,
            has_begun: false,
        }))
    }

    /// Goes on for about `effort` steps.
    pub(super) fn advance(&mut self, effort: u64, budget: &mut Budget) -> Result<Progress, Limit> {
        let until = budget.work().saturating_add(effort);
        if !std::mem::replace(&mut self.has_begun, true) {
            // With the lengths as weights, it adds up the time that each gap must waste.
            if self.knapsacks.cannot_hold(&self.weights(), budget)? {
                return Ok(Progress::Refuted);
            }
            for _ in 0..FIRST_BATCHES {
                self.add_batch();
            }
        }
        while budget.work() < until {
            budget.spend(1 + self.simplex.prices.len() / 8)?;
            if self.simplex.objective() >= self.target - TOLERANCE {
                if self.waiting.is_empty() {
                    return Ok(Progress::Exhausted);
                }
                self.add_batch();
                continue;
            }
            let has_pivoted = self.pivot(budget)?;
            if !has_pivoted || self.unchecked >= PRICINGS_PER_CHECK * self.knapsacks.bins.len() {
                self.unchecked = 0;
                if self.knapsacks.cannot_hold(&self.weights(), budget)? {
                    return Ok(Progress::Refuted);
                }
            }
            if !has_pivoted {
                return Ok(Progress::Exhausted);
            }
        }
        Ok(Progress::Paused)
    }

    /// No column holds these items yet, so the basis and the prices stay as they are.
    fn add_batch(&mut self) {
        let size = self.profits.len().div_ceil(BATCHES);
        for (item, profit) in self
            .waiting
            .drain(self.waiting.len().saturating_sub(size)..)
        {
            self.profits[item] = profit;
            self.target += profit;
        }
    }

    /// By item, its profit less its price.
    /// Before the first batch, its length. After [`Progress::Refuted`], these weights are the proof.
    pub(super) fn weights(&self) -> Vec<f64> {
        if self.waiting.len() == self.profits.len() {
            return self.knapsacks.lengths.clone();
        }
        let pairs = self.profits.iter().zip(&self.simplex.prices);
        pairs.map(|(profit, price)| profit - price).collect()
    }

    /// Enters the first column that improves the programme, or returns false if none does.
    fn pivot(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        let prices = &self.simplex.prices;
        let cheapest =
            (0..prices.len()).min_by(|&one, &other| prices[one].total_cmp(&prices[other]));
        let slack = Column::slack(cheapest.expect("every gap has a row"));
        // Preferring patterns takes fewer pivots in all.
        let gain_of_slack = self.simplex.reduced_profit(&slack) / 2.0;
        let weights = self.weights();
        for _ in 0..self.knapsacks.bins.len() {
            self.next_gap = (self.next_gap + 1) % self.knapsacks.bins.len();
            self.unchecked += 1;
            let pattern = self.best_pattern(self.next_gap, &weights, budget)?;
            let gain = self.simplex.reduced_profit(&pattern);
            if gain.max(gain_of_slack) > TOLERANCE {
                let column = if gain > gain_of_slack { pattern } else { slack };
                return self.simplex.enter(&column, budget);
            }
        }
        Ok(false)
    }

    fn best_pattern(
        &mut self,
        gap: usize,
        weights: &[f64],
        budget: &mut Budget,
    ) -> Result<Column, Limit> {
        let gap_row = self.profits.len() + gap;
        let row_after = gap_row + self.knapsacks.bins.len();
        let row_before = row_after - 1;
        let bin = &self.knapsacks.bins[gap];
        let length = bin.length;
        let slack_before = bin.slack_before;
        let slack_after = bin.slack_after;
        // The shares of the anchors' slack that a pattern takes, by its start and by its end.
        let share =
            |time: usize, slack: usize| slack.saturating_sub(time) as f64 / slack.max(1) as f64;
        let share_before = |start: usize| share(start, slack_before);
        let share_after = |end: usize| share(length - end, slack_after);
        let price = |row: usize| {
            self.simplex
                .prices
                .get(row)
                .map_or(0.0, |price| price.max(0.0))
        };
        let price_before = price(row_before);
        let price_after = price(row_after);

        let values = self.knapsacks.fill(
            gap,
            weights,
            |start| -price_before * share_before(start),
            budget,
        )?;
        let value = |end: usize| values[end] - price_after * share_after(end);
        let ends = (length.saturating_sub(slack_after)..=length).rev();
        let end = ends
            .max_by(|&one, &other| value(one).total_cmp(&value(other)))
            .unwrap_or(length);
        let (items, start) = self.knapsacks.choice(gap, end);

        let mut entries: Vec<(usize, f64)> = items.iter().map(|&item| (item, 1.0)).collect();
        entries.extend([
            (gap_row, 1.0),
            (row_before, share_before(start)),
            (row_after, share_after(end)),
        ]);
        entries.retain(|&(_, entry)| entry > 0.0);
        Ok(Column {
            entries,
            profit: 1.0 + items.iter().map(|&item| self.profits[item]).sum::<f64>(),
        })
    }
}
