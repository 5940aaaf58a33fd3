//! A study's input files: found by pattern, known by content, and read again when their turn comes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use schedlab_base::error::{Error, Result};
use schedlab_base::key::{Key, KeyMaker};
use schedlab_formats::input::{self, Loaded, ReadOptions};

pub struct InputFile {
    pub path: PathBuf,
    /// Relative to the study, so that it is the same wherever the study is run from.
    pub name: String,
    pub reading: ReadOptions,
    instances: Mutex<Weak<Vec<Loaded>>>,
}

impl InputFile {
    pub fn matching(
        pattern: &str,
        folder: &Path,
        reading: &ReadOptions,
    ) -> Result<Vec<Self>, String> {
        let literal = folder.join(pattern);
        let escaped = PathBuf::from(glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let options = glob::MatchOptions {
            require_literal_leading_dot: true,
            ..glob::MatchOptions::new()
        };
        let mut paths = vec![literal];
        if !paths[0].is_file() {
            let found = glob::glob_with(&escaped.to_string_lossy(), options)
                .map_err(|cause| format!("`{pattern}`: {cause}"))?;
            paths = found
                .collect::<Result<_, _>>()
                .map_err(|cause| cause.to_string())?;
            // Excel keeps a lock file of this name beside an open workbook.
            paths.retain(|path| {
                path.is_file()
                    && !path
                        .file_name()
                        .unwrap_or_default()
                        .as_encoded_bytes()
                        .starts_with(b"~$")
            });
        }
        if paths.is_empty() {
            return Err(format!(
                "no file matches `{pattern}`, which is relative to the study's folder"
            ));
        }
        let plain = |path: &Path| path.strip_prefix(".").unwrap_or(path).to_owned();
        let file = |path: PathBuf| {
            let relative = plain(&path)
                .strip_prefix(plain(folder))
                .map(Path::to_owned)
                .ok();
            let name = relative
                .filter(|_| Path::new(pattern).is_relative())
                .unwrap_or_else(|| path.clone());
            let name = name.to_string_lossy().into_owned();
            Self {
                path,
                name,
                reading: reading.clone(),
                instances: Mutex::default(),
            }
        };
        Ok(paths.into_iter().map(file).collect())
    }

    /// Shares the instances with whoever still holds them.
    pub fn instances(&self) -> Result<Arc<Vec<Loaded>>> {
        let mut shared = self
            .instances
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let read = || Ok::<_, Error>(Arc::new(input::read_quietly(&self.path, &self.reading)?.0));
        let instances = shared.upgrade().map_or_else(read, Ok)?;
        *shared = Arc::downgrade(&instances);
        Ok(instances)
    }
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
        let numbers = [
            job.release,
            job.processing,
            job.due,
            job.weight,
            job.positional_deadline.map_or(0, i64::from),
        ];
        key.add(numbers.map(i64::to_le_bytes).as_flattened());
        key.add(loaded.ids.get(index).as_bytes());
    }
    key.finish()
}
