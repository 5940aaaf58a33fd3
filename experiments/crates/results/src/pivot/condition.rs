//! A test of one column, such as `n>=100` or `family=carlier,chu`.

use std::cmp::Ordering;
use std::fmt;

use polars::prelude::{AnyValue, BooleanChunked, Column, DataFrame, DataType};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::names;
use serde_json::Value;

use super::request::pieces;

/// Each sign with the orderings that satisfy it. A longer sign stands before its first character.
const SIGNS: [(&str, &[Ordering]); 7] = [
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("==", &[Ordering::Equal]),
    ("=", &[Ordering::Equal]),
    ("<", &[Ordering::Less]),
    (">", &[Ordering::Greater]),
];

#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub(super) column: String,
    sign: &'static str,
    accepted: &'static [Ordering],
    /// `=` asks for any of them, and the other signs for all.
    operands: Vec<String>,
}

impl Condition {
    /// `None` if the text has no sign before any square bracket.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (column, rest) = text.split_at(text.find(['!', '<', '>', '=', '['])?);
        let (sign, accepted) = SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign))?;
        Some(Self {
            column: column.trim().to_owned(),
            sign,
            accepted,
            operands: vec![rest[sign.len()..].trim().to_owned()],
        })
    }

    /// After a comma comes either another condition or a further operand.
    pub(super) fn parse_all(texts: &[String]) -> Result<Vec<Self>> {
        let mut conditions: Vec<Self> = Vec::new();
        for text in texts {
            let earlier = conditions.len();
            for piece in pieces(std::slice::from_ref(text)) {
                match (Self::parse(piece), conditions[earlier..].last_mut()) {
                    (Some(condition), _) => conditions.push(condition),
                    (None, Some(latest)) => latest.operands.push(piece.to_owned()),
                    (None, None) => {
                        return Err(Error::input(format!(
                            "`{}` is no condition; write it like family=carlier or n>=100",
                            excerpt(piece)
                        )));
                    }
                }
            }
        }
        Ok(conditions)
    }

    fn is_equality(&self) -> bool {
        self.accepted == [Ordering::Equal]
    }

    /// Whether a run that meets it has done well, given whether less is better in its column.
    pub(super) fn is_success(&self, is_less_better: bool) -> bool {
        let asks_for = |operand: &str| self.is_equality() && self.operands == [operand];
        let is_cap = self.sign.starts_with('<') || asks_for("0");
        asks_for("optimal") || is_less_better && is_cap
    }

    /// For each row, whether it holds; null where the column is null.
    pub(super) fn test(&self, frame: &DataFrame) -> Result<BooleanChunked> {
        let column = column(frame, &self.column)?;
        let operands = self
            .operands
            .iter()
            .map(|text| self.operand(column.dtype(), text));
        let operands: Vec<Value> = operands.collect::<Result<_>>()?;
        let holds = |cell: Value| {
            let accepts = |operand| Some(self.accepted.contains(&compare(&cell, operand)?));
            let answers: Option<Vec<bool>> = operands.iter().map(accepts).collect();
            Some(if self.is_equality() {
                answers?.contains(&true)
            } else {
                !answers?.contains(&false)
            })
        };
        Ok((0..frame.height())
            .map(|row| holds(cell(column, row)))
            .collect())
    }

    fn operand(&self, kind: &DataType, text: &str) -> Result<Value> {
        let (operand, expected) = match kind {
            DataType::String => return Ok(text.into()),
            DataType::Boolean => (
                text.to_lowercase().parse::<bool>().ok().map(Value::from),
                "true or false",
            ),
            _ => {
                let whole = text.parse::<i64>().ok().map(Value::from);
                let real = text.parse::<f64>().ok().filter(|real| real.is_finite());
                (whole.or(real.map(Value::from)), "a number")
            }
        };
        operand.ok_or_else(|| {
            let text = excerpt(text);
            Error::input(format!(
                "`{}` must be compared with {expected}, not `{text}`",
                self.column
            ))
        })
    }

    /// A message about an operand that is none of the texts in its column, which is most likely a slip.
    pub(super) fn unknown_operand(&self, frame: &DataFrame) -> Option<String> {
        let texts = frame.column(&self.column).ok()?.str().ok()?;
        let is_known = |operand: &&String| texts.iter().any(|text| text == Some(operand.as_str()));
        let operand = self.operands.iter().find(|operand| !is_known(operand))?;
        let mut known: Vec<&str> = texts.iter().flatten().collect();
        known.sort_unstable();
        known.dedup();
        let nearest = names::nearest(operand, known.into_iter());
        let suggestion = nearest.map(|nearest| format!("; did you mean `{}`?", excerpt(nearest)));
        let message = format!("no run has the {} `{}`", self.column, excerpt(operand));
        Some(message + &suggestion.unwrap_or_default())
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}{}{}",
            self.column,
            self.sign,
            self.operands.join(",")
        )
    }
}

/// A wrong name gets the nearest right one.
pub(super) fn column<'a>(frame: &'a DataFrame, name: &str) -> Result<&'a Column> {
    frame.column(name).map_err(|_| {
        let names = frame.columns().iter().map(|column| column.name().as_str());
        let of_solver = format!("parameter_{name}");
        match frame.column(&of_solver) {
            Ok(_) => Error::input(format!(
                "unknown column `{name}`; did you mean `{of_solver}`?"
            )),
            Err(_) => Error::input(names::unknown("column", &excerpt(name), names)),
        }
    })
}

pub(super) fn cell(column: &Column, row: usize) -> Value {
    match column.get(row).unwrap_or(AnyValue::Null) {
        AnyValue::Null => Value::Null,
        AnyValue::Boolean(flag) => flag.into(),
        AnyValue::Int64(whole) => whole.into(),
        AnyValue::UInt32(whole) => whole.into(),
        AnyValue::Float64(real) => real.into(),
        text => text.str_value().into(),
    }
}

/// Whole numbers are compared exactly, since seeds do not fit a float.
pub(super) fn compare(one: &Value, other: &Value) -> Option<Ordering> {
    match (one, other) {
        (Value::Bool(one), Value::Bool(other)) => Some(one.cmp(other)),
        (Value::String(one), Value::String(other)) => Some(one.cmp(other)),
        _ if one.is_i64() && other.is_i64() => Some(one.as_i64().cmp(&other.as_i64())),
        _ => one.as_f64()?.partial_cmp(&other.as_f64()?),
    }
}
