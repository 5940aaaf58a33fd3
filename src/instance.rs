//! Jobs and validated instances.

use std::borrow::Cow;

use thiserror::Error;

use crate::arithmetic::split_mix;

/// A moment or a duration. Times are exact integers; scale decimals before you make jobs of them.
pub type Time = i64;

/// The most jobs that an instance may hold.
pub const MAX_JOBS: usize = 20_000_000;

/// The largest magnitude of a release, a due date, the start time or the total processing time.
///
/// The algorithms add at most a few dozen such values, which leaves them well inside an `i64`.
pub const MAX_TIME: Time = 100_000_000_000_000_000;

/// One job. Algorithms refer to it by its index in [`Instance::jobs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Job {
    /// The earliest start, `r`.
    pub release: Time,
    /// The time on the machine, `p`. A job of length 0 still takes a place in the order.
    pub processing: Time,
    /// The due date, `d`. A tail or delivery time `q` is the due date `-q`.
    pub due: Time,
    /// The factor `w` of the weighted costs; 1 unless set.
    pub weight: i64,
    /// The job must stand among the first `k` of the order.
    pub positional_deadline: Option<u32>,
}

impl Job {
    /// A job of weight 1 that may stand anywhere in the order.
    pub const fn new(release: Time, processing: Time, due: Time) -> Self {
        Self {
            release,
            processing,
            due,
            weight: 1,
            positional_deadline: None,
        }
    }

    /// The same job with another weight.
    #[must_use]
    pub const fn with_weight(self, weight: i64) -> Self {
        Self { weight, ..self }
    }

    /// The same job, required to stand among the first `positions`.
    #[must_use]
    pub const fn with_positional_deadline(self, positions: u32) -> Self {
        Self {
            positional_deadline: Some(positions),
            ..self
        }
    }

    /// Its numbers `r`, `p`, `d`, `w` and `k`, for keys and hashes. `k` is 0 if it has no positional deadline.
    pub fn numbers(&self) -> [i64; 5] {
        [
            self.release,
            self.processing,
            self.due,
            self.weight,
            self.positional_deadline.map_or(0, i64::from),
        ]
    }

    /// The last position, counted from 1, that the job may take among `job_count` jobs.
    pub(crate) fn last_position(&self, job_count: usize) -> usize {
        self.positional_deadline
            .map_or(job_count, |limit| job_count.min(limit as usize))
    }

    fn broken_rule(&self) -> Option<JobRule> {
        if self.processing < 0 {
            Some(JobRule::NegativeProcessing)
        } else if self.weight < 0 {
            Some(JobRule::NegativeWeight)
        } else if self.positional_deadline == Some(0) {
            Some(JobRule::PositionZero)
        } else if ![self.release, self.processing, self.due]
            .into_iter()
            .all(in_range)
        {
            Some(JobRule::TimeTooLarge)
        } else {
            None
        }
    }
}

fn in_range(time: Time) -> bool {
    (-MAX_TIME..=MAX_TIME).contains(&time)
}

/// The rule that a job breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum JobRule {
    /// `p < 0`.
    #[error("the processing time is negative")]
    NegativeProcessing,
    /// `w < 0`.
    #[error("the weight is negative, so the cost would fall with time")]
    NegativeWeight,
    /// `k = 0`.
    #[error("the positional deadline is 0, but positions count from 1")]
    PositionZero,
    /// A time lies beyond [`MAX_TIME`].
    #[error("a time is too large: beyond 10^17 in magnitude, sums could overflow")]
    TimeTooLarge,
    /// With this job the processing times add up to more than [`MAX_TIME`].
    #[error(
        "the processing times up to here are too large: their sum passes 10^17 and could overflow"
    )]
    TotalTooLarge,
    /// The job's weighted cost could overflow.
    #[error("the weight is too large: weight times time could overflow")]
    CostTooLarge,
}

/// Why jobs do not make an [`Instance`], or an instance does not make a [`Problem`](crate::Problem).
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// There are no jobs.
    #[error("the instance has no jobs")]
    Empty,
    /// There are more than [`MAX_JOBS`] jobs.
    #[error("the instance has {0} jobs, more than the limit of {MAX_JOBS}")]
    TooManyJobs(usize),
    /// One job is at fault.
    #[error("job {}: {rule}", index + 1)]
    Job {
        /// The job's index, from 0.
        index: usize,
        /// What is wrong with it.
        rule: JobRule,
    },
    /// The start time lies beyond [`MAX_TIME`].
    #[error("the start time is too large: beyond 10^17 in magnitude, sums could overflow")]
    StartTooLarge,
    /// The sum of the completion times could overflow.
    #[error(
        "the times are too large for this many jobs: the sum of completion times could overflow"
    )]
    SumTooLarge,
    /// The sum of the jobs' costs could overflow.
    #[error("the times or weights are too large: the sum of the jobs' costs could overflow")]
    CostSumTooLarge,
}

