use schedlab::Job;
use schedlab::areas::Area;

use super::arrivals::{LOAD, LONGEST, P_MAX, uniform_jobs};
use crate::draw::Draw;
use crate::{Family, Parameter, Recipe};

const OFFSET: Parameter = Parameter::integer("a", 0, [-LONGEST, LONGEST], "the constant A");

pub static FAMILY: Family = Family {
    name: "hoogeveen",
    summary: "Hoogeveen's area: d is uniform from r + A to r + p + A.",
    parameters: &[OFFSET, LOAD, P_MAX],
    area: Some(Area::Hoogeveen),
    make,
};

fn make(n: usize, recipe: &Recipe, draw: &mut Draw) -> Vec<Job> {
    let offset = recipe.integer(&OFFSET);
    let mut jobs = uniform_jobs(n, recipe, draw);
    for job in &mut jobs {
        job.due = job.release + offset + draw.between(0, job.processing);
    }
    jobs
}
