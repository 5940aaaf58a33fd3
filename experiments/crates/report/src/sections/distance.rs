//! How `lazarev` fares as instances lie further outside its area, with all families on one axis.

use std::collections::BTreeSet;

use schedlab::Status;
use schedlab_analysis::grouping::{Group, Grouping};
use schedlab_analysis::quantities::{IS_OPTIMAL, Quantity};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::statistics::{Estimate, maximum, minimum};
use schedlab_analysis::{by_instance, grouped};

use crate::breakdowns::family_and_algorithm;
use crate::drawing::{LEAST_INSTANCES_DRAWN, algorithm_series};
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::palette::Style;
use crate::section::{Families, Section};
use crate::table::{Cell, Row};
use crate::typeset::{counted, whole};

const SUBJECT: &str = "lazarev";
/// `schrage` is the control: it knows nothing of the area.
const DRAWN: [&str; 2] = [SUBJECT, "schrage"];
const DISTANCE_LABEL: &str = "distance to the area / longest job";
/// All smaller distances share a class.
const LEAST_OCTAVE: f64 = -3.0;

/// As a multiple of the longest job.
fn scaled(results: &Results, run: &Run, amount: Option<f64>) -> Option<f64> {
    Some(amount? / results.case_of(run).longest_job()?).filter(|ratio| ratio.is_finite())
}

fn distance(results: &Results, run: &Run) -> Option<f64> {
    scaled(results, run, results.case_of(run).distance())
}

fn gap(results: &Results, run: &Run) -> Option<f64> {
    scaled(results, run, run.gap())
}

const DISTANCE: Quantity = Quantity::derived("scaled distance", distance);
const GAP: Quantity = Quantity::derived("scaled gap", gap);

/// Distances within a factor of two share a class, and the instances inside the area have their own.
const CLASS: Quantity = Quantity::derived("class of distance", |results, run| {
    Some(
        match distance(results, run).filter(|_| results.case_of(run).has_optimum())? {
            0.0 => LEAST_OCTAVE - 1.0,
            distance => distance.log2().ceil().max(LEAST_OCTAVE),
        },
    )
});

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Lmax outside the area");
    let subject = results.algorithms.iter().position(|name| name == SUBJECT);
    let is_subject_outside = |run: &&Run| {
        Some(run.algorithm()) == subject
            && run.gap().is_some()
            && distance(results, run) > Some(0.0)
    };
    let mut compared = Vec::new();
    for (_, runs) in families
        .iter()
        .filter(|(_, runs)| runs.iter().any(is_subject_outside))
    {
        let mut heuristics = BTreeSet::new();
        heuristics.extend(
            runs.iter()
                .filter(|run| run.is_unproved())
                .map(|run| run.algorithm()),
        );
        compared.extend(
            runs.iter()
                .filter(|run| heuristics.contains(&run.algorithm())),
        );
    }
    let classes = Grouping::by(
        results,
        &compared,
        &["family_place".into(), "algorithm_place".into(), CLASS],
    );
    let outside: Vec<&Run> = results.runs.iter().filter(is_subject_outside).collect();
    judge_bound(results, &outside, &mut section);

    let caption = "The distance is how far due dates must move for lazarev to be exact. Each marker stands for the \
                   instances within a factor of two, with a 95% interval.";
    let gap = |class: Group<'_>| Some(class.mean_with_interval(GAP)?.map(|end| end.max(0.0)));
    let share = |class: Group<'_>| Some(class.share(IS_OPTIMAL)?.map(|end| 100.0 * end));
    let curves = [
        (
            "distance-gap",
            "The gap of Lmax outside the area",
            Axis::from_zero("mean gap / longest job"),
            lines(results, &classes, gap),
        ),
        (
            "distance-share-optimal",
            "The optimal Lmax outside the area",
            Axis::percent("% of instances with the optimum"),
            lines(results, &classes, share),
        ),
    ];
    let curves = curves.into_iter().filter_map(|(name, title, y, series)| {
        let x = Axis::logarithmic_from(DISTANCE_LABEL, 0.1);
        Some(Figure::of_series(name, title, x, y, series)?.with_caption(caption))
    });
    section.add_figures(
        "Distances and gaps are divided by the length of the instance's longest job, so that families of different \
         scales share an axis. Only instances with a proved optimum count.",
        curves.chain(cloud(results, &outside)),
    );
    section.lead_with("distance-gap");
    section.add_table(
        "distance",
        "The instances by their distance to the area, in classes that each span a factor of two. The distance is \
         the median of the class. It and the gap are multiples of the longest job.",
        classes.groups().map(|class| row(results, class)),
    );
    section
}

