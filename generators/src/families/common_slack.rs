use schedlab::areas::Area;
use schedlab::{Job, Settings};

use super::arrivals::{LOAD, LONGEST, P_MAX, uniform_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter};

const COMMON_SLACK: Parameter =
    Parameter::integer("z", 0, [-LONGEST, LONGEST], "the slack that all jobs share");

pub(super) static FAMILY: Family = Family {
    name: "common-slack",
    summary: "d = r + p + z: the standard example of the 2020 polynomial area.",
    parameters: &[COMMON_SLACK, LOAD, P_MAX],
    area: Some(Area::Lazarev2020),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let slack = settings.integer(&COMMON_SLACK);
    let mut jobs = uniform_jobs(n, settings, draw);
    for job in &mut jobs {
        job.due = job.release + job.processing + slack;
    }
    jobs
}
