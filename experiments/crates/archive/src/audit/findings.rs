//! What an audit found, and how it is told.

use std::fmt;

use schedlab_base::escape::terminal;
use schedlab_base::units::counted;
use schedlab_runner::study::plan::{Cell, Source};

use crate::contents::Contents;

const MOST_FAULTS_SHOWN: usize = 20;

pub struct Audit {
    title: String,
    pub(super) tally: Tally,
    /// What the archive itself says that it lacks.
    missing: Vec<String>,
    /// Empty if it all holds.
    pub faults: Vec<String>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) files: usize,
    generated_instances: u64,
    read_instances: u64,
    own_instances: u64,
    pub(super) runs: u64,
    /// Those of `runs` that the study's text asks for.
    pub(super) planned_runs: u64,
    pub(super) absent_runs: u64,
    pub(super) timed_orders: u64,
    pub(super) repeated_runs: u64,
    /// The runs whose values rest on neither an order nor a repeat.
    pub(super) trusted_values: u64,
    pub(super) false_claims: u64,
    pub(super) certificates: u64,
    pub(super) uncertified_optima: u64,
    pub(super) is_report_checked: bool,
}

impl Tally {
    pub(super) fn count_instance(&mut self, cell: &Cell) {
        match (&cell.source, cell.own_setting()) {
            (Source::File(_), _) => self.read_instances += 1,
            (Source::Generated(_), None) => self.generated_instances += 1,
            (Source::Generated(_), Some(_)) => self.own_instances += 1,
        }
    }

    fn confirmed(&self) -> Vec<String> {
        let sentences = [
            of(self.files as u64, "file", "The checksums of {} match."),
            of(
                self.generated_instances,
                "instance",
                "Generating {} again gave what the tables describe.",
            ),
            of(
                self.read_instances,
                "instance",
                "Reading {} again gave the jobs that the study ran on.",
            ),
            of(
                self.own_instances,
                "instance",
                "The kept jobs of {} of the study's own families are those that it ran on.",
            ),
            of(
                self.planned_runs,
                "run",
                "The study asks for {} of the tables, with the stored seeds.",
            ),
            (self.absent_runs == 0)
                .then(|| "No run that the study asks for is left out.".to_owned()),
            of(
                self.timed_orders,
                "order",
                "Timing {} again gave the stored values.",
            ),
            of(
                self.repeated_runs,
                "run",
                "Repeating {} of built-in algorithms gave the stored status, values, bounds, work and trace.",
            ),
            of(
                self.certificates,
                "certificate",
                "The checker accepted {} for the stored optima.",
            ),
            of(
                self.runs,
                "run",
                "The gaps and all other derived columns of {} follow from their values.",
            ),
            of(
                self.false_claims,
                "run",
                "What an outside solver claims in {} is false, as the column `contradiction` says.",
            ),
            self.is_report_checked
                .then(|| "The report and its figures are what the tables give.".to_owned()),
        ];
        sentences.into_iter().flatten().collect()
    }

    fn trusted(&self) -> Vec<String> {
        let sentences = [
            Some("The times, the memory, the logs and notes, the machine and the dates.".to_owned()),
            of(self.runs - self.repeated_runs, "run", "For {}, not repeated here: the status, bounds, work and trace, and that the named solver found the result within its limits."),
            of(self.trusted_values, "run", "The values of {} without kept orders."),
            of(self.uncertified_optima, "instance", "The optimum of {} without a certificate: it rests on the built-in algorithm that proved it."),
            of(self.own_instances, "instance", "That the study's own generators gave the kept jobs of {}."),
            (!self.is_report_checked).then(|| {
                "The report, since another build of schedlab wrote it; `schedlab report` rebuilds it from the tables.".to_owned()
            }),
        ];
        sentences.into_iter().flatten().collect()
    }
}

/// The sentence with the count in the place of `{}`, unless there is nothing to count.
fn of(count: u64, noun: &str, sentence: &str) -> Option<String> {
    (count > 0).then(|| sentence.replacen("{}", &counted(count, noun), 1))
}

impl Audit {
    pub(super) fn new(contents: &Contents) -> Self {
        Self {
            title: format!(
                "The study `{}`, archived on {}",
                contents.study, contents.archived_on
            ),
            tally: Tally::default(),
            missing: contents.missing.clone(),
            faults: Vec::new(),
        }
    }
}

/// An archive with a fault gets no list of what was confirmed, since one fault casts doubt on the rest.
impl fmt::Display for Audit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", terminal(&self.title))?;
        if !self.faults.is_empty() {
            let shown = &self.faults[..self.faults.len().min(MOST_FAULTS_SHOWN)];
            return write_list(formatter, "Faults", shown);
        }
        write_list(formatter, "Confirmed", &self.tally.confirmed())?;
        write_list(formatter, "Had to trust", &self.tally.trusted())?;
        let absent = of(
            self.tally.absent_runs,
            "run",
            "The tables lack {} that the study asks for.",
        );
        write_list(
            formatter,
            "Missing",
            &[absent.as_slice(), &self.missing].concat(),
        )?;
        writeln!(formatter, "\nAll that could be checked holds.")
    }
}

fn write_list(
    formatter: &mut fmt::Formatter<'_>,
    heading: &str,
    sentences: &[String],
) -> fmt::Result {
    if !sentences.is_empty() {
        writeln!(formatter, "\n{heading}:")?;
    }
    sentences
        .iter()
        .try_for_each(|sentence| writeln!(formatter, "- {}", terminal(sentence)))
}
