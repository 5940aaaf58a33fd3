//! The states of one layer, in a hash table by their sets.
//!
//! Whole sets are compared, never only their hashes, so a hit is a proof.

use super::set::Set;
use super::stage::OpenJob;
use crate::{Budget, Limit, Time};

/// How many exchanges [`Layer::has_better`] looks up for each job that is ahead.
const MOST_EXCHANGES: usize = 2;
const LEAST_TABLE_LENGTH: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct State {
    pub end: Time,
    /// The total length of the jobs that are ahead.
    pub work_ahead: Time,
    /// Where the history holds the latest job that was put ahead.
    pub last_choice: Option<u32>,
}

impl State {
    /// The empty opening. Its end is below every time, yet safe to calculate with.
    pub(super) const FIRST: Self = Self {
        end: Time::MIN / 2,
        work_ahead: 0,
        last_choice: None,
    };
}

pub(super) struct Layer {
    words: usize,
    states: Vec<State>,
    hashes: Vec<u64>,
    /// The words of each state's set, one state after the other.
    sets: Vec<u64>,
    /// One more than a state's number, or 0 if vacant. At most a quarter is taken.
    table: Vec<u32>,
    /// The states' numbers, by rising idle time.
    ranking: Vec<u32>,
}

impl Layer {
    pub(super) fn new(words: usize) -> Self {
        Self {
            words,
            states: Vec::new(),
            hashes: Vec::new(),
            sets: Vec::new(),
            table: vec![0; LEAST_TABLE_LENGTH],
            ranking: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        self.len() * (size_of::<State>() + 8 * self.words + 48)
    }

    pub(super) fn state(&self, number: usize) -> State {
        self.states[number]
    }

    pub(super) fn earliest_end(&self) -> Time {
        let ends = self.states.iter().map(|state| state.end);
        ends.fold(Time::MAX, Time::min)
    }

    pub(super) fn clear(&mut self) {
        let length = (4 * self.len()).next_power_of_two();
        self.table.clear();
        self.table.resize(length.max(LEAST_TABLE_LENGTH), 0);
        self.states.clear();
        self.hashes.clear();
        self.sets.clear();
    }

    /// Ranks the states for [`Self::load`].
    pub(super) fn sort(&mut self) {
        self.ranking.clear();
        self.ranking.extend(0..self.states.len() as u32);
        self.ranking.sort_unstable_by_key(|&number| {
            let state = &self.states[number as usize];
            (state.end - state.work_ahead, state.end, number)
        });
    }

    /// The state at `place` in the ranking. Its set is copied to `set`.
    pub(super) fn load(&self, place: usize, set: &mut Set) -> State {
        let number = self.ranking[place] as usize;
        set.words.copy_from_slice(self.words_of(number));
        set.hash = self.hashes[number];
        self.states[number]
    }

    /// Adds a state, in place of any other with the same set.
    pub(super) fn insert(&mut self, set: &Set, state: State) {
        if let Some(number) = self.find(set) {
            self.states[number] = state;
            return;
        }
        self.states.push(state);
        self.hashes.push(set.hash);
        self.sets.extend(&set.words);
        if 4 * self.len() > self.table.len() {
            self.table = vec![0; 2 * self.table.len()];
            (0..self.len()).for_each(|number| self.enter(number));
        } else {
            self.enter(self.len() - 1);
        }
    }

    /// Whether a state with this set ends by `end`.
    #[inline]
    pub(super) fn ends_by(&self, set: &Set, end: Time) -> bool {
        self.find(set)
            .is_some_and(|number| self.states[number].end <= end)
    }

    /// Whether a state that ends by `end` has done one job more than `set`, or in place of one job a more urgent
    /// one that is no shorter. `open` is in the order of urgency, and `set` comes back unchanged.
    ///
    /// Whatever follows the worse state can follow the better. In the second case the job that was replaced takes
    /// the later place of the other: it is released by `end`, no longer, and due no earlier. The better set is
    /// always larger or more urgent, so no two states are dropped for each other.
    pub(super) fn has_better(
        &self,
        set: &mut Set,
        end: Time,
        open: &[OpenJob],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let is_better_with = |set: &mut Set, job: &OpenJob| {
            set.toggle(job.slot);
            let is_better = self.ends_by(set, end);
            set.toggle(job.slot);
            is_better
        };
        if open
            .iter()
            .any(|job| !set.contains(job.slot) && is_better_with(set, job))
        {
            return Ok(true);
        }
        for (place, done) in open.iter().enumerate() {
            if !set.contains(done.slot) {
                continue;
            }
            budget.spend(1 + place / 16)?;
            set.toggle(done.slot);
            let mut tries = 0;
            let mut is_better = false;
            for job in &open[..place] {
                if job.task.processing >= done.task.processing && !set.contains(job.slot) {
                    is_better = is_better_with(set, job);
                    tries += 1;
                    if is_better || tries == MOST_EXCHANGES {
                        break;
                    }
                }
            }
            set.toggle(done.slot);
            if is_better {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn words_of(&self, number: usize) -> &[u64] {
        &self.sets[number * self.words..][..self.words]
    }

    #[inline]
    fn find(&self, set: &Set) -> Option<usize> {
        let mask = self.table.len() - 1;
        let mut place = set.hash as usize & mask;
        loop {
            let number = (self.table[place] as usize).checked_sub(1)?;
            if self.hashes[number] == set.hash && self.words_of(number).iter().eq(&set.words) {
                return Some(number);
            }
            place = (place + 1) & mask;
        }
    }

    fn enter(&mut self, number: usize) {
        let mask = self.table.len() - 1;
        let mut place = self.hashes[number] as usize & mask;
        while self.table[place] != 0 {
            place = (place + 1) & mask;
        }
        self.table[place] = number as u32 + 1;
    }
}
