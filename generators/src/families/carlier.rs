use schedlab::{Job, Settings};

use super::arrivals::P_MAX;
use crate::draw::Draw;
use crate::{Family, Parameter};

const SPREAD: Parameter = Parameter::integer(
    "k",
    20,
    [1, 1_000_000_000],
    "releases and tails are uniform from 1 to nK",
);

pub(super) static FAMILY: Family = Family {
    name: "carlier",
    summary: "Carlier's test instances: uniform releases, lengths and tails q, with d = -q. Hardest near K = 20.",
    parameters: &[SPREAD, P_MAX],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let span = n as i64 * settings.integer(&SPREAD);
    let longest = settings.integer(&P_MAX);
    (0..n)
        .map(|_| {
            Job::new(
                draw.between(1, span),
                draw.between(1, longest),
                -draw.between(1, span),
            )
        })
        .collect()
}
