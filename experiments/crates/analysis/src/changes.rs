//! Pairs the runs of two results folders by instance, and tests what changed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use schedlab::{Objective, Status};
use schedlab_base::error::Result;
use schedlab_base::units::Amount;
use schedlab_results::identity::{Identity, Numbering};
use schedlab_results::indicators::{hypervolume_normalised, igd_plus, non_dominated};

use crate::results::{Results, Run};
use crate::selection::grouped;
use crate::significance::{
    SIGNIFICANCE_LEVEL, SignedRank, difference, holm_among, instances_needed,
};
use crate::statistics::{Estimate, mean, mean_with_interval, median};

type Front = Vec<(i64, i64)>;

/// Two measurements of the same program differ by this much on any machine.
pub const LEAST_CHANGE_OF_TIME: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// The least cost.
    Cost,
    /// This and the next are normalised by the front of all runs in both folders.
    IgdPlus,
    Hypervolume,
    Proofs,
    /// Runs that gave no answer: they failed, declined, or were cut off before any schedule.
    Failures,
    Time,
    Work,
}

/// One aspect of one algorithm on one family. Negative differences are changes for the better.
pub struct Change {
    /// In the new results, as is the algorithm.
    pub family: usize,
    pub algorithm: usize,
    pub aspect: Aspect,
    pub test: SignedRank,
    pub adjusted_p: f64,
    /// For time and work: the geometric mean of new over old.
    pub ratio: Option<Estimate>,
    /// The same program did the same work under the same conditions, so only the machine's load differed.
    is_mere_load: bool,
}

pub struct Comparison {
    pub changes: Vec<Change>,
    /// Counts of distinct instances.
    pub shared: usize,
    pub only_old: usize,
    pub only_new: usize,
}

/// The runs of one algorithm on one distinct instance under one objective, in one of the folders.
struct Side<'a> {
    folder: &'a Folder,
    runs: Vec<&'a Run>,
}

/// A folder's results, with what only a comparison needs.
pub struct Folder {
    pub results: Results,
    /// For each case.
    identities: Vec<Identity>,
    /// For each case, the least cost of any run.
    best: Vec<Option<Amount>>,
    /// For each row of the frame. Empty unless the objective asks for a front.
    fronts: Vec<Front>,
}

