//! Branch and bound over openings, one layer of equally long ones after the other.
//!
//! Going by layers lets all openings of the same jobs meet before any is extended. If a layer would outgrow the
//! memory, the part that is there is searched to the end first, and the search then comes back for the rest.
//!
//! Why it is exact: fix a ceiling c on the cost, and suppose that some schedule within c has a smaller ΣC than
//! every offered one within c. Then some opening that takes part in c can be completed to such a schedule. That
//! holds for the empty opening, and no step changes it: a bound takes c only from an opening that cannot,
//! dominance only in favour of one that can as well, and one of the candidates for the next place always can.
//! So when no opening is left, there is no such schedule.

use super::candidates::Candidate;
use super::joint_bound::{self, JointBound};
use super::layer::{Layer, Link, NextLayer, Opening};
use super::remainder::Remainder;
use crate::algorithms::local_search::LocalSearch;
use crate::{Budget, Halt, Limit, Problem, Search};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Progress {
    Finished,
    FoundPoints,
    FoundNothing,
}

pub(super) struct Tree {
    remainder: Remainder,
    joint_bound: JointBound,
    /// Layer k holds openings of k jobs. Those of the last layer are being examined.
    layers: Vec<Layer>,
    next: NextLayer,
    /// The jobs that are left after the opening that is being examined.
    set: Vec<u64>,
    candidates: Vec<Candidate>,
    /// The most openings that a layer keeps. A tree that drops others is a beam search, and proves nothing.
    width: usize,
}

