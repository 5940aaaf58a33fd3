//! Takes absolute paths out of text, since they mean nothing elsewhere and may give away the author's name.

use std::path::{Path, PathBuf};

/// What a script may need as it is, and what is the same on every machine.
const SYSTEM_FOLDERS: [&str; 6] = ["/bin/", "/dev/", "/etc/", "/proc/", "/sys/", "/usr/"];

pub(crate) struct PathShortener {
    /// Each with what stands for it. Unlike other paths, they are recognised even if they hold spaces.
    known_folders: Vec<(String, &'static str)>,
}

impl PathShortener {
    /// Paths below `base` become relative to it.
    pub(crate) fn new(base: &Path, results: &Path) -> Self {
        let home = std::env::home_dir().unwrap_or_default();
        let mut known_folders = Vec::new();
        for (folder, stand_in) in [(base, "."), (results, "RESULTS"), (&home, "~")] {
            let spellings = [std::path::absolute(folder), folder.canonicalize()];
            let spellings = spellings
                .into_iter()
                .flatten()
                .filter(|path| path.parent().is_some());
            let text = |path: PathBuf| path.to_string_lossy().trim_end_matches('/').to_owned();
            known_folders.extend(spellings.map(|path| (text(path), stand_in)));
        }
        Self { known_folders }
    }

    /// For logs, reasons and comments, which may come from another machine.
    pub(crate) fn in_prose(&self, text: &str) -> String {
        self.shorten(text, |path| !path.starts_with("/dev/"))
    }

    /// For programs, in which `/a/b` may as well be a division or a pattern.
    pub(crate) fn in_code(&self, text: &str) -> String {
        self.shorten(text, |path| {
            let top_folder: PathBuf = Path::new(path).components().take(2).collect();
            top_folder.is_dir() && !SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder))
        })
    }

    /// Of any other path that `is_private`, only the last name stays.
    fn shorten(&self, text: &str, is_private: impl Fn(&str) -> bool) -> String {
        let mut shortened = String::new();
        let mut rest = text;
        while let Some(place) = rest.find('/') {
            shortened.push_str(&rest[..place]);
            rest = &rest[place..];
            let word = &rest[..rest
                .find(|letter| !is_in_path(letter))
                .unwrap_or(rest.len())];
            let is_option = shortened
                .rsplit(' ')
                .next()
                .is_some_and(|last| last.len() == 2 && last.starts_with('-'));
            let starts_path = is_option || !shortened.ends_with(is_in_path);
            let (replacement, length) = match self.known_folder(rest) {
                Some((folder, stand_in)) if starts_path => (stand_in, folder.len()),
                _ if starts_path && looks_like_path(word) && is_private(word) => (
                    word.trim_end_matches('/')
                        .rsplit('/')
                        .next()
                        .unwrap_or_default(),
                    word.len(),
                ),
                _ => (word, word.len()),
            };
            shortened.push_str(replacement);
            rest = &rest[length..];
        }
        shortened + rest
    }

    fn known_folder(&self, text: &str) -> Option<(&str, &'static str)> {
        self.known_folders.iter().find_map(|(folder, stand_in)| {
            let after = text.strip_prefix(folder.as_str())?;
            let is_whole = after.starts_with('/') || !after.starts_with(is_in_path);
            is_whole.then_some((folder.as_str(), *stand_in))
        })
    }
}

fn is_in_path(letter: char) -> bool {
    letter.is_alphanumeric() || "/._-+~@%".contains(letter)
}

/// At least two names, of which the first starts with a letter.
fn looks_like_path(word: &str) -> bool {
    let names = word[1..].trim_end_matches('/');
    names.starts_with(char::is_alphabetic) && names.contains('/')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_shortened_and_all_else_stays() {
        let shortener = PathShortener::new(Path::new("/lab/my work"), Path::new("/scratch/out"));
        for (text, shortened) in [
            (
                "File \"/lab/my work/mine.py\", line 3",
                "File \"./mine.py\", line 3",
            ),
            (
                "in /opt/conda/lib/numpy.py:7 and /scratch/out",
                "in numpy.py:7 and RESULTS",
            ),
            (
                "--model=/data/big/x.bin -I/data/ann/include",
                "--model=x.bin -Iinclude",
            ),
            ("/lab/my workshop/a", "my workshop/a"),
        ] {
            assert_eq!(shortener.in_prose(text), shortened);
        }
        let harmless = "https://example.org/a/b 3/4 a / b data/x.csv >/dev/null /12/24";
        assert_eq!(shortener.in_prose(harmless), harmless);
        let code = "#!/usr/bin/env python3\nmean = (a + b)/rows/2\n";
        assert_eq!(shortener.in_code(code), code);
    }
}
