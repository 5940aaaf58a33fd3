//! The algorithms' own view of a job.

use crate::{Instance, Time};

/// A job without weight or position. In a feasibility search `due` is a hard deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Task {
    pub release: Time,
    pub processing: Time,
    pub due: Time,
}

impl Task {
    /// The instance's jobs, none released before the machine is free.
    pub(crate) fn all_of(instance: &Instance) -> Vec<Self> {
        (0..instance.jobs().len())
            .map(|index| Self::of(instance, index))
            .collect()
    }

    #[inline]
    pub(crate) fn of(instance: &Instance, index: usize) -> Self {
        let job = &instance.jobs()[index];
        Self {
            release: job.release.max(instance.start()),
            processing: job.processing,
            due: job.due,
        }
    }

    /// The task with time running backwards. A reversed order has the same Lmax on mirrored tasks.
    pub(crate) fn mirrored(self) -> Self {
        Self {
            release: -self.due,
            processing: self.processing,
            due: -self.release,
        }
    }

    /// When it ends on a machine that is free from `time` on.
    #[inline]
    pub(crate) fn end_from(&self, time: Time) -> Time {
        time.max(self.release) + self.processing
    }

    /// The latest start that lets it end by `time` and by its deadline.
    #[inline]
    pub(crate) fn start_by(&self, time: Time) -> Time {
        time.min(self.due) - self.processing
    }

    /// How far it can move within its window.
    #[inline]
    pub(crate) fn slack(&self) -> Time {
        self.due - self.release - self.processing
    }
}

/// The maximum lateness of `order`.
pub(crate) fn lateness_of(tasks: &[Task], order: &[usize]) -> Time {
    let mut time = Time::MIN;
    let mut worst = Time::MIN;
    for &index in order {
        time = tasks[index].end_from(time);
        worst = worst.max(time - tasks[index].due);
    }
    worst
}