fn row(results: &Results, class: Group<'_>) -> Row {
    vec![
        (
            "family",
            Cell::text(&results.family_of(class.first()).name.shown),
        ),
        ("algorithm", Cell::text(results.algorithm_of(class.first()))),
        ("distance", Cell::Number(class.median(DISTANCE))),
        ("compared", Cell::count(class.instances_with(IS_OPTIMAL))),
        ("share optimal", Cell::Share(class.share(IS_OPTIMAL))),
        ("mean gap", Cell::Number(class.mean(GAP))),
    ]
}

/// The colour tells the algorithm, and the marker and the dashes tell the family.
fn lines(
    results: &Results,
    classes: &Grouping<'_>,
    value: fn(Group<'_>) -> Option<Estimate>,
) -> Vec<Series> {
    let drawn = classes
        .groups()
        .filter(|class| DRAWN.contains(&results.algorithm_of(class.first())));
    let curves = grouped(drawn, |&class| Some(family_and_algorithm(results, class)));
    let families: BTreeSet<usize> = curves.keys().map(|&(family, _)| family).collect();
    let line = |((family, algorithm), classes): ((usize, usize), Vec<Group<'_>>)| {
        let filled = classes
            .into_iter()
            .filter(|class| class.instances_with(IS_OPTIMAL) >= 2 * LEAST_INSTANCES_DRAWN);
        let points =
            filled.filter_map(|class| Some(Point::from((class.median(DISTANCE)?, value(class)?))));
        let mut line = algorithm_series(results, algorithm, Mark::Line, points);
        line.label += &format!(", {}", results.families[family].name.shown);
        line.style = line.style.variant(families.range(..family).count());
        line
    };
    curves.into_iter().map(line).collect()
}

fn cloud(results: &Results, runs: &[&Run]) -> Option<Figure> {
    let missed = by_instance(runs)
        .map(|runs| runs[0])
        .filter(|run| run.gap() > Some(0.0));
    let points: Vec<(f64, f64)> = missed
        .filter_map(|run| distance(results, run).zip(gap(results, run)))
        .collect();
    let least = minimum(points.iter().map(|point| point.0))?;
    let most = maximum(points.iter().map(|point| point.0))
        .filter(|_| points.len() >= LEAST_INSTANCES_DRAWN)?;
    let figure = Figure::of_series(
        "distance-lazarev",
        "The gap of lazarev against the distance",
        Axis::logarithmic(DISTANCE_LABEL),
        Axis::logarithmic("gap / longest job"),
        vec![
            algorithm_series(results, runs[0].algorithm(), Mark::Dots, points),
            Series::new(
                "proved bound: gap = distance",
                Style::GUIDE,
                Mark::Guide,
                [(least, least), (most, most)],
            ),
        ],
    );
    Some(
        figure?.with_caption(
            "Each dot is an instance of any family on which lazarev missed the optimum.",
        ),
    )
}

/// The distance is a proved bound on the gap of a finished run; see `docs/short-inversions.md`.
fn judge_bound(results: &Results, outside: &[&Run], section: &mut Section) {
    let exceeds =
        |run: &&Run| run.status() != Status::Limit && run.gap() > results.case_of(run).distance();
    let exceeding = by_instance(outside)
        .filter(|runs| runs.iter().any(exceeds))
        .count();
    let instances = by_instance(outside).count();
    let sentence = |how_often: &str| {
        format!(
            "Outside its area, the gap of lazarev exceeded its proved bound, the distance to the area, on {how_often} of {}.",
            counted(instances, "instance")
        )
    };
    if exceeding > 0 {
        section.warnings.push(sentence(&whole(exceeding)));
    } else if instances >= LEAST_INSTANCES_DRAWN {
        section.findings.push(sentence("none"));
    }
}
