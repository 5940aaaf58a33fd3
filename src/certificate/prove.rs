//! Turns the answer of any algorithm into a checked certificate.

use super::bound::Bound;
use super::checker::{Target, check_argument, targets};
use super::cores::{Rules, refute};
use super::search::Answer;
use super::{
    Argument, Certificate, Claim, Flaw, Packings, Schedule, Shortfall, check_with_packings,
};
use crate::{Budget, Limit, Options, Order, Outcome, Point, Problem, Status, Values};

/// A certificate that has passed the checker.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The strongest claim that was proved.
    pub certificate: Certificate,
    /// The refutations that are packings. [`prove`] makes none.
    pub packings: Packings,
    /// Why that claim is weaker than the one that was tried.
    pub shortfall: Option<Shortfall>,
}

/// Certifies as much of `outcome` as the limits in `options` allow.
///
/// For a run that was cut off, that is its lower bound. For any other it is that its schedules are optimal,
/// even if a heuristic found them; failing that, it is a lower bound. Set a limit: on packing problems the
/// search may not end.
pub fn prove(
    problem: &Problem<'_>,
    outcome: &Outcome,
    options: &Options,
) -> Result<Proof, Shortfall> {
    prove_by(Rules::WithoutPack, problem, outcome, options)
}

/// [`prove`] with the rule `pack`, which settles many packing problems. Check the result with
/// [`check_with_packings`].
pub fn prove_with_packings(
    problem: &Problem<'_>,
    outcome: &Outcome,
    options: &Options,
) -> Result<Proof, Shortfall> {
    prove_by(Rules::All, problem, outcome, options)
}

fn prove_by(
    rules: Rules,
    problem: &Problem<'_>,
    outcome: &Outcome,
    options: &Options,
) -> Result<Proof, Shortfall> {
    let budget = &mut Budget::new(options);
    let bound = Bound::of(problem, outcome, rules, budget)?;
    let mut shortfall = bound.shortfall;
    let mut points = outcome.points.as_slice();
    let order_bytes = size_of::<usize>() * problem.instance().jobs().len();
    if let Err(limit) = budget.hold(order_bytes.saturating_mul(points.len())) {
        points = &points[points.len() - 1..];
        shortfall.get_or_insert(Shortfall::Limit(limit));
    }
    let is_reached = outcome.best_cost() == Some(bound.value);
    let certificate = Certificate {
        claim: if is_reached {
            Claim::LeastLmax
        } else {
            Claim::LowerBound
        },
        lower_bound: bound.value,
        schedules: points.iter().map(schedule).collect::<Result<_, _>>()?,
        refutations: Vec::new(),
    };
    let mut proof = Proof {
        certificate,
        packings: Packings::new(),
        shortfall,
    };
    let wants_front = problem.objective().is_front() && outcome.status != Status::Limit;
    if wants_front && is_reached && proof.shortfall.is_none() {
        match front_proof(problem, points, &proof, &bound.argument, rules, budget) {
            Ok(front) => return Ok(front),
            Err(cause) => proof.shortfall = Some(cause),
        }
    }
    proof.push(bound.argument);
    proof.checked(problem)
}

impl Proof {
    fn push(&mut self, argument: Argument) {
        let place = self.certificate.refutations.len();
        self.certificate.refutations.push(argument.refutation);
        self.packings
            .extend(argument.packing.map(|packing| (place, packing)));
    }

    fn checked(self, problem: &Problem<'_>) -> Result<Self, Shortfall> {
        check_with_packings(problem.instance(), &self.certificate, &self.packings)
            .map_err(Shortfall::Refused)?;
        Ok(self)
    }
}

fn schedule(point: &Point) -> Result<Schedule, Shortfall> {
    let order = point.order.as_ref().ok_or(Shortfall::NoOrders)?;
    Ok(Schedule {
        values: point.values,
        order: order.to_vec(),
    })
}

