//! Compares every algorithm with `exhaustive` on small instances.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

use schedlab::{Algorithm, Cost, Instance, Objective, Outcome, Status, algorithms};
use schedlab_base::error::Result;
use schedlab_base::units::counted;

use super::disagreement::{chosen_by, disagreement_on, sum_for};
use crate::comparison::{breakdown, built_in, judge, outcome};
use crate::finding::Trial;
use crate::search::Search;
use crate::space::Space;

/// The oracle for `sumc-fmax` is much slower, so larger instances go without.
const MOST_JOBS_FOR_SUMC_FMAX: usize = 7;

pub(super) fn verify(space: Space<'_>, count: u64, out: &mut dyn Write) -> Result<()> {
    let proofs = AtomicU64::new(0);
    let test = |instance: &Instance| Trial::of(disagreement(instance, &proofs));
    let finding = Search::unlimited(space).counterexample(count, 0, &test, &|_| 0.0)?;
    if let Some((instance, found)) = finding.counterexample {
        return Err(disagreement_on(&instance, &found));
    }
    let instances = counted(finding.tried, "instance");
    let proofs = counted(proofs.into_inner(), "proof");
    Ok(writeln!(
        out,
        "No disagreement with exhaustive on {instances} ({proofs})."
    )?)
}

fn disagreement(instance: &Instance, proofs: &AtomicU64) -> Option<String> {
    let oracle = built_in("exhaustive");
    let against = |truth: &Outcome, objective| {
        let mut others = algorithms::all()
            .iter()
            .filter(|algorithm| algorithm.name() != oracle.name() && algorithm.supports(objective));
        let found =
            others.find_map(|&algorithm| fault(algorithm, instance, objective, truth, proofs))?;
        let cost = objective
            .chosen_cost()
            .map(|cost| format!(" with the cost {}", cost.name()));
        Some(format!("{objective}{}: {found}", cost.unwrap_or_default()))
    };
    let test = |objective| against(&outcome(oracle, instance, objective)?, objective);
    let front = outcome(oracle, instance, Objective::LmaxCmax)?;
    let sumc_fmax = Some(Objective::SumcFmax(chosen_by(instance, Cost::ALL)))
        .filter(|_| instance.jobs().len() <= MOST_JOBS_FOR_SUMC_FMAX);
    against(&front, Objective::LmaxCmax)
        .or_else(|| against(&front, Objective::Lmax))
        .or_else(|| test(sum_for(instance)))
        .or_else(|| test(sumc_fmax?))
}

fn fault(
    algorithm: &dyn Algorithm,
    instance: &Instance,
    objective: Objective,
    truth: &Outcome,
    proofs: &AtomicU64,
) -> Option<String> {
    let name = algorithm.name();
    let found = outcome(algorithm, instance, objective)?;
    if let Some(breakdown) = breakdown(name, &found) {
        return Some(breakdown);
    }
    if matches!(found.status, Status::Optimal | Status::Infeasible) {
        proofs.fetch_add(1, Ordering::Relaxed);
        if let Trial::Failed(difference) = judge(name, &found, truth, objective) {
            return Some(difference);
        }
    }
    let optimum = truth.best_cost()?;
    if let Some((best, error_bound)) = found.best_cost().zip(found.error_bound)
        && best - optimum > error_bound
    {
        return Some(format!("{name} misses by more than its error bound"));
    }
    (found.lower_bound? > optimum).then(|| format!("{name} gives too high a bound"))
}
