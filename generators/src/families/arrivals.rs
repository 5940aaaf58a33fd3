//! Random lengths and releases at a given load, which most families start from.

use schedlab::{Job, Settings, Time};

use crate::Parameter;
use crate::draw::Draw;

/// Keeps every product that a family forms of a length, a count and a factor inside an `i64`.
pub(super) const LONGEST: Time = 1_000_000_000;

pub(super) const P_MAX: Parameter = Parameter::integer(
    "p_max",
    50,
    [1, LONGEST],
    "processing times are uniform from 1 to this",
);
/// [`P_MAX`] with another default.
pub(super) const P_MAX_100: Parameter =
    Parameter::integer("p_max", 100, [1, LONGEST], P_MAX.summary);
pub(super) const W_MAX_10: Parameter =
    Parameter::integer("w_max", 10, [1, 1000], "weights are uniform from 1 to this");
pub(super) const LOAD: Parameter = Parameter::real(
    "load",
    0.9,
    [0.01, 1000.0],
    "total processing time over the span of the releases",
);
pub(super) const SLACK: Parameter = Parameter::integer(
    "slack",
    100,
    [0, LONGEST],
    "d - r - p is uniform from 0 to this",
);

/// Jobs with their due dates still at 0.
pub(super) fn uniform_jobs(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let longest = settings.integer(&P_MAX);
    let mut jobs: Vec<Job> = (0..n)
        .map(|_| Job::new(0, draw.between(1, longest), 0))
        .collect();
    spread_releases(&mut jobs, settings, draw);
    jobs
}

/// Jobs of random lengths and weights, released and due at 0.
pub(super) fn weighted_jobs(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let longest = settings.integer(&P_MAX_100);
    let heaviest = settings.integer(&W_MAX_10);
    (0..n)
        .map(|_| Job::new(0, draw.between(1, longest), 0).with_weight(draw.between(1, heaviest)))
        .collect()
}

/// A job with no slack.
pub(super) fn rigid_job(start: Time, processing: Time) -> Job {
    Job::new(start, processing, start + processing)
}

/// Rigid jobs that follow each other from time 0 without idle time.
pub(super) fn back_to_back(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let longest = settings.integer(&P_MAX_100);
    let mut time = 0;
    let next_job = |_| {
        let job = rigid_job(time, draw.between(1, longest));
        time = job.due;
        job
    };
    (0..n).map(next_job).collect()
}

/// Draws the releases uniformly from 0 to the total processing time over the load.
pub(super) fn spread_releases(jobs: &mut [Job], settings: &Settings, draw: &mut Draw) {
    let span = (total_processing(jobs) as f64 / settings.real(&LOAD)) as Time;
    for job in jobs {
        job.release = draw.between(0, span);
    }
}

pub(super) fn draw_slacks(jobs: &mut [Job], settings: &Settings, draw: &mut Draw) {
    let slack = settings.integer(&SLACK);
    for job in jobs {
        job.due = job.release + job.processing + draw.between(0, slack);
    }
}

pub(super) fn total_processing(jobs: &[Job]) -> Time {
    jobs.iter().map(|job| job.processing).sum()
}
