//! How near a front comes to a reference front: the additive epsilon indicator, the hypervolume and IGD+.
//!
//! A front is a list of (completion, cost) by rising completion and falling cost, in scaled integers.

use schedlab::{Front, Problem, Values};

/// Where the normalised hypervolume is measured from, in both criteria.
const NORMALISED_CORNER: f64 = 1.1;

/// The corner from which hypervolumes are measured; `None` if the objective has no front.
///
/// It lies one unit beyond what the worst order could reach in each value. So it depends on no run,
/// every schedule has a volume, and a front of one point needs no special case.
pub fn reference_point(problem: &Problem<'_>) -> Option<(i64, i64)> {
    let objective = problem.objective();
    if !objective.is_front() {
        return None;
    }
    let jobs = problem.instance().jobs();
    let horizon = problem.instance().horizon();
    let mut completion = horizon;
    if !objective.has_makespan() {
        // The sum is greatest if the last job ends at the horizon, and the shortest jobs stand last.
        let mut lengths: Vec<i64> = jobs.iter().map(|job| job.processing).collect();
        lengths.sort_unstable();
        let mut end = horizon;
        completion = 0;
        for length in lengths {
            completion += end;
            end -= length;
        }
    }
    let criterion = objective.cost_criterion();
    let greatest_cost = jobs
        .iter()
        .map(|job| criterion.job_cost(job, horizon))
        .max()?;
    Some((completion + 1, greatest_cost + 1))
}

/// The points that no other covers.
pub fn non_dominated(points: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    let values = points
        .into_iter()
        .map(|(completion, cost)| Values::new(completion, cost));
    let front: Front<()> = values.collect();
    front
        .iter()
        .map(|(values, ())| (values.completion, values.cost))
        .collect()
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

/// Maps the ideal of a reference front to (0, 0), and its nadir to (1, 1).
struct Normalisation {
    ideal: (i64, i64),
    ranges: (f64, f64),
}

impl Normalisation {
    /// A front of one point has no ranges. It gets the least that two points could have: one step of the data.
    fn of(reference: &[(i64, i64)]) -> Option<Self> {
        let first = reference.first()?;
        let last = reference.last()?;
        let range = |one: i64, other: i64| one.abs_diff(other).max(1) as f64;
        Some(Self {
            ideal: (first.0, last.1),
            ranges: (range(first.0, last.0), range(first.1, last.1)),
        })
    }

    /// How far `point` lies beyond `origin` in each criterion.
    fn offset(&self, point: (i64, i64), origin: (i64, i64)) -> (f64, f64) {
        let later = point.0.saturating_sub(origin.0) as f64;
        let dearer = point.1.saturating_sub(origin.1) as f64;
        (later / self.ranges.0, dearer / self.ranges.1)
    }

    fn area(&self, front: &[(i64, i64)]) -> f64 {
        let mut area = 0.0;
        let mut ceiling = NORMALISED_CORNER;
        for &point in front {
            let (completion, cost) = self.offset(point, self.ideal);
            if completion < NORMALISED_CORNER && cost < ceiling {
                area += (NORMALISED_CORNER - completion) * (ceiling - cost);
                ceiling = cost;
            }
        }
        area
    }
}

/// The area that `front` dominates, as a share of that of `reference`, on the scale of the reference's ideal
/// and nadir and measured from (1.1, 1.1).
pub fn hypervolume_normalised(front: &[(i64, i64)], reference: &[(i64, i64)]) -> Option<f64> {
    let scale = Normalisation::of(reference)?;
    Some(scale.area(front) / scale.area(reference))
}

/// The mean, over the points of `reference`, of the distance to what `front` dominates, on the same scale.
///
/// Ishibuchi, Masuda, Tanigaki and Nojima, "Modified distance calculation in generational distance and inverted
/// generational distance", EMO 2015.
pub fn igd_plus(front: &[(i64, i64)], reference: &[(i64, i64)]) -> Option<f64> {
    let scale = Normalisation::of(reference).filter(|_| !front.is_empty())?;
    let distance = |&target: &(i64, i64)| {
        // Of the points that are no later than the target, only the last can be the nearest.
        let no_later = front.partition_point(|point| point.0 <= target.0);
        let mut nearest = f64::INFINITY;
        for &point in &front[no_later.saturating_sub(1)..] {
            let (later, dearer) = scale.offset(point, target);
            if later >= nearest {
                break;
            }
            nearest = nearest.min(later.max(0.0).hypot(dearer.max(0.0)));
        }
        nearest
    };
    Some(reference.iter().map(distance).sum::<f64>() / reference.len() as f64)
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

#[cfg(test)]
mod tests {
    use schedlab::{Cost, Instance, Job, Objective, check};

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
    fn normalised_indicators_of_a_small_front() {
        // On the reference's scale these are (0.1, 1) and (0.5, 0.6), and it is (0, 1), (0.2, 0.5), (1, 0).
        let front = [(11, 9), (15, 5)];
        let share = hypervolume_normalised(&front, &REFERENCE).unwrap();
        assert!((share - (0.1 + 0.24) / (0.11 + 0.45 + 0.05)).abs() < 1e-12);
        let distance = igd_plus(&front, &REFERENCE).unwrap();
        assert!((distance - (0.1 + 0.1_f64.sqrt() + 0.6) / 3.0).abs() < 1e-12);
        assert_eq!(igd_plus(&REFERENCE, &REFERENCE), Some(0.0));
        assert_eq!(igd_plus(&[], &REFERENCE), None);
    }

    #[test]
    fn a_reference_of_one_point_is_scaled_by_one_step() {
        let reference = [(10, 9)];
        assert_eq!(hypervolume_normalised(&reference, &reference), Some(1.0));
        assert_eq!(hypervolume_normalised(&[(10, 11)], &reference), Some(0.0));
        assert_eq!(igd_plus(&[(13, 13)], &reference), Some(5.0));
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
