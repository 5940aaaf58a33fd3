use schedlab::{Job, Settings};

use super::arrivals::{LONGEST, P_MAX_100, back_to_back, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

const SLACK: Parameter = Parameter::integer(
    "slack",
    500,
    [0, LONGEST],
    "each end of a window lies from 0 to this beyond the job's planted place",
);
const RIGID_SHARE: Parameter = Parameter::real(
    "rigid_share",
    0.2,
    [0.0, 1.0],
    "the chance that a job has no slack",
);

pub(super) static FAMILY: Family = Family {
    name: "planted",
    summary: "Windows around a hidden schedule without idle time: at any size, the front is Cmax = total p with Lmax = 0.",
    parameters: &[SLACK, RIGID_SHARE, P_MAX_100],
    area: None,
    make,
};

/// No window leaves [0, total], so the last job of any order ends at `total` or later and is not early.
fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = back_to_back(n, settings, draw);
    let total = total_processing(&jobs);
    let slack = settings.integer(&SLACK);
    let rigid_share = settings.real(&RIGID_SHARE);
    for job in &mut jobs {
        if !draw.chance(rigid_share) {
            job.release = (job.release - draw.between(0, slack)).max(0);
            job.due = (job.due + draw.between(0, slack)).min(total);
        }
    }
    jobs
}
