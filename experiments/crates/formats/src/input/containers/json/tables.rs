//! The shapes in which JSON holds a table, each as a grid.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::iter::once;

use schedlab_base::escape::excerpt;
use serde_json::value::RawValue;

use super::values::{self, Entry, Lines};
use crate::input::grid::Restart;
use crate::input::{About, Fault, Grid, Keys, Kind, Result, Row, Visit};

/// How many keys may turn up that the first object lacks.
const MOST_LATE_KEYS: usize = 1000;

pub(crate) struct Tables<'a, 'v> {
    pub lines: &'a Lines<'a>,
    pub visit: &'a mut Visit<'v>,
}

/// An object that is a row, with the key that it stands under, if any.
type Record<'a> = (Option<&'a str>, &'a RawValue);

impl Tables<'_, '_> {
    /// `[[6, 1, 0], [0, 3, 2]]`. pandas writes the `header` and the `index` apart from the rows.
    pub(crate) fn lists(
        &mut self,
        lists: &[&RawValue],
        header: Option<&RawValue>,
        index: Option<&[&RawValue]>,
        mut about: About,
    ) -> Result {
        let lines = self.lines;
        about.keys = match (header, index) {
            (None, _) => Keys::None,
            (Some(_), None) => Keys::Top,
            (Some(_), Some(_)) => Keys::Both,
        };
        let header_row = header.map(|header| list_row(lines, index.map(|_| ""), header));
        let row = |(place, list): (usize, &&RawValue)| {
            let key = index.map(|index| values::text(index[place]));
            let row = list_row(lines, key.as_deref(), list)?;
            if row.is_void() {
                return Err(Fault::at(row.line, "the job is empty"));
            }
            Ok(row)
        };
        let body = || lists.iter().enumerate().map(row);
        let mut source = Restart::new(|| header_row.clone().into_iter().chain(body()));
        (self.visit)(Grid::new(about, &mut source)?)
    }

    /// `{"r": [6, 0], "p": [1, 3]}`.
    pub(crate) fn keyed_lists(&mut self, entries: &[Entry<'_>], mut about: About) -> Result {
        let lines = self.lines;
        about.keys = Keys::Left;
        let row = |entry: &Entry<'_>| {
            if values::is_list(entry.value) {
                return list_row(lines, Some(&entry.key), entry.value);
            }
            let mut row = Row::new(lines.of(entry.value), [&entry.key]);
            values::push(&mut row, entry.value);
            Ok(row)
        };
        let mut source = Restart::new(|| entries.iter().map(row));
        (self.visit)(Grid::new(about, &mut source)?)
    }

    /// `[{"r": 6, "p": 1}, …]`, or the same under keys.
    pub(crate) fn objects<'r>(
        &mut self,
        records: impl Iterator<Item = Record<'r>> + Clone,
        mut about: About,
    ) -> Result {
        let lines = self.lines;
        let Some((first_key, first)) = records.clone().next() else {
            return Ok(());
        };
        about.keys = first_key.map_or(Keys::Top, |_| Keys::Both);
        let mut keys = KeyPlaces::default();
        let mut most_keys = None;
        for (_, object) in records.clone() {
            let entries = object_entries(lines, object)?;
            let most_keys = *most_keys.get_or_insert(entries.len() + MOST_LATE_KEYS);
            keys.add(entries);
            if keys.in_order.len() > most_keys {
                let cause =
                    format!("the first job lacks more keys than the limit of {MOST_LATE_KEYS}");
                return Err(Fault::at(lines.of(object), cause));
            }
        }
        let first_line = lines.of(first);
        let names = keys.in_order.iter().map(|key| &**key);
        let header = Row::new(first_line, first_key.map(|_| "").into_iter().chain(names));
        let row = |(key, object): Record<'r>| keys.row(lines, key, object);
        let mut source = Restart::new(|| once(Ok(header.clone())).chain(records.clone().map(row)));
        (self.visit)(Grid::new(about, &mut source)?)
    }
}

fn list_row(lines: &Lines<'_>, key: Option<&str>, list: &RawValue) -> Result<Row> {
    let line = lines.of(list);
    let items = values::items(list).ok_or_else(|| Fault::at(line, "expected a list"))?;
    let mut row = Row::new(line, key);
    items.iter().for_each(|item| values::push(&mut row, item));
    Ok(row)
}

fn object_entries<'a>(lines: &Lines<'_>, object: &'a RawValue) -> Result<Vec<Entry<'a>>> {
    values::entries(object)
        .ok_or_else(|| Fault::at(lines.of(object), "expected a job with r, p and d"))
}

/// The column of each key.
#[derive(Default)]
struct KeyPlaces<'a> {
    in_order: Vec<Cow<'a, str>>,
    /// Made only when an object departs from the order of the first: there may be millions of keys.
    places: OnceCell<HashMap<Cow<'a, str>, usize>>,
}

impl<'a> KeyPlaces<'a> {
    /// `own_place` is the key's place in its object, which nearly always is its column.
    fn place(&self, key: &str, own_place: usize) -> Option<usize> {
        match self.in_order.get(own_place) {
            Some(expected) if expected == key => Some(own_place),
            _ => {
                let places = || self.in_order.iter().cloned().zip(0..).collect();
                self.places.get_or_init(places).get(key).copied()
            }
        }
    }

    fn add(&mut self, entries: Vec<Entry<'a>>) {
        // So many keys are ids, whose repeats are found later.
        if self.in_order.is_empty() && entries.len() > MOST_LATE_KEYS {
            self.in_order = entries.into_iter().map(|entry| entry.key).collect();
            return;
        }
        for (own_place, Entry { key, .. }) in entries.into_iter().enumerate() {
            if self.place(&key, own_place).is_none() {
                if let Some(places) = self.places.get_mut() {
                    places.insert(key.clone(), self.in_order.len());
                }
                self.in_order.push(key);
            }
        }
    }

    fn row(&self, lines: &Lines<'_>, key: Option<&str>, object: &RawValue) -> Result<Row> {
        let line = lines.of(object);
        let mut cells = vec![None; self.in_order.len()];
        for (own_place, entry) in object_entries(lines, object)?.into_iter().enumerate() {
            let place = self.place(&entry.key, own_place);
            if place.is_none_or(|place| cells[place].replace(entry.value).is_some()) {
                let cause = format!("the key `{}` is given twice", excerpt(&entry.key));
                return Err(Fault::at(line, cause));
            }
        }
        let mut row = Row::new(line, key);
        for cell in cells {
            match cell {
                Some(value) => values::push(&mut row, value),
                None => row.push("", Kind::Text),
            }
        }
        Ok(row)
    }
}
