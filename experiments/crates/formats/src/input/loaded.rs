//! An instance as a file gave it.

use std::path::Path;

use schedlab::{Instance, Objective, Problem};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, terminal};
use schedlab_base::units::Units;

use super::ids::Ids;

/// An instance with what is needed to speak of it in the user's terms.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub name: String,
    pub instance: Instance,
    pub ids: Ids,
    pub units: Units,
    /// The columns, such as `r p q`, if the file did not name them.
    pub read_as: Option<String>,
    /// What else was assumed or skipped in reading it, one sentence each.
    pub notes: Vec<String>,
}

impl Loaded {
    /// An instance about which nothing was assumed.
    pub fn new(name: impl Into<String>, instance: Instance, ids: Ids, units: Units) -> Self {
        Self {
            name: name.into(),
            instance,
            ids,
            units,
            read_as: None,
            notes: Vec::new(),
        }
    }

    pub fn problem(&self, objective: Objective, file: &Path) -> Result<Problem<'_>> {
        Problem::new(&self.instance, objective).map_err(|cause| {
            let name = excerpt(&self.name);
            Error::input(format!("{}: instance {name}: {cause}", file.display()))
        })
    }

    /// The job's id for a terminal, quoted if it would read as several.
    pub fn job_label(&self, job: usize) -> String {
        let id = self.ids.get(job);
        if id.contains(char::is_whitespace) {
            terminal(&format!("{id:?}"))
        } else {
            terminal(&id)
        }
    }
}

pub fn job_id(loaded: &Loaded, job: usize) -> String {
    loaded.job_label(job)
}
