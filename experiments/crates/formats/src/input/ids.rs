//! The jobs' ids, kept compactly: there may be millions.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;

/// Jobs that the file gives no id are numbered from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ids {
    /// This many jobs at the start carry their own number, which needs no storing.
    numbered: usize,
    text: String,
    ends: Vec<usize>,
}

impl<S: AsRef<str>> FromIterator<S> for Ids {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut ids = Self::default();
        for text in texts {
            ids.push(text.as_ref());
        }
        ids
    }
}

impl Ids {
    pub fn get(&self, job: usize) -> Cow<'_, str> {
        let place = job.checked_sub(self.numbered);
        match place.filter(|&place| place < self.ends.len()) {
            Some(0) => self.text[..self.ends[0]].into(),
            Some(place) => self.text[self.ends[place - 1]..self.ends[place]].into(),
            None => (job + 1).to_string().into(),
        }
    }

    pub(super) fn push(&mut self, id: &str) {
        if self.ends.is_empty()
            && !id.starts_with(['0', '+'])
            && id.parse() == Ok(self.numbered + 1)
        {
            self.numbered += 1;
        } else {
            self.text.push_str(id);
            self.ends.push(self.text.len());
        }
    }

    pub(super) fn of_numbers(numbers: &[i64]) -> Self {
        let own_numbers = numbers.iter().zip(1..).take_while(|&(&id, own)| id == own);
        let mut ids = Self {
            numbered: own_numbers.count(),
            ..Self::default()
        };
        for number in &numbers[ids.numbered..] {
            // Writing to a string cannot fail.
            let _ = write!(ids.text, "{number}");
            ids.ends.push(ids.text.len());
        }
        ids
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }

    /// Two jobs with the same id.
    pub(super) fn repeated(&self) -> Option<(usize, usize)> {
        let count = self.numbered + self.ends.len();
        // Ids that rise, as most do, are told apart without a table of them all.
        let key = |job: usize| {
            let id = self.get(job);
            (id.len(), id)
        };
        if self.ends.is_empty() || (0..count).map(key).is_sorted_by(|one, next| one < next) {
            return None;
        }
        let mut seen = HashMap::with_capacity(count);
        (0..count).find_map(|job| Some((seen.insert(self.get(job), job)?, job)))
    }
}
