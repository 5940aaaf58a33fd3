//! How a time or a count of steps grows with the number of jobs.

use std::collections::BTreeMap;

use super::statistics::{Estimate, mean, median};

/// A fit needs this many sizes.
pub const LEAST_SIZES: usize = 3;

/// A size is left out of a fit of time if a constant, such as a program's start, is more than this of it.
const MOST_CONSTANT_SHARE: f64 = 0.25;

/// Every job must be read, so a time that seems to grow more slowly than this is mostly a constant.
const LEAST_EXPONENT: f64 = 0.75;

/// For each n, one value for each distinct instance.
pub type Samples = BTreeMap<u64, Vec<f64>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Growth {
    /// The exponent b of a·nᵇ, fitted on the sizes from `from_n` on.
    Power {
        exponent: Estimate,
        from_n: u64,
    },
    TooFewSizes,
    ConstantDominates,
    /// The values fit a·bⁿ far better than any power.
    LooksExponential,
}

impl Growth {
    /// By least squares on the logarithms of the positive values.
    pub fn of_steps(samples: &Samples) -> Self {
        Self::from(samples, 0).unwrap_or(Self::TooFewSizes)
    }

    /// The same, without the small sizes at which a constant hides the growth.
    ///
    /// The constant is estimated from the samples, but is known to be at most `most_constant`.
    pub fn of_time(samples: &Samples, most_constant: f64) -> Self {
        let medians = medians(samples);
        if medians.len() < LEAST_SIZES {
            return Self::TooFewSizes;
        }
        let constant = constant_part(&medians).min(most_constant);
        let mut sizes = medians.iter();
        let first_clear = sizes.find(|&&(_, time)| constant <= MOST_CONSTANT_SHARE * time);
        first_clear
            .and_then(|&(n, _)| Self::from(samples, n as u64))
            .filter(|fit| {
                fit.exponent()
                    .is_some_and(|exponent| exponent.value >= LEAST_EXPONENT)
            })
            .unwrap_or(Self::ConstantDominates)
    }

    fn from(samples: &Samples, least_n: u64) -> Option<Self> {
        let mut sizes = Vec::new();
        let mut logarithms = Vec::new();
        for (&n, values) in samples.range(least_n..) {
            for value in values.iter().filter(|&&value| value > 0.0) {
                sizes.push(n);
                logarithms.push(((n as f64).ln(), value.ln()));
            }
        }
        sizes.dedup();
        let line = Line::through(&logarithms).filter(|_| sizes.len() >= LEAST_SIZES)?;
        let freedom = logarithms.len() as f64 - 2.0;
        let error = (line.residual / freedom / line.spread).sqrt();
        Some(Self::Power {
            exponent: Estimate::around(line.slope, error, freedom)?,
            from_n: sizes[0],
        })
    }

    /// For an algorithm of unknown running time: withdraws a steep power if a·bⁿ fits far better.
    pub fn unless_exponential(self, samples: &Samples) -> Self {
        let Self::Power { exponent, from_n } = self else {
            return self;
        };
        let mut medians = medians(samples);
        medians.retain(|&(n, _)| n >= from_n as f64);
        let residual = |scale: fn(f64) -> f64| {
            let points: Vec<_> = medians
                .iter()
                .map(|&(n, value)| (scale(n), value.ln()))
                .collect();
            Line::through(&points).map_or(0.0, |line| line.residual)
        };
        if exponent.value > 3.5 && 4.0 * residual(|n| n) < residual(f64::ln) {
            Self::LooksExponential
        } else {
            self
        }
    }

    pub fn exponent(self) -> Option<Estimate> {
        match self {
            Self::Power { exponent, .. } => Some(exponent),
            _ => None,
        }
    }
}

/// Each n with its median, where that is positive.
fn medians(samples: &Samples) -> Vec<(f64, f64)> {
    let point = |(&n, values): (&u64, &Vec<f64>)| {
        let middle = median(values.iter().copied())?;
        (middle > 0.0).then_some((n as f64, middle))
    };
    samples.iter().filter_map(point).collect()
}

