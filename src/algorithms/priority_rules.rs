//! The dispatching rules that papers on sums compare with.
//!
//! Whenever the machine is free, a rule starts the released job of the highest priority. It waits only if no
//! job is released. Ties go to the lowest index. Weights count only if the objective has them.
//!
//! | Rule | First goes, at time t | Source |
//! |---|---|---|
//! | WSPT | The least p/w | Smith, "Various optimizers for single-stage production", 1956 |
//! | MDD | The least max(d, t + p) | Baker and Bertrand, "A dynamic priority rule for scheduling against due-dates", 1982 |
//! | Weighted MDD | The least max(d − t, p)/w | Kanet and Li, "A weighted modified due date rule for sequencing to minimize weighted tardiness", 2004 |
//! | ATC | The greatest (w/p) exp(−max(d − p − t, 0)/(k p̄)) | Vepsalainen and Morton, "Priority rules for job shops with weighted tardiness costs", 1987 |
//!
//! p̄ is the mean length of the jobs that wait. WSPT takes O(n log n) time, and the others O(n²).

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use crate::arithmetic::logarithm;
use crate::sort::sorted_indices;
use crate::{
    Algorithm, Budget, Conclusion, Halt, Instance, Job, Limit, Objective, Parameter, Problem,
    RunningTime, Search, Settings, Time,
};

const VARIANT: Parameter = Parameter::word(
    "variant",
    &["classic", "weighted"],
    "the classic rule ignores weights; Kanet and Li's divides by them",
);
const LOOK_AHEAD: Parameter = Parameter::real(
    "look_ahead",
    2.0,
    [0.001, 1000.0],
    "k: a priority falls by the factor e for each k mean processing times of slack",
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Wspt,
    Mdd,
    Atc,
}

impl Algorithm for Rule {
    fn name(&self) -> &str {
        match self {
            Self::Wspt => "wspt",
            Self::Mdd => "mdd",
            Self::Atc => "atc",
        }
    }

    fn guarantee(&self) -> &str {
        match self {
            Self::Wspt => {
                "Heuristic for sums: the released job of the least processing time for its weight goes first."
            }
            Self::Mdd => {
                "Heuristic for tardiness: the released job of the earliest modified due date goes first."
            }
            Self::Atc => {
                "Heuristic for weighted tardiness: the released job of the highest apparent tardiness cost goes first."
            }
        }
    }

    fn supports(&self, objective: Objective) -> bool {
        matches!(objective, Objective::Total(_))
    }

    fn running_time(&self) -> RunningTime {
        match self {
            Self::Wspt => RunningTime::PowerTimesLog(1),
            Self::Mdd | Self::Atc => RunningTime::Power(2),
        }
    }

    fn parameters(&self) -> &'static [Parameter] {
        match self {
            Self::Wspt => &[],
            Self::Mdd => &[VARIANT],
            Self::Atc => &[LOOK_AHEAD],
        }
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let settings = search.settings().clone();
        let order = order_with(*self, &settings, problem, search.budget())?;
        search.offer(&order)?;
        Ok(Conclusion::Heuristic)
    }
}

/// The order of `rule` with its default parameters. It ignores positional deadlines.
pub(crate) fn order(
    rule: Rule,
    problem: &Problem<'_>,
    budget: &mut Budget,
) -> Result<Vec<usize>, Limit> {
    order_with(rule, &Settings::default(), problem, budget)
}

fn order_with(
    rule: Rule,
    settings: &Settings,
    problem: &Problem<'_>,
    budget: &mut Budget,
) -> Result<Vec<usize>, Limit> {
    let instance = problem.instance();
    let has_weights = problem.objective().is_weighted()
        && (rule != Rule::Mdd || settings.word(&VARIANT) == "weighted");
    let weighed = |job: &Job| {
        if has_weights {
            *job
        } else {
            job.with_weight(1)
        }
    };
    let jobs: Vec<Job> = instance.jobs().iter().map(weighed).collect();
    match rule {
        Rule::Wspt => shortest_for_weight_first(instance, &jobs, budget),
        Rule::Mdd => modified_due_date_first(instance, &jobs, budget),
        Rule::Atc => costliest_first(instance, &jobs, settings.real(&LOOK_AHEAD), budget),
    }
}

