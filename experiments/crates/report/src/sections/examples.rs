//! Single instances: their fronts, what the trials of randomised solvers attain, and their schedules.

use std::collections::BTreeMap;

use schedlab::Status;
use schedlab_analysis::attainment::attainment;
use schedlab_analysis::exhibits::MOST_JOBS_DRAWN;
use schedlab_analysis::grouped;
use schedlab_analysis::results::Results;
use schedlab_analysis::settings::Family;
use schedlab_results::tables::judge::judge;
use schedlab_results::tables::record::{Record, RunRow};

use super::schedules;
use crate::drawing::algorithm_series;
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::palette::Style;
use crate::section::Section;

/// A front of more points is drawn with small dots.
const MOST_MARKERS: usize = 25;

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::titled("Fronts and schedules");
    let families = || results.families.iter().zip(&results.exhibits);
    let mut fronts = Vec::new();
    let mut attainments = Vec::new();
    for (family, exhibits) in families() {
        let [worst, richest, varied] = [&exhibits.worst, &exhibits.richest, &exhibits.varied]
            .map(|exhibit| Some(Example::new(results, family, &exhibit.as_ref()?.record)));
        if let Some(example) = varied.as_ref().or(richest.as_ref()) {
            attainments.extend(
                example
                    .trials
                    .keys()
                    .filter_map(|&algorithm| example.attainment(algorithm)),
            );
        }
        let richest = richest.filter(|richest| {
            worst
                .as_ref()
                .is_none_or(|worst| worst.record.key != richest.record.key)
        });
        fronts.extend(
            worst.and_then(|example| example.fronts("worst", "the front with the widest gap")),
        );
        fronts.extend(richest.and_then(|example| example.fronts("largest", "a large front")));
    }
    section.add_figures(
        "Each algorithm that did not prove the front is drawn by its points. For one with several trials, these are \
         the corners of its median attainment: the values that at least half of its trials reached.",
        fronts,
    );
    section.add_figures(
        "Attainment curves show how the trials of a randomised solver vary, on the largest front on which any trials differ. \
 The best curve bounds the values that \
         some trial reached, the median those that at least half of them reached, and the worst those that all did.",
        attainments,
    );
    section.add_figures(
        &format!(
            "For each family, the instance of at most {MOST_JOBS_DRAWN} jobs on which a built-in algorithm has its widest gap. \
             It was made again from its seed, and a schedule is drawn if a short repeat of its run gave the stored value."
        ),
        families().filter_map(|(family, exhibits)| schedules::figure(family, &exhibits.worst_small.as_ref()?.record)),
    );
    section.lead_with("front");
    section
}

/// The fronts on one instance.
struct Example<'a> {
    results: &'a Results,
    family: &'a Family,
    record: &'a Record,
    /// The front of each trial, for each algorithm that did not prove its own.
    trials: BTreeMap<usize, Vec<&'a [(i64, i64)]>>,
}

impl<'a> Example<'a> {
    fn new(results: &'a Results, family: &'a Family, record: &'a Record) -> Self {
        let place = |run: &&RunRow| {
            results
                .algorithms
                .iter()
                .position(|name| *name == run.algorithm)
        };
        let mut trials = BTreeMap::new();
        for (algorithm, runs) in grouped(record.runs.iter().map(|(_, run)| run), place) {
            if results.is_featured(algorithm)
                && runs.iter().any(|run| run.status() != Status::Optimal)
            {
                trials.insert(algorithm, runs.iter().map(|run| &run.points[..]).collect());
            }
        }
        Self {
            results,
            family,
            record,
            trials,
        }
    }

    fn fronts(&self, stem: &str, title: &str) -> Option<Figure> {
        let points = |(&algorithm, trials): (&usize, &Vec<&[(i64, i64)]>)| {
            let median = attainment(trials, trials.len().div_ceil(2));
            let mark = if median.len() > MOST_MARKERS {
                Mark::Dots
            } else {
                Mark::Markers
            };
            algorithm_series(self.results, algorithm, mark, self.in_units(&median))
        };
        self.figure(
            &format!("front-{stem}"),
            title,
            self.trials.iter().map(points).collect(),
        )
    }

    fn attainment(&self, algorithm: usize) -> Option<Figure> {
        let trials = Some(&self.trials[&algorithm]).filter(|trials| trials.len() > 1)?;
        let levels = [
            ("median", trials.len().div_ceil(2)),
            ("best", 1),
            ("worst", trials.len()),
        ];
        let curve = |(place, (label, at_least)): (usize, (&str, usize))| {
            let style = Style::of_algorithm(&self.results.algorithms, algorithm).variant(place);
            Series::new(
                label,
                style,
                Mark::Steps,
                self.in_units(&attainment(trials, at_least)),
            )
        };
        let name = &self.results.algorithms[algorithm];
        let title = format!("attainment of {name} in {} trials", trials.len());
        self.figure(
            &format!("attainment-{name}"),
            &title,
            levels.into_iter().enumerate().map(curve).collect(),
        )
    }

    /// The `others` with the reference front behind them.
    fn figure(&self, stem: &str, title: &str, others: Vec<Series>) -> Option<Figure> {
        let judgement = judge(self.record);
        let label = if judgement.proof.is_some() {
            "proved front"
        } else {
            "union of all runs"
        };
        let reference = self.in_units(&judgement.reference);
        let mut series = vec![Series::new(
            label,
            Style::BLACK,
            Mark::Steps,
            reference.clone(),
        )];
        series.extend(others);
        if reference.len() <= MOST_MARKERS {
            series
                .push(Series::new("corner", Style::BLACK, Mark::Dots, reference).outside_legend());
        }
        // Each staircase goes on to the right, which also gives a front of one point a line.
        let left = series[0].points.first()?.x;
        let right = series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.x)
            .reduce(f64::max)?;
        let unit = self.in_units(&[(1, 0)])[0].0;
        let edge = right + (0.08 * (right - left)).ceil().max(unit);
        for staircase in series
            .iter_mut()
            .filter(|series| series.mark == Mark::Steps)
        {
            let end = staircase
                .points
                .last()
                .map(|last| Point::from((edge, last.y)));
            staircase.points.extend(end);
        }
        let [completion, cost] = self.family.objective.value_titles();
        let figure = Figure::of_series(
            &format!("{stem}-{}", self.family.name.stem),
            &format!("{}: {title}", self.family.name.shown),
            Axis::linear(completion),
            Axis::linear(cost),
            series,
        );
        Some(figure?.with_caption(format!("The instance is {}.", self.record.instance.id)))
    }

    fn in_units(&self, points: &[(i64, i64)]) -> Vec<(f64, f64)> {
        let instance = &self.record.instance;
        let point = |&(completion, cost): &(i64, i64)| {
            (
                instance.time(completion).to_f64(),
                instance.cost(cost).to_f64(),
            )
        };
        points.iter().map(point).collect()
    }
}
