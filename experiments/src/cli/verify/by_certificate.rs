//! Tests `exact` and `lazarev` on instances that are too large for the oracle.
//!
//! Each solves an instance and its [variants](super::variants). No run may have a schedule that another has
//! proved impossible, and the search for a certificate must not find one either.

use std::io::Write;

use rayon::prelude::*;
use schedlab::certificate::{Certification, Shortfall, certify};
use schedlab::{Instance, Objective, Options, Outcome, Problem, Status, Values};

use super::disagreement_on;
use super::variants::Variant;
use schedlab_base::error::Result;
use schedlab_base::units::counted;
use schedlab_formats::output::text::table;
use schedlab_search::comparison::{built_in, front_text, values};
use schedlab_search::sampler::Sampler;

const ALGORITHMS: [&str; 2] = ["exact", "lazarev"];
const BATCH: usize = 64;
/// Shrinking a counterexample ends after this many tests.
const MOST_TESTS_TO_SHRINK: usize = 1000;

#[derive(Clone, Copy, Default)]
struct Tally {
    instances: u64,
    /// The instances whose front was proved, or failing that their least Lmax.
    proved: u64,
    certified: u64,
    /// The runs that claimed an optimum, on instances and their variants.
    proofs: u64,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.instances += other.instances;
        self.proved += other.proved;
        self.certified += other.certified;
        self.proofs += other.proofs;
    }
}

/// The result does not depend on the number of threads.
pub(super) fn verify(
    sampler: &Sampler,
    count: u64,
    work_limit: u64,
    out: &mut dyn Write,
) -> Result<()> {
    let mut options = Options::default();
    options.work_limit = Some(work_limit);
    let family_of = |trial: u64| (trial % sampler.families.len() as u64) as usize;
    let mut tallies = vec![Tally::default(); sampler.families.len()];
    for first in (0..count).step_by(BATCH) {
        let test_trial = |trial| {
            let instance = draw(sampler, trial)?;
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
                    let family = sampler.families[family_of(trial)].name();
                    let origin = format!(
                        "instance {}, of {family} with {} jobs",
                        trial + 1,
                        instance.jobs().len()
                    );
                    let (smaller, found) = shrink(instance, found, &options);
                    let size = counted(smaller.jobs().len(), "job");
                    return Err(disagreement_on(
                        &smaller,
                        &format!("{origin}, cut down to {size}: {found}"),
                    ));
                }
            }
        }
    }
    write_tallies(sampler, &tallies, out)
}

/// Every doubling of the size is as likely as the next.
fn draw(sampler: &Sampler, trial: u64) -> Option<Instance> {
    const SHARES: u64 = 1 << 20;
    let share = sampler.draw(trial, "size", SHARES) as f64 / SHARES as f64;
    let least = *sampler.sizes.start() as f64;
    let beyond = *sampler.sizes.end() as f64 + 1.0;
    let size = (least * (beyond / least).powf(share)) as usize;
    Sampler {
        sizes: size..=size,
        ..sampler.clone()
    }
    .instance(trial)
}

fn write_tallies(sampler: &Sampler, tallies: &[Tally], out: &mut dyn Write) -> Result<()> {
    let mut total = Tally::default();
    let mut rows = vec![
        ["family", "instances", "proved", "certified"]
            .map(String::from)
            .to_vec(),
    ];
    for (family, tally) in sampler
        .families
        .iter()
        .zip(tallies)
        .filter(|(_, tally)| tally.instances > 0)
    {
        total.add(*tally);
        let counts =
            [tally.instances, tally.proved, tally.certified].map(|count| count.to_string());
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
        sampler.sizes.start(),
        sampler.sizes.end(),
        counted(total.proofs, "proof"),
        total.proved,
        total.certified
    )?;
    Ok(writeln!(out, "{}", table(rows, |column| column > 0))?)
}

struct Run {
    algorithm: &'static str,
    variant: Variant,
    objective: Objective,
    outcome: Outcome,
}

impl Run {
    fn new(
        algorithm: &'static str,
        variant: Variant,
        instance: &Instance,
        objective: Objective,
        options: &Options,
    ) -> Result<Self, String> {
        let failed = |cause: String| {
            format!(
                "{algorithm} failed on the {} instance: {cause}",
                variant.name()
            )
        };
        let problem =
            Problem::new(instance, objective).map_err(|cause| failed(cause.to_string()))?;
        let outcome = schedlab_base::panics::caught(|| {
            schedlab::solve(built_in(algorithm), &problem, options)
        })
        .map_err(failed)?;
        if outcome.status == Status::Failed {
            return Err(failed(outcome.reason.unwrap_or_default()));
        }
        Ok(Self {
            algorithm,
            variant,
            objective,
            outcome,
        })
    }

