//! The columns of the four tables, each as one expression. `docs/tables.md` describes them.

use std::collections::{BTreeMap, HashMap};

use polars::prelude::DataFrame;
use schedlab::areas::Area;
use schedlab::{Cost, Values};
use schedlab_base::error::Result;
use schedlab_base::key::Key;
use schedlab_base::units::Amount;
use serde_json::{Map, Value};

use super::forks::avoid_inherited_pool;
use super::frame_builder::{FrameBuilder, ParameterType, Selection};
use super::judge::Verdict;
use super::manifest::Manifest;
use super::record::{self, ImprovementRow, InstanceRow, Record, RunRow};

/// A record with a verdict for each of its runs.
pub(super) struct JudgedRecord {
    pub(super) record: Record,
    pub(super) verdicts: Vec<Verdict>,
}

/// The columns that the tables of one study have.
pub(super) struct Columns {
    has_decimals: bool,
    family_parameters: BTreeMap<String, ParameterType>,
    solver_parameters: BTreeMap<String, ParameterType>,
    /// The parameters in each algorithm's name.
    settings_of_algorithms: HashMap<String, Map<String, Value>>,
}

struct InstanceCells<'a> {
    record: &'a Record,
    instance: &'a InstanceRow,
    parameters: &'a Map<String, Value>,
}

#[derive(Clone, Copy)]
struct RunCells<'a> {
    instance: &'a InstanceRow,
    key: Key,
    run: &'a RunRow,
    verdict: &'a Verdict,
}

/// A schedule's values, with what else its table says of it.
struct PointCells<'a, Extra> {
    instance: &'a InstanceRow,
    run: &'a RunRow,
    values: Values,
    extra: Extra,
}

impl Columns {
    pub(super) fn of(manifest: &Manifest) -> Self {
        avoid_inherited_pool();
        let families = manifest.families.iter();
        let families = families.filter_map(|name| schedlab_generators::by_name(name));
        let mut family_values = manifest.family_parameters.clone();
        for parameter in families.flat_map(|family| family.parameters()) {
            let values = family_values.entry(parameter.name.to_owned()).or_default();
            values.push(record::json_value(parameter.default));
        }
        let with_settings = |name: &String| (name.clone(), record::solver_parameters(name));
        let settings_of_algorithms: HashMap<_, _> =
            manifest.algorithms.iter().map(with_settings).collect();
        let mut solver_values: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (name, value) in settings_of_algorithms.values().flatten() {
            solver_values
                .entry(name.clone())
                .or_default()
                .push(value.clone());
        }
        let with_type = |(name, values): (String, Vec<Value>)| (name, ParameterType::of(&values));
        Self {
            has_decimals: manifest.has_decimals,
            family_parameters: family_values.into_iter().map(with_type).collect(),
            solver_parameters: solver_values.into_iter().map(with_type).collect(),
            settings_of_algorithms,
        }
    }

