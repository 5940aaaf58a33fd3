//! The dynasearch neighbourhood: the best set of swaps and insertions that do not disturb each other.
//!
//! A move reorders the positions `first..=last`. With releases it may also shift the tasks behind it, up to the position
//! where the old times resume. Moves on disjoint stretches add up, so a dynamic programme over the positions finds the
//! best set. Each move is first bounded in constant time, and only the promising ones are timed in full.

use super::model::{Model, Task};
use crate::{Budget, Limit, Time};

/// No move spans more positions, so that a step takes linear time on large instances.
const REACH: usize = 300;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Swap,
    /// The first task goes behind the last.
    Postpone,
    /// The last task goes before the first.
    Advance,
}

#[derive(Clone, Copy, Debug)]
struct Move {
    kind: Kind,
    first: usize,
    last: usize,
}

/// The moves whose last position is `last`. Each counts as an evaluation, even if its bound settles it.
fn moves_up_to(last: usize) -> u64 {
    // For two neighbours the three kinds are one move.
    3 * last.min(REACH) as u64 - 2
}

/// A position of the present order. The sums are over the positions before it.
#[derive(Clone, Copy, Debug, Default)]
struct Position {
    /// When the previous task ends.
    free: Time,
    cost: i64,
    idle: Time,
    /// The slopes of the late tasks.
    slope: i64,
    /// What those could save in one go by becoming punctual.
    jump: i64,
}

/// The best moves on the positions before some position.
#[derive(Clone, Copy, Debug, Default)]
struct Plan {
    change: i64,
    last_move: Option<Move>,
}

pub(super) struct Neighbourhood<'a> {
    model: &'a Model,
    tasks: Vec<Task>,
    positions: Vec<Position>,
    plans: Vec<Plan>,
    /// For each position, what the tasks behind it, as far as seen, save if its task is taken out.
    savings: Vec<i64>,
}

impl<'a> Neighbourhood<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self {
            model,
            tasks: Vec::new(),
            positions: Vec::new(),
            plans: Vec::new(),
            savings: Vec::new(),
        }
    }

    /// Moves to the best neighbour of `order`, and says whether that is better. At a limit it makes the moves found so far.
    pub(super) fn improve(
        &mut self,
        order: &mut [usize],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        self.load(order);
        let mut planned = 0;
        let outcome = (1..order.len()).try_for_each(|last| {
            budget.count_evaluations(moves_up_to(last))?;
            if self.plans[last].change <= self.plans[last + 1].change {
                self.plans[last + 1] = Plan {
                    change: self.plans[last].change,
                    last_move: None,
                };
            }
            planned = last + 1;
            budget.spend(self.try_moves_up_to(last))
        });
        let mut position = planned;
        while position > 0 {
            position -= 1;
            if let Some(Move { kind, first, last }) = self.plans[position + 1].last_move {
                match kind {
                    Kind::Swap => order.swap(first, last),
                    Kind::Postpone => order[first..=last].rotate_left(1),
                    Kind::Advance => order[first..=last].rotate_right(1),
                }
                position = first;
            }
        }
        outcome.map(|()| self.plans[planned].change < 0)
    }

    fn load(&mut self, order: &[usize]) {
        self.tasks.clear();
        self.tasks
            .extend(order.iter().map(|&task| self.model.tasks[task]));
        let mut position = Position::default();
        self.positions.clear();
        self.positions.push(position);
        for task in &self.tasks {
            position.idle += (task.release - position.free).max(0);
            position.free = task.end_after(position.free);
            position.cost += task.cost(position.free);
            if position.free > task.due {
                position.slope += task.slope;
                position.jump += task.jump.max(0);
            }
            self.positions.push(position);
        }
        self.plans.clear();
        self.plans.resize(order.len() + 1, Plan::default());
        self.savings.clear();
        self.savings.resize(order.len(), 0);
    }

    /// Tries every move whose last position is `last`, and returns the steps that it took.
    fn try_moves_up_to(&mut self, last: usize) -> usize {
        let back = self.tasks[last];
        let before_back = self.positions[last];
        let after_back = self.positions[last + 1];
        let end = after_back.free;
        let back_cost = after_back.cost - before_back.cost;
        let mut steps = 0;
        // What the tasks from `first` on lose if `back` goes before them.
        let mut delays = 0;
        for first in (last.saturating_sub(REACH)..last).rev() {
            let front = self.tasks[first];
            let before_front = self.positions[first];
            let after_front = self.positions[first + 1];
            let front_cost = after_front.cost - before_front.cost;
            delays += front.cost(after_front.free + back.length) - front_cost;
            self.savings[first] += back_cost - back.cost(end - front.length);

            // The bounds take it that the tasks in between shift as one, which idle time would prevent.
            let has_idle_time = after_back.idle > before_front.idle;
            let needed = self.plans[last + 1].change - self.plans[first].change;
            let front_change = front.cost(end) - front_cost;
            let mut promising = [None; 3];
            if has_idle_time || front_change - self.savings[first] < needed {
                promising[0] = Some(Kind::Postpone);
            }
            // Otherwise `front` would fit into the wait for `back`.
            if back.release < after_front.free && last > first + 1 {
                let back_change = back.cost(back.end_after(before_front.free)) - back_cost;
                if has_idle_time || back_change + delays < needed {
                    promising[1] = Some(Kind::Advance);
                }
                let shift = back.length - front.length;
                let mut between = shift.saturating_mul(before_back.slope - after_front.slope);
                if shift < 0 {
                    between = between.saturating_sub(before_back.jump - after_front.jump);
                    between = between.max(after_front.cost - before_back.cost);
                }
                if has_idle_time || back_change + front_change + between < needed {
                    promising[2] = Some(Kind::Swap);
                }
            }
            steps += 3;
            for kind in promising.into_iter().flatten() {
                steps += self.time(Move { kind, first, last });
            }
        }
        steps
    }

    /// Times a move in full, adds it to the plans if it helps, and returns the steps that it took.
    fn time(&mut self, candidate: Move) -> usize {
        let Move { kind, first, last } = candidate;
        let stretches = match kind {
            Kind::Swap => [last..last + 1, first + 1..last, first..first + 1],
            Kind::Postpone => [first + 1..last + 1, first..first + 1, 0..0],
            Kind::Advance => [last..last + 1, first..last, 0..0],
        };
        let mut position = first;
        let mut free = self.positions[first].free;
        let mut cost = self.positions[first].cost;
        for stretch in stretches {
            for task in &self.tasks[stretch] {
                position += 1;
                if position > task.last_position {
                    return position - first;
                }
                free = task.end_after(free);
                cost += task.cost(free);
            }
        }
        while position < self.tasks.len() && free != self.positions[position].free {
            let old = self.positions[position];
            if free > old.free && cost >= old.cost {
                return position - first;
            }
            free = self.tasks[position].end_after(free);
            cost += self.tasks[position].cost(free);
            position += 1;
        }
        let change = self.plans[first].change + (cost - self.positions[position].cost);
        if change < self.plans[position].change {
            self.plans[position] = Plan {
                change,
                last_move: Some(candidate),
            };
        }
        position - first
    }
}
