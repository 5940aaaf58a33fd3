//! A dynamic programme with one layer for each job, in the order of the deadlines. It finds the schedule that
//! ends first among those that meet every deadline.
//!
//! A *state* of layer j is an opening of a schedule that holds all jobs more urgent than j, and some others
//! *ahead* of their turn. It is extended by a set S of further jobs, and then by j. Three exchanges, none of
//! which delays j or the end of the schedule, limit the choice of S:
//!
//! 1. The jobs of S end before j does and are due no earlier, so they are on time in any order. They run in
//!    the order of their releases, which ends first.
//! 2. Each starts before j is released. Otherwise j can move in front of it, and the jobs that j passes still
//!    end by j's deadline.
//! 3. Of two jobs of one length, the one that is no less ready and more urgent is taken first.
//!
//! Every exchange shrinks S or makes it more urgent, so they come to an end. Beyond them, a state is dropped
//! only if it must miss a deadline, or for a strictly better state that the same layer really holds.
//!
//! Each layer gets a share of the effort, and expands the states with the least idle time first. If a share
//! runs out, what remains is a beam search, which can find a schedule but proves nothing.

mod layer;
mod set;
mod stage;

use self::layer::{Layer, State};
use self::set::Set;
use self::stage::{OpenJob, Stage};
use super::verdict::Verdict;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// Sorting a larger layer would take too long between two looks at the clock.
const MOST_STATES: usize = 1 << 17;

/// The result of one pass over the layers.
pub(super) struct Finding {
    pub order: Option<Vec<usize>>,
    /// Whether no state was left out. Then no schedule ends before `order`, and without it there is none.
    pub is_complete: bool,
}

impl Finding {
    pub(super) fn verdict(self) -> Verdict {
        match self.order {
            Some(order) => Verdict::Feasible(order),
            None if self.is_complete => Verdict::Infeasible,
            None => Verdict::Unknown,
        }
    }
}

/// Searches for about `effort` steps.
pub(super) fn shortest(tasks: &[Task], effort: u64, budget: &mut Budget) -> Result<Finding, Limit> {
    let until = budget.work().saturating_add(effort);
    let mut stage = Stage::new(tasks, budget)?;
    let mut layer = Layer::new(stage.words());
    let mut builder = Builder {
        next: Layer::new(stage.words()),
        set: Set::empty(stage.words()),
        frames: Vec::new(),
        history: Vec::new(),
        share_ends: 0,
        until,
    };
    layer.insert(&builder.set, State::FIRST);
    let mut is_complete = true;
    for layers_left in (1..=tasks.len() as u64).rev() {
        stage.advance(layer.earliest_end(), budget)?;
        // Twice an even share, since most layers need less than theirs.
        let share = until.saturating_sub(budget.work()) / (layers_left + 1) * 2;
        builder.share_ends = budget.work().saturating_add(share);
        is_complete &= builder.expand_all(&mut layer, &stage, budget)?;
        std::mem::swap(&mut layer, &mut builder.next);
        if layer.is_empty() {
            return Ok(Finding {
                order: None,
                is_complete,
            });
        }
    }
    // No job is ahead of its turn any more, so the last layer has one state.
    let last_choice = layer.state(0).last_choice;
    let choices = std::iter::successors(last_choice, |&at| builder.history[at as usize].previous)
        .map(|at| builder.history[at as usize])
        .map(|choice| (choice.rank as usize, choice.layer as usize));
    Ok(Finding {
        order: Some(stage.order(choices)),
        is_complete,
    })
}

/// A job was put ahead of its turn, just before the job of `layer`.
#[derive(Clone, Copy)]
struct Choice {
    rank: u32,
    layer: u32,
    previous: Option<u32>,
}

/// A set S in the making. Every frame but the first has added a job to it.
struct Frame {
    added: Option<OpenJob>,
    end: Time,
    work_ahead: Time,
    next_candidate: usize,
    last_tried: Option<OpenJob>,
    /// One more job fits before the release of the layer's job, so stopping here would gain nothing.
    can_grow_freely: bool,
}

/// Makes the next layer.
struct Builder {
    next: Layer,
    /// The jobs that are ahead in the state at hand.
    set: Set,
    frames: Vec<Frame>,
    history: Vec<Choice>,
    /// The counts of steps at which this layer's share, and the whole effort, are spent.
    share_ends: u64,
    until: u64,
}

