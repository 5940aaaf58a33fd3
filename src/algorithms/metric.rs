//! Lazarev's metric between instances, and the approximation that it gives.
//!
//! An order of least Lmax for B is within ρ(A, B) of the least Lmax for A. The algorithm `metric` takes for B
//! the nearest instance with equal processing times, which `equal-length` solves exactly.
//!
//! ```
//! use schedlab::Instance;
//! use schedlab::algorithms::metric;
//!
//! let instance = Instance::from_triples(&[(0, 2, 9), (1, 5, 7), (4, 9, 20)])?;
//! let nearest = metric::nearest_equal_length(&instance)?;
//! assert_eq!(nearest.jobs()[0].processing, 5);
//! assert_eq!(metric::distance(&instance, &nearest), Some(7));
//! # Ok::<(), schedlab::InstanceError>(())
//! ```

use super::equal_length::offer_front;
use crate::task::Task;
use crate::{
    Algorithm, Conclusion, Halt, Instance, InstanceError, Job, Problem, RunningTime, Search, Time,
};

pub(super) struct Metric;

impl Algorithm for Metric {
    fn name(&self) -> &str {
        "metric"
    }

    fn guarantee(&self) -> &str {
        "Heuristic for Lmax, within the reported distance to the nearest instance with equal processing times."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(3)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let tasks = Task::all_of(problem.instance());
        let processing = median_length(problem.instance());
        let nearest: Vec<Task> = tasks
            .iter()
            .map(|&task| Task { processing, ..task })
            .collect();
        let distance = task_distance(&tasks, &nearest);
        let values = offer_front(&nearest, problem.objective(), search)?;
        search.error_bound = Some(distance);
        search.raise_lower_bound(values.cost - distance);
        search.remark("solved with every processing time set to the median");
        Ok(Conclusion::Heuristic)
    }
}

/// ρ(A, B) = (max Δr − min Δr) + Σ|Δp| + (max Δd − min Δd); `None` if the numbers of jobs differ.
pub fn distance(a: &Instance, b: &Instance) -> Option<Time> {
    (a.jobs().len() == b.jobs().len()).then(|| task_distance(&Task::all_of(a), &Task::all_of(b)))
}

/// The instance with every processing time set to the (lower) median.
pub fn nearest_equal_length(instance: &Instance) -> Result<Instance, InstanceError> {
    let processing = median_length(instance);
    instance.map_jobs(|&job| Job { processing, ..job })
}

fn task_distance(a: &[Task], b: &[Task]) -> Time {
    let differences =
        |field: fn(&Task) -> Time| a.iter().zip(b).map(move |(a, b)| field(a) - field(b));
    let spread =
        |field| differences(field).max().unwrap_or(0) - differences(field).min().unwrap_or(0);
    spread(|task| task.release)
        + differences(|task| task.processing)
            .map(Time::abs)
            .sum::<Time>()
        + spread(|task| task.due)
}

fn median_length(instance: &Instance) -> Time {
    let mut lengths: Vec<Time> = instance.jobs().iter().map(|job| job.processing).collect();
    let middle = (lengths.len() - 1) / 2;
    *lengths.select_nth_unstable(middle).1
}
