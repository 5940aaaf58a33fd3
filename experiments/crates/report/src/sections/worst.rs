//! The runs to look at first, each with the command that repeats it.

use crate::breakdowns::idle_columns;
use crate::command::Commands;
use crate::section::Section;
use crate::table::{Cell, Row, Table};
use crate::typeset::{counted, listed};
use schedlab_analysis::grouped;
use schedlab_analysis::results::{Results, Run};

const SHOWN_OF_EACH_ALGORITHM: usize = 3;
const MOST_CONTRADICTIONS: usize = 100;
const LOG_CHARACTERS_SHOWN: usize = 300;

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::titled("The worst runs, and the solvers' logs");
    let commands = Commands::new(results);
    let row = |run: &Run, details: Row| {
        let mut row = vec![("algorithm", Cell::text(results.algorithm_of(run)))];
        row.extend(details);
        row.push(("command", Cell::Code(commands.repeat(run))));
        row.push(("instance", Cell::text(results.case_of(run).id())));
        row
    };
    let contradictions = results.contradictions.iter().take(MOST_CONTRADICTIONS);
    section.add_table(
        "contradictions",
        "The first proofs, bounds and claims that a checked schedule refutes.",
        contradictions.map(|text| vec![("contradiction", Cell::text(text))]),
    );
    section.add_table(
        "failures",
        "The first failed runs.",
        results.failures.iter().map(|failure| {
            row(
                &results.run_of(failure),
                vec![("reason", Cell::text(&failure.text))],
            )
        }),
    );
    let badness = |run: &Run| {
        let gap = run.gap_to_best()?;
        let missed = run.points_missed().unwrap_or(0) as f64;
        let badness = match run.relative(gap) {
            Some(relative) => (relative, missed),
            // A gap to a total of 0 cannot be weighed against relative gaps, so it comes after them.
            None if results.setting_of(run).objective.summand().is_some() => (0.0, gap),
            None => (gap, missed),
        };
        (gap > 0.0 || missed > 0.0).then_some(badness)
    };
    let gaps = |run: &Run| {
        vec![
            ("gap", Cell::Number(run.gap_to_best())),
            ("relative gap", Cell::Percent(run.relative_gap_to_best())),
            ("points missed", Cell::Count(run.points_missed())),
        ]
    };
    let widest = Table::new(
        "worst-gaps",
        "The widest gaps of each algorithm, to the optimum or else to the best value of any run. Each command \
         repeats its run; a file's path is relative to the study.",
        worst(results, badness).map(|run| row(run, gaps(run))),
    );
    let hidden = idle_columns(results, &["points missed"]);
    section.add(widest.retitled("gap", "absolute gap").hiding(&hidden));
    let times = |run: &Run| {
        vec![
            ("time", Cell::Seconds(Some(run.seconds()))),
            ("status", Cell::text(run.status().name())),
        ]
    };
    section.add_table(
        "slowest",
        "The slowest runs of each algorithm.",
        worst(results, |run| Some((run.seconds(), 0.0))).map(|run| row(run, times(run))),
    );
    section.add_table(
        "logs",
        "The ends of the first logs of each solver. The column log of runs.parquet has them all.",
        results.logs.values().flatten().map(|log| {
            row(
                &results.run_of(log),
                vec![("log", Cell::Code(end_of(&log.text)))],
            )
        }),
    );
    section.findings.extend(log_finding(results));
    section
}

fn worst(
    results: &Results,
    badness: impl Fn(&Run) -> Option<(f64, f64)>,
) -> impl Iterator<Item = &Run> {
    let scored = results
        .runs
        .iter()
        .filter(|run| results.is_featured(run.algorithm()))
        .filter_map(|run| Some((badness(run)?, run)));
    let by_algorithm = grouped(scored, |(_, run)| Some(run.algorithm()));
    by_algorithm.into_values().flat_map(|mut scored| {
        let mut chosen = Vec::new();
        while let Some(&(_, run)) = scored
            .iter()
            .rev()
            .max_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
        {
            chosen.push(run);
            if chosen.len() == SHOWN_OF_EACH_ALGORITHM {
                break;
            }
            scored.retain(|(_, other)| other.instance() != run.instance());
        }
        chosen
    })
}

/// On one line.
fn end_of(log: &str) -> String {
    let line = log
        .lines()
        .collect::<Vec<_>>()
        .join(" / ")
        .replace('\t', " ");
    match line.char_indices().nth_back(LOG_CHARACTERS_SHOWN) {
        Some((start, _)) => format!("...{}", &line[start..]),
        None => line,
    }
}

fn log_finding(results: &Results) -> Option<String> {
    let logged = grouped(results.runs.iter().filter(|run| run.has_log()), |run| {
        Some(run.algorithm())
    });
    let runs: usize = logged.values().map(Vec::len).sum();
    let names: Vec<&String> = logged
        .keys()
        .map(|&algorithm| &results.algorithms[algorithm])
        .collect();
    let who = if names.len() > 3 {
        counted(names.len(), "solver")
    } else {
        listed(&names)
    };
    (runs > 0).then(|| {
        format!(
            "{} of {who} left a log, which is in the column `log` of runs.parquet.",
            counted(runs, "run")
        )
    })
}
