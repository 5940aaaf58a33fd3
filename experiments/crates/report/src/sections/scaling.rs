//! Time and work against n, with fitted exponents.

use std::collections::BTreeMap;

use schedlab::{RunningTime, Status};

use super::{Families, Section, algorithm_series, factor_axis};
use crate::figure::{Axis, Figure, Mark, Series};
use crate::palette::Marker;
use crate::table::{Cell, Row};
use crate::typeset::{formula, interval, whole};
use schedlab_analysis::growth::{Growth, LEAST_SIZES, Samples};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Setting;
use schedlab_analysis::statistics::median;
use schedlab_analysis::{by_algorithm, grouped, instance_medians};

/// Below this, caches and the clock itself blur the growth, and an exponent is no finding.
const TELLING_SECONDS: f64 = 1e-3;
/// Of more settings than this, only those with such times are drawn.
const FEW_SETTINGS: usize = 6;
/// A built-in algorithm starts within this time, so a larger constant in its fit is mere noise.
const BUILT_IN_START_SECONDS: f64 = 2e-5;

/// One algorithm on one setting.
struct Curve<'a> {
    setting: &'a Setting,
    algorithm: usize,
    /// The times are those that the solver reports of itself, which leave out its start.
    is_reported: bool,
    runs_cut_off: usize,
    time: Measured,
    work: Measured,
}

struct Measured {
    /// The sizes at which every run finished.
    finished: Samples,
    /// The runs that a limit cut off.
    cut_off: Samples,
    /// `None` for an algorithm that no power describes.
    growth: Option<Growth>,
}

/// Whether each run that finished says how long it took.
pub(super) fn reports_its_time(runs: &[&Run]) -> bool {
    let mut finished = runs.iter().filter(|run| has_finished(run)).peekable();
    finished.peek().is_some() && finished.all(|run| run.reported_seconds.is_some())
}

fn has_finished(run: &Run) -> bool {
    matches!(run.status, Status::Optimal | Status::Heuristic)
}

impl<'a> Curve<'a> {
    /// A size with a run cut off or failed is left out whole, since only its quicker runs would be left.
    fn new(results: &'a Results, algorithm: usize, runs: &[&Run]) -> Self {
        let by_size = |is_wanted: fn(&Run) -> bool| {
            grouped(runs.iter().copied(), |run| {
                is_wanted(run).then(|| results.case_of(run).n)
            })
        };
        let cut_off = by_size(|run| run.status == Status::Limit);
        let failed = by_size(|run| run.status == Status::Failed);
        let mut finished = by_size(has_finished);
        finished.retain(|n, _| !cut_off.contains_key(n) && !failed.contains_key(n));
        let is_reported = reports_its_time(runs);
        let measured = |measure: &dyn Fn(&Run) -> f64, fit: &dyn Fn(&Samples) -> Growth| {
            let samples = |sizes: &BTreeMap<u64, Vec<&Run>>| -> Samples {
                let sizes = sizes.iter();
                sizes
                    .map(|(&n, runs)| (n, instance_medians(runs, |run| Some(measure(run)))))
                    .collect()
            };
            let finished = samples(&finished);
            let growth = match results.running_time(algorithm) {
                Some(RunningTime::Exponential | RunningTime::Anytime) => None,
                Some(RunningTime::Power(_) | RunningTime::PowerTimesLog(_)) => Some(fit(&finished)),
                _ => Some(fit(&finished).unless_exponential(&finished)),
            };
            Measured {
                finished,
                cut_off: samples(&cut_off),
                growth,
            }
        };
        let time = |run: &Run| {
            run.reported_seconds
                .filter(|_| is_reported)
                .unwrap_or(run.seconds)
        };
        let is_built_in = results.running_time(algorithm).is_some();
        let most_constant = if is_built_in {
            BUILT_IN_START_SECONDS
        } else {
            f64::INFINITY
        };
        Self {
            setting: results.setting_of(runs[0]),
            algorithm,
            is_reported,
            runs_cut_off: cut_off.values().map(Vec::len).sum(),
            time: measured(&time, &|samples| Growth::of_time(samples, most_constant)),
            work: measured(&|run| run.work as f64, &Growth::of_steps),
        }
    }

