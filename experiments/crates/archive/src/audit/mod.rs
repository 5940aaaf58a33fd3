//! Checks an archive with this program's own code alone.

mod cells;
mod certificates;
mod findings;
mod runs;

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::time::Duration;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::terminal;
use schedlab_base::units::counted;
use schedlab_results::tables::manifest::{Build, Manifest};
use schedlab_results::tables::read::TableReader;
use schedlab_results::tables::write::TableWriter;
use schedlab_results::tables::{INSTANCES, POINTS, RUNS, TRACES};
use schedlab_runner::runner::case::Case;
use schedlab_runner::study::plan::Plan;

use self::cells::differences;
use self::certificates::Certificates;
pub use self::findings::Audit;
use self::findings::Tally;
use self::runs::RunChecker;
use crate::contents::{
    Contents, STUDY_FILE, archived_plan, build_name, files_below, scratch_folder, write_report,
};
use crate::zip_file::{check_checksums, unpack};

const TABLES: [&str; 4] = [INSTANCES, RUNS, POINTS, TRACES];

pub struct AuditOptions {
    /// How much the archive may hold once it is unpacked.
    pub most_mib: u64,
    /// How long built-in algorithms may be run again, in all.
    pub time_for_repeats: Duration,
    pub build: Build,
}

/// Fails only if the archive cannot be read. Whatever is wrong within it is among [`Audit::faults`].
pub fn audit(archive: &Path, options: &AuditOptions) -> Result<Audit> {
    let unreadable =
        |cause: String| Error::input(terminal(&format!("{}: {cause}", archive.display())));
    let unpacked = scratch_folder()?;
    let folder = unpacked.path();
    unpack(archive, folder, options.most_mib).map_err(unreadable)?;
    let contents = Contents::read(folder).map_err(unreadable)?;

    let mut audit = Audit::new(&contents);
    (audit.tally.files, audit.faults) = check_checksums(folder)?;
    match check_tables(folder, &contents, options, &mut audit) {
        Ok(()) => {}
        Err(newer @ Error::NewerFormat(_)) => return Err(newer),
        Err(cause) => {
            let inner_names = cause
                .to_string()
                .replace(&format!("{}/", folder.display()), "");
            audit.faults.push(inner_names);
        }
    }
    Ok(audit)
}

/// Writes the tables anew from the instances and the stored results, and compares every cell.
fn check_tables(
    folder: &Path,
    contents: &Contents,
    options: &AuditOptions,
    audit: &mut Audit,
) -> Result<()> {
    let mut tables = TableReader::open(folder, true)?;
    let manifest = tables.manifest.clone();
    if fs::read_to_string(folder.join(STUDY_FILE)).ok().as_ref() != Some(&manifest.study) {
        audit.faults.push(format!(
            "{STUDY_FILE} is not the study that the tables were made by"
        ));
    }
    let (study, mut plan) = archived_plan(folder, &manifest)?;
    plan.recall_all_own_instances()?;
    let added_algorithms = study.added_algorithms(&manifest).collect();
    let mut checker = RunChecker::new(&plan, added_algorithms, options.time_for_repeats);
    let mut certificates = Certificates::read(folder, &contents.lost_certificates)?;
    let derived = scratch_folder()?;
    let mut writer = TableWriter::new(derived.path(), &manifest)?;
    let mut seen = HashSet::new();
    while let Some(mut record) = tables.next_record()? {
        let id = record.instance.id.clone();
        let unit = plan.unit_of(&id).filter(|&unit| seen.insert(unit));
        let unit = unit.ok_or_else(|| {
            Error::input(format!(
                "the study does not ask for `{id}`, or the tables hold it twice"
            ))
        })?;
        let case = Case::make(&plan, unit)?;
        audit.tally.count_instance(&plan.cells[unit.cell]);
        if record.key != plan.instance_key(unit) {
            audit.faults.push(format!(
                "{id}: its jobs are not those that the study ran on"
            ));
        }
        let mut described = case.describe(&plan, unit);
        // Their wording differs between releases.
        described.read_as = record.instance.read_as.take();
        described.notes = record.instance.notes.take();
        record.instance = described;
        record.position = plan.position(unit);
        checker.check(&record, unit, &case, audit);
        if let Err(cause) = certificates.check(&record, &case, &mut audit.tally) {
            audit.faults.push(format!("{id}: {cause}"));
        }
        writer.push(record)?;
    }
    writer.finish()?;
    audit.faults.extend(certificates.left_over());
    audit
        .faults
        .extend(fault_of_counts(&manifest, &plan, &mut audit.tally));
    for table in TABLES {
        let found = differences(&folder.join(table), &derived.path().join(table))?;
        audit.faults.extend(
            found
                .iter()
                .map(|difference| format!("{table}: {difference}")),
        );
    }
    if audit.faults.is_empty() && contents.archived_by == build_name(options.build) {
        check_report(folder, derived.path(), audit)?;
    }
    Ok(())
}

/// Runs that were dropped from the tables must not pass for a whole study.
fn fault_of_counts(manifest: &Manifest, plan: &Plan, tally: &mut Tally) -> Option<String> {
    tally.absent_runs = plan.run_count() - tally.planned_runs;
    let is_said_to_be_whole = manifest.finished_runs >= manifest.planned_runs;
    if manifest.finished_runs != tally.runs {
        let stated = counted(manifest.finished_runs, "run");
        Some(format!(
            "the tables are said to hold {stated}, but hold {}",
            tally.runs
        ))
    } else if is_said_to_be_whole && tally.absent_runs > 0 {
        let absent = counted(tally.absent_runs, "run");
        Some(format!(
            "the tables are said to be whole, but lack {absent} that the study asks for"
        ))
    } else {
        None
    }
}

/// `derived` holds tables that equal the archive's.
fn check_report(folder: &Path, derived: &Path, audit: &mut Audit) -> Result<()> {
    write_report(derived)?;
    audit.tally.is_report_checked = true;
    for name in files_below(derived)?
        .iter()
        .filter(|name| !TABLES.contains(&name.as_str()))
    {
        if fs::read(folder.join(name)).ok() != fs::read(derived.join(name)).ok() {
            audit
                .faults
                .push(format!("{name} is not what the tables give"));
        }
    }
    Ok(())
}
