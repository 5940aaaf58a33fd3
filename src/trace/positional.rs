//! Li, Sun and Khan's algorithm, in the words of the example in their section 3.

use super::narrator::Narrator;
use crate::algorithms::positional::sequence::{Rules, Sequence};
use crate::{Limit, Problem, Time};

pub(super) fn tell(problem: &Problem<'_>, narrator: &mut Narrator<'_>) -> Result<(), Limit> {
    let instance = problem.instance();
    let cost = problem.objective().cost();
    let mut sequence = Sequence::new(Rules::Ours, instance, |job, end| {
        cost.of(&instance.jobs()[job], end)
    });
    narrator.say(
        "BRLPT fills the positions from the back, each with the longest job that may stand there.",
    )?;
    narrator.say("E(i) holds the jobs before position i that may stand there, and would cost less than y there.")?;
    let mut found = Vec::new();
    let mut exists = sequence.fill_from_the_back(narrator.budget)?;
    while exists {
        let values = sequence.values();
        let text = narrator.schedule(sequence.order(), values);
        narrator.say(format!("σ({}) = {text}", found.len()))?;
        found.push(values);
        let heading = format!(
            "Procedure P with y({}) = {}",
            found.len(),
            narrator.cost(values.cost)
        );
        exists = narrator.under(heading, |narrator| {
            procedure(&mut sequence, values.cost, narrator)
        })?;
    }
    narrator.say(format!("σ({}) = ∅, so the algorithm ends.", found.len()))?;
    narrator.conclude("(ΣC, fmax) of the schedules found", &found)
}

/// Whether fmax could be brought below `y`.
fn procedure(
    sequence: &mut Sequence<'_, impl Fn(usize, Time) -> i64>,
    y: i64,
    narrator: &mut Narrator<'_>,
) -> Result<bool, Limit> {
    while let Some(position) = sequence.last_violation(y) {
        let before: Vec<usize> = sequence.order().collect();
        narrator.budget.spend(before.len())?;
        let heading = format!(
            "Job {} at position {} violates its inequality: C = {}, f = {} ≥ y.",
            narrator.job(before[position]),
            position + 1,
            narrator.time(sequence.ends[position]),
            narrator.cost(sequence.costs[position])
        );
        let is_adjusted = narrator.under(heading, |narrator| {
            let Some(vacated) = sequence.replacement(position, y) else {
                narrator.say(format!("E({}) = ∅", position + 1))?;
                return Ok(false);
            };
            narrator.say(format!(
                "E({0}) = {{{1}}}, so job {2} takes position {0}. Job {3} is in hand, with the position index {position}.",
                position + 1,
                narrator.jobs(sequence.candidates(position, y)),
                narrator.job(before[vacated]),
                narrator.job(before[position])
            ))?;
            sequence.adjust(position, vacated);
            let after: Vec<usize> = sequence.order().collect();
            tell_refilling(&before[..=position], &after, vacated, narrator)?;
            let text = narrator.schedule(after, sequence.values());
            narrator.say(format!("The adjusted σ = {text}"))?;
            Ok(true)
        })?;
        if !is_adjusted {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Follows the job in hand, which is at first the last of `before`, down to the position `vacated`.
fn tell_refilling(
    before: &[usize],
    after: &[usize],
    vacated: usize,
    narrator: &mut Narrator<'_>,
) -> Result<(), Limit> {
    let mut in_hand = narrator.job(before[before.len() - 1]);
    for place in (vacated + 1..before.len() - 1).rev() {
        let standing = narrator.job(before[place]);
        let number = place + 1;
        if after[place] == before[place] {
            narrator.say(format!(
                "Position {number}: job {standing} keeps it against job {in_hand}."
            ))?;
        } else {
            narrator.say(format!(
                "Position {number}: job {in_hand} takes it from job {standing}, which is now in hand."
            ))?;
            in_hand = standing;
        }
    }
    narrator.say(format!(
        "Position {} is free, and job {in_hand} takes it.",
        vacated + 1
    ))
}
