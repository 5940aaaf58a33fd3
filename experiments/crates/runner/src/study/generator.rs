//! The interface of a family of the user's own.

use std::str::FromStr;
use std::time::Duration;

use schedlab::Instance;
use serde::Serialize;
use serde_json::{Map, Value};

pub(super) const DEFAULT_GENERATOR_LIMIT: Duration = Duration::from_secs(20);

/// A family of instances of your own, which a study names like a built-in one.
pub trait Generator: Send + Sync {
    /// Its name in studies and tables.
    fn name(&self) -> &str;

    /// An instance of `request.n` jobs. The same request must always give the same jobs.
    fn generate(&self, request: &InstanceRequest) -> Result<Instance, Box<dyn std::error::Error>>;

    /// How long a study waits for one instance: 20 seconds by default.
    fn time_limit(&self) -> Duration {
        DEFAULT_GENERATOR_LIMIT
    }
}

/// What a [`Generator`] is asked for.
#[derive(Clone, Debug, Serialize)]
pub struct InstanceRequest {
    /// The number of jobs.
    pub n: usize,
    /// The source of all its randomness. A study's seeds are positive and below 2³¹.
    pub seed: u64,
    pub(super) parameters: Map<String, Value>,
}

impl InstanceRequest {
    /// The value of a parameter, if the study sets it. Fails if it cannot be read as a `T`.
    pub fn parameter<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        let parse = |text: String| {
            let parsed = text.parse();
            parsed.map_err(|_| format!("`{name}` cannot be `{text}`"))
        };
        self.parameters
            .get(name)
            .map(plain_text)
            .map(parse)
            .transpose()
    }
}

/// A parameter's value without the quotes of JSON.
pub(super) fn plain_text(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}
