//! Tests the exact algorithms on instances that are too large for the oracle.
//!
//! Each solves an instance and its [variants](super::variants). No run may have a schedule that another has
//! proved impossible, and the search for a certificate must not find one either. The sums have no
//! certificates, so there the heuristics' schedules stand against the proofs.

use std::cell::Cell;
use std::io::Write;

use rayon::prelude::*;
use schedlab::certificate::{Certification, Shortfall, certify};
use schedlab::{Instance, Options, Problem};
use schedlab_base::error::Result;
use schedlab_base::units::counted;
use schedlab_formats::output::text::table;
use schedlab_generators::Family;

use super::disagreement::disagreement_on;
use super::runs::{Run, contradiction, runs_for_a_sum, runs_for_lateness};
use super::variants::Variant;
use crate::assumptions::Assumptions;
use crate::comparison::front_text;
use crate::shrink::shrink;
use crate::space::Space;

const BATCH: usize = 64;
/// Shrinking a counterexample ends after this many tests.
const MOST_TESTS_TO_SHRINK: usize = 1000;

#[derive(Clone, Copy, Default)]
struct Tally {
    instances: u64,
    /// The instances whose front was proved, or failing that their least Lmax.
    proved: u64,
    certified: u64,
    /// The instances whose least sum was proved.
    sums_proved: u64,
    /// The runs that claimed an optimum, on instances and their variants.
    proofs: u64,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.instances += other.instances;
        self.proved += other.proved;
        self.certified += other.certified;
        self.sums_proved += other.sums_proved;
        self.proofs += other.proofs;
    }
}

/// The result does not depend on the number of threads.
pub(super) fn verify(
    space: &Space<'_>,
    families: &[&Family],
    count: u64,
    work_limit: u64,
    out: &mut dyn Write,
) -> Result<()> {
    let mut options = Options::default();
    options.work_limit = Some(work_limit);
    let family_of = |trial: u64| (trial % families.len() as u64) as usize;
    let mut tallies = vec![Tally::default(); families.len()];
    for first in (0..count).step_by(BATCH) {
        let test_trial = |trial| {
            let instance = draw(space, trial)?;
            Some((
                trial,
                test(&instance, &options).map_err(|found| (instance, found)),
            ))
        };
        let trials = first..count.min(first.saturating_add(BATCH as u64));
        let batch: Vec<_> = trials.into_par_iter().filter_map(test_trial).collect();
        for (trial, result) in batch {
            match result {
                Ok(tally) => tallies[family_of(trial)].add(tally),
                Err((instance, found)) => {
                    let family = families[family_of(trial)].name();
                    let origin = format!(
                        "instance {}, of {family} with {} jobs",
                        trial + 1,
                        instance.jobs().len()
                    );
                    let (smaller, found) = shrunk(instance, found, &options);
                    let size = counted(smaller.jobs().len(), "job");
                    return Err(disagreement_on(
                        &smaller,
                        &format!("{origin}, cut down to {size}: {found}"),
                    ));
                }
            }
        }
    }
    write_tallies(space, families, &tallies, out)
}

/// Every doubling of the size is as likely as the next.
fn draw(space: &Space<'_>, trial: u64) -> Option<Instance> {
    const SHARES: u64 = 1 << 20;
    let share = space.draw(trial, "size", SHARES) as f64 / SHARES as f64;
    let least = *space.sizes.start() as f64;
    let beyond = *space.sizes.end() as f64 + 1.0;
    let size = (least * (beyond / least).powf(share)) as usize;
    // Only a user's family can fail.
    space.with_size(size).instance(trial).ok()?
}

fn write_tallies(
    space: &Space<'_>,
    families: &[&Family],
    tallies: &[Tally],
    out: &mut dyn Write,
) -> Result<()> {
    let mut total = Tally::default();
    let mut rows = vec![
        ["family", "instances", "proved", "certified", "sum proved"]
            .map(String::from)
            .to_vec(),
    ];
    for (family, tally) in families
        .iter()
        .zip(tallies)
        .filter(|(_, tally)| tally.instances > 0)
    {
        total.add(*tally);
        let counts = [
            tally.instances,
            tally.proved,
            tally.certified,
            tally.sums_proved,
        ]
        .map(|count| count.to_string());
        rows.push(
            [family.name().to_owned()]
                .into_iter()
                .chain(counts)
                .collect(),
        );
    }
    writeln!(
        out,
        "No disagreement on {} of {} to {} jobs and their variants ({}). Within the work limit, {} were proved and {} of those certified.",
        counted(total.instances, "instance"),
        space.sizes.start(),
        space.sizes.end(),
        counted(total.proofs, "proof"),
        total.proved,
        total.certified
    )?;
    Ok(writeln!(out, "{}", table(rows, |column| column > 0))?)
}

/// Fails with the disagreement that it finds.
fn test(instance: &Instance, options: &Options) -> Result<Tally, String> {
    let runs = runs_for_lateness(instance, options)?;
    let sums = runs_for_a_sum(instance, options)?;
    let given = |run: &&Run| run.is_proof() && run.variant == Variant::Original;
    let strongest = runs
        .iter()
        .filter(given)
        .min_by_key(|run| !run.objective.is_front());
    let is_certified = strongest
        .map(|run| is_certified(instance, run, options))
        .transpose()?;
    if let Some(found) = contradiction(&runs).or_else(|| contradiction(&sums)) {
        return Err(found);
    }
    Ok(Tally {
        instances: 1,
        proved: is_certified.is_some().into(),
        certified: (is_certified == Some(true)).into(),
        sums_proved: sums.iter().any(Run::is_proof).into(),
        proofs: runs
            .iter()
            .chain(&sums)
            .filter(|run| run.is_proof())
            .count() as u64,
    })
}

fn is_certified(instance: &Instance, run: &Run, options: &Options) -> Result<bool, String> {
    let problem = Problem::new(instance, run.objective).map_err(|cause| cause.to_string())?;
    let certification =
        schedlab_base::panics::caught(|| certify(&problem, &run.outcome.points, options));
    match certification
        .map_err(|cause| format!("the search for a certificate broke down: {cause}"))?
    {
        Certification::Certified => Ok(true),
        Certification::Uncertified(refused @ Shortfall::Refused(_)) => Err(refused.to_string()),
        Certification::Uncertified(_) => Ok(false),
        Certification::Better(order) => {
            let better = schedlab::check(&problem, &order).map_err(|cause| cause.to_string())?;
            Err(format!(
                "{} proves {} as (cmax, lmax), but the search for a certificate finds {}",
                run.name(),
                front_text(&run.points()),
                front_text(&[better])
            ))
        }
    }
}

fn shrunk(instance: Instance, found: String, options: &Options) -> (Instance, String) {
    let tests = Cell::new(0);
    let disagreement = |smaller: &Instance| {
        tests.set(tests.get() + 1);
        test(smaller, options).err()
    };
    shrink((instance, found), &Assumptions::NONE, disagreement, || {
        tests.get() >= MOST_TESTS_TO_SHRINK
    })
}
