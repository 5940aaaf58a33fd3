//! Gathers a table's rows, and hands those that are jobs to a draft.
//!
//! People add totals, footnotes and further tables, so the rows are held until the last has come. Of a
//! longer table than people type, only the first rows and the last are looked over as a whole.

use schedlab_base::escape::excerpt;

use super::strays::{LONGEST_FOOT, Strays, follows_break};
use super::{Columns, Draft, Fault, Loaded, Reading, Result, Row, Top, clock};

const MOST_HELD: usize = 100_000;

type CheckWidth = fn(&Row, &Columns, &mut Reading<'_>) -> Result;

pub(crate) struct Body<'a> {
    pub columns: &'a Columns,
    /// What the layout calls a row.
    pub line_word: &'a str,
    pub check_width: CheckWidth,
    top: Top,
    held: Vec<Row>,
    draft: Draft<'a>,
}

impl<'a> Body<'a> {
    pub(crate) fn new(columns: &'a Columns, top: Top, line_word: &'a str) -> Self {
        Self {
            columns,
            line_word,
            check_width: |_, _, _| Ok(()),
            top,
            held: Vec::new(),
            draft: Draft::new(columns),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.draft.len() + self.held.len()
    }

    pub(crate) fn push(&mut self, row: Row, reading: &mut Reading<'_>) -> Result {
        self.held.push(row);
        if self.len() >= MOST_HELD && self.held.len() > 32 * LONGEST_FOOT {
            let foot = self.held.split_off(self.held.len() - 2 * LONGEST_FOOT);
            self.admit_held(false, reading)?;
            self.held.extend(foot);
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, name: &str, reading: &mut Reading<'_>) -> Result<Loaded> {
        self.admit_held(true, reading)?;
        self.draft.finish(name, reading)
    }

    fn admit_held(&mut self, has_foot: bool, reading: &mut Reading<'_>) -> Result {
        let mut strays = Strays {
            columns: self.columns,
            line_word: self.line_word,
            top: self.top,
            has_top: self.draft.len() == 0,
            reading,
        };
        let rows = strays.sift(std::mem::take(&mut self.held), has_foot)?;
        if strays.has_top {
            let doubt = clock::doubt(&rows, self.columns);
            strays.reading.notes.extend(doubt);
        }
        for (place, row) in rows.iter().enumerate() {
            let checked = (self.check_width)(row, self.columns, strays.reading);
            let pushed = checked.and_then(|()| self.draft.push(row, strays.reading));
            if pushed.is_err() && place > 0 && strays.is_text(row, follows_break(&rows, place)) {
                let text = excerpt(&row.text());
                let advice = "if a second table begins here, give it a file of its own";
                return Err(Fault::at(row.line, format!("`{text}` is no job; {advice}")));
            }
            pushed?;
        }
        Ok(())
    }
}
