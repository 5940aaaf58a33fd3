//! The windows of the long jobs cross most of those of the short ones, which cut the time into gaps to be packed.

use schedlab::{Job, Settings};

use super::arrivals::{LONGEST, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

const LONG_SHARE: Parameter = Parameter::real(
    "long_share",
    0.5,
    [0.0, 1.0],
    "the share of long jobs, rounded up",
);
const LONG: Parameter = Parameter::integer(
    "p_max",
    1000,
    [20, LONGEST],
    "long jobs take from a third of this to this; short ones take up to a twentieth, with a slack of up to a fifth",
);

pub(super) static FAMILY: Family = Family {
    name: "crossing",
    summary: "Long, loose jobs among short, urgent ones: hard for exact methods from about 50 jobs.",
    parameters: &[LONG_SHARE, LONG],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let long_count = (n as f64 * settings.real(&LONG_SHARE)).ceil() as usize;
    let longest = settings.integer(&LONG);
    let mut length = |index| {
        if index < long_count {
            draw.between(longest / 3, longest)
        } else {
            draw.between(1, longest / 20)
        }
    };
    let mut jobs: Vec<Job> = (0..n).map(|index| Job::new(0, length(index), 0)).collect();
    let total = total_processing(&jobs);
    let (long_jobs, short_jobs) = jobs.split_at_mut(long_count);
    for job in long_jobs {
        job.release = draw.between(0, total / 3);
        job.due = draw.between(2 * total / 3, total);
    }
    for job in short_jobs {
        job.release = draw.between(0, total);
        job.due = job.release + job.processing + draw.between(0, longest / 5);
    }
    jobs
}
