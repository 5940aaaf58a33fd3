//! A schedule of the anchors and some of the items, kept by gap.

use super::gaps::Gaps;
use crate::{Budget, Limit, Time};

/// A partial schedule that meets every deadline.
pub(super) struct Partial<'a> {
    pub gaps: &'a Gaps<'a>,
    /// By gap, its items in their order.
    pub contents: Vec<Vec<usize>>,
    /// By gap, the earliest start that the gaps before it allow, and the latest end that those after it allow.
    pub starts: Vec<Time>,
    pub ends: Vec<Time>,
    pub pool: Vec<usize>,
}

impl<'a> Partial<'a> {
    /// Keeps of an earlier `order` what still fits, and puts the other items into the first gap with room.
    /// Once the count of steps has passed `until`, they go into the pool. `None` if that happens within `order`.
    pub(super) fn resuming(
        gaps: &'a Gaps<'a>,
        order: &[usize],
        until: u64,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let mut partial = Self {
            gaps,
            contents: vec![Vec::new(); gaps.spans.len()],
            starts: gaps.spans.iter().map(|span| span.start).collect(),
            ends: gaps.spans.iter().map(|span| span.end).collect(),
            pool: Vec::new(),
        };
        let mut is_placed = vec![false; gaps.tasks.len()];
        let mut gap_after = vec![None; gaps.tasks.len()];
        for (gap, &anchor) in gaps.anchors.iter().enumerate() {
            gap_after[anchor] = Some(gap + 1);
        }
        let mut gap = 0;
        for &job in order {
            if budget.work() > until {
                return Ok(None);
            }
            match gap_after[job] {
                Some(next) => gap = next,
                None => is_placed[job] = partial.try_append(job, gap, budget)?,
            }
        }
        let mut waiting: Vec<usize> = gaps.items.clone();
        waiting.retain(|&item| !is_placed[item]);
        waiting.sort_by_key(|&item| (gaps.choices[item].end, -gaps.tasks[item].processing));
        for item in waiting {
            let is_placed = budget.work() <= until && partial.try_first_fit(item, budget)?;
            if !is_placed {
                partial.pool.push(item);
            }
        }
        Ok(Some(partial))
    }

    /// The order of the jobs that are not in the pool.
    pub(super) fn order(&self) -> Vec<usize> {
        self.gaps.order(&self.contents)
    }

    /// An order of all jobs. Each item of the pool goes into its emptiest gap, and is likely to make a job late.
    pub(super) fn overfilled(mut self, budget: &mut Budget) -> Result<Vec<usize>, Limit> {
        let gaps = self.gaps;
        budget.spend(gaps.tasks.len() / 4)?;
        let length = |item: usize| gaps.tasks[item].processing;
        let mut rooms: Vec<Time> = (0..self.contents.len())
            .map(|gap| self.ends[gap] - self.earliest_end(gap))
            .collect();
        self.pool.sort_by_key(|&item| -length(item));
        for &item in &self.pool {
            let choices = gaps.choices[item].clone();
            budget.spend(1 + choices.len() / 8)?;
            let emptiest = choices
                .filter(|&gap| gaps.fits(item, gap))
                .max_by_key(|&gap| rooms[gap])
                .expect("every item fits in some gap");
            rooms[emptiest] -= length(item);
            self.contents[emptiest].push(item);
        }
        Ok(self.order())
    }

    fn try_first_fit(&mut self, item: usize, budget: &mut Budget) -> Result<bool, Limit> {
        for gap in self.gaps.choices[item].clone() {
            if self.try_append(item, gap, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn try_append(&mut self, item: usize, gap: usize, budget: &mut Budget) -> Result<bool, Limit> {
        budget.spend(1 + self.contents[gap].len() / 8)?;
        let task = &self.gaps.tasks[item];
        let fits = task.end_from(self.earliest_end(gap)) <= task.due.min(self.ends[gap]);
        if fits {
            self.contents[gap].push(item);
            self.retime(gap, budget)?;
        }
        Ok(fits)
    }

    fn earliest_end(&self, gap: usize) -> Time {
        let tasks = self.contents[gap]
            .iter()
            .map(|&item| &self.gaps.tasks[item]);
        tasks.fold(self.starts[gap], |time, task| task.end_from(time))
    }

    fn latest_start(&self, gap: usize) -> Time {
        let tasks = self.contents[gap]
            .iter()
            .map(|&item| &self.gaps.tasks[item]);
        tasks.rfold(self.ends[gap], |time, task| task.start_by(time))
    }

    /// Passes a change in one gap on to the others, as far as it is felt.
    pub(super) fn retime(&mut self, changed: usize, budget: &mut Budget) -> Result<(), Limit> {
        let anchor = |gap: usize| &self.gaps.tasks[self.gaps.anchors[gap]];
        for gap in changed..self.gaps.anchors.len() {
            budget.spend(1 + self.contents[gap].len() / 8)?;
            let start = anchor(gap).end_from(self.earliest_end(gap));
            if std::mem::replace(&mut self.starts[gap + 1], start) == start {
                break;
            }
        }
        for gap in (0..changed).rev() {
            budget.spend(1 + self.contents[gap + 1].len() / 8)?;
            let end = anchor(gap).start_by(self.latest_start(gap + 1));
            if std::mem::replace(&mut self.ends[gap], end) == end {
                break;
            }
        }
        Ok(())
    }
}
