use schedlab::{Job, Settings};

use super::arrivals::{LOAD, P_MAX, SLACK, draw_slacks, uniform_jobs};
use crate::Family;
use crate::draw::Draw;

pub(super) static FAMILY: Family = Family {
    name: "uniform",
    summary: "Independent uniform releases, lengths and slacks. Its fronts seldom have more than two points.",
    parameters: &[SLACK, LOAD, P_MAX],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = uniform_jobs(n, settings, draw);
    draw_slacks(&mut jobs, settings, draw);
    jobs
}
