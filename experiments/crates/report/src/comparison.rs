//! What `schedlab compare` says.

use std::fmt;
use std::path::Path;

use crate::sections::method::conditions;
use crate::table::{Cell, Row, Table};
use crate::typeset::{counted, interval, listed, p_value, whole};
use crate::yardstick::cost_title;
use schedlab_analysis::changes::{Aspect, Change, Comparison, Folder};
use schedlab_analysis::results::Results;
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::terminal;

/// How the results in one folder differ from those in another.
pub struct Differences {
    table: Table,
    sentences: Vec<String>,
}

impl Differences {
    pub fn between(old: &Path, new: &Path) -> Result<Self> {
        let old = Folder::load(old)?;
        let new = Folder::load(new)?;
        let comparison = Comparison::of(&old, &new);
        let old = old.results;
        let new = new.results;
        if comparison.shared == 0 {
            return Err(Error::input(format!(
                "{} and {} have no run in common: compare needs the same algorithm on the same instance, under \
                 the same objective",
                old.folder.display(),
                new.folder.display()
            )));
        }
        // These two would mostly be rows of nothing but ties.
        let is_shown = |change: &&Change| {
            change.has_moved() || !matches!(change.aspect, Aspect::Proofs | Aspect::Failures)
        };
        let changes = || comparison.changes.iter().filter(is_shown);
        let mut sentences = pairing(&old, &new, &comparison);
        let shown: Vec<String> = changes()
            .filter_map(|change| sentence(&new, change))
            .collect();
        if shown.is_empty() {
            sentences
                .push("No change is shown at the 5% level, after Holm's correction.".to_owned());
        }
        if let Some(needed) = comparison.instances_lacking() {
            sentences.push(format!(
                "There are too few instances for any test to be significant; it takes at least {} of a family.",
                counted(needed, "instance")
            ));
        }
        sentences.extend(shown);
        Ok(Self {
            table: Table::new("compare", "", changes().map(|change| row(&new, change))),
            sentences,
        })
    }

    /// One line for each row of the table.
    pub fn to_json(&self) -> String {
        let line = |record| format!("{}\n", serde_json::Value::Object(record));
        self.table.records().map(line).collect()
    }
}

impl fmt::Display for Differences {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}\n", self.table.to_terminal())?;
        let mut sentences = self.sentences.iter();
        sentences.try_for_each(|sentence| writeln!(formatter, "- {}", terminal(sentence)))
    }
}

fn aspect_name(new: &Results, change: &Change) -> &'static str {
    match change.aspect {
        Aspect::Cost => cost_title(new.families[change.family].objective),
        Aspect::IgdPlus => "IGD+",
        Aspect::Hypervolume => "hypervolume",
        Aspect::Proofs => "proofs",
        Aspect::Failures => "failures",
        Aspect::Time => "time",
        Aspect::Work => "work",
    }
}

fn verdict(change: &Change) -> &'static str {
    match (change.direction(), change.aspect) {
        (None, _) if change.has_moved() => "unclear",
        (None, _) => "same",
        (Some(true), Aspect::Time) => "faster",
        (Some(false), Aspect::Time) => "slower",
        (Some(true), _) => "better",
        (Some(false), _) => "worse",
    }
}

fn row(new: &Results, change: &Change) -> Row {
    let is_ratio = matches!(change.aspect, Aspect::Time | Aspect::Work);
    // The test sees a gain as negative, but people expect the change of the quantity itself.
    let sign = if matches!(change.aspect, Aspect::Hypervolume | Aspect::Proofs) {
        -1.0
    } else {
        1.0
    };
    let mean_change = change
        .test
        .mean
        .filter(|_| !is_ratio)
        .map(|mean| sign * mean + 0.0);
    vec![
        (
            "family",
            Cell::text(&new.families[change.family].name.shown),
        ),
        ("algorithm", Cell::text(&new.algorithms[change.algorithm])),
        ("measure", Cell::text(aspect_name(new, change))),
        ("better", Cell::count(change.test.negative)),
        ("same", Cell::count(change.test.zero)),
        ("worse", Cell::count(change.test.positive)),
        ("mean change", Cell::Number(mean_change)),
        ("new over old", Cell::Estimate(change.ratio)),
        ("p", Cell::Probability(Some(change.test.p))),
        ("p after Holm", Cell::Probability(Some(change.adjusted_p))),
        ("verdict", Cell::text(verdict(change))),
    ]
}

fn sentence(new: &Results, change: &Change) -> Option<String> {
    let is_better = change.direction()?;
    let family = &new.families[change.family].name.shown;
    let algorithm = &new.algorithms[change.algorithm];
    let aspect = aspect_name(new, change);
    let certainty = p_value(change.adjusted_p);
    Some(match change.ratio {
        Some(ratio) => format!(
            "On {family}, {algorithm} became {}: it takes {:.2} times the {aspect} (95% interval {}, {certainty}).",
            if is_better { "faster" } else { "slower" },
            ratio.value,
            interval(ratio, 2)
        ),
        None => format!(
            "On {family}, {algorithm} became {} in {aspect}: it gained on {} and lost on {} of {} ({certainty}).",
            verdict(change),
            whole(change.test.negative),
            whole(change.test.positive),
            counted(change.test.count(), "instance")
        ),
    })
}

/// What could be compared, and what could not.
fn pairing(old: &Results, new: &Results, comparison: &Comparison) -> Vec<String> {
    let mut sentences = vec![format!(
        "The folders share {}.",
        counted(comparison.shared, "distinct instance")
    )];
    let mut add_own = |name: &str, own: &Results, other: &Results, unpaired: usize| {
        if unpaired > 0 {
            sentences.push(format!(
                "The {name} folder has {} without a partner.",
                counted(unpaired, "instance")
            ));
        }
        let algorithms: Vec<&String> = own
            .algorithms
            .iter()
            .filter(|name| !other.algorithms.contains(name))
            .collect();
        if !algorithms.is_empty() {
            sentences.push(format!(
                "Only the {name} folder has {}.",
                listed(&algorithms)
            ));
        }
        if !own.contradictions.is_empty() {
            sentences.push(format!(
                "CONTRADICTION: checked schedules refute runs in the {name} folder; see its report."
            ));
        }
    };
    add_own("old", old, new, comparison.only_old);
    add_own("new", new, old, comparison.only_new);
    let before = conditions(old);
    let after = conditions(new);
    if before != after {
        sentences.push(format!(
            "The times are not alike in kind: the old ran {before}, and the new {after}."
        ));
    }
    sentences
}