impl Tree {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        let remainder = Remainder::new(problem);
        let mut set = vec![0; remainder.jobs.len().div_ceil(64)];
        (0..remainder.jobs.len()).for_each(|job| toggle(&mut set, job));
        let empty = Opening {
            end: remainder.jobs[0].release,
            sum: 0,
            // No cost is this low, and 1 can still be taken from it.
            least_ceiling: i64::MIN + 1,
            most_ceiling: i64::MAX,
            link: None,
        };
        let root = Layer {
            openings: vec![empty],
            sets: set.clone(),
            ..Layer::default()
        };
        Self {
            remainder,
            joint_bound: JointBound::default(),
            layers: vec![root],
            next: NextLayer::default(),
            set,
            candidates: Vec::new(),
            width: usize::MAX,
        }
    }

    /// A heuristic for the least ΣC within one ceiling.
    pub(super) fn beam(problem: &Problem<'_>, ceiling: i64, width: usize) -> Self {
        let mut tree = Self::new(problem);
        let empty = &mut tree.layers[0].openings[0];
        empty.least_ceiling = ceiling;
        empty.most_ceiling = ceiling;
        Self { width, ..tree }
    }

    /// Goes on for about `effort` steps, and offers through `local_search` what it finds.
    pub(super) fn search(
        &mut self,
        effort: u64,
        local_search: &mut LocalSearch<'_>,
        search: &mut Search<'_>,
    ) -> Result<Progress, Halt> {
        let until = search.budget().work().saturating_add(effort);
        let mut progress = Progress::FoundNothing;
        while search.budget().work() < until {
            let Some(mut opening) = self.next_opening(search)? else {
                return Ok(Progress::Finished);
            };
            if self.narrow(&mut opening, search)?.is_none() {
                continue;
            }
            if !self.remainder.is_all_released() {
                self.branch(opening, search.budget())?;
                continue;
            }
            // The bound is attained. Lower ceilings may give more points, so the opening goes back.
            let values = local_search.offer(self.completed(&opening), search)?;
            progress = Progress::FoundPoints;
            opening.most_ceiling = values.cost - 1;
            let layer = self.layers.last_mut().expect("the opening came from it");
            layer.openings.push(opening);
            layer.sets.extend_from_slice(&self.set);
        }
        Ok(progress)
    }

    /// Also puts the jobs that it leaves into `set`.
    fn next_opening(&mut self, search: &mut Search<'_>) -> Result<Option<Opening>, Limit> {
        while let Some(layer) = self.layers.last_mut() {
            // The next layer's vectors may double, and the layers after it need room too.
            let needed = 2 * (layer.bytes_before + layer.bytes()) + 4 * self.next.bytes();
            let is_full = search.budget().hold(needed).is_err() || self.next.is_huge();
            if (self.next.is_empty() || !is_full)
                && let Some(opening) = layer.openings.pop()
            {
                let first_word = layer.sets.len() - self.set.len();
                self.set.copy_from_slice(&layer.sets[first_word..]);
                layer.sets.truncate(first_word);
                return Ok(Some(opening));
            }
            if self.next.is_empty() {
                self.layers.pop();
                if let Some(layer) = self.layers.last_mut() {
                    layer.links.clear();
                }
            } else {
                if layer.openings.is_empty() {
                    layer.openings = Vec::new();
                    layer.sets = Vec::new();
                }
                let bytes_before = layer.bytes_before + layer.bytes();
                let mut layer = std::mem::take(&mut self.next).finish(bytes_before);
                if layer.openings.len() > self.width {
                    self.thin(&mut layer, search)?;
                }
                self.layers.push(layer);
            }
        }
        Ok(None)
    }

    /// Keeps the openings with the least bounds.
    fn thin(&mut self, layer: &mut Layer, search: &mut Search<'_>) -> Result<(), Limit> {
        let words = self.set.len();
        let set_at = |place: usize| &layer.sets[place * words..][..words];
        let mut best = Vec::new();
        for (place, opening) in layer.openings.iter_mut().enumerate() {
            self.set.copy_from_slice(set_at(place));
            best.extend(self.narrow(opening, search)?.map(|bound| (bound, place)));
        }
        best.sort_unstable();
        best.truncate(self.width);
        let places = || best.iter().rev().map(|&(_, place)| place);
        layer.sets = places().flat_map(set_at).copied().collect();
        layer.openings = places().map(|place| layer.openings[place]).collect();
        Ok(())
    }

    /// Lowers the highest ceiling to one under which the bound leaves room for a new point, and returns that bound.
    fn narrow(
        &mut self,
        opening: &mut Opening,
        search: &mut Search<'_>,
    ) -> Result<Option<i64>, Limit> {
        opening.least_ceiling = opening
            .least_ceiling
            .max(search.lower_bound.unwrap_or(i64::MIN));
        search.budget().spend(self.set.len())?;
        if opening.is_dropped() {
            return Ok(None);
        }
        search.budget().nodes += 1;
        let mut least_sum = opening.sum + self.remainder.load(&self.set, opening.end);
        let steps = 2 * self.remainder.by_release.len() + self.remainder.jobs.len() / 4;
        let has_joint_bound = !self.remainder.is_all_released()
            && self.remainder.by_release.len() <= joint_bound::MOST_JOBS;
        // The ceilings for which each bound was last worked out.
        let mut bounded_ceiling = None;
        let mut jointly_bounded_ceiling = None;
        loop {
            search.budget().spend(steps)?;
            // A bound holds for all lower ceilings too. Those within which it has been reached are settled.
            if let Some(known) = search.front.least_cost_within(least_sum) {
                opening.most_ceiling = opening.most_ceiling.min(known.cost - 1);
            }
            if opening.is_dropped() {
                return Ok(None);
            }
            let ceiling = opening.most_ceiling;
            let rest = if bounded_ceiling.replace(ceiling) != Some(ceiling) {
                self.remainder.bound(ceiling)
            } else if has_joint_bound && jointly_bounded_ceiling.replace(ceiling) != Some(ceiling) {
                Some(self.joint_bound.of(&self.remainder, search.budget())?)
            } else {
                return Ok(Some(least_sum));
            };
            let Some(rest) = rest else {
                return Ok(None);
            };
            least_sum = opening.sum + rest;
        }
    }

    /// Some job is not yet released, while the first is, so at least two are left.
    fn branch(&mut self, opening: Opening, budget: &mut Budget) -> Result<(), Limit> {
        let layer = self.layers.last_mut().expect("the opening came from it");
        let parent = layer.links.len() as u32;
        layer.links.push(opening.link);
        let remainder = &self.remainder;
        remainder.candidates(&opening, &mut self.candidates);
        budget.spend(2 * remainder.by_release.len())?;
        // The last to be added is examined first, which matters once the memory is full.
        for &Candidate { job, end, .. } in self.candidates.iter().rev() {
            let next_to_arrive = remainder.by_release[usize::from(remainder.by_release[0] == job)];
            let cost = remainder.cost.of(&remainder.jobs[job], end);
            let child = Opening {
                end: end.max(remainder.jobs[next_to_arrive].release),
                sum: opening.sum + end,
                least_ceiling: opening.least_ceiling.max(cost),
                most_ceiling: opening.most_ceiling,
                link: Some(Link {
                    parent,
                    job: job as u32,
                }),
            };
            toggle(&mut self.set, job);
            let steps = self.next.add(child, &self.set);
            toggle(&mut self.set, job);
            budget.spend(steps)?;
            budget.hold(layer.bytes_before + layer.bytes() + self.next.bytes())?;
        }
        Ok(())
    }

    /// The opening, followed by the order that attains the latest bound.
    fn completed(&self, opening: &Opening) -> Vec<usize> {
        let mut backwards = self.remainder.backwards.clone();
        let mut earlier_layers = self.layers.iter().rev().skip(1);
        let mut link = opening.link;
        while let Some((Link { parent, job }, layer)) = link.zip(earlier_layers.next()) {
            backwards.push(job as usize);
            link = layer.links[parent as usize];
        }
        let index = |&job: &usize| self.remainder.indices[job];
        backwards.iter().rev().map(index).collect()
    }
}

fn toggle(set: &mut [u64], job: usize) {
    set[job / 64] ^= 1 << (job % 64);
}
