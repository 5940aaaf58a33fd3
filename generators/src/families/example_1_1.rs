use schedlab::areas::Area;
use schedlab::{Job, Settings, Time};

use crate::draw::Draw;
use crate::{Family, Parameter};

const PAIRS: Parameter = Parameter::word(
    "pairs",
    &["alike", "different"],
    "`different` draws each pair's times anew, and the front can then have more than two points",
);

pub(super) static FAMILY: Family = Family {
    name: "example-1-1",
    summary: "Example 1.1 of the 2020 chapter, corrected: n/2 pairs and 2^(n/2) orders in Omega. Like pairs give two points.",
    parameters: &[PAIRS],
    area: Some(Area::Lazarev2020),
    make,
};

const MOST_DELAY: Time = 9;
const LONGEST_SHORT_JOB: Time = 9;

/// A short job arrives `delay` after a long one. Long first, the short job is late by `long - delay`; short
/// first, the long job is late by `delay + short`, which is less. The period fits the pair in the first
/// order but not in the second, so every pair is a choice.
#[derive(Clone, Copy)]
struct Pair {
    delay: Time,
    short: Time,
    long: Time,
    period: Time,
}

impl Pair {
    fn alike(draw: &mut Draw) -> Self {
        let delay = draw.between(2, MOST_DELAY);
        let short = draw.between(1, LONGEST_SHORT_JOB);
        let long = 2 * delay + short + draw.between(1, 9);
        let period = long + short + draw.between(1, delay - 1);
        Self {
            delay,
            short,
            long,
            period,
        }
    }

    /// One bound y must tell the two orders apart in every pair, and the pair must end before the next
    /// short job arrives, which `next_delay` says.
    fn different(delay: Time, next_delay: Time, draw: &mut Draw) -> Self {
        let short = draw.between(1, LONGEST_SHORT_JOB);
        let long = delay + MOST_DELAY + LONGEST_SHORT_JOB + draw.between(1, 20);
        let overhang = draw.between(1, delay.min(next_delay) - 1);
        let period = delay + short + long - overhang;
        Self {
            delay,
            short,
            long,
            period,
        }
    }
}

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let first = Pair::alike(draw);
    let are_alike = settings.word(&PAIRS) == "alike";
    let job = |release: Time, processing: Time| Job::new(release, processing, release + processing);
    let mut jobs = Vec::with_capacity(n);
    let mut time = 0;
    if n % 2 == 1 {
        jobs.push(job(0, 1));
        time = first.period;
    }
    let mut delay = first.delay;
    for _ in 0..n / 2 {
        let mut pair = first;
        if !are_alike {
            let next_delay = draw.between(2, MOST_DELAY);
            pair = Pair::different(delay, next_delay, draw);
            delay = next_delay;
        }
        jobs.push(job(time, pair.long));
        jobs.push(job(time + pair.delay, pair.short));
        time += pair.period;
    }
    jobs
}
