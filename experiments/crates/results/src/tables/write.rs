//! The columns of the tables.

use std::collections::BTreeMap;
use std::path::Path;

use schedlab::areas::Area;
use schedlab::{Cost, Objective, Values};
use schedlab_generators::Value;

use super::judge::{Verdict, judge};
use super::manifest::{FORMAT_VERSION, Manifest};
use super::record::{ImprovementRow, InstanceRow, Record, RunRow};
use super::sheet::Sheet;
use super::{INSTANCES, POINTS, RUNS, TRACES};
use schedlab_base::error::Result;
use schedlab_base::key::Key;

pub struct TableWriter {
    manifest: Manifest,
    /// The parameters of the study's families, each with a value of its kind.
    parameters: BTreeMap<&'static str, Value>,
    area_columns: Vec<String>,
    instances: Sheet,
    runs: Sheet,
    points: Sheet,
    traces: Sheet,
}

impl TableWriter {
    pub fn new(folder: &Path, manifest: &Manifest) -> Result<Self> {
        let families = manifest
            .families
            .iter()
            .filter_map(|name| schedlab_generators::by_name(name));
        let parameters = families.flat_map(|family| family.parameters());
        let sheet = |name| Sheet::new(&folder.join(name), manifest.has_decimals);
        let mut writer = Self {
            manifest: Manifest {
                finished_runs: 0,
                format_version: FORMAT_VERSION,
                ..manifest.clone()
            },
            parameters: parameters
                .map(|parameter| (parameter.name, parameter.default))
                .collect(),
            area_columns: Area::ALL
                .iter()
                .map(|area| format!("in_{}", area.name().replace('-', "_")))
                .collect(),
            instances: sheet(INSTANCES)?,
            runs: sheet(RUNS)?,
            points: sheet(POINTS)?,
            traces: sheet(TRACES)?,
        };
        let declaring_run = RunRow {
            points: vec![(0, 0)],
            improvements: vec![ImprovementRow::default()],
            ..RunRow::default()
        };
        writer.push(&Record {
            runs: vec![(Key::default(), declaring_run)],
            ..Record::default()
        })?;
        writer.manifest.finished_runs = 0;
        Ok(writer)
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        self.push_instance(record)?;
        for ((key, run), verdict) in record.runs.iter().zip(judge(record).verdicts) {
            self.push_run(&record.instance, *key, run, &verdict)?;
            self.push_points(&record.instance, run)?;
            self.push_trace(&record.instance, run)?;
            self.manifest.finished_runs += 1;
        }
        Ok(())
    }

    /// Replaces the tables only once all are written.
    pub fn finish(self) -> Result<()> {
        let metadata = self.manifest.to_metadata();
        let written = [
            self.instances.finish(&metadata)?,
            self.points.finish(&metadata)?,
            self.traces.finish(&metadata)?,
            self.runs.finish(&metadata)?,
        ];
        written.into_iter().try_for_each(|rename| rename())
    }

    fn push_instance(&mut self, record: &Record) -> Result<()> {
        let row = &mut self.instances;
        let instance = &record.instance;
        row.text("instance_id", Some(&instance.id));
        row.text("family", Some(&instance.family));
        row.whole("n", Some(instance.n));
        row.whole("seed", instance.seed);
        row.whole("repetition", Some(instance.repetition));
        let recipe = instance.recipe();
        for (&name, &kind) in &self.parameters {
            let setting = recipe
                .iter()
                .flat_map(|recipe| recipe.settings())
                .find(|(parameter, _)| parameter.name == name);
            match (kind, setting.map(|(_, value)| value)) {
                (_, Some(Value::Integer(whole))) => row.whole(name, Some(whole)),
                (_, Some(Value::Real(real))) => row.real(name, Some(real)),
                (Value::Integer(_), _) => row.whole::<i64>(name, None),
                (Value::Real(_), _) => row.real(name, None),
                (_, value) => row.text(name, value.map(|value| value.to_string()).as_deref()),
            }
        }
        row.text("settings", Some(&instance.settings));
        row.text("file", instance.file.as_deref());
        row.text("areas", Some(&instance.areas));
        for (&area, name) in Area::ALL.iter().zip(&self.area_columns) {
            row.flag(name, Some(instance.is_in(area)));
        }
        row.text("beta_min", instance.beta_min.as_deref());
        row.text("beta_max", instance.beta_max.as_deref());
        row.text("objective", Some(&instance.objective));
        row.text("cost", Some(&instance.cost));
        row.amount(
            "delivery_offset",
            Some(instance.delivery_offset),
            instance.decimals,
        );
        row.whole("decimals", Some(instance.decimals));
        row.whole("cost_decimals", Some(instance.cost_decimals));
        row.whole("position", Some(record.position));
        row.text("key", Some(&record.key.to_string()));
        row.text("read_as", instance.read_as.as_deref());
        row.text("notes", instance.notes.as_deref());
        row.amount("distance", instance.distance, instance.decimals);
        row.amount("longest_job", instance.longest_job, instance.decimals);
        let fingerprint = instance
            .fingerprint
            .map(|fingerprint| format!("{fingerprint:016x}"));
        row.text("fingerprint", fingerprint.as_deref());
        let (completion, cost) = instance.reference_point.unzip();
        row.amount("reference_completion", completion, instance.decimals);
        row.amount("reference_cost", cost, instance.cost_decimals);
        row.end_row()
    }

