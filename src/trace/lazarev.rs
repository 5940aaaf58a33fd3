//! ω and Θ step by step, as Algorithms 1.1 and 1.2 of the 2020 chapter print them.
//!
//! The solver never names s unless there is a choice, and reruns only the part of a pass that changes. A reader
//! needs both whole, so they are spelled out here. The tests check that the two reach the same schedules.

use super::narrator::Narrator;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Instance, Limit, Problem, Time, Values};

pub(super) const NOTATION: [&str; 2] = [
    "At time t, f is the unscheduled job that can start first, and s the next; ties go to the earlier due date.",
    "ω runs f while d_f ≤ d_s. Then there is a choice: ω¹ (omega-1) is f and then ω, ω² (omega-2) is s and then ω.",
];

pub(super) fn tell(problem: &Problem<'_>, narrator: &mut Narrator<'_>) -> Result<(), Limit> {
    NOTATION.iter().try_for_each(|line| narrator.say(line))?;
    narrator.say(
        "Θ(y) (Theta) takes ω¹ wherever that keeps Lmax ≤ y. Each y lies just below the last Lmax.",
    )?;
    let mut found = Vec::new();
    let mut bound = Time::MAX;
    loop {
        let name = format!("Θ({})", narrator.cost(bound));
        let start = Partial::empty(problem.instance());
        let Some(whole) = narrator.under(&name, |narrator| theta(start, bound, narrator))? else {
            narrator.say(format!("{name} = ∅, so the search ends."))?;
            return narrator.conclude("(Cmax, Lmax) of the schedules found", &found);
        };
        narrator.say(format!("{name} = {}", whole.text(narrator)))?;
        found.push(whole.values());
        bound = whole.lateness - 1;
    }
}

/// Algorithm 1.2.
fn theta<'a>(
    partial: Partial<'a>,
    bound: Time,
    narrator: &mut Narrator<'_>,
) -> Result<Option<Partial<'a>>, Limit> {
    match within(&partial, "ω", None, bound, narrator)? {
        Some(opened) => from_choice(opened, bound, narrator),
        None => Ok(None),
    }
}

/// The main steps of Algorithm 1.2, from the end of a stretch on.
pub(super) fn from_choice<'a>(
    mut partial: Partial<'a>,
    bound: Time,
    narrator: &mut Narrator<'_>,
) -> Result<Option<Partial<'a>>, Limit> {
    while let Some(choice) = partial.choice(narrator)? {
        let taken = match within(&partial, "ω¹", Some(choice.f), bound, narrator)? {
            None => within(&partial, "ω²", Some(choice.s), bound, narrator)?,
            taken => taken,
        };
        let Some(taken) = taken else {
            return Ok(None);
        };
        partial = taken;
    }
    Ok(Some(partial))
}

/// `partial` with one more stretch, unless a job of that is later than `bound`.
fn within<'a>(
    partial: &Partial<'a>,
    name: &str,
    first: Option<usize>,
    bound: Time,
    narrator: &mut Narrator<'_>,
) -> Result<Option<Partial<'a>>, Limit> {
    let stretch = partial.stretch(name, first, narrator)?;
    let Some(latest) = stretch.latest_job else {
        return Ok(Some(stretch.after));
    };
    let lateness = narrator.cost(stretch.lateness);
    let y = narrator.cost(bound);
    if stretch.lateness > bound {
        let job = narrator.job(latest);
        narrator.say(format!(
            "{name} is refused: job {job} has L = {lateness} > y = {y}."
        ))?;
        return Ok(None);
    }
    narrator.say(format!("{name} is taken: its Lmax = {lateness} ≤ y = {y}."))?;
    Ok(Some(stretch.after))
}

pub(super) struct Choice {
    pub f: usize,
    pub s: usize,
}

pub(super) struct Stretch<'a> {
    /// The partial schedule that ends with this stretch.
    pub after: Partial<'a>,
    /// Of the stretch's own jobs.
    pub lateness: Time,
    /// `None` for an empty stretch.
    pub latest_job: Option<usize>,
}

/// The beginning of a schedule.
#[derive(Clone)]
pub(super) struct Partial<'a> {
    instance: &'a Instance,
    order: Vec<usize>,
    /// By release, which settles the ties that the papers leave open as the solver does.
    unscheduled: Vec<usize>,
    time: Time,
    pub lateness: Time,
}

