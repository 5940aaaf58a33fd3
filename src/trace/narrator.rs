//! Writes the lines of a trace.

use std::ops::ControlFlow;

use crate::{Budget, Limit, Objective, Time, Values};

/// Takes the lines of a trace, and says how jobs and numbers are written in them.
pub trait Listener {
    /// One step, which is part of the last step of a lower `depth`. `Break` ends the trace.
    fn line(&mut self, depth: usize, text: &str) -> ControlFlow<()>;

    /// The name of the job with this index; by default its number from 1.
    fn job(&self, index: usize) -> String {
        (index + 1).to_string()
    }

    /// A moment or a duration.
    fn time(&self, time: Time) -> String {
        time.to_string()
    }

    /// A value of the objective's cost, such as a lateness.
    fn cost(&self, cost: i64) -> String {
        cost.to_string()
    }
}

/// What the traces of all algorithms write with.
pub(super) struct Narrator<'a> {
    pub(super) listener: &'a mut dyn Listener,
    pub(super) budget: &'a mut Budget,
    pub(super) objective: Objective,
    pub(super) depth: usize,
}

impl Narrator<'_> {
    pub(super) fn say(&mut self, text: impl AsRef<str>) -> Result<(), Limit> {
        self.budget.spend(1)?;
        match self.listener.line(self.depth, text.as_ref()) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Limit::Interrupted),
        }
    }

    /// Says `heading`, and below it what `tell` says.
    pub(super) fn under<T>(
        &mut self,
        heading: impl AsRef<str>,
        tell: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        self.say(heading)?;
        self.depth += 1;
        let told = tell(self);
        self.depth -= 1;
        told
    }

    pub(super) fn job(&self, index: usize) -> String {
        self.listener.job(index)
    }

    pub(super) fn time(&self, time: Time) -> String {
        self.listener.time(time)
    }

    /// `i64::MAX` stands for no bound.
    pub(super) fn cost(&self, cost: i64) -> String {
        if cost == i64::MAX {
            "∞".to_owned()
        } else {
            self.listener.cost(cost)
        }
    }

    /// Such as `2, 1, 3`.
    pub(super) fn jobs(&self, jobs: impl IntoIterator<Item = usize>) -> String {
        let names: Vec<String> = jobs.into_iter().map(|job| self.job(job)).collect();
        names.join(", ")
    }

    /// Such as `(2, 1, 3) with Cmax = 9 and Lmax = 4`.
    pub(super) fn schedule(
        &self,
        order: impl IntoIterator<Item = usize>,
        values: Values,
    ) -> String {
        let [completion, cost] = self.objective.value_titles();
        format!(
            "({}) with {completion} = {} and {cost} = {}",
            self.jobs(order),
            self.time(values.completion),
            self.cost(values.cost)
        )
    }

    /// Such as `job 2 runs from 3 to 5, L = 0`.
    pub(super) fn run(&self, job: usize, start: Time, end: Time, due: Time) -> String {
        format!(
            "job {} runs from {} to {}, L = {}",
            self.job(job),
            self.time(start),
            self.time(end),
            self.cost(end - due)
        )
    }

    /// Lists the values of the schedules in the paper's set `name`, and marks the dominated ones.
    pub(super) fn conclude(&mut self, name: &str, found: &[Values]) -> Result<(), Limit> {
        let mut points = Vec::new();
        // Along every such set the cost falls, so only a later schedule can dominate.
        let mut least_later = Time::MAX;
        for values in found.iter().rev() {
            let is_dominated = least_later <= values.completion;
            least_later = least_later.min(values.completion);
            points.push(format!(
                "({}, {}){}",
                self.time(values.completion),
                self.cost(values.cost),
                if is_dominated { " dominated" } else { "" }
            ));
        }
        points.reverse();
        self.say(format!("{name}: {}", points.join("; ")))
    }
}
