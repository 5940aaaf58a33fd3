//! Looks names up in the registries, and suggests the nearest when one is unknown.

use schedlab::{Algorithm, Cost, Objective, Parameter, SettingError, Settings};
use schedlab_generators::{Family, GenerateError, Recipe};

/// "unknown family `carlir`; did you mean `carlier`? …", with a suggestion only if one is close.
pub fn unknown<'a>(kind: &str, name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    if valid.is_empty() {
        return format!("unknown {kind} `{name}`; there are none");
    }
    let suggestion = nearest(name, valid.iter().copied())
        .map(|nearest| format!("; did you mean `{nearest}`?"))
        .unwrap_or_default();
    let valid = valid.join(", ");
    format!("unknown {kind} `{name}`{suggestion} (valid: {valid})")
}

/// The candidate that `name` is most likely a slip or a shortening of.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    let distance_if_close = |candidate: &'a str| {
        let lower = candidate.to_lowercase();
        let distance = strsim::damerau_levenshtein(&name, &lower);
        let shorter = length.min(lower.chars().count());
        let has_same_start = name.chars().next() == lower.chars().next();
        let allowed = (shorter / 3).max(if has_same_start {
            shorter.min(4) / 2
        } else {
            0
        });
        let is_part = shorter >= 3 && (lower.starts_with(&name) || name.starts_with(&lower));
        (distance <= allowed || is_part).then_some((distance, candidate))
    };
    let close = candidates.filter_map(distance_if_close);
    close
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

pub fn algorithm(name: &str) -> Result<&'static dyn Algorithm, String> {
    let names = schedlab::algorithms::all()
        .iter()
        .map(|algorithm| algorithm.name());
    schedlab::algorithms::by_name(name).ok_or_else(|| unknown("algorithm", name, names))
}

pub fn family(name: &str) -> Result<&'static Family, String> {
    let names = schedlab_generators::all()
        .iter()
        .map(|family| family.name());
    schedlab_generators::by_name(name).ok_or_else(|| unknown("family", name, names))
}

pub fn objective(name: &str) -> Result<Objective, String> {
    let names = Objective::ALL.iter().map(|objective| objective.name());
    Objective::from_name(name).ok_or_else(|| unknown("objective", name, names))
}

/// A cost is one of a maximum, so the name of a sum must not be taken for a slip of it.
pub fn cost(name: &str) -> Result<Cost, String> {
    if let Some(cost) = Cost::from_name(name) {
        return Ok(cost);
    }
    let sums = Objective::ALL
        .iter()
        .filter(|objective| objective.summand().is_some());
    let sum_names = sums.map(|objective| objective.name());
    let cost_names = Cost::ALL.iter().map(|cost| cost.name());
    match nearest(name, cost_names.clone().chain(sum_names)) {
        Some(sum) if Cost::from_name(sum).is_none() => Err(format!(
            "unknown cost `{name}`; `{sum}` is an objective, so give it as the objective and leave the cost out"
        )),
        _ => Err(unknown("cost", name, cost_names)),
    }
}

/// A cost that the objective leaves no choice of is refused, since it would be silently ignored.
pub fn with_cost(objective: Objective, cost: Option<Cost>) -> Result<Objective, String> {
    let Some(cost) = cost.filter(|&cost| cost != objective.cost()) else {
        return Ok(objective);
    };
    objective.with_cost(cost).ok_or_else(|| {
        let name = cost.name();
        let advice = Objective::from_name(&format!("total-{name}"))
            .filter(|&sum| sum != objective)
            .map(|sum| format!("; for its sum, the objective is {sum}"))
            .unwrap_or_default();
        format!("the cost `{name}` needs the objective sumc-fmax, not {objective}{advice}")
    })
}

/// Values for an algorithm's parameters, from `(name, value)` texts.
pub fn settings<'a>(
    algorithm: &dyn Algorithm,
    texts: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<Settings, String> {
    let parameters = algorithm.parameters();
    Settings::parse(parameters, texts).map_err(|error| match error {
        SettingError::Unknown(name) => unknown_parameter(algorithm.name(), &name, parameters),
        other => other.to_string(),
    })
}

fn unknown_parameter(owner: &str, name: &str, parameters: &[Parameter]) -> String {
    let names = parameters.iter().map(|parameter| parameter.name);
    unknown(&format!("{owner} parameter"), name, names)
}

pub fn recipe<'a>(
    family: &'static Family,
    settings: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<Recipe, String> {
    family.recipe(settings).map_err(|error| match error {
        GenerateError::UnknownParameter { name, .. } => {
            unknown_parameter(family.name(), &name, family.parameters())
        }
        other => other.to_string(),
    })
}
