//! One contest of a study, with the names that the report gives it.

use std::collections::BTreeSet;

use schedlab_analysis::contest::Contest;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::scores::{Score, Scores};
use schedlab_analysis::settings::Name;

/// What algorithms are ranked by.
#[derive(Clone, Copy)]
pub(super) struct RankedBy {
    pub title: &'static str,
    /// For file names.
    pub stem: &'static str,
    pub score: Score,
}

/// It treats both criteria alike, and still tells poor fronts apart.
pub(super) const IGD_PLUS: RankedBy = RankedBy {
    title: "IGD+",
    stem: "igd-plus",
    score: Run::igd_plus,
};

pub(super) const HYPERVOLUME: RankedBy = RankedBy {
    title: "normalised hypervolume",
    stem: "hypervolume",
    score: |run| Some(1.0 - run.hypervolume_normalised()?),
};

impl RankedBy {
    pub(super) fn cost(title: &'static str) -> Self {
        Self {
            title,
            stem: title,
            score: Run::gap_to_best,
        }
    }
}

/// Who takes part on one family, or in the whole study.
#[derive(Clone, Default)]
pub(super) struct Entrants {
    /// The algorithms that do not prove all their answers there.
    pub heuristics: BTreeSet<usize>,
    /// The algorithms that gave a schedule in some run there.
    pub scheduling: BTreeSet<usize>,
}

impl Entrants {
    pub(super) fn of(runs: &[&Run]) -> Self {
        let mut entrants = Self::default();
        for run in runs {
            if run.is_unproved() || run.came_to_nothing() {
                entrants.heuristics.insert(run.algorithm());
            }
            if run.has_schedule() {
                entrants.scheduling.insert(run.algorithm());
            }
        }
        entrants
    }
}

/// The algorithms of one family, or of the whole study, by one measure.
pub(super) struct Event<'a> {
    pub names: &'a [String],
    pub scope: &'a Name,
    pub by: RankedBy,
    pub entrants: Entrants,
    pub contest: Contest,
}

impl<'a> Event<'a> {
    /// `None` if all algorithms always tie.
    pub(super) fn new(
        results: &'a Results,
        scope: &'a Name,
        by: RankedBy,
        entrants: &Entrants,
        scores: &Scores,
    ) -> Option<Self> {
        let contest = Contest::new(scores, &results.algorithms);
        (!contest.has_only_ties()).then(|| Self {
            names: &results.algorithms,
            scope,
            by,
            entrants: entrants.clone(),
            contest,
        })
    }

    /// From the best to the worst, without those that never gave a schedule. No test can speak for them.
    pub(super) fn standings(&self) -> Vec<usize> {
        let standings = self.contest.standings.iter().copied();
        standings
            .filter(|algorithm| self.entrants.scheduling.contains(algorithm))
            .collect()
    }

    /// The heuristics among the standings. It is no news that a proved optimum wins.
    pub(super) fn contenders(&self) -> Vec<usize> {
        let mut contenders = self.standings();
        contenders.retain(|algorithm| self.entrants.heuristics.contains(algorithm));
        contenders
    }

    pub(super) fn mean_rank(&self, algorithm: usize) -> Option<f64> {
        let order = &self.contest.ranking.as_ref()?.order;
        order
            .iter()
            .find(|&&(ranked, _)| ranked == algorithm)
            .map(|&(_, rank)| rank)
    }
}
