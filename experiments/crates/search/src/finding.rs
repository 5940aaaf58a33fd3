//! What a test says of one instance, and what a search says of all that it tried.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use schedlab::Instance;
use schedlab_base::units::counted;

/// What a test says of one instance.
pub enum Trial {
    /// The statement does not speak of this instance.
    Outside,
    /// A climb moves towards instances with a higher score.
    Held { score: f64 },
    /// With what was found.
    Failed(String),
}

impl Trial {
    /// For a test that gives a climb no direction.
    pub const HELD: Self = Self::Held { score: 0.0 };

    pub fn of(failure: Option<String>) -> Self {
        failure.map_or(Self::HELD, Self::Failed)
    }

    pub(crate) fn failure(self) -> Option<String> {
        match self {
            Self::Failed(found) => Some(found),
            Self::Outside | Self::Held { .. } => None,
        }
    }
}

#[derive(Default)]
pub struct Finding {
    /// Where the instances came from, in a few words.
    pub source: String,
    /// The instances that the test applied to, up to the first counterexample.
    pub tried: u64,
    /// How many of them a climb chose. The others were drawn at random.
    pub climbed: u64,
    /// The fewest and the most jobs among the drawn instances.
    pub sizes: Option<RangeInclusive<usize>>,
    /// With what was found on it.
    pub counterexample: Option<(Instance, String)>,
    fingerprints: HashSet<u64>,
}

impl Finding {
    pub(crate) fn new(source: String) -> Self {
        Self {
            source,
            ..Self::default()
        }
    }

    pub(crate) fn add_drawn(&mut self, instance: &Instance) {
        self.fingerprints.insert(instance.fingerprint());
        self.tried += 1;
        let size = instance.jobs().len();
        let sizes = self.sizes.take().unwrap_or(size..=size);
        self.sizes = Some(size.min(*sizes.start())..=size.max(*sizes.end()));
    }

    pub fn drawn(&self) -> u64 {
        self.tried - self.climbed
    }

    /// How many of the drawn instances differ in more than the order of their jobs.
    pub fn distinct(&self) -> usize {
        self.fingerprints.len()
    }

    /// Such as `500 instances (480 distinct) of 2 to 8 jobs from uniform, and 100 more in a climb`.
    pub fn sample(&self) -> String {
        let mut text = counted(self.drawn(), "instance");
        if self.distinct() as u64 != self.drawn() {
            text += &format!(" ({} distinct)", self.distinct());
        }
        if let Some(sizes) = &self.sizes {
            text += " of ";
            if sizes.start() < sizes.end() {
                text += &format!("{} to ", sizes.start());
            }
            text += &counted(*sizes.end(), "job");
        }
        text += &format!(" from {}", self.source);
        if self.climbed > 0 {
            text += &format!(", and {} more in a climb", self.climbed);
        }
        text
    }

    /// Such as `tried 600 instances of uniform`.
    pub fn effort(&self) -> String {
        format!(
            "tried {} of {}",
            counted(self.tried, "instance"),
            self.source
        )
    }
}
