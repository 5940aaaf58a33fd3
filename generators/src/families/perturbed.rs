use schedlab::{Job, Settings};

use super::arrivals::{LOAD, LONGEST, P_MAX, uniform_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter};

const NOISE: Parameter = Parameter::integer(
    "noise",
    20,
    [0, LONGEST],
    "each due date moves by up to this, either way",
);

pub(super) static FAMILY: Family = Family {
    name: "perturbed",
    summary: "d = r + p + noise: an instance of the 2020 area, pushed out of it by a chosen amount.",
    parameters: &[NOISE, LOAD, P_MAX],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let noise = settings.integer(&NOISE);
    let mut jobs = uniform_jobs(n, settings, draw);
    for job in &mut jobs {
        job.due = job.release + job.processing + draw.between(-noise, noise);
    }
    jobs
}
