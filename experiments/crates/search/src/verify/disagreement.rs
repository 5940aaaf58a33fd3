//! What both kinds of test share.

use schedlab::{Instance, Objective, Summand};
use schedlab_base::error::Error;
use schedlab_formats::output::instance_csv;

pub(super) fn disagreement_on(instance: &Instance, found: &str) -> Error {
    Error::failure(format!("{found}\n{}", instance_csv::to_string(instance)))
}

/// One of the `choices`, by the instance's content.
pub(super) fn chosen_by<T: Copy>(instance: &Instance, choices: &[T]) -> T {
    choices[(instance.fingerprint() % choices.len() as u64) as usize]
}

/// Each instance is tested with one of the six sums.
pub(super) fn sum_for(instance: &Instance) -> Objective {
    Objective::Total(chosen_by(instance, Summand::ALL))
}
