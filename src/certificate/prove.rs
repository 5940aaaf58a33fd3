//! Turns the answer of any algorithm into a checked certificate.

use super::bound::Bound;
use super::checker::{Target, check_refutation, targets};
use super::cores::refute;
use super::search::Answer;
use super::{Certificate, Claim, Flaw, Refutation, Schedule, Shortfall, check};
use crate::{Budget, Limit, Options, Order, Outcome, Point, Problem, Status, Values};

/// A certificate that has passed [`check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The strongest claim that was proved.
    pub certificate: Certificate,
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
    let budget = &mut Budget::new(options);
    let bound = Bound::of(problem, outcome, budget)?;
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
        refutations: vec![bound.refutation],
    };
    let wants_front = problem.objective().is_front() && outcome.status != Status::Limit;
    if wants_front && is_reached && shortfall.is_none() {
        match front_certificate(problem, points, &certificate, budget) {
            Ok(front) => {
                return Ok(Proof {
                    certificate: front,
                    shortfall,
                });
            }
            Err(cause) => shortfall = Some(cause),
        }
    }
    check(problem.instance(), &certificate).map_err(Shortfall::Refused)?;
    Ok(Proof {
        certificate,
        shortfall,
    })
}

fn schedule(point: &Point) -> Result<Schedule, Shortfall> {
    let order = point.order.as_ref().ok_or(Shortfall::NoOrders)?;
    Ok(Schedule {
        values: point.values,
        order: order.to_vec(),
    })
}

fn front_certificate(
    problem: &Problem<'_>,
    points: &[Point],
    least_lmax: &Certificate,
    budget: &mut Budget,
) -> Result<Certificate, Shortfall> {
    let targets = targets(&values(points), least_lmax.lower_bound);
    let mut refutations = Vec::new();
    for (place, &target) in targets[..points.len()].iter().enumerate() {
        refutations.push(refutation(problem, target, points[..place].last(), budget)?);
    }
    let mut front = least_lmax.clone();
    front.claim = Claim::Front;
    front.refutations.splice(..0, refutations);
    check(problem.instance(), &front).map_err(Shortfall::Refused)?;
    Ok(front)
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
        let refutation = refutation(problem, target, near_miss, budget)?;
        check_refutation(problem.instance(), target, &refutation, place)
            .map_err(Shortfall::Refused)?;
    }
    Ok(())
}

fn values(points: &[Point]) -> Vec<Values> {
    points.iter().map(|point| point.values).collect()
}

fn refutation(
    problem: &Problem<'_>,
    target: Target,
    near_miss: Option<&Point>,
    budget: &mut Budget,
) -> Result<Refutation, Shortfall> {
    let order = near_miss
        .and_then(|point| point.order.as_ref())
        .map(Order::to_vec);
    match refute(
        problem.instance(),
        target,
        order.as_deref(),
        u64::MAX,
        budget,
    )
    .map_err(Shortfall::Limit)?
    {
        Answer::Refuted(refutation) => Ok(refutation),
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
