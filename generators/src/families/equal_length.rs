use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use super::arrivals::{LOAD, LONGEST, SLACK, draw_slacks, spread_releases};
use crate::draw::Draw;
use crate::{Family, Parameter};

const LENGTH: Parameter = Parameter::integer(
    "p",
    50,
    [1, LONGEST],
    "the processing time; `crises` raises it to 4n",
);
const SHAPE: Parameter = Parameter::word(
    "shape",
    &["random", "crises"],
    "`crises` has about n/2 points and a crisis before each, and ignores load and slack",
);

pub(super) static FAMILY: Family = Family {
    name: "equal-length",
    summary: "All jobs have one processing time.",
    parameters: &[LENGTH, SHAPE, SLACK, LOAD],
    area: Some(Area::EqualLength),
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let length = settings.integer(&LENGTH);
    if settings.word(&SHAPE) == "crises" {
        return crises(n as Time, length.max(4 * n as Time));
    }
    let mut jobs = vec![Job::new(0, length, 0); n];
    spread_releases(&mut jobs, settings, draw);
    draw_slacks(&mut jobs, settings, draw);
    jobs
}

/// Patient jobs fill the machine, and each urgent job arrives just after one of them could start. Waiting for
/// one more urgent job lowers Lmax a little and raises Cmax by one.
fn crises(n: Time, length: Time) -> Vec<Job> {
    let urgent = (1..=n / 2).map(|count| {
        let release = (2 * count - 2) * length + count;
        Job::new(release, length, release + length + 2 * count)
    });
    urgent
        .chain((n / 2..n).map(|_| Job::new(0, length, (n + 2) * length)))
        .collect()
}
