//! The number of Pareto points, from proved fronts only.

use std::collections::BTreeSet;

use super::{Families, Section, factor_axis};
use crate::figure::{Axis, Figure, Mark, Series, Tile};
use crate::palette::Style;
use crate::table::{Cell, Row};
use crate::typeset::{counted, percent, whole};
use schedlab_analysis::grouped;
use schedlab_analysis::results::{Case, FrontBound, Results, distinct};
use schedlab_analysis::settings::Family;
use schedlab_analysis::statistics::{maximum, mean, wilson};

/// The least size of each class in the figure of the distribution.
const CLASSES: [u32; 7] = [1, 2, 3, 4, 6, 10, 100];

/// A family's cases with a proved front, repeats included.
struct Proved<'a> {
    family: &'a Family,
    cases: Vec<&'a Case>,
}

/// Of the distinct instances.
fn sizes(cases: &[&Case]) -> Vec<f64> {
    let cases = distinct(cases.iter().copied()).into_iter();
    cases
        .filter_map(|case| case.front_size)
        .map(f64::from)
        .collect()
}

/// The weakest of the cases' bounds, if each has one.
fn common_bound(cases: &[&Case]) -> Option<FrontBound> {
    let bounds: Option<BTreeSet<_>> = cases.iter().map(|case| case.front_bound).collect();
    bounds?.pop_last()
}

pub(super) fn section(results: &Results, _: &Families<'_>) -> Section {
    let family = |case: &&Case| {
        case.front_size
            .map(|_| results.settings[case.setting].family)
    };
    let families = grouped(&results.cases, family).into_iter();
    let families: Vec<Proved<'_>> = families
        .map(|(family, cases)| Proved {
            family: &results.families[family],
            cases,
        })
        .collect();
    let mut section = Section {
        findings: findings(results, &families),
        ..Section::titled("Pareto points")
    };
    let sweeps = families.iter().flat_map(|proved| {
        let factors = results.varied(proved.cases.iter().copied(), 3).into_iter();
        factors.filter_map(move |factor| sweep(results, proved, factor))
    });
    section.add_figures(
        "Only proved fronts are counted. Where a limit left some unproved, the rest may lean to the easy side.",
        distribution(&families).into_iter().chain(sweeps),
    );
    section.lead_with("");
    let cells = grouped(&results.cases, |case| Some((case.setting, case.n)));
    section.add_table(
        "fronts",
        "Sizes of the proved fronts. A bound is shown where it is proved for every instance of the row.",
        cells.values().filter_map(|cases| row(results, cases)),
    );
    section
}

