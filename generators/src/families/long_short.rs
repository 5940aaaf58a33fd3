use schedlab::{Job, Settings};

use super::arrivals::{LOAD, LONGEST, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

const LONG_SHARE: Parameter = Parameter::real(
    "long_share",
    0.1,
    [0.0, 1.0],
    "the share of long jobs, rounded up",
);
const SHORT: Parameter =
    Parameter::integer("p_short", 4, [1, LONGEST], "short jobs take from 1 to this");
const LONG: Parameter = Parameter::integer(
    "p_long",
    200,
    [1, LONGEST],
    "long jobs take from half of this to this",
);

pub(super) static FAMILY: Family = Family {
    name: "long-short",
    summary: "A few long jobs among many short, urgent ones: fronts of several points, outside every area.",
    parameters: &[LONG_SHARE, SHORT, LONG, LOAD],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let long_count = (n as f64 * settings.real(&LONG_SHARE)).ceil() as usize;
    let short = settings.integer(&SHORT);
    let long = settings.integer(&LONG);
    let mut length = |index| {
        if index < long_count {
            draw.between((long + 1) / 2, long)
        } else {
            draw.between(1, short)
        }
    };
    let mut jobs: Vec<Job> = (0..n).map(|index| Job::new(0, length(index), 0)).collect();
    let span = (total_processing(&jobs) as f64 / settings.real(&LOAD)) as i64;
    for (index, job) in jobs.iter_mut().enumerate() {
        // Every long job is released in time to end within the span, and can afford to wait for short ones.
        job.release = draw.between(0, span - job.processing);
        let slack = if index < long_count {
            draw.between(0, span)
        } else {
            draw.between(0, short)
        };
        job.due = job.release + job.processing + slack;
    }
    jobs
}