impl Builder {
    /// Returns whether the effort was enough for all states.
    fn expand_all(
        &mut self,
        layer: &mut Layer,
        stage: &Stage,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        self.next.clear();
        layer.sort();
        for place in 0..layer.len() {
            let state = layer.load(place, &mut self.set);
            budget.nodes += 1;
            budget.spend(2 + stage.open().len() / 4)?;
            if place > 0 && layer.has_better(&mut self.set, state.end, stage.open(), budget)? {
                continue;
            }
            if !self.expand(state, stage, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn must_stop(&self, budget: &Budget) -> bool {
        // Two layers are alive, and a vector that doubles holds three times its contents for a moment.
        let bytes = 3 * (size_of_val(self.history.as_slice()) + 2 * self.next.bytes());
        budget.work() > self.until
            || budget.work() > self.share_ends && !self.next.is_empty()
            || self.next.len() >= MOST_STATES
            || budget.hold(bytes).is_err()
            || self.history.len() > u32::MAX as usize / 2
    }

    /// Tries every set S after `state`, depth first. Returns whether the effort was enough.
    fn expand(&mut self, state: State, stage: &Stage, budget: &mut Budget) -> Result<bool, Limit> {
        self.frames.clear();
        let urgent = stage.urgent();
        if let Some(slot) = stage.urgent_slot()
            && self.set.contains(slot)
        {
            self.set.toggle(slot);
            let work_ahead = state.work_ahead - urgent.processing;
            self.keep(
                State {
                    work_ahead,
                    ..state
                },
                stage,
                budget,
            )?;
            return Ok(true);
        }
        if urgent.slack() < 0 {
            return Ok(true);
        }
        self.open_frame(None, state.end, state.work_ahead);
        while let Some(frame) = self.frames.last_mut() {
            let first_candidate = frame.next_candidate;
            let job = frame.next_job(stage, &self.set);
            budget.spend(1 + (frame.next_candidate - first_candidate) / 8)?;
            let end = frame.end;
            let work_ahead = frame.work_ahead;
            if let Some(job) = job {
                self.set.toggle(job.slot);
                self.open_frame(
                    Some(job),
                    job.task.end_from(end),
                    work_ahead + job.task.processing,
                );
                continue;
            }
            let added = frame.added;
            if !frame.can_grow_freely && urgent.end_from(end) <= urgent.due {
                let child = State {
                    end: urgent.end_from(end),
                    work_ahead,
                    ..state
                };
                if self.must_stop(budget) {
                    return Ok(false);
                }
                self.keep(child, stage, budget)?;
            }
            if let Some(job) = added {
                self.set.toggle(job.slot);
            }
            self.frames.pop();
        }
        Ok(true)
    }

    fn open_frame(&mut self, added: Option<OpenJob>, end: Time, work_ahead: Time) {
        let next_candidate = self.frames.last().map_or(0, |frame| frame.next_candidate);
        self.frames.push(Frame {
            added,
            end,
            work_ahead,
            next_candidate,
            last_tried: None,
            can_grow_freely: false,
        });
    }

    /// Adds the state to the next layer, unless it must miss a deadline or its set ends no later there.
    fn keep(&mut self, mut state: State, stage: &Stage, budget: &mut Budget) -> Result<(), Limit> {
        budget.spend(2 + stage.open().len() / 12)?;
        if !stage.has_room(&self.set, state.end) || self.next.ends_by(&self.set, state.end) {
            return Ok(());
        }
        for job in self.frames.iter().filter_map(|frame| frame.added) {
            self.history.push(Choice {
                rank: job.rank as u32,
                layer: stage.layer() as u32,
                previous: state.last_choice,
            });
            state.last_choice = Some(self.history.len() as u32 - 1);
        }
        self.next.insert(&self.set, state);
        Ok(())
    }
}

impl Frame {
    /// The next job that may join S here.
    fn next_job(&mut self, stage: &Stage, set: &Set) -> Option<OpenJob> {
        let urgent = stage.urgent();
        if self.end >= urgent.release {
            return None;
        }
        while let Some(&job) = stage.candidates().get(self.next_candidate) {
            self.next_candidate += 1;
            let end = job.task.end_from(self.end);
            if end + urgent.processing > urgent.due || set.contains(job.slot) {
                continue;
            }
            // The candidates come by release, so the one tried before is no less ready.
            let is_twin = |tried: OpenJob| {
                tried.task.processing == job.task.processing && tried.rank < job.rank
            };
            if !self.last_tried.is_some_and(is_twin) {
                self.last_tried = Some(job);
                self.can_grow_freely |= end <= urgent.release;
                return Some(job);
            }
        }
        None
    }
}
