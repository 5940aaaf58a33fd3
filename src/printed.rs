//! Procedures and formulas exactly as the papers print them, errors included.
//!
//! They exist so that the errors can be reproduced; `docs/findings.md` lists them. Do not solve with them.

use crate::algorithms::equal_length::schedule::Schedule;
use crate::algorithms::positional::Points;
use crate::algorithms::positional::sequence::{Rules, Sequence};
use crate::algorithms::{equal_length, lazarev_printed};
use crate::areas::{Area, Ratio};
use crate::dispatch::Ranked;
use crate::{Budget, Instance, Job, Limit, Objective, Problem, Time, Values};

/// The set Φ of Algorithm 3 (2016) or 1.3 (2020), in the order found and with its dominated members.
pub fn front_procedure(instance: &Instance, budget: &mut Budget) -> Result<Vec<Values>, Limit> {
    let mut procedure = lazarev_printed::Procedure::new(instance, budget)?;
    let mut recorded: Vec<Values> = Vec::new();
    while let Some(values) = procedure.next_schedule(budget)? {
        // The schedule that ends the procedure is added without the test for replacing the one before.
        if !procedure.has_stopped() {
            recorded.pop_if(|last| last.completion >= values.completion);
        }
        recorded.push(values);
    }
    Ok(recorded)
}

/// The (α, β) that Algorithm 4 of 2016 returns, or `None` if it rejects the instance.
///
/// Equal due dates keep the order of the instance. A maximum over no inequalities is read as β = 0.
pub fn membership_test(instance: &Instance) -> Option<(Ratio, Ratio)> {
    counted_membership_test(instance, &mut 0)
}

/// The steps of [`membership_test`]: the comparisons of its sort, and the inequalities that it checks.
pub fn membership_test_work(instance: &Instance) -> u64 {
    let mut work = 0;
    counted_membership_test(instance, &mut work);
    work
}

fn counted_membership_test(instance: &Instance, work: &mut u64) -> Option<(Ratio, Ratio)> {
    struct Step {
        due: Time,
        processing: Time,
        release: Time,
    }
    let mut jobs = instance.jobs().to_vec();
    jobs.sort_by(|a, b| {
        *work += 1;
        a.due.cmp(&b.due)
    });
    let step = |pair: &[Job]| {
        let a = &pair[0];
        let b = &pair[1];
        Step {
            due: b.due - a.due,
            processing: b.processing - a.processing,
            release: b.release - a.release,
        }
    };
    let steps: Vec<Step> = jobs.windows(2).map(step).collect();
    let root = |step: &Step| Ratio::new(step.due - step.processing, step.release);

    let in_set_4 = |step: &Step| step.processing < 0 && step.release < 0;
    let in_set_5 = |step: &&Step| step.processing > 0 && step.release < 0;
    let in_sets_2_6_7 = |step: &&Step| step.release > 0 || step.release < 0 && step.processing == 0;
    let mut alpha = Ratio::ZERO;
    let mut beta = Ratio::ZERO;
    if !steps.iter().any(in_set_4) {
        let upper = steps.iter().filter(in_set_5).map(root).min();
        let lower = steps.iter().filter(in_sets_2_6_7).map(root).max();
        alpha = Ratio::ONE;
        beta = upper.or(lower).unwrap_or(Ratio::ZERO);
    }
    let holds = |step: &Step| {
        *work += 1;
        beta.scaled_remainder(step.due - alpha.numerator() * step.processing, step.release) <= 0
    };
    steps.iter().all(holds).then_some((alpha, beta))
}

/// Every schedule that Algorithm M adds to Φ, in order, the dominated ones too.
pub fn algorithm_m(
    instance: &Instance,
    budget: &mut Budget,
) -> Result<Vec<Values>, equal_length::Error> {
    if !Area::EqualLength.contains(instance) {
        return Err(equal_length::Error::UnequalLengths);
    }
    let ranked = Ranked::of(instance, budget)?;
    let mut schedule = Schedule::new(&ranked);
    let mut recorded: Vec<Values> = Vec::new();
    while let Some(values) = schedule.meet(
        recorded.last().map_or(Time::MAX, |last| last.cost - 1),
        budget,
    )? {
        recorded.push(values);
    }
    Ok(recorded)
}

/// The printed bound on the distance to the nearest equal-length instance, with `[(n − 1)/2]` as a floor.
pub fn equal_length_distance(instance: &Instance) -> Time {
    let mut lengths: Vec<Time> = instance.jobs().iter().map(|job| job.processing).collect();
    lengths.sort_unstable();
    lengths
        .iter()
        .rev()
        .zip(&lengths)
        .take((lengths.len() - 1) / 2)
        .map(|(long, short)| long - short)
        .sum()
}

/// The front that section 4 of Li, Sun and Khan finds as printed: jobs are ranked by length and release,
/// but the job in hand is compared by length alone.
///
/// `None` unless the problem's objective is `sumc-fmax`.
pub fn agreeable_front(
    problem: &Problem<'_>,
    budget: &mut Budget,
) -> Result<Option<Vec<Values>>, Limit> {
    let Objective::SumcFmax(cost) = problem.objective() else {
        return Ok(None);
    };
    let jobs = problem.instance().jobs();
    let mut points = Points::following(Rules::Section4, problem.instance(), |job, end| {
        cost.of(&jobs[job], end)
    });
    let mut front = Vec::new();
    while let Some((values, _)) = points.next(budget)? {
        front.push(values);
    }
    Ok(Some(front))
}

/// A schedule that Li, Sun and Khan's algorithm passes through.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tentative {
    /// The jobs' indices.
    pub order: Vec<usize>,
    /// Its ΣC and fmax.
    pub values: Values,
    /// The y that fmax is to fall below; `i64::MAX` for the first schedule. The schedule ends its
    /// iteration, and is one of the paper's σ⁽ʰ⁾, if its fmax is below y.
    pub bound: i64,
    /// The jobs of the set E(i) in the adjustment that made it; none for the first schedule.
    pub candidates: Vec<usize>,
}

/// Every tentative schedule of Li, Sun and Khan's algorithm, in order: that of section 3 if the releases
/// are equal, else that of section 4. Empty if the positional deadlines cannot be met.
pub fn tentative_schedules(
    problem: &Problem<'_>,
    budget: &mut Budget,
) -> Result<Vec<Tentative>, Limit> {
    let instance = problem.instance();
    let cost = problem.objective().cost();
    let rules = if Area::EqualRelease.contains(instance) {
        Rules::Section3
    } else {
        Rules::Section4
    };
    let mut sequence = Sequence::new(rules, instance, |job, end| {
        cost.of(&instance.jobs()[job], end)
    });
    let mut schedules = Vec::new();
    if !sequence.fill_from_the_back(budget)? {
        return Ok(schedules);
    }
    let mut bound = i64::MAX;
    let mut candidates = Vec::new();
    loop {
        budget.spend(instance.jobs().len())?;
        budget.hold(schedules.len() * instance.jobs().len() * 2 * size_of::<usize>())?;
        let values = sequence.values();
        schedules.push(Tentative {
            order: sequence.order().collect(),
            values,
            bound,
            candidates,
        });
        bound = bound.min(values.cost);
        let position = sequence
            .last_violation(bound)
            .expect("fmax is at least the bound");
        let Some(vacated) = sequence.replacement(position, bound) else {
            return Ok(schedules);
        };
        candidates = sequence.candidates(position, bound);
        sequence.adjust(position, vacated);
    }
}
