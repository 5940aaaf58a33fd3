//! How the runs improved as time went by, or as they evaluated more schedules.

use schedlab_analysis::grouping::{Group, Grouping};
use schedlab_analysis::quantities::{IS_BEST, Quantity};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{maximum, mean, minimum, quantile, sorted};
use schedlab_analysis::traces::Moment;
use schedlab_analysis::{by_algorithm, instance_means, instance_medians};

use crate::drawing::algorithm_series;
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::section::{Families, Section};
use crate::study_file::StudyFile;
use crate::table::{Cell, Row};
use crate::yardstick::{Yardstick, cost_title};

/// The curves are taken at this many steps, evenly spread on a logarithmic axis.
const STEPS: u32 = 60;
const EARLIEST_SECONDS: f64 = 1e-6;
/// The looser of the two targets, in per cent above the best value.
const NEAR_PERCENT: f64 = 1.0;

/// What a run spends.
#[derive(Clone, Copy, PartialEq)]
enum Budget {
    Time,
    Evaluations,
}

impl Budget {
    /// By this moment. `None` if the algorithm does not count it.
    fn spent(self, moment: &Moment) -> Option<f64> {
        match self {
            Self::Time => Some(f64::from(moment.seconds).max(EARLIEST_SECONDS)),
            Self::Evaluations => moment.evaluations.map(|count| f64::from(count).max(1.0)),
        }
    }

    /// By the run's end.
    fn total(self, run: &Run) -> Option<f64> {
        match self {
            Self::Time => Some(run.seconds()),
            Self::Evaluations => run.evaluations().map(|count| count as f64),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Evaluations => "evaluations",
        }
    }

    /// What a figure's file name gains.
    fn suffix(self) -> &'static str {
        match self {
            Self::Time => "",
            Self::Evaluations => "-evaluations",
        }
    }

    fn axis(self) -> Axis {
        Axis::logarithmic(match self {
            Self::Time => "time (seconds)",
            Self::Evaluations => "evaluations",
        })
    }
}

/// The traces of one family's runs, against one budget.
struct Race<'a> {
    results: &'a Results,
    family: &'a Family,
    budget: Budget,
    /// The runs of each algorithm.
    field: Vec<Vec<&'a Run>>,
    /// The amounts of the budget at which the curves are taken.
    steps: Vec<f64>,
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Quality against time");
    let has_evaluation_limit = StudyFile::of(results).sets("evaluation_limit");
    let budgets = match has_evaluation_limit {
        true => [Budget::Evaluations, Budget::Time],
        false => [Budget::Time, Budget::Evaluations],
    };
    // Unless the study is about evaluations, one algorithm's curve against them says nothing new.
    let is_drawn =
        |race: &Race<'_>| race.budget == budgets[0] || has_evaluation_limit || race.field.len() > 1;
    let mut figures = Vec::new();
    let mut tabled = Vec::new();
    for (family, runs) in families {
        let is_traced = |run: &&Run| {
            results.trace_of(run).is_some() && (run.has_schedule() || run.came_to_nothing())
        };
        let runs: Vec<&Run> = runs.iter().copied().filter(is_traced).collect();
        let improves =
            |run: &&Run| trace(results, run).len() > 1 && results.is_searching(run.algorithm());
        if runs.iter().any(improves) {
            let races = budgets
                .iter()
                .filter_map(|&budget| Race::new(results, family, budget, &runs));
            figures.extend(races.filter(is_drawn).flat_map(|race| race.figures()));
            tabled.extend(runs);
        }
    }
    let mut text = "Each run is measured by what it has found so far, against the best that any run found on the \
                    instance. A run that has ended keeps its last value. Times are wall-clock times. Figures against \
                    evaluations show only the algorithms that count them."
        .to_owned();
    if results.trace_stride > 1 {
        text += &format!(
            " This section shows one instance in {}.",
            results.trace_stride
        );
    }
    section.add_figures(&text, figures);
    section.lead_with("");
    let grouping = Grouping::by(results, &tabled, &["family_place", "algorithm_place"]);
    section.add_table(
        "anytime",
        "How often and how soon the runs reached the least cost of any run. The median time is missing where half \
         of them or more never did.",
        grouping.groups().map(|group| row(results, group)),
    );
    section
}

fn trace<'a>(results: &'a Results, run: &Run) -> &'a [Moment] {
    results.trace_of(run).unwrap_or_default()
}

/// Stands for the time of a run that never got there. Unlike infinity, it can be halved in a median.
const NEVER: f64 = 1e300;

const TIME_TO_BEST: Quantity = Quantity::derived("time to best", |results, run| {
    let arrival = trace(results, run)
        .iter()
        .find(|moment| moment.gap_to_best == 0.0);
    Some(arrival.map_or(NEVER, |moment| moment.seconds.into()))
});

