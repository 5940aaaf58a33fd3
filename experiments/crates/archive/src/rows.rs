//! Carries a study's rows over to its archive.

use std::collections::{BTreeSet, HashMap};

use schedlab::{Options, Status};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, terminal};
use schedlab_base::units::counted;
use schedlab_formats::certificate;
use schedlab_results::tables::record::{Record, RunRow};
use schedlab_runner::runner::case::Case;
use schedlab_runner::study::plan::{Plan, Run, Unit};

use crate::absolute_paths::PathShortener;

/// Gives the rows their names in the archive, and notes what they lack.
pub(crate) struct RowCopier<'a> {
    original: &'a Plan,
    archived: &'a Plan,
    new_file_names: &'a HashMap<String, String>,
    shortener: &'a PathShortener,
    runs_without_orders: u64,
    instances_without_certificate: u64,
    changed_solvers: BTreeSet<String>,
    pub(crate) certificates: String,
    pub(crate) lost_certificates: BTreeSet<String>,
    pub(crate) processors: BTreeSet<String>,
}

impl<'a> RowCopier<'a> {
    pub(crate) fn new(
        original: &'a Plan,
        archived: &'a Plan,
        new_file_names: &'a HashMap<String, String>,
        shortener: &'a PathShortener,
    ) -> Self {
        Self {
            original,
            archived,
            new_file_names,
            shortener,
            runs_without_orders: 0,
            instances_without_certificate: 0,
            changed_solvers: BTreeSet::new(),
            certificates: String::new(),
            lost_certificates: BTreeSet::new(),
            processors: BTreeSet::new(),
        }
    }

    pub(crate) fn copy(&mut self, mut record: Record, original_unit: Unit) -> Result<Record> {
        let mut id = record.instance.id.clone();
        if let Some((name, new_name)) = record
            .instance
            .file
            .as_ref()
            .and_then(|name| self.new_file_names.get_key_value(name))
        {
            id = id.replacen(name, new_name, 1);
        }
        let unit = self.archived.unit_of(&id);
        let unit = unit.ok_or_else(|| {
            Error::failure(format!("`{}` has no place in the archive", terminal(&id)))
        })?;
        let case = Case::make(self.archived, unit)?;
        let original_key = record.key;
        record.key = self.archived.instance_key(unit);
        record.position = self.archived.position(unit);
        record.instance = case.describe(self.archived, unit);
        let mut planned = self.original.unclaimed_runs(original_unit);
        let mut certified = None;
        for (key, row) in &mut record.runs {
            if let Some(run) = planned.claim(&row.algorithm, row.trial) {
                if *key == run.key(original_key) {
                    *key = run.key(record.key);
                } else if !run.solver.is_built_in() {
                    self.changed_solvers
                        .insert(run.solver.plain_name().to_owned());
                }
                certified = certified.or(Some(run).filter(|_| row.certified == Some(true)));
            }
            self.take_note_of(row);
        }
        match certified.map(|run| certificate_of(run, &case, &id)) {
            Some(Some(line)) => self.certificates += &line,
            Some(None) => drop(self.lost_certificates.insert(id)),
            None => {
                let is_proved = record
                    .runs
                    .iter()
                    .any(|(_, row)| row.status() == Status::Optimal);
                self.instances_without_certificate += u64::from(is_proved);
            }
        }
        Ok(record)
    }

    fn take_note_of(&mut self, row: &mut RunRow) {
        for text in [&mut row.reason, &mut row.log].into_iter().flatten() {
            *text = self.shortener.in_prose(text);
        }
        self.runs_without_orders += u64::from(row.orders.len() < row.points.len());
        self.processors.extend(row.processor.clone());
    }

    pub(crate) fn missing(&self) -> Vec<String> {
        let mut missing = Vec::new();
        if self.runs_without_orders > 0 {
            missing.push(format!(
                "The orders of {} were not kept; `keep_orders = true` in the study keeps them.",
                counted(self.runs_without_orders, "run")
            ));
        }
        if self.instances_without_certificate > 0 {
            missing.push(format!(
                "There is no certificate for the proved optimum of {}; for lmax and lmax-cmax, `certify = true` seeks them.",
                counted(self.instances_without_certificate, "instance")
            ));
        }
        if !self.lost_certificates.is_empty() {
            missing.push(format!(
                "The certificates of {} were checked when the study ran, but could not be made again within its limits.",
                counted(self.lost_certificates.len(), "instance")
            ));
        }
        for name in &self.changed_solvers {
            missing.push(format!(
                "The program or the files of `{}` are not as they were when it ran, so its sources here may differ from those that gave its results.",
                excerpt(name)
            ));
        }
        missing
    }
}

/// A study keeps only the verdict, so the run is repeated and its certificate is sought again.
fn certificate_of(run: &Run, case: &Case, id: &str) -> Option<String> {
    let mut options = run.options.clone();
    options.keep_orders = true;
    let outcome = schedlab::solve(run.solver.algorithm()?, &case.problem().ok()?, &options);
    let mut loaded = case.loaded().ok()?.clone();
    id.clone_into(&mut loaded.name);
    let mut limits = Options::default();
    limits.time_limit = run.certify_limit.or(Some(certificate::USUAL_TIME_LIMIT));
    limits.memory_limit = options.memory_limit;
    let written = certificate::write(&loaded, case.objective, &outcome, &limits).ok()?;
    (outcome.status == Status::Optimal && written.shortfall.is_none()).then_some(written.json)
}
