//! The instances that a claim speaks of, and the search among them.

use std::collections::HashSet;

use schedlab::{Instance, Job, Time};

use crate::sampler::Sampler;
use crate::search::{Finding, Sample, Trial, search};

/// The most jobs where the exhaustive oracle gives the truth.
pub(super) const MOST_JOBS: usize = 8;
/// The most jobs where a test looks at every permutation.
pub(super) const MOST_JOBS_PERMUTED: usize = 5;

#[derive(Clone, Copy)]
pub enum Scope {
    Drawn(Drawn),
    /// Instances that the paper prints, or that we built because random ones are too tame.
    Given {
        source: &'static str,
        instances: fn() -> Vec<Instance>,
    },
}

/// Random instances.
#[derive(Clone, Copy)]
pub struct Drawn {
    pub families: &'static [&'static str],
    /// Parameters that are not varied.
    pub settings: &'static [(&'static str, &'static str)],
    pub most_jobs: usize,
    /// The paper's assumptions as printed. A counterexample keeps them while it is shrunk.
    pub assumes: fn(&Instance) -> bool,
    /// Whether the paper leaves no choice open on this instance, so that no rule for ties can save it.
    pub is_free_of_ties: fn(&Instance) -> bool,
}

impl Drawn {
    /// Without assumptions, for a statement in which only equal due dates leave a choice open.
    pub const fn from(families: &'static [&'static str]) -> Self {
        Self {
            families,
            settings: &[],
            most_jobs: MOST_JOBS,
            assumes: |_| true,
            is_free_of_ties: |instance| all_differ(instance, |job| job.due),
        }
    }

    /// The same, with few enough jobs to look at every permutation.
    pub const fn permuted(self) -> Self {
        Self {
            most_jobs: MOST_JOBS_PERMUTED,
            ..self
        }
    }

    fn check(&self, test: fn(&Instance) -> Trial, trials: u64, seed: u64) -> Finding {
        let family =
            |name: &&str| schedlab_generators::by_name(name).expect("it is in the registry");
        let setting = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
        let sampler = Sampler {
            families: self.families.iter().map(family).collect(),
            fixed: self.settings.iter().map(setting).collect(),
            sizes: 2..=self.most_jobs,
            seed,
        };
        let search_where = |is_wanted: fn(&Instance) -> bool| {
            search(&sampler, trials, None, &|instance| {
                // No claim is held to more than its authors meant: jobs take time, and start at 0 or later.
                let is_usual = |job: &Job| job.processing > 0 && job.release >= 0;
                if instance.jobs().iter().all(is_usual)
                    && (self.assumes)(instance)
                    && is_wanted(instance)
                {
                    test(instance)
                } else {
                    Trial::Outside
                }
            })
        };
        let mut finding = search_where(|_| true);
        if let Some((instance, _)) = &finding.counterexample
            && !(self.is_free_of_ties)(instance)
            && let Some(better) = search_where(self.is_free_of_ties).counterexample
        {
            finding.counterexample = Some(better);
        }
        finding
    }
}

impl Scope {
    /// Where the instances come from, in a few words.
    pub fn source(&self) -> String {
        match self {
            Self::Drawn(drawn) => drawn.families.join(", "),
            Self::Given { source, .. } => (*source).to_owned(),
        }
    }

    pub(super) fn check(&self, test: fn(&Instance) -> Trial, trials: u64, seed: u64) -> Finding {
        let instances = match self {
            Self::Drawn(drawn) => return drawn.check(test, trials, seed),
            Self::Given { instances, .. } => instances(),
        };
        let mut sample = Sample::default();
        for instance in instances {
            match test(&instance) {
                Trial::Outside => {}
                Trial::Held => sample.add(&instance),
                Trial::Failed(found) => {
                    sample.add(&instance);
                    return sample.finding(Some((instance, found)));
                }
            }
        }
        sample.finding(None)
    }
}

/// Whether no two jobs have the same `value`.
pub(super) fn all_differ(instance: &Instance, value: fn(&Job) -> Time) -> bool {
    let mut seen = HashSet::new();
    instance.jobs().iter().all(|job| seen.insert(value(job)))
}
