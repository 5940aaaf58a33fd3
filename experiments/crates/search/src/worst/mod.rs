//! Searches for the small instance on which a solver does worst.

mod answer;
mod progress;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use schedlab::{Algorithm, Instance, Objective};
use schedlab_base::error::{Error, Result};
use schedlab_formats::output::instance_csv;

pub use self::answer::{FreshSeeds, Worst};
use self::progress::Progress;
use crate::assumptions::Assumptions;
use crate::climb::Scored;
use crate::comparison::refuse_unless_supported;
use crate::finding::Trial;
use crate::options::SearchOptions;
use crate::ratio::{Contest, Measurement, Unmeasured};
use crate::search::{Ascent, LEAST_TIME_TO_SHRINK, Search, Stop};
use crate::shrink::{shrink, size};
use crate::space::Space;

const USUAL_TIME: Duration = Duration::from_secs(60);
/// The rest of the time limit is for shrinking and judging.
const SHARE_OF_CLIMB: f64 = 0.9;
/// Shrinking may give up this share of the ratio's excess over 1.
const TOLERATED_LOSS: f64 = 0.005;
/// Shrinking may take as many tests as the climb did, or this many.
const FEWEST_TESTS_TO_SHRINK: u64 = 1000;
const HEAVIEST_WEIGHT: i64 = 100;
/// The seeds on which a randomised solver is measured in each phase. A search finds the instances on which
/// its own seeds are unlucky, so no phase takes those of another.
const SEEDS_TO_CLIMB: u64 = 4;
const SEEDS_TO_SHRINK: u64 = 16;
const SEEDS_TO_JUDGE: u64 = 100;
/// Once the time is up, a slow solver is judged on so many.
const FEWEST_SEEDS_TO_JUDGE: usize = 10;

/// `lmax` if the solver handles it, and else the first objective that it does.
pub fn usual_objective(solver: &dyn Algorithm) -> Objective {
    let mut objectives = [Objective::Lmax]
        .into_iter()
        .chain(Objective::ALL.iter().copied());
    objectives
        .find(|&objective| solver.supports(objective))
        .unwrap_or(Objective::Lmax)
}

/// The instance with the highest ratio that the search finds, made small.
pub fn worst(options: &SearchOptions<'_>, contest: &Contest<'_>) -> Result<Worst> {
    for solver in [contest.solver].into_iter().chain(contest.against) {
        refuse_unless_supported(solver, contest.objective)?;
    }
    let heaviest = if contest.objective.is_weighted() {
        HEAVIEST_WEIGHT
    } else {
        1
    };
    let mut space = options.space(Assumptions::usual(1, heaviest))?;
    space.assumptions = space.assumptions_to_keep(None)?;
    let time_limit = options
        .time_limit
        .or(options.tries.is_none().then_some(USUAL_TIME));
    let stop_after = |share: f64| {
        Stop::after(
            time_limit.map(|time| time.mul_f64(share)),
            Arc::clone(&options.interrupted),
        )
    };
    let end = stop_after(1.0);
    let search = Search {
        space,
        stop: stop_after(SHARE_OF_CLIMB),
        is_parallel: options.is_parallel,
    };
    let judge = Judge {
        contest,
        space: &search.space,
        unbounded: AtomicU64::new(0),
    };

    let progress = Progress::new(options.shows_progress);
    let seeds = judge.seeds("climb", SEEDS_TO_CLIMB);
    let ascent = search.climb(
        options.tries.unwrap_or(u64::MAX),
        &|instance| judge.trial(instance, &seeds),
        &mut |ascent| progress.show(ascent),
    )?;
    let tried = ascent.tried;
    let unbounded = judge.unbounded.load(Ordering::Relaxed);

    // After Ctrl-C the best instance is still shrunk, but only briefly.
    let shrinking = if end.is_interrupted() {
        Stop::after(Some(LEAST_TIME_TO_SHRINK), Arc::default())
    } else {
        let time =
            time_limit.map(|time| time.mul_f64(1.0 - SHARE_OF_CLIMB).max(LEAST_TIME_TO_SHRINK));
        Stop::after(time, Arc::clone(&options.interrupted))
    };
    let (instance, fault) = judge.shrunk(ascent, &shrinking)?;
    let measurements = judge.last_measurements(&instance, fault, &end)?;
    Ok(Worst {
        tried,
        unbounded,
        was_interrupted: end.is_interrupted(),
        ..Worst::new(contest, instance, measurements)
    })
}

struct Judge<'a> {
    contest: &'a Contest<'a>,
    space: &'a Space<'a>,
    /// The instances that had no ratio because the reference was 0 or less.
    unbounded: AtomicU64,
}

