//! The figures on one family's gaps to the optimum.

use std::collections::BTreeSet;

use schedlab_analysis::grouping::{Group, Grouping};
use schedlab_analysis::quantities::IS_OPTIMAL;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{maximum, minimum, sorted};
use schedlab_analysis::{Level, by_algorithm, by_instance, grouped, instance_means};

use crate::drawing::{LEAST_INSTANCES_DRAWN, algorithm_series, factor_axis, shares_within};
use crate::figure::{Axis, Figure, Mark, Point, Series, Tile};
use crate::yardstick::cost_title;

/// Where a study varies both of these, they are drawn as a plane.
const PLANE: [&str; 2] = ["alpha", "beta"];

/// The runs are those of the algorithms that are to be drawn.
pub(super) fn all(results: &Results, family: &Family, runs: &[&Run]) -> Vec<Figure> {
    let varied = |least| results.varied(runs.iter().copied(), least);
    let twice_varied = varied(2);
    let is_plane = PLANE.iter().all(|factor| twice_varied.contains(factor));
    let mut figures = Vec::from_iter(distribution(results, family, runs));
    if is_plane {
        let squares = Grouping::by_levels(results, runs, &["algorithm_place"], &PLANE);
        let planes = grouped(squares.groups(), |square| Some(square.first().algorithm()));
        figures.extend(
            planes
                .values()
                .filter_map(|squares| plane(results, family, squares)),
        );
    }
    if by_instance(runs).count() >= 3 * LEAST_INSTANCES_DRAWN {
        for factor in varied(3) {
            if !(is_plane && PLANE.contains(&factor)) {
                figures.extend(sweeps(results, family, runs, factor));
            }
        }
    }
    figures
}

fn distribution(results: &Results, family: &Family, runs: &[&Run]) -> Option<Figure> {
    let is_relative = runs.iter().any(|run| run.relative_gap().is_some());
    // A run without a schedule lies beyond every gap, where the others have one.
    let gap = |run: &Run| match is_relative {
        true => run.relative_gap().map(|gap| 100.0 * gap),
        false => run.gap(),
    };
    let is_compared = |run: &Run| {
        let has_gaps =
            results.case_of(run).has_optimum() && (!is_relative || run.relative(0.0).is_some());
        gap(run).is_some() || run.came_to_nothing() && has_gaps
    };
    let field = by_algorithm(runs);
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
            let compared = by_instance(runs)
                .filter(|runs| runs.iter().any(|run| is_compared(run)))
                .count();
            let steps = shares_within(gaps, compared, 0.0..widest);
            (compared >= LEAST_INSTANCES_DRAWN)
                .then(|| algorithm_series(results, algorithm, Mark::Steps, steps))
        });
    Figure::of_series(
        &format!("gaps-{}", family.name.stem),
        &format!("{}: distribution of the gap", family.name.shown),
        Axis::from_zero(if is_relative {
            "relative gap (%)"
        } else {
            "absolute gap"
        }),
        Axis::percent("% of instances within the gap"),
        series.collect(),
    )
}

fn sweeps(results: &Results, family: &Family, runs: &[&Run], factor: &str) -> Vec<Figure> {
    let levels = Grouping::by_levels(results, runs, &["algorithm_place"], &[factor]);
    let curves = grouped(levels.groups(), |group| Some(group.first().algorithm()));
    let figure = |name: &str, y: Axis, point: fn(f64, Group<'_>) -> Option<Point>| {
        let line = |(&algorithm, groups): (&usize, &Vec<Group<'_>>)| {
            let points = groups
                .iter()
                .filter_map(|&group| point(results.level(group.first(), factor)?, group));
            algorithm_series(results, algorithm, Mark::Line, points)
        };
        let series: Vec<Series> = curves.iter().map(line).collect();
        Figure::of_series(
            &format!("{name}-{}-{factor}", family.name.stem),
            &format!(
                "{}: {} against {factor}",
                family.name.shown,
                name.replace('-', " ")
            ),
            factor_axis(factor, &series),
            y,
            series,
        )
    };
    let figures = [
        figure(
            "share-optimal",
            Axis::percent("% of instances with the optimum"),
            |level, group| {
                Some((level, group.share(IS_OPTIMAL)?.map(|share| 100.0 * share)).into())
            },
        ),
        figure(
            "mean-gap",
            Axis::from_zero(format!(
                "mean absolute gap of {}",
                cost_title(family.objective)
            )),
            |level, group| Some((level, group.mean("gap")?).into()),
        ),
        figure(
            "points-missed",
            Axis::from_zero("mean Pareto points missed"),
            |level, group| Some((level, group.mean("points_missed")?).into()),
        )
        .filter(|_| family.objective.is_front()),
    ];
    figures.into_iter().flatten().collect()
}

/// Each square holds the runs of one algorithm at one value of alpha and one of beta.
fn plane(results: &Results, family: &Family, squares: &[Group<'_>]) -> Option<Figure> {
    let place = |square: &Group<'_>| {
        let [alpha, beta] =
            PLANE.map(|factor| results.level(square.first(), factor).map(Level::new));
        alpha.zip(beta)
    };
    let (alphas, betas): (BTreeSet<Level>, BTreeSet<Level>) =
        squares.iter().filter_map(place).unzip();
    let shares = squares.iter().filter_map(|square| square.mean(IS_OPTIMAL));
    let least = minimum(shares).filter(|&least| least < 1.0)?;
    let tile = |square: &Group<'_>| {
        let (alpha, beta) = place(square)?;
        let share = square.mean(IS_OPTIMAL)?;
        let text = match share {
            1.0 => "100".to_owned(),
            _ => format!("{:.1}", (100.0 * share).min(99.9)),
        };
        let darkness = (1.0 - share) / (1.0 - least);
        Some(Tile::cell(
            betas.range(..beta).count(),
            alphas.range(..alpha).count(),
            darkness,
            text,
            100.0 * share,
        ))
    };
    let axis = |label, levels: &BTreeSet<Level>| {
        Axis::named(label, levels.iter().map(|level| level.value().to_string()))
    };
    let name = results.algorithm_of(squares[0].first());
    Some(Figure::of_tiles(
        &format!("plane-{}-{name}", family.name.stem),
        &format!(
            "{}: % of instances on which {name} is optimal",
            family.name.shown
        ),
        axis("beta", &betas),
        axis("alpha", &alphas),
        squares.iter().filter_map(tile).collect(),
    ))
}
