//! The windows of a search, each narrowing with its reason, and the proof that going back over them leaves.
//!
//! A dead end marks the narrowings that it rests on. Going back, a marked narrowing becomes a step of the
//! proof and marks those that it rests on in turn. The others are dropped, together with their untried
//! second cases. That keeps proofs short, and keeps the search from repeating a failure under choices that
//! had no part in it.
//!
//! The checker's windows can be narrower than these, since it counts every job within an interval. That
//! does no harm: narrower windows keep every condition true, and make every conclusion stronger.

use std::collections::BTreeSet;

use super::tasks::{Block, Task};
use super::{Refutation, Step};
use crate::Time;

/// Lowering a deadline is raising a release with time running backwards, so one code serves both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }

    /// Converts between real time and this direction's, either way.
    fn view(self, task: Task) -> Task {
        match self {
            Self::Forward => task,
            Self::Backward => task.mirrored(),
        }
    }

    /// In real time, the interval that this direction sees as `from..=to`.
    pub(super) fn interval(self, from: Time, to: Time) -> (Time, Time) {
        match self {
            Self::Forward => (from, to),
            Self::Backward => (-to, -from),
        }
    }
}

/// Seen in `direction`, `job` starts at `release` or later.
#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub job: usize,
    pub direction: Direction,
    pub release: Time,
}

pub(super) enum Reason {
    /// The job follows tasks that are due by `deadline`, in the fact's direction.
    Edge { deadline: Time },
    /// The position rule for the first `count` positions.
    Position { count: usize },
    /// One case of `step`. The `other` one is still to be tried.
    FirstTry { step: Step, other: Fact },
    /// One case of `step`. The other one has been refuted, by a proof that rests on `marked`.
    SecondTry {
        step: Step,
        refuted: usize,
        marked: BTreeSet<usize>,
    },
}

struct Narrowing {
    fact: Fact,
    former_release: Time,
    /// The place of the narrowing before it of the same job and direction.
    previous: Option<usize>,
    reason: Reason,
}

/// A step, and the places of the nodes that refute its cases.
struct Node {
    step: Step,
    cases: [Option<usize>; 2],
}

pub(super) struct Trail {
    /// In real time.
    tasks: Vec<Task>,
    narrowings: Vec<Narrowing>,
    /// By job and direction, the place of the latest narrowing.
    latest: Vec<[Option<usize>; 2]>,
    /// The places of the narrowings that the proof in hand rests on.
    marked: BTreeSet<usize>,
    is_used: Vec<bool>,
    nodes: Vec<Node>,
}

impl Trail {
    pub(super) fn new(tasks: Vec<Task>) -> Self {
        Self {
            latest: vec![[None; 2]; tasks.len()],
            is_used: vec![false; tasks.len()],
            tasks,
            narrowings: Vec::new(),
            marked: BTreeSet::new(),
            nodes: Vec::new(),
        }
    }

    pub(super) fn tasks(&self, direction: Direction) -> Vec<Task> {
        self.tasks
            .iter()
            .map(|&task| direction.view(task))
            .collect()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.narrowings.as_slice()) + size_of_val(self.nodes.as_slice())
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// `fact` must be news.
    pub(super) fn narrow(&mut self, fact: Fact, reason: Reason) {
        let former_release = self.replace_release(fact);
        debug_assert!(fact.release > former_release);
        let previous =
            self.latest[fact.job][fact.direction as usize].replace(self.narrowings.len());
        self.narrowings.push(Narrowing {
            fact,
            former_release,
            previous,
            reason,
        });
    }

    /// Goes back from a case in which the tasks due by `deadline` are overloaded, and enters the next case
    /// that matters. If there is none, returns the whole refutation.
    pub(super) fn back_from_overload(
        &mut self,
        direction: Direction,
        deadline: Time,
    ) -> Option<Refutation> {
        let block = Block::lasting_until(deadline + 1, self.due_by(direction, deadline, None));
        self.rest_on_block(direction, &block, deadline);
        let mut proof = self.overload(direction, block.from, deadline);
        while let Some(narrowing) = self.narrowings.pop() {
            let fact = narrowing.fact;
            self.replace_release(Fact {
                release: narrowing.former_release,
                ..fact
            });
            self.latest[fact.job][fact.direction as usize] = narrowing.previous;
            if !self.marked.remove(&self.narrowings.len()) {
                continue;
            }
            proof = match narrowing.reason {
                Reason::Edge { deadline } => self.prove_edge(fact, deadline, proof),
                Reason::Position { count } => self.prove_position(fact, count, proof),
                Reason::FirstTry { step, other } => {
                    let marked = std::mem::take(&mut self.marked);
                    self.narrow(
                        other,
                        Reason::SecondTry {
                            step,
                            refuted: proof,
                            marked,
                        },
                    );
                    return None;
                }
                Reason::SecondTry {
                    step,
                    refuted,
                    marked,
                } => {
                    self.marked.extend(marked);
                    self.rest_on_cut(step);
                    self.fork(step, fact.direction, refuted, proof)
                }
            };
        }
        Some(self.refutation(proof))
    }

