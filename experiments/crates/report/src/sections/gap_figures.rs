//! The figures on one family's gaps to the optimum.

use std::collections::BTreeSet;

use super::gaps::Field;
use super::{LEAST_INSTANCES_DRAWN, algorithm_series, factor_axis};
use crate::drawing::shares_within;
use crate::figure::{Axis, Figure, Mark, Point, Series, Tile};
use schedlab_analysis::quality::Quality;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Name;
use schedlab_analysis::statistics::{maximum, minimum, sorted};
use schedlab_analysis::{Level, by_instance, grouped, instance_means};

/// Where a study varies both of these, they are drawn as a plane.
const PLANE: [&str; 2] = ["alpha", "beta"];

pub(super) fn all(results: &Results, family: &Name, field: &Field<'_>) -> Vec<Figure> {
    let cases = || field.values().flatten().map(|run| results.case_of(run));
    let varied = results.varied(cases(), 2);
    let is_plane = PLANE.iter().all(|factor| varied.contains(factor));
    let mut figures = Vec::from_iter(distribution(results, family, field));
    if is_plane {
        figures.extend(
            field
                .values()
                .filter_map(|runs| plane(results, family, runs)),
        );
    }
    let has_sample = field
        .values()
        .any(|runs| by_instance(runs).count() >= 3 * LEAST_INSTANCES_DRAWN);
    for factor in results
        .varied(cases(), 3)
        .into_iter()
        .filter(|_| has_sample)
    {
        if !(is_plane && PLANE.contains(&factor)) {
            figures.extend(sweeps(results, family, field, factor));
        }
    }
    figures
}

fn distribution(results: &Results, family: &Name, field: &Field<'_>) -> Option<Figure> {
    let is_relative = field
        .values()
        .flatten()
        .any(|run| run.relative_gap.is_some());
    let gap = |run: &Run| {
        if is_relative {
            run.relative_gap.map(|gap| 100.0 * gap)
        } else {
            run.gap
        }
    };
    let gaps: Vec<Vec<f64>> = field
        .values()
        .map(|runs| sorted(instance_means(runs, gap)))
        .collect();
    let widest = maximum(gaps.iter().flatten().copied()).filter(|&widest| widest > 0.0)?;
    // Gaps that are all about equal would be one upright stroke.
    let is_spread =
        |gaps: &&Vec<f64>| matches!(gaps[..], [least, .., most] if most - least > widest / 20.0);
    gaps.iter().find(is_spread)?;
    let series = field
        .iter()
        .zip(&gaps)
        .filter_map(|((&algorithm, runs), gaps)| {
            let compared = Quality::of(runs, results).compared;
            let steps = shares_within(gaps, compared, 0.0..widest);
            (compared >= LEAST_INSTANCES_DRAWN)
                .then(|| algorithm_series(results, algorithm, Mark::Steps, steps))
        });
    Figure::of_series(
        &format!("gaps-{}", family.stem),
        &format!("{}: distribution of the gap", family.shown),
        Axis::from_zero(if is_relative {
            "relative gap (%)"
        } else {
            "gap"
        }),
        Axis::percent("% of instances within the gap"),
        series.collect(),
    )
}

fn sweeps(results: &Results, family: &Name, field: &Field<'_>, factor: &str) -> Vec<Figure> {
    let by_level = |runs: &Vec<&Run>| -> Vec<(f64, Quality)> {
        let levels = grouped(runs.iter().copied(), |run| {
            results.level(results.case_of(run), factor)
        });
        levels
            .into_iter()
            .map(|(level, runs)| (level.value(), Quality::of(&runs, results)))
            .collect()
    };
    let curves: Vec<Vec<(f64, Quality)>> = field.values().map(by_level).collect();
    let figure = |name: &str, y: Axis, point: fn(f64, &Quality) -> Option<Point>| {
        let series = field.keys().zip(&curves).map(|(&algorithm, levels)| {
            let points = levels
                .iter()
                .filter_map(|(level, quality)| point(*level, quality));
            algorithm_series(results, algorithm, Mark::Line, points)
        });
        let series: Vec<Series> = series.collect();
        Figure::of_series(
            &format!("{name}-{}-{factor}", family.stem),
            &format!(
                "{}: {} against {factor}",
                family.shown,
                name.replace('-', " ")
            ),
            factor_axis(factor, &series),
            y,
            series,
        )
    };
    let has_fronts = field
        .values()
        .flatten()
        .any(|run| results.case_of(run).front_size.is_some());
    let figures = [
        figure(
            "share-optimal",
            Axis::percent("% of instances with the optimum"),
            |level, quality| Some((level, quality.optimal?.map(|share| 100.0 * share)).into()),
        ),
        figure(
            "mean-gap",
            Axis::from_zero("mean gap (time units)"),
            |level, quality| Some((level, quality.mean_gap?).into()),
        ),
        figure(
            "points-missed",
            Axis::from_zero("mean Pareto points missed"),
            |level, quality| Some((level, quality.mean_missed?).into()),
        )
        .filter(|_| has_fronts),
    ];
    figures.into_iter().flatten().collect()
}

fn plane(results: &Results, family: &Name, runs: &[&Run]) -> Option<Figure> {
    let at = |run: &Run, factor| results.level(results.case_of(run), factor);
    let squares = grouped(runs.iter().copied(), |run| {
        at(run, "alpha").zip(at(run, "beta"))
    });
    let (alphas, betas): (BTreeSet<Level>, BTreeSet<Level>) = squares.keys().copied().unzip();
    let share = |runs: &Vec<&Run>| Some(Quality::of(runs, results).optimal?.value);
    let least = minimum(squares.values().filter_map(share)).filter(|&least| least < 1.0)?;
    let tiles = squares.iter().filter_map(|((alpha, beta), runs)| {
        let share = share(runs)?;
        let text = if share == 1.0 {
            "100".to_owned()
        } else {
            format!("{:.1}", (100.0 * share).min(99.9))
        };
        let darkness = (1.0 - share) / (1.0 - least);
        Some(Tile::cell(
            betas.range(..beta).count(),
            alphas.range(..alpha).count(),
            darkness,
            text,
            100.0 * share,
        ))
    });
    let axis = |label, levels: &BTreeSet<Level>| {
        Axis::named(label, levels.iter().map(|level| level.value().to_string()))
    };
    let name = &results.algorithms[runs[0].algorithm];
    Some(Figure::of_tiles(
        &format!("plane-{}-{name}", family.stem),
        &format!(
            "{}: % of instances on which {name} is optimal",
            family.shown
        ),
        axis("beta", &betas),
        axis("alpha", &alphas),
        tiles.collect(),
    ))
}
