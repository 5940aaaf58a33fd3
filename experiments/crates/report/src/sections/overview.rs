//! What ran, and how each algorithm did on each family.

use schedlab::Status;

use super::{Families, Section, is_searching};
use crate::table::{Cell, Table};
use crate::typeset::{counted, whole};
use schedlab_analysis::quality::{Quality, mean_of};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::statistics::{maximum, median};
use schedlab_analysis::{by_algorithm, by_instance, instance_medians};

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section {
        warnings: warnings(results),
        findings: findings(results),
        ..Section::titled("Summary")
    };
    let lacks_proofs = results
        .cases
        .iter()
        .any(|case| case.best.is_some() && !case.has_optimum);
    let mut rows = Vec::new();
    let mut brief_rows = Vec::new();
    for (family, runs) in families {
        for (algorithm, runs) in by_algorithm(runs) {
            let quality = Quality::of(&runs, results);
            let with = |statuses: &[Status]| {
                Cell::count(
                    runs.iter()
                        .filter(|run| statuses.contains(&run.status))
                        .count(),
                )
            };
            // A front that was cut off has no size, unless the algorithm is meant to run until it is stopped.
            let is_anytime = is_searching(results, algorithm);
            let is_cut_off = |run: &Run| !is_anytime && run.status == Status::Limit;
            let size = |run: &Run| {
                (run.front_size > 0 && !is_cut_off(run)).then_some(f64::from(run.front_size))
            };
            let time = |run: &Run| (run.status != Status::NotApplicable).then_some(run.seconds);
            let family = Cell::text(&family.name.shown);
            let algorithm = Cell::text(&results.algorithms[algorithm]);
            let proved = with(&[Status::Optimal, Status::Infeasible]);
            // The fronts that were finished are the smaller ones, so their mean would mislead beside the others'.
            let has_all_sizes = !runs.iter().any(|run| is_cut_off(run));
            let mean_front = Cell::Number(mean_of(&runs, size).filter(|_| has_all_sizes));
            let median_time = Cell::Seconds(median(instance_medians(&runs, time)));
            let gap_to_best = lacks_proofs.then(|| mean_of(&runs, |run| run.gap_to_best));
            brief_rows.push(vec![
                ("family", family.clone()),
                ("algorithm", algorithm.clone()),
                ("runs", Cell::count(runs.len())),
                ("proved", proved.clone()),
                ("compared", Cell::count(quality.compared)),
                (
                    "optimal",
                    Cell::Percent(quality.optimal.map(|share| share.value)),
                ),
                ("mean gap", Cell::Number(quality.mean_gap)),
                ("worst gap", Cell::Number(quality.worst_gap)),
                ("gap to best", Cell::Number(gap_to_best.flatten())),
                ("mean front", mean_front.clone()),
                ("median time", median_time.clone()),
            ]);
            rows.push(vec![
                ("family", family),
                ("algorithm", algorithm),
                ("runs", Cell::count(runs.len())),
                ("proved", proved),
                ("cut off", with(&[Status::Limit])),
                ("failed", with(&[Status::Failed])),
                ("compared", Cell::count(quality.compared)),
                ("share optimal", Cell::Share(quality.optimal)),
                ("mean gap", Cell::Number(quality.mean_gap)),
                ("worst gap", Cell::Number(quality.worst_gap)),
                (
                    "worst relative gap",
                    Cell::Percent(quality.worst_relative_gap),
                ),
                ("share whole front", Cell::Share(quality.whole_front)),
                ("mean front", mean_front),
                (
                    "largest front",
                    Cell::Number(maximum(runs.iter().filter_map(|run| size(run)))),
                ),
                ("median time", median_time),
                ("instances", Cell::count(by_instance(&runs).count())),
            ]);
        }
    }
    section.brief_table = Some(Table::new("summary", "", brief_rows));
    section.add_table(
        "summary",
        "Each algorithm on each family, over all its sizes and settings. Proved, cut off and failed count runs. \
         Compared counts the distinct instances whose optimum some run proved, and the shares and gaps cover only \
         those. Shares come with 95% Wilson intervals. If a limit cut a run off, the largest front leaves it out and \
         the mean front is withheld, unless the algorithm is meant to run until it is stopped.",
        rows,
    );
    section
}

fn warnings(results: &Results) -> Vec<String> {
    let manifest = &results.manifest;
    let mut warnings = Vec::new();
    if let Some(first) = results.contradictions.first() {
        let count = counted(results.contradictions.len(), "run");
        warnings.push(format!(
            "CONTRADICTION: checked schedules refute {count}. The first is {first}."
        ));
    }
    let late = || results.runs.iter().filter(|run| run.is_late);
    if let Some(first) = late().next() {
        warnings.push(format!(
            "In {}, first of {}, the best order came over 5% after the time limit and still counts.",
            counted(late().count(), "run"),
            results.algorithms[first.algorithm]
        ));
    }
    let done = results.runs.len() as u64;
    if done < manifest.planned_runs {
        let state = if done < manifest.shard_runs {
            "The study is unfinished".to_owned()
        } else {
            format!("This is shard {}", manifest.shard)
        };
        let planned = counted(manifest.planned_runs, "run");
        warnings.push(format!(
            "{state}: the tables hold {} of {planned}.",
            whole(done)
        ));
    }
    warnings
}

fn findings(results: &Results) -> Vec<String> {
    let instances_with = |holds: &dyn Fn(&Run) -> bool| {
        let instances = results.runs.chunk_by(|a, b| a.instance == b.instance);
        instances.filter(|runs| runs.iter().any(holds)).count()
    };
    let proved = instances_with(&|run| results.case_of(run).has_optimum);
    let mut findings = vec![format!(
        "The study has {} on {}; the optimum is proved on {}.",
        counted(results.runs.len(), "run"),
        counted(results.distinct_instances, "instance"),
        whole(proved)
    )];
    if results.distinct_instances < results.cases.len() {
        findings.push(format!(
            "An instance that occurs again counts once in every statistic, and there {}.",
            match results.cases.len() - results.distinct_instances {
                1 => "is 1 such repeat".to_owned(),
                repeats => format!("are {} such repeats", whole(repeats)),
            }
        ));
    }
    if results.runs.iter().any(|run| run.certified.is_some()) {
        let certified =
            instances_with(&|run| run.certified == Some(true) && results.case_of(run).has_optimum);
        findings.push(format!(
            "The optimum is certified on {} of the {} with a proof.",
            whole(certified),
            counted(proved, "instance")
        ));
    }
    let remarks = [
        (Status::Limit, "A limit ended"),
        (Status::Infeasible, "The instance was proved infeasible in"),
        (Status::NotApplicable, "The algorithm was not applicable in"),
    ];
    let with = |status| {
        results
            .runs
            .iter()
            .filter(|run| run.status == status)
            .count()
    };
    for (status, remark) in remarks {
        if let count @ 1.. = with(status) {
            findings.push(format!("{remark} {}.", counted(count, "run")));
        }
    }
    if let Some(first) = results.failures.first() {
        findings.push(format!(
            "{} failed (--retry-failed tries again).",
            counted(with(Status::Failed), "run")
        ));
        findings.push(format!(
            "The first failure is {} on {}: {}.",
            results.algorithms[first.run.algorithm],
            results.case_of(&first.run).id,
            first.text
        ));
    }
    findings
}
