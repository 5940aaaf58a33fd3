//! Schrage's rule: the released jobs at each decision, and then the critical and the interfering job.

use super::narrator::Narrator;
use crate::algorithms::schrage;
use crate::task::{Task, lateness_of};
use crate::{Limit, Problem, Values};

const RELEASED_JOBS_SHOWN: usize = 12;

pub(super) fn tell(problem: &Problem<'_>, narrator: &mut Narrator<'_>) -> Result<(), Limit> {
    let tasks = Task::all_of(problem.instance());
    let order = schrage::order(&tasks, narrator.budget)?;
    let mut time = problem.instance().start();
    let rule = "Whenever the machine is free, the released job with the earliest due date runs.";
    narrator.under(rule, |narrator| {
        for (position, &job) in order.iter().enumerate() {
            narrator.budget.spend(order.len() - position)?;
            let task = tasks[job];
            if task.release > time {
                narrator.say(format!(
                    "t = {}: no job is released, so the machine waits",
                    narrator.time(time)
                ))?;
                time = task.release;
            }
            let mut released = order[position..].to_vec();
            released.retain(|&other| tasks[other].release <= time);
            narrator.say(format!(
                "t = {}: released {{{}}}, so {}",
                narrator.time(time),
                with_due_dates(&tasks, &released, narrator),
                narrator.run(job, time, time + task.processing, task.due)
            ))?;
            time += task.processing;
        }
        Ok(())
    })?;
    let values = Values::new(time, lateness_of(&tasks, &order));
    narrator.say(format!(
        "π = {}",
        narrator.schedule(order.iter().copied(), values)
    ))?;
    let Some(interference) = schrage::interference(&tasks, &order) else {
        return narrator
            .say("No job that is due later delays the critical job, so this Lmax is the least.");
    };
    narrator.say(format!(
        "The critical job {} is delayed by the interfering job {}, which is due later. \
         So the least Lmax is at most p = {} lower.",
        narrator.jobs(interference.delayed.last().copied()),
        narrator.job(interference.interfering),
        narrator.time(tasks[interference.interfering].processing)
    ))
}

/// Such as `2 (d = 5), 1 (d = 10)`.
fn with_due_dates(tasks: &[Task], jobs: &[usize], narrator: &Narrator<'_>) -> String {
    let text = |&job: &usize| {
        format!(
            "{} (d = {})",
            narrator.job(job),
            narrator.time(tasks[job].due)
        )
    };
    let mut texts: Vec<String> = jobs.iter().take(RELEASED_JOBS_SHOWN).map(text).collect();
    if let hidden @ 1.. = jobs.len() - texts.len() {
        texts.push(format!("and {hidden} more"));
    }
    texts.join(", ")
}
