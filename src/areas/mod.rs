//! The classes of instances that the papers single out, each tested in O(n log n).
//!
//! Only strictly different values constrain each other, so neither ties nor the order of the jobs matter.
//! A release before the start time counts as the start time.
//!
//! ```
//! use schedlab::Instance;
//! use schedlab::areas::Area;
//!
//! let instance = Instance::from_triples(&[(6, 1, 0), (0, 3, 2), (1, 5, 3)])?;
//! assert!(Area::Lazarev2016.contains(&instance));
//! assert_eq!(Area::Lazarev2016Safe.violation(&instance), Some(vec![(0, 1)]));
//! # Ok::<(), schedlab::InstanceError>(())
//! ```

mod beta;
mod inversions;
mod projection;

pub use self::beta::{BetaInterval, Ratio, beta_interval};
pub(crate) use self::inversions::long_inversion;
pub use self::projection::distance;
pub(crate) use self::projection::projection;
use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Instance, Job, Time};

/// A class of instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Area {
    /// d − r − p does not rise with d.
    Lazarev2020,
    /// For some α in [0, 1] and β ≥ 0, d − αp − βr does not rise with d. No algorithm is exact here.
    Lazarev2016,
    /// The same with β ≥ α.
    Lazarev2016Safe,
    /// For one A, every job has d − p − A ≤ r ≤ d − A.
    Hoogeveen,
    /// Whenever rᵢ < rⱼ and dᵢ > dⱼ, both differences are at most pᵢ.
    ShortInversions,
    /// All p are equal.
    EqualLength,
    /// All r are equal.
    EqualRelease,
    /// rᵢ < rⱼ implies pᵢ ≤ pⱼ.
    Agreeable,
}

impl Area {
    /// Every area.
    pub const ALL: &[Self] = &[
        Self::Lazarev2020,
        Self::Lazarev2016,
        Self::Lazarev2016Safe,
        Self::Hoogeveen,
        Self::ShortInversions,
        Self::EqualLength,
        Self::EqualRelease,
        Self::Agreeable,
    ];

    /// The name in JSON and in the tables.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lazarev2020 => "lazarev-2020",
            Self::Lazarev2016 => "lazarev-2016",
            Self::Lazarev2016Safe => "lazarev-2016-safe",
            Self::Hoogeveen => "hoogeveen",
            Self::ShortInversions => "short-inversions",
            Self::EqualLength => "equal-length",
            Self::EqualRelease => "equal-release",
            Self::Agreeable => "agreeable",
        }
    }

    /// The defining condition, in a line.
    pub const fn condition(self) -> &'static str {
        match self {
            Self::Lazarev2020 => "d - r - p does not rise with d",
            Self::Lazarev2016 => "d - p - beta r does not rise with d, for some beta >= 0",
            Self::Lazarev2016Safe => "d - p - beta r does not rise with d, for some beta >= 1",
            Self::Hoogeveen => "d - p - A <= r <= d - A for one A",
            Self::ShortInversions => "if r_i < r_j and d_i > d_j, both differences are at most p_i",
            Self::EqualLength => "all p are equal",
            Self::EqualRelease => "all r are equal",
            Self::Agreeable => "if r_i < r_j then p_i <= p_j",
        }
    }

    /// Whether the instance lies in the area.
    pub fn contains(self, instance: &Instance) -> bool {
        self.violation(instance).is_none()
    }

    /// Pairs of job indices whose jobs alone already lie outside the area; `None` for a member.
    ///
    /// That is one pair, or for the 2016 areas possibly two that ask for different β.
    pub fn violation(self, instance: &Instance) -> Option<Vec<(usize, usize)>> {
        let jobs = &*instance.effective_jobs();
        let pair = match self {
            Self::Lazarev2016 => return beta::bounds(jobs).err(),
            Self::Lazarev2016Safe => {
                return beta::bounds(jobs).map_or_else(Some, |bounds| bounds.pair_below_one());
            }
            Self::Lazarev2020 => falling_pair(
                jobs,
                |job| job.due,
                |job| job.release + job.processing - job.due,
            ),
            Self::Agreeable => falling_pair(jobs, |job| job.release, |job| job.processing),
            Self::Hoogeveen => hoogeveen_pair(jobs),
            Self::ShortInversions => {
                let indices = sorted_indices(jobs, |job| job.release);
                let task = |job: &Job| Task {
                    release: job.release,
                    processing: job.processing,
                    due: job.due,
                };
                let tasks: Vec<Task> = indices.iter().map(|&index| task(&jobs[index])).collect();
                long_inversion(&tasks).map(|(first, second)| (indices[first], indices[second]))
            }
            Self::EqualLength => unequal_pair(jobs, |job| job.processing),
            Self::EqualRelease => unequal_pair(jobs, |job| job.release),
        };
        pair.map(|pair| vec![pair])
    }
}

fn unequal_pair(jobs: &[Job], value: impl Fn(&Job) -> Time) -> Option<(usize, usize)> {
    jobs.iter()
        .position(|job| value(job) != value(&jobs[0]))
        .map(|other| (0, other))
}

/// Jobs (i, j) with a strictly larger `key` and a strictly smaller `value` at j.
fn falling_pair(
    jobs: &[Job],
    key: impl Fn(&Job) -> Time,
    value: impl Fn(&Job) -> Time,
) -> Option<(usize, usize)> {
    let indices = sorted_indices(jobs, &key);
    let groups = || indices.chunk_by(|&a, &b| key(&jobs[a]) == key(&jobs[b]));
    groups().zip(groups().skip(1)).find_map(|(earlier, later)| {
        let largest = *earlier.iter().max_by_key(|&&index| value(&jobs[index]))?;
        let smaller = *later
            .iter()
            .find(|&&index| value(&jobs[index]) < value(&jobs[largest]))?;
        Some((largest, smaller))
    })
}

/// Each job confines A to [d − r − p, d − r].
fn hoogeveen_pair(jobs: &[Job]) -> Option<(usize, usize)> {
    let most = |&index: &usize| jobs[index].due - jobs[index].release;
    let least = |index: &usize| most(index) - jobs[*index].processing;
    let raising = (0..jobs.len()).max_by_key(least)?;
    let lowering = (0..jobs.len()).min_by_key(most)?;
    (least(&raising) > most(&lowering)).then_some((raising, lowering))
}
