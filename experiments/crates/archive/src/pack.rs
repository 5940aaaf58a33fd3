//! Makes an archive of a results folder.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, terminal};
use schedlab_base::key::Key;
use schedlab_base::units::counted;
use schedlab_results::store::current_tables;
use schedlab_results::tables::RUNS;
use schedlab_results::tables::manifest::{Build, Manifest};
use schedlab_results::tables::record::Record;
use schedlab_results::tables::write::TableWriter;
use schedlab_runner::study::Study;
use schedlab_runner::study::plan::{Plan, Unit};
use schedlab_runner::study::stored::{base_of, not_found_from};

use crate::absolute_paths::PathShortener;
use crate::contents::{
    CERTIFICATES, CONTENTS, Contents, FORMAT, Machine, README, STUDY_FILE, archived_plan,
    build_name, scratch_folder, write_file, write_report,
};
use crate::gather::Gatherer;
use crate::readme::readme;
use crate::rows::RowCopier;
use crate::zip_file;

/// What to archive.
pub struct Packing<'a> {
    pub results: &'a Path,
    /// What the study's paths are relative to, if not where the study was.
    pub base: Option<&'a Path>,
    /// Further files and folders of sources.
    pub included: &'a [PathBuf],
    pub build: Build,
}

pub struct Packed {
    pub runs: u64,
    pub files: usize,
    /// One sentence each.
    pub missing: Vec<String>,
}

/// The study as it ran, checked against its tables.
struct Original {
    manifest: Manifest,
    study: Study,
    plan: Plan,
    /// The instances that have rows, by their ids.
    units: HashMap<String, Unit>,
    job_files: HashSet<String>,
}

