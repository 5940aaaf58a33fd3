//! What is stored of an instance and of a run. Values are scaled integers, as the algorithms saw them.

use schedlab::areas::Area;
use schedlab::{Cost, Objective, Status, Values};
use serde::{Deserialize, Serialize};

use schedlab_base::key::Key;
use schedlab_base::units::Amount;
use serde_json::{Map, Value};

/// The `family` of an instance that was read from a file.
pub const FILE_FAMILY: &str = "file";

/// In format 2, only this start of its `reason` marks a run that the search for its certificate has beaten.
const REFUTED: &str = "refuted: ";
/// In format 2, only this end of its `reason` marks a run as late.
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

impl Record {
    /// The memory that it takes, by which the batches of records are bounded.
    pub(crate) fn approximate_bytes(&self) -> usize {
        let of_run = |(_, run): &(Key, RunRow)| {
            let texts = run.orders.iter().chain(&run.log).map(String::len);
            let lists =
                size_of_val(run.points.as_slice()) + size_of_val(run.improvements.as_slice());
            size_of::<RunRow>() + lists + texts.sum::<usize>()
        };
        size_of::<Self>() + self.runs.iter().map(of_run).sum::<usize>()
    }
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
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub parameters: Map<String, Value>,
    /// The parameters that differ from their defaults, or the flags that the file was read with.
    pub settings: String,
    pub file: Option<String>,
    /// Without its cost; [`Self::objective`] has both.
    #[serde(with = "objective_name")]
    pub objective: Objective,
    #[serde(with = "cost_name")]
    pub cost: Cost,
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
        self.objective
            .with_cost(self.cost)
            .unwrap_or(self.objective)
    }

    /// Its label if it has one, or else its family.
    pub fn shown_family(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.family)
    }

    pub fn time(&self, scaled: i64) -> Amount {
        Amount {
            scaled,
            decimals: self.decimals,
        }
    }

    pub fn cost(&self, scaled: i64) -> Amount {
        Amount {
            scaled,
            decimals: self.cost_decimals,
        }
    }

    /// What a gap to the cost `best` is divided by to make it relative: for Lmax the delivery-time form, and
    /// for a sum that cost itself if it is positive. `sumc-fmax` has no relative gap.
    pub fn gap_base(&self, best: i64) -> Option<i64> {
        let objective = self.objective();
        if objective.has_delivery_time_form() {
            return Some(best.saturating_add(self.delivery_offset));
        }
        (objective.summand().is_some() && best > 0).then_some(best)
    }

    /// Every parameter with its value, of a built-in family or of a user's own; none for a file.
    pub fn all_parameters(&self) -> Map<String, Value> {
        let Some(recipe) = self.recipe() else {
            return self.parameters.clone();
        };
        let settings = recipe.settings();
        settings
            .map(|(parameter, value)| (parameter.name.to_owned(), json_value(value)))
            .collect()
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
    /// Whether a program handed in its best order within the margin after its time limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late: Option<bool>,
    /// What the search for a certificate found that contradicts the run's optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refutation: Option<String>,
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
    /// The algorithm's name without its parameters.
    pub fn solver(&self) -> &str {
        solver_name(&self.algorithm)
    }

    pub fn is_late(&self) -> bool {
        let in_older_format = || {
            self.reason
                .as_ref()
                .is_some_and(|reason| reason.ends_with(LATE))
        };
        self.late.unwrap_or_else(in_older_format)
    }

    pub fn status(&self) -> Status {
        Status::from_name(&self.status).unwrap_or(Status::Failed)
    }

    /// Whether the run proved or claims `status`.
    pub fn asserts(&self, status: Status) -> bool {
        self.status == status.name() || self.claim.as_deref() == Some(status.name())
    }

    pub fn refutation(&self) -> Option<&str> {
        let reason = self
            .reason
            .as_deref()
            .filter(|_| self.certified == Some(false));
        let in_older_format = || reason?.strip_prefix(REFUTED);
        self.refutation.as_deref().or_else(in_older_format)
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

/// Cuts `mine[heat=1,moves=swap]` into the solver's name and its settings. No value holds any of `,=[]`.
fn split_algorithm(algorithm: &str) -> Option<(&str, Vec<(&str, &str)>)> {
    let (solver, settings) = algorithm.strip_suffix(']')?.rsplit_once('[')?;
    let settings = settings.split(',').map(|setting| setting.split_once('='));
    Some((solver, settings.collect::<Option<_>>()?))
}

/// An algorithm's name without its parameters.
pub fn solver_name(algorithm: &str) -> &str {
    split_algorithm(algorithm).map_or(algorithm, |(solver, _)| solver)
}

/// The parameters in an algorithm's name, as numbers and flags where they read as such.
pub fn solver_parameters(algorithm: &str) -> Map<String, Value> {
    let typed = |text: &str| match text.trim_start_matches('+').parse() {
        Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
        _ => Value::from(text),
    };
    let settings = split_algorithm(algorithm)
        .into_iter()
        .flat_map(|(_, settings)| settings);
    settings
        .map(|(name, text)| (name.to_owned(), typed(text)))
        .collect()
}

pub(super) fn json_value(value: schedlab::Value) -> Value {
    match value {
        schedlab::Value::Integer(whole) => whole.into(),
        schedlab::Value::Real(real) => real.into(),
        other => other.to_string().into(),
    }
}

/// Stores a value under its name, and refuses a name that this release does not know.
macro_rules! by_name {
    ($module:ident, $kind:ident) => {
        mod $module {
            use schedlab::$kind;
            use serde::{Deserialize, Deserializer, Serializer, de};

            pub(super) fn serialize<S: Serializer>(
                value: &$kind,
                out: S,
            ) -> Result<S::Ok, S::Error> {
                out.serialize_str(value.name())
            }

            pub(super) fn deserialize<'de, D: Deserializer<'de>>(
                input: D,
            ) -> Result<$kind, D::Error> {
                let name = String::deserialize(input)?;
                let unknown =
                    || de::Error::custom(format!("`{name}` is not known to this release"));
                $kind::from_name(&name).ok_or_else(unknown)
            }
        }
    };
}

by_name!(objective_name, Objective);
by_name!(cost_name, Cost);

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_unknown_objective_is_refused() {
        let read = |name| serde_json::from_value::<InstanceRow>(json!({ "objective": name }));
        assert_eq!(read("tardy-jobs").unwrap().objective().name(), "tardy-jobs");
        assert!(read("total-earliness").is_err());
    }

    #[test]
    fn an_algorithms_name_holds_its_solver_and_parameters() {
        let algorithm = "mine[heat=2.5,moves=swap,warm=true]";
        assert_eq!(solver_name(algorithm), "mine");
        let expected = json!({ "heat": 2.5, "moves": "swap", "warm": true });
        assert_eq!(Value::from(solver_parameters(algorithm)), expected);
        assert_eq!(solver_name("as in [3]"), "as in [3]");
    }
}
