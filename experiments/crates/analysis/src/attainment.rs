//! What the trials of a randomised solver attain on one instance.
//!
//! See Fonseca and Fleming, "On the performance assessment and comparison of stochastic multiobjective optimizers".

use schedlab_results::indicators::non_dominated;

/// The front of the values that `at_least` so many of the `fronts` reach, which must be 1 or more.
pub fn attainment(fronts: &[&[(i64, i64)]], at_least: usize) -> Vec<(i64, i64)> {
    let attained = |&(completion, _): &(i64, i64)| {
        let least_cost = |front: &&[(i64, i64)]| {
            let within = front.partition_point(|point| point.0 <= completion);
            Some(front[..within].last()?.1)
        };
        let mut costs: Vec<i64> = fronts.iter().filter_map(least_cost).collect();
        costs.sort_unstable();
        Some((completion, *costs.get(at_least - 1)?))
    };
    let points = fronts.iter().copied().flatten();
    non_dominated(points.filter_map(attained).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_is_what_so_many_fronts_reach() {
        let fronts: [&[(i64, i64)]; 3] = [
            &[(10, 9), (12, 4), (20, -1)],
            &[(11, 9), (15, 5)],
            &[(13, 3)],
        ];
        assert_eq!(
            attainment(&fronts, 1),
            [(10, 9), (12, 4), (13, 3), (20, -1)]
        );
        assert_eq!(attainment(&fronts, 2), [(11, 9), (13, 4), (20, 3)]);
        assert_eq!(attainment(&fronts, 3), [(13, 9), (15, 5)]);
        assert_eq!(attainment(&[fronts[0], &[]], 2), []);
    }
}
