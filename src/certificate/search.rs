//! Searches for a refutation of some tasks: Carlier's branching ("The one-machine sequencing problem") with
//! edge finding. It uses no dominance rule, since a certificate could not express one.

use super::edge_finding::{Overloaded, edges};
use super::tasks::{ANYWHERE, Task, lateness, schrage};
use super::trail::{Direction, Fact, Reason, Trail};
use super::{Argument, Refutation, Step};
use crate::sort::sorted_indices;
use crate::{Budget, Limit, Time};

/// Narrowing can creep to its fixpoint in many small steps, and branching is then faster.
const MOST_PASSES: usize = 8;
/// What a pass of edge finding costs for each task.
const STEPS_PER_TASK: usize = 4;

pub(super) enum Answer {
    Refuted(Argument),
    /// An order that keeps every window and positional deadline.
    Schedule(Vec<usize>),
    /// More effort may settle it.
    Unknown,
    /// Windows cannot tell the orders apart: jobs of length 0 share a moment, and positions matter.
    OutOfReach,
}

/// Searches among `jobs` alone for about `effort` steps, branching on conflicts as `direction` sees them.
pub(super) fn search(
    tasks: &[Task],
    jobs: &[usize],
    direction: Direction,
    effort: u64,
    budget: &mut Budget,
) -> Result<Answer, Limit> {
    let until = budget.work().saturating_add(effort);
    let mut trail = Trail::new(jobs.iter().map(|&job| tasks[job]).collect());
    let has_positions = jobs.iter().any(|&job| tasks[job].last_position != ANYWHERE);
    let direction = if has_positions {
        Direction::Forward
    } else {
        direction
    };
    while budget.work() < until {
        budget.hold(trail.bytes())?;
        let node = match narrow(&mut trail, has_positions, budget)? {
            Some(dead_end) => dead_end,
            None => branch(&mut trail, direction),
        };
        match node {
            Node::Branched => {}
            Node::OutOfReach => return Ok(Answer::OutOfReach),
            Node::Solved(order) => {
                return Ok(Answer::Schedule(
                    order.into_iter().map(|place| jobs[place]).collect(),
                ));
            }
            Node::DeadEnd(direction, deadline) => {
                let nodes_before = trail.node_count();
                if let Some(refutation) = trail.back_from_overload(direction, deadline) {
                    return Ok(Answer::Refuted(renamed(refutation, jobs).into()));
                }
                budget.spend((trail.node_count() - nodes_before) * jobs.len() / 2)?;
            }
        }
    }
    Ok(Answer::Unknown)
}

enum Node {
    Solved(Vec<usize>),
    /// Seen in this direction, the tasks due by this time are overloaded.
    DeadEnd(Direction, Time),
    Branched,
    OutOfReach,
}

/// Narrows the windows, and returns the dead end if it meets one.
fn narrow(
    trail: &mut Trail,
    has_positions: bool,
    budget: &mut Budget,
) -> Result<Option<Node>, Limit> {
    let mut direction = Direction::Forward;
    for pass in 0..MOST_PASSES {
        let tasks = trail.tasks(direction);
        budget.spend(STEPS_PER_TASK * tasks.len())?;
        let edges = match edges(&tasks) {
            Ok(edges) => edges,
            Err(Overloaded(deadline)) => return Ok(Some(Node::DeadEnd(direction, deadline))),
        };
        for edge in &edges {
            let fact = Fact {
                job: edge.job,
                direction,
                release: edge.release,
            };
            trail.narrow(
                fact,
                Reason::Edge {
                    deadline: edge.deadline,
                },
            );
        }
        let by_position = has_positions && narrow_by_position(trail, budget)?;
        if pass > 0 && edges.is_empty() && !by_position {
            break;
        }
        direction = direction.opposite();
    }
    // Positions are mended by branching only once their own rule has nothing to add.
    while has_positions && narrow_by_position(trail, budget)? {}
    Ok(None)
}

/// Applies the position rule for every count, and returns whether it lowered a deadline.
fn narrow_by_position(trail: &mut Trail, budget: &mut Budget) -> Result<bool, Limit> {
    let tasks = trail.tasks(Direction::Forward);
    let by_deadline = sorted_indices(&tasks, |task| task.deadline);
    let mut limited = sorted_indices(&tasks, |task| task.last_position.min(tasks.len()) as i64);
    // Among few of the instance's jobs, a limit can be too high to bind.
    limited.retain(|&job| tasks[job].last_position < tasks.len());
    // The earliest time that a count gives, which holds for every job limited to that count or less.
    let mut earliest: Option<(Time, usize)> = None;
    let mut has_narrowed = false;
    for (limited_before, &job) in limited.iter().enumerate().rev() {
        let count = tasks[job].last_position;
        let is_last_of_count = limited
            .get(limited_before + 1)
            .is_none_or(|&next| tasks[next].last_position > count);
        if is_last_of_count && let Some(free_places) = count.checked_sub(limited_before + 1) {
            budget.spend(1 + count / 16)?;
            let mut others = by_deadline
                .iter()
                .filter(|&&other| tasks[other].last_position > count);
            let one_too_many = others
                .nth(free_places)
                .map(|&other| (tasks[other].deadline, count));
            earliest = earliest.into_iter().chain(one_too_many).min();
        }
        if let Some((time, count)) = earliest
            && time < tasks[job].deadline
        {
            trail.narrow(
                ends_by(job, Direction::Forward, time),
                Reason::Position { count },
            );
            has_narrowed = true;
        }
    }
    Ok(has_narrowed)
}

