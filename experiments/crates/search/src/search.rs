//! The one search: it tries drawn instances, or climbs from them, until one fails a test.
//!
//! Unless the clock or the user ends it, its result depends on the seed alone, whatever the number of threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use schedlab::Instance;
use schedlab_base::error::Result;

use crate::climb::{Climber, Scored};
use crate::finding::{Finding, Trial};
use crate::shrink::shrink;
use crate::space::{Source, Space};

/// The most tests between two looks at the results. The first rounds are shorter, since a test may be slow.
const LONGEST_ROUND: u64 = 256;
/// A test that applies to few instances, or to none, must still end.
const MOST_INSTANCES_PER_TRY: u64 = 20;
/// The further tries for a counterexample with fewer jobs.
const MOST_TRIES_FOR_FEWER_JOBS: u64 = 10_000;
/// A search begins with two climbers, and gains one after so many tries, to keep more cores busy.
const TRIES_PER_CLIMBER: u64 = 50_000;
const MOST_CLIMBERS: usize = 16;
/// What was found is worth making small even if the time is up.
pub(crate) const LEAST_TIME_TO_SHRINK: Duration = Duration::from_secs(2);

pub(crate) type Test<'a> = dyn Fn(&Instance) -> Trial + Sync + 'a;

/// When a search must end.
#[derive(Clone, Default)]
pub(crate) struct Stop {
    pub deadline: Option<Instant>,
    pub interrupted: Arc<AtomicBool>,
}

