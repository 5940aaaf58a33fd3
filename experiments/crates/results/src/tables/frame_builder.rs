//! Makes a Polars frame of some rows, from one expression for each column.

use polars::prelude::{
    BooleanChunked, Column, DataFrame, Float64Chunked, Int64Chunked, IntoColumn, NewChunkedArray,
    StringChunkedBuilder,
};
use schedlab_base::units::Amount;
use serde_json::Value;

use super::SCALED_SUFFIX;

/// What decides the columns besides the study.
#[derive(Clone, Copy)]
pub(super) struct Selection<'a> {
    /// Amounts are floats, each with an exact companion.
    pub(super) has_decimals: bool,
    /// Only these columns are made; all if there is no list.
    pub(super) wanted: Option<&'a [&'a str]>,
}

/// The narrowest type that holds every value of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ParameterType {
    Whole,
    Real,
    Flag,
    Text,
}

impl ParameterType {
    pub(super) fn of(values: &[Value]) -> Self {
        if values.iter().all(Value::is_i64) {
            Self::Whole
        } else if values.iter().all(Value::is_number) {
            Self::Real
        } else if values.iter().all(Value::is_boolean) {
            Self::Flag
        } else {
            Self::Text
        }
    }
}

pub(super) struct FrameBuilder<'a, Row> {
    rows: &'a [Row],
    selection: Selection<'a>,
    columns: Vec<Column>,
}

impl<'a, Row> FrameBuilder<'a, Row> {
    pub(super) fn new(rows: &'a [Row], selection: Selection<'a>) -> Self {
        Self {
            rows,
            selection,
            columns: Vec::new(),
        }
    }

    fn add<C: IntoColumn>(&mut self, name: &str, make: impl FnOnce(&'a [Row]) -> C) {
        if self
            .selection
            .wanted
            .is_none_or(|wanted| wanted.contains(&name))
        {
            self.columns.push(make(self.rows).into_column());
        }
    }

    // The cells come through `dyn`, so that Polars' generic code is compiled once and not for each column.
    pub(super) fn whole<T: TryInto<i64>>(
        &mut self,
        name: &str,
        cell: impl Fn(&'a Row) -> Option<T>,
    ) {
        let narrow = |value: T| value.try_into().unwrap_or(i64::MAX);
        let cell: &dyn Fn(&'a Row) -> Option<i64> = &|row| cell(row).map(narrow);
        self.add_wholes(name, cell);
    }

    fn add_wholes(&mut self, name: &str, cell: &dyn Fn(&'a Row) -> Option<i64>) {
        self.add(name, |rows| {
            Int64Chunked::from_iter_options(name.into(), rows.iter().map(cell))
        });
    }

    pub(super) fn real(&mut self, name: &str, cell: impl Fn(&'a Row) -> Option<f64>) {
        self.add_reals(name, &cell);
    }

    fn add_reals(&mut self, name: &str, cell: &dyn Fn(&'a Row) -> Option<f64>) {
        self.add(name, |rows| {
            Float64Chunked::from_iter_options(name.into(), rows.iter().map(cell))
        });
    }

    pub(super) fn flag(&mut self, name: &str, cell: impl Fn(&'a Row) -> Option<bool>) {
        self.add(name, |rows| {
            BooleanChunked::from_iter_options(name.into(), rows.iter().map(cell))
        });
    }

    pub(super) fn text<T: AsRef<str>>(&mut self, name: &str, cell: impl Fn(&'a Row) -> Option<T>) {
        self.add(name, |rows| {
            let mut texts = StringChunkedBuilder::new(name.into(), rows.len());
            for row in rows {
                texts.append_option(cell(row).as_ref().map(T::as_ref));
            }
            texts.finish()
        });
    }

    /// In the user's units. Where those have decimals, a second column keeps the exact scaled integer.
    pub(super) fn amount(&mut self, name: &str, cell: impl Fn(&'a Row) -> Option<Amount>) {
        let scaled = |row| Some(cell(row)?.scaled);
        if self.selection.has_decimals {
            self.real(name, |row| Some(cell(row)?.to_f64()));
            self.whole(&format!("{name}{SCALED_SUFFIX}"), scaled);
        } else {
            self.whole(name, scaled);
        }
    }

    pub(super) fn parameter(
        &mut self,
        name: &str,
        kind: ParameterType,
        cell: impl Fn(&'a Row) -> Option<&'a Value>,
    ) {
        let as_text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        match kind {
            ParameterType::Whole => self.whole(name, |row| cell(row)?.as_i64()),
            ParameterType::Real => self.real(name, |row| cell(row)?.as_f64()),
            ParameterType::Flag => self.flag(name, |row| cell(row)?.as_bool()),
            ParameterType::Text => self.text(name, |row| cell(row).map(as_text)),
        }
    }

    pub(super) fn finish(self) -> schedlab_base::error::Result<DataFrame> {
        DataFrame::new(self.rows.len(), self.columns).map_err(super::polars_failure)
    }
}
