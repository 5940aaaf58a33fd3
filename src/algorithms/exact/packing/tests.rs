//! Each packing search alone. None must answer every question, so the tests also count the answers.

use super::gaps::Gaps;
use super::prices::{Programme, Progress};
use super::{cover, repacking};
use crate::Budget;
use crate::algorithms::exact::tests::{Dice, front_by, is_right_answer, within};
use crate::algorithms::exact::verdict::Verdict;
use crate::algorithms::local_search::Random;
use crate::algorithms::{preemptive, schrage};
use crate::dispatch::Ranked;
use crate::task::{Task, lateness_of};

const EFFORT: u64 = 100_000;

/// Answers to the questions that neither Schrage's rule nor the preemptive bound settles.
#[derive(Debug, Default)]
struct Tally {
    found: usize,
    refuted: usize,
}

/// Asks `decide` for the optimum and for one less.
fn tally(decide: impl Fn(&Gaps<'_>, &mut Random, &mut Budget) -> Verdict) -> Tally {
    let mut dice = Dice::new(4);
    let mut tally = Tally::default();
    let budget = &mut Budget::default();
    for round in 0..10_000 {
        let is_large = round % 40 == 0;
        let tasks: Vec<Task> = if is_large {
            dice.packed(14)
        } else {
            dice.small()
        };
        let optimum = front_by("exhaustive", &tasks).last().unwrap().cost;
        for ceiling in [optimum, optimum - 1] {
            let tasks = within(&tasks, ceiling);
            let Some(gaps) = Gaps::new(&tasks, budget).unwrap() else {
                assert!(ceiling < optimum, "{tasks:?}");
                continue;
            };
            if is_right_answer(
                &decide(&gaps, &mut dice.0, budget),
                &tasks,
                ceiling == optimum,
            ) {
                let ranked = Ranked::new(&tasks, budget).unwrap();
                let by_rule = schrage::ranked_order(&ranked, budget).unwrap();
                let bound = preemptive::bound(&ranked, budget).unwrap();
                tally.found += usize::from(ceiling == optimum && lateness_of(&tasks, &by_rule) > 0);
                tally.refuted += usize::from(ceiling < optimum && bound <= 0);
            }
        }
    }
    tally
}

#[test]
fn the_cover_search_is_never_wrong() {
    let tally = tally(|gaps, random, budget| cover::decide(gaps, EFFORT, random, budget).unwrap());
    assert!(tally.found > 500 && tally.refuted > 100, "{tally:?}");
}

#[test]
fn repacking_finds_only_schedules_that_are_on_time() {
    let tally = tally(|gaps, random, budget| {
        // Any order may be left over from the question before.
        let order: Vec<usize> = (0..random.below(gaps.tasks.len() + 1)).rev().collect();
        let partial = repacking::search(gaps, &order, EFFORT / 50, random, budget).unwrap();
        let partial = partial.unwrap();
        if partial.pool.is_empty() {
            return Verdict::Feasible(partial.order());
        }
        let mut draft = partial.overfilled(budget).unwrap();
        draft.sort_unstable();
        assert_eq!(draft, Vec::from_iter(0..gaps.tasks.len()));
        Verdict::Unknown
    });
    assert!(tally.found > 2000, "{tally:?}");
}

#[test]
fn the_programme_refutes_only_what_is_impossible() {
    let tally = tally(|gaps, random, budget| {
        let programme = Programme::new(gaps, EFFORT, 1, random, budget).unwrap();
        match programme.unwrap().advance(EFFORT, budget).unwrap() {
            Progress::Refuted => Verdict::Infeasible,
            Progress::Exhausted | Progress::Paused => Verdict::Unknown,
        }
    });
    assert!(tally.refuted > 200, "{tally:?}");
}
