//! The Python functions that a results folder keeps, so that `replay` needs nothing but the folder.

use std::fs;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result};
use schedlab_base::files::write_atomically;
use schedlab_results::store::manifest_of;

const FUNCTIONS: &str = "functions";
/// Holds the word that stood for the function in the commands of release 0.1.0: a path in the user's cache.
/// `schedlab/_functions.py` reads it too.
const RELEASED_PATH: &str = "released-path";

/// `schedlab/_functions.py` makes these.
pub struct PackedFunction {
    /// The name of its folder, and its word in a worker's command.
    pub fingerprint: String,
    pub released_fingerprint: String,
    /// Each with its path below that folder.
    pub files: Vec<(String, Vec<u8>)>,
}

impl PackedFunction {
    fn folder_in(&self, results: &Path) -> PathBuf {
        results.join(FUNCTIONS).join(&self.fingerprint)
    }

    pub fn keep_in(&self, results: &Path) -> Result<()> {
        for (name, content) in &self.files {
            let path = self.folder_in(results).join(name);
            let folder = path.parent().unwrap_or(results);
            fs::create_dir_all(folder).map_err(Error::on_file("create", folder))?;
            if !fs::read(&path).is_ok_and(|kept| kept == *content) {
                write_atomically(&path, content)?;
            }
        }
        Ok(())
    }

    /// The word that the function's command must keep, if the folder has runs of it from release 0.1.0.
    ///
    /// That release noticed fewer changes. So its runs pass to the first state of the function that meets them,
    /// and to no later one.
    pub(super) fn inherit_released_path(&self, results: &Path) -> Result<Option<String>> {
        let record = self.folder_in(results).join(RELEASED_PATH);
        if let Ok(path) = fs::read_to_string(&record) {
            return Ok(Some(path));
        }
        let file_name = format!("/{}.pickle", self.released_fingerprint);
        let words = stored_command_words(results).unwrap_or_default();
        let is_taken = |path: &String| {
            kept_functions(results).any(|kept| released_path(&kept).as_ref() == Some(path))
        };
        let path = words
            .into_iter()
            .find(|word| word.ends_with(&file_name) && !is_taken(word));
        if let Some(path) = &path {
            write_atomically(&record, path.as_bytes())?;
        }
        Ok(path)
    }
}

/// Removes the functions that the folder's study no longer has, which would mislead the reader of an archive.
pub(super) fn remove_unused(results: &Path) {
    let Some(words) = stored_command_words(results) else {
        return;
    };
    for kept in kept_functions(results) {
        let word = released_path(&kept).or_else(|| Some(kept.file_name()?.to_str()?.to_owned()));
        if word.is_some_and(|word| !words.contains(&word)) {
            // What stays behind does no harm to the results. The record of a released path must stay.
            let _ = fs::remove_dir_all(kept.join("sources"));
            let _ = fs::remove_file(kept.join("function.pickle"));
            let _ = fs::remove_file(kept.join("packages.txt"));
            let _ = fs::remove_dir(kept);
        }
    }
}

/// Only the folders that are named like a fingerprint, since the user may keep files of their own here.
fn kept_functions(results: &Path) -> impl Iterator<Item = PathBuf> {
    let is_fingerprint = |name: &[u8]| name.len() == 32 && name.iter().all(u8::is_ascii_hexdigit);
    let entries = fs::read_dir(results.join(FUNCTIONS))
        .into_iter()
        .flatten()
        .flatten();
    entries
        .filter(move |entry| is_fingerprint(entry.file_name().as_encoded_bytes()))
        .map(|entry| entry.path())
}

fn released_path(kept: &Path) -> Option<String> {
    fs::read_to_string(kept.join(RELEASED_PATH)).ok()
}

/// Of all solvers and generators of the study that ran in the folder last.
fn stored_command_words(results: &Path) -> Option<Vec<String>> {
    let study: toml::Table = manifest_of(results).ok()??.study.parse().ok()?;
    let tables = study.values().filter_map(toml::Value::as_array).flatten();
    let commands = tables.filter_map(|table| table.get("command")?.as_array());
    let words = commands.flatten().filter_map(toml::Value::as_str);
    Some(words.map(str::to_owned).collect())
}
