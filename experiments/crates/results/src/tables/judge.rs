//! Compares the runs on one instance with the proved optimum and with each other.

use std::borrow::Cow;

use schedlab::Status;

use super::record::{InstanceRow, Record, RunRow};
use crate::indicators::{epsilon, hypervolume, hypervolume_normalised, igd_plus, non_dominated};

#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// How far the best cost is above the proved optimum.
    pub gap: Option<i64>,
    /// The gap over [`InstanceRow::gap_base`].
    pub relative_gap: Option<f64>,
    /// The points of the proved front that the run lacks.
    pub points_missed: Option<u64>,
    /// How far the best cost is above the least of any run.
    pub gap_to_best: Option<i64>,
    /// How far the best cost is above the greatest lower bound that nothing contradicts.
    pub gap_to_bound: Option<i64>,
    /// The additive epsilon indicator against the reference front, in the user's units.
    pub epsilon: Option<f64>,
    /// The share of the reference front's hypervolume.
    pub hypervolume: Option<f64>,
    /// The same on the reference front's own scale.
    pub hypervolume_normalised: Option<f64>,
    pub igd_plus: Option<f64>,
    /// Why what the run proved or claims cannot be true.
    pub contradiction: Option<String>,
}

/// What the runs on one instance establish together.
#[derive(Debug)]
pub struct Judgement<'a> {
    /// A run that proved its whole result. There is none if any proof on the instance is contradicted.
    pub proof: Option<&'a RunRow>,
    /// The least cost, if it is proved: by a whole proof, or by a lower bound that some schedule meets.
    pub optimum: Option<i64>,
    /// The least cost of any run.
    pub best: Option<i64>,
    /// The greatest lower bound that nothing contradicts.
    pub bound: Option<i64>,
    /// The proved front, or else the points that no run dominates. Empty for a single criterion.
    pub reference: Cow<'a, [(i64, i64)]>,
    /// One for each run.
    pub verdicts: Vec<Verdict>,
}

pub fn judge(record: &Record) -> Judgement<'_> {
    let runs = || record.runs.iter().map(|(_, run)| run);
    let contradictions: Vec<_> = runs().map(|run| first_contradiction(record, run)).collect();
    let whose_contradiction_is = |exists: bool| {
        let pairs = runs().zip(&contradictions);
        pairs.filter_map(move |(run, found)| (found.is_some() == exists).then_some(run))
    };
    let is_in_doubt = whose_contradiction_is(true).any(is_trusted);
    let best = runs().filter_map(RunRow::best_cost).min();
    let proof = runs().find(|run| run.status() == Status::Optimal && !is_in_doubt);
    // A front that was cut off may already have proved its least cost.
    let is_bound_met = runs().any(|run| run.lower_bound == best && is_trusted(run));
    let optimum = best.filter(|_| proof.is_some() || is_bound_met && !is_in_doubt);
    let bounds = whose_contradiction_is(false).filter_map(|run| run.lower_bound);
    let reference = match proof {
        _ if !record.instance.objective().is_front() => Cow::default(),
        Some(proof) => Cow::from(&proof.points),
        None => non_dominated(runs().flat_map(|run| &run.points).copied().collect()).into(),
    };
    let mut judgement = Judgement {
        proof,
        optimum,
        best,
        bound: bounds.max().max(optimum),
        reference,
        verdicts: Vec::new(),
    };
    let verdicts = runs()
        .zip(contradictions)
        .map(|(run, contradiction)| Verdict {
            contradiction,
            ..judgement.measure(&record.instance, run)
        });
    judgement.verdicts = verdicts.collect();
    judgement
}

/// Only the built-in algorithms can prove anything. What a user's solver says is a claim.
fn is_trusted(run: &RunRow) -> bool {
    run.status() == Status::Optimal || schedlab::algorithms::by_name(run.solver()).is_some()
}

