//! A running program, read line by line within limits on time, memory and output.

use std::io;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::log::Log;
use schedlab_base::os::{Groups, Output, Process, Usage, thread_seconds};

const SHORTEST_WAIT: Duration = Duration::from_micros(30);
const LEAST_BETWEEN_SAMPLES: Duration = Duration::from_millis(1);
const MOST_BETWEEN_SAMPLES: Duration = Duration::from_millis(20);
const MOST_SILENCE: Duration = Duration::from_millis(100);
/// More than enough to empty both pipes of a program that has ended.
const MOST_READS_AFTER_END: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub deadline: Instant,
    pub memory_bytes: Option<u64>,
    pub longest_line: usize,
}

pub(super) enum Event {
    Line(Vec<u8>),
    /// Nothing has happened for a while.
    Quiet,
    OverlongLine,
    Ended,
    OutOfTime,
    OutOfMemory,
}

/// What became of waiting for a persistent program to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readiness {
    Ready,
    Ended,
    NotYet,
}

pub(super) struct Session {
    process: Process,
    output: Output,
    /// The bytes at the start of `output.stdout` that were handed out as lines.
    taken: usize,
    /// Those that are known to hold no further line break.
    searched: usize,
    pub log: Log,
    has_ended: bool,
    is_probed: bool,
    started: Instant,
    next_sample: Instant,
    cpu_s_before: f64,
    usage: Option<Usage>,
    was_suspended: bool,
}

impl Session {
    pub(super) fn start(command: Command, groups: &Arc<Groups>) -> io::Result<Self> {
        Ok(Self {
            process: Process::start(command, groups)?,
            output: Output::default(),
            taken: 0,
            searched: 0,
            log: Log::default(),
            has_ended: false,
            is_probed: false,
            started: Instant::now(),
            next_sample: Instant::now(),
            cpu_s_before: 0.0,
            usage: None,
            was_suspended: false,
        })
    }

    /// Sends one space, which a reader of JSON ignores, and waits until the program has read it. It is
    /// then waiting for a request, so its start-up is over and all that it has printed belongs to the past.
    pub(super) fn await_readiness(&mut self, patience: Duration) -> io::Result<Readiness> {
        if !std::mem::replace(&mut self.is_probed, true) {
            self.process.send(b" ")?;
        }
        let started = Instant::now();
        loop {
            let readiness = if self.has_ended || self.process.has_ended() {
                Some(Readiness::Ended)
            } else if self.process.has_read_its_input()? {
                Some(Readiness::Ready)
            } else {
                (started.elapsed() >= patience).then_some(Readiness::NotYet)
            };
            match readiness {
                Some(_) => self.drain()?,
                None => drop(self.exchange(wait_after(started))?),
            }
            self.log.add(&self.output.stdout[self.taken..]);
            self.taken = self.output.stdout.len();
            self.searched = self.taken;
            if let Some(readiness) = readiness {
                return Ok(readiness);
            }
        }
    }

    /// Lets a persistent program's time and memory count from now on.
    pub(super) fn reset_usage(&mut self) {
        self.process.was_suspended();
        self.was_suspended = false;
        self.process.reset_peak_memory();
        self.usage = self.process.sample();
        self.cpu_s_before = self.usage.map_or(0.0, |usage| usage.cpu_s);
        self.started = Instant::now();
        self.next_sample = self.started + LEAST_BETWEEN_SAMPLES;
    }

    pub(super) fn send(&mut self, request: &[u8], is_last: bool) -> io::Result<()> {
        self.is_probed = false;
        self.process.send(request)?;
        if is_last {
            self.process.end_input()?;
        }
        Ok(())
    }

