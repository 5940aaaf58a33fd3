//! The printed front procedure, with the line numbers of Algorithm 1.3 of the 2020 chapter.

use super::lazarev::{Choice, NOTATION, Partial, Stretch, from_choice};
use super::narrator::Narrator;
use crate::{Limit, Problem, Time, Values};

pub(super) fn tell(problem: &Problem<'_>, narrator: &mut Narrator<'_>) -> Result<(), Limit> {
    NOTATION.iter().try_for_each(|line| narrator.say(line))?;
    narrator.say("Lines are those of Algorithm 1.3 of 2020, which is Algorithm 3 of 2016.")?;
    narrator.say("Line 1: y = ∞, Φ = ∅ and π* = ω.")?;
    let opening = Partial::empty(problem.instance()).stretch("ω", None, narrator)?;
    let mut procedure = Procedure {
        partial: opening.after,
        bound: Time::MAX,
        recorded: Vec::new(),
    };
    loop {
        let Some(choice) = procedure.partial.choice(narrator)? else {
            let whole = procedure.partial.text(narrator);
            narrator.say(format!("Line 3: no job is left, so π* = {whole} joins Φ."))?;
            procedure.recorded.push(procedure.partial.values());
            break;
        };
        if !procedure.main_step(&choice, narrator)? {
            break;
        }
    }
    narrator.conclude("(Cmax, Lmax) of Φ", &procedure.recorded)
}

struct Procedure<'a> {
    /// π*.
    partial: Partial<'a>,
    /// y.
    bound: Time,
    /// Φ.
    recorded: Vec<Values>,
}

impl<'a> Procedure<'a> {
    /// False if the procedure stops.
    fn main_step(&mut self, choice: &Choice, narrator: &mut Narrator<'_>) -> Result<bool, Limit> {
        let first = self.partial.stretch("ω¹", Some(choice.f), narrator)?;
        let lateness = narrator.cost(first.lateness);
        let y = narrator.cost(self.bound);
        if first.lateness <= self.partial.lateness {
            let so_far = narrator.cost(self.partial.lateness);
            narrator.say(format!(
                "Line 7: Lmax(ω¹) = {lateness} ≤ Lmax(π*) = {so_far}, so π* goes on with ω¹."
            ))?;
            self.partial = first.after;
            return Ok(true);
        }
        if first.lateness < self.bound {
            self.try_to_complete(first, narrator)?;
            return Ok(true);
        }
        narrator.say(format!(
            "Line 22: ω¹ is refused, since Lmax(ω¹) = {lateness} ≥ y = {y}."
        ))?;
        let second = self.partial.stretch("ω²", Some(choice.s), narrator)?;
        let lateness = narrator.cost(second.lateness);
        if second.lateness >= self.bound {
            narrator.say(format!(
                "Line 27: Lmax(ω²) = {lateness} ≥ y = {y} too, so the procedure stops."
            ))?;
            return Ok(false);
        }
        narrator.say(format!(
            "Line 25: Lmax(ω²) = {lateness} < y = {y}, so π* goes on with ω²."
        ))?;
        self.partial = second.after;
        Ok(true)
    }

    /// Lines 11 to 21. Θ begins with `first`, which keeps its own Lmax as the bound.
    fn try_to_complete(
        &mut self,
        first: Stretch<'a>,
        narrator: &mut Narrator<'_>,
    ) -> Result<(), Limit> {
        let lateness = narrator.cost(first.lateness);
        let heading = format!(
            "Line 11: Lmax(π*) < Lmax(ω¹) = {lateness} < y = {}, so θ = Θ({lateness}) is tried. After ω¹ it goes on:",
            narrator.cost(self.bound)
        );
        let completed = narrator.under(heading, |narrator| {
            from_choice(first.after.clone(), first.lateness, narrator)
        })?;
        let Some(whole) = completed else {
            self.partial = first.after;
            return narrator.say("Line 13: θ = ∅, so π* goes on with ω¹.");
        };
        let values = whole.values();
        let text = whole.text(narrator);
        let replaced = self
            .recorded
            .pop_if(|last| last.completion >= values.completion);
        self.recorded.push(values);
        self.bound = first.lateness;
        narrator.say(match replaced {
            None => format!("Line 17: π′ = {text} joins Φ, and y = {lateness}."),
            Some(_) => format!("Line 19: π′ = {text} replaces the last of Φ, and y = {lateness}."),
        })
    }
}
