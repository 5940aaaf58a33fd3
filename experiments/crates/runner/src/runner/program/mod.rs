//! Runs solvers that are programs, by the protocol of `docs/your-own-solver.md`.

mod conversation;
mod log;
mod protocol;
mod session;

use std::io::{self, Write};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use schedlab::{Limit, Options, Problem, Status};
use tempfile::NamedTempFile;

use self::conversation::{Conversation, Ending, Listener};
use self::protocol::{Reply, Request};
use self::session::{Limits, Readiness, Session};
use super::attempt::{Attempt, failed, row_of};
use super::case::Case;
use crate::study::plan::Run;
use crate::study::program::{Fillings, Program};
use schedlab_base::os::{Groups, most_open_files, was_told_to_stop};
use schedlab_base::units::duration;
use schedlab_results::tables::manifest::DEFAULT_TIME_LIMIT;
use schedlab_results::tables::record::RunRow;

/// How long a persistent program is given to get back to its input before it is measured.
const SETTLING_TIME: Duration = Duration::from_millis(5);
/// A program's orders are on time until its time limit times this.
const TOLERATED_TIME: f64 = 1.05;

/// The processes of a study's programs.
#[derive(Default)]
pub struct Programs {
    groups: Arc<Groups>,
    /// Persistent processes that wait for a request, the longest waiting first.
    idle: Mutex<Vec<Idle>>,
}

struct Idle {
    /// The solver's name and its command line. The points of a grid may share them.
    launch: Vec<String>,
    session: Session,
}

