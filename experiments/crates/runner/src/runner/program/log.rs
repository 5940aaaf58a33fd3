//! The end of what a program prints beside its replies.

use schedlab_base::escape::terminal;

const MOST_BYTES: usize = 2000;
/// What a row's reason quotes.
const LAST_WORDS_CHARACTERS: usize = 300;

#[derive(Default)]
pub(super) struct Log {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl Log {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        // Cutting only now and then keeps a flood cheap.
        if self.bytes.len() > 16 * MOST_BYTES {
            self.bytes.drain(..self.bytes.len() - MOST_BYTES);
            self.is_cut = true;
        }
    }

    pub(super) fn text(&self) -> Option<String> {
        let start = self.bytes.len().saturating_sub(MOST_BYTES);
        let text = printable(&String::from_utf8_lossy(&self.bytes[start..]));
        let mark = if self.is_cut || start > 0 { "..." } else { "" };
        (!text.is_empty()).then(|| format!("{mark}{text}"))
    }

    /// `sentence`, followed on the same line by the very end of the log.
    pub(super) fn with_last_words(&self, sentence: &str) -> String {
        let Some(text) = self.text() else {
            return sentence.to_owned();
        };
        let words: Vec<&str> = text.split_whitespace().collect();
        let last_words = ending(&words.join(" "), LAST_WORDS_CHARACTERS);
        format!("{sentence}: {last_words}")
    }
}

/// Keeps the lines, but no other control character.
pub(super) fn printable(text: &str) -> String {
    let lines = text.trim_end().lines();
    let lines = lines.map(|line| terminal(&line.replace(['\t', '\r'], " ")));
    lines.collect::<Vec<_>>().join("\n")
}

/// The last `characters` of the text, where a traceback has its message.
pub(super) fn ending(text: &str, characters: usize) -> String {
    match text.char_indices().nth_back(characters - 1) {
        Some((start @ 1.., _)) => format!("...{}", &text[start..]),
        _ => text.to_owned(),
    }
}
