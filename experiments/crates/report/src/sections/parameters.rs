//! Quality against the value of a solver's parameter.

use std::collections::{BTreeMap, BTreeSet};

use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::significance::difference;
use schedlab_analysis::statistics::{maximum, mean, mean_with_interval, minimum};
use schedlab_analysis::{by_algorithm, by_instance, grouped};
use schedlab_results::tables::record::solver_name;

use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::palette::Style;
use crate::section::{Families, Section};
use crate::table::{Cell, Row};
use crate::yardstick::Yardstick;

/// Of a grid with more lines than this, a figure shows only the line through the best member.
const MOST_LINES: usize = 6;

/// One point of a solver's grid, such as `mine[heat=1,moves=2]`.
struct Member<'a> {
    name: &'a str,
    /// Each parameter with its value.
    parameters: Vec<(&'a str, &'a str)>,
    /// The mean over the trials, by distinct instance.
    values: BTreeMap<usize, f64>,
    mean: Option<f64>,
}

/// The members of one solver's grid, on one family and by one yardstick.
struct Sweep<'a> {
    family: &'a Family,
    yardstick: Yardstick,
    members: Vec<Member<'a>>,
    /// The place of the member with the least mean, among those with a value on the most instances.
    best: usize,
}

impl<'a> Member<'a> {
    fn new(name: &'a str, runs: &[&Run], yardstick: Yardstick) -> Option<Self> {
        let (_, assignments) = name.strip_suffix(']')?.split_once('[')?;
        let value = |runs: &[&Run]| {
            Some((
                runs[0].instance(),
                mean(runs.iter().filter_map(|run| yardstick.of(run)))?,
            ))
        };
        let values: BTreeMap<usize, f64> = by_instance(runs).filter_map(value).collect();
        Some(Self {
            name,
            parameters: assignments
                .split(',')
                .filter_map(|part| part.split_once('='))
                .collect(),
            mean: mean(values.values().copied()),
            values,
        })
    }

    fn value(&self, parameter: &str) -> Option<&'a str> {
        let found = self.parameters.iter().find(|(name, _)| *name == parameter);
        found.map(|&(_, value)| value)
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
        format!("{}{others}", solver_name(self.name))
    }

    /// Its values less the other's, on the instances on which both have one.
    fn differences(&self, other: &Self) -> Vec<f64> {
        let paired =
            |(instance, &own): (&usize, &f64)| Some(difference(own, *other.values.get(instance)?));
        self.values.iter().filter_map(paired).collect()
    }
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Solvers' parameters");
    let has_grids = results.algorithms.iter().any(|name| name.ends_with(']'));
    let mut sweeps = Vec::new();
    for (family, runs) in families.iter().filter(|_| has_grids) {
        let algorithms = by_algorithm(runs);
        for yardstick in Yardstick::all(family.objective) {
            let members = algorithms
                .values()
                .filter_map(|runs| Member::new(results.algorithm_of(runs[0]), runs, yardstick));
            let grids = grouped(members, |member| Some(solver_name(member.name)));
            sweeps.extend(
                grids
                    .into_values()
                    .map(|members| Sweep::new(family, yardstick, members)),
            );
        }
    }
    let figures = sweeps.iter().flat_map(|sweep| {
        let parameters = sweep.members[sweep.best].parameters.iter();
        parameters.filter_map(|(parameter, _)| sweep.figure(parameter))
    });
    section.add_figures(
        "Each line varies one parameter and keeps the others fixed.",
        figures,
    );
    section.lead_with("");
    section.add_table(
        "parameters",
        "Each member of a solver's grid, with its mean over the instances. The 95% interval is paired: it is as wide \
         as that of the member's difference to the best member on the same instances. Wins and losses count the \
         instances against that member. The intervals are not corrected for their number; the ranking's tests are.",
        sweeps.iter().flat_map(|sweep| sweep.members.iter().map(|member| sweep.row(member))),
    );
    section
}