/// The c of the curve c + a·nᵇ with the least relative error. As every job must be read, b is at least 1.
fn constant_part(medians: &[(f64, f64)]) -> f64 {
    let largest = medians[medians.len() - 1].0;
    let fit = |exponent: f64| {
        // Divided by the time, each size asks for c·u + a·v = 1.
        let terms = |&(n, time): &(f64, f64)| (1.0 / time, (n / largest).powf(exponent) / time);
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            medians.iter().map(terms).map(|(u, v)| term(u, v)).sum()
        };
        let uu = sum(&|u, _| u * u);
        let uv = sum(&|u, v| u * v);
        let vv = sum(&|_, v| v * v);
        let constant = (sum(&|u, _| u) * vv - sum(&|_, v| v) * uv) / (uu * vv - uv * uv);
        let constant = constant.max(0.0);
        let factor = (sum(&|_, v| v) - constant * uv) / vv;
        (
            sum(&|u, v| (constant * u + factor * v - 1.0).powi(2)),
            constant,
        )
    };
    let fits = (20..=240).map(|twentieths| fit(f64::from(twentieths) / 20.0));
    fits.min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, constant)| constant)
}

/// A least-squares line.
struct Line {
    slope: f64,
    /// The sum of the squared errors.
    residual: f64,
    /// The sum of the squared distances of x from its mean.
    spread: f64,
}

impl Line {
    fn through(points: &[(f64, f64)]) -> Option<Self> {
        let mean_x = mean(points.iter().map(|point| point.0))?;
        let mean_y = mean(points.iter().map(|point| point.1))?;
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            points
                .iter()
                .map(|(x, y)| term(x - mean_x, y - mean_y))
                .sum()
        };
        let spread = sum(&|x, _| x * x);
        let slope = sum(&|x, y| x * y) / spread;
        (spread > 1e-12).then(|| Self {
            slope,
            residual: sum(&|x, y| (y - slope * x).powi(2)),
            spread,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::assert_near;

    fn samples(sizes: &[u64], time: impl Fn(f64) -> f64) -> Samples {
        sizes.iter().map(|&n| (n, vec![time(n as f64)])).collect()
    }

    fn of_time(samples: &Samples) -> Growth {
        Growth::of_time(samples, f64::INFINITY)
    }

    /// The expected values are from SciPy 1.17's `linregress`.
    #[test]
    fn the_exponent_matches_scipy() {
        let samples = [
            (10, vec![3., 4.]),
            (100, vec![150., 210.]),
            (1000, vec![9e3, 14e3]),
        ];
        let fit = Growth::of_steps(&samples.into()).exponent().unwrap();
        assert_near(fit.value, 1.755_297_324_77);
        assert_near(fit.high - fit.value, 0.138_266_215_67);
        let one_size = [(10, vec![3., 4., 5.])].into();
        assert_eq!(Growth::of_steps(&one_size), Growth::TooFewSizes);
    }

    #[test]
    fn a_start_up_time_is_not_fitted() {
        let time = |n: f64| 0.14 + 1e-7 * n * n;
        for sizes in [[50, 100, 200, 400], [100, 300, 1000, 3000]] {
            assert_eq!(of_time(&samples(&sizes, time)), Growth::ConstantDominates);
        }
        let wide = samples(&[100, 1000, 4000, 8000, 16_000, 32_000], time);
        let Growth::Power { exponent, from_n } = of_time(&wide) else {
            panic!("the largest sizes show the growth");
        };
        assert_eq!(from_n, 4000);
        assert!((1.9..2.0).contains(&exponent.value));
        let without_start = samples(&[100, 1000, 10_000], |n| 1e-8 * n * n.ln());
        assert!(of_time(&without_start).exponent().is_some());
    }

    #[test]
    fn an_exponential_curve_gets_no_power() {
        let growth = |samples: Samples| of_time(&samples).unless_exponential(&samples);
        let sizes = [8, 10, 12, 14, 16];
        assert_eq!(growth(samples(&sizes, f64::exp2)), Growth::LooksExponential);
        assert_near(
            growth(samples(&sizes, |n| n.powi(5)))
                .exponent()
                .unwrap()
                .value,
            5.0,
        );
    }
}
