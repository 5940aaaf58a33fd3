//! Starts programs, and keeps the persistent ones ready between their runs.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use schedlab_base::error::note;
use schedlab_base::escape::terminal;
use schedlab_base::os::{Groups, most_open_files, was_told_to_stop};
use schedlab_base::units::duration;

use super::session::{Readiness, Session};
use super::warm_up::{WarmUp, Warmth};
use crate::study::program::{Program, set_environment};

/// The processes of a study's programs.
#[derive(Default)]
pub struct Programs {
    /// The results folder, from which Python's workers load their functions.
    results: Option<PathBuf>,
    groups: Arc<Groups>,
    /// Persistent processes that wait for a request, the longest waiting first.
    idle: Mutex<Vec<Worker>>,
    /// What the warm-up of each solver has been warned of.
    failed_warm_ups: Mutex<HashSet<(String, Warmth)>>,
}

/// A process of a solver.
pub(super) struct Worker {
    pub(super) session: Session,
    /// The solver's name and its command line. The points of a grid may share them.
    launch: Vec<String>,
    warm_ups: HashSet<WarmUp>,
    /// Whether it has shown that it keeps to the protocol.
    pub(super) has_answered: bool,
}

/// A program that never got as far as its request.
pub(super) struct FailedStart {
    pub(super) reason: String,
    pub(super) log: Option<String>,
    pub(super) was_told_to_stop: bool,
}

impl From<io::Error> for FailedStart {
    fn from(cause: io::Error) -> Self {
        Self {
            reason: format!("it could not be run: {cause}"),
            log: None,
            was_told_to_stop: false,
        }
    }
}

impl Programs {
    /// For the study whose results are in this folder.
    pub fn new(results: &Path) -> Self {
        Self {
            results: Some(results.to_owned()),
            ..Self::default()
        }
    }

    /// Ends every process, and lets no other start.
    pub fn end_all(&self) {
        locked(&self.idle).clear();
        self.groups.end_all();
    }

    /// Call it before a run is timed.
    pub(super) fn prepare(&self) -> io::Result<()> {
        self.groups.start_watchdog()
    }

    pub(super) fn start(&self, program: &Program, arguments: &[String]) -> io::Result<Worker> {
        let mut command = Command::new(&program.executable);
        command.args(arguments).current_dir(&program.folder);
        set_environment(&mut command, self.results.as_deref());
        Ok(Worker {
            session: Session::start(command, &self.groups)?,
            launch: launch_of(program, arguments),
            warm_ups: HashSet::new(),
            has_answered: false,
        })
    }

    /// A persistent process that waits for a request, and has had its warm-up if it is to have one.
    pub(super) fn warm_worker(
        &self,
        program: &Program,
        arguments: &[String],
        warm_up: WarmUp,
    ) -> Result<Worker, FailedStart> {
        let mut worker = self.ready_worker(program, arguments)?;
        let is_known_to_be_lost =
            || locked(&self.failed_warm_ups).contains(&(program.solver_name.clone(), Warmth::Lost));
        if !program.has_warm_up || worker.warm_ups.contains(&warm_up) || is_known_to_be_lost() {
            return Ok(worker);
        }
        let (warmth, cause) = warm_up.run(program, &mut worker.session)?;
        let is_news = warmth != Warmth::Warm
            && !self.groups.is_closed()
            && locked(&self.failed_warm_ups).insert((program.solver_name.clone(), warmth));
        if is_news {
            note!(
                "warning: the warm-up of `{}` on a tiny instance failed, so its first runs may be slow: {}",
                terminal(&program.solver_name),
                terminal(&cause)
            );
        }
        if warmth == Warmth::Lost {
            drop(worker);
            return self.ready_worker(program, arguments);
        }
        worker.warm_ups.insert(warm_up);
        worker.has_answered = true;
        Ok(worker)
    }

    fn ready_worker(&self, program: &Program, arguments: &[String]) -> Result<Worker, FailedStart> {
        let launch = launch_of(program, arguments);
        let waiting = {
            let mut idle = locked(&self.idle);
            let place = idle.iter().rposition(|worker| worker.launch == launch);
            place.map(|place| idle.remove(place))
        };
        // One that has ended or hung since its last answer costs no row.
        if let Some(mut worker) = waiting
            && worker.session.await_readiness(program.startup_limit)? == Readiness::Ready
        {
            return Ok(worker);
        }
        let mut worker = self.start(program, arguments)?;
        let readiness = worker.session.await_readiness(program.startup_limit)?;
        if readiness == Readiness::Ready {
            return Ok(worker);
        }
        let exit = worker.session.finish()?;
        let sentence = if readiness == Readiness::Ended {
            format!("it ended with {exit} before it read a request")
        } else {
            let limit = duration(program.startup_limit.as_secs_f64());
            let stage = if program.is_function {
                "finish its imports and its `setup`"
            } else {
                "begin to read"
            };
            format!("it did not {stage} within its `startup_limit` of {limit}")
        };
        Err(FailedStart {
            reason: worker.session.log.with_last_words(&sentence),
            log: worker.session.log.text(),
            was_told_to_stop: readiness == Readiness::Ended && was_told_to_stop(exit),
        })
    }

    /// Keeps a persistent process that has answered for a later run.
    pub(super) fn keep(&self, mut worker: Worker) {
        worker.has_answered = true;
        let mut idle = locked(&self.idle);
        if idle.len() >= most_idle_processes() {
            idle.remove(0);
        }
        idle.push(worker);
    }
}

fn launch_of(program: &Program, arguments: &[String]) -> Vec<String> {
    [std::slice::from_ref(&program.solver_name), arguments].concat()
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Each waiting process holds memory and four pipes. Together they may take a quarter of the open files.
fn most_idle_processes() -> usize {
    (most_open_files() / 16).clamp(4, 512) as usize
}
