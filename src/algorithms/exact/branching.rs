//! Carlier's branch and bound ("The one-machine sequencing problem") as a test of deadlines.
//!
//! A node is the instance with narrower windows. Passes forwards and backwards in time each run Schrage's
//! rule, set aside an opening that is safe, and narrow the windows by edge finding. If a job is still
//! late, the job that interferes with it goes before or after the whole block that it delays.

use std::ops::Range;

use super::edge_finding::EdgeFinder;
use super::split::{self, Block, Split};
use super::verdict::{FIRST_EFFORT_PER_JOB, Verdict};
use crate::algorithms::schrage::{self, Interference};
use crate::dispatch::Ranked;
use crate::task::{Task, lateness_of};
use crate::{Budget, Limit, Time};

/// Edge finding can creep to its fixpoint in many small steps, and branching is then faster.
const MOST_PASSES: usize = 8;

/// Searches for about `effort` steps.
pub(super) fn decide(tasks: &[Task], effort: u64, budget: &mut Budget) -> Result<Verdict, Limit> {
    let until = budget.work().saturating_add(effort);
    let mut tree = Tree {
        tasks: tasks.to_vec(),
        order: (0..tasks.len()).collect(),
        open: 0..tasks.len(),
        trail: Vec::new(),
        pending: Vec::new(),
        edge_finder: EdgeFinder::default(),
        split_effort: effort / 2,
        diving: false,
        has_new_hint: false,
        tests_all_blocks: effort > FIRST_EFFORT_PER_JOB * tasks.len() as u64,
    };
    while std::mem::take(&mut tree.has_new_hint) || budget.work() < until {
        budget.nodes += 1;
        budget.hold(size_of_val(tree.trail.as_slice()) + size_of_val(tree.pending.as_slice()))?;
        let goes_deeper = match tree.examine(budget)? {
            Node::Solved => return Ok(Verdict::Feasible(tree.order)),
            Node::Dead => false,
            Node::Conflict(pass) => tree.branch(&pass, budget)?,
        };
        if !goes_deeper && !tree.backtrack() {
            return Ok(Verdict::Infeasible);
        }
    }
    Ok(Verdict::Unknown)
}

struct Tree {
    tasks: Vec<Task>,
    /// The positions outside `open` are decided.
    order: Vec<usize>,
    open: Range<usize>,
    /// Jobs and their windows before each narrowing.
    trail: Vec<(usize, Task)>,
    pending: Vec<Child>,
    edge_finder: EdgeFinder,
    /// Steps left for subset sums.
    split_effort: u64,
    /// Following a subset sum's hint. That proves nothing, so it leaves no children behind.
    diving: bool,
    /// A hint may have cost all the effort, and is still worth a look.
    has_new_hint: bool,
    /// Whether all late jobs are still to be tested, which pays only once a first try has failed.
    tests_all_blocks: bool,
}

struct Child {
    trail_length: usize,
    open: Range<usize>,
    job: usize,
    window: Task,
}

enum Node {
    Solved,
    Dead,
    Conflict(Pass),
}

/// The open jobs as one pass found them, in its direction of time.
struct Pass {
    mirrored: bool,
    jobs: Vec<usize>,
    tasks: Vec<Task>,
    ranked: Ranked,
    /// Schrage's order, as places in `jobs` and `tasks`.
    schedule: Vec<usize>,
}

impl Pass {
    /// Converts between this pass's direction and real time, either way.
    fn orient(&self, task: Task) -> Task {
        if self.mirrored { task.mirrored() } else { task }
    }
}

impl Tree {
    fn examine(&mut self, budget: &mut Budget) -> Result<Node, Limit> {
        let mut passes = 0;
        loop {
            let pass = self.begin_pass(passes % 2 == 1, budget)?;
            passes += 1;
            if lateness_of(&pass.tasks, &pass.schedule) <= 0 {
                return Ok(Node::Solved);
            }
            let Some(releases) = self.edge_finder.releases(&pass.ranked, budget)? else {
                return Ok(Node::Dead);
            };
            let (opening, opening_end) = safe_opening(&pass.tasks, &pass.schedule);
            let trail_length = self.trail.len();
            for &place in &pass.schedule[opening..] {
                let release = releases[place].max(opening_end);
                self.narrow(
                    pass.jobs[place],
                    pass.orient(Task {
                        release,
                        ..pass.tasks[place]
                    }),
                );
            }
            if pass.mirrored {
                self.open.end -= opening;
            } else {
                self.open.start += opening;
            }
            if passes == MOST_PASSES || passes > 1 && self.trail.len() == trail_length {
                return Ok(Node::Conflict(pass));
            }
        }
    }

    /// Also writes Schrage's order into the open positions.
    fn begin_pass(&mut self, mirrored: bool, budget: &mut Budget) -> Result<Pass, Limit> {
        let open = &mut self.order[self.open.clone()];
        let jobs = open.to_vec();
        let view = |&job: &usize| {
            if mirrored {
                self.tasks[job].mirrored()
            } else {
                self.tasks[job]
            }
        };
        let tasks: Vec<Task> = jobs.iter().map(view).collect();
        let ranked = Ranked::new(&tasks, budget)?;
        let schedule = schrage::ranked_order(&ranked, budget)?;
        open.iter_mut()
            .zip(&schedule)
            .for_each(|(slot, &place)| *slot = jobs[place]);
        if mirrored {
            open.reverse();
        }
        Ok(Pass {
            mirrored,
            jobs,
            tasks,
            ranked,
            schedule,
        })
    }