impl Stop {
    pub(crate) fn after(time: Option<Duration>, interrupted: Arc<AtomicBool>) -> Self {
        Self {
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            interrupted,
        }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub(crate) fn is_due(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

#[derive(Clone)]
pub(crate) struct Search<'a> {
    pub space: Space<'a>,
    pub stop: Stop,
    pub is_parallel: bool,
}

/// What a climb found.
#[derive(Default)]
pub(crate) struct Ascent {
    /// The instances that the test applied to.
    pub tried: u64,
    /// The best instance of each climber.
    pub peaks: Vec<Scored>,
    pub counterexample: Option<(Instance, String)>,
}

impl<'a> Search<'a> {
    /// On all cores, and to its end.
    pub(crate) fn unlimited(space: Space<'a>) -> Self {
        Self {
            space,
            stop: Stop::default(),
            is_parallel: true,
        }
    }

    /// Tests `draws` drawn instances and then `steps` more in a climb, and shrinks the first that fails.
    ///
    /// The `guide` adds to the scores of the test. Only the climb pays for it.
    pub(crate) fn counterexample(
        &self,
        draws: u64,
        steps: u64,
        test: &Test<'_>,
        guide: &(dyn Fn(&Instance) -> f64 + Sync),
    ) -> Result<Finding> {
        let started = Instant::now();
        let mut finding = self.sample(draws, test)?;
        if finding.counterexample.is_none() && !self.stop.is_due() {
            let guided = |instance: &Instance| match test(instance) {
                Trial::Held { score } => Trial::Held {
                    score: score + guide(instance),
                },
                other => other,
            };
            let ascent = self.climb(steps, &guided, &mut |_| {})?;
            finding.tried += ascent.tried;
            finding.climbed = ascent.tried;
            finding.counterexample = ascent.counterexample;
        }
        if let Some(found) = finding.counterexample.take() {
            // A fault that showed at once will show soon on fewer jobs too, if at all.
            let further = (100 + 50 * finding.tried)
                .min(MOST_TRIES_FOR_FEWER_JOBS)
                .min(draws);
            // Shrinking may take as long again as the search was given.
            let time = self
                .stop
                .deadline
                .map(|end| (end - started).max(LEAST_TIME_TO_SHRINK));
            let shrinking = Self {
                stop: Stop::after(time, Arc::clone(&self.stop.interrupted)),
                ..self.clone()
            };
            finding.counterexample = Some(shrinking.smallest(found, further, test)?);
        }
        Ok(finding)
    }

    fn smallest(
        &self,
        mut found: (Instance, String),
        draws: u64,
        test: &Test<'_>,
    ) -> Result<(Instance, String)> {
        loop {
            let assumptions = self.space.assumptions_to_keep(Some(&found.0))?;
            let failure = |instance: &Instance| self.trial(instance, test).failure();
            found = shrink(found, &assumptions, failure, || self.stop.is_due());
            let size = found.0.jobs().len();
            if size <= 2 || self.stop.is_due() {
                return Ok(found);
            }
            // Shrinking can end at a local minimum, so fewer jobs get a search of their own.
            let fewer = Self {
                space: self.space.with_size(size - 1),
                ..self.clone()
            };
            match fewer.sample(draws, test)?.counterexample {
                // A user's family may give more jobs than it was asked for.
                Some(smaller) if smaller.0.jobs().len() < size => found = smaller,
                _ => return Ok(found),
            }
        }
    }

    /// An interruption may have cut the test short, and then its answer means nothing.
    fn trial(&self, instance: &Instance, test: &Test<'_>) -> Trial {
        let trial = test(instance);
        if self.stop.is_interrupted() {
            Trial::Outside
        } else {
            trial
        }
    }

    fn sample(&self, tries: u64, test: &Test<'_>) -> Result<Finding> {
        let mut finding = Finding::new(self.space.source.name());
        let mut drawn = 0;
        let try_one = |number: &mut u64| -> Result<Option<(Trial, Instance)>> {
            if *number > 0 && self.stop.is_due() {
                return Ok(None);
            }
            let instance = self.space.instance(*number)?;
            Ok(instance.map(|instance| (self.trial(&instance, test), instance)))
        };
        while finding.tried < tries && drawn < tries.saturating_mul(MOST_INSTANCES_PER_TRY) {
            let longest = if self.is_parallel { LONGEST_ROUND } else { 1 };
            let count = drawn.clamp(1, longest).min(tries - finding.tried);
            let mut numbers: Vec<u64> = (drawn..drawn + count).collect();
            drawn += count;
            for result in self.map(&mut numbers, try_one) {
                match result? {
                    None | Some((Trial::Outside, _)) => {}
                    Some((Trial::Held { .. }, instance)) => finding.add_drawn(&instance),
                    Some((Trial::Failed(found), instance)) => {
                        finding.add_drawn(&instance);
                        finding.counterexample = Some((instance, found));
                        return Ok(finding);
                    }
                }
            }
            if self.stop.is_due() {
                break;
            }
        }
        Ok(finding)
    }

    /// Climbs towards a high score. `on_progress` hears of it several times a second.
    pub(crate) fn climb(
        &self,
        tries: u64,
        test: &Test<'_>,
        on_progress: &mut dyn FnMut(&Ascent),
    ) -> Result<Ascent> {
        let mut ascent = Ascent::default();
        let mut climbers: Vec<Climber> = Vec::new();
        let mut proposed = 0;
        while ascent.tried < tries && proposed < tries.saturating_mul(MOST_INSTANCES_PER_TRY) {
            let number = climbers.len() as u64;
            if number < 2 + ascent.tried / TRIES_PER_CLIMBER && climbers.len() < MOST_CLIMBERS {
                climbers.push(Climber::new(self.space.draw(number, "climber", u64::MAX)));
            }
            let left = tries - ascent.tried;
            let count = left.min(climbers.len() as u64);
            let steps = (proposed / 64).clamp(1, LONGEST_ROUND).min(left / count);
            proposed += count * steps;
            let advance = |climber: &mut Climber| self.advance(climber, steps, test);
            for result in self.map(&mut climbers[..count as usize], advance) {
                let round = result?;
                ascent.tried += round.tried;
                ascent.counterexample = ascent.counterexample.or(round.counterexample);
            }
            ascent.peaks = climbers
                .iter()
                .filter_map(|climber| climber.best.clone())
                .collect();
            on_progress(&ascent);
            if ascent.counterexample.is_some() || self.stop.is_due() {
                break;
            }
        }
        Ok(ascent)
    }

    fn advance(&self, climber: &mut Climber, steps: u64, test: &Test<'_>) -> Result<Ascent> {
        let mut round = Ascent::default();
        for _ in 0..steps {
            let proposal = climber.propose(&self.space.assumptions, *self.space.sizes.end());
            let instance = match proposal {
                None => self.start(climber.random.word())?,
                changed => changed,
            };
            match instance.map(|instance| (self.trial(&instance, test), instance)) {
                None | Some((Trial::Outside, _)) => {}
                Some((Trial::Held { score }, instance)) => {
                    round.tried += 1;
                    climber.record(Scored { instance, score });
                }
                Some((Trial::Failed(found), instance)) => {
                    round.tried += 1;
                    round.counterexample = Some((instance, found));
                    break;
                }
            }
            if self.stop.is_due() {
                break;
            }
        }
        Ok(round)
    }

    /// Rough families stand for all that keeps the assumptions, so the mix gives half of their starts.
    fn start(&self, trial: u64) -> Result<Option<Instance>> {
        match self.space.source {
            Source::Roughened(..) if trial > u64::MAX / 2 => {
                let mix = Space {
                    source: Source::Mix,
                    ..self.space.clone()
                };
                mix.instance(trial)
            }
            _ => self.space.instance(trial),
        }
    }

    fn map<T: Send, U: Send>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) -> U + Send + Sync,
    ) -> Vec<U> {
        if self.is_parallel {
            items.par_iter_mut().map(work).collect()
        } else {
            items.iter_mut().map(work).collect()
        }
    }
}
