//! Schrage's rule, also called the extended Jackson rule: whenever the machine is free, start the released
//! job with the earliest due date, ties to the lowest index. O(n log n).
//!
//! Its Lmax exceeds the optimum by less than the length of the *interfering* job (Carlier, "The one-machine
//! sequencing problem"), which the better heuristics and the exact search all start from.

use crate::dispatch::{Queue, Ranked};
use crate::task::Task;
use crate::{
    Algorithm, Budget, Conclusion, Halt, Limit, Objective, Problem, ProvedRatio, RunningTime,
    Search, Time,
};

pub(super) struct Schrage;

impl Algorithm for Schrage {
    fn name(&self) -> &str {
        "schrage"
    }

    fn guarantee(&self) -> &str {
        "Heuristic for Lmax, with the least Cmax. Within 2 times the optimum in the delivery-time form."
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(1)
    }

    fn proved_ratio(&self, objective: Objective) -> Option<ProvedRatio> {
        self.supports(objective).then_some(ProvedRatio::new(2, 1))
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let order = ranked_order(
            &Ranked::of(problem.instance(), search.budget())?,
            search.budget(),
        )?;
        search.offer(&order)?;
        Ok(Conclusion::Heuristic)
    }
}

pub(crate) fn order(tasks: &[Task], budget: &mut Budget) -> Result<Vec<usize>, Limit> {
    ranked_order(&Ranked::new(tasks, budget)?, budget)
}

pub(super) fn ranked_order(ranked: &Ranked, budget: &mut Budget) -> Result<Vec<usize>, Limit> {
    let mut queue = Queue::new(ranked);
    let mut time = Time::MIN;
    let mut order = Vec::with_capacity(ranked.tasks.len());
    while let Some(rank) = queue.most_urgent_from(time) {
        budget.spend(1)?;
        queue.remove(rank);
        time = ranked.tasks[rank].end_from(time);
        order.push(rank);
    }
    // Apart from the loop above, these scattered reads can overlap.
    order.iter_mut().for_each(|job| *job = ranked.indices[*job]);
    Ok(order)
}

/// Why a Schrage order may not be optimal.
pub(crate) struct Interference<'a> {
    /// The last job before the critical one, with no idle time between them, that is due later.
    pub interfering: usize,
    /// The jobs after it, up to the *critical* job: the last of maximum lateness.
    pub delayed: &'a [usize],
}

/// `None` proves the Schrage `order` optimal for `tasks`.
pub(crate) fn interference<'a>(tasks: &[Task], order: &'a [usize]) -> Option<Interference<'a>> {
    let mut time = Time::MIN;
    let mut block_start = 0;
    let mut worst = Time::MIN;
    let mut critical_block = &order[..0];
    for (position, &index) in order.iter().enumerate() {
        if tasks[index].release > time {
            block_start = position;
        }
        time = tasks[index].end_from(time);
        if time - tasks[index].due >= worst {
            worst = time - tasks[index].due;
            critical_block = &order[block_start..=position];
        }
    }
    let critical = *critical_block.last()?;
    let place = critical_block
        .iter()
        .rposition(|&index| tasks[index].due > tasks[critical].due)?;
    Some(Interference {
        interfering: critical_block[place],
        delayed: &critical_block[place + 1..],
    })
}
