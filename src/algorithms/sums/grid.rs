//! Finds prices for the machine's time, on a grid whose step follows the lengths and not their unit.
//!
//! The relaxation may run each task any number of times, and earns the task's multiplier each time. Its dynamic programme
//! gives the most that can be earned from each point of the grid on, which is what the remaining time is worth. A task
//! that ends between two points goes on from both, in proportion, so no length is rounded. None of this has to be exact:
//! [`Prices`](super::prices::Prices) turns any worth into a true bound.

use super::incumbent::Scale;
use super::model::Model;
use super::windows::Windows;
use crate::{Budget, Limit, Time};

/// The most pairs of a task and a point, unless there are nearly as many tasks.
const MOST_STARTS: usize = 1 << 22;

/// A task that starts at some point.
#[derive(Clone, Copy, Debug, Default)]
struct Start {
    task: u32,
    cost: f32,
}

/// A task's length in steps of the grid.
#[derive(Clone, Copy, Debug)]
struct Stride {
    whole: usize,
    fraction: f64,
}

pub(super) struct Grid {
    /// The step is 2 to this power.
    pub shift: u32,
    /// What the time from each point on is worth, after [`Self::solve`].
    pub worth: Vec<f64>,
    strides: Vec<Stride>,
    /// Those of a point are `starts[first_start[point]..first_start[point + 1]]`.
    starts: Vec<Start>,
    first_start: Vec<usize>,
    /// The best task to start at each point, if any beats waiting.
    choices: Vec<Option<u32>>,
}

impl Grid {
    /// A grid with about `points_per_task` points along a task of mean length, as far as memory allows.
    pub(super) fn new(
        model: &Model,
        windows: &Windows<'_>,
        scale: Scale,
        points_per_task: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let tasks = &model.tasks;
        let work: Time = tasks.iter().map(|task| task.length).sum();
        let step = work / (tasks.len() * points_per_task) as Time;
        let points_of = |task: usize, shift: u32| {
            let window = windows.of[task];
            let length = tasks[task].length;
            let first = ((window.first - length) >> shift) as usize;
            let last = ((window.last - length) as usize).div_ceil(1 << shift);
            // A task without length takes no time, and so has no say in its price.
            first..if length > 0 { last + 1 } else { first }
        };
        let size = |shift: u32| {
            let starts = (0..tasks.len()).map(|task| points_of(task, shift).len());
            starts.fold(4 * (model.horizon >> shift) as usize, usize::saturating_add)
        };
        let mut shift = step.max(1).ilog2();
        while size(shift) > MOST_STARTS.max(4 * tasks.len()) {
            budget.spend(tasks.len())?;
            shift += 1;
        }
        budget.hold(size(shift) * size_of::<Start>())?;

        let point_count = (model.horizon >> shift) as usize + 2;
        let mut first_start = vec![0; point_count + 1];
        for task in 0..tasks.len() {
            budget.spend(points_of(task, shift).len())?;
            points_of(task, shift).for_each(|point| first_start[point] += 1);
        }
        for point in 0..point_count {
            first_start[point + 1] += first_start[point];
        }
        let mut starts = vec![Start::default(); first_start[point_count]];
        for (index, task) in tasks.iter().enumerate() {
            budget.spend(points_of(index, shift).len())?;
            let window = windows.of[index];
            for point in points_of(index, shift) {
                let end = ((point as Time) << shift) + task.length;
                first_start[point] -= 1;
                starts[first_start[point]] = Start {
                    task: index as u32,
                    cost: scale.of(task.cost(end.clamp(window.first, window.last))) as f32,
                };
            }
        }
        let stride = |length: Time| Stride {
            whole: (length >> shift) as usize,
            fraction: (length % (1 << shift)) as f64 / (1_i64 << shift) as f64,
        };
        Ok(Self {
            shift,
            worth: vec![0.0; point_count + 2],
            strides: tasks.iter().map(|task| stride(task.length)).collect(),
            starts,
            first_start,
            choices: vec![None; point_count],
        })
    }

    /// Solves the relaxation. Returns its value, and leaves in `visits` how often it runs each task.
    pub(super) fn solve(
        &mut self,
        multipliers: &[f64],
        visits: &mut [f64],
        budget: &mut Budget,
    ) -> Result<f64, Limit> {
        for point in (0..self.choices.len()).rev() {
            let starts = &self.starts[self.first_start[point]..self.first_start[point + 1]];
            budget.spend(1 + starts.len())?;
            let mut best = self.worth[point + 1];
            let mut choice = None;
            for start in starts {
                let Stride { whole, fraction } = self.strides[start.task as usize];
                let profit = multipliers[start.task as usize] - f64::from(start.cost);
                let far = self.worth[point + whole + 1];
                let worth = if whole == 0 {
                    // It is repeated until it fills the step.
                    profit / fraction + far
                } else {
                    let near = self.worth[point + whole];
                    profit + near + fraction * (far - near)
                };
                if worth > best {
                    best = worth;
                    choice = Some(start.task);
                }
            }
            self.worth[point] = best;
            self.choices[point] = choice;
        }
        self.count_visits(visits);
        Ok(multipliers.iter().sum::<f64>() - self.worth[0])
    }

    fn count_visits(&self, visits: &mut [f64]) {
        for (visit, stride) in visits.iter_mut().zip(&self.strides) {
            *visit = f64::from(stride.whole == 0 && stride.fraction == 0.0);
        }
        let mut flows = vec![0.0; self.worth.len()];
        flows[0] = 1.0;
        for (point, choice) in self.choices.iter().enumerate() {
            let flow = flows[point];
            let Some(task) = choice.map(|task| task as usize) else {
                flows[point + 1] += flow;
                continue;
            };
            let Stride { whole, fraction } = self.strides[task];
            let runs = if whole == 0 { flow / fraction } else { flow };
            visits[task] += runs;
            flows[point + whole] += runs * (1.0 - fraction);
            flows[point + whole + 1] += runs * fraction;
        }
    }
}

/// Multipliers under which `order` is nearly a best answer: each task's cost, and the delay that it causes behind it.
pub(super) fn multipliers_of(model: &Model, order: &[usize], scale: Scale) -> Vec<f64> {
    let mut ends = vec![0];
    for &task in order {
        ends.push(model.tasks[task].end_after(ends[ends.len() - 1]));
    }
    let mut multipliers = vec![0.0; order.len()];
    let mut price = 0.0;
    for (position, &index) in order.iter().enumerate().rev() {
        let task = &model.tasks[index];
        let end = ends[position + 1];
        let cost = scale.of(task.cost(end)) as f64;
        if task.length > 0 {
            multipliers[index] = cost + price * task.length as f64;
        }
        if task.release > ends[position] {
            price = 0.0;
        } else if task.slope > 0 && end > task.due {
            price += cost / (end - task.due) as f64;
        }
    }
    multipliers
}
