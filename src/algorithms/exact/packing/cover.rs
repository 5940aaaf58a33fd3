//! A search for nearly full gaps: it chooses whole [`Fills`], so that they take every item and every gap once.
//!
//! This is an exact cover problem. As in Knuth's "Dancing links", each node branches on the item or gap that has
//! the fewest fills left. The waste adds up over the gaps: a node is dead if the least wasteful fills of the open
//! gaps together exceed the time to spare. A bad early choice can hide its fault for long, so the search starts
//! anew at growing intervals.

use super::fills::{Fill, Fills, order_within};
use super::gaps::Gaps;
use crate::algorithms::exact::verdict::Verdict;
use crate::algorithms::local_search::Random;
use crate::task::{Task, lateness_of};
use crate::{Budget, Limit, Time};

/// The nodes for each gap before the first new start.
const FIRST_NODES_PER_GAP: u64 = 4;
/// Rounds of [`Tree::rescale`] in a node.
const SCALING_ROUNDS: usize = 2;
/// The mean share by which an option's promise is raised at random, so that each start differs.
const NOISE: f64 = 0.2;

/// Searches for about `effort` steps.
pub(super) fn decide(
    gaps: &Gaps<'_>,
    effort: u64,
    random: &mut Random,
    budget: &mut Budget,
) -> Result<Verdict, Limit> {
    let until = budget.work().saturating_add(effort);
    let Some(fills) = Fills::new(gaps, until, budget)? else {
        return Ok(Verdict::Unknown);
    };
    let mut most_nodes = FIRST_NODES_PER_GAP * gaps.spans.len() as u64;
    while budget.work() < until {
        let mut tree = Tree {
            gaps,
            fills: &fills,
            demands: fills
                .groups
                .iter()
                .map(|group| group.len() as u32)
                .collect(),
            spare: fills.spare,
            levels: Vec::new(),
            scales: vec![1.0; fills.groups.len()],
        };
        if let Some(verdict) = tree.search(most_nodes, until, random, budget)? {
            return Ok(verdict);
        }
        most_nodes = most_nodes.saturating_add(most_nodes / 4);
    }
    Ok(Verdict::Unknown)
}

struct Tree<'a> {
    gaps: &'a Gaps<'a>,
    fills: &'a Fills,
    /// By group, how many members are not yet taken.
    demands: Vec<u32>,
    /// The time that may still be wasted.
    spare: Time,
    levels: Vec<Level>,
    /// By group; see [`Tree::rescale`].
    scales: Vec<f64>,
}

struct Level {
    /// The fills that can still be chosen.
    live: Vec<u32>,
    /// The untried fills of the group that is branched on, the most promising last.
    options: Vec<u32>,
    chosen: Option<u32>,
}

impl<'a> Tree<'a> {
    /// `None` if it was cut short.
    fn search(
        &mut self,
        most_nodes: u64,
        until: u64,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Result<Option<Verdict>, Limit> {
        let mut is_proof = true;
        let all = (0..self.fills.list.len() as u32).collect();
        self.open_level(all, random, budget)?;
        for _ in 0..most_nodes {
            budget.nodes += 1;
            let Some(live) = self.choose_next(budget)? else {
                return Ok(Some(if is_proof {
                    Verdict::Infeasible
                } else {
                    Verdict::Unknown
                }));
            };
            if self.demands.iter().all(|&demand| demand == 0) {
                if let Some(order) = self.order(budget)? {
                    return Ok(Some(Verdict::Feasible(order)));
                }
                // An anchor cannot give way to both sides. With other gaps of the same classes it might not have to.
                is_proof = false;
            } else {
                self.open_level(live, random, budget)?;
            }
            let bytes = self.levels.iter().map(|level| 4 * level.live.capacity());
            if budget.work() > until || budget.hold(bytes.sum()).is_err() {
                break;
            }
        }
        Ok(None)
    }

    fn fill(&self, number: u32) -> &'a Fill {
        &self.fills.list[number as usize]
    }

    /// Takes the next option of the deepest level that has one, and returns the fills that go with it.
    fn choose_next(&mut self, budget: &mut Budget) -> Result<Option<Vec<u32>>, Limit> {
        while let Some(mut level) = self.levels.pop() {
            budget.spend(1 + level.live.len() / 4)?;
            if let Some(undone) = level.chosen {
                let fill = self.fill(undone);
                self.spare += fill.waste;
                for need in &fill.needs {
                    self.demands[need.group as usize] += need.count;
                }
                // Every cover with that fill has now been seen.
                level.live.retain(|&number| number != undone);
            }
            level.chosen = level.options.pop();
            let Some(chosen) = level.chosen else { continue };
            let fill = self.fill(chosen);
            self.spare -= fill.waste;
            for need in &fill.needs {
                self.demands[need.group as usize] -= need.count;
            }
            let is_live = |&number: &u32| {
                let fill = self.fill(number);
                let mut needs = fill.needs.iter();
                fill.waste <= self.spare
                    && needs.all(|need| need.count <= self.demands[need.group as usize])
            };
            let live = level.live.iter().copied().filter(is_live).collect();
            self.levels.push(level);
            return Ok(Some(live));
        }
        Ok(None)
    }

