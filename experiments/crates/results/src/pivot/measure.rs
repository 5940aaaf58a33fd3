//! One number of a cell: a statistic of a column, or of a condition.

use polars::prelude::{BooleanChunked, Column, DataFrame, DataType, IntoColumn};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::names;

use super::condition::{Condition, column};
use super::request::{TableRequest, pieces};
use crate::groups::{Groups, Reduction};

/// The columns in which less is better, and those in which more is. In the others no value is best.
const LESS_IS_BETTER: [&str; 17] = [
    "lmax",
    "fmax",
    "total",
    "gap",
    "relative_gap",
    "gap_to_best",
    "gap_to_bound",
    "error_bound",
    "points_missed",
    "epsilon",
    "igd_plus",
    "wall_s",
    "cpu_s",
    "reported_s",
    "work",
    "nodes",
    "peak_bytes",
];
const MORE_IS_BETTER: [&str; 4] = [
    "hypervolume",
    "hypervolume_normalised",
    "lower_bound",
    "certified",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statistic {
    Mean,
    Median,
    Least,
    Most,
    StandardDeviation,
    GeometricMean,
    Count,
    Share,
}

/// The first name of each is the one that is shown.
const STATISTICS: [(Statistic, &[&str]); 8] = [
    (Statistic::Mean, &["mean", "average"]),
    (Statistic::Median, &["median"]),
    (Statistic::Least, &["least", "min"]),
    (Statistic::Most, &["most", "max"]),
    (
        Statistic::StandardDeviation,
        &["standard-deviation", "std", "sd"],
    ),
    (Statistic::GeometricMean, &["geometric-mean", "geomean"]),
    (Statistic::Count, &["count"]),
    (Statistic::Share, &["share"]),
];

impl Statistic {
    fn parse(text: &str) -> Result<Self> {
        let name = text.trim().replace(['_', ' '], "-");
        let found = STATISTICS
            .iter()
            .find(|(_, names)| names.contains(&name.as_str()));
        let valid = STATISTICS.iter().map(|(_, names)| names[0]);
        let unknown = || Error::input(names::unknown("statistic", &excerpt(text), valid));
        found.map(|&(statistic, _)| statistic).ok_or_else(unknown)
    }

    fn name(self) -> &'static str {
        let found = STATISTICS.iter().find(|&&(statistic, _)| statistic == self);
        found.map_or("", |(_, names)| names[0])
    }
}

#[derive(Clone, Debug)]
pub struct Measure {
    pub(super) column: String,
    pub(super) condition: Option<Condition>,
    pub(super) statistic: Statistic,
}

impl Measure {
    /// `schema` has every column of the study.
    pub(super) fn parse_all(request: &TableRequest, schema: &DataFrame) -> Result<Vec<Self>> {
        let statistics = pieces(&request.statistic).into_iter().map(Statistic::parse);
        let statistics: Vec<Statistic> = statistics.collect::<Result<_>>()?;
        let mut values = pieces(&request.value);
        if values.is_empty() {
            values.push("gap");
        }
        let mut measures = Vec::new();
        for value in values {
            if let Some((subject, statistic)) = value.rsplit_once(':') {
                measures.push(Self::new(
                    subject,
                    Some(Statistic::parse(statistic)?),
                    schema,
                )?);
            } else if statistics.is_empty() {
                measures.push(Self::new(value, None, schema)?);
            } else {
                for &statistic in &statistics {
                    measures.push(Self::new(value, Some(statistic), schema)?);
                }
            }
        }
        Ok(measures)
    }

    fn new(subject: &str, statistic: Option<Statistic>, schema: &DataFrame) -> Result<Self> {
        let mut condition = Condition::parse(subject);
        let name = condition
            .as_ref()
            .map_or(subject, |condition| &condition.column);
        let name = name.to_owned();
        let kind = column(schema, &name)?.dtype();
        let is_yes_or_no = condition.is_some() || *kind == DataType::Boolean;
        let usual = if is_yes_or_no {
            Statistic::Share
        } else {
            Statistic::Mean
        };
        let statistic = statistic.unwrap_or(usual);
        if !is_yes_or_no && *kind == DataType::String && statistic != Statistic::Count {
            return Err(Error::input(format!(
                "`{name}` is a text, which has no {}; count it, or give a condition such as status=optimal",
                statistic.name()
            )));
        }
        if !is_yes_or_no && statistic == Statistic::Share {
            condition = Condition::parse(&format!("{name}=0"));
        }
        condition
            .iter()
            .try_for_each(|condition| condition.test(schema).map(drop))?;
        Ok(Self {
            column: name,
            condition,
            statistic,
        })
    }

    /// The column or the condition, as in `gap=0`.
    pub fn subject(&self) -> String {
        self.condition
            .as_ref()
            .map_or_else(|| self.column.clone(), Condition::to_string)
    }

    pub fn statistic_name(&self) -> &'static str {
        self.statistic.name()
    }

    /// Whether people expect it in per cent.
    pub fn is_percentage(&self) -> bool {
        let is_relative = self.column == "relative_gap" && self.condition.is_none();
        self.statistic == Statistic::Share || is_relative && self.statistic != Statistic::Count
    }

    /// `None` if no value is better than another.
    pub fn is_less_better(&self) -> Option<bool> {
        let is_less_better = LESS_IS_BETTER.contains(&self.column.as_str());
        let is_more_better = MORE_IS_BETTER.contains(&self.column.as_str());
        match (&self.condition, self.statistic) {
            (_, Statistic::StandardDeviation) => Some(true),
            (Some(condition), _) => condition.is_success(is_less_better).then_some(false),
            (None, Statistic::Count) => None,
            (None, _) => (is_less_better || is_more_better).then_some(is_less_better),
        }
    }

    /// Its value in each run. A run that came to nothing fails a condition that it has no value for.
    pub(super) fn values(
        &self,
        runs: &DataFrame,
        came_to_nothing: &BooleanChunked,
    ) -> Result<Column> {
        let Some(condition) = &self.condition else {
            let values = column(runs, &self.column)?;
            return Ok(match values.str() {
                Ok(texts) => {
                    BooleanChunked::from_iter(texts.iter().map(|text| text.and(Some(true))))
                        .into_column()
                }
                Err(_) => values.clone(),
            });
        };
        let holds = condition.test(runs)?;
        let pairs = holds.iter().zip(came_to_nothing.iter());
        let or_failed =
            pairs.map(|(holds, failed)| holds.or((failed == Some(true)).then_some(false)));
        Ok(BooleanChunked::from_iter(or_failed).into_column())
    }

    /// As in the report, the extremes are those of single runs, and a median is one of medians.
    pub(super) fn summarise(&self, values: &Column, groups: &Groups) -> Result<Vec<Option<f64>>> {
        let (within_instance, across_instances) = match self.statistic {
            Statistic::Mean | Statistic::Share => (Reduction::Mean, Reduction::Mean),
            Statistic::Median => (Reduction::Median, Reduction::Median),
            Statistic::Least => (Reduction::Least, Reduction::Least),
            Statistic::Most => (Reduction::Most, Reduction::Most),
            Statistic::StandardDeviation => (Reduction::Mean, Reduction::StandardDeviation),
            Statistic::GeometricMean => (Reduction::Mean, Reduction::GeometricMean),
            Statistic::Count if self.condition.is_some() => (Reduction::Mean, Reduction::Sum),
            Statistic::Count => (Reduction::Mean, Reduction::Count),
        };
        groups.reduce(values, within_instance, across_instances)
    }
}
