//! An instance as a file gave it.

use std::fmt::Display;
use std::path::Path;

use schedlab::{Instance, Objective, Problem};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, terminal};
use schedlab_base::units::Units;

use super::{Columns, Field, Ids};

/// An instance with what is needed to speak of it in the user's terms.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub name: String,
    pub instance: Instance,
    pub ids: Ids,
    pub units: Units,
    /// Which column became what, such as `r p q` or `r, p = duration, d`, unless all have the plain names.
    pub read_as: Option<String>,
    /// Whether its due dates stand for tails, as d = -q.
    pub has_tails: bool,
    /// Whether neither a header nor `--columns` said what the columns hold.
    pub are_columns_assumed: bool,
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
            has_tails: false,
            are_columns_assumed: false,
            notes: Vec::new(),
        }
    }

    pub(super) fn read_with(mut self, columns: &Columns) -> Self {
        self.read_as.clone_from(&columns.read_as);
        self.has_tails = columns.has(Field::Tail);
        self
    }

    pub fn problem(&self, objective: Objective, file: &Path) -> Result<Problem<'_>> {
        let refusal = |cause: &dyn Display| {
            let name = excerpt(&self.name);
            Error::input(format!("{}: instance {name}: {cause}", file.display()))
        };
        if self.are_columns_assumed && objective.summand().is_some() {
            let cause = format!("its columns have no names, and are not assumed for {objective}");
            let advice = "say what they hold, such as --columns p,w,d";
            return Err(refusal(&format_args!("{cause}; {advice}")));
        }
        Problem::new(&self.instance, objective).map_err(|cause| refusal(&cause))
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
