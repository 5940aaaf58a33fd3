//! A solver that the command line names, as an algorithm that a search can call.

use std::sync::Arc;

use schedlab::{Algorithm, Conclusion, Halt, Objective, Problem, RunningTime, Search, Settings};
use schedlab_base::error::{Error, Result};
use schedlab_runner::runner::program::ProgramAlgorithm;
use schedlab_runner::study::solver::Solver;
use schedlab_runner::study::{Study, built_in_solver};

/// A built-in algorithm, perhaps with parameters, or one of the study's programs.
pub(super) fn find(name: &str, study: Option<&Study>) -> Result<Box<dyn Algorithm>> {
    let solver: Arc<Solver> = match study {
        Some(study) => study.solver(name)?,
        None => built_in_solver(name)?,
    };
    let configured = |algorithm, settings| Configured {
        name: solver.name().to_owned(),
        algorithm,
        settings,
    };
    Ok(match (&*solver, study) {
        (Solver::BuiltIn(algorithm), _) => Box::new(configured(*algorithm, Settings::default())),
        (
            Solver::Tuned {
                algorithm,
                settings,
                ..
            },
            _,
        ) => Box::new(configured(*algorithm, settings.clone())),
        (Solver::Program(program), Some(study)) => {
            Box::new(ProgramAlgorithm::new(program.clone(), study.time_limit))
        }
        _ => {
            return Err(Error::input(format!(
                "`{name}` is not a program that can be run from here"
            )));
        }
    })
}

/// A built-in algorithm with its parameters.
struct Configured {
    name: String,
    algorithm: &'static dyn Algorithm,
    settings: Settings,
}

impl Algorithm for Configured {
    fn name(&self) -> &str {
        &self.name
    }

    fn supports(&self, objective: Objective) -> bool {
        self.algorithm.supports(objective)
    }

    fn honours_positional_deadlines(&self) -> bool {
        self.algorithm.honours_positional_deadlines()
    }

    fn is_randomised(&self) -> bool {
        self.algorithm.is_randomised()
    }

    fn running_time(&self) -> RunningTime {
        self.algorithm.running_time()
    }

    fn proved_ratio(&self, objective: Objective) -> Option<schedlab::ProvedRatio> {
        self.algorithm.proved_ratio(objective)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        search.set_settings(self.settings.clone());
        self.algorithm.run(problem, search)
    }
}