impl Packing<'_> {
    /// Changes nothing in the results folder, and replaces `target` whole or not at all.
    pub fn write(&self, target: &Path) -> Result<Packed> {
        let base = base_of(self.results, self.base);
        let original = self.original(&base)?;
        let scratch = scratch_folder()?;
        let stage = scratch.path();
        let shortener = PathShortener::new(&base, self.results);

        let mut manifest = original.manifest.clone();
        let is_finished = manifest.finished_runs >= manifest.planned_runs;
        let mut gatherer = Gatherer::new(&base, self.results, stage, &shortener);
        // A pattern may match files today that were not there when the study ran.
        let is_used = |name: &str| !is_finished || original.job_files.contains(name);
        manifest.study = gatherer.gather(&manifest.study, &is_used)?;
        manifest.description = shortener.in_prose(&manifest.description);
        self.included
            .iter()
            .try_for_each(|path| gatherer.include(path))?;
        write_file(&stage.join(STUDY_FILE), &manifest.study)?;
        let units: Vec<Unit> = original.plan.units().collect();
        original.plan.keep_own_instances(&units, stage)?;

        let (_, mut archived) = archived_plan(stage, &manifest)?;
        archived.recall_own_instances(&original.own_keys(&archived))?;
        let mut copier = RowCopier::new(&original.plan, &archived, &gatherer.new_names, &shortener);
        let mut writer = TableWriter::new(stage, &manifest)?;
        let mut tables = current_tables(self.results, true)?;
        manifest.finished_runs = 0;
        while let Some(record) = tables.next_record()? {
            // A study that still runs may have begun further instances by now.
            if let Some(&unit) = original.units.get(&record.instance.id) {
                manifest.finished_runs += record.runs.len() as u64;
                writer.push(copier.copy(record, unit)?)?;
            }
        }
        writer.finish()?;
        if !copier.certificates.is_empty() {
            write_file(&stage.join(CERTIFICATES), &copier.certificates)?;
        }
        write_report(stage)?;

        let mut missing = original.missing(&manifest);
        missing.extend(copier.missing());
        missing.extend(gatherer.missing.iter().map(|sentence| terminal(sentence)));
        let mut said = HashSet::new();
        missing.retain(|sentence| said.insert(sentence.clone()));
        let contents = self.contents(&manifest, copier, missing);
        let json = serde_json::to_string_pretty(&contents).map_err(Error::failure)?;
        write_file(&stage.join(CONTENTS), json + "\n")?;
        write_file(&stage.join(README), readme(stage, &manifest, &contents))?;
        Ok(Packed {
            runs: manifest.finished_runs,
            files: zip_file::pack(stage, target)?,
            missing: contents.missing,
        })
    }

    fn original(&self, base: &Path) -> Result<Original> {
        let mut tables = current_tables(self.results, false)?;
        let manifest = tables.manifest.clone();
        let with_advice = |cause| not_found_from(base, cause);
        let changed = |id: &str| {
            let cause = format!(
                "the file or generator of `{}` has changed or gone since the study ran",
                terminal(id)
            );
            not_found_from(base, cause)
        };
        let study = Study::stored(self.results, &manifest, base).map_err(with_advice)?;
        let mut plan = Plan::outline(&study, None).map_err(with_advice)?;
        let mut stored = Vec::new();
        let mut units = HashMap::new();
        let mut job_files = HashSet::new();
        while let Some(Record { key, instance, .. }) = tables.next_record()? {
            let unit = plan
                .unit_of(&instance.id)
                .ok_or_else(|| changed(&instance.id))?;
            stored.push((unit, key));
            units.insert(instance.id, unit);
            job_files.extend(instance.file);
        }
        plan.recall_own_instances(&stored).map_err(with_advice)?;
        if let Some(&(unit, _)) = stored
            .iter()
            .find(|&&(unit, key)| plan.instance_key(unit) != key)
        {
            return Err(changed(&plan.instance_id(unit)));
        }
        Ok(Original {
            manifest,
            study,
            plan,
            units,
            job_files,
        })
    }

    fn contents(
        &self,
        manifest: &Manifest,
        copier: RowCopier<'_>,
        missing: Vec<String>,
    ) -> Contents {
        let written = self
            .results
            .join(RUNS)
            .metadata()
            .and_then(|about| about.modified());
        let mut processors = copier.processors;
        if processors.is_empty() {
            processors.insert(manifest.processor.clone());
        }
        Contents {
            archive_format: FORMAT,
            study: manifest.study_name.clone(),
            run_on: written.ok().map(day),
            archived_on: day(SystemTime::now()),
            archived_by: build_name(self.build),
            machine: Machine {
                processors,
                threads: manifest.threads,
                system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            },
            missing,
            lost_certificates: copier.lost_certificates,
        }
    }
}

impl Original {
    /// The instances of the user's own families that have rows, as `archived` numbers them, with their keys.
    fn own_keys(&self, archived: &Plan) -> Vec<(Unit, Key)> {
        let own = self
            .units
            .iter()
            .filter(|(_, unit)| self.plan.cells[unit.cell].own_setting().is_some());
        own.filter_map(|(id, &unit)| Some((archived.unit_of(id)?, self.plan.instance_key(unit))))
            .collect()
    }

    fn missing(&self, manifest: &Manifest) -> Vec<String> {
        let mut missing = Vec::new();
        if manifest.finished_runs < manifest.planned_runs {
            missing.push(format!(
                "The study is unfinished: the tables hold {} of its {}.",
                manifest.finished_runs,
                counted(manifest.planned_runs, "run")
            ));
        }
        for name in self
            .study
            .added_algorithms(manifest)
            .chain(self.study.added_families())
        {
            missing.push(format!(
                "The source of `{}` is not known, since a Rust program added it.",
                excerpt(name)
            ));
        }
        missing
    }
}

fn day(time: SystemTime) -> String {
    let seconds = time
        .duration_since(SystemTime::UNIX_EPOCH)
        .unwrap_or_default()
        .as_secs();
    let moment = chrono::DateTime::from_timestamp(seconds as i64, 0).unwrap_or_default();
    moment.date_naive().to_string()
}
