//! Reads the tables in step, one instance at a time.

use std::path::Path;

use super::cursor::Cursor;
use super::manifest::Manifest;
use super::record::{ImprovementRow, InstanceRow, Record, RunRow};
use super::{INSTANCES, POINTS, RUNS, TRACES};
use schedlab_base::error::{Error, Result};
use schedlab_base::key::Key;

pub struct TableReader {
    pub manifest: Manifest,
    with_orders: bool,
    instances: Cursor,
    runs: Cursor,
    points: Cursor,
    /// Format 1 has none.
    traces: Option<Cursor>,
}

pub fn manifest(folder: &Path) -> Result<Manifest> {
    Ok(Cursor::open(&folder.join(RUNS))?.1)
}

impl TableReader {
    pub fn open(folder: &Path, with_orders: bool) -> Result<Self> {
        if !folder.join(RUNS).exists() {
            return Err(Error::input(format!(
                "{} holds no results: it has no {RUNS}",
                folder.display()
            )));
        }
        let (runs, manifest) = Cursor::open(&folder.join(RUNS))?;
        let open_beside = |name| match Cursor::open(&folder.join(name))? {
            (cursor, other) if other.plan_key == manifest.plan_key => Ok(cursor),
            _ => Err(Error::input(format!(
                "{name} and {RUNS} in {} are of different studies",
                folder.display()
            ))),
        };
        let instances = open_beside(INSTANCES)?;
        let points = open_beside(POINTS)?;
        // Scripts written for format 1 copy three tables, and the results are whole without the fourth.
        let has_traces = manifest.format_version >= 2 && folder.join(TRACES).exists();
        let traces = has_traces.then(|| open_beside(TRACES)).transpose()?;
        Ok(Self {
            manifest,
            with_orders,
            instances,
            runs,
            points,
            traces,
        })
    }

    pub fn next_record(&mut self) -> Result<Option<Record>> {
        if self.instances.has_ended() {
            let mut others = [&self.runs, &self.points].into_iter().chain(&self.traces);
            let stray = others.find(|cursor| !cursor.has_ended());
            return stray.map_or(Ok(None), |cursor| {
                Err(cursor.fault("it is out of step with the instances"))
            });
        }
        let mut record = instance(&self.instances)?;
        self.instances.advance();
        let mut front_sizes = Vec::new();
        while is_on(&self.runs, &record)? {
            record.runs.push((key(&self.runs)?, run(&self.runs)?));
            front_sizes.push(self.runs.required::<usize>("front_size", Cursor::whole)?);
            self.runs.advance();
        }
        let mut place = 0;
        while is_on(&self.points, &record)? {
            let run = owner(&self.points, &mut record, &mut place)?;
            run.points.push(values(&self.points)?);
            if self.with_orders {
                run.orders.extend(self.points.text("order")?);
            }
            self.points.advance();
        }
        if !record
            .runs
            .iter()
            .map(|(_, run)| run.points.len())
            .eq(front_sizes)
        {
            return Err(self
                .points
                .fault("the points do not match the runs' front sizes"));
        }
        if let Some(traces) = &mut self.traces {
            while is_on(traces, &record)? {
                owner(traces, &mut record, &mut place)?
                    .improvements
                    .push(improvement(traces)?);
                traces.advance();
            }
        }
        Ok(Some(record))
    }
}

fn is_on(cursor: &Cursor, record: &Record) -> Result<bool> {
    Ok(!cursor.has_ended() && cursor.borrowed("instance_id")? == Some(&record.instance.id))
}

/// The run that the cursor's row belongs to. Rows come in the runs' order, so the search starts at `place`.
fn owner<'a>(cursor: &Cursor, record: &'a mut Record, place: &mut usize) -> Result<&'a mut RunRow> {
    let algorithm = cursor.borrowed("algorithm")?;
    let trial = cursor.whole("trial")?.unwrap_or(0);
    let is_owner = |run: &RunRow| algorithm == Some(&run.algorithm) && run.trial == trial;
    let mut places = (*place..record.runs.len()).chain(0..*place);
    *place = places
        .find(|&place| is_owner(&record.runs[place].1))
        .ok_or_else(|| cursor.fault("it belongs to no run"))?;
    Ok(&mut record.runs[*place].1)
}

