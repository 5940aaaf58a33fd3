use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use super::arrivals::{LOAD, P_MAX, SLACK, draw_slacks, uniform_jobs};
use super::positional::{POSITION_SLACK, W_MAX, draw_weights_and_positions};
use crate::Family;
use crate::draw::Draw;

pub(super) static FAMILY: Family = Family {
    name: "agreeable",
    summary: "Later jobs are no shorter, with weights and positional deadlines that can be met, for sumc-fmax.",
    parameters: &[SLACK, POSITION_SLACK, W_MAX, LOAD, P_MAX],
    area: Some(Area::Agreeable),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = uniform_jobs(n, settings, draw);
    let mut lengths: Vec<Time> = jobs.iter().map(|job| job.processing).collect();
    lengths.sort_unstable();
    jobs.sort_by_key(|job| job.release);
    jobs.iter_mut()
        .zip(lengths)
        .for_each(|(job, length)| job.processing = length);
    draw_slacks(&mut jobs, settings, draw);
    draw_weights_and_positions(&mut jobs, settings, draw);
    jobs
}
