//! What is measured on a schedule: the makespan, the maximum of a cost, or the sum of a cost.

use crate::{Instance, InstanceError, Job, JobRule, Time};

/// No value may pass this, so that two of them can be added or subtracted.
const LARGEST_VALUE: i128 = i64::MAX as i128 / 2;

/// A job's cost in a maximum, as a non-decreasing function of its completion time `C`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// `C − d`
    #[default]
    Lateness,
    /// `max(0, C − d)`
    Tardiness,
    /// `w · C`
    WeightedCompletion,
    /// `w · (C − d)`
    WeightedLateness,
    /// `w · max(0, C − d)`
    WeightedTardiness,
}

impl Cost {
    /// Every built-in cost.
    pub const ALL: &[Self] = &[
        Self::Lateness,
        Self::Tardiness,
        Self::WeightedCompletion,
        Self::WeightedLateness,
        Self::WeightedTardiness,
    ];

    /// The name on the command line and in studies.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lateness => "lateness",
            Self::Tardiness => "tardiness",
            Self::WeightedCompletion => "weighted-completion",
            Self::WeightedLateness => "weighted-lateness",
            Self::WeightedTardiness => "weighted-tardiness",
        }
    }

    /// The cost of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|cost| cost.name() == name)
    }

    /// Whether the cost is multiplied by the job's weight.
    pub const fn is_weighted(self) -> bool {
        !matches!(self, Self::Lateness | Self::Tardiness)
    }

    /// What `job` costs if it completes at `completion`.
    #[inline]
    pub fn of(self, job: &Job, completion: Time) -> i64 {
        match self {
            Self::Lateness => completion - job.due,
            Self::Tardiness => (completion - job.due).max(0),
            Self::WeightedCompletion => job.weight * completion,
            Self::WeightedLateness => job.weight * (completion - job.due),
            Self::WeightedTardiness => job.weight * (completion - job.due).max(0),
        }
    }
}

/// A job's cost in a sum, as a non-decreasing function of its completion time `C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Summand {
    /// `C`
    Completion,
    /// `w · C`
    WeightedCompletion,
    /// `T = max(0, C − d)`
    Tardiness,
    /// `w · T`
    WeightedTardiness,
    /// `U`, which is 1 if `C > d` and otherwise 0
    Tardy,
    /// `w · U`
    WeightedTardy,
}

impl Summand {
    /// Every summand.
    pub const ALL: &[Self] = &[
        Self::Completion,
        Self::WeightedCompletion,
        Self::Tardiness,
        Self::WeightedTardiness,
        Self::Tardy,
        Self::WeightedTardy,
    ];

    /// Whether it is multiplied by the job's weight.
    pub const fn is_weighted(self) -> bool {
        match self {
            Self::Completion | Self::Tardiness | Self::Tardy => false,
            Self::WeightedCompletion | Self::WeightedTardiness | Self::WeightedTardy => true,
        }
    }

    /// Whether it depends on the job's due date.
    pub const fn uses_due_dates(self) -> bool {
        match self {
            Self::Completion | Self::WeightedCompletion => false,
            Self::Tardiness | Self::WeightedTardiness | Self::Tardy | Self::WeightedTardy => true,
        }
    }

    /// What `job` costs if it completes at `completion`.
    #[inline]
    pub fn of(self, job: &Job, completion: Time) -> i64 {
        self.weight_of(job) * self.unweighted(job, completion)
    }

    /// The job's weight, or 1 if this summand ignores weights.
    #[inline]
    pub(crate) fn weight_of(self, job: &Job) -> i64 {
        if self.is_weighted() { job.weight } else { 1 }
    }

    #[inline]
    fn unweighted(self, job: &Job, completion: Time) -> i64 {
        match self {
            Self::Completion | Self::WeightedCompletion => completion,
            Self::Tardiness | Self::WeightedTardiness => (completion - job.due).max(0),
            Self::Tardy | Self::WeightedTardy => i64::from(completion > job.due),
        }
    }

    /// The sum in the field's notation.
    pub(crate) const fn title(self) -> &'static str {
        match self {
            Self::Completion => "ΣC",
            Self::WeightedCompletion => "ΣwC",
            Self::Tardiness => "ΣT",
            Self::WeightedTardiness => "ΣwT",
            Self::Tardy => "ΣU",
            Self::WeightedTardy => "ΣwU",
        }
    }
}

/// How the completion times of a schedule become one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The last completion time.
    Makespan,
    /// The greatest cost of a job.
    Max(Cost),
    /// The sum of the jobs' costs.
    Sum(Summand),
}

