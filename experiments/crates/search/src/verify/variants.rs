//! Changes of an instance that move its optimum in a known way.

use std::hash::{DefaultHasher, Hash, Hasher};

use schedlab::{Instance, Job, Objective, Time, Values};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variant {
    Original,
    /// The jobs in another order, which breaks every tie in another way.
    Shuffled,
    /// Releases move by `RELEASE_SHIFT`, and due dates by `DUE_SHIFT`.
    Shifted,
    /// Every time is multiplied by `FACTOR`.
    Scaled,
    /// Time runs backwards, so releases and due dates change places. Only the least Lmax stays the same.
    Mirrored,
}

const RELEASE_SHIFT: Time = -1_000_003;
const DUE_SHIFT: Time = 77_777;
const FACTOR: Time = 7;

impl Variant {
    pub(super) const CHANGED: [Self; 4] =
        [Self::Shuffled, Self::Shifted, Self::Scaled, Self::Mirrored];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Original => "given",
            Self::Shuffled => "shuffled",
            Self::Shifted => "shifted",
            Self::Scaled => "scaled",
            Self::Mirrored => "mirrored",
        }
    }

    /// `None` if the times grow too large, or if positional deadlines would have to be mirrored.
    pub(super) fn of(self, instance: &Instance) -> Option<Instance> {
        let mut jobs = instance.effective_jobs().to_vec();
        match self {
            Self::Original => {}
            Self::Shuffled => jobs.sort_by_cached_key(scrambled),
            Self::Shifted => {
                for job in &mut jobs {
                    job.release += RELEASE_SHIFT;
                    job.due += DUE_SHIFT;
                }
            }
            Self::Scaled => {
                for job in &mut jobs {
                    job.release *= FACTOR;
                    job.processing *= FACTOR;
                    job.due *= FACTOR;
                }
            }
            Self::Mirrored if instance.has_positional_deadlines() => return None,
            Self::Mirrored => {
                for job in &mut jobs {
                    *job = Job::new(-job.due, job.processing, -job.release);
                }
            }
        }
        Instance::new(jobs).ok()
    }

    /// What a cost of the variant, or a bound on it, is for the original. A sum is never shifted or mirrored.
    pub(super) fn original_cost(self, objective: Objective, cost: i64) -> i64 {
        match self {
            Self::Original | Self::Shuffled | Self::Mirrored => cost,
            Self::Shifted => cost - RELEASE_SHIFT + DUE_SHIFT,
            // A bound between two multiples holds for the higher one.
            Self::Scaled if objective.cost_criterion().is_time() => -(-cost).div_euclid(FACTOR),
            Self::Scaled => cost,
        }
    }

    /// `None` if the variant's Cmax says nothing about the original's.
    pub(super) fn original_values(self, objective: Objective, values: Values) -> Option<Values> {
        let cmax = match self {
            Self::Original | Self::Shuffled => values.completion,
            Self::Shifted => values.completion - RELEASE_SHIFT,
            Self::Scaled => values.completion / FACTOR,
            Self::Mirrored => return None,
        };
        Some(Values::new(
            cmax,
            self.original_cost(objective, values.cost),
        ))
    }
}

fn scrambled(job: &Job) -> u64 {
    let mut hasher = DefaultHasher::new();
    job.hash(&mut hasher);
    hasher.finish()
}
