//! Pareto points, their orders, and the set that keeps them non-dominated.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut, Range};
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

/// Values of which none covers another, by rising `completion` and falling `cost`. Each carries an item,
/// such as its order.
///
/// ```
/// use schedlab::{Front, Values};
///
/// let mut front = Front::default();
/// front.insert(Values::new(9, 9), "first");
/// front.insert(Values::new(10, 9), "dominated");
/// front.insert(Values::new(8, 12), "earlier");
/// assert!(front.iter().map(|(_, name)| *name).eq(["earlier", "first"]));
/// ```
#[derive(Clone, Debug)]
pub struct Front<T = ()> {
    members: VecDeque<Member<T>>,
}

/// One entry of a [`Front`].
#[derive(Clone, Debug)]
pub(crate) struct Member<T> {
    pub(crate) values: Values,
    pub(crate) item: T,
}

impl<T> Default for Front<T> {
    fn default() -> Self {
        Self {
            members: VecDeque::new(),
        }
    }
}

impl<T> Front<T> {
    /// Whether some member is no worse than `values` in both.
    pub fn covers(&self, values: Values) -> bool {
        self.least_cost_within(values.completion)
            .is_some_and(|kept| kept.cost <= values.cost)
    }

    /// Adds `values` unless they are covered, and drops the members that they cover. Returns their place, if
    /// they were added.
    pub fn insert(&mut self, values: Values, item: T) -> Option<usize> {
        if self.covers(values) {
            return None;
        }
        let covered = self.covered_by(values);
        let place = covered.start;
        self.members.drain(covered);
        self.members.insert(place, Member { values, item });
        Some(place)
    }

    /// The members, by rising completion.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Values, &T)> + ExactSizeIterator {
        self.members
            .iter()
            .map(|member| (member.values, &member.item))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether it has no members.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The least cost of a member.
    pub fn least_cost(&self) -> Option<i64> {
        self.members.back().map(|member| member.values.cost)
    }

    /// The places of the members that `values` covers.
    pub(crate) fn covered_by(&self, values: Values) -> Range<usize> {
        let first = self
            .members
            .partition_point(|kept| kept.values.completion < values.completion);
        let end = self
            .members
            .partition_point(|kept| kept.values.cost >= values.cost);
        first..end.max(first)
    }

    /// Takes out the members at these places.
    pub(crate) fn remove(&mut self, places: Range<usize>) -> impl Iterator<Item = Member<T>> {
        self.members.drain(places)
    }

    /// The place of the first member with a cost of at most `cost`, or else the number of members.
    pub(crate) fn first_within(&self, cost: i64) -> usize {
        self.members.partition_point(|kept| kept.values.cost > cost)
    }

    /// The best values among those with a cost of at most `cost`.
    pub(crate) fn least_completion_within(&self, cost: i64) -> Option<Values> {
        self.members
            .get(self.first_within(cost))
            .map(|member| member.values)
    }

    /// The best values among those with a completion of at most `completion`.
    pub(crate) fn least_cost_within(&self, completion: i64) -> Option<Values> {
        let count = self
            .members
            .partition_point(|kept| kept.values.completion <= completion);
        count.checked_sub(1).map(|place| self.values_at(place))
    }

    /// The values of the member at `place`. Indexing gives its item.
    pub(crate) fn values_at(&self, place: usize) -> Values {
        self.members[place].values
    }
}

impl<T> Index<usize> for Front<T> {
    type Output = T;

    fn index(&self, place: usize) -> &T {
        &self.members[place].item
    }
}

impl<T> IndexMut<usize> for Front<T> {
    fn index_mut(&mut self, place: usize) -> &mut T {
        &mut self.members[place].item
    }
}

impl FromIterator<Values> for Front {
    fn from_iter<I: IntoIterator<Item = Values>>(values: I) -> Self {
        // In this order each new member goes to the end.
        let mut sorted = Vec::from_iter(values);
        sorted.sort_unstable();
        let mut front = Self::default();
        for values in sorted {
            front.insert(values, ());
        }
        front
    }
}

impl Front<Option<Order>> {
    pub(crate) fn into_points(self) -> Vec<Point> {
        let point = |Member { values, item }| Point {
            values,
            order: item,
        };
        self.members.into_iter().map(point).collect()
    }
}
