//! Builds the network without ever holding the arcs that the bounds rule out.
//!
//! A forward pass makes the nodes, at those times only that some path reaches, with the prices as the bound on the rest.
//! A backward pass then knows both halves of each path, and makes the arcs.

use std::collections::BTreeMap;

use super::{Network, Node, UNREACHABLE};
use crate::algorithms::sums::incumbent::Incumbent;
use crate::algorithms::sums::model::Model;
use crate::algorithms::sums::prices::Prices;
use crate::algorithms::sums::windows::Windows;
use crate::{Budget, Limit, Time};

/// With multipliers below `LARGEST_MULTIPLIER`, a path with this many nodes is far shorter than `UNREACHABLE`.
const MOST_TIMES: usize = 1 << 20;

/// A node, and the length of the shortest path from the source to it.
#[derive(Clone, Copy)]
struct Reached {
    node: Node,
    length: i64,
}

struct Builder<'a> {
    model: &'a Model,
    windows: &'a Windows<'a>,
    prices: &'a Prices<'a>,
    /// No path may be longer.
    longest: i64,
    /// By rising end, and then by rising length.
    reached: Vec<Reached>,
    /// The indices in `reached` of the nodes that end at the same time.
    groups: Vec<Group>,
    waits_from: Vec<Time>,
}

struct Group {
    end: Time,
    nodes: std::ops::Range<usize>,
}

impl<'a> Network<'a> {
    /// None if it would have more than `most` nodes and arcs, or not fit the memory limit.
    /// Lengths must be positive, and positions free.
    pub(crate) fn build(
        model: &'a Model,
        windows: &Windows<'_>,
        prices: &Prices<'_>,
        incumbent: &Incumbent<'_>,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let mut builder = Builder {
            model,
            windows,
            prices,
            longest: incumbent.cutoff() - prices.least_charges.iter().sum::<i64>(),
            reached: Vec::new(),
            groups: Vec::new(),
            waits_from: waits_from(model),
        };
        if !builder.make_nodes(incumbent, most, budget)? {
            return Ok(None);
        }
        let Some(arcs) = builder.make_arcs(most, budget)? else {
            return Ok(None);
        };
        let mut nodes: Vec<Node> = builder
            .reached
            .into_iter()
            .map(|reached| reached.node)
            .collect();
        nodes.push(Node {
            task: model.tasks.len() as u32 + 1,
            end: model.horizon,
            cost: 0,
        });
        let mut network = Self::new(model, nodes, &arcs);
        drop(arcs);
        network.keep_arcs(&vec![true; network.heads.len()], budget)?;
        Ok(Some(network))
    }
}

/// For each task, the earliest end after which the machine may wait for its release. A task that is released after that
/// end is still to run, and must not fit into the wait.
fn waits_from(model: &Model) -> Vec<Time> {
    let tasks = &model.tasks;
    let mut fitting = model
        .sorted_by(|task| task.end_after(0))
        .into_iter()
        .peekable();
    let mut waits_from = vec![0; tasks.len()];
    let mut first_end = 0;
    for task in model.sorted_by(|task| task.release) {
        while let Some(other) =
            fitting.next_if(|&other| tasks[other].end_after(0) <= tasks[task].release)
        {
            first_end = first_end.max(tasks[other].release + 1);
        }
        waits_from[task] = first_end;
    }
    waits_from
}

