//! Why a proof falls short.

use thiserror::Error;

use super::Flaw;
use crate::Limit;

/// Why less was certified than an answer says, or nothing.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Shortfall {
    /// The objective is neither `lmax` nor `lmax-cmax`.
    #[error("only lmax and lmax-cmax can be certified")]
    Objective,
    /// The run gave nothing that could be certified.
    #[error("the run gave neither a schedule nor a bound")]
    NoAnswer,
    /// [`Options::keep_orders`](crate::Options) was off.
    #[error("the run did not keep its orders")]
    NoOrders,
    /// The search for a refutation was cut off.
    #[error("{0} in the search for a proof")]
    Limit(Limit),
    /// The rules speak of times, and cannot order jobs that run at the same moment.
    #[error("the rules cannot settle positional deadlines among jobs of length 0")]
    OutOfReach,
    /// The answer is not optimal, as this checked order shows.
    #[error("the search for a proof found a better schedule")]
    Beaten(Vec<usize>),
    /// The checker refused the proof.
    #[error("the checker refused the proof: {0}")]
    Refused(Flaw),
}
