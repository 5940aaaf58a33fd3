//! Single-machine scheduling with release dates: exact and polynomial Pareto algorithms, heuristics, and
//! a checker that re-times every schedule that they return.
//!
//! Make an [`Instance`], pair it with an [`Objective`], and hand the [`Problem`] to [`solve`] with one of
//! the [`algorithms`] or your own [`Algorithm`].
//!
//! ```
//! use schedlab::{Instance, Objective, Options, Problem, Status, Values, algorithms, solve};
//!
//! // (release, processing time, due date)
//! let instance = Instance::from_triples(&[(6, 1, 0), (0, 3, 2), (1, 5, 3)])?;
//! let problem = Problem::new(&instance, Objective::LmaxCmax)?;
//! let outcome = solve(algorithms::by_name("auto").unwrap(), &problem, &Options::default());
//!
//! assert_eq!(outcome.status, Status::Optimal);
//! let front: Vec<Values> = outcome.points.iter().map(|point| point.values).collect();
//! assert_eq!(front, [Values::new(9, 9), Values::new(10, 8)]);
//! assert_eq!(outcome.points[1].order.as_ref().unwrap().to_vec(), [2, 0, 1]);
//! # Ok::<(), schedlab::InstanceError>(())
//! ```

#![warn(missing_docs)]

mod algorithm;
pub mod algorithms;
pub mod areas;
mod arithmetic;
mod budget;
pub mod certificate;
mod checker;
mod criterion;
mod dispatch;
mod front;
mod improvements;
mod instance;
mod outcome;
mod parameter;
pub mod printed;
mod problem;
mod solve;
mod sort;
mod task;
pub mod trace;
mod version;

pub use algorithm::{Algorithm, Conclusion, Halt, ProvedRatio, RunningTime, Search};
pub use budget::{Budget, Interrupt, Limit, Observer, Options, Standing};
pub use checker::{CheckError, Slot, check, timetable};
pub use criterion::{Cost, Criterion, Measure, Summand};
pub use front::{Front, Order, Point, Values};
pub use improvements::Improvement;
pub use instance::{Instance, InstanceError, Job, JobRule, MAX_JOBS, MAX_TIME, Time};
pub use outcome::{Outcome, Status};
pub use parameter::{Domain, Parameter, SettingError, Settings, Value};
pub use problem::{Objective, Problem};
pub use solve::solve;
pub use version::SOURCE_VERSION;