/// One value of a schedule, and what it is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Criterion {
    /// Its name in JSON, in Python and in the tables, such as `cmax`.
    pub name: &'static str,
    /// Its name in text and figures, such as `Cmax`.
    pub title: &'static str,
    /// What it measures.
    pub measure: Measure,
}

impl Criterion {
    pub(crate) const MAKESPAN: Self = Self::new("cmax", "Cmax", Measure::Makespan);

    pub(crate) const fn new(name: &'static str, title: &'static str, measure: Measure) -> Self {
        Self {
            name,
            title,
            measure,
        }
    }

    /// Whether the jobs' weights are a factor of its unit.
    pub const fn is_weighted(self) -> bool {
        match self.measure {
            Measure::Makespan => false,
            Measure::Max(cost) => cost.is_weighted(),
            Measure::Sum(summand) => summand.is_weighted(),
        }
    }

    /// Whether time is a factor of its unit. It is not for a count of tardy jobs.
    pub const fn is_time(self) -> bool {
        match self.measure {
            Measure::Makespan | Measure::Max(_) => true,
            Measure::Sum(summand) => match summand {
                Summand::Completion
                | Summand::WeightedCompletion
                | Summand::Tardiness
                | Summand::WeightedTardiness => true,
                Summand::Tardy | Summand::WeightedTardy => false,
            },
        }
    }

    /// Whether it depends on the due dates.
    pub const fn uses_due_dates(self) -> bool {
        match self.measure {
            Measure::Makespan => false,
            Measure::Max(cost) => !matches!(cost, Cost::WeightedCompletion),
            Measure::Sum(summand) => summand.uses_due_dates(),
        }
    }

    /// What `job` adds to the sum, or brings to the maximum, if it completes at `completion`.
    #[inline]
    pub fn job_cost(self, job: &Job, completion: Time) -> i64 {
        match self.measure {
            Measure::Makespan => completion,
            Measure::Max(cost) => cost.of(job, completion),
            Measure::Sum(summand) => summand.of(job, completion),
        }
    }

    /// The value before any job has run.
    #[inline]
    pub(crate) fn of_no_jobs(self) -> i64 {
        match self.measure {
            Measure::Makespan | Measure::Max(_) => i64::MIN,
            Measure::Sum(_) => 0,
        }
    }

    /// What `value` becomes when one more `job` completes at `completion`.
    #[inline]
    pub(crate) fn with_job(self, value: i64, job: &Job, completion: Time) -> i64 {
        let cost = self.job_cost(job, completion);
        match self.measure {
            Measure::Makespan | Measure::Max(_) => value.max(cost),
            Measure::Sum(_) => value + cost,
        }
    }

    /// Fails unless its value stays within [`LARGEST_VALUE`] for every order of every subset of the jobs.
    pub(crate) fn refuse_overflow(self, instance: &Instance) -> Result<(), InstanceError> {
        match self.measure {
            // `Instance` keeps times and their differences small enough.
            Measure::Makespan => Ok(()),
            Measure::Max(cost) if !cost.is_weighted() => Ok(()),
            Measure::Max(_) => refuse_heavy_job(instance),
            Measure::Sum(summand) => refuse_large_sum(summand, instance),
        }
    }
}

fn refuse_heavy_job(instance: &Instance) -> Result<(), InstanceError> {
    let largest_time = instance.horizon().abs().max(instance.start().abs());
    let is_too_heavy = |job: &Job| {
        i128::from(job.weight) * i128::from(largest_time + job.due.abs()) > LARGEST_VALUE
    };
    match instance.jobs().iter().position(is_too_heavy) {
        None => Ok(()),
        Some(index) => Err(InstanceError::Job {
            index,
            rule: JobRule::CostTooLarge,
        }),
    }
}

fn refuse_large_sum(summand: Summand, instance: &Instance) -> Result<(), InstanceError> {
    let start = instance.start();
    let horizon = instance.horizon();
    // A cost never falls, so its magnitude is greatest at one end. Counting at least 1 bounds the weights' sum.
    let largest_cost = |job: &Job| {
        let magnitude_at = |time| summand.unweighted(job, time).abs();
        let largest = magnitude_at(start).max(magnitude_at(horizon)).max(1);
        i128::from(summand.weight_of(job)) * i128::from(largest)
    };
    let costs = instance.jobs().iter().map(largest_cost);
    if costs.fold(0, i128::saturating_add) <= LARGEST_VALUE {
        Ok(())
    } else if summand == Summand::Completion {
        Err(InstanceError::SumTooLarge)
    } else {
        Err(InstanceError::CostSumTooLarge)
    }
}