impl Judge<'_> {
    /// They lie between 1 and 2³¹ − 1, as the protocol for programs promises.
    fn seeds(&self, phase: &str, count: u64) -> Vec<u64> {
        if !self.contest.is_randomised() {
            return vec![0];
        }
        (0..count)
            .map(|number| 1 + self.space.draw(number, phase, (1 << 31) - 1))
            .collect()
    }

    /// The score is the mean ratio. A breakdown or a contradiction fails, and so ends the climb.
    fn trial(&self, instance: &Instance, seeds: &[u64]) -> Trial {
        match self.contest.measure(instance, seeds.iter().copied()) {
            Ok(measurements) => {
                let score = answer::mean_ratio(&measurements);
                let contradiction = measurements.into_iter().find_map(|run| run.contradiction);
                contradiction.map_or(Trial::Held { score }, Trial::Failed)
            }
            Err(Unmeasured::Breakdown(breakdown)) => Trial::Failed(breakdown),
            Err(Unmeasured::NoSchedule) => Trial::Outside,
            Err(Unmeasured::Unbounded) => {
                self.unbounded.fetch_add(1, Ordering::Relaxed);
                Trial::Outside
            }
        }
    }

    /// The instance to report, with the fault that ended the climb if there was one.
    fn shrunk(&self, ascent: Ascent, stop: &Stop) -> Result<(Instance, Option<String>)> {
        let assumptions = &self.space.assumptions;
        let most_tests = ascent.tried.max(FEWEST_TESTS_TO_SHRINK);
        let tests = Cell::new(0);
        let trial = |instance: &Instance, seeds: &[u64]| {
            tests.set(tests.get() + 1);
            self.trial(instance, seeds)
        };
        let must_stop = || stop.is_due() || tests.get() >= most_tests;
        if let Some(found) = ascent.counterexample {
            let seeds = self.seeds("climb", SEEDS_TO_CLIMB);
            let fault = |instance: &Instance| trial(instance, &seeds).failure();
            let (instance, fault) = shrink(found, assumptions, fault, must_stop);
            return Ok((instance, Some(fault)));
        }
        let seeds = self.seeds("shrink", SEEDS_TO_SHRINK);
        let ratio = |instance: &Instance| match trial(instance, &seeds) {
            Trial::Held { score } => Some(score),
            Trial::Outside | Trial::Failed(_) => None,
        };
        let mut peaks = ascent.peaks;
        if self.contest.is_randomised() {
            for peak in &mut peaks {
                peak.score = ratio(&peak.instance).unwrap_or(0.0);
            }
        }
        let highest = peaks.iter().map(|peak| peak.score).fold(f64::MIN, f64::max);
        let least = highest - TOLERATED_LOSS * (highest - 1.0).abs();
        peaks.retain(|peak| peak.score >= least);
        peaks.sort_by(|a, b| b.score.total_cmp(&a.score));
        // Climbers reach the same height by different ways, and some of those shrink further.
        let keeps = |instance: &Instance| ratio(instance).filter(|&ratio| ratio >= least);
        let shrunk =
            |Scored { instance, score }| shrink((instance, score), assumptions, keeps, must_stop).0;
        let smallest = peaks
            .into_iter()
            .map(shrunk)
            .min_by_key(|instance| size(instance.jobs()));
        Ok((smallest.ok_or_else(|| self.nothing_measured())?, None))
    }

    /// On fresh seeds, unless a fault is to be shown again.
    fn last_measurements(
        &self,
        instance: &Instance,
        fault: Option<String>,
        end: &Stop,
    ) -> Result<Vec<Measurement>> {
        let seeds = match fault {
            Some(_) => self.seeds("climb", SEEDS_TO_CLIMB),
            None => self.seeds("judge", SEEDS_TO_JUDGE),
        };
        let has_time = |&(done, _): &(usize, u64)| done < FEWEST_SEEDS_TO_JUDGE || !end.is_due();
        let seeds = seeds
            .into_iter()
            .enumerate()
            .take_while(has_time)
            .map(|(_, seed)| seed);
        let cause = match (self.contest.measure(instance, seeds), fault) {
            (Ok(measurements), None) => return Ok(measurements),
            (Ok(measurements), Some(_)) if measurements.iter().any(|run| run.contradiction.is_some()) => {
                return Ok(measurements);
            }
            (Err(Unmeasured::Breakdown(cause)), _) | (_, Some(cause)) => cause,
            (Err(Unmeasured::Unbounded), None) => {
                "on a fresh seed the reference was 0 and the solver worse, so the ratio is unbounded".to_owned()
            }
            (Err(Unmeasured::NoSchedule), None) => "a solver gave no schedule where it had given one before".to_owned(),
        };
        Err(Error::failure(format!(
            "{cause}\n{}",
            instance_csv::to_string(instance)
        )))
    }

    fn nothing_measured(&self) -> Error {
        Error::input(format!(
            "no instance gave a ratio for {}: either it gives no schedule on them, or none lies in the area and \
             the ranges, or the search ended too soon",
            self.contest.solver.name()
        ))
    }
}
