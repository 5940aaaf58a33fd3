//! Statistics over groups of runs. The unit of each is the distinct instance.
//!
//! Trials and repeats are first reduced to one observation for each instance, and only then summarised.

use polars::prelude::{
    ChunkApply, Column, DataFrame, DataType, GroupBy, GroupPositions, IdxCa, IdxSize, IntoColumn,
    PolarsResult,
};
use schedlab_base::error::Result;

use crate::tables::joined::INSTANCE;
use crate::tables::polars_failure;

/// Each one skips nulls, and is null where it has no value to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Mean,
    Median,
    Least,
    Most,
    Sum,
    /// The number of values, which is never null.
    Count,
    /// Of a sample, so it needs two values.
    StandardDeviation,
    /// Null if a value is negative.
    GeometricMean,
}

impl Reduction {
    fn keeps_a_single_value(self) -> bool {
        matches!(
            self,
            Self::Mean | Self::Median | Self::Least | Self::Most | Self::Sum
        )
    }
}

/// The rows of a frame, grouped by some of its columns in the order in which the groups first appear.
pub struct Groups {
    /// The runs of each observation, that is, of one distinct instance within one group.
    runs_of_observations: GroupPositions,
    observations_of_groups: GroupPositions,
    first_rows: Vec<IdxSize>,
}

impl Groups {
    /// The frame needs the column [`INSTANCE`]. Without keys, all its rows are one group.
    pub fn new(frame: &DataFrame, keys: &[&str]) -> Result<Self> {
        Self::find(frame, keys).map_err(polars_failure)
    }

    fn find(frame: &DataFrame, keys: &[&str]) -> PolarsResult<Self> {
        let others = keys.iter().copied().filter(|&key| key != INSTANCE);
        let runs_of_observations = frame
            .group_by_stable(others.chain([INSTANCE]))?
            .into_groups();
        let first_runs = first_of_each(&runs_of_observations);
        let first_runs = IdxCa::from_vec("first".into(), first_runs);
        let mut observations = frame.select(keys)?.take(&first_runs)?;
        if keys.is_empty() {
            let same_key = Column::new("all".into(), vec![0_u32; first_runs.len()]);
            observations = DataFrame::new(first_runs.len(), vec![same_key])?;
        }
        let by_keys = observations.group_by_stable(observations.get_column_names_owned())?;
        let observations_of_groups = by_keys.into_groups();
        let first_observations = first_of_each(&observations_of_groups).into_iter();
        let first_rows = first_observations.filter_map(|place| first_runs.get(place as usize));
        Ok(Self {
            first_rows: first_rows.collect(),
            runs_of_observations,
            observations_of_groups,
        })
    }

    /// For each group, the row of the frame at which it first appears.
    pub fn first_rows(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.first_rows.iter().map(|&row| row as usize)
    }

    /// One number for each group, from `values`, which has a number or a flag for each row of the frame.
    pub fn reduce(
        &self,
        values: &Column,
        within_instance: Reduction,
        across_instances: Reduction,
    ) -> Result<Vec<Option<f64>>> {
        let numbers = || {
            // Without trials and repeats, each run is an observation as it stands.
            let has_single_runs = self.runs_of_observations.len() == values.len();
            let observations = if has_single_runs && within_instance.keeps_a_single_value() {
                values.clone()
            } else {
                reduce(values, &self.runs_of_observations, within_instance)?
            };
            let summaries = reduce(
                &observations,
                &self.observations_of_groups,
                across_instances,
            )?;
            Ok(summaries.f64()?.iter().collect())
        };
        numbers().map_err(polars_failure)
    }
}

fn first_of_each(groups: &GroupPositions) -> Vec<IdxSize> {
    groups.iter().map(|group| group.first()).collect()
}

