//! What a user may choose about a search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use schedlab::areas::Area;
use schedlab_base::error::{Error, Result};
use schedlab_base::names;

use crate::assumptions::{Assumptions, Range};
use crate::space::{Source, Space};

/// The exact answers take time that doubles with each job.
const MOST_JOBS: usize = 14;

#[derive(Clone)]
pub struct SearchOptions<'a> {
    pub source: Source<'a>,
    /// The most jobs in an instance.
    pub max_n: usize,
    pub area: Option<Area>,
    pub ranges: Vec<Range>,
    pub seed: u64,
    /// With this limit alone, a seed always gives the same result.
    pub tries: Option<u64>,
    pub time_limit: Option<Duration>,
    /// Once it is set, the search ends with what it has.
    pub interrupted: Arc<AtomicBool>,
    /// If not, every callback runs on the calling thread. The result is the same.
    pub is_parallel: bool,
    pub shows_progress: bool,
}

impl Default for SearchOptions<'_> {
    fn default() -> Self {
        Self {
            source: Source::Mix,
            max_n: 8,
            area: None,
            ranges: Vec::new(),
            seed: 1,
            tries: None,
            time_limit: None,
            interrupted: Arc::default(),
            is_parallel: false,
            shows_progress: false,
        }
    }
}

impl<'a> SearchOptions<'a> {
    /// The mix keeps to `usual` where the user says nothing else, and a family to its own assumptions.
    pub(crate) fn space(&self, usual: Assumptions) -> Result<Space<'a>> {
        if !(2..=MOST_JOBS).contains(&self.max_n) {
            let message = format!("max_n must be from 2 to {MOST_JOBS}, not {}", self.max_n);
            return Err(Error::input(message));
        }
        if self.tries == Some(0) {
            return Err(Error::input("tries must be at least 1"));
        }
        if let Source::Family(family, settings) = &self.source {
            let settings = settings
                .iter()
                .map(|(name, value)| (name.as_str(), value.as_str()));
            names::recipe(family, settings).map_err(Error::Input)?;
        }
        let is_mix = matches!(self.source, Source::Mix);
        let mut assumptions = if is_mix { usual } else { Assumptions::NONE };
        assumptions.areas.extend(self.area);
        for &range in &self.ranges {
            assumptions.set(range);
        }
        Ok(Space {
            source: self.source.clone(),
            sizes: 2..=self.max_n,
            assumptions,
            seed: self.seed,
        })
    }
}
