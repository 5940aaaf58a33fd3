//! The flags that settle what a file leaves open. A study's `files` take the same as keys.

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;

use super::layouts;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub struct ReadOptions {
    /// What the columns hold, from left to right: id, r, p, d, q, k, w, or _ to skip one
    #[arg(long, value_name = "r,p,d", allow_hyphen_values = true)]
    pub columns: Option<String>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK")]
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
    #[arg(long, value_name = "MEANING")]
    pub hash: Option<Hash>,
    /// Whether a row such as Total, which matches the rows above it, is a job
    #[arg(long, value_name = "MEANING")]
    pub summary: Option<Summary>,
    /// How the jobs are laid out, where a file can be read in several ways
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(layouts::names()))]
    pub layout: Option<String>,
    /// When the machine becomes free [default: the earliest release]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub start: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Hash {
    Comment,
    Id,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Summary {
    Skip,
    Job,
}

impl ReadOptions {
    pub const KEYS: [&str; 9] = [
        "columns", "decimal", "round", "encoding", "sheet", "hash", "start", "summary", "layout",
    ];

    /// As they would be written on the command line.
    pub fn as_flags(&self) -> String {
        fn word(value: Option<impl ValueEnum>) -> Option<String> {
            Some(value?.to_possible_value()?.get_name().to_owned())
        }
        let Self {
            columns,
            decimal,
            round,
            encoding,
            sheet,
            hash,
            start,
            summary,
            layout,
        } = self.clone();
        let values = [
            columns,
            word(decimal),
            round.map(|decimals| decimals.to_string()),
            encoding,
            sheet,
            word(hash),
            start,
            word(summary),
            layout,
        ];
        let flag = |(key, value): (&str, Option<String>)| {
            Some(format!("--{key} {}", schedlab_base::escape::shell(&value?)))
        };
        Self::KEYS
            .into_iter()
            .zip(values)
            .filter_map(flag)
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Sets one of [`Self::KEYS`].
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let bad = |valid: &str| format!("`{key}` must be {valid}, not `{value}`");
        let text = Some(value.to_owned());
        match key {
            "columns" => self.columns = text,
            "decimal" => {
                self.decimal = Some(Mark::from_str(value, true).map_err(|_| bad("point or comma"))?)
            }
            "round" => self.round = Some(value.parse().map_err(|_| bad("a number of decimals"))?),
            "encoding" => self.encoding = text,
            "sheet" => self.sheet = text,
            "hash" => {
                self.hash = Some(Hash::from_str(value, true).map_err(|_| bad("comment or id"))?)
            }
            "summary" => {
                self.summary = Some(Summary::from_str(value, true).map_err(|_| bad("skip or job"))?)
            }
            "layout" if layouts::names().any(|name| name == value) => self.layout = text,
            "layout" => {
                return Err(schedlab_base::names::unknown(
                    "layout",
                    value,
                    layouts::names(),
                ));
            }
            "start" => self.start = text,
            _ => return Err(schedlab_base::names::unknown("key", key, Self::KEYS)),
        }
        Ok(())
    }
}
