//! The search over sets of tasks, which finds the best schedules and ends the proofs.
//!
//! It builds schedules from the front, one position a layer. Of two prefixes with the same tasks, one that ends no later
//! and costs no more makes the other needless. A [`Guide`] names the tasks that may come next and bounds the rest. A layer
//! keeps only a given number of prefixes, those with the lowest bounds. So a narrow search is a beam search, and a search
//! that had to drop nothing is a proof.
//!
//! A guide may also lead from the back. Read "suffix" for "prefix" then, and count its time back from the horizon. That is
//! far quicker where many prefixes cost nothing and all is decided at the end.

use std::cmp::Reverse;

use super::bits::{self, Sets};
use super::incumbent::Incumbent;
use super::model::Model;
use super::windows::Windows;
use crate::algorithms::local_search::Random;
use crate::{Halt, Search, Time};

const NONE: u32 = u32::MAX;

/// A relaxation that steers the search.
pub(super) trait Guide {
    /// What it remembers of a prefix.
    type State: Copy;

    fn start(&self) -> Self::State;

    /// Whether it leads from the last position to the first.
    fn is_backward(&self) -> bool;

    /// The memory that it holds.
    fn bytes(&self) -> usize;

    /// Adds to `steps` the tasks of `left` that may follow a prefix that ends at `free`, if all of `left` is to have a
    /// scaled cost of at most `allowance`. Returns the work that it took.
    fn steps(
        &self,
        state: Self::State,
        free: Time,
        left: &[u64],
        allowance: i64,
        steps: &mut Vec<Step<Self::State>>,
    ) -> usize;
}

pub(super) struct Step<State> {
    pub task: usize,
    pub end: Time,
    /// On the scaled cost of this task and all that follow.
    pub bound: i64,
    pub state: State,
}

/// A prefix's last task, and the index in the previous layer of the prefix before that.
#[derive(Clone, Copy)]
struct Link {
    task: u32,
    parent: u32,
}

#[derive(Clone, Copy)]
struct Prefix<State> {
    link: Link,
    end: Time,
    cost: i64,
    /// On the scaled cost of every schedule that starts so.
    bound: i64,
    /// Of its set of tasks.
    hash: u64,
    /// The next prefix in its bucket of the hash table.
    next: u32,
    is_dominated: bool,
    state: State,
}

struct Layer<State> {
    prefixes: Vec<Prefix<State>>,
    /// For each prefix, the tasks that it lacks.
    left: Sets,
}

/// The prefixes of the next layer, as they come in.
struct Candidates<'a, State> {
    is_backward: bool,
    parents: &'a Layer<State>,
    prefixes: Vec<Prefix<State>>,
    buckets: Vec<u32>,
}

impl<'a, State: Copy> Candidates<'a, State> {
    fn new(parents: &'a Layer<State>, is_backward: bool) -> Self {
        Self {
            is_backward,
            parents,
            prefixes: Vec::with_capacity(2 * parents.prefixes.len()),
            buckets: vec![NONE; (4 * parents.prefixes.len()).next_power_of_two()],
        }
    }

    fn add(&mut self, mut new: Prefix<State>) {
        let bucket = new.hash as usize & (self.buckets.len() - 1);
        let mut index = self.buckets[bucket];
        while index != NONE {
            let old = self.prefixes[index as usize];
            if old.hash == new.hash && !old.is_dominated && self.have_same_tasks(old.link, new.link)
            {
                // Suffixes come in as ties are to be broken, so the older one wins.
                let wins_tie = self.is_backward || self.precedes_in_ties(&old, &new);
                if old.end <= new.end && (old.cost < new.cost || old.cost == new.cost && wins_tie) {
                    return;
                }
                self.prefixes[index as usize].is_dominated = new.end <= old.end
                    && (new.cost < old.cost || new.cost == old.cost && !wins_tie);
            }
            index = old.next;
        }
        new.next = self.buckets[bucket];
        self.buckets[bucket] = self.prefixes.len() as u32;
        self.prefixes.push(new);
    }

