//! Reads the tables in step, one instance at a time. What was derived from the runs is not read but judged anew.

use std::path::Path;

use polars::prelude::PlSmallStr;
use schedlab::{Cost, Objective};
use schedlab_base::error::{Error, Result};
use schedlab_base::key::Key;

use super::file::StoredTable;
use super::manifest::Manifest;
use super::record::{ImprovementRow, Record, RunRow};
use super::rows::{RowGroup, Rows, set};
use super::{INSTANCES, POINTS, RUNS, TRACES};

pub struct TableReader {
    pub manifest: Manifest,
    instances: Rows<Record>,
    runs: Rows<StoredRun>,
    points: Rows<StoredPoint>,
    /// Format 1 has none.
    traces: Option<Rows<StoredPoint>>,
}

#[derive(Default)]
struct StoredRun {
    instance_id: PlSmallStr,
    key: Key,
    front_size: usize,
    run: RunRow,
}

/// A row of the points or of the traces.
#[derive(Default)]
struct StoredPoint {
    instance_id: PlSmallStr,
    algorithm: PlSmallStr,
    trial: u32,
    completion: Option<i64>,
    cost: Option<i64>,
    order: Option<String>,
    improvement: ImprovementRow,
}

pub fn manifest(folder: &Path) -> Result<Manifest> {
    StoredTable::open(&folder.join(RUNS))?.manifest()
}

impl TableReader {
    pub fn open(folder: &Path, with_orders: bool) -> Result<Self> {
        if !folder.join(RUNS).exists() {
            return Err(Error::input(format!(
                "{} holds no results: it has no {RUNS}",
                folder.display()
            )));
        }
        let runs = StoredTable::open(&folder.join(RUNS))?;
        let manifest = runs.manifest()?;
        let open_beside = |name| {
            let table = StoredTable::open(&folder.join(name))?;
            if table.manifest()?.plan_key == manifest.plan_key {
                return Ok(table);
            }
            Err(Error::input(format!(
                "{name} and {RUNS} in {} are of different studies",
                folder.display()
            )))
        };
        let version = manifest.format_version;
        let instances = open_beside(INSTANCES)?;
        let points = open_beside(POINTS)?;
        // Scripts written for format 1 copy three tables, and the results are whole without the fourth.
        let has_traces = version >= 2 && folder.join(TRACES).exists();
        let traces = has_traces.then(|| open_beside(TRACES)).transpose()?;
        let skipped_column = (!with_orders).then_some("order");
        Ok(Self {
            manifest,
            instances: Rows::new(instances, version, None, decode_instances),
            runs: Rows::new(runs, version, None, decode_runs),
            points: Rows::new(points, version, skipped_column, decode_points),
            traces: traces.map(|traces| Rows::new(traces, version, None, decode_traces)),
        })
    }

    pub fn next_record(&mut self) -> Result<Option<Record>> {
        let Some(mut record) = self.instances.next_if(|_| true)? else {
            self.runs.refuse_further_rows()?;
            self.points.refuse_further_rows()?;
            self.traces
                .iter_mut()
                .try_for_each(Rows::refuse_further_rows)?;
            return Ok(None);
        };
        let mut front_sizes = Vec::new();
        while let Some(stored) = self
            .runs
            .next_if(|run| run.instance_id == record.instance.id)?
        {
            record.runs.push((stored.key, stored.run));
            front_sizes.push(stored.front_size);
        }
        attach(&mut self.points, &mut record, |run, values, point| {
            run.points.push(values);
            run.orders.extend(point.order);
        })?;
        let point_counts = record.runs.iter().map(|(_, run)| run.points.len());
        if !point_counts.eq(front_sizes) {
            return Err(self
                .points
                .fault("the points do not match the runs' front sizes"));
        }
        if let Some(traces) = &mut self.traces {
            attach(traces, &mut record, |run, (completion, cost), point| {
                run.improvements.push(ImprovementRow {
                    completion,
                    cost,
                    ..point.improvement
                });
            })?;
        }
        Ok(Some(record))
    }
}

