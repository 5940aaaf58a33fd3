//! The tests behind the claims of the paper on equal processing times.

use schedlab::algorithms::{equal_length, metric};
use schedlab::{Budget, Instance, Job, Objective, Time, Values, printed, timetable};

use super::naive::{self, at_most};
use crate::comparison::{built_in, front_text, outcome, true_front};
use crate::finding::Trial;

/// Every permutation of the instances with many points is looked at up to this size.
const MOST_JOBS_FOR_CRISES: usize = 6;

/// Jobs of one length. For 2m jobs there are m(m + 1)/2 + 1 Pareto points.
///
/// Half of the jobs are patient. The others arrive a little less than two lengths apart and have no slack,
/// so that without idle time each waits longer than the one before. Waiting for one of them relieves all
/// the later ones, but less and less, and so they come into crisis again.
pub(super) fn many_points(job_count: usize) -> Instance {
    let pairs = job_count.div_ceil(2) as Time;
    let length = 1 << pairs;
    let pair = |number: Time| {
        let release = 2 * (number - 1) * length + (length >> number);
        [
            Job::new(0, length, 3 * pairs * length + number),
            Job::new(release, length, release + length),
        ]
    };
    let jobs = (1..=pairs).flat_map(pair).skip(job_count % 2);
    Instance::new(jobs.collect()).expect("its times fit, up to 96 jobs")
}

fn with_schedules(instance: &Instance, test: impl FnOnce(&[Values]) -> Trial) -> Trial {
    printed::algorithm_m(instance, &mut Budget::default())
        .map_or(Trial::Outside, |schedules| test(&schedules))
}

/// Fails, with both fronts, unless `holds` of Algorithm M's schedules and the true front.
fn beside_the_front(instance: &Instance, holds: fn(&[Values], &[Values]) -> bool) -> Trial {
    with_schedules(instance, |schedules| {
        let front = true_front(instance, Objective::LmaxCmax);
        let found = || {
            format!(
                "Algorithm M gives {} as (cmax, lmax); the front is {}",
                front_text(schedules),
                front_text(&front)
            )
        };
        Trial::of((!holds(schedules, &front)).then(found))
    })
}

pub(super) fn check_equals_a_fresh_start(instance: &Instance) -> Trial {
    with_schedules(instance, |schedules| {
        Trial::of(schedules.iter().enumerate().find_map(|(place, before)| {
            let order =
                equal_length::least_makespan(instance, before.cost - 1, &mut Budget::default())
                    .ok()?;
            let fresh = order.and_then(|order| naive::values(instance, &order));
            let carried = schedules.get(place + 1).copied();
            (fresh != carried).then(|| {
                format!(
                    "CHECK gives {}, a fresh start {}",
                    front_text(carried.as_slice()),
                    front_text(fresh.as_slice())
                )
            })
        }))
    })
}

pub(super) fn front_is_whole(instance: &Instance) -> Trial {
    beside_the_front(instance, |schedules, front| {
        front.iter().all(|point| schedules.contains(point))
    })
}

pub(super) fn none_is_dominated(instance: &Instance) -> Trial {
    beside_the_front(instance, |schedules, front| {
        schedules.iter().all(|point| front.contains(point))
    })
}

pub(super) fn ends_are_as_printed(instance: &Instance) -> Trial {
    beside_the_front(instance, |schedules, front| {
        schedules.first().map(|point| point.cost) == front.last().map(|point| point.cost)
            && schedules.last().map(|point| point.completion)
                == front.first().map(|point| point.completion)
    })
}

/// Algorithm M can only give more schedules than there are Pareto points.
pub(super) fn front_is_small(instance: &Instance) -> Trial {
    let points = true_front(instance, Objective::LmaxCmax).len();
    at_most(points, "Pareto points", instance.jobs().len() + 1)
}

