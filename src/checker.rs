//! The one judge of schedules. It shares no code with any algorithm, not even the cost formulas.

use thiserror::Error;

use crate::{Cost, Instance, Job, Measure, Problem, Summand, Time, Values};

/// Why an order is no schedule of an instance. Jobs are indices from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The order is too short or too long.
    #[error("the order has {found} jobs, but the instance has {expected}")]
    Length {
        /// The number of jobs in the instance.
        expected: usize,
        /// The number of jobs in the order.
        found: usize,
    },
    /// The order names a job that does not exist.
    #[error("the order names job {}, which does not exist", .0.saturating_add(1))]
    UnknownJob(usize),
    /// The order names a job twice.
    #[error("the order names job {} twice", .0 + 1)]
    RepeatedJob(usize),
    /// A job stands behind its positional deadline.
    #[error("job {} stands behind its positional deadline", .0 + 1)]
    PositionalDeadline(usize),
}

/// When one job runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The job's index.
    pub job: usize,
    /// When it starts.
    pub start: Time,
    /// When it completes.
    pub end: Time,
}

/// Checks that `order` is a schedule, times it as early as possible and returns its two values.
pub fn check(problem: &Problem<'_>, order: &[usize]) -> Result<Values, CheckError> {
    let instance = problem.instance();
    let objective = problem.objective();
    let mut completion = None;
    let mut cost = None;
    let completion_measure = objective.completion_criterion().measure;
    let cost_measure = objective.cost_criterion().measure;
    walk(instance, order, |Slot { job, end, .. }| {
        let job = &instance.jobs()[job];
        completion = Some(measured(completion_measure, completion, job, end));
        cost = Some(measured(cost_measure, cost, job, end));
    })?;
    let (completion, cost) = completion.zip(cost).expect("an instance has a job");
    Ok(Values::new(completion, cost))
}

/// The value once `job` has ended at `end`, given the value of the jobs `before` it, if there are any.
#[inline(always)]
fn measured(measure: Measure, before: Option<i64>, job: &Job, end: Time) -> i64 {
    let lateness = end - job.due;
    match measure {
        Measure::Makespan => end,
        Measure::Max(cost) => before.unwrap_or(i64::MIN).max(match cost {
            Cost::Lateness => lateness,
            Cost::Tardiness => lateness.max(0),
            Cost::WeightedCompletion => end * job.weight,
            Cost::WeightedLateness => lateness * job.weight,
            Cost::WeightedTardiness => lateness.max(0) * job.weight,
        }),
        Measure::Sum(summand) => {
            let term = match summand {
                Summand::Completion => end,
                Summand::WeightedCompletion => end * job.weight,
                Summand::Tardiness => lateness.max(0),
                Summand::WeightedTardiness => lateness.max(0) * job.weight,
                Summand::Tardy => i64::from(lateness > 0),
                Summand::WeightedTardy => i64::from(lateness > 0) * job.weight,
            };
            before.unwrap_or(0) + term
        }
    }
}

/// Checks that `order` is a schedule and returns when each job runs, in that order.
pub fn timetable(instance: &Instance, order: &[usize]) -> Result<Vec<Slot>, CheckError> {
    let mut slots = Vec::with_capacity(order.len());
    walk(instance, order, |slot| slots.push(slot))?;
    Ok(slots)
}

fn walk(
    instance: &Instance,
    order: &[usize],
    mut visit: impl FnMut(Slot),
) -> Result<(), CheckError> {
    let jobs = instance.jobs();
    if order.len() != jobs.len() {
        return Err(CheckError::Length {
            expected: jobs.len(),
            found: order.len(),
        });
    }
    let mut seen = vec![false; jobs.len()];
    let mut free_from = instance.start();
    for (jobs_before, &index) in order.iter().enumerate() {
        let job = jobs.get(index).ok_or(CheckError::UnknownJob(index))?;
        if std::mem::replace(&mut seen[index], true) {
            return Err(CheckError::RepeatedJob(index));
        }
        if job
            .positional_deadline
            .is_some_and(|limit| jobs_before >= limit as usize)
        {
            return Err(CheckError::PositionalDeadline(index));
        }
        let start = free_from.max(job.release);
        free_from = start + job.processing;
        visit(Slot {
            job: index,
            start,
            end: free_from,
        });
    }
    Ok(())
}