/// At least one job and the time from which the machine is free, small enough for exact arithmetic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    jobs: Vec<Job>,
    start: Time,
    has_positional_deadlines: bool,
}

impl Instance {
    /// Validates the jobs. The machine starts at the earliest release.
    pub fn new(jobs: Vec<Job>) -> Result<Self, InstanceError> {
        if jobs.len() > MAX_JOBS {
            return Err(InstanceError::TooManyJobs(jobs.len()));
        }
        let mut total = 0;
        for (index, job) in jobs.iter().enumerate() {
            if let Some(rule) = job.broken_rule() {
                return Err(InstanceError::Job { index, rule });
            }
            total += job.processing;
            if total > MAX_TIME {
                return Err(InstanceError::Job {
                    index,
                    rule: JobRule::TotalTooLarge,
                });
            }
        }
        let start = jobs
            .iter()
            .map(|job| job.release)
            .min()
            .ok_or(InstanceError::Empty)?;
        let has_positional_deadlines = jobs
            .iter()
            .any(|job| job.last_position(jobs.len()) < jobs.len());
        Ok(Self {
            jobs,
            start,
            has_positional_deadlines,
        })
    }

    /// An instance from `(release, processing, due)` triples.
    pub fn from_triples(triples: &[(Time, Time, Time)]) -> Result<Self, InstanceError> {
        Self::new(
            triples
                .iter()
                .map(|&(release, processing, due)| Job::new(release, processing, due))
                .collect(),
        )
    }

    /// The same jobs on a machine that is free from `start` on.
    pub fn starting_at(self, start: Time) -> Result<Self, InstanceError> {
        if in_range(start) {
            Ok(Self { start, ..self })
        } else {
            Err(InstanceError::StartTooLarge)
        }
    }

    /// Other jobs on the same machine. A start time that was set stays; otherwise it is again the earliest
    /// release.
    pub fn with_jobs(&self, jobs: Vec<Job>) -> Result<Self, InstanceError> {
        let instance = Self::new(jobs)?;
        let earliest_release = self.jobs.iter().map(|job| job.release).min();
        if earliest_release == Some(self.start) {
            Ok(instance)
        } else {
            instance.starting_at(self.start)
        }
    }

    /// Each job changed by `change`, on the same machine as for [`Instance::with_jobs`].
    pub fn map_jobs(&self, change: impl FnMut(&Job) -> Job) -> Result<Self, InstanceError> {
        self.with_jobs(self.jobs.iter().map(change).collect())
    }

    /// The jobs of these indices in this order, on the same machine as for [`Instance::with_jobs`].
    ///
    /// Positional deadlines stay as they are. Panics if an index is out of range.
    pub fn select_jobs(
        &self,
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Self, InstanceError> {
        self.with_jobs(indices.into_iter().map(|index| self.jobs[index]).collect())
    }

    /// The jobs, in the order given. Never empty.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The time from which the machine is free.
    pub fn start(&self) -> Time {
        self.start
    }

    /// Whether some positional deadline forbids a position, that is, some `k < n`.
    pub fn has_positional_deadlines(&self) -> bool {
        self.has_positional_deadlines
    }

    /// When `job` is released and the machine is free.
    #[inline]
    pub fn earliest_start(&self, job: &Job) -> Time {
        job.release.max(self.start)
    }

    /// The jobs with every release raised to the start time. They have the same schedules.
    pub fn effective_jobs(&self) -> Cow<'_, [Job]> {
        if self.jobs.iter().all(|job| job.release >= self.start) {
            return Cow::Borrowed(&self.jobs);
        }
        let raised = |job: &Job| Job {
            release: self.earliest_start(job),
            ..*job
        };
        self.jobs.iter().map(raised).collect()
    }

    /// A hash that is the same for the same jobs in any order, on every machine and in every release.
    ///
    /// What changes no schedule does not count: a release before the start, or a positional deadline above n.
    pub fn fingerprint(&self) -> u64 {
        let job_hash = |job: &Job| {
            let effective = Job {
                release: self.earliest_start(job),
                positional_deadline: Some(job.last_position(self.jobs.len()) as u32),
                ..*job
            };
            let numbers = effective.numbers().into_iter();
            numbers.fold(0, |hash, number| split_mix(hash ^ number as u64))
        };
        self.jobs.iter().map(job_hash).fold(0, u64::wrapping_add)
    }

    /// No job completes later than this in any order.
    pub fn horizon(&self) -> Time {
        let last_release = self
            .jobs
            .iter()
            .map(|job| job.release)
            .fold(self.start, Time::max);
        last_release + self.jobs.iter().map(|job| job.processing).sum::<Time>()
    }
}
