//! What is stored of an instance and of a run. Values are scaled integers, as the algorithms saw them.

use schedlab::areas::Area;
use schedlab::{Cost, Objective, Status, Values};
use serde::{Deserialize, Serialize};

use schedlab_base::key::Key;

/// The `family` of an instance that was read from a file.
pub const FILE_FAMILY: &str = "file";

/// Starts the `reason` of an optimal run that the search for its certificate has beaten.
pub const REFUTED: &str = "refuted: ";
/// How the `reason` of a program's run ends if the margin after its time limit gave it a better result.
const LATE: &str = "its best order came after the time limit";

/// An instance with its finished runs.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// Its place among all instances of the study.
    pub position: u64,
    pub key: Key,
    pub instance: InstanceRow,
    pub runs: Vec<(Key, RunRow)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct InstanceRow {
    pub id: String,
    pub family: String,
    pub n: u64,
    pub seed: Option<u64>,
    pub repetition: u64,
    /// The name that the study gives to its group of instances. The report treats it as a family.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Every parameter of a user's own family. Those of a built-in one follow from `settings`.
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    pub parameters: serde_json::Map<String, serde_json::Value>,
    /// The parameters that differ from their defaults, or the flags that the file was read with.
    pub settings: String,
    pub file: Option<String>,
    pub objective: String,
    pub cost: String,
    pub decimals: u32,
    pub cost_decimals: u32,
    /// Added to Lmax, it gives the makespan with delivery times, which is never negative.
    pub delivery_offset: i64,
    /// Names, separated by spaces.
    pub areas: String,
    pub beta_min: Option<String>,
    pub beta_max: Option<String>,
    /// The columns, such as `r p q`, if the file did not name them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_as: Option<String>,
    /// What else the reader assumed or skipped, one sentence a line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<String>,
    /// How far due dates must move for the instance to lie in the short-inversions area.
    /// This and the following are missing from format 1.
    pub distance: Option<i64>,
    pub longest_job: Option<i64>,
    /// Equal for instances with the same jobs, whatever their ids, objectives and repetitions.
    pub fingerprint: Option<u64>,
    /// A point worse than every schedule in both values, from which hypervolumes are measured.
    pub reference_point: Option<(i64, i64)>,
}

impl InstanceRow {
    pub fn objective(&self) -> Objective {
        match Objective::from_name(&self.objective).unwrap_or_default() {
            Objective::SumcFmax(_) => {
                Objective::SumcFmax(Cost::from_name(&self.cost).unwrap_or_default())
            }
            other => other,
        }
    }

    pub fn is_in(&self, area: Area) -> bool {
        self.areas.split(' ').any(|name| name == area.name())
    }

    /// Every parameter of its family with its value; none for a file.
    pub fn recipe(&self) -> Option<schedlab_generators::Recipe> {
        let settings = self
            .settings
            .split(' ')
            .filter_map(|setting| setting.split_once('='));
        schedlab_generators::by_name(&self.family)?
            .recipe(settings)
            .ok()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RunRow {
    pub algorithm: String,
    pub status: String,
    /// What a user's own solver says of its result: `optimal` or `infeasible`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_bound: Option<i64>,
    pub work: Option<u64>,
    pub nodes: Option<u64>,
    /// How many schedules it evaluated, if it counts them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
    pub wall_s: f64,
    pub cpu_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reported_s: Option<f64>,
    /// The two values, by rising first value.
    pub points: Vec<(i64, i64)>,
    /// One for each point, or none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub orders: Vec<String>,
    /// Counted from 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub trial: u32,
    /// Only a randomised algorithm has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solver_seed: Option<u64>,
    /// How many runs went at once.
    pub threads: Option<u32>,
    pub processor: Option<String>,
    /// The commit, with `-dirty` if the sources differed from it.
    pub build: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_bytes: Option<u64>,
    /// Whether a checked certificate proves the result; `None` if none was sought.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified: Option<bool>,
    /// The end of what a user's solver printed beside its replies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub improvements: Vec<ImprovementRow>,
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}

/// A moment at which a run found a schedule that none of its earlier ones covered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "PackedImprovement", into = "PackedImprovement")]
pub struct ImprovementRow {
    pub elapsed_s: f64,
    /// Users' programs count none.
    pub work: Option<u64>,
    pub completion: i64,
    pub cost: i64,
    /// The least cost of the run until then.
    pub least_cost: i64,
    pub evaluations: Option<u64>,
}

/// The journal's short form of an improvement: its fields in their order, with the time in nanoseconds.
#[derive(Serialize, Deserialize)]
struct PackedImprovement(
    u64,
    Option<u64>,
    i64,
    i64,
    i64,
    #[serde(default)] Option<u64>,
);

impl From<ImprovementRow> for PackedImprovement {
    fn from(row: ImprovementRow) -> Self {
        let nanoseconds = (row.elapsed_s * 1e9).round() as u64;
        Self(
            nanoseconds,
            row.work,
            row.completion,
            row.cost,
            row.least_cost,
            row.evaluations,
        )
    }
}

impl From<PackedImprovement> for ImprovementRow {
    fn from(packed: PackedImprovement) -> Self {
        let PackedImprovement(nanoseconds, work, completion, cost, least_cost, evaluations) =
            packed;
        Self {
            elapsed_s: nanoseconds as f64 / 1e9,
            work,
            completion,
            cost,
            least_cost,
            evaluations,
        }
    }
}

impl RunRow {
    pub fn mark_late(&mut self) {
        self.reason = Some(match self.reason.take() {
            Some(reason) => format!("{reason}; {LATE}"),
            None => LATE.to_owned(),
        });
    }

    pub fn is_late(&self) -> bool {
        self.reason
            .as_ref()
            .is_some_and(|reason| reason.ends_with(LATE))
    }

    pub fn status(&self) -> Status {
        Status::from_name(&self.status).unwrap_or(Status::Failed)
    }

    /// Whether the run proved or claims `status`.
    pub fn asserts(&self, status: Status) -> bool {
        self.status == status.name() || self.claim.as_deref() == Some(status.name())
    }

    /// What the search for a certificate found that contradicts the run's optimum.
    pub fn refutation(&self) -> Option<&str> {
        self.reason
            .as_deref()
            .filter(|_| self.certified == Some(false))?
            .strip_prefix(REFUTED)
    }

    pub fn best_cost(&self) -> Option<i64> {
        self.points.last().map(|&(_, cost)| cost)
    }

    /// Whether one of its points is at least as good as `values` in both.
    pub fn covers(&self, values: Values) -> bool {
        let within = self
            .points
            .partition_point(|&(completion, _)| completion <= values.completion);
        within > 0 && self.points[within - 1].1 <= values.cost
    }

    pub fn values(&self) -> impl Iterator<Item = Values> + '_ {
        self.points
            .iter()
            .map(|&(completion, cost)| Values::new(completion, cost))
    }
}
