//! The one form to which every sum objective is reduced, and the order among equally good schedules.
//!
//! Times count from the first release, in the largest unit that keeps them whole. Costs count from what a job costs at
//! its earliest end. So no time and no cost is negative.
//!
//! # Ties
//!
//! Two rules that each keep *an* optimum may together keep none. So all rules here keep the same one, the *canonical*
//! optimum. Compare two schedules of equal cost from their last positions backwards: at the first difference, the one
//! that ends earlier wins, and then the one whose task has the higher index. A rule may discard a schedule only if it
//! can name one that costs less, or that costs the same and wins this comparison.

use std::cmp::Reverse;

use crate::arithmetic::gcd;
use crate::{Instance, Job, Problem, Summand, Time};

/// A job in the model's units. It costs nothing up to `due`, and `jump + slope · (end − due)` from then on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    pub release: Time,
    pub length: Time,
    pub due: Time,
    pub slope: i64,
    /// Positive only if `slope` is 0. It lies in `1 − slope..=0` otherwise, for a due date between two whole times.
    pub jump: i64,
    /// Counted from 1.
    pub last_position: usize,
    job: usize,
}

impl Task {
    #[inline]
    pub(super) fn cost(&self, end: Time) -> i64 {
        let lateness = (end - self.due).max(0);
        self.slope * lateness + self.jump * i64::from(lateness > 0)
    }

    /// When it ends on a machine that is free from `free` on.
    #[inline]
    pub(super) fn end_after(&self, free: Time) -> Time {
        free.max(self.release) + self.length
    }

    /// The last end at which it costs at most `most`, which is not negative.
    pub(super) fn last_end_within(&self, most: i64) -> Time {
        match most.saturating_sub(self.jump).checked_div(self.slope) {
            Some(lateness) => self.due.saturating_add(lateness),
            None if self.jump <= most => Time::MAX,
            None => self.due,
        }
    }
}

#[derive(Debug)]
pub(super) struct Model {
    /// By rising due date.
    pub tasks: Vec<Task>,
    /// No task ends later.
    pub horizon: Time,
    /// The objective's value of an order that costs nothing in the model.
    pub base_cost: i64,
    /// If there are neither releases nor positional deadlines, every length is positive.
    pub has_releases: bool,
    pub has_positional_deadlines: bool,
    /// Jobs that take no time and are released at once. They lose nothing by going first, and are no tasks.
    first_jobs: Vec<usize>,
    /// Jobs that cost the same wherever they stand. They go last, and are no tasks.
    last_jobs: Vec<usize>,
}

impl Model {
    /// None if the objective is no sum.
    pub(super) fn of(problem: &Problem<'_>) -> Option<Self> {
        let summand = problem.objective().summand()?;
        Some(Self::new(problem.instance(), summand))
    }

    pub(super) fn new(instance: &Instance, summand: Summand) -> Self {
        let jobs = instance.jobs();
        let has_positional_deadlines = instance.has_positional_deadlines();
        let last_end = instance.horizon();
        let mut base_cost = 0;
        let mut tasks = Vec::with_capacity(jobs.len());
        for (index, job) in jobs.iter().enumerate() {
            let release = instance.earliest_start(job);
            let first_end = release + job.processing;
            base_cost += summand.of(job, first_end);
            let (due, slope, jump) = shape(summand, job, first_end);
            tasks.push(Task {
                release,
                length: job.processing,
                due: due.min(last_end),
                slope,
                jump,
                last_position: job.last_position(jobs.len()),
                job: index,
            });
        }

        let set_aside = |tasks: &mut Vec<Task>, applies: &dyn Fn(&Task) -> bool| {
            let taken = tasks.extract_if(.., |task| !has_positional_deadlines && applies(task));
            taken.map(|task| task.job).collect()
        };
        let last_jobs = set_aside(&mut tasks, &|task| task.cost(last_end) == 0);
        let origin = tasks.iter().map(|task| task.release).min().unwrap_or(0);
        let first_jobs = set_aside(&mut tasks, &|task| {
            task.length == 0 && task.release == origin
        });

        let times = tasks
            .iter()
            .flat_map(|task| [task.length, task.release - origin]);
        let unit = times.fold(0, gcd).max(1);
        for task in &mut tasks {
            // No task is later than this. A heavy one's cost over a whole unit might overflow, so its slope stops there.
            let most_lateness = last_end - task.due;
            let first_lateness = unit - (task.due - origin) % unit;
            let first_rise = task.slope * first_lateness.min(most_lateness);
            task.slope *= unit.min(most_lateness);
            task.jump += first_rise - task.slope;
            task.due = (task.due - origin) / unit;
            task.release = (task.release - origin) / unit;
            task.length /= unit;
        }
        tasks.sort_by_key(|task| (task.due, task.length, Reverse(task.slope + task.jump)));
        let last_release = tasks.iter().map(|task| task.release).max().unwrap_or(0);
        Self {
            horizon: last_release + tasks.iter().map(|task| task.length).sum::<Time>(),
            tasks,
            base_cost,
            has_releases: last_release > 0,
            has_positional_deadlines,
            first_jobs,
            last_jobs,
        }
    }