impl Folder {
    pub fn load(path: &Path) -> Result<Self> {
        let mut identities = Vec::new();
        let mut best = Vec::new();
        let mut fronts = Vec::new();
        let results = Results::load_visiting(path, |record, judgement| {
            let decimals = record.instance.cost_decimals;
            let is_front = record.instance.objective().is_front();
            identities.push(Identity::of(&record.instance));
            best.push(judgement.best.map(|scaled| Amount { scaled, decimals }));
            for (_, run) in &record.runs {
                fronts.push(if is_front {
                    run.points.clone()
                } else {
                    Front::new()
                });
            }
        })?;
        Ok(Self {
            results,
            identities,
            best,
            fronts,
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Task<'a> {
    instance: usize,
    objective: Objective,
    algorithm: &'a str,
}

impl Comparison {
    pub fn of(old: &Folder, new: &Folder) -> Self {
        let mut numbering = Numbering::default();
        let mut numbers = |folder: &Folder| -> Vec<usize> {
            folder
                .identities
                .iter()
                .map(|&identity| numbering.number(identity))
                .collect()
        };
        let old_numbers = numbers(old);
        let new_numbers = numbers(new);
        let references = references([(old, &old_numbers), (new, &new_numbers)]);
        let mut old_sides: HashMap<Task<'_>, Side<'_>> = sides(old, &old_numbers).collect();
        let mut differences: BTreeMap<((usize, usize), Aspect), Vec<f64>> = BTreeMap::new();
        let mut shared = BTreeSet::new();
        for (task, after) in sides(new, &new_numbers) {
            let Some(before) = old_sides.remove(&task) else {
                continue;
            };
            if before.is_declined() && after.is_declined() {
                continue;
            }
            shared.insert(task.instance);
            let group = (
                new.results.setting_of(after.runs[0]).family,
                after.runs[0].algorithm(),
            );
            for (aspect, difference) in
                after.differences_from(&before, &references[&(task.instance, task.objective)])
            {
                differences
                    .entry((group, aspect))
                    .or_default()
                    .push(difference);
            }
        }
        let change = |(((family, algorithm), aspect), differences): (_, Vec<f64>)| {
            let is_ratio = matches!(aspect, Aspect::Time | Aspect::Work);
            let logarithm = mean_with_interval(&differences).filter(|_| is_ratio);
            Change {
                family,
                algorithm,
                aspect,
                test: SignedRank::of(&differences),
                adjusted_p: 1.0,
                is_mere_load: false,
                ratio: logarithm.map(|logarithm| logarithm.map(f64::exp)),
            }
        };
        let mut changes: Vec<Change> = differences.into_iter().map(change).collect();
        if is_same_program(&old.results, &new.results) {
            for place in 1..changes.len() {
                let [time, work] = &mut changes[place - 1..=place] else {
                    continue;
                };
                time.is_mere_load = work.aspect == Aspect::Work && !work.has_moved();
            }
        }
        // A row of nothing but ties tests nothing, and so does not count in the correction.
        let tested: Vec<&mut Change> = changes
            .iter_mut()
            .filter(|change| change.has_moved())
            .collect();
        let adjusted = holm_among(tested.iter().map(|change| change.test.p), tested.len());
        for (change, adjusted_p) in tested.into_iter().zip(adjusted) {
            change.adjusted_p = adjusted_p;
        }
        Self {
            changes,
            shared: shared.len(),
            only_old: old.results.distinct_instances.saturating_sub(shared.len()),
            only_new: new.results.distinct_instances.saturating_sub(shared.len()),
        }
    }

    /// How many instances a test would need, if something changed but no test has that many.
    pub fn instances_lacking(&self) -> Option<usize> {
        let tested = || self.changes.iter().filter(|change| change.has_moved());
        let most = tested().map(|change| change.test.count()).max()?;
        Some(instances_needed(tested().count())).filter(|&needed| most < needed)
    }
}

impl Change {
    pub fn has_moved(&self) -> bool {
        self.test.zero < self.test.count()
    }

    /// Whether it is for the better, if the test shows a change that matters.
    pub fn direction(&self) -> Option<bool> {
        let is_slight = |ratio: Estimate| ratio.value.ln().abs() < LEAST_CHANGE_OF_TIME.ln_1p();
        let is_noise =
            self.aspect == Aspect::Time && (self.is_mere_load || self.ratio.is_none_or(is_slight));
        (self.adjusted_p < SIGNIFICANCE_LEVEL && !is_noise).then_some(self.test.effect < 0.0)
    }
}

/// Whether one build without local changes ran both, on the same processor and as many threads.
fn is_same_program(old: &Results, new: &Results) -> bool {
    let builds = &new.conditions.builds;
    let is_known = |build: &Option<String>| {
        build
            .as_ref()
            .is_some_and(|build| !build.ends_with("-dirty") && build != "unknown")
    };
    builds.len() == 1
        && builds.keys().all(is_known)
        && builds.keys().eq(old.conditions.builds.keys())
        && new
            .conditions
            .threads
            .keys()
            .eq(old.conditions.threads.keys())
        && new
            .conditions
            .processors
            .keys()
            .eq(old.conditions.processors.keys())
}

/// For each distinct instance and objective, the points of both folders that none dominates.
fn references(folders: [(&Folder, &[usize]); 2]) -> HashMap<(usize, Objective), Front> {
    let mut references: HashMap<(usize, Objective), Front> = HashMap::new();
    for (folder, numbers) in folders {
        for run in &folder.results.runs {
            let key = (
                numbers[run.case()],
                folder.results.setting_of(run).objective,
            );
            references
                .entry(key)
                .or_default()
                .extend(&folder.fronts[run.row()]);
        }
    }
    references
        .into_iter()
        .map(|(key, points)| (key, non_dominated(points)))
        .collect()
}

/// `numbers` gives each case's distinct instance, counted over both folders.
fn sides<'a>(
    folder: &'a Folder,
    numbers: &'a [usize],
) -> impl Iterator<Item = (Task<'a>, Side<'a>)> {
    let results = &folder.results;
    let instances = results.runs.chunk_by(|a, b| a.instance() == b.instance());
    instances.flat_map(move |runs| {
        let groups = grouped(runs, |run| {
            let objective = results.setting_of(run).objective;
            Some((
                objective.name(),
                objective.chosen_cost().map(|cost| cost.name()),
                run.algorithm(),
            ))
        });
        groups.into_values().map(move |runs| {
            let task = Task {
                instance: numbers[runs[0].case()],
                objective: results.setting_of(runs[0]).objective,
                algorithm: results.algorithm_of(runs[0]),
            };
            (task, Side { folder, runs })
        })
    })
}

fn lacks_answer(run: &Run) -> bool {
    run.came_to_nothing() || run.status() == Status::NotApplicable
}

impl Side<'_> {
    fn is_declined(&self) -> bool {
        self.share(|status| status == Status::NotApplicable) == 1.0
    }

    fn mean(&self, measure: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        mean(self.runs.iter().filter_map(|run| measure(run)))
    }

    fn share(&self, holds: impl Fn(Status) -> bool) -> f64 {
        self.mean(|run| Some(holds(run.status()).into()))
            .unwrap_or(0.0)
    }

    /// Measured from `base`, since costs may be too large for a float to hold exactly.
    fn cost(&self, base: Amount) -> Option<f64> {
        self.mean(|run| {
            let best = self.folder.best[run.case()]?;
            let above = if best.decimals == base.decimals {
                let scaled = best.scaled.saturating_sub(base.scaled);
                Amount { scaled, ..best }.to_f64()
            } else {
                best.to_f64() - base.to_f64()
            };
            Some(above + run.gap_to_best()?)
        })
    }

    fn indicator(&self, of: impl Fn(&Front) -> Option<f64>) -> Option<f64> {
        self.mean(|run| of(Some(&self.folder.fronts[run.row()]).filter(|front| !front.is_empty())?))
    }

    fn median(&self, measure: impl Fn(&Run) -> f64) -> Option<f64> {
        let runs = self.runs.iter().filter(|run| !lacks_answer(run));
        median(runs.map(|run| measure(run))).filter(|&middle| middle > 0.0)
    }

    fn differences_from(
        &self,
        before: &Self,
        reference: &Front,
    ) -> impl Iterator<Item = (Aspect, f64)> + use<> {
        let rise = |measure: &dyn Fn(&Self) -> Option<f64>| {
            Some(difference(measure(self)?, measure(before)?))
        };
        let base = before
            .runs
            .iter()
            .find_map(|run| before.folder.best[run.case()]);
        let is_proof = |status| matches!(status, Status::Optimal | Status::Infeasible);
        // Runs that a limit ends on both sides take as long as the limit, whatever their speed.
        let is_cut_off = |side: &Self| side.share(|status| status == Status::Limit) >= 0.5;
        let has_speed = !(is_cut_off(self) && is_cut_off(before));
        let growth = |measure: fn(&Run) -> f64| {
            rise(&|side| side.median(measure).map(f64::ln)).filter(|_| has_speed)
        };
        let differences = [
            (
                Aspect::Cost,
                base.and_then(|base| rise(&|side| side.cost(base))),
            ),
            (
                Aspect::IgdPlus,
                rise(&|side| side.indicator(|front| igd_plus(front, reference))),
            ),
            (
                Aspect::Hypervolume,
                rise(&|side| {
                    side.indicator(|front| Some(1.0 - hypervolume_normalised(front, reference)?))
                }),
            ),
            (
                Aspect::Proofs,
                rise(&|side| Some(1.0 - side.share(is_proof))),
            ),
            (
                Aspect::Failures,
                rise(&|side| side.mean(|run| Some(lacks_answer(run).into()))),
            ),
            (Aspect::Time, growth(|run| run.seconds())),
            (Aspect::Work, growth(|run| run.work() as f64)),
        ];
        differences
            .into_iter()
            .filter_map(|(aspect, difference)| Some((aspect, difference?)))
    }
}
