//! Every schedule as a path, in a network that remembers the urgent jobs but not the loose ones.
//!
//! A node is a time together with the set of urgent jobs that have run by then. An arc runs one more job as early as
//! it can. A path may run a loose job never, or many times, but not twice without another loose job between.
//!
//! An arc is left out if it makes an urgent job late. It is also left out if an urgent job could end before it
//! starts, since that job can then go first and delays nothing.

use std::collections::BTreeMap;

use crate::task::Task;
use crate::{Budget, Limit, Time};

/// A set of urgent or of loose jobs, as bits by their places in [`Network::urgent`] or [`Network::loose`].
pub(super) type JobSet = u128;

/// A job is loose if its slack is more than this many times the longest length.
const LOOSE_SLACK: Time = 2;
const STEPS_PER_NEW_ARC: usize = 3;
const ARCS_PER_STEP: usize = 4;
/// The weight of a path that does not exist. Adding real weights leaves it far below 0.
const NO_PATH: i64 = i64::MIN / 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Urgent(u8),
    Loose(u8),
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub job: Job,
    pub target: u32,
}

pub(super) struct Node {
    pub time: Time,
    pub urgent_done: JobSet,
    /// Where its arcs end in [`Network::arcs`]. They begin where those of the node before it end.
    arcs_end: usize,
}

/// Node 0 is the start, and every arc leads to a later node.
pub(super) struct Network {
    pub urgent: Vec<usize>,
    pub loose: Vec<usize>,
    pub nodes: Vec<Node>,
    arcs: Vec<Arc>,
}

/// A path from some node to one at which all urgent jobs have run.
#[derive(Clone, Copy)]
struct Path {
    weight: i64,
    first_loose: Option<u8>,
    /// `None` if it ends at once.
    first_arc: Option<Arc>,
}

/// For each node the heaviest path, and the heaviest one whose first loose job is another.
#[derive(Default)]
pub(super) struct HeaviestPaths(Vec<[Path; 2]>);

impl Network {
    /// The urgent jobs and the loose ones, if there are some of each and their sets fit a [`JobSet`].
    pub(super) fn classes(tasks: &[Task]) -> Option<(Vec<usize>, Vec<usize>)> {
        let longest = tasks.iter().map(|task| task.processing).max()?;
        // A loose job without length would make a loop.
        let is_loose =
            |&job: &usize| tasks[job].processing > 0 && tasks[job].slack() > LOOSE_SLACK * longest;
        let (loose, urgent): (Vec<usize>, Vec<usize>) = (0..tasks.len()).partition(is_loose);
        let fits = |jobs: &[usize]| (1..JobSet::BITS as usize).contains(&jobs.len());
        (fits(&urgent) && fits(&loose)).then_some((urgent, loose))
    }

    /// `None` if that takes more than about `effort` steps.
    pub(super) fn new(
        tasks: &[Task],
        (urgent, loose): (Vec<usize>, Vec<usize>),
        effort: u64,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let until = budget.work().saturating_add(effort);
        let mut network = Self {
            urgent,
            loose,
            nodes: Vec::new(),
            arcs: Vec::new(),
        };
        let start = tasks.iter().map(|task| task.release).min().unwrap_or(0);
        // Nodes are numbered as they are found, and then anew as they are taken, which is in their order.
        let mut waiting: BTreeMap<(Time, JobSet), u32> = BTreeMap::from([((start, 0), 0)]);
        let mut final_numbers = vec![0];
        while let Some(((time, urgent_done), number)) = waiting.pop_first() {
            final_numbers[number as usize] = network.nodes.len() as u32;
            let moves = network.moves(tasks, time, urgent_done);
            budget.spend(STEPS_PER_NEW_ARC * moves.len() + tasks.len() / 8 + 1)?;
            if budget.work() > until || budget.hold(network.bytes()).is_err() {
                return Ok(None);
            }
            for (job, state) in moves {
                let target = *waiting.entry(state).or_insert_with(|| {
                    final_numbers.push(0);
                    final_numbers.len() as u32 - 1
                });
                network.arcs.push(Arc { job, target });
            }
            network.nodes.push(Node {
                time,
                urgent_done,
                arcs_end: network.arcs.len(),
            });
        }
        for arc in &mut network.arcs {
            arc.target = final_numbers[arc.target as usize];
        }
        Ok(Some(network))
    }

    /// About the memory that it takes, with two tables of paths.
    fn bytes(&self) -> usize {
        let per_node = size_of::<Node>() + 4 * size_of::<Path>();
        2 * (self.nodes.len() * per_node + size_of_val(self.arcs.as_slice()))
    }

