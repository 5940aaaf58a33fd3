//! The one shrinker. It ends when no job can be dropped and no single step lowers the numbers.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::ops::ControlFlow;

use schedlab::{Instance, Job, Time};

use crate::assumptions::{Assumptions, Quantity};
use crate::moves::{DIRECTIONS, largest_time, shift};
use crate::random::Random;

/// Rounding breaks ties and makes new ones, so each scaling is tried with so many random roundings.
const ROUNDINGS: usize = 60;

/// Makes the instance smaller while `keeps` still finds something on it, and returns the last that it found.
pub(crate) fn shrink<T>(
    (instance, found): (Instance, T),
    assumptions: &Assumptions,
    mut keeps: impl FnMut(&Instance) -> Option<T>,
    must_stop: impl Fn() -> bool,
) -> (Instance, T) {
    let mut shrinker = Shrinker {
        instance,
        found,
        assumptions,
        keeps: &mut keeps,
        must_stop: &must_stop,
        tested: HashSet::new(),
    };
    // An early stop leaves the smallest instance so far.
    let _ = shrinker.run();
    (shrinker.instance, shrinker.found)
}

/// Compared field by field, so fewer jobs count before all else.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    jobs: usize,
    weights_and_positions: usize,
    magnitude: u128,
}

pub(crate) fn size(jobs: &[Job]) -> Size {
    let extras = jobs
        .iter()
        .map(|job| usize::from(job.weight != 1) + usize::from(job.positional_deadline.is_some()));
    let numbers = jobs
        .iter()
        .flat_map(|job| [job.release, job.processing, job.due, job.weight]);
    // Negative numbers count for more, since positive ones are easier to follow.
    let magnitude =
        |number: Time| u128::from(number.unsigned_abs()) * if number < 0 { 100 } else { 1 };
    Size {
        jobs: jobs.len(),
        weights_and_positions: extras.sum(),
        magnitude: numbers.map(magnitude).sum(),
    }
}

struct Shrinker<'a, T> {
    instance: Instance,
    found: T,
    assumptions: &'a Assumptions,
    keeps: &'a mut dyn FnMut(&Instance) -> Option<T>,
    must_stop: &'a dyn Fn() -> bool,
    /// Hashes of the instances so far. Many steps lead to the same one, and a test may be slow.
    tested: HashSet<u64>,
}

