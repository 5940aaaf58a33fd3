//! A summary table, in a form that every output format can be made from.

pub(crate) mod latex;
mod printed;

use std::collections::HashSet;

use serde_json::{Map, Value};

use self::latex::{MISSING, PrintedCell, PrintedColumn, Tabular};
use super::typeset::{decimals_of_base, formula, interval, number, percent, probability, whole};
use schedlab_analysis::statistics::Estimate;
use schedlab_base::units::duration;

/// At most this many columns are repeated in each part of a table that is split.
const MOST_LABELS: usize = 5;

#[derive(Clone)]
pub(crate) struct Table {
    /// Its file name when exported.
    pub name: &'static str,
    pub caption: String,
    pub columns: Vec<Column>,
    /// The columns that people see, in their order. Programs get all, by their own titles.
    view: Vec<ShownColumn>,
    /// In print, this column's values may become the columns.
    across: Option<&'static str>,
}

#[derive(Clone, Copy)]
struct ShownColumn {
    place: usize,
    title: &'static str,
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
    /// Of an exponential curve, and so perhaps near 1.
    Base(Option<Estimate>),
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
            Self::Base(base) => {
                base.map(|base| format!("{:.*}", decimals_of_base(base.value), base.value))
            }
        }
    }

    pub(crate) fn interval(&self) -> Option<String> {
        match self {
            Self::Share(share) => share.map(|share| interval(share.map(|end| 100.0 * end), 1)),
            Self::Estimate(estimate) => estimate.map(|estimate| interval(estimate, 2)),
            Self::Base(base) => base.map(|base| interval(base, decimals_of_base(base.value))),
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

    fn printed_value(&self) -> String {
        self.value().unwrap_or_else(|| MISSING.to_owned())
    }

    fn printed_interval(&self) -> Option<String> {
        let interval = self.interval()?;
        Some(match self {
            // A share is never negative, so a dash is clear, and it is narrower.
            Self::Share(_) => interval.replace(" to ", "–").replace("100.0", "100"),
            _ => format!("[{}]", interval.replace(" to ", ", ")),
        })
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
            Self::Share(estimate) | Self::Estimate(estimate) | Self::Base(estimate) => vec![
                ("", estimate.map(|estimate| estimate.value).into()),
                ("_low", estimate.map(|estimate| estimate.low).into()),
                ("_high", estimate.map(|estimate| estimate.high).into()),
            ],
        }
    }
}

impl Column {
    fn printed(&self, title: String, text: impl Fn(&Cell) -> String) -> PrintedColumn {
        let cell = |cell| PrintedCell {
            text: match self.is_numeric() {
                true => text(cell).replace('-', "−"),
                false => text(cell),
            },
            is_bold: false,
        };
        PrintedColumn {
            group: String::new(),
            title,
            is_numeric: self.is_numeric(),
            cells: self.cells.iter().map(cell).collect(),
        }
    }

    /// With each interval below its value.
    fn stacked(&self) -> PrintedColumn {
        self.printed(self.title.to_owned(), |cell| {
            match cell.printed_interval() {
                Some(interval) => format!("{}\n{interval}", cell.printed_value()),
                None => cell.printed_value(),
            }
        })
    }

    /// With the intervals in a second column, if there are any.
    fn side_by_side(&self) -> Vec<PrintedColumn> {
        let mut columns = vec![self.printed(self.title.to_owned(), Cell::printed_value)];
        if self.cells.iter().any(|cell| cell.interval().is_some()) {
            let title = format!("{}, 95% interval", self.title);
            columns.push(self.printed(title, |cell| cell.printed_interval().unwrap_or_default()));
        }
        columns
    }

