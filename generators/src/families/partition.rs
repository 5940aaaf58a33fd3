use schedlab::{Job, Settings, Time};

use super::arrivals::{LONGEST, total_processing};
use crate::draw::Draw;
use crate::{Family, Parameter};

const LARGEST: Parameter = Parameter::integer(
    "p_max",
    1000,
    [1, LONGEST],
    "items are uniform from 1 to this",
);
const STEP: Parameter = Parameter::integer(
    "step",
    1,
    [1, 100],
    "items are multiplied by this; 2 often rules out a perfect split",
);
const PARTS: Parameter = Parameter::integer(
    "parts",
    2,
    [2, 1_000_000],
    "the number of equal parts, at most (n + 1)/2",
);

pub(super) static FAMILY: Family = Family {
    name: "partition",
    summary: "Items at time 0, and unit jobs with no slack that cut the time into equal parts: Lmax = 0 needs a perfect split.",
    parameters: &[LARGEST, STEP, PARTS],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let parts = settings.integer(&PARTS).min((n as Time + 1) / 2);
    let largest = settings.integer(&LARGEST);
    let step = settings.integer(&STEP);
    let mut jobs: Vec<Job> = (parts - 1..n as Time)
        .map(|_| Job::new(0, step * draw.between(1, largest), 0))
        .collect();
    let total = total_processing(&jobs);
    jobs.iter_mut()
        .for_each(|item| item.due = total + parts - 1);
    for cut in 1..parts {
        let release = (i128::from(total) * i128::from(cut) / i128::from(parts)) as Time + cut - 1;
        jobs.push(Job::new(release, 1, release + 1));
    }
    jobs
}