/// The error of `metric`, and its bound ρ.
fn error_and_rho(instance: &Instance) -> Option<(Time, Time)> {
    let found = outcome(built_in("metric"), instance, Objective::Lmax)?;
    let optimum = true_front(instance, Objective::Lmax).pop()?;
    Some((found.best_cost()? - optimum.cost, found.error_bound?))
}

pub(super) fn error_over_rho(instance: &Instance) -> f64 {
    error_and_rho(instance).map_or(0.0, |(error, rho)| error as f64 / rho.max(1) as f64)
}

pub(super) fn error_is_within_rho(instance: &Instance) -> Trial {
    error_and_rho(instance).map_or(Trial::Outside, |(error, rho)| {
        Trial::of((error > rho).then(|| format!("the error is {error}, and rho is {rho}")))
    })
}

pub(super) fn distance_is_as_printed(instance: &Instance) -> Trial {
    let nearest = metric::nearest_equal_length(instance).ok();
    let Some(distance) = nearest.and_then(|nearest| metric::distance(instance, &nearest)) else {
        return Trial::Outside;
    };
    let sum = printed::equal_length_distance(instance);
    Trial::of(
        (distance > sum)
            .then(|| format!("the distance is {distance}, and the printed sum is {sum}")),
    )
}

pub(super) fn distance_is_the_sum_up_to_the_ceiling(instance: &Instance) -> Trial {
    let mut lengths: Vec<Time> = instance.jobs().iter().map(|job| job.processing).collect();
    lengths.sort_unstable();
    let n = lengths.len();
    let sum: Time = (0..(n - 1).div_ceil(2))
        .map(|i| lengths[n - 1 - i] - lengths[i])
        .sum();
    // Some job's own length is always among the nearest.
    let distance_to = |&length: &Time| lengths.iter().map(|other| (other - length).abs()).sum();
    let distance = lengths.iter().map(distance_to).fold(Time::MAX, Time::min);
    Trial::of(
        (distance != sum).then(|| format!("the distance is {distance}, and the sum is {sum}")),
    )
}

pub(super) fn none_is_strictly_dominated(instance: &Instance) -> Trial {
    beside_the_front(instance, |schedules, front| {
        let beats = |a: &Values, b: &Values| a.completion < b.completion && a.cost < b.cost;
        !schedules
            .iter()
            .any(|found| front.iter().any(|point| beats(point, found)))
    })
}

/// The job that is in crisis when the bound falls below `point`, if it is the same in every order there.
fn crisis_job(instance: &Instance, orders: &[Vec<usize>], point: Values) -> Option<usize> {
    let first_latest = |order: &Vec<usize>| {
        let slots = timetable(instance, order).ok()?;
        let latest = slots
            .iter()
            .find(|slot| slot.end - instance.jobs()[slot.job].due == point.cost)?;
        Some(latest.job)
    };
    let reaching = orders
        .iter()
        .filter(|order| naive::values(instance, order) == Some(point));
    let mut jobs = reaching.filter_map(first_latest);
    let job = jobs.next()?;
    jobs.all(|other| other == job).then_some(job)
}

/// The paper does not say how CRISIS reschedules, so this looks only at the Pareto points themselves.
pub(super) fn second_crisis_is_the_last(instance: &Instance) -> Trial {
    if instance.jobs().len() > MOST_JOBS_FOR_CRISES {
        return Trial::Outside;
    }
    let orders = naive::orders(instance, naive::remaining);
    let front = true_front(instance, Objective::LmaxCmax);
    let jobs: Vec<Option<usize>> = front
        .iter()
        .map(|&point| crisis_job(instance, &orders, point))
        .collect();
    Trial::of((1..front.len().saturating_sub(1)).find_map(|second| {
        let job = jobs[second]?;
        let first = jobs[..second].iter().position(|&other| other == Some(job))?;
        Some(format!(
            "job {} is in crisis after the point {} and again after {}, yet the front goes on to {}",
            job + 1,
            front_text(&[front[first]]),
            front_text(&[front[second]]),
            front_text(&front[second + 1..])
        ))
    }))
}
