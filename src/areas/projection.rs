//! How far an instance is from the short-inversions area.
//!
//! Lowering the due date of job i shortens only the inversions in which i is released first. So the jobs are
//! taken by falling release, and each due date is lowered as little as the later jobs ask for:
//! d′ᵢ = min(dᵢ, d′ⱼ + (pᵢ if rⱼ − rᵢ ≤ pᵢ, else 0)) over all j with rⱼ > rᵢ.

use crate::sort::sorted_indices;
use crate::{Instance, Job, Time};

/// The distance to [`Area::ShortInversions`](super::Area): the most that a due date must be lowered to make
/// every inversion short. It is 0 exactly for the members of the area. O(n log n).
///
/// No member with the same releases and processing times is nearer in
/// [the papers' metric](crate::algorithms::metric::distance).
///
/// ```
/// use schedlab::{Instance, areas};
///
/// // The second job is due 9 before the first, which takes only 4.
/// let instance = Instance::from_triples(&[(0, 4, 12), (1, 1, 3)])?;
/// assert_eq!(areas::distance(&instance), 5);
/// # Ok::<(), schedlab::InstanceError>(())
/// ```
pub fn distance(instance: &Instance) -> Time {
    let mut distance = 0;
    lower_due_dates(&instance.effective_jobs(), |index, due| {
        distance = distance.max(instance.jobs()[index].due - due);
    });
    distance
}

/// The instance with each due date lowered as little as makes every inversion short.
pub(crate) fn projection(instance: &Instance) -> Instance {
    let mut jobs = instance.jobs().to_vec();
    lower_due_dates(&instance.effective_jobs(), |index, due| {
        jobs[index].due = due
    });
    instance
        .with_jobs(jobs)
        .expect("no due date falls below the least one")
}

/// Of the jobs released at `release` or later, the least lowered due date is `due`.
struct Minimum {
    release: Time,
    due: Time,
}

/// Hands each job's index and lowered due date to `visit`.
fn lower_due_dates(jobs: &[Job], mut visit: impl FnMut(usize, Time)) {
    let indices = sorted_indices(jobs, |job| job.release);
    // Both fields fall from one entry to the next.
    let mut minima: Vec<Minimum> = Vec::new();
    for tied in indices
        .chunk_by(|&a, &b| jobs[a].release == jobs[b].release)
        .rev()
    {
        let mut least = Time::MAX;
        for &index in tied {
            let due = lowered_due(&jobs[index], &minima);
            visit(index, due);
            least = least.min(due);
        }
        if minima.last().is_none_or(|last| least < last.due) {
            minima.push(Minimum {
                release: jobs[tied[0]].release,
                due: least,
            });
        }
    }
}

fn lowered_due(job: &Job, later: &[Minimum]) -> Time {
    let Some(most_urgent) = later.last().filter(|minimum| minimum.due < job.due) else {
        return job.due;
    };
    let due = job.due.min(most_urgent.due + job.processing);
    // A job that is released after this one could have ended may not be due earlier at all.
    let far = later.partition_point(|minimum| minimum.release > job.release + job.processing);
    later[..far].last().map_or(due, |far| due.min(far.due))
}
