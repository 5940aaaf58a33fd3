//! How `lazarev` fares as instances lie further outside its area, with all families on one axis.

use super::{Families, LEAST_INSTANCES_DRAWN, Section, algorithm_series};
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::palette::Style;
use crate::table::{Cell, Row};
use crate::typeset::{counted, whole};
use schedlab_analysis::quality::Quality;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{Estimate, maximum, mean_with_interval, median};
use schedlab_analysis::{by_algorithm, by_instance, grouped, instance_means};

const SUBJECT: &str = "lazarev";
/// `schrage` is the control: it knows nothing of the area.
const DRAWN: [&str; 2] = [SUBJECT, "schrage"];
const DISTANCE_LABEL: &str = "distance to the area / longest job";
/// All smaller distances share a class.
const LEAST_OCTAVE: i32 = -3;

/// One algorithm on one family's instances of about the same distance.
struct Class<'a> {
    family: &'a Family,
    algorithm: usize,
    /// The median distance over the longest job.
    distance: f64,
    quality: Quality,
    /// The mean gap over the longest job.
    gap: Option<Estimate>,
}

/// As a multiple of the longest job.
fn scaled(results: &Results, run: &Run, amount: Option<f64>) -> Option<f64> {
    Some(amount? / results.case_of(run).longest_job?).filter(|ratio| ratio.is_finite())
}

fn distance(results: &Results, run: &Run) -> Option<f64> {
    scaled(results, run, results.case_of(run).distance)
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Lmax outside the area");
    let name = |run: &Run| results.algorithms[run.algorithm].as_str();
    let is_outside = |run: &Run| {
        run.gap.is_some() && distance(results, run).is_some_and(|distance| distance > 0.0)
    };
    let is_subject = |run: &&Run| name(run) == SUBJECT && is_outside(run);
    let mut classes = Vec::new();
    for (family, runs) in families
        .iter()
        .filter(|(_, runs)| runs.iter().any(is_subject))
    {
        for (algorithm, runs) in by_algorithm(runs) {
            if runs.iter().any(|run| run.is_unproved()) {
                classes.extend(classes_of(results, family, algorithm, &runs));
            }
        }
    }
    let outside: Vec<&Run> = results.runs.iter().filter(is_subject).collect();
    section.findings.extend(finding(results, &outside));
    let caption = "The distance is how far due dates must move for lazarev to be exact. Each marker stands for the \
                   instances within a factor of two, with a 95% interval.";
    let gap = |class: &Class<'_>| class.gap.map(|gap| gap.map(|end| end.max(0.0)));
    let share = |class: &Class<'_>| {
        class
            .quality
            .optimal
            .map(|share| share.map(|end| 100.0 * end))
    };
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
        classes.iter().map(|class| class.row(results)),
    );
    section
}

fn classes_of<'a>(
    results: &Results,
    family: &'a Family,
    algorithm: usize,
    runs: &[&Run],
) -> Vec<Class<'a>> {
    let octave =
        |run: &&Run| match distance(results, run).filter(|_| results.case_of(run).has_optimum)? {
            0.0 => Some(i32::MIN),
            distance => Some((distance.log2().ceil() as i32).max(LEAST_OCTAVE)),
        };
    let class = |runs: Vec<&Run>| {
        Some(Class {
            family,
            algorithm,
            distance: median(instance_means(&runs, |run| distance(results, run)))?,
            quality: Quality::of(&runs, results),
            gap: mean_with_interval(&instance_means(&runs, |run| scaled(results, run, run.gap))),
        })
    };
    grouped(runs.iter().copied(), octave)
        .into_values()
        .filter_map(class)
        .collect()
}

impl Class<'_> {
    fn row(&self, results: &Results) -> Row {
        vec![
            ("family", Cell::text(&self.family.name.shown)),
            ("algorithm", Cell::text(&results.algorithms[self.algorithm])),
            ("distance", Cell::Number(Some(self.distance))),
            ("compared", Cell::count(self.quality.compared)),
            ("share optimal", Cell::Share(self.quality.optimal)),
            ("mean gap", Cell::Number(self.gap.map(|gap| gap.value))),
        ]
    }
}

/// The colour tells the algorithm, and the marker and the dashes tell the family.
fn lines(
    results: &Results,
    classes: &[Class<'_>],
    value: fn(&Class<'_>) -> Option<Estimate>,
) -> Vec<Series> {
    let mut series = Vec::new();
    let families = classes.chunk_by(|a, b| std::ptr::eq(a.family, b.family));
    for (place, classes) in families.enumerate() {
        for classes in classes.chunk_by(|a, b| a.algorithm == b.algorithm) {
            let Class {
                family, algorithm, ..
            } = classes[0];
            let filled = classes
                .iter()
                .filter(|class| class.quality.compared >= 2 * LEAST_INSTANCES_DRAWN);
            let points =
                filled.filter_map(|class| Some(Point::from((class.distance, value(class)?))));
            let mut line = algorithm_series(results, algorithm, Mark::Line, points);
            line.label += &format!(", {}", family.name.shown);
            line.style = line.style.variant(place);
            series.extend(
                DRAWN
                    .contains(&results.algorithms[algorithm].as_str())
                    .then_some(line),
            );
        }
    }
    series
}

fn cloud(results: &Results, runs: &[&Run]) -> Option<Figure> {
    let missed = by_instance(runs)
        .map(|runs| runs[0])
        .filter(|run| run.gap > Some(0.0));
    let points: Vec<(f64, f64)> = missed
        .filter_map(|run| distance(results, run).zip(scaled(results, run, run.gap)))
        .collect();
    let least = points.iter().map(|point| point.0).reduce(f64::min)?;
    let most = maximum(points.iter().map(|point| point.0))
        .filter(|_| points.len() >= LEAST_INSTANCES_DRAWN)?;
    let figure = Figure::of_series(
        "distance-lazarev",
        "The gap of lazarev against the distance",
        Axis::logarithmic(DISTANCE_LABEL),
        Axis::logarithmic("gap / longest job"),
        vec![
            algorithm_series(results, runs[0].algorithm, Mark::Dots, points),
            Series::new(
                "gap = distance",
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

fn finding(results: &Results, outside: &[&Run]) -> Option<String> {
    let exceeds = |run: &&Run| {
        run.status != schedlab::Status::Limit && run.gap > results.case_of(run).distance
    };
    let exceeding = by_instance(outside)
        .filter(|runs| runs.iter().any(exceeds))
        .count();
    let instances = counted(by_instance(outside).count(), "instance");
    let how_often = match exceeding {
        0 => "none".to_owned(),
        count => whole(count),
    };
    (outside.len() >= LEAST_INSTANCES_DRAWN).then(|| {
        format!("Outside its area, the gap of lazarev exceeded the distance to the area on {how_often} of {instances}.")
    })
}