    /// Moves to a child, or returns false if the node has none.
    fn branch(&mut self, pass: &Pass, budget: &mut Budget) -> Result<bool, Limit> {
        let Some(Interference {
            interfering,
            delayed,
        }) = schrage::interference(&pass.tasks, &pass.schedule)
        else {
            return Ok(false);
        };
        if std::mem::take(&mut self.tests_all_blocks)
            && self.some_block_is_impossible(pass, budget)?
        {
            return Ok(false);
        }
        let block = Block::of(&pass.tasks, delayed);
        let job = pass.jobs[interfering];
        let task = pass.tasks[interfering];
        let mut windows = [block.preceded_by(task), block.followed_by(task)];
        windows.sort_by_key(|window| window.due - window.release);
        let split = split::around(
            &pass.ranked,
            &block,
            delayed,
            task,
            &mut self.split_effort,
            budget,
        )?;
        if matches!(split, Split::Impossible) {
            return Ok(false);
        }
        let [tighter, looser] = windows.map(|window| self.child(job, pass.orient(window)));
        if let Split::Hint(windows) = split {
            self.has_new_hint = true;
            if !std::mem::replace(&mut self.diving, true) {
                self.pending.extend([tighter, looser]);
            }
            windows
                .into_iter()
                .for_each(|(place, window)| self.narrow(pass.jobs[place], pass.orient(window)));
        } else {
            if !self.diving {
                self.pending.push(tighter);
            }
            self.narrow(job, looser.window);
        }
        Ok(true)
    }

    /// Branching looks only at the worst late job, and would meet a hopeless other one anew in every subtree.
    fn some_block_is_impossible(
        &mut self,
        pass: &Pass,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut time = Time::MIN;
        let mut effort = self.split_effort / 4;
        let mut was_late = false;
        for (position, &place) in pass.schedule.iter().enumerate() {
            time = pass.tasks[place].end_from(time);
            let is_late = time > pass.tasks[place].due;
            let is_first_late = !std::mem::replace(&mut was_late, is_late) && is_late;
            let is_due_later = |&other: &usize| pass.tasks[other].due > pass.tasks[place].due;
            if effort > 0
                && is_first_late
                && let Some(before) = pass.schedule[..position].iter().rposition(is_due_later)
            {
                let interfering = pass.tasks[pass.schedule[before]];
                let delayed = &pass.schedule[before + 1..=position];
                effort = effort.saturating_sub(pass.tasks.len() as u64);
                let split = split::around(
                    &pass.ranked,
                    &Block::of(&pass.tasks, delayed),
                    delayed,
                    interfering,
                    &mut effort,
                    budget,
                )?;
                if matches!(split, Split::Impossible) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn child(&self, job: usize, window: Task) -> Child {
        Child {
            trail_length: self.trail.len(),
            open: self.open.clone(),
            job,
            window,
        }
    }

    fn backtrack(&mut self) -> bool {
        let Some(child) = self.pending.pop() else {
            return false;
        };
        for (job, task) in self.trail.drain(child.trail_length..).rev() {
            self.tasks[job] = task;
        }
        self.open = child.open;
        self.diving = false;
        self.narrow(child.job, child.window);
        true
    }

    #[inline]
    fn narrow(&mut self, job: usize, window: Task) {
        let old = self.tasks[job];
        if window.release > old.release || window.due < old.due {
            self.trail.push((job, old));
            self.tasks[job] = Task {
                release: old.release.max(window.release),
                due: old.due.min(window.due),
                ..old
            };
        }
    }
}

/// How many jobs of Schrage's `schedule` can go first without losing feasibility, and when they end.
///
/// They are on time, and either the others are released after them, or none of the others is due earlier.
/// In that second case, compare another job in any schedule with the last to end among itself and the
/// opening's final busy period: moving the opening ahead makes it end no later than that one did.
fn safe_opening(tasks: &[Task], schedule: &[usize]) -> (usize, Time) {
    let mut least_from = vec![(Time::MAX, Time::MAX); schedule.len() + 1];
    for (position, &place) in schedule.iter().enumerate().rev() {
        let (release, due) = least_from[position + 1];
        least_from[position] = (release.min(tasks[place].release), due.min(tasks[place].due));
    }
    let mut opening = (0, Time::MIN);
    let mut time = Time::MIN;
    let mut latest_due = Time::MIN;
    for (&place, (count, &(least_release, least_due))) in
        schedule.iter().zip((1..).zip(&least_from[1..]))
    {
        time = tasks[place].end_from(time);
        if time > tasks[place].due {
            break;
        }
        latest_due = latest_due.max(tasks[place].due);
        if least_release >= time || least_due >= latest_due {
            opening = (count, time);
            latest_due = Time::MIN;
        }
    }
    opening
}
