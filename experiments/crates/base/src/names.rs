//! Looks names up in the registries, and suggests the nearest when one is unknown.

use schedlab::{Algorithm, Cost, Objective};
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

pub fn cost(name: &str) -> Result<Cost, String> {
    Cost::from_name(name)
        .ok_or_else(|| unknown("cost", name, Cost::ALL.iter().map(|cost| cost.name())))
}

/// Only `sumc-fmax` has a choice of cost; elsewhere any but lateness would be silently ignored.
pub fn with_cost(objective: Objective, cost: Option<Cost>) -> Result<Objective, String> {
    match (objective, cost) {
        (Objective::SumcFmax(_), Some(cost)) => Ok(Objective::SumcFmax(cost)),
        (_, None | Some(Cost::Lateness)) => Ok(objective),
        (_, Some(cost)) => Err(format!(
            "the cost `{}` needs the objective sumc-fmax, not {objective}",
            cost.name()
        )),
    }
}

pub fn recipe<'a>(
    family: &'static Family,
    settings: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<Recipe, String> {
    family.recipe(settings).map_err(|error| match error {
        GenerateError::UnknownParameter { name, .. } => {
            let names = family.parameters().iter().map(|parameter| parameter.name);
            unknown(&format!("{} parameter", family.name()), &name, names)
        }
        other => other.to_string(),
    })
}
