//! An instance in a sentence, and in JSON that `solve` reads.

use schedlab::{Instance, Job, Time};
use serde::Serialize;

/// Weights and positional deadlines are left out where no job has any.
#[derive(Serialize)]
pub struct JobNumbers {
    r: Time,
    p: Time,
    d: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    w: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    k: Option<i64>,
}

pub fn job_numbers(instance: &Instance) -> Vec<JobNumbers> {
    let jobs = instance.jobs();
    let has_weights = jobs.iter().any(|job| job.weight != 1);
    let last_position = |job: &Job| job.positional_deadline.map_or(jobs.len() as i64, i64::from);
    let numbers = |job: &Job| JobNumbers {
        r: job.release,
        p: job.processing,
        d: job.due,
        w: has_weights.then_some(job.weight),
        k: instance
            .has_positional_deadlines()
            .then(|| last_position(job)),
    };
    jobs.iter().map(numbers).collect()
}

/// Such as `(r,p,d) = (0,2,1) (3,1,0)`.
pub fn jobs_text(instance: &Instance) -> String {
    let jobs = job_numbers(instance);
    let text = |job: &JobNumbers| {
        let numbers = [job.r, job.p, job.d].into_iter().chain(job.w).chain(job.k);
        let numbers: Vec<String> = numbers.map(|number| number.to_string()).collect();
        format!("({})", numbers.join(","))
    };
    let weight = jobs[0].w.map_or("", |_| ",w");
    let position = jobs[0].k.map_or("", |_| ",k");
    let texts: Vec<String> = jobs.iter().map(text).collect();
    format!("(r,p,d{weight}{position}) = {}", texts.join(" "))
}
