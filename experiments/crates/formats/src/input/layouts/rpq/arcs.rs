//! Recognises a block of precedence arcs, which has the shape of a block of jobs.

use std::collections::HashSet;

use crate::input::Row;

const LABELS: &str = "prec arc edge succ pred depend constraint";

/// Collects a block's rows for as long as each starts with two different jobs of the block before.
pub(crate) struct Arcs {
    job_count: usize,
    /// `None` once a row has turned out to be no arc.
    pairs: Option<Vec<(usize, usize)>>,
}

pub(crate) fn is_label(row: &Row) -> bool {
    let is_word = |cell: String| LABELS.split(' ').any(|word| cell.starts_with(word));
    row.cells().map(str::to_lowercase).any(is_word)
}

impl Arcs {
    pub(crate) fn among(job_count: usize) -> Self {
        Self {
            job_count,
            pairs: Some(Vec::new()),
        }
    }

    pub(crate) fn add(&mut self, row: &Row) {
        let Some(pairs) = &mut self.pairs else { return };
        let count = self.job_count;
        let job = |place| row.cell(place).parse().ok().filter(|&job| job <= count);
        match job(0).zip(job(1)).filter(|(from, to)| from != to) {
            Some(pair) => pairs.push(pair),
            None => self.pairs = None,
        }
    }

    /// Whether all rows are arcs, and count the jobs either from 0 or from 1.
    pub(crate) fn is_plausible(&self) -> bool {
        let Some(pairs) = self.pairs.as_ref().filter(|pairs| !pairs.is_empty()) else {
            return false;
        };
        let names = |job: usize| pairs.iter().any(|&(from, to)| from == job || to == job);
        // Time lags may form cycles, but no list of arcs gives one pair twice.
        let mut seen = HashSet::new();
        !(names(0) && names(self.job_count)) && pairs.iter().all(|pair| seen.insert(pair))
    }
}
