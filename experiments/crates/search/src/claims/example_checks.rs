//! The tests behind the claims on Example 1.1 of the 2020 chapter, with d = r + p.

use schedlab::algorithms::lazarev;
use schedlab::{Budget, Instance, Job, Objective, Time};

use super::naive::{self, order_text};
use crate::comparison::{front_text, true_front};
use crate::finding::Trial;

/// The jobs 2i − 1 and 2i: a short job arrives while a long one could run.
#[derive(Clone, Copy)]
struct Pair {
    long: Job,
    short: Job,
}

impl Pair {
    fn end_if_long_first(&self) -> Time {
        self.long.release + self.long.processing + self.short.processing
    }

    fn end_if_short_first(&self) -> Time {
        self.short.release + self.short.processing + self.long.processing
    }

    fn is_nested(&self) -> bool {
        self.long.release < self.short.release && self.short.due < self.long.due
    }

    fn is_followed_by(&self, next: &Self) -> bool {
        let times = [
            self.end_if_long_first(),
            next.long.release,
            self.end_if_short_first(),
            next.short.release,
        ];
        times.is_sorted_by(|a, b| a < b)
    }

    fn is_like(&self, other: &Self) -> bool {
        self.long.processing == other.long.processing
            && self.short.processing == other.short.processing
            && self.short.release - self.long.release == other.short.release - other.long.release
    }
}

/// The jobs in two or more pairs, if they meet the example's inequalities on releases and lengths.
fn pairs(instance: &Instance) -> Option<Vec<Pair>> {
    let mut jobs = instance.jobs().to_vec();
    jobs.sort_by_key(|job| job.release);
    let (chunks, []) = jobs.as_chunks::<2>() else {
        return None;
    };
    let pairs: Vec<Pair> = chunks
        .iter()
        .map(|&[long, short]| Pair { long, short })
        .collect();
    let is_example = pairs.len() > 1
        && jobs
            .iter()
            .all(|job| job.due == job.release + job.processing)
        && pairs.iter().all(Pair::is_nested)
        && pairs.windows(2).all(|two| two[0].is_followed_by(&two[1]));
    is_example.then_some(pairs)
}

/// The least y that meets the last two inequalities for every pair, with their indices put right.
fn mended_bound(pairs: &[Pair]) -> Option<Time> {
    let bound = pairs
        .iter()
        .map(|pair| pair.end_if_short_first() - pair.long.due)
        .max()?;
    let forces_the_short_job = |pair: &Pair| pair.end_if_long_first() - pair.short.due > bound;
    pairs.iter().all(forces_the_short_job).then_some(bound)
}

pub(super) fn is_mended_example(instance: &Instance) -> bool {
    pairs(instance).is_some_and(|pairs| mended_bound(&pairs).is_some())
}

pub(super) fn is_mended_example_of_like_pairs(instance: &Instance) -> bool {
    is_mended_example(instance)
        && pairs(instance).is_some_and(|pairs| pairs.iter().all(|pair| pair.is_like(&pairs[0])))
}

pub(super) fn has_a_bound_as_printed(instance: &Instance) -> Trial {
    let Some(pair) = pairs(instance).map(|pairs| pairs[0]) else {
        return Trial::Outside;
    };
    let above = pair.end_if_long_first() - pair.long.due;
    let least = pair.end_if_short_first() - pair.short.due;
    Trial::of(
        (least >= above).then(|| format!("y would have to be at least {least} and below {above}")),
    )
}

pub(super) fn has_two_points(instance: &Instance) -> Trial {
    let orders = naive::orders(instance, naive::continuations).len();
    let front = true_front(instance, Objective::LmaxCmax);
    let is_wrong = orders != 1 << (instance.jobs().len() / 2) || front.len() != 2;
    Trial::of(is_wrong.then(|| {
        format!(
            "Omega holds {orders} schedules, and the front is {}",
            front_text(&front)
        )
    }))
}

pub(super) fn theta_exchanges_every_pair(instance: &Instance) -> Trial {
    let Some(bound) = pairs(instance).and_then(|pairs| mended_bound(&pairs)) else {
        return Trial::Outside;
    };
    let mut exchanged = naive::remaining(instance, &[]);
    exchanged.sort_by_key(|&job| instance.jobs()[job].release);
    exchanged.chunks_mut(2).for_each(<[usize]>::reverse);
    let orders = naive::orders(instance, naive::continuations).len();
    let theta = lazarev::least_makespan(instance, bound, &mut Budget::default());
    let theta = theta.ok().flatten().unwrap_or_default();
    let is_wrong = orders != 1 << (instance.jobs().len() / 2) || theta != exchanged;
    Trial::of(is_wrong.then(|| {
        format!(
            "Omega holds {orders} schedules, and Theta({bound}) is {}",
            order_text(&theta)
        )
    }))
}
