//! The one judge of certificates. It uses the schedule checker, and nothing of the prover or an algorithm.

use thiserror::Error;

use super::pack::{self, Item};
use super::{Argument, Certificate, Claim, Packing, Packings, Refutation, Step};
use crate::{CheckError, Instance, MAX_TIME, Objective, Problem, Time, Values};

/// A number that enters a sum is refused beyond this magnitude, so that nothing can overflow.
const LARGEST: Time = 10 * MAX_TIME;

/// A step looks at each job of its refutation. This many looks take a few seconds.
pub(super) const MOST_LOOKS: usize = 1_000_000_000;

/// Why a certificate does not prove its claim. Places are indices from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Flaw {
    /// Checking would take too long.
    #[error("it is too large: its steps times their jobs pass the limit of {MOST_LOOKS}")]
    TooLarge,
    /// The claim does not fit the points or the number of refutations.
    #[error("{0}")]
    Claim(&'static str),
    /// The order of this point is no schedule.
    #[error("point {}: {}", .0 + 1, .1)]
    Order(usize, CheckError),
    /// The order of this point has other values than it claims.
    #[error("point {}: its order does not have the Cmax and Lmax that it claims", .0 + 1)]
    Values(usize),
    /// This refutation is wrong as a whole.
    #[error("refutation {}: {}", .0 + 1, .1)]
    Refutation(usize, &'static str),
    /// A step does not follow.
    #[error("refutation {}, step {}: {cause}", refutation + 1, step + 1)]
    Step {
        /// The refutation's place.
        refutation: usize,
        /// The step's place in it.
        step: usize,
        /// The condition that fails.
        cause: &'static str,
    },
}

/// The values that a refutation rules out: a Cmax below the one, together with an Lmax below the other.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub cmax_below: Option<Time>,
    pub lmax_below: Option<Time>,
}

/// What must be refuted for `front` to hold every Pareto point, and for no Lmax to be below `lower_bound`.
pub(super) fn targets(front: &[Values], lower_bound: Time) -> Vec<Target> {
    let before_point = |place: usize| Target {
        cmax_below: Some(front[place].completion),
        lmax_below: front[..place].last().map(|previous| previous.cost),
    };
    let below_bound = Target {
        cmax_below: None,
        lmax_below: Some(lower_bound),
    };
    (0..front.len())
        .map(before_point)
        .chain([below_bound])
        .collect()
}

/// Checks that `certificate` proves its claim about `instance`.
pub fn check(instance: &Instance, certificate: &Certificate) -> Result<(), Flaw> {
    check_with_packings(instance, certificate, &Packings::new())
}

/// [`check`] for a certificate in which some refutations are packings.
pub fn check_with_packings(
    instance: &Instance,
    certificate: &Certificate,
    packings: &Packings,
) -> Result<(), Flaw> {
    let refutations = &certificate.refutations;
    let all_looks = refutations.iter().map(looks).fold(0, usize::saturating_add);
    let mut looks_left = MOST_LOOKS.checked_sub(all_looks).ok_or(Flaw::TooLarge)?;
    let points = checked_points(instance, certificate)?;
    let bound = in_range(certificate.lower_bound).map_err(Flaw::Claim)?;
    let is_reached = points.last().is_some_and(|last| last.cost == bound);
    if certificate.claim != Claim::LowerBound && !is_reached {
        return Err(Flaw::Claim("the last point does not reach the lower bound"));
    }
    let targets = match certificate.claim {
        Claim::Front => targets(&points, bound),
        Claim::LowerBound | Claim::LeastLmax => targets(&[], bound),
    };
    if targets.len() != refutations.len() {
        return Err(Flaw::Claim(
            "the number of refutations does not fit the claim",
        ));
    }
    for (place, (target, refutation)) in targets.into_iter().zip(refutations).enumerate() {
        check_refutation(
            instance,
            target,
            refutation,
            packings.get(&place),
            place,
            &mut looks_left,
        )?;
    }
    Ok(())
}

