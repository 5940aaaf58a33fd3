//! How many times worse a solver's answer is than the optimum, or than another solver's.
//!
//! For a front that is the multiplicative ε-indicator: the least factor by which the solver's points must be
//! divided to cover every point of the reference. With one criterion it is the plain ratio.

use schedlab::{Algorithm, Cost, Instance, Objective, Options, Outcome, Problem, Status, Values};

use crate::comparison::{breakdown, built_in, usual_work_limit};

/// Beyond this, `exact` is much faster than the oracle.
const MOST_JOBS_FOR_THE_ORACLE: usize = 8;

/// Who is measured against whom.
#[derive(Clone, Copy)]
pub struct Contest<'a> {
    pub solver: &'a dyn Algorithm,
    /// The proved optimum, unless set.
    pub against: Option<&'a dyn Algorithm>,
    pub objective: Objective,
    /// The steps for each run of either solver. An anytime algorithm gets 2,000 unless it is set.
    pub work_limit: Option<u64>,
}

/// The two answers on one instance, for one seed.
pub(crate) struct Measurement {
    pub ratio: f64,
    pub seed: u64,
    pub outcome: Outcome,
    pub reference: Outcome,
    /// What the solver is proved to do, if it has just done worse.
    pub contradiction: Option<String>,
}

/// Why an instance has no ratio.
pub(crate) enum Unmeasured {
    /// One of the two gave no schedule.
    NoSchedule,
    /// The solver is worse than a value of 0 or less.
    Unbounded,
    Breakdown(String),
}

impl Contest<'_> {
    pub(crate) fn is_randomised(&self) -> bool {
        self.solver.is_randomised() || self.against.is_some_and(Algorithm::is_randomised)
    }

    pub(crate) fn work_limit_of(&self, algorithm: &dyn Algorithm) -> Option<u64> {
        self.work_limit.or(usual_work_limit(algorithm))
    }

    /// One measurement for each seed.
    pub(crate) fn measure(
        &self,
        instance: &Instance,
        seeds: impl IntoIterator<Item = u64>,
    ) -> Result<Vec<Measurement>, Unmeasured> {
        let problem = Problem::new(instance, self.objective).map_err(|_| Unmeasured::NoSchedule)?;
        let mut measurements: Vec<Measurement> = Vec::new();
        for seed in seeds {
            let run = |algorithm| answer(algorithm, &problem, seed, self.work_limit_of(algorithm));
            let outcome = run(self.solver)?;
            let reference = match (self.against, measurements.first()) {
                (Some(other), _) => run(other)?,
                (None, Some(first)) => first.reference.clone(),
                (None, None) => optimum(&problem)?,
            };
            let contradiction = self.contradiction(instance, &outcome, &reference);
            let ratio = self.ratio(instance, &outcome, &reference);
            if ratio.is_infinite() && contradiction.is_none() {
                return Err(Unmeasured::Unbounded);
            }
            measurements.push(Measurement {
                ratio,
                seed,
                outcome,
                reference,
                contradiction,
            });
        }
        Ok(measurements)
    }

    /// What is added to the two values, so that a ratio does not depend on where time begins.
    ///
    /// A makespan counts from the start, and a maximum lateness is taken in the delivery-time form.
    pub(crate) fn offsets(&self, instance: &Instance) -> Values {
        let last_due = instance.jobs().iter().map(|job| job.due).max().unwrap_or(0);
        let is_lateness = self.objective.max_cost() == Some(Cost::Lateness);
        Values::new(
            if self.objective.has_makespan() {
                -instance.start()
            } else {
                0
            },
            if is_lateness {
                last_due - instance.start()
            } else {
                0
            },
        )
    }

    fn ratio(&self, instance: &Instance, outcome: &Outcome, reference: &Outcome) -> f64 {
        let offsets = self.offsets(instance);
        let factor = |found: Values, wanted: Values| {
            let cost = quotient(found.cost + offsets.cost, wanted.cost + offsets.cost);
            let completion = quotient(
                found.completion + offsets.completion,
                wanted.completion + offsets.completion,
            );
            if self.objective.is_front() {
                cost.max(completion)
            } else {
                cost
            }
        };
        let shortfall = |wanted: Values| {
            let factors = outcome
                .points
                .iter()
                .map(|found| factor(found.values, wanted));
            factors.fold(f64::INFINITY, f64::min)
        };
        let shortfalls = reference.points.iter().map(|point| shortfall(point.values));
        shortfalls.fold(0.0, f64::max)
    }

    /// The optimum is no worse than the reference, so whatever is proved of the one holds for the other.
    fn contradiction(
        &self,
        instance: &Instance,
        outcome: &Outcome,
        reference: &Outcome,
    ) -> Option<String> {
        let name = self.solver.name();
        let found = outcome.best_cost()?;
        let reached = reference.best_cost()?;
        if outcome.status == Status::Optimal && self.ratio(instance, outcome, reference) > 1.0 {
            return Some(format!(
                "{name} calls its answer optimal, but there is a better one"
            ));
        }
        if let Some(bound) = outcome.lower_bound.filter(|&bound| bound > reached) {
            return Some(format!(
                "{name} gives the lower bound {bound}, but {reached} is reached"
            ));
        }
        // A run that was cut off has no guarantee.
        if outcome.status == Status::Limit {
            return None;
        }
        if let Some(bound) = outcome.error_bound.filter(|&bound| found - reached > bound) {
            return Some(format!(
                "{name} bounds its error by {bound}, but misses by {}",
                found - reached
            ));
        }
        let proved = self.solver.proved_ratio(self.objective)?;
        let offset = self.offsets(instance).cost;
        let times = |value: i64, factor: u32| i128::from(value + offset) * i128::from(factor);
        let is_beaten = times(found, proved.denominator) > times(reached, proved.numerator);
        (found > reached && is_beaten)
            .then(|| format!("{name} is proved to stay within a ratio of {proved}"))
    }
}

fn quotient(found: i64, wanted: i64) -> f64 {
    if wanted > 0 {
        found as f64 / wanted as f64
    } else if found <= wanted {
        1.0
    } else {
        f64::INFINITY
    }
}

fn optimum(problem: &Problem<'_>) -> Result<Outcome, Unmeasured> {
    let is_small = problem.instance().jobs().len() <= MOST_JOBS_FOR_THE_ORACLE;
    let prover = built_in(if is_small { "exhaustive" } else { "exact" });
    let outcome = answer(prover, problem, 0, None)?;
    if outcome.status == Status::Optimal {
        Ok(outcome)
    } else {
        Err(Unmeasured::NoSchedule)
    }
}

fn answer(
    algorithm: &dyn Algorithm,
    problem: &Problem<'_>,
    seed: u64,
    work_limit: Option<u64>,
) -> Result<Outcome, Unmeasured> {
    let mut options = Options::default();
    options.seed = seed;
    options.work_limit = work_limit;
    let outcome = schedlab::solve(algorithm, problem, &options);
    match breakdown(algorithm.name(), &outcome) {
        Some(breakdown) => Err(Unmeasured::Breakdown(breakdown)),
        None if outcome.points.is_empty() => Err(Unmeasured::NoSchedule),
        None => Ok(outcome),
    }
}
