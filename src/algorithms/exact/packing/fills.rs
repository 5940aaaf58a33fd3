//! Lists every way to fill a gap that wastes no more time than all gaps together have to spare.
//!
//! Each gap counts with its whole span, as if the anchors on both sides gave way. That is exact for anchors without
//! slack, and a relaxation for others. Equal items form a *kind*, and gaps that look alike to every item form a
//! *class*. Members of either can change places, so a fill only says how many of each it takes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::gaps::Gaps;
use crate::algorithms::exact::layers;
use crate::algorithms::exact::verdict::Verdict;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// With more fills than this, a node of the search would be too slow.
const MOST_FILLS: usize = 200_000;
/// Listing is tried only if the time to spare is at most an average span over this.
const SPARE_DIVISOR: i128 = 4;
/// Steps for each item, to put the items of one gap in order.
const ORDERING_EFFORT: u64 = 1000;

/// A fill takes `count` members of `group`.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub group: u32,
    pub count: u32,
}

pub(super) struct Fill {
    /// Its class, and then its kinds.
    pub needs: Box<[Need]>,
    pub waste: Time,
}

pub(super) struct Fills {
    /// The items of each kind, and from `first_class` on the gaps of each class.
    pub groups: Vec<Vec<usize>>,
    pub first_class: usize,
    pub list: Vec<Fill>,
    /// The spans' total length, less that of the items.
    pub spare: Time,
}

/// A gap as the items see it: its length, and the kinds that fit with their windows from its start.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    length: Time,
    /// The longest first.
    kinds: Vec<(usize, Task)>,
}

impl Fills {
    /// `None` if there are too many, or if the count of steps reaches `until` first.
    pub(super) fn new(
        gaps: &Gaps<'_>,
        until: u64,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let lengths = gaps.spans.iter().map(|span| span.end - span.start);
        let room: i128 = lengths.map(i128::from).sum();
        let work = gaps.items.iter().map(|&item| gaps.tasks[item].processing);
        let spare = room - i128::from(work.sum::<Time>());
        if spare * SPARE_DIVISOR > room / gaps.spans.len() as i128 {
            return Ok(None);
        }

        budget.spend(gaps.items.len())?;
        let mut items = gaps.items.clone();
        items.sort_by_key(|&item| (Reverse(gaps.tasks[item].processing), gaps.tasks[item]));
        let kinds = items.chunk_by(|&one, &other| gaps.tasks[one] == gaps.tasks[other]);
        let groups: Vec<Vec<usize>> = kinds.map(<[usize]>::to_vec).collect();
        let mut classes: BTreeMap<Shape, Vec<usize>> = BTreeMap::new();
        let mut bytes = 0;
        for gap in 0..gaps.spans.len() {
            budget.spend(1 + groups.len() / 4)?;
            let shape = Shape::of(gaps, gap, &groups);
            bytes += size_of_val(shape.kinds.as_slice());
            if budget.work() > until || budget.hold(bytes).is_err() {
                return Ok(None);
            }
            classes.entry(shape).or_default().push(gap);
        }

        let mut fills = Self {
            first_class: groups.len(),
            groups,
            list: Vec::new(),
            spare: spare as Time,
        };
        for (shape, members) in classes {
            fills.groups.push(members);
            if !fills.add_last_class(&shape, until, budget)? {
                return Ok(None);
            }
        }
        Ok(Some(fills))
    }

    /// Goes through the sets of items depth first. Returns whether it came to their end.
    fn add_last_class(
        &mut self,
        shape: &Shape,
        until: u64,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let length_at = |place: usize| shape.kinds[place].1.processing;
        let shortest = shape.kinds.last().map_or(0, |kind| kind.1.processing);
        let mut work_from = vec![0; shape.kinds.len() + 1];
        for (place, &(kind, task)) in shape.kinds.iter().enumerate().rev() {
            work_from[place] =
                work_from[place + 1] + task.processing * self.groups[kind].len() as Time;
        }
        // Places in `shape.kinds`, never falling.
        let mut taken: Vec<usize> = Vec::new();
        let mut counts = vec![0; shape.kinds.len()];
        let mut room = shape.length;
        let mut next = 0;
        self.add_if_valid(shape, &taken, room, budget)?;
        while budget.work() <= until && self.list.len() <= MOST_FILLS {
            budget.spend(1)?;
            let first_up_to = |most: Time, from: usize| {
                from + shape.kinds[from..].partition_point(|kind| kind.1.processing > most)
            };
            next = first_up_to(room, next);
            // An item must either complete the fill, or leave room for another.
            if next < shape.kinds.len() && room - length_at(next) > self.spare {
                next = first_up_to(room - shortest, next);
            }
            if next == shape.kinds.len() || room - work_from[next] > self.spare {
                let Some(last) = taken.pop() else {
                    return Ok(true);
                };
                counts[last] -= 1;
                room += length_at(last);
                next = last + 1;
            } else if counts[next] == self.groups[shape.kinds[next].0].len() {
                next += 1;
            } else {
                taken.push(next);
                counts[next] += 1;
                room -= length_at(next);
                self.add_if_valid(shape, &taken, room, budget)?;
                if budget
                    .hold(self.list.len() * (64 + 8 * taken.len()))
                    .is_err()
                {
                    break;
                }
            }
        }
        Ok(false)
    }

    fn add_if_valid(
        &mut self,
        shape: &Shape,
        taken: &[usize],
        waste: Time,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if waste > self.spare {
            return Ok(());
        }
        budget.spend(1 + taken.len())?;
        let tasks: Vec<Task> = taken.iter().map(|&place| shape.kinds[place].1).collect();
        if order_within(&tasks, shape.length, budget)? == Verdict::Infeasible {
            return Ok(());
        }
        let class = Need {
            group: self.groups.len() as u32 - 1,
            count: 1,
        };
        let kinds = taken.chunk_by(usize::eq).map(|run| Need {
            group: shape.kinds[run[0]].0 as u32,
            count: run.len() as u32,
        });
        let needs = std::iter::once(class).chain(kinds).collect();
        self.list.push(Fill { needs, waste });
        Ok(())
    }
}

impl Shape {
    fn of(gaps: &Gaps<'_>, gap: usize, kinds: &[Vec<usize>]) -> Self {
        let span = &gaps.spans[gap];
        let fitting = (0..kinds.len()).filter(|&kind| gaps.fits(kinds[kind][0], gap));
        Self {
            length: span.end - span.start,
            kinds: fitting
                .map(|kind| (kind, gaps.seen_from(kinds[kind][0], gap)))
                .collect(),
        }
    }
}

/// An order for tasks that are seen from a gap of this `length`, and are together no longer than it.
pub(super) fn order_within(
    tasks: &[Task],
    length: Time,
    budget: &mut Budget,
) -> Result<Verdict, Limit> {
    if tasks
        .iter()
        .all(|task| task.release == 0 && task.due == length)
    {
        return Ok(Verdict::Feasible((0..tasks.len()).collect()));
    }
    let effort = ORDERING_EFFORT * tasks.len() as u64;
    Ok(layers::shortest(tasks, effort, budget)?.verdict())
}
