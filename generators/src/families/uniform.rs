use schedlab::Job;

use super::arrivals::{LOAD, P_MAX, SLACK, draw_slacks, uniform_jobs};
use crate::draw::Draw;
use crate::{Family, Recipe};

pub static FAMILY: Family = Family {
    name: "uniform",
    summary: "Independent uniform releases, lengths and slacks. Its fronts seldom have more than two points.",
    parameters: &[SLACK, LOAD, P_MAX],
    area: None,
    make,
};

fn make(n: usize, recipe: &Recipe, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = uniform_jobs(n, recipe, draw);
    draw_slacks(&mut jobs, recipe, draw);
    jobs
}
