//! What a user asks of a table: as flags, as a `[[tables]]` entry of a study, or from Python.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};
use serde_json::Value;

#[derive(Clone, Debug, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub struct TableRequest {
    /// The columns of the runs or instances that go down the side [default: family,n]
    #[arg(long, value_name = "COLUMNS")]
    #[serde(deserialize_with = "texts")]
    pub rows: Vec<String>,
    /// Those that go across; '' for none [default: algorithm]
    #[arg(long, value_name = "COLUMNS")]
    #[serde(deserialize_with = "some_texts")]
    pub columns: Option<Vec<String>>,
    /// The measures in a cell: a column or a condition, perhaps with its statistic, as in gap,wall_s:median,gap=0
    /// [default: gap]
    #[arg(long, value_name = "MEASURES")]
    #[serde(deserialize_with = "texts")]
    pub value: Vec<String>,
    /// One or more of mean, median, least, most, standard-deviation, geometric-mean, count and share
    /// [default: mean, and share for a condition]
    #[arg(long, value_name = "STATISTICS")]
    #[serde(deserialize_with = "texts")]
    pub statistic: Vec<String>,
    /// Keep only the runs that meet a condition, such as family=carlier, n=10,20 or 'n>=100'
    #[arg(long = "where", value_name = "CONDITION")]
    #[serde(rename = "where", deserialize_with = "texts")]
    pub conditions: Vec<String>,
    /// A display name for a column, a measure or a value, such as 'lazarev=Lazarev (2020)'
    #[arg(long, value_name = "OLD=NEW", alias = "names")]
    #[serde(alias = "names", deserialize_with = "texts")]
    pub rename: Vec<String>,
    /// The number of decimals [default: enough for three digits]
    #[arg(long, value_name = "N")]
    pub decimals: Option<u8>,
    /// The caption
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// What a study's table is called in the export.
    #[arg(skip)]
    pub name: Option<String>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a text, a list of texts, or a table such as { family = \"carlier\" }"
)]
enum Texts {
    One(String),
    List(Vec<String>),
    Pairs(BTreeMap<String, Value>),
}

/// Reads each form as the flags would spell it.
fn texts<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    Ok(match Texts::deserialize(input)? {
        Texts::One(text) => vec![text],
        Texts::List(texts) => texts,
        Texts::Pairs(pairs) => {
            let pairs = pairs.iter();
            pairs
                .map(|(name, value)| format!("{name}={}", spelled(value)))
                .collect()
        }
    })
}

fn some_texts<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Vec<String>>, D::Error> {
    texts(input).map(Some)
}

/// A cell as a user writes it. Null is the empty text.
pub fn spelled(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(values) => Vec::from_iter(values.iter().map(spelled)).join(","),
        other => other.to_string(),
    }
}

/// Cuts at the commas, but not at those inside a name such as `mine[a=1,b=2]`.
pub(super) fn pieces(texts: &[String]) -> Vec<&str> {
    let mut is_inside = false;
    let mut is_separator = |character: char| {
        is_inside = character == '[' || is_inside && character != ']';
        character == ',' && !is_inside
    };
    let mut pieces = Vec::new();
    for text in texts {
        pieces.extend(text.split(&mut is_separator).map(str::trim));
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