fn distribution(families: &[Proved<'_>]) -> Option<Figure> {
    let sizes: Vec<Vec<f64>> = families
        .iter()
        .rev()
        .map(|proved| sizes(&proved.cases))
        .collect();
    let class_of = |size: f64| {
        CLASSES
            .partition_point(|&least| f64::from(least) <= size)
            .max(1)
            - 1
    };
    let classes = 1 + class_of(maximum(sizes.iter().flatten().copied())?);
    if classes == 1 || sizes.iter().flatten().count() < super::LEAST_INSTANCES_DRAWN {
        return None;
    }
    let mut tiles = Vec::new();
    for (row, sizes) in sizes.iter().enumerate() {
        for class in 0..classes {
            let share = sizes
                .iter()
                .filter(|&&size| class_of(size) == class)
                .count() as f64
                / sizes.len() as f64;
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
    let figure = Figure::of_tiles(
        "front-sizes",
        "How many Pareto points the fronts have",
        Axis::named("Pareto points", (0..classes).map(class_name)),
        Axis::named(
            "",
            families
                .iter()
                .rev()
                .map(|proved| proved.family.name.shown.clone()),
        ),
        tiles,
    );
    Some(
        figure.with_caption(
            "Per cent of each family's proved fronts, over all its sizes and settings.",
        ),
    )
}

fn sweep(results: &Results, proved: &Proved<'_>, factor: &str) -> Option<Figure> {
    let levels = grouped(proved.cases.iter().copied(), |case| {
        results.level(case, factor)
    });
    let curve = |label: &str, style, mark, value: &dyn Fn(&[&Case]) -> Option<f64>| {
        let points = levels
            .iter()
            .filter_map(|(level, cases)| Some((level.value(), value(cases)?)));
        Series::new(label, style, mark, points)
    };
    let mut series = vec![
        curve("largest", Style::BLACK.variant(2), Mark::Line, &|cases| {
            maximum(sizes(cases))
        }),
        curve("mean", Style::BLACK, Mark::Line, &|cases| {
            mean(sizes(cases))
        }),
    ];
    let mut y = Axis::from_zero("Pareto points");
    if let Some(bound) = common_bound(&proved.cases).filter(|_| factor == "n") {
        let label = format!("bound {}", bound.formula());
        series.push(curve(&label, Style::GUIDE, Mark::Guide, &|cases| {
            Some(bound.at(cases[0].n) as f64)
        }));
        y = Axis::logarithmic("Pareto points");
    }
    let name = &proved.family.name;
    Figure::of_series(
        &format!("points-{}-{factor}", name.stem),
        &format!("{}: Pareto points against {factor}", name.shown),
        factor_axis(factor, &series),
        y,
        series,
    )
}

fn row(results: &Results, cases: &[&Case]) -> Option<Row> {
    let sizes = sizes(cases);
    let several = sizes.iter().filter(|&&size| size > 1.0).count();
    let bound = common_bound(cases);
    let n = cases[0].n;
    Some(vec![
        (
            "family",
            Cell::text(&results.settings[cases[0].setting].name.shown),
        ),
        ("n", Cell::count(n)),
        (
            "instances",
            Cell::count(distinct(cases.iter().copied()).len()),
        ),
        ("proved", Cell::count(sizes.len())),
        (
            "share with several points",
            Cell::Share(Some(wilson(several as f64, sizes.len())?)),
        ),
        ("mean", Cell::Number(mean(sizes.iter().copied()))),
        ("largest", Cell::Number(maximum(sizes))),
        ("bound", Cell::Count(bound.map(|bound| bound.at(n)))),
        (
            "formula",
            Cell::text(bound.map_or("none", FrontBound::formula)),
        ),
    ])
}

/// The families with the largest fronts come first.
fn findings(results: &Results, families: &[Proved<'_>]) -> Vec<String> {
    let mut findings = Vec::new();
    let bounded = distinct(
        results
            .cases
            .iter()
            .filter(|case| case.front_size.is_some() && case.front_bound.is_some()),
    );
    let exceeds = |case: &&Case| {
        case.front_size.map(u64::from)
            > case
                .front_bound
                .map(|bound| bound.at(case.n))
                .or(Some(u64::MAX))
    };
    match results.cases.iter().find(exceeds) {
        Some(case) => findings.push(format!(
            "The front of {} EXCEEDS the proved bound on its size.",
            case.id
        )),
        None if bounded.len() < super::LEAST_INSTANCES_DRAWN => {}
        None => findings.push(format!(
            "No front exceeds the proved bound on its size, on the {} that have one.",
            counted(bounded.len(), "instance")
        )),
    }
    let mut sentences = Vec::new();
    for Proved { family, cases } in families {
        let sizes = sizes(cases);
        let several = sizes.iter().filter(|&&size| size > 1.0).count();
        let largest = cases.iter().rev().max_by_key(|case| case.front_size);
        let Some((most @ 2.., n)) = largest.and_then(|case| Some((case.front_size?, case.n)))
        else {
            continue;
        };
        let sentence = format!(
            "On {}, {} of {} ({}) {} more than one point, and the largest has {} at n = {}.",
            family.name.shown,
            whole(several),
            counted(sizes.len(), "proved front"),
            percent(several as f64 / sizes.len() as f64),
            if several == 1 { "has" } else { "have" },
            whole(most),
            whole(n)
        );
        sentences.push((std::cmp::Reverse(most), sentence));
    }
    sentences.sort();
    findings.extend(sentences.into_iter().map(|(_, sentence)| sentence));
    findings
}
