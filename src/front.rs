//! Pareto points, their orders, and the set that keeps them non-dominated.

use std::collections::VecDeque;
use std::sync::Arc;

/// The two values of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Values {
    /// Cmax, or ΣC for `sumc-fmax`.
    pub completion: i64,
    /// Lmax, fmax for `sumc-fmax`, or the total of a sum objective.
    pub cost: i64,
}

impl Values {
    /// The pair `(completion, cost)`.
    pub const fn new(completion: i64, cost: i64) -> Self {
        Self { completion, cost }
    }

    /// Whether neither value is worse than that of `other`.
    pub const fn covers(self, other: Self) -> bool {
        self.completion <= other.completion && self.cost <= other.cost
    }
}

/// Job indices, from first on the machine to last.
///
/// A front can have n²/2 points whose neighbours differ in a few places, so an order is stored in
/// about √n pieces and shares the unchanged ones with the order found before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    pieces: Box<[Arc<[u32]>]>,
}

impl Order {
    pub(crate) fn sharing(order: &[usize], neighbour: Option<&Self>) -> Self {
        let pieces = order
            .chunks(2 * order.len().isqrt().max(16))
            .enumerate()
            .map(|(place, jobs)| {
                let narrow = || jobs.iter().map(|&job| job as u32);
                match neighbour.map(|neighbour| &neighbour.pieces[place]) {
                    Some(piece) if piece.iter().copied().eq(narrow()) => Arc::clone(piece),
                    _ => narrow().collect(),
                }
            });
        Self {
            pieces: pieces.collect(),
        }
    }

    /// The job indices in order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.pieces
            .iter()
            .flat_map(|piece| piece.iter().map(|&job| job as usize))
    }

    /// The job indices as a vector.
    pub fn to_vec(&self) -> Vec<usize> {
        self.iter().collect()
    }

    /// The bytes that no other order holds.
    pub(crate) fn own_bytes(&self) -> usize {
        let own = self
            .pieces
            .iter()
            .filter(|piece| Arc::strong_count(piece) == 1);
        size_of_val(&*self.pieces) + own.map(|piece| size_of_val(&**piece)).sum::<usize>()
    }
}

/// A checked schedule on a front.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// Its values, as the checker found them.
    pub values: Values,
    /// Its order, unless [`Options::keep_orders`](crate::Options) was off.
    pub order: Option<Order>,
}

/// Points with rising `completion` and falling `cost`: none covers another.
#[derive(Debug, Default)]
pub(crate) struct Front {
    points: VecDeque<Point>,
}

impl Front {
    pub fn covers(&self, values: Values) -> bool {
        self.least_cost_within(values.completion)
            .is_some_and(|kept| kept.cost <= values.cost)
    }

    /// Adds a point that is not covered, and returns those that it displaces: the ones that it covers,
    /// or with `alone` all.
    pub fn insert(&mut self, point: Point, alone: bool) -> Vec<Point> {
        let Values { completion, cost } = point.values;
        let first = if alone {
            0
        } else {
            self.points
                .partition_point(|kept| kept.values.completion < completion)
        };
        let end = self.points.partition_point(|kept| kept.values.cost >= cost);
        let displaced = self.points.drain(first..end.max(first)).collect();
        self.points.insert(first, point);
        displaced
    }

    /// The best point among those with a cost of at most `cost`.
    pub fn least_completion_within(&self, cost: i64) -> Option<Values> {
        let place = self.points.partition_point(|kept| kept.values.cost > cost);
        self.points.get(place).map(|point| point.values)
    }

    /// The best point among those with a completion of at most `completion`.
    pub fn least_cost_within(&self, completion: i64) -> Option<Values> {
        let count = self
            .points
            .partition_point(|kept| kept.values.completion <= completion);
        count.checked_sub(1).map(|place| self.points[place].values)
    }

    pub fn least_cost(&self) -> Option<i64> {
        self.points.back().map(|point| point.values.cost)
    }

    pub fn into_points(self) -> Vec<Point> {
        self.points.into()
    }
}
