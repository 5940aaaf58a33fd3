//! Typed views of the rows of the frame. Values are in the user's units.
//!
//! `docs/tables.md` defines the methods that are named like columns.

use std::sync::Arc;

use polars::prelude::{
    BooleanChunked, Column, DataFrame, DataType, Float64Chunked, PolarsDataType, PolarsResult,
    StringChunked, UInt32Type, UInt64Chunked,
};
use schedlab::Status;

/// The columns that are read row by row. They share their memory with the frame.
pub(crate) struct Columns {
    case: Places,
    instance: Places,
    setting: Places,
    algorithm: Places,
    trial: Places,
    front_size: Places,
    status: Vec<Status>,
    instance_id: StringChunked,
    file: StringChunked,
    n: UInt64Chunked,
    seed: UInt64Chunked,
    solver_seed: UInt64Chunked,
    work: UInt64Chunked,
    evaluations: UInt64Chunked,
    points_missed: UInt64Chunked,
    proved_points: UInt64Chunked,
    has_standing_claim: BooleanChunked,
    has_log: BooleanChunked,
    is_late: BooleanChunked,
    certified: BooleanChunked,
    has_best: BooleanChunked,
    has_optimum: BooleanChunked,
    has_front_bound: BooleanChunked,
    gap: Float64Chunked,
    relative_gap: Float64Chunked,
    gap_to_best: Float64Chunked,
    gap_base: Float64Chunked,
    hypervolume_normalised: Float64Chunked,
    igd_plus: Float64Chunked,
    error_bound: Float64Chunked,
    wall_s: Float64Chunked,
    cpu_s: Float64Chunked,
    reported_s: Float64Chunked,
    distance: Float64Chunked,
    longest_job: Float64Chunked,
}

/// Whole numbers without nulls. They are read so often that they skip Polars' search for a chunk.
struct Places(<UInt32Type as PolarsDataType>::Array);

impl Places {
    fn at(&self, row: usize) -> usize {
        self.0.value(row) as usize
    }
}

/// Gives each column the one type in which it is read. The frame takes that type too, and so keeps no second copy.
struct Caster<'a>(&'a mut DataFrame);

impl Caster<'_> {
    fn cast(&mut self, name: &str, kind: &DataType) -> PolarsResult<Column> {
        let column = self.0.column(name)?.cast(kind)?.rechunk();
        self.0.with_column(column.clone())?;
        Ok(column)
    }

    fn places(&mut self, name: &str) -> PolarsResult<Places> {
        let column = self.cast(name, &DataType::UInt32)?;
        Ok(Places(column.u32()?.downcast_as_array().clone()))
    }

    fn whole(&mut self, name: &str) -> PolarsResult<UInt64Chunked> {
        self.cast(name, &DataType::UInt64)?.u64().cloned()
    }

    fn real(&mut self, name: &str) -> PolarsResult<Float64Chunked> {
        self.cast(name, &DataType::Float64)?.f64().cloned()
    }

    fn flag(&mut self, name: &str) -> PolarsResult<BooleanChunked> {
        self.cast(name, &DataType::Boolean)?.bool().cloned()
    }

    fn text(&mut self, name: &str) -> PolarsResult<StringChunked> {
        self.cast(name, &DataType::String)?.str().cloned()
    }
}

impl Columns {
    pub(crate) fn of(frame: &mut DataFrame) -> PolarsResult<Self> {
        let statuses = frame.drop_in_place("status")?;
        let status =
            |name: Option<&str>| name.and_then(Status::from_name).unwrap_or(Status::Failed);
        let mut frame = Caster(frame);
        Ok(Self {
            case: frame.places("case")?,
            instance: frame.places("instance")?,
            setting: frame.places("setting")?,
            algorithm: frame.places("algorithm_place")?,
            trial: frame.places("trial")?,
            front_size: frame.places("front_size")?,
            status: statuses.str()?.iter().map(status).collect(),
            instance_id: frame.text("instance_id")?,
            file: frame.text("file")?,
            n: frame.whole("n")?,
            seed: frame.whole("seed")?,
            solver_seed: frame.whole("solver_seed")?,
            work: frame.whole("work")?,
            evaluations: frame.whole("evaluations")?,
            points_missed: frame.whole("points_missed")?,
            proved_points: frame.whole("proved_points")?,
            has_standing_claim: frame.flag("has_standing_claim")?,
            has_log: frame.flag("has_log")?,
            is_late: frame.flag("late")?,
            certified: frame.flag("certified")?,
            has_best: frame.flag("has_best")?,
            has_optimum: frame.flag("has_optimum")?,
            has_front_bound: frame.flag("has_front_bound")?,
            gap: frame.real("gap")?,
            relative_gap: frame.real("relative_gap")?,
            gap_to_best: frame.real("gap_to_best")?,
            gap_base: frame.real("gap_base")?,
            hypervolume_normalised: frame.real("hypervolume_normalised")?,
            igd_plus: frame.real("igd_plus")?,
            error_bound: frame.real("error_bound")?,
            wall_s: frame.real("wall_s")?,
            cpu_s: frame.real("cpu_s")?,
            reported_s: frame.real("reported_s")?,
            distance: frame.real("distance")?,
            longest_job: frame.real("longest_job")?,
        })
    }
}

/// A row of the frame.
#[derive(Clone)]
pub struct Run {
    columns: Arc<Columns>,
    row: usize,
}

/// What the runs on one row of `instances.parquet` share: an instance under one objective, in one repetition.
pub struct Case {
    columns: Arc<Columns>,
    /// That of its first run.
    row: usize,
}

impl Run {
    pub(crate) fn new(columns: &Arc<Columns>, row: usize) -> Self {
        let columns = Arc::clone(columns);
        Self { columns, row }
    }

