//! The checker's rule `pack`: the gaps between some walls cannot hold the total weight of some other jobs.
//!
//! Like the rest of the checker it uses nothing of the prover or an algorithm. `docs/certificates.md` says why it
//! is sound.

use super::Packing;
use crate::Time;

/// The most pairs that are held at once, which take 32 MB.
const MOST_PAIRS: usize = 1_000_000;

/// A job within its window.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub release: Time,
    pub length: Time,
    pub deadline: Time,
}

/// Jobs of this weight, counted once in each gap, can have ended by this time.
#[derive(Clone, Copy)]
struct Pair {
    end: Time,
    weight: u64,
}

/// Checks that `packing` rules out every schedule. Its jobs must be distinct. `looks_left` bounds the effort.
pub(super) fn check(
    packing: &Packing,
    item_of: impl Fn(usize) -> Item,
    looks_left: &mut usize,
) -> Result<(), &'static str> {
    let walls: Vec<Item> = packing.walls.iter().map(|&job| item_of(job)).collect();
    let weighted: Vec<(Item, u64)> = (packing.weights.iter())
        .map(|&(job, weight)| (item_of(job), u64::from(weight)))
        .collect();
    let can_swap =
        |pair: &[Item]| pair[1].release + pair[1].length + pair[0].length <= pair[0].deadline;
    if walls.windows(2).any(can_swap) {
        return Err("a wall could precede the one before it");
    }
    let all = || walls.iter().chain(weighted.iter().map(|(item, _)| item));
    let (first, last) = all()
        .map(|item| (item.release, item.deadline))
        .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
        .ok_or("it packs no job")?;

    let total: u64 = weighted.iter().map(|&(_, weight)| weight).sum();
    // By rising end and rising weight.
    let mut pairs = vec![Pair {
        end: first,
        weight: 0,
    }];
    for wall in walls.iter().map(Some).chain([None]) {
        let Some(&Pair { end: gap_start, .. }) = pairs.first() else {
            return Ok(());
        };
        let gap_end = wall.map_or(last, |wall| wall.deadline - wall.length);
        spend(looks_left, weighted.len() + pairs.len())?;
        for (item, weight) in offers(&weighted, gap_start, gap_end) {
            spend(looks_left, pairs.len())?;
            let mut longer = appended(&pairs, item, weight, total);
            longer.append(&mut pairs);
            pairs = undominated(longer);
            if pairs.len() > MOST_PAIRS {
                return Err("it is too large: it needs more than a million pairs at once");
            }
        }
        if let Some(&wall) = wall {
            pairs = undominated(appended(&pairs, wall, 0, total));
        }
    }
    if pairs
        .iter()
        .any(|pair| pair.weight >= total && pair.end <= last)
    {
        return Err("the gaps can hold the total weight");
    }
    Ok(())
}

fn spend(looks_left: &mut usize, looks: usize) -> Result<(), &'static str> {
    *looks_left = (looks_left.checked_sub(looks))
        .ok_or("it is too large: its pairs pass the limit on looks")?;
    Ok(())
}

/// The jobs that fit into the gap alone, in an order that suits every choice of them.
///
/// A job that is due before the gap's end loses its release. Those go first, by deadline, and the others follow
/// by release.
fn offers(weighted: &[(Item, u64)], gap_start: Time, gap_end: Time) -> Vec<(Item, u64)> {
    let within_gap = |&(item, weight): &(Item, u64)| {
        let deadline = item.deadline.min(gap_end);
        let fits = item.release.max(gap_start) + item.length <= deadline;
        let release = if deadline < gap_end {
            gap_start
        } else {
            item.release
        };
        fits.then_some((
            Item {
                release,
                deadline,
                ..item
            },
            weight,
        ))
    };
    let mut offers: Vec<(Item, u64)> = weighted.iter().filter_map(within_gap).collect();
    offers.sort_by_key(|(item, _)| (item.deadline, item.release));
    offers
}

/// The pairs after which `item` can keep its window, with the item added. No weight counts beyond `total`.
fn appended(pairs: &[Pair], item: Item, weight: u64, total: u64) -> Vec<Pair> {
    let with_item = |pair: &Pair| Pair {
        end: pair.end.max(item.release) + item.length,
        weight: total.min(pair.weight + weight),
    };
    pairs
        .iter()
        .map(with_item)
        .filter(|pair| pair.end <= item.deadline)
        .collect()
}

fn undominated(mut pairs: Vec<Pair>) -> Vec<Pair> {
    // They come as two sorted runs, which a stable sort merges in one pass.
    pairs.sort_by_key(|pair| pair.end);
    pairs.dedup_by(|later, kept| {
        if later.end == kept.end {
            kept.weight = kept.weight.max(later.weight);
        }
        later.weight <= kept.weight
    });
    pairs
}
