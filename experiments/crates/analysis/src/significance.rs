//! Rank tests and their effect sizes.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

use crate::statistics::mean;

/// A difference counts as shown if its p, after Holm's correction, is below this.
pub const SIGNIFICANCE_LEVEL: f64 = 0.05;

/// The signed-rank test is exact up to this many non-zero differences.
const MOST_FOR_EXACT_TEST: usize = 50;

/// Rounds to 12 digits, so that the order of a sum cannot break a tie between two means.
pub fn without_noise(value: f64) -> f64 {
    if value.fract() == 0.0 || !value.is_finite() {
        return value;
    }
    let scale = 10_f64.powi(11 - value.abs().log10().floor() as i32);
    (value * scale).round() / scale
}

/// The first mean less the second, and exactly 0 if only noise sets them apart.
///
/// Rounding the means first would make equal differences unequal.
pub fn difference(first: f64, second: f64) -> f64 {
    if without_noise(first) == without_noise(second) {
        0.0
    } else {
        first - second
    }
}

/// The rank of each value, from 1. Equal values share the mean of their ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut rising: Vec<usize> = (0..values.len()).collect();
    rising.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut ranks = vec![0.0; values.len()];
    let mut before = 0;
    for tie in rising.chunk_by(|&a, &b| values[a] == values[b]) {
        for &place in tie {
            ranks[place] = before as f64 + (tie.len() + 1) as f64 / 2.0;
        }
        before += tie.len();
    }
    ranks
}

/// Wilcoxon's two-sided signed-rank test on paired differences, with zeros dropped.
#[derive(Clone, Copy, Debug)]
pub struct SignedRank {
    pub negative: usize,
    pub zero: usize,
    pub positive: usize,
    /// Of the finite differences.
    pub mean: Option<f64>,
    /// 1 if all differences are zero.
    pub p: f64,
    /// The rank-biserial correlation: −1 if every non-zero difference is negative, and 1 if positive.
    pub effect: f64,
}

impl SignedRank {
    pub fn of(differences: &[f64]) -> Self {
        let all = || differences.iter().copied();
        let nonzero: Vec<f64> = all().filter(|&difference| difference != 0.0).collect();
        let sizes: Vec<f64> = nonzero
            .iter()
            .map(|value| without_noise(value.abs()))
            .collect();
        let ranks = ranks(&sizes);
        let total: f64 = ranks.iter().sum();
        let signed = ranks.iter().zip(&nonzero);
        let balance: f64 = signed.map(|(rank, value)| rank.copysign(*value)).sum();
        let lower_tail = if ranks.len() <= MOST_FOR_EXACT_TEST {
            chance_of_at_most((total - balance.abs()) / 2.0, &ranks)
        } else {
            let deviation = ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt();
            Normal::standard().cdf(-balance.abs() / deviation)
        };
        let negative = all().filter(|&difference| difference < 0.0).count();
        Self {
            negative,
            zero: differences.len() - nonzero.len(),
            positive: nonzero.len() - negative,
            mean: mean(all().filter(|difference| difference.is_finite())),
            p: (2.0 * lower_tail).min(1.0),
            effect: if nonzero.is_empty() {
                0.0
            } else {
                balance / total
            },
        }
    }

    pub fn count(&self) -> usize {
        self.negative + self.zero + self.positive
    }
}

/// The chance that a random subset of the `ranks` adds up to at most `limit`.
fn chance_of_at_most(limit: f64, ranks: &[f64]) -> f64 {
    // Doubled, the mean rank of a tie is whole.
    let doubled = |rank: f64| (2.0 * rank).round() as usize;
    let mut chances = vec![0.0; doubled(limit) + 1];
    chances[0] = 1.0;
    for &rank in ranks {
        for sum in (0..chances.len()).rev() {
            let with_rank = sum
                .checked_sub(doubled(rank))
                .map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + with_rank) / 2.0;
        }
    }
    chances.iter().sum()
}

/// Friedman's test, with the correction for ties.
#[derive(Clone, Debug)]
pub struct Friedman {
    pub mean_ranks: Vec<f64>,
    pub statistic: f64,
    pub p: f64,
    /// Kendall's W: 1 if every instance ranks the algorithms alike, and 0 if they do not agree at all.
    pub concordance: f64,
}

impl Friedman {
    /// Each row holds the values of all algorithms on one instance. `None` if all rows are ties.
    pub fn of(rows: &[Vec<f64>]) -> Option<Self> {
        let algorithms = rows.first()?.len();
        let middle = (algorithms + 1) as f64 / 2.0;
        let mut sums = vec![0.0; algorithms];
        let mut spread = 0.0;
        for row in rows {
            for (sum, rank) in sums.iter_mut().zip(ranks(row)) {
                *sum += rank;
                spread += (rank - middle).powi(2);
            }
        }
        if spread == 0.0 {
            return None;
        }
        let count = rows.len() as f64;
        let freedom = algorithms as f64 - 1.0;
        let between: f64 = sums.iter().map(|sum| (sum - count * middle).powi(2)).sum();
        let statistic = freedom * between / spread;
        Some(Self {
            mean_ranks: sums.iter().map(|sum| sum / count).collect(),
            statistic,
            p: ChiSquared::new(freedom).ok()?.sf(statistic),
            concordance: statistic / (count * freedom),
        })
    }
}

