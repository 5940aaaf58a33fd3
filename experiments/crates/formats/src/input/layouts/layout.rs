//! What every layout provides.

use crate::input::columns::are_complete;
use crate::input::{Cells, Field, LayoutName, Loaded, Reading, Result, Row};

type Read = fn(&mut Cells<'_>, &mut Reading<'_>) -> Result<Vec<Loaded>>;

pub(crate) struct Layout {
    pub name: LayoutName,
    /// Completes "it is read as …".
    pub description: &'static str,
    pub claim: fn(&[Row], &Reading<'_>) -> Option<Claim>,
    pub read: Read,
}

/// Why a layout takes a grid for its own, from the weakest reason to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// Nothing speaks against it.
    Possible,
    /// Some of the names that it needs are there.
    SomeNames,
    /// Counts in the grid fit its rows.
    Shape,
    /// All the names that it needs are there.
    AllNames,
}

pub(crate) struct Claim {
    pub evidence: Evidence,
    /// What it takes for the names of the jobs' values.
    pub names: Vec<String>,
}

impl Claim {
    pub(crate) fn by(evidence: Evidence) -> Self {
        let names = Vec::new();
        Self { evidence, names }
    }

    pub(crate) fn by_names<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let is_value = |name: &&str| !name.is_empty() && Field::named(name) != Some(Field::Id);
        let names: Vec<String> = names.filter(is_value).map(str::to_owned).collect();
        let fields: Vec<Field> = names.iter().filter_map(|name| Field::named(name)).collect();
        let evidence = if are_complete(&fields) {
            Evidence::AllNames
        } else {
            Evidence::SomeNames
        };
        Self { evidence, names }
    }

    pub(crate) fn is_by_names(&self) -> bool {
        matches!(self.evidence, Evidence::SomeNames | Evidence::AllNames)
    }
}
