//! Joins the shards of one study.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::folder::{RERUN_MARK, STATE, is_stale, manifest_of, origin};
use super::index::IndexEntry;
use super::{Store, current_tables, study_base};
use crate::shard::Shard;
use crate::tables;
use crate::tables::manifest::Manifest;
use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::excerpt;
use schedlab_base::files::write_atomically;
use schedlab_base::key::Key;

/// A folder to merge.
struct Part<'a> {
    folder: &'a Path,
    manifest: Manifest,
}

/// Writes the joined tables to `out`, and returns the shards that are absent or unfinished.
///
/// Where `out` already has a run, the shard's measurement replaces it. Without `overwrite`, its other rows of
/// the same plan stay. A shard whose rerun is unfinished counts as absent, and its old rows are left out.
pub fn merge(folders: &[PathBuf], out: &Path, overwrite: bool) -> Result<Vec<Shard>> {
    let parts = parts(folders, out)?;
    let first = &parts[0].manifest;
    let store = Store::open(out, &first.study_name, overwrite)?;
    let origin = origin(parts[0].folder);
    store.refuse_namesake(&origin, instance_keys(&parts), overwrite)?;
    let (outdated, current): (Vec<&Part<'_>>, Vec<_>) =
        parts.iter().partition(|part| awaits_rerun(part.folder));
    let outdated: HashSet<Key> = instance_keys(outdated).collect();
    let mut entries: BTreeMap<u64, IndexEntry> = BTreeMap::new();
    let mut list = |entry: IndexEntry| {
        let known = entries.get(&entry.position);
        if known.is_none_or(|known| known.runs.len() < entry.runs.len()) {
            entries.insert(entry.position, entry);
        }
    };
    let is_same_plan = |manifest: Manifest| manifest.plan_key == first.plan_key;
    // Damaged tables are simply made anew.
    if !overwrite
        && manifest_of(out).ok().flatten().is_some_and(is_same_plan)
        && let Ok(mut earlier) = current_tables(out, false)
    {
        while let Ok(Some(record)) = earlier.next_record() {
            if store.journal.contains(record.key) && !outdated.contains(&record.key) {
                list(IndexEntry::of(&record));
            }
        }
    }
    let mut finished = HashSet::new();
    let mut measured = Vec::new();
    for part in current {
        let tables = current_tables(part.folder, true)?;
        if tables.manifest.finished_runs > 0 {
            measured.push(&part.manifest);
        }
        if tables.manifest.finished_runs >= tables.manifest.shard_runs {
            finished.insert(tables.manifest.shard.clone());
        }
        store.import(tables, overwrite, &mut list)?;
    }
    let run_count: usize = entries.values().map(|entry| entry.runs.len()).sum();
    let processors = measured.iter().map(|manifest| manifest.processor.as_str());
    let manifest = Manifest {
        shard: Shard::WHOLE.to_string(),
        shard_runs: first.planned_runs,
        processor: Vec::from_iter(BTreeSet::from_iter(processors)).join("; "),
        ..measured.first().copied().unwrap_or(first).clone()
    };
    if let Some(base) = parts.iter().find_map(|part| study_base(part.folder)) {
        store.set_study_base(&base)?;
    }
    store.plan(&manifest, entries.into_values())?;
    store.write_tables(true)?;
    if run_count as u64 == first.planned_runs {
        return Ok(Vec::new());
    }
    let count = first.shard.parse().map_or(1, |shard: Shard| shard.count);
    let shards = (0..count).map(|index| Shard { index, count });
    Ok(shards
        .filter(|shard| !finished.contains(&shard.to_string()))
        .collect())
}

/// The folders that hold results: at least one, and all of one plan.
fn parts<'a>(folders: &'a [PathBuf], out: &Path) -> Result<Vec<Part<'a>>> {
    let full_out = out.canonicalize().ok();
    let mut parts = Vec::new();
    for folder in folders {
        if full_out.is_some() && folder.canonicalize().ok() == full_out {
            return Err(Error::input(format!(
                "{} is one of the shards; choose another --out",
                out.display()
            )));
        }
        match manifest_of(folder)? {
            Some(manifest) => parts.push(Part { folder, manifest }),
            None => note!("warning: {} holds no results", folder.display()),
        }
    }
    let Some(first) = parts.first() else {
        return Err(Error::input("none of the folders holds results"));
    };
    let is_other = |part: &&Part<'_>| part.manifest.plan_key != first.manifest.plan_key;
    let Some(other) = parts.iter().find(is_other) else {
        return Ok(parts);
    };
    let [first_name, other_name] = [first, other].map(|part| &part.manifest.study_name);
    let difference = if first_name == other_name {
        "their seeds, instances, limits or solver versions differ".to_owned()
    } else {
        format!("`{}` and `{}`", excerpt(first_name), excerpt(other_name))
    };
    Err(Error::input(format!(
        "{} and {} are shards of different studies: {difference}",
        first.folder.display(),
        other.folder.display()
    )))
}

/// As far as they can be read. A damaged shard is reported when it is imported.
fn instance_keys<'a>(parts: impl IntoIterator<Item = &'a Part<'a>>) -> impl Iterator<Item = Key> {
    let readers = parts
        .into_iter()
        .flat_map(|part| current_tables(part.folder, false));
    readers.flat_map(|mut tables| std::iter::from_fn(move || Some(tables.next_record().ok()??.key)))
}

/// Whether the folder holds every run of `shard` of the plan with this key.
pub fn is_finished(folder: &Path, shard: Shard, plan_key: &str) -> bool {
    let is_whole = |manifest: Manifest| {
        manifest.plan_key == plan_key
            && manifest.shard == shard.to_string()
            && manifest.finished_runs >= manifest.shard_runs
    };
    !is_stale(folder) && !awaits_rerun(folder) && tables::read::manifest(folder).is_ok_and(is_whole)
}

/// Whether a rerun of this folder was asked for or begun, and has not ended.
pub fn awaits_rerun(folder: &Path) -> bool {
    folder.join(STATE).join(RERUN_MARK).exists()
}

/// Notes in a shard's folder what its task is about to do, so that the task is missed if it never runs.
///
/// The rows of another plan stay in the journal, from which the task reuses what it can.
pub fn expect_task(
    folder: &Path,
    manifest: &Manifest,
    overwrite: bool,
    is_rerun: bool,
) -> Result<()> {
    // Damaged tables are left to the task, which makes them anew.
    let earlier = manifest_of(folder).ok().flatten();
    if earlier.is_some_and(|earlier| earlier.plan_key != manifest.plan_key) {
        let store = Store::open(folder, &manifest.study_name, overwrite)?;
        store.plan(manifest, std::iter::empty())?;
    }
    if is_rerun && !awaits_rerun(folder) {
        let state = folder.join(STATE);
        std::fs::create_dir_all(&state).map_err(Error::on_file("create", &state))?;
        // The task puts in where its rerun begins.
        write_atomically(&state.join(RERUN_MARK), b"")?;
    }
    Ok(())
}
