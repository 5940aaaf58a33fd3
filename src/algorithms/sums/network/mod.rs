//! The relaxation of Tanaka, Fujikuma and Araki: a network in which a node is a task with an end, and an arc lets one
//! follow another.
//!
//! The canonical optimum is a path from the source to the sink, if it beats the incumbent. Other paths may skip tasks or
//! repeat them, and the multipliers charge for that. Two things make this bound far stronger than that of the prices. No
//! arc joins two tasks that would do better in reverse, and no path runs a task again after just one other.
//!
//! The paper goes on to add tasks to the nodes a few at a time. We add them all at once, in the search over sets, from
//! either end. Only nodes and arcs that the bounds cannot rule out are ever stored.

mod build;
mod prune;

use std::ops::Range;

use super::bits::{self, Sets};
use super::model::Model;
use super::subsets::{Guide, Step};
use crate::{Budget, Limit, Time};

/// Above every true length of a path, and small enough to be added up a few times.
const UNREACHABLE: i64 = 1 << 60;

/// What a node and an arc take while a network is built or pruned, apart from the sets of tasks.
const BYTES_PER_NODE: usize = 100;
const BYTES_PER_ARC: usize = 16;

/// Whether a network of this size can be worked on within the memory limit.
fn fits(model: &Model, nodes: usize, arcs: usize, budget: &Budget) -> bool {
    let set_bytes = model.tasks.len().div_ceil(64) * size_of::<u64>();
    let bytes = nodes * (BYTES_PER_NODE + 4 * set_bytes) + arcs * BYTES_PER_ARC;
    nodes + arcs <= i32::MAX as usize && budget.hold(bytes).is_ok()
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The number of tasks for the source, and one more for the sink.
    task: u32,
    end: Time,
    /// Scaled.
    cost: i64,
}

/// The shortest paths between a node, which they include, and one end of the network.
#[derive(Clone, Copy, Debug)]
struct Paths {
    best: i64,
    /// The task next to the node on the best path.
    via: u32,
    /// The best with another task there.
    other: i64,
}

impl Paths {
    const NONE: Self = Self {
        best: UNREACHABLE,
        via: u32::MAX,
        other: UNREACHABLE,
    };
    const EMPTY: Self = Self {
        best: 0,
        ..Self::NONE
    };

    /// The shortest that does not have `task` next to the node.
    #[inline]
    fn avoiding(self, task: u32) -> i64 {
        if self.via == task {
            self.other
        } else {
            self.best
        }
    }

    #[inline]
    fn add(&mut self, length: i64, via: u32) {
        if via != self.via {
            self.other = self.other.min(self.best.max(length));
        }
        if length < self.best {
            self.best = length;
            self.via = via;
        }
    }

    #[inline]
    fn lengthen(&mut self, amount: i64) {
        self.best = (self.best + amount).min(UNREACHABLE);
        self.other = (self.other + amount).min(UNREACHABLE);
    }
}

pub(super) struct Network<'a> {
    model: &'a Model,
    /// By rising end. The source is first and the sink is last.
    nodes: Vec<Node>,
    /// The arcs out of a node lead to `heads[first_arc[node]..first_arc[node + 1]]`, each for another task.
    first_arc: Vec<u32>,
    heads: Vec<u32>,
    /// Those of the last [`Self::solve`], and 0 for the source and the sink.
    multipliers: Vec<i64>,
    to_sink: Vec<Paths>,
    /// Whether it is the mirror image, whose nodes go by falling end. That only serves as a guide.
    is_reversed: bool,
}

impl<'a> Network<'a> {
    /// `arcs` are pairs of tail and head.
    fn new(model: &'a Model, nodes: Vec<Node>, arcs: &[(u32, u32)]) -> Self {
        let mut first_arc = vec![0; nodes.len() + 1];
        for &(tail, _) in arcs {
            first_arc[tail as usize] += 1;
        }
        for node in 0..nodes.len() {
            first_arc[node + 1] += first_arc[node];
        }
        let mut heads = vec![0; arcs.len()];
        for &(tail, head) in arcs {
            first_arc[tail as usize] -= 1;
            heads[first_arc[tail as usize] as usize] = head;
        }
        Self {
            model,
            nodes,
            first_arc,
            heads,
            multipliers: vec![0; model.tasks.len() + 2],
            to_sink: Vec::new(),
            is_reversed: false,
        }
    }

    /// The same paths from the sink to the source.
    pub(crate) fn reversed(&self, budget: &mut Budget) -> Result<Self, Limit> {
        budget.spend(self.size())?;
        let sink = self.nodes.len() as u32 - 1;
        let mut arcs = Vec::with_capacity(self.heads.len());
        for tail in 0..sink {
            arcs.extend(
                (self.heads_of(tail as usize).iter()).map(|head| (sink - head, sink - tail)),
            );
        }
        let nodes = self.nodes.iter().rev().copied().collect();
        Ok(Self {
            is_reversed: true,
            ..Self::new(self.model, nodes, &arcs)
        })
    }

