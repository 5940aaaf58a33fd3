//! The search alone against the oracle, and against the other searches where the oracle cannot go.

use super::Lagrangian;
use super::network::Network;
use crate::algorithms::exact::tests::{Dice, front_by, is_right_answer, within};
use crate::algorithms::exact::verdict::Verdict;
use crate::task::Task;
use crate::{Budget, MAX_TIME, Time};

/// Long, loose jobs among short, urgent ones, with ties, empty jobs and negative times.
fn crossing(dice: &mut Dice, jobs: Time) -> Vec<Task> {
    let longest = dice.pick(&[3, 9, 40]);
    let span = jobs * longest * 2 / 5;
    let start = -dice.up_to(span);
    let mut task = |is_loose: bool| {
        if is_loose {
            return Task {
                release: start + dice.up_to(span / 8),
                processing: longest / 3 + dice.up_to(longest - longest / 3),
                due: start + span - dice.up_to(span / 8),
            };
        }
        let release = start + dice.up_to(span);
        let processing = dice.up_to(1 + longest / 8);
        Task {
            release,
            processing,
            due: release + processing + dice.up_to(longest / 4),
        }
    };
    (0..jobs).map(|job| task(job % 2 == 0)).collect()
}

/// One search goes down to the optimum and below it in short turns, as `exact` uses it. Returns how many of its
/// refutations needed the tree.
fn assert_it_decides(tasks: &[Task], optimum: i64) -> usize {
    let mut search = Lagrangian::default();
    let mut budget = Budget::default();
    let mut by_tree = 0;
    for ceiling in [optimum + 1, optimum, optimum - 1] {
        let tasks = within(tasks, ceiling);
        if Network::classes(&tasks).is_none() {
            continue;
        }
        let nodes_before = budget.nodes;
        let mut effort = 1;
        let mut verdict = Verdict::Unknown;
        while !is_right_answer(&verdict, &tasks, ceiling >= optimum) {
            verdict = search.decide(&tasks, effort, &mut budget).unwrap();
            effort *= 2;
        }
        by_tree += usize::from(verdict == Verdict::Infeasible && budget.nodes > nodes_before);
    }
    by_tree
}

#[test]
fn it_meets_the_optimum_and_refutes_one_less() {
    let mut dice = Dice::new(4);
    let mut by_tree = 0;
    for round in 0..20_000 {
        let mut tasks = if round % 2 == 0 {
            crossing(&mut dice, 8 + round % 3)
        } else {
            dice.small()
        };
        // Long random lengths make too many nodes, but a common factor makes none.
        if tasks
            .iter()
            .any(|task| task.processing > 40 || task.due.abs() > 1000)
        {
            continue;
        }
        let unit = dice.pick(&[1, MAX_TIME / 2000]);
        for task in &mut tasks {
            task.release *= unit;
            task.processing *= unit;
            task.due *= unit;
        }
        by_tree += assert_it_decides(&tasks, front_by("exhaustive", &tasks).last().unwrap().cost);
    }
    assert!(by_tree > 200, "only {by_tree} refutations needed the tree");
}

#[test]
fn it_agrees_with_the_other_searches_on_larger_instances() {
    let mut dice = Dice::new(5);
    let mut by_tree = 0;
    for _ in 0..600 {
        let tasks = crossing(&mut dice, 20);
        by_tree += assert_it_decides(&tasks, front_by("exact", &tasks).last().unwrap().cost);
    }
    assert!(by_tree > 20, "only {by_tree} refutations needed the tree");
}