pub(super) fn looks(refutation: &Refutation) -> usize {
    refutation.steps.len().saturating_mul(refutation.jobs.len())
}

fn checked_points(instance: &Instance, certificate: &Certificate) -> Result<Vec<Values>, Flaw> {
    let problem = Problem::new(instance, Objective::LmaxCmax).expect("only sums can be too large");
    let mut points: Vec<Values> = Vec::new();
    for (place, schedule) in certificate.schedules.iter().enumerate() {
        let values =
            crate::check(&problem, &schedule.order).map_err(|cause| Flaw::Order(place, cause))?;
        if values != schedule.values {
            return Err(Flaw::Values(place));
        }
        if let Some(previous) = points.last()
            && (values.completion <= previous.completion || values.cost >= previous.cost)
        {
            return Err(Flaw::Claim(
                "the points do not rise in Cmax and fall in Lmax",
            ));
        }
        points.push(values);
    }
    Ok(points)
}

/// Checks one refutation of a certificate that is still being made.
pub(super) fn check_argument(
    instance: &Instance,
    target: Target,
    argument: &Argument,
    place: usize,
) -> Result<(), Flaw> {
    let Argument {
        refutation,
        packing,
    } = argument;
    let mut looks_left = MOST_LOOKS;
    check_refutation(
        instance,
        target,
        refutation,
        packing.as_ref(),
        place,
        &mut looks_left,
    )
}

fn check_refutation(
    instance: &Instance,
    target: Target,
    refutation: &Refutation,
    packing: Option<&Packing>,
    place: usize,
    looks_left: &mut usize,
) -> Result<(), Flaw> {
    let mut cases = Cases::new(instance, target, &refutation.jobs)
        .map_err(|cause| Flaw::Refutation(place, cause))?;
    if let Some(packing) = packing {
        cases
            .pack(packing, looks_left)
            .map_err(|cause| Flaw::Refutation(place, cause))?;
    }
    for (number, &step) in refutation.steps.iter().enumerate() {
        cases.apply(step).map_err(|cause| Flaw::Step {
            refutation: place,
            step: number,
            cause,
        })?;
    }
    if cases.are_all_closed {
        Ok(())
    } else {
        Err(Flaw::Refutation(place, "its steps leave a case open"))
    }
}

/// A job starts at `release` or later, and ends by `deadline`.
#[derive(Clone, Copy)]
struct Window {
    release: Time,
    deadline: Time,
}

/// A case that waits for its turn: `job` starts at `release` or later.
struct SecondCase {
    changes_before: usize,
    job: usize,
    release: Time,
}

/// The case in hand, and those that are still to come.
struct Cases<'a> {
    instance: &'a Instance,
    counted: &'a [usize],
    is_counted: Vec<bool>,
    windows: Vec<Window>,
    /// Jobs and their former windows, by which the second cases go back.
    changes: Vec<(usize, Window)>,
    waiting: Vec<SecondCase>,
    are_all_closed: bool,
}

