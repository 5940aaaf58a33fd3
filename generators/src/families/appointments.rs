use schedlab::{Job, Settings};

use super::arrivals::{P_MAX_100, back_to_back, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

const RIGID_SHARE: Parameter = Parameter::real(
    "rigid_share",
    0.3,
    [0.0, 1.0],
    "the chance that a job has no slack",
);

pub(super) static FAMILY: Family = Family {
    name: "appointments",
    summary: "Appointments with no slack, among jobs that are released in the first half of the time and due in the second.",
    parameters: &[RIGID_SHARE, P_MAX_100],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = back_to_back(n, settings, draw);
    let total = total_processing(&jobs);
    let rigid_share = settings.real(&RIGID_SHARE);
    for job in &mut jobs {
        if !draw.chance(rigid_share) {
            job.release = draw.between(0, total / 2);
            job.due = draw.between(total / 2, total) + job.processing;
        }
    }
    jobs
}
