//! The table that papers print: settings down the side, algorithms across, and measures in each cell.
//!
//! This module finds its numbers. The report crate sets them as text, CSV, Markdown, LaTeX and HTML.

mod condition;
mod measure;
mod request;

use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::Path;

use polars::prelude::{BooleanChunked, Column, DataFrame, IntoColumn};
use schedlab::Status;
use schedlab_base::error::{Error, Result};
use schedlab_base::units::counted;
use serde_json::Value;

use self::condition::{Condition, cell, column, compare};
pub use self::measure::Measure;
use self::measure::Statistic;
use self::request::pieces;
pub use self::request::{TableRequest, spelled};
use crate::groups::{Groups, Reduction};
use crate::store::current_tables;
use crate::tables::joined::{empty_frame, read_frame};
use crate::tables::manifest::Manifest;
use crate::tables::polars_failure;

const MOST_NUMBERS: usize = 10_000_000;

/// A cell that mixes several values of one of these columns is easily misread.
const SELDOM_POOLED: [&str; 2] = ["objective", "algorithm"];

pub struct Pivot {
    pub rows: Axis,
    pub columns: Axis,
    pub measures: Vec<Measure>,
    /// By row, then column, then measure.
    numbers: Vec<Number>,
    /// What a reader must know of these numbers.
    pub notes: Vec<String>,
}

pub struct Axis {
    /// The columns of the runs that it is grouped by.
    pub keys: Vec<String>,
    /// For each place on the axis, a value of each key.
    pub labels: Vec<Vec<Value>>,
}

/// One measure in one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Number {
    pub value: Option<f64>,
    pub runs: u64,
    /// The runs that gave no value, or no schedule: a crash has a short time too.
    pub missing_runs: u64,
}

/// A request whose names all stand for columns of the study.
struct CheckedRequest {
    rows: Vec<String>,
    columns: Vec<String>,
    measures: Vec<Measure>,
    conditions: Vec<Condition>,
}

impl TableRequest {
    /// Finds wrong names before anything has run.
    pub fn check(&self, manifest: &Manifest) -> Result<()> {
        CheckedRequest::new(self, manifest).map(drop)
    }
}

impl CheckedRequest {
    fn new(request: &TableRequest, manifest: &Manifest) -> Result<Self> {
        let schema = empty_frame(manifest)?;
        let mut rows = pieces(&request.rows);
        let usual_columns = Vec::from_iter(Some("algorithm").filter(|key| !rows.contains(key)));
        let columns = request.columns.as_deref().map_or(usual_columns, pieces);
        if rows.is_empty() {
            rows.extend(["family", "n"].iter().filter(|key| !columns.contains(key)));
        }
        let keys = [rows.as_slice(), &columns].concat();
        for (place, key) in keys.iter().enumerate() {
            column(&schema, key)?;
            if keys[..place].contains(key) {
                return Err(Error::input(format!(
                    "`{key}` stands twice among the rows and columns"
                )));
            }
        }
        let conditions = Condition::parse_all(&request.conditions)?;
        conditions
            .iter()
            .try_for_each(|condition| condition.test(&schema).map(drop))?;
        Ok(Self {
            rows: rows.into_iter().map(str::to_owned).collect(),
            columns: columns.into_iter().map(str::to_owned).collect(),
            measures: Measure::parse_all(request, &schema)?,
            conditions,
        })
    }

    fn keys(&self) -> Vec<&str> {
        self.rows
            .iter()
            .chain(&self.columns)
            .map(String::as_str)
            .collect()
    }

    fn needed_columns(&self) -> Vec<&str> {
        let mut needed = self.keys();
        needed.extend(self.measures.iter().map(|measure| measure.column.as_str()));
        needed.extend(
            self.conditions
                .iter()
                .map(|condition| condition.column.as_str()),
        );
        needed.extend(SELDOM_POOLED);
        needed.extend(["status", "front_size", "gap"]);
        needed
    }

    fn chosen_runs(&self, all_runs: &DataFrame) -> Result<DataFrame> {
        let mut runs = all_runs.clone();
        for condition in &self.conditions {
            // A study need not have met every status.
            let is_status = condition.column == "status";
            if let Some(message) = condition.unknown_operand(all_runs).filter(|_| !is_status) {
                return Err(Error::Input(message));
            }
            runs = runs
                .filter(&condition.test(&runs)?)
                .map_err(polars_failure)?;
            if runs.height() == 0 {
                return Err(Error::input(format!("no run is left that has {condition}")));
            }
        }
        Ok(runs)
    }
}

impl Pivot {
    pub fn of(folder: &Path, request: &TableRequest) -> Result<Self> {
        let mut tables = current_tables(folder, false)?;
        let request = CheckedRequest::new(request, &tables.manifest)?;
        let all_runs = read_frame(&mut tables, &request.needed_columns(), |_, _, _| ())?;
        let runs = request.chosen_runs(&all_runs)?;
        let groups = Groups::new(&runs, &request.keys())?;
        let (rows, row_of_group) = Axis::of(&request.rows, &runs, &groups)?;
        let (columns, column_of_group) = Axis::of(&request.columns, &runs, &groups)?;
        let size = rows.labels.len() * columns.labels.len() * request.measures.len();
        if size > MOST_NUMBERS {
            return Err(Error::input(format!(
                "the table would hold {size} numbers, over the limit of {MOST_NUMBERS}; take fewer rows or columns"
            )));
        }
        let mut pivot = Self {
            rows,
            columns,
            notes: notes(&request, &runs, &groups, &tables.manifest)?,
            measures: request.measures,
            numbers: vec![Number::default(); size],
        };
        for measure in 0..pivot.measures.len() {
            for (group, number) in numbers(&pivot.measures[measure], &runs, &groups)?.enumerate() {
                let place = pivot.place(row_of_group[group], column_of_group[group], measure);
                pivot.numbers[place] = number;
            }
        }
        Ok(pivot)
    }

