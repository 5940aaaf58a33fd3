//! What one algorithm took on one setting, size by size.

use schedlab::{RunningTime, Status};
use schedlab_analysis::by_instance;
use schedlab_analysis::growth::{Growth, Observation, Samples, Spread};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Setting;

/// A program whose processor time grows by less than this share of its wall time is waiting for something.
const LEAST_PROCESSOR_SHARE: f64 = 0.1;
/// One that gets more than this share uses several processors.
const MOST_PROCESSOR_SHARE: f64 = 1.2;

pub(super) struct Scaling<'a> {
    pub setting: &'a Setting,
    pub algorithm: usize,
    pub clock: Clock,
    pub runs_cut_off: usize,
    pub time: Measured,
    pub work: Measured,
}

pub(super) struct Measured {
    pub samples: Samples,
    /// `None` for an algorithm that runs until it is stopped.
    pub growth: Option<Growth>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clock {
    /// What the solver says of itself, which leaves out its start.
    Reported,
    /// It does not depend on how busy the machine was.
    Processor,
    Wall,
}

/// Whether each run that finished says how long it took.
pub(crate) fn reports_its_time(runs: &[&Run]) -> bool {
    let mut finished = runs.iter().filter(|run| has_finished(run)).peekable();
    finished.peek().is_some() && finished.all(|run| run.reported_seconds().is_some())
}

fn has_finished(run: &Run) -> bool {
    matches!(run.status(), Status::Optimal | Status::Heuristic)
}

impl Clock {
    fn of(results: &Results, runs: &[&Run]) -> Self {
        if reports_its_time(runs) {
            return Self::Reported;
        }
        let mut finished = runs.iter().filter(|run| has_finished(run));
        if !finished.all(|run| run.cpu_seconds().is_some_and(|seconds| seconds > 0.0)) {
            return Self::Wall;
        }
        let rise = |clock: Self| {
            let samples = samples(results, runs, |run| clock.seconds(run));
            let medians: Vec<f64> = samples
                .values()
                .filter_map(|size| Spread::of(size).median())
                .collect();
            medians
                .last()
                .zip(medians.first())
                .map_or(0.0, |(last, first)| last - first)
        };
        let is_built_in = results.running_time(runs[0].algorithm()).is_some();
        let shares = LEAST_PROCESSOR_SHARE..MOST_PROCESSOR_SHARE;
        if is_built_in || shares.contains(&(rise(Self::Processor) / rise(Self::Wall))) {
            Self::Processor
        } else {
            Self::Wall
        }
    }

    /// A run that was killed may have only its wall time.
    fn seconds(self, run: &Run) -> f64 {
        let own = match self {
            Self::Reported => run.reported_seconds(),
            Self::Processor => run.cpu_seconds(),
            Self::Wall => None,
        };
        own.unwrap_or(run.seconds())
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reported => "reported",
            Self::Processor => "cpu",
            Self::Wall => "wall",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Reported => "reported time",
            Self::Processor => "processor time",
            Self::Wall => "wall time",
        }
    }
}

/// One observation for each distinct instance. A failed run is censored like one that was cut off, since the
/// runs that are left would be the easier ones.
fn samples(results: &Results, runs: &[&Run], measure: impl Fn(&Run) -> f64) -> Samples {
    let observation = |run: &&Run| match run.status() {
        Status::Limit | Status::Failed => Some(Observation::CutOff(measure(run))),
        _ => has_finished(run).then(|| Observation::Finished(measure(run))),
    };
    let mut samples = Samples::new();
    for runs in by_instance(runs) {
        let observations: Vec<Observation> = runs.iter().filter_map(observation).collect();
        if let Some(middle) = Spread::of(&observations).middle() {
            let n = results.case_of(runs[0]).n();
            samples.entry(n).or_default().push(middle);
        }
    }
    samples
}

impl<'a> Scaling<'a> {
    /// The `runs` are of one algorithm on one setting.
    pub(super) fn of(results: &'a Results, runs: &[&Run]) -> Self {
        let algorithm = runs[0].algorithm();
        let clock = Clock::of(results, runs);
        let is_anytime = results.running_time(algorithm) == Some(RunningTime::Anytime);
        let measured = |samples: Samples| Measured {
            growth: (!is_anytime).then(|| Growth::of(&samples)),
            samples,
        };
        Self {
            setting: results.setting_of(runs[0]),
            algorithm,
            clock,
            runs_cut_off: runs
                .iter()
                .filter(|run| run.status() == Status::Limit)
                .count(),
            time: measured(samples(results, runs, |run| clock.seconds(run))),
            work: measured(samples(results, runs, |run| run.work() as f64)),
        }
    }
}

impl Measured {
    pub(super) fn spreads(&self) -> impl DoubleEndedIterator<Item = (u64, Spread)> {
        let sizes = self.samples.iter();
        sizes.map(|(&n, observations)| (n, Spread::of(observations)))
    }

    /// The sizes whose median stands, each with it.
    pub(super) fn medians(&self) -> impl DoubleEndedIterator<Item = (u64, f64)> {
        self.spreads()
            .filter_map(|(n, spread)| Some((n, spread.median()?)))
    }
}
