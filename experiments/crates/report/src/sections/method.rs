//! How the study was run, and whether its times can be compared with each other.

use crate::section::{Block, Section};
use crate::typeset::{counted, listed};
use schedlab_analysis::results::{Results, Tally};
use schedlab_base::units::duration;

const MOST_VALUES_NAMED: usize = 4;

/// The values of one condition of the runs, such as the number of threads.
struct Condition {
    what: &'static str,
    /// Each with its number of runs.
    values: Vec<(String, usize)>,
}

impl Condition {
    /// Tables of format 1 know only the `latest` value, which is that of the whole study.
    fn new<T>(
        what: &'static str,
        tally: &Tally<T>,
        latest: T,
        name: impl Fn(&T) -> String,
    ) -> Self {
        let value = |(value, &runs): (&Option<T>, &usize)| match value {
            Some(value) => (name(value), runs),
            None if tally.len() == 1 => (name(&latest), runs),
            None => ("not recorded".to_owned(), runs),
        };
        let mut values: Vec<_> = tally.iter().map(value).collect();
        if values.is_empty() {
            values.push((name(&latest), 0));
        }
        Self { what, values }
    }

    fn all(results: &Results) -> [Self; 3] {
        let manifest = &results.manifest;
        let recorded = &results.conditions;
        let threads = |&threads: &u32| counted(threads, "thread");
        [
            Self::new(
                "thread counts",
                &recorded.threads,
                manifest.threads as u32,
                threads,
            ),
            Self::new(
                "processors",
                &recorded.processors,
                manifest.processor.clone(),
                String::clone,
            ),
            Self::new(
                "builds",
                &recorded.builds,
                manifest.commit.clone(),
                String::clone,
            ),
        ]
    }

    fn text(&self) -> String {
        if let [(only, _)] = &self.values[..] {
            return only.clone();
        }
        let named = self.values.iter().take(MOST_VALUES_NAMED);
        let mut parts: Vec<String> = named
            .map(|(value, runs)| format!("{value} ({})", counted(*runs, "run")))
            .collect();
        if self.values.len() > MOST_VALUES_NAMED {
            parts.push(format!("{} more", self.values.len() - MOST_VALUES_NAMED));
        }
        listed(&parts)
    }
}

/// Such as "with 2 threads on AMD EPYC".
pub(crate) fn conditions(results: &Results) -> String {
    let [threads, processors, _] = Condition::all(results);
    format!("with {} on {}", threads.text(), processors.text())
}

pub(crate) fn section(results: &Results) -> Section {
    let manifest = &results.manifest;
    let all = Condition::all(results);
    let mixed = all.iter().filter(|condition| condition.values.len() > 1);
    let warning = |condition: &Condition| {
        format!(
            "The times are mixed over {}: {}. Use run --rerun to measure them all alike.",
            condition.what,
            condition.text()
        )
    };
    let [.., builds] = &all;
    let text = format!(
        "The study was run {}, by schedlab {} (commit {}), built with {}. The runs took {} in all. A run's time is \
         wall-clock time; it includes the checker, which re-times every schedule, and the start of an outside \
         program that is not persistent. The tables have format version {}. This is the study file:",
        conditions(results),
        manifest.program_version,
        builds.text(),
        manifest.compiler,
        duration(results.runs.iter().map(|run| run.seconds()).sum()),
        manifest.format_version,
    );
    Section {
        warnings: mixed.map(warning).collect(),
        blocks: vec![Block::Text(text), Block::Listing(manifest.study.clone())],
        ..Section::titled("How the study was run")
    }
}