    /// The steps that one pass over it takes.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.heads.len()
    }

    #[inline]
    fn arcs_of(&self, node: usize) -> Range<usize> {
        self.first_arc[node] as usize..self.first_arc[node + 1] as usize
    }

    #[inline]
    fn heads_of(&self, node: usize) -> &[u32] {
        &self.heads[self.arcs_of(node)]
    }

    #[inline]
    fn length_of(&self, node: usize) -> i64 {
        self.nodes[node].cost - self.multipliers[self.nodes[node].task as usize]
    }

    /// Finds the shortest paths to the sink under `multipliers`, and returns the bound.
    pub(crate) fn solve(&mut self, multipliers: &[i64], budget: &mut Budget) -> Result<i64, Limit> {
        self.multipliers[..multipliers.len()].copy_from_slice(multipliers);
        self.to_sink.clear();
        self.to_sink.resize(self.nodes.len(), Paths::EMPTY);
        for node in (0..self.nodes.len() - 1).rev() {
            let task = self.nodes[node].task;
            let heads = self.heads_of(node);
            budget.spend(1 + heads.len())?;
            let mut paths = Paths::NONE;
            for &head in heads {
                let length = self.to_sink[head as usize].avoiding(task);
                paths.other = paths.other.min(paths.best.max(length));
                paths.via = std::hint::select_unpredictable(length < paths.best, head, paths.via);
                paths.best = paths.best.min(length);
            }
            if let Some(next) = self.nodes.get(paths.via as usize) {
                paths.via = next.task;
            }
            paths.lengthen(self.length_of(node));
            self.to_sink[node] = paths;
        }
        Ok(self.to_sink[0].best + multipliers.iter().sum::<i64>())
    }

    /// The tasks on the shortest path that [`Self::solve`] found.
    pub(crate) fn shortest_path(&self) -> Vec<usize> {
        let mut tasks = Vec::new();
        let mut previous = u32::MAX;
        let mut node = 0;
        loop {
            let task = self.nodes[node].task;
            let heads = self.heads_of(node).iter().map(|&head| head as usize);
            let next = heads
                .filter(|&head| self.nodes[head].task != previous)
                .min_by_key(|&head| self.to_sink[head].avoiding(task));
            match next {
                Some(next) if next + 1 < self.nodes.len() => node = next,
                _ => return tasks,
            }
            tasks.push(self.nodes[node].task as usize);
            previous = task;
        }
    }

    /// The guide for the multipliers of the last [`Self::solve`].
    pub(crate) fn guide(&self, budget: &mut Budget) -> Result<NetworkGuide<'_>, Limit> {
        Ok(NetworkGuide {
            network: self,
            ahead: self.tasks_ahead(budget)?,
        })
    }

    /// For each node, its task and those on any path from there to the sink.
    fn tasks_ahead(&self, budget: &mut Budget) -> Result<Sets, Limit> {
        let mut ahead = Sets::new(self.nodes.len(), self.model.tasks.len());
        for node in (1..self.nodes.len() - 1).rev() {
            budget.spend(1 + self.heads_of(node).len())?;
            bits::insert(&mut ahead[node], self.nodes[node].task as usize);
            for &head in self.heads_of(node) {
                ahead.merge(node, head as usize, |ours, theirs| ours | theirs);
            }
        }
        Ok(ahead)
    }
}

/// Leads the search over sets along the arcs, and bounds the rest by the shortest path to the sink.
pub(super) struct NetworkGuide<'a> {
    network: &'a Network<'a>,
    ahead: Sets,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    node: u32,
    /// The sum of the multipliers of the tasks that are left.
    credit: i64,
}

impl Guide for NetworkGuide<'_> {
    type State = Place;

    fn bytes(&self) -> usize {
        let network = self.network;
        let node_bytes = size_of::<Node>() + size_of::<Paths>() + size_of::<u32>();
        network.nodes.len() * node_bytes
            + size_of_val(network.heads.as_slice())
            + self.ahead.bytes()
    }

    fn is_backward(&self) -> bool {
        self.network.is_reversed
    }

    fn start(&self) -> Place {
        Place {
            node: 0,
            credit: self.network.multipliers.iter().sum(),
        }
    }

    fn steps(
        &self,
        place: Place,
        _: Time,
        left: &[u64],
        allowance: i64,
        steps: &mut Vec<Step<Place>>,
    ) -> usize {
        let network = self.network;
        let previous = network.nodes[place.node as usize].task;
        let heads = network.heads_of(place.node as usize);
        for &head in heads {
            let task = network.nodes[head as usize].task as usize;
            let bound = place.credit + network.to_sink[head as usize].avoiding(previous);
            if bound <= allowance
                && task < network.model.tasks.len()
                && bits::contains(left, task)
                && bits::is_subset(left, &self.ahead[head as usize])
            {
                let state = Place {
                    node: head,
                    credit: place.credit - network.multipliers[task],
                };
                steps.push(Step {
                    task,
                    end: network.nodes[head as usize].end,
                    bound,
                    state,
                });
            }
        }
        1 + heads.len()
    }
}
