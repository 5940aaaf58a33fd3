//! A generator in any language, by the protocol of `docs/studies.md`.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use schedlab_base::error::note;
use schedlab_base::escape::terminal;
use schedlab_base::os::{Groups, Output, Process};
use schedlab_base::units::{counted, duration};
use schedlab_formats::input::{Loaded, ReadOptions, read_bytes};
use serde::{Deserialize, Serialize};

use super::files::advise_keys;
use super::generator::{InstanceRequest, plain_text};
use super::placeholders;
use super::program::{fault_of_first_line, find_program, set_environment};

/// The placeholder for the number of jobs.
pub(super) const SIZE: &str = "n";
const BETWEEN_LOOKS: Duration = Duration::from_millis(2);
const MOST_IDLE_PROCESSES: usize = 8;
const KEPT_ERROR_BYTES: usize = 600;

pub(super) struct GeneratorProgram {
    pub(super) command: Vec<String>,
    pub(super) folder: PathBuf,
    pub(super) is_persistent: bool,
    pub(super) time_limit: Duration,
    /// Added to the time for a persistent program's first instance.
    pub(super) startup_limit: Duration,
    pub(super) reading: ReadOptions,
    /// The warnings about its output that have been printed.
    pub(super) warnings: Mutex<HashSet<String>>,
}

/// The processes of generators. They end when this is dropped.
#[derive(Default)]
pub struct GeneratorProcesses {
    /// Persistent ones that wait for a request, the longest waiting first.
    idle: Mutex<Vec<Running>>,
    groups: Arc<Groups>,
    /// The results folder, in which Python keeps its functions.
    results: Option<PathBuf>,
    interrupted: Arc<AtomicBool>,
}

struct Running {
    command: Vec<String>,
    process: Process,
    output: Output,
    /// The bytes at the start of `output.stdout` that are known to hold no line break.
    searched: usize,
}

#[derive(Serialize)]
struct RequestLine<'a> {
    protocol: u32,
    #[serde(flatten)]
    request: &'a InstanceRequest,
}

/// What a persistent program answers in place of jobs.
#[derive(Deserialize)]
struct Refusal {
    error: String,
}

