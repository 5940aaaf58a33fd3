//! Deals the user's `sbatch` options out to the arrays and the merge job.

use schedlab_base::error::{Error, Result};

/// What a site may demand of every job, and what bounds it. All else describes the array's tasks.
const SHARED: [&str; 14] = [
    "--account",
    "--partition",
    "--qos",
    "--reservation",
    "--clusters",
    "--constraint",
    "--wckey",
    "--time",
    "--mem",
    "--mem-per-cpu",
    "--export",
    "--comment",
    "--mail-user",
    "--mail-type",
];

const SHORT_NAMES: [(&str, &str); 8] = [
    ("-A", "--account"),
    ("-p", "--partition"),
    ("-q", "--qos"),
    ("-M", "--clusters"),
    ("-C", "--constraint"),
    ("-t", "--time"),
    ("-a", "--array"),
    ("-W", "--wait"),
];

pub struct SbatchOptions {
    pub(super) of_arrays: Vec<String>,
    pub(super) of_merge: Vec<String>,
}

impl SbatchOptions {
    /// `of_merge` goes to the merge job alone, and wins there.
    pub fn new(words: &[String], of_merge: &[String]) -> Result<Self> {
        let mut options = Self {
            of_arrays: Vec::new(),
            of_merge: Vec::new(),
        };
        let words: Vec<String> = words
            .iter()
            .filter_map(|word| without_quiet(word))
            .collect();
        // A word without a dash is the value of the option before it.
        for option in words.chunk_by(|_, next| !next.starts_with('-')) {
            if !option[0].starts_with('-') {
                return Err(Error::input(format!(
                    "`{}` is no option of sbatch; options start with a dash",
                    option[0]
                )));
            }
            let name = long_name(&option[0]);
            // Only the last job waits, or an array would hold up its submission.
            if name != "--wait" {
                options.of_arrays.extend_from_slice(option);
            }
            if name == "--wait" || SHARED.contains(&name) {
                options.of_merge.extend_from_slice(option);
            }
        }
        let of_merge = of_merge.iter().filter_map(|word| without_quiet(word));
        options.of_merge.extend(of_merge);
        Ok(options)
    }

    pub(super) fn sets_array(&self) -> bool {
        let mut words = self.of_arrays.iter();
        words.any(|word| long_name(word) == "--array")
    }
}

/// A quiet `sbatch` does not print the id of its job, which could then be neither awaited nor recorded.
fn without_quiet(word: &str) -> Option<String> {
    // Long names may be shortened, and short options without a value may be joined, as in `-HQ`.
    if word.len() >= "--qu".len() && "--quiet".starts_with(word) {
        return None;
    }
    let Some(letters) = word.strip_prefix('-') else {
        return Some(word.to_owned());
    };
    let rest = letters.trim_start_matches(['H', 'O', 'Q', 's', 'v', 'W']);
    let flags = letters[..letters.len() - rest.len()].replace('Q', "");
    Some(format!("-{flags}{rest}")).filter(|word| word != "-")
}

fn long_name(word: &str) -> &str {
    let short = SHORT_NAMES
        .iter()
        .find(|(short, _)| word.starts_with(short));
    match (short, word.split_once('=')) {
        (Some((_, long)), _) => long,
        (None, Some((name, _))) => name,
        (None, None) => word,
    }
}
