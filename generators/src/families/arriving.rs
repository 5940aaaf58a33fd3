//! Akturk and Ozdemir, "An exact approach to minimizing total weighted tardiness with release dates",
//! IIE Transactions, 2000.

use schedlab::{Job, Settings, Time};

use super::arrivals::{P_MAX_100, W_MAX_10, total_processing, weighted_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter};

const RELEASE_RANGE: Parameter = Parameter::real(
    "alpha",
    0.5,
    [0.0, 5.0],
    "releases are uniform from 0 to this times the total processing time",
);
const SLACK_RANGE: Parameter = Parameter::real(
    "beta",
    0.25,
    [0.0, 2.0],
    "d - r - p is uniform from 0 to this times the total processing time",
);

pub(super) static FAMILY: Family = Family {
    name: "arriving",
    summary: "Akturk and Ozdemir's test instances for total weighted tardiness with release dates.",
    parameters: &[RELEASE_RANGE, SLACK_RANGE, P_MAX_100, W_MAX_10],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = weighted_jobs(n, settings, draw);
    let total = total_processing(&jobs) as f64;
    let last_release = (total * settings.real(&RELEASE_RANGE)).round() as Time;
    let most_slack = (total * settings.real(&SLACK_RANGE)).round() as Time;
    for job in &mut jobs {
        job.release = draw.between(0, last_release);
        job.due = job.release + job.processing + draw.between(0, most_slack);
    }
    jobs
}
