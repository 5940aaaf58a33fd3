//! Random lengths and releases at a given load, which most families start from.

use schedlab::{Job, Settings, Time};

use crate::Parameter;
use crate::draw::Draw;

/// Keeps every product that a family forms of a length, a count and a factor inside an `i64`.
pub const LONGEST: Time = 1_000_000_000;

pub const P_MAX: Parameter = Parameter::integer(
    "p_max",
    50,
    [1, LONGEST],
    "processing times are uniform from 1 to this",
);
/// [`P_MAX`] with another default.
pub const P_MAX_100: Parameter = Parameter::integer("p_max", 100, [1, LONGEST], P_MAX.summary);
pub const LOAD: Parameter = Parameter::real(
    "load",
    0.9,
    [0.01, 1000.0],
    "total processing time over the span of the releases",
);
pub const SLACK: Parameter = Parameter::integer(
    "slack",
    100,
    [0, LONGEST],
    "d - r - p is uniform from 0 to this",
);

/// Jobs with their due dates still at 0.
pub fn uniform_jobs(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let longest = settings.integer(&P_MAX);
    let mut jobs: Vec<Job> = (0..n)
        .map(|_| Job::new(0, draw.between(1, longest), 0))
        .collect();
    spread_releases(&mut jobs, settings, draw);
    jobs
}

/// A job with no slack.
pub fn rigid_job(start: Time, processing: Time) -> Job {
    Job::new(start, processing, start + processing)
}

/// Rigid jobs that follow each other from time 0 without idle time.
pub fn back_to_back(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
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
pub fn spread_releases(jobs: &mut [Job], settings: &Settings, draw: &mut Draw) {
    let span = (total_processing(jobs) as f64 / settings.real(&LOAD)) as Time;
    for job in jobs {
        job.release = draw.between(0, span);
    }
}

pub fn draw_slacks(jobs: &mut [Job], settings: &Settings, draw: &mut Draw) {
    let slack = settings.integer(&SLACK);
    for job in jobs {
        job.due = job.release + job.processing + draw.between(0, slack);
    }
}

pub fn total_processing(jobs: &[Job]) -> Time {
    jobs.iter().map(|job| job.processing).sum()
}