fn row(results: &Results, group: Group<'_>) -> Row {
    let time = group
        .median(TIME_TO_BEST)
        .filter(|&time| time < NEVER / 8.0);
    vec![
        (
            "family",
            Cell::text(&results.family_of(group.first()).name.shown),
        ),
        ("algorithm", Cell::text(results.algorithm_of(group.first()))),
        ("instances", Cell::count(group.instances())),
        ("share best", Cell::Share(group.share(IS_BEST))),
        ("median time to best", Cell::Seconds(time)),
    ]
}

impl<'a> Race<'a> {
    /// `None` if no algorithm counts the budget.
    fn new(
        results: &'a Results,
        family: &'a Family,
        budget: Budget,
        runs: &[&'a Run],
    ) -> Option<Self> {
        let mut field = by_algorithm(runs);
        field.retain(|&algorithm, runs| {
            results.is_featured(algorithm) && runs.iter().any(|run| budget.total(run).is_some())
        });
        let runs = || field.values().flatten();
        let moments = || runs().flat_map(|run| trace(results, run));
        let amounts = || moments().filter_map(|moment| budget.spent(moment));
        let first = minimum(amounts())?;
        let last = maximum(amounts().chain(runs().filter_map(|run| budget.total(run))))?;
        let amount = |step| match step {
            STEPS => last,
            _ => first * (last / first).powf(f64::from(step) / f64::from(STEPS)),
        };
        Some(Self {
            results,
            family,
            budget,
            steps: (0..=STEPS).map(amount).collect(),
            field: field.into_values().collect(),
        })
    }

    fn figures(&self) -> Vec<Figure> {
        let yardsticks = Yardstick::all(self.family.objective);
        let mut figures: Vec<Figure> = yardsticks
            .iter()
            .filter_map(|&yardstick| self.quality_figure(yardstick))
            .collect();
        let best = format!("the best {}", cost_title(self.family.objective));
        figures.extend(self.target_figure(
            "target",
            &format!("that reach {best}"),
            Yardstick::AbsoluteGap,
            0.0,
        ));
        if yardsticks.contains(&Yardstick::RelativeGap) {
            let what = format!("within {NEAR_PERCENT}% of {best}");
            figures.extend(self.target_figure(
                "target-near",
                &what,
                Yardstick::RelativeGap,
                NEAR_PERCENT,
            ));
        }
        figures
    }

    /// Infinite before the run's first schedule. `None` where the yardstick has no meaning.
    fn shortfall(&self, yardstick: Yardstick, run: &Run, amount: f64) -> Option<f64> {
        let trace = trace(self.results, run);
        let reached = trace.partition_point(|moment| {
            self.budget
                .spent(moment)
                .is_some_and(|spent| spent <= amount)
        });
        let latest = trace[..reached]
            .last()
            .and_then(|moment| yardstick.at(run, moment));
        yardstick
            .applies_to(run)
            .then_some(latest.unwrap_or(f64::INFINITY))
    }

    fn curves(&self, point: impl Fn(&[&Run], f64) -> Option<Point>) -> Vec<Series> {
        let curve = |runs: &Vec<&Run>| {
            let points = self.steps.iter().filter_map(|&amount| point(runs, amount));
            algorithm_series(self.results, runs[0].algorithm(), Mark::Steps, points)
        };
        self.field.iter().map(curve).collect()
    }

    fn quality_figure(&self, yardstick: Yardstick) -> Option<Figure> {
        let series = self.curves(|runs, amount| {
            let values = sorted(instance_medians(runs, |run| {
                self.shortfall(yardstick, run, amount)
            }));
            let quartiles = quantile(&values, 0.25).zip(quantile(&values, 0.75));
            Some(Point {
                x: amount,
                y: quantile(&values, 0.5)?,
                interval: quartiles.filter(|(_, upper)| upper.is_finite()),
            })
        });
        let heights = series
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.y);
        let Family { name, objective } = self.family;
        let mut caption =
            "The median and the quartiles over the instances, of the median over the trials."
                .to_owned();
        let what = if yardstick == Yardstick::IgdPlus {
            caption += " A long run records only some of its points, so before its end its front may have been better.";
            "IGD+"
        } else {
            "gap"
        };
        let figure = Figure::of_series(
            &format!(
                "anytime{}{}-{}",
                yardstick.suffix(*objective),
                self.budget.suffix(),
                name.stem
            ),
            &format!("{}: {what} against {}", name.shown, self.budget.name()),
            self.budget.axis(),
            Axis::spread_from_zero(yardstick.label(*objective), heights),
            series,
        );
        Some(figure?.with_caption(caption))
    }

    fn target_figure(
        &self,
        stem: &str,
        what: &str,
        yardstick: Yardstick,
        target: f64,
    ) -> Option<Figure> {
        let series = self.curves(|runs, amount| {
            let is_there =
                |run: &Run| Some(f64::from(self.shortfall(yardstick, run, amount)? <= target));
            Some((amount, 100.0 * mean(instance_means(runs, is_there))?).into())
        });
        Figure::of_series(
            &format!("{stem}{}-{}", self.budget.suffix(), self.family.name.stem),
            &format!("{}: runs {what}", self.family.name.shown),
            self.budget.axis(),
            Axis::percent("% of runs"),
            series,
        )
    }
}
