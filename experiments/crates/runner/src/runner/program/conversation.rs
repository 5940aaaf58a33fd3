//! One request and its answer.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use schedlab::{Halt, Limit, Options, Problem, Search, Status};
use schedlab_base::os::{Usage, was_told_to_stop};
use schedlab_formats::output::instance_csv;
use tempfile::NamedTempFile;

use super::log::{ending, printable};
use super::pool::{FailedStart, Programs, Worker};
use super::protocol::{LONGEST_LINE, Reply, Request, fault_of, time_limit_of};
use super::session::{Event, Limits};
use super::warm_up::WarmUp;
use crate::runner::case::without_start;
use crate::study::program::{Fillings, Program};

const MOST_LINES: usize = 10_000_000;
const MOST_REASON_CHARACTERS: usize = 4000;

/// How long a persistent program is given to get back to its input before it is measured.
const SETTLING_TIME: Duration = Duration::from_millis(5);
/// A program's orders are on time until its time limit times this.
const TOLERATED_TIME: f64 = 1.05;
/// This further margin lets a program that watches the clock hand in what it has.
const MARGIN: Duration = Duration::from_millis(100);
/// A budget asks whether it is interrupted once in so many steps.
const STEPS_TO_NOTICE_INTERRUPT: usize = 4096;

/// What a program is to do.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) program: &'a Program,
    pub(super) problem: &'a Problem<'a>,
    pub(super) decimals: u32,
    /// With the seed, and the limits on time and evaluations.
    pub(super) options: &'a Options,
    pub(super) memory_bytes: Option<u64>,
    /// Whether the moments of its improvements are stored.
    pub(super) keeps_trace: bool,
}

impl Task<'_> {
    pub(super) fn tolerated_time(&self) -> Duration {
        time_limit_of(self.options).mul_f64(TOLERATED_TIME)
    }
}

/// How an answer ended.
pub(super) enum Ending {
    /// The program exited with 0, or a persistent one gave its status.
    Answered,
    CutOff(Limit),
    Failed(String),
}

/// What a row says of a program's run.
pub(super) struct Verdict {
    pub(super) status: Status,
    pub(super) claim: Option<Status>,
    pub(super) reason: Option<String>,
    pub(super) reported_s: Option<f64>,
    pub(super) usage: Option<Usage>,
    pub(super) log: Option<String>,
    pub(super) was_suspended: bool,
    /// Whether the program was ended from outside, as when a cluster ends the whole job.
    pub(super) was_told_to_stop: bool,
}

pub(super) struct Conversation<'a> {
    task: Task<'a>,
    worker: Worker,
    pub(super) started: Instant,
    pub(super) has_orders: bool,
    /// The latest value of each key but `order`.
    said: Reply,
    has_spent_evaluations: bool,
    was_told_to_stop: bool,
    /// It is removed when the conversation ends.
    _instance_file: Option<NamedTempFile>,
}

impl<'a> Conversation<'a> {
    /// Finds a process, starts the clock and sends the request.
    pub(super) fn begin(programs: &Programs, task: Task<'a>) -> Result<Self, FailedStart> {
        let program = task.program;
        let time_limit = time_limit_of(task.options);
        let parameters = program.parameters.to_json();
        let request = Request::new(task.problem, task.decimals, task.options, parameters);
        let request = request.to_line().map_err(io::Error::from)?;
        let instance_file = program
            .needs_instance_file()
            .then(|| instance_file(task.problem));
        let instance_file = instance_file.transpose()?;
        let arguments = program.arguments(&Fillings {
            seed: task.options.seed,
            time_limit,
            evaluation_limit: task.options.evaluation_limit,
            instance: instance_file.as_ref().map(NamedTempFile::path),
        });
        programs.prepare()?;

        let mut started = Instant::now();
        let mut worker = if program.is_persistent {
            let warm_up = WarmUp::new(program, task.problem.objective(), time_limit);
            let mut worker = programs.warm_worker(program, &arguments, warm_up)?;
            worker.session.reset_usage();
            started = Instant::now();
            worker
        } else {
            programs.start(program, &arguments)?
        };
        worker.session.send(&request, !program.is_persistent)?;
        Ok(Self {
            task,
            worker,
            started,
            has_orders: false,
            said: Reply::default(),
            has_spent_evaluations: false,
            was_told_to_stop: false,
            _instance_file: instance_file,
        })
    }

