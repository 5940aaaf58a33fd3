//! How near the algorithms come to the proved optima, as the instances change.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use schedlab::RunningTime;
use schedlab_analysis::grouped;
use schedlab_analysis::grouping::Group;
use schedlab_analysis::quantities::{
    HAS_SCHEDULE, HAS_ZERO_OPTIMUM, IS_BEST, IS_OPTIMAL, IS_WHOLE_FRONT,
};
use schedlab_analysis::results::{Results, Run};

use super::gap_figures;
use crate::breakdowns::{Breakdowns, cell_labels, family_and_algorithm, idle_columns};
use crate::section::{Families, Section};
use crate::table::{Cell, Row, Table};
use crate::typeset::{counted, number, percent, whole};
use crate::yardstick::cost_title;

/// A setting with fewer instances than this gets no share of its own in a finding.
const LEAST_INSTANCES_QUOTED: usize = 10;

pub(super) fn section(
    results: &Results,
    families: &Families<'_>,
    breakdowns: &Breakdowns<'_>,
) -> Section {
    let mut section = Section::titled("Gaps to the optimum");
    // An algorithm that proved every answer that it gave on a family has nothing to show there.
    let place = |run: &Run| (results.setting_of(run).family, run.algorithm());
    let mut shown = BTreeSet::new();
    shown.extend(
        results
            .runs
            .iter()
            .filter(|run| run.is_unproved() && run.gap().is_some())
            .map(place),
    );
    let cells = breakdowns
        .by_cell
        .groups()
        .filter(|cell| shown.contains(&place(cell.first())));
    let cells: Vec<Group<'_>> = cells.collect();
    section.findings = findings(results, breakdowns, &cells);

    let figures = families.iter().flat_map(|(family, runs)| {
        let is_drawn =
            |run: &&Run| results.is_featured(run.algorithm()) && shown.contains(&place(run));
        let drawn: Vec<&Run> = runs.iter().copied().filter(is_drawn).collect();
        gap_figures::all(results, family, &drawn)
    });
    section.add_figures(&explanation(results), figures);
    section.lead_with("share-optimal");
    section.lead_with("");

    let mut hidden = idle_columns(results, &["share whole front", "mean points missed"]);
    if cells
        .iter()
        .all(|cell| cell.instances_where(HAS_ZERO_OPTIMUM) == 0)
    {
        hidden.push("zero optimum");
    }
    let caption = "Gaps for each setting and size, with 95% Wilson intervals.";
    let table = Table::new(
        "gaps",
        caption,
        cells.iter().map(|&cell| row(results, cell)),
    );
    section.add(
        table
            .retitled("mean gap", "mean absolute gap")
            .retitled("worst gap", "worst absolute gap")
            .hiding(&hidden),
    );
    section
}

fn explanation(results: &Results) -> String {
    let objectives = || results.families.iter().map(|family| family.objective);
    let mut text =
        "Only instances with a proved optimum count. Bars are 95% Wilson intervals.".to_owned();
    if objectives().any(|objective| objective.has_delivery_time_form()) {
        text += " Since Lmax can be zero or negative, its relative gap is taken in the delivery-time form: over the \
                 optimal Lmax plus the time from the start to the last due date.";
    }
    if objectives().any(|objective| objective.summand().is_some()) {
        text += " The relative gap of a sum is the gap over the optimum. Instances whose optimum is 0 have none, and \
                 are counted apart.";
    }
    text
}

fn row(results: &Results, cell: Group<'_>) -> Row {
    let mut row = cell_labels(results, cell.first());
    row.extend([
        ("compared", Cell::count(cell.instances_with(IS_OPTIMAL))),
        ("share optimal", Cell::Share(cell.share(IS_OPTIMAL))),
        ("mean gap", Cell::Number(cell.mean("gap"))),
        ("worst gap", Cell::Number(cell.most("gap"))),
        (
            "mean relative gap",
            Cell::Percent(cell.mean("relative_gap")),
        ),
        (
            "worst relative gap",
            Cell::Percent(cell.most("relative_gap")),
        ),
        ("share whole front", Cell::Share(cell.share(IS_WHOLE_FRONT))),
        (
            "mean points missed",
            Cell::Number(cell.mean("points_missed")),
        ),
        (
            "zero optimum",
            Cell::count(cell.instances_where(HAS_ZERO_OPTIMUM)),
        ),
    ]);
    row
}