impl GeneratorProcesses {
    /// Nothing is waited for once `interrupted` is set.
    pub fn new(results: Option<PathBuf>, interrupted: Arc<AtomicBool>) -> Self {
        Self {
            results,
            interrupted,
            ..Self::default()
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Running>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_idle(&self, command: &[String]) -> Option<Running> {
        let mut idle = self.idle();
        let place = idle.iter().position(|running| running.command == command)?;
        Some(idle.remove(place))
    }

    fn keep_idle(&self, running: Running) {
        let mut idle = self.idle();
        if idle.len() >= MOST_IDLE_PROCESSES {
            idle.remove(0);
        }
        idle.push(running);
    }
}

impl GeneratorProgram {
    pub(super) fn generate(
        &self,
        family: &str,
        request: &InstanceRequest,
        processes: &GeneratorProcesses,
    ) -> Result<Loaded, String> {
        let value_of = |name: &str| match name {
            SIZE => Some(request.n.to_string()),
            placeholders::SEED => Some(request.seed.to_string()),
            _ => request.parameters.get(name).map(plain_text),
        };
        let filled = |word: &String| placeholders::fill(word, value_of);
        let command: Vec<String> = self.command.iter().map(filled).collect();
        let mut time_limit = self.time_limit;
        let mut running = match processes.take_idle(&command) {
            Some(running) => running,
            None => {
                if self.is_persistent {
                    time_limit = time_limit.saturating_add(self.startup_limit);
                }
                self.start(command, processes)?
            }
        };
        let answer = self.ask(&mut running, request, time_limit, &processes.interrupted);
        let answer = answer.map_err(|cause| running.with_last_words(&cause.to_string()))?;
        if self.is_persistent {
            processes.keep_idle(running);
        }
        if let Ok(Refusal { error }) = serde_json::from_slice(&answer) {
            return Err(printable(&error));
        }
        let read = read_bytes(
            answer,
            &format!("the output of `{}`", terminal(family)),
            &self.reading,
        );
        let (mut instances, warnings) = read.map_err(|cause| advise_keys(cause, "`command`"))?;
        let mut printed = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in warnings
            .into_iter()
            .filter(|warning| printed.insert(warning.clone()))
        {
            note!("warning: {warning}");
        }
        match instances.len() {
            1 => Ok(instances.remove(0)),
            count => Err(format!(
                "it printed {}, and must print one",
                counted(count, "instance")
            )),
        }
    }

    fn start(&self, words: Vec<String>, processes: &GeneratorProcesses) -> Result<Running, String> {
        let program = terminal(&words[0]);
        let executable = find_program(&words[0], &self.folder).ok_or_else(|| {
            format!(
                "the program `{program}` is not found; for one beside the study write ./{program}"
            )
        })?;
        let mut command = Command::new(&executable);
        command.args(&words[1..]).current_dir(&self.folder);
        set_environment(&mut command, processes.results.as_deref());
        let groups = &processes.groups;
        let started = groups
            .start_watchdog()
            .and_then(|()| Process::start(command, groups));
        let process = started.map_err(|cause| {
            let cause = fault_of_first_line(&executable).unwrap_or_else(|| cause.to_string());
            format!("`{program}` could not be run: {cause}")
        })?;
        Ok(Running {
            command: words,
            process,
            output: Output::default(),
            searched: 0,
        })
    }

    /// Returns a persistent program's next line of JSON, or all that any other prints.
    fn ask(
        &self,
        running: &mut Running,
        request: &InstanceRequest,
        time_limit: Duration,
        interrupted: &AtomicBool,
    ) -> io::Result<Vec<u8>> {
        let mut line = serde_json::to_vec(&RequestLine {
            protocol: 1,
            request,
        })?;
        line.push(b'\n');
        running.output.stderr.clear();
        running.process.send(&line)?;
        if !self.is_persistent {
            running.process.end_input()?;
        }
        let most_bytes = (64 << 20) + 200 * request.n;
        let started = Instant::now();
        loop {
            // Asked first, so that all it printed is in the pipes by the time they are found empty.
            let has_ended = running.process.has_ended();
            let has_heard = running.listen()?;
            if self.is_persistent
                && let Some(answer) = running.take_json_line()
            {
                return Ok(answer);
            }
            let cause = if has_ended && !has_heard {
                let exit = running.process.finish()?;
                if exit.success() && !self.is_persistent {
                    return Ok(std::mem::take(&mut running.output.stdout));
                }
                format!("it ended with {exit}")
            } else if running.output.stdout.len() > most_bytes {
                format!("it printed more than {} MiB", most_bytes >> 20)
            } else if started.elapsed() > time_limit {
                let limit = duration(self.time_limit.as_secs_f64());
                format!("it gave no jobs within its `time_limit` of {limit}")
            } else if interrupted.load(Ordering::SeqCst) {
                "interrupted".to_owned()
            } else {
                continue;
            };
            return Err(io::Error::other(cause));
        }
    }
}

impl Running {
    /// Waits a moment for output, and says whether there was any.
    fn listen(&mut self) -> io::Result<bool> {
        let has_heard = self.process.exchange(BETWEEN_LOOKS, &mut self.output)?;
        let errors = &mut self.output.stderr;
        errors.drain(..errors.len().saturating_sub(KEPT_ERROR_BYTES));
        Ok(has_heard)
    }

    /// Skips other lines, such as a library's greeting.
    fn take_json_line(&mut self) -> Option<Vec<u8>> {
        let printed = &mut self.output.stdout;
        while let Some(place) = printed[self.searched..]
            .iter()
            .position(|&byte| byte == b'\n')
        {
            let line: Vec<u8> = printed.drain(..=self.searched + place).collect();
            self.searched = 0;
            if line.trim_ascii_start().starts_with(b"{") {
                return Some(line);
            }
        }
        self.searched = printed.len();
        None
    }

    fn with_last_words(&self, cause: &str) -> String {
        match String::from_utf8_lossy(&self.output.stderr).trim() {
            "" => cause.to_owned(),
            errors => format!(
                "{cause}; the end of its standard error:\n{}",
                printable(errors)
            ),
        }
    }
}

/// Keeps the lines apart, but no other control character.
fn printable(text: &str) -> String {
    text.lines().map(terminal).collect::<Vec<_>>().join("\n")
}
