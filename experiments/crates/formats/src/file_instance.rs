//! The reader as Rust programs see it.

use std::borrow::Cow;
use std::path::Path;

use schedlab::Instance;
use schedlab_base::error::{Error, Result};

use crate::input::{self, Loaded, ReadOptions};

/// Reads every instance in a file, as `schedlab solve` does. Nothing is printed.
///
/// `flags` are the reading flags of that command without their dashes, such as `[("columns", "p,w,d")]`.
/// `docs/file-formats.md` lists them, and the formats.
///
/// # Errors
///
/// [`Error::Input`] if a flag is unknown, or if the file is unreadable or ambiguous. It names the line.
pub fn read_instances(path: impl AsRef<Path>, flags: &[(&str, &str)]) -> Result<Vec<FileInstance>> {
    let mut options = ReadOptions::default();
    for (key, value) in flags {
        options.set(key, value).map_err(Error::Input)?;
    }
    let (instances, _) = input::read_quietly(path.as_ref(), &options)?;
    Ok(instances.into_iter().map(FileInstance).collect())
}

/// An instance from [`read_instances`], with what is needed to speak of it in the file's terms.
#[derive(Clone, Debug)]
pub struct FileInstance(Loaded);

impl FileInstance {
    /// Its label or sheet, or else the name of the file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The jobs in the file's order, with their numbers scaled to integers.
    pub fn instance(&self) -> &Instance {
        &self.0.instance
    }

    /// The id of the job at this index. Jobs without ids are numbered from 1.
    pub fn id(&self, job: usize) -> Cow<'_, str> {
        self.0.ids.get(job)
    }

    /// The file's times were multiplied by 10 to this power.
    pub fn time_decimals(&self) -> u32 {
        self.0.units.time_decimals
    }

    /// The file's weights were multiplied by 10 to this power.
    pub fn weight_decimals(&self) -> u32 {
        self.0.units.weight_decimals
    }

    /// Which column became what, unless the file has the plain names.
    pub fn read_as(&self) -> Option<&str> {
        self.0.read_as.as_deref()
    }

    /// What else was assumed or skipped, one sentence each. Show them to your user.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }
}
