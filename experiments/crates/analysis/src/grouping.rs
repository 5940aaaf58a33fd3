//! The statistics of the report's tables: runs in groups, reduced by Polars to distinct instances.
//!
//! A cell of a table is one expression, such as `group.mean("gap")`. The first group that asks has Polars
//! compute the statistic for all groups at once.

use std::cell::RefCell;
use std::collections::HashMap;

use polars::prelude::{
    Column, DataFrame, Float64Chunked, IdxCa, IdxSize, IntoColumn, NewChunkedArray,
};
use schedlab_results::groups::{Groups, Reduction};
use schedlab_results::tables::joined::INSTANCE;

use crate::quantities::Quantity;
use crate::results::{Results, Run};
use crate::selection::Level;
use crate::statistics::{Estimate, wilson};

/// The names of columns are the report's own and not a user's, so a failure of Polars is a fault of the program.
const KNOWN_COLUMNS: &str = "the report asks only for columns of numbers that load.rs reads";

/// A quantity's name, with how it is reduced within an instance and then across instances.
type Request = (&'static str, u8, u8);

pub struct Grouping<'a> {
    selection: Selection<'a>,
    groups: Groups,
    /// For each group by rising keys, its place in Polars' order and its first run.
    order: Vec<(usize, &'a Run)>,
    statistics: RefCell<HashMap<Request, Vec<Option<f64>>>>,
}

/// Some rows of the frame.
struct Selection<'a> {
    results: &'a Results,
    runs: Vec<&'a Run>,
    /// `None` for all rows in their order.
    rows: Option<IdxCa>,
}

#[derive(Clone, Copy)]
pub struct Group<'a> {
    grouping: &'a Grouping<'a>,
    place: usize,
    first: &'a Run,
}

impl<'a> Selection<'a> {
    fn new(results: &'a Results, runs: &[&'a Run]) -> Self {
        let rows = || runs.iter().map(|run| run.row());
        let is_whole = rows().eq(0..results.frame.height());
        Self {
            results,
            runs: runs.to_vec(),
            rows: (!is_whole)
                .then(|| IdxCa::from_vec("row".into(), rows().map(|row| row as IdxSize).collect())),
        }
    }

    fn column(&self, quantity: Quantity) -> Column {
        if let Some(derive) = quantity.derivation {
            return self.derived(quantity.name, &|run| derive(self.results, run));
        }
        let column = self
            .results
            .frame
            .column(quantity.name)
            .expect(KNOWN_COLUMNS);
        match &self.rows {
            Some(rows) => column.take(rows).expect(KNOWN_COLUMNS),
            None => column.clone(),
        }
    }

    fn derived(&self, name: &str, value: &dyn Fn(&Run) -> Option<f64>) -> Column {
        let values = self.runs.iter().map(|run| value(run));
        Float64Chunked::from_iter_options(name.into(), values).into_column()
    }
}

impl<'a> Grouping<'a> {
    /// A group for each combination of the keys' values. Runs that lack one of them are in no group.
    pub fn by(results: &'a Results, runs: &[&'a Run], keys: &[impl Into<Quantity> + Copy]) -> Self {
        let selection = Selection::new(results, runs);
        let keys = keys
            .iter()
            .map(|&key| selection.column(key.into()))
            .collect();
        Self::new(selection, keys)
    }

    /// The same, with further keys after them: the values of `n` or of a family's parameters.
    pub fn by_levels(
        results: &'a Results,
        runs: &[&'a Run],
        keys: &[&'static str],
        factors: &[&str],
    ) -> Self {
        let selection = Selection::new(results, runs);
        let keys = keys.iter().map(|&key| selection.column(key.into()));
        let level = |factor: &&str| {
            selection.derived(&format!("level of {factor}"), &|run| {
                results.level(run, factor)
            })
        };
        let keys = keys.chain(factors.iter().map(level)).collect();
        Self::new(selection, keys)
    }

    fn new(selection: Selection<'a>, keys: Vec<Column>) -> Self {
        let names: Vec<&str> = keys.iter().map(|key| key.name().as_str()).collect();
        let mut columns = keys.clone();
        columns.push(selection.column(INSTANCE.into()));
        let frame = DataFrame::new(selection.runs.len(), columns).expect(KNOWN_COLUMNS);
        let groups = Groups::new(&frame, &names).expect(KNOWN_COLUMNS);
        let mut order = Vec::new();
        for (place, row) in groups.first_rows().enumerate() {
            let level = |key: &Column| Some(Level::new(key.get(row).ok()?.extract()?));
            let levels: Option<Vec<Level>> = keys.iter().map(level).collect();
            order.extend(levels.map(|levels| (levels, place, selection.runs[row])));
        }
        order.sort_by(|a, b| a.0.cmp(&b.0));
        Self {
            order: order
                .into_iter()
                .map(|(_, place, first)| (place, first))
                .collect(),
            selection,
            groups,
            statistics: RefCell::default(),
        }
    }

    /// By rising keys.
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.order.iter().map(|&(place, first)| Group {
            grouping: self,
            place,
            first,
        })
    }
}

