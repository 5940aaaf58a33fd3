//! A search for long, loose jobs among urgent ones, guided by a Lagrangian relaxation.
//!
//! Give each loose job any weight. A schedule is a path of the [`network`] that runs each loose job once. So a prefix
//! can be completed only if some path from its node weighs as much as the loose jobs that are left. The subgradient
//! method looks for weights under which the heaviest path is as light as can be, and a depth-first search prunes by
//! that test. Floats only propose the weights; the test is made in whole numbers.
//!
//! Unlike the programme of the packing searches, it lets the urgent jobs move and change places. But its network has a
//! node for each time at which a job can end, so it gives up where times have many digits.

mod network;
#[cfg(test)]
mod tests;

use self::network::{HeaviestPaths, Job, JobSet, Network};
use super::memo::Memo;
use super::verdict::Verdict;
use crate::task::Task;
use crate::{Budget, Limit};

/// Less than this builds no network worth having.
const LEAST_BUILDING_EFFORT: u64 = 1 << 19;
/// A network that takes more has millions of arcs, and the search is not tried again.
const MOST_BUILDING_EFFORT: u64 = 1 << 24;
/// The weights are kept at a mean of 1, and multiplied by this before they are rounded.
const WEIGHT_SCALE: f64 = (1 << 20) as f64;
const FIRST_STEP: f64 = 0.09;
/// After so many passes without a better bound, the step shrinks by [`STEP_DECAY`].
const PASSES_PER_STEP: u32 = 8;
const STEP_DECAY: f64 = 0.7;
const LEAST_STEP: f64 = 2e-4;
/// The share of the last direction that the next one keeps.
const MOMENTUM: f64 = 0.7;
/// While the weights still change, they get this many times the steps of the tree.
const WEIGHTS_TO_TREE: u64 = 4;

/// It keeps its place in the latest set of deadlines, since one that stays open comes again.
#[derive(Default)]
pub(super) struct Lagrangian {
    attempt: Option<Attempt>,
    /// The most steps that were too few to build a network.
    insufficient_effort: u64,
}

struct Attempt {
    tasks: Vec<Task>,
    network: Network,
    subgradient: Subgradient,
    tree: Tree,
}

impl Lagrangian {
    /// Whether a turn of `effort` steps could achieve anything.
    pub(super) fn can_use(&self, effort: u64) -> bool {
        let needed = LEAST_BUILDING_EFFORT.max(3 * self.insufficient_effort);
        effort >= needed && self.insufficient_effort < MOST_BUILDING_EFFORT
    }

    /// Searches for about `effort` more steps.
    pub(super) fn decide(
        &mut self,
        tasks: &[Task],
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Verdict, Limit> {
        let until = budget.work().saturating_add(effort);
        let earlier = self.attempt.take();
        let mut attempt = match earlier {
            Some(attempt) if attempt.tasks == tasks => attempt,
            _ => {
                let Some(classes) = Network::classes(tasks) else {
                    return Ok(Verdict::Unknown);
                };
                // Neighbouring deadlines have much the same best weights.
                let earlier = earlier.filter(|earlier| earlier.network.loose == classes.1);
                let shares = earlier.map(|earlier| earlier.subgradient.shares);
                let effort = effort.min(MOST_BUILDING_EFFORT);
                let Some(network) = Network::new(tasks, classes, effort, budget)? else {
                    self.insufficient_effort = self.insufficient_effort.max(effort);
                    return Ok(Verdict::Unknown);
                };
                let lengths = || {
                    network
                        .loose
                        .iter()
                        .map(|&job| tasks[job].processing as f64)
                        .collect()
                };
                Attempt {
                    tasks: tasks.to_vec(),
                    subgradient: Subgradient::new(shares.unwrap_or_else(lengths)),
                    tree: Tree::new(),
                    network,
                }
            }
        };
        let verdict = attempt.advance(until, budget)?;
        if verdict != Verdict::Unknown {
            // Its tree is used up, but its weights serve the next deadlines.
            attempt.tasks.clear();
        }
        self.attempt = Some(attempt);
        Ok(verdict)
    }
}

impl Attempt {
    fn advance(&mut self, until: u64, budget: &mut Budget) -> Result<Verdict, Limit> {
        loop {
            let mut tree_until = until;
            if self.subgradient.step >= LEAST_STEP {
                let before = budget.work();
                self.subgradient.pass(&self.network, budget)?;
                if self.subgradient.best.surplus < 0 {
                    return Ok(Verdict::Infeasible);
                }
                tree_until = budget.work() + 1 + (budget.work() - before) / WEIGHTS_TO_TREE;
            }
            let verdict =
                self.tree
                    .search(&self.network, &self.subgradient.best, tree_until, budget)?;
            if verdict != Verdict::Unknown || budget.work() >= until {
                return Ok(verdict);
            }
        }
    }
}

/// Some weights, and what they prove.
struct Relaxation {
    weights: Vec<i64>,
    paths: HeaviestPaths,
    /// By how much the heaviest path outweighs the loose jobs. If that is negative, there is no schedule.
    surplus: i64,
}

impl Relaxation {
    fn none() -> Self {
        Self {
            weights: Vec::new(),
            paths: HeaviestPaths::default(),
            surplus: i64::MAX,
        }
    }
}

struct Subgradient {
    /// The weights to try next, in any unit.
    shares: Vec<f64>,
    direction: Vec<f64>,
    step: f64,
    idle_passes: u32,
    best: Relaxation,
    latest: Relaxation,
}

impl Subgradient {
    fn new(shares: Vec<f64>) -> Self {
        Self {
            direction: vec![0.0; shares.len()],
            shares,
            step: FIRST_STEP,
            idle_passes: 0,
            best: Relaxation::none(),
            latest: Relaxation::none(),
        }
    }

