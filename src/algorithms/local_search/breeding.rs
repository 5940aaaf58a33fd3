//! Makes a new order from two parents, and times whole orders.

use super::{Random, last_positions, within_positions};
use crate::{Instance, Problem, Values};

pub(crate) struct Breeding {
    last_positions: Option<Vec<usize>>,
    is_in_stretch: Vec<bool>,
}

impl Breeding {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self {
            last_positions: last_positions(instance),
            is_in_stretch: vec![false; instance.jobs().len()],
        }
    }

    /// Puts the jobs of a random stretch of `child` into the order that they have in `other`.
    pub(crate) fn cross(&mut self, child: &mut [usize], other: &[usize], random: &mut Random) {
        let one_end = random.below(child.len());
        let other_end = random.below(child.len());
        let stretch = &mut child[one_end.min(other_end)..=one_end.max(other_end)];
        for &job in stretch.iter() {
            self.is_in_stretch[job] = true;
        }
        let reordered = (other.iter()).filter(|&&job| std::mem::take(&mut self.is_in_stretch[job]));
        for (place, &job) in stretch.iter_mut().zip(reordered) {
            *place = job;
        }
    }

    /// Moves a job or swaps two, and now and then does so again.
    pub(crate) fn mutate(&self, child: &mut [usize], random: &mut Random) {
        loop {
            let from = random.below(child.len());
            let to = random.near(from, child.len(), child.len());
            if random.one_in(2) {
                child.swap(from, to);
            } else if from < to {
                child[from..=to].rotate_left(1);
            } else {
                child[to..=from].rotate_right(1);
            }
            if !random.one_in(3) {
                break;
            }
        }
    }

    /// Moves jobs as far as the positional deadlines demand.
    pub(crate) fn mend(&self, child: &mut Vec<usize>) {
        if let Some(last) = &self.last_positions
            && (child.iter().zip(0..)).any(|(&job, position)| position >= last[job])
        {
            *child = within_positions(child, last);
        }
    }
}

/// The values of `order`, without the checker's tests.
pub(crate) fn values_of(problem: &Problem<'_>, order: &[usize]) -> Values {
    let instance = problem.instance();
    let completion = problem.objective().completion_criterion();
    let cost = problem.objective().cost_criterion();
    let mut values = Values::new(completion.of_no_jobs(), cost.of_no_jobs());
    let mut time = instance.start();
    for job in order.iter().map(|&index| &instance.jobs()[index]) {
        time = time.max(job.release) + job.processing;
        values.completion = completion.with_job(values.completion, job, time);
        values.cost = cost.with_job(values.cost, job, time);
    }
    values
}
