use schedlab::{Job, Settings, Time};

use super::arrivals::{P_MAX_100, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

const SPREAD: Parameter = Parameter::real(
    "spread",
    0.6,
    [0.0, 5.0],
    "releases are uniform from 0 to this times the expected total processing time",
);
const SLACK_SHARE: Parameter = Parameter::real(
    "slack_share",
    0.5,
    [0.0, 2.0],
    "d - r - p is uniform from 0 to this times the total processing time",
);
const HEAVIEST: Parameter =
    Parameter::integer("w_max", 1, [1, 1000], "weights are uniform from 1 to this");

pub(super) static FAMILY: Family = Family {
    name: "chu",
    summary: "Chu's test instances for total completion time, with due dates added: long fronts for sumc-fmax.",
    parameters: &[SPREAD, SLACK_SHARE, P_MAX_100, HEAVIEST],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let longest = settings.integer(&P_MAX_100);
    let mut jobs: Vec<Job> = (0..n)
        .map(|_| Job::new(0, draw.between(1, longest), 0))
        .collect();
    let expected_total = n as f64 * (longest + 1) as f64 / 2.0;
    let span = (expected_total * settings.real(&SPREAD)) as Time;
    let slack = (total_processing(&jobs) as f64 * settings.real(&SLACK_SHARE)) as Time;
    let heaviest = settings.integer(&HEAVIEST);
    for job in &mut jobs {
        job.release = draw.between(0, span);
        job.due = job.release + job.processing + draw.between(0, slack);
        job.weight = draw.between(1, heaviest);
    }
    jobs
}
