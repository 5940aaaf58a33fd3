//! Compares every algorithm with `exhaustive` on small instances.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

use schedlab::{Algorithm, Cost, Instance, Objective, Outcome, Status, algorithms};

use super::disagreement_on;
use schedlab_base::error::Result;
use schedlab_base::units::counted;
use schedlab_search::comparison::{built_in, judge, outcome};
use schedlab_search::sampler::Sampler;
use schedlab_search::search::{Trial, search};

/// The oracle for sums is much slower, so larger instances go without.
const MOST_JOBS_FOR_SUMS: usize = 7;

pub(super) fn verify(sampler: &Sampler, count: u64, out: &mut dyn Write) -> Result<()> {
    let proofs = AtomicU64::new(0);
    let finding = search(sampler, count, None, &|instance| {
        Trial::of(disagreement(instance, &proofs))
    });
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
            .filter(|algorithm| algorithm.name() != oracle.name());
        let found =
            others.find_map(|&algorithm| fault(algorithm, instance, objective, truth, proofs))?;
        Some(format!("{objective:?}: {found}"))
    };
    let front = outcome(oracle, instance, Objective::LmaxCmax)?;
    let found = against(&front, Objective::LmaxCmax).or_else(|| against(&front, Objective::Lmax));
    if found.is_some() || instance.jobs().len() > MOST_JOBS_FOR_SUMS {
        return found;
    }
    let cost = Cost::ALL[instance.jobs()[0].due.unsigned_abs() as usize % Cost::ALL.len()];
    let sums = Objective::SumcFmax(cost);
    against(&outcome(oracle, instance, sums)?, sums)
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
    if found.status == Status::Failed {
        return Some(format!(
            "{name} failed: {}",
            found.reason.unwrap_or_default()
        ));
    }
    if matches!(found.status, Status::Optimal | Status::Infeasible) {
        proofs.fetch_add(1, Ordering::Relaxed);
        if let Trial::Failed(difference) = judge(name, &found, truth, objective) {
            return Some(difference);
        }
    }
    (found.lower_bound? > truth.best_cost()?).then(|| format!("{name} gives too high a bound"))
}
