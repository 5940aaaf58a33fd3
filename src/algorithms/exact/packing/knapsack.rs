//! The greatest weight that the gaps can hold, if an item may be used once in each gap.
//!
//! Give the items any weights. A schedule holds each item once, so if even this relaxation cannot hold their total
//! weight, there is no schedule. The weights play the part of a dual feasible function, and [`super::prices`] looks
//! for the best. Only this file has to be right for the proof to hold.
//!
//! Within a gap, an item that is due before the gap's end counts as released at its start. Those items can then go
//! first, by deadline, and the others after them, by release. With the order fixed, a table over time finds the
//! heaviest choice.

use super::gaps::Gaps;
use crate::arithmetic::gcd;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// Times are exact if the tables of all gaps have at most this many cells together.
const MOST_EXACT_CELLS: Time = 1 << 23;
/// Otherwise the unit of time is made so large that no gap is longer than this.
const MOST_ROUNDED_CELLS: Time = 2048;
/// Cells that take about as long as a step elsewhere.
const CELLS_PER_STEP: usize = 48;
/// The most that an item weighs in a proof. A few million whole numbers of this size add up exactly in an `f64`.
const HEAVIEST: f64 = (1 << 24) as f64;

/// An item in one gap, with times in cells from the gap's start.
struct Candidate {
    /// Its place in [`Gaps::items`].
    item: usize,
    length: usize,
    earliest_end: usize,
    latest_end: usize,
}

pub(super) struct Bin {
    pub length: usize,
    /// How far the anchor before the gap, and the one after it, can move into it.
    pub slack_before: usize,
    pub slack_after: usize,
    candidates: Vec<Candidate>,
}

impl Bin {
    fn new(gaps: &Gaps<'_>, gap: usize) -> Self {
        let length = gaps.length(gap);
        let candidate = |item: usize| {
            let task = gaps.seen_from(gaps.items[item], gap);
            let release = if task.due < length { 0 } else { task.release };
            Candidate {
                item,
                length: task.processing as usize,
                earliest_end: (release + task.processing) as usize,
                latest_end: task.due as usize,
            }
        };
        let fitting = (0..gaps.items.len()).filter(|&item| gaps.fits(gaps.items[item], gap));
        let mut candidates: Vec<Candidate> = fitting.map(candidate).collect();
        candidates.sort_by_key(|item| (item.latest_end, item.earliest_end - item.length));
        let slack_after = |gap: usize| {
            gaps.anchors.get(gap).map_or(0, |&anchor| {
                let latest_end = gaps.spans[gap].end + gaps.tasks[anchor].processing;
                (latest_end - gaps.spans[gap + 1].start) as usize
            })
        };
        Self {
            length: length as usize,
            slack_before: gap.checked_sub(1).map_or(0, slack_after),
            slack_after: slack_after(gap),
            candidates,
        }
    }
}

pub(super) struct Knapsacks {
    pub bins: Vec<Bin>,
    /// By item, in cells.
    pub lengths: Vec<f64>,
    /// Row k holds, for each time, the greatest value that the first k of `tried` can reach by then.
    table: Vec<f64>,
    /// The places of the candidates that have a row.
    tried: Vec<usize>,
}

impl Knapsacks {
    /// The unit of time: exact if that is affordable.
    fn unit(gaps: &Gaps<'_>) -> Time {
        let lengths = gaps.tasks.iter().map(|task| task.processing);
        let divisor = lengths.fold(0, gcd).max(1);
        let cells = gaps.longest() / divisor;
        let rows = (gaps.spans.len() * gaps.items.len().max(1)) as Time;
        if cells <= MOST_EXACT_CELLS / rows {
            divisor
        } else {
            divisor * (1 + cells / MOST_ROUNDED_CELLS)
        }
    }

    /// About the memory that they take.
    pub(super) fn bytes(gaps: &Gaps<'_>) -> usize {
        let cells = (gaps.longest() / Self::unit(gaps)) as usize;
        (gaps.items.len() + 1) * (gaps.spans.len() * size_of::<Candidate>() + 8 * cells)
    }

