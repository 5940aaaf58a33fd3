//! Algorithm M: each CHECK, each job placed and each crisis.

use super::narrator::Narrator;
use crate::algorithms::equal_length::schedule::Schedule;
use crate::areas::Area;
use crate::dispatch::Ranked;
use crate::{Limit, Problem, Time};

pub(super) fn tell(problem: &Problem<'_>, narrator: &mut Narrator<'_>) -> Result<(), Limit> {
    if !Area::EqualLength.contains(problem.instance()) {
        return Ok(());
    }
    narrator.say(
        "Algorithm M. CHECK(y) runs Schrage's rule, and each job must end before D = d + y.",
    )?;
    narrator.say(
        "A job X that does not is in crisis. Pull(X) is the last job A before it with D_A > D_X.",
    )?;
    let ranked = Ranked::of(problem.instance(), narrator.budget)?;
    let mut schedule = Schedule::new(&ranked);
    let mut found = Vec::new();
    let mut y = Time::MAX;
    loop {
        let name = format!("CHECK(y = {})", narrator.cost(y));
        let exists =
            narrator.under(&name, |narrator| check(&mut schedule, &ranked, y, narrator))?;
        let Some(values) = schedule.values().filter(|_| exists) else {
            narrator.say(format!("{name} fails, so Algorithm M returns Φ."))?;
            return narrator.conclude("(Cmax, Lmax) of Φ", &found);
        };
        found.push(values);
        let text = narrator.schedule(schedule.order(), values);
        narrator.say(format!("π{} = {text} joins Φ.", found.len()))?;
        y = values.cost;
    }
}

/// Whether a schedule with Lmax < `y` exists.
fn check(
    schedule: &mut Schedule<'_>,
    ranked: &Ranked,
    y: Time,
    narrator: &mut Narrator<'_>,
) -> Result<bool, Limit> {
    schedule.keep_within(y - 1);
    if !schedule.placed.is_empty() {
        let kept = narrator.jobs(schedule.order());
        narrator.say(format!("({kept}) stays as it was"))?;
    }
    while !schedule.is_complete() {
        let lateness = schedule.place_next();
        let placed = schedule.placed[schedule.placed.len() - 1];
        let task = ranked.tasks[placed.rank];
        let end = placed.start + task.processing;
        narrator.say(narrator.run(ranked.indices[placed.rank], placed.start, end, task.due))?;
        if lateness >= y {
            let heading = format!(
                "CRISIS({}): C = {} ≥ D = {}",
                narrator.job(ranked.indices[placed.rank]),
                narrator.time(end),
                narrator.time(task.due + y)
            );
            if !narrator.under(heading, |narrator| crisis(schedule, y, narrator))? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Whether the crisis of the last job placed can be resolved.
fn crisis(
    schedule: &mut Schedule<'_>,
    y: Time,
    narrator: &mut Narrator<'_>,
) -> Result<bool, Limit> {
    let order: Vec<usize> = schedule.order().collect();
    let late = narrator.job(order[order.len() - 1]);
    let Some(set) = schedule.restricted_set(y - 1) else {
        narrator.say(format!(
            "Pull({late}) does not exist: no job that delays it is due later."
        ))?;
        return Ok(false);
    };
    let pulled = narrator.job(order[set.first - 1]);
    let members = narrator.jobs(order[set.first..].iter().copied());
    let release = narrator.time(set.release);
    narrator.say(format!(
        "Pull({late}) = {pulled}. The restricted set S({pulled}, {late}] = {{{members}}} has r_S = {release}."
    ))?;
    let latest = narrator.time(set.latest_start);
    if !set.can_start_in_time() {
        narrator.say(format!(
            "S would have to start by {latest}, which is before r_S."
        ))?;
        return Ok(false);
    }
    let from = narrator.time(schedule.first_forbidden_start(set));
    narrator.say(format!(
        "S must start by {latest}, so no job may start in [{from}, {release}). Job {pulled} and S are placed anew."
    ))?;
    schedule.pull(set, narrator.budget)?;
    Ok(true)
}
