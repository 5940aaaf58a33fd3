//! What every instance of a search must keep: ranges for the jobs' numbers, and areas.

use std::str::FromStr;

use schedlab::areas::Area;
use schedlab::{Instance, Job, MAX_TIME};

/// No bound of a range lies beyond this, so that no move or sum of a search can overflow.
const LARGEST_BOUND: i64 = 1_000_000_000_000;

/// A number that every job has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Release,
    Processing,
    Due,
    Weight,
    /// d − r − p
    Slack,
}

impl Quantity {
    const ALL: [Self; 5] = [
        Self::Release,
        Self::Processing,
        Self::Due,
        Self::Weight,
        Self::Slack,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Release => "r",
            Self::Processing => "p",
            Self::Due => "d",
            Self::Weight => "w",
            Self::Slack => "slack",
        }
    }

    pub(crate) fn of(self, job: &Job) -> i64 {
        match self {
            Self::Release => job.release,
            Self::Processing => job.processing,
            Self::Due => job.due,
            Self::Weight => job.weight,
            Self::Slack => job.due - job.release - job.processing,
        }
    }

    fn is_common_to(self, jobs: &[Job]) -> bool {
        jobs.iter().all(|job| self.of(job) == self.of(&jobs[0]))
    }
}

/// The values that a user allows for one quantity, written `p=1..100`, `p=1..`, `p=..100` or `r=0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    quantity: Quantity,
    least: Option<i64>,
    most: Option<i64>,
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || {
            "expected a range such as p=1..100, p=1.. or r=0, for r, p, d, w or slack".to_owned()
        };
        let (name, values) = text.split_once('=').ok_or_else(malformed)?;
        let mut quantities = Quantity::ALL.into_iter();
        let quantity = quantities
            .find(|quantity| quantity.name() == name.trim())
            .ok_or_else(malformed)?;
        let bound = |text: &str| match text.trim() {
            "" => Ok(None),
            number => match number.parse::<i64>() {
                Ok(bound) if (-LARGEST_BOUND..=LARGEST_BOUND).contains(&bound) => Ok(Some(bound)),
                _ => Err(format!(
                    "`{number}` is not a whole number between -10^12 and 10^12"
                )),
            },
        };
        let (least, most) = values.split_once("..").unwrap_or((values, values));
        let least = bound(least)?;
        let most = bound(most)?;
        let is_never_negative = [Quantity::Processing, Quantity::Weight].contains(&quantity);
        match (least, most) {
            (None, None) => Err(malformed()),
            (Some(least), Some(most)) if least > most => {
                Err(format!("the range is empty: {least} is more than {most}"))
            }
            _ if is_never_negative && least.or(most) < Some(0) => {
                Err(format!("{} cannot be negative", quantity.name()))
            }
            _ => Ok(Self {
                quantity,
                least,
                most,
            }),
        }
    }
}

/// The values that one quantity may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub least: i64,
    pub most: i64,
    /// All jobs of an instance have the same value.
    is_common: bool,
}

impl Bounds {
    /// Wide enough for the slack of any instance.
    const ANY: Self = Self::new(-3 * MAX_TIME, 3 * MAX_TIME);

    const fn new(least: i64, most: i64) -> Self {
        Self {
            least,
            most,
            is_common: false,
        }
    }

    fn nearest(self, value: i64) -> i64 {
        value.min(self.most).max(self.least)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Assumptions {
    /// In the order of [`Quantity::ALL`].
    bounds: [Bounds; 5],
    pub areas: Vec<Area>,
}

impl Assumptions {
    pub(crate) const NONE: Self = Self {
        bounds: [Bounds::ANY; 5],
        areas: Vec::new(),
    };

    /// Room for one job to be thousands of times longer than another, as worst cases need.
    pub(crate) fn usual(least_length: i64, most_weight: i64) -> Self {
        let time = Bounds::new(0, 100_000);
        let length = Bounds::new(least_length, 10_000);
        let weight = Bounds::new(1, most_weight);
        Self {
            bounds: [time, length, time, weight, Bounds::ANY],
            areas: Vec::new(),
        }
    }

    pub(crate) fn with_negative_due_dates(mut self) -> Self {
        let due = &mut self.bounds[Quantity::Due as usize];
        due.least = -due.most;
        self
    }

    /// All that the `instances` have in common. This is how a family's assumptions are known, also for a
    /// family that a user wrote.
    pub(crate) fn shared_by(instances: &[Instance]) -> Self {
        let bounds = Quantity::ALL.map(|quantity| {
            let jobs = instances.iter().flat_map(Instance::jobs);
            let values = jobs.map(|job| quantity.of(job));
            Bounds {
                least: values.clone().min().unwrap_or(0),
                most: values.max().unwrap_or(0),
                is_common: (instances.iter())
                    .all(|instance| quantity.is_common_to(instance.jobs())),
            }
        });
        let holds_all = |area: &Area| instances.iter().all(|instance| area.contains(instance));
        Self {
            bounds,
            areas: Area::ALL.iter().copied().filter(holds_all).collect(),
        }
    }

    /// Replaces the bounds that `range` gives. One that it leaves open moves if it would be in the way.
    pub(crate) fn set(&mut self, range: Range) {
        let bounds = &mut self.bounds[range.quantity as usize];
        let width = bounds.most - bounds.least;
        bounds.least = range.least.unwrap_or(bounds.least);
        bounds.most = range.most.unwrap_or(bounds.most);
        if range.most.is_none() && bounds.most <= bounds.least {
            bounds.most = bounds.least + width;
        }
        if range.least.is_none() && bounds.most <= bounds.least {
            bounds.least = match range.quantity {
                Quantity::Processing | Quantity::Weight => bounds.most,
                _ => bounds.most - width,
            };
        }
    }

    pub(crate) fn bounds(&self, quantity: Quantity) -> Bounds {
        self.bounds[quantity as usize]
    }

    pub(crate) fn hold_for(&self, instance: &Instance) -> bool {
        let jobs = instance.jobs();
        let is_kept = |quantity: Quantity| {
            let bounds = self.bounds(quantity);
            let is_within = |job| (bounds.least..=bounds.most).contains(&quantity.of(job));
            jobs.iter().all(is_within) && (!bounds.is_common || quantity.is_common_to(jobs))
        };
        Quantity::ALL.into_iter().all(is_kept)
            && self.areas.iter().all(|area| area.contains(instance))
    }

    /// The jobs with each number moved into its range; `None` if they still break an assumption.
    pub(crate) fn fitted(&self, mut jobs: Vec<Job>) -> Option<Instance> {
        for job in &mut jobs {
            job.release = self.bounds(Quantity::Release).nearest(job.release);
            job.processing = self.bounds(Quantity::Processing).nearest(job.processing);
            job.weight = self.bounds(Quantity::Weight).nearest(job.weight);
            let slack = self
                .bounds(Quantity::Slack)
                .nearest(Quantity::Slack.of(job));
            let due = job.release + job.processing + slack;
            job.due = self.bounds(Quantity::Due).nearest(due);
        }
        let instance = Instance::new(jobs).ok()?;
        self.hold_for(&instance).then_some(instance)
    }
}
