//! The jobs of the user's own families, kept so that `replay` and archives need no generator.

use schedlab::{Instance, Job};
use schedlab_base::units::Units;
use schedlab_formats::input::Loaded;
use serde::{Deserialize, Serialize};

/// No number of 64 bits has more.
const MOST_DECIMALS: u32 = 18;

/// The journal in which a results folder keeps them, each under the key of its instance.
pub const OWN_INSTANCES: &str = "own-instances.txt";

/// One instance. Its numbers are whole: scaled by ten to the power of their decimals.
#[derive(Serialize, Deserialize)]
pub struct KeptJobs {
    start: i64,
    time_decimals: u32,
    weight_decimals: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    jobs: Vec<KeptJob>,
}

#[derive(Serialize, Deserialize)]
struct KeptJob {
    id: String,
    r: i64,
    p: i64,
    d: i64,
    w: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    k: Option<u32>,
}

impl KeptJobs {
    pub fn of(loaded: &Loaded) -> Self {
        let kept = |(place, job): (usize, &Job)| KeptJob {
            id: loaded.ids.get(place).into_owned(),
            r: job.release,
            p: job.processing,
            d: job.due,
            w: job.weight,
            k: job.positional_deadline,
        };
        Self {
            start: loaded.instance.start(),
            time_decimals: loaded.units.time_decimals,
            weight_decimals: loaded.units.weight_decimals,
            read_as: loaded.read_as.clone(),
            notes: loaded.notes.clone(),
            jobs: loaded
                .instance
                .jobs()
                .iter()
                .enumerate()
                .map(kept)
                .collect(),
        }
    }

    pub fn into_loaded(self, name: &str) -> Result<Loaded, String> {
        if self.time_decimals.max(self.weight_decimals) > MOST_DECIMALS {
            return Err(format!(
                "its numbers have more than {MOST_DECIMALS} decimals"
            ));
        }
        let job = |kept: &KeptJob| {
            let mut job = Job::new(kept.r, kept.p, kept.d).with_weight(kept.w);
            job.positional_deadline = kept.k;
            job
        };
        let instance = Instance::new(self.jobs.iter().map(job).collect())
            .and_then(|instance| instance.starting_at(self.start))
            .map_err(|cause| cause.to_string())?;
        let ids = self.jobs.iter().map(|kept| &kept.id).collect();
        let units = Units {
            time_decimals: self.time_decimals,
            weight_decimals: self.weight_decimals,
        };
        let mut loaded = Loaded::new(name.to_owned(), instance, ids, units);
        loaded.read_as = self.read_as;
        loaded.notes = self.notes;
        Ok(loaded)
    }
}
