//! How near the algorithms come to the proved optima, as the instances change.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use schedlab::RunningTime;

use super::{Families, Section, cell_labels, cost_name, gap_figures};
use crate::table::{Cell, Row};
use crate::typeset::{counted, number, percent, whole};
use schedlab_analysis::quality::{Quality, share_best};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::{by_algorithm, by_instance};

/// A setting with fewer instances than this gets no share of its own in a finding.
const LEAST_INSTANCES_QUOTED: usize = 10;

/// The runs of each algorithm.
pub(super) type Field<'a> = BTreeMap<usize, Vec<&'a Run>>;

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Gaps to the optimum");
    let mut rows = Vec::new();
    let mut findings = Vec::new();
    let mut fields = Vec::new();
    for (family, runs) in families {
        // An algorithm that proved every answer that it gave has nothing to show here.
        let mut field = by_algorithm(runs);
        field.retain(|_, runs| {
            runs.iter()
                .any(|run| run.gap.is_some() && run.is_unproved())
        });
        for runs in results.by_cell(runs) {
            let shown = by_algorithm(&runs)
                .into_iter()
                .filter(|(algorithm, _)| field.contains_key(algorithm));
            rows.extend(shown.map(|(_, runs)| row(results, &runs)));
        }
        let mut ranked: Vec<(f64, String)> = field
            .values()
            .filter_map(|runs| finding(results, family, runs))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        // With many algorithms, the two best of every family come before the rest of any.
        let weight = Reverse(by_instance(runs).count());
        let placed = ranked.into_iter().enumerate();
        findings.extend(placed.map(|(place, (_, sentence))| ((place / 2, weight), sentence)));
        fields.push((family, field));
    }
    findings.sort_by_key(|&(order, _)| order);
    section
        .findings
        .extend(findings.into_iter().map(|(_, sentence)| sentence));
    section.add_figures(
        "Only instances with a proved optimum count. Since Lmax can be zero or negative, a relative gap is taken in \
         the delivery-time form: over the optimal Lmax plus the time from the start to the last due date. Bars are \
         95% Wilson intervals.",
        fields.iter().flat_map(|(family, field)| gap_figures::all(results, &family.name, field)),
    );
    section.lead_with("share-optimal");
    section.lead_with("");
    section.add_table(
        "gaps",
        "Gaps for each setting and size, with 95% Wilson intervals.",
        rows,
    );
    section
}

fn row(results: &Results, runs: &[&Run]) -> Row {
    let quality = Quality::of(runs, results);
    let mut row = cell_labels(results, runs[0]);
    row.extend([
        ("compared", Cell::count(quality.compared)),
        ("share optimal", Cell::Share(quality.optimal)),
        ("mean gap", Cell::Number(quality.mean_gap)),
        ("worst gap", Cell::Number(quality.worst_gap)),
        (
            "mean relative gap",
            Cell::Percent(quality.mean_relative_gap),
        ),
        (
            "worst relative gap",
            Cell::Percent(quality.worst_relative_gap),
        ),
        ("share whole front", Cell::Share(quality.whole_front)),
        ("mean points missed", Cell::Number(quality.mean_missed)),
    ]);
    row
}

/// On one algorithm and one family, with the algorithm's share of optima to sort by.
fn finding(results: &Results, family: &Family, runs: &[&Run]) -> Option<(f64, String)> {
    let quality = Quality::of(runs, results);
    let share = quality.optimal?.value;
    let name = &results.algorithms[runs[0].algorithm];
    let cost = cost_name(family.objective);
    if share == 1.0 && results.running_time(runs[0].algorithm) == Some(RunningTime::Exponential) {
        return None;
    }
    let has_trials = runs.iter().any(|run| run.trial > 0);
    let on_share = |share: f64, count: usize| {
        let instances = counted(count, "instance");
        match share {
            0.0 => format!("on none of {instances}"),
            1.0 => format!("in every run on {instances}"),
            _ if has_trials => format!("in {} of its trials on {instances}", percent(share)),
            _ => format!("on {} of {instances}", percent(share)),
        }
    };
    // The proved instances are the easy ones, and a heuristic that meets a bound even proves its own.
    let scheduled = by_instance(runs).filter(|runs| runs.iter().any(|run| run.front_size > 0));
    let count = scheduled.count();
    if count > quality.compared {
        let share = share_best(runs, results)?.value;
        let sentence = format!(
            "On {}, {name} found the best known {cost} {}.",
            family.name.shown,
            on_share(share, count)
        );
        return Some((share, sentence));
    }

    let how_often = extremes(results, runs).unwrap_or_else(|| on_share(share, quality.compared));
    let worst = match (quality.worst_relative_gap, quality.worst_gap) {
        (_, None | Some(0.0)) => match quality.whole_front {
            Some(whole) if whole.value == 0.0 => ", but never the whole front".to_owned(),
            Some(whole) if whole.value < share => {
                format!(
                    ", but the whole front on {} of those where it is proved",
                    percent(whole.value)
                )
            }
            _ => String::new(),
        },
        (Some(relative), _) => format!(", and its worst gap was {}", percent(relative)),
        (None, Some(gap)) => format!(", and its worst gap was {}", number(gap)),
    };
    let sentence = format!(
        "On {}, {name} found the optimal {cost} {how_often}{worst}.",
        family.name.shown
    );
    Some((share, sentence))
}

/// The shares at the easiest and the hardest setting, since their mean depends on which the study chose.
fn extremes(results: &Results, runs: &[&Run]) -> Option<String> {
    let factors = results.varied(runs.iter().map(|run| results.case_of(run)), 2);
    let mut shares = Vec::new();
    for runs in results.by_cell(runs) {
        let quality = Quality::of(&runs, results);
        if quality.compared >= LEAST_INSTANCES_QUOTED {
            shares.push((quality.optimal?.value, results.case_of(runs[0])));
        }
    }
    shares.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [(best, easiest), .., (worst, hardest)] = shares[..] else {
        return None;
    };
    let place = |case| {
        let level = |factor: &&str| {
            let value = results.level(case, factor)?.value();
            Some(format!(
                "{factor} = {}",
                if *factor == "n" {
                    whole(value as u64)
                } else {
                    value.to_string()
                }
            ))
        };
        factors
            .iter()
            .filter_map(level)
            .collect::<Vec<_>>()
            .join(", ")
    };
    (best > worst && !factors.is_empty()).then(|| {
        let share = if runs.iter().any(|run| run.trial > 0) {
            format!("in {} of its trials", percent(best))
        } else {
            format!("on {} of the instances", percent(best))
        };
        format!(
            "{share} at best ({}) and {} at worst ({})",
            place(easiest),
            percent(worst),
            place(hardest)
        )
    })
}
