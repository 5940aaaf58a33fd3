//! Files that are replaced whole or not at all.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};

/// Replaces the file whole or not at all.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let mut file = file_beside(path)?;
    file.write_all(content)
        .map_err(Error::on_file("write", path))?;
    persist(file, path)
}

/// A temporary file for [`persist`] to move to `path`.
pub fn file_beside(path: &Path) -> Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder
        .prefix(TEMPORARY_PREFIX)
        .permissions(crate::os::ordinary_permissions());
    builder
        .tempfile_in(folder_of(path))
        .map_err(|cause| Error::on_file("write", path)(std::io::Error::from(cause.kind())))
}

pub const TEMPORARY_PREFIX: &str = ".schedlab-partial-";

/// Moves the file to `path`, in such a way that a power cut leaves the whole old file or the whole new one.
pub fn persist(file: tempfile::NamedTempFile, path: &Path) -> Result<()> {
    file.as_file()
        .sync_data()
        .map_err(Error::on_file("write", path))?;
    file.persist(path).map_err(Error::on_file("write", path))?;
    sync_folder_of(path);
    Ok(())
}

/// Makes the file's name survive a power cut, which syncing its content does not.
pub fn sync_folder_of(path: &Path) {
    // Some file systems cannot sync a folder, and the file is in place all the same.
    let _ = std::fs::File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

fn folder_of(path: &Path) -> &Path {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

/// A file that does not exist is no error.
pub fn remove(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => {
            Err(Error::on_file("remove", path)(cause))
        }
        _ => Ok(()),
    }
}
