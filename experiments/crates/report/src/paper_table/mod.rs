//! Sets the table that a user asks for with `schedlab table` or `[[tables]]`.

mod formats;

use std::collections::HashMap;
use std::path::Path;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{self, excerpt};
use schedlab_results::pivot::{Measure, Number, Pivot, TableRequest, spelled};
use schedlab_results::tables::manifest::Manifest;
use serde::Deserialize;
use serde_json::Value;

use crate::table::latex::{MISSING, PrintedCell, PrintedColumn, Tabular};

const MOST_DECIMALS: f64 = 9.0;

pub struct PaperTable {
    /// Its file name in the export.
    pub name: String,
    pub caption: String,
    pivot: Pivot,
    display_names: HashMap<String, String>,
    /// For each measure.
    decimals: Vec<usize>,
}

impl PaperTable {
    pub fn of(folder: &Path, request: &TableRequest) -> Result<Self> {
        let pivot = Pivot::of(folder, request)?;
        let decimals = |measure| {
            request
                .decimals
                .map_or_else(|| decimals_for(&pivot, measure), usize::from)
        };
        let mut table = Self {
            name: escape::file_name(request.name.as_deref().unwrap_or("table")),
            caption: String::new(),
            display_names: display_names(&pivot, &request.rename)?,
            decimals: (0..pivot.measures.len()).map(decimals).collect(),
            pivot,
        };
        table.caption = request
            .title
            .clone()
            .unwrap_or_else(|| table.usual_caption(request));
        Ok(table)
    }

    /// The `[[tables]]` of the study in `folder`, named `table-1`, `table-2` or `table-NAME`.
    ///
    /// One may fail alone: an unfinished study may not yet have the runs that it asks for.
    pub fn of_study(folder: &Path, manifest: &Manifest) -> Vec<Result<Self>> {
        #[derive(Default, Deserialize)]
        #[serde(default)]
        struct StudyTables {
            tables: Vec<TableRequest>,
        }
        // The runner has checked the text.
        let study: StudyTables = toml::from_str(&manifest.study).unwrap_or_default();
        let mut names = Vec::new();
        let mut make = |mut request: TableRequest| {
            let number = (names.len() + 1).to_string();
            let own_name = request.name.as_deref().map(escape::file_name);
            let name = own_name
                .filter(|name| !names.contains(name))
                .unwrap_or(number);
            request.name = Some(format!("table-{name}"));
            names.push(name);
            Self::of(folder, &request)
        };
        study.tables.into_iter().map(&mut make).collect()
    }

    fn usual_caption(&self, request: &TableRequest) -> String {
        let measures = self
            .pivot
            .measures
            .iter()
            .map(|measure| self.measure_title(measure));
        let mut caption = Vec::from_iter(measures).join(", ") + ", over distinct instances";
        if !request.conditions.is_empty() {
            caption += &format!(", where {}", request.conditions.join(" and "));
        }
        caption
    }

    fn shown(&self, name: &str) -> String {
        self.display_names
            .get(name)
            .map_or(name, String::as_str)
            .to_owned()
    }

    fn measure_title(&self, measure: &Measure) -> String {
        match self.display_names.get(&measure_key(measure)) {
            Some(name) => name.clone(),
            None => format!(
                "{} {}",
                self.shown(measure.statistic_name()),
                self.shown(&measure.subject())
            ),
        }
    }

    /// A number or a flag means nothing without the name of its column.
    fn column_title(&self, column: usize) -> String {
        let part = |(key, value): (&String, &Value)| match value {
            Value::String(text) => Some(self.shown(text)),
            Value::Null if self.pivot.columns.keys.len() > 1 => None,
            Value::Null => Some(format!("no {}", self.shown(key))),
            other => Some(format!(
                "{}={}",
                self.shown(key),
                self.shown(&spelled(other))
            )),
        };
        let parts = self
            .pivot
            .columns
            .keys
            .iter()
            .zip(&self.pivot.columns.labels[column]);
        Vec::from_iter(parts.filter_map(part)).join(" ")
    }

    /// Each column of numbers, as its place on the axis and its measure.
    fn number_columns(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let measure_count = self.pivot.measures.len();
        let columns = 0..self.pivot.columns.labels.len();
        columns.flat_map(move |column| (0..measure_count).map(move |measure| (column, measure)))
    }

    fn digits(&self, value: f64, measure: usize) -> String {
        let decimals = self.decimals[measure];
        if self.pivot.measures[measure].is_percentage() {
            format!("{:.decimals$}%", 100.0 * value)
        } else {
            format!("{value:.decimals$}")
        }
    }

    /// The best number of a row among those that lack the fewest runs, so that failing wins nothing.
    fn best(&self, row: usize, measure: usize) -> Option<Number> {
        let sign = if self.pivot.measures[measure].is_less_better()? {
            1.0
        } else {
            -1.0
        };
        let columns = 0..self.pivot.columns.labels.len();
        let rivals = columns.map(|column| self.pivot.number(row, column, measure));
        let rivals: Vec<Number> = rivals.filter(|number| number.runs > 0).collect();
        if rivals.len() < 2 {
            return None;
        }
        let rank = |number: &Number| Some((missing_share(*number), sign * number.value?));
        let ranked = rivals
            .into_iter()
            .filter_map(|number| Some((rank(&number)?, number)));
        let better = |one: ((f64, f64), Number), other: ((f64, f64), Number)| {
            if other.0 < one.0 { other } else { one }
        };
        ranked.reduce(better).map(|(_, number)| number)
    }