/// Hands each of the record's rows to the run that it belongs to, with its completion and its cost.
fn attach(
    rows: &mut Rows<StoredPoint>,
    record: &mut Record,
    add: impl Fn(&mut RunRow, (i64, i64), StoredPoint),
) -> Result<()> {
    // Rows come in the runs' order, so each search starts where the last one ended.
    let mut place = 0;
    while let Some(point) = rows.next_if(|point| point.instance_id == record.instance.id)? {
        let is_owner = |run: &RunRow| point.algorithm == run.algorithm && point.trial == run.trial;
        let mut places = (place..record.runs.len()).chain(0..place);
        let owner = places.find(|&place| is_owner(&record.runs[place].1));
        place = owner.ok_or_else(|| rows.fault("it belongs to no run"))?;
        let values = point.completion.zip(point.cost);
        let values = values.ok_or_else(|| rows.fault("a value is missing"))?;
        add(&mut record.runs[place].1, values, point);
    }
    Ok(())
}

fn set_parsed<T>(field: &mut T, parsed: Option<T>) -> Option<()> {
    *field = parsed?;
    Some(())
}

fn decode_instances(group: &mut RowGroup<'_, Record>) -> Result<()> {
    // More decimals than this would make printing an amount take for ever.
    let decimals = |cell: i64| u8::try_from(cell).ok().map(u32::from);
    group.require(&[
        "instance_id",
        "family",
        "n",
        "repetition",
        "settings",
        "objective",
    ])?;
    group.require(&[
        "decimals",
        "cost_decimals",
        "delivery_offset",
        "areas",
        "position",
        "key",
    ])?;
    group.whole("position", &|row, cell| set(&mut row.position, cell))?;
    group.text("key", &|row, cell| {
        set_parsed(&mut row.key, cell.parse().ok())
    })?;
    group.text("instance_id", &|row, cell| set(&mut row.instance.id, cell))?;
    // Before there were labels, `family` was the source.
    group.text("family", &|row, cell| set(&mut row.instance.family, cell))?;
    group.text("source", &|row, cell| set(&mut row.instance.family, cell))?;
    group.text("label", &|row, cell| set(&mut row.instance.label, cell))?;
    group.text("own_parameters", &|row, cell| {
        set_parsed(
            &mut row.instance.parameters,
            serde_json::from_str(cell).ok(),
        )
    })?;
    group.whole("n", &|row, cell| set(&mut row.instance.n, cell))?;
    group.whole("seed", &|row, cell| set(&mut row.instance.seed, cell))?;
    group.whole("repetition", &|row, cell| {
        set(&mut row.instance.repetition, cell)
    })?;
    group.text("settings", &|row, cell| {
        set(&mut row.instance.settings, cell)
    })?;
    group.text("file", &|row, cell| set(&mut row.instance.file, cell))?;
    group.text("objective", &|row, cell| {
        set_parsed(&mut row.instance.objective, Objective::from_name(cell))
    })?;
    group.text("cost", &|row, cell| {
        set_parsed(&mut row.instance.cost, Cost::from_name(cell))
    })?;
    group.whole("decimals", &|row, cell| {
        set_parsed(&mut row.instance.decimals, decimals(cell))
    })?;
    group.whole("cost_decimals", &|row, cell| {
        set_parsed(&mut row.instance.cost_decimals, decimals(cell))
    })?;
    group.whole("delivery_offset", &|row, cell| {
        set(&mut row.instance.delivery_offset, cell)
    })?;
    group.text("areas", &|row, cell| set(&mut row.instance.areas, cell))?;
    group.text("beta_min", &|row, cell| {
        set(&mut row.instance.beta_min, cell)
    })?;
    group.text("beta_max", &|row, cell| {
        set(&mut row.instance.beta_max, cell)
    })?;
    group.text("read_as", &|row, cell| set(&mut row.instance.read_as, cell))?;
    group.text("notes", &|row, cell| set(&mut row.instance.notes, cell))?;
    group.whole("distance", &|row, cell| {
        set(&mut row.instance.distance, cell)
    })?;
    group.whole("longest_job", &|row, cell| {
        set(&mut row.instance.longest_job, cell)
    })?;
    group.text("fingerprint", &|row, cell| {
        set_parsed(
            row.instance.fingerprint.insert(0),
            u64::from_str_radix(cell, 16).ok(),
        )
    })?;
    group.whole("reference_completion", &|row, cell| {
        set(
            &mut row.instance.reference_point.get_or_insert_default().0,
            cell,
        )
    })?;
    group.whole("reference_cost", &|row, cell| {
        set(
            &mut row.instance.reference_point.get_or_insert_default().1,
            cell,
        )
    })
}

