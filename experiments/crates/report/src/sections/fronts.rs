//! The number of Pareto points, from proved fronts only.

use std::cmp::Reverse;

use schedlab::Objective;
use schedlab_analysis::grouping::{Group, Grouping};
use schedlab_analysis::quantities::{Quantity, flag};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::statistics::maximum;
use schedlab_analysis::{by_instance, grouped, instance_means};

use crate::drawing::{LEAST_INSTANCES_DRAWN, factor_axis};
use crate::figure::{Axis, Figure, Mark, Series, Tile};
use crate::palette::Style;
use crate::section::Section;
use crate::table::{Cell, Row};
use crate::typeset::{counted, percent, whole};

/// The least size of each class in the figure of the distribution.
const CLASSES: [u32; 7] = [1, 2, 3, 4, 6, 10, 100];

const POINTS: &str = "proved_points";

const HAS_SEVERAL_POINTS: Quantity = Quantity::derived("has several points", |results, run| {
    flag(results.case_of(run).proved_points()? > 1)
});

/// The bound on the number of Pareto points that is proved for the instances in some area.
struct FrontBound {
    formula: &'static str,
    at: fn(u64) -> u64,
}

impl FrontBound {
    fn of(objective: Objective) -> Self {
        match objective.has_makespan() {
            true => Self {
                formula: "n",
                at: |n| n,
            },
            false => Self {
                formula: "n(n-1)/2 + 1",
                at: |n| n * n.saturating_sub(1) / 2 + 1,
            },
        }
    }
}

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::titled("Pareto points");
    // A front belongs to the case, so one run of each stands for it.
    let cases = results
        .runs
        .chunk_by(|a, b| a.case() == b.case())
        .map(|runs| &runs[0]);
    let cases: Vec<&Run> = cases
        .filter(|run| results.setting_of(run).objective.is_front())
        .collect();
    let proved = cases
        .iter()
        .copied()
        .filter(|run| results.case_of(run).proved_points().is_some());
    let families: Vec<Vec<&Run>> = grouped(proved, |run| Some(results.setting_of(run).family))
        .into_values()
        .collect();
    let cells = Grouping::by(results, &cases, &["setting", "n"]);
    section.findings = findings(
        results,
        &Grouping::by(results, &cases, &["family_place"]),
        &cells,
    );
    judge_bounds(results, &cases, &mut section);
    let sweeps = families.iter().flat_map(|runs| {
        let factors = results.varied(runs.iter().copied(), 3).into_iter();
        factors.filter_map(move |factor| sweep(results, runs, factor))
    });
    section.add_figures(
        "Only proved fronts are counted. Where a limit left some unproved, the rest may lean to the easy side.",
        distribution(results, &families).into_iter().chain(sweeps),
    );
    section.lead_with("");
    section.add_table(
        "fronts",
        "Sizes of the proved fronts. A bound is shown where it is proved for every instance of the row.",
        cells.groups().filter_map(|cell| row(results, cell)),
    );
    section
}

fn distribution(results: &Results, families: &[Vec<&Run>]) -> Option<Figure> {
    let points = |run: &Run| Some(results.case_of(run).proved_points()? as f64);
    let sizes: Vec<Vec<f64>> = families
        .iter()
        .rev()
        .map(|runs| instance_means(runs, points))
        .collect();
    let class_of = |size: f64| {
        CLASSES
            .partition_point(|&least| f64::from(least) <= size)
            .max(1)
            - 1
    };
    let classes = 1 + class_of(maximum(sizes.iter().flatten().copied())?);
    if classes == 1 || sizes.iter().flatten().count() < LEAST_INSTANCES_DRAWN {
        return None;
    }
    let mut tiles = Vec::new();
    for (row, sizes) in sizes.iter().enumerate() {
        for class in 0..classes {
            let members = sizes
                .iter()
                .filter(|&&size| class_of(size) == class)
                .count();
            let share = members as f64 / sizes.len() as f64;
            let text = match share {
                0.0 => String::new(),
                ..0.01 => "<1".to_owned(),
                0.99..1.0 => ">99".to_owned(),
                _ => format!("{:.0}", 100.0 * share),
            };
            tiles.push(Tile::cell(class, row, share, text, 100.0 * share));
        }
    }
    let class_name = |class: usize| match CLASSES.get(class + 1).map(|next| next - 1) {
        Some(most) if most == CLASSES[class] => most.to_string(),
        Some(most) => format!("{}–{most}", CLASSES[class]),
        None => "more".to_owned(),
    };
    let names = families
        .iter()
        .rev()
        .map(|runs| results.family_of(runs[0]).name.shown.clone());
    let figure = Figure::of_tiles(
        "front-sizes",
        "How many Pareto points the fronts have",
        Axis::named("Pareto points", (0..classes).map(class_name)),
        Axis::named("", names),
        tiles,
    );
    Some(
        figure.with_caption(
            "Per cent of each family's proved fronts, over all its sizes and settings.",
        ),
    )
}

