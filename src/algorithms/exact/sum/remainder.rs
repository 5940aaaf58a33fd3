//! The jobs that are left after an opening, and bounds on their ΣC.
//!
//! Two relaxations each bound the k-th completion time of every schedule, for every k:
//!
//! - Without deadlines, and with interruptions, no rule has finished more jobs at any time than that of the
//!   shortest remaining time.
//! - Without releases, Smith's rule fills the positions from the back, each with the longest job that may stand
//!   there. By induction, no schedule's last jobs are longer in total: its positions then end no earlier, so
//!   each of its jobs is one that the rule could choose there, and among nested choices greed is optimal.
//!
//! So the larger of the two can be taken position by position. The first is good early, while jobs are still
//! arriving, and the second late, when deadlines press.

use crate::algorithms::local_search::latest_end;
use crate::dispatch::RankSet;
use crate::sort::sorted_indices;
use crate::{Cost, Job, Problem, Time};

pub(super) struct Remainder {
    /// All jobs by release, none released before the machine is free. A job's number is its place here.
    pub jobs: Vec<Job>,
    /// The instance's index of each job.
    pub indices: Vec<usize>,
    pub cost: Cost,
    horizon: Time,
    all_by_due: Vec<usize>,
    pub all_by_length: Vec<usize>,
    place_by_length: Vec<usize>,
    /// The jobs whose positional deadline is not the last position, by that deadline.
    all_by_position: Vec<usize>,
    pub last_positions: Vec<usize>,

    pub start: Time,
    /// The jobs that are left, in three orders.
    pub by_release: Vec<usize>,
    pub by_deadline: Vec<Due>,
    pub by_position: Vec<usize>,
    /// The bounds on the completion times from the first relaxation.
    pub preemptive_ends: Vec<Time>,
    /// The order of the second relaxation, last job first.
    pub backwards: Vec<usize>,

    /// Places in `all_by_length`, counted from whichever end is wanted first. Empty between calls.
    waiting: RankSet,
    /// The time left of each interrupted job, the least last.
    interrupted: Vec<Time>,
    /// By job: whether it meets one of its two deadlines, in time or in position, and waits for the other.
    meets_one_deadline: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Due {
    pub job: usize,
    pub deadline: Time,
}

impl Remainder {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        let instance = problem.instance();
        let indices = sorted_indices(instance.jobs(), |job| job.release);
        let job = |&index: &usize| {
            let mut job = instance.jobs()[index];
            job.release = job.release.max(instance.start());
            job
        };
        let jobs: Vec<Job> = indices.iter().map(job).collect();
        let n = jobs.len();
        let last_positions: Vec<usize> = jobs.iter().map(|job| job.last_position(n)).collect();
        let mut all_by_position = sorted_indices(&last_positions, |&last| last as i64);
        all_by_position.retain(|&job| last_positions[job] < n);
        let all_by_length = sorted_indices(&jobs, |job| job.processing);
        let place_by_length = sorted_indices(&all_by_length, |&job| job as i64);
        Self {
            cost: problem.objective().cost(),
            horizon: instance.horizon(),
            all_by_due: sorted_indices(&jobs, |job| job.due),
            all_by_position,
            last_positions,
            start: 0,
            by_release: Vec::new(),
            by_deadline: Vec::new(),
            by_position: Vec::new(),
            preemptive_ends: Vec::new(),
            backwards: Vec::new(),
            all_by_length,
            place_by_length,
            waiting: RankSet::new(n),
            interrupted: Vec::new(),
            meets_one_deadline: vec![false; n],
            jobs,
            indices,
        }
    }

    /// Turns to the jobs of `set` on a machine that is free from `start`. Returns a bound on their ΣC.
    pub(super) fn load(&mut self, set: &[u64], start: Time) -> i64 {
        let is_left = |job: &usize| set[job / 64] >> (job % 64) & 1 == 1;
        self.start = start;
        self.by_release.clear();
        self.by_release.extend((0..self.jobs.len()).filter(is_left));
        self.by_deadline.clear();
        let by_due = self.all_by_due.iter().copied().filter(is_left);
        self.by_deadline
            .extend(by_due.map(|job| Due { job, deadline: 0 }));
        self.by_position.clear();
        self.by_position
            .extend(self.all_by_position.iter().copied().filter(is_left));
        self.run_shortest_remaining_time();
        self.preemptive_ends.iter().sum()
    }

    /// If so, [`Self::bound`] is the least ΣC, and `backwards` attains it.
    pub(super) fn is_all_released(&self) -> bool {
        (self.by_release.last()).is_none_or(|&job| self.jobs[job].release <= self.start)
    }

    fn run_shortest_remaining_time(&mut self) {
        self.preemptive_ends.clear();
        let mut time = self.start;
        let mut arrivals = self.by_release.iter().copied().peekable();
        while self.preemptive_ends.len() < self.by_release.len() {
            while let Some(job) = arrivals.next_if(|&job| self.jobs[job].release <= time) {
                self.waiting.insert(self.place_by_length[job]);
            }
            if let Some(shortest) = self.waiting.least() {
                let length = self.jobs[self.all_by_length[shortest]].processing;
                if self.interrupted.last().is_none_or(|&left| length < left) {
                    self.waiting.remove(shortest);
                    self.interrupted.push(length);
                }
            }
            let until = arrivals
                .peek()
                .map_or(Time::MAX, |&job| self.jobs[job].release);
            match self.interrupted.pop() {
                Some(left) if time + left <= until => {
                    time += left;
                    self.preemptive_ends.push(time);
                }
                running => {
                    self.interrupted
                        .extend(running.map(|left| time + left - until));
                    time = until;
                }
            }
        }
    }

    pub(super) fn deadline(&self, job: usize, ceiling: i64) -> Time {
        latest_end(self.cost, &self.jobs[job], ceiling).clamp(self.start - 1, self.horizon)
    }

    /// A bound on ΣC if no job may cost more than `ceiling`, or `None` if one must.
    pub(super) fn bound(&mut self, ceiling: i64) -> Option<i64> {
        let mut end = self.start;
        for place in 0..self.by_deadline.len() {
            let job = self.by_deadline[place].job;
            self.by_deadline[place].deadline = self.deadline(job, ceiling);
            self.meets_one_deadline[job] = self.last_positions[job] == self.jobs.len();
            end += self.jobs[job].processing;
        }
        // Only weights can change the order of the deadlines.
        if self.cost.is_weighted() {
            self.by_deadline.sort_by_key(|due| due.deadline);
        }
        let last = self.jobs.len() - 1;
        let placed = self.jobs.len() - self.by_release.len();
        let mut by_deadline = self.by_deadline.iter().rev().peekable();
        let mut by_position = self.by_position.iter().rev().peekable();
        self.backwards.clear();
        let mut sum = 0;
        for (position, &preemptive_end) in self.preemptive_ends.iter().enumerate().rev() {
            let least_end = end.max(preemptive_end);
            while let Some(&job) = by_deadline
                .next_if(|due| due.deadline >= least_end)
                .map(|due| &due.job)
                .or_else(|| {
                    by_position.next_if(|&&job| self.last_positions[job] > placed + position)
                })
            {
                if std::mem::replace(&mut self.meets_one_deadline[job], true) {
                    self.waiting.insert(last - self.place_by_length[job]);
                }
            }
            let longest = self.waiting.least()?;
            self.waiting.remove(longest);
            let job = self.all_by_length[last - longest];
            self.backwards.push(job);
            sum += least_end;
            end -= self.jobs[job].processing;
        }
        Some(sum)
    }
}