impl Judgement<'_> {
    fn measure(&self, instance: &InstanceRow, run: &RunRow) -> Verdict {
        let Some(cost) = run.best_cost() else {
            return Verdict::default();
        };
        let above = |floor: i64| cost.saturating_sub(floor);
        let gap = self.optimum.map(above);
        let relative_to = |optimum: i64| {
            let base = instance.gap_base(optimum)?;
            Some(if cost == optimum {
                0.0
            } else {
                above(optimum) as f64 / base as f64
            })
        };
        let lacking = |proof: &RunRow| proof.values().filter(|&point| !run.covers(point)).count();
        let points_missed = if instance.objective().is_front() {
            self.proof.map(|proof| lacking(proof) as u64)
        } else {
            gap.map(|gap| u64::from(gap > 0))
        };
        let decimals = [instance.decimals, instance.cost_decimals];
        let corner = instance
            .reference_point
            .filter(|_| !self.reference.is_empty());
        let share =
            |corner| hypervolume(&run.points, corner) / hypervolume(&self.reference, corner);
        Verdict {
            gap,
            relative_gap: self.optimum.and_then(relative_to),
            points_missed,
            gap_to_best: self.best.map(above),
            gap_to_bound: self.bound.map(above),
            epsilon: epsilon(&run.points, &self.reference, decimals),
            hypervolume: corner.map(share).filter(|share| share.is_finite()),
            hypervolume_normalised: hypervolume_normalised(&run.points, &self.reference),
            igd_plus: igd_plus(&run.points, &self.reference),
            contradiction: None,
        }
    }
}

fn first_contradiction(record: &Record, run: &RunRow) -> Option<String> {
    if let Some(found) = run.refutation() {
        return Some(found.to_owned());
    }
    let says_something = run.lower_bound.is_some()
        || run.asserts(Status::Optimal)
        || run.asserts(Status::Infeasible);
    let mut others = says_something.then_some(&record.runs)?.iter();
    others.find_map(|(_, other)| contradiction(record, run, other))
}

/// Every point has passed the checker, so a point of `other` settles the matter.
fn contradiction(record: &Record, run: &RunRow, other: &RunRow) -> Option<String> {
    let amount = |scaled| record.instance.cost(scaled);
    let best = other.best_cost()?;
    let name = &other.algorithm;
    if run.asserts(Status::Infeasible) {
        return Some(format!(
            "said to be infeasible, but {name} found a schedule"
        ));
    }
    if let Some(own) = run
        .best_cost()
        .filter(|&own| run.asserts(Status::Optimal) && best < own)
    {
        return Some(format!(
            "{} is said to be optimal, but {name} found {}",
            amount(own),
            amount(best)
        ));
    }
    if let Some(bound) = run.lower_bound.filter(|&bound| best < bound) {
        return Some(format!(
            "{} is said to be a lower bound, but {name} found {}",
            amount(bound),
            amount(best)
        ));
    }
    let is_whole_front = run.asserts(Status::Optimal) && record.instance.objective().is_front();
    let lacking = other
        .values()
        .filter(|_| is_whole_front)
        .find(|&values| !run.covers(values))?;
    let completion = record.instance.time(lacking.completion);
    Some(format!(
        "the front is said to be whole, but {name} found ({completion}, {})",
        amount(lacking.cost)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(
        algorithm: &str,
        status: &str,
        lower_bound: Option<i64>,
        points: &[(i64, i64)],
    ) -> RunRow {
        RunRow {
            algorithm: algorithm.to_owned(),
            status: status.to_owned(),
            lower_bound,
            points: points.to_vec(),
            ..RunRow::default()
        }
    }

    fn record(runs: &[RunRow]) -> Record {
        Record {
            runs: runs
                .iter()
                .map(|run| (Default::default(), run.clone()))
                .collect(),
            ..Record::default()
        }
    }

    #[test]
    fn a_front_cut_off_after_its_least_cost_gives_gaps() {
        let record = record(&[
            run("exact", "limit", Some(5), &[(30, 5)]),
            run("schrage", "heuristic", None, &[(20, 9)]),
        ]);
        let judgement = judge(&record);
        assert_eq!(judgement.verdicts[1].gap, Some(4));
        assert_eq!(judgement.verdicts[1].points_missed, None);
        assert_eq!(*judgement.reference, [(20, 9), (30, 5)]);
        assert_eq!(judgement.verdicts[0].epsilon, Some(10.0));
    }

    #[test]
    fn neither_a_users_bound_nor_a_refuted_one_proves_anything() {
        let claimed = record(&[run("mine", "heuristic", Some(5), &[(30, 5)])]);
        assert_eq!(judge(&claimed).optimum, None);
        let refuted = record(&[
            run("exact", "limit", Some(7), &[(30, 8)]),
            run("preemptive", "heuristic", Some(2), &[(30, 6)]),
        ]);
        let verdict = &judge(&refuted).verdicts[0];
        assert_eq!(verdict.gap, None);
        assert_eq!(verdict.gap_to_best, Some(2));
        assert_eq!(verdict.gap_to_bound, Some(6));
    }
}