fn shortest_for_weight_first(
    instance: &Instance,
    jobs: &[Job],
    budget: &mut Budget,
) -> Result<Vec<usize>, Limit> {
    let mut waiting = BinaryHeap::new();
    dispatch(instance, |_, arrived| {
        budget.spend(1 + arrived.len())?;
        for index in arrived.drain(..) {
            let ratio = PerWeight::new(jobs[index].processing, jobs[index].weight);
            waiting.push(Reverse((ratio, index)));
        }
        Ok(waiting.pop().map(|Reverse((_, index))| index))
    })
}

fn modified_due_date_first(
    instance: &Instance,
    jobs: &[Job],
    budget: &mut Budget,
) -> Result<Vec<usize>, Limit> {
    dispatch(instance, |time, waiting| {
        budget.spend(1 + waiting.len())?;
        let key = |index: usize| {
            let job = &jobs[index];
            (
                PerWeight::new(job.processing.max(job.due - time), job.weight),
                index,
            )
        };
        let first = (0..waiting.len()).min_by_key(|&place| key(waiting[place]));
        Ok(first.map(|place| waiting.swap_remove(place)))
    })
}

/// Compares the logarithms of the priorities, which unlike them do not vanish for a large slack.
fn costliest_first(
    instance: &Instance,
    jobs: &[Job],
    look_ahead: f64,
    budget: &mut Budget,
) -> Result<Vec<usize>, Limit> {
    let log_ratio = |job: &Job| match (job.weight, job.processing) {
        (_, 0) => f64::INFINITY,
        (0, _) => f64::NEG_INFINITY,
        (weight, processing) => logarithm(weight as f64 / processing as f64),
    };
    let log_ratios: Vec<f64> = jobs.iter().map(log_ratio).collect();
    dispatch(instance, |time, waiting| {
        budget.spend(1 + waiting.len())?;
        let total: Time = waiting.iter().map(|&index| jobs[index].processing).sum();
        let scale = look_ahead * total.max(1) as f64 / waiting.len() as f64;
        let priority = |index: usize| {
            let slack = (jobs[index].due - jobs[index].processing - time).max(0);
            log_ratios[index] - slack as f64 / scale
        };
        let first = waiting
            .iter()
            .enumerate()
            .map(|(place, &index)| (priority(index), index, place))
            .max_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(&one.1)));
        Ok(first.map(|(_, _, place)| waiting.swap_remove(place)))
    })
}

/// Adds the jobs to a list as they are released. `take` gets the time and that list, and gives the next job,
/// or `None` if none waits.
fn dispatch(
    instance: &Instance,
    mut take: impl FnMut(Time, &mut Vec<usize>) -> Result<Option<usize>, Limit>,
) -> Result<Vec<usize>, Limit> {
    let jobs = instance.jobs();
    let mut coming = sorted_indices(jobs, |job| job.release)
        .into_iter()
        .peekable();
    let mut released = Vec::new();
    let mut order = Vec::with_capacity(jobs.len());
    let mut time = instance.start();
    loop {
        while let Some(index) = coming.next_if(|&index| jobs[index].release <= time) {
            released.push(index);
        }
        if let Some(index) = take(time, &mut released)? {
            time += jobs[index].processing;
            order.push(index);
        } else if let Some(&index) = coming.peek() {
            time = jobs[index].release;
        } else {
            return Ok(order);
        }
    }
}

/// A duration over a weight, compared exactly. 0/0 counts as 0, and any other duration over 0 as infinite.
struct PerWeight {
    duration: Time,
    weight: i64,
}

impl PerWeight {
    fn new(duration: Time, weight: i64) -> Self {
        let weight = if duration == 0 { 1 } else { weight };
        Self { duration, weight }
    }
}

impl Ord for PerWeight {
    fn cmp(&self, other: &Self) -> Ordering {
        let own = i128::from(self.duration) * i128::from(other.weight);
        own.cmp(&(i128::from(other.duration) * i128::from(self.weight)))
    }
}

impl PartialOrd for PerWeight {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for PerWeight {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for PerWeight {}
