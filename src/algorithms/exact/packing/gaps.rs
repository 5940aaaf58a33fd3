//! A set of deadlines seen as a packing problem.
//!
//! The *anchors* are jobs with little slack whose windows allow only one order among them. Gap g lies between
//! anchor g − 1 and anchor g, and the first and last gap reach to the ends of time. Every other job is an *item*,
//! and every schedule puts each item into one gap. An anchor with slack lends time from one gap to the next.

use std::ops::Range;

use crate::sort::sorted_indices;
use crate::task::Task;
use crate::{Budget, Limit, Time};

/// An anchor's slack exceeds the least slack by at most the median length over this.
const SLACK_DIVISOR: Time = 4;

pub(super) struct Gaps<'a> {
    pub tasks: &'a [Task],
    pub anchors: Vec<usize>,
    /// By gap, from the earliest end of the anchor before it to the latest start of the one after it.
    pub spans: Vec<Range<Time>>,
    pub items: Vec<usize>,
    /// By job, a range that holds all gaps in which it fits. It is empty for an anchor.
    pub choices: Vec<Range<usize>>,
}

impl<'a> Gaps<'a> {
    /// `None` proves that the deadlines cannot be met: the anchors do not fit, or an item fits in no gap.
    pub(super) fn new(tasks: &'a [Task], budget: &mut Budget) -> Result<Option<Self>, Limit> {
        budget.spend(2 * tasks.len())?;
        Self::between(choose_anchors(tasks), tasks, budget)
    }

    /// The same, for schedules that have the `anchors` in this order.
    pub(super) fn between(
        anchors: Vec<usize>,
        tasks: &'a [Task],
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        budget.spend(tasks.len())?;
        let first = tasks.iter().map(|task| task.release).min().unwrap_or(0);
        let last = tasks.iter().map(|task| task.due).max().unwrap_or(0);
        let mut spans = vec![first..last; anchors.len() + 1];
        for (gap, &anchor) in anchors.iter().enumerate() {
            spans[gap + 1].start = tasks[anchor].end_from(spans[gap].start);
        }
        for (gap, &anchor) in anchors.iter().enumerate().rev() {
            spans[gap].end = tasks[anchor].start_by(spans[gap + 1].end);
            if spans[gap].end < tasks[anchor].release.max(spans[gap].start) {
                return Ok(None);
            }
        }

        let mut is_anchor = vec![false; tasks.len()];
        anchors.iter().for_each(|&anchor| is_anchor[anchor] = true);
        let mut gaps = Self {
            tasks,
            anchors,
            spans,
            items: (0..tasks.len()).filter(|&job| !is_anchor[job]).collect(),
            choices: vec![0..0; tasks.len()],
        };
        for &item in &gaps.items {
            let task = tasks[item];
            let spans = &gaps.spans;
            let start = spans.partition_point(|span| span.end < task.release + task.processing);
            let end = spans.partition_point(|span| span.start + task.processing <= task.due);
            let Some(first) = (start..end).find(|&gap| gaps.fits(item, gap)) else {
                return Ok(None);
            };
            budget.spend(1 + (first - start) / 8)?;
            gaps.choices[item] = first..end;
        }
        Ok(Some(gaps))
    }

    /// Whether the item could run in the gap if it were the only one.
    #[inline]
    pub(super) fn fits(&self, item: usize, gap: usize) -> bool {
        let task = &self.tasks[item];
        let span = &self.spans[gap];
        task.end_from(span.start) <= task.due.min(span.end)
    }

    pub(super) fn length(&self, gap: usize) -> Time {
        self.spans[gap].end - self.spans[gap].start
    }

    pub(super) fn longest(&self) -> Time {
        (0..self.spans.len())
            .map(|gap| self.length(gap))
            .fold(0, Time::max)
    }

    /// The item with the part of its window that lies in the gap, and time counted from the gap's start.
    pub(super) fn seen_from(&self, item: usize, gap: usize) -> Task {
        let task = self.tasks[item];
        let span = &self.spans[gap];
        Task {
            release: task.release.max(span.start) - span.start,
            due: task.due.min(span.end) - span.start,
            ..task
        }
    }

    /// The order that has these items in each gap.
    pub(super) fn order(&self, contents: &[Vec<usize>]) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.tasks.len());
        for (gap, items) in contents.iter().enumerate() {
            order.extend(items);
            order.extend(self.anchors.get(gap));
        }
        order
    }
}

/// The anchors in their order. Any such chain would be valid.
fn choose_anchors(tasks: &[Task]) -> Vec<usize> {
    let mut lengths: Vec<Time> = tasks.iter().map(|task| task.processing).collect();
    let Some(least_slack) = tasks.iter().map(Task::slack).min() else {
        return Vec::new();
    };
    let median_length = *lengths.select_nth_unstable(tasks.len() / 2).1;
    let most_slack = least_slack + median_length / SLACK_DIVISOR;
    let mut anchors: Vec<usize> = Vec::new();
    for job in sorted_indices(tasks, |task| task.release + task.due) {
        let task = tasks[job];
        let must_follow = |&last: &usize| {
            task.release + task.processing + tasks[last].processing > tasks[last].due
        };
        if task.slack() <= most_slack && anchors.last().is_none_or(must_follow) {
            anchors.push(job);
        }
    }
    anchors
}
