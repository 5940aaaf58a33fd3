//! TOML values that know their line, so that every complaint can name it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, terminal};
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

pub(super) struct Document<'a> {
    origin: &'a str,
    text: &'a str,
    /// Where each line ends.
    line_breaks: Vec<usize>,
}

impl<'a> Document<'a> {
    /// Messages call it `origin`.
    pub(super) fn new(origin: &'a str, text: &'a str) -> Self {
        Self {
            origin,
            text,
            line_breaks: text.match_indices('\n').map(|(place, _)| place).collect(),
        }
    }

    pub(super) fn parse(&self) -> Result<Spanned<DeValue<'a>>> {
        let table = DeTable::parse(self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = self
                .text
                .lines()
                .nth(self.line(offset) - 1)
                .unwrap_or_default();
            self.fault(
                offset,
                format!(
                    "this is not valid TOML: {} (in `{}`)",
                    error.message(),
                    excerpt(line.trim())
                ),
            )
        })?;
        Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
    }

    fn line(&self, offset: usize) -> usize {
        self.line_breaks.partition_point(|&place| place < offset) + 1
    }

    fn fault(&self, offset: usize, cause: impl Display) -> Error {
        Error::input(format!(
            "{}: line {}: {cause}",
            self.origin,
            self.line(offset)
        ))
    }
}

/// A value with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub document: &'a Document<'a>,
    pub key: &'a str,
    pub value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Item<'a> {
    pub(super) fn line(&self) -> usize {
        self.document.line(self.value.span().start)
    }

    pub(super) fn fault(&self, cause: impl Display) -> Error {
        self.document.fault(self.value.span().start, cause)
    }

    fn must_be(&self, kind: &str) -> Error {
        let written = excerpt(
            self.document
                .text
                .get(self.value.span())
                .unwrap_or_default(),
        );
        self.fault(format!("`{}` must be {kind}, not `{written}`", self.key))
    }

    /// The entries of a table, in the order written.
    pub(super) fn entries(&self) -> Result<Vec<Self>> {
        let table = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.must_be("a table"))?;
        let mut entries: Vec<Self> = table
            .iter()
            .map(|(key, value)| Self {
                key: key.get_ref(),
                value,
                ..*self
            })
            .collect();
        entries.sort_by_key(|entry| entry.value.span().start);
        Ok(entries)
    }

    pub(super) fn get(&self, key: &'a str) -> Option<Self> {
        Some(Self {
            key,
            value: self.value.get_ref().get(key)?,
            ..*self
        })
    }

    /// The members of the list under `key`, none if it is missing. Messages call each of them `title`.
    pub(super) fn tables(&self, key: &'a str, title: &'a str) -> Result<Vec<Self>> {
        let tables = self.get(key).map(|list| list.list()).transpose()?;
        let titled = |table| Self {
            key: title,
            ..table
        };
        Ok(tables.into_iter().flatten().map(titled).collect())
    }

    pub(super) fn required(&self, key: &'a str) -> Result<Self> {
        self.get(key)
            .ok_or_else(|| self.fault(format!("`{key}` is missing from {}", self.key)))
    }

    pub(super) fn refuse_keys_but(&self, known: &[&str]) -> Result<()> {
        match self
            .entries()?
            .into_iter()
            .find(|entry| !known.contains(&entry.key))
        {
            Some(entry) => Err(entry.fault(schedlab_base::names::unknown(
                "key",
                entry.key,
                known.iter().copied(),
            ))),
            None => Ok(()),
        }
    }

    /// The members of a list, or the lone value.
    pub(super) fn list(&self) -> Result<Vec<Self>> {
        match self.value.get_ref().as_array() {
            Some(values) if values.is_empty() => {
                Err(self.fault(format!("`{}` is an empty list", self.key)))
            }
            Some(values) => Ok(values.iter().map(|value| Self { value, ..*self }).collect()),
            None => Ok(vec![*self]),
        }
    }

    /// A string, or a number as written.
    pub(super) fn text(&self) -> Result<String> {
        match self.value.get_ref() {
            DeValue::String(text) if text.contains('\u{fffd}') => {
                Err(self.fault("this is not UTF-8; save the study as UTF-8"))
            }
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Float(real) => Ok(real.as_str().to_owned()),
            DeValue::Integer(whole) => i128::from_str_radix(whole.as_str(), whole.radix())
                .map(|whole| whole.to_string())
                .map_err(|_| self.must_be("a smaller number")),
            _ => Err(self.must_be("one text or number")),
        }
    }

    /// A text that can stand as a name in tables and messages.
    pub(super) fn name(&self) -> Result<String> {
        let name = self.text()?.trim().to_owned();
        if name.is_empty() || name.contains(char::is_control) {
            return Err(self.must_be("a name on one line"));
        }
        Ok(name)
    }

    /// The texts of a list, or the lone text.
    pub(super) fn texts(&self) -> Result<Vec<String>> {
        self.list()?.iter().map(Self::text).collect()
    }

    /// Looks the text up in a registry.
    pub(super) fn named<T>(&self, find: impl FnOnce(&str) -> Result<T, String>) -> Result<T> {
        find(self.text()?.trim()).map_err(|cause| self.fault(cause))
    }

    pub(super) fn whole(&self, range: RangeInclusive<u64>) -> Result<u64> {
        let text = self.text().unwrap_or_default();
        let from_real = || {
            let real = text
                .trim()
                .parse()
                .ok()
                .filter(|real: &f64| real.fract() == 0.0);
            real.filter(|real| (0.0..9e15).contains(real))
                .map(|real| real as u64)
        };
        let whole = text
            .trim()
            .parse()
            .ok()
            .or_else(from_real)
            .filter(|whole| range.contains(whole));
        whole.ok_or_else(|| {
            self.must_be(&format!(
                "a whole number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    /// `inf` is no limit.
    pub(super) fn seconds(&self) -> Result<Option<std::time::Duration>> {
        let seconds = self
            .text()
            .ok()
            .and_then(|text| text.trim().parse().ok())
            .filter(|&seconds: &f64| seconds > 0.0);
        let seconds = seconds.ok_or_else(|| self.must_be("a number of seconds above 0"))?;
        Ok(std::time::Duration::try_from_secs_f64(seconds)
            .ok()
            .filter(|_| seconds < 1e9))
    }

    /// The value as a type that checks its own keys.
    pub(super) fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(ValueDeserializer::from(self.value.clone())).map_err(|error| {
            let span = error.span().unwrap_or(self.value.span());
            self.document.fault(span.start, terminal(error.message()))
        })
    }

    pub(super) fn flag(&self) -> Result<bool> {
        self.value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.must_be("true or false"))
    }
}
