use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use crate::draw::Draw;
use crate::{Family, Parameter};

const SHAPE: Parameter = Parameter::word(
    "shape",
    &["points", "retreat"],
    "`retreat` has even gaps and one due date, so that lazarev tries and abandons about n/2 long stretches",
);

pub(super) static FAMILY: Family = Family {
    name: "staircase",
    summary: "One long job and unit jobs released at 2, 5, 9, 14, ..., with d = r + p: n - 1 Pareto points.",
    parameters: &[SHAPE],
    area: Some(Area::Lazarev2020),
    make,
};

fn make(n: usize, settings: &Settings, _: &mut Draw) -> Vec<Job> {
    if settings.word(&SHAPE) == "retreat" {
        let long = 4 * n as Time;
        return (1..n as Time)
            .map(|step| Job::new(2 * step, 1, long / 2))
            .chain([Job::new(0, long, long)])
            .collect();
    }
    let release = |step: Time| step * (step + 3) / 2;
    // With one unit job, three times its release would give a second point.
    let long = if n <= 2 {
        5
    } else {
        3 * release(n as Time - 1)
    };
    let units = (1..n as Time).map(|step| Job::new(release(step), 1, release(step) + 1));
    units.chain([Job::new(0, long, long)]).collect()
}
