//! Goes from Θ(y) to Θ(Lmax − 1) without starting over.
//!
//! The schedule is a chain of stretches between choices. A lower bound changes nothing before the first
//! stretch that breaks it, and nothing more once the new chain meets a choice of the old one. So a heap
//! finds the latest stretch, and only the chain from there to the next meeting is run again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::omega::{Attempt, Choice, Ending, Omega, Opening, Stretch};
use crate::{Budget, Limit, Time};

/// A choice on the current chain.
#[derive(Clone, Copy)]
struct Link {
    choice: Choice,
    /// Of the stretch that leaves the choice.
    lateness: Time,
}

/// What is known of the choice before one arrival.
#[derive(Clone, Copy, Default)]
struct Record {
    current: Option<Link>,
    /// The latest choice here whose ω¹ broke the bound.
    refused: Option<Choice>,
}

/// A record for each arrival that has had a choice. Most never do, so they cost four bytes.
struct Records {
    place: Vec<u32>,
    records: Vec<Record>,
}

impl Records {
    fn get(&mut self, arriving: usize) -> Option<&mut Record> {
        self.place[arriving]
            .checked_sub(1)
            .map(|place| &mut self.records[place as usize])
    }

    fn get_or_insert(&mut self, arriving: usize) -> &mut Record {
        if self.place[arriving] == 0 {
            self.records.push(Record::default());
            self.place[arriving] = self.records.len() as u32;
        }
        &mut self.records[self.place[arriving] as usize - 1]
    }
}

pub(super) struct Chain {
    omega: Omega,
    in_area: bool,
    records: Records,
    /// (lateness, arrival) of the stretches, the earliest first among equals. Some entries are outdated.
    latest: BinaryHeap<(Time, Reverse<usize>)>,
    /// The lateness of the opening ω, which no choice can change.
    opening_lateness: Time,
    passes: usize,
    /// Positions where `omega.order` differs from the last order that was accepted.
    changed: Vec<Range<usize>>,
    pub makespan: Time,
}

impl Chain {
    /// Θ(∞).
    pub(super) fn new(mut omega: Omega, in_area: bool, budget: &mut Budget) -> Result<Self, Limit> {
        let opening = omega.run_unbounded(Opening::Start, budget)?;
        let mut chain = Self {
            in_area,
            records: Records {
                place: vec![0; omega.tasks.len()],
                records: Vec::new(),
            },
            omega,
            latest: BinaryHeap::new(),
            opening_lateness: opening.lateness,
            passes: 0,
            changed: Vec::new(),
            makespan: 0,
        };
        match opening.ending {
            Ending::Complete { makespan } => chain.makespan = makespan,
            Ending::Choice(choice) => _ = chain.run_from(choice, Time::MAX, budget)?,
        }
        chain.changed.clear();
        chain.changed.push(0..chain.omega.tasks.len());
        Ok(chain)
    }

    /// Copies into `accepted` what has changed in the order since the last call.
    pub(super) fn update(&mut self, accepted: &mut [usize]) {
        for range in self.changed.drain(..) {
            accepted[range.clone()].copy_from_slice(&self.omega.order[range]);
        }
    }

    /// Lowers Lmax by at least one. If that fails, the chain is spoilt.
    pub(super) fn tighten(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        let Some(Link { lateness, .. }) = self
            .latest_stretch()
            .filter(|link| link.lateness > self.opening_lateness)
        else {
            return Ok(false);
        };
        self.passes += 1;
        // Only outdated entries can make the heap outgrow the instance.
        budget.hold(
            self.latest.len().saturating_sub(self.omega.tasks.len()) * size_of::<(Time, usize)>(),
        )?;
        while let Some(Link { choice, .. }) = self
            .latest_stretch()
            .filter(|link| link.lateness == lateness)
        {
            // If ω² left this choice, ω¹ broke a looser bound before; if ω¹ did, it breaks this one.
            self.records.get_or_insert(choice.arriving).refused = Some(choice);
            if !self.run_from(choice, lateness - 1, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn latest_stretch(&mut self) -> Option<Link> {
        loop {
            let &(lateness, Reverse(arriving)) = self.latest.peek()?;
            match self.records.get_or_insert(arriving).current {
                Some(current) if current.lateness == lateness => return Some(current),
                _ => self.latest.pop(),
            };
        }
    }

    /// Runs Θ from `choice` until it meets the old chain or completes the order.
    fn run_from(
        &mut self,
        mut choice: Choice,
        bound: Time,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let first_position = choice.arriving - 1;
        let job_count = self.omega.tasks.len();
        let mut overwritten_until = 0;
        let end_position = loop {
            let Some(stretch) = self.leave(choice, bound, &mut overwritten_until, budget)? else {
                return Ok(false);
            };
            self.records.get_or_insert(choice.arriving).current = Some(Link {
                choice,
                lateness: stretch.lateness,
            });
            self.latest
                .push((stretch.lateness, Reverse(choice.arriving)));
            let next_arrival = match stretch.ending {
                Ending::Choice(next) => next.arriving,
                Ending::Complete { .. } => job_count,
            };
            for skipped in choice.arriving + 1..next_arrival {
                if let Some(record) = self.records.get(skipped) {
                    record.current = None;
                }
            }
            match stretch.ending {
                Ending::Complete { makespan } => {
                    self.makespan = makespan;
                    break job_count;
                }
                Ending::Choice(next) => {
                    let old = self
                        .records
                        .get(next.arriving)
                        .and_then(|record| record.current);
                    if next.arriving > overwritten_until
                        && old.is_some_and(|old| old.choice == next)
                    {
                        break next.arriving - 1;
                    }
                    choice = next;
                }
            }
        };
        self.changed.push(first_position..end_position);
        Ok(true)
    }

    /// ω¹ if it stays within `bound`, else ω². An ω¹ that fails has overwritten some of the old order.
    fn leave(
        &mut self,
        choice: Choice,
        bound: Time,
        overwritten_until: &mut usize,
        budget: &mut Budget,
    ) -> Result<Option<Stretch>, Limit> {
        if !self.is_refused(choice) {
            match self.omega.run(Opening::RunWaiting(choice), bound, budget)? {
                Attempt::Within(stretch) => return Ok(Some(stretch)),
                Attempt::Late { position } => *overwritten_until = position.max(*overwritten_until),
            }
            self.records.get_or_insert(choice.arriving).refused = Some(choice);
        }
        let second = self
            .omega
            .run(Opening::AwaitArrival(choice), bound, budget)?;
        Ok(second.within())
    }

    /// Whether ω¹ need not be tried again, the bound having only fallen since it failed.
    fn is_refused(&mut self, choice: Choice) -> bool {
        let Some(refused) = self
            .records
            .get(choice.arriving)
            .and_then(|record| record.refused)
        else {
            return false;
        };
        // A refusal may always be final; see `docs/short-inversions.md`. Outside the area the first n passes try
        // again, to give the orders of the papers' Θ.
        self.in_area || self.passes > self.omega.tasks.len() || refused == choice
    }
}
