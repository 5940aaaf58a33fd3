//! What a layout knows while it reads a grid, and what it has to tell afterwards.

use super::notes::SkippedText;
use super::{About, Columns, Notes, ReadOptions, Row};

pub(crate) struct Reading<'a> {
    pub options: &'a ReadOptions,
    /// From `--columns`.
    pub listed: Option<&'a Columns>,
    pub about: &'a About,
    pub notes: Notes,
    skipped: SkippedText,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(
        options: &'a ReadOptions,
        listed: Option<&'a Columns>,
        about: &'a About,
    ) -> Self {
        Self {
            options,
            listed,
            about,
            notes: Notes::default(),
            skipped: SkippedText::default(),
        }
    }

    /// Whether `--layout` has chosen the layout that is reading.
    pub(crate) fn is_layout_chosen(&self) -> bool {
        self.options.layout.is_some()
    }

    pub(crate) fn note(&mut self, note: impl AsRef<str>) {
        self.notes.add(note);
    }

    /// `text` completes "line 7 …".
    pub(crate) fn note_on(&mut self, row: &Row, text: &str) {
        self.note(format!("{} {} {text}", self.about.line_word, row.line));
    }

    /// Records a row of text as skipped. A comment, or Excel's `sep=;`, asks for that itself.
    pub(crate) fn skip(&mut self, row: &Row) {
        if !row.is_comment() && !row.cell(0).starts_with("sep=") {
            self.skipped.add(row.line, &row.text());
        }
    }

    pub(crate) fn into_notes(mut self) -> Vec<String> {
        if let Some(note) = self.skipped.note(&self.about.line_word) {
            self.notes.add(note);
        }
        self.notes.extend(&self.about.notes);
        self.notes.into_vec()
    }
}
