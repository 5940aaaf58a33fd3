//! The front procedure as published: Algorithm 3 of 2016, which is Algorithm 1.3 of 2020. O(n³ log n).
//!
//! It records nothing above the first bound that it tries, so it loses points even inside the area. The
//! tests against y are strict, as the 2020 chapter prints them. One reading is ours: y also falls when a
//! schedule replaces the last one recorded, since otherwise the procedure would not end.

use super::lazarev::omega::{Ending, Omega, Opening};
use crate::{
    Algorithm, Budget, Conclusion, Halt, Instance, Limit, Problem, RunningTime, Search, Time,
    Values,
};

pub(super) struct LazarevPrinted;

impl Algorithm for LazarevPrinted {
    fn name(&self) -> &str {
        "lazarev-printed"
    }

    fn guarantee(&self) -> &str {
        "No guarantee: the papers' front procedure as published, which loses points even inside their area."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(3)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let mut procedure = Procedure::new(problem.instance(), search.budget())?;
        while procedure.next_schedule(search.budget())?.is_some() {
            search.offer(&procedure.omega.order)?;
        }
        search.remark("the printed procedure can lose points");
        Ok(Conclusion::Heuristic)
    }
}

pub(crate) struct Procedure {
    omega: Omega,
    /// Where π* ends; `None` once the procedure has stopped.
    ending: Option<Ending>,
    /// Lmax(π*).
    lateness: Time,
    /// y.
    bound: Time,
}

impl Procedure {
    pub(crate) fn new(instance: &Instance, budget: &mut Budget) -> Result<Self, Limit> {
        let mut omega = Omega::new(instance, budget)?;
        let opening = omega.run_unbounded(Opening::Start, budget)?;
        Ok(Self {
            omega,
            ending: Some(opening.ending),
            lateness: opening.lateness,
            bound: Time::MAX,
        })
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.ending.is_none()
    }

    /// Runs until a schedule enters Φ.
    pub(crate) fn next_schedule(&mut self, budget: &mut Budget) -> Result<Option<Values>, Limit> {
        loop {
            let choice = match self.ending {
                None => return Ok(None),
                Some(Ending::Choice(choice)) => choice,
                Some(Ending::Complete { makespan }) => {
                    self.ending = None;
                    return Ok(Some(Values::new(makespan, self.lateness)));
                }
            };
            let first = self
                .omega
                .run_unbounded(Opening::RunWaiting(choice), budget)?;
            let taken = if first.lateness <= self.lateness {
                Some(first)
            } else if first.lateness < self.bound {
                if let Some(makespan) = self.omega.complete(first.ending, first.lateness, budget)? {
                    self.bound = first.lateness;
                    return Ok(Some(Values::new(makespan, first.lateness)));
                }
                Some(first)
            } else {
                self.omega
                    .run(Opening::AwaitArrival(choice), self.bound - 1, budget)?
                    .within()
            };
            self.ending = taken.map(|stretch| stretch.ending);
            self.lateness =
                taken.map_or(self.lateness, |stretch| stretch.lateness.max(self.lateness));
        }
    }
}
