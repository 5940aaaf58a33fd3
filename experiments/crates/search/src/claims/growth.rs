//! Tests a bound on running time by the work that our implementation counts as the instance doubles.
//!
//! Work is the same on every machine, so no statistics are needed. Still, a few sizes of one family can only be
//! consistent with a bound; they do not prove it.

use schedlab::Instance;
use serde::Serialize;

use crate::finding::Finding;

/// Terms of lower order let the work grow a little faster than its bound between two sizes.
const TOLERATED_EXCESS: f64 = 1.1;
const DOUBLINGS: u32 = 3;

/// The claim that `work` is O(nᵏ), or O(nᵏ log n), with the hardest instances that we know for it.
#[derive(Clone, Copy)]
pub(super) struct WorkBound {
    pub power: i32,
    pub has_logarithm: bool,
    pub source: &'static str,
    pub instance: fn(usize) -> Instance,
    pub fewest_jobs: usize,
    pub work: fn(&Instance) -> u64,
}

/// What was measured for a bound on running time.
#[derive(Serialize)]
pub struct Growth {
    /// Such as `O(n^2 log n)`.
    pub bound: String,
    pub jobs: Vec<usize>,
    pub work: Vec<u64>,
    /// Between the two largest sizes, the work grows as n to this power.
    pub exponent: f64,
    #[serde(rename = "consistent")]
    pub is_consistent: bool,
}

impl WorkBound {
    pub(super) fn run(&self) -> (Finding, Growth) {
        let jobs: Vec<usize> = (0..=DOUBLINGS)
            .map(|doublings| self.fewest_jobs << doublings)
            .collect();
        let mut instances: Vec<Instance> = jobs.iter().copied().map(self.instance).collect();
        let work: Vec<u64> = instances.iter().map(self.work).collect();
        let last = jobs.len() - 1;
        let factor = work[last] as f64 / work[last - 1] as f64;
        let allowed = TOLERATED_EXCESS * self.at(jobs[last]) / self.at(jobs[last - 1]);
        let growth = Growth {
            bound: self.text(),
            jobs,
            work,
            exponent: factor.log2(),
            is_consistent: factor <= allowed,
        };
        let mut finding = Finding::new(self.source.to_owned());
        for instance in &instances {
            finding.add_drawn(instance);
        }
        if !growth.is_consistent {
            finding.counterexample = instances.pop().map(|largest| (largest, growth.sentence()));
        }
        (finding, growth)
    }

    fn at(&self, job_count: usize) -> f64 {
        let n = job_count as f64;
        n.powi(self.power) * if self.has_logarithm { n.ln() } else { 1.0 }
    }

    fn text(&self) -> String {
        let power = if self.power == 1 {
            String::new()
        } else {
            format!("^{}", self.power)
        };
        format!(
            "O(n{power}{})",
            if self.has_logarithm { " log n" } else { "" }
        )
    }
}

impl Growth {
    pub fn sentence(&self) -> String {
        format!(
            "the counted work of our implementation grows as n^{:.2}, which is {}consistent with {}",
            self.exponent,
            if self.is_consistent { "" } else { "not " },
            self.bound
        )
    }
}

#[cfg(test)]
mod tests {
    use schedlab::Job;

    use super::*;

    fn is_consistent(power: i32, has_logarithm: bool, work: fn(&Instance) -> u64) -> bool {
        let bound = WorkBound {
            power,
            has_logarithm,
            source: "unit jobs",
            instance: |n| Instance::new(vec![Job::new(0, 1, 0); n]).unwrap(),
            fewest_jobs: 16,
            work,
        };
        let (finding, growth) = bound.run();
        assert_eq!(finding.counterexample.is_none(), growth.is_consistent);
        growth.is_consistent
    }

    #[test]
    fn a_further_power_or_logarithm_is_not_consistent() {
        let square = |instance: &Instance| instance.jobs().len().pow(2) as u64;
        let square_and_logarithm = |instance: &Instance| {
            let n = instance.jobs().len() as u64;
            n * n * u64::from(n.ilog2())
        };
        assert!(is_consistent(2, false, square));
        assert!(is_consistent(2, true, square_and_logarithm));
        assert!(!is_consistent(1, true, square));
        assert!(!is_consistent(2, false, square_and_logarithm));
    }
}
