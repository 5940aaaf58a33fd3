//! Pairs the runs of two results folders by instance, and tests what changed.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use schedlab::{Objective, Status};

use super::identity::Numbering;
use super::results::{Results, Run};
use super::significance::{SIGNIFICANCE_LEVEL, SignedRank, difference, holm};
use super::statistics::{Estimate, mean, mean_with_interval, median};
use schedlab_base::units::Amount;

/// Two measurements of the same program differ by this much on any machine.
pub const LEAST_CHANGE_OF_TIME: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// The least Lmax or fmax.
    Cost,
    Hypervolume,
    /// Stands in for the hypervolume, which format 1 lacks.
    PointsMissed,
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
    results: &'a Results,
    runs: Vec<&'a Run>,
}

#[derive(PartialEq, Eq, Hash)]
struct Task<'a> {
    instance: usize,
    objective: Objective,
    algorithm: &'a str,
}

impl Comparison {
    pub fn of(old: &Results, new: &Results) -> Self {
        let mut numbering = Numbering::default();
        let mut numbers = |results: &Results| -> Vec<usize> {
            results
                .cases
                .iter()
                .map(|case| numbering.number(case.identity))
                .collect()
        };
        let old_numbers = numbers(old);
        let new_numbers = numbers(new);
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
                new.setting_of(after.runs[0]).family,
                after.runs[0].algorithm,
            );
            for (aspect, difference) in after.differences_from(&before) {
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
        if is_same_program(old, new) {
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
        let adjusted = holm(tested.iter().map(|change| change.test.p));
        for (change, adjusted_p) in tested.into_iter().zip(adjusted) {
            change.adjusted_p = adjusted_p;
        }
        Self {
            changes,
            shared: shared.len(),
            only_old: old.distinct_instances.saturating_sub(shared.len()),
            only_new: new.distinct_instances.saturating_sub(shared.len()),
        }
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

fn sides<'a>(
    results: &'a Results,
    numbers: &'a [usize],
) -> impl Iterator<Item = (Task<'a>, Side<'a>)> {
    let instances = results.runs.chunk_by(|a, b| a.instance == b.instance);
    instances.flat_map(move |runs| {
        let groups = super::grouped(runs, |run| {
            let objective = results.setting_of(run).objective;
            let names = [objective.name(), objective.cost().name()];
            Some((names, run.algorithm))
        });
        groups.into_values().map(move |runs| {
            let task = Task {
                instance: numbers[runs[0].case],
                objective: results.setting_of(runs[0]).objective,
                algorithm: &results.algorithms[runs[0].algorithm],
            };
            (task, Side { results, runs })
        })
    })
}

fn lacks_answer(run: &Run) -> bool {
    run.came_to_nothing() || run.status == Status::NotApplicable
}

impl Side<'_> {
    fn is_declined(&self) -> bool {
        self.share(|status| status == Status::NotApplicable) == 1.0
    }

    fn mean(&self, measure: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        mean(self.runs.iter().filter_map(|run| measure(run)))
    }

    fn share(&self, holds: impl Fn(Status) -> bool) -> f64 {
        self.mean(|run| Some(holds(run.status).into()))
            .unwrap_or(0.0)
    }

    /// Measured from `base`, since costs may be too large for a float to hold exactly.
    fn cost(&self, base: Amount) -> Option<f64> {
        self.mean(|run| {
            let best = self.results.case_of(run).best?;
            let above = if best.decimals == base.decimals {
                let scaled = best.scaled.saturating_sub(base.scaled);
                Amount { scaled, ..best }.to_f64()
            } else {
                best.to_f64() - base.to_f64()
            };
            Some(above + run.gap_to_best?)
        })
    }

    /// Shares of the hypervolume cannot be compared, as each folder has its own reference front.
    fn volume(&self) -> Option<f64> {
        self.mean(|run| Some((run.hypervolume? * self.results.case_of(run).volume?).round()))
    }

    fn median(&self, measure: impl Fn(&Run) -> f64) -> Option<f64> {
        let runs = self.runs.iter().filter(|run| !lacks_answer(run));
        median(runs.map(|run| measure(run))).filter(|&middle| middle > 0.0)
    }

    fn differences_from(&self, before: &Self) -> impl Iterator<Item = (Aspect, f64)> + use<> {
        let rise = |measure: &dyn Fn(&Self) -> Option<f64>| {
            Some(difference(measure(self)?, measure(before)?))
        };
        let base = before
            .runs
            .iter()
            .find_map(|run| before.results.case_of(run).best);
        let volumes = before.volume().zip(self.volume());
        let is_front = self.results.setting_of(self.runs[0]).objective != Objective::Lmax;
        let missed = rise(&|side| side.mean(|run| run.points_missed.map(f64::from)));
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
                Aspect::Hypervolume,
                volumes.map(|(old, new)| difference(old, new) / old.max(new).max(1.0)),
            ),
            (
                Aspect::PointsMissed,
                missed.filter(|_| is_front && volumes.is_none()),
            ),
            (
                Aspect::Proofs,
                rise(&|side| Some(1.0 - side.share(is_proof))),
            ),
            (
                Aspect::Failures,
                rise(&|side| side.mean(|run| Some(lacks_answer(run).into()))),
            ),
            (Aspect::Time, growth(|run| run.seconds)),
            (Aspect::Work, growth(|run| run.work as f64)),
        ];
        differences
            .into_iter()
            .filter_map(|(aspect, difference)| Some((aspect, difference?)))
    }
}
