//! How a claim is checked: the instances that it speaks of, and the test on each.

use std::collections::HashSet;

use schedlab::areas::Area;
use schedlab::{Instance, Job, Objective, Time};
use schedlab_base::error::Result;

use super::growth::{Growth, WorkBound};
use crate::assumptions::Assumptions;
use crate::comparison::true_front;
use crate::finding::{Finding, Trial};
use crate::search::Search;
use crate::space::{Source, Space};

/// The most jobs where the exhaustive oracle gives the truth.
const MOST_JOBS: usize = 8;
/// The most jobs where a test looks at every permutation.
const MOST_JOBS_PERMUTED: usize = 5;

/// How hard the search tries for each claim.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The instances that are drawn at random.
    pub tries: u64,
    /// The further instances in a climb, if none of those fails.
    pub climb: u64,
    pub seed: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Check {
    Drawn(Drawn, fn(&Instance) -> Trial),
    Given(Given, fn(&Instance) -> Trial),
    Work(WorkBound),
}

/// Instances that the paper prints, or that we built because random ones are too tame.
#[derive(Clone, Copy)]
pub(super) struct Given {
    pub source: &'static str,
    pub instances: fn() -> Vec<Instance>,
}

/// Random instances, and those that a climb reaches from them.
#[derive(Clone, Copy)]
pub(super) struct Drawn {
    pub families: &'static [&'static str],
    /// Parameters that are not varied.
    pub settings: &'static [(&'static str, &'static str)],
    pub most_jobs: usize,
    pub heaviest_weight: i64,
    /// With `assumes`, the paper's assumptions as printed. Climbing and shrinking keep them.
    pub area: Option<Area>,
    pub assumes: fn(&Instance) -> bool,
    /// Whether the paper leaves no choice open on this instance, so that no rule for ties can save it.
    pub is_free_of_ties: fn(&Instance) -> bool,
    /// What the climb raises, because a counterexample is likelier where it is high.
    pub guide: fn(&Instance) -> f64,
}

impl Drawn {
    /// Without assumptions, for a statement in which only equal due dates leave a choice open.
    pub(super) const fn from(families: &'static [&'static str]) -> Self {
        Self {
            families,
            settings: &[],
            most_jobs: MOST_JOBS,
            heaviest_weight: 1,
            area: None,
            assumes: |_| true,
            is_free_of_ties: |instance| all_differ(instance, |job| job.due),
            guide: |instance| true_front(instance, Objective::LmaxCmax).len() as f64,
        }
    }

    /// The same, with few enough jobs to look at every permutation.
    pub(super) const fn permuted(self) -> Self {
        Self {
            most_jobs: MOST_JOBS_PERMUTED,
            ..self
        }
    }

    fn space(&self, seed: u64) -> Space<'static> {
        let family =
            |name: &&str| schedlab_generators::by_name(name).expect("it is in the registry");
        let setting = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
        // No claim is held to more than its authors meant: jobs take time, and start at 0 or later.
        let mut assumptions = Assumptions::usual(1, self.heaviest_weight).with_negative_due_dates();
        assumptions.areas.extend(self.area);
        Space {
            source: Source::Roughened(
                self.families.iter().map(family).collect(),
                self.settings.iter().map(setting).collect(),
            ),
            sizes: 2..=self.most_jobs,
            assumptions,
            seed,
        }
    }

    fn run(&self, test: fn(&Instance) -> Trial, effort: Effort) -> Result<Finding> {
        let search = Search::unlimited(self.space(effort.seed));
        let search_where = |is_wanted: fn(&Instance) -> bool| {
            let test = |instance: &Instance| {
                if (self.assumes)(instance) && is_wanted(instance) {
                    test(instance)
                } else {
                    Trial::Outside
                }
            };
            search.counterexample(effort.tries, effort.climb, &test, &self.guide)
        };
        let mut finding = search_where(|_| true)?;
        if let Some((instance, _)) = &finding.counterexample
            && !(self.is_free_of_ties)(instance)
            && let Some(better) = search_where(self.is_free_of_ties)?.counterexample
        {
            finding.counterexample = Some(better);
        }
        Ok(finding)
    }
}

impl Given {
    fn run(&self, test: fn(&Instance) -> Trial) -> Finding {
        let mut finding = Finding::new(self.source.to_owned());
        for instance in (self.instances)() {
            match test(&instance) {
                Trial::Outside => {}
                Trial::Held { .. } => finding.add_drawn(&instance),
                Trial::Failed(found) => {
                    finding.add_drawn(&instance);
                    finding.counterexample = Some((instance, found));
                    break;
                }
            }
        }
        finding
    }
}

impl Check {
    pub(super) fn run(&self, effort: Effort) -> Result<(Finding, Option<Growth>)> {
        Ok(match self {
            Self::Drawn(drawn, test) => (drawn.run(*test, effort)?, None),
            Self::Given(given, test) => (given.run(*test), None),
            Self::Work(bound) => {
                let (finding, growth) = bound.run();
                (finding, Some(growth))
            }
        })
    }
}

/// Whether no two jobs have the same `value`.
pub(super) fn all_differ(instance: &Instance, value: fn(&Job) -> Time) -> bool {
    let mut seen = HashSet::new();
    instance.jobs().iter().all(|job| seen.insert(value(job)))
}
