//! A hill climb with restarts, towards instances of a high score.
//!
//! A climb begins at the best of some drawn instances. It keeps every change that does not lower the score,
//! so it also drifts across plateaus, and ends when it has gained nothing for a while.

use schedlab::Instance;

use crate::assumptions::Assumptions;
use crate::moves;
use crate::random::Random;

/// A climb begins at the best of so many drawn instances.
const DRAWS: u32 = 50;
/// The steps without a gain after which a climb ends. The limit rises from the first to the second as the
/// search goes on, so that a slow solver gets several climbs and a fast one gets thorough ones.
const IDLE_STEPS: [u32; 2] = [300, 3000];
/// A smaller relative gain is kept, but does not prolong the climb.
const LEAST_GAIN: f64 = 0.002;
/// How often a change is drawn again because it breaks an assumption.
const MOST_DRAWS_OF_A_CHANGE: usize = 20;

#[derive(Clone)]
pub(crate) struct Scored {
    pub instance: Instance,
    pub score: f64,
}

/// Proposes instances, and is told their scores.
pub(crate) struct Climber {
    pub random: Random,
    pub best: Option<Scored>,
    climb: Climb,
    proposals: u32,
}

#[derive(Default)]
struct Climb {
    current: Option<Scored>,
    /// Where it stood before its last gain.
    earlier: Option<Instance>,
    draws: u32,
    steps: u32,
    step_of_last_gain: u32,
    score_of_last_gain: Option<f64>,
}

impl Climber {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            random: Random::new(seed),
            best: None,
            climb: Climb::default(),
            proposals: 0,
        }
    }

    /// The instance to try next; `None` if that should be a newly drawn one.
    pub(crate) fn propose(
        &mut self,
        assumptions: &Assumptions,
        most_jobs: usize,
    ) -> Option<Instance> {
        self.proposals = self.proposals.saturating_add(1);
        let idle_steps = (self.proposals / 20).clamp(IDLE_STEPS[0], IDLE_STEPS[1]);
        if self.climb.steps > 2 * self.climb.step_of_last_gain + idle_steps {
            self.restart();
        }
        let climb = &mut self.climb;
        let Some(current) = climb.current.as_ref().filter(|_| climb.draws >= DRAWS) else {
            climb.draws = climb.draws.saturating_add(1);
            return None;
        };
        climb.steps += 1;
        let random = &mut self.random;
        (0..MOST_DRAWS_OF_A_CHANGE).find_map(|_| {
            let mut jobs = current.instance.jobs().to_vec();
            match &climb.earlier {
                Some(earlier) if earlier.jobs().len() == jobs.len() && random.one_in(10) => {
                    moves::extrapolate(&mut jobs, earlier.jobs());
                }
                _ => {
                    for _ in 0..random.pick(&[1, 1, 2, 3]) {
                        moves::change(&mut jobs, most_jobs, random);
                    }
                }
            }
            assumptions
                .fitted(jobs)
                .filter(|next| *next != current.instance)
        })
    }

    /// One climb in four goes on from the best instance so far.
    fn restart(&mut self) {
        self.climb = Climb::default();
        if self.random.one_in(4) {
            self.climb.current = self.best.clone();
            self.climb.draws = DRAWS;
        }
    }

    pub(crate) fn record(&mut self, tried: Scored) {
        if self
            .best
            .as_ref()
            .is_none_or(|best| tried.score > best.score)
        {
            self.best = Some(tried.clone());
        }
        let climb = &mut self.climb;
        let is_gain = |before: f64| tried.score > before + LEAST_GAIN * before.abs();
        if climb.score_of_last_gain.is_none_or(is_gain) {
            climb.score_of_last_gain = Some(tried.score);
            climb.step_of_last_gain = climb.steps;
        }
        match climb.current.take() {
            Some(current) if tried.score < current.score => climb.current = Some(current),
            Some(current) if tried.score > current.score => {
                climb.earlier = Some(current.instance);
                climb.current = Some(tried);
            }
            _ => climb.current = Some(tried),
        }
    }
}