    fn selection<'a>(&self, wanted: Option<&'a [&'a str]>) -> Selection<'a> {
        Selection {
            has_decimals: self.has_decimals,
            wanted,
        }
    }

    pub(super) fn instances(
        &self,
        records: &[JudgedRecord],
        wanted: Option<&[&str]>,
    ) -> Result<DataFrame> {
        // Neighbours mostly share their setting, whose parameters are then worked out once.
        let has_same_setting = |one: &JudgedRecord, other: &JudgedRecord| {
            let [one, other] = [one, other].map(|judged| &judged.record.instance);
            one.family == other.family
                && one.settings == other.settings
                && one.parameters == other.parameters
        };
        let stretches: Vec<_> = records
            .chunk_by(has_same_setting)
            .map(|stretch| (stretch, stretch[0].record.instance.all_parameters()))
            .collect();
        let mut rows = Vec::with_capacity(records.len());
        for (stretch, parameters) in &stretches {
            rows.extend(stretch.iter().map(|judged| InstanceCells {
                record: &judged.record,
                instance: &judged.record.instance,
                parameters,
            }));
        }
        let mut frame = FrameBuilder::new(&rows, self.selection(wanted));
        frame.text("instance_id", |row| Some(&row.instance.id));
        frame.text("family", |row| Some(row.instance.shown_family()));
        frame.whole("n", |row| Some(row.instance.n));
        frame.whole("seed", |row| row.instance.seed);
        frame.whole("repetition", |row| Some(row.instance.repetition));
        for (name, &kind) in &self.family_parameters {
            frame.parameter(name, kind, |row| row.parameters.get(name));
        }
        frame.text("settings", |row| Some(&row.instance.settings));
        frame.text("file", |row| row.instance.file.as_ref());
        frame.text("areas", |row| Some(&row.instance.areas));
        for &area in Area::ALL {
            let name = format!("in_{}", area.name().replace('-', "_"));
            frame.flag(&name, |row| Some(row.instance.is_in(area)));
        }
        frame.text("beta_min", |row| row.instance.beta_min.as_ref());
        frame.text("beta_max", |row| row.instance.beta_max.as_ref());
        frame.text("objective", |row| Some(row.instance.objective.name()));
        frame.text("cost", |row| {
            row.instance.objective().max_cost().map(Cost::name)
        });
        frame.amount("delivery_offset", |row| {
            Some(row.instance.time(row.instance.delivery_offset))
        });
        frame.whole("decimals", |row| Some(row.instance.decimals));
        frame.whole("cost_decimals", |row| Some(row.instance.cost_decimals));
        frame.whole("position", |row| Some(row.record.position));
        frame.text("key", |row| Some(row.record.key.to_string()));
        frame.text("read_as", |row| row.instance.read_as.as_ref());
        frame.text("notes", |row| row.instance.notes.as_ref());
        frame.amount("distance", |row| {
            Some(row.instance.time(row.instance.distance?))
        });
        frame.amount("longest_job", |row| {
            Some(row.instance.time(row.instance.longest_job?))
        });
        frame.text("fingerprint", |row| {
            Some(format!("{:016x}", row.instance.fingerprint?))
        });
        frame.amount("reference_completion", |row| {
            Some(row.instance.time(row.instance.reference_point?.0))
        });
        frame.amount("reference_cost", |row| {
            Some(row.instance.cost(row.instance.reference_point?.1))
        });
        frame.text("source", |row| Some(&row.instance.family));
        frame.text("label", |row| row.instance.label.as_ref());
        frame.text("own_parameters", |row| {
            let own = Some(&row.instance.parameters).filter(|own| !own.is_empty())?;
            serde_json::to_string(own).ok()
        });
        frame.finish()
    }

    pub(super) fn runs(
        &self,
        records: &[JudgedRecord],
        wanted: Option<&[&str]>,
    ) -> Result<DataFrame> {
        let rows: Vec<RunCells<'_>> = runs_of(records).collect();
        let mut frame = FrameBuilder::new(&rows, self.selection(wanted));
        frame.text("instance_id", |row| Some(&row.instance.id));
        frame.text("family", |row| Some(row.instance.shown_family()));
        frame.whole("n", |row| Some(row.instance.n));
        frame.text("algorithm", |row| Some(&row.run.algorithm));
        frame.text("objective", |row| Some(row.instance.objective.name()));
        frame.text("status", |row| Some(&row.run.status));
        frame.amount("lmax", |row| {
            row.best_cost_if(|cost| cost == Some(Cost::Lateness))
        });
        frame.amount("fmax", |row| row.best_cost_if(|cost| cost.is_some()));
        frame.whole("front_size", |row| Some(row.run.points.len()));
        frame.amount("lower_bound", |row| row.cost(row.run.lower_bound));
        frame.amount("error_bound", |row| row.cost(row.run.error_bound));
        frame.amount("gap", |row| row.cost(row.verdict.gap));
        frame.real("relative_gap", |row| row.verdict.relative_gap);
        frame.whole("points_missed", |row| row.verdict.points_missed);
        frame.real("wall_s", |row| Some(row.run.wall_s));
        frame.real("cpu_s", |row| row.run.cpu_s);
        frame.real("reported_s", |row| row.run.reported_s);
        frame.whole("work", |row| row.run.work);
        frame.whole("nodes", |row| row.run.nodes);
        frame.text("claim", |row| row.run.claim.as_ref());
        frame.text("reason", |row| row.run.reason.as_ref());
        frame.text("contradiction", |row| row.verdict.contradiction.as_ref());
        frame.text("key", |row| Some(row.key.to_string()));
        frame.whole("trial", |row| Some(row.run.trial));
        frame.whole("solver_seed", |row| row.run.solver_seed);
        frame.amount("gap_to_best", |row| row.cost(row.verdict.gap_to_best));
        frame.amount("gap_to_bound", |row| row.cost(row.verdict.gap_to_bound));
        frame.real("epsilon", |row| row.verdict.epsilon);
        frame.real("hypervolume", |row| row.verdict.hypervolume);
        frame.flag("certified", |row| row.run.certified);
        frame.whole("peak_bytes", |row| row.run.peak_bytes);
        frame.whole("threads", |row| row.run.threads);
        frame.text("processor", |row| row.run.processor.as_ref());
        frame.text("build", |row| row.run.build.as_ref());
        frame.text("log", |row| row.run.log.as_ref());
        frame.amount("total", |row| row.best_cost_if(|cost| cost.is_none()));
        frame.real("hypervolume_normalised", |row| {
            row.verdict.hypervolume_normalised
        });
        frame.real("igd_plus", |row| row.verdict.igd_plus);
        frame.whole("evaluations", |row| row.run.evaluations);
        frame.flag("late", |row| Some(row.run.is_late()));
        frame.text("refutation", |row| row.run.refutation());
        frame.text("solver", |row| Some(row.run.solver()));
        for (name, &kind) in &self.solver_parameters {
            frame.parameter(&format!("parameter_{name}"), kind, |row| {
                self.settings_of_algorithms
                    .get(&row.run.algorithm)?
                    .get(name)
            });
        }
        frame.finish()
    }

    pub(super) fn points(&self, records: &[JudgedRecord]) -> Result<DataFrame> {
        let mut rows = Vec::new();
        for RunCells { instance, run, .. } in runs_of(records) {
            rows.extend(run.values().enumerate().map(|(place, values)| PointCells {
                instance,
                run,
                values,
                extra: run.orders.get(place),
            }));
        }
        let mut frame = FrameBuilder::new(&rows, self.selection(None));
        frame.text("instance_id", |row| Some(&row.instance.id));
        frame.text("algorithm", |row| Some(&row.run.algorithm));
        add_values(&mut frame, &["cmax", "lmax", "sumc", "fmax"]);
        frame.text("order", |row| row.extra);
        frame.whole("trial", |row| Some(row.run.trial));
        add_values(&mut frame, &["total"]);
        frame.finish()
    }

    pub(super) fn traces(&self, records: &[JudgedRecord]) -> Result<DataFrame> {
        let mut rows: Vec<PointCells<'_, &ImprovementRow>> = Vec::new();
        for RunCells { instance, run, .. } in runs_of(records) {
            rows.extend(run.improvements.iter().map(|improvement| PointCells {
                instance,
                run,
                values: Values::new(improvement.completion, improvement.cost),
                extra: improvement,
            }));
        }
        let mut frame = FrameBuilder::new(&rows, self.selection(None));
        frame.text("instance_id", |row| Some(&row.instance.id));
        frame.text("algorithm", |row| Some(&row.run.algorithm));
        frame.whole("trial", |row| Some(row.run.trial));
        frame.real("elapsed_s", |row| Some(row.extra.elapsed_s));
        frame.whole("work", |row| row.extra.work);
        add_values(&mut frame, &["cmax", "lmax", "sumc", "fmax"]);
        frame.amount("best", |row| Some(row.instance.cost(row.extra.least_cost)));
        add_values(&mut frame, &["total"]);
        frame.whole("evaluations", |row| row.extra.evaluations);
        frame.finish()
    }
}

impl RunCells<'_> {
    fn cost(&self, scaled: Option<i64>) -> Option<Amount> {
        Some(self.instance.cost(scaled?))
    }

    /// `applies` is asked about the cost whose maximum is minimised, which a sum lacks.
    fn best_cost_if(&self, applies: fn(Option<Cost>) -> bool) -> Option<Amount> {
        let max_cost = self.instance.objective().max_cost();
        self.cost(self.run.best_cost().filter(|_| applies(max_cost)))
    }
}

fn runs_of(records: &[JudgedRecord]) -> impl Iterator<Item = RunCells<'_>> {
    records.iter().flat_map(|judged| {
        let runs = judged.record.runs.iter().zip(&judged.verdicts);
        runs.map(|((key, run), verdict)| RunCells {
            instance: &judged.record.instance,
            key: *key,
            run,
            verdict,
        })
    })
}

/// A column for each of these criteria, which is null where the objective has no such criterion.
fn add_values<Extra>(frame: &mut FrameBuilder<'_, PointCells<'_, Extra>>, criteria: &[&str]) {
    for &name in criteria {
        frame.amount(name, |row| {
            let [completion_name, cost_name] = row.instance.objective().value_names();
            if name == completion_name {
                Some(row.instance.time(row.values.completion))
            } else {
                (name == cost_name).then(|| row.instance.cost(row.values.cost))
            }
        });
    }
}
