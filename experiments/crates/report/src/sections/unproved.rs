//! Quality that needs no proof: against the best run, the best bound and the reference front.

use std::collections::BTreeSet;

use schedlab_analysis::by_instance;
use schedlab_analysis::grouping::Group;
use schedlab_analysis::quantities::{HAS_SCHEDULE, IS_BEST, IS_UNPROVED, Quantity, flag};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;

use crate::breakdowns::{Breakdowns, cell_labels, family_and_algorithm};
use crate::section::{Families, Section};
use crate::table::{Cell, Row, Table};
use crate::typeset::{counted, whole};

const HAS_PROVED_REFERENCE: Quantity = Quantity::derived("has proved reference", |results, run| {
    flag(results.has_proved_reference(run))
});

const RELATIVE_GAP_TO_BEST: Quantity =
    Quantity::derived("relative gap to best", |_, run| run.relative_gap_to_best());

pub(super) fn section(
    results: &Results,
    families: &Families<'_>,
    breakdowns: &Breakdowns<'_>,
) -> Section {
    let mut section = Section::titled("Quality with or without a proof");
    let family = |group| family_and_algorithm(results, group).0;
    let unproved = breakdowns
        .by_family
        .groups()
        .filter(|group| group.runs_where(IS_UNPROVED) > 0);
    let unproved: BTreeSet<usize> = unproved.map(family).collect();
    let findings = families
        .iter()
        .filter_map(|(family, runs)| finding(results, family, runs));
    section.findings.extend(findings);
    let mut caption = "Means over the instances on which the algorithm gave a schedule, proved or not. The best value is \
                       the least cost of any run, and the bound is the greatest lower bound that nothing contradicts."
        .to_owned();
    if results
        .families
        .iter()
        .any(|family| family.objective.is_front())
    {
        caption += " A front is measured against a reference: the proved front, or else the union of all runs' points \
                    that none dominates. Epsilon is how far the front must move in both values to cover the reference. \
                    For IGD+ and the normalised hypervolume, both values are scaled so that the reference spans 0 to 1. \
                    IGD+ is then the mean distance by which the front misses the reference's points, and the \
                    hypervolume is a share of the reference's, measured from (1.1, 1.1).";
    }
    let cells = breakdowns.by_cell.groups();
    let cells = cells
        .filter(|&cell| unproved.contains(&family(cell)) && cell.instances_where(HAS_SCHEDULE) > 0);
    let table = Table::new("quality", caption, cells.map(|cell| row(results, cell)));
    // The far reference point of the plain hypervolume favours one criterion, so only programs get that column.
    section.add(
        table
            .hiding(&["hypervolume"])
            .retitled("hypervolume normalised", "normalised hypervolume")
            .retitled("igd plus", "IGD+"),
    );
    section
}

fn row(results: &Results, cell: Group<'_>) -> Row {
    let instances = cell.instances_where("has_best");
    let reference = match cell.instances_where(HAS_PROVED_REFERENCE) {
        proved if proved >= instances => "proved".to_owned(),
        0 if results.setting_of(cell.first()).objective.is_front() => "union".to_owned(),
        0 => "best run".to_owned(),
        proved => format!("proved on {}", whole(proved)),
    };
    let mut row = cell_labels(results, cell.first());
    row.extend([
        ("instances", Cell::count(instances)),
        (
            "with a schedule",
            Cell::count(cell.instances_where(HAS_SCHEDULE)),
        ),
        ("reference", Cell::text(reference)),
        ("share best", Cell::Share(cell.share(IS_BEST))),
        ("gap to best", Cell::Number(cell.mean("gap_to_best"))),
        (
            "relative gap to best",
            Cell::Percent(cell.mean(RELATIVE_GAP_TO_BEST)),
        ),
        ("gap to bound", Cell::Number(cell.mean("gap_to_bound"))),
        ("epsilon", Cell::Number(cell.mean("epsilon"))),
        ("hypervolume", Cell::Percent(cell.mean("hypervolume"))),
        (
            "hypervolume normalised",
            Cell::Percent(cell.mean("hypervolume_normalised")),
        ),
        ("igd plus", Cell::Number(cell.mean("igd_plus"))),
    ]);
    row
}

fn finding(results: &Results, family: &Family, runs: &[&Run]) -> Option<String> {
    let count = |holds: &dyn Fn(&Run) -> bool| {
        by_instance(runs)
            .filter(|runs| runs.iter().any(|run| holds(run)))
            .count()
    };
    let instances = count(&Run::has_schedule);
    let proved = count(&|run| results.has_proved_reference(run));
    let (what, reference) = match family.objective.is_front() {
        true => ("front", "the non-dominated union of all runs' points"),
        false => ("optimum", "the best value of any run"),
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
