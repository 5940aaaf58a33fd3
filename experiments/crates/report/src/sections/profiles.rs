//! Dolan and Moré's performance profiles, and cactus plots.

use schedlab::Status;

use super::scaling::reports_its_time;
use crate::drawing::{LEAST_INSTANCES_DRAWN, algorithm_series, shares_within};
use crate::figure::{Axis, Figure, Mark, Series};
use crate::section::Section;
use crate::typeset::counted;
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::statistics::{maximum, mean, minimum, sorted};
use schedlab_analysis::{by_algorithm, grouped};

const MOST_PANELS: usize = 4;
/// No clock here is finer.
const LEAST_SECONDS: f64 = 1e-7;

pub(super) fn section(results: &Results) -> Section {
    // A profile is fair only among algorithms that all ran on the same instances.
    let instances = results.runs.chunk_by(|a, b| a.instance() == b.instance());
    let groups = grouped(instances, |runs| {
        let mut algorithms: Vec<usize> = runs.iter().map(|run| run.algorithm()).collect();
        algorithms.retain(|&algorithm| results.is_featured(algorithm));
        algorithms.sort_unstable();
        algorithms.dedup();
        Some(algorithms)
    });
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.retain(|(_, instances)| instances.len() >= LEAST_INSTANCES_DRAWN);
    groups.sort_by_key(|(algorithms, instances)| {
        std::cmp::Reverse(algorithms.len() * instances.len())
    });
    let figures =
        groups
            .iter()
            .take(MOST_PANELS)
            .zip(1..)
            .flat_map(|((algorithms, instances), number)| {
                let panel = Panel {
                    results,
                    algorithms,
                    instances,
                    number,
                };
                let times = panel.solving_times();
                [
                    panel.time_profile(&times),
                    panel.value_profile(),
                    panel.cactus(&times),
                ]
            });
    let mut section = Section::titled("Performance profiles");
    section.add_figures(
        "A run solves an instance if it ends in time with the whole proved answer, or with a claim of optimality \
         that nothing contradicts. An instance's time is the median over its trials and repeats. Each figure covers \
         the instances on which all its algorithms ran, of whatever family. Lmax is taken in the delivery-time form, and \
         a sum whose best value is 0 is left out.",
        figures.flatten(),
    );
    section
}

struct Panel<'a> {
    results: &'a Results,
    algorithms: &'a [usize],
    /// The runs on each distinct instance.
    instances: &'a [&'a [Run]],
    number: usize,
}

/// One algorithm's value on each instance of a panel: infinite where it has none.
struct Performance {
    algorithm: usize,
    remark: &'static str,
    values: Vec<f64>,
}

impl Performance {
    fn series(&self, results: &Results, points: Vec<(f64, f64)>) -> Series {
        let mut series = algorithm_series(results, self.algorithm, Mark::Steps, points);
        series.label += self.remark;
        series
    }
}

fn solves(run: &Run) -> bool {
    run.status() != Status::Limit && run.points_missed() == Some(0)
        || run.status() == Status::Infeasible
        || run.has_standing_claim()
}

impl Panel<'_> {
    fn solving_times(&self) -> Vec<Performance> {
        let runs: Vec<&Run> = self.instances.iter().copied().flatten().collect();
        let column = |(algorithm, runs): (usize, Vec<&Run>)| {
            let is_reported = reports_its_time(&runs);
            let time = |run: &Run| {
                let seconds = run
                    .reported_seconds()
                    .filter(|_| is_reported)
                    .unwrap_or(run.seconds());
                Some(if solves(run) {
                    seconds.max(LEAST_SECONDS)
                } else {
                    f64::INFINITY
                })
            };
            Performance {
                algorithm,
                remark: if is_reported { " (reported time)" } else { "" },
                values: schedlab_analysis::instance_medians(&runs, time),
            }
        };
        let mut field = by_algorithm(&runs);
        field.retain(|algorithm, _| self.algorithms.contains(algorithm));
        field.into_iter().map(column).collect()
    }

    fn time_profile(&self, times: &[Performance]) -> Option<Figure> {
        self.profile(
            "time",
            Axis::logarithmic("time over the fastest solver's"),
            times,
        )
    }

    fn value_profile(&self) -> Option<Figure> {
        let ratio = |run: &Run| Some(1.0 + run.relative_gap_to_best()?);
        let comparable = self
            .instances
            .iter()
            .filter(|runs| runs.iter().any(|run| ratio(run).is_some()));
        let comparable: Vec<&[Run]> = comparable.copied().collect();
        let column = |&algorithm: &usize| {
            let value = |runs: &&[Run]| {
                mean(
                    runs.iter()
                        .filter(|run| run.algorithm() == algorithm)
                        .filter_map(ratio),
                )
            };
            Performance {
                algorithm,
                remark: "",
                values: comparable
                    .iter()
                    .map(|runs| value(runs).unwrap_or(f64::INFINITY))
                    .collect(),
            }
        };
        let mut columns: Vec<Performance> = self.algorithms.iter().map(column).collect();
        // An algorithm that gives only bounds has no place here.
        columns.retain(|column| column.values.iter().any(|value| value.is_finite()));
        self.profile("value", Axis::linear("value over the best"), &columns)
    }

    fn profile(&self, name: &str, x: Axis, columns: &[Performance]) -> Option<Figure> {
        let count = columns.first()?.values.len();
        let least = |place: usize| minimum(columns.iter().map(|column| column.values[place]));
        let least: Vec<f64> = (0..count).filter_map(least).collect();
        let ratios = |column: &Performance| {
            let ratios = column
                .values
                .iter()
                .zip(&least)
                .map(|(value, least)| value / least);
            sorted(ratios.filter(|ratio| ratio.is_finite()))
        };
        let ratios: Vec<Vec<f64>> = columns.iter().map(ratios).collect();
        let widest = maximum(ratios.iter().flatten().copied()).filter(|&widest| widest > 1.0)?;
        let series = columns.iter().zip(&ratios);
        let series = series.map(|(column, ratios)| {
            column.series(self.results, shares_within(ratios, count, 1.0..widest))
        });
        Figure::of_series(
            &format!("profile-{name}-{}", self.number),
            &format!(
                "Performance profile of {name}, {}",
                counted(count, "instance")
            ),
            x,
            Axis::percent("% of instances"),
            series.collect(),
        )
    }

    fn cactus(&self, times: &[Performance]) -> Option<Figure> {
        let series = times.iter().map(|column| {
            let solved = sorted(
                column
                    .values
                    .iter()
                    .copied()
                    .filter(|time| time.is_finite()),
            );
            let mut series =
                column.series(self.results, (1..).map(f64::from).zip(solved).collect());
            if series.points.len() < 30 {
                series.mark = Mark::Line;
            }
            series
        });
        Figure::of_series(
            &format!("cactus-{}", self.number),
            &format!("Cactus plot, {}", counted(self.instances.len(), "instance")),
            Axis::from_zero("instances solved"),
            Axis::logarithmic("time for each (seconds)"),
            series.collect(),
        )
    }
}