impl<'a> Cases<'a> {
    fn new(
        instance: &'a Instance,
        target: Target,
        counted: &'a [usize],
    ) -> Result<Self, &'static str> {
        let mut is_counted = vec![false; instance.jobs().len()];
        for &job in counted {
            if std::mem::replace(
                is_counted
                    .get_mut(job)
                    .ok_or("it names a job that does not exist")?,
                true,
            ) {
                return Err("it names a job twice");
            }
        }
        let windows = instance.jobs().iter().map(|job| {
            let by_cmax = target.cmax_below.map_or(Time::MAX, |cmax| cmax - 1);
            let by_lmax = target
                .lmax_below
                .map_or(Time::MAX, |lmax| job.due + lmax - 1);
            Window {
                release: job.release.max(instance.start()),
                deadline: by_cmax.min(by_lmax),
            }
        });
        Ok(Self {
            instance,
            counted,
            is_counted,
            windows: windows.collect(),
            changes: Vec::new(),
            waiting: Vec::new(),
            are_all_closed: false,
        })
    }

    fn apply(&mut self, step: Step) -> Result<(), &'static str> {
        if self.are_all_closed {
            return Err("no case is left for it");
        }
        match step {
            Step::Overload { from, to } => {
                if self.length_within(from, to, None)? <= to - from {
                    return Err("the jobs within the interval fit into it");
                }
                self.close();
            }
            Step::Cut { job, from, to } => {
                let others = self.length_within(from, to, Some(job))?;
                if others + self.length(job)? <= to - from {
                    return Err("the job fits into the interval beside the jobs within it");
                }
                self.branch(job, to - others, from + others);
            }
            Step::Split { job, time } => {
                let end = in_range(time)? + self.length(job)?;
                self.branch(job, end, time + 1);
            }
            Step::Position { job, count, time } => {
                let is_early = |job: &&usize| {
                    let limit = self.instance.jobs()[**job].positional_deadline;
                    limit.is_some_and(|limit| limit as usize <= count)
                        || self.windows[**job].deadline <= time
                };
                let early = || self.counted.iter().filter(is_early);
                if early().count() <= count || !early().any(|&other| other == job) {
                    return Err("the job is not one of too many jobs for these positions");
                }
                self.narrow(job, Time::MIN, time);
            }
        }
        Ok(())
    }

    fn pack(&mut self, packing: &Packing, looks_left: &mut usize) -> Result<(), &'static str> {
        for job in packing.jobs() {
            // This closes the only case, so the marks can be used up.
            if self.is_counted.get_mut(job).map(std::mem::take) != Some(true) {
                return Err("it packs a job twice, or one that it does not count");
            }
        }
        let item_of = |job: usize| Item {
            release: self.windows[job].release,
            length: self.instance.jobs()[job].processing,
            deadline: self.windows[job].deadline,
        };
        pack::check(packing, item_of, looks_left)?;
        self.close();
        Ok(())
    }

    fn length(&self, job: usize) -> Result<Time, &'static str> {
        if self.is_counted.get(job) != Some(&true) {
            return Err("it names a job that its refutation does not count");
        }
        Ok(self.instance.jobs()[job].processing)
    }

    /// P(Ω). No rule holds for an empty Ω, which is not the same as one of length 0.
    fn length_within(
        &self,
        from: Time,
        to: Time,
        without: Option<usize>,
    ) -> Result<Time, &'static str> {
        in_range(from)?;
        in_range(to)?;
        let is_within = |&&job: &&usize| {
            Some(job) != without
                && self.windows[job].release >= from
                && self.windows[job].deadline <= to
        };
        self.counted
            .iter()
            .filter(is_within)
            .map(|&job| self.instance.jobs()[job].processing)
            .reduce(|sum, length| sum + length)
            .ok_or("no job lies within the interval")
    }

    /// Goes on with the case that `job` ends by `deadline`. The case that it starts from `release` on waits.
    fn branch(&mut self, job: usize, deadline: Time, release: Time) {
        self.waiting.push(SecondCase {
            changes_before: self.changes.len(),
            job,
            release,
        });
        self.narrow(job, Time::MIN, deadline);
    }

    fn close(&mut self) {
        let Some(next) = self.waiting.pop() else {
            self.are_all_closed = true;
            return;
        };
        for (job, window) in self.changes.drain(next.changes_before..).rev() {
            self.windows[job] = window;
        }
        self.narrow(next.job, next.release, Time::MAX);
    }

    fn narrow(&mut self, job: usize, release: Time, deadline: Time) {
        let window = &mut self.windows[job];
        self.changes.push((job, *window));
        window.release = window.release.max(release);
        window.deadline = window.deadline.min(deadline);
    }
}

fn in_range(number: Time) -> Result<Time, &'static str> {
    if (-LARGEST..=LARGEST).contains(&number) {
        Ok(number)
    } else {
        Err("a number lies beyond 10^18 in magnitude")
    }
}