/// Adds the refutations of a front to a `draft` that has its schedules.
fn front_proof(
    problem: &Problem<'_>,
    points: &[Point],
    draft: &Proof,
    for_bound: &Argument,
    rules: Rules,
    budget: &mut Budget,
) -> Result<Proof, Shortfall> {
    let mut front = draft.clone();
    front.certificate.claim = Claim::Front;
    let targets = targets(&values(points), front.certificate.lower_bound);
    for (place, &target) in targets[..points.len()].iter().enumerate() {
        front.push(argument(
            problem,
            target,
            points[..place].last(),
            rules,
            budget,
        )?);
    }
    front.push(for_bound.clone());
    front.checked(problem)
}

/// What [`certify`] says of an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Certification {
    /// The checker accepted a proof that the answer is optimal.
    Certified,
    /// Nothing is known either way.
    Uncertified(Shortfall),
    /// The answer is not optimal: no point is as good as this checked order.
    Better(Vec<usize>),
}

/// Whether `points`, as a run returned them, are the whole front, or for `lmax` an optimum.
///
/// It keeps no certificate, and so needs little memory. Orders speed it up, but points may come without.
pub fn certify(problem: &Problem<'_>, points: &[Point], options: &Options) -> Certification {
    match refute_all(problem, points, &mut Budget::new(options)) {
        Ok(()) => Certification::Certified,
        Err(Shortfall::Beaten(order)) => Certification::Better(order),
        Err(shortfall) => Certification::Uncertified(shortfall),
    }
}

fn refute_all(
    problem: &Problem<'_>,
    points: &[Point],
    budget: &mut Budget,
) -> Result<(), Shortfall> {
    let objective = problem.objective();
    if !objective.can_be_certified() {
        return Err(Shortfall::Objective);
    }
    let front = if objective.is_front() { points } else { &[] };
    let last = points.last().ok_or(Shortfall::NoAnswer)?;
    for (place, point) in points.iter().enumerate() {
        if let Some(order) = &point.order {
            budget
                .spend(problem.instance().jobs().len())
                .map_err(Shortfall::Limit)?;
            if crate::check(problem, &order.to_vec()) != Ok(point.values) {
                return Err(Shortfall::Refused(Flaw::Values(place)));
            }
        }
    }
    if !points.is_sorted_by(|a, b| {
        a.values.completion < b.values.completion && a.values.cost > b.values.cost
    }) {
        return Err(Shortfall::Refused(Flaw::Claim("the points are no front")));
    }
    for (place, target) in targets(&values(front), last.values.cost)
        .into_iter()
        .enumerate()
    {
        let near_miss = if place == front.len() {
            Some(last)
        } else {
            front[..place].last()
        };
        let argument = argument(problem, target, near_miss, Rules::All, budget)?;
        check_argument(problem.instance(), target, &argument, place).map_err(Shortfall::Refused)?;
    }
    Ok(())
}

fn values(points: &[Point]) -> Vec<Values> {
    points.iter().map(|point| point.values).collect()
}

fn argument(
    problem: &Problem<'_>,
    target: Target,
    near_miss: Option<&Point>,
    rules: Rules,
    budget: &mut Budget,
) -> Result<Argument, Shortfall> {
    let order = near_miss
        .and_then(|point| point.order.as_ref())
        .map(Order::to_vec);
    match refute(
        problem.instance(),
        target,
        order.as_deref(),
        rules,
        u64::MAX,
        budget,
    )
    .map_err(Shortfall::Limit)?
    {
        Answer::Refuted(argument) => Ok(argument),
        Answer::Schedule(order) => {
            let values =
                crate::check(problem, &order).expect("the search keeps every positional deadline");
            let is_below = |value, cap: Option<i64>| cap.is_none_or(|cap| value < cap);
            assert!(
                is_below(values.completion, target.cmax_below)
                    && is_below(values.cost, target.lmax_below),
                "the search keeps every window"
            );
            Err(Shortfall::Beaten(order))
        }
        Answer::OutOfReach => Err(Shortfall::OutOfReach),
        Answer::Unknown => Err(Shortfall::Limit(Limit::Work)),
    }
}
