//! A program's run in a study, from its request to its row.

use std::sync::{Mutex, PoisonError};

use schedlab::{Algorithm, Conclusion, Halt, Objective, Options, Problem, Search, Status};
use schedlab_results::tables::record::RunRow;

use super::conversation::{Conversation, Ending, Task};
use super::pool::Programs;
use crate::runner::attempt::{Attempt, failed, row_of};
use crate::runner::case::Case;
use crate::study::plan::Run;
use crate::study::program::Program;

impl Programs {
    pub fn attempt(
        &self,
        program: &Program,
        run: &Run,
        options: &Options,
        problem: &Problem<'_>,
        case: &Case,
    ) -> Attempt {
        let task = Task {
            program,
            problem,
            decimals: case.units().time_decimals,
            options,
            memory_bytes: run.program_memory_limit,
            keeps_trace: true,
        };
        match Conversation::begin(self, task) {
            Ok(conversation) => self.converse(conversation, task, case),
            Err(failure) => Attempt {
                row: RunRow {
                    log: failure.log,
                    ..failed(program.with_cause(failure.reason))
                },
                was_suspended: false,
                was_told_to_stop: failure.was_told_to_stop,
            },
        }
    }

    fn converse(&self, conversation: Conversation<'_>, task: Task<'_>, case: &Case) -> Attempt {
        // The conversation keeps the time itself, since it must end the process.
        let mut options = task.options.clone();
        options.time_limit = None;
        options.work_limit = None;
        let started = conversation.started;
        let listener = Listener(Mutex::new((conversation, None)));
        let head_start = started.elapsed().as_secs_f64();
        let outcome = schedlab::solve(&listener, task.problem, &options);
        let wall_s = started.elapsed().as_secs_f64();
        let heard = listener.0.into_inner();
        let (conversation, ending) = heard.unwrap_or_else(PoisonError::into_inner);

        let counts_evaluations = conversation.counts_evaluations();
        let evaluations: Vec<u64> = outcome
            .improvements
            .iter()
            .map(|one| one.evaluations)
            .collect();
        let mut row = RunRow {
            work: None,
            nodes: None,
            wall_s,
            evaluations: outcome.evaluations.filter(|_| counts_evaluations),
            ..row_of(outcome, case)
        };
        // Without one, `solve` has settled the instance unheard, because no order is feasible.
        let Some(ending) = ending else {
            return row.into();
        };
        let verdict = conversation.end(self, ending);
        row.status = verdict.status.name().to_owned();
        row.claim = verdict.claim.map(|claim| claim.name().to_owned());
        row.reason = verdict.reason;
        row.reported_s = verdict.reported_s;
        row.log = verdict.log;
        row.cpu_s = verdict.usage.map(|usage| usage.cpu_s);
        row.peak_bytes = verdict
            .usage
            .map(|usage| usage.peak_bytes)
            .filter(|&peak| peak > 0);
        if matches!(verdict.status, Status::Failed | Status::NotApplicable) {
            row.points.clear();
            row.orders.clear();
            row.improvements.clear();
        }
        for (improvement, evaluations) in row.improvements.iter_mut().zip(evaluations) {
            improvement.elapsed_s += head_start;
            improvement.work = None;
            improvement.evaluations = counts_evaluations.then_some(evaluations);
        }
        let in_time_s = task.tolerated_time().as_secs_f64();
        let last = row.improvements.last();
        let is_late = last.is_some_and(|last| last.elapsed_s > in_time_s);
        row.late = Some(is_late);
        if is_late {
            let earlier = row.reason.map(|reason| reason + "; ").unwrap_or_default();
            row.reason = Some(earlier + "its best order came after the time limit");
        }
        Attempt {
            row,
            was_suspended: verdict.was_suspended,
            was_told_to_stop: verdict.was_told_to_stop,
        }
    }
}

/// Runs a conversation under [`schedlab::solve`], so that every order meets the checker, and keeps how it ended.
struct Listener<'a>(Mutex<(Conversation<'a>, Option<Ending>)>);

impl Algorithm for Listener<'_> {
    fn name(&self) -> &str {
        "program"
    }

    fn supports(&self, _: Objective) -> bool {
        true
    }

    /// If it ignores them, the checker refuses its orders.
    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn run(&self, _: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let (conversation, ending) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *ending = Some(conversation.listen(search));
        // A limit would make `solve` add a schedule of its own, which is not the program's.
        Ok(Conclusion::Heuristic)
    }
}