impl<'a> Sweep<'a> {
    fn new(family: &'a Family, yardstick: Yardstick, members: Vec<Member<'a>>) -> Self {
        let order = |&a: &usize, &b: &usize| {
            let [a, b] = [&members[a], &members[b]];
            let [mean_a, mean_b] = [a, b].map(|member| member.mean.unwrap_or(f64::INFINITY));
            b.values
                .len()
                .cmp(&a.values.len())
                .then(mean_a.total_cmp(&mean_b))
        };
        let best = (0..members.len()).min_by(order).unwrap_or(0);
        Self {
            family,
            yardstick,
            members,
            best,
        }
    }

    /// Instances differ far more than members do, so only the spread of the differences is the members' own.
    fn interval(&self, member: &Member<'_>) -> Option<(f64, f64)> {
        let paired = mean_with_interval(&member.differences(&self.members[self.best]))?;
        let radius = paired.high - paired.value;
        Some(((member.mean? - radius).max(0.0), member.mean? + radius))
    }

    fn row(&self, member: &Member<'_>) -> Row {
        let best = &self.members[self.best];
        let differences = member.differences(best);
        let count =
            |holds: fn(&&f64) -> bool| Cell::count(differences.iter().filter(holds).count());
        let (low, high) = self.interval(member).unzip();
        vec![
            ("family", Cell::text(&self.family.name.shown)),
            ("algorithm", Cell::text(member.name)),
            ("instances", Cell::count(member.values.len())),
            (
                "measure",
                Cell::text(self.yardstick.label(self.family.objective)),
            ),
            ("mean", Cell::Number(member.mean)),
            ("low", Cell::Number(low)),
            ("high", Cell::Number(high)),
            ("paired with", Cell::text(best.name)),
            ("wins", count(|&&difference| difference < 0.0)),
            ("losses", count(|&&difference| difference > 0.0)),
        ]
    }

    fn figure(&self, parameter: &str) -> Option<Figure> {
        let best = &self.members[self.best];
        let mut seen = BTreeSet::new();
        let values = self
            .members
            .iter()
            .filter_map(|member| member.value(parameter));
        let values: Vec<&str> = values.filter(|value| seen.insert(*value)).collect();
        let number = |value: &&str| value.parse().ok().filter(|number: &f64| number.is_finite());
        let numbers: Option<Vec<f64>> = values.iter().map(number).collect();
        let point = |member: &&Member<'_>| {
            let place = values
                .iter()
                .position(|&value| Some(value) == member.value(parameter))?;
            Some(Point {
                x: numbers
                    .as_ref()
                    .map_or(place as f64, |numbers| numbers[place]),
                y: member.mean?,
                interval: self.interval(member),
            })
        };
        let mut lines = grouped(&self.members, |member| Some(member.line_name(parameter)));
        if lines.len() > MOST_LINES {
            lines.retain(|label, _| *label == best.line_name(parameter));
        }
        let line = |(place, (label, members)): (usize, (&String, &Vec<&Member<'_>>))| {
            let mut points: Vec<Point> = members.iter().filter_map(point).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            Series::new(label, Style::BLACK.variant(place), Mark::Line, points)
        };
        let x = match &numbers {
            Some(numbers) => Axis::measured(parameter, numbers.iter().copied()),
            None => Axis::named(parameter, values.iter().map(|&value| value.to_owned())),
        };
        let mut series: Vec<Series> = lines.iter().enumerate().map(line).collect();
        let places = || {
            series
                .iter()
                .flat_map(|line| &line.points)
                .map(|point| point.x)
        };
        let level = [
            (minimum(places())?, best.mean?),
            (maximum(places())?, best.mean?),
        ];
        series.push(Series::new("best member", Style::GUIDE, Mark::Guide, level));
        let solver = solver_name(best.name);
        let Family { name, objective } = self.family;
        let figure = Figure::of_series(
            &format!(
                "parameter{}-{solver}-{parameter}-{}",
                self.yardstick.suffix(*objective),
                name.stem
            ),
            &format!("{}: {solver} against {parameter}", name.shown),
            x,
            Axis::from_zero(self.yardstick.label(*objective)),
            series,
        );
        Some(figure?.with_caption(format!(
            "Means over the instances. Each bar is the paired 95% interval of the difference to the best member, {}, \
             which has none. A bar that stays above that member's mean shows a worse one.",
            best.name
        )))
    }
}
