//! The checkable statements of the four papers, and some of our own. Each paper or pair has a file that
//! lists its statements, and one with the tests behind them.

mod causes;
mod equal_length;
mod equal_length_checks;
mod example_checks;
mod lazarev;
mod lazarev_checks;
mod naive;
mod ours;
mod positional;
mod positional_checks;
mod scope;

use schedlab::Instance;

pub use self::causes::{Cause, Kind};
use self::scope::Scope;
use super::search::{Finding, Trial};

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
    pub scope: Scope,
    test: fn(&Instance) -> Trial,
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

pub fn all() -> impl Iterator<Item = &'static Claim> {
    [
        lazarev::OF_2016,
        lazarev::OF_2020,
        equal_length::CLAIMS,
        positional::CLAIMS,
        ours::CLAIMS,
    ]
    .into_iter()
    .flatten()
}

impl Claim {
    pub fn check(&self, trials: u64, seed: u64) -> Finding {
        self.scope.check(self.test, trials, seed)
    }
}

/// Fails if there are more than `bound` of what `noun` names.
fn at_most(count: usize, noun: &str, bound: usize) -> Trial {
    Trial::of(
        (count > bound).then(|| format!("there are {count} {noun}, and the bound is {bound}")),
    )
}

/// Such as `(2, 1, 3)`, with the jobs numbered from 1.
fn order_text(order: &[usize]) -> String {
    let numbers: Vec<String> = order.iter().map(|job| (job + 1).to_string()).collect();
    format!("({})", numbers.join(", "))
}