/// The best algorithm of every family comes before the second of any, and larger families come first.
fn findings(results: &Results, breakdowns: &Breakdowns<'_>, cells: &[Group<'_>]) -> Vec<String> {
    let cells = grouped(cells.iter().copied(), |&cell| {
        Some(family_and_algorithm(results, cell))
    });
    let featured = breakdowns
        .by_family
        .groups()
        .filter(|group| results.is_featured(group.first().algorithm()));
    let families = grouped(featured, |&group| {
        Some(family_and_algorithm(results, group).0)
    });
    let mut findings = Vec::new();
    for groups in families.into_values() {
        let size = groups.iter().map(|group| group.instances()).max();
        let sentence = |group: Group<'_>| {
            finding(
                results,
                group,
                cells.get(&family_and_algorithm(results, group))?,
            )
        };
        let mut ranked: Vec<(f64, String)> = groups.into_iter().filter_map(sentence).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let placed = ranked.into_iter().enumerate();
        findings.extend(placed.map(|(place, (_, sentence))| ((place, Reverse(size)), sentence)));
    }
    findings.sort_by_key(|&(order, _)| order);
    findings.into_iter().map(|(_, sentence)| sentence).collect()
}

/// On one algorithm and one family, with the algorithm's share of optima to sort by.
fn finding(results: &Results, group: Group<'_>, cells: &[Group<'_>]) -> Option<(f64, String)> {
    let share = group.mean(IS_OPTIMAL)?;
    let run = group.first();
    if share == 1.0 && results.running_time(run.algorithm()) == Some(RunningTime::Exponential) {
        return None;
    }
    let family = results.family_of(run);
    let opening = format!(
        "On {}, {} found the",
        family.name.shown,
        results.algorithm_of(run)
    );
    let cost = cost_title(family.objective);
    let has_trials = group.most("trial") > Some(0.0);
    let how_often = |share: f64, count: usize| {
        let instances = counted(count, "instance");
        match share {
            0.0 => format!("on none of {instances}"),
            1.0 => format!("in every run on {instances}"),
            _ if has_trials => format!("in {} of its trials on {instances}", percent(share)),
            _ => format!("on {} of {instances}", percent(share)),
        }
    };
    // The proved instances are the easy ones, and a heuristic that meets a bound even proves its own.
    let compared = group.instances_with(IS_OPTIMAL);
    if group.instances_where(HAS_SCHEDULE) > compared {
        let share = group.mean(IS_BEST)?;
        let how_often = how_often(share, group.instances_with(IS_BEST));
        return Some((share, format!("{opening} best known {cost} {how_often}.")));
    }
    let how_often =
        extremes(results, cells, has_trials).unwrap_or_else(|| how_often(share, compared));
    Some((
        share,
        format!(
            "{opening} optimal {cost} {how_often}{}.",
            worst(group, share)
        ),
    ))
}

/// The end of a finding, for an algorithm that found the optimum on this `share` of the instances.
fn worst(group: Group<'_>, share: f64) -> String {
    let Some(gap) = group.most("gap").filter(|&gap| gap > 0.0) else {
        return match group.mean(IS_WHOLE_FRONT) {
            Some(0.0) => ", but never the whole front".to_owned(),
            Some(whole) if whole < share => format!(
                ", but the whole front on {} of those where it is proved",
                percent(whole)
            ),
            _ => String::new(),
        };
    };
    let Some(relative) = group
        .most("relative_gap")
        .filter(|&relative| relative > 0.0)
    else {
        return format!(", and its worst absolute gap was {}", number(gap));
    };
    let apart = match group.instances_where(HAS_ZERO_OPTIMUM) {
        0 => String::new(),
        count => format!(
            ", apart from {} whose optimum is 0",
            counted(count, "instance")
        ),
    };
    format!(
        ", and its worst relative gap was {}{apart}",
        percent(relative)
    )
}

/// The shares at the easiest and the hardest setting, since their mean depends on which the study chose.
fn extremes(results: &Results, cells: &[Group<'_>], has_trials: bool) -> Option<String> {
    // "At worst" must not pass over a small cell that the table shows to be worse.
    let compared = cells
        .iter()
        .filter_map(|cell| Some((cell.mean(IS_OPTIMAL)?, cell)));
    let mut shares: Vec<(f64, &Group<'_>)> = compared.collect();
    shares.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [(best, easiest), .., (worst, hardest)] = shares[..] else {
        return None;
    };
    let factors = results.varied(cells.iter().map(|cell| cell.first()), 2);
    let place = |cell: &Group<'_>| {
        let level = |&factor: &&str| {
            Some(match results.level(cell.first(), factor)? {
                n if factor == "n" => format!("n = {}", whole(n as u64)),
                value => format!("{factor} = {value}"),
            })
        };
        factors
            .iter()
            .filter_map(level)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let is_large = |cell: &Group<'_>| cell.instances_with(IS_OPTIMAL) >= LEAST_INSTANCES_QUOTED;
    let is_quotable = is_large(easiest) && is_large(hardest) && place(easiest) != place(hardest);
    (best > worst && is_quotable).then(|| {
        let share = match has_trials {
            true => format!("in {} of its trials", percent(best)),
            false => format!("on {} of the instances", percent(best)),
        };
        format!(
            "{share} at best ({}) and {} at worst ({})",
            place(easiest),
            percent(worst),
            place(hardest)
        )
    })
}
