//! The values and orders that course files give after an instance.

use crate::input::Row;

/// The starts of the labels under which they stand.
const LABELS: [&str; 9] = [
    "carl", "schr", "opt", "answer", "result", "cmax", "sol", "order", "perm",
];

pub(crate) const NOTE: &str = "the values and orders after the jobs are skipped as answers";

pub(crate) fn is_announced_by(row: &Row) -> bool {
    let label = row.cell(0).as_bytes();
    let starts_with = |word: &&str| {
        let start = label.get(..word.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    LABELS.iter().any(starts_with)
}

/// Such as `Cmax: 13` or `order 2 1 3`.
pub(crate) fn is_labelled_answer(row: &Row) -> bool {
    row.width() > 1
        && is_announced_by(row)
        && !row.cell(0).contains(char::is_numeric)
        && row.is_numeric(row.width() - 1)
}

/// Whether the row lists `count` things once each, counting from 0 or from 1.
pub(crate) fn is_order(row: &Row, count: usize) -> bool {
    if row.width() != count {
        return false;
    }
    let mut numbers: Vec<usize> = row.cells().map_while(|cell| cell.parse().ok()).collect();
    numbers.sort_unstable();
    (0..=1).any(|base| numbers.iter().copied().eq(base..base + count))
}
