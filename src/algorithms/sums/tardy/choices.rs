//! The search along the master sequence, in which no task runs twice.
//!
//! Of two choices that leave the same tasks open, one that ends no later and gains no less makes the other needless. As in
//! the search over sets, a narrow search is a beam search, and one that had to drop nothing is a proof.

use std::cmp::Reverse;

use super::selection::Selection;
use crate::algorithms::sums::bits;
use crate::algorithms::sums::incumbent::Incumbent;
use crate::{Halt, Search, Time};

/// A choice of punctual tasks among the slots so far.
#[derive(Clone)]
struct Choice {
    /// The tasks that may still run.
    open: Vec<u64>,
    end: Time,
    gained: i64,
    /// The credits of the open tasks.
    credit: i64,
    /// Its last entry in the trail.
    last: Option<usize>,
}

impl Selection<'_> {
    /// The least weight that `choice` loses, if it goes on at `slot`.
    fn loss_of(&self, choice: &Choice, slot: usize) -> i64 {
        let unsettled = self.total_weight - choice.gained - choice.credit;
        unsettled - self.master.gain_from(slot, choice.end)
    }

    /// Goes through the slots with at most `width` choices at a time, and raises the bound to the least that it dropped.
    pub(super) fn search(
        &self,
        width: usize,
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<(), Halt> {
        let slots = &self.master.slots;
        let most_lost = (incumbent.cost - 1) * self.factor;
        let mut least_dropped = incumbent.cost * self.factor;
        let mut choices = vec![Choice {
            open: bits::full_set(self.weights.len()),
            end: 0,
            gained: 0,
            credit: self.credits.iter().sum(),
            last: None,
        }];
        let choice_bytes = size_of::<Choice>() + size_of_val(choices[0].open.as_slice());
        // Each entry is a task and the entry before it.
        let mut trail: Vec<(usize, Option<usize>)> = Vec::new();
        let mut leader = 0;
        while leader < slots.len() {
            let next_leader = slots[leader].skip_to;
            let mut led = Vec::new();
            for (index, slot) in slots.iter().enumerate().take(next_leader).skip(leader) {
                let task = &self.model.tasks[slot.task];
                let mut longer = Vec::new();
                for choice in if index == leader { &choices } else { &led } {
                    search.budget().spend(8)?;
                    let end = task.end_after(choice.end);
                    if end <= task.due && bits::contains(&choice.open, slot.task) {
                        let mut choice = choice.clone();
                        bits::remove(&mut choice.open, slot.task);
                        choice.end = end;
                        choice.gained += self.weights[slot.task];
                        choice.credit -= self.credits[slot.task];
                        if self.loss_of(&choice, index + 1) <= most_lost {
                            trail.push((slot.task, choice.last.replace(trail.len())));
                            longer.push(choice);
                        }
                    }
                }
                led.append(&mut longer);
                if led.len() > width.saturating_mul(2) {
                    least_dropped = least_dropped.min(self.thin(
                        &mut led,
                        index + 1,
                        width,
                        most_lost,
                        search,
                    )?);
                }
                let bytes =
                    (choices.len() + led.len()) * choice_bytes + size_of_val(trail.as_slice());
                search.budget().hold(self.master.bytes() + bytes)?;
            }
            choices.append(&mut led);
            least_dropped = least_dropped.min(self.thin(
                &mut choices,
                next_leader,
                width,
                most_lost,
                search,
            )?);
            leader = next_leader;
        }
        if let Some(best) = choices.iter().max_by_key(|choice| choice.gained) {
            let entries = std::iter::successors(best.last, |&entry| trail[entry].1);
            let mut punctual: Vec<usize> = entries.map(|entry| trail[entry].0).collect();
            punctual.reverse();
            incumbent.offer(&self.order_from(punctual), search)?;
        }
        incumbent.raise_cost_bound(self.cost_of(least_dropped), search);
        Ok(())
    }

    /// Removes the choices that are dominated or lose too much from `slot` on, and then all but the best `width`. Returns
    /// the least loss of those last.
    fn thin(
        &self,
        choices: &mut Vec<Choice>,
        slot: usize,
        width: usize,
        most_lost: i64,
        search: &mut Search<'_>,
    ) -> Result<i64, Halt> {
        let mut closed = Vec::new();
        for choice in choices.iter_mut() {
            search.budget().nodes += 1;
            search.budget().spend(self.weights.len())?;
            closed.extend(bits::members(&choice.open).filter(|&index| {
                let task = &self.model.tasks[index];
                self.master.spans[index].end <= slot || task.end_after(choice.end) > task.due
            }));
            for task in closed.drain(..) {
                bits::remove(&mut choice.open, task);
                choice.credit -= self.credits[task];
            }
        }
        choices.retain(|choice| self.loss_of(choice, slot) <= most_lost);
        choices.sort_by(|a, b| {
            (&a.open, a.end, Reverse(a.gained)).cmp(&(&b.open, b.end, Reverse(b.gained)))
        });
        choices.dedup_by(|later, earlier| {
            later.open == earlier.open && later.gained <= earlier.gained
        });
        if choices.len() <= width {
            return Ok(i64::MAX);
        }
        choices.sort_by_cached_key(|choice| (self.loss_of(choice, slot), choice.end));
        let least_dropped = self.loss_of(&choices[width], slot);
        choices.truncate(width);
        Ok(least_dropped)
    }
}