    /// Hands each order to `search` as it arrives, until the answer ends.
    pub(super) fn listen(&mut self, search: &mut Search<'_>) -> Ending {
        let limits = Limits {
            deadline: self.started + self.task.tolerated_time() + MARGIN,
            memory_bytes: self.task.memory_bytes,
            longest_line: LONGEST_LINE + 32 * self.task.problem.instance().jobs().len(),
        };
        for _ in 0..MOST_LINES {
            let heard = match self.worker.session.next(limits) {
                Ok(Event::Line(line)) => self.hear(&line, search),
                // A study ends its programs itself.
                Ok(Event::Quiet) if self.task.keeps_trace => Ok(()),
                Ok(Event::Quiet) => {
                    let spent = search.budget().spend(STEPS_TO_NOTICE_INTERRUPT);
                    spent.map_err(Ending::CutOff)
                }
                Ok(Event::OverlongLine) => Err(Ending::Failed(format!(
                    "it printed a line of over {} bytes",
                    limits.longest_line
                ))),
                Ok(Event::OutOfTime) => Err(Ending::CutOff(Limit::Time)),
                Ok(Event::OutOfMemory) => Err(Ending::CutOff(Limit::Memory)),
                Ok(Event::Ended) => Err(self.ending_by_exit().unwrap_or_else(unrunnable)),
                Err(cause) => Err(unrunnable(cause)),
            };
            if let Err(ending) = heard {
                return ending;
            }
        }
        Ending::Failed(format!("it printed over {MOST_LINES} lines"))
    }

    fn ending_by_exit(&mut self) -> io::Result<Ending> {
        let session = &mut self.worker.session;
        let exit = session.finish()?;
        self.was_told_to_stop = was_told_to_stop(exit);
        let program = self.task.program;
        let sentence = if program.is_function {
            format!("its worker process ended with {exit} before the function returned")
        } else if !exit.success() {
            format!("it ended with {exit}")
        } else if program.is_persistent {
            "it ended before it gave a line with a `status`".to_owned()
        } else {
            return Ok(Ending::Answered);
        };
        let reason = session.log.with_last_words(&sentence);
        Ok(Ending::Failed(program.with_cause(reason)))
    }

    /// An error is the end of the answer, good or bad.
    fn hear(&mut self, line: &[u8], search: &mut Search<'_>) -> Result<(), Ending> {
        let is_persistent = self.task.program.is_persistent;
        let Some(reply) = Reply::parse(line, is_persistent).map_err(Ending::Failed)? else {
            self.worker.session.log.add(line);
            return Ok(());
        };
        self.said.evaluations = reply.evaluations.or(self.said.evaluations);
        let budget = search.budget();
        let new_evaluations = match reply.evaluations {
            Some(count) => count.saturating_sub(budget.evaluations()),
            None => u64::from(reply.order.is_some()),
        };
        budget
            .count_evaluations(new_evaluations)
            .map_err(Ending::CutOff)?;
        self.has_spent_evaluations = budget.evaluations_left() == Some(0);
        if let Some(order) = reply.order {
            self.offer(&order, search)?;
        }
        let reason = reply
            .reason
            .map(|reason| printable(&ending(&reason, MOST_REASON_CHARACTERS)));
        self.said.status = reply.status.or(self.said.status);
        self.said.seconds = reply.seconds.or(self.said.seconds);
        self.said.reason = reason.or(self.said.reason.take());
        if is_persistent && self.said.status.is_some() {
            return Err(Ending::Answered);
        }
        Ok(())
    }

    fn offer(&mut self, order: &[usize], search: &mut Search<'_>) -> Result<(), Ending> {
        if self.task.keeps_trace {
            // Improvements are thinned by work, which a program does not count. Evaluations stand in where
            // the trace must repeat, and microseconds elsewhere.
            let budget = search.budget();
            let progress = match self.task.options.evaluation_limit {
                Some(_) => budget.evaluations(),
                None => self.started.elapsed().as_micros() as u64,
            };
            let spent = budget.spend(progress.saturating_sub(budget.work()) as usize);
            spent.map_err(Ending::CutOff)?;
        }
        search.offer_evaluated(order).map_err(|halt| match halt {
            Halt::Limit(limit) => Ending::CutOff(limit),
            _ => Ending::Failed(fault_of(self.task.problem, order).unwrap_or_default()),
        })?;
        self.has_orders = true;
        Ok(())
    }

