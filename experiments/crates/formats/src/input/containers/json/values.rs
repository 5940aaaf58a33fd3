//! JSON values that stay text until they are needed, so that numbers never pass through a float.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::input::{Kind, Row};

pub(crate) struct Entry<'a> {
    pub key: Cow<'a, str>,
    pub value: &'a RawValue,
}

pub(crate) fn is_list(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

pub(crate) fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

pub(crate) fn is_scalar(value: &RawValue) -> bool {
    !is_list(value) && !is_object(value)
}

/// Whether it is a list that starts with a list or an object.
pub(crate) fn is_nested_list(value: &RawValue) -> bool {
    is_list(value) && value.get()[1..].trim_start().starts_with(['[', '{'])
}

pub(crate) fn text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        raw if raw.starts_with('"') => {
            serde_json::from_str(raw).map_or(raw.into(), |Text(text)| text)
        }
        raw => raw.into(),
    }
}

pub(crate) fn push(row: &mut Row, value: &RawValue) {
    let is_string = value.get().starts_with('"');
    let kind = if is_string { Kind::Text } else { Kind::Number };
    row.push(&text(value), kind);
}

pub(crate) fn items(value: &RawValue) -> Option<Vec<&RawValue>> {
    is_list(value).then(|| serde_json::from_str(value.get()).ok())?
}

/// In order and with repeated keys, which a map would hide.
pub(crate) fn entries(value: &RawValue) -> Option<Vec<Entry<'_>>> {
    let Entries(entries) = is_object(value).then(|| serde_json::from_str(value.get()).ok())??;
    Some(entries)
}

/// Finds the line on which a value stands.
pub(crate) struct Lines<'a> {
    text: &'a str,
    /// The offset and line last asked for, from which the next is near.
    last: Cell<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self {
            text,
            last: Cell::new((0, 1)),
        }
    }

    pub(crate) fn of(&self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        let (known, known_line) = self.last.get();
        let between = &self.text.as_bytes()[offset.min(known)..offset.max(known)];
        let breaks = between.iter().filter(|&&byte| byte == b'\n').count();
        let line = if offset < known {
            known_line - breaks
        } else {
            known_line + breaks
        };
        self.last.set((offset, line));
        line
    }
}

/// A string that is copied only if it has escapes.
#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

struct Entries<'a>(Vec<Entry<'a>>);

impl<'a> Deserialize<'a> for Entries<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            self.0.push(Entry { key, value });
        }
        Ok(self)
    }
}
