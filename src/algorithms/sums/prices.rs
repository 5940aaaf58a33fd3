//! A lower bound from prices on the machine's time, in whole numbers and on the true times.
//!
//! Let `worth(t)` be any function that never rises. A task that runs from `s` to `e` is *charged* its cost plus
//! `worth(s) − worth(e)`. Tasks do not overlap, so those that run after `t` pay at most `worth(t) − worth(horizon)` for
//! their time. Their cost is therefore at least the sum of their least charges, less that amount.

use super::bits;
use super::incumbent::{LARGEST_MULTIPLIER, Scale};
use super::model::Model;
use super::subsets::{Guide, Step};
use super::windows::{Window, Windows};
use crate::{Budget, Limit, Time};

/// A charge is three terms that are each rounded down, so it can fall this far below the line between two bends.
const ROUNDING: i64 = 3;
const LARGEST_WORTH: f64 = (1_u64 << 56) as f64;
const MOST_TABLE_ENTRIES: usize = 1 << 21;

pub(super) struct Prices<'a> {
    model: &'a Model,
    scale: Scale,
    shift: u32,
    /// The worth at the multiples of 2 to the power `shift`. It is linear in between.
    points: Vec<i64>,
    worth_at_horizon: i64,
    /// No charge of the task within its window is lower.
    pub least_charges: Vec<i64>,
}

impl<'a> Prices<'a> {
    pub(super) fn new(
        model: &'a Model,
        windows: &Windows<'_>,
        scale: Scale,
        shift: u32,
        worth: &[f64],
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut least = LARGEST_WORTH as i64;
        let never_rising = |&worth: &f64| {
            least = least.min(worth as i64).max(0);
            least
        };
        let mut prices = Self {
            model,
            scale,
            shift,
            points: worth.iter().map(never_rising).collect(),
            worth_at_horizon: 0,
            least_charges: Vec::new(),
        };
        prices.worth_at_horizon = prices.worth_from(model.horizon);
        for (task, &window) in windows.of.iter().enumerate() {
            budget.spend(prices.steps_for(window))?;
            let charges = prices.charges(task, window).map(|(_, charge)| charge);
            let least = charges.fold(LARGEST_MULTIPLIER, i64::min);
            prices.least_charges.push(least);
        }
        Ok(prices)
    }

    /// What the time between `time` and the horizon is worth.
    #[inline]
    pub(super) fn worth_from(&self, time: Time) -> i64 {
        let point = (time >> self.shift) as usize;
        let fall = i128::from(self.points[point + 1] - self.points[point]);
        let beyond = i128::from(time & ((1 << self.shift) - 1));
        self.points[point] + ((fall * beyond) >> self.shift) as i64 - self.worth_at_horizon
    }

    /// Whether the grid had a point at every time.
    pub(super) fn is_exact(&self) -> bool {
        self.shift == 0
    }

    pub(super) fn bound(&self) -> i64 {
        self.least_charges.iter().sum::<i64>() - self.worth_from(0)
    }

    fn steps_for(&self, window: Window) -> usize {
        2 + 2 * ((window.last - window.first) >> self.shift) as usize
    }

    /// The ends in `window` at which the task's charge bends, each with a bound on the charge there. Between two of
    /// them, the charge is at least the lower of the two bounds.
    fn charges(&self, task: usize, window: Window) -> impl Iterator<Item = (Time, i64)> {
        let task = &self.model.tasks[task];
        let next_point = |time: Time| ((time >> self.shift) + 1) << self.shift;
        let next_bend = move |&end: &Time| {
            let by_cost = if end <= task.due {
                task.due.max(end + 1)
            } else {
                window.last
            };
            let by_worth = next_point(end).min(next_point(end - task.length) + task.length);
            (end < window.last).then(|| by_worth.min(by_cost).min(window.last))
        };
        std::iter::successors(Some(window.first), next_bend).map(move |end| {
            let rent = self.worth_from(end - task.length) - self.worth_from(end);
            (end, self.scale.of(task.cost(end)) + rent - ROUNDING)
        })
    }

    /// Cuts from each window the ends that would lift the bound above `cutoff`.
    pub(super) fn narrow(
        &self,
        windows: &mut Windows<'_>,
        cutoff: i64,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let slack = cutoff - self.bound();
        for (task, window) in windows.of.iter_mut().enumerate() {
            budget.spend(self.steps_for(*window))?;
            let most = self.least_charges[task] + slack;
            let mut narrowed = Window::EMPTY;
            let mut previous = (window.first - 1, i64::MAX);
            for (end, charge) in self.charges(task, *window) {
                if charge <= most {
                    narrowed.first = narrowed.first.min(previous.0 + 1);
                    narrowed.last = end;
                } else if previous.1 <= most {
                    narrowed.last = end - 1;
                }
                previous = (end, charge);
            }
            *window = narrowed;
        }
        Ok(())
    }
}

/// Guides the search over sets by the least charge of each remaining task from the present time on.
pub(super) struct PriceGuide<'a> {
    prices: &'a Prices<'a>,
    windows: Vec<Window>,
    /// The table has a row for each multiple of 2 to this power.
    shift: u32,
    /// For each row and task, the least charge of the starts from that time on.
    table: Vec<i64>,
}

impl<'a> PriceGuide<'a> {
    pub(super) fn new(
        prices: &'a Prices<'a>,
        windows: Vec<Window>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let model = prices.model;
        let count = model.tasks.len();
        let rows = |shift: u32| (model.horizon >> shift) as usize + 1;
        let mut shift = prices.shift;
        while rows(shift) * count > MOST_TABLE_ENTRIES.max(count) {
            shift += 1;
        }
        budget.hold(rows(shift) * count * size_of::<i64>())?;
        let mut table = vec![LARGEST_MULTIPLIER; rows(shift) * count];
        for (task, &window) in windows.iter().enumerate() {
            budget.spend(rows(shift) + prices.steps_for(window))?;
            for (end, charge) in prices.charges(task, window) {
                let row = ((end - model.tasks[task].length) >> shift) as usize;
                let entry = &mut table[row * count + task];
                *entry = charge.min(*entry);
            }
        }
        for entry in (0..table.len() - count).rev() {
            table[entry] = table[entry].min(table[entry + count]);
        }
        Ok(Self {
            prices,
            windows,
            shift,
            table,
        })
    }
}

impl Guide for PriceGuide<'_> {
    type State = ();

    fn start(&self) {}

    fn is_backward(&self) -> bool {
        false
    }

    fn bytes(&self) -> usize {
        size_of_val(self.table.as_slice())
    }

    fn steps(
        &self,
        (): (),
        free: Time,
        left: &[u64],
        allowance: i64,
        steps: &mut Vec<Step<()>>,
    ) -> usize {
        let Prices { model, scale, .. } = self.prices;
        let count = model.tasks.len();
        let charges = &self.table[(free >> self.shift) as usize * count..][..count];
        let total: i64 = bits::members(left).map(|task| charges[task]).sum();
        if total - self.prices.worth_from(free) > allowance {
            return count / 2;
        }
        for task in bits::members(left) {
            let end = model.tasks[task].end_after(free);
            if self.windows[task].contains(end) {
                let others = total - charges[task] - self.prices.worth_from(end);
                let bound = scale.of(model.tasks[task].cost(end)) + others.max(0);
                if bound <= allowance {
                    steps.push(Step {
                        task,
                        end,
                        bound,
                        state: (),
                    });
                }
            }
        }
        count
    }
}