impl Programs {
    /// Ends every process, and lets no other start.
    pub fn end_all(&self) {
        self.idle().clear();
        self.groups.end_all();
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Idle>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn attempt(
        &self,
        program: &Program,
        run: &Run,
        options: &Options,
        problem: &Problem<'_>,
        case: &Case,
    ) -> Attempt {
        self.try_attempt(program, run, options, problem, case)
            .unwrap_or_else(|cause| failed(unrunnable(&cause)).into())
    }

    fn try_attempt(
        &self,
        program: &Program,
        run: &Run,
        options: &Options,
        problem: &Problem<'_>,
        case: &Case,
    ) -> io::Result<Attempt> {
        // A program has no work limit, so it always gets a time limit.
        let time_limit = options.time_limit.unwrap_or(DEFAULT_TIME_LIMIT);
        let decimals = case.units().time_decimals;
        let parameters = program.parameters.to_json();
        let request = Request::new(problem, decimals, time_limit, options.seed, &parameters);
        let request = request.to_line()?;
        let instance_file = program
            .needs_instance_file()
            .then(|| instance_file(problem))
            .transpose()?;
        let arguments = program.arguments(&Fillings {
            seed: options.seed,
            time_limit,
            instance: instance_file.as_ref().map(NamedTempFile::path),
        });
        let launch = [std::slice::from_ref(&program.solver_name), &arguments].concat();
        let start = || {
            let mut command = Command::new(&program.executable);
            command.args(&arguments).current_dir(&program.folder);
            Session::start(command, &self.groups)
        };
        self.groups.start_watchdog()?;

        let mut started = Instant::now();
        let mut session = if program.is_persistent {
            let mut session = match self.ready_session(program, &launch, start)? {
                Ok(session) => session,
                Err(failure) => return Ok(*failure),
            };
            session.reset_usage();
            started = Instant::now();
            session
        } else {
            start()?
        };
        session.send(&request, !program.is_persistent)?;
        let conversation = Conversation {
            session: &mut session,
            limits: Limits {
                // The margin lets a program that watches the clock hand in what it has.
                deadline: started + time_limit.mul_f64(TOLERATED_TIME) + Duration::from_millis(100),
                memory_bytes: run.program_memory_limit,
                longest_line: (16 << 20) + 32 * problem.instance().jobs().len(),
            },
            is_persistent: program.is_persistent,
            started,
            said: Reply::default(),
            was_told_to_stop: false,
        };
        let (mut attempt, can_go_on) = converse(conversation, options, problem, case)?;
        let in_time_s = TOLERATED_TIME * time_limit.as_secs_f64();
        let improvements = &attempt.row.improvements;
        if improvements
            .last()
            .is_some_and(|last| last.elapsed_s > in_time_s)
        {
            attempt.row.mark_late();
        }
        if can_go_on {
            let mut idle = self.idle();
            if idle.len() >= most_idle_processes() {
                idle.remove(0);
            }
            idle.push(Idle { launch, session });
        }
        Ok(attempt)
    }

    /// A persistent process that waits for a request, or the failed run of one that never got that far.
    fn ready_session(
        &self,
        program: &Program,
        launch: &[String],
        start: impl FnOnce() -> io::Result<Session>,
    ) -> io::Result<Result<Session, Box<Attempt>>> {
        let waiting = {
            let mut idle = self.idle();
            let place = idle.iter().rposition(|idle| idle.launch == launch);
            place.map(|place| idle.remove(place).session)
        };
        // One that has ended or hung since its last answer costs no row.
        if let Some(mut session) = waiting
            && session.await_readiness(program.startup_limit)? == Readiness::Ready
        {
            return Ok(Ok(session));
        }
        let mut session = start()?;
        let readiness = session.await_readiness(program.startup_limit)?;
        if readiness == Readiness::Ready {
            return Ok(Ok(session));
        }
        let exit = session.finish()?;
        let sentence = if readiness == Readiness::Ended {
            format!("it ended with {exit} before it read a request")
        } else {
            let limit = duration(program.startup_limit.as_secs_f64());
            format!("it did not begin to read within its `startup_limit` of {limit}")
        };
        Ok(Err(Box::new(Attempt {
            row: RunRow {
                log: session.log.text(),
                ..failed(session.log.with_last_words(&sentence))
            },
            was_suspended: false,
            was_told_to_stop: readiness == Readiness::Ended && was_told_to_stop(exit),
        })))
    }
}

/// Hears the answer to a request that has been sent. Also says whether the process can take another.
fn converse(
    mut conversation: Conversation<'_>,
    options: &Options,
    problem: &Problem<'_>,
    case: &Case,
) -> io::Result<(Attempt, bool)> {
    // The conversation keeps the time itself, since it must end the process.
    let mut options = options.clone();
    options.time_limit = None;
    options.work_limit = None;
    let head_start = conversation.started.elapsed().as_secs_f64();
    let listener = Listener::new(&mut conversation);
    let outcome = schedlab::solve(&listener, problem, &options);
    let ending = listener.into_ending();
    let wall_s = conversation.started.elapsed().as_secs_f64();
    let mut row = RunRow {
        work: None,
        nodes: None,
        wall_s,
        reported_s: conversation.said.seconds,
        ..row_of(outcome, case)
    };
    let Some(mut ending) = ending else {
        return Ok((row.into(), false));
    };
    let mut can_go_on = conversation.is_persistent && matches!(ending, Ending::Answered);
    if can_go_on {
        conversation.session.await_readiness(SETTLING_TIME)?;
    }
    conversation.session.sample();
    if conversation
        .session
        .exceeds(conversation.limits.memory_bytes)
        && can_go_on
    {
        ending = Ending::CutOff(Limit::Memory);
        can_go_on = false;
    }

    let verdict = conversation.verdict(ending, !row.points.is_empty());
    row.status = verdict.status.name().to_owned();
    row.claim = verdict.claim.map(|claim| claim.name().to_owned());
    row.reason = verdict.reason;
    if matches!(verdict.status, Status::Failed | Status::NotApplicable) {
        row.points.clear();
        row.orders.clear();
        row.improvements.clear();
    }
    for improvement in &mut row.improvements {
        improvement.elapsed_s += head_start;
        improvement.work = None;
    }
    let usage = conversation.session.usage();
    row.cpu_s = usage.map(|usage| usage.cpu_s);
    row.peak_bytes = usage.map(|usage| usage.peak_bytes).filter(|&peak| peak > 0);
    row.log = std::mem::take(&mut conversation.session.log).text();
    let attempt = Attempt {
        row,
        was_suspended: conversation.session.was_suspended(),
        was_told_to_stop: conversation.was_told_to_stop,
    };
    Ok((attempt, can_go_on))
}

/// The jobs of the request, as the CSV that `{instance}` names.
fn instance_file(problem: &Problem<'_>) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix("schedlab-instance-")
        .suffix(".csv")
        .tempfile()?;
    let instance = super::case::without_start(problem.instance());
    file.write_all(schedlab_formats::output::instance_csv::to_string(&instance).as_bytes())?;
    Ok(file)
}

/// Each waiting process holds memory and four pipes. Together they may take a quarter of the open files.
fn most_idle_processes() -> usize {
    (most_open_files() / 16).clamp(4, 512) as usize
}

fn unrunnable(cause: &io::Error) -> String {
    format!("it could not be run: {cause}")
}