    fn have_same_tasks(&self, one: Link, other: Link) -> bool {
        let words = |link: Link| {
            let task = link.task as usize;
            let left = self.parents.left[link.parent as usize].iter().enumerate();
            left.map(move |(index, word)| word ^ u64::from(index == task / 64) << (task % 64))
        };
        words(one).eq(words(other))
    }

    /// Whether `one` comes before `other` in the order that defines the canonical optimum.
    fn precedes_in_ties(&self, one: &Prefix<State>, other: &Prefix<State>) -> bool {
        let rank = |prefix: &Prefix<State>| {
            let parent = &self.parents.prefixes[prefix.link.parent as usize];
            (prefix.end, Reverse(prefix.link.task), parent.end)
        };
        rank(one) < rank(other)
    }
}

pub(super) struct Subsets<'a, G> {
    model: &'a Model,
    guide: &'a G,
    windows: &'a Windows<'a>,
    /// For each task, those that it precedes, if the search goes from the back.
    successors: Option<Sets>,
    hashes: Vec<u64>,
    by_last_position: Vec<usize>,
}

impl<'a, G: Guide> Subsets<'a, G> {
    pub(super) fn new(model: &'a Model, guide: &'a G, windows: &'a Windows<'a>) -> Self {
        let mut random = Random::new(0);
        Self {
            model,
            guide,
            windows,
            successors: guide.is_backward().then(|| windows.successors()),
            hashes: model.tasks.iter().map(|_| random.word()).collect(),
            by_last_position: model.sorted_by(|task| task.last_position),
        }
    }

