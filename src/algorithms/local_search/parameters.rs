//! What a user can set in the local searches. Inside `exact` they keep their defaults.

use crate::{Parameter, Settings};

pub(crate) const START: Parameter = Parameter::word(
    "start",
    &["rules", "random"],
    "whether the search starts from dispatching rules or from random orders",
);
pub(crate) const TEMPERATURE: Parameter = Parameter::real(
    "temperature",
    1.0,
    [0.0, 1000.0],
    "a factor on every temperature; 0 accepts no move that is worse",
);
pub(crate) const COOLING: Parameter = Parameter::real(
    "cooling",
    0.82,
    [0.01, 1.0],
    "the factor from one of the 24 temperatures of a cooling to the next",
);

pub(crate) fn starts_at_random(settings: &Settings) -> bool {
    settings.word(&START) == "random"
}

/// The stages of a cooling above temperature 0.
pub(super) const STAGES: usize = 24;

/// The temperatures of a cooling, as multiples of one that suits the instance.
#[derive(Clone, Copy)]
pub(crate) struct Temperatures {
    factor: f64,
    cooling: f64,
}

impl Temperatures {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            factor: settings.real(&TEMPERATURE),
            cooling: settings.real(&COOLING),
        }
    }

    /// Stage [`STAGES`] is the hottest, and stage 0 has temperature 0.
    pub(super) fn at(self, stage: usize, usual_hottest: f64) -> f64 {
        if stage == 0 {
            return 0.0;
        }
        let hottest = self.factor * usual_hottest;
        (stage..STAGES).fold(hottest, |temperature, _| temperature * self.cooling)
    }
}
