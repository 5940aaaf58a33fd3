//! How near a front comes to a reference front: the additive epsilon indicator and the hypervolume.
//!
//! A front is a list of (completion, cost) by rising completion and falling cost, in scaled integers.

use schedlab::{Objective, Problem};

/// The corner from which hypervolumes are measured; `None` for `lmax`, which has no front.
///
/// It lies one unit beyond what the worst order could reach in each value. So it depends on no run,
/// every schedule has a volume, and a front of one point needs no special case.
pub fn reference_point(problem: &Problem<'_>) -> Option<(i64, i64)> {
    let jobs = problem.instance().jobs();
    let last_release = jobs.iter().map(|job| job.release).max()?;
    let total_length: i64 = jobs.iter().map(|job| job.processing).sum();
    let horizon = last_release.max(problem.instance().start()) + total_length;
    let completion = match problem.objective() {
        Objective::Lmax => return None,
        Objective::SumcFmax(_) => {
            // The sum is greatest if the last job ends at the horizon, and the shortest jobs stand last.
            let mut lengths: Vec<i64> = jobs.iter().map(|job| job.processing).collect();
            lengths.sort_unstable();
            let mut end = horizon;
            let mut sum = 0;
            for length in lengths {
                sum += end;
                end -= length;
            }
            sum
        }
        _ => horizon,
    };
    let cost = problem.objective().cost();
    let greatest_cost = jobs.iter().map(|job| cost.of(job, horizon)).max()?;
    Some((completion + 1, greatest_cost + 1))
}

/// The points that no other covers.
pub fn non_dominated(mut points: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    points.sort_unstable();
    points.dedup_by(|later, kept| later.1 >= kept.1);
    points
}

/// The area that `front` dominates below `corner`.
pub fn hypervolume(front: &[(i64, i64)], corner: (i64, i64)) -> f64 {
    let mut area = 0_u128;
    let mut ceiling = corner.1;
    for &(completion, cost) in front {
        if completion < corner.0 && cost < ceiling {
            area += u128::from(corner.0.abs_diff(completion)) * u128::from(ceiling.abs_diff(cost));
            ceiling = cost;
        }
    }
    area as f64
}

/// The least amount by which `front` must be lowered in both values to cover `reference`.
///
/// The amount is in the user's units, of which the two values have the given decimals.
pub fn epsilon(front: &[(i64, i64)], reference: &[(i64, i64)], decimals: [u32; 2]) -> Option<f64> {
    let [time_scale, cost_scale] = decimals.map(|decimals| 10_f64.powi(decimals as i32));
    let shortfall = |target: &(i64, i64)| {
        let later = |point: &(i64, i64)| point.0.saturating_sub(target.0) as f64 / time_scale;
        let dearer = |point: &(i64, i64)| point.1.saturating_sub(target.1) as f64 / cost_scale;
        // One difference rises along the front and the other falls, so the best point is where they cross.
        let crossing = front.partition_point(|point| later(point) < dearer(point));
        let neighbours = front.iter().skip(crossing.saturating_sub(1)).take(2);
        neighbours
            .map(|point| later(point).max(dearer(point)))
            .reduce(f64::min)
    };
    reference.iter().filter_map(shortfall).reduce(f64::max)
}

/// The front of the values that at least half of the `fronts` reach.
pub fn median_attainment(fronts: &[&[(i64, i64)]]) -> Vec<(i64, i64)> {
    let attained = |&(completion, _): &(i64, i64)| {
        let least_cost = |front: &&[(i64, i64)]| {
            let within = front.partition_point(|point| point.0 <= completion);
            Some(front[..within].last()?.1)
        };
        let mut costs: Vec<i64> = fronts.iter().filter_map(least_cost).collect();
        costs.sort_unstable();
        Some((completion, *costs.get(fronts.len().div_ceil(2) - 1)?))
    };
    non_dominated(
        fronts
            .iter()
            .copied()
            .flatten()
            .filter_map(attained)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use schedlab::{Cost, Instance, Job, check};

    use super::*;

    const REFERENCE: [(i64, i64); 3] = [(10, 9), (12, 4), (20, -1)];

    #[test]
    fn indicators_of_a_small_front() {
        let front = [(11, 9), (15, 5)];
        assert_eq!(hypervolume(&REFERENCE, (21, 10)), 11.0 + 45.0 + 5.0);
        assert_eq!(hypervolume(&front, (21, 10)), 10.0 + 24.0);
        assert_eq!(epsilon(&front, &REFERENCE, [0, 0]), Some(6.0));
        assert_eq!(epsilon(&front, &REFERENCE, [0, 1]), Some(1.0));
        assert_eq!(epsilon(&REFERENCE, &REFERENCE, [0, 0]), Some(0.0));
        assert_eq!(epsilon(&[], &REFERENCE, [0, 0]), None);
    }

    #[test]
    fn the_median_attainment_is_what_half_of_the_fronts_reach() {
        let fronts: [&[(i64, i64)]; 3] = [&REFERENCE, &[(11, 9), (15, 5)], &[(13, 3)]];
        assert_eq!(median_attainment(&fronts), [(11, 9), (13, 4), (20, 3)]);
    }

    #[test]
    fn every_order_lies_below_the_reference_point() {
        let jobs = [(4, 0, -3), (-2, 5, 9), (4, 2, 20)];
        let jobs = jobs.map(|(r, p, d)| Job::new(r, p, d).with_weight(p));
        let instance = Instance::new(jobs.to_vec()).unwrap();
        let orders = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ];
        let sums = Cost::ALL.iter().map(|&cost| Objective::SumcFmax(cost));
        for objective in sums.chain([Objective::LmaxCmax]) {
            let problem = Problem::new(&instance, objective).unwrap();
            let corner = reference_point(&problem).unwrap();
            for order in orders {
                let values = check(&problem, &order).unwrap();
                assert!(values.completion < corner.0 && values.cost < corner.1);
            }
        }
    }
}
