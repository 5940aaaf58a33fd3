//! One checkable statement.

use schedlab_base::error::Result;

use super::causes::Cause;
use super::check::{Check, Effort};
use super::growth::Growth;
use crate::finding::Finding;

pub struct Claim {
    pub id: &'static str,
    pub statement: &'static str,
    pub paper: &'static str,
    /// Where in the paper, such as `Lemma 1`.
    pub place: &'static str,
    pub origin: Origin,
    /// How we read the printed text, where that decides the verdict.
    pub reading: Option<&'static str>,
    /// Why it is known to fail. The verdict still comes from the search alone.
    pub cause: Option<&'static Cause>,
    pub(super) check: Check,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Paper,
    /// A repair, a special case or a result of ours, or one that the paper only cites.
    Ours,
}

impl Origin {
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Ours => "ours",
        }
    }
}

impl Claim {
    /// A claim on running time also gives what was measured.
    pub fn test(&self, effort: Effort) -> Result<(Finding, Option<Growth>)> {
        self.check.run(effort)
    }
}
