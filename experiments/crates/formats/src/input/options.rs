//! The flags that settle what a file leaves open. A study's `files` take the same as keys.

use std::fmt;
use std::sync::LazyLock;

use clap::{Args, FromArgMatches, ValueEnum};
use schedlab_base::{escape, names};
use serde::Serialize;

/// The one list of the flags. Their order is part of the keys under which a study stores its results.
#[derive(Clone, Debug, Default, Args, Serialize)]
#[command(next_help_heading = "Reading the file")]
pub struct ReadOptions {
    /// What the columns hold, from left to right: id, r, p, d, q, k, w, or _ to skip one
    #[arg(long, value_name = "r,p,d", allow_hyphen_values = true)]
    pub columns: Option<String>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", ignore_case = true)]
    pub decimal: Option<Mark>,
    /// Round every number to this many decimals, for computed ones such as 0.30000000000000004
    #[arg(long, value_name = "DECIMALS", value_parser = clap::value_parser!(u8).range(0..=17))]
    pub round: Option<u8>,
    /// The encoding of a file that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The sheet of a workbook [default: every sheet that holds jobs]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// What a job's row that starts with # is
    #[arg(long, value_name = "MEANING", ignore_case = true)]
    pub hash: Option<Hash>,
    /// When the machine becomes free [default: the earliest release]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub start: Option<String>,
    /// Whether a row that may be a total, a mean or a count of the others is a job
    #[arg(long, value_name = "MEANING", ignore_case = true)]
    pub summary: Option<Summary>,
    /// How the jobs are laid out, where a file can be read in several ways
    #[arg(long, value_name = "NAME")]
    pub layout: Option<LayoutName>,
    /// The number of jobs in each instance, for --layout or-library
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub jobs: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hash {
    Comment,
    Id,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Summary {
    Skip,
    Job,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum LayoutName {
    Rows,
    Columns,
    JobShop,
    Taillard,
    Rpq,
    OrLibrary,
}

impl fmt::Display for LayoutName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

static FLAGS: LazyLock<clap::Command> =
    LazyLock::new(|| ReadOptions::augment_args(clap::Command::new("").no_binary_name(true)));

impl ReadOptions {
    /// The flags' names, without their dashes.
    pub fn keys() -> Vec<&'static str> {
        let flags = FLAGS.get_arguments();
        flags.filter_map(clap::Arg::get_long).collect()
    }

    /// As they would be written on the command line.
    pub fn as_flags(&self) -> String {
        let values = serde_json::json!(self);
        let flag = |key: &str| match &values[key] {
            serde_json::Value::Null => None,
            serde_json::Value::String(text) => Some(format!("--{key} {}", escape::shell(text))),
            number => Some(format!("--{key} {number}")),
        };
        let flags: Vec<String> = Self::keys().into_iter().filter_map(flag).collect();
        flags.join(" ")
    }

    /// Sets one of [`Self::keys`], as its flag would.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let Some(flag) = FLAGS.get_arguments().find(|flag| flag.get_id() == key) else {
            return Err(names::unknown("key", key, Self::keys()));
        };
        let arguments = [format!("--{key}={value}")];
        let given = FLAGS.clone().try_get_matches_from(arguments);
        let outcome = given.and_then(|given| self.update_from_arg_matches(&given));
        outcome.map_err(|cause| {
            let choices = flag.get_possible_values();
            let choices: Vec<&str> = choices.iter().map(|one| one.get_name()).collect();
            match (&choices[..], std::error::Error::source(&cause)) {
                ([one, other], _) => format!("`{key}` must be {one} or {other}, not `{value}`"),
                ([], Some(why)) => format!("`{key}` must be a number, not `{value}`: {why}"),
                _ => names::unknown(key, value, choices),
            }
        })
    }
}
