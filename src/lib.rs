//! Single-machine scheduling with release dates: exact and polynomial Pareto algorithms, heuristics, and
//! a checker that re-times every schedule that they return.

mod algorithm;
pub mod algorithms;
mod budget;
mod checker;
mod front;
mod instance;
mod outcome;
mod problem;
mod solve;
mod sort;

pub use algorithm::{Algorithm, Conclusion, Halt, Search};
pub use budget::{Budget, Limit, Options};
pub use checker::{CheckError, Slot, check, timetable};
pub use front::{Order, Point, Values};
pub use instance::{Instance, InstanceError, Job, JobRule, MAX_JOBS, MAX_TIME, Time};
pub use outcome::{Outcome, Status};
pub use problem::{Cost, Objective, Problem};
pub use solve::solve;
