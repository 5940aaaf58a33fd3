//! The moments at which a run found a better schedule.

use std::time::{Duration, Instant};

use crate::Values;

/// A schedule that no earlier one of the run covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Improvement {
    /// The time since the run began.
    pub elapsed: Duration,
    /// The steps counted until then.
    pub work: u64,
    /// The evaluations counted until then, its own included.
    pub evaluations: u64,
    /// The values of the new schedule.
    pub values: Values,
    /// The least cost of all schedules until then.
    pub least_cost: i64,
}

/// Keeps a bounded number of improvements, spread evenly on a logarithmic axis of work.
#[derive(Debug)]
pub(crate) struct Improvements {
    started: Instant,
    most: usize,
    pub kept: Vec<Improvement>,
}

impl Improvements {
    /// Starts the clock. `None` if none are to be kept.
    pub(crate) fn new(most: usize) -> Option<Self> {
        (most > 0).then(|| Self {
            started: Instant::now(),
            most: most.max(3),
            kept: Vec::new(),
        })
    }

    pub(crate) fn push(&mut self, work: u64, evaluations: u64, values: Values) {
        let earlier_cost = self.kept.last().map_or(i64::MAX, |last| last.least_cost);
        let least_cost = earlier_cost.min(values.cost);
        self.kept.push(Improvement {
            elapsed: self.started.elapsed(),
            work,
            evaluations,
            values,
            least_cost,
        });
        if self.kept.len() > self.most {
            self.drop_shortest_lived();
        }
    }

    /// The first and the last stay, and so does the one that reached the least cost. Work decides and
    /// not time, so that a run under a work limit keeps the same ones on every machine.
    fn drop_shortest_lived(&mut self) {
        let kept = &self.kept;
        let final_cost = kept[kept.len() - 1].least_cost;
        let first_at_final_cost = kept.partition_point(|entry| entry.least_cost > final_cost);
        let lifetime =
            |place: usize| (kept[place + 1].work as f64 + 1.0) / (kept[place].work as f64 + 1.0);
        let shortest = (1..kept.len() - 1)
            .filter(|&place| place != first_at_final_cost)
            .min_by(|&left, &right| lifetime(left).total_cmp(&lifetime(right)));
        if let Some(place) = shortest {
            self.kept.remove(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_and_the_moment_of_the_least_cost() {
        let mut improvements = Improvements::new(8).unwrap();
        for step in 0..1000_i64 {
            let cost = (step - 700).abs();
            improvements.push(step as u64, 0, Values::new(-step, cost));
        }
        let works: Vec<u64> = improvements.kept.iter().map(|entry| entry.work).collect();
        assert_eq!(works.len(), 8);
        assert!(
            [0, 700, 999].iter().all(|work| works.contains(work)),
            "{works:?}"
        );
        assert_eq!(improvements.kept[7].least_cost, 0);
    }
}
