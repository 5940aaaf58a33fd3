//! Values that several commands take.

use std::ffi::OsStr;
use std::time::Duration;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use schedlab::{Algorithm, Cost, Objective};
use schedlab_generators::{Family, Recipe};

use schedlab_base::error::{Error, Result};
use schedlab_base::names;

/// A name from a registry. `--help` and the completions list them, and a wrong one gets the nearest.
#[derive(Clone)]
pub(super) struct Named<T> {
    names: Vec<&'static str>,
    find: fn(&str) -> Result<T, String>,
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&clap::Arg>,
        name: &OsStr,
    ) -> Result<T, clap::Error> {
        (self.find)(&name.to_string_lossy())
            .map_err(|cause| clap::Error::raw(ErrorKind::InvalidValue, cause + "\n"))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names.iter().copied().map(PossibleValue::new)))
    }
}

pub(super) fn algorithm() -> Named<&'static dyn Algorithm> {
    let names = schedlab::algorithms::all()
        .iter()
        .map(|algorithm| algorithm.name())
        .collect();
    Named {
        names,
        find: names::algorithm,
    }
}

pub(super) fn family() -> Named<&'static Family> {
    Named {
        names: schedlab_generators::all()
            .iter()
            .map(|family| family.name())
            .collect(),
        find: names::family,
    }
}

fn objective() -> Named<Objective> {
    Named {
        names: Objective::ALL
            .iter()
            .map(|objective| objective.name())
            .collect(),
        find: names::objective,
    }
}

fn cost() -> Named<Cost> {
    Named {
        names: Cost::ALL.iter().map(|cost| cost.name()).collect(),
        find: names::cost,
    }
}

#[derive(clap::Args)]
pub(super) struct Goal {
    /// What to minimise [default: lmax-cmax]
    #[arg(long, value_parser = objective())]
    objective: Option<Objective>,
    /// The cost f of sumc-fmax [default: lateness]
    #[arg(long, value_parser = cost())]
    cost: Option<Cost>,
}

impl Goal {
    pub(super) fn objective_or(&self, default: Objective) -> Result<Objective> {
        names::with_cost(self.objective.unwrap_or(default), self.cost).map_err(Error::Input)
    }
}

#[derive(clap::Args)]
pub(super) struct Settings {
    /// Sets a parameter of the family; `schedlab list` names them
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = setting)]
    pub settings: Vec<(String, String)>,
}

impl Settings {
    pub(super) fn recipe(&self, family: &'static Family) -> Result<Recipe> {
        let settings = self
            .settings
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()));
        names::recipe(family, settings).map_err(Error::Input)
    }
}

pub(super) fn setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .ok_or("expected KEY=VALUE")
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, 0 or more")
}
