//! An instance of the plan, made when its turn comes.

use std::borrow::Cow;
use std::sync::Arc;

use schedlab::areas::{Area, beta_interval, distance};
use schedlab::{Instance, Job, Objective, Problem};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape;
use schedlab_base::key::{Key, KeyMaker};
use schedlab_base::units::Units;
use schedlab_formats::input::{Ids, Loaded};
use schedlab_results::indicators::reference_point;
use schedlab_results::tables::record::InstanceRow;

use super::certify::Certifier;
use crate::study::GeneratorProcesses;
use crate::study::files::{content_key, notes_of};
use crate::study::plan::{Plan, Source, Unit};

/// This many jobs are nearly always enough to show that an instance is outside an area.
const SAMPLE_JOBS: usize = 64;

#[derive(Clone)]
pub struct Case {
    jobs: Jobs,
    pub objective: Objective,
    /// What the seeds of its randomised runs are made from.
    pub seed_source: Key,
    pub certifier: Arc<Certifier>,
}

#[derive(Clone)]
enum Jobs {
    Generated(Arc<Loaded>),
    Read {
        file: Arc<Vec<Loaded>>,
        place: usize,
    },
    /// The parameters give no instance at this size and seed, which costs its runs but not the study.
    Impossible(String),
}

impl Case {
    pub fn make(plan: &Plan, unit: Unit) -> Result<Self> {
        let cell = &plan.cells[unit.cell];
        let jobs = match &cell.source {
            Source::Generated(setting) => {
                let made = match setting.own_parameters() {
                    Some(_) => plan.own_jobs(unit)?.into_loaded(setting.family()),
                    None => {
                        let seed = plan.instance_seed(unit, setting);
                        setting.generate(cell.n, seed, &GeneratorProcesses::default())
                    }
                };
                made.map(Arc::new)
                    .map_or_else(Jobs::Impossible, Jobs::Generated)
            }
            Source::File(source) => {
                let file = source.file.instances()?;
                let place = source.place;
                if file.get(place).map(content_key) != Some(source.content) {
                    return Err(Error::failure(format!(
                        "{} changed while the study ran; run it again",
                        source.file.path().display()
                    )));
                }
                Jobs::Read { file, place }
            }
        };
        Ok(Self {
            jobs,
            objective: cell.objective,
            seed_source: plan.seed_source(unit),
            certifier: Arc::default(),
        })
    }

    /// The instance with its ids and units, or why there is none.
    pub fn loaded(&self) -> Result<&Loaded, &str> {
        match &self.jobs {
            Jobs::Generated(loaded) => Ok(loaded),
            Jobs::Read { file, place } => Ok(&file[*place]),
            Jobs::Impossible(cause) => Err(cause),
        }
    }

    pub fn problem(&self) -> Result<Problem<'_>, String> {
        Problem::new(&self.loaded()?.instance, self.objective).map_err(|cause| cause.to_string())
    }

    pub fn units(&self) -> Units {
        self.loaded().map(|loaded| loaded.units).unwrap_or_default()
    }

    /// Job ids separated by spaces, quoted as in a shell where they need it.
    pub fn order_text(&self, order: impl Iterator<Item = usize>) -> String {
        let own_ids = self
            .loaded()
            .ok()
            .map(|loaded| &loaded.ids)
            .filter(|&ids| *ids != Ids::default());
        let id = |job: usize| match own_ids {
            Some(ids) => escape::shell(&ids.get(job)),
            None => (job + 1).to_string(),
        };
        order.map(id).collect::<Vec<_>>().join(" ")
    }

    pub fn describe(&self, plan: &Plan, unit: Unit) -> InstanceRow {
        let cell = &plan.cells[unit.cell];
        let mut row = InstanceRow {
            id: plan.instance_id(unit),
            family: cell.family().to_owned(),
            label: cell.label.as_deref().map(str::to_owned),
            n: cell.n as u64,
            repetition: unit.repetition,
            objective: cell.objective,
            cost: cell.objective.cost(),
            decimals: self.units().time_decimals,
            cost_decimals: self.units().cost_decimals(cell.objective),
            ..InstanceRow::default()
        };
        match &cell.source {
            Source::Generated(setting) => {
                row.seed = Some(plan.instance_seed(unit, setting));
                row.settings = setting.text();
                row.parameters = setting.own_parameters().cloned().unwrap_or_default();
            }
            Source::File(source) => {
                row.settings = source.file.reading.as_flags();
                row.file = Some(source.file.name.clone());
            }
        }
        let Ok(loaded) = self.loaded() else {
            return row;
        };
        row.read_as.clone_from(&loaded.read_as);
        row.notes = notes_of(loaded);
        let instance = &loaded.instance;
        let areas = areas(instance);
        let names: Vec<&str> = areas.iter().map(|area| area.name()).collect();
        row.areas = names.join(" ");
        if areas.contains(&Area::Lazarev2016)
            && let Some(beta) = beta_interval(instance)
        {
            row.beta_min = Some(beta.least.to_string());
            row.beta_max = beta.most.map(|most| most.to_string());
        }
        row.delivery_offset = delivery_offset(instance);
        row.distance = Some(distance(instance));
        row.longest_job = instance.jobs().iter().map(|job| job.processing).max();
        row.fingerprint = Some(fingerprint(instance, self.units()));
        row.reference_point = self.problem().ok().as_ref().and_then(reference_point);
        row
    }
}

/// An instance with the same schedules, for a format that cannot say when the machine starts.
pub fn without_start(instance: &Instance) -> Cow<'_, Instance> {
    let start = instance.start();
    if instance.jobs().iter().all(|job| job.release >= start) {
        return Cow::Borrowed(instance);
    }
    let released_at_start = |job: &Job| {
        let mut job = *job;
        job.release = job.release.max(start);
        job
    };
    instance
        .map_jobs(released_at_start)
        .map_or(Cow::Borrowed(instance), Cow::Owned)
}

/// Of the jobs alone, in whatever order they are listed.
fn fingerprint(instance: &Instance, units: Units) -> u64 {
    let mut key = KeyMaker::default();
    key.add(&instance.fingerprint().to_le_bytes());
    key.add(&[units.time_decimals as u8, units.weight_decimals as u8]);
    key.finish().leading_bits(64)
}

/// Any part of a member is a member, so a small sample spares most of the sorting.
fn areas(instance: &Instance) -> Vec<Area> {
    let jobs = instance.jobs();
    let sample = (jobs.len() > 4 * SAMPLE_JOBS)
        .then(|| instance.select_jobs(0..SAMPLE_JOBS).ok())
        .flatten();
    let is_member = |area: &Area| {
        sample
            .iter()
            .chain([instance])
            .all(|instance| area.contains(instance))
    };
    Area::ALL.iter().copied().filter(is_member).collect()
}

/// Counts time from the start and gives the job that is due last a delivery time of 0.
fn delivery_offset(instance: &Instance) -> i64 {
    instance.jobs().iter().map(|job| job.due).max().unwrap_or(0) - instance.start()
}
