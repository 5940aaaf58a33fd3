//! What ran, and how each algorithm did on each family.

use schedlab::Status;
use schedlab_analysis::grouping::Group;
use schedlab_analysis::quantities::{
    HAS_ZERO_OPTIMUM, IS_CUT_OFF, IS_OPTIMAL, IS_WHOLE_FRONT, Quantity, flag,
};
use schedlab_analysis::results::{Results, Run};

use super::warnings::{self, runs_of_each};
use crate::breakdowns::{Breakdowns, idle_columns};
use crate::section::Section;
use crate::table::{Cell, Row, Table};
use crate::typeset::{counted, whole};

const IS_PROOF: Quantity = Quantity::derived("is proof", |_, run| {
    flag(matches!(run.status(), Status::Optimal | Status::Infeasible))
});

const HAS_FAILED: Quantity =
    Quantity::derived("has failed", |_, run| flag(run.status() == Status::Failed));

const TIME: Quantity = Quantity::derived("time", |_, run| {
    (run.status() != Status::NotApplicable).then(|| run.seconds())
});

const SIZE_OF_FINISHED_FRONT: Quantity =
    Quantity::derived("size of finished front", |results, run| {
        let is_unfinished = run.status() == Status::Limit && !results.is_searching(run.algorithm());
        (run.has_schedule() && !is_unfinished).then(|| run.front_size() as f64)
    });

pub(super) fn section(results: &Results, breakdowns: &Breakdowns<'_>) -> Section {
    let mut section = Section {
        warnings: warnings::all(results),
        findings: findings(results),
        remarks: remarks(results),
        is_open: true,
        ..Section::titled("Summary")
    };
    let groups = || breakdowns.by_family.groups();
    let lacks_proofs = results
        .cases
        .iter()
        .any(|case| case.has_best() && !case.has_optimum());
    let featured = groups().filter(|group| results.is_featured(group.first().algorithm()));
    let brief_rows = featured.map(|group| brief_row(results, group, lacks_proofs));
    section.brief_table = Some(Table::new("summary", "", brief_rows));

    let mut hidden = idle_columns(
        results,
        &["share whole front", "mean front", "largest front"],
    );
    for (column, quantity) in [
        ("cut off", IS_CUT_OFF),
        ("failed", HAS_FAILED),
        ("zero optimum", HAS_ZERO_OPTIMUM),
    ] {
        if groups().all(|group| group.runs_where(quantity) == 0) {
            hidden.push(column);
        }
    }
    let mut caption = "Each algorithm on each family, over all its sizes and settings. Proved, cut off and failed count \
                       runs. Compared counts the distinct instances whose optimum some run proved, and the shares and \
                       gaps cover only those. Shares come with 95% Wilson intervals."
        .to_owned();
    if !hidden.contains(&"mean front") {
        caption += " If a limit cut a run off, the largest front leaves it out and the mean front is withheld, unless \
                    the algorithm is meant to run until it is stopped.";
    }
    if !hidden.contains(&"zero optimum") {
        caption +=
            " Zero optimum counts the instances whose optimum is 0, which have no relative gap.";
    }
    let table = Table::new(
        "summary",
        caption,
        groups().map(|group| row(results, group)),
    );
    section.add(
        table
            .retitled("mean gap", "mean absolute gap")
            .retitled("worst gap", "worst absolute gap")
            .hiding(&hidden)
            .across("algorithm"),
    );
    section
}

fn row(results: &Results, group: Group<'_>) -> Row {
    vec![
        (
            "family",
            Cell::text(&results.family_of(group.first()).name.shown),
        ),
        ("algorithm", Cell::text(results.algorithm_of(group.first()))),
        ("runs", Cell::count(group.runs())),
        ("proved", Cell::count(group.runs_where(IS_PROOF))),
        ("cut off", Cell::count(group.runs_where(IS_CUT_OFF))),
        ("failed", Cell::count(group.runs_where(HAS_FAILED))),
        ("compared", Cell::count(group.instances_with(IS_OPTIMAL))),
        ("share optimal", Cell::Share(group.share(IS_OPTIMAL))),
        ("mean gap", Cell::Number(group.mean("gap"))),
        ("worst gap", Cell::Number(group.most("gap"))),
        (
            "worst relative gap",
            Cell::Percent(group.most("relative_gap")),
        ),
        (
            "share whole front",
            Cell::Share(group.share(IS_WHOLE_FRONT)),
        ),
        ("mean front", Cell::Number(mean_front(results, group))),
        (
            "largest front",
            Cell::Number(group.most(SIZE_OF_FINISHED_FRONT)),
        ),
        ("median time", Cell::Seconds(group.median(TIME))),
        ("instances", Cell::count(group.instances())),
        (
            "mean relative gap",
            Cell::Percent(group.mean("relative_gap")),
        ),
        (
            "zero optimum",
            Cell::count(group.instances_where(HAS_ZERO_OPTIMUM)),
        ),
    ]
}

