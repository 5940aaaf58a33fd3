//! The fastest algorithm that is proved exact on the instance at hand.

use super::equal_length::EqualLength;
use super::exact::Exact;
use super::lazarev::Lazarev;
use super::positional::{self, Positional};
use super::sums;
use crate::areas::Area;
use crate::{Algorithm, Conclusion, Halt, Instance, Objective, Problem, RunningTime, Search};

pub(super) struct Auto;

impl Algorithm for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn guarantee(&self) -> &str {
        "Exact for every objective: a polynomial algorithm where one is proved for the instance, else exact."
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

    fn running_time(&self) -> RunningTime {
        RunningTime::Exponential
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let instance = problem.instance();
        let chosen: &dyn Algorithm = match problem.objective() {
            Objective::LmaxCmax | Objective::Lmax => for_lateness(instance),
            Objective::SumcFmax(_) if positional::is_exact_on(instance) => &Positional,
            Objective::SumcFmax(_) => &Exact,
            Objective::Total(_) => sums::polynomial_for(problem).unwrap_or(&Exact),
        };
        search.delegate = Some(chosen.name().to_owned());
        let conclusion = chosen.run(problem, search);
        // Only an approximation has an error to bound.
        search.error_bound = None;
        conclusion
    }
}

fn for_lateness(instance: &Instance) -> &'static dyn Algorithm {
    if instance.has_positional_deadlines() {
        &Exact
    } else if Area::ShortInversions.contains(instance) {
        &Lazarev
    } else if Area::EqualLength.contains(instance) {
        &EqualLength
    } else {
        &Exact
    }
}
