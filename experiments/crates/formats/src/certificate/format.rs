//! A certificate as JSON, with jobs by their ids and times as whole numbers.

use std::borrow::Cow;
use std::collections::HashMap;

use schedlab::certificate::{self as core, Certificate, Claim, Packing, Packings};
use schedlab::{Instance, Time, Values};
use serde::{Deserialize, Serialize};

use crate::input::Loaded;
use schedlab_base::escape::excerpt;

/// Of a file of certificates. It keeps a refusal quick, and holds about 15 million mentions of jobs.
pub const MOST_BYTES: usize = 128 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a certificate")]
pub(super) struct Document<'a> {
    format: Format,
    pub instance: String,
    /// Every time in the document is a multiple of 10^-decimals, given as that multiple.
    pub decimals: u32,
    pub start: Option<Time>,
    #[serde(with = "ClaimName")]
    claim: Claim,
    lower_bound: Time,
    #[serde(borrow)]
    points: Vec<Point<'a>>,
    #[serde(borrow)]
    refutations: Vec<Refutation<'a>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Format {
    #[serde(rename = "schedlab-certificate-1")]
    First,
    /// Adds the rule `pack`.
    #[serde(rename = "schedlab-certificate-2")]
    Second,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Claim", rename_all = "kebab-case")]
enum ClaimName {
    LowerBound,
    LeastLmax,
    Front,
}

pub fn claim_name(claim: Claim) -> &'static str {
    match claim {
        Claim::LowerBound => "lower-bound",
        Claim::LeastLmax => "least-lmax",
        Claim::Front => "front",
    }
}

#[derive(Serialize, Deserialize)]
struct Id<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a point")]
struct Point<'a> {
    cmax: Time,
    lmax: Time,
    #[serde(borrow)]
    order: Vec<Id<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a refutation")]
struct Refutation<'a> {
    #[serde(borrow)]
    jobs: Vec<Id<'a>>,
    #[serde(borrow)]
    steps: Vec<Step<'a>>,
}

/// A rule's arguments are a list, in the order of the fields of [`core::Step`].
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Step<'a> {
    Overload(Time, Time),
    Cut(#[serde(borrow)] Id<'a>, Time, Time),
    Split(#[serde(borrow)] Id<'a>, Time),
    Position(#[serde(borrow)] Id<'a>, usize, Time),
    /// The walls, and the other jobs with their weights.
    Pack(
        #[serde(borrow)] Vec<Id<'a>>,
        #[serde(borrow)] Vec<(Id<'a>, u32)>,
    ),
}

/// When the machine becomes free, if a job has to wait for that.
pub(super) fn late_start(instance: &Instance) -> Option<Time> {
    let start = instance.start();
    instance
        .jobs()
        .iter()
        .any(|job| job.release < start)
        .then_some(start)
}

impl<'a> Document<'a> {
    pub(super) fn of(loaded: &'a Loaded, certificate: &Certificate, packings: &Packings) -> Self {
        let id = |job: usize| Id(loaded.ids.get(job));
        let ids = |jobs: &[usize]| jobs.iter().copied().map(id).collect();
        let point = |schedule: &core::Schedule| Point {
            cmax: schedule.values.completion,
            lmax: schedule.values.cost,
            order: ids(&schedule.order),
        };
        let step = |step: &core::Step| match *step {
            core::Step::Overload { from, to } => Step::Overload(from, to),
            core::Step::Cut { job, from, to } => Step::Cut(id(job), from, to),
            core::Step::Split { job, time } => Step::Split(id(job), time),
            core::Step::Position { job, count, time } => Step::Position(id(job), count, time),
        };
        let pack = |packing: &Packing| {
            let weights = packing
                .weights
                .iter()
                .map(|&(job, weight)| (id(job), weight));
            Step::Pack(ids(&packing.walls), weights.collect())
        };
        let refutation = |(place, refutation): (usize, &core::Refutation)| Refutation {
            jobs: ids(&refutation.jobs),
            steps: match packings.get(&place) {
                Some(packing) => vec![pack(packing)],
                None => refutation.steps.iter().map(step).collect(),
            },
        };
        Self {
            format: if packings.is_empty() {
                Format::First
            } else {
                Format::Second
            },
            instance: loaded.name.clone(),
            decimals: loaded.units.time_decimals,
            start: late_start(&loaded.instance),
            claim: certificate.claim,
            lower_bound: certificate.lower_bound,
            points: certificate.schedules.iter().map(point).collect(),
            refutations: certificate
                .refutations
                .iter()
                .enumerate()
                .map(refutation)
                .collect(),
        }
    }

    pub(super) fn to_line(&self) -> String {
        serde_json::to_string(self).expect("texts and whole numbers are always JSON") + "\n"
    }

    /// Fails if it names a job that `loaded` does not have.
    pub(super) fn certificate(&self, loaded: &Loaded) -> Result<(Certificate, Packings), String> {
        let job_count = loaded.instance.jobs().len();
        let indices: HashMap<_, _> = (0..job_count)
            .map(|job| (loaded.ids.get(job), job))
            .collect();
        let index = |Id(id): &Id<'_>| {
            let unknown = || {
                format!(
                    "it names job `{}`, which the instance does not have",
                    excerpt(id)
                )
            };
            indices.get(id.as_ref()).copied().ok_or_else(unknown)
        };
        let jobs = |ids: &[Id<'_>]| ids.iter().map(index).collect::<Result<_, String>>();
        let schedule = |point: &Point<'_>| {
            Ok(core::Schedule {
                values: Values::new(point.cmax, point.lmax),
                order: jobs(&point.order)?,
            })
        };
        let step = |step: &Step<'_>| {
            Ok(match *step {
                Step::Overload(from, to) => core::Step::Overload { from, to },
                Step::Cut(ref id, from, to) => core::Step::Cut {
                    job: index(id)?,
                    from,
                    to,
                },
                Step::Split(ref id, time) => core::Step::Split {
                    job: index(id)?,
                    time,
                },
                Step::Position(ref id, count, time) => core::Step::Position {
                    job: index(id)?,
                    count,
                    time,
                },
                Step::Pack(..) => {
                    return Err(
                        "`pack` must be the only step of its refutation, and needs format 2"
                            .to_owned(),
                    );
                }
            })
        };
        let weighted = |(id, weight): &(Id<'_>, u32)| Ok((index(id)?, *weight));
        let mut refutations = Vec::new();
        let mut packings = Packings::new();
        for refutation in &self.refutations {
            let steps = match refutation.steps.as_slice() {
                [Step::Pack(walls, weights)] if self.format == Format::Second => {
                    let packing = Packing {
                        walls: jobs(walls)?,
                        weights: weights
                            .iter()
                            .map(weighted)
                            .collect::<Result<_, String>>()?,
                    };
                    packings.insert(refutations.len(), packing);
                    Vec::new()
                }
                steps => steps.iter().map(step).collect::<Result<_, String>>()?,
            };
            refutations.push(core::Refutation {
                jobs: jobs(&refutation.jobs)?,
                steps,
            });
        }
        let certificate = Certificate {
            claim: self.claim,
            lower_bound: self.lower_bound,
            schedules: self
                .points
                .iter()
                .map(schedule)
                .collect::<Result<_, String>>()?,
            refutations,
        };
        Ok((certificate, packings))
    }
}
