//! A study's input files: found by pattern, known by content, and read again when their turn comes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use schedlab_base::error::{Error, Result};
use schedlab_base::key::{Key, KeyMaker};
use schedlab_formats::input::{self, Loaded, ReadOptions};

pub struct InputFile {
    /// Relative to the study, so that it is the same wherever the study is run from.
    pub name: String,
    pub content: FileContent,
    pub reading: ReadOptions,
    instances: Mutex<Weak<Vec<Loaded>>>,
}

pub enum FileContent {
    OnDisk(PathBuf),
    /// The text stands in the study.
    Written(String),
}

impl InputFile {
    pub(super) fn new(name: String, content: FileContent, reading: &ReadOptions) -> Self {
        Self {
            name,
            content,
            reading: reading.clone(),
            instances: Mutex::default(),
        }
    }

    /// How messages call it.
    pub fn path(&self) -> &Path {
        match &self.content {
            FileContent::OnDisk(path) => path,
            FileContent::Written(_) => Path::new(&self.name),
        }
    }

    /// The instances, and the warnings about them.
    pub(super) fn read(&self) -> Result<(Arc<Vec<Loaded>>, Vec<String>)> {
        let (instances, warnings) = match &self.content {
            FileContent::OnDisk(path) => input::read_quietly(path, &self.reading)?,
            FileContent::Written(text) => {
                input::read_bytes(text.clone().into_bytes(), &self.name, &self.reading)?
            }
        };
        let instances = Arc::new(instances);
        *self.shared() = Arc::downgrade(&instances);
        Ok((instances, warnings))
    }

    /// Shares the instances with whoever still holds them.
    pub fn instances(&self) -> Result<Arc<Vec<Loaded>>> {
        let held = self.shared().upgrade();
        held.map_or_else(|| Ok(self.read()?.0), Ok)
    }

    fn shared(&self) -> MutexGuard<'_, Weak<Vec<Loaded>>> {
        self.instances
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// The files that `pattern` names from `folder`, each with its name in the tables.
pub fn matching(pattern: &str, folder: &Path) -> Result<Vec<(String, PathBuf)>, String> {
    let mut paths = vec![folder.join(pattern)];
    if !paths[0].is_file() {
        let escaped = PathBuf::from(glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let options = glob::MatchOptions {
            require_literal_leading_dot: true,
            ..glob::MatchOptions::new()
        };
        let found = glob::glob_with(&escaped.to_string_lossy(), options)
            .map_err(|cause| format!("`{pattern}`: {cause}"))?;
        paths = found
            .collect::<Result<_, _>>()
            .map_err(|cause| cause.to_string())?;
        paths.retain(|path| path.is_file() && !is_lock_of_excel(path));
    }
    if paths.is_empty() {
        return Err(format!(
            "no file matches `{pattern}`, which is relative to the study's folder"
        ));
    }
    let plain = |path: &Path| path.strip_prefix(".").unwrap_or(path).to_owned();
    let named = |path: PathBuf| {
        let relative = plain(&path)
            .strip_prefix(plain(folder))
            .map(Path::to_owned)
            .ok();
        let name = relative
            .filter(|_| Path::new(pattern).is_relative())
            .unwrap_or_else(|| path.clone());
        (name.to_string_lossy().into_owned(), path)
    };
    Ok(paths.into_iter().map(named).collect())
}

/// Excel keeps such a file beside an open workbook.
fn is_lock_of_excel(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b"~$")
}

/// Whether a path, taken from some folder, can lead nowhere but into that folder.
pub fn stays_inside(path: &str) -> bool {
    !path.starts_with('/') && path.split('/').all(|part| part != "..")
}

/// Of everything about an instance that can reach a table.
pub fn content_key(loaded: &Loaded) -> Key {
    let mut key = KeyMaker::default();
    key.add(
        format!(
            "{} {} {}",
            loaded.instance.start(),
            loaded.units.time_decimals,
            loaded.units.weight_decimals
        )
        .as_bytes(),
    );
    for (index, job) in loaded.instance.jobs().iter().enumerate() {
        key.add(job.numbers().map(i64::to_le_bytes).as_flattened());
        key.add(loaded.ids.get(index).as_bytes());
    }
    key.finish()
}

/// What the reader assumed, as the tables hold it.
pub fn notes_of(loaded: &Loaded) -> Option<String> {
    (!loaded.notes.is_empty()).then(|| loaded.notes.join("\n"))
}

/// The readers advise flags, which in a study are keys that stand `beside` another.
pub(super) fn advise_keys(error: Error, beside: &str) -> String {
    let message = error.to_string();
    let mut keys = ReadOptions::keys().into_iter();
    match keys.find(|key| message.contains(&format!(" --{key}"))) {
        Some(key) => format!("{message} (in a study: {key} = \"...\" beside {beside})"),
        None => message,
    }
}
