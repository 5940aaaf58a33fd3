//! The worst case that was found, in sentences and in JSON.

use schedlab::{Cost, Instance, Objective, Outcome};
use schedlab_base::units::counted;
use serde::{Serialize, Serializer};

use crate::comparison::{front_text, values};
use crate::jobs::job_numbers;
use crate::ratio::{Contest, Measurement};

#[derive(Serialize)]
pub struct Worst {
    /// For a randomised solver, the mean over the fresh seeds.
    pub ratio: f64,
    #[serde(rename = "jobs", serialize_with = "as_jobs")]
    pub instance: Instance,
    pub algorithm: String,
    /// `None` for the proved optimum.
    pub against: Option<String>,
    #[serde(serialize_with = "as_name")]
    pub objective: Objective,
    /// The f of `sumc-fmax`.
    pub cost: Option<&'static str>,
    /// The solver's answer; if it is randomised, on the seed with the highest ratio.
    #[serde(rename = "values", serialize_with = "as_values")]
    pub outcome: Outcome,
    #[serde(rename = "reference_values", serialize_with = "as_values")]
    pub reference: Outcome,
    /// What is added to Lmax for the delivery-time form; 0 for other costs.
    pub delivery_offset: i64,
    pub proved_ratio: Option<f64>,
    pub work_limit: Option<u64>,
    pub fresh_seeds: Option<FreshSeeds>,
    /// The instances that had a ratio.
    pub tried: u64,
    /// Those that had none, because the solver was worse than a value of 0 or less.
    pub unbounded: u64,
    #[serde(rename = "interrupted")]
    pub was_interrupted: bool,
    /// What the solver is proved to do, if it does worse here.
    pub contradiction: Option<String>,
}

/// How a randomised solver did on seeds that the search had not used.
#[derive(Serialize)]
pub struct FreshSeeds {
    pub count: usize,
    pub lowest_ratio: f64,
    pub highest_ratio: f64,
    pub seed_of_highest: u64,
}

pub(super) fn mean_ratio(measurements: &[Measurement]) -> f64 {
    measurements.iter().map(|run| run.ratio).sum::<f64>() / measurements.len() as f64
}

impl Worst {
    /// All but what is known of the search.
    pub(super) fn new(
        contest: &Contest<'_>,
        instance: Instance,
        mut measurements: Vec<Measurement>,
    ) -> Self {
        let mean = mean_ratio(&measurements);
        let contradiction = measurements
            .iter()
            .find_map(|run| run.contradiction.clone());
        measurements.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
        let count = measurements.len();
        let lowest_ratio = measurements[0].ratio;
        let highest = measurements.swap_remove(count - 1);
        let proved = contest.solver.proved_ratio(contest.objective);
        Self {
            // Rounding must not move the mean of equal ratios.
            ratio: mean.clamp(lowest_ratio, highest.ratio),
            delivery_offset: contest.offsets(&instance).cost,
            instance,
            algorithm: contest.solver.name().to_owned(),
            against: contest.against.map(|other| other.name().to_owned()),
            objective: contest.objective,
            cost: contest.objective.chosen_cost().map(Cost::name),
            proved_ratio: proved
                .map(|proved| f64::from(proved.numerator) / f64::from(proved.denominator)),
            work_limit: contest.work_limit_of(contest.solver),
            fresh_seeds: contest.is_randomised().then_some(FreshSeeds {
                count,
                lowest_ratio,
                highest_ratio: highest.ratio,
                seed_of_highest: highest.seed,
            }),
            outcome: highest.outcome,
            reference: highest.reference,
            tried: 0,
            unbounded: 0,
            was_interrupted: false,
            contradiction,
        }
    }

    pub fn reference_name(&self) -> &str {
        self.against.as_deref().unwrap_or("the optimum")
    }

    pub fn sentences(&self) -> Vec<String> {
        let name = &self.algorithm;
        let reference = self.reference_name();
        let objective = self.objective;
        let tried = counted(self.tried, "instance");
        let mut sentences = vec![if self.ratio > 1.0 {
            format!(
                "For {objective}, {name} is {:.4} times {reference} on these jobs, the worst of {tried}.",
                self.ratio
            )
        } else {
            format!(
                "For {objective}, no instance was found on which {name} is worse than {reference}: tried {tried}."
            )
        }];
        if self.was_interrupted {
            sentences.push("The search was interrupted.".to_owned());
        }
        sentences.extend(self.sentences_on_values());
        if let Some(limit) = self.work_limit {
            sentences.push(format!(
                "Each run of {name} was limited to {}.",
                counted(limit, "step")
            ));
        }
        if self.unbounded > 0 {
            sentences.push(format!(
                "No ratio bounds {name}: on {} that were left out, {reference} was 0 or less and {name} was worse.",
                counted(self.unbounded, "further instance")
            ));
        }
        if let Some(proved) = self.proved_ratio {
            sentences.push(format!("The proved bound is {proved:.4}."));
        }
        if let Some(contradiction) = &self.contradiction {
            sentences.push(format!("This is a contradiction: {contradiction}."));
        }
        sentences
    }

    fn sentences_on_values(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if let Some(seeds) = &self.fresh_seeds {
            sentences.push(format!(
                "That is the mean over {}, whose ratios run from {:.4} to {:.4}. The values below are of seed {}.",
                counted(seeds.count, "fresh seed"),
                seeds.lowest_ratio,
                seeds.highest_ratio,
                seeds.seed_of_highest
            ));
        }
        let [first, second] = self.objective.value_names();
        let is_front = self.objective.is_front();
        let text = |outcome: &Outcome| match outcome.best_cost() {
            Some(cost) if !is_front => cost.to_string(),
            _ => front_text(&values(outcome)),
        };
        let names = if is_front {
            format!("The front of ({first}, {second})")
        } else {
            format!("The {second}")
        };
        sentences.push(format!(
            "{names} is {} for {} and {} for {}.",
            text(&self.outcome),
            self.algorithm,
            text(&self.reference),
            self.reference_name()
        ));
        if is_front {
            sentences.push(
                "The ratio of two fronts is the multiplicative epsilon indicator.".to_owned(),
            );
        }
        if self.delivery_offset != 0 {
            let offset = self.delivery_offset;
            sentences.push(format!("The ratio is taken in the delivery-time form, which adds {offset} to each {second}."));
        }
        sentences
    }
}

fn as_jobs<S: Serializer>(instance: &Instance, serializer: S) -> Result<S::Ok, S::Error> {
    job_numbers(instance).serialize(serializer)
}

fn as_name<S: Serializer>(objective: &Objective, serializer: S) -> Result<S::Ok, S::Error> {
    objective.name().serialize(serializer)
}

fn as_values<S: Serializer>(outcome: &Outcome, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(
        values(outcome)
            .iter()
            .map(|point| [point.completion, point.cost]),
    )
}
