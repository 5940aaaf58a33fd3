//! An algorithm's steps as sentences, in the notation of its paper.
//!
//! A trace is a run of its own beside [`solve`](crate::solve), so it costs an untraced run nothing.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use schedlab::trace::{self, Listener};
//! use schedlab::{Budget, Instance, Objective, Problem};
//!
//! struct Lines(Vec<String>);
//!
//! impl Listener for Lines {
//!     fn line(&mut self, _depth: usize, text: &str) -> ControlFlow<()> {
//!         self.0.push(text.to_owned());
//!         ControlFlow::Continue(())
//!     }
//! }
//!
//! let instance = Instance::from_triples(&[(0, 10, 10), (3, 2, 5)])?;
//! let problem = Problem::new(&instance, Objective::LmaxCmax)?;
//! let mut lines = Lines(Vec::new());
//! trace::steps("lazarev", &problem, &mut Budget::default(), &mut lines)?;
//! assert!(lines.0.iter().any(|line| line.starts_with("ω¹ is refused")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod equal_length;
mod lazarev;
mod lazarev_printed;
mod positional;
mod schrage;

use std::ops::ControlFlow;

use crate::{Budget, Limit, Objective, Problem, Time, Values};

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

type Tell = fn(&Problem<'_>, &mut Narrator<'_>) -> Result<(), Limit>;

const TRACED: &[(&str, Tell)] = &[
    ("lazarev", lazarev::tell),
    ("lazarev-printed", lazarev_printed::tell),
    ("equal-length", equal_length::tell),
    ("positional", positional::tell),
    ("schrage", schrage::tell),
];

/// The names of the algorithms that have a trace.
pub fn algorithms() -> impl Iterator<Item = &'static str> {
    TRACED.iter().map(|&(name, _)| name)
}

/// Tells `listener` the steps of the algorithm of this name. There are none unless it is one of
/// [`algorithms`] and applies to the problem.
pub fn steps(
    algorithm: &str,
    problem: &Problem<'_>,
    budget: &mut Budget,
    listener: &mut dyn Listener,
) -> Result<(), Limit> {
    let applies = crate::algorithms::by_name(algorithm)
        .is_some_and(|algorithm| crate::solve::refusal(algorithm, problem).is_none());
    let Some((_, tell)) = TRACED
        .iter()
        .find(|&&(name, _)| name == algorithm && applies)
    else {
        return Ok(());
    };
    let mut narrator = Narrator {
        listener,
        budget,
        objective: problem.objective(),
        depth: 0,
    };
    tell(problem, &mut narrator)
}

/// What the traces of all algorithms write with.
struct Narrator<'a> {
    listener: &'a mut dyn Listener,
    budget: &'a mut Budget,
    objective: Objective,
    depth: usize,
}

impl Narrator<'_> {
    fn say(&mut self, text: impl AsRef<str>) -> Result<(), Limit> {
        self.budget.spend(1)?;
        match self.listener.line(self.depth, text.as_ref()) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Limit::Interrupted),
        }
    }

    /// Says `heading`, and below it what `tell` says.
    fn under<T>(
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

    fn job(&self, index: usize) -> String {
        self.listener.job(index)
    }

    fn time(&self, time: Time) -> String {
        self.listener.time(time)
    }

    /// `i64::MAX` stands for no bound.
    fn cost(&self, cost: i64) -> String {
        if cost == i64::MAX {
            "∞".to_owned()
        } else {
            self.listener.cost(cost)
        }
    }

    /// Such as `2, 1, 3`.
    fn jobs(&self, jobs: impl IntoIterator<Item = usize>) -> String {
        let names: Vec<String> = jobs.into_iter().map(|job| self.job(job)).collect();
        names.join(", ")
    }

    /// Such as `(2, 1, 3) with Cmax = 9 and Lmax = 4`.
    fn schedule(&self, order: impl IntoIterator<Item = usize>, values: Values) -> String {
        let [completion, cost] = self.objective.value_titles();
        format!(
            "({}) with {completion} = {} and {cost} = {}",
            self.jobs(order),
            self.time(values.completion),
            self.cost(values.cost)
        )
    }

    /// Such as `job 2 runs from 3 to 5, L = 0`.
    fn run(&self, job: usize, start: Time, end: Time, due: Time) -> String {
        format!(
            "job {} runs from {} to {}, L = {}",
            self.job(job),
            self.time(start),
            self.time(end),
            self.cost(end - due)
        )
    }

    /// Lists the values of the schedules in the paper's set `name`, and marks the dominated ones.
    fn conclude(&mut self, name: &str, found: &[Values]) -> Result<(), Limit> {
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
