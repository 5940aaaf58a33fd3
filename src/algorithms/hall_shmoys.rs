//! Hall and Shmoys, "Jackson's rule for single-machine scheduling: making a good heuristic better".
//!
//! Potts's iteration on the instance and on its mirror image. If two jobs are each longer than a third of
//! the total, both runs are repeated with either job forced before the other. O(n² log n).

use super::potts::{Variant, best_of};
use crate::{
    Algorithm, Conclusion, Halt, Objective, Problem, ProvedRatio, RunningTime, Search, Time,
};

pub(super) struct HallShmoys;

impl Algorithm for HallShmoys {
    fn name(&self) -> &str {
        "hall-shmoys"
    }

    fn guarantee(&self) -> &str {
        "Heuristic for Lmax: Potts's, both ways in time. Within 4/3 of the optimum in the delivery-time form."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(2)
    }

    fn proved_ratio(&self, objective: Objective) -> Option<ProvedRatio> {
        self.supports(objective).then_some(ProvedRatio::new(4, 3))
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let jobs = problem.instance().jobs();
        let total: Time = jobs.iter().map(|job| job.processing).sum();
        let long: Vec<usize> = (0..jobs.len())
            .filter(|&index| 3 * jobs[index].processing > total)
            .collect();
        let mut precedences = vec![None];
        if let [one, other] = long[..] {
            precedences.extend([Some([one, other]), Some([other, one])]);
        }
        let both_ways = |precedence| {
            [false, true].map(|mirrored| Variant {
                mirrored,
                precedence,
            })
        };
        best_of(
            problem,
            search,
            &precedences
                .into_iter()
                .flat_map(both_ways)
                .collect::<Vec<_>>(),
        )
    }
}