    pub(super) fn next(&mut self, limits: Limits) -> io::Result<Event> {
        let called = Instant::now();
        let mut quiet_since = called;
        loop {
            if self.exceeds(limits.memory_bytes) {
                return Ok(Event::OutOfMemory);
            }
            if let Some(line) = self.take_line() {
                return Ok(Event::Line(line));
            }
            if self.output.stdout.len() - self.taken > limits.longest_line {
                return Ok(Event::OverlongLine);
            }
            if self.has_ended {
                return Ok(Event::Ended);
            }
            let now = Instant::now();
            self.has_ended = self.process.has_ended();
            if self.has_ended || now >= self.next_sample {
                self.sample();
            }
            if self.has_ended {
                self.drain()?;
            } else if now >= limits.deadline {
                return Ok(Event::OutOfTime);
            } else if now - called >= MOST_SILENCE {
                return Ok(Event::Quiet);
            } else {
                let patience = if self.process.has_closed_its_output() {
                    wait_after(quiet_since)
                } else {
                    self.next_sample
                        .min(limits.deadline)
                        .saturating_duration_since(now)
                };
                if self.exchange(patience)? {
                    quiet_since = Instant::now();
                }
            }
        }
    }

    fn take_line(&mut self) -> Option<Vec<u8>> {
        let bytes = &self.output.stdout;
        let line_break = bytes[self.searched..]
            .iter()
            .position(|&byte| byte == b'\n');
        self.searched = line_break.map_or(bytes.len(), |place| self.searched + place + 1);
        let is_whole = line_break.is_some() || (self.has_ended && self.taken < bytes.len());
        is_whole.then(|| {
            let start = std::mem::replace(&mut self.taken, self.searched);
            bytes[start..self.taken].to_vec()
        })
    }

    fn exchange(&mut self, patience: Duration) -> io::Result<bool> {
        self.output.stdout.drain(..self.taken);
        self.searched -= std::mem::take(&mut self.taken);
        let was_ready = self.process.exchange(patience, &mut self.output)?;
        self.log.add(&self.output.stderr);
        self.output.stderr.clear();
        Ok(was_ready)
    }

    /// Takes what is in the pipes now. A descendant may hold them open, so their end is not awaited.
    fn drain(&mut self) -> io::Result<()> {
        for _ in 0..MOST_READS_AFTER_END {
            if !self.exchange(Duration::ZERO)? {
                break;
            }
        }
        Ok(())
    }

    /// Samples are taken so often that at most the last twentieth of a run goes unseen. Where one is
    /// costly, as of many large processes, they are spaced out to take a tenth of a core at most.
    pub(super) fn sample(&mut self) {
        let cpu_s_before = thread_seconds();
        self.was_suspended |= self.process.was_suspended();
        if let Some(now) = self.process.sample() {
            let usage = self.usage.get_or_insert_default();
            usage.cpu_s = usage.cpu_s.max(now.cpu_s);
            usage.peak_bytes = usage.peak_bytes.max(now.peak_bytes);
        }
        let cost = Duration::from_secs_f64((thread_seconds() - cpu_s_before).max(0.0));
        let pause =
            (self.started.elapsed() / 20).clamp(LEAST_BETWEEN_SAMPLES, MOST_BETWEEN_SAMPLES);
        self.next_sample = Instant::now() + pause.max(10 * cost);
    }

    pub(super) fn exceeds(&self, memory_bytes: Option<u64>) -> bool {
        let used_and_allowed = self.usage.zip(memory_bytes);
        used_and_allowed.is_some_and(|(usage, allowed)| usage.peak_bytes > allowed)
    }

    /// As of the last sample.
    pub(super) fn usage(&self) -> Option<Usage> {
        self.usage.map(|usage| Usage {
            cpu_s: usage.cpu_s - self.cpu_s_before,
            ..usage
        })
    }

    /// As of the last sample.
    pub(super) fn was_suspended(&self) -> bool {
        self.was_suspended
    }

    pub(super) fn finish(&mut self) -> io::Result<ExitStatus> {
        self.process.finish()
    }
}

/// For events that cannot be waited for: look soon at first, and then ever less often.
fn wait_after(started: Instant) -> Duration {
    (started.elapsed() / 4).clamp(SHORTEST_WAIT, MOST_BETWEEN_SAMPLES)
}