fn brief_row(results: &Results, group: Group<'_>, lacks_proofs: bool) -> Row {
    let family = results.family_of(group.first());
    let mean_front = mean_front(results, group).filter(|_| family.objective.is_front());
    let gap_to_best = lacks_proofs.then(|| group.mean("gap_to_best")).flatten();
    vec![
        ("family", Cell::text(&family.name.shown)),
        ("algorithm", Cell::text(results.algorithm_of(group.first()))),
        ("runs", Cell::count(group.runs())),
        ("proved", Cell::count(group.runs_where(IS_PROOF))),
        ("compared", Cell::count(group.instances_with(IS_OPTIMAL))),
        ("optimal", Cell::Percent(group.mean(IS_OPTIMAL))),
        ("mean gap", Cell::Number(group.mean("gap"))),
        ("worst absolute gap", Cell::Number(group.most("gap"))),
        ("gap to best", Cell::Number(gap_to_best)),
        ("mean front", Cell::Number(mean_front)),
        ("median time", Cell::Seconds(group.median(TIME))),
    ]
}

/// The fronts that were finished are the smaller ones, so their mean would mislead beside the others'.
fn mean_front(results: &Results, group: Group<'_>) -> Option<f64> {
    let has_all_sizes =
        results.is_searching(group.first().algorithm()) || group.runs_where(IS_CUT_OFF) == 0;
    group.mean(SIZE_OF_FINISHED_FRONT).filter(|_| has_all_sizes)
}

fn findings(results: &Results) -> Vec<String> {
    let instances_with = |holds: &dyn Fn(&Run) -> bool| {
        let instances = results.runs.chunk_by(|a, b| a.instance() == b.instance());
        instances.filter(|runs| runs.iter().any(holds)).count()
    };
    let has_optimum = |run: &Run| results.case_of(run).has_optimum();
    let proved = instances_with(&has_optimum);
    let mut findings = vec![format!(
        "The study has {} on {}; the optimum is proved on {}.",
        counted(results.runs.len(), "run"),
        counted(results.distinct_instances, "instance"),
        whole(proved)
    )];
    if results.runs.iter().any(|run| run.certified().is_some()) {
        let certified = instances_with(&|run| run.certified() == Some(true) && has_optimum(run));
        findings.push(format!(
            "The optimum is certified on {} of the {} with a proof.",
            whole(certified),
            counted(proved, "instance")
        ));
    }
    let with = |status| runs_of_each(results, |run| run.status() == status);
    if let Some((runs, first)) = with(Status::Failed).zip(results.failures.first()) {
        let run = results.run_of(first);
        findings.push(format!(
            "{runs} failed (--retry-failed tries again); the first is {} on {}: {}.",
            results.algorithm_of(&run),
            results.case_of(&run).id(),
            first.text.trim_end_matches('.')
        ));
    }
    let openings = [
        (Status::NotApplicable, "The algorithm was not applicable in"),
        (Status::Limit, "A limit ended"),
        (Status::Infeasible, "The instance was proved infeasible in"),
    ];
    for (status, opening) in openings {
        findings.extend(with(status).map(|runs| format!("{opening} {runs}.")));
    }
    findings
}

fn remarks(results: &Results) -> Vec<String> {
    let mut remarks = Vec::new();
    if let repeats @ 1.. = results.cases.len() - results.distinct_instances {
        remarks.push(format!(
            "An instance that occurs again counts once in every statistic. This study has {}.",
            counted(repeats, "such repeat")
        ));
    }
    let algorithms = results.algorithms.len();
    let featured = (0..algorithms)
        .filter(|&algorithm| results.is_featured(algorithm))
        .count();
    if featured < algorithms {
        remarks.push(format!(
            "The figures and the terminal show {} of the {}: of each solver's sweep, only the best member. \
             The tables have all.",
            whole(featured),
            counted(algorithms, "algorithm")
        ));
    }
    remarks
}
