//! Where an instance stands among the papers' areas.

use schedlab::algorithms::lazarev;
use schedlab::areas::{self, Area, beta_interval};
use schedlab::{Budget, Time};
use serde_json::{Value, json};

use schedlab_formats::input::Loaded;

/// Counting the orders in Ω can take exponential time beyond this many jobs.
const MOST_JOBS_FOR_OMEGA: usize = 30;

/// The ids of the pairs of jobs that keep the instance out of `area`; `None` for a member.
pub fn violation(loaded: &Loaded, area: Area) -> Option<Vec<[String; 2]>> {
    let ids = |(first, second)| [first, second].map(|job| loaded.ids.get(job).into_owned());
    let pairs = area.violation(&loaded.instance)?;
    Some(pairs.into_iter().map(ids).collect())
}

pub fn omega_size(loaded: &Loaded) -> Option<u64> {
    if loaded.instance.jobs().len() > MOST_JOBS_FOR_OMEGA {
        return None;
    }
    let count = lazarev::count_orders(&loaded.instance, &mut Budget::default()).ok()??;
    count.try_into().ok()
}

/// A time in the file's units. Whole numbers stay exact.
pub fn time_as_json(loaded: &Loaded, time: Time) -> Value {
    let amount = loaded.units.time(time);
    let whole = amount.to_string().parse::<i64>();
    whole.map_or_else(|_| amount.to_f64().into(), Value::from)
}

/// The object that `classify --json` prints.
pub fn json(loaded: &Loaded) -> Value {
    let mut members = Vec::new();
    let mut violations = serde_json::Map::new();
    for &area in Area::ALL {
        match violation(loaded, area) {
            None => members.push(area.name()),
            Some(pairs) => drop(violations.insert(area.name().to_owned(), json!(pairs))),
        }
    }
    let beta = beta_interval(&loaded.instance).map(|beta| {
        json!({"min": beta.least.to_string(), "max": beta.most.map(|most| most.to_string())})
    });
    json!({
        "instance": loaded.name,
        "areas": members,
        "beta": beta,
        "violations": violations,
        "omega_size": omega_size(loaded),
        "read_as": loaded.read_as,
        "notes": loaded.notes,
        "distance": time_as_json(loaded, areas::distance(&loaded.instance)),
    })
}
