use schedlab::{Job, Settings, Time};

use super::arrivals::{LONGEST, rigid_job};
use crate::draw::Draw;
use crate::{Family, Parameter};

const CAPACITY: Parameter = Parameter::integer(
    "capacity",
    1000,
    [12, LONGEST],
    "the length of each gap; items take between a quarter and a half of it",
);

pub(super) static FAMILY: Family = Family {
    name: "three-partition",
    summary: "Equal gaps between unit jobs with no slack, and three items that fill each exactly: the least Lmax is 0.",
    parameters: &[CAPACITY],
    area: None,
    make,
};

/// m gaps take 4m − 1 jobs. Up to three more are unit jobs after the last gap.
fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let capacity = settings.integer(&CAPACITY);
    let gaps = (n as Time + 1) / 4;
    let end = (gaps * (capacity + 1) - 1).max(0);
    let mut jobs = Vec::with_capacity(n);
    for _ in 0..gaps {
        jobs.extend(triple(capacity, draw).map(|length| Job::new(0, length, end)));
    }
    jobs.extend((1..gaps).map(|gap| rigid_job(gap * (capacity + 1) - 1, 1)));
    let spare = (n - jobs.len()) as Time;
    jobs.extend((0..spare).map(|offset| rigid_job(end + offset, 1)));
    jobs
}

/// Uniform among the triples that add up to `capacity` and lie strictly between its quarter and its half.
fn triple(capacity: Time, draw: &mut Draw) -> [Time; 3] {
    let shortest = capacity / 4 + 1;
    let longest = (capacity - 1) / 2;
    loop {
        let first = draw.between(shortest, longest);
        let second = draw.between(shortest, longest);
        let third = capacity - first - second;
        if (shortest..=longest).contains(&third) {
            return [first, second, third];
        }
    }
}
