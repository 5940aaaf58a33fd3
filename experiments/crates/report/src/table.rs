//! A summary table, in a form that every output format can be made from.

use serde_json::{Map, Value};

use super::typeset::{formula, interval, number, percent, probability, whole};
use schedlab_analysis::statistics::Estimate;
use schedlab_base::units::duration;

#[derive(Clone)]
pub(crate) struct Table {
    /// Its file name when exported.
    pub name: &'static str,
    pub caption: String,
    pub columns: Vec<Column>,
}

/// It holds cells of one kind.
#[derive(Clone)]
pub(crate) struct Column {
    pub title: &'static str,
    pub cells: Vec<Cell>,
}

/// Each cell under the title of its column.
pub(crate) type Row = Vec<(&'static str, Cell)>;

/// `None` is unknown, never zero.
#[derive(Clone)]
pub(crate) enum Cell {
    Text(String),
    /// A command or a program's output.
    Code(String),
    /// With `^` before exponents.
    Formula(String),
    Count(Option<u64>),
    Number(Option<f64>),
    Percent(Option<f64>),
    Seconds(Option<f64>),
    Probability(Option<f64>),
    Share(Option<Estimate>),
    Estimate(Option<Estimate>),
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn count(count: impl TryInto<u64>) -> Self {
        Self::Count(count.try_into().ok())
    }

    /// For people, without the interval.
    pub(crate) fn value(&self) -> Option<String> {
        match self {
            Self::Text(text) | Self::Code(text) => {
                Some(text.clone()).filter(|text| !text.is_empty())
            }
            Self::Formula(plain) => Some(formula(plain)),
            Self::Count(count) => count.map(whole),
            Self::Number(value) => value.map(number),
            Self::Percent(share) => share.map(percent),
            Self::Seconds(seconds) => seconds.map(duration),
            Self::Probability(chance) => chance.map(probability),
            Self::Share(share) => share.map(|share| percent(share.value)),
            Self::Estimate(estimate) => estimate.map(|estimate| format!("{:.2}", estimate.value)),
        }
    }

    pub(crate) fn interval(&self) -> Option<String> {
        match self {
            Self::Share(share) => share.map(|share| interval(share.map(|end| 100.0 * end), 1)),
            Self::Estimate(estimate) => estimate.map(|estimate| interval(estimate, 2)),
            _ => None,
        }
    }

    /// For people, on one line.
    pub(crate) fn shown(&self) -> String {
        match (self.value(), self.interval()) {
            (Some(value), Some(interval)) => format!("{value} ({interval})"),
            (Some(value), None) => value,
            (None, _) => "-".to_owned(),
        }
    }

    /// For programs: plain values, each with what to add to its column's name.
    fn fields(&self) -> Vec<(&'static str, Value)> {
        match self {
            Self::Text(text) | Self::Code(text) | Self::Formula(text) => {
                vec![("", text.as_str().into())]
            }
            Self::Count(count) => vec![("", (*count).into())],
            Self::Number(value) | Self::Percent(value) | Self::Probability(value) => {
                vec![("", (*value).into())]
            }
            Self::Seconds(seconds) => vec![("_s", (*seconds).into())],
            Self::Share(estimate) | Self::Estimate(estimate) => vec![
                ("", estimate.map(|estimate| estimate.value).into()),
                ("_low", estimate.map(|estimate| estimate.low).into()),
                ("_high", estimate.map(|estimate| estimate.high).into()),
            ],
        }
    }
}

impl Column {
    pub(crate) fn is_numeric(&self) -> bool {
        !matches!(
            self.cells[0],
            Cell::Text(_) | Cell::Code(_) | Cell::Formula(_)
        )
    }
}

impl Table {
    /// Every row must name the same columns in the same order.
    pub(crate) fn new(
        name: &'static str,
        caption: impl Into<String>,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        let mut columns: Vec<Column> = Vec::new();
        for row in rows {
            for (place, (title, cell)) in row.into_iter().enumerate() {
                if place == columns.len() {
                    columns.push(Column {
                        title,
                        cells: Vec::new(),
                    });
                }
                debug_assert_eq!(columns[place].title, title);
                columns[place].cells.push(cell);
            }
        }
        Self {
            name,
            caption: caption.into(),
            columns,
        }
    }

    pub(crate) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// For people: programs rely on every column being there.
    pub(crate) fn without_empty_columns(&self) -> Self {
        let mut table = self.clone();
        table
            .columns
            .retain(|column| column.cells.iter().any(|cell| cell.value().is_some()));
        table
    }

    /// The titles, and then each row as people read it.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Vec<String>> + '_ {
        let titles = self.columns.iter().map(|column| column.title.to_owned());
        let row = |row: usize| {
            self.columns
                .iter()
                .map(|column| column.cells[row].shown())
                .collect()
        };
        [titles.collect()]
            .into_iter()
            .chain((0..self.row_count()).map(row))
    }

    /// Each row as programs read it.
    pub(crate) fn records(&self) -> impl Iterator<Item = Map<String, Value>> + '_ {
        (0..self.row_count()).map(|row| {
            let mut record = Map::new();
            for column in &self.columns {
                let name = column.title.to_lowercase().replace(' ', "_");
                for (suffix, value) in column.cells[row].fields() {
                    record.insert(format!("{name}{suffix}"), value);
                }
            }
            record
        })
    }

    pub(crate) fn to_terminal(&self) -> String {
        let table = self.without_empty_columns();
        schedlab_formats::output::text::table(table.lines(), |place| {
            table.columns[place].is_numeric()
        })
    }
}
