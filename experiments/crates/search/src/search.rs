//! Tries instances in a fixed order until one fails a test, and makes that one small.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;
use std::time::Instant;

use rayon::prelude::*;
use schedlab::Instance;

use super::sampler::Sampler;
use super::shrink::shrink;

const BATCH: u64 = 256;
/// The further trials for a counterexample with fewer jobs.
const TRIALS_FOR_FEWER_JOBS: u64 = 10_000;

/// What a test says of one instance.
pub enum Trial {
    /// The statement does not speak of this instance.
    Outside,
    Held,
    /// With what was found.
    Failed(String),
}

impl Trial {
    pub fn of(failure: Option<String>) -> Self {
        failure.map_or(Self::Held, Self::Failed)
    }

    fn failure(self) -> Option<String> {
        if let Self::Failed(found) = self {
            Some(found)
        } else {
            None
        }
    }
}

pub struct Finding {
    /// The instances that the test applied to, up to the first counterexample.
    pub tried: u64,
    /// How many of them differ in more than the order of their jobs.
    pub distinct: usize,
    /// The fewest and the most jobs among them.
    pub sizes: Option<RangeInclusive<usize>>,
    /// With what was found on it.
    pub counterexample: Option<(Instance, String)>,
}

/// The instances that a test has applied to.
#[derive(Default)]
pub struct Sample {
    tried: u64,
    fingerprints: HashSet<u64>,
    sizes: Option<RangeInclusive<usize>>,
}

impl Sample {
    pub fn add(&mut self, instance: &Instance) {
        let hash = |job| {
            let mut hasher = DefaultHasher::new();
            Hash::hash(job, &mut hasher);
            hasher.finish()
        };
        // A sum does not depend on the order of the jobs.
        let fingerprint = instance.jobs().iter().map(hash).fold(0, u64::wrapping_add);
        self.fingerprints.insert(fingerprint);
        self.tried += 1;
        let size = instance.jobs().len();
        let sizes = self.sizes.take().unwrap_or(size..=size);
        self.sizes = Some(size.min(*sizes.start())..=size.max(*sizes.end()));
    }

    pub fn finding(self, counterexample: Option<(Instance, String)>) -> Finding {
        Finding {
            tried: self.tried,
            distinct: self.fingerprints.len(),
            sizes: self.sizes,
            counterexample,
        }
    }
}

/// The result does not depend on the number of threads.
pub fn search(
    sampler: &Sampler,
    trials: u64,
    deadline: Option<Instant>,
    test: &(impl Fn(&Instance) -> Trial + Sync),
) -> Finding {
    let (sample, failing) = first_failing(sampler, trials, deadline, test);
    let fails = |instance: &Instance| test(instance).failure().is_some();
    let mut smallest = failing.map(|instance| shrink(instance, &fails));
    // Shrinking can end at a local minimum, so fewer jobs get a search of their own.
    while let Some(size @ 2..) = smallest.as_ref().map(|instance| instance.jobs().len())
        && let fewer = (Sampler {
            sizes: size - 1..=size - 1,
            ..sampler.clone()
        })
        && let (_, Some(instance)) =
            first_failing(&fewer, TRIALS_FOR_FEWER_JOBS.min(trials), deadline, test)
    {
        smallest = Some(shrink(instance, &fails));
    }
    sample.finding(
        smallest.and_then(|instance| test(&instance).failure().map(|found| (instance, found))),
    )
}

fn first_failing(
    sampler: &Sampler,
    trials: u64,
    deadline: Option<Instant>,
    test: &(impl Fn(&Instance) -> Trial + Sync),
) -> (Sample, Option<Instance>) {
    let mut sample = Sample::default();
    let mut drawn = 0;
    // A test that applies to few instances, or to none, must still end.
    while sample.tried < trials
        && drawn < trials.saturating_mul(20)
        && deadline.is_none_or(|end| drawn == 0 || Instant::now() < end)
    {
        let outcome = |trial| {
            sampler
                .instance(trial)
                .map(|instance| (test(&instance), instance))
        };
        let batch: Vec<_> = (drawn..drawn + BATCH)
            .into_par_iter()
            .filter_map(outcome)
            .collect();
        drawn += BATCH;
        for (trial, instance) in batch {
            match trial {
                _ if sample.tried == trials => break,
                Trial::Outside => {}
                Trial::Held => sample.add(&instance),
                Trial::Failed(_) => {
                    sample.add(&instance);
                    return (sample, Some(instance));
                }
            }
        }
    }
    (sample, None)
}
