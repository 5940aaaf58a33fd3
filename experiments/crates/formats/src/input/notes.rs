//! What was assumed or skipped, in sentences for the user.

use schedlab_base::escape::excerpt;

const MOST_NOTES: usize = 50;

/// Distinct sentences, in the order in which they came.
#[derive(Debug, Default)]
pub(crate) struct Notes(Vec<String>);

impl Notes {
    pub(crate) fn add(&mut self, note: impl AsRef<str>) {
        let note = note.as_ref();
        if self.0.len() > MOST_NOTES || self.0.iter().any(|known| known == note) {
            return;
        }
        self.0.push(match self.0.len() {
            MOST_NOTES => format!("there are more notes than the limit of {MOST_NOTES}"),
            _ => note.to_owned(),
        });
    }

    pub(crate) fn extend(&mut self, notes: impl IntoIterator<Item = impl AsRef<str>>) {
        notes.into_iter().for_each(|note| self.add(note));
    }

    pub(crate) fn into_vec(self) -> Vec<String> {
        self.0
    }
}

/// Titles and prose, which one note tells of however many lines they fill.
#[derive(Default)]
pub(crate) struct SkippedText {
    first: Option<(usize, String)>,
    count: usize,
}

impl SkippedText {
    pub(crate) fn add(&mut self, line: usize, text: &str) {
        if text.contains(char::is_alphanumeric) {
            self.first.get_or_insert_with(|| (line, excerpt(text)));
            self.count += 1;
        }
    }

    pub(crate) fn note(&self, line_word: &str) -> Option<String> {
        let (line, text) = self.first.as_ref()?;
        Some(match self.count - 1 {
            0 => format!("{line_word} {line} (`{text}`) is skipped as text"),
            more => format!("{line_word} {line} (`{text}`) and {more} more are skipped as text"),
        })
    }
}
