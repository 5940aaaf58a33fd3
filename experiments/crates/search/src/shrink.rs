//! Makes a counterexample small: no job can then be dropped, and no single step lowers its numbers.

use schedlab::{Instance, Job, Time};

pub fn shrink(mut instance: Instance, fails: &impl Fn(&Instance) -> bool) -> Instance {
    loop {
        let is_smaller = |jobs: &Vec<Job>| size(jobs) < size(instance.jobs());
        let mut candidates = variations(instance.jobs())
            .into_iter()
            .filter(is_smaller)
            .flat_map(Instance::new);
        match candidates.find(fails) {
            Some(smaller) => instance = smaller,
            None => return instance,
        }
    }
}

/// Compared field by field, so fewer jobs count before all else.
#[derive(PartialEq, PartialOrd)]
struct Size {
    jobs: usize,
    weights_and_positions: usize,
    magnitude: u128,
}

fn size(jobs: &[Job]) -> Size {
    let extras = jobs
        .iter()
        .map(|job| usize::from(job.weight != 1) + usize::from(job.positional_deadline.is_some()));
    let numbers = jobs
        .iter()
        .flat_map(|job| [job.release, job.processing, job.due, job.weight]);
    // Negative numbers count for more, since positive ones are easier to follow.
    let magnitude =
        |number: Time| u128::from(number.unsigned_abs()) * if number < 0 { 100 } else { 1 };
    Size {
        jobs: jobs.len(),
        weights_and_positions: extras.sum(),
        magnitude: numbers.map(magnitude).sum(),
    }
}

/// The boldest first.
fn variations(jobs: &[Job]) -> Vec<Vec<Job>> {
    let mut found = Vec::new();
    for dropped in 0..jobs.len() {
        let rest = [&jobs[..dropped], &jobs[dropped + 1..]].concat();
        let moved_up = edited(
            &rest,
            |_| true,
            |job| job.positional_deadline = job.positional_deadline.map(|k| k - 1),
        );
        found.extend((0..dropped).map(|other| [&rest[..other], &rest[other + 1..]].concat()));
        found.extend([rest, moved_up]);
    }
    let everyone = |_| true;
    found.push(edited(jobs, everyone, |job| job.positional_deadline = None));
    found.push(edited(jobs, everyone, |job| job.weight = 1));
    for (numerator, denominator) in [(1, 2), (2, 3), (3, 4), (9, 10)] {
        let scaled = |time: Time| time * numerator / denominator;
        found.push(edited(jobs, everyone, |job| {
            let slack = scaled(job.due - job.release - job.processing);
            job.release = scaled(job.release);
            job.processing = scaled(job.processing);
            job.due = job.release + job.processing + slack;
        }));
    }
    let largest = jobs
        .iter()
        .flat_map(|job| [job.release, job.processing, job.due])
        .map(Time::abs)
        .max();
    let steps = (0..=largest.unwrap_or(0).max(1).ilog2())
        .rev()
        .flat_map(|power| [1 << power, -(1 << power)]);
    for step in steps {
        // Moving times together keeps an instance on the edge of its area.
        for [release, processing, due] in [[1, 0, 1], [0, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]] {
            let lower = |job: &mut Job| {
                job.release -= release * step;
                job.processing -= processing * step;
                job.due -= due * step;
            };
            for (chosen, pivot) in jobs.iter().enumerate() {
                found.push(edited(
                    jobs,
                    |place| jobs[place].release >= pivot.release,
                    lower,
                ));
                found.push(edited(jobs, |place| jobs[place].due >= pivot.due, lower));
                found.push(edited(jobs, |place| place == chosen, lower));
            }
        }
    }
    for chosen in 0..jobs.len() {
        found.push(edited(
            jobs,
            |place| place == chosen,
            |job| job.positional_deadline = None,
        ));
        found.push(edited(
            jobs,
            |place| place == chosen,
            |job| job.weight = (job.weight - 1).max(1),
        ));
    }
    found
}

fn edited(jobs: &[Job], is_chosen: impl Fn(usize) -> bool, edit: impl Fn(&mut Job)) -> Vec<Job> {
    let mut jobs = jobs.to_vec();
    jobs.iter_mut()
        .enumerate()
        .filter(|(place, _)| is_chosen(*place))
        .for_each(|(_, job)| edit(job));
    jobs
}
