//! What the tables' metadata say about the study and how it was run.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use schedlab_base::error::{Error, Result};

pub const FORMAT_VERSION: u64 = 3;

/// The time limit of a study whose text sets neither a time nor a work limit.
pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// How the running program was built. Only the outermost crate knows, so a commit rebuilds no other.
#[derive(Clone, Copy, Debug)]
pub struct Build {
    pub commit: &'static str,
    pub compiler: &'static str,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub format_version: u64,
    pub study_name: String,
    pub description: String,
    /// The study file's text.
    pub study: String,
    /// Equal exactly for folders that ask for the same runs.
    pub plan_key: String,
    pub algorithms: Vec<String>,
    pub families: Vec<String>,
    /// The values that the parameters of users' own families take. They decide the columns' types.
    pub family_parameters: BTreeMap<String, Vec<Value>>,
    pub has_decimals: bool,
    pub planned_instances: u64,
    pub planned_runs: u64,
    pub finished_runs: u64,
    /// `I/N`; `0/1` is the whole study.
    pub shard: String,
    /// The runs that fall to this shard.
    pub shard_runs: u64,
    pub program_version: String,
    pub commit: String,
    pub compiler: String,
    pub processor: String,
    pub threads: u64,
}

impl Manifest {
    /// With the facts of this program and this machine.
    pub fn of_this_machine(build: Build) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").to_owned(),
            commit: build.commit.to_owned(),
            compiler: build.compiler.to_owned(),
            processor: schedlab_base::os::processor_name(),
            ..Self::default()
        }
    }

    /// The start of the commit, with `-dirty` if the sources differed from it.
    pub fn build(&self) -> String {
        let (commit, mark) = self
            .commit
            .split_at(self.commit.find('-').unwrap_or(self.commit.len()));
        format!("{commit:.12}{mark}")
    }

    /// One key for each field: texts as they are, all else as JSON.
    pub fn to_metadata(&self) -> BTreeMap<String, String> {
        let as_text = |(key, value): (String, Value)| {
            (
                key,
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned),
            )
        };
        fields(self).into_iter().map(as_text).collect()
    }

    pub fn from_metadata(metadata: &BTreeMap<String, String>, path: &Path) -> Result<Self> {
        let foreign = || {
            Error::input(format!(
                "{} is not from schedlab: its metadata are missing or damaged",
                path.display()
            ))
        };
        let version: u64 = metadata
            .get("format_version")
            .and_then(|text| text.parse().ok())
            .ok_or_else(foreign)?;
        if version > FORMAT_VERSION {
            return Err(Error::NewerFormat(format!(
                "{} has format version {version}, which is newer than the version {FORMAT_VERSION} that this \
                 schedlab reads; upgrade schedlab",
                path.display()
            )));
        }
        let mut fields = fields(&Self::default());
        for (value, text) in fields
            .iter_mut()
            .filter_map(|(key, value)| Some((value, metadata.get(key)?)))
        {
            *value = if value.is_string() {
                text.clone().into()
            } else {
                text.parse().map_err(|_| foreign())?
            };
        }
        serde_json::from_value(fields.into()).map_err(|_| foreign())
    }
}

fn fields(manifest: &Manifest) -> serde_json::Map<String, Value> {
    match serde_json::to_value(manifest) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a struct of texts and numbers is a JSON object"),
    }
}