    fn push_run(
        &mut self,
        instance: &InstanceRow,
        key: Key,
        run: &RunRow,
        verdict: &Verdict,
    ) -> Result<()> {
        let row = &mut self.runs;
        let decimals = instance.cost_decimals;
        row.text("instance_id", Some(&instance.id));
        row.text("family", Some(&instance.family));
        row.whole("n", Some(instance.n));
        row.text("algorithm", Some(&run.algorithm));
        row.text("objective", Some(&instance.objective));
        row.text("status", Some(&run.status));
        row.amount(
            "lmax",
            run.best_cost()
                .filter(|_| instance.objective().cost() == Cost::Lateness),
            decimals,
        );
        row.amount("fmax", run.best_cost(), decimals);
        row.whole("front_size", Some(run.points.len()));
        row.amount("lower_bound", run.lower_bound, decimals);
        row.amount("error_bound", run.error_bound, decimals);
        row.amount("gap", verdict.gap, decimals);
        row.real("relative_gap", verdict.relative_gap);
        row.whole("points_missed", verdict.points_missed);
        row.real("wall_s", Some(run.wall_s));
        row.real("cpu_s", run.cpu_s);
        row.real("reported_s", run.reported_s);
        row.whole("work", run.work);
        row.whole("nodes", run.nodes);
        row.text("claim", run.claim.as_deref());
        row.text("reason", run.reason.as_deref());
        row.text("contradiction", verdict.contradiction.as_deref());
        row.text("key", Some(&key.to_string()));
        row.whole("trial", Some(run.trial));
        row.whole("solver_seed", run.solver_seed);
        row.amount("gap_to_best", verdict.gap_to_best, decimals);
        row.amount("gap_to_bound", verdict.gap_to_bound, decimals);
        row.real("epsilon", verdict.epsilon);
        row.real("hypervolume", verdict.hypervolume);
        row.flag("certified", run.certified);
        row.whole("peak_bytes", run.peak_bytes);
        row.whole("threads", run.threads);
        row.text("processor", run.processor.as_deref());
        row.text("build", run.build.as_deref());
        row.text("log", run.log.as_deref());
        row.end_row()
    }

    fn push_points(&mut self, instance: &InstanceRow, run: &RunRow) -> Result<()> {
        let row = &mut self.points;
        for (place, values) in run.values().enumerate() {
            row.text("instance_id", Some(&instance.id));
            row.text("algorithm", Some(&run.algorithm));
            add_values(row, instance, values);
            row.text("order", run.orders.get(place).map(String::as_str));
            row.whole("trial", Some(run.trial));
            row.end_row()?;
        }
        Ok(())
    }

    fn push_trace(&mut self, instance: &InstanceRow, run: &RunRow) -> Result<()> {
        let row = &mut self.traces;
        for improvement in &run.improvements {
            row.text("instance_id", Some(&instance.id));
            row.text("algorithm", Some(&run.algorithm));
            row.whole("trial", Some(run.trial));
            row.real("elapsed_s", Some(improvement.elapsed_s));
            row.whole("work", improvement.work);
            add_values(
                row,
                instance,
                Values::new(improvement.completion, improvement.cost),
            );
            row.amount("best", Some(improvement.least_cost), instance.cost_decimals);
            row.end_row()?;
        }
        Ok(())
    }
}

/// The pair of columns that does not belong to the instance's objective is null.
fn add_values(row: &mut Sheet, instance: &InstanceRow, values: Values) {
    let is_sum = matches!(instance.objective(), Objective::SumcFmax(_));
    row.amount(
        "cmax",
        (!is_sum).then_some(values.completion),
        instance.decimals,
    );
    row.amount(
        "lmax",
        (!is_sum).then_some(values.cost),
        instance.cost_decimals,
    );
    row.amount(
        "sumc",
        is_sum.then_some(values.completion),
        instance.decimals,
    );
    row.amount(
        "fmax",
        is_sum.then_some(values.cost),
        instance.cost_decimals,
    );
}
