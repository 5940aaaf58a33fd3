//! The real error beside the bound that an algorithm guarantees, such as the metric's ρ.

use super::{Families, LEAST_INSTANCES_DRAWN, Section, algorithm_series, cell_labels};
use crate::figure::{Axis, Figure, Mark, Series};
use crate::palette::Style;
use crate::table::{Cell, Row};
use crate::typeset::{counted, percent, whole};
use schedlab_analysis::quality::mean_of;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{maximum, minimum};
use schedlab_analysis::{by_algorithm, by_instance, grouped};

fn is_guaranteed(run: &&Run) -> bool {
    run.error_bound.is_some() && run.gap.is_some()
}

fn most_used(runs: &[&Run]) -> Option<f64> {
    maximum(
        runs.iter()
            .filter_map(|run| Some(run.gap? / run.error_bound.filter(|&bound| bound > 0.0)?)),
    )
}

fn violations(runs: &[&Run]) -> usize {
    by_instance(runs)
        .filter(|runs| runs.iter().any(|run| run.gap > run.error_bound))
        .count()
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Error and guarantee");
    for (algorithm, runs) in grouped(results.runs.iter().filter(is_guaranteed), |run| {
        Some(run.algorithm)
    }) {
        let used =
            most_used(&runs).map(|most| format!(", and was {} of it at most", percent(most)));
        section.findings.push(format!(
            "The error of {} exceeded its guarantee on {} of {}{}.",
            results.algorithms[algorithm],
            whole(violations(&runs)),
            counted(by_instance(&runs).count(), "instance"),
            used.unwrap_or_default()
        ));
    }
    let mut figures = Vec::new();
    let mut rows = Vec::new();
    for (family, runs) in families {
        let guaranteed: Vec<&Run> = runs.iter().copied().filter(is_guaranteed).collect();
        for runs in by_algorithm(&guaranteed).values() {
            figures.extend(figure(results, family, runs));
            rows.extend(results.by_cell(runs).iter().map(|runs| row(results, runs)));
        }
    }
    section.add_figures(
        "Each dot is an instance on which the optimum was missed.",
        figures,
    );
    section.lead_with("");
    section.add_table(
        "guarantee",
        "The error of Lmax and its guaranteed bound.",
        rows,
    );
    section
}

fn figure(results: &Results, family: &Family, runs: &[&Run]) -> Option<Figure> {
    let points = by_instance(runs).filter_map(|runs| runs[0].error_bound.zip(runs[0].gap));
    let points: Vec<(f64, f64)> = points
        .filter(|&(bound, gap)| bound > 0.0 && gap > 0.0)
        .collect();
    let least = minimum(points.iter().map(|point| point.0))?;
    let most = maximum(points.iter().map(|point| point.0))
        .filter(|_| points.len() >= LEAST_INSTANCES_DRAWN)?;
    let algorithm = runs[0].algorithm;
    Figure::of_series(
        &format!(
            "guarantee-{}-{}",
            results.algorithms[algorithm], family.name.stem
        ),
        &format!("{}: error against guarantee", family.name.shown),
        Axis::logarithmic("guarantee ρ"),
        Axis::logarithmic("error of Lmax"),
        vec![
            algorithm_series(results, algorithm, Mark::Dots, points),
            Series::new(
                "error = guarantee",
                Style::GUIDE,
                Mark::Guide,
                [(least, least), (most, most)],
            ),
        ],
    )
}

fn row(results: &Results, runs: &[&Run]) -> Row {
    let mut row = cell_labels(results, runs[0]);
    row.extend([
        ("runs", Cell::count(runs.len())),
        ("mean error", Cell::Number(mean_of(runs, |run| run.gap))),
        (
            "mean guarantee",
            Cell::Number(mean_of(runs, |run| run.error_bound)),
        ),
        ("most of guarantee used", Cell::Percent(most_used(runs))),
        ("violations", Cell::count(violations(runs))),
    ]);
    row
}
