//! The β for which d − p − βr does not rise with d.
//!
//! α = 1 loses nothing: a solution with α > 0 scales up to it, and one with α = 0 survives with a larger β.
//! Jobs i and j with dᵢ < dⱼ ask for β(rⱼ − rᵢ) ≥ (dⱼ − pⱼ) − (dᵢ − pᵢ), and it is enough to compare each
//! group of equal due dates with the next. Rather than list all pairs of two groups, Newton's method moves β
//! to the root of the most violated pair, which takes a number of rounds logarithmic in the times.

use std::cmp::Ordering;
use std::fmt;

use crate::arithmetic::gcd;
use crate::sort::sorted_indices;
use crate::{Instance, Job};

/// An exact fraction in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ratio {
    numerator: i64,
    denominator: i64,
}

impl Ratio {
    /// 0
    pub const ZERO: Self = Self {
        numerator: 0,
        denominator: 1,
    };
    /// 1
    pub const ONE: Self = Self {
        numerator: 1,
        denominator: 1,
    };
    const INFINITY: Self = Self {
        numerator: 1,
        denominator: 0,
    };

    pub(crate) fn new(numerator: i64, denominator: i64) -> Self {
        let divisor = gcd(numerator.abs(), denominator.abs()) * denominator.signum();
        Self {
            numerator: numerator / divisor,
            denominator: denominator / divisor,
        }
    }

    /// The numerator, which carries the sign.
    pub fn numerator(self) -> i64 {
        self.numerator
    }

    /// The denominator, at least 1.
    pub fn denominator(self) -> i64 {
        self.denominator
    }

    /// `whole − self · factor`, times the denominator.
    pub(crate) fn scaled_remainder(self, whole: i64, factor: i64) -> i128 {
        i128::from(whole) * i128::from(self.denominator)
            - i128::from(self.numerator) * i128::from(factor)
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .scaled_remainder(self.numerator, self.denominator)
            .cmp(&0)
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(formatter, "{}", self.numerator),
            denominator => write!(formatter, "{}/{denominator}", self.numerator),
        }
    }
}

/// A closed interval of β ≥ 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BetaInterval {
    /// The least β.
    pub least: Ratio,
    /// The largest β, if there is one.
    pub most: Option<Ratio>,
}

/// The β that put the instance in [`Area::Lazarev2016`](super::Area) with α = 1; `None` if there are none.
pub fn beta_interval(instance: &Instance) -> Option<BetaInterval> {
    let Bounds { least, most } = bounds(&instance.effective_jobs()).ok()?;
    Some(BetaInterval {
        least: least.beta,
        most: most.pair.map(|_| most.beta),
    })
}

type Pair = (usize, usize);

/// One end of the interval, and the pair that sets it.
#[derive(Clone, Copy)]
struct End {
    beta: Ratio,
    pair: Option<Pair>,
}

pub(super) struct Bounds {
    least: End,
    most: End,
}

impl Bounds {
    pub(super) fn pair_below_one(&self) -> Option<Vec<Pair>> {
        self.most
            .pair
            .filter(|_| self.most.beta < Ratio::ONE)
            .map(|pair| vec![pair])
    }
}

/// The interval, or the pairs that leave no β.
pub(super) fn bounds(jobs: &[Job]) -> Result<Bounds, Vec<Pair>> {
    let indices = sorted_indices(jobs, |job| job.due);
    let groups = || indices.chunk_by(|&a, &b| jobs[a].due == jobs[b].due);
    let neighbours = || groups().zip(groups().skip(1));
    let root = |(i, j): Pair| {
        let rise = jobs[j].due - jobs[j].processing - jobs[i].due + jobs[i].processing;
        End {
            beta: Ratio::new(rise, jobs[j].release - jobs[i].release),
            pair: Some((i, j)),
        }
    };
    let conflict =
        |pair: Pair, least: End| [Some(pair), least.pair].into_iter().flatten().collect();

    let mut least = End {
        beta: Ratio::ZERO,
        pair: None,
    };
    for (earlier, later) in neighbours() {
        while let Some((i, j)) = most_violated(jobs, earlier, later, least.beta) {
            if jobs[j].release <= jobs[i].release {
                return Err(conflict((i, j), least));
            }
            least = root((i, j));
        }
    }
    // From `least` up, only pairs with falling releases can be violated.
    let mut most = End {
        beta: Ratio::INFINITY,
        pair: None,
    };
    for (earlier, later) in neighbours() {
        while let Some(pair) = most_violated(jobs, earlier, later, most.beta) {
            most = root(pair);
            if most.beta < least.beta {
                return Err(conflict(pair, least));
            }
        }
    }
    Ok(Bounds { least, most })
}

fn most_violated(jobs: &[Job], earlier: &[usize], later: &[usize], beta: Ratio) -> Option<Pair> {
    let value = |&index: &usize| {
        beta.scaled_remainder(
            jobs[index].due - jobs[index].processing,
            jobs[index].release,
        )
    };
    let i = earlier.iter().copied().min_by_key(value)?;
    let j = later.iter().copied().max_by_key(value)?;
    (value(&i) < value(&j)).then_some((i, j))
}
