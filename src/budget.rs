//! The stopping rule.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, Instant};

use thiserror::Error;

use crate::Settings;

/// The limit that ended a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::time_limit`]
    #[error("the time limit was reached")]
    Time,
    /// [`Options::work_limit`]
    #[error("the work limit was reached")]
    Work,
    /// [`Options::memory_limit`]
    #[error("the memory limit was reached")]
    Memory,
    /// [`Options::interrupt`]
    #[error("the run was interrupted")]
    Interrupted,
    /// [`Options::evaluation_limit`]
    #[error("the evaluation limit was reached")]
    Evaluations,
}

/// A question that a run asks every few thousand steps: is it to stop now?
#[derive(Clone)]
pub struct Interrupt(Arc<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>);

impl Interrupt {
    /// The run ends with its best schedules once `is_wanted` returns true, which it must then keep doing.
    pub fn new(is_wanted: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Arc::new(is_wanted))
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Interrupt")
    }
}

impl PartialEq for Interrupt {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Interrupt {}

/// How far a run has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// The least cost of a schedule so far.
    pub best_cost: Option<i64>,
    /// No schedule has a smaller cost.
    pub lower_bound: Option<i64>,
    /// The number of points so far.
    pub points: usize,
}

/// A function that a run calls whenever it has a new point or a higher bound.
#[derive(Clone)]
pub struct Observer(pub(crate) Arc<dyn Fn(Standing) + Send + Sync + RefUnwindSafe>);

impl Observer {
    /// `observe` runs on the run's own clock and may be called very often, so it should only take a note.
    pub fn new(observe: impl Fn(Standing) + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Arc::new(observe))
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Observer")
    }
}

impl PartialEq for Observer {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Observer {}

/// How a run is limited and what it keeps. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Wall-clock time; none by default.
    pub time_limit: Option<Duration>,
    /// Steps, counted alike on every machine; none by default. A step is about one job looked at.
    pub work_limit: Option<u64>,
    /// Bytes for whatever can outgrow the instance: search states, and again for kept orders.
    /// 512 MiB by default.
    pub memory_limit: usize,
    /// Whether points keep their orders once checked; on by default.
    pub keep_orders: bool,
    /// The seed of a randomised algorithm; 0 by default.
    pub seed: u64,
    /// How many [`Outcome::improvements`](crate::Outcome) are kept at most; none by default.
    pub most_improvements: usize,
    /// Lets the caller stop the run, as on Ctrl-C; none by default.
    pub interrupt: Option<Interrupt>,
    /// Evaluated schedules; none by default. It binds only an algorithm that
    /// [counts them](crate::Algorithm::counts_evaluations).
    pub evaluation_limit: Option<u64>,
    /// Values for the algorithm's [parameters](crate::Algorithm::parameters); by default each keeps its default.
    pub settings: Settings,
    /// Lets the caller show the progress of a long run; none by default.
    pub observer: Option<Observer>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: None,
            work_limit: None,
            memory_limit: 512 << 20,
            keep_orders: true,
            seed: 0,
            most_improvements: 0,
            interrupt: None,
            evaluation_limit: None,
            settings: Settings::default(),
            observer: None,
        }
    }
}

/// Reading the clock costs as much as some tens of steps.
const STEPS_BETWEEN_CLOCK_READINGS: u64 = 4096;

/// Counts an algorithm's steps and tells it when to stop.
#[derive(Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    work_limit: u64,
    memory_limit: usize,
    interrupt: Option<Interrupt>,
    work: u64,
    next_look: u64,
    pub(crate) evaluation_limit: Option<u64>,
    evaluations: u64,
    pub(crate) nodes: u64,
}

impl Budget {
    /// Starts the clock.
    pub fn new(options: &Options) -> Self {
        Self {
            deadline: options
                .time_limit
                .and_then(|limit| Instant::now().checked_add(limit)),
            work_limit: options.work_limit.unwrap_or(u64::MAX),
            memory_limit: options.memory_limit,
            interrupt: options.interrupt.clone(),
            work: 0,
            next_look: 0,
            evaluation_limit: options.evaluation_limit,
            evaluations: 0,
            nodes: 0,
        }
    }

    /// Counts `steps`, and fails from the moment that a limit is passed.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.work = self.work.saturating_add(steps as u64);
        if self.work < self.next_look {
            Ok(())
        } else {
            self.look()
        }
    }

    #[cold]
    fn look(&mut self) -> Result<(), Limit> {
        if self.work > self.work_limit {
            return Err(Limit::Work);
        }
        if self.time_left().is_some_and(|left| left.is_zero()) {
            return Err(Limit::Time);
        }
        if self
            .interrupt
            .as_ref()
            .is_some_and(|interrupt| (interrupt.0)())
        {
            return Err(Limit::Interrupted);
        }
        let clock_due = self.work.saturating_add(STEPS_BETWEEN_CLOCK_READINGS);
        self.next_look = clock_due.min(self.work_limit.saturating_add(1));
        Ok(())
    }

    /// Counts `count` schedules that are about to be evaluated. If they would pass the limit it fails, and
    /// counts only up to the limit.
    #[inline]
    pub fn count_evaluations(&mut self, count: u64) -> Result<(), Limit> {
        let allowed = self
            .evaluations_left()
            .map_or(count, |left| left.min(count));
        self.evaluations = self.evaluations.saturating_add(allowed);
        if allowed < count {
            Err(Limit::Evaluations)
        } else {
            Ok(())
        }
    }

    /// The evaluations counted so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The evaluations until the limit, if there is one.
    #[inline]
    pub fn evaluations_left(&self) -> Option<u64> {
        self.evaluation_limit.map(|limit| limit - self.evaluations)
    }

    /// Fails if a search may not hold `bytes` of states.
    pub fn hold(&self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.memory_limit {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    /// Whether time, work or evaluations are limited.
    pub(crate) fn is_limited(&self) -> bool {
        self.deadline.is_some() || self.work_limit < u64::MAX || self.evaluation_limit.is_some()
    }

    /// The steps counted so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The time until the limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

impl Default for Budget {
    /// No limit on time or work.
    fn default() -> Self {
        Self::new(&Options::default())
    }
}
