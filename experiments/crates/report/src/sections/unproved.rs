//! Quality that needs no proof: against the best run, the best bound and the reference front.

use schedlab::Objective;

use super::{Families, Section, cell_labels};
use crate::table::{Cell, Row};
use crate::typeset::{counted, whole};
use schedlab_analysis::quality::{mean_of, share_best};
use schedlab_analysis::results::{Case, Results, Run};
use schedlab_analysis::settings::Family;
use schedlab_analysis::{by_algorithm, by_instance};

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Quality with or without a proof");
    let mut rows = Vec::new();
    for (family, runs) in families
        .iter()
        .filter(|(_, runs)| runs.iter().any(|run| run.is_unproved()))
    {
        section.findings.extend(finding(results, family, runs));
        for runs in results.by_cell(runs) {
            let algorithms = by_algorithm(&runs).into_values();
            let scheduling = algorithms.filter(|runs| runs.iter().any(|run| run.front_size > 0));
            rows.extend(scheduling.map(|runs| row(results, &runs)));
        }
    }
    section.add_table(
        "quality",
        "Means over the instances on which the algorithm gave a schedule, proved or not. The \
         best value is the least Lmax (or fmax) of any run, and the \
         bound is the greatest lower bound that nothing contradicts. A front is measured against a reference: the \
         proved front, or else the union of all runs' points that none dominates. Epsilon is how far the front must \
         move in both values to cover the reference, and the hypervolume is a share of the reference's.",
        rows,
    );
    section
}

/// The distinct instances that have a schedule, and how many of them have a proved reference.
fn references(results: &Results, runs: &[&Run]) -> (usize, usize) {
    let is_proved = |case: &Case| match results.settings[case.setting].objective {
        Objective::Lmax => case.has_optimum,
        _ => case.front_size.is_some(),
    };
    let count = |holds: &dyn Fn(&Case) -> bool| {
        by_instance(runs)
            .filter(|runs| runs.iter().any(|run| holds(results.case_of(run))))
            .count()
    };
    (count(&|case| case.best.is_some()), count(&is_proved))
}

fn row(results: &Results, runs: &[&Run]) -> Row {
    let (instances, proved) = references(results, runs);
    let reference = match proved {
        _ if proved == instances => "proved".to_owned(),
        0 if results.setting_of(runs[0]).objective == Objective::Lmax => "best run".to_owned(),
        0 => "union".to_owned(),
        _ => format!("proved on {}", whole(proved)),
    };
    let relative = |run: &Run| results.case_of(run).relative(run.gap_to_best?);
    let scheduled = by_instance(runs).filter(|runs| runs.iter().any(|run| run.front_size > 0));
    let mut row = cell_labels(results, runs[0]);
    row.extend([
        ("instances", Cell::count(instances)),
        ("with a schedule", Cell::count(scheduled.count())),
        ("reference", Cell::text(reference)),
        ("share best", Cell::Share(share_best(runs, results))),
        (
            "gap to best",
            Cell::Number(mean_of(runs, |run| run.gap_to_best)),
        ),
        (
            "relative gap to best",
            Cell::Percent(mean_of(runs, relative)),
        ),
        (
            "gap to bound",
            Cell::Number(mean_of(runs, |run| run.gap_to_bound)),
        ),
        ("epsilon", Cell::Number(mean_of(runs, |run| run.epsilon))),
        (
            "hypervolume",
            Cell::Percent(mean_of(runs, |run| run.hypervolume)),
        ),
    ]);
    row
}

fn finding(results: &Results, family: &Family, runs: &[&Run]) -> Option<String> {
    let (instances, proved) = references(results, runs);
    let (what, reference) = match family.objective {
        Objective::Lmax => ("optimum", "the best value of any run"),
        _ => ("front", "the non-dominated union of all runs' points"),
    };
    (proved < instances).then(|| {
        format!(
            "On {}, the {what} is not proved on {} of {}, where the reference is {reference}.",
            family.name.shown,
            whole(instances - proved),
            counted(instances, "instance")
        )
    })
}