    /// The jobs that may go next, each with the state that it leads to.
    fn moves(&self, tasks: &[Task], time: Time, urgent_done: JobSet) -> Vec<(Job, (Time, JobSet))> {
        let urgent_left = || {
            let places = (0_u8..).zip(&self.urgent);
            let left = places.filter(|&(place, _)| urgent_done >> place & 1 == 0);
            left.map(|(place, &job)| (Job::Urgent(place), tasks[job]))
        };
        let mut earliest_end = Time::MAX;
        // The two least latest starts of the urgent jobs that are left, and whose the first is.
        let mut latest_starts = [Time::MAX; 2];
        let mut most_urgent = None;
        for (job, task) in urgent_left() {
            earliest_end = earliest_end.min(task.end_from(time));
            let latest_start = task.due - task.processing;
            if latest_start < latest_starts[0] {
                latest_starts = [latest_start, latest_starts[0]];
                most_urgent = Some(job);
            } else {
                latest_starts[1] = latest_starts[1].min(latest_start);
            }
        }
        let allowed = |(job, task): (Job, Task)| {
            let end = task.end_from(time);
            let waits_needlessly = end - task.processing >= earliest_end && end > earliest_end;
            let room = latest_starts[usize::from(most_urgent == Some(job))];
            let done = match job {
                Job::Urgent(place) => urgent_done | 1 << place,
                Job::Loose(_) => urgent_done,
            };
            (end <= task.due.min(room) && !waits_needlessly).then_some((job, (end, done)))
        };
        let loose = (0_u8..)
            .zip(&self.loose)
            .map(|(place, &job)| (Job::Loose(place), tasks[job]));
        urgent_left().chain(loose).filter_map(allowed).collect()
    }

    pub(super) fn arcs_of(&self, node: usize) -> &[Arc] {
        let start = node
            .checked_sub(1)
            .map_or(0, |before| self.nodes[before].arcs_end);
        &self.arcs[start..self.nodes[node].arcs_end]
    }

    /// Whether all urgent jobs have run, so that a path may end here.
    pub(super) fn is_final(&self, node: usize) -> bool {
        self.nodes[node].urgent_done.count_ones() as usize == self.urgent.len()
    }

    /// A path weighs what its loose jobs do together.
    pub(super) fn heaviest_paths(
        &self,
        weights: &[i64],
        paths: &mut HeaviestPaths,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let none = Path {
            weight: NO_PATH,
            first_loose: None,
            first_arc: None,
        };
        paths.0.resize(self.nodes.len(), [none; 2]);
        for node in (0..self.nodes.len()).rev() {
            let mut best = [none; 2];
            if self.is_final(node) {
                best[0].weight = 0;
            }
            let arcs = self.arcs_of(node);
            budget.spend(1 + arcs.len() / ARCS_PER_STEP)?;
            for &arc in arcs {
                let first_arc = Some(arc);
                let target = arc.target as usize;
                if let Job::Loose(place) = arc.job {
                    let first_loose = Some(place);
                    let weight =
                        weights[usize::from(place)] + paths.after(first_loose, target).weight;
                    keep_if_heavier(
                        &mut best,
                        Path {
                            weight,
                            first_loose,
                            first_arc,
                        },
                    );
                } else {
                    for rest in paths.0[target] {
                        keep_if_heavier(&mut best, Path { first_arc, ..rest });
                    }
                }
            }
            paths.0[node] = best;
        }
        Ok(())
    }
}

#[inline]
fn keep_if_heavier(best: &mut [Path; 2], path: Path) {
    if path.weight <= best[1].weight {
        return;
    }
    let is_another = path.first_loose != best[0].first_loose;
    if path.weight > best[0].weight {
        if is_another {
            best[1] = best[0];
        }
        best[0] = path;
    } else if is_another {
        best[1] = path;
    }
}

impl HeaviestPaths {
    /// The heaviest path from `node` that does not begin by repeating the loose job `previous`.
    #[inline]
    fn after(&self, previous: Option<u8>, node: usize) -> &Path {
        let [best, second] = &self.0[node];
        if previous.is_some() && best.first_loose == previous {
            second
        } else {
            best
        }
    }

    /// No path from `node` that avoids the loose jobs `done` weighs more.
    #[inline]
    pub(super) fn bound(&self, node: usize, done: JobSet) -> i64 {
        let [best, second] = &self.0[node];
        let repeats = best.first_loose.is_some_and(|place| done >> place & 1 == 1);
        if repeats { second.weight } else { best.weight }
    }

    /// How often the heaviest path from the start runs each of the `count` loose jobs.
    pub(super) fn uses(&self, count: usize) -> Vec<f64> {
        let mut uses = vec![0.0; count];
        let mut previous = None;
        let mut node = 0;
        while let Some(arc) = self.after(previous, node).first_arc {
            if let Job::Loose(place) = arc.job {
                uses[usize::from(place)] += 1.0;
                previous = Some(place);
            }
            node = arc.target as usize;
        }
        uses
    }
}
