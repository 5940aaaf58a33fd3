//! Says in words why Lmax cannot be lower.

use schedlab::certificate::Explanation;
use schedlab::{Objective, Options, Outcome, Time};

use super::{Unproved, in_words, problem};
use crate::input::Loaded;

const JOBS_NAMED: usize = 30;

pub struct Explained {
    pub text: String,
    /// No schedule has a smaller Lmax.
    pub lower_bound: i64,
    /// The jobs that force it, by rising index.
    pub jobs: Vec<usize>,
}

/// Explains the best Lmax of `outcome`, or its bound if it was cut off, as far as `options` allow.
pub fn explain(
    loaded: &Loaded,
    objective: Objective,
    outcome: &Outcome,
    options: &Options,
) -> Result<Explained, Unproved> {
    let problem = problem(loaded, objective, outcome)?;
    let explanation = schedlab::certificate::explain(&problem, outcome, options)
        .map_err(|cause| Unproved::Because(cause.to_string()))?;
    let reason = if explanation.is_overload {
        by_a_sum(loaded, &explanation)
    } else {
        by_cases(loaded, &explanation)
    };
    let mut text = format!(
        "Lmax cannot be below {}: {reason}",
        loaded.units.time(explanation.lower_bound)
    );
    if let Some(shortfall) = &explanation.shortfall {
        text += &format!(
            " No higher bound is explained: {}.",
            in_words(loaded, &problem, outcome, shortfall)?
        );
    }
    Ok(Explained {
        text,
        lower_bound: explanation.lower_bound,
        jobs: explanation.jobs,
    })
}

fn by_a_sum(loaded: &Loaded, explanation: &Explanation) -> String {
    let jobs = || {
        explanation
            .jobs
            .iter()
            .map(|&job| loaded.instance.jobs()[job])
    };
    let first_release = jobs().map(|job| job.release).fold(Time::MAX, Time::min);
    let first_start = first_release.max(loaded.instance.start());
    let total: Time = jobs().map(|job| job.processing).sum();
    let last_due = jobs().map(|job| job.due).fold(Time::MIN, Time::max);
    let [from, length, due, end] =
        [first_start, total, last_due, first_start + total].map(|time| loaded.units.time(time));
    let names = names(loaded, &explanation.jobs);
    let is_one = explanation.jobs.len() == 1;
    let beginning = match is_one {
        _ if first_start > first_release => {
            format!("cannot start before the machine is free at {from}")
        }
        true => format!("is released at {from}"),
        false => format!("are released from {from} on"),
    };
    // Users of the form with tails do not think in negative due dates.
    let tail = if loaded.has_tails {
        format!(
            " (a tail of {}{})",
            if is_one { "" } else { "at least " },
            loaded.units.time(-last_due)
        )
    } else {
        String::new()
    };
    if is_one {
        format!(
            "{names} {beginning}, takes {length} and is due at {due}{tail}. It ends at {end} or later."
        )
    } else {
        format!(
            "{names} {beginning}, take {length} and are due by {due}{tail}. The last of them ends at {end} or later."
        )
    }
}

fn by_cases(loaded: &Loaded, explanation: &Explanation) -> String {
    let has_limit = |&job: &usize| loaded.instance.jobs()[job].positional_deadline.is_some();
    let orders =
        if loaded.instance.has_positional_deadlines() && explanation.jobs.iter().any(has_limit) {
            "every order of theirs that keeps the positional deadlines"
        } else {
            "every order of theirs"
        };
    format!(
        "{} force that value alone. In {orders}, one of them has a lateness of at least {}.",
        names(loaded, &explanation.jobs),
        loaded.units.time(explanation.lower_bound)
    )
}

/// Such as "jobs 4, 7 and 9".
fn names(loaded: &Loaded, jobs: &[usize]) -> String {
    let mut ids: Vec<String> = jobs
        .iter()
        .take(JOBS_NAMED)
        .map(|&job| loaded.job_label(job))
        .collect();
    if jobs.len() > JOBS_NAMED {
        ids.push(format!("{} more", jobs.len() - JOBS_NAMED));
    }
    let last = ids.pop().unwrap_or_default();
    if ids.is_empty() {
        format!("job {last}")
    } else {
        format!("jobs {} and {last}", ids.join(", "))
    }
}
