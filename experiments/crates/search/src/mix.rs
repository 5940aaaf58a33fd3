//! Instances of no family, whose times lie near simple fractions of one length.
//!
//! On most random instances a heuristic is optimal, so a climb has no slope to follow. Bad cases are made of
//! ties and near misses: a job arrives just after another starts, and is about half as long. These have many.

use schedlab::{Instance, Job, Time};

use crate::assumptions::{Assumptions, Quantity};
use crate::random::Random;

/// How often a job is drawn again because it would leave an area.
const MOST_DRAWS_OF_A_JOB: usize = 200;

/// The times of one instance are multiples of `step`, up to `steps` of them, and a little more or less.
struct Grid {
    step: Time,
    steps: i64,
    /// Releases and due dates reach this many times further than lengths.
    spread: i64,
    /// Due dates count from r + p, and not from 0.
    is_due_after_end: bool,
}

/// `None` if no jobs were found that keep the assumptions.
pub(crate) fn instance(
    job_count: usize,
    assumptions: &Assumptions,
    random: &mut Random,
) -> Option<Instance> {
    let longest = assumptions.bounds(Quantity::Processing).most.max(1);
    let steps = random.pick(&[1, 2, 2, 3, 3, 4, 6, 20]).min(longest);
    let step = if random.one_in(2) {
        random.magnitude(longest / steps)
    } else {
        (longest / steps / 4).max(1)
    };
    let spread = random.pick(&[1, 1, 2, job_count as i64]);
    let grid = Grid {
        step,
        steps,
        spread,
        is_due_after_end: random.one_in(4),
    };
    let mut grown: Option<Instance> = None;
    for _ in 0..job_count {
        let jobs = grown.as_ref().map_or(&[][..], Instance::jobs);
        grown = Some((0..MOST_DRAWS_OF_A_JOB).find_map(|_| {
            let job = grid.job(jobs, assumptions, random);
            assumptions.fitted([jobs, &[job]].concat())
        })?);
    }
    grown
}

impl Grid {
    fn job(&self, others: &[Job], assumptions: &Assumptions, random: &mut Random) -> Job {
        let mut time = |quantity: Quantity, spread: i64| {
            if !others.is_empty() && random.one_in(8) {
                return quantity.of(&random.pick(others));
            }
            let multiple = if random.one_in(4) {
                0
            } else {
                random.between(0, self.steps * spread)
            };
            let offset = random.pick(&[0, 0, 0, 1, 1, -1, 2]);
            let bounds = assumptions.bounds(quantity);
            // Times start at 0, unless their range lies elsewhere.
            let origin = (bounds.most - self.step * self.steps * spread).min(0);
            origin.max(bounds.least) + self.step * multiple + offset
        };
        let release = time(Quantity::Release, self.spread);
        let processing = time(Quantity::Processing, 1);
        let due = if self.is_due_after_end {
            let slack = random.between(0, self.steps) * self.step;
            release + processing + random.pick(&[0, 0, slack])
        } else {
            time(Quantity::Due, self.spread)
        };
        let weights = assumptions.bounds(Quantity::Weight);
        let weight = weights.least - 1 + random.magnitude(weights.most - weights.least + 1);
        Job::new(release, processing, due).with_weight(weight)
    }
}
