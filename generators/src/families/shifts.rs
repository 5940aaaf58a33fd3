use schedlab::{Job, Settings, Time};

use super::arrivals::rigid_job;
use crate::draw::Draw;
use crate::{Family, Parameter};

const DAY: Time = 1440;
const SHIFT: Time = 480;
const SHORTEST_ORDER: Time = 15;
/// The share of the orders that come in at short notice.
const LATE_SHARE: f64 = 0.3;

const LOAD: Parameter = Parameter::real(
    "load",
    0.97,
    [0.1, 2.0],
    "the orders' total time over the working time, before the days are rounded",
);
const WINDOW: Parameter = Parameter::integer(
    "window",
    30,
    [0, 1_000_000],
    "an order is released at most this many days before the day on which it is due",
);
const LONGEST_ORDER: Parameter = Parameter::integer(
    "p_max",
    400,
    [SHORTEST_ORDER, SHIFT],
    "orders take from 15 minutes to this",
);

pub(super) static FAMILY: Family = Family {
    name: "shifts",
    summary: "Orders in working days of 480 minutes. Each night is a job with no slack, and counts towards n.",
    parameters: &[LOAD, WINDOW, LONGEST_ORDER],
    area: None,
    make,
};

fn make(n: usize, settings: &Settings, draw: &mut Draw) -> Vec<Job> {
    let load = settings.real(&LOAD);
    let days_for = |work: Time| ((work as f64 / (SHIFT as f64 * load)).round() as usize).max(1);

    // Orders are added for as long as they and the nights between their days are at most n jobs.
    let mut lengths = Vec::new();
    let mut work = 0;
    loop {
        let length = draw.between(SHORTEST_ORDER, settings.integer(&LONGEST_ORDER));
        if !lengths.is_empty() && lengths.len() + days_for(work + length) > n {
            break;
        }
        lengths.push(length);
        work += length;
    }
    // A night that is left over follows the last day, where it changes no lateness.
    let nights = n - lengths.len();
    let last_day = (days_for(work) - 1).min(nights) as Time;

    let window = settings.integer(&WINDOW);
    let order = |length| {
        let due_day = draw.between(0, last_day + window).min(last_day);
        let mut release_day = (due_day - window).max(0);
        if draw.chance(LATE_SHARE) {
            release_day = draw.between(release_day, due_day);
        }
        Job::new(release_day * DAY, length, due_day * DAY + SHIFT)
    };
    let night = |day| rigid_job(day * DAY + SHIFT, DAY - SHIFT);
    let orders = lengths.into_iter().map(order);
    orders.chain((0..nights as Time).map(night)).collect()
}