    /// The run in another row of the same frame.
    pub(crate) fn beside(&self, row: usize) -> Self {
        Self::new(&self.columns, row)
    }

    pub(crate) fn row(&self) -> usize {
        self.row
    }

    /// The place of its case in the results.
    pub fn case(&self) -> usize {
        self.columns.case.at(self.row)
    }

    /// The number of its distinct instance.
    pub fn instance(&self) -> usize {
        self.columns.instance.at(self.row)
    }

    /// The place of its setting in the results.
    pub fn setting(&self) -> usize {
        self.columns.setting.at(self.row)
    }

    /// The place of its algorithm in the results.
    pub fn algorithm(&self) -> usize {
        self.columns.algorithm.at(self.row)
    }

    pub fn trial(&self) -> usize {
        self.columns.trial.at(self.row)
    }

    pub fn solver_seed(&self) -> Option<u64> {
        self.columns.solver_seed.get(self.row)
    }

    pub fn status(&self) -> Status {
        self.columns.status[self.row]
    }

    pub fn front_size(&self) -> usize {
        self.columns.front_size.at(self.row)
    }

    pub fn has_schedule(&self) -> bool {
        self.front_size() > 0
    }

    /// It was to find a schedule, and found none.
    pub fn came_to_nothing(&self) -> bool {
        !self.has_schedule() && matches!(self.status(), Status::Failed | Status::Limit)
    }

    /// It gave a schedule without proving it best.
    pub fn is_unproved(&self) -> bool {
        self.has_schedule() && self.status() != Status::Optimal
    }

    /// It claims to be optimal, and nothing contradicts it.
    pub fn has_standing_claim(&self) -> bool {
        self.columns.has_standing_claim.get(self.row) == Some(true)
    }

    pub fn has_log(&self) -> bool {
        self.columns.has_log.get(self.row) == Some(true)
    }

    /// A program handed in its best order within the margin after its time limit.
    pub fn is_late(&self) -> bool {
        self.columns.is_late.get(self.row) == Some(true)
    }

    pub fn certified(&self) -> Option<bool> {
        self.columns.certified.get(self.row)
    }

    pub fn gap(&self) -> Option<f64> {
        self.columns.gap.get(self.row)
    }

    pub fn relative_gap(&self) -> Option<f64> {
        self.columns.relative_gap.get(self.row)
    }

    pub fn gap_to_best(&self) -> Option<f64> {
        self.columns.gap_to_best.get(self.row)
    }

    /// A gap to the best value, as a share of that value. `None` where the objective has no relative gap,
    /// and for a sum whose best value is 0.
    pub fn relative(&self, gap_to_best: f64) -> Option<f64> {
        let base = self.columns.gap_base.get(self.row)?;
        let share = if gap_to_best == 0.0 {
            0.0
        } else {
            gap_to_best / base
        };
        share.is_finite().then_some(share)
    }

    pub fn relative_gap_to_best(&self) -> Option<f64> {
        self.relative(self.gap_to_best()?)
    }

    pub fn hypervolume_normalised(&self) -> Option<f64> {
        self.columns.hypervolume_normalised.get(self.row)
    }

    pub fn igd_plus(&self) -> Option<f64> {
        self.columns.igd_plus.get(self.row)
    }

    pub fn error_bound(&self) -> Option<f64> {
        self.columns.error_bound.get(self.row)
    }

    pub fn points_missed(&self) -> Option<u64> {
        self.columns.points_missed.get(self.row)
    }

    /// By the wall clock.
    pub fn seconds(&self) -> f64 {
        self.columns.wall_s.get(self.row).unwrap_or(0.0)
    }

    pub fn cpu_seconds(&self) -> Option<f64> {
        self.columns.cpu_s.get(self.row)
    }

    pub fn reported_seconds(&self) -> Option<f64> {
        self.columns.reported_s.get(self.row)
    }

    pub fn evaluations(&self) -> Option<u64> {
        self.columns.evaluations.get(self.row)
    }

    /// 0 for a solver that counts none.
    pub fn work(&self) -> u64 {
        self.columns.work.get(self.row).unwrap_or(0)
    }
}

impl Case {
    pub(crate) fn of(run: &Run) -> Self {
        Self {
            columns: Arc::clone(&run.columns),
            row: run.row,
        }
    }

    pub fn id(&self) -> &str {
        self.columns.instance_id.get(self.row).unwrap_or_default()
    }

    pub fn file(&self) -> Option<&str> {
        self.columns.file.get(self.row)
    }

    pub fn seed(&self) -> Option<u64> {
        self.columns.seed.get(self.row)
    }

    /// The place of its setting in the results.
    pub fn setting(&self) -> usize {
        self.columns.setting.at(self.row)
    }

    pub fn n(&self) -> u64 {
        self.columns.n.get(self.row).unwrap_or(0)
    }

    /// Some run gave a schedule.
    pub fn has_best(&self) -> bool {
        self.columns.has_best.get(self.row) == Some(true)
    }

    /// The least cost is proved.
    pub fn has_optimum(&self) -> bool {
        self.columns.has_optimum.get(self.row) == Some(true)
    }

    /// The size of the proved front, where the objective asks for one.
    pub fn proved_points(&self) -> Option<u64> {
        self.columns.proved_points.get(self.row)
    }

    /// It lies in an area for which a bound on the number of Pareto points is proved.
    pub fn has_front_bound(&self) -> bool {
        self.columns.has_front_bound.get(self.row) == Some(true)
    }

    /// To the short-inversions area.
    pub fn distance(&self) -> Option<f64> {
        self.columns.distance.get(self.row)
    }

    pub fn longest_job(&self) -> Option<f64> {
        self.columns.longest_job.get(self.row)
    }
}
