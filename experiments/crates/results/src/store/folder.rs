//! The files of a results folder, and what they say of its owner and of how current its tables are.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::index;
use super::lock::Lock;
use crate::tables::manifest::Manifest;
use crate::tables::{INSTANCES, POINTS, RUNS, TRACES, is_rewritten, lacks_our_metadata, read};
use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::excerpt;
use schedlab_base::files::{remove, write_atomically};
use schedlab_base::key::Key;

pub(super) const ADVICE: &str = "choose another folder with --out, or pass --overwrite";

/// The subfolder that holds all the files below.
pub const STATE: &str = ".schedlab";
pub const JOURNAL: &str = "journal";
/// Holds the path of the study file that ran here last.
pub(super) const ORIGIN: &str = "origin";
/// Holds the folder that this study's paths are relative to.
pub(super) const BASE: &str = "base";
/// Exists while the tables may lag behind the journal.
pub(super) const STALE_MARK: &str = "stale";
/// Exists while a rerun is unfinished, and says where in the journal it began.
pub(super) const RERUN_MARK: &str = "rerun";
/// Exists while the tables are imported ones, which this journal did not write.
pub(super) const IMPORTED_MARK: &str = "imported";
/// Holds a hash of the latest tables whose rows are all in the journal.
const KNOWN_TABLES: &str = "tables";

const TABLES: [&str; 4] = [INSTANCES, RUNS, POINTS, TRACES];
/// The end of a Parquet file has the places and the statistics of all its parts.
const HASHED_BYTES: u64 = 1 << 20;

pub fn has_results(folder: &Path) -> bool {
    index::exists(&folder.join(STATE)) || folder.join(RUNS).exists()
}

/// Whether the journal and the index are more current than the tables.
pub(super) fn is_stale(folder: &Path) -> bool {
    let state = folder.join(STATE);
    // The first release kept no hash, so its tables cannot be told from any that were copied in.
    let were_replaced = || state.join(KNOWN_TABLES).exists() && has_unknown_tables(folder);
    let lag_behind = || state.join(STALE_MARK).exists() && !were_replaced();
    let were_edited = || {
        TABLES
            .iter()
            .any(|table| lacks_our_metadata(&folder.join(table)))
    };
    index::exists(&state) && (lag_behind() || were_edited())
}

/// Whether there are tables that this folder's journal has neither written nor imported.
pub(super) fn has_unknown_tables(folder: &Path) -> bool {
    let known = fs::read_to_string(folder.join(STATE).join(KNOWN_TABLES)).ok();
    hash_of_tables(folder).is_some_and(|hash| known != Some(hash))
}

pub(super) fn mark_tables_known(folder: &Path) -> Result<()> {
    let hash = hash_of_tables(folder).unwrap_or_default();
    write_atomically(&folder.join(STATE).join(KNOWN_TABLES), hash.as_bytes())
}

fn hash_of_tables(folder: &Path) -> Option<String> {
    hash_of_table(&folder.join(RUNS))
}

fn hash_of_table(path: &Path) -> Option<String> {
    let file = File::open(path).ok()?;
    let length = file.metadata().ok()?.len();
    let mut end = vec![0; length.min(HASHED_BYTES) as usize];
    schedlab_base::os::read_at(&file, &mut end, length.saturating_sub(HASHED_BYTES)).ok()?;
    Some(Key::of(&[&length.to_le_bytes(), &end]).to_string())
}

/// Copies the tables to a subfolder of their own, and returns it.
pub(super) fn set_tables_aside(folder: &Path) -> Result<PathBuf> {
    let hash = hash_of_tables(folder).unwrap_or_default();
    let aside = folder.join(format!("earlier-{hash:.8}"));
    fs::create_dir_all(&aside).map_err(Error::on_file("create", &aside))?;
    for table in TABLES.iter().filter(|table| folder.join(table).exists()) {
        let copy = aside.join(table);
        fs::copy(folder.join(table), &copy).map_err(Error::on_file("write", &copy))?;
    }
    Ok(aside)
}