    /// Adds a level for the present demands, unless they cannot be met.
    fn open_level(
        &mut self,
        live: Vec<u32>,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        budget.spend(1 + (live.len() + self.demands.len()) / 4)?;
        let mut counts = vec![0_u32; self.demands.len()];
        let mut least_wastes = vec![Time::MAX; self.demands.len()];
        for fill in live.iter().map(|&number| self.fill(number)) {
            fill.needs
                .iter()
                .for_each(|need| counts[need.group as usize] += 1);
            let least = &mut least_wastes[fill.needs[0].group as usize];
            *least = fill.waste.min(*least);
        }
        let least_waste: i128 = (self.fills.first_class..self.demands.len())
            .map(|class| i128::from(least_wastes[class]) * i128::from(self.demands[class]))
            .sum();
        let open = (0..self.demands.len()).filter(|&group| self.demands[group] > 0);
        let group = open
            .min_by_key(|&group| counts[group])
            .expect("a gap is open");
        if counts[group] == 0 || least_waste > i128::from(self.spare) {
            return Ok(());
        }

        if counts[group] > 1 {
            for _ in 0..SCALING_ROUNDS {
                self.rescale(&live, budget)?;
            }
        }
        let takes_group = |number: &u32| {
            self.fill(*number)
                .needs
                .iter()
                .any(|need| need.group as usize == group)
        };
        let mut options: Vec<u32> = live.iter().copied().filter(takes_group).collect();
        // The bits of positive numbers sort as the numbers do.
        options.sort_by_cached_key(|&number| {
            (self.share(number) * (1.0 + random.exponential() * NOISE)).to_bits()
        });
        self.levels.push(Level {
            live,
            options,
            chosen: None,
        });
        Ok(())
    }

    /// A guess at how often a cover uses the fill.
    fn share(&self, number: u32) -> f64 {
        let needs = self.fill(number).needs.iter();
        needs.fold(1.0, |share, need| {
            let scale = self.scales[need.group as usize];
            (1..=need.count).fold(share, |share, nth| share * scale / f64::from(nth))
        })
    }

    /// One round of iterative scaling, which moves the fills' shares towards meeting each demand on average.
    ///
    /// So a fill is promising if its items have few other chances. This only orders the options.
    fn rescale(&mut self, live: &[u32], budget: &mut Budget) -> Result<(), Limit> {
        budget.spend((live.len() + self.demands.len()) / 2)?;
        let mut supplies = vec![f64::MIN_POSITIVE; self.demands.len()];
        for &number in live {
            let share = self.share(number);
            for need in &self.fill(number).needs {
                supplies[need.group as usize] += share * f64::from(need.count);
            }
        }
        for (group, scale) in self.scales.iter_mut().enumerate() {
            if self.demands[group] > 0 {
                // All groups of a fill move at once, so each takes only a part of the step.
                let factor = (f64::from(self.demands[group]) / supplies[group])
                    .sqrt()
                    .sqrt();
                *scale = (*scale * factor).clamp(1e-6, 1e6);
            }
        }
        Ok(())
    }

    /// The schedule of the chosen fills, if it meets every deadline.
    fn order(&self, budget: &mut Budget) -> Result<Option<Vec<usize>>, Limit> {
        let gaps = self.gaps;
        budget.spend(gaps.tasks.len())?;
        let mut groups = self.fills.groups.clone();
        let mut contents = vec![Vec::new(); gaps.spans.len()];
        for chosen in self.levels.iter().filter_map(|level| level.chosen) {
            let mut members = Vec::new();
            for need in &self.fill(chosen).needs {
                let group = &mut groups[need.group as usize];
                members.extend(group.drain(group.len() - need.count as usize..));
            }
            let gap = members.remove(0);
            let tasks: Vec<Task> = members
                .iter()
                .map(|&item| gaps.seen_from(item, gap))
                .collect();
            let Verdict::Feasible(places) = order_within(&tasks, gaps.length(gap), budget)? else {
                return Ok(None);
            };
            contents[gap] = places.iter().map(|&place| members[place]).collect();
        }
        let order = gaps.order(&contents);
        Ok((lateness_of(gaps.tasks, &order) <= 0).then_some(order))
    }
}
