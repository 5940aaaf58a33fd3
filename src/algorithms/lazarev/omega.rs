//! The papers' building block: run ω from one choice to the next.
//!
//! At time t, f is the unscheduled job with the least (max(r, t), d), and s the next such. While d_f ≤ d_s,
//! f runs. A *choice* d_f > d_s arises only when f is the one job available and s is the next to arrive, so
//! three numbers describe it completely, and going back to it needs no copy and no undo log.

use super::ready::Ready;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Instance, Limit, Time};

/// Jobs are numbered by rising (release, due date) here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice {
    /// s. All earlier jobs but f are scheduled, so the next position in the order is `arriving - 1`.
    pub arriving: usize,
    /// f.
    pub waiting: usize,
    /// When f could start.
    pub time: Time,
}

/// Where a stretch of the order begins.
#[derive(Clone, Copy)]
pub(crate) enum Opening {
    /// ω from the start.
    Start,
    /// ω¹: f, then ω.
    RunWaiting(Choice),
    /// ω²: s, then ω.
    AwaitArrival(Choice),
}

/// Where it ends.
#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Choice(Choice),
    Complete { makespan: Time },
}

#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub lateness: Time,
    pub ending: Ending,
}

/// What comes of running a stretch against a bound.
pub(crate) enum Attempt {
    Within(Stretch),
    /// The job for this position breaks the bound. The stretch has written its positions before that one.
    Late {
        position: usize,
    },
}

impl Attempt {
    pub(crate) fn within(self) -> Option<Stretch> {
        match self {
            Self::Within(stretch) => Some(stretch),
            Self::Late { .. } => None,
        }
    }
}

pub(crate) struct Omega {
    pub tasks: Vec<Task>,
    /// The instance's index of each task.
    indices: Vec<usize>,
    ready: Ready,
    /// Each stretch writes the instance's indices of its jobs into its positions.
    pub order: Vec<usize>,
}

impl Omega {
    pub(crate) fn new(instance: &Instance, budget: &mut Budget) -> Result<Self, Limit> {
        let jobs = instance.jobs();
        budget.spend(jobs.len())?;
        let mut indices = sorted_indices(jobs, |job| job.release.max(instance.start()));
        let mut tasks: Vec<Task> = indices
            .iter()
            .map(|&index| Task::of(instance, index))
            .collect();
        let mut first = 0;
        for tied in tasks.chunk_by_mut(|a, b| a.release == b.release) {
            if tied.len() > 1 {
                tied.sort_by_key(|task| task.due);
                indices[first..first + tied.len()].sort_by_key(|&index| jobs[index].due);
            }
            first += tied.len();
        }
        Ok(Self {
            tasks,
            indices,
            ready: Ready::default(),
            order: vec![0; jobs.len()],
        })
    }

    /// Runs one stretch, or gives up at the first job later than `bound`.
    pub(crate) fn run(
        &mut self,
        opening: Opening,
        bound: Time,
        budget: &mut Budget,
    ) -> Result<Attempt, Limit> {
        self.ready.clear();
        // The job that runs first whatever its due date, and the next job to arrive.
        let mut forced = None;
        let mut arriving = 0;
        let mut time = Time::MIN;
        match opening {
            Opening::Start => {}
            Opening::RunWaiting(choice) => {
                forced = Some(choice.waiting);
                arriving = choice.arriving;
                time = choice.time;
            }
            Opening::AwaitArrival(choice) => {
                self.ready
                    .push((self.tasks[choice.waiting].due, choice.waiting));
                forced = Some(choice.arriving);
                arriving = choice.arriving + 1;
                time = choice.time;
            }
        }
        let first_position = arriving - self.ready.len() - usize::from(forced.is_some());
        let mut lateness = Time::MIN;
        for position in first_position..self.tasks.len() {
            budget.spend(1)?;
            let job = match forced.take() {
                Some(job) => job,
                None => {
                    let waiting = self.take_most_urgent(&mut time, &mut arriving);
                    let due = self.tasks[waiting].due;
                    if self.ready.is_empty()
                        && self.tasks.get(arriving).is_some_and(|next| next.due < due)
                    {
                        return Ok(Attempt::Within(Stretch {
                            lateness,
                            ending: Ending::Choice(Choice {
                                arriving,
                                waiting,
                                time,
                            }),
                        }));
                    }
                    waiting
                }
            };
            time = self.tasks[job].end_from(time);
            lateness = lateness.max(time - self.tasks[job].due);
            if lateness > bound {
                return Ok(Attempt::Late { position });
            }
            self.order[position] = self.indices[job];
        }
        Ok(Attempt::Within(Stretch {
            lateness,
            ending: Ending::Complete { makespan: time },
        }))
    }

    /// Runs one stretch, however late its jobs.
    pub(crate) fn run_unbounded(
        &mut self,
        opening: Opening,
        budget: &mut Budget,
    ) -> Result<Stretch, Limit> {
        Ok(self
            .run(opening, Time::MAX, budget)?
            .within()
            .expect("no lateness exceeds Time::MAX"))
    }

    /// The papers' Θ from `ending` on: ω¹ where it stays within `bound`, else ω². Returns the makespan, or
    /// `None` where neither stays within.
    pub(crate) fn complete(
        &mut self,
        mut ending: Ending,
        bound: Time,
        budget: &mut Budget,
    ) -> Result<Option<Time>, Limit> {
        loop {
            let choice = match ending {
                Ending::Complete { makespan } => return Ok(Some(makespan)),
                Ending::Choice(choice) => choice,
            };
            let attempt = match self.run(Opening::RunWaiting(choice), bound, budget)? {
                Attempt::Late { .. } => self.run(Opening::AwaitArrival(choice), bound, budget)?,
                within => within,
            };
            let Attempt::Within(stretch) = attempt else {
                return Ok(None);
            };
            ending = stretch.ending;
        }
    }

    #[inline]
    fn take_most_urgent(&mut self, time: &mut Time, arriving: &mut usize) -> usize {
        if self.ready.is_empty() {
            *time = self.tasks[*arriving].release.max(*time);
        }
        while let Some(task) = self
            .tasks
            .get(*arriving)
            .filter(|task| task.release <= *time)
        {
            self.ready.push((task.due, *arriving));
            *arriving += 1;
        }
        let (_, job) = self
            .ready
            .pop()
            .expect("a position is open, so a job is left");
        job
    }
}