    fn is_telling(&self) -> bool {
        let largest = self
            .time
            .finished
            .values()
            .next_back()
            .into_iter()
            .flatten();
        median(largest.copied()).is_some_and(|seconds| seconds >= TELLING_SECONDS)
    }

    fn row(&self, results: &Results) -> Row {
        let sizes = &self.time.finished;
        let fitted_from = match self.time.growth {
            Some(Growth::Power { from_n, .. }) => Some(from_n),
            _ => None,
        };
        let remark = match self.time.growth {
            Some(Growth::Power { .. }) => "",
            Some(Growth::TooFewSizes) => "too few sizes",
            Some(Growth::ConstantDominates) => "a constant dominates the time",
            Some(Growth::LooksExponential) => "it grows faster than a power",
            None => "no power is fitted",
        };
        vec![
            ("family", Cell::text(&self.setting.name.shown)),
            ("algorithm", Cell::text(&results.algorithms[self.algorithm])),
            ("from n", Cell::Count(sizes.keys().next().copied())),
            ("to n", Cell::Count(sizes.keys().next_back().copied())),
            ("runs cut off", Cell::count(self.runs_cut_off)),
            (
                "time exponent",
                Cell::Estimate(self.time.growth.and_then(Growth::exponent)),
            ),
            (
                "work exponent",
                Cell::Estimate(self.work.growth.and_then(Growth::exponent)),
            ),
            (
                "published bound",
                Cell::Formula(published_bound(results, self.algorithm)),
            ),
            (
                "clock",
                Cell::text(if self.is_reported { "reported" } else { "wall" }),
            ),
            ("time fitted from n", Cell::Count(fitted_from)),
            ("remark", Cell::text(remark)),
        ]
    }
}

impl Measured {
    fn series(&self, results: &Results, algorithm: usize, clock: &str) -> [Series; 2] {
        let medians = |samples: &Samples| -> Vec<(f64, f64)> {
            let point =
                |(&n, values): (&u64, &Vec<f64>)| Some((n as f64, median(values.iter().copied())?));
            samples.iter().filter_map(point).collect()
        };
        let mut line = algorithm_series(results, algorithm, Mark::Line, medians(&self.finished));
        line.label += clock;
        if let Some(exponent) = self.growth.and_then(Growth::exponent) {
            line.label += &format!(", slope {:.2}", exponent.value);
        }
        let mut crosses =
            algorithm_series(results, algorithm, Mark::Markers, medians(&self.cut_off));
        crosses.label += ", cut off";
        crosses.is_in_legend = line.points.is_empty();
        crosses.style.marker = Marker::Cross;
        [line, crosses]
    }
}

fn published_bound(results: &Results, algorithm: usize) -> String {
    match results.running_time(algorithm) {
        Some(RunningTime::Power(1)) => "n".to_owned(),
        Some(RunningTime::Power(power)) => format!("n^{power}"),
        Some(RunningTime::PowerTimesLog(1)) => "n log n".to_owned(),
        Some(RunningTime::PowerTimesLog(power)) => format!("n^{power} log n"),
        Some(RunningTime::Exponential) => "exponential".to_owned(),
        Some(RunningTime::Anytime) => "anytime".to_owned(),
        _ => "unknown".to_owned(),
    }
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut settings: Vec<Vec<Curve<'_>>> = Vec::new();
    for (_, runs) in families {
        // Unrelated files that merely differ in size are no series.
        let setting = |run: &&Run| {
            Some(results.case_of(run).setting).filter(|_| !results.setting_of(run).is_file())
        };
        for runs in grouped(runs.iter().copied(), setting).into_values() {
            let algorithms = by_algorithm(&runs).into_iter();
            let curves: Vec<_> = algorithms
                .map(|(algorithm, runs)| Curve::new(results, algorithm, &runs))
                .collect();
            if curves
                .iter()
                .any(|curve| curve.time.finished.len() + curve.time.cut_off.len() >= LEAST_SIZES)
            {
                settings.push(curves);
            }
        }
    }
    let mut section = Section::titled("Scaling");
    let curves = grouped(settings.iter().flatten(), |curve| Some(curve.algorithm));
    section.findings.extend(
        curves
            .values()
            .filter_map(|curves| finding(results, curves)),
    );
    let is_drawn = |curves: &&Vec<Curve<'_>>| {
        settings.len() <= FEW_SETTINGS || curves.iter().any(Curve::is_telling)
    };
    section.add_figures(
        "Work is a count of steps that is the same on every machine.",
        settings
            .iter()
            .filter(is_drawn)
            .flat_map(|curves| figures(results, curves)),
    );
    if !section.findings.is_empty() {
        section.lead_with("scaling-time");
    }
    section.add_table(
        "scaling",
        "Least-squares exponents of n over the distinct instances, with 95% intervals. A size at which any run was \
         cut off or failed is kept out of the fit, and so is one at which a constant takes over a quarter of the \
         time. The intervals measure noise, not how well one power describes the curve.",
        settings.iter().flatten().map(|curve| curve.row(results)),
    );
    section
}