    fn is_proof(&self) -> bool {
        self.outcome.status == Status::Optimal
    }

    fn name(&self) -> String {
        format!(
            "{} for {} on the {} instance",
            self.algorithm,
            self.objective,
            self.variant.name()
        )
    }

    /// In the original's terms.
    fn points(&self) -> Vec<Values> {
        values(&self.outcome)
            .into_iter()
            .filter_map(|values| self.variant.original_values(values))
            .collect()
    }

    /// What `other` has found although this run has ruled it out.
    fn contradiction(&self, other: &Self) -> Option<String> {
        let bound = self.variant.original_lmax(self.outcome.lower_bound?);
        let reached = other.variant.original_lmax(other.outcome.best_cost()?);
        if reached < bound {
            return Some(format!(
                "{} rules out an Lmax below {bound}, but {} reaches {reached}",
                self.name(),
                other.name()
            ));
        }
        if !self.is_proof() || self.objective != Objective::LmaxCmax {
            return None;
        }
        let front = self.points();
        let is_covered = |point: &Values| {
            let no_later =
                &front[..front.partition_point(|kept| kept.completion <= point.completion)];
            no_later.last().is_some_and(|kept| kept.covers(*point))
        };
        let missed = other
            .points()
            .into_iter()
            .find(|point| !is_covered(point))?;
        Some(format!(
            "{} proves the front {}, but {} finds {}",
            self.name(),
            front_text(&front),
            other.name(),
            front_text(&[missed])
        ))
    }
}

/// Fails with the disagreement that it finds.
fn test(instance: &Instance, options: &Options) -> Result<Tally, String> {
    let runs = all_runs(instance, options)?;
    let given = |run: &&Run| run.is_proof() && run.variant == Variant::Original;
    let strongest = runs
        .iter()
        .filter(given)
        .min_by_key(|run| run.objective == Objective::Lmax);
    let is_certified = strongest
        .map(|run| is_certified(instance, run, options))
        .transpose()?;
    for run in &runs {
        if let Some(found) = runs.iter().find_map(|other| run.contradiction(other)) {
            return Err(found);
        }
    }
    Ok(Tally {
        instances: 1,
        proved: is_certified.is_some().into(),
        certified: (is_certified == Some(true)).into(),
        proofs: runs.iter().filter(|run| run.is_proof()).count() as u64,
    })
}

/// An algorithm goes on to the variants with the stronger objective that it proves on the given instance.
fn all_runs(instance: &Instance, options: &Options) -> Result<Vec<Run>, String> {
    let changed = Variant::CHANGED.map(|variant| Some((variant, variant.of(instance)?)));
    let mut runs = Vec::new();
    for algorithm in ALGORITHMS {
        let mut proved = None;
        for objective in [Objective::Lmax, Objective::LmaxCmax] {
            let run = Run::new(algorithm, Variant::Original, instance, objective, options)?;
            let is_cut_off = run.outcome.status == Status::Limit;
            proved = run.is_proof().then_some(objective).or(proved);
            runs.push(run);
            if is_cut_off {
                break;
            }
        }
        let Some(proved) = proved else {
            continue;
        };
        for (variant, changed) in changed.iter().flatten() {
            let objective = if *variant == Variant::Mirrored {
                Objective::Lmax
            } else {
                proved
            };
            runs.push(Run::new(algorithm, *variant, changed, objective, options)?);
        }
    }
    Ok(runs)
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

/// Drops ever shorter runs of jobs while some disagreement remains.
fn shrink(mut instance: Instance, mut found: String, options: &Options) -> (Instance, String) {
    let mut run = instance.jobs().len() / 2;
    let mut kept = 0;
    for _ in 0..MOST_TESTS_TO_SHRINK {
        let jobs = instance.jobs();
        if kept + run > jobs.len() {
            run = run.min(jobs.len()) / 2;
            kept = 0;
        }
        if run == 0 {
            break;
        }
        if let Ok(rest) = Instance::new([&jobs[..kept], &jobs[kept + run..]].concat())
            && let Err(still_found) = test(&rest, options)
        {
            instance = rest;
            found = still_found;
        } else {
            kept += run;
        }
    }
    (instance, found)
}