#[expect(
    deprecated,
    reason = "its successor, the lazy API, would double the build"
)]
fn reduce(values: &Column, groups: &GroupPositions, reduction: Reduction) -> PolarsResult<Column> {
    let values = values.cast(&DataType::Float64)?;
    let numbers = values.f64()?;
    let aggregate = |column: Column, method: fn(&GroupBy<'_>) -> PolarsResult<DataFrame>| {
        let frame = DataFrame::new(column.len(), vec![column])?;
        let reduced = method(&GroupBy::new(&frame, Vec::new(), groups.clone(), None))?;
        reduced.columns()[0].cast(&DataType::Float64)
    };
    match reduction {
        Reduction::Mean => aggregate(values, |groups| groups.mean()),
        Reduction::Median => aggregate(values, |groups| groups.median()),
        Reduction::Least => aggregate(values, |groups| groups.min()),
        Reduction::Most => aggregate(values, |groups| groups.max()),
        Reduction::StandardDeviation => aggregate(values, |groups| groups.std(1)),
        Reduction::Count => {
            let has_value = values.is_not_null().into_column();
            aggregate(has_value.cast(&DataType::Float64)?, |groups| groups.sum())
        }
        Reduction::Sum => {
            // Polars takes the sum of no values for 0.
            let least = aggregate(values.clone(), |groups| groups.min())?;
            let sums = aggregate(values, |groups| groups.sum())?;
            let pairs = sums.f64()?.iter().zip(least.f64()?.iter());
            let sums: Vec<_> = pairs.map(|(sum, least)| least.and(sum)).collect();
            Ok(Column::new("sum".into(), sums))
        }
        Reduction::GeometricMean => {
            // The logarithm of 0 is clamped, because a compensated sum turns an infinite term into NaN.
            let logarithms = numbers.apply_values(|value| value.ln().clamp(-1e200, f64::MAX));
            let means = aggregate(logarithms.into_column(), |groups| groups.mean())?;
            let power = |mean: Option<f64>| mean.map(f64::exp).filter(|power| !power.is_nan());
            Ok(means.f64()?.apply(power).into_column())
        }
    }
}

#[cfg(test)]
mod tests {
    use polars::df;

    use super::*;

    #[test]
    fn trials_count_as_one_instance_and_nulls_as_none() {
        let frame = df!(
            INSTANCE => [0_u32, 0, 0, 0, 1, 1, 2, 2],
            "algorithm" => ["b", "b", "b", "a", "b", "a", "b", "c"],
            "gap" => [Some(1), Some(1), Some(4), Some(0), Some(8), Some(5), None, None],
        )
        .unwrap();
        let groups = Groups::new(&frame, &["algorithm"]).unwrap();
        assert_eq!(Vec::from_iter(groups.first_rows()), [0, 3, 7]);
        let gaps = frame.column("gap").unwrap();
        let expected = [
            (Reduction::Mean, [Some(5.0), Some(2.5), None]),
            (Reduction::Median, [Some(5.0), Some(2.5), None]),
            (Reduction::Least, [Some(2.0), Some(0.0), None]),
            (Reduction::Most, [Some(8.0), Some(5.0), None]),
            (Reduction::Sum, [Some(10.0), Some(5.0), None]),
            (Reduction::Count, [Some(2.0), Some(2.0), Some(0.0)]),
            (
                Reduction::StandardDeviation,
                [Some(4.243), Some(3.536), None],
            ),
            (Reduction::GeometricMean, [Some(4.0), Some(0.0), None]),
        ];
        for (reduction, expected) in expected {
            let found = groups.reduce(gaps, Reduction::Mean, reduction).unwrap();
            let rounded = |value: f64| (value * 1e3).round() / 1e3;
            let found = Vec::from_iter(found.iter().map(|value| value.map(rounded)));
            assert_eq!(found, expected, "{reduction:?}");
        }
        let whole = Groups::new(&frame, &[]).unwrap();
        let most = whole.reduce(gaps, Reduction::Most, Reduction::Mean);
        assert_eq!(most.unwrap(), [Some(6.0)]);
    }

    #[test]
    fn a_frame_without_rows_has_no_groups() {
        let frame = df!(INSTANCE => [0_u32; 0], "gap" => [0.0; 0]).unwrap();
        for keys in [&[][..], &["gap"]] {
            let groups = Groups::new(&frame, keys).unwrap();
            let gaps = frame.column("gap").unwrap();
            assert_eq!(
                groups
                    .reduce(gaps, Reduction::Mean, Reduction::Sum)
                    .unwrap(),
                []
            );
        }
    }
}