/// Runs Schrage's rule. The job that interferes with the latest one goes before or after all that it delays.
fn branch(trail: &mut Trail, direction: Direction) -> Node {
    let tasks = trail.tasks(direction);
    let mut order = schrage(&tasks);
    let lateness = lateness(&tasks, &order);
    let critical = (0..order.len()).max_by_key(|&position| lateness[position]);
    let Some(critical) = critical.filter(|&position| lateness[position] > 0) else {
        if direction == Direction::Backward {
            order.reverse();
        }
        return branch_on_position(trail, &tasks, order);
    };
    let to = tasks[order[critical]].deadline;
    let mut from = Time::MAX;
    let mut length = 0;
    for &job in order[..=critical].iter().rev() {
        if tasks[job].deadline > to {
            cut(trail, &tasks, direction, job, from, to);
            return Node::Branched;
        }
        from = from.min(tasks[job].release);
        length += tasks[job].length;
        // This comes true at the latest where the machine was last idle.
        if from + length > to {
            break;
        }
    }
    Node::DeadEnd(direction, to)
}

/// Tries the side with more room first, so that a schedule is found early if there is one.
fn cut(trail: &mut Trail, tasks: &[Task], direction: Direction, job: usize, from: Time, to: Time) {
    let within = tasks
        .iter()
        .filter(|task| task.release >= from && task.deadline <= to);
    let length: Time = within.map(|task| task.length).sum();
    let mut cases = [
        ends_by(job, direction, to - length),
        Fact {
            job,
            direction,
            release: from + length,
        },
    ];
    let room_before = to - length - tasks[job].release;
    let room_after = tasks[job].deadline - from - length;
    if room_after > room_before {
        cases.reverse();
    }
    let [first, other] = cases;
    let (from, to) = direction.interval(from, to);
    trail.narrow(
        first,
        Reason::FirstTry {
            step: Step::Cut { job, from, to },
            other,
        },
    );
}

/// `order` keeps every window. A job stands too far back only if a less urgent one overtook it, by starting
/// before it was released. So the window of that one is split.
fn branch_on_position(trail: &mut Trail, tasks: &[Task], order: Vec<usize>) -> Node {
    let is_too_far_back = |&position: &usize| position >= tasks[order[position]].last_position;
    let Some(position) = (0..order.len()).find(is_too_far_back) else {
        return Node::Solved(order);
    };
    let overtaken = tasks[order[position]];
    let is_to_blame = |&&job: &&usize| {
        let task = tasks[job];
        task.urgency() > overtaken.urgency() && task.release + task.length < task.deadline
    };
    let Some(&job) = order[..position].iter().rfind(is_to_blame) else {
        return Node::OutOfReach;
    };
    let task = tasks[job];
    let latest_start = task.deadline - task.length;
    let time = if overtaken.release <= latest_start {
        overtaken.release - 1
    } else {
        task.release + (latest_start - task.release) / 2
    };
    let step = Step::Split { job, time };
    let waits = Fact {
        job,
        direction: Direction::Forward,
        release: time + 1,
    };
    let other = ends_by(job, Direction::Forward, time + task.length);
    trail.narrow(waits, Reason::FirstTry { step, other });
    Node::Branched
}

fn ends_by(job: usize, direction: Direction, deadline: Time) -> Fact {
    Fact {
        job,
        direction: direction.opposite(),
        release: -deadline,
    }
}

/// Turns places in `jobs` back into the jobs.
fn renamed(mut refutation: Refutation, jobs: &[usize]) -> Refutation {
    for job in &mut refutation.jobs {
        *job = jobs[*job];
    }
    for step in &mut refutation.steps {
        if let Step::Cut { job, .. } | Step::Split { job, .. } | Step::Position { job, .. } = step {
            *job = jobs[*job];
        }
    }
    refutation
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_beyond_the_size_of_a_core_do_not_bind() {
        let task = |deadline, last_position| Task {
            release: 0,
            length: 1,
            deadline,
            last_position,
        };
        let tasks = [task(1, 9), task(9, 9), task(9, 3)];
        let answer = search(
            &tasks,
            &[0, 1, 2],
            Direction::Forward,
            1000,
            &mut Budget::default(),
        );
        assert!(matches!(answer, Ok(Answer::Schedule(order)) if order == [0, 2, 1]));
    }
}
