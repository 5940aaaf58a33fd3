//! The real error beside the bound that an algorithm guarantees: the ρ of `metric`, or the distance of `lazarev`.

use schedlab_analysis::grouping::{Group, Grouping};
use schedlab_analysis::quantities::{Quantity, flag};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{maximum, minimum};
use schedlab_analysis::{by_algorithm, by_instance};

use crate::breakdowns::cell_labels;
use crate::drawing::{LEAST_INSTANCES_DRAWN, algorithm_series};
use crate::figure::{Axis, Figure, Mark, Series};
use crate::palette::Style;
use crate::section::{Families, Section};
use crate::table::{Cell, Row};
use crate::typeset::{counted, percent, whole};

const SHARE_OF_GUARANTEE: Quantity = Quantity::derived("share of guarantee", |_, run| {
    Some(run.gap()? / run.error_bound().filter(|&bound| bound > 0.0)?)
});

const EXCEEDS_GUARANTEE: Quantity = Quantity::derived("exceeds guarantee", |_, run| {
    flag(run.gap()? > run.error_bound()?)
});

fn is_guaranteed(run: &&Run) -> bool {
    run.error_bound().is_some() && run.gap().is_some()
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Error and guarantee");
    let guaranteed: Vec<&Run> = results.runs.iter().filter(is_guaranteed).collect();
    for group in Grouping::by(results, &guaranteed, &["algorithm_place"]).groups() {
        let name = results.algorithm_of(group.first());
        let instances = counted(group.instances(), "instance");
        match (group.instances_where(EXCEEDS_GUARANTEE), group.most(SHARE_OF_GUARANTEE)) {
            // Every bound was 0, so the algorithm was exact.
            (0, None) => {}
            (0, Some(most)) => section.findings.push(format!(
                "The error of {name} stayed within its guarantee on {instances}, and was {} of it at most.",
                percent(most)
            )),
            (violations, _) => section.warnings.push(format!(
                "The error of {name} EXCEEDS its guarantee on {} of {instances}.",
                whole(violations)
            )),
        }
    }
    let figures = families.iter().flat_map(|(family, runs)| {
        let guaranteed: Vec<&Run> = runs.iter().copied().filter(is_guaranteed).collect();
        by_algorithm(&guaranteed)
            .into_values()
            .filter_map(|runs| figure(results, family, &runs))
    });
    section.add_figures(
        "Each dot is an instance on which the optimum was missed.",
        figures,
    );
    section.lead_with("");
    let cells = Grouping::by(
        results,
        &guaranteed,
        &["family_place", "algorithm_place", "setting", "n"],
    );
    section.add_table(
        "guarantee",
        "The error of Lmax and its guaranteed bound.",
        cells.groups().map(|cell| row(results, cell)),
    );
    section
}

fn figure(results: &Results, family: &Family, runs: &[&Run]) -> Option<Figure> {
    let points = by_instance(runs).filter_map(|runs| runs[0].error_bound().zip(runs[0].gap()));
    let points: Vec<(f64, f64)> = points
        .filter(|&(bound, gap)| bound > 0.0 && gap > 0.0)
        .collect();
    let least = minimum(points.iter().map(|point| point.0))?;
    let most = maximum(points.iter().map(|point| point.0))
        .filter(|_| points.len() >= LEAST_INSTANCES_DRAWN)?;
    Figure::of_series(
        &format!(
            "guarantee-{}-{}",
            results.algorithm_of(runs[0]),
            family.name.stem
        ),
        &format!("{}: error against guarantee", family.name.shown),
        Axis::logarithmic("guarantee"),
        Axis::logarithmic("error of Lmax"),
        vec![
            algorithm_series(results, runs[0].algorithm(), Mark::Dots, points),
            Series::new(
                "error = guarantee",
                Style::GUIDE,
                Mark::Guide,
                [(least, least), (most, most)],
            ),
        ],
    )
}

fn row(results: &Results, cell: Group<'_>) -> Row {
    let mut row = cell_labels(results, cell.first());
    row.extend([
        ("runs", Cell::count(cell.runs())),
        ("mean error", Cell::Number(cell.mean("gap"))),
        ("mean guarantee", Cell::Number(cell.mean("error_bound"))),
        (
            "most of guarantee used",
            Cell::Percent(cell.most(SHARE_OF_GUARANTEE)),
        ),
        (
            "violations",
            Cell::count(cell.instances_where(EXCEEDS_GUARANTEE)),
        ),
    ]);
    row
}