fn decode_runs(group: &mut RowGroup<'_, StoredRun>) -> Result<()> {
    group.require(&[
        "instance_id",
        "key",
        "front_size",
        "algorithm",
        "status",
        "wall_s",
    ])?;
    group.text("instance_id", &|row, cell| {
        set_parsed(&mut row.instance_id, Some(cell.into()))
    })?;
    group.text("key", &|row, cell| {
        set_parsed(&mut row.key, cell.parse().ok())
    })?;
    group.whole("front_size", &|row, cell| set(&mut row.front_size, cell))?;
    group.text("algorithm", &|row, cell| set(&mut row.run.algorithm, cell))?;
    group.text("status", &|row, cell| set(&mut row.run.status, cell))?;
    group.text("claim", &|row, cell| set(&mut row.run.claim, cell))?;
    group.text("reason", &|row, cell| set(&mut row.run.reason, cell))?;
    group.whole("lower_bound", &|row, cell| {
        set(&mut row.run.lower_bound, cell)
    })?;
    group.whole("error_bound", &|row, cell| {
        set(&mut row.run.error_bound, cell)
    })?;
    group.whole("work", &|row, cell| set(&mut row.run.work, cell))?;
    group.whole("nodes", &|row, cell| set(&mut row.run.nodes, cell))?;
    group.whole("evaluations", &|row, cell| {
        set(&mut row.run.evaluations, cell)
    })?;
    group.real("wall_s", &|row, cell| set(&mut row.run.wall_s, cell))?;
    group.real("cpu_s", &|row, cell| set(&mut row.run.cpu_s, cell))?;
    group.real("reported_s", &|row, cell| {
        set(&mut row.run.reported_s, cell)
    })?;
    group.whole("trial", &|row, cell| set(&mut row.run.trial, cell))?;
    group.whole("solver_seed", &|row, cell| {
        set(&mut row.run.solver_seed, cell)
    })?;
    group.whole("threads", &|row, cell| set(&mut row.run.threads, cell))?;
    group.text("processor", &|row, cell| set(&mut row.run.processor, cell))?;
    group.text("build", &|row, cell| set(&mut row.run.build, cell))?;
    group.whole("peak_bytes", &|row, cell| {
        set(&mut row.run.peak_bytes, cell)
    })?;
    group.flag("certified", &|row, cell| set(&mut row.run.certified, cell))?;
    group.flag("late", &|row, cell| set(&mut row.run.late, cell))?;
    group.text("refutation", &|row, cell| {
        set(&mut row.run.refutation, cell)
    })?;
    group.text("log", &|row, cell| set(&mut row.run.log, cell))
}

/// What the points and the traces share.
fn decode_values(group: &mut RowGroup<'_, StoredPoint>) -> Result<()> {
    group.require(&["instance_id", "algorithm"])?;
    group.text("instance_id", &|row, cell| {
        set_parsed(&mut row.instance_id, Some(cell.into()))
    })?;
    group.text("algorithm", &|row, cell| {
        set_parsed(&mut row.algorithm, Some(cell.into()))
    })?;
    group.whole("trial", &|row, cell| set(&mut row.trial, cell))?;
    let mut names: Vec<[&str; 2]> = Objective::ALL
        .iter()
        .map(|objective| objective.value_names())
        .collect();
    names.dedup();
    for [completion_name, cost_name] in names {
        group.whole(completion_name, &|row, cell| set(&mut row.completion, cell))?;
        group.whole(cost_name, &|row, cell| set(&mut row.cost, cell))?;
    }
    Ok(())
}

fn decode_points(group: &mut RowGroup<'_, StoredPoint>) -> Result<()> {
    decode_values(group)?;
    group.text("order", &|row, cell| set(&mut row.order, cell))
}

fn decode_traces(group: &mut RowGroup<'_, StoredPoint>) -> Result<()> {
    decode_values(group)?;
    group.require(&["elapsed_s", "best"])?;
    group.real("elapsed_s", &|row, cell| {
        set(&mut row.improvement.elapsed_s, cell)
    })?;
    group.whole("work", &|row, cell| set(&mut row.improvement.work, cell))?;
    group.whole("evaluations", &|row, cell| {
        set(&mut row.improvement.evaluations, cell)
    })?;
    group.whole("best", &|row, cell| {
        set(&mut row.improvement.least_cost, cell)
    })
}
