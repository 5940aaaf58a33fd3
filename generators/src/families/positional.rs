use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use super::arrivals::{P_MAX, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

pub(super) const POSITION_SLACK: Parameter = Parameter::real(
    "k_slack",
    0.5,
    [0.0, 1.0],
    "positional deadlines lie up to this share of n behind a hidden order; 1 sets none",
);
pub(super) const W_MAX: Parameter =
    Parameter::integer("w_max", 10, [1, 1000], "weights are uniform from 1 to this");
const SHAPE: Parameter = Parameter::word(
    "shape",
    &["random", "many-points"],
    "`many-points` has n(n - 1)/2 + 1 points, and ignores the other parameters",
);

pub(super) static FAMILY: Family = Family {
    name: "positional",
    summary: "Equal releases, with weights and positional deadlines that can be met, for sumc-fmax.",
    parameters: &[SHAPE, POSITION_SLACK, W_MAX, P_MAX],
    area: Some(Area::EqualRelease),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    if settings.word(&SHAPE) == "many-points" {
        return many_points(n as Time);
    }
    let longest = settings.integer(&P_MAX);
    let mut jobs: Vec<Job> = (0..n)
        .map(|_| Job::new(0, draw.between(1, longest), 0))
        .collect();
    let total = total_processing(&jobs);
    jobs.iter_mut()
        .for_each(|job| job.due = draw.between(0, total));
    draw_weights_and_positions(&mut jobs, settings, draw);
    jobs
}

/// The order of `jobs` meets the positional deadlines.
pub(super) fn draw_weights_and_positions(jobs: &mut [Job], settings: &Settings, draw: &mut Draw) {
    let count = jobs.len() as i64;
    let share = settings.real(&POSITION_SLACK);
    let heaviest = settings.integer(&W_MAX);
    for (job, position) in jobs.iter_mut().zip(1..) {
        job.weight = draw.between(1, heaviest);
        let last_position = position + draw.between(0, (share * count as f64) as i64);
        job.positional_deadline = (share < 1.0).then_some(last_position.min(count) as u32);
    }
}

/// Longer jobs are due earlier, so that each swap of neighbours from shortest first to longest first is a point.
fn many_points(n: Time) -> Vec<Job> {
    let mut longer_jobs = 0;
    let job = |number: Time| {
        let processing = (n - 2 + number).max(1);
        longer_jobs += processing;
        Job::new(0, processing, longer_jobs + n - number)
    };
    (1..=n).rev().map(job).collect()
}