/// Copies each table that a user has written anew, perhaps with columns of their own, before it is replaced.
pub(super) fn keep_rewritten_tables(folder: &Path) -> Result<()> {
    for table in TABLES {
        let path = folder.join(table);
        if !is_rewritten(&path) {
            continue;
        }
        let hash = hash_of_table(&path).unwrap_or_default();
        let copy = folder.join(format!("edited-{hash:.8}-{table}"));
        fs::copy(&path, &copy).map_err(Error::on_file("write", &copy))?;
        note!(
            "note: {} was rewritten by another program; it is made anew, and your file is kept as {}",
            path.display(),
            copy.display()
        );
    }
    Ok(())
}

/// What the folder says of its study, even if that was killed or still runs. `None` if it holds no results.
pub fn manifest_of(folder: &Path) -> Result<Option<Manifest>> {
    if is_stale(folder) {
        return Ok(Some(index::read(&folder.join(STATE))?.0));
    }
    let has_tables = folder.join(RUNS).exists();
    has_tables.then(|| read::manifest(folder)).transpose()
}

/// The file of the study that ran here, or the folder itself if that is not known.
pub fn origin(folder: &Path) -> PathBuf {
    fs::read_to_string(folder.join(STATE).join(ORIGIN)).map_or(folder.to_owned(), PathBuf::from)
}

/// What the paths of the study that ran here are relative to, if that is known.
pub fn study_base(folder: &Path) -> Option<PathBuf> {
    let path_in = |name| fs::read_to_string(folder.join(STATE).join(name)).map(PathBuf::from);
    let beside_origin = || Some(path_in(ORIGIN).ok()?.parent()?.to_owned());
    let base = path_in(BASE).ok().or_else(beside_origin);
    base.filter(|base| base.is_dir())
}

/// Locks the folder for the study of this name, and clears it if it was another's.
pub fn claim(folder: &Path, study_name: &str, overwrite: bool) -> Result<Lock> {
    let state = folder.join(STATE);
    let is_another = |owner: Result<Option<String>>| match owner {
        Ok(Some(name)) if name == study_name => Ok(false),
        Ok(None) => Ok(false),
        _ if overwrite => Ok(true),
        Ok(Some(name)) => Err(Error::input(format!(
            "{} holds another study, `{}`; {ADVICE}",
            folder.display(),
            excerpt(&name)
        ))),
        Err(cause) => Err(Error::input(format!("{cause}; {ADVICE}"))),
    };
    is_another(owner(folder))?;
    let lock = Lock::take(folder, &state)?;
    if is_another(owner(folder))? {
        for table in TABLES {
            remove(&folder.join(table))?;
        }
        for name in [
            STALE_MARK,
            RERUN_MARK,
            IMPORTED_MARK,
            KNOWN_TABLES,
            JOURNAL,
            index::NAME,
        ] {
            remove(&state.join(name))?;
        }
    }
    Ok(lock)
}

/// The name of the study whose results the folder holds; an error if it holds anything else.
fn owner(folder: &Path) -> Result<Option<String>> {
    let state = folder.join(STATE);
    let of_tables = folder.join(RUNS).exists().then(|| read::manifest(folder));
    match (of_tables, index::exists(&state)) {
        (Some(Ok(manifest)), _) => return Ok(Some(manifest.study_name)),
        // Damaged tables are simply made anew, but those of a newer release must not be replaced.
        (Some(Err(cause @ Error::NewerFormat(_))), _) | (Some(Err(cause)), false) => {
            return Err(cause);
        }
        (_, true) => return Ok(Some(index::read(&state)?.0.study_name)),
        (None, false) => {}
    }
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    match entries.next().filter(|_| !state.exists()) {
        Some(entry) => Err(Error::input(format!(
            "{} holds files that are not schedlab's, such as {:?}",
            folder.display(),
            entry.file_name()
        ))),
        None => Ok(None),
    }
}