impl<T> Shrinker<'_, T> {
    fn run(&mut self) -> ControlFlow<()> {
        let mut random = Random::new(0);
        loop {
            let before = size(self.jobs());
            self.drop_jobs()?;
            self.merge_jobs()?;
            self.drop_weights_and_positions()?;
            self.move_to_zero()?;
            self.scale(&mut random)?;
            self.lower_numbers()?;
            if size(self.jobs()) == before {
                return ControlFlow::Continue(());
            }
        }
    }

    fn jobs(&self) -> &[Job] {
        self.instance.jobs()
    }

    /// Whether `jobs` are smaller and as good, and have taken the instance's place.
    fn offer(&mut self, jobs: Vec<Job>) -> ControlFlow<(), bool> {
        if (self.must_stop)() {
            return ControlFlow::Break(());
        }
        if size(&jobs) < size(self.jobs())
            && let Ok(smaller) = Instance::new(jobs)
            && self.assumptions.hold_for(&smaller)
            && self.tested.insert(self.tested.hasher().hash_one(&smaller))
            && let Some(found) = (self.keeps)(&smaller)
        {
            self.instance = smaller;
            self.found = found;
            return ControlFlow::Continue(true);
        }
        ControlFlow::Continue(false)
    }

    /// Offers the jobs after `edit` has seen each with its place.
    fn offer_edited(&mut self, mut edit: impl FnMut(usize, &mut Job)) -> ControlFlow<(), bool> {
        let mut jobs = self.jobs().to_vec();
        for (place, job) in jobs.iter_mut().enumerate() {
            edit(place, job);
        }
        self.offer(jobs)
    }

    /// Ever shorter runs of jobs, and then any two, since some jobs can only go together.
    fn drop_jobs(&mut self) -> ControlFlow<()> {
        let mut length = self.jobs().len() / 2;
        while length > 0 {
            let mut first = 0;
            while first + length <= self.jobs().len() {
                if !self.offer_without(|place| (first..first + length).contains(&place))? {
                    first += length;
                }
            }
            length /= 2;
        }
        for second in (0..self.jobs().len()).rev() {
            for first in 0..second {
                if second < self.jobs().len() {
                    self.offer_without(|place| place == first || place == second)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// One job takes over the length of another.
    fn merge_jobs(&mut self) -> ControlFlow<()> {
        for dropped in (0..self.jobs().len()).rev() {
            for heir in 0..self.jobs().len() - 1 {
                let mut jobs = self.jobs().to_vec();
                let length = jobs.remove(dropped).processing;
                jobs[heir].processing += length;
                if self.offer(jobs)? {
                    break;
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn offer_without(&mut self, is_dropped: impl Fn(usize) -> bool) -> ControlFlow<(), bool> {
        let kept = self
            .jobs()
            .iter()
            .enumerate()
            .filter(|&(place, _)| !is_dropped(place));
        let mut rest: Vec<Job> = kept.map(|(_, &job)| job).collect();
        if self.offer(rest.clone())? {
            return ControlFlow::Continue(true);
        }
        if !self.instance.has_positional_deadlines() {
            return ControlFlow::Continue(false);
        }
        for job in &mut rest {
            job.positional_deadline = job.positional_deadline.map(|last| last - 1);
        }
        self.offer(rest)
    }

    fn drop_weights_and_positions(&mut self) -> ControlFlow<()> {
        let edits: [fn(&mut Job); 4] = [
            |job| job.positional_deadline = None,
            |job| job.weight = 1,
            |job| job.weight = (job.weight + 1) / 2,
            |job| job.weight = (job.weight - 1).max(1),
        ];
        for edit in edits {
            while self.offer_edited(|_, job| edit(job))? {}
            for chosen in 0..self.jobs().len() {
                while self.offer_edited(|place, job| {
                    if place == chosen {
                        edit(job)
                    }
                })? {}
            }
        }
        ControlFlow::Continue(())
    }

    /// Lets the releases begin at 0, and the due dates too.
    fn move_to_zero(&mut self) -> ControlFlow<()> {
        for (quantity, direction) in [
            (Quantity::Release, [1, 0, 1]),
            (Quantity::Release, [1, 0, 0]),
            (Quantity::Due, [0, 0, 1]),
        ] {
            let least = self.jobs().iter().map(|job| quantity.of(job)).min();
            self.offer_edited(|_, job| shift(job, direction, -least.unwrap_or(0)))?;
        }
        ControlFlow::Continue(())
    }

    fn scale(&mut self, random: &mut Random) -> ControlFlow<()> {
        for [numerator, denominator] in [[1, 4], [1, 2], [3, 4], [9, 10]] {
            let mut failures = 0;
            while failures < ROUNDINGS {
                let least_length = self.assumptions.bounds(Quantity::Processing).least;
                // The rounding follows from the time, so a tie between equal times survives.
                let factor = random.word();
                let scaled = |time: Time| {
                    let noise = (time as u64).wrapping_mul(factor) >> 32;
                    let lift = (noise % (2 * denominator as u64)) as Time;
                    (time * numerator + lift) / denominator
                };
                let keeps_slack = failures % 2 == 0;
                let is_smaller = self.offer_edited(|_, job| {
                    let slack = scaled(Quantity::Slack.of(job));
                    job.release = scaled(job.release);
                    job.processing = scaled(job.processing).max(least_length);
                    job.due = if keeps_slack {
                        job.release + job.processing + slack
                    } else {
                        scaled(job.due)
                    };
                })?;
                failures = if is_smaller { 0 } else { failures + 1 };
            }
        }
        ControlFlow::Continue(())
    }

    /// Shifts one job, or all from it on, by ever smaller steps.
    fn lower_numbers(&mut self) -> ControlFlow<()> {
        let powers = (0..=largest_time(self.jobs()).ilog2()).rev();
        for step in powers.flat_map(|power| [-(1 << power), 1 << power]) {
            for direction in DIRECTIONS {
                for chosen in 0..self.jobs().len() {
                    for quantity in [Quantity::Release, Quantity::Processing, Quantity::Due] {
                        let pivot = quantity.of(&self.jobs()[chosen]);
                        self.offer_edited(|_, job| {
                            if quantity.of(job) >= pivot {
                                shift(job, direction, step)
                            }
                        })?;
                    }
                    self.offer_edited(|place, job| {
                        if place == chosen {
                            shift(job, direction, step)
                        }
                    })?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}
