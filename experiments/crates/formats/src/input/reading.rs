//! What a layout knows while it reads a grid, and what it has to tell afterwards.

use super::ReadOptions;
use super::columns::Columns;
use super::grid::About;
use super::row::Row;
use schedlab_base::escape::excerpt;

const MOST_NOTES: usize = 50;

/// Distinct sentences, in the order in which they came.
#[derive(Debug, Default)]
pub(super) struct Notes(Vec<String>);

impl Notes {
    pub(super) fn add(&mut self, note: impl AsRef<str>) {
        let note = note.as_ref();
        if self.0.len() > MOST_NOTES || self.0.iter().any(|known| known == note) {
            return;
        }
        self.0.push(if self.0.len() < MOST_NOTES {
            note.to_owned()
        } else {
            format!("there are more notes than these {MOST_NOTES}")
        });
    }

    pub(super) fn extend(&mut self, notes: &[String]) {
        notes.iter().for_each(|note| self.add(note));
    }

    pub(super) fn into_vec(self) -> Vec<String> {
        self.0
    }
}

/// Titles and prose, which one note tells of however many lines they fill.
#[derive(Default)]
pub(super) struct SkippedText {
    first: Option<(usize, String)>,
    count: usize,
}

impl SkippedText {
    pub(super) fn add(&mut self, line: usize, text: &str) {
        if text.contains(char::is_alphanumeric) {
            self.first.get_or_insert_with(|| (line, excerpt(text)));
            self.count += 1;
        }
    }

    pub(super) fn note(&self, line_word: &str) -> Option<String> {
        let (line, text) = self.first.as_ref()?;
        Some(match self.count - 1 {
            0 => format!("{line_word} {line} (`{text}`) is skipped as text"),
            more => format!("{line_word} {line} (`{text}`) and {more} more are skipped as text"),
        })
    }
}

pub(super) struct Reading<'a> {
    pub options: &'a ReadOptions,
    /// From `--columns`.
    pub listed: Option<&'a Columns>,
    pub about: &'a About,
    notes: Notes,
    skipped: SkippedText,
}

impl<'a> Reading<'a> {
    pub(super) fn new(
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
    pub(super) fn is_layout_chosen(&self) -> bool {
        self.options.layout.is_some()
    }

    pub(super) fn note(&mut self, note: impl AsRef<str>) {
        self.notes.add(note);
    }

    /// Records a row of text as skipped. A comment, or Excel's `sep=;`, asks for that itself.
    pub(super) fn skip(&mut self, row: &Row) {
        if !row.is_comment() && !row.cell(0).starts_with("sep=") {
            self.skipped.add(row.line, &row.text());
        }
    }

    pub(super) fn into_notes(mut self) -> Vec<String> {
        if let Some(note) = self.skipped.note(&self.about.line_word) {
            self.notes.add(note);
        }
        self.notes.extend(&self.about.notes);
        self.notes.into_vec()
    }
}