    fn place(&self, row: usize, column: usize, measure: usize) -> usize {
        (row * self.columns.labels.len() + column) * self.measures.len() + measure
    }

    pub fn number(&self, row: usize, column: usize, measure: usize) -> Number {
        self.numbers[self.place(row, column, measure)]
    }
}

impl Axis {
    /// The axis, and each group's place on it. Numbers rise, texts keep the study's order, and null is last.
    fn of(keys: &[String], runs: &DataFrame, groups: &Groups) -> Result<(Self, Vec<usize>)> {
        let mut labels_of_groups = vec![Vec::new(); groups.first_rows().len()];
        let mut first_appearances = vec![HashMap::new(); keys.len()];
        for (key, appearances) in keys.iter().zip(&mut first_appearances) {
            let values = column(runs, key)?;
            for (label, row) in labels_of_groups.iter_mut().zip(groups.first_rows()) {
                let value = cell(values, row);
                appearances.entry(value.clone()).or_insert(row);
                label.push(value);
            }
        }
        let order = |one: &Vec<Value>, other: &Vec<Value>| {
            let by_key = |key: usize| match (&one[key], &other[key]) {
                (one @ Value::String(_), other @ Value::String(_)) => {
                    first_appearances[key][one].cmp(&first_appearances[key][other])
                }
                (one, other) => compare(one, other).unwrap_or(one.is_null().cmp(&other.is_null())),
            };
            (0..keys.len())
                .map(by_key)
                .fold(Ordering::Equal, Ordering::then)
        };
        let mut labels = labels_of_groups.clone();
        labels.sort_by(order);
        labels.dedup();
        let place = |label| labels.partition_point(|earlier| order(earlier, label).is_lt());
        let places = labels_of_groups.iter().map(place).collect();
        let keys = keys.to_vec();
        Ok((Self { keys, labels }, places))
    }
}

/// One for each group.
fn numbers(
    measure: &Measure,
    runs: &DataFrame,
    groups: &Groups,
) -> Result<impl Iterator<Item = Number> + use<>> {
    let came_to_nothing = came_to_nothing(runs).map_err(polars_failure)?;
    let values = measure.values(runs, &came_to_nothing)?;
    let is_missing = (values.is_null() | came_to_nothing).into_column();
    let summaries = measure.summarise(&values, groups)?;
    let run_counts = groups.reduce(&is_missing, Reduction::Count, Reduction::Sum)?;
    let missing_counts = groups.reduce(&is_missing, Reduction::Sum, Reduction::Sum)?;
    let counts = run_counts.into_iter().zip(missing_counts);
    Ok(summaries
        .into_iter()
        .zip(counts)
        .map(|(value, (runs, missing))| Number {
            value,
            runs: runs.unwrap_or(0.0) as u64,
            missing_runs: missing.unwrap_or(0.0) as u64,
        }))
}

/// Whether each run was to find a schedule, and found none.
fn came_to_nothing(runs: &DataFrame) -> polars::prelude::PolarsResult<BooleanChunked> {
    let statuses = runs.column("status")?.str()?.iter();
    let front_sizes = runs.column("front_size")?.i64()?.iter();
    let is_empty_handed =
        |(status, size)| size == Some(0) && status != Some(Status::Infeasible.name());
    Ok(statuses.zip(front_sizes).map(is_empty_handed).collect())
}

fn notes(
    request: &CheckedRequest,
    runs: &DataFrame,
    groups: &Groups,
    manifest: &Manifest,
) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    if manifest.finished_runs < manifest.planned_runs {
        let planned = counted(manifest.planned_runs, "run");
        notes.push(format!(
            "The study is unfinished: the tables hold {} of {planned}.",
            manifest.finished_runs
        ));
    }
    let keys = request.keys();
    for pooled in SELDOM_POOLED
        .into_iter()
        .filter(|pooled| !keys.contains(pooled))
    {
        let finer = Groups::new(runs, &[keys.as_slice(), &[pooled]].concat())?;
        if finer.first_rows().len() > groups.first_rows().len() {
            notes.push(format!("Some cells pool several {pooled}s."));
        }
    }
    let is_relative = |measure: &Measure| measure.column == "relative_gap";
    if request.measures.iter().any(is_relative) && has_gap_without_share(runs)? {
        notes.push("There is no relative gap for sumc-fmax, or where the optimum of a sum is not positive.".to_owned());
    }
    for measure in &request.measures {
        let slip = measure
            .condition
            .as_ref()
            .and_then(|condition| condition.unknown_operand(runs));
        notes.extend(slip.map(|message| format!("Note that {message}")));
        if measure.statistic == Statistic::GeometricMean
            && has_non_positive(column(runs, &measure.column)?, groups)?
        {
            notes.push(format!(
                "Some values of {} are not positive. A 0 makes a geometric mean 0, and a negative value leaves none.",
                measure.column
            ));
        }
    }
    Ok(notes)
}

fn has_gap_without_share(runs: &DataFrame) -> Result<bool> {
    Ok(column(runs, "relative_gap")?.null_count() > column(runs, "gap")?.null_count())
}

fn has_non_positive(values: &Column, groups: &Groups) -> Result<bool> {
    let least = groups.reduce(values, Reduction::Mean, Reduction::Least)?;
    Ok(least.into_iter().flatten().any(|least| least <= 0.0))
}
