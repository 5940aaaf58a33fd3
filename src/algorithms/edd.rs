//! Jackson's rule: all jobs by earliest due date, waiting for each release. O(n log n).

use crate::sort::sorted_indices;
use crate::{Algorithm, Conclusion, Halt, Objective, Problem, ProvedRatio, RunningTime, Search};

pub(super) struct Edd;

impl Algorithm for Edd {
    fn name(&self) -> &str {
        "edd"
    }

    fn guarantee(&self) -> &str {
        "Heuristic for Lmax: earliest due date first. Within 2 times the optimum in the delivery-time form."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(1)
    }

    fn proved_ratio(&self, objective: Objective) -> Option<ProvedRatio> {
        self.supports(objective).then_some(ProvedRatio::new(2, 1))
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let jobs = problem.instance().jobs();
        search.budget().spend(jobs.len())?;
        let mut order = sorted_indices(jobs, |job| job.due);
        for tied in order.chunk_by_mut(|&a, &b| jobs[a].due == jobs[b].due) {
            tied.sort_by_key(|&index| jobs[index].release);
        }
        search.offer(&order)?;
        Ok(Conclusion::Heuristic)
    }
}
