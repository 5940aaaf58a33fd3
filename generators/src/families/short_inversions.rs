use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use super::arrivals::{LOAD, P_MAX, uniform_jobs};
use crate::Family;
use crate::draw::Draw;

pub(super) static FAMILY: Family = Family {
    name: "short-inversions",
    summary: "Random due dates, lowered just enough that every inversion is short.",
    parameters: &[LOAD, P_MAX],
    area: Some(Area::ShortInversions),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let mut jobs = uniform_jobs(n, settings, draw);
    jobs.sort_by_key(|job| job.release);
    let mut least_due_from = vec![Time::MAX; n + 1];
    for index in (0..n).rev() {
        let Job {
            release,
            processing,
            ..
        } = jobs[index];
        let after_its_end = jobs.partition_point(|other| other.release <= release + processing);
        let ceiling =
            least_due_from[after_its_end].min(least_due_from[index + 1].saturating_add(processing));
        jobs[index].due = (release + draw.between(0, 2 * processing)).min(ceiling);
        least_due_from[index] = least_due_from[index + 1].min(jobs[index].due);
    }
    jobs
}
