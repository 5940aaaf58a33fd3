//! Averages and intervals. All intervals are at 95%.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// A value with its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// Student's interval around `value`; `None` without a degree of freedom.
    pub fn around(value: f64, standard_error: f64, freedom: f64) -> Option<Self> {
        // Student's quantile is slow and inexact for huge samples, where it has long reached the normal one.
        let student = StudentsT::new(0.0, 1.0, freedom.min(1e4)).ok()?;
        let radius = student.inverse_cdf(0.975) * standard_error;
        Some(Self {
            value,
            low: value - radius,
            high: value + radius,
        })
    }

    /// `convert` must not fall.
    pub fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self {
            value: convert(self.value),
            low: convert(self.low),
            high: convert(self.high),
        }
    }
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += value;
        count += 1.0;
    }
    (count > 0.0).then(|| sum / count)
}

/// `None` for fewer than two values.
pub fn mean_with_interval(values: &[f64]) -> Option<Estimate> {
    let centre = mean(values.iter().copied())?;
    let squares = mean(values.iter().map(|value| (value - centre).powi(2)))?;
    let freedom = values.len() as f64 - 1.0;
    Estimate::around(centre, (squares / freedom).sqrt(), freedom)
}

pub fn minimum(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    values.into_iter().reduce(f64::min)
}

pub fn maximum(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    values.into_iter().reduce(f64::max)
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Interpolates between neighbours, as NumPy does by default. The values may be infinite.
pub fn quantile(sorted: &[f64], share: f64) -> Option<f64> {
    let place = share * sorted.len().checked_sub(1)? as f64;
    let below = sorted[place.floor() as usize];
    let above = sorted[place.ceil() as usize];
    Some(if below == above {
        below
    } else {
        below + place.fract() * (above - below)
    })
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(&sorted(values), 0.5)
}

/// The share of `count` instances that are hits, with Wilson's score interval.
///
/// An instance may be a fraction of a hit. Such shares vary less than whole hits, so the interval errs on
/// the wide side.
pub fn wilson(value: f64, count: usize) -> Option<Estimate> {
    let z = Normal::standard().inverse_cdf(0.975);
    let n = count as f64;
    let weight = 1.0 + z * z / n;
    let centre = (value + z * z / (2.0 * n)) / weight;
    let radius = z * (value * (1.0 - value) / n + z * z / (4.0 * n * n)).sqrt() / weight;
    (count > 0).then_some(Estimate {
        value,
        low: if value == 0.0 { 0.0 } else { centre - radius },
        high: if value == 1.0 { 1.0 } else { centre + radius },
    })
}

#[cfg(test)]
#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-8, "{found} is not {expected}");
}

/// The expected values are from SciPy 1.17's `binomtest(...).proportion_ci`.
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wilson_intervals_match_scipy() {
        assert_near(wilson(0.0, 10).unwrap().high, 0.277_532_799_86);
        assert_near(wilson(0.35, 20).unwrap().low, 0.181_191_824_1);
        assert_near(wilson(0.35, 20).unwrap().high, 0.567_145_723_3);
        assert_near(wilson(1.0, 50).unwrap().low, 0.928_652_400_87);
        assert_eq!(wilson(0.0, 0), None);
    }

    #[test]
    fn quantiles_bear_infinite_values() {
        let values = [1.0, 3.0, f64::INFINITY, f64::INFINITY];
        assert_eq!(quantile(&values, 0.25), Some(2.5));
        assert_eq!(quantile(&values, 0.5), Some(f64::INFINITY));
        assert_eq!(quantile(&values, 0.75), Some(f64::INFINITY));
        assert_eq!(median([]), None);
    }
}