fn figures(results: &Results, curves: &[Curve<'_>]) -> impl Iterator<Item = Figure> + use<> {
    let name = &curves[0].setting.name;
    let figure = |what: &str, unit: &str, series: Vec<Series>| {
        let figure = Figure::of_series(
            &format!("scaling-{what}-{}", name.stem),
            &format!("{}: {what} against size", name.shown),
            factor_axis("n", &series),
            Axis::logarithmic(format!("{what} ({unit})")),
            series,
        );
        let crosses = match curves.iter().any(|curve| curve.runs_cut_off > 0) {
            true => " A cross marks runs that a limit cut off.",
            false => "",
        };
        Some(figure?.with_caption(format!(
            "Medians over the instances. A slope is the fitted exponent of n.{crosses}"
        )))
    };
    let times = curves.iter().flat_map(|curve| {
        let clock = if curve.is_reported {
            " (reported time)"
        } else {
            ""
        };
        curve.time.series(results, curve.algorithm, clock)
    });
    let works = curves
        .iter()
        .flat_map(|curve| curve.work.series(results, curve.algorithm, ""));
    [
        figure("time", "seconds", times.collect()),
        figure("work", "steps", works.collect()),
    ]
    .into_iter()
    .flatten()
}

/// On the setting where one algorithm's time grows most steeply.
fn finding(results: &Results, curves: &[&Curve<'_>]) -> Option<String> {
    let telling = || curves.iter().filter(|curve| curve.is_telling());
    let name = &results.algorithms[curves[0].algorithm];
    let fits = telling().filter_map(|curve| Some((curve, curve.time.growth?.exponent()?)));
    let Some((curve, exponent)) = fits.max_by(|a, b| a.1.value.total_cmp(&b.1.value)) else {
        return telling().find_map(|curve| {
            let cause = match curve.time.growth? {
                Growth::ConstantDominates => {
                    "a constant, such as its start, takes too much of its time at these sizes"
                }
                Growth::LooksExponential => "its time grows faster than a power of n",
                _ => return None,
            };
            Some(format!(
                "On {}, {name} gets no exponent, because {cause}.",
                curve.setting.name.shown
            ))
        });
    };
    let bound = published_bound(results, curve.algorithm);
    Some(format!(
        "The {} of {name} grows {}on {}, where the exponent of n is {:.2} (95% interval {}) up to n = {}{}.",
        if curve.is_reported {
            "reported time"
        } else {
            "time"
        },
        if curves.len() > 1 {
            "most steeply "
        } else {
            "with the size "
        },
        curve.setting.name.shown,
        exponent.value,
        interval(exponent, 2),
        whole(*curve.time.finished.keys().next_back()?),
        if bound.starts_with('n') {
            format!("; its published bound is {}", formula(&bound))
        } else {
            String::new()
        },
    ))
}
