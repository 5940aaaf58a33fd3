//! The (Lmax, Cmax) front by the method of Lazarev and Arkhipov, and of Lazarev and Pravdivets.
//!
//! Θ(y) builds the schedule of least Cmax with Lmax ≤ y from greedy choices between two jobs. The front is
//! Θ(∞), then Θ(Lmax − 1) until that fails; the papers' own front procedure loses points and is kept in
//! [`printed`](crate::printed). Both are exact on [`Area::ShortInversions`](crate::areas::Area), which
//! contains the papers' valid areas; `docs/short-inversions.md` has the proof. There the front takes
//! O(n² log n) time, and little more than a sort where the schedule has idle time to absorb a change.
//!
//! Outside the area, for each Pareto point (C, L) it has a point no worse than (C, L + δ), where δ is the
//! [distance](areas::distance) to the area.
//!
//! ```
//! use schedlab::algorithms::lazarev;
//! use schedlab::{Budget, Instance};
//!
//! let instance = Instance::from_triples(&[(0, 10, 10), (3, 2, 5)])?;
//! let theta = |bound| lazarev::least_makespan(&instance, bound, &mut Budget::default());
//! assert_eq!(theta(7)?, Some(vec![0, 1]));
//! assert_eq!(theta(5)?, Some(vec![1, 0]));
//! assert_eq!(theta(4)?, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod omega;
mod ready;
mod tighten;

use std::collections::BTreeMap;

use self::omega::{Ending, Omega, Opening};
use self::tighten::Chain;
use crate::areas::{self, long_inversion};
use crate::{
    Algorithm, Budget, Conclusion, Halt, Instance, Limit, Objective, Problem, RunningTime, Search,
    Time,
};

pub(super) struct Lazarev;

impl Algorithm for Lazarev {
    fn name(&self) -> &str {
        "lazarev"
    }

    fn guarantee(&self) -> &str {
        "The exact (Lmax, Cmax) front on short-inversions, which contains lazarev-2020, lazarev-2016-safe \
         and hoogeveen. Elsewhere within the reported distance to that area."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(3)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let instance = problem.instance();
        let last = offer_front(instance, problem.objective(), search)?;
        if last.is_optimal {
            search.error_bound = Some(0);
            return Ok(Conclusion::Proved);
        }
        let distance = areas::distance(instance);
        search.error_bound = Some(distance);
        search.raise_lower_bound(last.lmax - distance);
        search.remark("the instance is outside the short-inversions area");
        Ok(Conclusion::Heuristic)
    }
}

/// The order of least Lmax that [`offer_front`] found.
pub(super) struct LastOrder {
    pub order: Vec<usize>,
    /// Its Lmax in the problem that is being solved.
    pub lmax: Time,
    /// Whether the instance is in the area, so that the front is proved.
    pub is_optimal: bool,
}

/// Offers Θ(∞), Θ(Lmax − 1), … of `instance`, but for those that the next one dominates.
pub(super) fn offer_front(
    instance: &Instance,
    objective: Objective,
    search: &mut Search<'_>,
) -> Result<LastOrder, Halt> {
    let omega = Omega::new(instance, search.budget())?;
    let in_area = long_inversion(&omega.tasks).is_none();
    let mut chain = Chain::new(omega, in_area, search.budget())?;
    let mut accepted = vec![0; instance.jobs().len()];
    chain.update(&mut accepted);
    let finished = loop {
        let makespan = chain.makespan;
        match chain.tighten(search.budget()) {
            Ok(true) => {}
            last => break last,
        }
        if chain.makespan > makespan && objective.is_front() {
            search.offer(&accepted)?;
        }
        chain.update(&mut accepted);
    };
    let lmax = search.offer(&accepted)?.cost;
    finished?;
    Ok(LastOrder {
        order: accepted,
        lmax,
        is_optimal: in_area,
    })
}

/// Θ(y): an order of least Cmax among those with Lmax ≤ `bound`, or `None` if there is none.
///
/// That holds on [`Area::ShortInversions`](crate::areas::Area). Elsewhere an order still keeps the bound,
/// but `None` proves nothing. Positional deadlines are not looked at.
pub fn least_makespan(
    instance: &Instance,
    bound: Time,
    budget: &mut Budget,
) -> Result<Option<Vec<usize>>, Limit> {
    let mut omega = Omega::new(instance, budget)?;
    let Some(opening) = omega.run(Opening::Start, bound, budget)?.within() else {
        return Ok(None);
    };
    Ok(omega
        .complete(opening.ending, bound, budget)?
        .map(|_| omega.order))
}

/// |Ω|, the number of orders that the choices can lead to; `None` if it overflows.
pub fn count_orders(instance: &Instance, budget: &mut Budget) -> Result<Option<u128>, Limit> {
    let mut omega = Omega::new(instance, budget)?;
    let mut ways_to_reach = BTreeMap::new();
    let mut complete = 0_u128;
    let mut openings = vec![(Opening::Start, 1)];
    while let Some((opening, ways)) = openings.pop() {
        let tally = match omega.run_unbounded(opening, budget)?.ending {
            Ending::Choice(choice) => ways_to_reach.entry(choice).or_insert(0),
            Ending::Complete { .. } => &mut complete,
        };
        let Some(sum) = tally.checked_add(ways) else {
            return Ok(None);
        };
        *tally = sum;
        budget.hold(64 * ways_to_reach.len())?;
        // Choices sort by position, so the first has been reached in every way that it can be.
        if openings.is_empty()
            && let Some((choice, ways)) = ways_to_reach.pop_first()
        {
            openings.extend([
                (Opening::RunWaiting(choice), ways),
                (Opening::AwaitArrival(choice), ways),
            ]);
        }
    }
    Ok(Some(complete))
}
