//! What a reader must know before trusting any figure.

use std::collections::BTreeMap;

use schedlab_analysis::grouped;
use schedlab_analysis::results::{Results, Run};
use schedlab_base::units::duration;

use crate::typeset::{counted, listed, percent, whole};

/// Further algorithms are counted, not named.
const MOST_NAMED: usize = 5;
const REASON_CHARACTERS_SHOWN: usize = 400;
/// With less processor time than this share of their wall time, runs were kept waiting.
const LEAST_SHARE_OF_PROCESSOR: f64 = 0.75;
/// A shorter wait in all could be one hiccup.
const LEAST_SECONDS_WAITED: f64 = 0.1;
/// A program's shorter runs are mostly starts and messages, and its processor time comes in coarse ticks.
const LEAST_SECONDS_OF_PROGRAM: f64 = 0.02;

pub(super) fn all(results: &Results) -> Vec<String> {
    let mut warnings = Vec::from_iter(contradictions(results));
    warnings.extend(missing_schedules(results));
    warnings.extend(unfinished(results));
    warnings.extend(late_orders(results));
    warnings.extend(busy_machine(results));
    warnings
}

/// Such as "a, b and 7 other algorithms".
pub(super) fn named(mut parts: Vec<String>) -> String {
    if parts.len() > MOST_NAMED + 1 {
        let others = counted(parts.len() - MOST_NAMED, "other algorithm");
        parts.truncate(MOST_NAMED);
        parts.push(others);
    }
    listed(&parts)
}

/// Such as "30 runs of a and 2 runs of b". `None` if it holds of no run.
pub(super) fn runs_of_each(results: &Results, holds: impl Fn(&Run) -> bool) -> Option<String> {
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    for run in results.runs.iter().filter(|run| holds(run)) {
        *counts.entry(run.algorithm()).or_default() += 1;
    }
    let part = |(&algorithm, &runs): (&usize, &usize)| {
        format!(
            "{} of {}",
            counted(runs, "run"),
            results.algorithms[algorithm]
        )
    };
    (!counts.is_empty()).then(|| named(counts.iter().map(part).collect()))
}

fn contradictions(results: &Results) -> Option<String> {
    let first = results.contradictions.first()?;
    let count = counted(results.contradictions.len(), "run");
    Some(format!(
        "CONTRADICTION: checked schedules refute {count}. The first is {first}."
    ))
}

/// One for each algorithm, from the one that came to nothing most often.
fn missing_schedules(results: &Results) -> Vec<String> {
    let affected = grouped(&results.runs, |run| {
        Some(run.algorithm()).filter(|algorithm| results.excuses.contains_key(algorithm))
    });
    let mut warnings = Vec::new();
    for (algorithm, runs) in affected {
        let missing = runs.iter().filter(|run| run.came_to_nothing()).count();
        let excuses = results.excuses[&algorithm].iter().rev();
        let Some((reason, &count)) = excuses.max_by_key(|&(_, &count)| count) else {
            continue;
        };
        let reason: String = reason.chars().take(REASON_CHARACTERS_SHOWN).collect();
        let sentence = format!(
            "{} gave no schedule in {} of {}, and ranks last where it has none. The reason{} is: {}.",
            results.algorithms[algorithm],
            whole(missing),
            counted(runs.len(), "run"),
            if count < missing {
                format!(" in {} of them", whole(count))
            } else {
                String::new()
            },
            reason.trim_end_matches('.'),
        );
        warnings.push((missing as f64 / runs.len() as f64, sentence));
    }
    warnings.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut sentences: Vec<String> = warnings.into_iter().map(|(_, sentence)| sentence).collect();
    if sentences.len() > MOST_NAMED + 1 {
        let others = counted(sentences.len() - MOST_NAMED, "other algorithm");
        sentences.truncate(MOST_NAMED);
        sentences.push(format!(
            "Some runs of {others} gave no schedule either; the summary counts them."
        ));
    }
    sentences
}

fn unfinished(results: &Results) -> Option<String> {
    let manifest = &results.manifest;
    let done = results.runs.len() as u64;
    let state = if done < manifest.shard_runs {
        "The study is unfinished".to_owned()
    } else {
        format!("This is shard {}", manifest.shard)
    };
    let planned = counted(manifest.planned_runs, "run");
    (done < manifest.planned_runs)
        .then(|| format!("{state}: the tables hold {} of {planned}.", whole(done)))
}

fn late_orders(results: &Results) -> Option<String> {
    let runs = runs_of_each(results, Run::is_late)?;
    Some(format!(
        "In {runs}, the best order came over 5% after the time limit and still counts."
    ))
}

#[derive(Clone, Copy, Default)]
struct Clocks {
    wall: f64,
    processor: f64,
}

/// Each algorithm is judged by itself, so that one with several threads cannot hide the others' waiting.
fn busy_machine(results: &Results) -> Option<String> {
    let algorithms = 0..results.algorithms.len();
    let is_built_in: Vec<bool> = algorithms
        .map(|algorithm| results.running_time(algorithm).is_some())
        .collect();
    let mut clocks = vec![Clocks::default(); is_built_in.len()];
    for run in &results.runs {
        let is_telling = is_built_in[run.algorithm()] || run.seconds() >= LEAST_SECONDS_OF_PROGRAM;
        if let Some(processor) = run.cpu_seconds().filter(|_| is_telling) {
            clocks[run.algorithm()].wall += run.seconds();
            clocks[run.algorithm()].processor += processor;
        }
    }
    let mut names = Vec::new();
    let mut total = Clocks::default();
    for (name, clocks) in results.algorithms.iter().zip(clocks) {
        if clocks.processor < LEAST_SHARE_OF_PROCESSOR * clocks.wall {
            names.push(name.clone());
            total.wall += clocks.wall;
            total.processor += clocks.processor;
        }
    }
    (total.wall - total.processor >= LEAST_SECONDS_WAITED).then(|| {
        format!(
            "The runs of {} got only {} as much processor time as wall time ({} of {}). Unless a solver waits by \
             itself, the machine was busy, which distorts times and whatever a time limit ended. Use run --rerun \
             on a quiet machine, or with fewer --threads.",
            named(names),
            percent(total.processor / total.wall),
            duration(total.processor),
            duration(total.wall),
        )
    })
}
