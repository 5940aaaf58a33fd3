//! Closes in on the least value that a schedule can reach.

use super::Verdict;
use crate::{Halt, Search};

/// The least value in `lower..=upper` that can be reached, given that `upper` can.
///
/// `reach(target, patience)` searches for about `patience` steps. One of the two ends is usually right, so
/// the lower is probed first. Then a full search just below the best value, which is the only proof needed,
/// alternates with a bisecting probe, which bounds the number of calls. A probe may cost only as much as the
/// full searches so far, so that a hard one neither repeats the proof nor keeps better schedules from being found.
pub(super) fn least(
    (mut lower, mut upper): (i64, i64),
    first_patience: u64,
    search: &mut Search<'_>,
    mut reach: impl FnMut(i64, u64, &mut Search<'_>) -> Result<Verdict<i64>, Halt>,
) -> Result<i64, Halt> {
    // Probes below `floor` gave up when their patience was `floor_patience`.
    let (mut patience, mut floor, mut floor_patience) = (first_patience, lower, first_patience);
    for call in 0_u64.. {
        if lower >= upper {
            break;
        }
        if patience / 4 >= floor_patience {
            (floor, floor_patience) = (lower, patience);
        }
        let is_probe = call % 2 == 0 && floor < upper - 1;
        let target = match call {
            _ if !is_probe => upper - 1,
            0 => lower,
            _ => floor.midpoint(upper - 1),
        };
        let before = search.budget().work();
        match reach(target, if is_probe { patience } else { u64::MAX }, search)? {
            Verdict::Feasible(value) if value <= target => upper = value,
            Verdict::Feasible(value) => {
                return Err(Halt::Failed(format!("a schedule for the target {target} reached only {value}")));
            }
            Verdict::Infeasible => (lower, floor) = (target + 1, target + 1),
            Verdict::Unknown => floor = target + 1,
        }
        if !is_probe {
            patience = patience.saturating_add(search.budget().work() - before);
        }
    }
    Ok(upper)
}