impl<'a> Partial<'a> {
    pub(super) fn empty(instance: &'a Instance) -> Self {
        Self {
            instance,
            order: Vec::new(),
            unscheduled: sorted_indices(instance.jobs(), |job| job.release.max(instance.start())),
            time: instance.start(),
            lateness: Time::MIN,
        }
    }

    pub(super) fn values(&self) -> Values {
        Values::new(self.time, self.lateness)
    }

    pub(super) fn text(&self, narrator: &Narrator<'_>) -> String {
        narrator.schedule(self.order.iter().copied(), self.values())
    }

    /// Tells the choice at which a stretch has ended; `None` if it ended with the last job.
    pub(super) fn choice(&self, narrator: &mut Narrator<'_>) -> Result<Option<Choice>, Limit> {
        let f = self.earliest(None);
        let Some((f, s)) = f.zip(self.earliest(f)) else {
            return Ok(None);
        };
        narrator.say(format!("Choice at {}", self.comparison(f, s, narrator)))?;
        Ok(Some(Choice { f, s }))
    }

    /// Tells and runs `first`, if there is one, and then ω.
    pub(super) fn stretch(
        &self,
        name: &str,
        first: Option<usize>,
        narrator: &mut Narrator<'_>,
    ) -> Result<Stretch<'a>, Limit> {
        let mut stretch = Stretch {
            after: self.clone(),
            lateness: Time::MIN,
            latest_job: None,
        };
        narrator.under(format!("{name}:"), |narrator| {
            if let Some(job) = first {
                let run = stretch.push(job, narrator);
                narrator.say(run)?;
            }
            stretch.run_omega(narrator)
        })?;
        Ok(stretch)
    }

    fn task(&self, job: usize) -> Task {
        Task::of(self.instance, job)
    }

    /// f, or with f left out, s.
    fn earliest(&self, left_out: Option<usize>) -> Option<usize> {
        let jobs = self.unscheduled.iter().copied();
        jobs.filter(|&job| Some(job) != left_out)
            .min_by_key(|&job| (self.task(job).release.max(self.time), self.task(job).due))
    }

    /// Such as `t = 0: f = 1, s = 2, d_f = 10 > d_s = 5`.
    fn comparison(&self, f: usize, s: usize, narrator: &Narrator<'_>) -> String {
        let sign = if self.task(f).due <= self.task(s).due {
            '≤'
        } else {
            '>'
        };
        format!(
            "t = {}: f = {}, s = {}, d_f = {} {sign} d_s = {}",
            narrator.time(self.time),
            narrator.job(f),
            narrator.job(s),
            narrator.time(self.task(f).due),
            narrator.time(self.task(s).due)
        )
    }
}

impl Stretch<'_> {
    /// Algorithm 1.1.
    fn run_omega(&mut self, narrator: &mut Narrator<'_>) -> Result<(), Limit> {
        while let Some(f) = self.after.earliest(None) {
            let partial = &self.after;
            narrator.budget.spend(partial.unscheduled.len())?;
            let reason = match partial.earliest(Some(f)) {
                Some(s) if partial.task(f).due > partial.task(s).due => {
                    let comparison = partial.comparison(f, s, narrator);
                    return narrator.say(format!("{comparison}, so ω ends"));
                }
                Some(s) => partial.comparison(f, s, narrator),
                None => format!(
                    "t = {}: f = {} is the last job",
                    narrator.time(partial.time),
                    narrator.job(f)
                ),
            };
            let run = self.push(f, narrator);
            narrator.say(format!("{reason}, so {run}"))?;
        }
        Ok(())
    }

    /// Runs `job` next, and returns the words for that.
    fn push(&mut self, job: usize, narrator: &Narrator<'_>) -> String {
        let partial = &mut self.after;
        let task = partial.task(job);
        let end = task.end_from(partial.time);
        partial.order.push(job);
        partial.unscheduled.retain(|&other| other != job);
        partial.time = end;
        partial.lateness = partial.lateness.max(end - task.due);
        if end - task.due > self.lateness {
            self.lateness = end - task.due;
            self.latest_job = Some(job);
        }
        narrator.run(job, end - task.processing, end, task.due)
    }
}
