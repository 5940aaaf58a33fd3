//! The lines and axes that several sections draw.

use std::ops::Range;

use schedlab_analysis::results::Results;

use crate::figure::{Axis, Mark, Point, Series};
use crate::palette::Style;

/// Fewer instances than this show no distribution.
pub(crate) const LEAST_INSTANCES_DRAWN: usize = 5;

pub(crate) fn algorithm_series(
    results: &Results,
    algorithm: usize,
    mark: Mark,
    points: impl IntoIterator<Item = impl Into<Point>>,
) -> Series {
    let style = Style::of_algorithm(&results.algorithms, algorithm);
    Series::new(&results.algorithms[algorithm], style, mark, points)
}

/// For `n` or a parameter, with a tick at each value that the series have.
pub(crate) fn factor_axis(factor: &str, series: &[Series]) -> Axis {
    let label = if factor == "n" {
        "number of jobs n"
    } else {
        factor
    };
    let points = series.iter().flat_map(|series| &series.points);
    Axis::measured(label, points.map(|point| point.x))
}

/// The steps of the share of `total` that the sorted `values` reach, drawn over the whole `span`.
pub(crate) fn shares_within(values: &[f64], total: usize, span: Range<f64>) -> Vec<(f64, f64)> {
    let mut steps = Vec::new();
    if values.first().is_none_or(|&first| first > span.start) {
        steps.push((span.start, 0.0));
    }
    let mut reached = 0;
    for same in values.chunk_by(|a, b| a == b) {
        reached += same.len();
        steps.push((same[0], 100.0 * reached as f64 / total as f64));
    }
    steps.push((span.end, 100.0 * reached as f64 / total as f64));
    steps
}
