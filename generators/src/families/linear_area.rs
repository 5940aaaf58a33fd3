use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use super::arrivals::{LOAD, P_MAX, uniform_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter};

const ALPHA: Parameter =
    Parameter::real("alpha", 1.0, [0.0, 1.0], "the factor of p, to six decimals");
const BETA: Parameter = Parameter::real(
    "beta",
    1.0,
    [0.0, 100.0],
    "the factor of r, to six decimals",
);
const MILLION: i128 = 1_000_000;

pub(super) static FAMILY: Family = Family {
    name: "linear-area",
    summary: "The 2016 area: d - alpha p - beta r does not rise with d. lazarev is exact if beta >= alpha.",
    parameters: &[ALPHA, BETA, LOAD, P_MAX],
    area: Some(Area::Lazarev2016),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let [alpha, beta] =
        [ALPHA, BETA].map(|factor| (settings.real(&factor) * MILLION as f64).round() as i128);
    let level = |job: &Job| alpha * i128::from(job.processing) + beta * i128::from(job.release);
    let mut jobs = uniform_jobs(n, settings, draw);
    jobs.sort_by_key(level);
    for later in 1..n {
        let room = (level(&jobs[later]) - level(&jobs[later - 1])) / MILLION;
        let room = room.min(schedlab::MAX_TIME.into()) as Time;
        // Half of the steps are as large as the area allows, since its edge is where theorems fail.
        jobs[later].due = jobs[later - 1]
            .due
            .saturating_add(draw.between(0, 2 * room).min(room));
    }
    jobs
}
