//! An untimed request, in which a persistent solver does the importing and compiling that it puts off
//! until its first run.

use std::io;
use std::time::{Duration, Instant};

use schedlab::{Instance, Job, Objective, Options, Problem, Status};
use schedlab_base::units::duration;

use super::log::Log;
use super::protocol::{LONGEST_LINE, Reply, Request};
use super::session::{Event, Limits, Readiness, Session};
use crate::study::program::Program;

/// The release, length, due date and weight. No instance of the study is shown ahead of its clock.
const JOBS: [(i64, i64, i64, i64); 6] = [
    (0, 7, 19, 2),
    (3, 2, 6, 5),
    (4, 9, 30, 1),
    (11, 4, 16, 3),
    (12, 6, 21, 4),
    (20, 3, 24, 2),
];
/// What the request asks for. The solver is ended only after its `startup_limit`.
const MOST_TIME: Duration = Duration::from_millis(250);
const MOST_EVALUATIONS: u64 = 1000;
/// A year, which stands for no limit and can still be added to a clock.
const MOST_PATIENCE: Duration = Duration::from_secs(365 * 24 * 3600);

/// A process gets one for each kind of request, since each may take it through other code.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct WarmUp {
    /// With the parameters.
    solver: String,
    objective: Objective,
    time_limit: Duration,
}

/// How a warm-up ended.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Warmth {
    Warm,
    /// The solver said that it failed, and its process can go on.
    Failed,
    /// The process crashed or hung.
    Lost,
}

impl WarmUp {
    pub(super) fn new(program: &Program, objective: Objective, time_limit: Duration) -> Self {
        Self {
            solver: program.name.clone(),
            objective,
            time_limit: time_limit.min(MOST_TIME),
        }
    }

    /// Also returns the cause of a failure.
    pub(super) fn run(
        &self,
        program: &Program,
        session: &mut Session,
    ) -> io::Result<(Warmth, String)> {
        session.reset_usage();
        session.send(&self.request(program)?, false)?;
        let limits = Limits {
            deadline: Instant::now() + program.startup_limit.min(MOST_PATIENCE),
            memory_bytes: None,
            longest_line: LONGEST_LINE,
        };
        let lost = |cause: String| Ok((Warmth::Lost, cause));
        let last_reply = loop {
            match session.next(limits)? {
                Event::Quiet => {}
                Event::Line(line) => match Reply::parse(&line, true) {
                    Ok(Some(reply)) if reply.status.is_some() => break reply,
                    Ok(_) => {}
                    Err(fault) => return lost(fault),
                },
                Event::Ended => return lost(session.log.with_last_words("its process ended")),
                Event::OutOfTime | Event::OutOfMemory | Event::OverlongLine => {
                    let limit = duration(program.startup_limit.as_secs_f64());
                    return lost(format!(
                        "it did not answer within its `startup_limit` of {limit}"
                    ));
                }
            }
        };
        if session.await_readiness(program.startup_limit)? != Readiness::Ready {
            return lost("it did not read another request".to_owned());
        }
        session.log = Log::default();
        if last_reply.status != Some(Status::Failed) {
            return Ok((Warmth::Warm, String::new()));
        }
        let reason = last_reply.reason.unwrap_or_default();
        let last_line = reason.lines().next_back().unwrap_or("it gave no reason");
        Ok((Warmth::Failed, last_line.to_owned()))
    }

    fn request(&self, program: &Program) -> io::Result<Vec<u8>> {
        let job =
            |(release, length, due, weight)| Job::new(release, length, due).with_weight(weight);
        let instance = Instance::new(JOBS.map(job).to_vec()).map_err(io::Error::other)?;
        let problem = Problem::new(&instance, self.objective).map_err(io::Error::other)?;
        let mut options = Options::default();
        options.time_limit = Some(self.time_limit);
        options.evaluation_limit = Some(MOST_EVALUATIONS);
        options.seed = u64::from(program.is_randomised);
        let mut request = Request::new(&problem, 0, &options, program.parameters.to_json());
        request.warm_up = true;
        Ok(request.to_line()?)
    }
}