/// The fewest instances on which one of so many `tests` can be significant after Holm's correction.
///
/// A win on each of k instances has p = 2 / 2ᵏ, and the least p is multiplied by the number of tests.
pub fn instances_needed(tests: usize) -> usize {
    let mut instances = 1;
    let mut least_p = tests.max(1) as f64;
    while least_p >= SIGNIFICANCE_LEVEL {
        instances += 1;
        least_p /= 2.0;
    }
    instances
}

/// Holm's step-down correction, in the order given. Of the `tests`, those not given count as p = 1.
pub fn holm_among(p_values: impl IntoIterator<Item = f64>, tests: usize) -> Vec<f64> {
    let p_values: Vec<f64> = p_values.into_iter().collect();
    let mut rising: Vec<usize> = (0..p_values.len()).collect();
    rising.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut floor = 0.0_f64;
    for (rank, test) in rising.into_iter().enumerate() {
        floor = floor.max(p_values[test] * (tests - rank) as f64).min(1.0);
        adjusted[test] = floor;
    }
    adjusted
}

/// The expected values are from SciPy 1.17: `wilcoxon` and `friedmanchisquare`.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::assert_near;

    #[test]
    fn equal_differences_of_means_tie() {
        let thirds = [(1000.0, 1001.0), (5.0, 4.0), (0.0, 2.0)];
        let differences = thirds.map(|(first, second)| difference(first / 3.0, second / 3.0));
        // The ranks are -1.5, 1.5 and -3.
        assert_eq!(SignedRank::of(&differences).effect, -0.5);
        assert_eq!(difference(0.1 + 0.2, 0.3), 0.0);
        assert_eq!(difference(f64::INFINITY, f64::INFINITY), 0.0);
    }

    fn p(differences: &[f64]) -> f64 {
        SignedRank::of(differences).p
    }

    #[test]
    fn the_signed_rank_test_matches_scipy() {
        let mostly_positive = |count| {
            (0..count)
                .map(|i| f64::from(if i % 3 == 0 { -i - 1 } else { i + 1 }))
                .collect::<Vec<_>>()
        };
        assert_near(p(&[1.5, -0.5, 2.5, 3., 4., -6., 7., 8., 9.]), 0.074_218_75);
        assert_near(p(&[0., 1., 1., -1., 2., 2., 3., -3., 4., 0.]), 0.242_187_5);
        assert_near(p(&mostly_positive(30)), 0.073_244_074_359);
        assert_near(p(&mostly_positive(60)), 0.016_733_071_607);
        assert_near(p(&[0.; 100]), 1.);
    }

    #[test]
    fn ties_do_not_make_the_test_approximate() {
        let mut differences = vec![0.0; 26];
        differences.extend([3.0; 4]);
        assert_near(p(&differences), 0.125);
        assert_eq!(SignedRank::of(&differences).effect, 1.0);
    }

    #[test]
    fn friedmans_test_corrects_for_ties() {
        let rows = [[1., 2., 3.], [1., 1., 3.], [2., 1., 3.], [5., 5., 5.]].map(Vec::from);
        let test = Friedman::of(&rows).unwrap();
        assert_eq!(test.mean_ranks, [1.625, 1.625, 2.75]);
        assert_near(test.statistic, 54.0 / 11.0);
        assert_near(test.p, (-27.0_f64 / 11.0).exp());
        assert!(Friedman::of(&rows[3..]).is_none());
    }

    #[test]
    fn the_instances_needed_are_the_fewest_with_which_a_clean_sweep_is_significant() {
        for tests in [1, 2, 3, 36, 499_500] {
            let best_p = |instances| holm_among([p(&vec![1.0; instances])], tests)[0];
            let needed = instances_needed(tests);
            assert!(
                best_p(needed) < SIGNIFICANCE_LEVEL && best_p(needed - 1) >= SIGNIFICANCE_LEVEL
            );
        }
        assert_eq!([1, 36].map(instances_needed), [6, 11]);
    }

    #[test]
    fn holm_steps_down_and_keeps_the_order() {
        let adjusted = holm_among([0.04, 0.01, 0.03, 0.9], 4);
        for (found, expected) in adjusted.into_iter().zip([0.09, 0.04, 0.09, 0.9]) {
            assert_near(found, expected);
        }
    }
}
