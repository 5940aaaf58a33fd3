//! The (Lmax, Cmax) front for jobs of one length p: Algorithm M of "Single machine scheduling: finding the
//! Pareto set for jobs with equal processing times", on the crisis procedure of Simons.
//!
//! Run Schrage's rule against the deadlines d + y. When a job X is late (a *crisis*), pull the last job A
//! before it that is due later; if there is none, y is infeasible. The jobs after A up to X are a
//! *restricted set*: they must start by some time c, and none is released before r. So no job at all may
//! start in (c − p, r). We keep each restricted set as that forbidden interval. It stays valid for every
//! smaller y and wherever other jobs move, so the search resumes at A and never starts over.
//!
//! ```
//! use schedlab::algorithms::equal_length;
//! use schedlab::{Budget, Instance};
//!
//! let instance = Instance::from_triples(&[(4, 8, 15), (7, 8, 8)])?;
//! assert_eq!(equal_length::least_makespan(&instance, 8, &mut Budget::default())?, Some(vec![1, 0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod schedule;

use thiserror::Error;

use self::schedule::Schedule;
use crate::areas::Area;
use crate::dispatch::Ranked;
use crate::task::Task;
use crate::{
    Algorithm, Budget, Conclusion, Halt, Instance, Limit, Objective, Problem, RunningTime, Search,
    Time, Values,
};

pub(super) struct EqualLength;

impl Algorithm for EqualLength {
    fn name(&self) -> &str {
        "equal-length"
    }

    fn guarantee(&self) -> &str {
        "The exact (Lmax, Cmax) front if all processing times are equal; not applicable otherwise."
    }

    fn running_time(&self) -> RunningTime {
        // That of the journal version. The front can have about n²/8 points, not n + 1.
        RunningTime::PowerTimesLog(3)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        if !Area::EqualLength.contains(problem.instance()) {
            return Ok(Conclusion::NotApplicable(Error::UnequalLengths.to_string()));
        }
        offer_front(
            &Task::all_of(problem.instance()),
            problem.objective(),
            search,
        )?;
        Ok(Conclusion::Proved)
    }
}

/// Why [`least_makespan`] has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance is outside [`Area::EqualLength`].
    #[error("the processing times are not all equal")]
    UnequalLengths,
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// An order of least Cmax among those with Lmax ≤ `bound`, or `None` if there is none.
///
/// Positional deadlines are not looked at.
pub fn least_makespan(
    instance: &Instance,
    bound: Time,
    budget: &mut Budget,
) -> Result<Option<Vec<usize>>, Error> {
    if !Area::EqualLength.contains(instance) {
        return Err(Error::UnequalLengths);
    }
    let ranked = Ranked::new(&Task::all_of(instance), budget)?;
    let mut schedule = Schedule::new(&ranked);
    Ok(schedule
        .meet(bound, budget)?
        .map(|_| schedule.order().collect()))
}

/// Offers the front of `tasks`, and returns the checked values of its order of least Lmax.
pub(super) fn offer_front(
    tasks: &[Task],
    objective: Objective,
    search: &mut Search<'_>,
) -> Result<Values, Halt> {
    let ranked = Ranked::new(tasks, search.budget())?;
    let mut schedule = Schedule::new(&ranked);
    let mut accepted = schedule
        .meet(Time::MAX, search.budget())?
        .expect("no lateness exceeds Time::MAX");
    let mut order: Vec<usize> = schedule.order().collect();
    loop {
        let next = schedule.meet(accepted.cost - 1, search.budget());
        let Ok(Some(values)) = next else {
            let last = search.offer(&order)?;
            next?;
            return Ok(last);
        };
        if values.completion > accepted.completion && objective.is_front() {
            search.offer(&order)?;
        }
        accepted = values;
        order.clear();
        order.extend(schedule.order());
    }
}