impl Builder<'_> {
    fn has_room(&self, nodes: usize, arcs: usize, most: usize, budget: &Budget) -> bool {
        nodes + arcs <= most && super::fits(self.model, nodes, arcs, budget)
    }

    /// Says whether there was room for them.
    fn make_nodes(
        &mut self,
        incumbent: &Incumbent<'_>,
        most: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let tasks = &self.model.tasks;
        let mut pending: BTreeMap<Time, Vec<Reached>> = tasks
            .iter()
            .map(|task| (task.release, Vec::new()))
            .collect();
        let source = Node {
            task: tasks.len() as u32,
            end: 0,
            cost: 0,
        };
        pending.entry(0).or_default().push(Reached {
            node: source,
            length: 0,
        });
        let mut node_count = 0;
        while let Some((now, mut ending)) = pending.pop_first() {
            ending.sort_by_key(|reached| reached.length);
            let shortest = ending.first().map_or(UNREACHABLE, |reached| reached.length);
            self.groups.push(Group {
                end: now,
                nodes: self.reached.len()..self.reached.len() + ending.len(),
            });
            self.reached.append(&mut ending);
            let mut steps = tasks.len();
            for (index, task) in tasks.iter().enumerate() {
                let end = now + task.length;
                if !self.windows.of[index].contains(end) {
                    continue;
                }
                let node = Node {
                    task: index as u32,
                    end,
                    cost: incumbent.scale.of(task.cost(end)),
                };
                let own = node.cost - self.prices.least_charges[index];
                let allowance = self.longest + self.prices.worth_from(end) - own;
                if shortest > allowance && now > task.release {
                    continue;
                }
                let mut best = allowance + 1;
                for group in self.groups_before(self.groups.len() - 1, index) {
                    for tail in &self.reached[group.nodes.clone()] {
                        steps += 4;
                        if tail.length >= best {
                            break;
                        }
                        if self.may_follow(tail.node, node) {
                            best = tail.length;
                        }
                    }
                }
                if best <= allowance {
                    node_count += 1;
                    let length = best + own;
                    pending
                        .entry(end)
                        .or_default()
                        .push(Reached { node, length });
                }
            }
            budget.spend(steps)?;
            if !self.has_room(node_count, 0, most, budget)
                || self.groups.len() + pending.len() > MOST_TIMES
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The arcs as pairs of tail and head, if there is room for them.
    fn make_arcs(
        &self,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<(u32, u32)>>, Limit> {
        let model = self.model;
        let (least_makespan, _) = model.run(&model.sorted_by(|task| task.release), 0);
        let sink = self.reached.len() as u32;
        let mut arcs = Vec::new();
        // The length of the shortest path from just behind each node to the sink.
        let mut rests = vec![UNREACHABLE; self.reached.len()];
        for (head, &Reached { node, length }) in self.reached.iter().enumerate().skip(1).rev() {
            if node.end >= least_makespan && length <= self.longest {
                arcs.push((head as u32, sink));
                rests[head] = rests[head].min(0);
            }
            if length + rests[head] > self.longest {
                continue;
            }
            let task = node.task as usize;
            let rest = rests[head] + node.cost - self.prices.least_charges[task];
            let start = node.end - model.tasks[task].length;
            let at_start = self.groups.partition_point(|group| group.end < start);
            let mut steps = 8;
            for group in self.groups_before(at_start, task) {
                for tail in group.nodes.clone() {
                    if self.reached[tail].length + rest > self.longest {
                        break;
                    }
                    steps += 4;
                    if self.may_follow(self.reached[tail].node, node) {
                        arcs.push((tail as u32, head as u32));
                        rests[tail] = rests[tail].min(rest);
                    }
                }
            }
            budget.spend(steps)?;
            if !self.has_room(self.reached.len(), arcs.len(), most, budget) {
                return Ok(None);
            }
        }
        Ok(Some(arcs))
    }

    /// The groups that may come right before `task`, if it starts at the end of the group `at_start`.
    #[inline]
    fn groups_before(&self, at_start: usize, task: usize) -> impl Iterator<Item = &Group> {
        let start = self.groups[at_start].end;
        let first_end = if start == self.model.tasks[task].release {
            self.waits_from[task]
        } else {
            start
        };
        let groups = self.groups[..=at_start].iter().rev();
        groups.take_while(move |group| group.end >= first_end)
    }

    #[inline]
    fn may_follow(&self, tail: Node, head: Node) -> bool {
        let first = tail.task as usize;
        let second = head.task as usize;
        self.model.tasks.get(first).is_none_or(|task| {
            first != second
                && !self.windows.precedes(second, first)
                && !self
                    .model
                    .is_pair_dominated(first, second, tail.end - task.length)
        })
    }
}