fn sweep(results: &Results, runs: &[&Run], factor: &str) -> Option<Figure> {
    let levels = Grouping::by_levels(results, runs, &[], &[factor]);
    let curve = |label: &str, style, mark, value: &dyn Fn(Group<'_>) -> Option<f64>| {
        let points = levels
            .groups()
            .filter_map(|level| results.level(level.first(), factor).zip(value(level)));
        Series::new(label, style, mark, points)
    };
    let mut series = vec![
        curve("largest", Style::BLACK.variant(2), Mark::Line, &|level| {
            level.most(POINTS)
        }),
        curve("mean", Style::BLACK, Mark::Line, &|level| {
            level.mean(POINTS)
        }),
    ];
    let family = results.family_of(runs[0]);
    let mut y = Axis::from_zero("Pareto points");
    if factor == "n"
        && runs
            .iter()
            .all(|run| results.case_of(run).has_front_bound())
    {
        let bound = FrontBound::of(family.objective);
        let height = |level: Group<'_>| Some((bound.at)(results.case_of(level.first()).n()) as f64);
        series.push(curve(
            &format!("bound {}", bound.formula),
            Style::GUIDE,
            Mark::Guide,
            &height,
        ));
        y = Axis::logarithmic("Pareto points");
    }
    Figure::of_series(
        &format!("points-{}-{factor}", family.name.stem),
        &format!("{}: Pareto points against {factor}", family.name.shown),
        factor_axis(factor, &series),
        y,
        series,
    )
}

fn row(results: &Results, cell: Group<'_>) -> Option<Row> {
    let setting = results.setting_of(cell.first());
    let n = results.case_of(cell.first()).n();
    let is_bounded = cell.runs_where("has_front_bound") == cell.runs();
    let bound = is_bounded.then(|| FrontBound::of(setting.objective));
    Some(vec![
        ("family", Cell::text(&setting.name.shown)),
        ("n", Cell::count(n)),
        ("instances", Cell::count(cell.instances())),
        ("proved", Cell::count(cell.instances_with(POINTS))),
        (
            "share with several points",
            Cell::Share(Some(cell.share(HAS_SEVERAL_POINTS)?)),
        ),
        ("mean", Cell::Number(cell.mean(POINTS))),
        ("largest", Cell::Number(cell.most(POINTS))),
        (
            "bound",
            Cell::Count(bound.as_ref().map(|bound| (bound.at)(n))),
        ),
        (
            "formula",
            Cell::text(bound.map_or("none", |bound| bound.formula)),
        ),
    ])
}

fn judge_bounds(results: &Results, cases: &[&Run], section: &mut Section) {
    let is_bounded = |run: &&Run| {
        results.case_of(run).has_front_bound() && results.case_of(run).proved_points().is_some()
    };
    let bounded: Vec<&Run> = cases.iter().copied().filter(is_bounded).collect();
    let exceeds = |run: &&&Run| {
        let case = results.case_of(run);
        case.proved_points()
            > Some((FrontBound::of(results.setting_of(run).objective).at)(
                case.n(),
            ))
    };
    let instances = by_instance(&bounded).count();
    if let Some(run) = bounded.iter().find(exceeds) {
        let id = results.case_of(run).id();
        section.warnings.push(format!(
            "The front of {id} EXCEEDS the proved bound on its size."
        ));
    } else if instances >= LEAST_INSTANCES_DRAWN {
        section.findings.push(format!(
            "No front exceeds the proved bound on its size, on the {} that have one.",
            counted(instances, "instance")
        ));
    }
}

/// The families with the most fronts of several points come first.
fn findings(results: &Results, families: &Grouping<'_>, cells: &Grouping<'_>) -> Vec<String> {
    let finding = |family: Group<'_>| {
        let several = family.instances_where(HAS_SEVERAL_POINTS);
        let most = family.most(POINTS).filter(|&most| most > 1.0)?;
        let place = results.setting_of(family.first()).family;
        let has_largest = |cell: &Group<'_>| {
            results.setting_of(cell.first()).family == place && cell.most(POINTS) == Some(most)
        };
        let sentence = format!(
            "On {}, {} of {} ({}) {} more than one point, and the largest has {} at n = {}.",
            results.families[place].name.shown,
            whole(several),
            counted(family.instances_with(POINTS), "proved front"),
            percent(family.mean(HAS_SEVERAL_POINTS)?),
            if several == 1 { "has" } else { "have" },
            whole(most as u64),
            whole(
                results
                    .case_of(cells.groups().find(has_largest)?.first())
                    .n()
            )
        );
        Some((Reverse(several), sentence))
    };
    let mut findings: Vec<_> = families.groups().filter_map(finding).collect();
    findings.sort();
    findings.into_iter().map(|(_, sentence)| sentence).collect()
}