    /// All times are rounded down to cells. As ⌊s⌋ + ⌊p⌋ ≤ ⌊s + p⌋, every schedule stays one.
    pub(super) fn new(gaps: &Gaps<'_>, budget: &mut Budget) -> Result<Option<Self>, Limit> {
        let unit = Self::unit(gaps);
        let in_cells = |task: &Task| Task {
            release: task.release.div_euclid(unit),
            processing: task.processing / unit,
            due: task.due.div_euclid(unit),
        };
        let tasks: Vec<Task> = gaps.tasks.iter().map(in_cells).collect();
        let Some(gaps) = Gaps::between(gaps.anchors.clone(), &tasks, budget)? else {
            return Ok(None);
        };
        let mut bins = Vec::new();
        for gap in 0..gaps.spans.len() {
            budget.spend(1 + gaps.items.len() / 2)?;
            bins.push(Bin::new(&gaps, gap));
        }
        Ok(Some(Self {
            bins,
            lengths: gaps
                .items
                .iter()
                .map(|&item| tasks[item].processing as f64)
                .collect(),
            table: Vec::new(),
            tried: Vec::new(),
        }))
    }

    /// For each time, the greatest value by then, if starting at time t is worth `at_start(t)`, which never falls.
    pub(super) fn fill(
        &mut self,
        gap: usize,
        weights: &[f64],
        at_start: impl Fn(usize) -> f64,
        budget: &mut Budget,
    ) -> Result<&[f64], Limit> {
        let bin = &self.bins[gap];
        let width = bin.length + 1;
        self.tried.clear();
        self.tried.extend(
            (0..bin.candidates.len()).filter(|&place| weights[bin.candidates[place].item] > 0.0),
        );
        let cells = width * (self.tried.len() + 1);
        budget.spend(1 + (cells + 4 * width) / CELLS_PER_STEP + bin.candidates.len() / 4)?;
        if self.table.len() < cells {
            self.table.resize(cells, 0.0);
        }
        for (time, value) in self.table[..width].iter_mut().enumerate() {
            *value = at_start(time);
        }
        for (row, &place) in self.tried.iter().enumerate() {
            let item = &bin.candidates[place];
            let weight = weights[item.item];
            let (old, new) = self.table[row * width..][..2 * width].split_at_mut(width);
            let ends = item.earliest_end..item.latest_end + 1;
            new[..ends.start].copy_from_slice(&old[..ends.start]);
            let without = &old[ends.clone()];
            let before = &old[ends.start - item.length..];
            for ((new, &without), &before) in new[ends.clone()].iter_mut().zip(without).zip(before)
            {
                *new = if before + weight > without {
                    before + weight
                } else {
                    without
                };
            }
            for time in ends.end..width {
                new[time] = old[time].max(new[time - 1]);
            }
        }
        Ok(&self.table[cells - width..cells])
    }

    /// The items behind the value at `end` of the last [`Self::fill`], in their order, and when they start.
    pub(super) fn choice(&self, gap: usize, end: usize) -> (Vec<usize>, usize) {
        let bin = &self.bins[gap];
        let width = bin.length + 1;
        let mut items = Vec::new();
        let mut time = end;
        for (row, &place) in self.tried.iter().enumerate().rev() {
            if self.table[(row + 1) * width + time] > self.table[row * width + time] {
                let item = &bin.candidates[place];
                items.push(item.item);
                time = time.min(item.latest_end) - item.length;
            }
        }
        items.reverse();
        (items, time)
    }

    /// Whether these weights, once rounded to whole numbers, prove that there is no schedule.
    pub(super) fn cannot_hold(
        &mut self,
        weights: &[f64],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let weights: Vec<f64> = whole_weights(weights).map(f64::from).collect();
        // By how late the anchor ends, the greatest weight before it.
        let mut carried = vec![0.0];
        for gap in 0..self.bins.len() {
            let bin = &self.bins[gap];
            let slack = bin.slack_after;
            let length = bin.length;
            let at_start = |time: usize| carried[time.min(carried.len() - 1)];
            let values = self.fill(gap, &weights, at_start, budget)?;
            carried = values[length - slack..].to_vec();
        }
        Ok(carried[0] < weights.iter().sum())
    }
}

/// Whole numbers in about the same proportions.
pub(super) fn whole_weights(weights: &[f64]) -> impl Iterator<Item = u32> {
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    // A whole factor keeps whole weights in proportion. The cast turns what is negative or no number into 0.
    let factor = (HEAVIEST / heaviest).floor();
    weights.iter().map(move |weight| (weight * factor) as u32)
}
