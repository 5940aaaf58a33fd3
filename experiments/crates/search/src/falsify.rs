//! Searches for a counterexample to a user's claim, or to a solver's exactness.

use std::sync::Arc;
use std::time::Duration;

use schedlab::{Algorithm, Instance, Objective};
use schedlab_base::error::Result;

use crate::assumptions::Assumptions;
use crate::comparison::{compare, refuse_unless_supported};
use crate::finding::{Finding, Trial};
use crate::options::SearchOptions;
use crate::search::{Search, Stop, Test};
use crate::space::Source;

const USUAL_TRIES: u64 = 100_000;
const USUAL_TIME: Duration = Duration::from_secs(30);
const HEAVIEST_WEIGHT: i64 = 10;

/// A small instance on which `test` fails, if the search finds one.
pub fn falsify(
    options: &SearchOptions<'_>,
    test: &(dyn Fn(&Instance) -> Trial + Sync),
) -> Result<Finding> {
    search(options, HEAVIEST_WEIGHT, test)
}

/// A small instance on which `solver` fails, or gives another answer than the exact one.
pub fn falsify_solver(
    options: &SearchOptions<'_>,
    solver: &dyn Algorithm,
    objective: Objective,
) -> Result<Finding> {
    refuse_unless_supported(solver, objective)?;
    let heaviest = if objective.is_weighted() {
        HEAVIEST_WEIGHT
    } else {
        1
    };
    search(options, heaviest, &|instance| {
        compare(solver, instance, objective)
    })
}

fn search(options: &SearchOptions<'_>, heaviest_weight: i64, test: &Test<'_>) -> Result<Finding> {
    let time_limit = options
        .time_limit
        .or(options.tries.is_none().then_some(USUAL_TIME));
    let search = Search {
        space: options.space(Assumptions::usual(0, heaviest_weight))?,
        stop: Stop::after(time_limit, Arc::clone(&options.interrupted)),
        is_parallel: options.is_parallel,
    };
    let tries = options.tries.unwrap_or(USUAL_TRIES);
    // A climb would leave a family, and what it found there would refute nothing.
    let steps = if matches!(options.source, Source::Mix) {
        tries / 4
    } else {
        0
    };
    search.counterexample(tries - steps, steps, test, &|_| 0.0)
}
