//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing"), for every
//! objective. The search itself is in [`local_search`](super::local_search); this adds the stopping rule.

use super::local_search::{COOLING, LocalSearch, START, Stopping, SumAnnealer, TEMPERATURE};
use crate::{Algorithm, Conclusion, Halt, Objective, Parameter, Problem, RunningTime, Search};

/// The steps for each job between two looks at the stopping rule.
const STRETCH_PER_JOB: u64 = 200;

pub(super) struct Anneal;

impl Algorithm for Anneal {
    fn name(&self) -> &str {
        "anneal"
    }

    fn guarantee(&self) -> &str {
        "Randomised heuristic for every objective: simulated annealing, which improves until a limit ends it."
    }

    fn supports(&self, objective: Objective) -> bool {
        match objective {
            Objective::LmaxCmax
            | Objective::Lmax
            | Objective::SumcFmax(_)
            | Objective::Total(_) => true,
        }
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn is_randomised(&self) -> bool {
        true
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::Anytime
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[START, TEMPERATURE, COOLING]
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let job_count = problem.instance().jobs().len();
        let stretch = STRETCH_PER_JOB * job_count as u64;
        if let Some(summand) = problem.objective().summand() {
            let mut annealer = SumAnnealer::new(problem, summand, search)?;
            let mut stopping = Stopping::new(job_count, search.budget());
            while !annealer.is_finished(search)
                && stopping.goes_on(annealer.improve(stretch, search)?, search.budget())
            {
            }
        } else {
            let mut annealer = LocalSearch::new(problem, search.seed(), search)?;
            let mut stopping = Stopping::new(job_count, search.budget());
            while !annealer.is_finished(search)
                && stopping.goes_on(annealer.improve(stretch, search)?, search.budget())
            {
            }
        }
        Ok(Conclusion::Heuristic)
    }
}