fn key(cursor: &Cursor) -> Result<Key> {
    let key = cursor.borrowed("key")?.and_then(|text| text.parse().ok());
    key.ok_or_else(|| cursor.fault("the key is damaged"))
}

fn instance(cursor: &Cursor) -> Result<Record> {
    let fingerprint = cursor.borrowed("fingerprint")?;
    let instance = InstanceRow {
        id: cursor.required("instance_id", Cursor::text)?,
        family: cursor.required("family", Cursor::text)?,
        n: cursor.required("n", Cursor::whole)?,
        seed: cursor.whole("seed")?,
        repetition: cursor.required("repetition", Cursor::whole)?,
        settings: cursor.required("settings", Cursor::text)?,
        file: cursor.text("file")?,
        objective: cursor.required("objective", Cursor::text)?,
        cost: cursor.required("cost", Cursor::text)?,
        decimals: cursor.required::<u8>("decimals", Cursor::whole)?.into(),
        cost_decimals: cursor
            .required::<u8>("cost_decimals", Cursor::whole)?
            .into(),
        delivery_offset: cursor.required("delivery_offset", Cursor::whole)?,
        areas: cursor.required("areas", Cursor::text)?,
        beta_min: cursor.text("beta_min")?,
        beta_max: cursor.text("beta_max")?,
        label: None,
        parameters: Default::default(),
        read_as: cursor.text("read_as")?,
        notes: cursor.text("notes")?,
        distance: cursor.whole("distance")?,
        longest_job: cursor.whole("longest_job")?,
        fingerprint: fingerprint.and_then(|text| u64::from_str_radix(text, 16).ok()),
        reference_point: cursor
            .whole("reference_completion")?
            .zip(cursor.whole("reference_cost")?),
    };
    Ok(Record {
        position: cursor.required("position", Cursor::whole)?,
        key: key(cursor)?,
        instance,
        runs: Vec::new(),
    })
}

fn run(cursor: &Cursor) -> Result<RunRow> {
    Ok(RunRow {
        algorithm: cursor.required("algorithm", Cursor::text)?,
        status: cursor.required("status", Cursor::text)?,
        claim: cursor.text("claim")?,
        reason: cursor.text("reason")?,
        lower_bound: cursor.whole("lower_bound")?,
        error_bound: cursor.whole("error_bound")?,
        work: cursor.whole("work")?,
        nodes: cursor.whole("nodes")?,
        evaluations: None,
        wall_s: cursor.required("wall_s", Cursor::real)?,
        cpu_s: cursor.real("cpu_s")?,
        reported_s: cursor.real("reported_s")?,
        trial: cursor.whole("trial")?.unwrap_or(0),
        solver_seed: cursor.whole("solver_seed")?,
        threads: cursor.whole("threads")?,
        processor: cursor.text("processor")?,
        build: cursor.text("build")?,
        peak_bytes: cursor.whole("peak_bytes")?,
        certified: cursor.flag("certified")?,
        log: cursor.text("log")?,
        points: Vec::new(),
        orders: Vec::new(),
        improvements: Vec::new(),
    })
}

/// The completion and the cost, under the names of either kind of objective.
fn values(cursor: &Cursor) -> Result<(i64, i64)> {
    let values = match cursor.whole("cmax")? {
        Some(makespan) => Some(makespan).zip(cursor.whole("lmax")?),
        None => cursor.whole("sumc")?.zip(cursor.whole("fmax")?),
    };
    values.ok_or_else(|| cursor.fault("a value is missing"))
}

fn improvement(cursor: &Cursor) -> Result<ImprovementRow> {
    let (completion, cost) = values(cursor)?;
    Ok(ImprovementRow {
        elapsed_s: cursor.required("elapsed_s", Cursor::real)?,
        work: cursor.whole("work")?,
        completion,
        cost,
        evaluations: None,
        least_cost: cursor.required("best", Cursor::whole)?,
    })
}
