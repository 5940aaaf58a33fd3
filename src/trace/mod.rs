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
mod narrator;
mod positional;
mod schrage;

pub use self::narrator::Listener;
use self::narrator::Narrator;
use crate::{Budget, Limit, Problem};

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