    /// An edge is a cut, one case of which is an overload at once.
    fn prove_edge(&mut self, fact: Fact, deadline: Time, proof: usize) -> usize {
        let Fact { job, direction, .. } = fact;
        let task = direction.view(self.tasks[job]);
        let block = Block::lasting_until(fact.release, self.due_by(direction, deadline, Some(job)));
        self.rest_on_block(direction, &block, deadline);
        let end_if_ahead = deadline - block.length;
        let (from, to) = if task.release + task.length > end_if_ahead {
            (end_if_ahead + 1 - task.length, end_if_ahead)
        } else {
            // The interval must hold the job too, so no release counts for more than its own.
            let others = self
                .due_by(direction, deadline, Some(job))
                .map(|(other, window)| {
                    (
                        other,
                        Task {
                            release: window.release.min(task.release),
                            ..window
                        },
                    )
                });
            let crowd = Block::lasting_until(deadline + 1 - task.length, others);
            self.rest_on_block(direction, &crowd, deadline);
            (crowd.from, deadline)
        };
        self.rest_on(Fact {
            release: from,
            ..fact
        });
        let if_ahead = self.overload(direction, from, to);
        let (from, to) = direction.interval(block.from, deadline);
        self.fork(Step::Cut { job, from, to }, direction, if_ahead, proof)
    }

    fn prove_position(&mut self, fact: Fact, count: usize, proof: usize) -> usize {
        let time = -fact.release;
        for job in 0..self.tasks.len() {
            if self.tasks[job].last_position <= count {
                self.is_used[job] = true;
            } else if self.tasks[job].deadline <= time {
                self.rest_on(Fact { job, ..fact });
            }
        }
        self.node(
            Step::Position {
                job: fact.job,
                count,
                time,
            },
            [Some(proof), None],
        )
    }

    fn due_by(
        &self,
        direction: Direction,
        deadline: Time,
        without: Option<usize>,
    ) -> impl Iterator<Item = (usize, Task)> {
        let tasks = self.tasks.iter().map(move |&task| direction.view(task));
        tasks
            .enumerate()
            .filter(move |&(job, task)| task.deadline <= deadline && Some(job) != without)
    }

    /// A split rests on nothing.
    fn rest_on_cut(&mut self, step: Step) {
        if let Step::Cut { job, from, to } = step {
            for other in 0..self.tasks.len() {
                let task = self.tasks[other];
                if other != job && task.release >= from && task.deadline <= to {
                    self.rest_on_window(Direction::Forward, other, from, to);
                }
            }
        }
    }

    fn rest_on_block(&mut self, direction: Direction, block: &Block, deadline: Time) {
        for &job in &block.jobs {
            self.rest_on_window(direction, job, block.from, deadline);
        }
    }

    fn rest_on_window(&mut self, direction: Direction, job: usize, from: Time, to: Time) {
        self.rest_on(Fact {
            job,
            direction,
            release: from,
        });
        self.rest_on(Fact {
            job,
            direction: direction.opposite(),
            release: -to,
        });
    }

    /// Marks the earliest narrowing that made `fact` true, if it was not true from the start.
    fn rest_on(&mut self, fact: Fact) {
        self.is_used[fact.job] = true;
        let mut candidate = self.latest[fact.job][fact.direction as usize];
        while let Some(place) = candidate {
            if self.narrowings[place].former_release < fact.release {
                self.marked.insert(place);
                return;
            }
            candidate = self.narrowings[place].previous;
        }
    }

    fn replace_release(&mut self, fact: Fact) -> Time {
        let mut task = fact.direction.view(self.tasks[fact.job]);
        let former = std::mem::replace(&mut task.release, fact.release);
        self.tasks[fact.job] = fact.direction.view(task);
        former
    }

    fn overload(&mut self, direction: Direction, from: Time, to: Time) -> usize {
        let (from, to) = direction.interval(from, to);
        self.node(Step::Overload { from, to }, [None, None])
    }

    /// `earlier` and `later` refute the two cases of `step`, as `direction` sees them.
    fn fork(&mut self, step: Step, direction: Direction, earlier: usize, later: usize) -> usize {
        let cases = match direction {
            Direction::Forward => [earlier, later],
            Direction::Backward => [later, earlier],
        };
        self.node(step, cases.map(Some))
    }

    fn node(&mut self, step: Step, cases: [Option<usize>; 2]) -> usize {
        self.nodes.push(Node { step, cases });
        self.nodes.len() - 1
    }

    fn refutation(&self, root: usize) -> Refutation {
        let mut steps = Vec::new();
        let mut waiting = vec![root];
        while let Some(place) = waiting.pop() {
            steps.push(self.nodes[place].step);
            waiting.extend(self.nodes[place].cases.into_iter().rev().flatten());
        }
        let jobs = (0..self.tasks.len()).filter(|&job| self.is_used[job]);
        Refutation {
            jobs: jobs.collect(),
            steps,
        }
    }
}
