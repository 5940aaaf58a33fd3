//! Removes the arcs that the canonical optimum cannot use, if it beats the incumbent.

use std::cmp::Reverse;

use super::{Network, Paths};
use crate::algorithms::sums::bits::{self, Sets};
use crate::algorithms::sums::windows::{Window, Windows};
use crate::{Budget, Limit};

impl Network<'_> {
    /// Applies every rule once. It leaves the network solved for `multipliers`, and returns that bound.
    pub(crate) fn prune(
        &mut self,
        multipliers: &[i64],
        cutoff: i64,
        windows: &mut Windows<'_>,
        budget: &mut Budget,
    ) -> Result<i64, Limit> {
        self.solve(multipliers, budget)?;
        self.prune_by_bound(cutoff, budget)?;
        self.solve(multipliers, budget)?;
        self.prune_by_triples(cutoff, budget)?;
        self.prune_by_tasks(windows, budget)?;
        self.solve(multipliers, budget)
    }

    /// Removes the arcs whose shortest path has a bound above `cutoff`. It must follow [`Self::solve`].
    fn prune_by_bound(&mut self, cutoff: i64, budget: &mut Budget) -> Result<(), Limit> {
        let longest = cutoff - self.multipliers.iter().sum::<i64>();
        let mut from_source = vec![Paths::NONE; self.nodes.len()];
        from_source[0] = Paths::EMPTY;
        let mut is_kept = Vec::with_capacity(self.heads.len());
        for (tail, node) in self.nodes.iter().enumerate() {
            budget.spend(1 + self.heads_of(tail).len())?;
            let mut paths = from_source[tail];
            paths.lengthen(self.length_of(tail));
            for &head in self.heads_of(tail) {
                let before = paths.avoiding(self.nodes[head as usize].task);
                let keeps = before + self.to_sink[head as usize].avoiding(node.task) <= longest;
                is_kept.push(keeps);
                if keeps {
                    from_source[head as usize].add(before, node.task);
                }
            }
        }
        self.keep_arcs(&is_kept, budget)
    }

    /// Removes the arcs that lie in no three successive tasks which are within `cutoff` and in their best order. It must
    /// follow [`Self::solve`].
    fn prune_by_triples(&mut self, cutoff: i64, budget: &mut Budget) -> Result<(), Limit> {
        let longest = cutoff - self.multipliers.iter().sum::<i64>();
        let sink = self.nodes.len() - 1;
        // For each arc, the shortest path from the source to its tail among those that may go on along it.
        let mut before = vec![super::UNREACHABLE; self.heads.len()];
        before[..self.heads_of(0).len()].fill(0);
        let mut is_kept = vec![false; self.heads.len()];
        for first in 0..sink {
            for arc in self.arcs_of(first) {
                let second = self.heads[arc] as usize;
                if before[arc] + self.to_sink[second].avoiding(self.nodes[first].task) > longest {
                    continue;
                }
                budget.spend(1 + 4 * self.heads_of(second).len())?;
                is_kept[arc] = second == sink;
                let length = before[arc] + self.length_of(second);
                for next in self.arcs_of(second) {
                    let third = self.heads[next] as usize;
                    let rest = self.to_sink[third].avoiding(self.nodes[second].task);
                    let is_news = !is_kept[arc] || length < before[next];
                    if is_news
                        && length + rest <= longest
                        && (first == 0
                            || third == sink
                            || !self.is_triple_dominated([first, second, third]))
                    {
                        is_kept[arc] = true;
                        before[next] = before[next].min(length);
                    }
                }
            }
        }
        self.keep_arcs(&is_kept, budget)
    }

    fn is_triple_dominated(&self, nodes: [usize; 3]) -> bool {
        let model = self.model;
        let [a, b, c] = nodes.map(|node| self.nodes[node].task as usize);
        if a == c {
            return true;
        }
        let start = self.nodes[nodes[0]].end - model.tasks[a].length;
        let (end, cost) = model.run(&[a, b, c], start);
        // The other two orders only exchange neighbours, which the arcs have ruled out.
        let wins = |order: [usize; 3]| {
            let (other_end, other_cost) = model.run(&order, start);
            other_end <= end && (other_cost, other_end, Reverse(order[2])) < (cost, end, Reverse(c))
        };
        wins([b, c, a]) || wins([c, a, b]) || wins([c, b, a])
    }

    /// Narrows the windows to the nodes, and removes the arcs whose paths all miss a task, repeat one, or break a
    /// precedence.
    fn prune_by_tasks(
        &mut self,
        windows: &mut Windows<'_>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let count = self.model.tasks.len();
        let sink = self.nodes.len() - 1;
        windows.of.fill(Window::EMPTY);
        for node in &self.nodes[1..sink] {
            let window = &mut windows.of[node.task as usize];
            window.first = window.first.min(node.end);
            window.last = node.end;
        }
        windows.tighten(budget)?;

        // The tasks that may and that must run from each node on, and those that may and must run up to it.
        let may_follow = self.tasks_ahead(budget)?;
        let mut must_follow = Sets::new(self.nodes.len(), count);
        let successors = windows.successors();
        for node in (1..sink).rev() {
            budget.spend(1 + self.heads_of(node).len())?;
            must_follow[node].fill(u64::MAX);
            for &head in self.heads_of(node) {
                must_follow.merge(node, head as usize, |ours, theirs| ours & theirs);
            }
            let task = self.nodes[node].task as usize;
            bits::insert(&mut must_follow[node], task);
            bits::extend(&mut must_follow[node], &successors[task]);
        }
        let all = bits::full_set(count);
        let mut may_lead = Sets::new(self.nodes.len(), count);
        let mut must_lead = Sets::new(self.nodes.len(), count);
        (1..sink).for_each(|node| must_lead[node].fill(u64::MAX));
        let mut is_kept = Vec::with_capacity(self.heads.len());
        for (tail, node) in self.nodes[..sink].iter().enumerate() {
            budget.spend(1 + 2 * self.heads_of(tail).len())?;
            let task = node.task as usize;
            if tail > 0 {
                bits::insert(&mut may_lead[tail], task);
                bits::insert(&mut must_lead[tail], task);
                bits::extend(&mut must_lead[tail], windows.predecessors_of(task));
            }
            let is_in_window = tail == 0 || windows.of[task].contains(node.end);
            for head in self.heads_of(tail).iter().map(|&head| head as usize) {
                let mut words = may_lead[tail].iter().zip(&may_follow[head]).zip(&all);
                let keeps = is_in_window
                    && words.all(|((before, after), &all)| before | after == all)
                    && !bits::intersect(&must_lead[tail], &must_follow[head]);
                is_kept.push(keeps);
                if keeps {
                    may_lead.merge(head, tail, |ours, theirs| ours | theirs);
                    must_lead.merge(head, tail, |ours, theirs| ours & theirs);
                }
            }
        }
        self.keep_arcs(&is_kept, budget)
    }

    /// Keeps the marked arcs that lie on a path of marked arcs from the source to the sink, and their nodes.
    pub(super) fn keep_arcs(&mut self, is_kept: &[bool], budget: &mut Budget) -> Result<(), Limit> {
        budget.spend(self.size())?;
        let sink = self.nodes.len() - 1;
        let mut leads_on = vec![true; self.nodes.len()];
        for node in (0..sink).rev() {
            let mut arcs = self.arcs_of(node);
            leads_on[node] = arcs.any(|arc| is_kept[arc] && leads_on[self.heads[arc] as usize]);
        }
        let mut is_reached = vec![false; self.nodes.len()];
        is_reached[0] = true;
        is_reached[sink] = true;
        let mut new_indices = vec![0; self.nodes.len()];
        let mut node_count = 0;
        let mut arc_count = 0;
        for node in 0..=sink {
            if !is_reached[node] {
                continue;
            }
            let arcs = self.arcs_of(node);
            new_indices[node] = node_count as u32;
            self.nodes[node_count] = self.nodes[node];
            self.first_arc[node_count] = arc_count as u32;
            node_count += 1;
            for arc in arcs {
                let head = self.heads[arc];
                let keeps = is_kept[arc] & leads_on[head as usize];
                is_reached[head as usize] |= keeps;
                self.heads[arc_count] = head;
                arc_count += usize::from(keeps);
            }
        }
        self.first_arc[node_count] = arc_count as u32;
        self.nodes.truncate(node_count);
        self.first_arc.truncate(node_count + 1);
        self.heads.truncate(arc_count);
        for head in &mut self.heads {
            *head = new_indices[*head as usize];
        }
        self.nodes.shrink_to_fit();
        self.heads.shrink_to_fit();
        self.to_sink = Vec::new();
        Ok(())
    }
}