impl<'a> Group<'a> {
    /// One of its runs, from which its labels can be read.
    pub fn first(self) -> &'a Run {
        self.first
    }

    fn reduce(
        self,
        quantity: impl Into<Quantity>,
        within_instance: Reduction,
        across_instances: Reduction,
    ) -> Option<f64> {
        let quantity = quantity.into();
        let Grouping {
            selection,
            groups,
            statistics,
            ..
        } = self.grouping;
        let compute = || {
            let values = selection.column(quantity);
            groups
                .reduce(&values, within_instance, across_instances)
                .expect(KNOWN_COLUMNS)
        };
        let request = (quantity.name, within_instance as u8, across_instances as u8);
        statistics
            .borrow_mut()
            .entry(request)
            .or_insert_with(compute)[self.place]
    }

    fn count(
        self,
        quantity: impl Into<Quantity>,
        within_instance: Reduction,
        across_instances: Reduction,
    ) -> usize {
        self.reduce(quantity, within_instance, across_instances)
            .unwrap_or(0.0) as usize
    }

    /// Over the distinct instances, of the mean over each one's runs. For a flag, it is the share of the
    /// instances on which that holds: one on which it holds in 2 trials of 5 counts as 0.4.
    pub fn mean(self, quantity: impl Into<Quantity>) -> Option<f64> {
        self.reduce(quantity, Reduction::Mean, Reduction::Mean)
    }

    /// With Student's interval, which needs two instances.
    pub fn mean_with_interval(self, quantity: impl Into<Quantity> + Copy) -> Option<Estimate> {
        let deviation = self.reduce(quantity, Reduction::Mean, Reduction::StandardDeviation)?;
        let count = self.instances_with(quantity) as f64;
        Estimate::around(self.mean(quantity)?, deviation / count.sqrt(), count - 1.0)
    }

    /// The mean of a flag, with Wilson's interval.
    pub fn share(self, flag: impl Into<Quantity> + Copy) -> Option<Estimate> {
        wilson(self.mean(flag)?, self.instances_with(flag))
    }

    /// Over the distinct instances, of the median over each one's runs.
    pub fn median(self, quantity: impl Into<Quantity>) -> Option<f64> {
        self.reduce(quantity, Reduction::Median, Reduction::Median)
    }

    /// Of any single run.
    pub fn most(self, quantity: impl Into<Quantity>) -> Option<f64> {
        self.reduce(quantity, Reduction::Most, Reduction::Most)
    }

    pub fn instances(self) -> usize {
        self.instances_with(INSTANCE)
    }

    /// The distinct instances on which some run has a value.
    pub fn instances_with(self, quantity: impl Into<Quantity>) -> usize {
        self.count(quantity, Reduction::Mean, Reduction::Count)
    }

    /// The distinct instances on which the flag holds for some run.
    pub fn instances_where(self, flag: impl Into<Quantity>) -> usize {
        self.count(flag, Reduction::Most, Reduction::Sum)
    }

    pub fn runs(self) -> usize {
        self.count(INSTANCE, Reduction::Count, Reduction::Sum)
    }

    pub fn runs_where(self, flag: impl Into<Quantity>) -> usize {
        self.count(flag, Reduction::Sum, Reduction::Sum)
    }
}
