//! Local search, for `anneal` and for the incumbents of `exact`.
//!
//! A maximum is reduced to deadlines. An [`Annealer`] looks for an order that meets one set of them, and a
//! [`LocalSearch`] chooses the sets that would improve the front. A sum has the [`SumAnnealer`]. All can be paused
//! and resumed, and none reads the clock, so a run is a prefix of every longer run with the same seed.

mod annealer;
mod breeding;
mod deadlines;
mod front;
mod moves;
mod parameters;
mod random;
mod sequence;
mod starts;
mod stopping;
mod sum_annealer;

pub(crate) use self::annealer::Annealer;
pub(crate) use self::breeding::{Breeding, values_of};
pub(crate) use self::deadlines::{last_positions, latest_end, tasks_within};
pub(crate) use self::front::LocalSearch;
pub(crate) use self::parameters::{COOLING, START, TEMPERATURE, starts_at_random};
pub(crate) use self::random::Random;
pub(crate) use self::starts::{first_orders, within_positions};
pub(crate) use self::stopping::Stopping;
pub(crate) use self::sum_annealer::SumAnnealer;
