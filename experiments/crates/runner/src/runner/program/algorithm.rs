//! A program in the place of an algorithm, for the searches that call it on instance after instance.

use std::path::Path;
use std::time::Duration;

use schedlab::{Algorithm, Conclusion, Halt, Limit, Objective, Options, Problem, Search, Status};

use super::conversation::{Conversation, Ending, Task};
use super::pool::Programs;
use crate::study::program::Program;

/// Its processes end when it is dropped. What it claims is never taken as a proof.
pub struct ProgramAlgorithm {
    program: Program,
    time_limit: Duration,
    programs: Programs,
}

impl ProgramAlgorithm {
    /// `time_limit` is for each instance.
    pub fn new(program: Program, time_limit: Duration) -> Self {
        Self {
            program,
            time_limit,
            programs: Programs::default(),
        }
    }

    /// For a Python function, which is loaded from this results folder.
    pub fn kept_in(self, results: &Path) -> Self {
        Self {
            programs: Programs::new(results),
            ..self
        }
    }
}

impl Algorithm for ProgramAlgorithm {
    fn name(&self) -> &str {
        &self.program.name
    }

    fn supports(&self, _: Objective) -> bool {
        true
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn is_randomised(&self) -> bool {
        self.program.is_randomised
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let mut options = Options::default();
        options.time_limit = Some(self.time_limit);
        options.evaluation_limit = search.budget().evaluations_left();
        options.seed = if self.is_randomised() {
            search.seed()
        } else {
            0
        };
        let task = Task {
            program: &self.program,
            problem,
            decimals: 0,
            options: &options,
            memory_bytes: None,
            keeps_trace: false,
        };
        let mut conversation = Conversation::begin(&self.programs, task)
            .map_err(|failure| Halt::Failed(self.program.with_cause(failure.reason)))?;
        let ending = conversation.listen(search);
        if matches!(ending, Ending::CutOff(Limit::Interrupted)) {
            return Err(Limit::Interrupted.into());
        }
        let has_orders = conversation.has_orders;
        let verdict = conversation.end(&self.programs, ending);
        let reason = verdict.reason.unwrap_or_default();
        match verdict.status {
            Status::NotApplicable => Ok(Conclusion::NotApplicable(reason)),
            // A limit would make `solve` add a schedule of its own, which is not the program's.
            Status::Heuristic | Status::Limit if has_orders => Ok(Conclusion::Heuristic),
            Status::Heuristic => Err(Halt::Failed("it says that no order is feasible".into())),
            _ => Err(Halt::Failed(reason)),
        }
    }
}