    fn cell(&self, number: Number, best: Option<Number>, measure: usize) -> PrintedCell {
        let digits = |number: Number| number.value.map(|value| self.digits(value, measure));
        let ties_with =
            |best| digits(best) == digits(number) && missing_share(best) == missing_share(number);
        let mut text = digits(number).unwrap_or_else(|| MISSING.to_owned());
        if number.missing_runs > 0 {
            text += &format!(" ({}/{})", number.missing_runs, number.runs);
        }
        PrintedCell {
            text,
            is_bold: best.is_some_and(ties_with),
        }
    }

    fn for_people(&self) -> Tabular {
        let rows = &self.pivot.rows;
        let label_column = |(place, key): (usize, &String)| {
            let cell = |label: &Vec<Value>| PrintedCell {
                text: match &label[place] {
                    Value::Null => MISSING.to_owned(),
                    value => self.shown(&spelled(value)),
                },
                is_bold: false,
            };
            PrintedColumn {
                group: String::new(),
                title: self.shown(key),
                is_numeric: rows.labels.iter().any(|label| label[place].is_number()),
                cells: rows.labels.iter().map(cell).collect(),
            }
        };
        let bests_of =
            |measure| Vec::from_iter((0..rows.labels.len()).map(|row| self.best(row, measure)));
        let bests: Vec<_> = (0..self.pivot.measures.len()).map(bests_of).collect();
        let value_column = |(column, measure): (usize, usize)| {
            let across = self.column_title(column);
            let (group, title) = if self.pivot.measures.len() == 1 && !across.is_empty() {
                (String::new(), across)
            } else {
                (across, self.measure_title(&self.pivot.measures[measure]))
            };
            let cell = |row| {
                self.cell(
                    self.pivot.number(row, column, measure),
                    bests[measure][row],
                    measure,
                )
            };
            PrintedColumn {
                group,
                title,
                is_numeric: true,
                cells: (0..rows.labels.len()).map(cell).collect(),
            }
        };
        Tabular {
            labels: rows.keys.iter().enumerate().map(label_column).collect(),
            values: self.number_columns().map(value_column).collect(),
        }
    }

    fn has_missing_runs(&self, (column, measure): (usize, usize)) -> bool {
        (0..self.pivot.rows.labels.len())
            .any(|row| self.pivot.number(row, column, measure).missing_runs > 0)
    }

    /// What must stand below the table for people.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.pivot.notes.clone();
        if self
            .number_columns()
            .any(|column| self.has_missing_runs(column))
        {
            notes.push("(k/m): k of the cell's m runs gave no value or no schedule.".to_owned());
        }
        notes
    }

    /// The notes that also concern CSV, which has columns for the missing runs.
    pub fn warnings(&self) -> &[String] {
        &self.pivot.notes
    }
}

fn missing_share(number: Number) -> f64 {
    number.missing_runs as f64 / number.runs.max(1) as f64
}

/// As `--value` spells it: `wall_s:median`.
fn measure_key(measure: &Measure) -> String {
    format!("{}:{}", measure.subject(), measure.statistic_name())
}

/// Enough for three digits of a typical value, and for one digit of the smallest.
fn decimals_for(pivot: &Pivot, measure: usize) -> usize {
    let scale = if pivot.measures[measure].is_percentage() {
        100.0
    } else {
        1.0
    };
    let mut sizes = Vec::new();
    for row in 0..pivot.rows.labels.len() {
        let values = (0..pivot.columns.labels.len())
            .filter_map(|column| pivot.number(row, column, measure).value);
        sizes.extend(
            values
                .map(|value| scale * value.abs())
                .filter(|&size| size > 0.0),
        );
    }
    if sizes
        .iter()
        .all(|size| (size - size.round()).abs() < 1e-12 * size)
    {
        return 0;
    }
    sizes.sort_by(f64::total_cmp);
    let first_digit = |size: f64| -size.log10().floor();
    let decimals = (first_digit(sizes[sizes.len() / 2]) + 2.0).max(first_digit(sizes[0]));
    decimals.clamp(0.0, MOST_DECIMALS) as usize
}

/// Either name may hold an equals sign, so each text is cut after the longest name that the table has.
fn display_names(pivot: &Pivot, texts: &[String]) -> Result<HashMap<String, String>> {
    let mut known = Vec::new();
    for axis in [&pivot.rows, &pivot.columns] {
        known.extend(axis.keys.iter().cloned());
        known.extend(axis.labels.iter().flatten().map(spelled));
    }
    for measure in &pivot.measures {
        known.extend([
            measure_key(measure),
            measure.subject(),
            measure.statistic_name().to_owned(),
        ]);
    }
    let pair = |text: &String| {
        let cut = |old: &String| {
            Some((
                old.clone(),
                text.strip_prefix(old.as_str())?
                    .strip_prefix('=')?
                    .to_owned(),
            ))
        };
        known
            .iter()
            .filter_map(cut)
            .max_by_key(|(old, _)| old.len())
            .ok_or_else(|| {
                let old = text.split('=').next().unwrap_or(text);
                let nearest = schedlab_base::names::nearest(old, known.iter().map(String::as_str));
                let advice = match nearest {
                    Some(nearest) => format!("did you mean `{}=…`?", excerpt(nearest)),
                    None => "write OLD=NEW, where OLD is a column, a measure or a value".to_owned(),
                };
                Error::input(format!(
                    "`{}` renames nothing in the table; {advice}",
                    excerpt(text)
                ))
            })
    };
    texts.iter().map(pair).collect()
}
