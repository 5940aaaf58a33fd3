//! The checkable statements of the four papers, and some of our own. Each paper or pair has a file that
//! lists its statements, and one with the tests behind them.

mod causes;
mod check;
mod claim;
mod equal_length;
mod equal_length_checks;
mod example_checks;
mod growth;
mod lazarev;
mod lazarev_checks;
mod naive;
mod ours;
mod positional;
mod positional_checks;
mod work;

pub use self::causes::{Cause, Kind};
pub use self::check::Effort;
pub use self::claim::{Claim, Origin};
pub use self::growth::Growth;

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
