//! Potts and Van Wassenhove, "A branch and bound algorithm for the total weighted tardiness problem",
//! Operations Research, 1985. The OR-Library's `wt40`, `wt50` and `wt100` follow this scheme.

use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use super::arrivals::{P_MAX_100, W_MAX_10, total_processing, weighted_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter};

const TARDINESS_FACTOR: Parameter = Parameter::real(
    "tf",
    0.6,
    [0.0, 1.0],
    "the tardiness factor: due dates centre on 1 - tf times the total processing time",
);
const DUE_DATE_RANGE: Parameter = Parameter::real(
    "rdd",
    0.6,
    [0.0, 2.0],
    "the range of the due dates, as a share of the total processing time; negative ones become 0",
);

pub(super) static FAMILY: Family = Family {
    name: "tardiness",
    summary: "Potts and Van Wassenhove's test instances for total weighted tardiness, all released at 0.",
    parameters: &[TARDINESS_FACTOR, DUE_DATE_RANGE, P_MAX_100, W_MAX_10],
    area: Some(Area::EqualRelease),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = weighted_jobs(n, settings, draw);
    let total = total_processing(&jobs) as f64;
    let centre = 1.0 - settings.real(&TARDINESS_FACTOR);
    let half_range = settings.real(&DUE_DATE_RANGE) / 2.0;
    let earliest = (total * (centre - half_range)).round() as Time;
    let latest = (total * (centre + half_range)).round() as Time;
    for job in &mut jobs {
        job.due = draw.between(earliest, latest).max(0);
    }
    jobs
}
