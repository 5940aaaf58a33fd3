//! The runs joined with their instances, as one Polars frame.

use polars::frame::builder::DataFrameBuilder;
use polars::prelude::{Column, DataFrame, IdxCa, IdxSize};
use polars_arrow::array::builder::ShareStrategy;
use schedlab_base::error::Result;

use super::columns::{Columns, JudgedRecord};
use super::judge::{Judgement, judge};
use super::manifest::Manifest;
use super::read::TableReader;
use super::record::Record;
use super::{SCALED_SUFFIX, polars_failure};
use crate::identity::{Identity, Numbering};

/// The column that numbers the distinct instances from 0, as they first appear.
pub const INSTANCE: &str = "instance";

/// So many runs are turned into columns at a time.
const BATCH_RUNS: usize = 1 << 14;
/// A damaged table may claim any number of runs.
const MOST_RESERVED_RUNS: u64 = 1 << 22;

/// Every column of the runs and of the instances, without rows.
pub fn empty_frame(manifest: &Manifest) -> Result<DataFrame> {
    join(&Columns::of(manifest), &[], &[], None)
}

/// Whether every study has such a column, so that no family's parameter can take the name.
pub fn is_fixed_column(name: &str) -> bool {
    let is_known = |frame: DataFrame| frame.get_column_index(name).is_some();
    name.ends_with(SCALED_SUFFIX)
        || name.starts_with("parameter_")
        || empty_frame(&Manifest::default()).is_ok_and(is_known)
}

/// One row for each run, in the tables' order, with [`INSTANCE`] and those of the `wanted` columns that the
/// study has. The judged columns are derived anew, so tables of an older format have them all.
///
/// `visit` sees each record on the way, with its judgement and the number of its distinct instance.
pub fn read_frame(
    tables: &mut TableReader,
    wanted: &[&str],
    mut visit: impl FnMut(&Record, &Judgement<'_>, usize),
) -> Result<DataFrame> {
    let columns = Columns::of(&tables.manifest);
    let empty = join(&columns, &[], &[], Some(wanted))?;
    let mut frame = DataFrameBuilder::new(empty.schema().clone());
    // Growing columns would leave as much memory again behind in the heap.
    frame.reserve(tables.manifest.finished_runs.min(MOST_RESERVED_RUNS) as usize);
    let mut numbering = Numbering::default();
    let mut records = Vec::new();
    let mut instance_numbers = Vec::new();
    let mut has_ended = false;
    while !has_ended {
        if let Some(record) = tables.next_record()? {
            let number = numbering.number(Identity::of(&record.instance));
            let judgement = judge(&record);
            visit(&record, &judgement, number);
            let verdicts = judgement.verdicts;
            instance_numbers.extend(verdicts.iter().map(|_| number as u32));
            records.push(JudgedRecord { record, verdicts });
        } else {
            has_ended = true;
        }
        if has_ended || instance_numbers.len() >= BATCH_RUNS {
            let batch = join(&columns, &records, &instance_numbers, Some(wanted))?;
            frame.extend(&batch, ShareStrategy::Always);
            records.clear();
            instance_numbers.clear();
        }
    }
    Ok(frame.freeze())
}

/// Where both tables have a column of one name, that of the runs counts.
fn join(
    columns: &Columns,
    records: &[JudgedRecord],
    instance_numbers: &[u32],
    wanted: Option<&[&str]>,
) -> Result<DataFrame> {
    let mut runs = columns.runs(records, wanted)?;
    let numbers = Column::new(INSTANCE.into(), instance_numbers);
    runs.with_column(numbers).map_err(polars_failure)?;
    let instances = columns.instances(records, wanted)?;
    let instances = instances.drop_many(runs.get_column_names_owned());
    let owners = records.iter().enumerate();
    let owners =
        owners.flat_map(|(place, judged)| judged.verdicts.iter().map(move |_| place as IdxSize));
    let owners = IdxCa::from_vec("owner".into(), owners.collect());
    let instance_of_each_run = instances.take(&owners).map_err(polars_failure)?;
    runs.hstack(instance_of_each_run.columns())
        .map_err(polars_failure)
}
