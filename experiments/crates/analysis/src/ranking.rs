//! Algorithms against each other on the same instances.

use std::collections::BTreeSet;
use std::ops::Range;

use super::results::Run;
use super::significance::{
    Friedman, SIGNIFICANCE_LEVEL, SignedRank, difference, holm, without_noise,
};
use super::statistics::mean;

/// What algorithms are compared by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// The least Lmax or fmax of a run.
    Cost,
    /// The share of the reference front's hypervolume that a run lacks.
    Hypervolume,
}

impl Measure {
    /// Less is better.
    fn of(self, run: &Run) -> Option<f64> {
        match self {
            Self::Cost => run.gap_to_best,
            Self::Hypervolume => run.hypervolume.map(|share| 1.0 - share),
        }
    }
}

/// A table of the cases by the algorithms, with the mean over the trials in each cell.
pub struct Scores {
    pub algorithms: Vec<usize>,
    /// For each row, the number of its distinct instance.
    instances: Vec<usize>,
    /// Row by row: infinite where no trial gave a schedule, and NaN where the algorithm did not run.
    cells: Vec<f64>,
}

/// Two algorithms on the instances on which both ran. Giving no schedule is a greater loss than any other.
pub struct Pair {
    pub first: usize,
    pub second: usize,
    /// On the first's values less the second's.
    pub test: SignedRank,
    pub adjusted_p: f64,
}

pub struct Ranking {
    /// Each algorithm with its mean rank, from the best to the worst.
    pub order: Vec<(usize, f64)>,
    pub instances: usize,
    pub test: Friedman,
}

impl Scores {
    /// Of those of the `algorithms` that have a value somewhere, or came to nothing.
    pub fn new(runs: &[&Run], measure: Measure, is_wanted: impl Fn(usize) -> bool) -> Self {
        let mut algorithms = BTreeSet::new();
        let has_tried = |run: &&&Run| measure.of(run).is_some() || run.came_to_nothing();
        algorithms.extend(runs.iter().filter(has_tried).map(|run| run.algorithm));
        let mut scores = Self {
            algorithms: algorithms
                .into_iter()
                .filter(|&algorithm| is_wanted(algorithm))
                .collect(),
            instances: Vec::new(),
            cells: Vec::new(),
        };
        for case in runs.chunk_by(|a, b| a.case == b.case) {
            if case.len() < 2 || case.iter().all(|run| measure.of(run).is_none()) {
                continue;
            }
            let cell = |&algorithm: &usize| {
                let trials = || case.iter().filter(|run| run.algorithm == algorithm);
                match mean(trials().filter_map(|run| measure.of(run))) {
                    Some(value) => value,
                    None if trials().any(|run| run.came_to_nothing()) => f64::INFINITY,
                    None => f64::NAN,
                }
            };
            scores.cells.extend(scores.algorithms.iter().map(cell));
            scores.instances.push(case[0].instance);
        }
        scores
    }

    /// For each distinct instance, its rows: one for each repetition and objective.
    fn by_instance(&self) -> impl Iterator<Item = std::slice::Chunks<'_, f64>> {
        let width = self.algorithms.len();
        let mut rest = &self.cells[..];
        self.instances.chunk_by(|a, b| a == b).map(move |rows| {
            let (cells, later) = rest.split_at(rows.len() * width);
            rest = later;
            cells.chunks(width.max(1))
        })
    }

    /// Every pair that shares an instance, with Holm's correction over all of them.
    pub fn pairs(&self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for first in 0..self.algorithms.len() {
            for second in first + 1..self.algorithms.len() {
                let differences = self.by_instance().filter_map(|rows| {
                    let shared = rows.filter(|row| !row[first].is_nan() && !row[second].is_nan());
                    let differences = shared.map(|row| difference(row[first], row[second]));
                    mean_of_finite_if_any(differences)
                });
                // Differences of repeats that cancel must give a tie.
                let is_tie = |value: f64| value.is_nan() || value.abs() < 1e-13;
                let cleaned = differences.map(|value| if is_tie(value) { 0.0 } else { value });
                let test = SignedRank::of(&cleaned.collect::<Vec<_>>());
                pairs.extend((test.count() > 0).then_some(Pair {
                    first: self.algorithms[first],
                    second: self.algorithms[second],
                    test,
                    adjusted_p: test.p,
                }));
            }
        }
        let adjusted = holm(pairs.iter().map(|pair| pair.test.p));
        for (pair, adjusted_p) in pairs.iter_mut().zip(adjusted) {
            pair.adjusted_p = adjusted_p;
        }
        pairs
    }

    /// On the instances on which all algorithms ran. `None` if they are fewer than three, or always tie.
    pub fn ranking(&self) -> Option<Ranking> {
        if self.algorithms.len() < 3 {
            return None;
        }
        let reduce = |rows: std::slice::Chunks<'_, f64>| {
            let whole = rows.filter(|row| !row.iter().any(|cell| cell.is_nan()));
            let column = |place: usize| {
                let cells = whole.clone().map(|row| row[place]);
                mean_of_finite_if_any(cells).map(without_noise)
            };
            (0..self.algorithms.len())
                .map(column)
                .collect::<Option<Vec<f64>>>()
        };
        let rows: Vec<Vec<f64>> = self.by_instance().filter_map(reduce).collect();
        let test = Friedman::of(&rows)?;
        let mut order: Vec<(usize, f64)> = self
            .algorithms
            .iter()
            .copied()
            .zip(test.mean_ranks.clone())
            .collect();
        order.sort_by(|a, b| a.1.total_cmp(&b.1));
        Some(Ranking {
            order,
            instances: rows.len(),
            test,
        })
    }
}

fn mean_of_finite_if_any(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    mean(values.clone().filter(|value| value.is_finite())).or_else(|| mean(values))
}

impl Pair {
    pub fn differs(&self) -> bool {
        self.adjusted_p < SIGNIFICANCE_LEVEL
    }
}

impl Ranking {
    /// The longest stretches of the order within which no two algorithms can be told apart.
    ///
    /// The pairs' own tests decide and not the mean ranks, which depend on the other algorithms too.
    pub fn groups(&self, pairs: &[Pair]) -> Vec<Range<usize>> {
        let place = |algorithm| {
            self.order
                .iter()
                .position(|&(ranked, _)| ranked == algorithm)
        };
        let differing = pairs
            .iter()
            .filter(|pair| pair.differs() && self.test.p < SIGNIFICANCE_LEVEL);
        let differing: Vec<(usize, usize)> = differing
            .filter_map(|pair| place(pair.first).zip(place(pair.second)))
            .collect();
        let mut groups: Vec<Range<usize>> = Vec::new();
        for start in 0..self.order.len() {
            let later = differing.iter().filter(|&&(a, b)| a.min(b) >= start);
            let end = later
                .map(|&(a, b)| a.max(b))
                .min()
                .unwrap_or(self.order.len());
            if end > start + 1 && groups.last().is_none_or(|last| last.end < end) {
                groups.push(start..end);
            }
        }
        groups
    }
}