    /// Searches with at most `width` prefixes a layer, and raises the incumbent's bound to the least that it dropped.
    /// Returns the best schedule that it reached.
    pub(super) fn search(
        &self,
        width: usize,
        incumbent: &mut Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<Option<Vec<usize>>, Halt> {
        let count = self.model.tasks.len();
        let mut layer = Layer {
            prefixes: vec![Prefix {
                link: Link {
                    task: NONE,
                    parent: NONE,
                },
                end: 0,
                cost: 0,
                bound: 0,
                hash: 0,
                next: NONE,
                is_dominated: false,
                state: self.guide.start(),
            }],
            left: Sets::new(0, count),
        };
        layer.left.push(&bits::full_set(count));
        let mut links: Vec<Vec<Link>> = Vec::new();
        let mut kept_bytes = self.guide.bytes();
        let mut least_dropped = i64::MAX;
        while links.len() < count && !layer.prefixes.is_empty() {
            let held = kept_bytes + 2 * layer.left.bytes() + size_of_val(layer.prefixes.as_slice());
            let mut prefixes = self.extend(&layer, links.len(), held, incumbent, search)?;
            if prefixes.len() > width {
                // The key is unique, so the result does not depend on how the library selects.
                let key = |prefix: &Prefix<_>| (prefix.bound, prefix.link.parent, prefix.link.task);
                let mut keys: Vec<_> = prefixes.iter().map(key).collect();
                let first_dropped = *keys.select_nth_unstable(width).1;
                least_dropped = least_dropped.min(first_dropped.0);
                prefixes.retain(|prefix| key(prefix) < first_dropped);
            }
            let mut left = Sets::new(0, count);
            let mut least_bound = least_dropped;
            for (index, prefix) in prefixes.iter().enumerate() {
                left.push(&layer.left[prefix.link.parent as usize]);
                bits::remove(&mut left[index], prefix.link.task as usize);
                least_bound = least_bound.min(prefix.bound);
            }
            incumbent.raise_bound(least_bound, search);
            links.push(prefixes.iter().map(|prefix| prefix.link).collect());
            kept_bytes += prefixes.len() * size_of::<Link>();
            layer = Layer { prefixes, left };
        }

        let best = (0..layer.prefixes.len()).min_by_key(|&index| layer.prefixes[index].cost);
        let order = best.map(|mut index| {
            let mut order = vec![0; count];
            for (position, links) in links.iter().enumerate().rev() {
                order[position] = links[index].task as usize;
                index = links[index].parent as usize;
            }
            if self.guide.is_backward() {
                order.reverse();
            }
            order
        });
        if let Some(order) = &order {
            incumbent.offer(order, search)?;
        }
        incumbent.raise_bound(least_dropped, search);
        Ok(order)
    }

    /// The undominated prefixes that are one task longer than those of `layer`, which hold `placed` tasks.
    fn extend(
        &self,
        layer: &Layer<G::State>,
        placed: usize,
        held_bytes: usize,
        incumbent: &Incumbent<'_>,
        search: &mut Search<'_>,
    ) -> Result<Vec<Prefix<G::State>>, Halt> {
        let model = self.model;
        let budget = search.budget();
        let mut candidates = Candidates::new(layer, self.guide.is_backward());
        let mut steps = Vec::new();
        for (parent, prefix) in layer.prefixes.iter().enumerate() {
            let left = &layer.left[parent];
            let spent = incumbent.scale.of(prefix.cost);
            let allowance = incumbent.cutoff() - spent;
            let work = self
                .guide
                .steps(prefix.state, prefix.end, left, allowance, &mut steps);
            budget.nodes += 1;
            budget.spend(work + 8 * steps.len())?;
            budget.hold(held_bytes + 2 * size_of_val(candidates.prefixes.as_slice()))?;
            if steps.is_empty() {
                continue;
            }
            if self.guide.is_backward() {
                steps.sort_by_key(|step| (step.end, Reverse(step.task)));
            } else {
                self.keep_admissible(&mut steps, prefix, left, placed);
            }
            for step in steps.drain(..) {
                let task = &model.tasks[step.task];
                let cost = prefix.cost + task.cost(step.end);
                let (end, awaited) = match &self.successors {
                    Some(successors) => (
                        model.horizon - step.end + task.length,
                        &successors[step.task],
                    ),
                    None => (step.end, self.windows.predecessors_of(step.task)),
                };
                if cost >= incumbent.cost || bits::intersect(awaited, left) {
                    continue;
                }
                candidates.add(Prefix {
                    link: Link {
                        task: step.task as u32,
                        parent: parent as u32,
                    },
                    end,
                    cost,
                    bound: spent + step.bound,
                    hash: prefix.hash ^ self.hashes[step.task],
                    next: NONE,
                    is_dominated: false,
                    state: step.state,
                });
            }
        }
        candidates.prefixes.retain(|prefix| !prefix.is_dominated);
        Ok(candidates.prefixes)
    }

    /// Removes the steps that no canonical optimum takes after `prefix`, whatever their bounds.
    fn keep_admissible(
        &self,
        steps: &mut Vec<Step<G::State>>,
        prefix: &Prefix<G::State>,
        left: &[u64],
        placed: usize,
    ) {
        let model = self.model;
        let tasks = &model.tasks;
        if model.has_positional_deadlines {
            // If some tasks need all the positions up to their deadline, one of them comes next.
            let waiting =
                (self.by_last_position.iter()).filter(|&&task| bits::contains(left, task));
            let mut positions = waiting.zip(placed + 1..);
            if let Some((_, full)) =
                positions.find(|&(&task, position)| tasks[task].last_position == position)
            {
                steps.retain(|step| tasks[step.task].last_position <= full);
            }
            return;
        }
        if steps
            .iter()
            .any(|step| tasks[step.task].release > prefix.end)
        {
            // The machine does not wait for so long that another task would fit in.
            let waiting = bits::members(left).map(|task| &tasks[task]);
            let ends = waiting
                .filter(|task| task.length > 0)
                .map(|task| task.end_after(prefix.end));
            let first_end = ends.fold(Time::MAX, Time::min);
            steps.retain(|step| tasks[step.task].release < first_end);
        }
        if placed > 0 {
            let last = prefix.link.task as usize;
            let start = prefix.end - tasks[last].length;
            steps.retain(|step| !model.is_pair_dominated(last, step.task, start));
        }
    }
}
