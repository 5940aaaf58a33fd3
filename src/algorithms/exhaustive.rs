//! The oracle: a dynamic programme over subsets. It shares no search code with any other algorithm.
//!
//! For each set of jobs that can start a schedule it keeps the non-dominated labels: the end time, and the
//! value of each criterion so far. Whatever follows depends only on the set and the end time, so a
//! dominated label cannot lead to a new Pareto point. Time and memory grow as 2ⁿ.

use crate::{Algorithm, Conclusion, Halt, Objective, Problem, RunningTime, Search, Time};

const MOST_JOBS: usize = 22;

pub(super) struct Exhaustive;

#[derive(Clone, Copy)]
struct Label {
    end: Time,
    completion: i64,
    cost: i64,
    last_job: u32,
    parent: u32,
}

impl Label {
    fn covers(&self, other: &Self) -> bool {
        self.end <= other.end && self.completion <= other.completion && self.cost <= other.cost
    }
}

impl Algorithm for Exhaustive {
    fn name(&self) -> &str {
        "exhaustive"
    }

    fn guarantee(&self) -> &str {
        "Exact for every objective, up to 22 jobs: the plain subset programme that the others are tested against."
    }

    fn supports(&self, objective: Objective) -> bool {
        match objective {
            Objective::LmaxCmax
            | Objective::Lmax
            | Objective::SumcFmax(_)
            | Objective::Total(_) => true,
        }
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::Exponential
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let jobs = problem.instance().jobs();
        let completion = problem.objective().completion_criterion();
        let cost = problem.objective().cost_criterion();
        if jobs.len() > MOST_JOBS {
            return Ok(Conclusion::NotApplicable(format!(
                "exhaustive takes at most {MOST_JOBS} jobs"
            )));
        }
        let empty = Label {
            end: problem.instance().start(),
            completion: completion.of_no_jobs(),
            cost: cost.of_no_jobs(),
            last_job: 0,
            parent: 0,
        };
        // The labels of a set are `labels[first_label[set]..first_label[set + 1]]`.
        let mut labels = vec![empty];
        let mut first_label = vec![0_u32, 1];
        let mut kept: Vec<Label> = Vec::new();
        for set in 1_usize..1 << jobs.len() {
            let may_be_last = |&index: &usize| {
                set >> index & 1 == 1
                    && set.count_ones() as usize <= jobs[index].last_position(jobs.len())
            };
            for index in (0..jobs.len()).filter(may_be_last) {
                let job = &jobs[index];
                let rest = set ^ 1 << index;
                for parent in first_label[rest]..first_label[rest + 1] {
                    search.budget().spend(1 + kept.len())?;
                    let before = labels[parent as usize];
                    let end = before.end.max(job.release) + job.processing;
                    let label = Label {
                        end,
                        completion: completion.with_job(before.completion, job, end),
                        cost: cost.with_job(before.cost, job, end),
                        last_job: index as u32,
                        parent,
                    };
                    if !kept.iter().any(|other| other.covers(&label)) {
                        kept.retain(|other| !label.covers(other));
                        kept.push(label);
                    }
                }
            }
            labels.append(&mut kept);
            search.budget().hold(size_of_val(labels.as_slice()))?;
            first_label.push(u32::try_from(labels.len()).map_err(|_| crate::Limit::Memory)?);
        }
        for complete in &labels[first_label[(1 << jobs.len()) - 1] as usize..] {
            let backwards =
                std::iter::successors(Some(complete), |label| Some(&labels[label.parent as usize]));
            let mut order: Vec<usize> = backwards
                .take(jobs.len())
                .map(|label| label.last_job as usize)
                .collect();
            order.reverse();
            search.offer(&order)?;
        }
        Ok(Conclusion::Proved)
    }
}
