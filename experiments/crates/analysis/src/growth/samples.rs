//! What was measured at each size. A run that a limit cut off is a censored value.

use std::collections::BTreeMap;

use crate::statistics::{quantile, sorted};

/// For each n, one observation for each distinct instance.
pub type Samples = BTreeMap<u64, Vec<Observation>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observation {
    Finished(f64),
    /// The run would have needed more than this, and is taken to be slower than any that finished.
    CutOff(f64),
}

/// The observations of one size, or of one instance, in rising order.
pub struct Spread {
    /// Infinite where a run was cut off.
    values: Vec<f64>,
    /// The least value at which one was cut off.
    pub limit: Option<f64>,
}

impl Spread {
    pub fn of(observations: &[Observation]) -> Self {
        let values = observations.iter().map(|observation| match *observation {
            Observation::Finished(value) => value,
            Observation::CutOff(_) => f64::INFINITY,
        });
        let limits = observations
            .iter()
            .filter_map(|observation| match *observation {
                Observation::Finished(_) => None,
                Observation::CutOff(limit) => Some(limit),
            });
        Self {
            values: sorted(values),
            limit: limits.reduce(f64::min),
        }
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    pub fn share_cut_off(&self) -> f64 {
        let cut_off = self.values.iter().filter(|value| value.is_infinite());
        cut_off.count() as f64 / self.count() as f64
    }

    /// `None` if it lies among the values that were cut off.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        quantile(&self.values, share).filter(|value| value.is_finite())
    }

    /// It stands while fewer than half of the values are cut off.
    pub fn median(&self) -> Option<f64> {
        self.quantile(0.5)
    }

    /// The median, or what is known of it.
    pub fn middle(&self) -> Option<Observation> {
        let finished = self.median().map(Observation::Finished);
        finished.or(self.limit.map(Observation::CutOff))
    }

    /// By how much the logarithm of the median changes in a resample, for a standard `normal` draw.
    ///
    /// The median of a resample is the value at the median of as many uniform ranks. That rank is nearly
    /// normal, so it is drawn directly, whatever the number of instances. Where it falls among the values
    /// that were cut off, the lower half is mirrored.
    pub(super) fn resampled_change(&self, normal: f64) -> f64 {
        if self.count() < 2 {
            return 0.0;
        }
        let count = self.count() as f64;
        let ranks = normal * count / (2.0 * (count + 2.0).sqrt());
        let shift = (ranks / (count - 1.0)).clamp(-0.5, 0.5);
        let change = |shift: f64| {
            let ratio = self.quantile(0.5 + shift)? / self.median()?;
            (ratio > 0.0).then(|| ratio.ln())
        };
        let mirrored = || Some(-change(-shift)?);
        change(shift).or_else(mirrored).unwrap_or(0.0)
    }
}