    /// The model with time running backwards, for tasks that cost only their `jump`. Its jobs are this one's tasks. Tasks
    /// can all be punctual there if they can here, in the reverse order.
    pub(super) fn mirrored(&self) -> Self {
        let last_due = self.tasks.last().map_or(0, |task| task.due);
        let mirror = |(job, task): (usize, &Task)| Task {
            release: last_due - task.due,
            due: last_due - task.release,
            job,
            ..*task
        };
        let mut tasks: Vec<Task> = self.tasks.iter().enumerate().map(mirror).collect();
        tasks.sort_by_key(|task| task.due);
        Self {
            tasks,
            horizon: last_due + self.horizon,
            has_releases: true,
            first_jobs: Vec::new(),
            last_jobs: Vec::new(),
            ..*self
        }
    }

    /// The instance's order for an order of the tasks.
    pub(super) fn jobs_in(&self, order: &[usize]) -> Vec<usize> {
        let mut jobs = self.first_jobs.clone();
        jobs.extend(order.iter().map(|&task| self.tasks[task].job));
        jobs.extend(&self.last_jobs);
        jobs
    }

    /// The task indices, sorted.
    pub(super) fn sorted_by<Key: Ord>(&self, key: impl Fn(&Task) -> Key) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.tasks.len()).collect();
        order.sort_by_key(|&task| key(&self.tasks[task]));
        order
    }

    /// The end and the cost of running `order` on a machine that is free from `free` on.
    #[inline]
    pub(super) fn run(&self, order: &[usize], free: Time) -> (Time, i64) {
        order.iter().fold((free, 0), |(free, cost), &task| {
            let end = self.tasks[task].end_after(free);
            (end, cost + self.tasks[task].cost(end))
        })
    }

    /// Whether `first`, starting at `start`, and then `second` lose to the reverse order, positions aside.
    #[inline]
    pub(super) fn is_pair_dominated(&self, first: usize, second: usize, start: Time) -> bool {
        let (end, cost) = self.run(&[first, second], start);
        let (other_end, other_cost) = self.run(&[second, first], start);
        other_end <= end && (other_cost, other_end, second) < (cost, end, first)
    }
}

/// The `due`, `slope` and `jump` of what `job` costs beyond its cost at `first_end`.
fn shape(summand: Summand, job: &Job, first_end: Time) -> (Time, i64, i64) {
    let weight = summand.weight_of(job);
    match summand {
        Summand::Completion | Summand::WeightedCompletion => (first_end, weight, 0),
        Summand::Tardiness | Summand::WeightedTardiness => (job.due.max(first_end), weight, 0),
        Summand::Tardy | Summand::WeightedTardy if first_end > job.due => (first_end, 0, 0),
        Summand::Tardy | Summand::WeightedTardy => (job.due, 0, weight),
    }
}
