use schedlab::areas::Area;
use schedlab::{Job, Settings};

use super::arrivals::{LOAD, LONGEST, P_MAX, uniform_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter};

const OFFSET: Parameter = Parameter::integer("a", 0, [-LONGEST, LONGEST], "the constant A");

pub(super) static FAMILY: Family = Family {
    name: "hoogeveen",
    summary: "Hoogeveen's area: d is uniform from r + A to r + p + A.",
    parameters: &[OFFSET, LOAD, P_MAX],
    area: Some(Area::Hoogeveen),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let offset = settings.integer(&OFFSET);
    let mut jobs = uniform_jobs(n, settings, draw);
    for job in &mut jobs {
        job.due = job.release + offset + draw.between(0, job.processing);
    }
    jobs
}
