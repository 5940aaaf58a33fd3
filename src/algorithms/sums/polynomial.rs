//! The sums that a polynomial algorithm solves. Both need every job to be released at once.

use std::collections::BinaryHeap;

use super::model::{Model, Task};
use crate::{Algorithm, Conclusion, Halt, Objective, Problem, RunningTime, Search, Summand};

/// The polynomial algorithm that is exact on `problem`, if there is one.
pub(crate) fn polynomial_for(problem: &Problem<'_>) -> Option<&'static dyn Algorithm> {
    let model = Model::of(problem)?;
    if Smith.supports(problem.objective()) && is_ready_at_once(&model) {
        Some(&Smith)
    } else if MooreHodgson.supports(problem.objective()) && suits_moore_hodgson(&model) {
        Some(&MooreHodgson)
    } else {
        None
    }
}

fn is_ready_at_once(model: &Model) -> bool {
    !model.has_releases && !model.has_positional_deadlines
}

fn suits_moore_hodgson(model: &Model) -> bool {
    let has_equal_weights = (model.tasks.windows(2)).all(|pair| pair[0].jump == pair[1].jump);
    is_ready_at_once(model) && has_equal_weights
}

/// Smith, "Various optimizers for single-stage production", Naval Research Logistics Quarterly 3, 1956: by rising ratio
/// of length to weight. Exchanging two neighbours that break this order never raises the sum.
pub(crate) struct Smith;

impl Algorithm for Smith {
    fn name(&self) -> &str {
        "smith"
    }

    fn guarantee(&self) -> &str {
        "The least total (weighted) completion time for equal releases, by Smith's ratio rule."
    }

    fn supports(&self, objective: Objective) -> bool {
        matches!(
            objective.summand(),
            Some(Summand::Completion | Summand::WeightedCompletion)
        )
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(1)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let Some(model) = Model::of(problem).filter(is_ready_at_once) else {
            return Ok(Conclusion::NotApplicable(
                "smith needs equal releases".to_owned(),
            ));
        };
        let tasks = &model.tasks;
        search.budget().spend(tasks.len())?;
        let delay =
            |first: &Task, second: &Task| i128::from(first.length) * i128::from(second.slope);
        let mut order: Vec<usize> = (0..tasks.len()).collect();
        order.sort_by(|&a, &b| delay(&tasks[a], &tasks[b]).cmp(&delay(&tasks[b], &tasks[a])));
        search.offer(&model.jobs_in(&order))?;
        Ok(Conclusion::Proved)
    }
}

/// Moore, "An n job, one machine sequencing algorithm for minimizing the number of late jobs", Management Science 15,
/// 1968, in Hodgson's form: add the jobs by due date, and give up the longest whenever one is late.
pub(crate) struct MooreHodgson;

impl Algorithm for MooreHodgson {
    fn name(&self) -> &str {
        "moore-hodgson"
    }

    fn guarantee(&self) -> &str {
        "The least number of tardy jobs for equal releases and equal weights."
    }

    fn supports(&self, objective: Objective) -> bool {
        matches!(
            objective.summand(),
            Some(Summand::Tardy | Summand::WeightedTardy)
        )
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::PowerTimesLog(1)
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let Some(model) = Model::of(problem).filter(suits_moore_hodgson) else {
            let reason = "moore-hodgson needs equal releases and equal weights";
            return Ok(Conclusion::NotApplicable(reason.to_owned()));
        };
        let mut is_tardy = vec![false; model.tasks.len()];
        let mut punctual = BinaryHeap::new();
        let mut end = 0;
        for (index, task) in model.tasks.iter().enumerate() {
            search.budget().spend(1)?;
            punctual.push((task.length, index));
            end += task.length;
            if end > task.due
                && let Some((length, longest)) = punctual.pop()
            {
                end -= length;
                is_tardy[longest] = true;
            }
        }
        let mut order: Vec<usize> = (0..is_tardy.len()).collect();
        order.sort_by_key(|&task| is_tardy[task]);
        search.offer(&model.jobs_in(&order))?;
        Ok(Conclusion::Proved)
    }
}
