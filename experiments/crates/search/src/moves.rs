//! The random changes by which a climb goes from one instance to the next.

use schedlab::{Job, Time};

use crate::assumptions::Quantity;
use crate::random::Random;

/// What a shift adds to (r, p, d), in units of its step. Moving times together keeps a tie between them.
pub(crate) const DIRECTIONS: [[Time; 3]; 7] = [
    [1, 0, 1],
    [0, 1, 1],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, -1, 0],
    [0, 1, -1],
];

pub(crate) fn shift(job: &mut Job, direction: [Time; 3], step: Time) {
    job.release += direction[0] * step;
    job.processing += direction[1] * step;
    job.due += direction[2] * step;
}

/// The largest of the jobs' times, and at least 1.
pub(crate) fn largest_time(jobs: &[Job]) -> Time {
    let times = jobs
        .iter()
        .flat_map(|job| [job.release, job.processing, job.due]);
    times.map(Time::abs).fold(1, Time::max)
}

/// Makes one change, which leaves from 1 to `most_jobs` jobs.
pub(crate) fn change(jobs: &mut Vec<Job>, most_jobs: usize, random: &mut Random) {
    let chosen = random.below(jobs.len());
    let other = random.below(jobs.len());
    match random.below(24) {
        0 if jobs.len() > 1 => drop(jobs.remove(chosen)),
        1 if jobs.len() < most_jobs => {
            let mut job = jobs[other];
            job.processing = random.pick(&[0, job.processing, job.processing / 2]);
            jobs.insert(chosen, job);
            tie(jobs, chosen, random);
        }
        // The order of the jobs breaks ties.
        2 => jobs.swap(chosen, other),
        3 => magnify(jobs, random),
        4..=9 => tie(jobs, chosen, random),
        10..=12 if jobs.iter().any(|job| job.weight != 1) => {
            let step = random.magnitude(2 * jobs[chosen].weight);
            jobs[chosen].weight += random.pick(&[step, -step]);
        }
        13 if jobs[chosen].positional_deadline.is_some() => {
            jobs[chosen].positional_deadline = Some(other as u32 + 1);
        }
        _ => shift_some(jobs, chosen, random),
    }
}

/// Shifts the chosen job, and perhaps others with it, by one step.
fn shift_some(jobs: &mut [Job], chosen: usize, random: &mut Random) {
    let step = random.magnitude(largest_time(jobs)) * random.pick(&[1, -1]);
    let direction = random.pick(&DIRECTIONS);
    let quantity = random.pick(&[Quantity::Release, Quantity::Processing, Quantity::Due]);
    let pivot = quantity.of(&jobs[chosen]);
    let company = random.below(6);
    for (place, job) in jobs.iter_mut().enumerate() {
        match company {
            0 if quantity.of(job) >= pivot => shift(job, direction, step),
            1 if quantity.of(job) == pivot => shift(job, direction, step),
            2 if random.one_in(2) => shift(job, random.pick(&DIRECTIONS), step),
            _ if place == chosen => shift(job, direction, step),
            _ => {}
        }
    }
}

/// Puts one time of the chosen job on a time that another job sets, or just beside it.
fn tie(jobs: &mut [Job], chosen: usize, random: &mut Random) {
    let other = random.pick(jobs);
    let third = random.pick(jobs);
    let offset = random.pick(&[0, 0, 1, -1]);
    let added = offset + random.pick(&[0, 0, third.processing, -third.processing]);
    let job = &mut jobs[chosen];
    match random.below(3) {
        0 => job.release = other.release + added,
        1 => job.due = other.due + added,
        _ => {
            let lengths = [
                0,
                other.processing,
                (other.release - third.release).abs(),
                (other.due - third.due).abs(),
            ];
            job.processing = random.pick(&lengths) + offset;
        }
    }
}

/// Doubles every time, which makes room for finer differences.
fn magnify(jobs: &mut [Job], random: &mut Random) {
    let keeps_odd = random.one_in(2);
    let double = |time: Time| 2 * time - Time::from(keeps_odd && time % 2 == 1);
    for job in jobs {
        job.release = double(job.release);
        job.processing = double(job.processing);
        job.due = double(job.due);
    }
}

/// Goes on in the direction from `earlier` to `jobs`, which follows a ridge that no single change can.
pub(crate) fn extrapolate(jobs: &mut [Job], earlier: &[Job]) {
    for (job, earlier) in jobs.iter_mut().zip(earlier) {
        job.release += job.release - earlier.release;
        job.processing += job.processing - earlier.processing;
        job.due += job.due - earlier.due;
        job.weight += job.weight - earlier.weight;
    }
}
