//! Quality against the value of a solver's parameter.

use std::collections::BTreeSet;

use super::{Families, GapToBest, Section};
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::palette::Style;
use crate::table::{Cell, Row};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{Estimate, mean, mean_with_interval};
use schedlab_analysis::{by_algorithm, grouped, instance_means};

/// One point of a solver's grid, such as `mine[heat=1,moves=2]`, on one family.
struct Variant<'a> {
    name: &'a str,
    solver: &'a str,
    /// Each parameter with its value.
    parameters: Vec<(&'a str, &'a str)>,
    /// For each distinct instance.
    gaps: Vec<f64>,
}

impl<'a> Variant<'a> {
    fn new(results: &'a Results, family: &Family, runs: &[&Run]) -> Option<Self> {
        let name = &results.algorithms[runs[0].algorithm];
        let (solver, assignments) = name.strip_suffix(']')?.split_once('[')?;
        let gap = |run: &Run| GapToBest::of(family).convert(results, run, run.gap_to_best?);
        Some(Self {
            name,
            solver,
            parameters: assignments
                .split(',')
                .filter_map(|part| part.split_once('='))
                .collect(),
            gaps: instance_means(runs, gap),
        })
    }

    fn value(&self, parameter: &str) -> Option<&'a str> {
        self.parameters
            .iter()
            .find(|(name, _)| *name == parameter)
            .map(|&(_, value)| value)
    }

    /// The solver with the values of its other parameters.
    fn line_name(&self, parameter: &str) -> String {
        let others = self
            .parameters
            .iter()
            .filter(|(name, _)| *name != parameter);
        let others: String = others
            .map(|(name, value)| format!(" {name}={value}"))
            .collect();
        format!("{}{others}", self.solver)
    }

    fn interval(&self) -> Option<Estimate> {
        Some(mean_with_interval(&self.gaps)?.map(|end| end.max(0.0)))
    }

    fn row(&self, family: &Family) -> Row {
        let interval = self.interval();
        vec![
            ("family", Cell::text(&family.name.shown)),
            ("algorithm", Cell::text(self.name)),
            ("instances", Cell::count(self.gaps.len())),
            ("measure", Cell::text(GapToBest::of(family).label())),
            ("mean", Cell::Number(mean(self.gaps.iter().copied()))),
            ("low", Cell::Number(interval.map(|interval| interval.low))),
            ("high", Cell::Number(interval.map(|interval| interval.high))),
        ]
    }
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Solvers' parameters");
    let has_grids = results.algorithms.iter().any(|name| name.ends_with(']'));
    let mut figures = Vec::new();
    let mut rows = Vec::new();
    for (family, runs) in families.iter().filter(|_| has_grids) {
        let algorithms = by_algorithm(runs).into_values();
        let variants: Vec<Variant<'_>> = algorithms
            .filter_map(|runs| Variant::new(results, family, &runs))
            .collect();
        rows.extend(variants.iter().map(|variant| variant.row(family)));
        for grid in grouped(&variants, |variant| Some(variant.solver)).values() {
            let parameters = grid[0].parameters.iter();
            figures.extend(parameters.filter_map(|(parameter, _)| figure(family, grid, parameter)));
        }
    }
    section.add_figures(
        "Each line varies one parameter and keeps the others fixed.",
        figures,
    );
    section.lead_with("");
    section.add_table(
        "parameters",
        "Each point of a solver's grid: its mean gap to the best value of any run, with a 95% interval.",
        rows,
    );
    section
}

fn figure(family: &Family, grid: &[&Variant<'_>], parameter: &str) -> Option<Figure> {
    let mut seen = BTreeSet::new();
    let values = grid.iter().filter_map(|variant| variant.value(parameter));
    let values: Vec<&str> = values.filter(|value| seen.insert(*value)).collect();
    let numbers: Option<Vec<f64>> = values
        .iter()
        .map(|value| value.parse().ok().filter(|number: &f64| number.is_finite()))
        .collect();
    let point = |variant: &&&Variant<'_>| {
        let place = values
            .iter()
            .position(|&value| Some(value) == variant.value(parameter))?;
        Some(Point {
            x: numbers
                .as_ref()
                .map_or(place as f64, |numbers| numbers[place]),
            y: mean(variant.gaps.iter().copied())?,
            interval: variant
                .interval()
                .map(|interval| (interval.low, interval.high)),
        })
    };
    let lines = grouped(grid, |variant| Some(variant.line_name(parameter)));
    let series = lines.iter().enumerate().map(|(place, (label, variants))| {
        let mut points: Vec<Point> = variants.iter().filter_map(point).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        Series::new(label, Style::BLACK.variant(place), Mark::Line, points)
    });
    let x = match &numbers {
        Some(numbers) => Axis::measured(parameter, numbers.iter().copied()),
        None => Axis::named(parameter, values.iter().map(|&value| value.to_owned())),
    };
    let solver = grid[0].solver;
    let figure = Figure::of_series(
        &format!("parameter-{solver}-{parameter}-{}", family.name.stem),
        &format!("{}: {solver} against {parameter}", family.name.shown),
        x,
        Axis::from_zero(GapToBest::of(family).label()),
        series.collect(),
    );
    Some(figure?.with_caption("Means over the instances, with 95% intervals."))
}
