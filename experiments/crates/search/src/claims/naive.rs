//! The papers' definitions, written as plainly as they are printed, for a handful of jobs, and
//! the words that the tests share.

use schedlab::{Instance, Objective, Problem, Values, check};

use crate::finding::Trial;

/// The jobs f and s after `prefix`: the first two by (earliest start, due date).
pub(super) fn first_two(instance: &Instance, prefix: &[usize]) -> (Option<usize>, Option<usize>) {
    let jobs = instance.jobs();
    let time = prefix.iter().fold(instance.start(), |time, &job| {
        time.max(jobs[job].release) + jobs[job].processing
    });
    let mut sorted = remaining(instance, prefix);
    sorted.sort_by_key(|&job| (jobs[job].release.max(time), jobs[job].due));
    (sorted.first().copied(), sorted.get(1).copied())
}

/// The jobs that may follow `prefix` in an order of Ω: f, and s too if it is due earlier.
pub(super) fn continuations(instance: &Instance, prefix: &[usize]) -> Vec<usize> {
    let jobs = instance.jobs();
    let (Some(f), s) = first_two(instance, prefix) else {
        return Vec::new();
    };
    [f].into_iter()
        .chain(s.filter(|&s| jobs[s].due < jobs[f].due))
        .collect()
}

/// `prefix`, and then ω by Algorithm 1.
pub(super) fn omega_after(instance: &Instance, mut prefix: Vec<usize>) -> Vec<usize> {
    let jobs = instance.jobs();
    while let (Some(f), s) = first_two(instance, &prefix)
        && s.is_none_or(|s| jobs[f].due <= jobs[s].due)
    {
        prefix.push(f);
    }
    prefix
}

pub(super) fn remaining(instance: &Instance, prefix: &[usize]) -> Vec<usize> {
    (0..instance.jobs().len())
        .filter(|job| !prefix.contains(job))
        .collect()
}

/// Every whole order that grows by the jobs that `next` allows after each prefix.
pub(super) fn orders(
    instance: &Instance,
    next: fn(&Instance, &[usize]) -> Vec<usize>,
) -> Vec<Vec<usize>> {
    let grown = |prefix: Vec<usize>| {
        next(instance, &prefix)
            .into_iter()
            .map(move |job| [&prefix[..], &[job]].concat())
    };
    instance
        .jobs()
        .iter()
        .fold(vec![Vec::new()], |prefixes, _| {
            prefixes.into_iter().flat_map(grown).collect()
        })
}

/// Cmax and Lmax.
pub(super) fn values(instance: &Instance, order: &[usize]) -> Option<Values> {
    check(&Problem::new(instance, Objective::LmaxCmax).ok()?, order).ok()
}

/// Fails if there are more than `bound` of what `noun` names.
pub(super) fn at_most(count: usize, noun: &str, bound: usize) -> Trial {
    Trial::of(
        (count > bound).then(|| format!("there are {count} {noun}, and the bound is {bound}")),
    )
}

/// Such as `(2, 1, 3)`, with the jobs numbered from 1.
pub(super) fn order_text(order: &[usize]) -> String {
    let numbers: Vec<String> = order.iter().map(|job| (job + 1).to_string()).collect();
    format!("({})", numbers.join(", "))
}
