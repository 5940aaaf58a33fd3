//! How near one algorithm's runs come to the proved optima, and to the best that any run found.

use schedlab::Objective;

use super::results::{Results, Run};
use super::statistics::{Estimate, maximum, mean};
use super::{by_instance, instance_means, instance_share};

/// Against the proved optima. A run that found no schedule counts as a miss.
#[derive(Clone, Copy)]
pub struct Quality {
    /// The distinct instances with a proved optimum, on which the algorithm was to find a schedule.
    pub compared: usize,
    /// The share of them with the optimal Lmax or fmax.
    pub optimal: Option<Estimate>,
    /// Of those whose whole front is proved, the share on which no point was missed.
    pub whole_front: Option<Estimate>,
    pub mean_gap: Option<f64>,
    /// Of any single run.
    pub worst_gap: Option<f64>,
    pub mean_relative_gap: Option<f64>,
    pub worst_relative_gap: Option<f64>,
    pub mean_missed: Option<f64>,
}

impl Quality {
    pub fn of(runs: &[&Run], results: &Results) -> Self {
        let is_optimal = |run: &Run| match run.gap {
            Some(gap) => Some(gap == 0.0),
            None => (run.came_to_nothing() && results.case_of(run).has_optimum).then_some(false),
        };
        let is_whole = |run: &Run| match run.points_missed {
            Some(missed) => Some(missed == 0),
            None if results.setting_of(run).objective == Objective::Lmax => is_optimal(run),
            None => (run.came_to_nothing() && results.case_of(run).front_size.is_some())
                .then_some(false),
        };
        let is_compared = |runs: &&[&Run]| runs.iter().any(|run| is_optimal(run).is_some());
        Self {
            compared: by_instance(runs).filter(is_compared).count(),
            optimal: instance_share(runs, is_optimal),
            whole_front: instance_share(runs, is_whole),
            mean_gap: mean_of(runs, |run| run.gap),
            worst_gap: maximum(runs.iter().filter_map(|run| run.gap)),
            mean_relative_gap: mean_of(runs, |run| run.relative_gap),
            worst_relative_gap: maximum(runs.iter().filter_map(|run| run.relative_gap)),
            mean_missed: mean_of(runs, |run| run.points_missed.map(f64::from)),
        }
    }
}

/// The mean over the distinct instances of the mean over each one's runs.
pub fn mean_of(runs: &[&Run], measure: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
    mean(instance_means(runs, measure))
}

/// The share of the instances on which the runs reach the best value of any run.
pub fn share_best(runs: &[&Run], results: &Results) -> Option<Estimate> {
    instance_share(runs, |run| match run.gap_to_best {
        Some(gap) => Some(gap == 0.0),
        None => (run.came_to_nothing() && results.case_of(run).best.is_some()).then_some(false),
    })
}