    /// The count that each of several rows has, such as the number of runs.
    fn common_count(&self) -> Option<u64> {
        let [Cell::Count(first), _, _, ..] = self.cells[..] else {
            return None;
        };
        let is_same = |cell: &Cell| matches!(cell, Cell::Count(count) if *count == first);
        first.filter(|_| self.cells.iter().all(is_same))
    }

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
        let shown = |(place, column): (usize, &Column)| ShownColumn {
            place,
            title: column.title,
        };
        Self {
            name,
            caption: caption.into(),
            view: columns.iter().enumerate().map(shown).collect(),
            columns,
            across: None,
        }
    }

    /// People see the column under this title.
    pub(crate) fn retitled(mut self, column: &str, title: &'static str) -> Self {
        for shown in self.view.iter_mut().filter(|shown| shown.title == column) {
            shown.title = title;
        }
        self
    }

    /// People do not see these columns.
    pub(crate) fn hiding(mut self, columns: &[&str]) -> Self {
        self.view.retain(|shown| !columns.contains(&shown.title));
        self
    }

    /// People see only these columns, in this order.
    pub(crate) fn showing(mut self, columns: &[&str]) -> Self {
        let find = |title: &&str| self.view.iter().find(|shown| shown.title == *title);
        self.view = columns.iter().filter_map(find).copied().collect();
        self
    }

    /// With its shares as bare values.
    pub(crate) fn without_intervals_of_shares(mut self) -> Self {
        for cell in self.columns.iter_mut().flat_map(|column| &mut column.cells) {
            if let Cell::Share(share) = *cell {
                *cell = Cell::Percent(share.map(|share| share.value));
            }
        }
        self
    }

    /// In print, the values of this column become the columns, where that fits.
    pub(crate) fn across(self, column: &'static str) -> Self {
        Self {
            across: Some(column),
            ..self
        }
    }

    pub(crate) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// The view, without its empty columns.
    pub(crate) fn for_people(&self) -> Self {
        let cells = |shown: &ShownColumn| &self.columns[shown.place].cells;
        let mut view = self.view.clone();
        view.retain(|shown| cells(shown).iter().any(|cell| cell.value().is_some()));
        let row = |row: usize| {
            let cell = |shown: &ShownColumn| (shown.title, cells(shown)[row].clone());
            view.iter().map(cell).collect()
        };
        Self {
            across: self.across,
            ..Self::new(self.name, &self.caption, (0..self.row_count()).map(row))
        }
    }

    /// The view for print, and a note with the counts that are the same in every row.
    pub(crate) fn to_tabular(&self) -> (Tabular, String) {
        let table = self.for_people();
        let (labels, all_values) = table.columns.split_at(table.label_count());
        let labels = || labels.iter().map(Column::stacked).collect();
        let mut values = Vec::new();
        let mut counts = Vec::new();
        for column in all_values {
            match column.common_count() {
                Some(count) => counts.push(format!("{} {}", column.title, whole(count))),
                None => values.push(column),
            }
        }
        let upright = Tabular {
            labels: labels(),
            values: values
                .iter()
                .flat_map(|column| column.side_by_side())
                .collect(),
        };
        let turned = self.across.and_then(|title| {
            let values = values.iter().map(|column| column.stacked()).collect();
            Tabular {
                labels: labels(),
                values,
            }
            .turned(title)
        });
        let fits = |turned: &Tabular| turned.row_count() > 0 && turned.pages().len() == 1;
        let note = match counts.is_empty() {
            true => String::new(),
            false => format!("Throughout: {}.", counts.join(", ")),
        };
        (turned.filter(fits).unwrap_or(upright), note)
    }

    /// The fewest leading columns that tell the rows apart.
    fn label_count(&self) -> usize {
        let lines: Vec<Vec<String>> = self.lines().skip(1).collect();
        let tells_apart = |&count: &usize| {
            let labels: HashSet<&[String]> = lines.iter().map(|line| &line[..count]).collect();
            labels.len() == lines.len()
        };
        let mut titles = self.columns.iter().map(|column| column.title);
        let across = titles.position(|title| Some(title) == self.across);
        let most = self.columns.len().min(MOST_LABELS);
        (across.unwrap_or(0) + 1..most)
            .find(tells_apart)
            .unwrap_or(most)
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
        let table = self.for_people();
        schedlab_formats::output::text::table(table.lines(), |place| {
            table.columns[place].is_numeric()
        })
    }
}