    /// Tries the weights, and then lowers those of the jobs that the heaviest path overuses.
    fn pass(&mut self, network: &Network, budget: &mut Budget) -> Result<(), Limit> {
        let mean = |numbers: &[f64]| numbers.iter().sum::<f64>() / numbers.len() as f64;
        let mean_share = mean(&self.shares).max(f64::MIN_POSITIVE);
        self.shares
            .iter_mut()
            .for_each(|share| *share /= mean_share);
        let latest = &mut self.latest;
        latest.weights = self
            .shares
            .iter()
            .map(|share| (share * WEIGHT_SCALE) as i64)
            .collect();
        network.heaviest_paths(&latest.weights, &mut latest.paths, budget)?;
        latest.surplus = latest.paths.bound(0, 0) - latest.weights.iter().sum::<i64>();

        let uses = latest.paths.uses(self.shares.len());
        let mean_use = mean(&uses);
        for (direction, uses) in self.direction.iter_mut().zip(uses) {
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * (uses - mean_use);
        }
        let squares: f64 = self.direction.iter().map(|part| part * part).sum();
        let length = squares.sqrt().max(f64::MIN_POSITIVE);
        for (share, direction) in self.shares.iter_mut().zip(&self.direction) {
            *share = (*share - self.step * direction / length).max(0.0);
        }

        self.idle_passes += 1;
        if self.latest.surplus < self.best.surplus {
            std::mem::swap(&mut self.best, &mut self.latest);
            self.idle_passes = 0;
        } else if self.idle_passes == PASSES_PER_STEP {
            self.step *= STEP_DECAY;
            self.idle_passes = 0;
        }
        Ok(())
    }
}

/// A prefix of a schedule.
#[derive(Clone, Copy)]
struct Prefix {
    node: usize,
    loose_done: JobSet,
    /// The job that it ends with, after the `earlier_jobs` of the tree's order.
    last_job: Option<usize>,
    earlier_jobs: usize,
    /// By how much it passed the test.
    margin: i64,
}

/// A depth-first search. The weights may change under it, since the test holds for any.
struct Tree {
    untried: Vec<Prefix>,
    order: Vec<usize>,
    memo: Memo,
}

impl Tree {
    fn new() -> Self {
        let empty = Prefix {
            node: 0,
            loose_done: 0,
            last_job: None,
            earlier_jobs: 0,
            margin: 0,
        };
        Self {
            untried: vec![empty],
            order: Vec::new(),
            memo: Memo::new(4),
        }
    }

    fn search(
        &mut self,
        network: &Network,
        relaxation: &Relaxation,
        until: u64,
        budget: &mut Budget,
    ) -> Result<Verdict, Limit> {
        while budget.work() < until {
            let Some(prefix) = self.untried.pop() else {
                return Ok(Verdict::Infeasible);
            };
            budget.nodes += 1;
            budget.spend(4 + network.loose.len() / 8)?;
            self.order.truncate(prefix.earlier_jobs);
            self.order.extend(prefix.last_job);
            if self.order.len() == network.urgent.len() + network.loose.len() {
                return Ok(Verdict::Feasible(self.order.clone()));
            }
            // The same jobs have been followed up, and ended no later.
            let node = &network.nodes[prefix.node];
            let words =
                [node.urgent_done, prefix.loose_done].map(|set| [set as i64, (set >> 64) as i64]);
            if self.order.is_empty() || self.memo.is_new(words.as_flattened(), node.time, budget) {
                self.branch(prefix, network, relaxation);
            }
        }
        Ok(Verdict::Unknown)
    }

    fn branch(&mut self, prefix: Prefix, network: &Network, relaxation: &Relaxation) {
        let is_left = |place: u8| prefix.loose_done >> place & 1 == 0;
        let weights = (0_u8..).zip(&relaxation.weights);
        let weight_left: i64 = weights
            .filter(|&(place, _)| is_left(place))
            .map(|(_, weight)| weight)
            .sum();
        let first_child = self.untried.len();
        for arc in network.arcs_of(prefix.node) {
            let (job, loose_done, weight) = match arc.job {
                Job::Urgent(place) => (network.urgent[usize::from(place)], prefix.loose_done, 0),
                Job::Loose(place) if is_left(place) => {
                    let index = usize::from(place);
                    (
                        network.loose[index],
                        prefix.loose_done | 1 << place,
                        relaxation.weights[index],
                    )
                }
                Job::Loose(_) => continue,
            };
            let node = arc.target as usize;
            let margin = weight + relaxation.paths.bound(node, loose_done) - weight_left;
            if margin >= 0 {
                self.untried.push(Prefix {
                    node,
                    loose_done,
                    last_job: Some(job),
                    earlier_jobs: self.order.len(),
                    margin,
                });
            }
        }
        self.untried[first_child..].sort_by_key(|child| child.margin);
    }
}
