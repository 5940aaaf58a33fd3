//! Each complete search alone against the oracle. On small instances the first search settles everything, so the
//! tests of the whole algorithm never reach the others.

use super::layers;
use super::portfolio::Method;
use super::verdict::Verdict;
use crate::algorithms::local_search::Random;
use crate::task::{Task, lateness_of};
use crate::{
    Budget, Instance, MAX_TIME, Objective, Options, Problem, Time, Values, algorithms, solve,
};

pub(super) struct Dice(pub Random);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(Random::new(seed))
    }

    pub(super) fn up_to(&mut self, most: Time) -> Time {
        self.0.below(most as usize + 1) as Time
    }

    pub(super) fn pick(&mut self, values: &[Time]) -> Time {
        values[self.0.below(values.len())]
    }

    /// From few distinct values, which make ties, empty jobs and equal jobs, up to the largest times.
    fn longest(&mut self, jobs: Time) -> Time {
        self.pick(&[2, 4, 9, 9, 40, 40, 1000, MAX_TIME / (4 * jobs)])
    }

    /// Some rigid jobs among loose ones.
    pub(super) fn scattered(&mut self, jobs: Time) -> Vec<Task> {
        let longest = self.longest(jobs);
        let span = 1 + jobs * longest / 2;
        let task = |_| {
            let release = self.up_to(span) * self.up_to(1) - 3;
            let processing = self.up_to(longest);
            let slack = self.up_to(span);
            Task {
                release,
                processing,
                due: self.pick(&[release + processing, release + processing + slack, span]),
            }
        };
        (0..jobs).map(task).collect()
    }

    /// A schedule with little idle time, in which some jobs stay put and the others are set free and changed a little.
    pub(super) fn packed(&mut self, jobs: Time) -> Vec<Task> {
        let longest = self.longest(jobs);
        let start = -self.up_to(jobs * longest);
        let shortest = longest / self.pick(&[2, 100]);
        let most_slack = self.pick(&[0, 0, 1, longest / 8]);
        let noise = self.pick(&[0, 1, longest / 8]);
        let mut end = start;
        let mut tasks: Vec<Task> = Vec::new();
        for _ in 0..jobs {
            let release = end + self.up_to(noise) * self.up_to(1);
            let processing = shortest + self.up_to(longest - shortest);
            end = release + processing;
            tasks.push(Task {
                release,
                processing,
                due: end,
            });
        }
        let has_windows = self.up_to(1);
        for task in &mut tasks {
            if self.0.one_in(3) {
                task.due += self.up_to(most_slack);
            } else {
                task.release = start + self.up_to(task.release - start) * self.up_to(has_windows);
                task.due = end - self.up_to(end - task.due) * self.up_to(has_windows);
                task.processing = (task.processing + self.up_to(2 * noise) - noise).max(0);
            }
        }
        tasks
    }

    /// Either kind, small enough for the oracle.
    pub(super) fn small(&mut self) -> Vec<Task> {
        let jobs = 1 + self.up_to(9);
        if self.0.one_in(3) {
            self.scattered(jobs)
        } else {
            self.packed(jobs)
        }
    }
}

/// The front of Cmax and Lmax.
pub(super) fn front_by(algorithm: &str, tasks: &[Task]) -> Vec<Values> {
    let triples: Vec<_> = tasks
        .iter()
        .map(|task| (task.release, task.processing, task.due))
        .collect();
    let instance = Instance::from_triples(&triples).unwrap();
    let problem = Problem::new(&instance, Objective::LmaxCmax).unwrap();
    let outcome = solve(
        algorithms::by_name(algorithm).unwrap(),
        &problem,
        &Options::default(),
    );
    outcome.points.iter().map(|point| point.values).collect()
}

/// The tasks with the deadlines for an Lmax of `ceiling`.
pub(super) fn within(tasks: &[Task], ceiling: i64) -> Vec<Task> {
    let shifted = |task: &Task| Task {
        due: task.due + ceiling,
        ..*task
    };
    tasks.iter().map(shifted).collect()
}

/// Asserts that the verdict is not wrong, and returns whether it is an answer.
#[track_caller]
pub(super) fn is_right_answer(verdict: &Verdict, tasks: &[Task], is_feasible: bool) -> bool {
    match verdict {
        Verdict::Feasible(order) => {
            let mut sorted = order.clone();
            sorted.sort_unstable();
            assert!(sorted.into_iter().eq(0..tasks.len()), "{order:?} {tasks:?}");
            assert!(
                is_feasible && lateness_of(tasks, order) <= 0,
                "{order:?} {tasks:?}"
            );
        }
        Verdict::Infeasible => assert!(!is_feasible, "{tasks:?}"),
        Verdict::Unknown => {}
    }
    *verdict != Verdict::Unknown
}

fn assert_each_search_decides(tasks: &[Task], optimum: i64) {
    for method in Method::ALL {
        for ceiling in [optimum, optimum - 1] {
            let tasks = within(tasks, ceiling);
            let verdict = method
                .decide(&tasks, u64::MAX, &mut Budget::default())
                .unwrap();
            assert!(
                is_right_answer(&verdict, &tasks, ceiling == optimum),
                "{method:?}"
            );
        }
    }
}

#[test]
fn each_search_alone_meets_the_optimum_and_refutes_one_less() {
    let mut dice = Dice::new(1);
    for _ in 0..20_000 {
        let tasks = dice.small();
        assert_each_search_decides(&tasks, front_by("exhaustive", &tasks).last().unwrap().cost);
    }
}

#[test]
fn the_searches_agree_on_instances_too_large_for_the_oracle() {
    let mut dice = Dice::new(2);
    for round in 0..300 {
        let tasks = if round % 2 == 0 {
            dice.scattered(20)
        } else {
            dice.packed(15)
        };
        assert_each_search_decides(&tasks, front_by("exact", &tasks).last().unwrap().cost);
    }
}

#[test]
fn the_layers_find_the_least_makespan_or_admit_that_they_may_not_have() {
    let mut dice = Dice::new(3);
    let mut cut_short = 0;
    for _ in 0..20_000 {
        let tasks = dice.small();
        for point in front_by("exhaustive", &tasks) {
            let tasks = within(&tasks, point.cost);
            for effort in [u64::MAX, dice.up_to(300) as u64] {
                let finding = layers::shortest(&tasks, effort, &mut Budget::default()).unwrap();
                if finding.is_complete {
                    let order = finding.order.iter().flatten();
                    let end = order.fold(Time::MIN, |time, &job| tasks[job].end_from(time));
                    assert_eq!(end, point.completion, "{tasks:?}");
                } else {
                    assert_ne!(effort, u64::MAX);
                    cut_short += usize::from(finding.order.is_some());
                }
                is_right_answer(&finding.verdict(), &tasks, true);
            }
        }
    }
    assert!(
        cut_short > 500,
        "only {cut_short} beam searches found a schedule"
    );
}
