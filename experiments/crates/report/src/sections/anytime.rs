//! How the runs improved as time went by.

use super::{Families, GapToBest, Section, algorithm_series, cost_name, is_searching};
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::table::{Cell, Row};
use schedlab_analysis::quality::share_best;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{maximum, mean, median, minimum, quantile, sorted};
use schedlab_analysis::{by_algorithm, by_instance, instance_medians};

/// The curves are taken at this many moments, evenly spread on a logarithmic axis.
const MOMENTS: u32 = 60;
const EARLIEST_SECONDS: f64 = 1e-6;
/// The looser of the two targets, in per cent above the best value.
const NEAR_PERCENT: f64 = 1.0;
const TIME_LABEL: &str = "time (seconds)";

/// The traces of one family's runs.
struct Race<'a> {
    results: &'a Results,
    family: &'a Family,
    gap: GapToBest,
    /// The runs of each algorithm.
    field: Vec<Vec<&'a Run>>,
    moments: Vec<f64>,
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Quality against time");
    let races: Vec<Race<'_>> = families
        .iter()
        .filter_map(|(family, runs)| Race::new(results, family, runs))
        .collect();
    let mut text = "The gap is that of a run's least Lmax (or fmax) so far, to the best value that any run found on \
                    the instance. A run that has ended keeps its last value. Times are wall-clock times."
        .to_owned();
    if results.trace_stride > 1 {
        text += &format!(
            " This section shows one instance in {}.",
            results.trace_stride
        );
    }
    let figures = races.iter().flat_map(|race| {
        let near = race
            .gap
            .is_relative
            .then(|| race.target_figure(NEAR_PERCENT));
        [race.gap_figure(), race.target_figure(0.0), near.flatten()]
    });
    section.add_figures(&text, figures.flatten());
    section.lead_with("");
    section.add_table(
        "anytime",
        "How often and how soon the runs reached the best value of any run. The median time is missing where half \
         of them or more never did.",
        races.iter().flat_map(|race| race.field.iter().map(|runs| race.row(runs))),
    );
    section
}

impl<'a> Race<'a> {
    /// `None` unless some algorithm there searches until it is stopped, or is the user's own.
    fn new(results: &'a Results, family: &'a Family, runs: &[&'a Run]) -> Option<Self> {
        runs.iter()
            .find(|run| run.trace.len() > 1 && is_searching(results, run.algorithm))?;
        let is_traced = |run: &&Run| {
            let is_miss = run.came_to_nothing() && results.case_of(run).best.is_some();
            !run.trace.is_empty() || is_miss && run.instance.is_multiple_of(results.trace_stride)
        };
        let runs: Vec<&Run> = runs.iter().copied().filter(is_traced).collect();
        let times = || {
            runs.iter()
                .flat_map(|run| &run.trace)
                .map(|moment| f64::from(moment.seconds))
        };
        let first = minimum(times())?.max(EARLIEST_SECONDS);
        let last = maximum(times().chain(runs.iter().map(|run| run.seconds)))?;
        let moment = |step| match step {
            MOMENTS => last,
            _ => first * (last / first).powf(f64::from(step) / f64::from(MOMENTS)),
        };
        Some(Self {
            results,
            family,
            gap: GapToBest::of(family),
            field: by_algorithm(&runs).into_values().collect(),
            moments: (0..=MOMENTS).map(moment).collect(),
        })
    }

    /// Infinite before the run's first schedule.
    fn gap_at(&self, run: &Run, seconds: f64) -> f64 {
        let reached = run
            .trace
            .partition_point(|moment| f64::from(moment.seconds) <= seconds);
        let latest = run.trace[..reached].last();
        let gap = latest.and_then(|moment| {
            self.gap
                .convert(self.results, run, moment.gap_to_best.into())
        });
        gap.unwrap_or(f64::INFINITY)
    }

    fn curves(&self, point: impl Fn(&[&Run], f64) -> Option<Point>) -> Vec<Series> {
        let curve = |runs: &Vec<&Run>| {
            let points = self
                .moments
                .iter()
                .filter_map(|&seconds| point(runs, seconds));
            algorithm_series(self.results, runs[0].algorithm, Mark::Steps, points)
        };
        self.field.iter().map(curve).collect()
    }

    fn gap_figure(&self) -> Option<Figure> {
        let series = self.curves(|runs, seconds| {
            let gaps = sorted(instance_medians(runs, |run| {
                Some(self.gap_at(run, seconds))
            }));
            let quartiles = quantile(&gaps, 0.25).zip(quantile(&gaps, 0.75));
            Some(Point {
                x: seconds,
                y: quantile(&gaps, 0.5)?,
                interval: quartiles.filter(|(_, upper)| upper.is_finite()),
            })
        });
        let gaps = series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.y);
        let figure = Figure::of_series(
            &format!("anytime-{}", self.family.name.stem),
            &format!("{}: gap against time", self.family.name.shown),
            Axis::logarithmic(TIME_LABEL),
            Axis::spread_from_zero(self.gap.label(), gaps),
            series,
        );
        Some(figure?.with_caption(
            "The median and the quartiles over the instances, of the median over the trials.",
        ))
    }

    fn target_figure(&self, target: f64) -> Option<Figure> {
        let series = self.curves(|runs, seconds| {
            let share = |runs: &[&Run]| {
                mean(
                    runs.iter()
                        .map(|run| f64::from(self.gap_at(run, seconds) <= target)),
                )
            };
            Some((seconds, 100.0 * mean(by_instance(runs).filter_map(share))?).into())
        });
        let cost = cost_name(self.family.objective);
        let (stem, what) = match target {
            0.0 => ("target", format!("runs that reach the best {cost}")),
            _ => (
                "target-near",
                format!("runs within {target}% of the best {cost}"),
            ),
        };
        Figure::of_series(
            &format!("{stem}-{}", self.family.name.stem),
            &format!("{}: {what}", self.family.name.shown),
            Axis::logarithmic(TIME_LABEL),
            Axis::percent("% of runs"),
            series,
        )
    }

    fn row(&self, runs: &[&Run]) -> Row {
        let arrival = |run: &Run| {
            let last = run.trace.last().filter(|moment| moment.gap_to_best == 0.0);
            Some(last.map_or(f64::INFINITY, |moment| moment.seconds.into()))
        };
        let time = median(instance_medians(runs, arrival)).filter(|time| time.is_finite());
        vec![
            ("family", Cell::text(&self.family.name.shown)),
            (
                "algorithm",
                Cell::text(&self.results.algorithms[runs[0].algorithm]),
            ),
            ("instances", Cell::count(by_instance(runs).count())),
            ("share best", Cell::Share(share_best(runs, self.results))),
            ("median time to best", Cell::Seconds(time)),
        ]
    }
}