    /// The bare number of its orders says little of a program, unless a limit holds it to that.
    pub(super) fn counts_evaluations(&self) -> bool {
        self.said.evaluations.is_some() || self.task.options.evaluation_limit.is_some()
    }

    /// Measures the process, and leaves it to `programs` if it can take another request.
    pub(super) fn end(mut self, programs: &Programs, mut ending: Ending) -> Verdict {
        let session = &mut self.worker.session;
        let mut can_go_on = self.task.program.is_persistent
            && matches!(ending, Ending::Answered)
            && session.await_readiness(SETTLING_TIME).is_ok();
        session.sample();
        if can_go_on && session.exceeds(self.task.memory_bytes) {
            ending = Ending::CutOff(Limit::Memory);
            can_go_on = false;
        }
        let (status, reason) = self.status_and_reason(ending);
        let is_claim = |said: &Status| matches!(said, Status::Optimal | Status::Infeasible);
        let session = &mut self.worker.session;
        let verdict = Verdict {
            status,
            claim: self
                .said
                .status
                .filter(|said| status == Status::Heuristic && is_claim(said)),
            reason,
            reported_s: self.said.seconds,
            usage: session.usage(),
            log: std::mem::take(&mut session.log).text(),
            was_suspended: session.was_suspended(),
            was_told_to_stop: self.was_told_to_stop,
        };
        if can_go_on {
            programs.keep(self.worker);
        }
        verdict
    }

    fn status_and_reason(&self, ending: Ending) -> (Status, Option<String>) {
        let log = &self.worker.session.log;
        let own_reason_or = |otherwise: String| self.said.reason.clone().unwrap_or(otherwise);
        let (status, reason) = match (ending, self.said.status) {
            (Ending::CutOff(limit), _) => (Status::Limit, self.with_advice(limit)),
            (Ending::Failed(reason), Some(Status::Failed)) => {
                (Status::Failed, own_reason_or(reason))
            }
            (Ending::Failed(reason), _) => (Status::Failed, reason),
            (Ending::Answered, Some(Status::Failed)) => (
                Status::Failed,
                own_reason_or(log.with_last_words("it says that it failed")),
            ),
            (Ending::Answered, Some(Status::NotApplicable)) => (
                Status::NotApplicable,
                own_reason_or("it declined the instance".to_owned()),
            ),
            (Ending::Answered, Some(Status::Limit)) if self.has_spent_evaluations => {
                (Status::Limit, own_reason_or(Limit::Evaluations.to_string()))
            }
            (Ending::Answered, Some(Status::Limit)) => {
                (Status::Limit, own_reason_or(Limit::Time.to_string()))
            }
            (Ending::Answered, said) if self.has_orders || said == Some(Status::Infeasible) => {
                return (Status::Heuristic, self.said.reason.clone());
            }
            (Ending::Answered, _) => (
                Status::Failed,
                log.with_last_words("it ended without giving an order"),
            ),
        };
        (status, Some(reason))
    }

    /// What this kind of solver can do about a run that was cut off without a schedule.
    fn with_advice(&self, limit: Limit) -> String {
        let program = self.task.program;
        let advice = match limit {
            Limit::Time | Limit::Evaluations if self.has_orders => return limit.to_string(),
            Limit::Evaluations => {
                "print each better order at once, with the `evaluations` until then"
            }
            Limit::Time if program.is_function && !program.has_warm_up => {
                "yield orders as you find them or call `request.evaluate`, and leave `warm_up` on"
            }
            Limit::Time if program.is_function => {
                "yield orders as you find them or call `request.evaluate`, and move slow preparations into `setup`"
            }
            Limit::Time if program.is_persistent && !self.worker.has_answered => {
                "a persistent solver must read line by line, and flush; if only its first run is slow, set `warm_up = true`"
            }
            Limit::Time if program.is_persistent => {
                "hand in each better order as soon as it is found"
            }
            Limit::Time => {
                "print and flush each better order at once; the start of a program is timed unless it is `persistent`"
            }
            _ => return limit.to_string(),
        };
        format!("{limit} before any order came; {advice}")
    }
}

fn unrunnable(cause: io::Error) -> Ending {
    Ending::Failed(FailedStart::from(cause).reason)
}

/// The jobs of the request, as the CSV that `{instance}` names.
fn instance_file(problem: &Problem<'_>) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix("schedlab-instance-")
        .suffix(".csv")
        .tempfile()?;
    let instance = without_start(problem.instance());
    file.write_all(instance_csv::to_string(&instance).as_bytes())?;
    Ok(file)
}
