//! The values by which algorithms are ranked and tested against each other.

use std::collections::BTreeSet;

use crate::rows::Run;
use crate::significance::{Friedman, SignedRank, difference, without_noise};
use crate::statistics::mean;

/// What a run is scored by. Less is better.
pub type Score = fn(&Run) -> Option<f64>;

/// A table of the cases by the algorithms, with the mean over the trials in each cell.
pub struct Scores {
    /// The algorithm of each column.
    pub(crate) algorithms: Vec<usize>,
    /// For each row, the number of its distinct instance.
    instances: Vec<usize>,
    /// Row by row: infinite where no trial gave a schedule, and NaN where the algorithm did not run.
    cells: Vec<f64>,
}

pub struct Ranking {
    /// Each algorithm with its mean rank, from the best to the worst.
    pub order: Vec<(usize, f64)>,
    pub instances: usize,
    pub test: Friedman,
}

impl Scores {
    /// Of the algorithms that have a score somewhere, or came to nothing.
    pub fn new(runs: &[&Run], score: Score, is_wanted: impl Fn(usize) -> bool) -> Self {
        let has_tried = |run: &&&Run| score(run).is_some() || run.came_to_nothing();
        let mut algorithms = BTreeSet::new();
        algorithms.extend(runs.iter().filter(has_tried).map(|run| run.algorithm()));
        algorithms.retain(|&algorithm| is_wanted(algorithm));
        let mut scores = Self {
            algorithms: algorithms.into_iter().collect(),
            instances: Vec::new(),
            cells: Vec::new(),
        };
        let mut trials = Vec::new();
        for case in runs.chunk_by(|a, b| a.case() == b.case()) {
            if case.len() < 2 || case.iter().all(|run| score(run).is_none()) {
                continue;
            }
            trials.clear();
            trials.extend_from_slice(case);
            trials.sort_by_key(|run| run.algorithm());
            scores.add_row(&trials, score);
        }
        scores
    }

    /// The runs are those of one case, in the order of their algorithms.
    fn add_row(&mut self, runs: &[&Run], score: Score) {
        let start = self.cells.len();
        self.cells.resize(start + self.algorithms.len(), f64::NAN);
        self.instances.push(runs[0].instance());
        for trials in runs.chunk_by(|a, b| a.algorithm() == b.algorithm()) {
            let Ok(column) = self.algorithms.binary_search(&trials[0].algorithm()) else {
                continue;
            };
            self.cells[start + column] = match mean(trials.iter().filter_map(|run| score(run))) {
                Some(value) => value,
                None if trials.iter().any(|run| run.came_to_nothing()) => f64::INFINITY,
                None => f64::NAN,
            };
        }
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

    /// On the first column's values less the second's, where both ran. Giving no schedule is the greatest loss.
    pub(crate) fn test(&self, first: usize, second: usize) -> SignedRank {
        let differences = self.by_instance().filter_map(|rows| {
            let shared = rows.filter(|row| !row[first].is_nan() && !row[second].is_nan());
            mean_of_finite_if_any(shared.map(|row| difference(row[first], row[second])))
        });
        // Differences of repeats that cancel must give a tie.
        let is_tie = |value: f64| value.is_nan() || value.abs() < 1e-13;
        let cleaned = differences.map(|value| if is_tie(value) { 0.0 } else { value });
        SignedRank::of(&cleaned.collect::<Vec<_>>())
    }

    /// On the instances on which all algorithms ran. `None` if they are fewer than three, or always tie.
    pub(crate) fn ranking(&self) -> Option<Ranking> {
        if self.algorithms.len() < 3 {
            return None;
        }
        let reduce = |rows: std::slice::Chunks<'_, f64>| {
            let whole: Vec<&[f64]> = rows
                .filter(|row| !row.iter().any(|cell| cell.is_nan()))
                .collect();
            let column = |place: usize| {
                mean_of_finite_if_any(whole.iter().map(|row| row[place])).map(without_noise)
            };
            (0..self.algorithms.len())
                .map(column)
                .collect::<Option<Vec<f64>>>()
        };
        let rows: Vec<Vec<f64>> = self.by_instance().filter_map(reduce).collect();
        let test = Friedman::of(&rows)?;
        let algorithms = self.algorithms.iter().copied();
        let mut order: Vec<(usize, f64)> = algorithms.zip(test.mean_ranks.clone()).collect();
        order.sort_by(|a, b| a.1.total_cmp(&b.1));
        Some(Ranking {
            order,
            instances: rows.len(),
            test,
        })
    }

    /// The algorithms from the best to the worst: by the `ranking`, or without one by their mean scores.
    pub(crate) fn standings(&self, ranking: Option<&Ranking>) -> Vec<usize> {
        if let Some(ranking) = ranking {
            return ranking
                .order
                .iter()
                .map(|&(algorithm, _)| algorithm)
                .collect();
        }
        let mean_score = |column: usize| {
            let cells = self
                .cells
                .iter()
                .skip(column)
                .step_by(self.algorithms.len());
            mean(cells.copied().filter(|cell| !cell.is_nan())).unwrap_or(f64::INFINITY)
        };
        let columns = self.algorithms.iter().enumerate();
        let mut order: Vec<(f64, usize)> = columns
            .map(|(column, &algorithm)| (mean_score(column), algorithm))
            .collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        order.into_iter().map(|(_, algorithm)| algorithm).collect()
    }
}

fn mean_of_finite_if_any(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    mean(values.clone().filter(|value| value.is_finite())).or_else(|| mean(values))
}
