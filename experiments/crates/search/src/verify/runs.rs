//! The runs on one larger instance and its variants, and whether they contradict each other.

use schedlab::{Instance, Objective, Options, Outcome, Problem, Status, Values, algorithms};

use super::disagreement::sum_for;
use super::variants::Variant;
use crate::comparison::{built_in, front_text, values};

const ALGORITHMS_FOR_LATENESS: [&str; 2] = ["exact", "lazarev"];

pub(super) struct Run {
    algorithm: &'static str,
    pub variant: Variant,
    pub objective: Objective,
    pub outcome: Outcome,
}

impl Run {
    fn new(
        algorithm: &'static str,
        variant: Variant,
        instance: &Instance,
        objective: Objective,
        options: &Options,
    ) -> Result<Self, String> {
        let failed = |cause: String| {
            format!(
                "{algorithm} failed on the {} instance: {cause}",
                variant.name()
            )
        };
        let problem =
            Problem::new(instance, objective).map_err(|cause| failed(cause.to_string()))?;
        let outcome = schedlab_base::panics::caught(|| {
            schedlab::solve(built_in(algorithm), &problem, options)
        })
        .map_err(failed)?;
        if outcome.status == Status::Failed {
            return Err(failed(outcome.reason.unwrap_or_default()));
        }
        Ok(Self {
            algorithm,
            variant,
            objective,
            outcome,
        })
    }

    pub(super) fn is_proof(&self) -> bool {
        self.outcome.status == Status::Optimal
    }

    pub(super) fn name(&self) -> String {
        format!(
            "{} for {} on the {} instance",
            self.algorithm,
            self.objective,
            self.variant.name()
        )
    }

    /// In the original's terms.
    pub(super) fn points(&self) -> Vec<Values> {
        values(&self.outcome)
            .into_iter()
            .filter_map(|values| self.variant.original_values(self.objective, values))
            .collect()
    }

    /// What `other` has found although this run has ruled it out.
    fn contradiction(&self, other: &Self) -> Option<String> {
        let bound = self
            .variant
            .original_cost(self.objective, self.outcome.lower_bound?);
        let reached = other
            .variant
            .original_cost(other.objective, other.outcome.best_cost()?);
        if reached < bound {
            return Some(format!(
                "{} rules out a value below {bound}, but {} reaches {reached}",
                self.name(),
                other.name()
            ));
        }
        if !self.is_proof() || !self.objective.is_front() {
            return None;
        }
        let front = self.points();
        let is_covered = |point: &Values| {
            let no_later =
                &front[..front.partition_point(|kept| kept.completion <= point.completion)];
            no_later.last().is_some_and(|kept| kept.covers(*point))
        };
        let missed = other
            .points()
            .into_iter()
            .find(|point| !is_covered(point))?;
        Some(format!(
            "{} proves the front {}, but {} finds {}",
            self.name(),
            front_text(&front),
            other.name(),
            front_text(&[missed])
        ))
    }
}

/// The `runs` must share the criterion of their costs.
pub(super) fn contradiction(runs: &[Run]) -> Option<String> {
    runs.iter()
        .find_map(|run| runs.iter().find_map(|other| run.contradiction(other)))
}

/// An algorithm goes on to the variants with the stronger objective that it proves on the given instance.
pub(super) fn runs_for_lateness(
    instance: &Instance,
    options: &Options,
) -> Result<Vec<Run>, String> {
    let changed = Variant::CHANGED.map(|variant| Some((variant, variant.of(instance)?)));
    let mut runs = Vec::new();
    for algorithm in ALGORITHMS_FOR_LATENESS {
        let mut proved = None;
        for objective in [Objective::Lmax, Objective::LmaxCmax] {
            let run = Run::new(algorithm, Variant::Original, instance, objective, options)?;
            let is_cut_off = run.outcome.status == Status::Limit;
            proved = run.is_proof().then_some(objective).or(proved);
            runs.push(run);
            if is_cut_off {
                break;
            }
        }
        let Some(proved) = proved else {
            continue;
        };
        for (variant, changed) in changed.iter().flatten() {
            let objective = if *variant == Variant::Mirrored {
                Objective::Lmax
            } else {
                proved
            };
            runs.push(Run::new(algorithm, *variant, changed, objective, options)?);
        }
    }
    Ok(runs)
}

/// Every algorithm that handles the instance's sum, and `exact` on two variants if it has proved the optimum.
pub(super) fn runs_for_a_sum(instance: &Instance, options: &Options) -> Result<Vec<Run>, String> {
    let objective = sum_for(instance);
    let fits = |instance: &Instance| Problem::new(instance, objective).is_ok();
    let mut runs = Vec::new();
    for algorithm in algorithms::all() {
        if algorithm.supports(objective) && fits(instance) {
            runs.push(Run::new(
                algorithm.name(),
                Variant::Original,
                instance,
                objective,
                options,
            )?);
        }
    }
    if runs
        .iter()
        .any(|run| run.algorithm == "exact" && run.is_proof())
    {
        for variant in [Variant::Shuffled, Variant::Scaled] {
            if let Some(changed) = variant.of(instance).filter(fits) {
                runs.push(Run::new("exact", variant, &changed, objective, options)?);
            }
        }
    }
    Ok(runs)
}
